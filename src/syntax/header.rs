//! Tells a header, as in `f(x) = x^2`, from the left side of an equation, as in `sin(x) = 0.5`.

use super::ast::{Builtin, ComplexFunction, Constant, Node, NodeId, Operator};
use super::diagnosis::quoted;
use super::dialect::{Language, Languages};
use super::error::{ParseError, ParseErrorKind};
use super::lexer::Symbol;
use super::names::{self, Meaning};
use super::parser::{Reader, Tokens};
use super::reading::Form;
use super::spelling::{self, Spelled, foreign};
use super::statements::{self, Head};

/// Whether people give this name to a function of their own, and no library does. `k0` and `W` are a Bessel function
/// and Lambert's.
fn is_usual_header(name: &str) -> bool {
    let is_numbered = name.starts_with(['f', 'g', 'h', 'p', 'F', 'G'])
        && name[1..].bytes().all(|byte| byte.is_ascii_digit());
    is_numbered || (name.len() == 1 && !matches!(name, "I" | "J" | "K" | "W" | "Y"))
}

/// Whether `name(x)`, for a free x, is more likely a call of a function of that name than a header. It is not if the
/// function needs more arguments, as `hermite` does, or is of no use on a real number, as `angle` is.
fn is_likely_call(name: &str) -> bool {
    match spelling::look_up(name) {
        Some(Spelled::Builtin(Builtin::Complex(_))) => false,
        Some(Spelled::Builtin(builtin)) => builtin.arity().0.contains(&1),
        Some(_) => true,
        None => {
            let is_everyday_word = matches!(name, "angle" | "real" | "imag" | "fix");
            let is_function = foreign::is_function(name, Languages::of(&[Language::Own]));
            is_function && !is_everyday_word && foreign::counts(name).any(|count| count == 1)
        }
    }
}

impl<'t> Reader<'t> {
    /// Whether what looks like a header is the left side of an equation, as in `x = cos(x)` or `sin(x) = 0.5`.
    pub(super) fn is_left_side(&mut self, head: &Head, statement: Tokens<'t>) -> bool {
        let Some(name) = head.name.map(|name| &self.text[name.span()]) else { return false };
        let elsewhere = self.all.windows(2).filter(|pair| !std::ptr::eq(&pair[0], &statement[0]));
        let mut others = elsewhere
            .filter(|pair| pair[0].symbol == Symbol::Name)
            .map(|pair| (&self.text[pair[0].span()], pair[1].symbol));
        let has_value =
            |name: &str| names::meaning(name) != Meaning::Free || self.scope.parameters.contains(&name);
        // Without parentheses, the name of a later function is a variable's.
        let is_function =
            |name| names::is_function(name) || foreign::is_function(name, self.dialect.narrowed(None));
        let is_known = |(name, next)| has_value(name) || (next == Symbol::Open && is_function(name));
        let is_used_again = others.clone().any(|(other, _)| other == name);
        let has_other_variable = !others.all(is_known);
        // A header has one name in its parentheses, which has no value.
        let defined = statements::defined_names(self.text, self.all);
        let is_given = |name| self.scope.parameters.contains(&name) || defined.binary_search(&name).is_ok();
        let is_call = statement[1].symbol == Symbol::Open
            && match head.parameters.as_deref() {
                Some([argument]) if !is_given(&self.text[argument.span()]) => is_likely_call(name),
                _ => is_function(name),
            };
        let is_left_side = has_value(name) || is_call || is_used_again || !has_other_variable;
        if name == "E" && has_other_variable && !is_used_again {
            self.doubts.warn(|| {
                "`E =` was read as an equation with Euler's number; write exp(1) for that, or leave a header out"
                    .to_owned()
            });
        }
        is_left_side
    }

    /// Warns of an equation such as `arg(L) = -pi`. It looks for a phase crossover, but `arg` jumps to pi there.
    pub(super) fn check_phase_level(&mut self) {
        let tree = &self.tree;
        let is_half_turn = |id: NodeId| match tree.nodes[id as usize] {
            Node::Literal(word) => tree.text(word) == "180",
            node => matches!(node, Node::Constant(Constant::Pi)),
        };
        let is_at_cut = match tree.nodes[tree.root as usize] {
            Node::Binary(Operator::Add, left, right) => is_half_turn(left) || is_half_turn(right),
            Node::Binary(Operator::Subtract, _, level) => {
                matches!(tree.nodes[level as usize], Node::Negate(size) if is_half_turn(size))
            }
            _ => false,
        };
        if is_at_cut && tree.has_call_of(ComplexFunction::Arg) {
            self.doubts.warn(|| {
                "arg is never -pi; for the phase crossovers of L, find the roots of im(L) where re(L) < 0"
                    .to_owned()
            });
        }
    }

    /// Refuses a header that is really the left side of an equation, once the formula after it has been read.
    pub(super) fn check_header(
        &mut self,
        head: &Head,
        statement: Tokens<'t>,
        form: Form<'_>,
    ) -> Result<(), ParseError> {
        let Some(token) = head.name else { return Ok(()) };
        let (text, name) = (self.text, &self.text[token.span()]);
        let arguments = head.parameters.as_deref().filter(|_| statement[1].symbol == Symbol::Open);
        if head.parameters.is_some() && arguments.is_none() {
            // `f = @(x) ...` and its like are never equations.
            return Ok(());
        }
        let is_in_formula = !self.scope.parameters.contains(&name)
            && self.uses.iter().any(|(used, _)| &text[used.span()] == name);
        let is_function = arguments.is_some() && matches!(names::meaning(name), Meaning::Function(_));
        let is_used =
            arguments.is_none_or(|names| names.iter().any(|name| self.tree.depends_on(&text[name.span()])));
        let is_defined_function = arguments.is_some() && self.defined.contains_key(name);
        let is_known_call = !is_used && names::is_function(name);
        if is_in_formula || is_function || is_defined_function || is_known_call {
            let cause = format!("`{name}` has a meaning here, so this is an equation and not a formula");
            return Err(ParseError::new(ParseErrorKind::Invalid(cause), token.span())
                .with_hint("find its roots, or give one side alone"));
        }
        if !is_used {
            let error = names::unknown_function(name, token.span());
            let advice = error.hint().unwrap_or_default();
            let hint = format!("this is no header, since the right side does not use its argument; {advice}");
            return Err(error.with_hint(hint));
        }
        if !matches!(form, Form::Equation) {
            return Ok(());
        }
        if arguments.is_none() {
            return names::run_together(name, token).map_or(Ok(()), Err);
        }
        let is_call = name.contains(['.', ':']) || spelling::is_lacking(name);
        if is_call || names::misspelled_function(name).is_some() {
            return Err(names::unknown_function(name, token.span()));
        }
        if !is_usual_header(name) {
            let cause = if names::is_function(name) || foreign::as_mark(name).is_some() {
                format!("`{name}` is taken for a name of your own")
            } else {
                format!("there is no function `{name}`")
            };
            let header = quoted(&text[token.span().start..statement[head.length - 1].span().end]);
            self.doubts.warn(|| {
                format!("{cause}, so {header} was read as a header: these are the roots of the right side")
            });
        }
        Ok(())
    }
}

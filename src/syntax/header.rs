//! Tells a header, as in `f(x) = x^2`, from the left side of an equation, as in `sin(x) = 0.5`.

use super::diagnosis::quoted;
use super::error::{ParseError, ParseErrorKind};
use super::lexer::Symbol;
use super::names::{self, Meaning};
use super::parser::{Reader, Tokens};
use super::reading::Form;
use super::spelling;
use super::statements::Head;

/// Whether people give this name to a function of their own, and no library does. `k0` and `W` are a Bessel function
/// and Lambert's.
fn is_usual_header(name: &str) -> bool {
    let is_numbered = name.starts_with(['f', 'g', 'h', 'p', 'F', 'G'])
        && name[1..].bytes().all(|byte| byte.is_ascii_digit());
    is_numbered || (name.len() == 1 && !matches!(name, "I" | "J" | "K" | "W" | "Y"))
}

impl<'t> Reader<'t> {
    /// Whether what looks like a header is the left side of an equation, as in `x = cos(x)` or `sin(x) = 0.5`.
    pub(super) fn is_left_side(&mut self, head: &Head, statement: Tokens<'t>) -> bool {
        let Some(name) = head.name.map(|name| &self.text[name.span()]) else { return false };
        let elsewhere = self
            .all
            .iter()
            .filter(|token| token.symbol == Symbol::Name && !std::ptr::eq(*token, &statement[0]));
        let mut others = elsewhere.map(|token| &self.text[token.span()]);
        let is_known = |name: &str| {
            names::meaning(name) != Meaning::Free
                || names::is_function(name)
                || self.scope.parameters.contains(&name)
        };
        let is_used_again = others.clone().any(|other| other == name);
        let has_other_variable = !others.all(is_known);
        let is_left_side = is_known(name) || is_used_again || !has_other_variable;
        if name == "E" && has_other_variable && !is_used_again {
            self.doubts.warn(|| {
                "`E =` was read as an equation with Euler's number; write exp(1) for that, or leave a header out"
                    .to_owned()
            });
        }
        is_left_side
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
            let header = quoted(&text[token.span().start..statement[head.length - 1].span().end]);
            self.doubts.warn(|| {
                format!("there is no function `{name}`, so {header} was read as a header: these are the roots of the right side")
            });
        }
        Ok(())
    }
}

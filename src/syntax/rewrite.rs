//! Reads a call by what its language means, and writes that out in minorant's own functions.

use std::ops::Range;

use super::MAX_FORMULA_BYTES;
use super::ast::{Expression, Node, NodeId, Operator};
use super::diagnosis::{self, quoted};
use super::dialect::{Call, Language};
use super::error::{ParseError, ParseErrorKind};
use super::lexer::Token;
use super::parser::{Reader, Scope};
use super::reading::{self, Form};
use super::spelling;
use super::spelling::foreign::{self, Beyond, SAME, Sense};

/// A formula may hold its argument several times. This many repeated nodes still print within the limit of a text.
const MOST_REPEATED_NODES: usize = MAX_FORMULA_BYTES / 16;

/// Whether minorant has a function of the call's name for its number of arguments.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum OwnCall {
    Fits,
    HasOtherCount,
    Unknown,
}

impl OwnCall {
    pub(super) fn given(has_right_count: bool) -> Self {
        if has_right_count { Self::Fits } else { Self::HasOtherCount }
    }
}

/// A call whose arguments have been read.
pub(super) struct Unresolved<'a> {
    pub(super) name: Token,
    pub(super) arguments: &'a [NodeId],
    pub(super) span: Range<usize>,
    pub(super) own: OwnCall,
}

/// What one language makes of a call.
#[derive(Clone, Copy, PartialEq)]
enum Reading {
    Own,
    Formula(foreign::Form),
    Continued(Beyond, foreign::Form),
    Refused(&'static str),
}

impl Expression {
    /// Whether the node is a product of positive numbers, pi and e, of at most this depth.
    fn is_plainly_positive(&self, id: NodeId, depth: usize) -> bool {
        match self.nodes[id as usize] {
            Node::Literal(word) => self.text(word).parse::<f64>().is_ok_and(|value| value > 0.0),
            Node::Constant(_) => true,
            Node::Binary(Operator::Multiply | Operator::Divide, left, right) => {
                depth > 0 && [left, right].iter().all(|&factor| self.is_plainly_positive(factor, depth - 1))
            }
            _ => false,
        }
    }

    /// Adds the nodes of `formula`, in which each of the names stands for its node here.
    fn graft<'f>(
        &mut self,
        formula: &'f Self,
        mut names: Vec<(&'f str, NodeId)>,
        span: &Range<usize>,
    ) -> NodeId {
        let mut copies: Vec<NodeId> = Vec::with_capacity(formula.nodes.len());
        for (id, &node) in (0..).zip(&formula.nodes) {
            let of = |operand: NodeId| copies[operand as usize];
            let copy = match node {
                Node::Name(word) => {
                    let known = names.iter().find(|(name, _)| *name == formula.text(word));
                    known.expect("a constant formula has no free name").1
                }
                Node::Literal(word) => self.literal(formula.text(word)),
                Node::Constant(_) => self.push(node),
                Node::Negate(operand) => self.push(Node::Negate(of(operand))),
                Node::Binary(operator, left, right) => self.push(Node::Binary(operator, of(left), of(right))),
                Node::Call(function, argument) => self.push(Node::Call(function, of(argument))),
                Node::If(comparison, operands) => self.push(Node::If(comparison, operands.map(of))),
                Node::Apply(index) => {
                    let application = &formula.applications[index as usize];
                    let arguments: Vec<_> = application.arguments.iter().map(|&id| of(id)).collect();
                    self.apply(application.callee, &arguments, span.clone())
                }
                Node::Deferred(_) => unreachable!("no formula in the table has a sum"),
            };
            let defined = formula.definitions.iter().find(|definition| definition.body == id);
            names.extend(defined.map(|definition| (formula.text(definition.name), copy)));
            copies.push(copy);
        }
        copies[formula.root as usize]
    }
}

impl Reader<'_> {
    /// The node of a call, or of the operator `%`, unless it means what it does in minorant or has no meaning at all.
    pub(super) fn rewritten(&mut self, call: &Unresolved<'_>) -> Result<Option<NodeId>, ParseError> {
        let name = &self.text[call.name.span()];
        let Some(homes) = foreign::languages(name) else { return Ok(None) };
        let of_module =
            spelling::languages_of_module(name).filter(|_| spelling::without_prefix(name) != name);
        let possible = self.dialect.narrowed(of_module);
        // A name that minorant lacks is at home somewhere, whatever the rest of the text is in.
        let is_borrowed = call.own == OwnCall::Unknown;
        let languages = if is_borrowed { possible.shared_with(homes).unwrap_or(homes) } else { possible };
        let readings: Vec<(Language, Reading)> =
            languages.iter().filter_map(|language| Some((language, self.reading(call, language)?))).collect();
        let Some(&(language, first)) = readings.first() else { return Ok(None) };
        match readings.iter().find(|(_, other)| !first.agrees_with(*other)) {
            None => self.written_out(call, language, first),
            Some(&second) => self.disagreement(call, [(language, first), second], &readings).map(|()| None),
        }
    }

    fn reading(&mut self, call: &Unresolved<'_>, language: Language) -> Option<Reading> {
        for sense in foreign::senses(&self.text[call.name.span()], language) {
            let reading = match sense {
                Sense::Refused(advice) => Some(Reading::Refused(advice)),
                Sense::Forms(forms) => self.fitting(forms, call.arguments).map(Reading::Formula),
                Sense::Continued(beyond, forms) => {
                    self.fitting(forms, call.arguments).map(|form| Reading::Continued(beyond, form))
                }
            };
            match reading {
                Some(Reading::Formula((_, SAME))) => return Some(Reading::Own),
                Some(reading) => return Some(reading),
                None => {}
            }
        }
        (call.own == OwnCall::Fits).then_some(Reading::Own)
    }

    fn fitting(&mut self, forms: &[foreign::Form], arguments: &[NodeId]) -> Option<foreign::Form> {
        forms.iter().copied().find(|(parameters, _)| {
            parameters.split(", ").count() == arguments.len()
                && parameters.split(", ").zip(arguments).all(|(parameter, &id)| self.fits(parameter, id))
        })
    }

    /// The kinds of parameters are those of [`foreign::Form`].
    fn fits(&mut self, parameter: &str, argument: NodeId) -> bool {
        /// Enough for `3*pi/2`.
        const MOST_FACTORS: usize = 4;
        let (tree, node) = (&self.tree, self.tree.nodes[argument as usize]);
        let digits = if let Node::Literal(word) = node { Some(tree.text(word)) } else { None };
        match (parameter, node) {
            ("N", _) => digits.is_some_and(|digits| digits.bytes().all(|byte| byte.is_ascii_digit())),
            ("C", Node::Negate(size)) => tree.is_plainly_positive(size, MOST_FACTORS),
            ("C" | "P", _) => tree.is_plainly_positive(argument, MOST_FACTORS),
            ("V", _) => self.varies(argument),
            _ => parameter.starts_with(char::is_lowercase) || digits == Some(parameter),
        }
    }

    fn grafted(
        &mut self,
        call: &Unresolved<'_>,
        (parameters, formula): foreign::Form,
    ) -> Result<NodeId, ParseError> {
        let names: Vec<&str> = parameters.split(", ").collect();
        let formula = reading::read(formula, Scope { parameters: &names, lists: &[] }, Form::Constant)
            .map_err(|error| error.without_place().at_least_at(&call.span))?;
        let bound = names.iter().copied().zip(call.arguments.iter().copied()).collect();
        let node = self.tree.graft(&formula.tree, bound, &call.name.span());
        let given: usize = call.arguments.iter().map(|&argument| self.printed_size(argument)).sum();
        self.repeated_nodes += self.printed_size(node).saturating_sub(given + formula.tree.nodes.len());
        if self.repeated_nodes > MOST_REPEATED_NODES {
            let error = ParseError::new(ParseErrorKind::TooLong, call.name.span());
            return Err(
                error.with_hint("this function repeats its argument; define that first, as in u = ...;")
            );
        }
        Ok(node)
    }

    /// The number of nodes at and below this one, with a shared one counted each time.
    fn printed_size(&mut self, id: NodeId) -> usize {
        for node in self.printed_sizes.len()..=id as usize {
            let total = |operands: &[NodeId]| {
                operands.iter().fold(1_usize, |all, &id| all.saturating_add(self.printed_sizes[id as usize]))
            };
            let size = match self.tree.nodes[node] {
                Node::Literal(_) | Node::Constant(_) | Node::Name(_) | Node::Deferred(_) => 1,
                Node::Negate(operand) | Node::Call(_, operand) => total(&[operand]),
                Node::Binary(_, left, right) => total(&[left, right]),
                Node::If(_, operands) => total(&operands),
                Node::Apply(index) => total(&self.tree.applications[index as usize].arguments),
            };
            self.printed_sizes.push(size);
        }
        self.printed_sizes[id as usize]
    }

    fn written_out(
        &mut self,
        call: &Unresolved<'_>,
        language: Language,
        reading: Reading,
    ) -> Result<Option<NodeId>, ParseError> {
        let result = match reading {
            Reading::Own => return Ok(None),
            Reading::Refused(advice) => return Err(self.not_read(call, language, advice)),
            Reading::Formula(form) | Reading::Continued(_, form) => self.grafted(call, form)?,
        };
        self.dialect.is_foreign = true;
        let written = Call { name: call.name, arguments: call.arguments, result, end: call.span.end };
        self.check_rewritten(written);
        if let Reading::Continued(beyond, _) = reading {
            self.note_continuation(written, language, beyond);
        }
        Ok(Some(result))
    }

    fn not_read(&self, call: &Unresolved<'_>, language: Language, advice: &str) -> ParseError {
        let cause = format!("{} of {language} is not read", quoted(&self.text[call.name.span()]));
        ParseError::new(ParseErrorKind::Invalid(cause), call.name.span()).with_hint(advice)
    }

    /// A text that can be pasted over the call.
    fn spelled_out(
        &mut self,
        call: &Unresolved<'_>,
        (language, reading): (Language, Reading),
    ) -> Result<String, ParseError> {
        match reading {
            Reading::Own => {
                let name = spelling::without_prefix(&self.text[call.name.span()]);
                Ok(name.to_lowercase() + &self.text[call.name.span().end..call.span.end])
            }
            Reading::Refused(advice) => Err(self.not_read(call, language, advice)),
            Reading::Formula(form) | Reading::Continued(_, form) => {
                let node = self.grafted(call, form)?;
                let is_call = !matches!(self.tree.nodes[node as usize], Node::Binary(..) | Node::Negate(_));
                let term = self.tree.term(node);
                Ok(if is_call { term.to_string() } else { format!("({term})") })
            }
        }
    }

    /// Where the text may be in languages that differ, minorant's own spelling keeps its meaning, with a warning.
    /// Any other is refused.
    fn disagreement(
        &mut self,
        call: &Unresolved<'_>,
        pair: [(Language, Reading); 2],
        all: &[(Language, Reading)],
    ) -> Result<(), ParseError> {
        let (text, name) = (self.text, &self.text[call.name.span()]);
        let is_own_spelling = name.bytes().all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit());
        let [other, rest] = if pair[0].1 == Reading::Own { [pair[1], pair[0]] } else { pair };
        let theirs = self.spelled_out(call, other)?;
        if is_own_spelling && all.iter().any(|(_, reading)| *reading == Reading::Own) {
            let [written, theirs] = [&text[call.span.clone()], &theirs].map(quoted);
            self.doubts
                .warn(|| format!("{written} was read as minorant's own, but {} means {theirs}", other.0));
            return Ok(());
        }
        let readings = [theirs, self.spelled_out(call, rest)?];
        let hint =
            format!("{} means the first, and {} the second; write the one that you mean", other.0, rest.0);
        Err(diagnosis::two_readings(call.span.clone(), readings).with_hint(hint))
    }
}

impl Reading {
    /// Two forms may differ in the kinds of their parameters alone.
    fn agrees_with(self, other: Self) -> bool {
        let plain =
            |(parameters, formula): foreign::Form| [parameters, formula].map(|text| text.replace('V', "u"));
        match (self, other) {
            (Self::Formula(a), Self::Formula(b)) | (Self::Continued(_, a), Self::Continued(_, b)) => {
                plain(a) == plain(b)
            }
            _ => self == other,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_formula_in_the_table_is_in_own_syntax_and_uses_just_its_parameters() {
        for (parameters, formula) in foreign::all_forms().filter(|(_, formula)| *formula != SAME) {
            let names: Vec<&str> =
                parameters.split(", ").filter(|name| name.parse::<u8>().is_err()).collect();
            let read =
                reading::read(formula, Scope { parameters: &names, lists: &[] }, Form::Constant).unwrap();
            assert!(read.variable.is_none() && !read.is_foreign, "{formula}");
            assert!(names.iter().all(|name| read.tree.uses_parameter(name)), "{formula}");
        }
    }
}

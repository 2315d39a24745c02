//! Reads a whole text: its definitions, its last statement, and which name is its variable.

use std::ops::Range;

use super::ast::{Condition, Definition, Expression, Node, Operator};
use super::error::{ParseError, ParseErrorKind};
use super::lexer::{self, Symbol, Token};
use super::names::{self, Meaning};
use super::parser::{Parsed, Reader, Stop, Tokens, fail};
use super::statements::{self, Head};
use super::{MAX_FORMULA_BYTES, diagnosis, spelling};

/// What the last statement of a text is.
#[derive(Clone, Copy)]
pub(crate) enum Form<'a> {
    Function,
    /// A function, or `u = v` for `u - v`.
    Equation,
    /// A chain of comparisons, which is added to this formula.
    Constraint(&'a Expression),
}

pub(crate) struct Reading {
    pub(crate) tree: Expression,
    /// The first use of the variable.
    pub(crate) variable: Option<(String, Range<usize>)>,
    /// Whether a line break after a header was read as a product.
    pub(crate) has_joined_lines: bool,
}

/// Runs `read` on the plain form of `text`. An error in a translation cannot point into the original.
fn in_plain_form<T>(text: &str, read: impl FnOnce(&str) -> Result<T, ParseError>) -> Result<T, ParseError> {
    if text.len() > MAX_FORMULA_BYTES {
        return Err(ParseError::new(ParseErrorKind::TooLong, 0..0));
    }
    match spelling::translated(text)? {
        Some(plain) => read(&plain).map_err(|error| diagnosis::in_translation(&plain, &error)),
        None => read(text),
    }
}

fn with_reader<T>(
    text: &str,
    parameters: &[&str],
    form: Form<'_>,
    finish: impl FnOnce(Reader<'_>, bool) -> Result<T, ParseError>,
) -> Result<T, ParseError> {
    in_plain_form(text, |text| {
        let mut all = lexer::tokens(text)?;
        let has_joined_lines = statements::prepare(text, &mut all);
        if all.len() == 1 {
            return Err(ParseError::new(ParseErrorKind::Empty, 0..0));
        }
        let mut tree = if let Form::Constraint(tree) = form {
            tree.clone()
        } else {
            Expression::with_capacity(all.len(), text.len())
        };
        tree.forget_spans();
        let mut reader = Reader::new(text, &all, parameters, tree);
        let read = if let Form::Constraint(_) = form {
            reader.constraint(&all)
        } else {
            reader.statements(&all, form)
        };
        match read {
            Ok(_) => finish(reader, has_joined_lines),
            Err(nom::Err::Failure(Stop(Some(error)))) => Err(error),
            Err(_) => Err(reader.unexpected(&all, "a formula")),
        }
    })
}

pub(crate) fn read(text: &str, parameters: &[&str], form: Form<'_>) -> Result<Reading, ParseError> {
    with_reader(text, parameters, form, |mut reader, has_joined_lines| {
        let variable = names::variable(reader.text, &reader.uses, parameters)?;
        let is_translated = reader.text != text;
        if is_translated {
            reader.tree.forget_spans();
        }
        let span = |token: Token| if is_translated { 0..0 } else { token.span() };
        let variable = variable.map(|token| (reader.text[token.span()].to_owned(), span(token)));
        Ok(Reading { variable, tree: reader.tree, has_joined_lines })
    })
}

/// The names in a text that parameters or data could give values to.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Names {
    /// The variable that a header such as `f(t) =` declares.
    pub declared: Option<String>,
    /// The other names that are neither functions nor constants nor defined in the text, once each and in order.
    pub free: Vec<String>,
    /// The constants, as they are spelled.
    pub constants: Vec<String>,
}

impl Names {
    /// Those of a formula, an equation or a constraint.
    ///
    /// # Errors
    /// If the text does not parse.
    pub fn of(text: &str, parameters: &[&str]) -> Result<Self, ParseError> {
        let collect = |reader: Reader<'_>, _| {
            let name = |token: &Token| &reader.text[token.span()];
            let declared = reader.declared.as_ref().map(name);
            let mut seen: std::collections::HashSet<_> = declared.into_iter().collect();
            let is_constant = |name: &&str| {
                matches!(names::meaning(name), Meaning::Constant(_)) && !reader.tree.shadows(name)
            };
            let free = reader
                .uses
                .iter()
                .map(|(token, _)| name(token))
                .filter(|name| seen.insert(name))
                .map(str::to_owned)
                .collect();
            let constants = reader
                .all
                .iter()
                .map(name)
                .filter(is_constant)
                .filter(|name| seen.insert(name))
                .map(str::to_owned)
                .collect();
            Ok(Self { declared: declared.map(str::to_owned), free, constants })
        };
        let empty = Expression::with_capacity(0, 0);
        let other = |form| with_reader(text, parameters, form, collect);
        other(Form::Function).or_else(|error| {
            other(Form::Equation).or_else(|_| other(Form::Constraint(&empty))).map_err(|_| error)
        })
    }
}

/// Whether `name` stands anywhere in `text`.
pub(crate) fn mentions(text: &str, name: &str) -> bool {
    let is_there = |text: &str| Ok(lexer::tokens(text)?.iter().any(|token| &text[token.span()] == name));
    in_plain_form(text, is_there).unwrap_or(false)
}

impl<'t> Reader<'t> {
    fn end(&self, rest: Tokens<'t>) -> Parsed<'t, ()> {
        self.expect(rest, Symbol::End, "an operator").map(|(rest, _)| (rest, ()))
    }

    fn statements(&mut self, mut input: Tokens<'t>, form: Form<'_>) -> Parsed<'t, ()> {
        let mut depth = 0_usize;
        let is_outer_separator = |token: &&Token| {
            depth = (depth + usize::from(token.symbol == Symbol::Open))
                .saturating_sub(usize::from(token.symbol == Symbol::Close));
            token.symbol == Symbol::Separator && depth == 0
        };
        let count = input.iter().filter(is_outer_separator).count();
        let last = input
            .iter()
            .rposition(|token| count > 0 && token.symbol == Symbol::Separator)
            .map_or(input, |place| &input[place + 1..]);
        let mut head = statements::head(self.text, last);
        // The declared variable is in force in the definitions too.
        let declared = head.parameters.as_ref().map(|names| names[0]);
        let is_equation = matches!(form, Form::Equation) && self.is_left_side(&head, last);
        if let Some(variable) = declared.filter(|_| !is_equation) {
            self.declare(variable, &head)?;
        }
        for _ in 0..count {
            input = self.definition(input)?.0;
        }
        if is_equation {
            head = Head::default();
        }
        self.tree.start = self.tree.nodes.len() as u32;
        let (mut rest, mut root) = self.expression(&input[head.length.min(input.len() - 1)..])?;
        if matches!(form, Form::Equation) && rest[0].symbol == Symbol::Equals {
            let (after, right) =
                self.expression(&rest[1 + usize::from(rest[1].symbol == Symbol::Equals)..])?;
            (rest, root) = (after, self.tree.push(Node::Binary(Operator::Subtract, root, right)));
        }
        self.tree.root = root;
        self.end(rest)?;
        // A name that was free where it was used, and is defined later or by itself.
        let is_defined = |token: &&Token| self.defined.contains_key(&self.text[token.span()]);
        match self.uses.iter().map(|(token, _)| token).find(is_defined) {
            Some(early) => fail(diagnosis::too_early(self.text, *early)),
            None => Ok((rest, ())),
        }
    }

    /// Whether what looks like a header is the left side of an equation, as in `x = cos(x)` or `sin(x) = 0.5`.
    fn is_left_side(&self, head: &Head, statement: Tokens<'t>) -> bool {
        let Some(name) = head.name.map(|name| &self.text[name.span()]) else { return false };
        let elsewhere = self
            .all
            .iter()
            .filter(|token| token.symbol == Symbol::Name && !std::ptr::eq(*token, &statement[0]));
        let mut others = elsewhere.map(|token| &self.text[token.span()]);
        let is_known = |name: &str| {
            names::meaning(name) != Meaning::Free
                || names::is_function(name)
                || self.parameters.contains(&name)
        };
        is_known(name) || others.clone().any(|other| other == name) || others.all(is_known)
    }

    fn declare(&mut self, variable: Token, head: &Head) -> Parsed<'t, ()> {
        let name = &self.text[variable.span()];
        self.declared = Some(variable);
        if matches!(names::meaning(name), Meaning::Constant(_)) || spelling::look_up(name).is_some() {
            self.tree.declared = Some(self.tree.store(name));
        }
        self.uses.extend(head.parameters.iter().flatten().map(|&name| (name, Symbol::Close)));
        Ok((self.all, ()))
    }

    fn definition(&mut self, input: Tokens<'t>) -> Parsed<'t, ()> {
        let head = statements::head(self.text, input);
        let Some(token) = head.name else {
            // An error inside the statement says more than that it defines nothing.
            let (rest, _) = self.expression(input)?;
            return fail(
                self.unexpected(rest, "an operator")
                    .with_hint("each statement but the last is a definition, as in u = x^2"),
            );
        };
        let (name, locals) = (&self.text[token.span()], head.parameters.unwrap_or_default());
        let is_taken = |token: &&Token| {
            !matches!(names::meaning(&self.text[token.span()]), Meaning::Free | Meaning::Constant(_))
        };
        let twice = Some(&token).filter(|_| self.defined.contains_key(name));
        if let Some(taken) = locals.iter().chain([&token]).find(is_taken).or(twice) {
            return fail(diagnosis::taken(self.text, *taken));
        }
        self.locals = locals.iter().map(|local| &self.text[local.span()]).collect();
        let start = self.tree.nodes.len() as u32;
        let (rest, body) = self.expression(&input[head.length..])?;
        let parameters =
            std::mem::take(&mut self.locals).into_iter().map(|local| self.tree.store(local)).collect();
        let definition = Definition { name: self.tree.store(name), parameters, start, body };
        self.defined.insert(name.to_owned(), self.tree.definitions.len());
        self.tree.definitions.push(definition);
        self.expect(rest, Symbol::Separator, "an operator").map(|(rest, _)| (rest, ()))
    }

    fn constraint(&mut self, input: Tokens<'t>) -> Parsed<'t, ()> {
        let (start, (mut rest, mut left)) = (self.tree.nodes.len() as u32, self.sum(input)?);
        if !matches!(rest[0].symbol, Symbol::Compare(_)) {
            let hint = "a constraint is a comparison, as in x^2 <= 2; for an equation, find its roots";
            return fail(self.unexpected(rest, "`<=` or `>=`").with_hint(hint));
        }
        while let Symbol::Compare(comparison) = rest[0].symbol {
            let (after, right) = self.sum(&rest[1..])?;
            self.tree.conditions.push(Condition { start, left, comparison, right });
            (rest, left) = (after, right);
        }
        self.end(rest)
    }
}

//! Reads a whole text: its definitions, its last statement, and which name is its variable.

use std::ops::Range;

use super::ast::{Builtin, Condition, Definition, Expression, Node, Operator};
use super::dialect::{Dialect, Doubts};
use super::error::{ParseError, ParseErrorKind};
use super::lexer::{self, Symbol, Token};
use super::names::{self, Meaning};
use super::parser::{Parsed, Reader, Scope, Stop, Tokens, checked, fail};
use super::spelling::{Spelled, Translation, foreign};
use super::statements::{self, Head};
use super::{MAX_FORMULA_BYTES, chain, diagnosis, imaginary, spelling};

/// What the last statement of a text is.
#[derive(Clone, Copy)]
pub(crate) enum Form<'a> {
    Function,
    /// A function that is not expected to have a variable.
    Constant,
    /// A function, or `u = v` for `u - v`.
    Equation,
    /// A chain of comparisons.
    Claim,
    /// A chain of comparisons, which is added to this formula.
    Constraint(&'a Expression),
}

/// What the letter in `2i` is taken for, where it has no value.
#[derive(Clone, Copy, PartialEq)]
enum Units {
    Imaginary,
    Variable,
}

pub(crate) struct Reading {
    pub(crate) tree: Expression,
    /// The first use of the variable.
    pub(crate) variable: Option<(String, Range<usize>)>,
    /// Whether a line break after a header was read as a product.
    pub(crate) has_joined_lines: bool,
    /// Whether the text used another language's syntax.
    pub(crate) is_foreign: bool,
    pub(crate) doubts: Doubts,
}

/// Runs `read` on the plain form of `text`. An error in a translation cannot point into the original.
fn in_plain_form<T>(
    text: &str,
    parameters: &[&str],
    read: impl FnOnce(&str, Option<&Translation>) -> Result<T, ParseError>,
) -> Result<T, ParseError> {
    if text.len() > MAX_FORMULA_BYTES {
        return Err(ParseError::new(ParseErrorKind::TooLong, 0..0));
    }
    match spelling::translated(text, parameters)? {
        Some(translation) => read(&translation.plain, Some(&translation))
            .map_err(|error| diagnosis::in_translation(&translation.plain, &error)),
        None => read(text, None),
    }
}

fn with_reader<T>(
    text: &str,
    scope: Scope<'_>,
    form: Form<'_>,
    finish: impl FnOnce(Reader<'_>, bool) -> Result<T, ParseError>,
) -> Result<T, ParseError> {
    in_plain_form(text, scope.parameters, |text, translation| {
        let mut all = lexer::tokens(text)?;
        let has_joined_lines = statements::prepare(text, &mut all);
        if all.len() == 1 {
            return Err(ParseError::new(ParseErrorKind::Empty, 0..0));
        }
        let notation = translation.and_then(|translation| translation.language);
        let parse = |units: Units| {
            let mut tree = if let Form::Constraint(tree) = form {
                tree.clone()
            } else {
                Expression::with_capacity(all.len(), text.len())
            };
            tree.forget_spans();
            let dialect = Dialect::of(text, &all, scope.parameters, notation);
            let mut reader = Reader::new(text, &all, scope, dialect, tree);
            if units == Units::Imaginary {
                let has_value = |name: &str| {
                    scope.parameters.contains(&name)
                        || matches!(form, Form::Constraint(tree) if tree.has_global(name))
                };
                reader.units = imaginary::units(text, &all, &reader.dialect, has_value);
            }
            reader.whole_text(form, translation).map(|()| reader)
        };
        let mut reader = parse(Units::Imaginary)?;
        if !reader.units.is_empty() && !reader.has_other_variable(form) {
            reader = parse(Units::Variable)?;
        }
        if let Some(warning) = imaginary::warning_as_product(text, &all, &reader.units) {
            reader.doubts.warn(|| warning);
        }
        finish(reader, has_joined_lines)
    })
}

pub(crate) fn read(text: &str, scope: Scope<'_>, form: Form<'_>) -> Result<Reading, ParseError> {
    with_reader(text, scope, form, |mut reader, has_joined_lines| {
        let variable = names::variable(reader.text, &reader.uses, scope.parameters)?;
        let is_translated = reader.text != text;
        if is_translated {
            reader.tree.forget_spans();
        }
        if variable.is_some() {
            reader.tree.choose_unit(scope.parameters);
        }
        let span = |token: Token| if is_translated { 0..0 } else { token.span() };
        Ok(Reading {
            variable: variable.map(|token| (reader.text[token.span()].to_owned(), span(token))),
            tree: reader.tree,
            has_joined_lines,
            is_foreign: is_translated || reader.dialect.is_foreign,
            doubts: reader.doubts,
        })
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
    /// The free names that need no value, since without one they are the imaginary unit, as `i` is in `2i*x`.
    pub imaginary: Vec<String>,
    /// The functions that are called, and would give way to a value of their name, as `Re` does in `Re(1 + x)`.
    pub yielding: Vec<String>,
}

impl Names {
    /// Those of a formula, an equation, a claim or a constraint.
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
            let mut free: Vec<String> = reader
                .uses
                .iter()
                .map(|(token, _)| name(token))
                .filter(|name| seen.insert(name))
                .map(str::to_owned)
                .collect();
            let units = reader.units.iter().map(|&place| name(&reader.all[place]));
            let imaginary: Vec<String> = units.filter(|name| seen.insert(name)).map(str::to_owned).collect();
            free.extend(imaginary.iter().cloned());
            let constants = reader
                .all
                .iter()
                .map(name)
                .filter(is_constant)
                .filter(|name| seen.insert(name))
                .map(str::to_owned)
                .collect();
            let calls = reader
                .all
                .windows(2)
                .filter(|pair| pair[0].symbol == Symbol::Name && pair[1].symbol == Symbol::Open);
            let yielding = calls
                .map(|pair| name(&pair[0]))
                .filter(|name| reader.is_yielding_function(name) && seen.insert(name))
                .map(str::to_owned)
                .collect();
            Ok(Self { declared: declared.map(str::to_owned), free, constants, imaginary, yielding })
        };
        let empty = Expression::with_capacity(0, 0);
        let other = |form| with_reader(text, Scope { parameters, lists: &[] }, form, collect);
        other(Form::Function).or_else(|error| {
            let comparison = |_| other(Form::Constraint(&empty)).or_else(|_| other(Form::Claim));
            other(Form::Equation).or_else(comparison).map_err(|_| error)
        })
    }
}

/// Whether `name` stands anywhere in `text`.
pub(crate) fn mentions(text: &str, name: &str) -> bool {
    let is_there = |text: &str, _: Option<&Translation>| {
        Ok(lexer::tokens(text)?.iter().any(|token| &text[token.span()] == name))
    };
    in_plain_form(text, &[name], is_there).unwrap_or(false)
}

impl<'t> Reader<'t> {
    fn whole_text(&mut self, form: Form<'_>, translation: Option<&Translation>) -> Result<(), ParseError> {
        let all = self.all;
        if let Form::Claim = form {
            chain::check_spaces(self.text, all, translation)?;
        }
        let read =
            if let Form::Constraint(_) = form { self.constraint(all) } else { self.statements(all, form) };
        match read {
            Ok(_) => translation.map_or(Ok(()), |translation| self.take_over(translation)),
            Err(nom::Err::Failure(Stop(Some(error)))) => Err(error),
            Err(_) => Err(self.unexpected(all, "a formula")),
        }
    }

    /// Sums and their like are left out, as nobody means a product by `mean(y)`.
    fn is_yielding_function(&self, name: &str) -> bool {
        let is_function = match spelling::look_up(name) {
            Some(Spelled::Builtin(builtin)) => matches!(builtin, Builtin::Named(_) | Builtin::Complex(_)),
            _ => foreign::is_function(name, self.dialect.narrowed(None)),
        };
        is_function && names::can_name_parameter(name) && !self.defined.contains_key(name)
    }

    /// Whether the text can do without the letter of `2i` as its variable.
    fn has_other_variable(&self, form: Form<'_>) -> bool {
        let is_free = |(token, _): &names::Use| !self.scope.parameters.contains(&&self.text[token.span()]);
        match form {
            Form::Constant | Form::Constraint(_) => true,
            Form::Function | Form::Equation | Form::Claim => self.uses.iter().any(is_free),
        }
    }

    /// Adds what the translator has seen to what the parser has.
    fn take_over(&mut self, translation: &Translation) -> Result<(), ParseError> {
        translation.warnings.iter().for_each(|warning| self.doubts.warn(|| warning.clone()));
        // In plain form, a call of anything but a function would pass for a product.
        let is_value = |name: &&String| match self.defined.get(*name) {
            Some(&index) => self.tree.definitions[index].parameters.is_empty(),
            None => self.uses.iter().any(|(token, _)| &self.text[token.span()] == *name),
        };
        translation
            .called
            .iter()
            .find(is_value)
            .map_or(Ok(()), |name| Err(names::unknown_function(name, 0..0)))
    }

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
        if let Form::Claim = form {
            checked(input, chain::check_start(self.text, last))?;
        }
        let mut head = statements::head(self.text, last);
        // The declared variable is in force in the definitions too.
        let declared = head.parameters.as_ref().map(|names| names[0]);
        let is_equation = matches!(form, Form::Equation) && self.is_left_side(&head, last);
        if let Some(variable) = declared.filter(|_| !is_equation) {
            self.declare(variable, &head)?;
        }
        self.is_in_definition = true;
        for _ in 0..count {
            input = self.definition(input)?.0;
        }
        self.is_in_definition = false;
        if is_equation {
            head = Head::default();
        }
        self.tree.start = self.tree.nodes.len() as u32;
        let body = &input[head.length.min(input.len() - 1)..];
        let (rest, ()) = if let Form::Claim = form { self.chain(body)? } else { self.formula(body, form)? };
        self.end(rest)?;
        if let Form::Equation = form {
            self.check_phase_level();
        }
        checked(rest, self.check_header(&head, last, form))?;
        // A name that meant something else where it was used, and is defined later or by itself.
        let is_defined = |token: &&Token| self.defined.contains_key(&self.text[token.span()]);
        match self.uses.iter().map(|(token, _)| token).chain(&self.early_uses).find(is_defined) {
            Some(early) => fail(diagnosis::too_early(self.text, *early)),
            None => Ok((rest, ())),
        }
    }

    /// The last statement of anything but a claim, after its header.
    fn formula(&mut self, input: Tokens<'t>, form: Form<'_>) -> Parsed<'t, ()> {
        let (mut rest, mut root) = self.expression(input)?;
        if matches!(form, Form::Equation) && rest[0].symbol == Symbol::Equals {
            let (after, right) =
                self.expression(&rest[1 + usize::from(rest[1].symbol == Symbol::Equals)..])?;
            (rest, root) = (after, self.tree.push(Node::Binary(Operator::Subtract, root, right)));
        }
        self.tree.root = root;
        Ok((rest, ()))
    }

    fn declare(&mut self, variable: Token, head: &Head) -> Parsed<'t, ()> {
        let name = &self.text[variable.span()];
        self.declared = Some(variable);
        self.take_name(name);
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
        locals.iter().chain([&token]).for_each(|taken| self.take_name(&self.text[taken.span()]));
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
        checked(input, chain::check_is_one_chain(input, None))?;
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

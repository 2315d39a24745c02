//! The rules of `grammar/formula.ebnf`, as nom parsers over tokens.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use nom::IResult;

use super::MAX_NESTING;
use super::ast::{Builtin, Callee, ComplexFunction, Expression, Node, NodeId, Operator};
use super::diagnosis::{self, Trailing};
use super::dialect::{Dialect, Doubts, Facts};
use super::error::{ParseError, ParseErrorKind};
use super::imaginary::is_suffix;
use super::lexer::{SUPERSCRIPT_DIGITS, Symbol, Token};
use super::names::{self, Meaning, Use};
use super::spelling::{self, Spelled, foreign};
use super::statements;
use crate::number::Function;

/// The tokens still to read. They end with [`Symbol::End`], which no rule takes.
pub(super) type Tokens<'t> = &'t [Token];

/// nom's error: empty where a token merely did not match, which `alt` and `opt` recover from.
pub(super) struct Stop(pub(super) Option<ParseError>);

impl nom::error::ParseError<Tokens<'_>> for Stop {
    fn from_error_kind(_: Tokens<'_>, _: nom::error::ErrorKind) -> Self {
        Self(None)
    }

    fn append(_: Tokens<'_>, _: nom::error::ErrorKind, other: Self) -> Self {
        other
    }
}

pub(super) type Parsed<'t, T = NodeId> = IResult<Tokens<'t>, T, Stop>;

pub(super) fn fail<'t, T>(error: ParseError) -> Parsed<'t, T> {
    Err(nom::Err::Failure(Stop(Some(error))))
}

/// Goes on at `rest` unless a check has failed.
pub(super) fn checked<T>(rest: Tokens<'_>, check: Result<T, ParseError>) -> Parsed<'_, T> {
    check.map_or_else(fail, |finding| Ok((rest, finding)))
}

/// The bytes of the tokens that were read from `start` up to `rest`. There must be one.
pub(super) fn between(start: Tokens<'_>, rest: Tokens<'_>) -> Range<usize> {
    start[0].span().start..start[start.len() - rest.len() - 1].span().end
}

pub(super) fn token<'t>(symbol: Symbol) -> impl Fn(Tokens<'t>) -> Parsed<'t, Token> {
    move |input| {
        if input[0].symbol == symbol { Ok((&input[1..], input[0])) } else { Err(nom::Err::Error(Stop(None))) }
    }
}

/// The operator with which `input` starts, if it is one of these, and the tokens after it.
#[inline(always)]
fn either(input: Tokens<'_>, [a, b]: [(Symbol, Operator); 2]) -> (Tokens<'_>, Option<Operator>) {
    match input[0].symbol {
        symbol if symbol == a.0 => (&input[1..], Some(a.1)),
        symbol if symbol == b.0 => (&input[1..], Some(b.1)),
        _ => (input, None),
    }
}

#[inline(always)]
fn sign(input: Tokens<'_>) -> (Tokens<'_>, Option<Operator>) {
    either(input, [(Symbol::Plus, Operator::Add), (Symbol::Minus, Operator::Subtract)])
}

/// Whether an operand that starts here multiplies the one before it.
pub(super) fn starts_factor(input: Tokens<'_>) -> bool {
    matches!(input[0].symbol, Symbol::Name | Symbol::Open | Symbol::Root)
}

/// Whether the group with which `input` starts can only be the arguments of a call.
fn is_argument_list(input: Tokens<'_>) -> bool {
    let mut depth = 0_usize;
    for (place, token) in input.iter().enumerate() {
        match token.symbol {
            Symbol::Open | Symbol::OpenList => depth += 1,
            Symbol::Close | Symbol::CloseList if depth == 1 => return place == 1,
            Symbol::Close | Symbol::CloseList => depth -= 1,
            Symbol::Comma if depth == 1 => return true,
            _ => {}
        }
    }
    false
}

/// Where the parts of a power `a^b` start.
#[derive(Clone, Copy)]
struct PowerPlaces<'t> {
    base: Tokens<'t>,
    caret: Tokens<'t>,
}

/// The names that have a value outside the text.
#[derive(Clone, Copy, Default)]
pub(crate) struct Scope<'a> {
    pub(crate) parameters: &'a [&'a str],
    /// Those among them that are lists.
    pub(crate) lists: &'a [&'a str],
}

pub(super) struct Reader<'t> {
    pub(super) text: &'t str,
    pub(super) all: Tokens<'t>,
    pub(super) scope: Scope<'t>,
    pub(super) dialect: Dialect,
    pub(super) tree: Expression,
    pub(super) doubts: Doubts,
    pub(super) uses: Vec<Use>,
    /// The constants and functions that definitions have used. A later definition must not take their names.
    pub(super) early_uses: Vec<Token>,
    /// The definitions so far, by name, and the parameters of the one being read.
    pub(super) defined: BTreeMap<String, usize>,
    pub(super) locals: Vec<&'t str>,
    pub(super) is_in_definition: bool,
    pub(super) declared: Option<Token>,
    pub(super) depth: usize,
    /// Of the first nodes of the tree.
    pub(super) facts: Vec<Facts>,
    pub(super) has_written_list: bool,
    /// The places among the tokens of the names that are read as the imaginary unit, in order.
    pub(super) units: Vec<usize>,
    /// How many calls that repeat their argument are open.
    pub(super) repeating_calls: usize,
    /// Of the first nodes of the tree, and the total of those that other languages' functions have repeated.
    pub(super) printed_sizes: Vec<usize>,
    pub(super) repeated_nodes: usize,
    last_power: Option<PowerPlaces<'t>>,
    /// The names that stand anywhere without `(` after them, once that has been asked.
    plain_names: OnceCell<BTreeSet<&'t str>>,
}

impl<'t> Reader<'t> {
    pub(super) fn new(
        text: &'t str,
        all: Tokens<'t>,
        scope: Scope<'t>,
        dialect: Dialect,
        tree: Expression,
    ) -> Self {
        let names = tree.definitions.iter().map(|definition| tree.text(definition.name).to_owned());
        let mut reader = Self {
            text,
            all,
            scope,
            dialect,
            defined: names.zip(0..).collect(),
            tree,
            doubts: Doubts::default(),
            uses: Vec::with_capacity(16),
            early_uses: Vec::new(),
            locals: Vec::new(),
            is_in_definition: false,
            declared: None,
            depth: 0,
            facts: Vec::new(),
            has_written_list: false,
            units: Vec::new(),
            repeating_calls: 0,
            printed_sizes: Vec::new(),
            repeated_nodes: 0,
            last_power: None,
            plain_names: OnceCell::new(),
        };
        scope.parameters.iter().for_each(|name| reader.take_name(name));
        reader
    }

    /// Records that `name` is not a function's here, so that the tree prints that function in another way.
    pub(super) fn take_name(&mut self, name: &str) {
        if name.len() > 1
            && spelling::look_up(name).is_some()
            && !self.tree.taken.iter().any(|taken| taken == name)
        {
            self.tree.taken.push(name.to_owned());
        }
    }

    pub(super) fn unexpected(&self, input: Tokens<'t>, expected: &'static str) -> ParseError {
        diagnosis::unexpected(self.text, self.all, self.all.len() - input.len(), expected)
    }

    pub(super) fn expect(
        &self,
        input: Tokens<'t>,
        symbol: Symbol,
        expected: &'static str,
    ) -> Parsed<'t, Token> {
        token(symbol)(input).or_else(|_| fail(self.unexpected(input, expected)))
    }

    /// Runs `rule` one level deeper. This bounds the recursion.
    fn nested<T>(
        &mut self,
        input: Tokens<'t>,
        rule: impl FnOnce(&mut Self, Tokens<'t>) -> Parsed<'t, T>,
    ) -> Parsed<'t, T> {
        if self.depth == MAX_NESTING {
            return fail(ParseError::new(ParseErrorKind::TooDeep, input[0].span()));
        }
        self.depth += 1;
        let parsed = rule(self, input);
        self.depth -= 1;
        parsed
    }

    pub(super) fn expression(&mut self, input: Tokens<'t>) -> Parsed<'t> {
        let (rest, first) = self.sum(input)?;
        match rest[0].symbol {
            Symbol::Compare(_) | Symbol::If => {
                self.nested(rest, |reader, rest| reader.infix_choice(rest, first))
            }
            _ => Ok((rest, first)),
        }
    }

    pub(super) fn sum(&mut self, input: Tokens<'t>) -> Parsed<'t> {
        let (mut rest, mut total) = self.product(input)?;
        while let (after, Some(operator)) = sign(rest) {
            let (after, term) = self.product(after)?;
            (rest, total) = (after, self.tree.push(Node::Binary(operator, total, term)));
        }
        Ok((rest, total))
    }

    fn product(&mut self, input: Tokens<'t>) -> Parsed<'t> {
        let (mut rest, mut total) = self.factor(input)?;
        loop {
            if rest[0].symbol == Symbol::Remainder {
                (rest, total) = self.remainder([input, rest], total)?;
                continue;
            }
            let (start, written) =
                either(rest, [(Symbol::Times, Operator::Multiply), (Symbol::Divide, Operator::Divide)]);
            let Some(operator) = written.or(starts_factor(rest).then_some(Operator::Multiply)) else {
                return Ok((rest, total));
            };
            let (after, factor) = self.factor(start)?;
            if operator == Operator::Divide {
                if starts_factor(after) {
                    return self.unclear_divisor([input, start, after]);
                }
                checked(after, self.check_quotient([total, factor], [input, rest, after]))?;
            }
            (rest, total) = (after, self.tree.push(Node::Binary(operator, total, factor)));
        }
    }

    /// R's `%%` binds more tightly than a product, whereas `%` is on a level with it.
    fn factor(&mut self, input: Tokens<'t>) -> Parsed<'t> {
        let (mut rest, mut total) = self.signed(input)?;
        while rest[0].symbol == Symbol::Remainder && &self.text[rest[0].span()] == "%%" {
            (rest, total) = self.remainder([input, rest], total)?;
        }
        Ok((rest, total))
    }

    /// `1/zeta(x)` is a call of an unknown function rather than an ambiguous product.
    fn unclear_divisor(&mut self, places: [Tokens<'t>; 3]) -> Parsed<'t> {
        let last = self.all[self.all.len() - places[2].len() - 1];
        let (name, is_last_use) =
            (&self.text[last.span()], self.uses.last().is_some_and(|(token, _)| token.span() == last.span()));
        let is_elsewhere_plain = self
            .all
            .windows(2)
            .any(|pair| &self.text[pair[0].span()] == name && pair[1].symbol != Symbol::Open);
        let is_call = is_last_use && places[2][0].symbol == Symbol::Open && name.chars().nth(1).is_some();
        if is_call && !is_elsewhere_plain && !self.scope.parameters.contains(&name) {
            return fail(names::unknown_function(name, last.span()));
        }
        self.ambiguous(places)
    }

    /// Fails on an operand, `places[1]..places[2]`, that may or may not take in the factor after it.
    pub(super) fn ambiguous(&mut self, places: [Tokens<'t>; 3]) -> Parsed<'t> {
        let (end, _) = self.nested(places[2], Self::power)?;
        let [whole, operand, factor] = places;
        fail(diagnosis::ambiguous(
            self.text,
            Trailing::Factor,
            [whole, operand, factor, end].map(|rest| rest[0].span().start),
        ))
    }

    pub(super) fn signed(&mut self, start: Tokens<'t>) -> Parsed<'t> {
        let (mut input, mut negations) = (start, 0);
        while let (rest, Some(operator)) = sign(input) {
            negations += usize::from(operator == Operator::Subtract);
            input = rest;
        }
        let (rest, operand) = self.power(input)?;
        if let Some(caret) = self.caret_of_power_at(input).filter(|_| negations % 2 == 1) {
            checked(rest, self.check_negated_power([start, input, caret, rest]))?;
        }
        Ok((rest, (0..negations).fold(operand, |operand, _| self.tree.push(Node::Negate(operand)))))
    }

    /// If what has just been read from `input` on is a power without parentheses around it, the place of its caret.
    fn caret_of_power_at(&self, input: Tokens<'t>) -> Option<Tokens<'t>> {
        self.last_power.filter(|power| power.base.len() == input.len()).map(|power| power.caret)
    }

    fn power(&mut self, input: Tokens<'t>) -> Parsed<'t> {
        let (rest, base) = self.atom(input)?;
        let (rest, base) = self.parts_taken(rest, base);
        self.raised(input, rest, base)
    }

    /// Raises `base`, which was read from `input` up to `rest`, to the exponent that follows, if any.
    fn raised(&mut self, input: Tokens<'t>, rest: Tokens<'t>, base: NodeId) -> Parsed<'t> {
        let (rest, exponent) = match rest[0].symbol {
            Symbol::Superscript => self.raised_integer(&rest[1..], rest[0])?,
            Symbol::Caret => {
                let start = &rest[1..];
                // Parentheses around an exponent count as its level, so that printing `pow(a, b)` adds none.
                let is_group = start[0].symbol == Symbol::Open;
                let (after, exponent) =
                    self.nested(start, |reader, start| reader.exponent(start, is_group))?;
                let is_closed = self.all[self.all.len() - after.len() - 1].symbol == Symbol::Close;
                if starts_factor(after) && !after[0].spaced && !(is_group && is_closed) {
                    return self.ambiguous([input, start, after]);
                }
                let signs =
                    start.iter().take_while(|token| matches!(token.symbol, Symbol::Plus | Symbol::Minus));
                // A longer chain is reported once, from its left end.
                let is_leftmost = self.all[..self.all.len() - input.len()]
                    .last()
                    .is_none_or(|token| token.symbol != Symbol::Caret);
                if let Some(caret) = self.caret_of_power_at(&start[signs.count()..]).filter(|_| is_leftmost) {
                    checked(after, self.check_power_chain([input, start, caret, after]))?;
                }
                self.last_power = Some(PowerPlaces { base: input, caret: rest });
                (after, exponent)
            }
            _ => return Ok((rest, base)),
        };
        Ok((rest, self.tree.push(Node::Binary(Operator::Power, base, exponent))))
    }

    fn exponent(&mut self, input: Tokens<'t>, is_group: bool) -> Parsed<'t> {
        if !is_group {
            return self.signed(input);
        }
        let (rest, base) = self.group(input)?;
        let (rest, base) = self.parts_taken(rest, base);
        self.raised(input, rest, base)
    }

    fn atom(&mut self, input: Tokens<'t>) -> Parsed<'t> {
        let (first, rest) = (input[0], &input[1..]);
        match first.symbol {
            Symbol::Number if self.is_unit(rest) && is_suffix(&self.text[rest[0].span()]) => {
                checked(rest, self.check_imaginary(input))?;
                let (_, size) = self.digits(rest, first)?;
                Ok((&rest[1..], self.imaginary(size)))
            }
            Symbol::Number => self.literal(rest, first),
            Symbol::Name if self.is_unit(input) => {
                let one = self.tree.literal("1");
                Ok((rest, self.imaginary(one)))
            }
            Symbol::Open => self.nested(input, Self::group),
            Symbol::Root => self.nested(input, Self::root),
            Symbol::OpenList => self.nested(input, Self::list),
            Symbol::Name => self.named(input),
            _ => fail(self.unexpected(input, "a number, a name or `(`")),
        }
    }

    fn is_unit(&self, input: Tokens<'t>) -> bool {
        self.units.binary_search(&(self.all.len() - input.len())).is_ok()
    }

    fn imaginary(&mut self, size: NodeId) -> NodeId {
        let zero = self.tree.literal("0");
        self.tree.apply(Callee::Builtin(Builtin::Complex(ComplexFunction::FromParts)), &[zero, size], 0..0)
    }

    /// A function that the language gained later gives way to a parameter or a variable of its name.
    fn later_function(&self, input: Tokens<'t>) -> Option<Spelled> {
        let name = &self.text[input[0].span()];
        if name.len() == 1 || self.scope.parameters.contains(&name) {
            return None;
        }
        let is_foreign = || foreign::is_function(name, self.dialect.narrowed(None));
        let spelled = spelling::look_up(name).or_else(|| is_foreign().then_some(Spelled::Foreign))?;
        let plain_names = self.plain_names.get_or_init(|| statements::plain_names(self.text, self.all));
        (matches!(spelled, Spelled::Constant(_)) || !plain_names.contains(name)).then_some(spelled)
    }

    fn named(&mut self, input: Tokens<'t>) -> Parsed<'t> {
        let (first, rest) = (input[0], &input[1..]);
        let name = &self.text[first.span()];
        let is_local = self.locals.contains(&name);
        let definition = self.defined.get(name).copied().filter(|_| !is_local);
        if let Some(index) = definition.filter(|&index| !self.tree.definitions[index].parameters.is_empty()) {
            return self.nested(input, |reader, input| reader.defined_call(input, index));
        }
        if definition.is_none() && !is_local {
            let is_declared = self.tree.declared.is_some_and(|word| self.tree.text(word) == name);
            if let Some(spelled) = (!is_declared).then(|| self.reserved(input)).flatten() {
                self.early_uses.extend(self.is_in_definition.then_some(first));
                return match spelled {
                    Spelled::Constant(_) => self.spelled_call(input, spelled),
                    _ => self.nested(input, |reader, input| reader.spelled_call(input, spelled)),
                };
            }
            // After the variable or a parameter, a comma is more likely a decimal one.
            let is_value = name == "x" || self.scope.parameters.contains(&name);
            if !is_value && rest[0].symbol == Symbol::Open && is_argument_list(rest) {
                return fail(names::unknown_function(name, first.span()));
            }
            self.uses.push((first, rest[0].symbol));
        }
        self.take_name(name);
        let word = self.tree.store(name);
        let id = self.tree.push(Node::Name(word));
        if is_local {
            self.note_local(id);
        }
        if rest[0].symbol == Symbol::Open {
            checked(rest, self.check_name_before_group(id, input))?;
        }
        Ok((rest, id))
    }

    /// The constant or function that the name at `input` stands for, if the text has not taken it.
    fn reserved(&self, input: Tokens<'t>) -> Option<Spelled> {
        Some(match names::meaning(&self.text[input[0].span()]) {
            Meaning::Constant(constant) => Spelled::Constant(constant),
            Meaning::If => Spelled::If,
            Meaning::Function(function) => Spelled::Function(function),
            Meaning::Operator(operator) => Spelled::Operator(operator),
            Meaning::Free => return self.later_function(input),
        })
    }

    fn literal(&mut self, rest: Tokens<'t>, number: Token) -> Parsed<'t> {
        checked(rest, self.check_number(number, rest[0]))?;
        self.digits(rest, number)
    }

    fn digits(&mut self, rest: Tokens<'t>, number: Token) -> Parsed<'t> {
        let text = &self.text[number.span()];
        let id = match text.as_bytes() {
            [b'0', b'x' | b'X', ..] => match spelling::to_decimal(text) {
                Some(decimal) => self.tree.literal(&decimal),
                None => {
                    return fail(ParseError::new(
                        ParseErrorKind::Invalid("this number is past the limit".to_owned()),
                        number.span(),
                    ));
                }
            },
            _ if text.is_ascii() => self.tree.literal(text),
            _ => self.tree.literal(&text.replace(['−', '–'], "-")),
        };
        Ok((rest, id))
    }

    /// An exponent that is one token, a number or a superscript.
    pub(super) fn raised_integer(&mut self, rest: Tokens<'t>, raised: Token) -> Parsed<'t> {
        if raised.symbol == Symbol::Number {
            return self.literal(rest, raised);
        }
        let text = &self.text[raised.span()];
        let lower = |c| {
            SUPERSCRIPT_DIGITS.iter().position(|&digit| digit == c).map_or(c, |n| char::from(b'0' + n as u8))
        };
        let size = self.tree.literal(&text.trim_start_matches('⁻').chars().map(lower).collect::<String>());
        Ok((rest, if text.starts_with('⁻') { self.tree.push(Node::Negate(size)) } else { size }))
    }

    fn group(&mut self, input: Tokens<'t>) -> Parsed<'t> {
        self.check_caret_between_integers(input);
        let (rest, inner) = self.expression(&input[1..])?;
        Ok((self.expect(rest, Symbol::Close, "`)`")?.0, inner))
    }

    fn root(&mut self, input: Tokens<'t>) -> Parsed<'t> {
        let start = &input[1..];
        let is_group = start[0].symbol == Symbol::Open;
        let (rest, radicand) = if is_group { self.group(start)? } else { self.atom(start)? };
        if !is_group && matches!(rest[0].symbol, Symbol::Caret | Symbol::Superscript) {
            let (end, _) = self.raised(start, rest, radicand)?;
            let places = [input, start, rest, end].map(|rest| rest[0].span().start);
            return fail(diagnosis::ambiguous(self.text, Trailing::Exponent, places));
        }
        if !is_group && starts_factor(rest) && !rest[0].spaced {
            return self.ambiguous([input, start, rest]);
        }
        Ok((rest, self.tree.push(Node::Call(Function::Sqrt, radicand))))
    }
}

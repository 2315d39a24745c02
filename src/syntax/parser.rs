//! The rules of `grammar/formula.ebnf`, as nom parsers over tokens.

use std::ops::Range;

use nom::branch::alt;
use nom::combinator::{opt, value};
use nom::sequence::{delimited, terminated};
use nom::{IResult, Parser};

use super::ast::{Expression, Node, NodeId, Operator};
use super::diagnosis::{self, Trailing};
use super::error::{ParseError, ParseErrorKind};
use super::lexer::{self, SUPERSCRIPT_DIGITS, Symbol, Token};
use super::names::{self, Meaning, Use};
use super::{MAX_FORMULA_BYTES, MAX_NESTING};
use crate::number::Function;

/// The tokens still to read. They end with [`Symbol::End`], which no rule takes.
pub(super) type Tokens<'t> = &'t [Token];

/// nom's error: empty where a token merely did not match, which `alt` and `opt` recover from.
struct Stop(Option<ParseError>);

impl nom::error::ParseError<Tokens<'_>> for Stop {
    fn from_error_kind(_: Tokens<'_>, _: nom::error::ErrorKind) -> Self {
        Self(None)
    }

    fn append(_: Tokens<'_>, _: nom::error::ErrorKind, other: Self) -> Self {
        other
    }
}

type Parsed<'t, T = NodeId> = IResult<Tokens<'t>, T, Stop>;

fn fail<'t, T>(error: ParseError) -> Parsed<'t, T> {
    Err(nom::Err::Failure(Stop(Some(error))))
}

fn token<'t>(symbol: Symbol) -> impl Fn(Tokens<'t>) -> Parsed<'t, Token> {
    move |input| {
        if input[0].symbol == symbol { Ok((&input[1..], input[0])) } else { Err(nom::Err::Error(Stop(None))) }
    }
}

fn either<'t>(input: Tokens<'t>, [a, b]: [(Symbol, Operator); 2]) -> Parsed<'t, Option<Operator>> {
    opt(alt((value(a.1, token(a.0)), value(b.1, token(b.0))))).parse(input)
}

fn sign(input: Tokens<'_>) -> Parsed<'_, Option<Operator>> {
    either(input, [(Symbol::Plus, Operator::Add), (Symbol::Minus, Operator::Subtract)])
}

/// `f(x) =` or `y =`, with the variable if it is named.
fn header(input: Tokens<'_>) -> Parsed<'_, Option<Token>> {
    let variable = opt(delimited(token(Symbol::Open), token(Symbol::Name), token(Symbol::Close)));
    let (rest, header) =
        opt(terminated((token(Symbol::Name), variable), token(Symbol::Equals))).parse(input)?;
    Ok((rest, header.and_then(|(_, variable)| variable)))
}

/// Whether an operand that starts here multiplies the one before it.
fn starts_factor(input: Tokens<'_>) -> bool {
    matches!(input[0].symbol, Symbol::Name | Symbol::Open | Symbol::Root)
}

struct Reader<'t> {
    text: &'t str,
    all: Tokens<'t>,
    tree: Expression,
    uses: Vec<Use>,
    depth: usize,
}

/// The tree of `text`, and the first use of its variable.
pub(crate) fn parse(
    text: &str,
    parameters: &[&str],
) -> Result<(Expression, Option<Range<usize>>), ParseError> {
    if text.len() > MAX_FORMULA_BYTES {
        return Err(ParseError::new(ParseErrorKind::TooLong, 0..0));
    }
    let all = lexer::tokens(text)?;
    if all.len() == 1 {
        return Err(ParseError::new(ParseErrorKind::Empty, 0..0));
    }
    let tree = Expression::with_capacity(all.len(), text.len());
    let mut reader = Reader { text, all: &all, tree, uses: Vec::with_capacity(16), depth: 0 };
    match reader.formula(&all) {
        Ok(_) => Ok((reader.tree, names::variable(text, &reader.uses, parameters)?.map(Token::span))),
        Err(nom::Err::Failure(Stop(Some(error)))) => Err(error),
        Err(_) => Err(reader.unexpected(&all, "a formula")),
    }
}

impl<'t> Reader<'t> {
    fn unexpected(&self, input: Tokens<'t>, expected: &'static str) -> ParseError {
        diagnosis::unexpected(self.text, self.all, self.all.len() - input.len(), expected)
    }

    fn expect(&self, input: Tokens<'t>, symbol: Symbol, expected: &'static str) -> Parsed<'t, Token> {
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

    fn formula(&mut self, input: Tokens<'t>) -> Parsed<'t, ()> {
        let (input, declared) = header(input)?;
        self.uses.extend(declared.map(|variable| (variable, Symbol::Close)));
        let (rest, _) = self.sum(input)?;
        if rest[0].symbol == Symbol::End {
            Ok((rest, ()))
        } else {
            fail(self.unexpected(rest, "an operator"))
        }
    }

    fn sum(&mut self, input: Tokens<'t>) -> Parsed<'t> {
        let (mut rest, mut total) = self.product(input)?;
        while let (after, Some(operator)) = sign(rest)? {
            let (after, term) = self.product(after)?;
            (rest, total) = (after, self.tree.push(Node::Binary(operator, total, term)));
        }
        Ok((rest, total))
    }

    fn product(&mut self, input: Tokens<'t>) -> Parsed<'t> {
        let (mut rest, mut total) = self.signed(input)?;
        loop {
            let (start, written) =
                either(rest, [(Symbol::Times, Operator::Multiply), (Symbol::Divide, Operator::Divide)])?;
            let Some(operator) = written.or(starts_factor(rest).then_some(Operator::Multiply)) else {
                return Ok((rest, total));
            };
            let (after, factor) = self.signed(start)?;
            if operator == Operator::Divide && starts_factor(after) {
                return self.ambiguous([input, start, after]);
            }
            (rest, total) = (after, self.tree.push(Node::Binary(operator, total, factor)));
        }
    }

    /// Fails on an operand, `places[1]..places[2]`, that may or may not take in the factor after it.
    fn ambiguous(&mut self, places: [Tokens<'t>; 3]) -> Parsed<'t> {
        let (end, _) = self.nested(places[2], Self::power)?;
        let [whole, operand, factor] = places;
        fail(diagnosis::ambiguous(
            self.text,
            Trailing::Factor,
            [whole, operand, factor, end].map(|rest| rest[0].span().start),
        ))
    }

    fn signed(&mut self, mut input: Tokens<'t>) -> Parsed<'t> {
        let mut negations = 0;
        while let (rest, Some(operator)) = sign(input)? {
            negations += usize::from(operator == Operator::Subtract);
            input = rest;
        }
        let (rest, operand) = self.power(input)?;
        Ok((rest, (0..negations).fold(operand, |operand, _| self.tree.push(Node::Negate(operand)))))
    }

    fn power(&mut self, input: Tokens<'t>) -> Parsed<'t> {
        let (rest, base) = self.atom(input)?;
        self.raised(input, rest, base)
    }

    /// Raises `base`, which was read from `input` up to `rest`, to the exponent that follows, if any.
    fn raised(&mut self, input: Tokens<'t>, rest: Tokens<'t>, base: NodeId) -> Parsed<'t> {
        let (rest, exponent) = match rest[0].symbol {
            Symbol::Superscript => (&rest[1..], self.raised_integer(rest[0])),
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
        self.raised(input, rest, base)
    }

    fn atom(&mut self, input: Tokens<'t>) -> Parsed<'t> {
        let (first, rest) = (input[0], &input[1..]);
        match first.symbol {
            Symbol::Number => Ok((rest, self.literal(&self.text[first.span()]))),
            Symbol::Open => self.nested(input, Self::group),
            Symbol::Root => self.nested(input, Self::root),
            Symbol::Name => match names::meaning(&self.text[first.span()]) {
                Meaning::Constant(constant) => Ok((rest, self.tree.push(Node::Constant(constant)))),
                Meaning::Free => {
                    self.uses.push((first, rest[0].symbol));
                    let word = self.tree.store(&self.text[first.span()]);
                    Ok((rest, self.tree.push(Node::Name(word))))
                }
                Meaning::If => self.nested(input, Self::choice),
                Meaning::Function(function) => {
                    self.nested(input, |reader, input| reader.call(input, function))
                }
                Meaning::Operator(operator) => {
                    self.nested(input, |reader, input| reader.fold(input, operator))
                }
            },
            _ => fail(self.unexpected(input, "a number, a name or `(`")),
        }
    }

    fn literal(&mut self, text: &str) -> NodeId {
        let word = if text.is_ascii() {
            self.tree.store(text)
        } else {
            self.tree.store(&text.replace(['−', '–'], "-"))
        };
        self.tree.push(Node::Literal(word))
    }

    /// An exponent that is one token, a number or a superscript.
    fn raised_integer(&mut self, raised: Token) -> NodeId {
        let text = &self.text[raised.span()];
        let lower = |c| {
            SUPERSCRIPT_DIGITS.iter().position(|&digit| digit == c).map_or(c, |n| char::from(b'0' + n as u8))
        };
        let size = self.literal(&text.trim_start_matches('⁻').chars().map(lower).collect::<String>());
        if text.starts_with('⁻') { self.tree.push(Node::Negate(size)) } else { size }
    }

    fn group(&mut self, input: Tokens<'t>) -> Parsed<'t> {
        let (rest, inner) = self.sum(&input[1..])?;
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

    /// The parenthesised arguments of the function that `name` starts with. `join` takes in each after the first.
    fn arguments(
        &mut self,
        name: Tokens<'t>,
        input: Tokens<'t>,
        join: Operator,
    ) -> Parsed<'t, (NodeId, usize)> {
        let (rest, _) = token(Symbol::Open)(input)
            .or_else(|_| fail(diagnosis::bare_function(self.text, name[0], input)))?;
        let ((mut rest, mut joined), mut count) = (self.sum(rest)?, 1);
        while let (after, Some(_)) = opt(token(Symbol::Comma)).parse(rest)? {
            let (after, argument) = self.sum(after)?;
            (rest, joined, count) = (after, self.tree.push(Node::Binary(join, joined, argument)), count + 1);
        }
        Ok((self.expect(rest, Symbol::Close, "`)`")?.0, (joined, count)))
    }

    fn call(&mut self, input: Tokens<'t>, function: Function) -> Parsed<'t> {
        if let Some(error) = diagnosis::negative_function_power(self.text, input, function) {
            return fail(error);
        }
        let raised = alt((
            token(Symbol::Superscript),
            (token(Symbol::Caret), token(Symbol::Number)).map(|pair| pair.1),
        ));
        let (start, raised) = opt(raised).parse(&input[1..])?;
        let (rest, (argument, count)) = self.arguments(input, start, Operator::Add)?;
        if count != 1 {
            return fail(diagnosis::arguments(
                self.text,
                &input[..input.len() - rest.len()],
                "one argument",
                count,
            ));
        }
        let call = self.tree.push(Node::Call(function, argument));
        let Some(raised) = raised else { return Ok((rest, call)) };
        let exponent = self.raised_integer(raised);
        Ok((rest, self.tree.push(Node::Binary(Operator::Power, call, exponent))))
    }

    fn fold(&mut self, input: Tokens<'t>, operator: Operator) -> Parsed<'t> {
        let (rest, (joined, count)) = self.arguments(input, &input[1..], operator)?;
        let expected = match operator {
            Operator::Power if count != 2 => "two arguments",
            _ if count < 2 => "two or more arguments",
            _ => return Ok((rest, joined)),
        };
        fail(diagnosis::arguments(self.text, &input[..input.len() - rest.len()], expected, count))
    }

    fn choice(&mut self, input: Tokens<'t>) -> Parsed<'t> {
        let shape = |error: ParseError| error.with_hint("write if(u < v, then, else)");
        let take = |reader: &Self, input, symbol, expected| {
            token(symbol)(input).or_else(|_| fail(shape(reader.unexpected(input, expected))))
        };
        let (rest, left) = self.sum(take(self, &input[1..], Symbol::Open, "`(`")?.0)?;
        let Symbol::Compare(comparison) = rest[0].symbol else {
            return fail(shape(self.unexpected(rest, "`<`, `<=`, `>` or `>=`")));
        };
        let (rest, right) = self.sum(&rest[1..])?;
        let (rest, then) = self.sum(take(self, rest, Symbol::Comma, "`,`")?.0)?;
        let (rest, otherwise) = self.sum(take(self, rest, Symbol::Comma, "`,`")?.0)?;
        let (rest, _) = take(self, rest, Symbol::Close, "`)`")?;
        Ok((rest, self.tree.push(Node::If(comparison, [left, right, then, otherwise]))))
    }
}

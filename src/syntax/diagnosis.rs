//! Turns the place where the parser stopped into a message with a likely fix.

use std::ops::Range;

use super::ast::Operator;
use super::error::{ParseError, ParseErrorKind};
use super::lexer::{self, Symbol, Token};
use super::names::{self, Meaning};
use super::spelling;
use crate::number::Function;

const DECIMAL_POINT: &str = "write decimals with a point, as in 0.5";

/// Keeps a quotation short: formulas can be very long. A fix must be whole to be pasted, so most are.
fn brief(text: &str) -> String {
    const KEPT: usize = 120;
    let letters: Vec<char> = text.trim().chars().collect();
    if letters.len() <= 2 * KEPT {
        return letters.iter().collect();
    }
    letters[..KEPT].iter().chain(&['…']).chain(&letters[letters.len() - KEPT..]).collect()
}

pub(crate) fn quoted(text: &str) -> String {
    format!("`{}`", brief(text).replace(char::is_control, " "))
}

fn is_decimal_comma(tokens: &[Token]) -> bool {
    let unspaced = |token: &Token, symbol| token.symbol == symbol && !token.spaced;
    matches!(tokens, [whole, comma, fraction]
        if whole.symbol == Symbol::Number && unspaced(comma, Symbol::Comma) && unspaced(fraction, Symbol::Number))
}

fn found_instead(text: &str, token: Token, expected: &'static str) -> ParseError {
    let found = match token.symbol {
        Symbol::End => "the end of the formula".to_owned(),
        _ => format!("`{}`", brief(&text[token.span()])),
    };
    ParseError::new(ParseErrorKind::Unexpected { expected, found }, token.span())
}

/// The token at `place` cannot stand there.
pub(super) fn unexpected(text: &str, tokens: &[Token], place: usize, expected: &'static str) -> ParseError {
    let (token, before) = (tokens[place], tokens[place.saturating_sub(1)]);
    if token.symbol == Symbol::Remainder {
        return lexer::unknown_character('%', token.span().start);
    }
    let error = found_instead(text, token, expected);
    let (this, last) = (brief(&text[token.span()]), brief(&text[before.span()]));
    match (before.symbol, token.symbol) {
        (_, Symbol::Comma) if place > 0 && is_decimal_comma(&tokens[place - 1..=place + 1]) => {
            error.with_hint(DECIMAL_POINT)
        }
        (Symbol::Number, Symbol::Number) if !token.spaced => {
            error.with_hint(format!("{last}{this} is not a number"))
        }
        (Symbol::Number, Symbol::Number) if this.len() == "000".len() => {
            error.with_hint(format!("write {last}{this} for one number, or a `*` for a product"))
        }
        (Symbol::Close, Symbol::Number) => error.with_hint(format!("write a `*` before {this} for a product")),
        (_, Symbol::Number) => error.with_hint(format!("write {last}*{this} for a product")),
        (_, Symbol::Close) if expected == "an operator" => error.with_hint("this `)` closes no `(`"),
        (_, Symbol::End) if expected == "`)`" => error.with_hint("a `(` is still open"),
        (_, Symbol::Compare(_)) => error.with_hint("a comparison belongs in if(u < v, then, else)"),
        (_, Symbol::Separator) => error.with_hint("separate arguments with commas"),
        (_, Symbol::OpenList) => error.with_hint("group with round parentheses"),
        (_, Symbol::Equals) if place == 0 => error.with_hint(
            "spreadsheets' formulas are not read: leave out the `=`, and write LOG10 for their LOG and (-A1)^2 for their -A1^2",
        ),
        (_, Symbol::Equals) => error.with_hint("an `=` follows only a name that is defined, or `f(x)`"),
        _ => error,
    }
}

/// A function's name without parentheses after it.
pub(super) fn bare_function(text: &str, name: Token, rest: &[Token]) -> ParseError {
    let operand =
        rest.iter().take_while(|token| matches!(token.symbol, Symbol::Number | Symbol::Name)).take(2);
    let argument = operand.last().map_or("x", |last| &text[rest[0].span().start..last.span().end]);
    let written = text[name.span().start..rest[0].span().start].trim_end();
    found_instead(text, rest[0], "`(`").with_hint(format!("write {}({})", brief(written), brief(argument)))
}

/// `sin^-1(x)` is the inverse to some readers and the reciprocal to others.
pub(super) fn negative_function_power(
    text: &str,
    tokens: &[Token],
    function: Function,
) -> Option<ParseError> {
    let symbol = |place: usize| tokens.get(place).map(|token| token.symbol);
    let minus = match (symbol(1)?, symbol(2), symbol(3)) {
        (Symbol::Superscript, ..) if text[tokens[1].span()].starts_with('⁻') => 1,
        (Symbol::Caret, Some(Symbol::Minus), _) => 2,
        (Symbol::Caret, Some(Symbol::Open), Some(Symbol::Minus)) => 3,
        _ => return None,
    };
    let error = found_instead(text, tokens[minus], "a positive power of the function");
    Some(error.with_hint(match names::meaning(&format!("a{function}")) {
        Meaning::Function(inverse) => {
            format!("write {inverse}(x) for the inverse, or 1/{function}(x) for the reciprocal")
        }
        _ => format!("write 1/{function}(x) for the reciprocal"),
    }))
}

/// A call, given by its tokens, with the wrong number of arguments.
pub(super) fn arguments(text: &str, call: &[Token], expected: &'static str, found: usize) -> ParseError {
    let name = &text[call[0].span()];
    let kind = ParseErrorKind::Arguments { function: name.to_owned(), expected, found };
    let error = ParseError::new(kind, call[0].span().start..call[call.len() - 1].span().end);
    if call.windows(3).any(is_decimal_comma) {
        error.with_hint(DECIMAL_POINT)
    } else if let Meaning::Operator(Operator::Min | Operator::Max) = names::meaning(name)
        && call[2].symbol == Symbol::OpenList
    {
        error.with_hint(format!("write {}(u, v), without square brackets", spelling::without_prefix(name)))
    } else if names::meaning(name) == Meaning::Function(Function::Ln) {
        error.with_hint("log is the natural logarithm: write log(x)/log(b) for base b")
    } else {
        error
    }
}

/// An error in the plain form of a text in another notation.
pub(super) fn in_translation(plain: &str, error: &ParseError) -> ParseError {
    let reading = format!("it was read as {}", brief(plain));
    ParseError::new(error.kind().clone(), 0..0)
        .with_hint(error.hint().map_or(reading.clone(), |hint| format!("{hint}; {reading}")))
}

pub(super) fn too_early(text: &str, name: Token) -> ParseError {
    let cause = format!("`{}` is used before its definition is complete", &text[name.span()]);
    ParseError::new(ParseErrorKind::Invalid(cause), name.span())
        .with_hint("define it earlier; there is no recursion")
}

pub(super) fn taken(text: &str, name: Token) -> ParseError {
    ParseError::new(
        ParseErrorKind::Invalid(format!("`{}` already has a meaning", &text[name.span()])),
        name.span(),
    )
}

/// Text that could mean either of two things, each of which can be pasted over `span`.
pub(super) fn two_readings(span: std::ops::Range<usize>, readings: [String; 2]) -> ParseError {
    let [one, other] = readings.map(|reading| brief(&reading));
    ParseError::new(ParseErrorKind::Ambiguous(one, other), span).with_hint("write the one that you mean")
}

/// What follows an operand that may or may not take it in.
#[derive(Clone, Copy)]
pub(super) enum Trailing {
    /// A factor, as in `1/2x`, `e^2x` and `√2x`.
    Factor,
    /// An exponent, as in `√x^2`.
    Exponent,
}

/// `places` are the offsets of the whole, of the operand, of what follows it, and of the end.
pub(super) fn ambiguous(text: &str, trailing: Trailing, places: [usize; 4]) -> ParseError {
    let [start, operand, next] = [0, 1, 2].map(|part| brief(&text[places[part]..places[part + 1]]));
    let (apart, together) = match trailing {
        Trailing::Factor => (format!("({start}{operand})*{next}"), format!("{start}({operand}*{next})")),
        Trailing::Exponent => (format!("({start}{operand}){next}"), format!("{start}({operand}{next})")),
    };
    let end = places[0] + text[places[0]..places[3]].trim_end().len();
    two_readings(places[0]..end, [apart, together])
}

/// For a gap inside the middle side of a chain.
pub(super) fn two_inequalities(span: Range<usize>) -> ParseError {
    let cause = "these look like two inequalities, but would be read as one chain".to_owned();
    ParseError::new(ParseErrorKind::Invalid(cause), span).with_hint(
        "give each by itself, and a side condition as a constraint; for one chain, write * or close the gap",
    )
}

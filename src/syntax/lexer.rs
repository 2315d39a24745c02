//! Splits a formula into tokens.

use std::ops::Range;

use nom::branch::alt;
use nom::bytes::complete::{tag, tag_no_case, take_while, take_while1};
use nom::character::complete::{char, digit0, digit1, hex_digit0, hex_digit1, one_of, satisfy};
use nom::combinator::{opt, peek, recognize, value, verify};
use nom::multi::many1_count;
use nom::sequence::preceded;
use nom::{IResult, Parser};

use super::ast::Comparison;
use super::error::{ParseError, ParseErrorKind};
use super::spelling::is_prefix;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Symbol {
    Number,
    Name,
    /// An integer in superscript digits, perhaps with a sign.
    Superscript,
    Plus,
    Minus,
    Times,
    Divide,
    /// `%`, or the `%%` of R.
    Remainder,
    /// The `.real` or `.imag` of Python.
    Part,
    Caret,
    Root,
    Open,
    Close,
    Comma,
    Equals,
    Compare(Comparison),
    OpenList,
    CloseList,
    /// `;`, or a line break that ends a definition.
    Separator,
    Question,
    Colon,
    /// The words of `u if c else v`.
    If,
    Else,
    At,
    Arrow,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub(super) symbol: Symbol,
    /// Whether white space comes before it.
    pub(super) spaced: bool,
    pub(super) starts_line: bool,
    start: u32,
    end: u32,
}

impl Token {
    pub(super) fn ends_operand(self) -> bool {
        matches!(
            self.symbol,
            Symbol::Number
                | Symbol::Name
                | Symbol::Superscript
                | Symbol::Part
                | Symbol::Close
                | Symbol::CloseList
        )
    }

    /// Whether this is `*`, `/` or `^` with no space before it.
    pub(super) fn is_touching_operator(self) -> bool {
        !self.spaced && matches!(self.symbol, Symbol::Times | Symbol::Divide | Symbol::Caret)
    }

    pub(super) fn separator_before(self) -> Self {
        Self { symbol: Symbol::Separator, end: self.start, ..self }
    }

    pub(super) fn span(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

pub(super) const SUPERSCRIPT_DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

type Lexed<'a, T> = IResult<&'a str, T, ()>;

/// Pasted text often holds spaces without width, which Unicode does not count as white space.
fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{2060}' | '\u{feff}')
}

/// `π` is a token of its own, and a raised letter as in `eˣ` must not pass for part of a name.
fn is_letter(c: char) -> bool {
    c.is_alphabetic()
        && !matches!(c, 'π' | 'ª' | 'º' | '\u{2b0}'..='\u{2ff}' | '\u{1d2c}'..='\u{1dbf}' | 'ⁱ' | 'ⁿ')
}

fn number(input: &str) -> Lexed<'_, &str> {
    let significand = alt((recognize((digit1, opt((char('.'), digit0)))), recognize((char('.'), digit1))));
    recognize((significand, opt((one_of("eE"), opt(one_of("+-−–")), digit1)))).parse(input)
}

fn hexadecimal(input: &str) -> Lexed<'_, &str> {
    let significand = (hex_digit1, opt((char('.'), hex_digit0)));
    recognize((tag_no_case("0x"), significand, one_of("pP"), opt(one_of("+-")), digit1)).parse(input)
}

fn word(input: &str) -> Lexed<'_, &str> {
    recognize((satisfy(is_letter), take_while(|c: char| c.is_ascii_digit() || c == '_' || is_letter(c))))
        .parse(input)
}

fn name(input: &str) -> Lexed<'_, &str> {
    // Most names are a few Latin letters before an operator.
    let (letters, after) = input.split_at(input.bytes().take_while(u8::is_ascii_alphabetic).count());
    if !letters.is_empty() && matches!(after.as_bytes(), [] | [b' ' | b'(' | b')' | b'*' | b'/' | b'^', ..]) {
        return Ok((after, letters));
    }
    let (mut rest, _) = word(input)?;
    // A module's name is part of the function's, as in `np.sin` and `std::exp`.
    while let Some(after) = rest.strip_prefix('.').or_else(|| rest.strip_prefix("::"))
        && is_prefix(&input[..input.len() - after.len()])
        && let Ok((after, _)) = word(after)
    {
        rest = after;
    }
    // So is that of an unknown module, so that the error can name the function.
    let further = many1_count((alt((tag("."), tag("::"))), word));
    let rest = opt((further, peek(char('(')))).parse(rest)?.0;
    Ok((rest, &input[..input.len() - rest.len()]))
}

fn superscript(input: &str) -> Lexed<'_, &str> {
    recognize((opt(char('⁻')), take_while1(|c| SUPERSCRIPT_DIGITS.contains(&c)))).parse(input)
}

/// The dot of MATLAB's element-wise operators.
fn dotted(input: &str) -> Lexed<'_, Symbol> {
    let operator = alt((
        value(Symbol::Caret, char('^')),
        value(Symbol::Times, char('*')),
        value(Symbol::Divide, char('/')),
    ));
    preceded(char('.'), operator).parse(input)
}

fn part(input: &str) -> Lexed<'_, Symbol> {
    value(Symbol::Part, (char('.'), verify(word, |word: &str| matches!(word, "real" | "imag")))).parse(input)
}

/// The first character picks the rule, so that no token tries them all.
fn symbol(input: &str, first: char) -> Lexed<'_, Symbol> {
    use Comparison::{Greater, GreaterOrEqual, Less, LessOrEqual};
    use Symbol::*;
    let pair = |text, long, short| alt((value(long, tag(text)), value(short, char(first)))).parse(input);
    // Most numbers are whole, and most operators are one character long.
    let digits = input.bytes().take_while(u8::is_ascii_digit).count();
    let (second, after_digits) = (input.as_bytes().get(1), input.as_bytes().get(digits));
    let single = match first {
        '0'..='9' if !matches!(after_digits, Some(b'.' | b'e' | b'E' | b'x' | b'X')) => {
            return Ok((&input[digits..], Number));
        }
        '*' if second != Some(&b'*') => Times,
        '-' if second != Some(&b'>') => Minus,
        '0' => return value(Number, alt((hexadecimal, number))).parse(input),
        '1'..='9' => return value(Number, number).parse(input),
        '.' => return alt((value(Number, number), dotted, part)).parse(input),
        '*' => return Ok((&input[2..], Caret)),
        '<' => return pair("<=", Compare(LessOrEqual), Compare(Less)),
        '>' => return pair(">=", Compare(GreaterOrEqual), Compare(Greater)),
        '-' => return Ok((&input[2..], Arrow)),
        '=' => return pair("=>", Arrow, Equals),
        '%' => return pair("%%", Remainder, Remainder),
        '+' => Plus,
        '−' | '–' => Minus,
        '×' | '·' | '⋅' | '∙' | '∗' => Times,
        '/' | '÷' | '∕' => Divide,
        '^' => Caret,
        '√' => Root,
        '(' => Open,
        ')' => Close,
        ',' => Comma,
        '[' => OpenList,
        ']' => CloseList,
        ';' => Separator,
        '?' => Question,
        ':' => Colon,
        '@' => At,
        '↦' => Arrow,
        'π' => Name,
        '≤' | '⩽' => Compare(LessOrEqual),
        '≥' | '⩾' => Compare(GreaterOrEqual),
        _ => return alt((value(Name, name), value(Superscript, superscript))).parse(input),
    };
    Ok((&input[first.len_utf8()..], single))
}

pub(super) fn unknown_character(found: char, start: usize) -> ParseError {
    let error = ParseError::new(ParseErrorKind::UnknownCharacter(found), start..start + found.len_utf8());
    match found {
        '|' => error.with_hint("write abs(x) for |x|"),
        '{' | '}' => error.with_hint("group with round parentheses"),
        '&' => error.with_hint("a condition is one comparison; nest choices for more"),
        '%' => {
            error.with_hint("write mod(a, b) for a remainder with the sign of b, or /100 for a percentage")
        }
        '!' => error.with_hint("write factorial(u) for u!"),
        '°' => error.with_hint("angles are in radians: multiply degrees by pi/180"),
        '∞' => error.with_hint("numbers must be finite"),
        _ if found.is_alphabetic() => error.with_hint("write a power with ^"),
        _ => error,
    }
}

/// What follows the comment with which `input`, the rest of `text`, starts.
fn after_comment<'t>(text: &str, input: &'t str) -> Result<&'t str, ParseError> {
    let (comment, after) = input.split_at(input.find(['\n', '\r']).unwrap_or(input.len()));
    if !comment.trim_end().ends_with('&') {
        return Ok(after);
    }
    let (start, cause) =
        (text.len() - input.len(), "`#` starts a comment, but looks like Mathematica's slot");
    Err(ParseError::new(ParseErrorKind::Invalid(cause.to_owned()), start..start + 1)
        .with_hint("write x for each `#`, and leave out the `&`"))
}

/// Most tokens follow one blank or none, and need no search.
#[inline]
fn after_spaces(input: &str) -> &str {
    match input.as_bytes() {
        [next, ..] if next.is_ascii_graphic() => input,
        [b' ', next, ..] if next.is_ascii_graphic() => &input[1..],
        _ => input.trim_start_matches(is_space),
    }
}

/// The tokens of `text`, of which the last is [`Symbol::End`].
pub(super) fn tokens(text: &str) -> Result<Vec<Token>, ParseError> {
    let mut tokens = Vec::with_capacity(text.len().min(256) + 1);
    let mut rest = text;
    loop {
        let mut input = after_spaces(rest);
        while input.starts_with('#') {
            input = after_spaces(after_comment(text, input)?);
        }
        let starts_line = rest[..rest.len() - input.len()].bytes().any(|byte| matches!(byte, b'\n' | b'\r'));
        let (start, spaced) = (text.len() - input.len(), input.len() < rest.len());
        let Some(first) = input.chars().next() else {
            let end = (text.len() - rest.len()) as u32;
            tokens.push(Token { symbol: Symbol::End, spaced, starts_line, start: end, end });
            return Ok(tokens);
        };
        let (after, symbol) = symbol(input, first).map_err(|_| unknown_character(first, start))?;
        tokens.push(Token {
            symbol,
            spaced,
            starts_line,
            start: start as u32,
            end: (text.len() - after.len()) as u32,
        });
        rest = after;
    }
}

/// Whether the whole of `text` is one name.
pub(super) fn is_name(text: &str) -> bool {
    matches!(word(text), Ok(("", _)))
}

/// A tree holds decimals alone. This gives the one that equals `text`, if all of that is one number without a sign.
pub(crate) fn decimal_of_literal(text: &str) -> Option<String> {
    match (hexadecimal(text), number(text)) {
        (Ok(("", _)), _) => super::spelling::to_decimal(text),
        (_, Ok(("", _))) if text.is_ascii() => Some(text.to_owned()),
        _ => None,
    }
}

//! LaTeX, as plain text. Each letter is a name of its own, and `^` takes one character or one group.
//!
//! Print leaves some things to the reader: which bars belong together, and how far a function or a product
//! reaches. `bars.rs` and `reach.rs` read what convention settles, and refuse the rest.

mod apart;
mod bars;
mod pairs;
mod reach;
mod symbols;

use std::ops::Range;

use pairs::{Bar, Bars};
use symbols::*;

use super::translation::{Cursor, Nesting, Translation};
use crate::syntax::diagnosis::{quoted, two_readings};
use crate::syntax::dialect::Doubts;
use crate::syntax::lexer::is_name;
use crate::syntax::names::is_function;
use crate::syntax::{ParseError, ParseErrorKind};

type Plain = Result<String, ParseError>;

/// What ends a sequence.
#[derive(Clone, Copy, PartialEq)]
enum Close {
    End,
    Bracket(&'static str),
    Bar(Bar),
}

struct Latex<'t> {
    source: Cursor<'t>,
    parameters: &'t [&'t str],
    /// Those of the sums and products that are open.
    indices: Vec<String>,
    /// The last stretch of layout that was skipped, and whether it has a space that shows in print.
    layout: Range<usize>,
    is_set_apart: bool,
    /// The last whole number.
    whole: Range<usize>,
    bars: Bars,
    marks: apart::Marks,
    doubts: Doubts,
}

impl<'t> Nesting<'t> for Latex<'t> {
    fn cursor(&mut self) -> &mut Cursor<'t> {
        &mut self.source
    }
}

pub(super) fn translate(text: &str, parameters: &[&str]) -> Result<Translation, ParseError> {
    let mut translator = Latex {
        source: Cursor::new(text),
        parameters,
        indices: Vec::new(),
        layout: 0..0,
        is_set_apart: false,
        whole: 0..0,
        bars: Bars::default(),
        marks: apart::Marks::default(),
        doubts: Doubts::default(),
    };
    let plain = translator.nested(|translator| translator.sequence(Close::End))?;
    let has_gap_in_chain = translator.marks.check(text)?;
    Ok(Translation {
        plain,
        has_gap_in_chain,
        warnings: translator.doubts.warnings,
        ..Translation::default()
    })
}

fn invalid(cause: impl Into<String>, span: Range<usize>) -> ParseError {
    ParseError::new(ParseErrorKind::Invalid(cause.into()), span)
}

/// The warning for a text that was read as `ours`.
fn could_mean(written: &str, ours: &str, other: &str) -> String {
    let [written, ours, other] = [written, ours, other].map(quoted);
    format!("{written} was read as {ours}, but could mean {other}; write the one that you mean")
}

/// The letters of the command with which `text` starts, if it does.
fn command(text: &str) -> Option<&str> {
    text.strip_prefix('\\').map(leading_letters)
}

/// No command and no function has a longer name, so a run of letters need not be followed to its end.
const MOST_LETTERS: usize = 32;

fn leading_letters(text: &str) -> &str {
    &text[..text.bytes().take(MOST_LETTERS).take_while(u8::is_ascii_alphabetic).count()]
}

/// A plain text without its parentheses and spaces.
fn stripped(plain: &str) -> String {
    plain.replace(['(', ')', ' '], "")
}

fn is_whole(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_number(plain: &str) -> bool {
    is_whole(&stripped(plain).replacen('.', "", 1))
}

impl<'t> Latex<'t> {
    fn command(&self) -> Option<&'t str> {
        command(self.source.rest())
    }

    fn skip_layout(&mut self) {
        if self.layout.end != self.source.place {
            (self.layout.start, self.is_set_apart) = (self.source.place, false);
        }
        loop {
            self.source.take_while(char::is_whitespace);
            let is_layout = |name: &&str| {
                OPENING_SIZES.iter().chain(&CLOSING_SIZES).chain(&STYLES).any(|known| known == name)
            };
            if let Some(name) = self.command().filter(is_layout).filter(|_| self.bar().is_none()) {
                self.source.place += "\\".len() + name.len();
            } else if SPACES.iter().any(|space| self.source.take(space)) {
                self.is_set_apart = true;
            } else if !UNSEEN.iter().any(|mark| self.source.take(mark)) {
                self.layout.end = self.source.place;
                self.marks.layouts.extend(Some(self.layout.clone()).filter(|layout| !layout.is_empty()));
                return;
            }
        }
    }

    /// Where the last symbol that was read ends.
    fn symbol_end(&self) -> usize {
        if self.layout.end == self.source.place { self.layout.start } else { self.source.place }
    }

    /// The source from `start` to the end of the last symbol.
    fn since(&self, start: usize) -> &'t str {
        &self.source.text[start..self.symbol_end()]
    }

    /// Refuses the source from `start` on. Each of the readings can be pasted over it.
    fn ambiguous(&self, start: usize, readings: [String; 2]) -> ParseError {
        two_readings(start..self.symbol_end(), readings)
    }

    /// Takes an operator that is written as a command, and gives its plain form.
    fn operator(&mut self) -> Option<&'static str> {
        let (name, sign) = OPERATORS.iter().find(|(name, _)| self.command() == Some(name))?;
        self.source.place += "\\".len() + name.len();
        Some(sign)
    }

    /// Everything up to `close`, which it takes too.
    fn sequence(&mut self, close: Close) -> Plain {
        let mut plain = String::new();
        loop {
            self.skip_layout();
            let follows_operand =
                plain.trim_end().ends_with(|c: char| c.is_alphanumeric() || matches!(c, ')' | '.'));
            let is_closed = match close {
                Close::End => self.source.peek().is_none(),
                Close::Bracket(bracket) => self.source.take(bracket),
                // A bare bar after an operator opens, and one after an operand closes.
                Close::Bar(bar) => (bar != Bar::Bare || follows_operand) && self.take_bar(bar),
            };
            if is_closed {
                return Ok(plain);
            }
            let start = self.source.place;
            if let Some(sign) = self.operator() {
                self.marks
                    .comparisons
                    .extend(sign.starts_with(['<', '>']).then_some(start..self.source.place));
                plain += sign;
                continue;
            }
            if self.source.rest().starts_with(['<', '>']) {
                let length = 1 + usize::from(self.source.rest()[1..].starts_with('='));
                self.marks.comparisons.push(start..start + length);
            }
            match self.source.peek() {
                None if close == Close::Bar(Bar::Bare) => {
                    let hint = "write \\left| and \\right| for bars inside bars";
                    return Err(self.source.unexpected("a closing bar").with_hint(hint));
                }
                None => return Err(self.source.unexpected("a closing bracket")),
                Some('+' | '-' | '−' | '*' | '/' | ',' | '=' | '<' | '>' | ';') => {
                    plain.extend(self.source.take_char())
                }
                Some('i' | 'j') if self.follows_number(&plain) => {
                    // Without a space it can be an imaginary number.
                    plain.pop();
                    plain += &format!("{} ", self.further_factor()?);
                }
                _ if follows_operand => plain += &format!("{} ", self.further_factor()?),
                _ => plain += &format!("{} ", self.nested(Self::factor)?),
            }
        }
    }

    /// Whether one letter comes next, and touches a number with which `plain` ends.
    fn follows_number(&self, plain: &str) -> bool {
        let last_word =
            plain.trim_end().rsplit(|c: char| !c.is_alphanumeric() && !matches!(c, '_' | '.')).next();
        plain.ends_with(' ')
            && self.symbol_end() == self.source.place
            && last_word.is_some_and(is_number)
            && !self.is_written_function(leading_letters(self.source.rest()))
    }

    /// A sequence in brackets of its own, inside which the bars outside do not count.
    fn enclosed(&mut self, close: Close) -> Plain {
        let outer = std::mem::replace(&mut self.bars, Bars::inside(close == Close::Bar(Bar::Bare)));
        let inside = self.nested(|translator| translator.sequence(close))?;
        self.bars = outer;
        Ok(inside.trim().to_owned())
    }

    fn group(&mut self) -> Option<Plain> {
        let Some((_, close, function)) = BRACKETS.iter().find(|(open, ..)| self.source.take(open)) else {
            return self.absolute_value();
        };
        Some(self.enclosed(Close::Bracket(close)).map(|inside| format!("{function}({inside})")))
    }

    /// What a command or a script takes: one group or one symbol.
    fn argument(&mut self) -> Plain {
        self.source.take_while(char::is_whitespace);
        match self.source.peek() {
            Some(c) if c.is_alphanumeric() => Ok(format!("({})", self.source.take_char().unwrap_or(c))),
            Some('{' | '\\' | '(') => Ok(format!("({})", self.nested(Self::atom)?)),
            _ => Err(self.source.unexpected("a group in braces")),
        }
    }

    /// The last argument of a command. TeX takes one digit of a longer number, which is seldom what was meant.
    fn last_argument(&mut self) -> Plain {
        self.source.take_while(char::is_whitespace);
        let (start, rest) = (self.source.place, self.source.rest());
        let number = rest[..rest.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(rest.len())]
            .trim_end_matches('.');
        if number.len() < 2 {
            return self.argument();
        }
        let cause = format!("without braces, LaTeX takes only the first character of {number} here");
        Err(invalid(cause, start..start + number.len()).with_hint(format!(
            "write {{{number}}} for the whole number, or else a space after its first digit"
        )))
    }

    fn script(&mut self, mark: &str) -> Result<Option<String>, ParseError> {
        self.skip_layout();
        self.source.take(mark).then(|| self.last_argument()).transpose()
    }

    /// An atom with its exponent, and the layout after them.
    fn factor(&mut self) -> Plain {
        let (start, opening) = (self.source.place, self.source.rest());
        let mut factor = self.atom()?;
        // Around one letter, brackets group nothing. Some authors mean the fractional or the whole part by them.
        let letter = Some(factor.trim_matches(['(', ')'])).filter(|inside| is_name(inside));
        if letter.is_some() && opening.starts_with("\\{") {
            let hint = "write (u - \\lfloor u \\rfloor) for that, or leave them out";
            return Err(invalid("these braces could mean the fractional part", start..self.symbol_end())
                .with_hint(hint));
        }
        // A capital in square brackets is a concentration.
        if let Some(letter) =
            letter.filter(|letter| opening.starts_with('[') && letter.starts_with(char::is_lowercase))
        {
            self.doubts.warn(|| {
                format!("`[{letter}]` was read as `{letter}`; write \\lfloor and \\rfloor for the whole part")
            });
        }
        factor.extend(self.script("^")?.map(|exponent| format!("^{exponent}")));
        self.skip_layout();
        Ok(factor)
    }

    fn number(&mut self) -> Plain {
        let start = self.source.place;
        let digits = self.source.take_while(|c| c.is_ascii_digit() || c == '.');
        let exponent = self
            .source
            .rest()
            .strip_prefix(['e', 'E'])
            .map(|rest| rest.strip_prefix(['+', '-']).unwrap_or(rest));
        if let Some(exponent) = exponent.filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit())) {
            let after_letter = self.source.place + 1;
            self.source.place = self.source.text.len() - exponent.len();
            self.source.take_while(|c| c.is_ascii_digit());
            let power = self.since(after_letter);
            let joint = if power.starts_with(['+', '-']) { "" } else { "\\cdot " };
            let readings =
                [format!("({digits} \\cdot 10^{{{power}}})"), format!("{digits} e {joint}{power}")];
            return Err(self.ambiguous(start, readings));
        }
        if is_whole(digits) {
            self.whole = start..self.source.place;
        }
        Ok(digits.to_owned())
    }

    /// `before` is where the symbol before the command ends.
    fn fraction(&mut self, start: usize, before: usize) -> Plain {
        let whole = Some(self.whole.clone()).filter(|whole| !whole.is_empty() && whole.end == before);
        let (above, below) = (self.argument()?, self.last_argument()?);
        let [numerator, denominator] = [&above, &below].map(|part| stripped(part));
        if let Some(whole) = whole.filter(|_| is_whole(&numerator) && is_whole(&denominator)) {
            let (number, fraction) = (&self.source.text[whole.clone()], self.since(start));
            let readings = [format!("({number} + {fraction})"), format!("{number} \\cdot {fraction}")];
            return Err(self.ambiguous(whole.start, readings));
        }
        let [above_base, below_base] =
            [&above, &below].map(|part| part.split('^').next().unwrap_or(part).trim_matches(['(', ')']));
        if above_base == "d" && below_base.strip_prefix("d ").is_some_and(is_name) {
            let hint = "write \\operatorname{diff}(u) for the derivative of u";
            return Err(invalid("Leibniz's notation is not read", start..self.symbol_end()).with_hint(hint));
        }
        Ok(format!("({above}/{below})"))
    }

    fn subscripted(&mut self, start: usize, name: &str) -> Plain {
        let whole = self.script("_")?.map_or(name.to_owned(), |index| format!("{name}_{}", stripped(&index)));
        if is_name(&whole) || whole == "π" {
            return Ok(whole);
        }
        let error = invalid("this is no name", start..self.symbol_end());
        Err(error.with_hint("a name has a letter first, and then only letters and digits"))
    }

    /// Whether `word` is a function's name, and no parameter has taken it.
    fn is_function(&self, word: &str) -> bool {
        is_function(word) && !self.parameters.contains(&word)
    }

    /// Whether these letters, without a backslash, are a function's name and no product such as the `re` of `re^x`.
    fn is_written_function(&self, word: &str) -> bool {
        let has_parameter =
            || word.split_inclusive(char::is_alphabetic).any(|letter| self.parameters.contains(&letter));
        match word.to_ascii_lowercase().as_str() {
            "re" | "im" => false,
            "arg" | "mod" => !has_parameter(),
            _ => is_function(word),
        }
    }

    /// A name. In parentheses it cannot be taken for the function of that name.
    fn symbol(&mut self, start: usize, name: &str) -> Plain {
        self.subscripted(start, name).map(|name| if is_function(&name) { format!("({name})") } else { name })
    }

    /// What starts without a backslash.
    fn plain_atom(&mut self) -> Plain {
        let (start, word) = (self.source.place, leading_letters(self.source.rest()));
        match self.source.peek() {
            Some('0'..='9' | '.') => self.number(),
            _ if self.source.take("pi") => Ok("pi".to_owned()),
            _ if self.is_written_function(word) && self.source.take(word) => {
                if self.is_function(word) {
                    self.application(start, word)
                } else {
                    self.symbol(start, word)
                }
            }
            Some(letter) if letter.is_alphabetic() && self.source.take_char().is_some() => {
                self.subscripted(start, &letter.to_string())
            }
            _ => Err(self.source.unexpected("a number, a letter or a command")),
        }
    }

    fn atom(&mut self) -> Plain {
        if let Some(group) = self.group() {
            return group;
        }
        let (start, before) = (self.source.place, self.symbol_end());
        let Some(name) = self.command().filter(|_| self.bar().is_none()) else { return self.plain_atom() };
        self.source.place += "\\".len() + name.len();
        match name {
            "pi" => Ok("pi".to_owned()),
            "sqrt" => self.root(),
            "binom" | "dbinom" | "tbinom" => {
                Ok(format!("Choose({}, {})", self.argument()?, self.last_argument()?))
            }
            "sum" | "prod" => self.range(start, name),
            _ if FRACTIONS.contains(&name) => self.fraction(start, before),
            _ if FONTS.contains(&name) && self.source.take("{") => {
                let word = self.source.take_while(|c| c != '}').trim();
                self.source.take("}");
                // `\mathrm{Re}` is also Reynolds's number, which has no argument.
                let is_number = word == "Re" && name != "operatorname" && !self.starts_group();
                if self.is_function(word) && !is_number {
                    self.application(start, word)
                } else {
                    self.symbol(start, word)
                }
            }
            _ if GREEK.contains(&name) => self.symbol(start, name),
            _ if self.is_function(name) => self.application(start, name),
            _ if is_function(name) => self.symbol(start, name),
            _ => Err(ParseError::new(
                ParseErrorKind::UnknownFunction(format!("\\{name}")),
                start..self.source.place,
            )),
        }
    }

    fn starts_group(&self) -> bool {
        let rest = self.source.rest().trim_start();
        rest.strip_prefix("\\left").unwrap_or(rest).starts_with(['(', '['])
    }

    fn root(&mut self) -> Plain {
        let degree = self.source.take("[").then(|| self.enclosed(Close::Bracket("]"))).transpose()?;
        let radicand = self.last_argument()?;
        Ok(match degree.as_deref().map(|degree| (degree, degree.parse::<u64>())) {
            None => format!("sqrt{radicand}"),
            Some((_, Ok(3))) => format!("cbrt{radicand}"),
            Some((_, Ok(odd))) if odd % 2 == 1 => format!("(sign{radicand}*abs{radicand}^(1/{odd}))"),
            Some((degree, _)) => format!("({radicand}^(1/({degree})))"),
        })
    }
}

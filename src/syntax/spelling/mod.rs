//! Other languages' spellings, kept apart from the grammar: LaTeX and Mathematica become plain text, and one
//! table knows every other name.

mod hexadecimal;
mod lacking;
mod latex;
mod mathematica;
mod table;

use std::collections::BTreeSet;

pub(super) use hexadecimal::to_decimal;
pub(super) use lacking::{as_formula, is_lacking, meant};
pub(super) use table::{
    Spelled, all_names, is_numpy, is_prefix, languages_of_module, languages_of_name, look_up, without_prefix,
};

use super::dialect::Language;
use super::{ParseError, ParseErrorKind};

/// A text in another notation, as plain text.
#[derive(Default)]
pub(super) struct Translation {
    pub(super) plain: String,
    /// The language whose rules still apply to the plain text. LaTeX has only those of print.
    pub(super) language: Option<Language>,
    /// The names that the notation shows to be called.
    pub(super) called: BTreeSet<String>,
    pub(super) warnings: Vec<String>,
}

/// The plain form of `text`, if it is in another notation.
pub(super) fn translated(text: &str, parameters: &[&str]) -> Result<Option<Translation>, ParseError> {
    if !text.bytes().any(|byte| matches!(byte, b'\\' | b'$' | b'{' | b'[')) {
        return Ok(None);
    }
    let code = || text.lines().map(|line| line.split('#').next().unwrap_or(line));
    if code().any(|line| line.contains(['\\', '$']) || line.contains("^{")) {
        latex::translate(text, parameters).map(Some)
    } else if code().any(mathematica::has_call) {
        mathematica::translate(text).map(Some)
    } else {
        Ok(None)
    }
}

/// The text that is still to be translated.
struct Cursor<'t> {
    text: &'t str,
    place: usize,
    depth: usize,
}

impl<'t> Cursor<'t> {
    fn new(text: &'t str) -> Self {
        Self { text, place: 0, depth: 0 }
    }

    fn rest(&self) -> &'t str {
        &self.text[self.place..]
    }

    fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    fn take(&mut self, start: &str) -> bool {
        let is_there = self.rest().starts_with(start);
        self.place += if is_there { start.len() } else { 0 };
        is_there
    }

    fn take_while(&mut self, fits: impl Fn(char) -> bool) -> &'t str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|c| !fits(c)).unwrap_or(rest.len())];
        self.place += taken.len();
        taken
    }

    fn take_char(&mut self) -> Option<char> {
        self.peek().inspect(|c| self.place += c.len_utf8())
    }

    fn unexpected(&self, expected: &'static str) -> ParseError {
        let (found, length) = self
            .peek()
            .map_or(("the end of the formula".to_owned(), 0), |c| (format!("`{c}`"), c.len_utf8()));
        ParseError::new(ParseErrorKind::Unexpected { expected, found }, self.place..self.place + length)
    }
}

/// A translator, whose rules call each other.
trait Nesting<'t>: Sized {
    fn cursor(&mut self) -> &mut Cursor<'t>;

    /// Runs `rule` one level deeper. This bounds the recursion, and the length of what comes out.
    fn nested(
        &mut self,
        rule: impl FnOnce(&mut Self) -> Result<String, ParseError>,
    ) -> Result<String, ParseError> {
        let cursor = self.cursor();
        if cursor.depth == super::MAX_NESTING {
            return Err(ParseError::new(ParseErrorKind::TooDeep, cursor.place..cursor.place));
        }
        cursor.depth += 1;
        let plain = rule(self)?;
        self.cursor().depth -= 1;
        if plain.len() > super::MAX_FORMULA_BYTES {
            Err(ParseError::new(ParseErrorKind::TooLong, 0..0))
        } else {
            Ok(plain)
        }
    }
}

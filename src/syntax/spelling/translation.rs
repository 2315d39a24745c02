//! What the translators of LaTeX and of Mathematica share.

use std::collections::BTreeSet;

use crate::syntax::dialect::Language;
use crate::syntax::{MAX_FORMULA_BYTES, MAX_NESTING, ParseError, ParseErrorKind};

/// A text in another notation, as plain text.
#[derive(Default)]
pub(in crate::syntax) struct Translation {
    pub(in crate::syntax) plain: String,
    /// The language whose rules still apply to the plain text. LaTeX has only those of print.
    pub(in crate::syntax) language: Option<Language>,
    /// The names that the notation shows to be called.
    pub(in crate::syntax) called: BTreeSet<String>,
    pub(in crate::syntax) warnings: Vec<String>,
    /// Whether a thin space parts two operands between two comparisons.
    pub(in crate::syntax) has_gap_in_chain: bool,
}

/// The text that is still to be translated.
pub(super) struct Cursor<'t> {
    pub(super) text: &'t str,
    pub(super) place: usize,
    pub(super) depth: usize,
}

impl<'t> Cursor<'t> {
    pub(super) fn new(text: &'t str) -> Self {
        Self { text, place: 0, depth: 0 }
    }

    pub(super) fn rest(&self) -> &'t str {
        &self.text[self.place..]
    }

    pub(super) fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub(super) fn take(&mut self, start: &str) -> bool {
        let is_there = self.rest().starts_with(start);
        self.place += if is_there { start.len() } else { 0 };
        is_there
    }

    pub(super) fn take_while(&mut self, fits: impl Fn(char) -> bool) -> &'t str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|c| !fits(c)).unwrap_or(rest.len())];
        self.place += taken.len();
        taken
    }

    pub(super) fn take_char(&mut self) -> Option<char> {
        self.peek().inspect(|c| self.place += c.len_utf8())
    }

    pub(super) fn unexpected(&self, expected: &'static str) -> ParseError {
        let (found, length) = self
            .peek()
            .map_or(("the end of the formula".to_owned(), 0), |c| (format!("`{c}`"), c.len_utf8()));
        ParseError::new(ParseErrorKind::Unexpected { expected, found }, self.place..self.place + length)
    }
}

/// A translator, whose rules call each other.
pub(super) trait Nesting<'t>: Sized {
    fn cursor(&mut self) -> &mut Cursor<'t>;

    /// Runs `rule` one level deeper. This bounds the recursion, and the length of what comes out.
    fn nested(
        &mut self,
        rule: impl FnOnce(&mut Self) -> Result<String, ParseError>,
    ) -> Result<String, ParseError> {
        let cursor = self.cursor();
        if cursor.depth == MAX_NESTING {
            return Err(ParseError::new(ParseErrorKind::TooDeep, cursor.place..cursor.place));
        }
        cursor.depth += 1;
        let plain = rule(self)?;
        self.cursor().depth -= 1;
        if plain.len() > MAX_FORMULA_BYTES {
            Err(ParseError::new(ParseErrorKind::TooLong, 0..0))
        } else {
            Ok(plain)
        }
    }
}

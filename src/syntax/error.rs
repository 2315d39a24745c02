//! What can be wrong with the text of a formula.

use std::ops::Range;

use super::{MAX_FORMULA_BYTES, MAX_NESTING};

/// A formula that could not be read: what is wrong, where, and the likely fix.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}{}", self.0.kind, self.0.hint.as_ref().map_or_else(String::new, |hint| format!("; {hint}")))]
pub struct ParseError(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ParseErrorKind,
    span: Range<usize>,
    hint: Option<String>,
}

impl ParseError {
    pub(crate) fn new(kind: ParseErrorKind, span: Range<usize>) -> Self {
        Self(Box::new(Details { kind, span, hint: None }))
    }

    pub(crate) fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }

    /// Gives it a place, unless it has one.
    pub(crate) fn at_least_at(mut self, span: &Range<usize>) -> Self {
        if self.0.span == (0..0) {
            self.0.span = span.clone();
        }
        self
    }

    /// The same about a text other than the one that it points into.
    pub(crate) fn without_place(mut self) -> Self {
        self.0.span = 0..0;
        self
    }

    /// What is wrong.
    pub fn kind(&self) -> &ParseErrorKind {
        &self.0.kind
    }

    /// The bytes of the text that are at fault. It is empty where something is missing.
    pub fn span(&self) -> Range<usize> {
        self.0.span.clone()
    }

    /// The likely fix.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }
}

/// The kinds of [`ParseError`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ParseErrorKind {
    /// There is nothing but white space.
    #[error("the formula is empty")]
    Empty,
    /// The text is longer than [`MAX_FORMULA_BYTES`].
    #[error("the formula is longer than the limit of {MAX_FORMULA_BYTES} bytes")]
    TooLong,
    /// The formula nests deeper than [`MAX_NESTING`].
    #[error("the formula nests deeper than the limit of {MAX_NESTING} levels")]
    TooDeep,
    /// A character that the language does not use.
    #[error("the character {0:?} has no meaning in a formula")]
    UnknownCharacter(char),
    /// Something that cannot stand at this place.
    #[error("expected {expected}, found {found}")]
    #[non_exhaustive]
    Unexpected {
        /// What could stand there, in words.
        expected: &'static str,
        /// What does stand there.
        found: String,
    },
    /// A call of a function that the language does not have.
    #[error("there is no function `{0}`")]
    UnknownFunction(String),
    /// A call with the wrong number of arguments.
    #[error("`{function}` takes {expected}, but has {found}")]
    #[non_exhaustive]
    Arguments {
        /// The function's name as it was written.
        function: String,
        /// How many it takes, in words.
        expected: &'static str,
        /// How many it was given.
        found: usize,
    },
    /// Text that people read in two ways, with both readings.
    #[error("this is ambiguous: it could mean `{0}` or `{1}`")]
    Ambiguous(String, String),
    /// Two names that are not parameters.
    #[error("`{0}` and `{1}` are both free names, but a formula has one variable")]
    TwoVariables(String, String),
    /// A name in a formula that must be constant.
    #[error("expected a constant, found the name `{0}`")]
    NotConstant(String),
    /// An equation where a claim must stand.
    #[error("this is an equation, and not an inequality")]
    EquationAsClaim,
    /// A formula without a comparison where a claim must stand.
    #[error("this formula claims nothing, since it has no comparison")]
    FormulaAsClaim,
    /// A formula that reads well but has no meaning, or is past a limit, with the cause in words.
    #[error("{0}")]
    Invalid(String),
}

//! The syntax tree of a formula, and the errors of parsing one.

mod ast;
mod diagnosis;
mod error;
mod lexer;
mod names;
mod parser;
mod print;

pub use ast::{Comparison, Constant, Expression, Operator, Term, TermKind};
pub(crate) use ast::{Node, Word};
pub use error::{ParseError, ParseErrorKind};
pub(crate) use names::can_name_parameter;
pub(crate) use parser::parse;

/// The longest formula, in bytes.
pub const MAX_FORMULA_BYTES: usize = 1 << 20;

/// The deepest nesting of parentheses, calls and exponents.
pub const MAX_NESTING: usize = 256;

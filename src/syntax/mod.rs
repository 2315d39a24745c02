//! The syntax tree of a formula, and the errors of parsing one.

mod ast;
mod calls;
mod chain;
mod diagnosis;
mod dialect;
mod error;
mod header;
mod imaginary;
mod lexer;
mod names;
mod parser;
pub(crate) mod parts;
mod print;
mod probe;
mod reading;
mod rewrite;
mod spelling;
mod statements;
mod writer;

pub use ast::{Arguments, Comparison, Constant, Expression, Operator, Term, TermKind};
pub(crate) use ast::{Builtin, Callee, ComplexFunction, Node, NodeId, Word};
pub(crate) use diagnosis::quoted;
pub(crate) use dialect::{Doubts, Extension, Reach};
pub use error::{ParseError, ParseErrorKind};
pub(crate) use lexer::decimal_of_literal;
pub(crate) use names::{can_name_parameter, can_name_variable, is_placeholder};
pub(crate) use parser::Scope;
pub use reading::Names;
pub(crate) use reading::{Form, Reading, mentions, read};
pub(crate) use writer::{Fragment, Writer};

/// The longest formula, in bytes.
pub const MAX_FORMULA_BYTES: usize = 1 << 20;

/// The deepest nesting of parentheses, calls and exponents.
pub const MAX_NESTING: usize = 256;

/// The most operations in a formula, once its definitions, ranges and derivatives are written out.
pub const MAX_OPERATIONS: usize = 1 << 20;

/// The most numbers in a list or a range.
pub const MAX_ROWS: usize = 10_000_000;

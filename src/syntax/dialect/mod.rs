//! Which language a text is in, and what follows where that language reads it otherwise than minorant does.
//!
//! The language is decided once, from all the marks in the text, before it is parsed. The parser then asks at
//! each construct on which languages differ.

mod facts;
mod functions;
mod inference;
mod language;
mod marks;
mod operators;
mod ruling;

pub(super) use facts::Facts;
pub(super) use functions::Call;
pub(super) use language::{Language, Languages};
pub(super) use marks::{Dialect, Verdict};
pub(super) use ruling::{Difference, Theirs};
pub(crate) use ruling::{Doubts, Extension, Reach};

/// An error if a construct is refused.
type Checked = Result<(), super::ParseError>;

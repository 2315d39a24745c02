//! What a run hands back, and its text and JSON forms.

mod digits;
mod note;
#[cfg(feature = "serde")]
mod serialize;
mod solution;
mod text;
mod trace;

pub(crate) use digits::Resolution;
pub use note::Note;
pub use solution::{Proof, Solution, Status, Verdict};
pub use trace::Trace;

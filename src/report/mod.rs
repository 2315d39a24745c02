//! What a run hands back, and its text and JSON forms.

mod best_point;
mod decision;
mod digits;
mod note;
mod roots;
#[cfg(feature = "serde")]
mod serialize;
mod solution;
mod text;
mod trace;

pub use decision::Decision;
pub(crate) use digits::{FEWEST_DIGITS, Resolution, sure_digits};
pub use note::Note;
pub use roots::Roots;
pub(crate) use solution::{Basis, EstimateStatus};
pub use solution::{Proof, Solution, Verdict};
pub use trace::Trace;

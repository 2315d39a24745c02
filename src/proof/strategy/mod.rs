//! The strategy chooses where to split, which series to build and which precision is next. It is not trusted: a bad
//! choice costs time, or leaves the kernel with a weaker verdict.
//!
//! `ladder` runs one `Stage` at each precision. `minimum` and `zeros` search a stage, with an `Inspector` for the
//! cells that plain jets do not settle, and `summary` ends it.

mod attainment;
mod branching;
pub(super) mod claim;
#[cfg(feature = "mp")]
mod climb;
mod crossing;
mod findings;
mod fringe;
mod gaps;
mod guesses;
mod holes;
mod horizon;
mod inspector;
mod ladder;
mod leaves;
mod minimum;
mod modelling;
mod orders;
mod point;
mod poles;
mod prover;
mod quality;
mod queue;
mod range;
mod split;
mod stage;
mod summary;
mod sums;
mod sweep;
mod tails;
mod tolerances;
mod waves;
mod zeros;

pub(super) use findings::Findings;
pub(super) use ladder::{Reached, search};
pub(crate) use leaves::Leaf;
pub(super) use point::polished_best;
pub(crate) use prover::{Choice, Heard, Settings};
pub(super) use split::{simplest, simplest_in};
pub(super) use sweep::Guide;
pub(crate) use sweep::MOST_SWEEP_TRIALS;
pub(crate) use tolerances::usual_bits;

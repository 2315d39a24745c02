//! The proof: branch and bound in `f64`, then again at higher precisions on what survives.
//!
//! `ledger/` and `rules.rs` say what may be concluded, and are trusted. The rest only chooses what to try.

mod attainment;
mod constant;
mod crossing;
mod findings;
mod fitting;
mod gaps;
mod goal;
mod holes;
#[cfg(feature = "mp")]
mod ladder;
mod ledger;
mod minimum;
mod modelling;
mod poles;
mod prover;
mod quality;
mod result;
mod rules;
mod scout;
mod split;
mod stage;
mod zeros;

pub(crate) use constant::lipschitz;
pub(crate) use findings::{Approached, Leaf};
pub(crate) use goal::Goal;
pub(crate) use ledger::{End, Multiplicity};
pub(crate) use prover::{Choice, Prover, Task};
pub(crate) use result::{Outcome, Proven};

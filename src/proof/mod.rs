//! The proof: branch and bound in `f64`, then again at higher precisions on what survives.
//!
//! `kernel/` says what may be concluded, and is trusted. `strategy/` only chooses what to try.

mod constant;
mod kernel;
mod run;
mod strategy;
#[cfg(test)]
mod tests;

pub(crate) use constant::lipschitz;
pub use kernel::claim::Equality;
pub(crate) use kernel::claim::{ClaimProblem, Ruling};
pub(crate) use kernel::{Answer, End, Goal, Problem, Swept, Task, Verdict};
pub use kernel::{Root, RootKind};
pub(crate) use run::{Remarks, ShortWay, decide, prove};
pub(crate) use strategy::claim::Obstacle;
pub(crate) use strategy::{Choice, Heard, Leaf, MOST_SWEEP_TRIALS, Settings, usual_bits};

//! The proof: branch and bound in `f64`, then again at higher precisions on what survives.
//!
//! `ledger/` and `rules.rs` say what may be concluded, and are trusted. The rest only chooses what to try.

#[path = "strategy/attainment.rs"]
mod attainment;
mod constant;
#[path = "strategy/crossing.rs"]
mod crossing;
#[path = "strategy/summary.rs"]
mod findings;
#[path = "strategy/orders.rs"]
mod fitting;
#[path = "strategy/gaps.rs"]
mod gaps;
#[path = "kernel/goal.rs"]
mod goal;
#[path = "strategy/holes.rs"]
mod holes;
#[cfg(feature = "mp")]
#[path = "strategy/ladder.rs"]
mod ladder;
#[path = "kernel/ledger.rs"]
mod ledger;
#[path = "strategy/branching.rs"]
mod minimum;
#[path = "strategy/modelling.rs"]
mod modelling;
#[path = "strategy/poles.rs"]
mod poles;
#[path = "strategy/prover.rs"]
mod prover;
#[path = "strategy/quality.rs"]
mod quality;
#[path = "kernel/verdict.rs"]
mod result;
#[path = "kernel/rules.rs"]
mod rules;
#[path = "strategy/inspector.rs"]
mod scout;
#[path = "strategy/split.rs"]
mod split;
#[path = "strategy/stage.rs"]
mod stage;
#[path = "strategy/zeros.rs"]
mod zeros;

pub(crate) use constant::lipschitz;
pub(crate) use findings::{Approached, Leaf};
pub(crate) use goal::Goal;
pub(crate) use ledger::{End, Multiplicity};
pub(crate) use prover::{Choice, Prover, Task};
pub(crate) use result::{Outcome, Proven};

//! What is known of f on a box, near a hole and on a tail. Trusted: a proof rests on every bound from here.
//!
//! `jet/` runs the tape in interval arithmetic. The other folders each have an algebra, in the sense of `algebra.rs`,
//! and `lifted.rs` runs the tape in any of those. What is particular to one function is in `functions/`,
//! and `curve/` has the curves through data. `logarithmic.rs` writes a formula in a form that intervals bound better.
//! `signs.rs` is what a claim needs to know, and `formal.rs` adds identities in x to any algebra. `sums/` runs
//! long loops in vector lanes.

mod algebra;
mod asymptotic;
mod curve;
mod exact;
mod formal;
mod hulls;
mod jet;
mod lifted;
mod logarithmic;
mod rewriting;
mod signs;
mod sums;
mod taylor;
#[cfg(all(test, feature = "mp"))]
mod tests;

pub(crate) use asymptotic::{
    Behaviour, Extremes, LimitPoint, Steady, Tail, divergence, far_out, value_and_slope,
};
pub(crate) use exact::{Equation, Exact, ExactPoint, Level, PeriodicParts, Side, exact_constants, period};
pub(crate) use formal::Identities;
pub(crate) use jet::{Adaptive, Encloser, Jet, Reusable, enclose};
pub(crate) use logarithmic::in_logarithms;
pub(crate) use signs::{Lead, Outlook, Signs};
pub(crate) use sums::{BinnedLoops, Reach, is_long, reach_of_lanes};
pub(crate) use taylor::{Effort, Origin, TaylorModel};

pub(crate) use crate::functions::{Extent, Lack};
pub(crate) use crate::sizes::{Profile, Sizes};

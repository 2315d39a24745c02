//! Sums over data in `f64`, many rows at a time.
//!
//! `body.rs` writes a loop's term as a truncated Taylor series, by the rules of `series.rs`. Whatever is common to all
//! rows is computed there and then, and the rest becomes a `plan.rs` of interval operations. `pass.rs` runs a plan on
//! each `block.rs` of rows, with the functions of `elementary.rs`. A jet is a series of three terms, and a Taylor model
//! takes two longer ones, so both come from here. With `binned.rs`, intervals that hold many rows each stand in for the rows.
//!
//! Nothing is fused or regrouped, and the order of the additions depends on the number of rows alone. So the bits are
//! the same for any number of lanes and threads.

mod binned;
mod block;
mod body;
mod elementary;
mod pass;
mod plan;
mod series;
#[cfg(all(test, feature = "mp"))]
mod tests;

use std::ops::Range;

pub(crate) use binned::BinnedLoops;
pub(super) use body::{Outside, Request, expand, is_supported};
pub(crate) use body::{Reach, reach_of_lanes};
use pass::CHUNK_ROWS;
pub(super) use pass::paired_up;

use crate::interval::Interval;
use crate::tape::Tape;

/// A tape with more steps than this is *long*: its sums run in lanes even where exact rounding or exact forms would serve
/// better, since those cost tens to thousands of times as much.
const MOST_SHORT_WORK: u64 = 20_000;

pub(crate) fn is_long(tape: &Tape) -> bool {
    tape.work() > MOST_SHORT_WORK
}

/// Whether a sum may be 0, or an exponent that a negative base allows, though its bounds do not show that.
pub(super) fn may_be_whole(bounds: &Interval<f64>) -> bool {
    // Any large sum has whole numbers within its rounding.
    let is_telling = bounds.has_zero() || bounds.magnitude() <= f64::from(i32::MAX);
    is_telling && !bounds.is_point() && bounds.lo.ceil() <= bounds.hi
}

/// The rows in parts, for work on one row at a time. The first part is short, since it often decides.
pub(super) fn chunks(rows: usize) -> impl Iterator<Item = Range<usize>> {
    const FIRST_ROWS: usize = 4;
    let later = (FIRST_ROWS..rows).step_by(CHUNK_ROWS).map(move |first| first..rows.min(first + CHUNK_ROWS));
    std::iter::once(0..rows.min(FIRST_ROWS)).chain(later)
}

//! Numbers and points that are known exactly: fractions, multiples of pi, and zeros of a part of the formula.
//!
//! An interval can show that a number is not 0, but seldom that it is. A hole, a kink or a period needs just that.

mod equation;
mod exact_point;
mod form;
mod identities;
mod period;
mod periodic_parts;
mod points;
mod regroup;
mod tracked;
mod written;

pub(crate) use equation::exact_constants;
pub(crate) use exact_point::{Equation, ExactPoint, Level, Side};
pub(super) use exact_point::{run, run_until};
pub(crate) use form::Exact;
pub(crate) use period::period;
pub(crate) use periodic_parts::PeriodicParts;
pub(super) use points::Points;
pub(super) use tracked::Tracked;

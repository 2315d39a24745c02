//! What f does on the way to a limit point, which is a singular place or an infinity.
//!
//! A variable z grows without bound on the way, and f is expanded in products of powers, logarithms and exponentials of
//! z. For such scales and their order, see Gruntz, *On Computing Limits in a Symbolic Manipulation System* (thesis,
//! ETH Zürich, 1996). Here each expansion also bounds its remainder, so it holds f on a whole tail.

mod arithmetic;
mod expansion;
mod monomial;
mod one_sided;
mod pole;
mod sign;
mod steady;
mod tail;

pub(crate) use one_sided::value_and_slope;
pub(crate) use pole::divergence;
pub(crate) use steady::{Extremes, Steady};
pub(crate) use tail::{Behaviour, LimitPoint, Tail, far_out};

//! What f does on the way to a limit point.

mod arithmetic;
mod expansion;
mod monomial;
mod one_sided;
mod pole;
mod tail;

pub(crate) use one_sided::value_and_slope;
pub(crate) use pole::divergence;
pub(crate) use tail::{Behaviour, LimitPoint, Tail, far_out};

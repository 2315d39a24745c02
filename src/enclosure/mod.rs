//! What is known of f on a box, near a hole and on a tail. Trusted: a proof rests on every bound from here.

mod algebra;
mod branches;
mod derivatives;
mod doubt;
mod encloser;
mod equation;
mod exact;
mod exact_point;
mod expansion;
mod forms;
mod jet;
mod model;
mod monomial;
mod one_sided;
mod period;
mod points;
mod pole;
mod polynomial;
mod primitive;
mod quick;
mod ratio;
mod scalar;
mod series;
mod tail;
#[cfg(all(test, feature = "mp"))]
mod tests;
mod tracked;

pub(crate) use algebra::Lack;
pub(crate) use encloser::Encloser;
pub(crate) use equation::exact_constants;
pub(crate) use exact::Exact;
pub(crate) use exact_point::{Equation, ExactPoint, Level, Side};
pub(crate) use jet::{Extent, Jet};
pub(crate) use model::{Effort, Origin, Profile, Sizes, TaylorModel};
pub(crate) use one_sided::value_and_slope;
pub(crate) use period::period;
pub(crate) use pole::divergence;
pub(crate) use quick::QuickEncloser;
pub(crate) use scalar::enclose;
pub(crate) use tail::{Behaviour, LimitPoint, Tail, far_out};

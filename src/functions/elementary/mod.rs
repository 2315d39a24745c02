//! The functions of one argument that both pxfm and MPFR have.

pub(super) mod error_function;
pub(super) mod exponential;
pub(super) mod hyperbolic;
pub(super) mod inverse_hyperbolic;
pub(super) mod inverse_trigonometric;
pub(super) mod logarithm;
pub(super) mod piecewise;
#[cfg(feature = "mp")]
mod precise_erf;
pub(super) mod roots;
mod shared;
pub(super) mod trigonometric;

pub(crate) use exponential::Exp;
pub(crate) use logarithm::Ln;
pub(super) use piecewise::Abs;
pub(crate) use trigonometric::sin_cos;

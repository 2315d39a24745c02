//! The special functions.

mod bernoulli;
pub(crate) mod bessel;
pub(super) mod enclosed;
mod field;
pub(crate) mod gamma;
#[cfg(feature = "mp")]
mod gamma_precise;
mod hurwitz;
mod inverse;
pub(crate) mod inverse_error;
pub(crate) mod lambert;
pub(crate) mod omega;
pub(crate) mod round;
pub(crate) mod scaled_error;
pub(crate) mod stirling;

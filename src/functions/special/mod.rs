//! The special functions.

pub(crate) mod bessel;
mod enclosed;
mod field;
pub(crate) mod gamma;
mod hurwitz;
pub(crate) mod round;
pub(crate) mod stirling;

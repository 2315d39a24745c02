//! The special functions.

pub(crate) mod bessel;
mod field;
pub(crate) mod gamma;
mod hurwitz;

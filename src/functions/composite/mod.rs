//! The functions that are formulas in the others. All their further rules follow from those formulas.

pub(crate) mod beta;
pub(crate) mod counting;
pub(crate) mod distributions;
pub(crate) mod geometry;

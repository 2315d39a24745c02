//! Taylor series with a remainder, which see through cancellation and through holes.

mod forms;
mod model;
mod polynomial;
mod ratio;
mod series;

pub(super) use model::Step;
pub(crate) use model::{Effort, Origin, TaylorModel};
pub(super) use series::{Coefficient, Series};

//! Taylor models: polynomials with a remainder that hold f on a piece. They see through cancellation and through holes.
//!
//! The idea is that of Makino and Berz, "Taylor models and other validated functional inclusion methods", Int. J. Pure
//! Appl. Math. 4 (2003). Their remainder is an interval that is added. Here it is Lagrange's, a last coefficient that
//! is enclosed over the piece, so that the model can be differentiated, and divided by t at a hole.

mod factors;
mod forms;
mod model;
mod polynomial;
mod ratio;
mod series;
mod sign;
mod sums;

pub(crate) use forms::Effort;
pub(super) use model::Step;
pub(crate) use model::{Origin, TaylorModel};
pub(super) use series::{Coefficient, Series};

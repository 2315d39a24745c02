//! The kernel's part for inequalities. Like the rest, it is right whatever calls are made to it.
//!
//! Each comparison has a *margin*: the side that is to be the greater, less the other. A claim is a matter of the signs
//! of its margins alone, so no tolerance enters. Read `problem`, `cover`, `rules` and `ruling`, in that order.

mod cover;
mod problem;
mod rules;
mod ruling;

pub(crate) use cover::{Cover, Place, PointId};
pub(crate) use problem::{ClaimProblem, Standing};
pub(crate) use rules::{Expansion, Gauge, Landmark, Method, ModelId};
pub use ruling::Equality;
pub(crate) use ruling::Ruling;

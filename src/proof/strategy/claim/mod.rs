//! The search that decides a claim. Like the rest of the strategy, it only chooses what the kernel is to try.
//!
//! `ladder` runs one `Stage` at each precision, and `search` takes its cells, widest first. Jets settle most. `series`
//! takes those beside a point at which the sides meet, `ties` finds such points, and `models` sees through
//! cancellation. What is left goes to the search for a minimum, in `minimum`.

mod ladder;
mod minimum;
mod models;
mod search;
mod series;
mod split;
mod stage;
mod ties;
mod witness;

pub(in crate::proof) use ladder::{Covered, cover};
pub(crate) use stage::Obstacle;

//! The kernel turns enclosures into a verdict. It is right whatever calls are made to it, in whatever order.
//!
//! Read it in this order: `problem`, `cell`, `rules`, `ledger`, `account`, `verdict`. The other files add rules for
//! singular points, and `claim` decides inequalities. Only what is `pub(crate)` here can be reached from outside, and none of it takes a bound, a Taylor
//! model or a status on trust. The number of a cell that has left means a newer cell, or else is a panic, which gives
//! no verdict at all.

mod account;
pub(crate) mod asymptotics;
#[cfg(all(debug_assertions, feature = "mp"))]
mod audit;
mod cell;
pub(crate) mod claim;
mod gaps;
mod goal;
mod ledger;
pub(crate) mod limits;
mod minimisers;
mod models;
mod part;
mod passes;
pub(crate) mod periods;
mod probe;
mod problem;
mod root;
mod roots;
mod rules;
mod sweep;
mod verdict;

pub(crate) use account::{Account, Approached};
pub(crate) use cell::{CellId, Node, NodeId, Question};
#[cfg(feature = "mp")]
pub(crate) use goal::DEFAULT_VALUE_BITS;
pub(crate) use goal::{BOX_SLACK, DEFAULT_PLACE_BITS, Goal, POLISHED_BITS, Scales, WIDE_DOUBLINGS};
pub(crate) use ledger::Ledger;
pub(crate) use minimisers::{is_only_approached, may_be_minimiser};
pub(crate) use models::Piece;
pub(crate) use part::{Part, Presentation};
pub(crate) use probe::{Care, Detail, Located, Probe};
pub(crate) use problem::{End, Problem, Task};
pub use root::{Root, RootKind};
pub(crate) use rules::View;
pub(crate) use sweep::{Answer, Miss, Parabola, Reach, Rounding, Sweep, Swept};
pub(crate) use verdict::Verdict;

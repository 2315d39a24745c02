//! Enclosures of f, f' and f'' on a box, by automatic differentiation in interval arithmetic.
//!
//! Each is the natural interval extension of the formula for that derivative: Moore, Kearfott and Cloud, *Introduction
//! to Interval Analysis* (SIAM, 2009). For the forward mode, see Griewank and Walther, *Evaluating Derivatives*
//! (SIAM, 2008).

mod adaptive;
mod arithmetic;
mod bounds;
mod branches;
mod doubt;
mod encloser;
mod erfc_table;
mod powers;
mod quick;
mod reusable;
mod sums;

pub(crate) use adaptive::Adaptive;
pub(super) use arithmetic::Jets;
pub(crate) use arithmetic::enclose;
pub(crate) use bounds::Jet;
pub(crate) use encloser::Encloser;
pub(crate) use reusable::Reusable;

//! Enclosures of f, f' and f'' on a box.

mod arithmetic;
mod bounds;
mod branches;
mod doubt;
mod encloser;
mod powers;
mod quick;

pub(super) use arithmetic::Jets;
pub(crate) use arithmetic::enclose;
pub(crate) use bounds::Jet;
pub(crate) use encloser::Encloser;
pub(crate) use quick::QuickEncloser;

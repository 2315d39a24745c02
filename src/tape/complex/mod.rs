//! Lowers complex terms to real instructions, so that no later stage knows of them.

mod arithmetic;
mod domain;
mod functions;
mod quantity;

pub(super) use quantity::Quantity;

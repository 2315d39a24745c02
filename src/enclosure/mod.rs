//! What is known of f on a box. Trusted: a proof rests on every bound that is computed here.

mod branches;
mod derivatives;
mod encloser;
mod jet;
mod scalar;

pub(crate) use encloser::Encloser;
pub(crate) use jet::{Extent, Jet};
pub(crate) use scalar::enclose;

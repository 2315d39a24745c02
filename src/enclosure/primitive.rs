//! The few functions that exact forms and series know.

use crate::interval::{Endpoint, Image, Interval};
use crate::number::{Function, Special};

/// The analytic functions to which `algebra.rs` reduces all others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Primitive {
    Exp,
    Ln,
    Sin,
    Cos,
    Atan,
    Erf,
    Erfc,
    /// Any but `Gamma`. The gamma family is taken only right of zero.
    Special(Special),
}

impl Primitive {
    pub(super) fn image<E: Endpoint>(self, argument: &Interval<E>) -> Image<E> {
        argument.image(match self {
            Self::Exp => Function::Exp,
            Self::Ln => Function::Ln,
            Self::Sin => Function::Sin,
            Self::Cos => Function::Cos,
            Self::Atan => Function::Atan,
            Self::Erf => Function::Erf,
            Self::Erfc => Function::Erfc,
            Self::Special(function) => return argument.special_image(function),
        })
    }
}

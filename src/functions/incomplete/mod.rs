//! The regularised incomplete gamma and beta functions: DLMF 8.2 and 8.17.
//!
//! Each is the share of a distribution on one side of u, so it is monotone, and its slope is a density. The *shapes* a
//! and b are positive constants. They are operands of the instruction, so that they may be any constant formulas. A
//! gamma function has its one shape twice.

mod beta;
mod bounds;
mod density;
mod gamma;
mod reduction;
mod sums;

pub(crate) use bounds::Shaped;
pub(crate) use reduction::reduced;

use super::notation::{Meaning, Notation};
use super::symbols::{Built, Symbols};
use crate::number::{Function, Incomplete, Special};

const OF_GAMMA: (&[usize], &str) = (&[2], "a shape and an argument");

pub(crate) const LOWER_GAMMA: Notation =
    Notation { name: "gammap", arity: OF_GAMMA, meaning: Meaning::Incomplete(Incomplete::LowerGamma) };
pub(crate) const UPPER_GAMMA: Notation =
    Notation { name: "gammaq", arity: OF_GAMMA, meaning: Meaning::Incomplete(Incomplete::UpperGamma) };
pub(crate) const BETA: Notation = Notation {
    name: "betareg",
    arity: (&[3], "two shapes and an argument"),
    meaning: Meaning::Incomplete(Incomplete::Beta),
};

pub(super) const NOTATIONS: &[&Notation] = &[&LOWER_GAMMA, &UPPER_GAMMA, &BETA];

/// The greatest shape that a formula may give. Near the middle of a distribution, the terms of a sum number about ten
/// times its root.
pub(crate) const MOST_SHAPE: &str = "1e8";

impl Incomplete {
    pub(crate) fn notation(self) -> &'static Notation {
        match self {
            Self::LowerGamma => &LOWER_GAMMA,
            Self::UpperGamma => &UPPER_GAMMA,
            Self::Beta => &BETA,
        }
    }

    /// The slope as a formula, which is right inside the domain.
    pub(crate) fn slope<S: Symbols>(self, with: &mut S, [a, b]: [S::Id; 2], u: S::Id) -> Built<S> {
        let (exponent, logarithm) = (with.plus(a, -1)?, with.call(Function::Ln, u)?);
        let rise = with.product(exponent, logarithm)?;
        let (mirrored, mut log_scale) = (with.negative(u)?, with.special(Special::LogGamma, a)?);
        let mut fall = mirrored;
        if self == Self::Beta {
            let (exponent, logarithm) = (with.plus(b, -1)?, with.call(Function::Log1p, mirrored)?);
            fall = with.product(exponent, logarithm)?;
            let (total, of_b) = (with.sum(a, 1, b)?, with.special(Special::LogGamma, b)?);
            let (above, below) = (with.sum(log_scale, 1, of_b)?, with.special(Special::LogGamma, total)?);
            log_scale = with.sum(above, -1, below)?;
        }
        let varying = with.sum(rise, 1, fall)?;
        let exponent = with.sum(varying, -1, log_scale)?;
        let density = with.call(Function::Exp, exponent)?;
        with.signed(density, if self == Self::UpperGamma { -1 } else { 1 })
    }
}

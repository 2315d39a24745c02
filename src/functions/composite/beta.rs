//! The beta function Γ(a) Γ(b)/Γ(a + b), and the logarithm of its magnitude: DLMF 5.12.

use crate::functions::notation::{Meaning, Notation};
use crate::functions::rules::{Named, WrittenOut};
use crate::functions::symbols::{Built, Formulas};
use crate::number::{Composite, Function, Special};

pub(crate) const BETA: Notation = Notation::binary("beta", Meaning::Composite(Composite::Beta));
pub(crate) const LOG_BETA: Notation = Notation::binary("lbeta", Meaning::Composite(Composite::LogBeta));

/// The cap on s + 1/2 in the search for the pole of Γ nearest to s. It is below 1, so that its floor is 0. It is above
/// 3/4, so that the kink which it makes lies more than a quarter from that pole, where the reflection is not used.
const POLE_CAP: &str = "0.875";

/// Where the beta function is 0, its logarithm is undefined, as that of the gamma function is at its pole.
#[derive(Clone, Copy)]
pub(crate) struct LogBeta;

impl Named for LogBeta {
    const NOTATIONS: &[&Notation] = &[&LOG_BETA];
}

impl WrittenOut for LogBeta {
    fn formula<S: Formulas>(self, with: &mut S, arguments: &[S::Id]) -> Built<S> {
        let (a, b) = (arguments[0], arguments[1]);
        let (of_a, of_b) = (with.special(Special::LogGamma, a)?, with.special(Special::LogGamma, b)?);
        let (above, total) = (with.added(of_a, of_b)?, with.added(a, b)?);
        let below = with.special(Special::LogGamma, total)?;
        with.subtracted(above, below)
    }
}

/// For positive arguments it comes from its logarithm, since the gamma functions overflow long before it does.
#[derive(Clone, Copy)]
pub(crate) struct Beta;

impl Named for Beta {
    const NOTATIONS: &[&Notation] = &[&BETA];
}

impl WrittenOut for Beta {
    fn formula<S: Formulas>(self, with: &mut S, arguments: &[S::Id]) -> Built<S> {
        let (a, b) = (arguments[0], arguments[1]);
        let logarithm = LogBeta.formula(with, arguments)?;
        let of_positives = with.call(Function::Exp, logarithm)?;
        if with.is_positive_fraction(a) && with.is_positive_fraction(b) {
            return Ok(of_positives);
        }
        let (of_a, of_b) = (with.special(Special::Gamma, a)?, with.special(Special::Gamma, b)?);
        let (above, total) = (with.multiplied(of_a, of_b)?, with.added(a, b)?);
        let (of_others, least) = (over_gamma(with, above, total)?, with.least(a, b)?);
        with.if_positive(least, of_positives, of_others)
    }
}

/// `above` times the entire function 1/Γ(s), which is 0 at the poles of Γ.
///
/// Within a quarter of a pole n it comes from the reflection formula, 1/Γ(s) = Γ(1 - s) sin(πs)/π: DLMF 5.5.3. Its sine
/// is written as cos(πn) sin(π(s - n)), which holds for any whole n and keeps every digit near this one.
pub(super) fn over_gamma<S: Formulas>(with: &mut S, above: S::Id, s: S::Id) -> Built<S> {
    let [quarter, half, one] = ["0.25", "0.5", "1"].map(|digits| with.decimal(digits));
    let (gamma, pi) = (with.special(Special::Gamma, s)?, with.pi()?);
    let direct = with.divided(above, gamma)?;

    // The nearest pole is floor(s + 1/2), but never above 0.
    let (cap, shifted) = (with.decimal(POLE_CAP), with.added(s, half)?);
    let capped = with.least(shifted, cap)?;
    let pole = with.call(Function::Floor, capped)?;
    let offset = with.subtracted(s, pole)?;
    let mut wave = |function, half_turns| {
        let angle = with.multiplied(pi, half_turns)?;
        with.call(function, angle)
    };
    let (sign, near_sine) = (wave(Function::Cos, pole)?, wave(Function::Sin, offset)?);
    let (sine, rest) = (with.multiplied(sign, near_sine)?, with.subtracted(one, s)?);
    let mirrored = with.special(Special::Gamma, rest)?;
    let product = with.multiplied(mirrored, sine)?;
    let reciprocal = with.divided(product, pi)?;
    let reflected = with.multiplied(above, reciprocal)?;

    let distance = with.call(Function::Abs, offset)?;
    let is_near_pole = with.below(distance, quarter)?;
    with.splice(is_near_pole, reflected, direct)
}

//! Γ, ln |Γ| and ψ at any precision. MPFR has them, but at thousands of digits it takes long over Bernoulli's numbers.
//! There they come from Stirling's series, whose remainder is a part of the first term left out: DLMF 5.11(ii).

use std::cmp::Ordering;

use rug::float::Round;

use super::bernoulli::Sizes;
use super::enclosed::{exactly, range, sharpened};
use super::field::{Field, value_from_bounds};
use super::hurwitz::{corrections, terms_to_add};
use crate::interval::{Endpoint, Image, Interval, around_mpfr};
use crate::number::{DOUBLE_BITS, Float, Function, Kernel, Mp};

type Bounds = Interval<Mp>;

/// Up to this precision MPFR is the faster.
const MOST_MPFR_BITS: u32 = 2048;

/// Past 2 to this power MPFR needs few terms at any precision.
const FAR_SIZE: f64 = 64.0;

/// The spare bits of bounds on ψ. They cover what cancels at any `f64` beside one of its zeros.
const DIGAMMA_GUARD_BITS: u32 = 128;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Routine {
    Gamma,
    LogGamma,
    Digamma,
}

impl Routine {
    /// `x` is no pole.
    pub(super) fn value(self, mut x: rug::Float) -> rug::Float {
        if !self.suits_mpfr(&Mp(x.clone())) {
            return value_from_bounds(&x, |x| self.sharp_bounds(x));
        }
        self.by_mpfr(&mut x, Round::Nearest);
        x
    }

    /// `x` is no pole. Very close to a zero of ψ, where Γ is least, these have less width than the rounding of `x` causes, but
    /// not all digits. Those would take twice the precision.
    pub(super) fn bounds(self, x: &Mp) -> Bounds {
        if self != Self::Digamma || self.suits_mpfr(x) {
            return self.sharp_bounds(x);
        }
        let bits = x.bits() + DIGAMMA_GUARD_BITS;
        self.by_stirling(&Interval::point(x.clone()).convert(bits), bits).convert(x.bits())
    }

    fn sharp_bounds(self, x: &Mp) -> Bounds {
        if self.suits_mpfr(x) {
            return around_mpfr(x, |x, round| self.by_mpfr(x, round));
        }
        sharpened(x.bits(), |bits| {
            Image::smooth(self.by_stirling(&Interval::point(x.clone()).convert(bits), bits))
        })
        .range
    }

    /// MPFR also keeps the values that it has exactly: factorials that fit the precision, and ln 1.
    fn suits_mpfr(self, x: &Mp) -> bool {
        let may_be_exact = match self {
            Self::Gamma => x.to_f64() * x.log2_size() <= f64::from(x.bits()),
            Self::LogGamma => *x <= Mp::int(2),
            Self::Digamma => false,
        };
        x.bits() <= MOST_MPFR_BITS
            || !x.is_finite()
            || x.log2_size() > FAR_SIZE
            || (may_be_exact && x.is_integer())
    }

    fn by_mpfr(self, x: &mut rug::Float, round: Round) -> Ordering {
        match self {
            Self::Gamma => x.gamma_round(round),
            Self::LogGamma => x.ln_abs_gamma_round(round).1,
            Self::Digamma => x.digamma_round(round),
        }
    }

    /// At one number. Left of zero, by the reflection formulas, DLMF 5.5.3 and 5.5.4.
    fn by_stirling(self, x: &Bounds, bits: u32) -> Bounds {
        if x.lo.above_zero() {
            return match self {
                Self::Gamma => range(Function::Exp, &log_gamma(x, bits)),
                Self::LogGamma => log_gamma(x, bits),
                Self::Digamma => digamma(x, bits),
            };
        }
        // Taking off the nearest whole number keeps every digit of the sine next to a pole.
        let (pi, pole) = (Mp::enclose_pi(bits), Mp(x.lo.0.clone().round()));
        let (sine, cosine) = x.sub_out(&Interval::point(pole.clone())).mul_out(&pi).sin_cos();
        let mirrored = self.by_stirling(&Interval::int(1).sub_out(x), bits);
        match self {
            Self::Gamma if pole.half().is_integer() => pi.div_out(&sine).div_out(&mirrored),
            Self::Gamma => pi.div_out(&sine).div_out(&mirrored).neg(),
            Self::LogGamma => range(Function::Ln, &pi.div_out(&sine.abs())).sub_out(&mirrored),
            Self::Digamma => mirrored.sub_out(&pi.mul_out(&cosine).div_out(&sine)),
        }
    }
}

/// A positive x carried right by an even number n of steps, to where the series serves. The numbers that are passed on
/// the way come in pairs, as the products (x + k) (x + n - 1 - k) = x (x + n - 1) + k (n - 1 - k).
fn shifted(x: &Bounds, bits: u32) -> (Bounds, impl Iterator<Item = Bounds>) {
    let pairs = (terms_to_add(1, x.size().max(0.0), bits) + 1) / 2;
    let last = 2 * pairs - 1;
    let outermost = x.mul_out(&x.add_out(&Interval::int(last)));
    let product = move |k| outermost.add_out(&exactly(f64::from(k) * f64::from(last - k), DOUBLE_BITS));
    (x.add_out(&Interval::int(2 * pairs)), (0..pairs).map(product))
}

/// DLMF 5.11.1 and 5.5.1.
fn log_gamma(x: &Bounds, bits: u32) -> Bounds {
    let ((y, passed), half) = (shifted(x, bits), Interval::point(Mp::int(1).half()));
    let product = passed.fold(<Bounds as Field>::int(1, bits), |product, factor| product.mul_out(&factor));
    let level = range(Function::Ln, &Mp::enclose_pi(bits).double_loose()).mul_out(&half);
    let lead = y.sub_out(&half).mul_out(&range(Function::Ln, &y)).sub_out(&y).add_out(&level);
    let series = corrections(0, &y.recip_out(), &y, -f64::from(bits), &mut Sizes::new(bits));
    lead.add_out(&series).sub_out(&range(Function::Ln, &product))
}

/// DLMF 5.11.2 and 5.5.2.
fn digamma(x: &Bounds, bits: u32) -> Bounds {
    let (y, passed) = shifted(x, bits);
    let lead = range(Function::Ln, &y).sub_out(&y.double_loose().recip_out());
    let series = corrections(1, &y.square_out().recip_out(), &y, -f64::from(bits), &mut Sizes::new(bits));
    // Each pair has the same sum, which over its product is the sum of its inverses.
    let inverses =
        passed.fold(<Bounds as Field>::int(0, bits), |sum, product| sum.add_out(&product.recip_out()));
    lead.sub_out(&series).sub_out(&inverses.mul_out(&x.add_out(&y).sub_out(&Interval::int(1))))
}

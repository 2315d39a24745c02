//! Intervals of `f64` without a branch, for speed. Each result is rounded to nearest, then moved outward.
//!
//! The operands must be finite. The lower end is kept negated, so that both ends round the same way and fit one
//! vector register.

use std::ops::{Add, Mul, Neg, Sub};

use super::Interval;
use super::pair::Pair;
use super::rounding::STEP;
use crate::number::{Function, Table};

/// The least step outward. It covers any underflow, and its square is still a normal number.
pub(crate) const LEAST_STEP: f64 = 1e-150;

/// These many steps are what `Endpoint::enclose` allows for an elementary function.
const FUNCTION_STEPS: f64 = 3.0;

/// A span up to this width loses little if it is taken for a point.
const NARROW: f64 = 1e-6;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Span(Pair);

#[inline(always)]
fn both(number: f64) -> Pair {
    Pair::new(number, number)
}

/// One step covers one rounding to nearest. For n of them, or an error of n half ulps, n + 1 steps do.
#[inline(always)]
fn widened(ends: Pair, steps: f64) -> Span {
    Span(ends.plus(ends.abs().times(both(steps * STEP)).max(both(LEAST_STEP))))
}

impl Span {
    #[inline(always)]
    pub(crate) fn new(lo: f64, hi: f64) -> Self {
        Self(Pair::new(-lo, hi))
    }

    #[inline(always)]
    pub(crate) fn zero() -> Self {
        Self(both(0.0))
    }

    #[inline(always)]
    pub(crate) fn lo(self) -> f64 {
        -self.0.first()
    }

    #[inline(always)]
    pub(crate) fn hi(self) -> f64 {
        self.0.swapped().first()
    }

    /// Holds a number that was rounded to `nearest`.
    #[inline(always)]
    pub(crate) fn around(nearest: f64) -> Self {
        widened(Self::new(nearest, nearest).0, 1.0)
    }

    /// Adds the sizes of the ends to a running total, which is NaN or infinite as soon as one of them is.
    #[inline(always)]
    pub(crate) fn tallied(self, total: Self) -> Self {
        Self(self.0.abs().plus(total.0))
    }

    /// The least absolute value, or a negative number if the span has both signs.
    #[inline(always)]
    pub(crate) fn clearance(self) -> f64 {
        -self.0.min(self.0.swapped()).first()
    }

    /// The product with a positive number.
    #[inline(always)]
    pub(crate) fn times(self, factor: f64) -> Self {
        widened(self.0.times(both(factor)), 1.0)
    }

    /// The product with a span that is not negative, in which each end comes from the same end of this one.
    #[inline(always)]
    pub(crate) fn times_positive(self, factor: Self) -> Self {
        widened(self.0.times(both(factor.lo())).max(self.0.times(both(factor.hi()))), 1.0)
    }

    #[inline(always)]
    pub(crate) fn double(self) -> Self {
        Self(self.0.plus(self.0))
    }

    /// The span must not hold 0. 1/x falls on either side of it, so the ends change places.
    #[inline(always)]
    pub(crate) fn recip(self) -> Self {
        widened(both(-1.0).over(self.0.swapped()), 1.0)
    }

    #[inline(always)]
    fn abs(self) -> Self {
        let (least, most) = (self.0.min(self.0.swapped()).min(both(0.0)), self.0.max(self.0.swapped()));
        Self(Pair::new(least.first(), most.first()))
    }

    /// A power of at least 1. An odd one rises, and an even one rises with the absolute value.
    #[inline(always)]
    pub(crate) fn powi(self, exponent: u8) -> Self {
        let is_even = exponent.is_multiple_of(2);
        let base = if is_even { self.abs().0 } else { self.0 };
        let power = (1..exponent).fold(base, |power, _| power.times(base.abs()));
        let power = widened(power, if exponent <= 2 { 1.0 } else { f64::from(exponent) + 1.0 });
        if is_even { Self(power.0.min(Pair::new(0.0, f64::INFINITY))) } else { power }
    }

    /// The image under a function that rises, and is defined on the span.
    #[inline(always)]
    pub(crate) fn rising(self, function: Function) -> Self {
        Self::of_function_values(function.of_double(self.lo()), function.of_double(self.hi()))
    }

    /// The same for one that falls.
    #[inline(always)]
    pub(crate) fn falling(self, function: Function) -> Self {
        Self::of_function_values(function.of_double(self.hi()), function.of_double(self.lo()))
    }

    /// The span must be positive. IEEE 754 rounds a square root correctly.
    #[inline(always)]
    pub(crate) fn sqrt(self) -> Self {
        widened(Self::new(self.lo().sqrt(), self.hi().sqrt()).0, 1.0)
    }

    /// On a narrow span this takes one evaluation, since the slope there is less than twice that at its lower end.
    #[inline(always)]
    pub(crate) fn exp(self) -> Self {
        if self.hi() - self.lo() > NARROW {
            return self.rising(Function::Exp);
        }
        let start = Function::Exp.of_double(self.lo());
        let start = Self::of_function_values(start, start);
        start + self.gain(start.double())
    }

    #[inline(always)]
    fn of_function_values(lo: f64, hi: f64) -> Self {
        widened(Self::new(lo, hi).0, FUNCTION_STEPS)
    }

    /// From minus the width to the width.
    #[inline(always)]
    fn drift(self) -> Self {
        widened(self.0.plus(self.0.swapped()), 1.0)
    }

    /// What a function with this slope can gain from the lower end on, by the mean value theorem.
    #[inline(always)]
    fn gain(self, slope: Self) -> Self {
        widened(slope.0.max(both(0.0)).times(self.drift().0), 1.0)
    }

    /// An image from one evaluation, which is tight if the span is narrow. `slope` holds the derivative.
    #[inline(always)]
    pub(crate) fn narrow_image(self, function: Function, slope: Self) -> Self {
        let start = function.of_double(self.lo());
        Self::of_function_values(start, start) + self.gain(slope)
    }

    /// Likewise the sine and the cosine, each of which has the other for its slope.
    #[inline(always)]
    pub(crate) fn narrow_sin_cos(self) -> (Self, Self) {
        let (sine, cosine) = pxfm::f_sincos(self.lo());
        let (sine, cosine) = (Self::of_function_values(sine, sine), Self::of_function_values(cosine, cosine));
        (self.moved(sine, cosine), self.moved(cosine, -sine))
    }

    #[inline(always)]
    fn moved(self, wave: Self, slope: Self) -> Self {
        Self((wave + self.gain(slope + self.drift())).0.min(both(1.0)))
    }
}

impl Neg for Span {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(self.0.swapped())
    }
}

impl Add for Span {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        widened(self.0.plus(other.0), 1.0)
    }
}

impl Sub for Span {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Span {
    type Output = Self;

    /// Each of the four products of ends appears once as it is, for the upper end, and once negated.
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let (by_lo, by_hi) = (both(-self.lo()).times(other.0.swapped()), both(self.hi()).times(other.0));
        widened(by_lo.max(by_hi).max(by_lo.min(by_hi).swapped().negated()), 1.0)
    }
}

impl From<&Interval<f64>> for Span {
    #[inline(always)]
    fn from(interval: &Interval<f64>) -> Self {
        Self::new(interval.lo, interval.hi)
    }
}

impl From<Span> for Interval<f64> {
    #[inline(always)]
    fn from(span: Span) -> Self {
        Self::new(span.lo(), span.hi())
    }
}

#[cfg(all(test, feature = "mp"))]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::number::{Kernel, MAX_MULTIPLIED_POWER, Mp};

    const BITS: u32 = 500;

    /// Narrow and wide spans, of one size and of many.
    fn spans() -> impl Strategy<Value = Span> {
        let number =
            || (-4.0..4.0, prop_oneof![Just(0), -700..30]).prop_map(|(x, shift): (f64, i32)| x.scaled(shift));
        let width = prop_oneof![Just(0.0), 0.0..1e-13, number()];
        (number(), width).prop_map(|(lo, width)| Span::new(lo, lo + width.abs()))
    }

    fn precise(span: Span) -> Interval<Mp> {
        Interval::from(span).convert(BITS)
    }

    proptest! {
            #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::with_cases(5000) })]

            #[test]
            fn each_operation_holds_what_mpfr_gives(a in spans(), b in spans(), exponent in 1..=MAX_MULTIPLIED_POWER) {
                let (x, y) = (precise(a), precise(b));
                let ((sine, cosine), exact) = (a.narrow_sin_cos(), x.sin_cos());
                let mut pairs = vec![
                    (a + b, x.add_out(&y)),
                    (a - b, x.sub_out(&y)),
                    (a * b, x.mul_out(&y)),
                    (a.times_positive(b.abs()), x.mul_out(&y.abs())),
                    (a.times(7.0), x.mul_out(&Interval::int(7))),
                    (a.powi(exponent), x.powi(exponent)),
                    (sine, exact.0),
                    (a.falling(Function::Erfc), x.image(Function::Erfc).range),
                    (cosine, exact.1),
                ];
                if a.clearance() > 0.0 {
                    pairs.push((a.recip(), x.recip_out()));
                }
                if a.lo() > 0.0 {
                    let logarithm = x.image(Function::Ln).range;
                    pairs.push((a.narrow_image(Function::Ln, a.recip()), logarithm.clone()));
                    pairs.push((a.rising(Function::Ln), logarithm));
                    pairs.push((a.sqrt(), x.image(Function::Sqrt).range));
                }
                if a.hi() < 700.0 {
     pairs.push((a.exp(), x.image(Function::Exp).range));
    }
                for (number, (quick, exact)) in pairs.into_iter().enumerate() {
                    prop_assert!(precise(quick).covers(&exact), "operation {number}: {quick:?} misses {exact}");
                }
            }
        }
}

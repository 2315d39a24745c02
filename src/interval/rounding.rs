//! Directed rounding. Every bound in the crate comes from an operation of [`Endpoint`].
//!
//! `f64` has no rounding modes in Rust, so each operation rounds to nearest, finds its own error
//! exactly, and steps to the next number if it fell short.

use std::cmp::Ordering;

use super::Interval;
#[cfg(feature = "mp")]
use crate::number::Mp;
use crate::number::{Accuracy, Decimal, Entry, Float, Function, Kernel, Round, Shape, SpecialValue, Table};

/// A number that can be an end of an interval.
///
/// An infinite end stands for "no bound", never for a value, so zero times infinity is zero.
pub trait Endpoint: Float {
    fn add_up(&self, other: &Self) -> Self;
    fn add_down(&self, other: &Self) -> Self;
    fn sub_up(&self, other: &Self) -> Self;
    fn sub_down(&self, other: &Self) -> Self;
    fn mul_up(&self, other: &Self) -> Self;
    fn mul_down(&self, other: &Self) -> Self;
    /// `other` must not be zero, and at most one operand may be infinite.
    fn div_up(&self, other: &Self) -> Self;
    fn div_down(&self, other: &Self) -> Self;

    /// Bounds on a function at a point of its domain, or on its limit at an end of the domain.
    fn enclose(&self, function: &Entry) -> Interval<Self>;
    /// Bounds at a finite point that is no pole.
    fn enclose_special(&self, function: impl SpecialBounds) -> Interval<Self>;
    fn enclose_sin_cos(&self) -> (Interval<Self>, Interval<Self>);
    /// Bounds on a power of a number that is not negative.
    fn enclose_pow(&self, exponent: &Self) -> Interval<Self>;
    fn enclose_literal(text: &str, bits: u32) -> Interval<Self>;
    fn enclose_pi(bits: u32) -> Interval<Self>;

    /// Adds a product, rounding up or down, in this number's storage and at its precision.
    #[inline(always)]
    fn add_product(&mut self, a: &Self, b: &Self, round: Round) {
        *self = if round == Round::Up { self.add_up(&a.mul_up(b)) } else { self.add_down(&a.mul_down(b)) };
    }

    /// Keeps the value, with room for at least `bits` bits in what is computed from it.
    fn raise_to(&mut self, _bits: u32) {}

    /// An upper bound on a product that may be an ulp above the best one, where that is faster.
    fn mul_up_loose(&self, other: &Self) -> Self {
        self.mul_up(other)
    }

    /// A lower bound, likewise.
    #[inline(always)]
    fn mul_down_loose(&self, other: &Self) -> Self {
        -self.negated().mul_up_loose(other)
    }

    /// The same for a sum.
    fn add_up_loose(&self, other: &Self) -> Self {
        self.add_up(other)
    }

    #[inline(always)]
    fn add_down_loose(&self, other: &Self) -> Self {
        -self.negated().add_up_loose(&other.negated())
    }

    /// The same for a quotient.
    fn div_up_loose(&self, other: &Self) -> Self {
        self.div_up(other)
    }

    #[inline(always)]
    fn div_down_loose(&self, other: &Self) -> Self {
        -self.negated().div_up_loose(other)
    }

    /// A sum that may be an ulp wider than the best one, where that is faster.
    fn loose_sum(left: &Interval<Self>, right: &Interval<Self>) -> Interval<Self> {
        left.add_out(right)
    }

    /// A product that may be an ulp wider than the best one, where that is faster.
    fn loose_product(left: &Interval<Self>, right: &Interval<Self>) -> Interval<Self> {
        left.mul_out(right)
    }
}

/// Bounds on a special function at a finite point that is no pole.
pub trait SpecialBounds: SpecialValue {
    fn around_double(self, x: f64) -> Interval<f64>;
    #[cfg(feature = "mp")]
    fn around_mp(self, x: &Mp) -> Interval<Mp>;
}

/// Above this size the error of a product or quotient cannot underflow, so `mul_add` finds it exactly.
const SAFE_SIZE: f64 = 1e-290;

/// `x + |x| * STEP` rounds to a number above a normal `x`: it adds more than half an ulp.
pub(crate) const STEP: f64 = f64::EPSILON * (0.5 + f64::EPSILON);

/// Allowed for pxfm's gamma and Bessel functions, relative to the value plus the function's usual size.
const SPECIAL_ERROR: f64 = 2.0 * f64::EPSILON;

/// The next number above a `value` that is not zero, if `short`. Written without a branch, since
/// `short` is a coin toss.
#[inline(always)]
fn step_up_if(value: f64, short: bool) -> f64 {
    let bits = value.to_bits() as i64;
    let toward_infinity = (bits >> 63) | 1;
    f64::from_bits(bits.wrapping_add(toward_infinity & -i64::from(short)) as u64)
}

/// An upper bound on a product or quotient near overflow or underflow, which keeps its sign.
#[cold]
fn extreme_up(nearest: f64) -> f64 {
    if nearest == 0.0 && nearest.is_sign_negative() { 0.0 } else { nearest.next_up() }
}

/// Two ulps around a result of pxfm, whose measured error is half an ulp.
#[inline(always)]
fn widened(nearest: f64) -> Interval<f64> {
    if (SAFE_SIZE..1e300).contains(&nearest.abs()) {
        let margin = nearest.abs() * (1.5 * f64::EPSILON);
        Interval::new(nearest - margin, nearest + margin)
    } else {
        Interval::new(nearest.next_down().next_down(), nearest.next_up().next_up())
    }
}

/// Bounds around a special function of pxfm. Near a zero, an error that is small beside the function's `usual_size`
/// is large beside its value.
pub(crate) fn around_pxfm(nearest: f64, usual_size: f64) -> Interval<f64> {
    if nearest.is_nan() {
        return Interval::entire();
    }
    let margin = SPECIAL_ERROR * (nearest.abs().min(f64::MAX) + usual_size);
    widened(nearest).add_out(&Interval::new(-margin, margin))
}

/// The powers of ten that `f64` holds exactly.
pub(crate) const POWERS_OF_TEN: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18,
    1e19, 1e20, 1e21, 1e22,
];

/// A literal of at most 15 digits and no exponent, as an exact numerator and denominator.
#[inline]
fn as_fraction(text: &str) -> Option<(f64, f64)> {
    if text.len() > 15 {
        return None;
    }
    let (mut numerator, mut decimals) = (0_i64, 0);
    for (place, byte) in text.bytes().enumerate() {
        match byte {
            b'0'..=b'9' => numerator = 10 * numerator + i64::from(byte - b'0'),
            b'.' => decimals = text.len() - place - 1,
            _ => return None,
        }
    }
    Some((numerator as f64, POWERS_OF_TEN[decimals]))
}

impl Endpoint for f64 {
    #[inline(always)]
    fn add_up(&self, other: &f64) -> f64 {
        // Knuth's two-sum. The error is NaN after an overflow, where -inf must step up and inf must stay.
        let sum = self + other;
        let other_part = sum - self;
        let error = (self - (sum - other_part)) + (other - other_part);
        let reached = error <= 0.0;
        step_up_if(sum, !reached & (sum < f64::INFINITY))
    }

    #[inline(always)]
    fn add_down(&self, other: &f64) -> f64 {
        -(-self).add_up(&-other)
    }

    #[inline(always)]
    fn sub_up(&self, other: &f64) -> f64 {
        self.add_up(&-other)
    }

    #[inline(always)]
    fn sub_down(&self, other: &f64) -> f64 {
        -(-self).add_up(other)
    }

    #[inline(always)]
    fn mul_up(&self, other: &f64) -> f64 {
        let product = self * other;
        if (SAFE_SIZE..=f64::MAX).contains(&product.abs()) {
            step_up_if(product, self.mul_add(*other, -product) > 0.0)
        } else if *self == 0.0 || *other == 0.0 {
            0.0
        } else {
            extreme_up(product)
        }
    }

    #[inline(always)]
    fn mul_down(&self, other: &f64) -> f64 {
        -(-self).mul_up(other)
    }

    #[inline(always)]
    fn div_up(&self, other: &f64) -> f64 {
        let quotient = self / other;
        if (SAFE_SIZE..=f64::MAX).contains(&quotient.abs()) && self.abs() >= SAFE_SIZE {
            let remainder = (-quotient).mul_add(*other, *self);
            step_up_if(quotient, remainder * 1.0_f64.copysign(*other) > 0.0)
        } else if *self == 0.0 || other.is_infinite() {
            0.0
        } else {
            extreme_up(quotient)
        }
    }

    #[inline(always)]
    fn div_down(&self, other: &f64) -> f64 {
        -(-self).div_up(other)
    }

    #[inline(always)]
    fn enclose(&self, function: &Entry) -> Interval<f64> {
        let (x, value) = (*self, (function.routines.double)(*self));
        let is_exact = match function.accuracy {
            Accuracy::Exact => value.is_finite(),
            Accuracy::ExactAt(argument) => value.is_finite() && x == argument,
            Accuracy::ExactIf(holds) => value.is_finite() && holds(x, value),
            Accuracy::Checked(bounds) => {
                let [lo, hi] = bounds(x, value);
                return Interval::new(lo, hi);
            }
            Accuracy::RoundsTwice => return Interval::entire(),
        };
        if is_exact {
            return Interval::point(value);
        }
        let Interval { lo, hi } = widened(value);
        let (least, most) = function.range;
        // Near a root, widening must not cross zero.
        let keeps_sign =
            value.abs() < SAFE_SIZE && matches!(function.shape, Shape::Rising | Shape::Periodic(..));
        match x.order(&0.0) {
            Ordering::Greater if keeps_sign && x < SAFE_SIZE => Interval::new(lo.max(0.0), hi),
            Ordering::Less if keeps_sign && x > -SAFE_SIZE => Interval::new(lo, hi.min(0.0)),
            _ => Interval::new(lo.greater(least), hi.lesser(most)),
        }
    }

    #[inline(always)]
    fn enclose_sin_cos(&self) -> (Interval<f64>, Interval<f64>) {
        if self.abs() < SAFE_SIZE {
            return (self.enclose(Function::Sin.look_up()), self.enclose(Function::Cos.look_up()));
        }
        let (sine, cosine) = pxfm::f_sincos(*self);
        let within_unit = |value| {
            let Interval { lo, hi } = widened(value);
            Interval::new(lo.greater(-1.0), hi.lesser(1.0))
        };
        (within_unit(sine), within_unit(cosine))
    }

    fn enclose_special(&self, function: impl SpecialBounds) -> Interval<f64> {
        function.around_double(*self)
    }

    fn enclose_pow(&self, exponent: &f64) -> Interval<f64> {
        let value = pxfm::f_pow(self.abs(), *exponent);
        let trivial = *self == 0.0 || *self == 1.0 || *exponent == 0.0 || *exponent == 1.0;
        if trivial && value.is_finite() {
            return Interval::point(value);
        }
        // Small integer powers of short numbers, such as 10^3 or 2^-4, are often exact.
        if exponent.is_integer()
            && exponent.abs() <= 64.0
            && self.to_bits().trailing_zeros() >= 26
            && self.is_normal()
        {
            let base = Interval::point(*self);
            let power = (1..exponent.abs() as u32).fold(base.clone(), |power, _| power.mul_out(&base));
            if power.is_point() {
                return if *exponent < 0.0 { power.recip_out() } else { power };
            }
        }
        let Interval { lo, hi } = widened(value);
        Interval::new(lo.max(0.0), hi)
    }

    #[inline]
    fn enclose_literal(text: &str, bits: u32) -> Interval<f64> {
        match as_fraction(text) {
            Some((whole, 1.0)) => Interval::point(whole),
            Some((above, below)) => Interval::new(above.div_down(&below), above.div_up(&below)),
            None => {
                let nearest = f64::from_literal(text, bits);
                match Decimal::exact(nearest).compare_size(&Decimal::parse(text)) {
                    Ordering::Less => Interval::new(nearest, nearest.next_up()),
                    Ordering::Equal => Interval::point(nearest),
                    Ordering::Greater => Interval::new(nearest.next_down(), nearest),
                }
            }
        }
    }

    fn enclose_pi(_: u32) -> Interval<f64> {
        Interval::new(std::f64::consts::PI, std::f64::consts::PI.next_up())
    }

    #[inline(always)]
    fn mul_up_loose(&self, other: &f64) -> f64 {
        stepped_up(self * other).unwrap_or_else(|| carefully(Self::mul_up, *self, *other))
    }

    #[inline(always)]
    fn add_up_loose(&self, other: &f64) -> f64 {
        stepped_up(self + other).unwrap_or_else(|| carefully(Self::add_up, *self, *other))
    }

    #[inline(always)]
    fn div_up_loose(&self, other: &f64) -> f64 {
        stepped_up(self / other).unwrap_or_else(|| carefully(Self::div_up, *self, *other))
    }

    #[inline(always)]
    fn loose_sum(left: &Interval<f64>, right: &Interval<f64>) -> Interval<f64> {
        // A sum that is too small for the step to register is exact. `lesser` and `greater` absorb an overflow.
        let (lo, hi) = ((left.lo + right.lo).lesser(f64::MAX), (left.hi + right.hi).greater(f64::MIN));
        Interval::new(lo - lo.abs() * f64::EPSILON, hi + hi.abs() * f64::EPSILON)
    }

    #[inline(always)]
    fn loose_product(left: &Interval<f64>, right: &Interval<f64>) -> Interval<f64> {
        let (a, b, c, d) = (left.lo * right.lo, left.hi * right.hi, left.lo * right.hi, left.hi * right.lo);
        let (lo, hi) = (a.lesser(c).lesser(b.lesser(d)), a.greater(c).greater(b.greater(d)));
        // Zeros, infinities and underflow take the careful path.
        if ((a + c) + (b + d)).is_finite() && lo.abs().lesser(hi.abs()) >= SAFE_SIZE {
            Interval::new(lo - lo.abs() * STEP, hi + hi.abs() * STEP)
        } else {
            careful_product(left, right)
        }
    }
}

/// A number above whatever was rounded to `nearest`, unless that is 0 or near an end of the range.
#[inline(always)]
fn stepped_up(nearest: f64) -> Option<f64> {
    (SAFE_SIZE..=f64::MAX).contains(&nearest.abs()).then(|| nearest + nearest.abs() * STEP)
}

#[inline(never)]
fn carefully(operation: impl Fn(&f64, &f64) -> f64, a: f64, b: f64) -> f64 {
    operation(&a, &b)
}

#[inline(never)]
fn careful_product(left: &Interval<f64>, right: &Interval<f64>) -> Interval<f64> {
    left.mul_out(right)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    /// Numbers of every size, and of one size, whose sums round.
    fn numbers() -> impl Strategy<Value = f64> {
        use prop::num::f64::{NEGATIVE, NORMAL, POSITIVE, SUBNORMAL, ZERO};
        prop_oneof![POSITIVE | NEGATIVE | NORMAL | SUBNORMAL | ZERO, -4.0..4.0]
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::with_cases(5000) })]

        #[test]
        fn quick_bounds_hold_the_tight_ones([a, b, c, d] in prop::array::uniform4(numbers())) {
            let (left, right) = (Interval::new(a.min(b), a.max(b)), Interval::new(c.min(d), c.max(d)));
            let divisor = if b == 0.0 { 1.0 } else { b };
            for (quick, tight) in [
                (Interval::new(a.mul_down_loose(&b), a.mul_up_loose(&b)), Interval::new(a.mul_down(&b), a.mul_up(&b))),
                (Interval::new(a.add_down_loose(&b), a.add_up_loose(&b)), Interval::new(a.add_down(&b), a.add_up(&b))),
                (Interval::new(a.div_down_loose(&divisor), a.div_up_loose(&divisor)), Interval::new(a.div_down(&divisor), a.div_up(&divisor))),
                (f64::loose_sum(&left, &right), left.add_out(&right)),
                (f64::loose_product(&left, &right), left.mul_out(&right)),
            ] {
                prop_assert!(quick.lo <= tight.lo && tight.hi <= quick.hi, "{quick:?} misses {tight:?}");
            }
        }
    }
}

//! Closed intervals and their arithmetic, rounded outward.

use std::fmt;

use super::{Endpoint, Float, Round, digits_for_bits};

/// The real numbers from `low` to `high`. An infinite end means that there is no bound on that side.
///
/// It prints rounded outward, so the printed interval holds whatever this one does. A precision, as in
/// `{:.8}`, sets the number of significant digits.
#[derive(Clone, Debug, PartialEq)]
pub struct Interval<F> {
    // Never NaN, `lo` never +inf, `hi` never -inf.
    pub(crate) lo: F,
    pub(crate) hi: F,
}

impl<F: Float> Interval<F> {
    /// The lower end.
    pub fn low(&self) -> &F {
        &self.lo
    }

    /// The upper end.
    pub fn high(&self) -> &F {
        &self.hi
    }

    /// Whether `x` lies in the interval, ends included.
    #[inline]
    pub fn contains(&self, x: &F) -> bool {
        self.lo <= *x && *x <= self.hi
    }

    #[inline]
    pub(crate) fn new(lo: F, hi: F) -> Self {
        Self { lo, hi }
    }

    #[inline]
    pub(crate) fn point(x: F) -> Self {
        Self::new(x.clone(), x)
    }

    #[inline]
    pub(crate) fn int(value: i32) -> Self {
        Self::point(F::int(value))
    }

    #[inline]
    pub(crate) fn entire() -> Self {
        Self::new(-F::infinity(), F::infinity())
    }

    #[inline]
    pub(crate) fn unit() -> Self {
        Self::new(F::int(-1), F::int(1))
    }

    #[inline]
    pub(crate) fn is_point(&self) -> bool {
        self.lo == self.hi
    }

    #[inline]
    pub(crate) fn is_zero(&self) -> bool {
        self.lo.is_zero() && self.hi.is_zero()
    }

    #[inline]
    pub(crate) fn is_bounded(&self) -> bool {
        self.lo.is_finite() && self.hi.is_finite()
    }

    #[inline]
    pub(crate) fn has_zero(&self) -> bool {
        !self.lo.above_zero() && !self.hi.below_zero()
    }

    pub(crate) fn touches(&self, other: &Self) -> bool {
        self.lo <= other.hi && other.lo <= self.hi
    }

    /// The largest absolute value.
    #[inline]
    pub(crate) fn magnitude(&self) -> F {
        self.lo.abs().greater(self.hi.abs())
    }

    /// The smallest absolute value.
    #[inline]
    pub(crate) fn mignitude(&self) -> F {
        self.lo.clone().greater(self.hi.negated()).greater(F::zero())
    }

    /// The width, to nearest: for decisions, not for bounds.
    #[inline]
    pub(crate) fn width(&self) -> F {
        self.hi.minus(&self.lo)
    }

    /// The centre of a bounded interval.
    #[inline]
    pub(crate) fn middle(&self) -> F {
        self.clamp(self.lo.half() + self.hi.half())
    }

    #[inline]
    pub(crate) fn clamp(&self, x: F) -> F {
        x.greater(self.lo.clone()).lesser(self.hi.clone())
    }

    #[inline]
    pub(crate) fn hull(&self, other: &Self) -> Self {
        Self::new(self.lo.clone().lesser(other.lo.clone()), self.hi.clone().greater(other.hi.clone()))
    }

    /// The common part of two enclosures of the same thing.
    #[inline]
    pub(crate) fn meet(&self, other: &Self) -> Self {
        Self::new(self.lo.clone().greater(other.lo.clone()), self.hi.clone().lesser(other.hi.clone()))
    }

    #[inline]
    pub(crate) fn neg(&self) -> Self {
        Self::new(self.hi.negated(), self.lo.negated())
    }

    #[inline]
    pub(crate) fn abs(&self) -> Self {
        Self::new(self.mignitude(), self.magnitude())
    }

    /// The range of the lesser of two numbers, one from each interval.
    pub(crate) fn min(&self, other: &Self) -> Self {
        Self::new(self.lo.clone().lesser(other.lo.clone()), self.hi.clone().lesser(other.hi.clone()))
    }

    /// The range of the greater.
    pub(crate) fn max(&self, other: &Self) -> Self {
        Self::new(self.lo.clone().greater(other.lo.clone()), self.hi.clone().greater(other.hi.clone()))
    }

    #[inline]
    pub(crate) fn convert<T: Float>(&self, bits: u32) -> Interval<T> {
        Interval::new(self.lo.convert(bits, Round::Down), self.hi.convert(bits, Round::Up))
    }

    /// The ends in decimal, rounded outward.
    pub(crate) fn to_texts(&self, digits: usize) -> [String; 2] {
        [
            self.lo.to_decimal(digits, Round::Down).to_string(),
            self.hi.to_decimal(digits, Round::Up).to_string(),
        ]
    }
}

// These are crate-private, so the private bound shows nowhere.
impl<F: Endpoint> Interval<F> {
    #[inline(always)]
    pub(crate) fn raise_to(&mut self, bits: u32) {
        self.lo.raise_to(bits);
        self.hi.raise_to(bits);
    }

    #[inline(always)]
    pub(crate) fn add(&self, other: &Self) -> Self {
        Self::new(self.lo.add_down(&other.lo), self.hi.add_up(&other.hi))
    }

    #[inline(always)]
    pub(crate) fn sub(&self, other: &Self) -> Self {
        Self::new(self.lo.sub_down(&other.hi), self.hi.sub_up(&other.lo))
    }

    #[inline(always)]
    pub(crate) fn mul(&self, other: &Self) -> Self {
        let (a, b, c, d) = (&self.lo, &self.hi, &other.lo, &other.hi);
        let (low, high) = if !c.below_zero() {
            ((a, if a.below_zero() { d } else { c }), (b, if b.below_zero() { c } else { d }))
        } else if !d.above_zero() {
            ((b, if b.below_zero() { d } else { c }), (a, if a.below_zero() { c } else { d }))
        } else if !a.below_zero() {
            ((b, c), (b, d))
        } else if !b.above_zero() {
            ((a, d), (a, c))
        } else {
            return Self::new(a.mul_down(d).lesser(b.mul_down(c)), a.mul_up(c).greater(b.mul_up(d)));
        };
        Self::new(low.0.mul_down(low.1), high.0.mul_up(high.1))
    }

    /// The quotients by every divisor but zero.
    #[inline(always)]
    pub(crate) fn div(&self, other: &Self) -> Self {
        if other.lo.above_zero() {
            self.div_by_positive(other)
        } else if other.hi.below_zero() {
            self.neg().div_by_positive(&other.neg())
        } else {
            self.div_near_zero(other)
        }
    }

    #[inline(always)]
    fn div_by_positive(&self, other: &Self) -> Self {
        Self::new(
            self.lo.div_down(if self.lo.below_zero() { &other.lo } else { &other.hi }),
            self.hi.div_up(if self.hi.below_zero() { &other.hi } else { &other.lo }),
        )
    }

    #[cold]
    fn div_near_zero(&self, other: &Self) -> Self {
        let divisor_is_positive = match (other.lo.is_zero(), other.hi.is_zero()) {
            (true, true) => return Self::entire(),
            (false, false) if self.is_zero() => return self.clone(),
            (false, false) => return Self::entire(),
            (positive, _) => positive,
        };
        let (dividend, largest) = if divisor_is_positive {
            (self.clone(), other.hi.clone())
        } else {
            (self.neg(), other.lo.negated())
        };
        Self::new(
            if dividend.lo.below_zero() { -F::infinity() } else { dividend.lo.div_down(&largest) },
            if dividend.hi.above_zero() { F::infinity() } else { dividend.hi.div_up(&largest) },
        )
    }

    #[inline(always)]
    pub(crate) fn recip(&self) -> Self {
        Self::int(1).div(self)
    }

    #[inline(always)]
    pub(crate) fn square(&self) -> Self {
        let size = self.abs();
        Self::new(size.lo.mul_down(&size.lo), size.hi.mul_up(&size.hi))
    }

    /// A sum for derivatives, where speed matters more than the last bit.
    #[inline(always)]
    pub(crate) fn plus(&self, other: &Self) -> Self {
        F::quick_sum(self, other)
    }

    /// A product for derivatives, where speed matters more than the last bit.
    #[inline(always)]
    pub(crate) fn times(&self, other: &Self) -> Self {
        F::quick_product(self, other)
    }

    /// A square for derivatives, where speed matters more than the last bit.
    #[inline(always)]
    pub(crate) fn squared(&self) -> Self {
        let size = self.abs();
        size.times(&size)
    }

    /// Twice the interval.
    #[inline(always)]
    pub(crate) fn doubled(&self) -> Self {
        self.plus(self)
    }
}

impl<F: Float> fmt::Display for Interval<F> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = out.precision().unwrap_or_else(|| digits_for_bits(self.lo.bits().max(self.hi.bits())));
        let [low, high] = self.to_texts(digits);
        write!(out, "[{low}, {high}]")
    }
}

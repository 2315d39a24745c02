//! Closed intervals, their arithmetic, and their images under the functions. Trusted: all of it rounds outward.
//!
//! The method is that of Moore, Kearfott and Cloud, *Introduction to Interval Analysis* (SIAM, 2009).

mod arithmetic;
mod image;
mod loose;
mod pair;
mod power;
mod rounding;
#[cfg(feature = "mp")]
mod rounding_mp;
mod span;
#[cfg(test)]
mod tests;

use std::cmp::Ordering;
use std::fmt;

pub(crate) use image::{Image, Regularity};
pub(crate) use loose::{Both, Loose};
pub(crate) use rounding::{Endpoint, POWERS_OF_TEN, STEP, SpecialBounds, around_pxfm};
#[cfg(feature = "mp")]
pub(crate) use rounding_mp::around_mpfr;
pub(crate) use span::{LEAST_STEP, Span};

use crate::number::{Float, Round, digits_for_bits};

/// Evaluates `$body` with `$E` as the type in which intervals around numbers of type `$F` are computed.
macro_rules! with_endpoint {
    ($F:ty, $E:ident => $body:expr) => {
        match <$F as $crate::number::Kernel>::FIXED_BITS {
            #[cfg(feature = "mp")]
            None => {
                type $E = $crate::number::Mp;
                $body
            }
            _ => {
                type $E = f64;
                $body
            }
        }
    };
}

pub(crate) use with_endpoint;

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

    /// The sign that every member has.
    #[inline]
    pub(crate) fn sign(&self) -> Option<Ordering> {
        match (self.lo.above_zero(), self.hi.below_zero()) {
            (true, _) => Some(Ordering::Greater),
            (_, true) => Some(Ordering::Less),
            _ => self.is_zero().then_some(Ordering::Equal),
        }
    }

    #[inline]
    pub(crate) fn covers(&self, other: &Self) -> bool {
        self.lo <= other.lo && other.hi <= self.hi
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

    /// The upper end less the lower, rounded to nearest.
    #[inline]
    pub fn width(&self) -> F {
        self.hi.sub_near(&self.lo)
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

    /// The same in place.
    #[inline]
    pub(crate) fn narrow_to(&mut self, other: Self) {
        if other.lo > self.lo {
            self.lo = other.lo;
        }
        if other.hi < self.hi {
            self.hi = other.hi;
        }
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

    /// A number that stands for it, even if it has no bounds.
    pub(crate) fn typical(&self) -> F {
        match (self.lo.is_finite(), self.hi.is_finite()) {
            (true, true) => self.middle(),
            (true, false) => self.hi.clone(),
            (false, true) => self.lo.clone(),
            _ if self.is_point() => self.lo.clone(),
            _ => F::nan(),
        }
    }

    /// The ends in decimal, rounded outward.
    pub(crate) fn to_texts(&self, digits: usize) -> [String; 2] {
        [self.lo.to_decimal(digits, Round::Down).text(), self.hi.to_decimal(digits, Round::Up).text()]
    }
}

/// Sorts intervals and joins those that touch.
pub(crate) fn united<E: Float>(mut places: Vec<Interval<E>>) -> Vec<Interval<E>> {
    places.sort_by(|a, b| a.lo.order(&b.lo));
    places.dedup_by(|next, kept| {
        let touches = next.lo <= kept.hi;
        if touches {
            *kept = kept.hull(next);
        }
        touches
    });
    places
}

impl<F: Float> fmt::Display for Interval<F> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = out.precision().unwrap_or_else(|| digits_for_bits(self.lo.bits().max(self.hi.bits())));
        let [low, high] = self.to_texts(digits);
        write!(out, "[{low}, {high}]")
    }
}

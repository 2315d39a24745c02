//! How tight a proof must be. Every figure is a number of bits, so it holds for any number type.

use crate::interval::{Endpoint, Interval};
use crate::number::bits_for_digits;

/// An enclosure may be 2 to this power times as wide as one cell's tolerance, and a box likewise.
const ENCLOSURE_SLACK: i32 = 2;
pub(crate) const BOX_SLACK: i32 = 3;

/// With their slack, these are below the defaults of 1e-10 for the value and 1e-6 for eps.
pub(crate) const DEFAULT_VALUE_BITS: i32 = 36;
pub(crate) const DEFAULT_PLACE_BITS: i32 = 23;

/// Beyond the digits asked for, so that the last one is right after the slack and the rounding.
const DIGIT_GUARD_BITS: i32 = 6;

/// A value that may be zero has no digits to get right. It is enclosed this much more tightly than one of size 1.
const ZERO_BITS: i32 = 33;

/// However wide the domain, lengths at x are measured against at most 2 to this power times the larger of 1 and |x|.
pub(crate) const WIDE_DOUBLINGS: i32 = 10;

/// A simple root is worth a higher precision until its box fixes this many bits, which make 12 digits.
pub(crate) const POLISHED_BITS: i32 = 40;

/// An enclosure that fixes fewer bits than this is never called proven.
const USEFUL_BITS: i32 = 20;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Goal {
    /// Of the minimum, relative to its size.
    pub(crate) value_bits: i32,
    /// Of the boxes, relative to the domain's width, if that was asked for.
    pub(crate) place_bits: Option<i32>,
    /// Of the boxes, relative to their own size, if that was asked for.
    pub(crate) digit_bits: Option<i32>,
}

/// The sizes that tolerances are relative to.
#[derive(Clone, Debug)]
pub(crate) struct Scales<E> {
    /// The domain's width, which may be infinite.
    pub(crate) span: E,
    /// The size of f, at most 1. A value that may be 0 is measured against it.
    pub(crate) value: E,
}

impl<E: Endpoint> Scales<E> {
    pub(crate) fn of(domain: &Interval<E>, value: E) -> Self {
        // Half of a width that overflows is as good a scale as the whole.
        let span =
            Some(domain.width()).filter(E::is_finite).unwrap_or_else(|| domain.hi.half() - domain.lo.half());
        Self { span, value: if value <= E::one() { value } else { E::one() } }
    }

    #[inline]
    pub(crate) fn is_wide(&self) -> bool {
        self.span > E::int(1 << WIDE_DOUBLINGS)
    }

    /// The length that accuracy is relative to. On an infinite domain it is the larger of 1 and the size of x, and a
    /// wide domain is treated much the same.
    #[inline]
    pub(crate) fn span_at(&self, place: &Interval<E>) -> E {
        if !self.is_wide() {
            return self.span.clone();
        }
        let size = place.mignitude().greater(E::one());
        if self.span.is_finite() { size.scaled(WIDE_DOUBLINGS).lesser(self.span.clone()) } else { size }
    }
}

impl Goal {
    pub(crate) fn new(log2_eps: Option<f64>, digits: Option<u32>) -> Self {
        let digit_bits = digits.map(|digits| bits_for_digits(digits) as i32 + DIGIT_GUARD_BITS);
        let place_bits = log2_eps.map(|size| (-size).ceil().max(0.0) as i32 + BOX_SLACK);
        Self { value_bits: digit_bits.unwrap_or(0).max(DEFAULT_VALUE_BITS), place_bits, digit_bits }
    }

    /// Whether the user asked for an accuracy, so that missing it is a failure.
    pub(super) fn is_asked(self) -> bool {
        self.digit_bits.is_some() || self.place_bits.is_some()
    }

    /// How far apart the bounds on the minimum may be in one cell.
    #[inline]
    pub(crate) fn value_tolerance<E: Endpoint>(self, bounds: &Interval<E>, scales: &Scales<E>) -> E {
        match bounds.has_zero() {
            true => scales.value.scaled(-self.value_bits - ZERO_BITS),
            false => bounds.mignitude().scaled(-self.value_bits),
        }
    }

    /// How wide one cell at `place` may be, where lengths are measured against `span`.
    #[inline]
    pub(crate) fn place_tolerance<E: Endpoint>(self, place: &Interval<E>, span: E) -> E {
        let tolerance = span.scaled(-self.place_bits.unwrap_or(DEFAULT_PLACE_BITS));
        let Some(digits) = self.digit_bits else { return tolerance };
        let size = if place.has_zero() { span.clone().lesser(E::one()) } else { place.mignitude() };
        if span.is_zero() { size.scaled(-digits) } else { tolerance.lesser(size.scaled(-digits)) }
    }

    pub(crate) fn is_tight<E: Endpoint>(self, enclosure: &Interval<E>, scales: &Scales<E>) -> bool {
        enclosure.width() <= self.value_tolerance(enclosure, scales).scaled(ENCLOSURE_SLACK)
    }

    pub(super) fn is_useful<E: Endpoint>(enclosure: &Interval<E>, size: &E) -> bool {
        enclosure.width() <= size.scaled(-USEFUL_BITS)
    }

    /// Whether an enclosure has the digits that were asked for, and in any case enough to be of use.
    pub(super) fn accepts_enclosure<E: Endpoint>(self, enclosure: &Interval<E>, scales: &Scales<E>) -> bool {
        let size = if enclosure.has_zero() { scales.value.clone() } else { enclosure.mignitude() };
        Self::is_useful(enclosure, &size) && (self.digit_bits.is_none() || self.is_tight(enclosure, scales))
    }

    /// Whether a box is narrow enough. One that reaches infinity cannot be narrower.
    pub(super) fn accepts_box<E: Endpoint>(self, place: &Interval<E>, scales: &Scales<E>) -> bool {
        let span = if scales.span.is_finite() { scales.span.clone() } else { scales.span_at(place) };
        !place.is_bounded() || place.width() <= self.place_tolerance(place, span).scaled(BOX_SLACK)
    }
}

//! How tight a proof should be. Every figure is a number of bits, so it holds for any number type.

use super::ledger::Question;
use crate::interval::{Endpoint, Interval};
use crate::number::{Kernel, bits_for_digits};

/// An enclosure may be 2 to this power times as wide as one cell's tolerance, and a box likewise.
const ENCLOSURE_SLACK: i32 = 2;
const BOX_SLACK: i32 = 3;

/// With its slack, this is below the default of 1e-10.
const DEFAULT_VALUE_BITS: i32 = 36;

/// With its slack, this is below the default eps of 1e-6.
const DEFAULT_PLACE_BITS: i32 = 23;

/// Beyond the digits asked for, so that the last one is right after the slack and the rounding.
const DIGIT_GUARD_BITS: i32 = 6;

/// Beyond the goal, for what an ordinary formula loses to rounding.
const PRECISION_GUARD_BITS: u64 = 48;

/// A value that may be zero has no digits to get right. It is enclosed this much more tightly than one of size 1.
const ZERO_BITS: i32 = 33;

/// However wide the domain, lengths at x are measured against at most 2 to this power times the larger of 1 and |x|.
pub(super) const WIDE_DOUBLINGS: i32 = 10;

/// Newton's method goes this many bits beyond the goal for x. That costs about one step.
const NEWTON_MARGIN: i32 = 20;

/// Relative to the size of x it goes this many bits beyond the goal. For a minimiser that makes 12 digits, and for a
/// root, whose steps need no curvature, all but the last of `f64`.
const MINIMISER_MARGIN: i32 = 17;
const ROOT_MARGIN: i32 = 25;

/// A simple root is worth a higher precision until its box fixes this many bits, which make 12 digits.
const POLISHED_BITS: i32 = 40;

/// An enclosure that fixes fewer bits than this is of no use.
const USEFUL_BITS: i32 = 20;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Goal {
    /// Of the minimum, relative to its size.
    value_bits: i32,
    /// Of the minimisers, relative to the domain's width.
    place_bits: Option<i32>,
    /// Of the minimisers, relative to their own size.
    digit_bits: Option<i32>,
}

/// The sizes that tolerances are relative to.
#[derive(Clone, Debug)]
pub(super) struct Scales<E> {
    /// The domain's width, which may be infinite.
    pub(super) span: E,
    /// The largest value seen, or 1 if that is less.
    pub(super) value: E,
}

impl Goal {
    pub(crate) fn new(log2_eps: Option<f64>, digits: Option<u32>) -> Self {
        let digit_bits = digits.map(|digits| bits_for_digits(digits) as i32 + DIGIT_GUARD_BITS);
        let place_bits = log2_eps.map(|size| (-size).ceil().max(0.0) as i32 + BOX_SLACK);
        Self { value_bits: digit_bits.unwrap_or(0).max(DEFAULT_VALUE_BITS), place_bits, digit_bits }
    }

    /// A precision that usually reaches the goal, in a domain whose ends are `offset` bits above its width.
    pub(crate) fn bits(self, offset: u32) -> u64 {
        let place = self.place_bits.unwrap_or(0) as u64 + u64::from(offset);
        place.max(self.digit_bits.unwrap_or(0) as u64) + PRECISION_GUARD_BITS
    }

    /// Whether the user asked for an accuracy, so that missing it is a failure.
    pub(super) fn is_asked(self) -> bool {
        self.digit_bits.is_some() || self.place_bits.is_some()
    }

    /// What to aim for with `bits` bits on the way to this goal.
    #[cfg(feature = "mp")]
    pub(super) fn capped(self, bits: u32) -> Self {
        /// A stage on the way leaves this many bits to rounding, so that it never fights it.
        const UNUSED_BITS: i32 = 30;
        let most = bits as i32 - UNUSED_BITS;
        Self {
            value_bits: self.value_bits.min(most).max(DEFAULT_VALUE_BITS),
            place_bits: self.place_bits.map(|place| place.min(most.max(DEFAULT_PLACE_BITS))),
            digit_bits: self.digit_bits.filter(|_| most > DEFAULT_VALUE_BITS).map(|digits| digits.min(most)),
        }
    }

    /// This goal with room to spare, for a stage that follows one that fell short.
    #[cfg(feature = "mp")]
    pub(super) fn tightened(self) -> Self {
        /// Near a flat minimum many cells make up one box, so each has to be much tighter than the box.
        const MORE_BITS: i32 = 6;
        /// The value follows as if the minimum were of this order.
        const ORDER: i32 = 4;
        Self {
            value_bits: self.value_bits + ORDER * MORE_BITS,
            place_bits: Some(self.place_bits.unwrap_or(DEFAULT_PLACE_BITS) + MORE_BITS),
            digit_bits: self.digit_bits.map(|bits| bits + MORE_BITS),
        }
    }

    /// This goal, raised to what a precision that the user chose can give.
    #[cfg(feature = "mp")]
    pub(super) fn filling(self, bits: u32) -> Self {
        /// What a well-conditioned formula loses to rounding.
        const LOST_BITS: i32 = 16;
        let most = bits as i32 - LOST_BITS;
        Self { value_bits: self.value_bits.max(most), place_bits: self.place_bits.max(Some(most)), ..self }
    }

    /// How far apart the bounds on the minimum may be in one cell.
    #[inline]
    pub(super) fn value_tolerance<E: Endpoint>(self, bounds: &Interval<E>, scales: &Scales<E>) -> E {
        match bounds.has_zero() {
            true => scales.value.scaled(-self.value_bits - ZERO_BITS),
            false => bounds.mignitude().scaled(-self.value_bits),
        }
    }

    /// How wide one cell around a minimiser may be.
    #[inline]
    pub(super) fn place_tolerance<E: Endpoint>(self, place: &Interval<E>, scales: &Scales<E>) -> E {
        self.tolerance_within(scales.span_at(place), place)
    }

    #[inline]
    fn tolerance_within<E: Endpoint>(self, span: E, place: &Interval<E>) -> E {
        let tolerance = span.scaled(-self.place_bits.unwrap_or(DEFAULT_PLACE_BITS));
        let Some(digits) = self.digit_bits else { return tolerance };
        let size = if place.has_zero() { span.clone().lesser(E::one()) } else { place.mignitude() };
        if span.is_zero() { size.scaled(-digits) } else { tolerance.lesser(size.scaled(-digits)) }
    }

    /// Whether Newton's method is done with a simple root or minimiser in `place`. It is not while 0 is in there,
    /// since a tiny number has digits of its own.
    #[inline]
    pub(super) fn is_converged<E: Endpoint>(
        self,
        place: &Interval<E>,
        scales: &Scales<E>,
        question: Question,
    ) -> bool {
        let margin = if question == Question::Roots { ROOT_MARGIN } else { MINIMISER_MARGIN };
        let own_bits = self.place_bits.unwrap_or(0).max(DEFAULT_PLACE_BITS) + margin;
        let width = place.width();
        width <= place.mignitude().scaled(-own_bits)
            && width <= self.place_tolerance(place, scales).scaled(-NEWTON_MARGIN)
    }

    /// Whether a minimiser's box, which may be several cells, is as narrow as is wanted. One that reaches infinity
    /// cannot be narrower.
    pub(super) fn is_narrow<E: Endpoint>(self, place: &Interval<E>, scales: &Scales<E>) -> bool {
        !place.is_bounded() || place.width() <= self.place_tolerance(place, scales).scaled(BOX_SLACK)
    }

    /// The same for what was asked for, which is less in a wide domain: eps is relative to all of it.
    pub(super) fn is_as_asked<E: Endpoint>(self, place: &Interval<E>, scales: &Scales<E>) -> bool {
        let span = if scales.span.is_finite() { scales.span.clone() } else { scales.span_at(place) };
        !place.is_bounded() || place.width() <= self.tolerance_within(span, place).scaled(BOX_SLACK)
    }

    /// How well an enclosure and the boxes of its minimisers meet the goal.
    pub(super) fn judge<'a, E: Endpoint>(
        self,
        enclosure: &Interval<E>,
        mut boxes: impl Iterator<Item = &'a Interval<E>> + Clone,
        scales: &Scales<E>,
    ) -> Sharpness {
        let is_tight = enclosure.width() <= self.value_tolerance(enclosure, scales).scaled(ENCLOSURE_SLACK);
        let are_narrow = boxes.clone().all(|place| self.is_narrow(place, scales));
        let are_as_asked = are_narrow || boxes.all(|place| self.is_as_asked(place, scales));
        let lacks_digits = self.digit_bits.is_some() && !(is_tight && are_as_asked);
        let size = if enclosure.has_zero() { scales.value.clone() } else { enclosure.mignitude() };
        let is_useful = enclosure.width() <= size.scaled(-USEFUL_BITS);
        if is_tight && are_narrow {
            Sharpness::Met
        } else if lacks_digits || (self.place_bits.is_some() && !are_as_asked) || !is_useful {
            Sharpness::Missed
        } else {
            Sharpness::Enough
        }
    }
}

/// Whether a box fixes the digits that a simple root should have.
pub(super) fn is_polished<E: Endpoint>(place: &Interval<E>) -> bool {
    place.width() <= place.mignitude().scaled(-POLISHED_BITS)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Sharpness {
    /// Short of what the user asked for, or too wide to be of use.
    Missed,
    /// Short only of the defaults, which hold as far as rounding allows.
    Enough,
    Met,
}

impl<E: Endpoint> Scales<E> {
    pub(super) fn of(domain: &Interval<E>, value: E) -> Self {
        // Half of a width that overflows is as good a scale as the whole.
        let span =
            Some(domain.width()).filter(E::is_finite).unwrap_or_else(|| domain.hi.half() - domain.lo.half());
        Self { span, value }
    }

    /// The length that accuracy is relative to. On an infinite domain it is the larger of 1 and the size of x, and a
    /// wide domain is treated much the same.
    #[inline]
    pub(super) fn span_at(&self, place: &Interval<E>) -> E {
        if !self.is_wide() {
            return self.span.clone();
        }
        let size = place.mignitude().greater(E::one());
        if self.span.is_finite() { size.scaled(WIDE_DOUBLINGS).lesser(self.span.clone()) } else { size }
    }

    #[inline]
    pub(super) fn is_wide(&self) -> bool {
        self.span > E::int(1 << WIDE_DOUBLINGS)
    }

    /// Whether `place` is no wider than this many halvings of the domain.
    #[inline]
    pub(super) fn is_within(&self, place: &Interval<E>, halvings: i32) -> bool {
        place.width() <= self.span_at(place).scaled(-halvings)
    }

    #[inline]
    pub(super) fn see(&mut self, value: &Interval<E>) {
        self.value = Kernel::greater(self.value.clone(), value.mignitude().lesser(E::one()));
    }
}

//! How tight a proof should be. Every figure is a number of bits, so it holds for any number type.

use crate::interval::{Endpoint, Interval};
use crate::number::{Kernel, bits_for_digits};

/// Four times 2^-36 is below the default of 1e-10.
const DEFAULT_VALUE_BITS: i32 = 36;

/// Eight times 2^-23 is below the default eps of 1e-6.
const DEFAULT_PLACE_BITS: i32 = 23;

/// A value that may be zero has no digits to get right. It is enclosed this much more tightly than one of size 1.
const ZERO_BITS: i32 = 33;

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
    pub(super) span: E,
    /// The largest value seen, or 1 if that is less.
    pub(super) value: E,
}

impl Goal {
    pub(crate) fn new(log2_eps: Option<f64>, digits: Option<u32>) -> Self {
        let digit_bits = digits.map(|digits| bits_for_digits(digits) as i32 + 6);
        let place_bits = log2_eps.map(|size| (-size).ceil().max(0.0) as i32 + 3);
        Self { value_bits: digit_bits.unwrap_or(0).max(DEFAULT_VALUE_BITS), place_bits, digit_bits }
    }

    /// A precision that usually reaches the goal, in a domain whose ends are `offset` bits above its width.
    pub(crate) fn bits(self, offset: u32) -> u64 {
        let place = self.place_bits.unwrap_or(0) as u64 + u64::from(offset);
        place.max(self.digit_bits.unwrap_or(0) as u64) + 48
    }

    /// What to aim for with `bits` bits on the way to this goal.
    #[cfg(feature = "mp")]
    pub(super) fn capped(self, bits: u32) -> Self {
        let most = bits as i32 - 30;
        Self {
            value_bits: self.value_bits.min(most).max(DEFAULT_VALUE_BITS),
            place_bits: self.place_bits.map(|place| place.min(most.max(DEFAULT_PLACE_BITS))),
            digit_bits: self.digit_bits.filter(|_| most > DEFAULT_VALUE_BITS).map(|digits| digits.min(most)),
        }
    }

    /// This goal with room to spare, for a stage that follows one that fell short. Near a flat minimum many
    /// cells make up one box, so each has to be much tighter than the box.
    #[cfg(feature = "mp")]
    pub(super) fn tightened(self) -> Self {
        let place_bits = Some(self.place_bits.unwrap_or(DEFAULT_PLACE_BITS) + 6);
        Self {
            value_bits: self.value_bits + 24,
            place_bits,
            digit_bits: self.digit_bits.map(|bits| bits + 6),
        }
    }

    /// This goal, raised to what a precision that the user chose can give.
    #[cfg(feature = "mp")]
    pub(super) fn filling(self, bits: u32) -> Self {
        let most = bits as i32 - 16;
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
        let tolerance = scales.span.scaled(-self.place_bits.unwrap_or(DEFAULT_PLACE_BITS));
        self.digit_bits.map_or(tolerance.clone(), |digits| {
            let unit = scales.span.clone().lesser(E::one());
            let size = if place.has_zero() { unit } else { place.mignitude().greater(unit.scaled(-digits)) };
            let relative = size.scaled(-digits);
            if scales.span.is_zero() { relative } else { tolerance.lesser(relative) }
        })
    }

    /// Whether a minimiser's box, which may be several cells, meets the goal.
    pub(super) fn is_narrow<E: Endpoint>(self, place: &Interval<E>, scales: &Scales<E>) -> bool {
        place.width() <= self.place_tolerance(place, scales).scaled(3)
    }

    /// How well an enclosure and the boxes of its minimisers meet the goal.
    pub(super) fn judge<'a, E: Endpoint>(
        self,
        enclosure: &Interval<E>,
        mut boxes: impl Iterator<Item = &'a Interval<E>>,
        scales: &Scales<E>,
    ) -> Sharpness {
        let is_tight = enclosure.width() <= self.value_tolerance(enclosure, scales).scaled(2);
        let are_narrow = boxes.all(|place| self.is_narrow(place, scales));
        let size = if enclosure.has_zero() { scales.value.clone() } else { enclosure.mignitude() };
        let is_useful = enclosure.width() <= size.scaled(-20);
        if is_tight && are_narrow {
            Sharpness::Met
        } else if self.digit_bits.is_some() || (self.place_bits.is_some() && !are_narrow) || !is_useful {
            Sharpness::Missed
        } else {
            Sharpness::Enough
        }
    }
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
    #[inline]
    pub(super) fn see(&mut self, value: &Interval<E>) {
        self.value = Kernel::greater(self.value.clone(), value.mignitude().lesser(E::one()));
    }
}

//! What a stage aims for, and the sizes against which it measures a cell.

use super::split::{GEOMETRIC_DOUBLINGS, power_of_two};
use crate::interval::{Endpoint, Interval};
use crate::number::Kernel;
use crate::proof::kernel::{
    BOX_SLACK, DEFAULT_PLACE_BITS, Goal, POLISHED_BITS, Question, Scales, WIDE_DOUBLINGS,
};

/// Newton's method needs no new bounds on the derivative that it divides by while their ratio has this many bits.
pub(super) const NEWTON_SPREAD: i32 = 10;

/// A Newton step has stalled unless it shrinks its residual by this many bits.
pub(super) const NEWTON_GAIN: i32 = 2;

/// Newton's method goes this many bits beyond the goal for x. That costs about one step.
const NEWTON_MARGIN: i32 = 20;

/// Relative to the size of x it goes this many bits beyond the goal. For a minimiser that makes 12 digits, and for a
/// root, whose steps need no curvature, all but the last of `f64`.
const MINIMISER_MARGIN: i32 = 17;
const ROOT_MARGIN: i32 = 25;

/// Differences within this many doublings of a node's own width are rounding.
pub(super) const NOISE_DOUBLINGS: i32 = 3;

/// A cell is close to 0 within this many halvings of 1, and of the domain's width.
const TINY_HALVINGS: i32 = 10;

/// An expansion at infinity is tried from this size of x on, where its terms fall off fast enough.
const FAR_FROM: i32 = 8;

/// Beyond the goal, for what an ordinary formula loses to rounding.
const PRECISION_GUARD_BITS: u64 = 48;

/// A precision that usually reaches the goal, in a domain whose ends are `offset` bits above its width.
pub(crate) fn usual_bits(goal: Goal, offset: u32) -> u64 {
    let place = goal.place_bits.unwrap_or(0) as u64 + u64::from(offset);
    place.max(goal.digit_bits.unwrap_or(0) as u64) + PRECISION_GUARD_BITS
}

/// Whether a box fixes the digits that a simple root should have.
pub(super) fn is_polished<E: Endpoint>(place: &Interval<E>) -> bool {
    place.width() <= place.mignitude().scaled(-POLISHED_BITS)
}

pub(super) struct Tolerances<E> {
    pub(super) goal: Goal,
    pub(super) scales: Scales<E>,
}

impl<E: Endpoint> Tolerances<E> {
    /// The scale of values is the largest that has been seen, up to 1.
    #[inline]
    pub(super) fn see(&mut self, value: &Interval<E>) {
        self.scales.value = Kernel::greater(self.scales.value.clone(), value.mignitude().lesser(E::one()));
    }

    /// How far apart the bounds on the minimum may be in one cell.
    #[inline]
    pub(super) fn of_value(&self, bounds: &Interval<E>) -> E {
        self.goal.value_tolerance(bounds, &self.scales)
    }

    /// How wide one cell around a minimiser or a root may be.
    #[inline]
    pub(super) fn of_place(&self, place: &Interval<E>) -> E {
        self.goal.place_tolerance(place, self.scales.span_at(place))
    }

    /// Whether a box, which may be several cells, is as narrow as is wanted. In a wide domain that is narrower than
    /// the kernel asks.
    pub(super) fn is_narrow(&self, place: &Interval<E>) -> bool {
        !place.is_bounded() || place.width() <= self.of_place(place).scaled(BOX_SLACK)
    }

    /// Whether Newton's method is done with a simple root or minimiser in `place`. It is not while 0 is in there,
    /// since a tiny number has digits of its own.
    #[inline]
    pub(super) fn is_converged(&self, place: &Interval<E>, question: Question) -> bool {
        let margin = if question == Question::Roots { ROOT_MARGIN } else { MINIMISER_MARGIN };
        let own_bits = self.goal.place_bits.unwrap_or(0).max(DEFAULT_PLACE_BITS) + margin;
        let width = place.width();
        width <= place.mignitude().scaled(-own_bits) && width <= self.of_place(place).scaled(-NEWTON_MARGIN)
    }

    /// Whether `place` is no wider than this many halvings of the domain.
    #[inline]
    pub(super) fn is_within(&self, place: &Interval<E>, halvings: i32) -> bool {
        place.width() <= self.scales.span_at(place).scaled(-halvings)
    }

    /// Whether it is so close to 0 that the domain's width is no measure for it.
    #[inline]
    pub(super) fn is_tiny(&self, place: &Interval<E>) -> bool {
        place.magnitude() * E::int(1 << TINY_HALVINGS) <= self.scales.span.clone().lesser(E::one())
    }

    /// Whether the expansion at infinity or at 0 may describe f there.
    pub(super) fn is_extreme(&self, place: &Interval<E>) -> bool {
        place.mignitude() >= E::int(FAR_FROM) || (self.is_tiny(place) && !place.has_zero())
    }

    /// The power of 2 between ends of very different sizes, in a wide domain or close to 0. Halving would take a
    /// step for each doubling between them.
    #[inline]
    pub(super) fn geometric_middle(&self, place: &Interval<E>, bits: u32) -> Option<E> {
        let (inner, doublings) = if self.is_tiny(place) && !place.has_zero() {
            (place.mignitude(), GEOMETRIC_DOUBLINGS)
        } else if self.scales.is_wide() {
            let doublings = if self.scales.span.is_finite() { WIDE_DOUBLINGS } else { GEOMETRIC_DOUBLINGS };
            (place.mignitude().greater(E::one()), doublings)
        } else {
            return None;
        };
        let outer = place.magnitude();
        (outer > inner.scaled(doublings)).then(|| {
            let size = power_of_two(inner.log2_size().midpoint(outer.log2_size()), bits);
            if place.hi > size { size } else { -size }
        })
    }
}

//! Bounds on a curve over an interval of arguments, whose knots are found by bisection.

use std::ops::Range;

use super::piece::{Piece, Ranges, TERMS, joined};
use super::table::Table;
use crate::functions::{Extent, Outer};
use crate::interval::Regularity::{self, Continuous, Defined, Partial, Smooth};
use crate::interval::{Endpoint, Image, Interval};
use crate::number::DOUBLE_BITS;
use crate::tape::CurvePart;

/// An interval with more knots than this is wide, and `f64` bounds the curve on it about as well as more bits do.
pub(super) const MOST_CLOSE_KNOTS: usize = 2;

/// Whether a knot at the very end of an interval counts as lying in it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ends {
    Included,
    Excluded,
}

impl Ends {
    /// Whether `first` is surely before `second`.
    fn are_apart<E: Endpoint>(self, first: &Interval<E>, second: &Interval<E>) -> bool {
        first.hi < second.lo || (self == Self::Excluded && first.hi == second.lo)
    }
}

/// The first index in `range` at which a test fails that holds up to some place.
fn bisect(mut range: Range<usize>, holds: impl Fn(usize) -> bool) -> usize {
    while !range.is_empty() {
        let middle = range.start.midpoint(range.end);
        range = if holds(middle) { middle + 1..range.end } else { range.start..middle };
    }
    range.start
}

impl Table {
    /// The knots that may lie in `u`, as far as `f64` can tell. All earlier ones are before it, and all later ones after.
    pub(super) fn knots_near(&self, u: &Interval<f64>, ends: Ends) -> Range<usize> {
        let count = self.points.len();
        let start = bisect(0..count, |knot| ends.are_apart(self.knot(knot), u));
        start..bisect(start..count, |knot| !ends.are_apart(u, self.knot(knot)))
    }

    fn knot_at_precision<E: Endpoint>(&self, index: usize, bits: u32) -> Interval<E> {
        if E::FIXED_BITS.is_some() {
            self.knot(index).convert(bits)
        } else {
            self.tracked_knot(index, bits).bounds
        }
    }

    /// The knots that may lie in `u`, at its own precision if they are few.
    fn knots_in<E: Endpoint>(&self, u: &Interval<E>, ends: Ends, bits: u32) -> Range<usize> {
        let near = self.knots_near(&u.convert(DOUBLE_BITS), ends);
        if E::FIXED_BITS.is_some() || near.len() > MOST_CLOSE_KNOTS {
            return near;
        }
        let knot = |index| self.knot_at_precision::<E>(index, bits);
        let start = bisect(near.clone(), |index| ends.are_apart(&knot(index), u));
        start..bisect(start..near.end, |index| !ends.are_apart(u, &knot(index)))
    }

    /// The ranges over `u`, or over the nearest part of the data, given the `knots` in it.
    fn ranges<E: Endpoint>(&self, u: &Interval<E>, knots: &Range<usize>, bits: u32) -> Ranges<E> {
        let [first, last] = [knots.start, knots.end].map(|knot| self.piece_from(knot.saturating_sub(1)));
        if E::FIXED_BITS.is_none() && knots.len() <= MOST_CLOSE_KNOTS {
            let of = |index| {
                let piece: Piece<Interval<E>> =
                    self.block(index, bits).piece(index).map(|number| number.bounds.clone());
                piece.ranges(self.kind, u)
            };
            let ranges = (first + 1..=last).fold(of(first), |ranges, index| joined(&ranges, &of(index)));
            return ranges.map(|range| range.convert(bits));
        }
        let of = |index: usize| self.pieces[index].ranges(self.kind, &u.convert(DOUBLE_BITS));
        let ranges = if first == last {
            of(first)
        } else {
            self.runs.widen(joined(&of(first), &of(last)), first + 1..last)
        };
        ranges.map(|range| range.convert(bits))
    }

    /// How regular the derivative of this order is across a knot.
    fn regularity_at_knots(&self, order: u8, extent: Extent) -> Regularity {
        match self.kind.is_continuous(order) {
            // The kernel takes a smooth box to follow one analytic branch, which it does not ask of a point.
            true if extent != Extent::Box && self.kind.is_continuous(order + 2) => Smooth,
            true => Continuous,
            false => Defined,
        }
    }

    /// A part of the curve on `u`, with its first two derivatives.
    pub(in crate::enclosure) fn over<E: Endpoint>(
        &self,
        part: CurvePart,
        u: &Interval<E>,
        extent: Extent,
        bits: u32,
    ) -> Outer<E> {
        let level = |image| Outer { image, first: Interval::int(0), second: Interval::int(0) };
        // A piece has the curve's values up to its very ends, unless the part jumps there.
        let ends = match part {
            CurvePart::Derivative(order)
                if extent == Extent::Box && self.kind.is_continuous(order) && !u.is_point() =>
            {
                Ends::Excluded
            }
            _ => Ends::Included,
        };
        let (knots, count) = (self.knots_in(u, ends, bits), self.points.len());
        let reaches_an_end = knots.start == 0 || knots.end == count;
        let domain = if reaches_an_end && !self.kind.is_held() { self.domain_on(u, bits) } else { Smooth };
        if domain == Regularity::Undefined {
            return level(Image::undefined());
        }
        let order = match part {
            CurvePart::Derivative(order) => order,
            CurvePart::Guard(order) => {
                let fails_at = |knot| self.guard_fails_at(knot, order);
                let may_fail = !knots.is_empty() && (fails_at(knots.start) || fails_at(knots.end - 1));
                return level(Image::new(Interval::int(0), if may_fail { Partial } else { domain }));
            }
        };
        let mut ranges = self.ranges(u, &knots, bits);
        if reaches_an_end && self.kind.is_held() {
            let zero = Interval::int(0);
            ranges[1] = if knots.is_empty() { zero } else { ranges[1].hull(&zero) };
        }
        let regularity =
            if knots.is_empty() { domain } else { domain.min(self.regularity_at_knots(order, extent)) };
        let mut derivatives = ranges.into_iter().skip(TERMS.min(order.into()));
        let [value, first, second] =
            std::array::from_fn(|_| derivatives.next().unwrap_or_else(|| Interval::int(0)));
        Outer { image: Image::new(value, regularity), first, second }
    }

    /// What the ends of the data do to the regularity on a `u` that reaches one.
    fn domain_on<E: Endpoint>(&self, u: &Interval<E>, bits: u32) -> Regularity {
        let [first, last] = [0, self.pieces.len()].map(|index| self.knot_at_precision::<E>(index, bits));
        if u.hi < first.lo || u.lo > last.hi {
            Regularity::Undefined
        } else if first.hi <= u.lo && u.hi <= last.lo {
            Continuous
        } else {
            Partial
        }
    }
}

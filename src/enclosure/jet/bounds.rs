//! A jet: enclosures of f, f' and f'' over an interval, and how regular f is there.

use crate::interval::Regularity::{self, Continuous, Partial, Smooth, Undefined};
use crate::interval::{Endpoint, Interval};

#[derive(Clone, Debug)]
pub(crate) struct Jet<E> {
    /// Holds f wherever it is defined.
    pub(crate) value: Interval<E>,
    /// Holds every difference quotient if f is at least `Continuous`. Otherwise it means nothing.
    pub(crate) slope: Interval<E>,
    /// Holds f'' if f is `Smooth` and it was asked for. Otherwise it means nothing.
    pub(crate) curvature: Interval<E>,
    pub(crate) regularity: Regularity,
}

impl<E: Endpoint> Jet<E> {
    pub(super) fn variable() -> Self {
        Self { slope: Interval::int(1), ..Self::level(Interval::int(0), Smooth) }
    }

    pub(crate) fn unknown() -> Self {
        Self {
            value: Interval::entire(),
            slope: Interval::entire(),
            curvature: Interval::entire(),
            regularity: Partial,
        }
    }

    #[inline(always)]
    pub(crate) fn neg(&self) -> Self {
        Self { value: self.value.neg(), slope: self.slope.neg(), curvature: self.curvature.neg(), ..*self }
    }

    /// Adds what another jet of the same box knows.
    #[inline]
    pub(crate) fn meet(&mut self, other: Self) {
        let (own, value) = (self.regularity, self.value.meet(&other.value));
        let merge = |part: &mut Interval<E>, new: Interval<E>, needed: Regularity| match (
            own >= needed,
            other.regularity >= needed,
        ) {
            (true, true) => *part = part.meet(&new),
            (false, _) => *part = new,
            _ => {}
        };
        merge(&mut self.slope, other.slope, Continuous);
        merge(&mut self.curvature, other.curvature, Smooth);
        // Two ranges without a common value leave f none.
        (self.value, self.regularity) = match own.min(other.regularity) == Undefined || value.lo > value.hi {
            true => (Interval::entire(), Undefined),
            false => (value, own.max(other.regularity)),
        };
    }

    /// A bound such as the 1 of a sine has a single bit, and whatever was computed from it would have no more.
    #[inline(always)]
    pub(in crate::enclosure) fn raise_to(&mut self, bits: u32) {
        [&mut self.value, &mut self.slope, &mut self.curvature]
            .into_iter()
            .for_each(|part| part.raise_to(bits));
    }

    #[inline(always)]
    pub(crate) fn level(value: Interval<E>, regularity: Regularity) -> Self {
        Self { value, slope: Interval::int(0), curvature: Interval::int(0), regularity }
    }
}

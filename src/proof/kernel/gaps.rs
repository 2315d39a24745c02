//! The intervals about which a verdict claims nothing.

use crate::interval::{Endpoint, Interval};

/// Sorted and disjoint. Each reaches from a node to a node.
pub(super) struct Gaps<E>(pub(super) Vec<Interval<E>>);

impl<E: Endpoint> Gaps<E> {
    /// Joins it with those that it touches.
    pub(super) fn add(&mut self, place: Interval<E>) {
        let first = self.0.partition_point(|gap| gap.hi < place.lo);
        let last = self.0.partition_point(|gap| gap.lo <= place.hi);
        let place = self.0.drain(first..last).fold(place, |place, gap| place.hull(&gap));
        self.0.insert(first, place);
    }

    /// The first that touches `place`.
    pub(super) fn at(&self, place: &Interval<E>) -> Option<&Interval<E>> {
        self.0.get(self.0.partition_point(|gap| gap.hi < place.lo)).filter(|gap| gap.touches(place))
    }

    pub(super) fn cover(&self, place: &Interval<E>) -> bool {
        self.at(place).is_some_and(|gap| gap.covers(place))
    }
}

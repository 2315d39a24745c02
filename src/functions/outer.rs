//! The outer function of the chain rule, on an interval of arguments.

use crate::interval::{Endpoint, Image, Interval};

/// What a jet is taken over.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Extent {
    /// A point, known up to rounding. Regularity is about a neighbourhood of it, so `abs` is not smooth
    /// at 0. No curvature is computed.
    Point,
    /// The same, with the curvature.
    CurvedPoint,
    /// A closed interval. Regularity is about it alone, so `abs` is smooth on [0, 1].
    Box,
}

impl Extent {
    /// A second derivative, which is computed only if it is wanted.
    pub(super) fn curvature<E: Endpoint>(self, compute: impl FnOnce() -> Interval<E>) -> Interval<E> {
        if self == Self::Point { Interval::entire() } else { compute() }
    }
}

/// A function g on an interval: its image, g' and g''. The last means nothing at an [`Extent::Point`].
pub(crate) struct Outer<E> {
    pub(crate) image: Image<E>,
    pub(crate) first: Interval<E>,
    pub(crate) second: Interval<E>,
}

impl<E: Endpoint> Outer<E> {
    /// From g', and g'' as a multiple of it.
    pub(super) fn with_ratio(image: Image<E>, first: Interval<E>, ratio: &Interval<E>) -> Self {
        Self { image, second: first.mul_loose(ratio), first }
    }

    /// With both derivatives negated, as they are for a constant less the function.
    pub(super) fn reversed(self) -> Self {
        Self { first: self.first.neg(), second: self.second.neg(), image: self.image }
    }
}

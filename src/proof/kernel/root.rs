//! A box of a root, as users see it. Only the kernel can make one.

use std::fmt;

use crate::interval::Interval;
use crate::number::Float;

/// What a root's box is proven to hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RootKind {
    /// Exactly one root.
    Unique,
    /// At least one: a multiple root, a cluster, or a range on which f is 0.
    Exists,
    /// Values that cannot be told from 0, as at a tangency.
    Possible,
}

impl RootKind {
    /// That of the union of two boxes.
    pub(super) fn together(self, other: Self) -> Self {
        if (self, other) == (Self::Possible, Self::Possible) { Self::Possible } else { Self::Exists }
    }
}

impl fmt::Display for RootKind {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Unique => "unique",
            Self::Exists => "exists",
            Self::Possible => "possible",
        })
    }
}

/// A box that may hold a root.
#[derive(Clone, Debug, PartialEq)]
pub struct Root<F = f64> {
    x: F,
    bounds: Interval<F>,
    kind: RootKind,
}

impl<F: Float> Root<F> {
    pub(super) fn new((bounds, kind): (Interval<F>, RootKind)) -> Self {
        let x = match (bounds.lo.is_finite(), bounds.hi.is_finite()) {
            _ if bounds.has_zero() => bounds.clamp(F::zero()),
            (true, true) => bounds.middle(),
            (true, false) => bounds.lo.clone(),
            (false, _) => bounds.hi.clone(),
        };
        Self { x, bounds, kind }
    }

    /// With another point of its box.
    pub(super) fn at(self, x: F) -> Self {
        Self { x: self.bounds.clamp(x), ..self }
    }

    /// A point in the box.
    pub fn x(&self) -> &F {
        &self.x
    }

    /// The box.
    pub fn bounds(&self) -> &Interval<F> {
        &self.bounds
    }

    /// What the box is proven to hold.
    pub fn kind(&self) -> RootKind {
        self.kind
    }
}

//! The rules by which a sweep clears one box, beyond the edge of what it has cleared.
//!
//! They speak of the *height* h, which is f less a level, or the negative of that. It is known that h ≥ 0 at the edge,
//! and each rule shows that h > 0 on the rest of the box. Slopes are taken outward, away from the edge.

use crate::enclosure::{Jet, Side};
use crate::interval::{Endpoint, Interval, Regularity};
use crate::method::Sense;

/// What a jet says of the height.
#[derive(Clone)]
pub(super) struct Height {
    /// A lower bound.
    least: f64,
    slope: Interval<f64>,
    curvature: Interval<f64>,
    regularity: Regularity,
}

/// The parabola `height + slope t + curvature t²/2`, at a distance t from one end of a box. By Taylor's theorem it
/// lies below h there if each of its coefficients is a lower bound: Breiman and Cutler, *Math. Programming* 58 (1993).
#[derive(Clone, Copy)]
pub(crate) struct Parabola {
    pub(crate) height: f64,
    pub(crate) slope: f64,
    pub(crate) curvature: f64,
}

impl Parabola {
    /// Whether it is positive for 0 < t ≤ `length`. Without its upward bend it is concave, so its ends decide.
    pub(super) fn stays_positive(self, length: f64) -> bool {
        let Self { height, slope, curvature } = self;
        if ![height, slope, curvature, length].into_iter().all(f64::is_finite) || height < 0.0 {
            return false;
        }
        let bend = curvature.min(0.0).mul_down_loose(&length).mul_down_loose(&0.5);
        let change = slope.add_down_loose(&bend).mul_down_loose(&length);
        (slope >= 0.0 && curvature > 0.0) || change > -height
    }
}

impl Height {
    /// `ceiling` is an upper bound on the level, after f has been signed.
    #[inline]
    pub(super) fn of(jet: Jet<f64>, sense: Sense, ceiling: f64, side: Side) -> Self {
        let Jet { value, slope, curvature, regularity } =
            if sense == Sense::Maximum { jet.neg() } else { jet };
        let slope = if side == Side::Left { slope.neg() } else { slope };
        Self { least: value.lo.add_down_loose(&-ceiling), slope, curvature, regularity }
    }

    pub(super) fn is_smooth(&self) -> bool {
        self.regularity == Regularity::Smooth
    }

    pub(super) fn is_positive(&self) -> bool {
        self.regularity >= Regularity::Defined && self.least > 0.0
    }

    /// On a box: h rises from the edge.
    pub(super) fn rises(&self) -> bool {
        self.regularity >= Regularity::Continuous && self.slope.lo > 0.0
    }

    /// On a smooth box: h falls or is concave, so it is positive beyond the edge if it is so at the far end.
    pub(super) fn follows_far_end(&self) -> bool {
        self.slope.hi <= 0.0 || self.curvature.hi <= 0.0
    }

    /// At a point: the lower bounds with which a parabola starts outward.
    pub(super) fn outward(&self) -> Option<[f64; 2]> {
        self.is_smooth().then_some([self.least, self.slope.lo])
    }

    /// The same for one that starts back towards the edge.
    pub(super) fn inward(&self) -> Option<[f64; 2]> {
        self.is_smooth().then_some([self.least, -self.slope.hi])
    }

    /// On a smooth box: the parabola that starts so at one of its ends.
    pub(super) fn parabola(&self, [height, slope]: [f64; 2]) -> Parabola {
        Parabola { height, slope, curvature: self.curvature.lo }
    }
}

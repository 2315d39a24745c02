//! The place from which a sweep starts, and the level that f has there.

use crate::enclosure::Jet;
use crate::interval::{Interval, Regularity};
use crate::method::Sense;
use crate::number::Kernel;
use crate::proof::kernel::goal::{Goal, POLISHED_BITS, Scales};

/// The height of f over the level is at least 0 at each end of `place` from which a sweep goes on.
#[derive(Clone)]
pub(super) struct Seat {
    pub(super) place: Interval<f64>,
    /// How f is signed, for the height and the level.
    pub(super) sense: Sense,
    /// Holds 0 for a root, and for an optimum the least value of the signed f on `place`.
    pub(super) level: Interval<f64>,
    /// A lower bound on the outward slope of the height at its ends, where that is known.
    pub(super) slope: Option<f64>,
}

/// The interval Newton step from `x`, for a function with this value there and this slope on `window`. If it lies in
/// the window it holds a zero, and the window has no other: Moore, Kearfott and Cloud (2009), theorem 8.1.
fn newton(
    x: f64,
    value: &Interval<f64>,
    slope: &Interval<f64>,
    window: &Interval<f64>,
) -> Option<Interval<f64>> {
    if slope.has_zero() || !window.contains(&x) {
        return None;
    }
    Some(Interval::point(x).sub_out(&value.div_loose(slope))).filter(|step| window.covers(step))
}

fn are_smooth(jets: [&Jet<f64>; 2]) -> bool {
    jets.iter().all(|jet| jet.regularity == Regularity::Smooth)
}

impl Seat {
    /// A simple root. The height is signed to be positive on its left, which is the only side to be swept.
    pub(super) fn of_root(
        x: f64,
        at_x: &Jet<f64>,
        window: &Interval<f64>,
        around: &Jet<f64>,
    ) -> Option<Self> {
        let place = are_smooth([at_x, around]).then(|| newton(x, &at_x.value, &around.slope, window))??;
        let sense = if around.slope.lo > 0.0 { Sense::Maximum } else { Sense::Minimum };
        Some(Self { place, sense, level: Interval::point(0.0), slope: Some(around.slope.mignitude()) })
    }

    /// A zero of f' in a window on which the signed f is convex. The mean value theorem bounds f there.
    pub(super) fn of_optimum(
        sense: Sense,
        x: f64,
        at_x: &Jet<f64>,
        window: &Interval<f64>,
        around: &Jet<f64>,
    ) -> Option<Self> {
        if !are_smooth([at_x, around]) || signed(sense, &around.curvature).lo <= 0.0 {
            return None;
        }
        let place = newton(x, &at_x.slope, &around.curvature, window)?;
        let gain = around.slope.mul_loose(&place.sub_out(&Interval::point(x)));
        let level = signed(sense, &at_x.value.add_out(&gain).meet(&around.value));
        Some(Self { place, sense, level, slope: Some(0.0) })
    }

    /// A single point, which is its own least.
    pub(super) fn of_point(sense: Sense, x: f64, at_x: &Jet<f64>) -> Option<Self> {
        let level = signed(sense, &at_x.value);
        (at_x.regularity >= Regularity::Defined).then(|| Self {
            place: Interval::point(x),
            sense,
            level,
            slope: None,
        })
    }

    /// A point at which f has a sign.
    pub(super) fn of_no_root(x: f64, at_x: &Jet<f64>) -> Option<Self> {
        let sense = if at_x.value.lo > 0.0 { Sense::Minimum } else { Sense::Maximum };
        let seat = Self::of_point(sense, x, at_x).filter(|seat| seat.level.lo > 0.0)?;
        Some(Self { level: Interval::point(0.0), ..seat })
    }

    /// Whether it has the digits that the general proof would give it, and those that were asked for.
    pub(super) fn is_accurate(&self, goal: Goal, scales: &Scales<f64>) -> bool {
        let polished = self.place.mignitude().scaled(-POLISHED_BITS);
        let widest = goal.place_tolerance(&self.place, scales.span_at(&self.place)).min(polished);
        self.place.width() <= widest && self.level.is_bounded() && goal.is_tight(&self.level, scales)
    }
}

pub(super) fn signed(sense: Sense, bounds: &Interval<f64>) -> Interval<f64> {
    if sense == Sense::Maximum { bounds.neg() } else { bounds.clone() }
}

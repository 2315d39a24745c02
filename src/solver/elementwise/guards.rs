//! Shows that a guard is defined on an interval.

use crate::interval::{Interval, Regularity};

/// The search takes at most this many enclosures.
const MOST_BOXES: u32 = 200;

/// Sweeps from left to right. Each box starts where the last good one has ended, so that together they cover `place`.
pub(super) fn is_defined(place: &Interval<f64>, mut over: impl FnMut(&Interval<f64>) -> Regularity) -> bool {
    let mut next = place.clone();
    for _ in 0..MOST_BOXES {
        next = match over(&next) {
            Regularity::Undefined => return false,
            Regularity::Partial if next.is_bounded() => Interval::new(next.lo, next.middle()),
            Regularity::Partial => return false,
            _ if next.hi >= place.hi => return true,
            _ => Interval::new(next.hi, (next.hi + 2.0 * next.width()).min(place.hi)),
        };
    }
    false
}

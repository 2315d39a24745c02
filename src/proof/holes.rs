//! Maps where a formula is undefined, for the report. No bound depends on it.

use std::collections::VecDeque;

use super::findings::united;
use super::probe::{Care, Probe};
use super::split::simplest;
use crate::interval::{Endpoint, Interval, Regularity};

/// Edges are found to this many halvings of the domain.
const DEPTH: u32 = 30;

/// The boxes that the map may take. What is still in doubt then is reported whole.
const MOST_BOXES: u32 = 600;

/// Sorted, disjoint intervals outside which the formula is proven to be defined.
pub(super) fn undefined_parts<E: Endpoint>(
    probe: &mut Probe<'_, E>,
    ends: &[Interval<E>; 2],
) -> Vec<Interval<E>> {
    let (mut parts, mut doubtful) = (Vec::new(), VecDeque::from([(ends.clone(), 0)]));
    for _ in 0..MOST_BOXES {
        let Some(([left, right], depth)) = doubtful.pop_front() else { break };
        let regularity =
            probe.between(&left, &right, if depth < 4 { Care::Plain } else { Care::Anchored }).regularity;
        let middle = simplest(&left.hi, &right.lo, probe.bits).filter(|_| depth < DEPTH).map(Interval::point);
        match (regularity, middle) {
            (Regularity::Partial, Some(middle)) => {
                doubtful.extend([([left, middle.clone()], depth + 1), ([middle, right], depth + 1)])
            }
            (Regularity::Partial | Regularity::Undefined, _) => parts.push(left.hull(&right)),
            _ => {}
        }
    }
    parts.extend(doubtful.iter().map(|([left, right], _)| left.hull(right)));
    united(parts)
}

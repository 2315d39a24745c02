//! Shows that a guard is defined on an interval.

use super::problems::Elementwise;
use crate::enclosure::{Encloser, Extent, Reusable};
use crate::formula::Formula;
use crate::interval::{Interval, Regularity};
use crate::number::DOUBLE_BITS;

/// The search takes at most this many enclosures.
const MOST_BOXES: u32 = 200;

/// Sweeps from left to right. Each box starts where the last good one has ended, so that together they cover `place`.
fn is_defined(place: &Interval<f64>, mut over: impl FnMut(&Interval<f64>) -> Regularity) -> bool {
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

pub(super) struct Guard<'a> {
    formula: Formula,
    /// `None` if each problem needs a tape of its own.
    jets: Option<Reusable<'a>>,
}

impl<'a> Guard<'a> {
    pub(super) fn new(formula: &'a Formula, problems: &Elementwise<'_>) -> Self {
        let jets = problems.slots(formula).map(|slots| Reusable::new(&formula.program, &slots));
        Self { formula: formula.clone(), jets }
    }

    /// For the problem with this index, whose parameters have these finite values.
    pub(super) fn holds(
        &mut self,
        problems: &Elementwise<'_>,
        index: usize,
        values: &[f64],
        place: &Interval<f64>,
    ) -> bool {
        if let Some(jets) = &mut self.jets {
            jets.bind(values);
            return is_defined(place, |x| jets.tightly_over(x, Extent::Box).regularity);
        }
        problems.bind(&mut self.formula, index).is_ok() && {
            let mut encloser = Encloser::new(&self.formula.program, DOUBLE_BITS);
            is_defined(place, |x| encloser.over(x, Extent::Box).regularity)
        }
    }
}

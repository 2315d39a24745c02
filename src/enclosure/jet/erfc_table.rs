//! Bounds on erfc over a wide span, from a table. It pays for itself only in an array of problems.

use std::sync::LazyLock;

use crate::interval::Span;
use crate::number::Function;

/// The grid has this many steps in a unit, which is a power of 2, and this many on each side of 0.
const STEPS_IN_UNIT: f64 = 1024.0;
const STEPS: i64 = 6 * 1024;

/// A narrower span would lose too much to the grid.
const LEAST_WIDTH: f64 = 32.0 / STEPS_IN_UNIT;

/// Bounds at each point of the grid.
pub(super) struct ErfcTable(Vec<Span>);

pub(super) static ERFC_TABLE: LazyLock<ErfcTable> = LazyLock::new(|| {
    let points = (-STEPS..=STEPS).map(|step| step as f64 / STEPS_IN_UNIT);
    ErfcTable(points.map(|u| Span::new(u, u).falling(Function::Erfc)).collect())
});

impl ErfcTable {
    /// erfc falls from 2 to 0, so it lies between its values at grid points on either side of the span.
    #[inline(always)]
    pub(super) fn over(&self, u: Span) -> Option<Span> {
        // The product is exact, and the conversion moves it by less than a step.
        let step_near = |end: f64| ((end * STEPS_IN_UNIT) as i64).clamp(-STEPS - 2, STEPS + 2);
        let (before, after) = (step_near(u.lo()) - 1, step_near(u.hi()) + 1);
        let at = |step: i64| self.0.get(usize::try_from(step + STEPS).ok()?);
        let is_useful = u.hi() - u.lo() >= LEAST_WIDTH && before < STEPS && after > -STEPS;
        is_useful
            .then(|| Span::new(at(after).map_or(0.0, |end| end.lo()), at(before).map_or(2.0, |end| end.hi())))
    }
}

#[cfg(all(test, feature = "mp"))]
mod tests {
    use super::*;
    use crate::rug::Float as Real;

    #[test]
    fn the_table_holds_what_mpfr_gives() {
        let erfc = |u: f64| Real::with_val(128, u).erfc();
        let mut served = 0;
        for start in (-900..900).map(|step| f64::from(step) / 127.0) {
            for end in [0.04, 0.7, 30.0].map(|width| start + width) {
                let Some(bounds) = ERFC_TABLE.over(Span::new(start, end)) else { continue };
                assert!(bounds.lo() <= erfc(end) && erfc(start) <= bounds.hi(), "on [{start}, {end}]");
                served += 1;
            }
        }
        assert!(served > 4_000, "it served {served} times");
    }
}

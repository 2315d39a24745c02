//! Proves that a part of the formula meets a level at some place, which is then known exactly by that equation.
//!
//! The interval Newton method is in Moore, Kearfott and Cloud, *Introduction to Interval Analysis* (SIAM, 2009).

use super::exact_point::{Equation, ExactPoint, Level};
use super::form::Exact;
use super::points::Points;
use super::tracked::Tracked;
use crate::enclosure::jet::Encloser;
use crate::enclosure::lifted::Lifted;
use crate::functions::{Constant, Extent, Lack};
use crate::interval::{Endpoint, Interval, Regularity};
use crate::tape::{Machine, Program};

/// Enough interval Newton steps for the highest precision.
const MOST_STEPS: usize = 40;

impl Equation {
    /// Whether the register is a single value of the tape, and the level a real number or an earlier such value.
    fn fits<E: Endpoint>(&self, program: &Program, bits: u32) -> bool {
        let is_single = |register| program.tape.outside_loops().any(|(place, _)| place == register);
        let is_level_known = match &self.level {
            Level::Number(level) => level.is_real::<E>(bits),
            Level::Register(other) => *other < self.register && is_single(*other),
        };
        is_single(self.register) && is_level_known
    }

    /// The register less its level, with the slope of that, in what was last evaluated. `None` unless continuous.
    pub(crate) fn excess<E: Endpoint>(
        &self,
        encloser: &Encloser<'_, E>,
        bits: u32,
    ) -> Option<[Interval<E>; 2]> {
        let continuous = |register| {
            Some(encloser.register(register)).filter(|jet| jet.regularity >= Regularity::Continuous)
        };
        let jet = continuous(self.register)?;
        Some(match &self.level {
            Level::Number(level) => [jet.value.sub_out(&level.enclose(bits)), jet.slope.clone()],
            Level::Register(other) => {
                let other = continuous(*other)?;
                [jet.value.sub_out(&other.value), jet.slope.sub_out(&other.slope)]
            }
        })
    }

    /// A solution between the ends. A continuous excess with opposite signs there has a zero, and an interval Newton
    /// step keeps every zero. The evaluations after the first are added to `boxes`.
    pub(crate) fn solve<E: Endpoint>(
        &self,
        program: &Program,
        encloser: &mut Encloser<'_, E>,
        ends: [&Interval<E>; 2],
        bits: u32,
        boxes: &mut u64,
    ) -> Option<ExactPoint<E>> {
        let mut x = ends[0].hull(ends[1]);
        if !self.fits::<E>(program, bits) || !x.is_bounded() || !ends.iter().all(|end| end.lo <= end.hi) {
            return None;
        }
        encloser.over(&x, Extent::Box);
        let [_, mut slope] = self.excess(encloser, bits)?;
        let mut excess_over = |x: &Interval<E>, extent| {
            *boxes += 1;
            encloser.over(x, extent);
            self.excess(encloser, bits)
        };
        let [first, last] =
            ends.map(|end| excess_over(end, Extent::Point).and_then(|[value, _]| value.sign()));
        if first?.is_eq() || first? != last?.reverse() {
            return None;
        }
        for _ in 0..MOST_STEPS {
            let middle = Interval::point(x.middle());
            let [value, _] = excess_over(&middle, Extent::Point)?;
            let next = x.meet(&middle.sub_out(&value.div_out(&slope)));
            let has_stalled = next.is_point() || next.width() > x.width().half();
            x = next;
            if has_stalled {
                break;
            }
            slope = slope.meet(&excess_over(&x, Extent::Box)?[1]);
        }
        Some(ExactPoint::pinned(x, self.clone()))
    }

    /// Whether exact arithmetic shows that it holds at this point.
    pub(crate) fn holds_at<E: Endpoint>(&self, point: &ExactPoint<E>, program: &Program, bits: u32) -> bool {
        let registers = point.registers(program, bits);
        let level = match &self.level {
            Level::Number(level) => Ok(Tracked::of_exact(level.clone(), bits)),
            Level::Register(other) => registers.register(*other).clone(),
        };
        match (registers.register(self.register), level) {
            (Ok(value), Ok(level)) => value.sub(&level).is_zero(),
            _ => false,
        }
    }
}

/// The formula's constants and their negatives that are known exactly and may lie in `range`. They are only
/// candidates: `Equation::holds_at` decides whether one is the place that is sought.
pub(crate) fn exact_constants<E: Endpoint>(program: &Program, range: &Interval<E>, bits: u32) -> Vec<Exact> {
    let registers = Machine::new(program, Lifted(&Points::<E>::new(bits)), bits, Err(Lack::Unknown));
    let signed = registers.constants().iter().flatten().flat_map(|number| [number.clone(), number.neg()]);
    signed
        .filter(|number| number.bounds.touches(range))
        .filter_map(|number| number.exact().cloned())
        .collect()
}

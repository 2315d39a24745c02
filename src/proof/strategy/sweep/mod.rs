//! Guides a sweep: it guesses the answer in plain floats, and then chooses the boxes that clear the rest.

mod local;
mod march;

use self::local::{Found, middle, search};
use self::march::{Stop, march};
use crate::enclosure::Side;
use crate::number::DOUBLE_BITS;
use crate::proof::kernel::{Rounding, Sweep, Task};
use crate::tape::{Machine, Program, Rebinding, Values};

/// A problem gets this many boxes and guesses. Beyond them the general proof is the better way.
const MOST_BOXES: u32 = 100;
const MOST_GUESSES: u32 = 4;

/// A bound on the evaluations at a point that those can take.
pub(crate) const MOST_SWEEP_TRIALS: u64 = 500;

/// The window of the Newton step has this many times the radius that the step seems to need.
const WINDOW_ROOM: f64 = 4.0;

pub(in crate::proof) struct Guide<'f> {
    task: Task,
    rebinding: Rebinding,
    values: Machine<'f, f64>,
}

/// Asks the kernel to start from what a search has found. Returns the best float for it.
fn seat(sweep: &mut Sweep<'_>, found: Found, domain: [f64; 2]) -> Option<f64> {
    match found {
        Found::Zero { x, step, noise } => {
            let radius =
                |x: f64, off: f64| if x == 0.0 { 0.0 } else { WINDOW_ROOM * (off + f64::EPSILON * x.abs()) };
            let best = if x == 0.0 { x } else { (x + step).clamp(domain[0], domain[1]) };
            let is_seated = sweep.seat_near(x, radius(x, step.abs() + noise), Rounding::Quick)
                || sweep.seat_near(best, radius(best, noise), Rounding::Tight);
            is_seated.then_some(best)
        }
        Found::End(side) => (sweep.seat_at(side, Rounding::Quick) || sweep.seat_at(side, Rounding::Tight))
            .then_some(domain[side as usize]),
    }
}

impl<'f> Guide<'f> {
    pub(in crate::proof) fn new(program: &'f Program, slots: &[Option<usize>], task: Task) -> Self {
        let values = Machine::new(program, Values::NEW, DOUBLE_BITS, 0.0);
        Self { task, rebinding: Rebinding::new(&program.tape, slots), values }
    }

    /// Works on the problem that has been posed. Returns the point and the value to report.
    pub(in crate::proof) fn run(
        &mut self,
        sweep: &mut Sweep<'_>,
        domain: [f64; 2],
        values: &[f64],
    ) -> Option<[f64; 2]> {
        let x = self.swept(sweep, domain)?;
        let x = sweep.place()?.clamp(x);
        self.rebinding.apply(&mut self.values, Values::NEW, values);
        *self.values.variable() = x;
        Some([x, *self.values.run(Values::NEW, |_, _, _| {})])
    }

    fn swept(&self, sweep: &mut Sweep<'_>, domain: [f64; 2]) -> Option<f64> {
        let (is_for_root, mut boxes_left) = (self.task == Task::FirstRoot, MOST_BOXES);
        let mut found = search(sweep, self.task, domain, middle(domain));
        for _ in 0..MOST_GUESSES {
            // Without a guess at a root, a march from the left end finds the first one, or shows that there is none.
            let is_from_left = is_for_root && !matches!(found, Some(Found::Zero { .. }));
            let x = seat(sweep, if is_from_left { Found::End(Side::Left) } else { found? }, domain)?;
            found =
                match Side::BOTH.into_iter().try_for_each(|side| march(sweep, side, domain, &mut boxes_left))
                {
                    Ok(()) => return Some(x),
                    Err(Stop::OutOfBoxes) => return None,
                    Err(Stop::Below(bracket)) if is_from_left => {
                        let found = search(sweep, self.task, bracket, middle(bracket));
                        Some(found.filter(|found| matches!(found, Found::Zero { .. }))?)
                    }
                    Err(Stop::Below(_)) if is_for_root => None,
                    Err(Stop::Below([_, lower])) => search(sweep, self.task, domain, lower),
                };
        }
        None
    }
}

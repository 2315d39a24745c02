//! Looks for a zero of f or of f' in plain floats, by Halley's or Newton's method inside a bracket.

use crate::enclosure::{Jet, Side};
use crate::proof::kernel::{Sweep, Task};

/// A search that needs more steps than this has met no simple zero.
const MOST_STEPS: u32 = 40;

/// After a step of this share of x, one interval Newton step gives all the digits of `f64`.
const LAST_STEP: f64 = 1.0 / (1 << 28) as f64;

/// A point that is no more than this share of the step to it is taken for 0.
const VANISHING: f64 = 1e-6;

/// Ends of one sign are far apart beyond this ratio.
const WIDE_RATIO: f64 = 16.0;

pub(super) enum Found {
    /// A point, the step from there to the zero, and how far rounding may put that off.
    Zero { x: f64, step: f64, noise: f64 },
    /// The search leads out of the bracket.
    End(Side),
}

pub(super) fn is_wide([low, high]: [f64; 2]) -> bool {
    low > 0.0 && high > WIDE_RATIO * low
}

pub(super) fn middle([low, high]: [f64; 2]) -> f64 {
    if is_wide([low, high]) { low.sqrt() * high.sqrt() } else { low + (high - low) / 2.0 }
}

/// The function whose zero is sought, at one point.
struct Residual {
    value: f64,
    radius: f64,
    slope: f64,
    curvature: f64,
}

impl Residual {
    fn of(jet: &Jet<f64>, task: Task) -> Self {
        let [value, slope, curvature] =
            [&jet.value, &jet.slope, &jet.curvature].map(|part| (part.lo + part.hi) / 2.0);
        match task {
            Task::Optimum(sense) => Self {
                value: sense.signed(slope),
                radius: (jet.slope.hi - jet.slope.lo) / 2.0,
                slope: sense.signed(curvature),
                curvature: 0.0,
            },
            _ => Self { value, radius: (jet.value.hi - jet.value.lo) / 2.0, slope, curvature },
        }
    }

    /// Halley's step, which is kept within twice Newton's.
    fn step(&self) -> f64 {
        let newton = -self.value / self.slope;
        newton / (1.0 + newton * self.curvature / (2.0 * self.slope)).max(0.5)
    }
}

/// Searches `bracket` from `x`. It is not known to hold a zero: an end is probed only when the steps insist on it.
pub(super) fn search(sweep: &mut Sweep<'_>, task: Task, mut bracket: [f64; 2], mut x: f64) -> Option<Found> {
    let (ends, mut has_strayed) = (bracket, false);
    // The slope of a minimised function rises through its zero. A root is taken to be crossed as f first tends.
    let mut direction = matches!(task, Task::Optimum(_)).then_some(1.0);
    let (mut is_probed, mut last_step) = ([false; 2], f64::INFINITY);
    for _ in 0..MOST_STEPS {
        let residual = Residual::of(sweep.probe(x)?, task);
        let direction = *direction.get_or_insert(residual.slope.signum());
        let step = if direction * residual.slope > 0.0 { residual.step() } else { f64::NAN };
        let noise = residual.radius / residual.slope.abs();
        if step.abs() <= (LAST_STEP * x.abs()).max(noise) {
            return Some(Found::Zero { x, step, noise });
        }
        let ahead = if direction * residual.value > 0.0 { Side::Left } else { Side::Right };
        if x == ends[ahead as usize] {
            return Some(Found::End(ahead));
        }
        (bracket[ahead.opposite() as usize], is_probed[ahead.opposite() as usize]) = (x, true);
        let next = if (x + step).abs() <= VANISHING * step.abs() { 0.0 } else { x + step };
        let is_inside = bracket[0] < next && next < bracket[1];
        // Steps that do not shrink are far from the zero, where halving does better.
        let next = match is_inside && step.abs() < last_step {
            true => next,
            false
                if !is_inside && !is_probed[ahead as usize] && std::mem::replace(&mut has_strayed, true) =>
            {
                bracket[ahead as usize]
            }
            false => middle(bracket),
        };
        (last_step, x) = ((next - x).abs(), next);
    }
    None
}

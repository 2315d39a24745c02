//! Tells differences that mean something from those that rounding made.

use super::partition::{Id, Partition};
use crate::number::{Float, Function};
use crate::trial::Trial;

/// Measures the rounding error of f at a point, where that is possible. It costs about one trial.
pub(crate) type Gauge<'a, F> = &'a mut dyn FnMut(&F) -> Option<F>;

#[derive(Clone)]
pub(super) struct Noise<F> {
    bits: i32,
    /// Differences above this are trusted without asking the gauge: half the digits of the largest value.
    suspect: F,
    /// The last reading of the gauge.
    reading: Option<F>,
}

impl<F: Float> Noise<F> {
    pub(super) fn new(bits: u32) -> Self {
        Self { bits: bits as i32, suspect: F::zero(), reading: None }
    }

    #[inline]
    pub(super) fn see(&mut self, value: &F) {
        self.suspect = value.abs().scaled(-self.bits / 2).greater(self.suspect.clone());
    }

    fn last_place(&self, value: &F) -> F {
        value.abs().scaled(-self.bits)
    }

    /// About the rounding error of f at `trial`.
    pub(super) fn at(&self, trial: &Trial<F>, gauge: Gauge<'_, F>) -> F {
        gauge(&trial.x).filter(F::is_finite).unwrap_or_else(F::zero).greater(self.last_place(&trial.f))
    }

    /// Whether `difference` is no more than the rounding error of f at `trial`.
    #[inline]
    pub(super) fn drowns(&mut self, difference: &F, trial: &Trial<F>, gauge: Gauge<'_, F>) -> bool {
        if *difference > self.suspect {
            return false;
        }
        if *difference <= self.last_place(&trial.f) {
            return true;
        }
        if self.reading.as_ref().is_some_and(|reading| *difference > reading.scaled(8)) {
            return false;
        }
        *difference <= *self.reading.insert(self.at(trial, gauge))
    }

    /// How far from the best trial f may be no higher than there, as far as rounding lets the trials tell.
    pub(super) fn blur(&self, partition: &Partition<F>, best: Id, gauge: Gauge<'_, F>) -> F {
        let centre = partition.trial(best);
        let noise = gauge(&centre.x).filter(F::is_finite).unwrap_or_else(|| self.last_place(&centre.f));
        let (mut tied, mut modelled) = (F::zero(), None::<F>);
        for step in [Partition::previous, Partition::next] {
            for id in std::iter::successors(step(partition, best), |&id| step(partition, id)) {
                let trial = partition.trial(id);
                let (distance, rise) = (trial.x.sub_near(&centre.x).abs(), trial.f.sub_near(&centre.f));
                // A rise of a few last places between close trials is itself noise.
                if rise >= noise.scaled(4) {
                    // Where a parabola through this trial rises out of the noise.
                    let radius = if noise.is_zero() {
                        F::zero()
                    } else {
                        (noise.div_near(&rise)).apply(Function::Sqrt) * distance
                    };
                    modelled = Some(modelled.map_or(radius.clone(), |other| other.lesser(radius)));
                    break;
                }
                if rise < noise {
                    tied = tied.greater(distance);
                }
            }
        }
        tied.greater(modelled.unwrap_or_else(F::zero))
    }
}

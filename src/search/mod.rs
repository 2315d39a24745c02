//! The methods that sample, as state machines: they name a point and are told the value. They know no formulas.
//!
//! `Search` is the twelve methods of the paper, and `Quadratic` is `qlt`.

mod heap;
mod improvement;
mod noise;
mod parabola;
mod partition;
mod quadratic;
mod queue;
mod support;

pub(crate) use improvement::Improvement;
pub(crate) use noise::Gauge;
use noise::Noise;
pub(crate) use parabola::Support;
pub(crate) use partition::Tuning;
use partition::{Id, Partition};
pub(crate) use quadratic::Quadratic;
use queue::Queue;
pub(crate) use support::Ends;

use crate::method::{Estimate, Scheme};
use crate::number::Float;
use crate::trial::{Step, Trial};

/// A run is `Blurred` if rounding hides the minimiser's place over this many times the accuracy.
const BLUR_ALLOWED: i32 = 10;

pub(crate) struct Plan<F> {
    pub(crate) start: F,
    pub(crate) end: F,
    pub(crate) bits: u32,
    pub(crate) scheme: Scheme,
    pub(crate) tuning: Tuning<F>,
    pub(crate) improvement: Option<Improvement<F>>,
    /// The paper's epsilon, in units of x.
    pub(crate) accuracy: F,
}

/// How a search ended.
#[derive(Clone)]
pub(crate) enum Ending<F> {
    Converged,
    /// Rounding has taken over, or the method's own arithmetic has overflowed.
    Blurred,
    /// This trial, the last, has a value or a derivative that is not finite.
    NotFinite(Trial<F>),
    /// The known constant is so far below the trials' slope that the next point fell outside its span.
    Contradicted,
}

#[derive(Clone)]
enum State<F> {
    Asking { x: F, after: Id, step: Step },
    Ended(Ending<F>),
}

#[derive(Clone)]
pub(crate) struct Search<F: Float> {
    partition: Partition<F>,
    queue: Queue<F>,
    noise: Noise<F>,
    improvement: Option<Improvement<F>>,
    end: F,
    accuracy: F,
    best: Option<Id>,
    state: State<F>,
}

impl<F: Float> Search<F> {
    pub(crate) fn new(plan: Plan<F>) -> Self {
        Self {
            partition: Partition::new(plan.scheme, plan.tuning),
            queue: Queue::new(),
            noise: Noise::new(plan.bits),
            improvement: plan.improvement,
            end: plan.end,
            accuracy: plan.accuracy,
            best: None,
            state: State::Asking { x: plan.start, after: 0, step: Step::Global },
        }
    }

    /// The point of the next trial and the rule that chose it, unless the search has ended.
    #[inline]
    pub(crate) fn ask(&self) -> Option<(&F, Step)> {
        match &self.state {
            State::Asking { x, step, .. } => Some((x, *step)),
            State::Ended(_) => None,
        }
    }

    /// Takes the trial at the point that was asked for.
    #[inline]
    pub(crate) fn tell(&mut self, trial: Trial<F>, gauge: Gauge<'_, F>) {
        let State::Asking { after, .. } = self.state else { return };
        self.state = if trial.f.is_finite() && trial.df.is_finite() {
            self.insert(after, trial, gauge);
            self.advance(gauge)
        } else {
            State::Ended(Ending::NotFinite(trial))
        };
    }

    #[inline]
    fn insert(&mut self, after: Id, trial: Trial<F>, gauge: Gauge<'_, F>) {
        let id = self.partition.len() as Id;
        self.noise.see(&trial.f);
        if self.best.is_none_or(|best| trial.f < self.partition.trial(best).f) {
            self.best = Some(id);
        }
        for span in self.partition.insert(after, trial) {
            let ends = self.partition.ends(span);
            let rate = match self.partition.scheme {
                Scheme::Linear => ends.steepness(),
                Scheme::Smooth => {
                    // On a tiny span the misfit is rounding error. Divided by the squared width, it would
                    // inflate H and send the search over the whole interval again.
                    let (misfit, turn) = ends.misfit_and_turn();
                    let is_noise =
                        misfit > turn.half() && self.noise.drowns(&misfit.scaled(-3), ends.left, gauge);
                    ends.bend(if is_noise { F::zero() } else { misfit }, &turn)
                }
            };
            let rate = if self.contradicts(&rate) { self.beyond_noise(rate, &ends, gauge) } else { rate };
            self.partition.set_rate(span, rate);
        }
        if id > 0 {
            self.partition.retune(after, |span| self.queue.touch(span));
        }
    }

    /// Steps 4 and 5.
    #[inline]
    fn advance(&mut self, gauge: Gauge<'_, F>) -> State<F> {
        let (partition, best) = (&self.partition, self.best.unwrap_or(0));
        if partition.len() == 1 {
            let second = State::Asking { x: self.end.clone(), after: 0, step: Step::Global };
            return if partition.trial(0).x < self.end { second } else { State::Ended(Ending::Converged) };
        }
        let level = partition.level();
        if !level.is_finite() {
            return State::Ended(Ending::Blurred);
        }
        let local = self.improvement.as_mut().and_then(|rule| rule.select(partition, best, &self.accuracy));
        let (span, step) = local.map_or_else(
            || (self.queue.lowest(partition, level.clone()), Step::Global),
            |span| (span, Step::Local),
        );
        let ends = partition.ends(span);
        if ends.width() <= self.accuracy {
            let is_clear = self.noise.blur(partition, best, gauge) <= F::int(BLUR_ALLOWED) * &self.accuracy;
            return State::Ended(if is_clear { Ending::Converged } else { Ending::Blurred });
        }
        let constant = partition.constant(span, &level);
        let relief = ends.relief(partition.scheme, &constant);
        let relief = relief.greater(ends.left.f.sub_near(&ends.right.f).abs()).half();
        // Equal values at the ends of a long span, as for an even function, say nothing of its middle.
        let is_short = ends.width() <= (self.end.half() - partition.trial(0).x.half()).scaled(-6);
        if is_short && self.noise.drowns(&relief, ends.left, gauge) {
            return State::Ended(Ending::Blurred);
        }
        let is_inside = |x: &F| ends.left.x < *x && *x < ends.right.x;
        let mut x = ends.next_point(partition.scheme, &constant);
        if !is_inside(&x) {
            if !relief.is_finite() || !partition.rate(span).is_finite() {
                return State::Ended(Ending::Blurred);
            }
            if self.contradicts(partition.rate(span)) {
                return State::Ended(Ending::Contradicted);
            }
            // A constant that f attains, as on a straight line, puts the point on the lower end.
            let nudge = self.accuracy.half();
            x = if ends.left.f <= ends.right.f {
                nudge + &ends.left.x
            } else {
                ends.right.x.sub_near(&nudge)
            };
        }
        if is_inside(&x) { State::Asking { x, after: span, step } } else { State::Ended(Ending::Blurred) }
    }

    /// Whether `rate` is above a known constant by more than rounding or an overflow can explain.
    fn contradicts(&self, rate: &F) -> bool {
        let Tuning { estimate, factor: constant, .. } = &self.partition.tuning;
        *estimate == Estimate::Known
            && rate.is_finite()
            && *rate > constant.scaled(-(constant.bits() as i32) / 3) + constant
    }

    /// A `rate` above the known constant, or the constant if rounding errors in f explain the excess.
    #[cold]
    fn beyond_noise(&self, rate: F, ends: &Ends<'_, F>, gauge: Gauge<'_, F>) -> F {
        let constant = &self.partition.tuning.factor;
        let excess = ends.relief(self.partition.scheme, &rate.sub_near(constant));
        let noise = self.noise.at(ends.left, gauge) + self.noise.at(ends.right, gauge);
        if excess <= noise.scaled(3) { constant.clone() } else { rate }
    }

    /// The greatest slope seen and its place, if that contradicts the known constant.
    pub(crate) fn contradiction(&self) -> Option<(&F, &F)> {
        let (rate, span) = &self.partition.top_rate;
        self.contradicts(rate).then(|| (rate, &self.partition.trial(*span).x))
    }

    pub(crate) fn ending(&self) -> Option<&Ending<F>> {
        match &self.state {
            State::Asking { .. } => None,
            State::Ended(ending) => Some(ending),
        }
    }

    /// The lowest trial with a finite value, the earliest on a tie.
    pub(crate) fn best(&self) -> Option<&Trial<F>> {
        let best = self.best.map(|id| self.partition.trial(id));
        match self.ending() {
            Some(Ending::NotFinite(last))
                if last.f.is_finite() && best.is_none_or(|best| last.f < best.f) =>
            {
                Some(last)
            }
            _ => best,
        }
    }

    /// The trials in the order in which they were made.
    pub(crate) fn trials(&self) -> impl Iterator<Item = &Trial<F>> {
        let last = if let Some(Ending::NotFinite(last)) = self.ending() { Some(last) } else { None };
        self.partition.trials().chain(last)
    }

    /// Trials that include the nearest to the best one: its neighbours, or all if the last is in no span.
    pub(crate) fn near_best(&self) -> impl Iterator<Item = &Trial<F>> {
        let partition = &self.partition;
        let neighbours =
            self.best.into_iter().flat_map(|best| [partition.previous(best), partition.next(best)]);
        let all = matches!(self.ending(), Some(Ending::NotFinite(_))).then(|| self.trials());
        neighbours.flatten().map(|id| partition.trial(id)).chain(all.into_iter().flatten())
    }

    /// Each span's ends and constant, in no particular order.
    pub(crate) fn spans(&self) -> impl Iterator<Item = (Ends<'_, F>, F)> {
        let level = self.partition.level();
        self.partition
            .spans()
            .map(move |span| (self.partition.ends(span), self.partition.constant(span, &level)))
    }
}

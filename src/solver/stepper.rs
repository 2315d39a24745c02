//! Runs a method that samples a trial at a time. Closures and formulas are driven through it too.

use std::fmt;

use super::Observer;
use super::detour::Detour;
use super::options::{Options, Setup};
use crate::error::Error;
use crate::meter::{Halt, Meter};
use crate::method::{Estimate, Method, Parts, Scheme, Selection, Sense, Setting};
use crate::number::{DOUBLE_BITS, Float, Ordered, Round};
use crate::report::{Basis, EstimateStatus, Note, Resolution, Solution, Trace};
use crate::search::{Ending, Gauge, Quadratic, Search};
use crate::trial::{Step, Trial};

/// However early a run stops, its best point is shown to this many halvings of the interval.
const SHOWN_BITS: f64 = 24.0;

mod sealed {
    pub trait Sealed<F> {
        const HAS_DERIVATIVE: bool;

        fn into_parts(self) -> (F, Option<F>);
    }
}

/// What an objective gives at a point: `f`, or the pair `(f, df)`.
pub trait Sample<F>: sealed::Sealed<F> {}

impl<F: Float> Sample<F> for F {}

impl<F: Float> sealed::Sealed<F> for F {
    const HAS_DERIVATIVE: bool = false;

    fn into_parts(self) -> (F, Option<F>) {
        (self, None)
    }
}

impl<F: Float> Sample<F> for (F, F) {}

impl<F: Float> sealed::Sealed<F> for (F, F) {
    const HAS_DERIVATIVE: bool = true;

    fn into_parts(self) -> (F, Option<F>) {
        (self.0, Some(self.1))
    }
}

/// A run whose objective is evaluated elsewhere: ask for a point, tell the value, repeat.
///
/// ```
/// use minorant::{Method, Sense, Solver};
///
/// let mut stepper = Solver::new().method(Method::Lt).stepper(Sense::Minimum, 0..=6)?;
/// while let Some(&x) = stepper.ask() {
///     stepper.tell(x.cos())?;
/// }
/// assert!((stepper.solution()?.x() - std::f64::consts::PI).abs() < 1e-4);
/// # Ok::<(), minorant::Error>(())
/// ```
#[derive(Clone)]
pub struct Stepper<'a, F: Float = f64> {
    engine: Engine<F>,
    pub(super) setup: Setup,
    pub(super) meter: Meter,
    sense: Sense,
    ends: [F; 2],
    constant: Option<F>,
    keeps_trace: bool,
    observer: Option<Observer<'a, F>>,
    /// The points that are handed out and not yet answered, each with the rule that chose it.
    pending: Vec<(F, Step)>,
    /// The count of failed trials, once the run is one that goes on around them.
    failed: Option<u64>,
}

#[derive(Clone)]
#[expect(clippy::large_enum_variant, reason = "a run has one, and the larger is the one whose speed matters")]
enum Engine<F: Float> {
    Paper(Search<F>, Parts, Detour<F>),
    Quadratic(Box<Quadratic<F>>),
}

impl<'a, F: Float> Stepper<'a, F> {
    pub(super) fn new(
        options: &Options,
        observer: Option<Observer<'a, F>>,
        setup: Setup,
        meter: Meter,
        sense: Sense,
        constant: Option<F>,
    ) -> Result<Self, Error> {
        let (engine, ends, failed) = if setup.method == Method::Qlt {
            let search = options.quadratic(&setup)?;
            let ends = search.ends().clone();
            (Engine::Quadratic(Box::new(search)), ends, Some(0))
        } else {
            let parts = setup.method.parts().ok_or(Error::NeedsFormula)?;
            let plan = options.plan(&setup, parts, constant.clone())?;
            let ends = [plan.start.clone(), plan.end.clone()];
            (Engine::Paper(Search::new(plan), parts, Detour::new()), ends, None)
        };
        Ok(Self {
            engine,
            setup,
            meter,
            sense,
            ends,
            constant,
            keeps_trace: options.trace,
            observer,
            pending: Vec::new(),
            failed,
        })
    }

    #[inline]
    fn next(&self) -> Option<(&F, Step)> {
        let next = match &self.engine {
            Engine::Paper(search, ..) => search.ask().filter(|_| self.pending.is_empty()),
            Engine::Quadratic(search) => search.ask(),
        };
        next.filter(|_| self.meter.has_room_for(self.pending.len() as u64 + 1))
    }

    /// The point to evaluate next, or `None` once the run has ended. It stays the same until it is answered.
    #[inline]
    pub fn ask(&self) -> Option<&F> {
        self.next().map(|(x, _)| x)
    }

    /// Takes the next point away for an evaluation that is answered later, with [`tell_at`](Self::tell_at).
    /// [`Method::Qlt`] hands out several before it is told any, and the twelve one at a time.
    ///
    /// `None` means that the run has ended, or else that it needs an answer first.
    ///
    /// ```
    /// use minorant::{Method, Sense, Solver};
    ///
    /// let mut stepper = Solver::new().method(Method::Qlt).stepper(Sense::Minimum, 0..=6)?;
    /// stepper.tell_at(3.0, 3.0_f64.cos())?; // known from earlier work
    /// loop {
    ///     let batch: Vec<f64> = std::iter::from_fn(|| stepper.hand_out()).take(4).collect();
    ///     if batch.is_empty() {
    ///         break;
    ///     }
    ///     batch.into_iter().try_for_each(|x| stepper.tell_at(x, x.cos()))?;
    /// }
    /// assert!((stepper.solution()?.x() - std::f64::consts::PI).abs() < 1e-4);
    /// # Ok::<(), minorant::Error>(())
    /// ```
    pub fn hand_out(&mut self) -> Option<F> {
        let (x, step) = self.next().map(|(x, step)| (x.clone(), step))?;
        self.pending.push((x.clone(), step));
        if let Engine::Quadratic(search) = &mut self.engine {
            search.hand_out();
        }
        Some(x)
    }

    /// Gives `f`, or `(f, df)`, at a point that was handed out, or at any other that is already known. A value that
    /// is not finite marks a failed trial, around which the run goes on.
    ///
    /// `qlt` uses every known trial. One of the twelve uses one when it comes to ask for that very point.
    ///
    /// # Errors
    /// If the point is outside the interval, or the method needs the derivative and there is none.
    pub fn tell_at(&mut self, x: F, sample: impl Sample<F>) -> Result<(), Error> {
        let (x, (f, df)) = (self.working(x), sample.into_parts());
        if !(self.ends[0] <= x && x <= self.ends[1]) {
            return Err(Error::out_of_range(Setting::Point, "inside the interval", x.to_text()));
        }
        let asked = self.pending.iter().position(|(pending, _)| *pending == x);
        let step = asked
            .map(|place| self.pending[place].1)
            .or(self.next().filter(|next| *next.0 == x).map(|next| next.1));
        let df = if f.is_finite() { df } else { Some(F::nan()) };
        let trial = self.trial(x, f, df, step.unwrap_or(Step::Global))?.signed(self.sense);
        asked.into_iter().for_each(|place| drop(self.pending.swap_remove(place)));
        self.failed.get_or_insert(0);
        match &mut self.engine {
            Engine::Quadratic(search) if search.knows(&trial.x) => {}
            Engine::Quadratic(search) => {
                search.tell(trial.clone());
                self.count(&trial.signed(self.sense));
            }
            Engine::Paper(.., detour) => {
                detour.keep(trial);
                self.catch_up();
            }
        }
        Ok(())
    }

    /// Answers one of the twelve from the known trials for as long as it asks for those.
    fn catch_up(&mut self) {
        while let Engine::Paper(search, _, detour) = &mut self.engine
            && let Some(fed) = detour.feed(search)
        {
            fed.into_iter().for_each(|trial| self.count(&trial.signed(self.sense)));
        }
    }

    /// Gives `f`, or `(f, df)`, at the point that was asked for.
    ///
    /// # Errors
    /// If the run has ended, or the method needs the derivative and there is none.
    #[inline]
    pub fn tell(&mut self, sample: impl Sample<F>) -> Result<(), Error> {
        let (f, df) = sample.into_parts();
        self.record(f, df, &mut |_| None)
    }

    /// An objective in `Mp` may answer with any precision.
    #[inline]
    fn working(&self, number: F) -> F {
        if number.bits() == self.setup.bits {
            number
        } else {
            number.convert(self.setup.bits, Round::Nearest)
        }
    }

    #[inline]
    fn trial(&self, x: F, f: F, df: Option<F>, step: Step) -> Result<Trial<F>, Error> {
        let needs_derivative =
            matches!(self.engine, Engine::Paper(_, Parts { scheme: Scheme::Smooth, .. }, _));
        if needs_derivative && df.is_none() {
            return Err(Error::NeedsDerivative(self.setup.method));
        }
        Ok(Trial::new(x, self.working(f), df.filter(|_| needs_derivative).map(|df| self.working(df)), step))
    }

    #[inline]
    fn count(&mut self, trial: &Trial<F>) {
        self.meter.count_trial();
        if let Some(failed) = &mut self.failed {
            *failed += u64::from(!trial.f.is_finite() || !trial.df.is_finite());
        }
        if self.observer.as_ref().is_some_and(|observer| observer.see(trial).is_break()) {
            self.meter.stop();
        }
    }

    #[inline]
    pub(super) fn record(&mut self, f: F, df: Option<F>, gauge: Gauge<'_, F>) -> Result<(), Error> {
        let Some((x, step)) = self.next() else { return Err(Error::Finished) };
        let trial = self.trial(x.clone(), f, df, step)?;
        if self.failed.is_some() && matches!(self.engine, Engine::Paper(..)) {
            return self.tell_at(trial.x, (trial.f, trial.df));
        }
        self.count(&trial);
        match &mut self.engine {
            Engine::Paper(search, ..) => search.tell(trial.signed(self.sense), gauge),
            Engine::Quadratic(search) => search.tell(trial.signed(self.sense)),
        }
        Ok(())
    }

    pub(super) fn trials(&self) -> Box<dyn Iterator<Item = &Trial<F>> + '_> {
        match &self.engine {
            Engine::Paper(search, ..) => Box::new(search.trials()),
            Engine::Quadratic(search) => Box::new(search.trials().iter()),
        }
    }

    fn halted(&self) -> Note<F> {
        Note::Halted(self.meter.halt().unwrap_or(if self.meter.is_late() {
            Halt::Timeout
        } else {
            Halt::Stopped
        }))
    }

    fn status_and_notes(&self) -> (EstimateStatus, Vec<Note<F>>) {
        let more_bits = || vec![Note::NeedsBits(self.setup.more_bits(self.setup.bits))];
        let (search, parts) = match &self.engine {
            Engine::Paper(search, _, detour) if detour.has_only_failures() && search.ending().is_some() => {
                return (EstimateStatus::Undefined, vec![Note::NothingDefined]);
            }
            Engine::Paper(search, parts, _) => (search, parts),
            Engine::Quadratic(search) if !search.has_ended() => {
                return (EstimateStatus::Budget, vec![self.halted()]);
            }
            Engine::Quadratic(search) if search.best().is_none() => {
                return (EstimateStatus::Undefined, vec![Note::NothingDefined]);
            }
            Engine::Quadratic(search) => {
                let is_blurred = self.setup.wanted_bits > u64::from(self.setup.bits.max(DOUBLE_BITS))
                    && search.is_level_at_best();
                return if is_blurred {
                    (EstimateStatus::Precision, more_bits())
                } else {
                    (EstimateStatus::Converged, Vec::new())
                };
            }
        };
        match search.ending() {
            Some(Ending::Converged) if self.meter.trials > 1 || !self.setup.domain.span.is_finite() => {
                (EstimateStatus::Converged, Vec::new())
            }
            Some(Ending::NotFinite(trial)) => {
                let note = if trial.f.is_finite() { Note::DerivativeNotFinite } else { Note::ValueNotFinite };
                (EstimateStatus::Undefined, vec![note(trial.x.clone())])
            }
            // This includes ends that differ, but round to one number.
            Some(_) => (EstimateStatus::Precision, more_bits()),
            None => {
                let halted = self.halted();
                let is_slow = parts.scheme == Scheme::Linear
                    && parts.estimate != Estimate::LocalTuning
                    && parts.selection == Selection::Lowest;
                let advice =
                    (is_slow && halted != Note::Halted(Halt::Stopped)).then_some(Note::TryMethod(Method::Lt));
                (EstimateStatus::Budget, [halted].into_iter().chain(advice).collect())
            }
        }
    }

    /// How finely the best point `x` is known. A run that stopped early has not reached what was asked for.
    fn resolution(&self, status: EstimateStatus, x: &F) -> Resolution {
        let (asked, domain) = (self.setup.resolution, &self.setup.domain);
        match status {
            EstimateStatus::Converged => asked,
            EstimateStatus::Precision => {
                let accuracy = asked.accuracy.max(domain.size - f64::from(self.setup.bits / 2));
                Resolution { accuracy, digits: None, ..asked }
            }
            _ => {
                let near: Box<dyn Iterator<Item = _>> = match &self.engine {
                    Engine::Paper(search, ..) => Box::new(search.near_best()),
                    Engine::Quadratic(_) => self.trials(),
                };
                let distances = near.map(|trial| trial.x.sub_near(x).log2_size());
                let nearest =
                    distances.filter(|size| size.is_finite()).fold(domain.span - SHOWN_BITS, f64::min);
                let eps = asked.eps.max(nearest - domain.span);
                Resolution { accuracy: asked.accuracy.max(nearest), eps, digits: None, ..asked }
            }
        }
    }

    fn trace(&self) -> Trace<F> {
        match &self.engine {
            Engine::Paper(search, parts, detour) => Trace::of_search(search, parts.scheme, self.sense)
                .with_failures(|x| detour.failed.contains(&Ordered(x.clone()))),
            Engine::Quadratic(search) => Trace::of_quadratic(search, self.sense),
        }
    }

    /// The result. Before the run has ended, it is the best so far, with status [`Budget`](crate::Status::Budget).
    ///
    /// # Errors
    /// If the run ended because the trials contradict the given Lipschitz constant.
    pub fn solution(&self) -> Result<Solution<F>, Error> {
        let (status, mut notes) = self.status_and_notes();
        if let Engine::Paper(search, ..) = &self.engine
            && let Some(((slope, place), given)) = search.contradiction().zip(self.constant.as_ref())
        {
            if matches!(search.ending(), Some(Ending::Contradicted)) {
                return Err(Error::ConstantTooSmall {
                    given: given.to_digits(7),
                    seen: slope.to_digits(7),
                    place: place.to_digits(7),
                });
            }
            notes.push(Note::ConstantContradicted { slope: slope.clone(), place: place.clone() });
        }
        let trials = self.meter.trials;
        if let Some(failed) = self.failed.filter(|&failed| 2 * failed > trials) {
            notes.push(Note::MostTrialsFailed { failed, trials });
        }
        let best = match &self.engine {
            Engine::Paper(search, _, detour) => {
                search.best().filter(|best| !detour.failed.contains(&Ordered(best.x.clone())))
            }
            Engine::Quadratic(search) => search.best(),
        };
        let (x, f) =
            best.map_or_else(|| (self.ends[0].clone(), F::nan()), |best| (best.x.clone(), best.f.clone()));
        let resolution = self.resolution(status, &x);
        Ok(Solution {
            basis: Basis::Estimate(status),
            method: self.setup.method,
            sense: self.sense,
            bits: self.setup.bits,
            x,
            f: self.sense.signed(f),
            trials,
            failed: self.failed,
            lipschitz: self.constant.clone(),
            audit: None,
            trace: self.keeps_trace.then(|| self.trace()),
            notes,
            resolution,
            shown_x: None,
        })
    }
}

impl<F: Float> fmt::Debug for Stepper<'_, F> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = out.debug_struct("Stepper");
        fields
            .field("method", &self.setup.method)
            .field("trials", &self.meter.trials)
            .field("next", &self.ask());
        fields.finish_non_exhaustive()
    }
}

//! Runs one of the twelve methods a trial at a time. Closures and formulas are driven through it too.

use std::fmt;

use super::Observer;
use super::options::{Options, Setup};
use crate::error::Error;
use crate::meter::{Halt, Meter};
use crate::method::{Estimate, Method, Parts, Scheme, Selection, Sense};
use crate::number::{Float, Round};
use crate::report::{Note, Resolution, Solution, Status, Trace};
use crate::search::{Ending, Gauge, Search};
use crate::trial::Trial;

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
    search: Search<F>,
    pub(super) setup: Setup,
    pub(super) meter: Meter,
    parts: Parts,
    sense: Sense,
    start: F,
    constant: Option<F>,
    keeps_trace: bool,
    observer: Option<Observer<'a, F>>,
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
        let parts = setup.method.parts().ok_or(Error::NeedsFormula)?;
        let plan = options.plan(&setup, parts, constant.clone())?;
        let (start, keeps_trace) = (plan.start.clone(), options.trace);
        Ok(Self {
            search: Search::new(plan),
            setup,
            meter,
            parts,
            sense,
            start,
            constant,
            keeps_trace,
            observer,
        })
    }

    /// The point to evaluate next, or `None` once the run has ended. It stays the same until it is answered.
    #[inline]
    pub fn ask(&self) -> Option<&F> {
        self.search.ask().filter(|_| self.meter.halt().is_none()).map(|(x, _)| x)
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

    #[inline]
    pub(super) fn record(&mut self, f: F, df: Option<F>, gauge: Gauge<'_, F>) -> Result<(), Error> {
        let Some((x, step)) = self.search.ask().filter(|_| self.meter.halt().is_none()) else {
            return Err(Error::Finished);
        };
        if self.parts.scheme == Scheme::Smooth && df.is_none() {
            return Err(Error::NeedsDerivative(self.setup.method));
        }
        // An objective in `Mp` may answer with any precision.
        let bits = self.setup.bits;
        let working =
            |number: F| if number.bits() == bits { number } else { number.convert(bits, Round::Nearest) };
        let trial = Trial::new(
            x.clone(),
            working(f),
            df.filter(|_| self.parts.scheme == Scheme::Smooth).map(working),
            step,
        );
        self.meter.count_trial();
        if self.observer.as_ref().is_some_and(|observer| observer.see(&trial).is_break()) {
            self.meter.stop();
        }
        self.search.tell(trial.signed(self.sense), gauge);
        Ok(())
    }

    pub(super) fn trials(&self) -> impl Iterator<Item = &Trial<F>> {
        self.search.trials()
    }

    fn status_and_notes(&self) -> (Status, Vec<Note<F>>) {
        match self.search.ending() {
            Some(Ending::Converged) if self.meter.trials > 1 || !self.setup.domain.span.is_finite() => {
                (Status::Converged, Vec::new())
            }
            Some(Ending::NotFinite(trial)) => {
                let note = if trial.f.is_finite() { Note::DerivativeNotFinite } else { Note::ValueNotFinite };
                (Status::Undefined, vec![note(trial.x.clone())])
            }
            // This includes ends that differ, but round to one number.
            Some(_) => (Status::Precision, vec![Note::NeedsBits(self.setup.more_bits(self.setup.bits))]),
            None => {
                let halt = self.meter.halt().unwrap_or(Halt::Stopped);
                let is_slow = self.parts.scheme == Scheme::Linear
                    && self.parts.estimate != Estimate::LocalTuning
                    && self.parts.selection == Selection::Lowest;
                let advice = (is_slow && halt != Halt::Stopped).then_some(Note::TryMethod(Method::Lt));
                (Status::Budget, [Note::Halted(halt)].into_iter().chain(advice).collect())
            }
        }
    }

    /// How finely the best point `x` is known. A run that stopped early has not reached what was asked for.
    fn resolution(&self, status: Status, x: &F) -> Resolution {
        let (asked, domain) = (self.setup.resolution, &self.setup.domain);
        match status {
            Status::Converged => asked,
            Status::Precision => {
                let accuracy = asked.accuracy.max(domain.size - f64::from(self.setup.bits / 2));
                Resolution { accuracy, digits: None, ..asked }
            }
            _ => {
                let distances = self.search.near_best().map(|trial| trial.x.sub_near(x).log2_size());
                let nearest =
                    distances.filter(|size| size.is_finite()).fold(domain.span - SHOWN_BITS, f64::min);
                let eps = asked.eps.max(nearest - domain.span);
                Resolution { accuracy: asked.accuracy.max(nearest), eps, digits: None, ..asked }
            }
        }
    }

    /// The result. Before the run has ended, it is the best so far, with status [`Budget`](Status::Budget).
    ///
    /// # Errors
    /// If the run ended because the trials contradict the given Lipschitz constant.
    pub fn solution(&self) -> Result<Solution<F>, Error> {
        let (status, mut notes) = self.status_and_notes();
        if let Some(((slope, place), given)) = self.search.contradiction().zip(self.constant.as_ref()) {
            if matches!(self.search.ending(), Some(Ending::Contradicted)) {
                return Err(Error::ConstantTooSmall {
                    given: given.to_digits(7),
                    seen: slope.to_digits(7),
                    place: place.to_digits(7),
                });
            }
            notes.push(Note::ConstantContradicted { slope: slope.clone(), place: place.clone() });
        }
        let (x, f) = self
            .search
            .best()
            .map_or_else(|| (self.start.clone(), F::nan()), |best| (best.x.clone(), best.f.clone()));
        let resolution = self.resolution(status, &x);
        Ok(Solution {
            status,
            method: self.setup.method,
            sense: self.sense,
            bits: self.setup.bits,
            x,
            f: self.sense.signed(f),
            trials: self.meter.trials,
            failed: None,
            proof: None,
            lipschitz: self.constant.clone(),
            audit: None,
            trace: self.keeps_trace.then(|| Trace::of_search(&self.search, self.parts.scheme, self.sense)),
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

//! The builder that configures and starts every run.

mod certificates;
mod claims;
mod closures;
mod detour;
mod domain;
mod doubts;
mod elementwise;
mod formulas;
mod options;
mod pace;
mod proving;
mod roots;
mod shown;
mod stepper;

use std::fmt;
use std::ops::{ControlFlow, RangeInclusive};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

pub use closures::Failure;
use domain::Domain;
pub use elementwise::{Element, Elementwise, Values};
use options::{Options, Setup};
pub use stepper::{Sample, Stepper};

use crate::error::Error;
use crate::formula::Number;
use crate::method::{LocalSide, LocalStop, Method, Setting};
use crate::number::{Float, MAX_BITS};
use crate::trial::Trial;

type Callback<'a, F> = dyn FnMut(&Trial<F>) -> ControlFlow<()> + Send + 'a;

/// The lock lets a solver run through a shared reference, also from several threads.
#[derive(Clone)]
struct Observer<'a, F>(Arc<Mutex<Callback<'a, F>>>);

impl<F> Observer<'_, F> {
    fn see(&self, trial: &Trial<F>) -> ControlFlow<()> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)(trial)
    }
}

/// The settings of a run, in the number type `F`. One solver can run any number of problems.
///
/// Settings are checked when a run starts. One that the method does not use is an error.
///
/// ```
/// use minorant::{Method, Solver, Status};
///
/// let solver = Solver::new().method(Method::DltLi).eps(1e-4).reliability(1.2);
/// let best = solver.minimize("sin(x) + sin(10*x/3)", 2.7..=7.5)?;
/// assert_eq!(best.status(), Status::Converged);
/// assert!((best.x() - 5.1457).abs() < 1e-3);
/// # Ok::<(), minorant::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Solver<'a, F: Float = f64> {
    options: Options,
    observer: Option<Observer<'a, F>>,
}

impl Solver<'_> {
    /// A solver in `f64`. For another type, write `Solver::<f32>::default()` or `Solver::<Mp>::default()`.
    pub fn new() -> Self {
        Self::default()
    }
}

impl<F: Float> Default for Solver<'_, F> {
    fn default() -> Self {
        Self { options: Options::default(), observer: None }
    }
}

impl<'a, F: Float> Solver<'a, F> {
    fn with(mut self, change: impl FnOnce(&mut Options)) -> Self {
        change(&mut self.options);
        self
    }

    /// The method.
    pub fn method(self, method: Method) -> Self {
        self.with(|options| options.method = Some(method))
    }

    /// The accuracy in x, relative to the interval's width. The default is 1e-6, or 1e-3 in `f32`.
    /// A proof tightens the boxes of the minimisers at least this far.
    pub fn eps(self, eps: impl Into<Number>) -> Self {
        self.with(|options| options.eps = Some(eps.into()))
    }

    /// The factor, above 1, by which an estimated Lipschitz constant is enlarged: the paper's r. The default is 2,
    /// and 2.5 for the second differences of `qlt`.
    pub fn reliability(self, r: impl Into<Number>) -> Self {
        self.with(|options| options.reliability = Some(r.into()))
    }

    /// The least estimate of a Lipschitz constant. The default is the lesser of 1e-8 and eps / 100.
    pub fn xi(self, xi: impl Into<Number>) -> Self {
        self.with(|options| options.xi = Some(xi.into()))
    }

    /// Local improvement passes over intervals that are no longer than this. It is relative like eps, and
    /// defaults to it.
    pub fn delta(self, delta: impl Into<Number>) -> Self {
        self.with(|options| options.delta = Some(delta.into()))
    }

    /// The known Lipschitz constant: of f for `pkc`, of f' for `dkc`. Without it, a proven one is derived from
    /// the formula.
    pub fn lipschitz(self, constant: impl Into<Number>) -> Self {
        self.with(|options| options.lipschitz = Some(constant.into()))
    }

    /// Which neighbour of the best point local improvement takes.
    pub fn local_side(self, side: LocalSide) -> Self {
        self.with(|options| options.side = Some(side))
    }

    /// Whether a step of local improvement may end the run.
    pub fn local_stop(self, stop: LocalStop) -> Self {
        self.with(|options| options.stop = Some(stop))
    }

    /// The working precision, up to [`MAX_BITS`]. Without it, `Mp` takes what eps, the digits and the interval
    /// need, and a proof raises its precision where rounding is in its way.
    pub fn bits(self, bits: u32) -> Self {
        self.with(|options| options.bits = Some(bits.into()))
    }

    /// Asks for this many significant digits. A proof proves them for the optimum and every optimiser. For one
    /// of the twelve, eps defaults to a hundredth of the last digit.
    pub fn digits(self, digits: u32) -> Self {
        self.with(|options| options.digits = Some(digits))
    }

    /// The most evaluations at a point. The default is a million up to 53 bits, 100,000 above, and fewer beyond
    /// 5,000 bits.
    pub fn max_trials(self, trials: u64) -> Self {
        self.with(|options| options.max_trials = Some(trials))
    }

    /// The longest time that a run may take. It is checked after each trial.
    pub fn timeout(self, timeout: Duration) -> Self {
        self.with(|options| options.timeout = Some(timeout))
    }

    /// Whether to keep a [`Trace`](crate::Trace) of every trial.
    pub fn trace(self, keep: bool) -> Self {
        self.with(|options| options.trace = keep)
    }

    /// Whether to audit the answer of one of the twelve with a proof, for a [`Verdict`](crate::Verdict).
    pub fn verify(self, audit: bool) -> Self {
        self.with(|options| options.verify = audit)
    }

    /// Whether every bound of a proof must come from MPFR, so that it assumes nothing about pxfm. This needs `mp`.
    pub fn strict(self, is_strict: bool) -> Self {
        self.with(|options| options.strict = is_strict)
    }

    /// Adds a constraint such as `"x^2 <= c"` or `"1 <= exp(x) <= 2"`, in the formula's variable, parameters and
    /// definitions. Only the proof takes constraints.
    ///
    /// ```
    /// let best = minorant::Solver::new().constraint("sin(x) <= 0").maximize("x", 2..=8)?;
    /// assert!((best.x() - std::f64::consts::TAU).abs() < 1e-12);
    /// # Ok::<(), minorant::Error>(())
    /// ```
    pub fn constraint(self, comparison: impl Into<String>) -> Self {
        self.with(|options| options.constraints.push(comparison.into()))
    }

    /// Shows `observer` each trial as it is made. If it breaks, the run ends with the best point so far.
    pub fn observer(mut self, observer: impl FnMut(&Trial<F>) -> ControlFlow<()> + Send + 'a) -> Self {
        self.observer = Some(Observer(Arc::new(Mutex::new(observer))));
        self
    }

    /// For the command line: ends a proof after the trial at which `must_stop` says so. It costs less than an observer,
    /// and must leave the floating-point mode alone.
    #[doc(hidden)]
    pub fn stop_when(self, must_stop: fn() -> bool) -> Self {
        self.with(|options| options.must_stop = Some(must_stop))
    }

    /// The precision that these settings call for on an interval. It is 53 where `f64` will do.
    ///
    /// # Errors
    /// If the interval or a setting is bad, or the precision is past [`MAX_BITS`].
    pub fn bits_for(&self, range: RangeInclusive<impl Into<Number>>) -> Result<u32, Error> {
        let setup =
            self.options.survey::<F>(self.options.method.unwrap_or(Method::Prove), Domain::new(range)?)?;
        let bits = self.options.bits.unwrap_or(setup.wanted_bits);
        u32::try_from(bits).ok().filter(|&bits| bits <= MAX_BITS).ok_or(Error::TooManyBits(bits))
    }

    fn given_constant(&self, setup: &Setup) -> Result<Option<F>, Error> {
        self.options
            .lipschitz
            .as_ref()
            .map(|constant| constant.finite(Setting::Lipschitz, setup.bits))
            .transpose()
    }
}

impl<F: Float> fmt::Debug for Solver<'_, F> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Solver").field("options", &self.options).finish_non_exhaustive()
    }
}

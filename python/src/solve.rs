//! Runs on formulas, with the interpreter's lock released.

use std::ops::{ControlFlow, RangeInclusive};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use minorant::{Error, Float, Interval, Mp, Number, Roots, Sense, Solution, Solver, Status, Trial};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};
use pyo3::{IntoPyObjectExt, intern};

use crate::convert::{self, Numbers, bad_input, guarded, number};
use crate::formula::Formula;
use crate::watch::{CutShort, Pace, watched};

/// What is left to show of a run that is cut short.
struct SoFar<F> {
    trials: u64,
    best: Option<Trial<F>>,
}

impl<F: Float> SoFar<F> {
    fn see(&mut self, trial: &Trial<F>, sense: Sense) {
        self.trials += 1;
        let is_better = |best: &Trial<F>| match sense {
            Sense::Minimum => trial.f() <= best.f(),
            Sense::Maximum => trial.f() >= best.f(),
        };
        if trial.f().is_finite() && self.best.as_ref().is_none_or(is_better) {
            self.best = Some(trial.clone());
        }
    }

    fn cut_short(&self, numbers: Numbers<'_>) -> PyResult<PyErr> {
        let Some(best) = &self.best else { return Ok(CutShort::new_err((self.trials,))) };
        Ok(CutShort::new_err((self.trials, numbers.one(best.x())?.unbind(), numbers.one(best.f())?.unbind())))
    }
}

/// What a run is about, and the precision that it starts with.
pub struct Problem<'py, S = minorant::Formula> {
    /// A formula or a claim.
    subject: S,
    ends: [Number; 2],
    pub is_double: bool,
    may_restart: bool,
    pub numbers: Numbers<'py>,
    /// That of a run in `f64`.
    pace: Pace,
    /// When the clock started, and the time that all runs together may take.
    clock: Option<(Instant, Duration)>,
}

impl<'py, S: Clone + Send + 'static> Problem<'py, S> {
    pub fn new(subject: S, pace: Pace, ends: [Number; 2], options: &Bound<'py, PyDict>) -> PyResult<Self> {
        let py = options.py();
        if options.is_empty() {
            return Ok(Self {
                subject,
                pace,
                clock: None,
                ends,
                is_double: true,
                may_restart: true,
                numbers: Numbers { py, digits: None },
            });
        }
        let bits = convert::solver::<f64>(options)?.bits_for(&ends[0]..=&ends[1]).map_err(bad_input)?;
        let given =
            |name| Ok::<_, PyErr>(options.get_item(name)?.and_then(|value| value.extract::<f64>().ok()));
        let (digits, given_bits) = (given(intern!(py, "digits"))?, given(intern!(py, "bits"))?);
        let of_bits = given_bits
            .filter(|bits| *bits > f64::from(f64::MANTISSA_DIGITS))
            .map(|bits| bits * std::f64::consts::LOG10_2);
        let numbers = Numbers { py, digits: digits.or(of_bits).map(|digits| digits as usize) };
        let timeout = options.get_item(intern!(py, "timeout"))?.filter(|timeout| !timeout.is_none());
        let clock = timeout.as_ref().map(convert::timeout).transpose()?.map(|most| (Instant::now(), most));
        let (is_double, may_restart) = (bits == f64::MANTISSA_DIGITS, given_bits.is_none());
        // Nothing is known of how long a constraint takes.
        let is_constrained = options.contains(intern!(py, "constraints"))?;
        let pace = if pace == Pace::Prompt && is_constrained { Pace::Brisk } else { pace };
        Ok(Self { subject, ends, is_double, may_restart, numbers, pace, clock })
    }

    /// Runs `work` without the lock. `on_trial` is shown each trial, and ends the run by giving true. A signal ends it
    /// too, and its exception is raised.
    pub fn run<F: Float, T: Send + 'static>(
        &self,
        solver: Solver<'static, F>,
        sense: Sense,
        on_trial: Option<&Bound<'_, PyAny>>,
        work: impl FnOnce(&Solver<'_, F>, &S, RangeInclusive<Number>) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let time_left = self.clock.map(|(start, most)| most.saturating_sub(start.elapsed()));
        let solver = time_left.into_iter().fold(solver, Solver::timeout);
        let pace = if F::FIXED_BITS.is_some() { self.pace } else { Pace::MayStall };
        let (subject, range) = (self.subject.clone(), self.ends[0].clone()..=self.ends[1].clone());
        let on_trial = on_trial.map(|callback| Arc::new(callback.clone().unbind()));
        // Only a run with a timeout is ever cut short.
        let so_far = time_left.map(|_| Arc::new(Mutex::new(SoFar { trials: 0, best: None })));
        let record = so_far.clone();
        let result = watched(self.numbers.py, pace, time_left, move |mut watch| {
            let solver = solver.observer(move |trial| {
                if let Some(record) = &record {
                    record.lock().unwrap_or_else(PoisonError::into_inner).see(trial, sense);
                }
                let Some(callback) = on_trial.clone() else { return watch.go_on() };
                let point = (trial.x().to_f64(), trial.f().to_f64());
                watch.attached(move |py| {
                    let is_enough = callback.bind(py).call1(point)?.is_truthy()?;
                    Ok(if is_enough { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
                })
            });
            work(&solver, &subject, range)
        })?;
        match (result, so_far) {
            (Some(result), _) => result.map_err(bad_input),
            (None, Some(so_far)) => {
                Err(so_far.lock().unwrap_or_else(PoisonError::into_inner).cut_short(self.numbers)?)
            }
            (None, None) => Err(CutShort::new_err(())),
        }
    }
}

impl<'py> Problem<'py> {
    fn of_formula(
        formula: &Formula,
        [a, b]: [&Bound<'py, PyAny>; 2],
        options: &Bound<'py, PyDict>,
    ) -> PyResult<Self> {
        let ends = [formula.0.constant(number(a)?), formula.0.constant(number(b)?)];
        Self::new(formula.0.clone(), formula.pace(), ends, options)
    }

    /// The fields of `Result` and what goes with them. A proof gets its certificate if that is wanted.
    fn optimum<F: Float>(
        &self,
        solution: Solution<F>,
        options: &Bound<'py, PyDict>,
        wants_certificate: bool,
    ) -> PyResult<Optimum<'py>> {
        // A run that was cut short has not mapped them all.
        let proof = solution.proof().filter(|_| solution.status() == Status::Proven);
        let nearest = |place: &Interval<F>| (place.low().to_f64(), place.high().to_f64());
        let undefined = proof.map(|proof| proof.undefined().iter().map(nearest).collect());
        let (fields, is_certified) =
            (self.numbers.solution(&solution)?, wants_certificate && proof.is_some());
        let certify = || {
            self.run(convert::solver(options)?, Sense::Minimum, None, move |solver, formula, range| {
                Ok(solver.certify_optimum(formula, range, &solution)?.to_string())
            })
        };
        Ok((fields, undefined, is_certified.then(certify).transpose()?))
    }

    fn solve<F: Float>(
        &self,
        solver: Solver<'static, F>,
        sense: Sense,
        on_trial: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Solution<F>> {
        self.run(solver, sense, on_trial, move |solver, formula, range| solver.solve(sense, formula, range))
    }

    fn roots<F: Float>(&self, solver: Solver<'static, F>, is_first_only: bool) -> PyResult<Roots<F>> {
        self.run(solver, Sense::Minimum, None, move |solver, formula, range| {
            if is_first_only { solver.first_root(formula, range) } else { solver.roots(formula, range) }
        })
    }
}

/// The fields of `Result`, intervals that hold every point at which the formula is undefined, and a certificate.
type Optimum<'py> = (Bound<'py, PyTuple>, Option<Vec<(f64, f64)>>, Option<String>);

#[pyfunction]
#[pyo3(signature = (formula, a, b, is_maximum, options, on_trial = None, wants_certificate = false))]
pub fn optimize<'py>(
    formula: &Formula,
    a: &Bound<'py, PyAny>,
    b: &Bound<'py, PyAny>,
    is_maximum: bool,
    options: &Bound<'py, PyDict>,
    on_trial: Option<&Bound<'py, PyAny>>,
    wants_certificate: bool,
) -> PyResult<Optimum<'py>> {
    guarded(|| {
        let (mut problem, sense) =
            (Problem::of_formula(formula, [a, b], options)?, convert::sense(is_maximum));
        if wants_certificate {
            problem.pace = Pace::MayStall;
        }
        let mut solver = None;
        if problem.is_double {
            let solution = problem.solve(convert::solver::<f64>(options)?, sense, on_trial)?;
            match solution.bits_needed().filter(|_| problem.may_restart) {
                None => return problem.optimum(solution, options, wants_certificate),
                Some(bits) if solution.proof().is_none() => {
                    solver = Some(convert::solver::<Mp>(options)?.bits(bits))
                }
                Some(_) => {}
            }
        }
        let solver = solver.map_or_else(|| convert::solver::<Mp>(options), Ok)?;
        problem.optimum(problem.solve(solver, sense, on_trial)?, options, wants_certificate)
    })
}

/// The fields of `Roots`, in its order.
fn fields<'py, F: Float>(numbers: Numbers<'py>, found: &Roots<F>) -> PyResult<Bound<'py, PyAny>> {
    let roots = found
        .roots()
        .iter()
        .map(|root| Ok((numbers.one(root.x())?, numbers.pair(root.bounds())?, root.kind().to_string())));
    let (status, roots) = (found.status(), roots.collect::<PyResult<Vec<_>>>()?);
    (
        status.to_string(),
        status.is_success(),
        roots,
        numbers.pairs(found.gaps())?,
        found.trials(),
        numbers.texts(found.notes())?,
    )
        .into_bound_py_any(numbers.py)
}

#[pyfunction]
pub fn roots<'py>(
    formula: &Formula,
    a: &Bound<'py, PyAny>,
    b: &Bound<'py, PyAny>,
    is_first_only: bool,
    options: &Bound<'py, PyDict>,
) -> PyResult<Bound<'py, PyAny>> {
    guarded(|| {
        let problem = Problem::of_formula(formula, [a, b], options)?;
        let double = problem
            .is_double
            .then(|| problem.roots::<f64>(convert::solver(options)?, is_first_only))
            .transpose()?;
        match double.filter(|found| found.status() != Status::Precision || !problem.may_restart) {
            Some(found) => fields(problem.numbers, &found),
            None => fields(problem.numbers, &problem.roots::<Mp>(convert::solver(options)?, is_first_only)?),
        }
    })
}

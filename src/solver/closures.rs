//! Solves objectives that are closures.

use std::convert::Infallible;
use std::fmt;
use std::ops::RangeInclusive;

use super::domain::Domain;
use super::{Sample, Solver, Stepper};
use crate::error::Error;
use crate::formula::Number;
use crate::method::{Method, Sense};
use crate::number::Float;
use crate::report::Solution;

/// Why a run on a closure that can fail gave no solution.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Failure<E, F: fmt::Display = f64> {
    /// The input was bad.
    #[error(transparent)]
    Solver(#[from] Error),
    /// The closure failed.
    #[error("the objective failed at x = {x}")]
    #[non_exhaustive]
    Objective {
        /// What the closure returned.
        #[source]
        error: E,
        /// Where it failed.
        x: F,
        /// The run up to there, with its best point.
        so_far: Box<Solution<F>>,
    },
}

impl<E: From<Error>, F: fmt::Display> Failure<E, F> {
    /// The closure's own error, or the solver's in the same type. With it, `?` works for errors that do not
    /// implement `std::error::Error` themselves, such as `anyhow::Error` and `Box<dyn Error>`.
    ///
    /// ```
    /// use minorant::{Failure, Solver};
    ///
    /// let simulate = |x: f64| -> Result<f64, Box<dyn std::error::Error>> { Ok("2".parse::<f64>()? * x.cos()) };
    /// let best = Solver::new().try_minimize_fn(simulate, 0..=6).map_err(Failure::into_error)?;
    /// assert!((best.f() + 2.0).abs() < 1e-9);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn into_error(self) -> E {
        match self {
            Self::Solver(error) => error.into(),
            Self::Objective { error, .. } => error,
        }
    }
}

impl<'a, F: Float> Solver<'a, F> {
    /// Starts a run whose objective is evaluated elsewhere. The default method is [`Method::Lt`].
    ///
    /// # Errors
    /// If the interval or a setting is bad, or the method needs a formula.
    pub fn stepper(
        &self,
        sense: Sense,
        range: RangeInclusive<impl Into<Number>>,
    ) -> Result<Stepper<'a, F>, Error> {
        self.start(Method::Lt, sense, Domain::new(range)?)
    }

    fn start(&self, default: Method, sense: Sense, domain: Domain) -> Result<Stepper<'a, F>, Error> {
        let setup = self.options.setup::<F>(self.options.method.unwrap_or(default), domain)?;
        if self.options.verify {
            return Err(Error::NeedsFormula);
        }
        let (constant, meter) = (self.given_constant(&setup)?, self.options.meter(setup.bits));
        Stepper::new(&self.options, self.observer.clone(), setup, meter, sense, constant)
    }

    fn drive<S: Sample<F>, E>(
        &self,
        sense: Sense,
        mut objective: impl FnMut(F) -> Result<S, E>,
        range: RangeInclusive<impl Into<Number>>,
    ) -> Result<Solution<F>, Failure<E, F>> {
        let mut stepper =
            self.start(if S::HAS_DERIVATIVE { Method::Dlt } else { Method::Lt }, sense, Domain::new(range)?)?;
        if stepper.setup.method.uses_derivative() && !S::HAS_DERIVATIVE {
            return Err(Error::NeedsDerivative(stepper.setup.method).into());
        }
        while let Some(x) = stepper.ask() {
            match objective(x.clone()) {
                Ok(sample) => stepper.tell(sample)?,
                Err(error) => {
                    return Err(Failure::Objective {
                        error,
                        x: x.clone(),
                        so_far: Box::new(stepper.solution()?),
                    });
                }
            }
        }
        Ok(stepper.solution()?)
    }

    fn drive_infallible<S: Sample<F>>(
        &self,
        sense: Sense,
        mut objective: impl FnMut(F) -> S,
        range: RangeInclusive<impl Into<Number>>,
    ) -> Result<Solution<F>, Error> {
        self.drive(sense, |x| Ok::<S, Infallible>(objective(x)), range)
            .map_err(|Failure::Solver(error)| error)
    }

    /// Estimates the minimum of a closure that returns `f` or `(f, df)`. The default method is [`Method::Lt`]
    /// for the first and [`Method::Dlt`] for the second.
    ///
    /// # Errors
    /// If the interval or a setting is bad, or the method needs more than the closure gives.
    pub fn minimize_fn<S: Sample<F>>(
        &self,
        objective: impl FnMut(F) -> S,
        range: RangeInclusive<impl Into<Number>>,
    ) -> Result<Solution<F>, Error> {
        self.drive_infallible(Sense::Minimum, objective, range)
    }

    /// As [`minimize_fn`](Self::minimize_fn), for the maximum.
    ///
    /// # Errors
    /// The same.
    pub fn maximize_fn<S: Sample<F>>(
        &self,
        objective: impl FnMut(F) -> S,
        range: RangeInclusive<impl Into<Number>>,
    ) -> Result<Solution<F>, Error> {
        self.drive_infallible(Sense::Maximum, objective, range)
    }

    /// As [`minimize_fn`](Self::minimize_fn), for a closure that can fail.
    ///
    /// # Errors
    /// The same, or the closure's first error together with the best point so far.
    pub fn try_minimize_fn<S: Sample<F>, E>(
        &self,
        objective: impl FnMut(F) -> Result<S, E>,
        range: RangeInclusive<impl Into<Number>>,
    ) -> Result<Solution<F>, Failure<E, F>> {
        self.drive(Sense::Minimum, objective, range)
    }

    /// As [`try_minimize_fn`](Self::try_minimize_fn), for the maximum.
    ///
    /// # Errors
    /// The same.
    pub fn try_maximize_fn<S: Sample<F>, E>(
        &self,
        objective: impl FnMut(F) -> Result<S, E>,
        range: RangeInclusive<impl Into<Number>>,
    ) -> Result<Solution<F>, Failure<E, F>> {
        self.drive(Sense::Maximum, objective, range)
    }
}

//! Finds the roots of a formula.

use std::ops::RangeInclusive;

use super::Solver;
use super::domain::Domain;
use super::proving::Purpose;
use crate::error::Error;
use crate::formula::{Number, ToFormula};
use crate::method::Method;
use crate::number::Float;
use crate::proof::Task;
use crate::report::Roots;
use crate::tape::Target;

impl<F: Float> Solver<'_, F> {
    /// Encloses every root of a formula, or every solution of `u = v`, with a proof that there is no other.
    ///
    /// # Errors
    /// If the formula, the interval or a setting is bad, or a method other than the proof is set.
    pub fn roots(
        &self,
        formula: impl ToFormula,
        range: RangeInclusive<impl Into<Number>>,
    ) -> Result<Roots<F>, Error> {
        self.find_roots(Task::AllRoots, formula, range)
    }

    /// As [`roots`](Self::roots), for the leftmost root alone.
    ///
    /// # Errors
    /// The same.
    pub fn first_root(
        &self,
        formula: impl ToFormula,
        range: RangeInclusive<impl Into<Number>>,
    ) -> Result<Roots<F>, Error> {
        self.find_roots(Task::FirstRoot, formula, range)
    }

    fn find_roots(
        &self,
        task: Task,
        formula: impl ToFormula,
        range: RangeInclusive<impl Into<Number>>,
    ) -> Result<Roots<F>, Error> {
        let formula = formula.to_equation()?;
        if let Some(method) = self.options.method.filter(|&method| method != Method::Prove) {
            return Err(Error::RootsNeedProof(method));
        }
        let setup = self.options.setup::<F>(Method::Prove, Domain::of_formula(&formula, range)?)?;
        formula.fitting(setup.bits)?;
        let warnings = self.check_extensions(&formula, &setup)?;
        let constrained = self.constrained(&formula)?;
        let restricted =
            constrained.as_ref().map(|constrained| constrained.program(Target::Value)).transpose()?;
        let mut meter = self.options.meter(setup.bits);
        let run = self.run_proof(
            restricted.as_ref().unwrap_or(&formula.program),
            &setup,
            task,
            &mut meter,
            Purpose::Answer,
        )?;
        let mut notes = run.notes(&setup);
        notes.extend(self.doubts(&formula, &setup.domain, constrained.as_ref()));
        notes.extend(warnings);
        Ok(Roots {
            resolution: setup.resolution.separating(run.verdict.separating_bits()),
            verdict: run.verdict,
            is_first_only: task == Task::FirstRoot,
            trials: meter.trials,
            boxes: meter.boxes,
            notes,
        })
    }
}

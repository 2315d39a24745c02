//! Certificates of what a solver has proven.

use std::ops::RangeInclusive;

use super::Solver;
use super::domain::Domain;
use crate::certificate::{Certificate, Request};
use crate::error::Error;
use crate::formula::{Formula, Number, ToClaim, ToFormula};
use crate::number::{DOUBLE_BITS, Float};
use crate::report::{Decision, Solution};

impl<F: Float> Solver<'_, F> {
    /// Writes a file in which Coq proves a claim. `decision` is what [`prove`](Self::prove) gave with this solver,
    /// claim and range. Writing it needs no Coq.
    ///
    /// ```
    /// let solver = minorant::Solver::new();
    /// let decision = solver.prove("sin(x) <= x", 0..=1)?;
    /// let file = solver.certify("sin(x) <= x", 0..=1, &decision)?.to_string();
    /// assert!(file.contains("Theorem claim : forall x : R, 0 <= x <= 1 -> sin x <= x."));
    /// # Ok::<(), minorant::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::NoCertificate`] names the cause if there can be none.
    pub fn certify(
        &self,
        claim: impl ToClaim,
        range: RangeInclusive<impl Into<Number>>,
        decision: &Decision<F>,
    ) -> Result<Certificate, Error> {
        let claim = claim.to_claim()?;
        let domain = Domain::of_formula(&claim.formula, range)?;
        self.request(&claim.formula, &domain)?.certify_claim(&claim, decision)
    }

    /// Writes a file in which Coq proves the enclosure of a minimum or a maximum: that the formula stays on one side
    /// of one end, and reaches the other. `solution` is what this solver found for this formula and range.
    ///
    /// ```
    /// let solver = minorant::Solver::new();
    /// let best = solver.minimize("(x - 1)^2 + 2", 0..=3)?;
    /// let file = solver.certify_optimum("(x - 1)^2 + 2", 0..=3, &best)?.to_string();
    /// assert!(file.contains("Theorem claim : forall x : R, 0 <= x <= 3 -> 2 <= (x - 1) ^ 2 + 2."));
    /// # Ok::<(), minorant::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::NoCertificate`] names the cause if there can be none. Most optima take the feature `mp`, since their
    /// enclosures are as narrow as `f64` allows.
    pub fn certify_optimum(
        &self,
        formula: impl ToFormula,
        range: RangeInclusive<impl Into<Number>>,
        solution: &Solution<F>,
    ) -> Result<Certificate, Error> {
        let formula = formula.to_formula()?;
        let domain = Domain::of_formula(&formula, range)?;
        self.request(&formula, &domain)?.certify_optimum(&formula, solution)
    }

    fn request<'s>(&'s self, formula: &'s Formula, domain: &'s Domain) -> Result<Request<'s>, Error> {
        Error::check_float_mode()?;
        let (constrained, meter) = (self.constrained(formula)?, self.options.meter(DOUBLE_BITS));
        Ok(Request { ends: [&domain.start, &domain.end], constrained, meter })
    }
}

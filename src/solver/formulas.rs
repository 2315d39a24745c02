//! Solves objectives that are formulas: by the proof, or by one of the twelve with an optional audit.

use std::ops::RangeInclusive;

use super::domain::Domain;
use super::options::Setup;
use super::proving::Purpose;
use super::{Solver, Stepper};
use crate::enclosure::{Encloser, Extent};
use crate::error::Error;
use crate::formula::{Evaluator, Formula, Number, ToFormula};
use crate::interval::{Endpoint, Interval, Regularity, with_endpoint};
use crate::meter::Meter;
use crate::method::{Method, Parts, Sense, Setting};
use crate::number::{Float, Function, Round};
use crate::proof;
use crate::report::{Note, Solution, Verdict};
use crate::status::Status;

/// An answer is confirmed within this many times its accuracy of a proven optimiser.
const NEAR: i32 = 10;

impl<F: Float> Solver<'_, F> {
    /// Finds the global minimum of a formula. The default method is [`Method::Prove`].
    ///
    /// # Errors
    /// If the formula, the interval or a setting is bad. A run that stops early is no error: see its [`Status`].
    pub fn minimize(
        &self,
        formula: impl ToFormula,
        range: RangeInclusive<impl Into<Number>>,
    ) -> Result<Solution<F>, Error> {
        self.solve(Sense::Minimum, formula, range)
    }

    /// As [`minimize`](Self::minimize), for the maximum.
    ///
    /// # Errors
    /// The same.
    pub fn maximize(
        &self,
        formula: impl ToFormula,
        range: RangeInclusive<impl Into<Number>>,
    ) -> Result<Solution<F>, Error> {
        self.solve(Sense::Maximum, formula, range)
    }

    /// [`minimize`](Self::minimize) or [`maximize`](Self::maximize), as `sense` says.
    ///
    /// # Errors
    /// The same.
    pub fn solve(
        &self,
        sense: Sense,
        formula: impl ToFormula,
        range: RangeInclusive<impl Into<Number>>,
    ) -> Result<Solution<F>, Error> {
        let formula = formula.to_formula()?;
        self.solve_on(sense, &formula, Domain::of_formula(&formula, range)?)
    }

    fn solve_on(&self, sense: Sense, formula: &Formula, domain: Domain) -> Result<Solution<F>, Error> {
        let setup = self.options.setup::<F>(self.options.method.unwrap_or(Method::Prove), domain)?;
        formula.fitting(setup.bits)?;
        let warnings = self.check_extensions(formula, &setup)?;
        let mut solution = match setup.method {
            Method::Prove => {
                self.prove_optimum(formula, &setup, sense, self.options.meter(setup.bits), Purpose::Answer)
            }
            _ => self.estimate(formula, setup, sense),
        }?;
        solution.notes.extend(warnings);
        Ok(solution)
    }

    fn estimate(&self, formula: &Formula, setup: Setup, sense: Sense) -> Result<Solution<F>, Error> {
        let (method, bits, meter) = (setup.method, setup.bits, self.options.meter(setup.bits));
        let constant = match (
            self.given_constant(&setup)?,
            method.parts().filter(|_| method.uses(Setting::Lipschitz)),
        ) {
            (None, Some(parts)) => {
                Some(with_endpoint!(F, E => derived_constant::<F, E>(formula, &setup, parts, &meter))?)
            }
            (given, _) => given,
        };
        let [a, b] = [&setup.domain.start, &setup.domain.end].map(|end| end.nearest::<F>(bits));
        let mut stepper = Stepper::new(&self.options, self.observer.clone(), setup, meter, sense, constant)?;
        let mut evaluator = Evaluator::<F>::new(formula, bits);
        while let Some(x) = stepper.ask() {
            let (f, df) = if method.uses_derivative() {
                let (f, df) = evaluator.value_and_derivative(x);
                // The first two trials are the ends.
                let df = match stepper.meter.trials {
                    0 => evaluator.inward_derivative(x, &b, df),
                    1 => evaluator.inward_derivative(x, &a, df),
                    _ => df,
                };
                (f, Some(df))
            } else {
                (evaluator.value(x), None)
            };
            stepper.record(f, df, &mut |x| Some(evaluator.noise(x)))?;
        }
        let mut solution = stepper.solution()?;
        let is_advised = |note: &Note<F>| {
            matches!(note, Note::TryMethod(_) | Note::ValueNotFinite(_) | Note::DerivativeNotFinite(_))
        };
        solution.notes.extend(solution.notes.iter().any(is_advised).then_some(Note::TryProof));
        solution.notes.extend(self.doubts(formula, &stepper.setup.domain, None));
        if self.options.verify {
            let meter = stepper.meter.renewed(super::Options::default().max_trials(bits));
            let audit = self.prove_optimum(formula, &stepper.setup, sense, meter, Purpose::Audit)?;
            solution.audit = Some(Box::new((verdict(formula, &stepper, &solution, &audit), audit)));
        }
        Ok(solution)
    }
}

fn derived_constant<F: Float, E: Endpoint>(
    formula: &Formula,
    setup: &Setup,
    parts: Parts,
    meter: &Meter,
) -> Result<F, Error> {
    Error::check_float_mode()?;
    // A bound within a few percent needs no more bits than it takes to tell the ends apart.
    let bits = setup.bits.min(64 + setup.domain.offset());
    match proof::lipschitz::<E>(&formula.program, setup.domain.ends(bits)?, parts.scheme, bits, meter) {
        // Any positive number is a constant of a function whose derivative vanishes.
        Ok(constant) if constant.is_zero() => Ok(F::from_literal("1e-8", setup.bits)),
        Ok(constant) => Ok(constant.convert(setup.bits, Round::Up)),
        Err(obstacle) => Err(Error::NoConstant {
            method: setup.method,
            place: obstacle.place.to_digits(7),
            cause: obstacle.cause,
        }),
    }
}

fn verdict<F: Float>(
    formula: &Formula,
    run: &Stepper<'_, F>,
    answer: &Solution<F>,
    audit: &Solution<F>,
) -> Verdict {
    let (bits, resolution) = (run.setup.bits, run.setup.resolution);
    let Some(proof) = audit.proof().filter(|_| !answer.f.is_nan() && audit.status() != Status::Undefined)
    else {
        return Verdict::Undecided;
    };
    if audit.status() == Status::Unbounded {
        return Verdict::Refuted;
    }
    let signed = |bounds: Interval<F>| if answer.sense == Sense::Maximum { bounds.neg() } else { bounds };
    let (value, regularity) = with_endpoint!(F, E => {
        let x = Interval::point(answer.x.clone()).convert(bits);
        let jet = Encloser::<E>::new(&formula.program, bits).over(&x, Extent::Point).clone();
        (jet.value.convert(bits), jet.regularity)
    });
    let excess = signed(value).lo - signed(proof.enclosure().clone()).hi;
    let is_worse = regularity >= Regularity::Defined && excess.above_zero();

    let power_of_two =
        |exponent: f64| F::from_double(exponent, bits.max(53), Round::Nearest).apply(Function::Exp2);
    let reach = power_of_two(resolution.accuracy) * F::int(NEAR);
    let is_near = proof
        .minimizers()
        .iter()
        .any(|place| place.clamp(answer.x.clone()).sub_near(&answer.x).abs() <= reach);
    // Nearness is not enough beside a jump or a needle. The root of eps leaves room for a cusp.
    let values = run
        .trials()
        .filter(|trial| trial.f.is_finite())
        .map(|trial| Interval::point(trial.f.clone()))
        .reduce(|all, one| all.hull(&one));
    let allowance = values.map_or_else(F::zero, |values| values.width())
        * power_of_two(resolution.eps / 2.0)
        * F::int(NEAR);
    if is_worse && !(is_near && excess <= allowance) {
        Verdict::Refuted
    } else if audit.status() == Status::Proven && is_near {
        Verdict::Confirmed
    } else {
        Verdict::Undecided
    }
}

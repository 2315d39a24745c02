//! A compiled claim, and its proof.

use minorant::syntax::Comparison;
use minorant::{Decision, Float, Mp, Number, Sense, Status};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::convert::{self, Numbers, bad_input, bindings, guarded, number};
use crate::graph;
use crate::solve::Problem;
use crate::watch::Pace;

/// A counterexample is computed with this many more bits than are shown, before it is rounded.
const SPARE_BITS: u32 = 64;

#[pyclass(frozen, module = "minorant._native")]
pub struct Claim(minorant::Claim);

fn comparison(sign: &str) -> PyResult<Comparison> {
    Ok(match sign {
        "<" => Comparison::Less,
        "<=" => Comparison::LessOrEqual,
        ">" => Comparison::Greater,
        ">=" => Comparison::GreaterOrEqual,
        _ => return Err(bad_input(format!("`{sign}` is no inequality"))),
    })
}

#[pymethods]
impl Claim {
    #[new]
    fn new(text: &str, params: &Bound<'_, PyDict>, data: &Bound<'_, PyDict>) -> PyResult<Self> {
        guarded(|| {
            let bindings = bindings(Some(params), Some(data))?;
            minorant::Claim::parse_in(text, &bindings).map(Self).map_err(bad_input)
        })
    }

    #[staticmethod]
    fn of_graph(
        first: &Bound<'_, PyAny>,
        later: Vec<(String, Bound<'_, PyAny>)>,
        variable: &str,
        params: &Bound<'_, PyDict>,
        data: &Bound<'_, PyDict>,
    ) -> PyResult<Self> {
        guarded(|| {
            let mut outcome = Ok(());
            let claim = minorant::Claim::chain_in(variable, |x| {
                let chain = graph::Builder::new(x, params, data).and_then(|mut builder| {
                    let first = builder.part(first)?;
                    let later = later.iter().map(|(sign, side)| Ok((comparison(sign)?, builder.part(side)?)));
                    Ok((first, later.collect::<PyResult<_>>()?))
                });
                chain.unwrap_or_else(|error| {
                    outcome = Err(error);
                    (x, Vec::new())
                })
            });
            outcome.and(claim.map(Self).map_err(bad_input))
        })
    }

    #[getter]
    fn variable(&self) -> Option<&str> {
        self.0.variable()
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }
}

fn rounded<'py>(numbers: Numbers<'py>, x: &Number) -> PyResult<Bound<'py, PyAny>> {
    let identity = minorant::Formula::parse("x").map_err(bad_input)?;
    let shown = numbers
        .digits
        .map_or(f64::MANTISSA_DIGITS, |digits| (digits as f64 * std::f64::consts::LOG2_10) as u32);
    let bits = shown.saturating_add(SPARE_BITS).min(minorant::MAX_BITS);
    let x = identity.evaluator_with_bits::<Mp>(bits).and_then(|evaluator| evaluator.number(x));
    numbers.one(&x.map_err(bad_input)?)
}

/// The fields of `Decision`, in its order.
fn fields<'py, F: Float>(numbers: Numbers<'py>, decision: &Decision<F>) -> PyResult<Bound<'py, PyAny>> {
    let equalities = decision.equalities().iter().map(|equality| {
        Ok((equality.exact().map(Number::to_string), numbers.pair(equality.bounds())?, equality.is_proven()))
    });
    let (status, x) = (decision.status(), decision.counterexample());
    (
        status.to_string(),
        status.is_success(),
        x.map(|x| rounded(numbers, x)).transpose()?,
        x.map(Number::to_string),
        numbers.pairs(decision.gaps())?,
        numbers.texts(&decision.reasons())?,
        numbers.pairs(decision.undefined())?,
        equalities.collect::<PyResult<Vec<_>>>()?,
        decision.trials(),
        decision.boxes(),
        decision.bits(),
        numbers.texts(decision.notes())?,
    )
        .into_bound_py_any(numbers.py)
}

/// The fields of `Decision`, and the certificate of a proof if that is wanted.
type Decided<'py> = (Bound<'py, PyAny>, Option<String>);

fn decided<'py, F: Float>(
    problem: &Problem<'py, minorant::Claim>,
    options: &Bound<'py, PyDict>,
    wants_certificate: bool,
) -> PyResult<Decided<'py>> {
    let solver = convert::solver::<F>(options)?;
    let (decision, certificate) =
        problem.run(solver, Sense::Minimum, None, move |solver, claim, range| {
            let decision = solver.prove(claim, range.clone())?;
            let is_certified = wants_certificate && decision.status() == Status::Proven;
            let certificate = is_certified.then(|| solver.certify(claim, range, &decision)).transpose()?;
            Ok((decision, certificate.map(|certificate| certificate.to_string())))
        })?;
    Ok((fields(problem.numbers, &decision)?, certificate))
}

#[pyfunction]
pub fn prove<'py>(
    claim: &Claim,
    a: &Bound<'py, PyAny>,
    b: &Bound<'py, PyAny>,
    options: &Bound<'py, PyDict>,
    wants_certificate: bool,
) -> PyResult<Decided<'py>> {
    guarded(|| {
        let ends = [claim.0.constant(number(a)?), claim.0.constant(number(b)?)];
        // Wherever its sides come close, the proof goes on in MPFR.
        let problem = Problem::new(claim.0.clone(), Pace::MayStall, ends, options)?;
        let decide = if problem.is_double { decided::<f64> } else { decided::<Mp> };
        decide(&problem, options, wants_certificate)
    })
}

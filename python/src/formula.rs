//! A compiled formula.

use minorant::Error;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::convert::{self, bad_input, bindings, guarded, number};
use crate::graph;
use crate::survey::{Aim, Finding, Stretch, survey};
use crate::watch::{CutShort, Pace, Watch, watched};

/// Its ends, whether the formula is defined there if that is known, and its value if that is the same throughout.
type StretchFields = (f64, f64, Option<bool>, Option<f64>);

#[pyclass(frozen, module = "minorant._native")]
pub struct Formula(pub minorant::Formula);

impl Formula {
    pub fn pace(&self) -> Pace {
        if self.0.is_tiny() {
            return Pace::Prompt;
        }
        if self.0.is_quick_to_evaluate() { Pace::Brisk } else { Pace::MayStall }
    }

    /// For work that never raises its precision.
    fn watched<T: Send + 'static>(
        &self,
        py: Python<'_>,
        timeout: Option<&Bound<'_, PyAny>>,
        work: impl FnOnce(&minorant::Formula, &mut Watch) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let (formula, timeout) = (self.0.clone(), timeout.map(convert::timeout).transpose()?);
        let pace = if self.0.is_quick_to_evaluate() { Pace::Prompt } else { Pace::MayStall };
        guarded(|| {
            let result = watched(py, pace, timeout, move |mut watch| work(&formula, &mut watch))?;
            result.ok_or_else(|| CutShort::new_err(()))?.map_err(bad_input)
        })
    }
}

#[pymethods]
impl Formula {
    #[new]
    fn new(
        text: &str,
        params: Option<&Bound<'_, PyDict>>,
        data: Option<&Bound<'_, PyDict>>,
        is_equation: bool,
    ) -> PyResult<Self> {
        guarded(|| {
            let bindings = bindings(params, data)?;
            let parse =
                if is_equation { minorant::Formula::parse_equation } else { minorant::Formula::parse_in };
            parse(text, &bindings).map(Self).map_err(bad_input)
        })
    }

    #[staticmethod]
    fn of_graph(
        root: &Bound<'_, PyAny>,
        variable: &str,
        params: &Bound<'_, PyDict>,
        data: &Bound<'_, PyDict>,
    ) -> PyResult<Self> {
        guarded(|| {
            let mut outcome = Ok(());
            let formula = minorant::Formula::from_fn_in(variable, |x| {
                graph::Builder::new(x, params, data)
                    .and_then(|mut builder| builder.part(root))
                    .unwrap_or_else(|error| {
                        outcome = Err(error);
                        x
                    })
            });
            outcome.and(formula.map(Self).map_err(bad_input))
        })
    }

    #[getter]
    fn variable(&self) -> Option<&str> {
        self.0.variable()
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn values(&self, points: Vec<f64>) -> PyResult<Vec<f64>> {
        let mut f = self.0.evaluator::<f64>();
        guarded(|| Ok(points.iter().map(|x| f.value(x)).collect()))
    }

    #[pyo3(signature = (points, timeout = None))]
    fn bounds(
        &self,
        py: Python<'_>,
        points: Vec<f64>,
        timeout: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Vec<Option<(f64, f64, bool)>>> {
        self.watched(py, timeout, move |formula, watch| {
            let mut f = formula.evaluator::<f64>();
            let at = |&x: &f64| {
                let enclosure = f.enclose_value(x)?;
                Ok(enclosure
                    .map(|bounds| (*bounds.value().low(), *bounds.value().high(), bounds.is_defined())))
            };
            points.iter().take_while(|_| watch.go_on().is_continue()).map(at).collect()
        })
    }

    fn survey(
        &self,
        py: Python<'_>,
        ends: [f64; 2],
        by_level: bool,
        most_boxes: usize,
        timeout: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Vec<StretchFields>> {
        let aim = if by_level { Aim::Levels } else { Aim::Domain };
        let fields = |Stretch { low, high, finding }| match finding {
            Finding::Defined(level) => (low, high, Some(true), level),
            Finding::Undefined => (low, high, Some(false), None),
            Finding::Unknown => (low, high, None, None),
        };
        let stretches = self.watched(py, timeout, move |formula, watch| {
            survey(formula, ends, aim, most_boxes, || watch.go_on())
        })?;
        Ok(stretches.into_iter().map(fields).collect())
    }

    fn number(&self, value: &Bound<'_, PyAny>) -> PyResult<f64> {
        guarded(|| self.0.evaluator::<f64>().number(self.0.constant(number(value)?)).map_err(bad_input))
    }
}

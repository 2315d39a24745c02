//! A compiled formula.

use minorant::{Bindings, List};
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFloat, PyString};

use crate::convert::{bad_input, guarded, number};

#[pyclass(frozen, module = "minorant._native")]
pub struct Formula(pub minorant::Formula);

/// Floats stay floats. Anything else, such as strings and `Decimal`s, is read as exact decimals.
fn list(name: &str, values: &Bound<'_, PyAny>) -> PyResult<List> {
    if let Ok(buffer) = PyBuffer::<f64>::get(values)
        && buffer.dimensions() == 1
    {
        return Ok(buffer.to_vec(values.py())?.into());
    }
    let refusal =
        |cause: &dyn std::fmt::Display| bad_input(format!("cannot read the data `{name}`: {cause}"));
    let items = values
        .try_iter()
        .ok()
        .filter(|_| !values.is_instance_of::<PyString>())
        .ok_or_else(|| refusal(&"it is no sequence"))?;
    let items = items.collect::<PyResult<Vec<_>>>()?;
    if items.iter().any(|item| item.is_instance_of::<PyFloat>()) {
        return Ok(items
            .iter()
            .map(|item| item.extract().map_err(|error| refusal(&error)))
            .collect::<PyResult<Vec<f64>>>()?
            .into());
    }
    let mut list = List::new();
    items.iter().try_for_each(|item| list.push(&item.str()?.to_cow()?).map_err(|error| refusal(&error)))?;
    Ok(list)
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
            let mut bindings = Bindings::new();
            for (name, value) in params.into_iter().flatten() {
                bindings = bindings.number(name.to_string(), number(&value)?);
            }
            for (name, values) in data.into_iter().flatten() {
                bindings = bindings.list(name.to_string(), list(&name.to_string(), &values)?);
            }
            let parse =
                if is_equation { minorant::Formula::parse_equation } else { minorant::Formula::parse_in };
            parse(text, &bindings).map(Self).map_err(bad_input)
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

    fn bounds(&self, points: Vec<f64>) -> PyResult<Vec<Option<(f64, f64)>>> {
        let mut f = self.0.evaluator::<f64>();
        let at = |&x: &f64| {
            Ok(f.enclose(x, x)
                .map_err(bad_input)?
                .map(|bounds| (*bounds.value().low(), *bounds.value().high())))
        };
        guarded(|| points.iter().map(at).collect())
    }

    fn number(&self, value: &Bound<'_, PyAny>) -> PyResult<f64> {
        guarded(|| self.0.evaluator::<f64>().number(self.0.constant(number(value)?)).map_err(bad_input))
    }
}

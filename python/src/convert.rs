//! Python's values as the library's, and back.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use minorant::{
    Bindings, Float, Interval, List, LocalSide, LocalStop, Method, Number, Sense, Solution, Solver,
};
use pyo3::buffer::PyBuffer;
use pyo3::exceptions::{PyRuntimeError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFloat, PyInt, PyString, PyTuple};
use pyo3::{IntoPyObjectExt, intern};

use crate::column::Column;

pub fn bad_input(error: impl ToString) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// A panic would be a fault of the library. It must not pass `except Exception`, as PyO3's own would.
pub fn guarded<T>(work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(PyRuntimeError::new_err("an internal error in minorant")))
}

/// NumPy's complex numbers turn into floats by dropping a part.
fn refuse_complex(value: &Bound<'_, PyAny>) -> PyResult<()> {
    let is_complex = !value.is_instance_of::<PyFloat>()
        && value.getattr(intern!(value.py(), "imag")).and_then(|part| part.is_truthy()).unwrap_or(false);
    if is_complex {
        Err(bad_input(format!("expected a real number, found the complex {value:?}")))
    } else {
        Ok(())
    }
}

/// A float stands for its binary value. A string, an integer, a `Decimal` or a `Fraction` stands for its text.
pub fn number(value: &Bound<'_, PyAny>) -> PyResult<Number> {
    if value.is_instance_of::<PyFloat>() {
        return Ok(value.extract::<f64>()?.into());
    }
    if value.is_instance_of::<PyInt>()
        && let Ok(small) = value.extract::<i32>()
    {
        return Ok(small.into());
    }
    let py = value.py();
    let is_exact = value.is_instance_of::<PyString>()
        || ["denominator", "as_tuple", "free_symbols"]
            .iter()
            .any(|name| value.hasattr(*name).unwrap_or(false));
    if is_exact {
        return Ok(value.str()?.to_cow()?.as_ref().into());
    }
    refuse_complex(value)?;
    let float = value.call_method0(intern!(py, "__float__")).and_then(|float| float.extract::<f64>());
    float.map(Number::from).map_err(|_| bad_input(format!("expected a number, found {value:?}")))
}

/// Floats stay floats. Anything else, such as strings and `Decimal`s, is read as exact decimals.
pub fn list(name: &str, values: &Bound<'_, PyAny>) -> PyResult<List> {
    if let Ok(column) = values.cast::<Column>() {
        return Ok(column.get().list.clone());
    }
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
            .map(|item| refuse_complex(item).and_then(|()| item.extract()).map_err(|error| refusal(&error)))
            .collect::<PyResult<Vec<f64>>>()?
            .into());
    }
    let mut list = List::new();
    items.iter().try_for_each(|item| list.push(&item.str()?.to_cow()?).map_err(|error| refusal(&error)))?;
    Ok(list)
}

pub fn bindings(params: Option<&Bound<'_, PyDict>>, data: Option<&Bound<'_, PyDict>>) -> PyResult<Bindings> {
    let mut bindings = Bindings::new();
    for (name, value) in params.into_iter().flatten() {
        bindings = bindings.number(name.to_string(), number(&value)?);
    }
    for (name, values) in data.into_iter().flatten() {
        bindings = bindings.list(name.to_string(), list(&name.to_string(), &values)?);
    }
    Ok(bindings)
}

pub fn sense(is_maximum: bool) -> Sense {
    if is_maximum { Sense::Maximum } else { Sense::Minimum }
}

fn whole<T: TryFrom<u64>>(name: &str, value: &Bound<'_, PyAny>) -> PyResult<T> {
    let count = value.extract::<f64>().ok().filter(|count| *count >= 0.0 && count.fract() == 0.0);
    count
        .and_then(|count| T::try_from(count as u64).ok())
        .ok_or_else(|| bad_input(format!("{name} must be a whole number in range, but is {value:?}")))
}

fn choice<T: Copy>(name: &str, value: &Bound<'_, PyAny>, choices: [(&str, T); 2]) -> PyResult<T> {
    let text = value.str()?.to_string();
    let found = choices.iter().find(|(word, _)| *word == text).map(|(_, chosen)| *chosen);
    found.ok_or_else(|| {
        bad_input(format!("{name} must be {} or {}, but is {value:?}", choices[0].0, choices[1].0))
    })
}

pub fn timeout(value: &Bound<'_, PyAny>) -> PyResult<Duration> {
    let timeout = value.extract().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    timeout.ok_or_else(|| bad_input(format!("timeout must be a number of seconds, but is {value:?}")))
}

pub fn solver<F: Float>(options: &Bound<'_, PyDict>) -> PyResult<Solver<'static, F>> {
    options.iter().filter(|(_, value)| !value.is_none()).try_fold(
        Solver::default(),
        |solver, (name, value)| {
            let (name, value) = (&*name.str()?.to_string(), &value);
            Ok(match name {
                "method" => solver.method(value.str()?.to_cow()?.parse::<Method>().map_err(bad_input)?),
                "eps" => solver.eps(number(value)?),
                "reliability" => solver.reliability(number(value)?),
                "xi" => solver.xi(number(value)?),
                "delta" => solver.delta(number(value)?),
                "lipschitz" => solver.lipschitz(number(value)?),
                "local_side" => solver.local_side(choice(
                    name,
                    value,
                    [("alternate", LocalSide::Alternate), ("lower", LocalSide::Lower)],
                )?),
                "local_stop" => solver.local_stop(choice(
                    name,
                    value,
                    [("local", LocalStop::Local), ("global", LocalStop::Global)],
                )?),
                "bits" => solver.bits(whole(name, value)?),
                "digits" => solver.digits(whole(name, value)?),
                "max_trials" => solver.max_trials(whole(name, value)?),
                "timeout" => solver.timeout(timeout(value)?),
                "strict" => solver.strict(value.is_truthy()?),
                "verify" => solver.verify(value.is_truthy()?),
                "trace" => solver.trace(value.is_truthy()?),
                "constraints" => value.extract::<Vec<String>>()?.into_iter().fold(solver, Solver::constraint),
                _ => return Err(PyTypeError::new_err(format!("there is no option `{name}`"))),
            })
        },
    )
}

/// Gives numbers to Python as floats, or as `Decimal`s with this many digits.
#[derive(Clone, Copy)]
pub struct Numbers<'py> {
    pub py: Python<'py>,
    pub digits: Option<usize>,
}

/// Bounds get this many more digits than the number that they enclose.
const SPARE_DIGITS: usize = 3;

impl<'py> Numbers<'py> {
    fn decimal(self, text: &str) -> PyResult<Bound<'py, PyAny>> {
        self.py.import(intern!(self.py, "decimal"))?.call_method1(intern!(self.py, "Decimal"), (text,))
    }

    pub fn one<F: Float>(self, number: &F) -> PyResult<Bound<'py, PyAny>> {
        match self.digits {
            Some(digits) => self.decimal(&number.to_digits(digits + SPARE_DIGITS)),
            None => number.to_f64().into_bound_py_any(self.py),
        }
    }

    /// Rounded outward.
    pub fn pair<F: Float>(self, bounds: &Interval<F>) -> PyResult<Bound<'py, PyAny>> {
        if let Some(digits) = self.digits {
            let text = format!("{bounds:.*}", digits + SPARE_DIGITS);
            let ends: PyResult<Vec<_>> =
                text.trim_matches(['[', ']']).split(", ").map(|end| self.decimal(end)).collect();
            return Ok(PyTuple::new(self.py, ends?)?.into_any());
        }
        let (low, high) = (bounds.low().to_f64(), bounds.high().to_f64());
        let is_inward =
            |end: f64, is_beyond: &dyn Fn(&F) -> bool| F::from_f64(end).is_none_or(|end| is_beyond(&end));
        let low = if is_inward(low, &|end| end > bounds.low()) { low.next_down() } else { low };
        let high = if is_inward(high, &|end| end < bounds.high()) { high.next_up() } else { high };
        (low, high).into_bound_py_any(self.py)
    }

    pub fn pairs<F: Float>(self, places: &[Interval<F>]) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(self.py, places.iter().map(|place| self.pair(place)).collect::<PyResult<Vec<_>>>()?)
    }

    pub fn texts(self, items: &[impl ToString]) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(self.py, items.iter().map(ToString::to_string))
    }

    /// The fields of `Result`, in its order.
    pub fn solution<F: Float>(self, solution: &Solution<F>) -> PyResult<Bound<'py, PyTuple>> {
        let (py, proof) = (self.py, solution.proof());
        let trials = solution.trace().into_iter().flat_map(|trace| trace.trials());
        let trace: Vec<_> = trials.map(|trial| (trial.x().to_f64(), trial.f().to_f64())).collect();
        let is_success = solution.status().is_success()
            && solution.verdict().is_none_or(|verdict| verdict == minorant::Verdict::Confirmed);
        let fields = [
            solution.status().to_string().into_bound_py_any(py)?,
            is_success.into_bound_py_any(py)?,
            self.one(solution.x())?,
            self.one(solution.f())?,
            proof.map(|proof| self.pair(proof.enclosure())).transpose()?.into_bound_py_any(py)?,
            self.pairs(proof.map_or(&[], |proof| proof.minimizers()))?.into_any(),
            self.pairs(proof.map_or(&[], |proof| proof.gaps()))?.into_any(),
            proof.is_some_and(|proof| proof.is_limit()).into_bound_py_any(py)?,
            self.texts(proof.map_or(&[], |proof| proof.active_constraints()))?.into_any(),
            solution.method().name().into_bound_py_any(py)?,
            solution.trials().into_bound_py_any(py)?,
            solution.failed().into_bound_py_any(py)?,
            solution.verdict().map(|verdict| verdict.to_string()).into_bound_py_any(py)?,
            PyTuple::new(py, trace)?.into_any(),
            self.texts(solution.notes())?.into_any(),
        ];
        PyTuple::new(py, fields)
    }
}

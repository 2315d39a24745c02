//! Runs on objectives that Python evaluates.

use std::path::PathBuf;

use minorant::journal::{self, Entry, JournalError};
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

use crate::convert::{self, Numbers, bad_input, guarded, number};

#[pyclass(module = "minorant._native")]
pub struct Stepper(minorant::Stepper<'static>);

#[pymethods]
impl Stepper {
    #[new]
    fn new(
        a: &Bound<'_, PyAny>,
        b: &Bound<'_, PyAny>,
        is_maximum: bool,
        options: &Bound<'_, PyDict>,
    ) -> PyResult<Self> {
        guarded(|| {
            convert::solver(options)?
                .stepper(convert::sense(is_maximum), number(a)?..=number(b)?)
                .map(Self)
                .map_err(bad_input)
        })
    }

    fn hand_out(&mut self) -> PyResult<Option<f64>> {
        guarded(|| Ok(self.0.hand_out()))
    }

    fn tell(&mut self, x: f64, f: f64, df: Option<f64>) -> PyResult<()> {
        guarded(|| {
            if let Some(df) = df { self.0.tell_at(x, (f, df)) } else { self.0.tell_at(x, f) }
                .map_err(bad_input)
        })
    }

    fn fields<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        guarded(|| Numbers { py, digits: None }.solution(&self.0.solution().map_err(bad_input)?))
    }
}

#[pyclass(module = "minorant._native")]
pub struct Journal {
    /// `None` once it is closed.
    file: Option<journal::Journal>,
    #[pyo3(get)]
    known: Vec<(f64, f64, Option<f64>)>,
}

fn raised(error: JournalError) -> PyErr {
    if let JournalError::Io(..) = error { PyOSError::new_err(error.to_string()) } else { bad_input(error) }
}

#[pymethods]
impl Journal {
    #[new]
    fn new(path: PathBuf, objective: Vec<String>, ends: [f64; 2], is_maximum: bool) -> PyResult<Self> {
        let (file, entries) = guarded(|| {
            journal::Journal::open(&path, &objective, ends, convert::sense(is_maximum)).map_err(raised)
        })?;
        let known = entries
            .into_iter()
            .map(|Entry { x, outcome }| outcome.map_or((x, f64::NAN, None), |(f, df)| (x, f, df)));
        Ok(Self { file: Some(file), known: known.collect() })
    }

    fn record(&mut self, x: f64, f: f64, df: Option<f64>) -> PyResult<()> {
        self.file
            .as_mut()
            .ok_or_else(|| bad_input("the journal is closed"))?
            .record(&Entry { x, outcome: Ok((f, df)) })
            .map_err(raised)
    }

    fn close(&mut self) {
        self.file = None;
    }
}

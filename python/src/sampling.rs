//! Runs on objectives that Python evaluates.

use std::collections::BTreeMap;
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
    /// `objection` takes the objective, the fingerprint and the number of trials of an existing file.
    #[new]
    fn new(
        path: PathBuf,
        objective: Vec<String>,
        fingerprint: BTreeMap<String, String>,
        ends: [f64; 2],
        is_maximum: bool,
        objection: &Bound<'_, PyAny>,
    ) -> PyResult<Self> {
        let mut own_error = None;
        let check =
            |objective: &[String], fingerprint: &BTreeMap<String, String>, entries: &[Entry]| match objection
                .call1((objective, fingerprint, entries.len()))
                .and_then(|said| said.extract())
            {
                Ok(None) => Ok(()),
                Ok(Some(cause)) => Err(cause),
                Err(error) => Err(own_error.insert(error).to_string()),
            };
        let sense = convert::sense(is_maximum);
        let opened = guarded(|| {
            journal::Journal::open_if(&path, &objective, &fingerprint, ends, sense, check).map_err(raised)
        });
        let (file, entries) = own_error.map_or(opened, Err)?;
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

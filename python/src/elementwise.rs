//! Runs on arrays of problems, with the interpreter's lock released.

use std::collections::HashMap;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use minorant::{Element, Elementwise, Error, RootKind, Solver, Status, Values};
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFloat};

use crate::convert::{self, bad_input, guarded};
use crate::formula::Formula;
use crate::watch::{CutShort, Pace, Watch, watched};

const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

/// The formula, its guards, the two ends, and the parameters by name.
type Given<'py> = (PyRef<'py, Formula>, Vec<PyRef<'py, Formula>>, [Bound<'py, PyAny>; 2], Bound<'py, PyDict>);

/// The status, its success, the root's kind, whether an optimum is a limit, whether the guards hold, and an error.
type EndingFields = (String, bool, String, bool, bool, String);

#[derive(Clone, Copy)]
enum Goal {
    FirstRoot,
    Minimum,
    Maximum,
}

/// It is a copy, since Python may change an array while the lock is released.
enum Column {
    Same(f64),
    Each(Vec<f64>),
}

impl Column {
    fn new(given: &Bound<'_, PyAny>) -> PyResult<Self> {
        if given.is_instance_of::<PyFloat>() {
            return Ok(Self::Same(given.extract()?));
        }
        Ok(Self::Each(PyBuffer::get(given)?.to_vec(given.py())?))
    }

    fn values(&self) -> Values<'_> {
        match self {
            Self::Same(value) => Values::Same(*value),
            Self::Each(values) => Values::Each(values),
        }
    }
}

struct Problems {
    formula: minorant::Formula,
    guards: Vec<minorant::Formula>,
    ends: [Column; 2],
    parameters: Vec<(String, Column)>,
}

impl Problems {
    fn new((formula, guards, [start, end], parameters): Given<'_>) -> PyResult<Self> {
        let named = parameters.iter().map(|(name, values)| Ok((name.to_string(), Column::new(&values)?)));
        Ok(Self {
            formula: formula.0.clone(),
            guards: guards.iter().map(|guard| guard.0.clone()).collect(),
            ends: [Column::new(&start)?, Column::new(&end)?],
            parameters: named.collect::<PyResult<_>>()?,
        })
    }

    /// Also gives the warnings about the formula.
    fn solve(
        &self,
        goal: Goal,
        solver: &Solver<'_>,
        count: usize,
        lookout: &Lookout,
    ) -> Result<(Answers, Vec<String>), Error> {
        let bare = Elementwise::new(&self.formula, self.ends[0].values(), self.ends[1].values());
        let named = self.parameters.iter().fold(bare, |all, (name, own)| all.parameter(name, own.values()));
        let problems = self.guards.iter().fold(named, Elementwise::guard).watcher(|done| lookout.go_on(done));
        let mut elements = vec![Element::default(); count];
        let warnings = match goal {
            Goal::FirstRoot => solver.first_root_each(&problems, &mut elements),
            Goal::Minimum => solver.minimize_each(&problems, &mut elements),
            Goal::Maximum => solver.maximize_each(&problems, &mut elements),
        }?;
        Ok((Answers::new(&elements), warnings.iter().map(ToString::to_string).collect()))
    }
}

/// Ends the work on a signal or at the deadline, and reports its progress.
struct Lookout {
    /// With the time of the last report.
    watch: Mutex<(Watch, Instant)>,
    deadline: Option<Instant>,
    on_progress: Option<Arc<Py<PyAny>>>,
}

impl Lookout {
    fn go_on(&self, done: usize) -> ControlFlow<()> {
        // One thread that looks is enough.
        let Ok(mut locked) = self.watch.try_lock() else { return ControlFlow::Continue(()) };
        let (watch, last_report) = &mut *locked;
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return ControlFlow::Break(());
        }
        if let Some(callback) = &self.on_progress
            && last_report.elapsed() >= PROGRESS_INTERVAL
        {
            let callback = Arc::clone(callback);
            watch.attached(move |py| callback.call1(py, (done,)).map(|_| ControlFlow::Continue(())))?;
            *last_report = Instant::now();
        }
        watch.go_on()
    }
}

/// All but the numbers of an answer.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Ending {
    status: Result<Status, String>,
    kind: Option<RootKind>,
    is_limit: bool,
    is_guarded: bool,
}

impl Ending {
    fn fields(self) -> EndingFields {
        let status = self.status.as_ref().ok();
        (
            status.map(ToString::to_string).unwrap_or_default(),
            status.is_some_and(|status| status.is_success()),
            self.kind.map(|kind| kind.to_string()).unwrap_or_default(),
            self.is_limit,
            self.is_guarded,
            self.status.err().unwrap_or_default(),
        )
    }
}

struct Answers {
    /// All x, then all values, all lower bounds and all upper bounds.
    numbers: Vec<f64>,
    /// For each element, the place of its ending among the different ones.
    codes: Vec<u32>,
    endings: Vec<Ending>,
}

impl Answers {
    fn new(elements: &[Element]) -> Self {
        let mut numbers = Vec::with_capacity(4 * elements.len());
        numbers.extend(elements.iter().map(Element::x));
        numbers.extend(elements.iter().map(Element::f));
        numbers.extend(elements.iter().map(Element::low));
        numbers.extend(elements.iter().map(Element::high));
        let (mut endings, mut known, mut code) = (Vec::new(), HashMap::new(), 0);
        let code_of = |element: &Element| {
            let ending = Ending {
                status: element.status().map_err(ToString::to_string),
                kind: element.root_kind(),
                is_limit: element.is_limit(),
                is_guarded: element.is_guarded(),
            };
            // Most elements end as their neighbour does.
            if endings.get(code) != Some(&ending) {
                code = *known.entry(ending.clone()).or_insert_with(|| {
                    endings.push(ending);
                    endings.len() - 1
                });
            }
            code as u32
        };
        let codes = elements.iter().map(code_of).collect();
        Self { numbers, codes, endings }
    }
}

#[pyfunction]
pub fn solve_each(
    goal: &str,
    problems: Given<'_>,
    options: &Bound<'_, PyDict>,
    timeout: Option<&Bound<'_, PyAny>>,
    on_progress: Option<Py<PyAny>>,
    outputs: (PyBuffer<f64>, PyBuffer<u32>),
) -> PyResult<(Vec<EndingFields>, Vec<String>)> {
    let goal = match goal {
        "first_root" => Goal::FirstRoot,
        "minimum" => Goal::Minimum,
        "maximum" => Goal::Maximum,
        _ => return Err(bad_input(format!("there is no goal `{goal}`"))),
    };
    guarded(|| {
        let (py, (numbers, codes)) = (options.py(), outputs);
        let (problems, solver, count) =
            (Problems::new(problems)?, convert::solver(options)?, codes.item_count());
        let timeout = timeout.map(convert::timeout).transpose()?;
        let deadline = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        let on_progress = on_progress.map(Arc::new);
        // The thread that starts the work may be idle while another is in a long proof, so it cannot be the caller's.
        let result = watched(py, Pace::MayStall, timeout, move |watch| {
            let lookout = Lookout { watch: Mutex::new((watch, Instant::now())), deadline, on_progress };
            problems.solve(goal, &solver, count, &lookout)
        })?;
        let (answers, warnings) = result.ok_or_else(|| CutShort::new_err(()))?.map_err(bad_input)?;
        numbers.copy_from_slice(py, &answers.numbers)?;
        codes.copy_from_slice(py, &answers.codes)?;
        Ok((answers.endings.into_iter().map(Ending::fields).collect(), warnings))
    })
}

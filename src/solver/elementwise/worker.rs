//! What one thread does with its share of an array of problems.

use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Mutex, PoisonError};

use super::element::Element;
use super::guards;
use super::problems::Elementwise;
use crate::enclosure::{Encloser, Extent};
use crate::error::Error;
use crate::formula::Formula;
use crate::interval::Interval;
use crate::number::DOUBLE_BITS;
use crate::proof::Task;
use crate::report::Note;
use crate::solver::Solver;
use crate::solver::options::Options;
use crate::trial::Trial;

/// In a long proof, the watcher is called once in this many trials.
const TRIALS_BETWEEN_LOOKS: u64 = 16;

pub(super) type Observer<'a> = dyn Fn(&Trial) -> ControlFlow<()> + Sync + 'a;

/// What all threads see.
pub(super) struct Shared<'a> {
    options: &'a Options,
    observer: Option<&'a Observer<'a>>,
    problems: &'a Elementwise<'a>,
    task: Task,
    done: AtomicUsize,
    is_stopped: AtomicBool,
    warnings: Mutex<Vec<Note>>,
}

impl<'a> Shared<'a> {
    pub(super) fn new(
        options: &'a Options,
        observer: Option<&'a Observer<'a>>,
        problems: &'a Elementwise<'a>,
        task: Task,
        warnings: Vec<Note>,
    ) -> Self {
        let (done, is_stopped) = Default::default();
        Self { options, observer, problems, task, done, is_stopped, warnings: Mutex::new(warnings) }
    }

    /// Counts problems as done, and asks the watcher whether to go on.
    fn advance(&self, count: usize) -> ControlFlow<()> {
        let done = self.done.fetch_add(count, Relaxed) + count;
        let watcher = self.problems.watcher.as_ref();
        if self.is_stopped.load(Relaxed) || watcher.is_some_and(|watcher| watcher(done).is_break()) {
            self.is_stopped.store(true, Relaxed);
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    }

    fn keep_warnings(&self, notes: &[Note]) {
        for note in notes.iter().filter(|note| note.is_warning()) {
            let mut warnings = self.warnings.lock().unwrap_or_else(PoisonError::into_inner);
            if !warnings.contains(note) {
                warnings.push(note.clone());
            }
        }
    }

    /// Sorted, since the threads meet them in no fixed order.
    pub(super) fn into_warnings(self) -> Vec<Note> {
        let mut warnings = self.warnings.into_inner().unwrap_or_else(PoisonError::into_inner);
        warnings.sort_by_cached_key(Note::to_string);
        warnings
    }
}

pub(super) struct Worker<'a> {
    shared: &'a Shared<'a>,
    /// The caller's, which also looks to the watcher.
    solver: Solver<'a>,
    formula: Formula,
    guards: Vec<Formula>,
}

impl<'a> Worker<'a> {
    pub(super) fn new(shared: &'a Shared<'a>) -> Self {
        let (problems, mut trials) = (shared.problems, 0u64);
        let mut solver = Solver { options: shared.options.clone(), observer: None };
        if problems.watcher.is_some() || shared.observer.is_some() {
            solver = solver.observer(move |trial| {
                shared.observer.iter().try_for_each(|observer| observer(trial))?;
                trials += 1;
                if trials % TRIALS_BETWEEN_LOOKS == 0 { shared.advance(0) } else { ControlFlow::Continue(()) }
            });
        }
        let guards = problems.guards.iter().map(|&guard| guard.clone()).collect();
        Self { shared, solver, formula: problems.formula.clone(), guards }
    }

    /// Solves the problems from `first` on.
    pub(super) fn solve(&mut self, first: usize, block: &mut [Element]) {
        for (index, element) in (first..).zip(block) {
            if self.shared.is_stopped.load(Relaxed) {
                *element = Element::default();
                continue;
            }
            *element = self.in_general(index).unwrap_or_else(|error| Element::bare(Err(Box::new(error))));
            _ = self.shared.advance(1);
        }
    }

    fn in_general(&mut self, index: usize) -> Result<Element, Error> {
        let problems = self.shared.problems;
        let [start, end] = problems.ends.map(|end| end.at(index));
        problems.bind(&mut self.formula, index)?;
        let (mut element, reach) = if let Task::Optimum(sense) = self.shared.task {
            let solution = self.solver.solve(sense, &self.formula, start..=end)?;
            self.shared.keep_warnings(solution.notes());
            (Element::of_solution(&solution), end)
        } else {
            let found = self.solver.first_root(&self.formula, start..=end)?;
            self.shared.keep_warnings(found.notes());
            match found.roots().first() {
                Some(root) => {
                    let f = self.formula.evaluator::<f64>().value(root.x());
                    (Element::of_root(found.status(), root, f), root.bounds().hi.min(end))
                }
                None => (Element::bare(Ok(found.status())), end),
            }
        };
        Error::check_float_mode()?;
        element.is_guarded = self.guards.iter_mut().all(|guard| {
            problems.bind(guard, index).is_ok() && {
                let mut encloser = Encloser::new(&guard.program, DOUBLE_BITS);
                guards::is_defined(&Interval::new(start, reach), |x| encloser.over(x, Extent::Box).regularity)
            }
        });
        Ok(element)
    }
}

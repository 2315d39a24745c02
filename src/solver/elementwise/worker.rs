//! What one thread does with its share of an array of problems.

use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Mutex, PoisonError};

use super::element::Element;
use super::guards::Guard;
use super::problems::Elementwise;
use crate::error::Error;
use crate::formula::Formula;
use crate::interval::Interval;
use crate::number::DOUBLE_BITS;
use crate::proof::{Goal, MOST_SWEEP_TRIALS, ShortWay, Task};
use crate::report::Note;
use crate::solver::Solver;
use crate::solver::options::Options;
use crate::trial::Trial;

/// In a long proof, the watcher is called once in this many trials.
const TRIALS_BETWEEN_LOOKS: u64 = 16;

/// The short way heeds no clock, so it is kept to tapes of this many steps, on which it ends within milliseconds.
const MOST_SHORT_WORK: u64 = 2000;

pub(super) type Observer<'a> = dyn Fn(&Trial) -> ControlFlow<()> + Sync + 'a;

/// What all threads see.
pub(super) struct Shared<'a> {
    options: &'a Options,
    observer: Option<&'a Observer<'a>>,
    problems: &'a Elementwise<'a>,
    task: Task,
    goal: Goal,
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
        goal: Goal,
        warnings: Vec<Note>,
    ) -> Self {
        let (done, is_stopped) = Default::default();
        Self { options, observer, problems, task, goal, done, is_stopped, warnings: Mutex::new(warnings) }
    }

    /// `None` if the formula or a setting asks for what only the general proof does.
    fn short_way(&self) -> Option<ShortWay<'a>> {
        let (options, formula) = (self.options, self.problems.formula);
        let is_open = !options.strict
            && options.constraints.is_empty()
            && options.max_trials(DOUBLE_BITS) >= MOST_SWEEP_TRIALS
            && self.observer.is_none()
            && !formula.has_extensions()
            && formula.program.tape.work() <= MOST_SHORT_WORK;
        let slots = self.problems.slots(formula).filter(|_| is_open)?;
        Some(ShortWay::new(&formula.program, &slots, self.task, self.goal))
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
    short_way: Option<ShortWay<'a>>,
    /// The caller's, which also looks to the watcher.
    solver: Solver<'a>,
    formula: Formula,
    /// The parameters of the present problem.
    values: Vec<f64>,
    guards: Vec<Guard<'a>>,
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
        let guards = problems.guards.iter().map(|guard| Guard::new(guard, problems)).collect();
        let (formula, values) = (problems.formula.clone(), vec![0.0; problems.parameters.len()]);
        Self { shared, short_way: shared.short_way(), solver, formula, values, guards }
    }

    /// Solves the problems from `first` on.
    pub(super) fn solve(&mut self, first: usize, block: &mut [Element]) {
        let mut untold = 0;
        for (index, element) in (first..).zip(block) {
            if self.shared.is_stopped.load(Relaxed) {
                *element = Element::default();
                continue;
            }
            *element =
                self.element(index, &mut untold).unwrap_or_else(|error| Element::bare(Err(Box::new(error))));
            untold += 1;
        }
        _ = self.shared.advance(untold);
    }

    /// `untold` counts the problems that are done, and that the watcher has not heard of.
    fn element(&mut self, index: usize, untold: &mut usize) -> Result<Element, Error> {
        let problems = self.shared.problems;
        let ends = problems.ends.map(|end| end.at(index));
        for (value, (_, values)) in self.values.iter_mut().zip(&problems.parameters) {
            *value = values.at(index);
        }
        // The watcher is foreign code, and may have run since the last problem.
        Error::check_float_mode()?;
        let mut element = match self.short_way.as_mut().and_then(|way| way.prove(ends, &self.values)) {
            Some((swept, f)) => Element::of_swept(&swept, f),
            None => {
                _ = self.shared.advance(std::mem::take(untold));
                self.in_general(index, ends)?
            }
        };
        let place = Interval::new(ends[0], element.reach(ends[1]));
        element.is_guarded =
            self.guards.iter_mut().all(|guard| guard.holds(problems, index, &self.values, &place));
        Ok(element)
    }

    #[cold]
    fn in_general(&mut self, index: usize, [start, end]: [f64; 2]) -> Result<Element, Error> {
        self.shared.problems.bind(&mut self.formula, index)?;
        if let Task::Optimum(sense) = self.shared.task {
            let solution = self.solver.solve(sense, &self.formula, start..=end)?;
            self.shared.keep_warnings(solution.notes());
            return Ok(Element::of_solution(&solution));
        }
        let found = self.solver.first_root(&self.formula, start..=end)?;
        self.shared.keep_warnings(found.notes());
        Ok(match found.roots().first() {
            Some(root) => Element::of_root(found.status(), root, self.formula.evaluator().value(root.x())),
            None => Element::bare(Ok(found.status())),
        })
    }
}

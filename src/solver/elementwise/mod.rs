//! Solves arrays of problems on all cores.

mod element;
mod guards;
mod problems;
mod worker;

pub use element::Element;
pub use problems::{Elementwise, Values};
use worker::{Observer, Shared, Worker};

use super::Solver;
use super::domain::Domain;
use crate::error::Error;
use crate::method::{Method, Sense};
use crate::parallel;
use crate::proof::Task;
use crate::report::Note;
use crate::trial::Trial;

/// A thread takes at most this many problems at a time, and so few that each thread gets this many turns.
const LONGEST_BLOCK: usize = 256;
const FEWEST_TURNS: usize = 16;

impl Solver<'_> {
    /// Encloses the leftmost root of each problem, and writes one element for each. Every problem has a proof and a
    /// budget of its own, and one that is bad does not stop the others. Returns the warnings about the formula.
    ///
    /// ```
    /// use minorant::{Element, Elementwise, Formula, Solver, Status};
    ///
    /// let square = Formula::parse_with("x^2 - c", [("c", 0)])?;
    /// let problems = Elementwise::new(&square, 0.0, 3.0).parameter("c", &[2.0, -1.0, f64::NAN]);
    /// let mut found = vec![Element::default(); 3];
    /// Solver::new().first_root_each(&problems, &mut found)?;
    ///
    /// assert!((found[0].low()..=found[0].high()).contains(&2f64.sqrt()));
    /// assert!(found[1].status() == Ok(Status::Proven) && found[1].x().is_nan());
    /// assert!(found[2].status().is_err());
    /// # Ok::<(), minorant::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a setting or a parameter's name is bad, or a slice is not as long as `elements`. An array takes no trace,
    /// and no method but the proof.
    pub fn first_root_each(
        &self,
        problems: &Elementwise<'_>,
        elements: &mut [Element],
    ) -> Result<Vec<Note>, Error> {
        self.each(Task::FirstRoot, problems, elements)
    }

    /// As [`first_root_each`](Self::first_root_each), for the global minimum.
    ///
    /// # Errors
    /// The same.
    pub fn minimize_each(
        &self,
        problems: &Elementwise<'_>,
        elements: &mut [Element],
    ) -> Result<Vec<Note>, Error> {
        self.each(Task::Optimum(Sense::Minimum), problems, elements)
    }

    /// Likewise, for the global maximum.
    ///
    /// # Errors
    /// The same.
    pub fn maximize_each(
        &self,
        problems: &Elementwise<'_>,
        elements: &mut [Element],
    ) -> Result<Vec<Note>, Error> {
        self.each(Task::Optimum(Sense::Maximum), problems, elements)
    }

    fn each(
        &self,
        task: Task,
        problems: &Elementwise<'_>,
        elements: &mut [Element],
    ) -> Result<Vec<Note>, Error> {
        if self.options.method.is_some_and(|method| method != Method::Prove) {
            return Err(Error::UnusedByArray("method"));
        }
        if self.options.trace {
            return Err(Error::UnusedByArray("trace"));
        }
        Error::check_float_mode()?;
        problems.check(elements.len())?;
        // What is wrong with the settings on one interval is wrong on all.
        let setup = self.options.setup::<f64>(Method::Prove, Domain::new(0..=1)?)?;
        let warnings =
            self.doubts(problems.formula, &setup.domain, self.constrained(problems.formula)?.as_ref());
        let observer = self.observer.as_ref().map(|observer| |trial: &Trial| observer.see(trial));
        let observer = observer.as_ref().map(|observer| observer as &Observer<'_>);
        let shared = Shared::new(&self.options, observer, problems, task, setup.goal, warnings);
        let threads = parallel::threads().min(elements.len()).max(1);
        let length = (elements.len() / (threads * FEWEST_TURNS)).clamp(1, LONGEST_BLOCK);
        let blocks = elements.chunks_mut(length).enumerate();
        let work = |worker: &mut Worker<'_>, (turn, block)| worker.solve(turn * length, block);
        parallel::share(blocks, threads, || Worker::new(&shared), work);
        Ok(shared.into_warnings())
    }
}

//! Counts evaluations and enforces the budgets.

use std::time::{Duration, Instant};

/// Why a run stopped with status [`Budget`](crate::Status::Budget).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Halt {
    /// It used all its trials.
    Trials,
    /// It ran out of time.
    Timeout,
    /// The observer, or the owner of the stepper, stopped it.
    Stopped,
}

#[derive(Clone, Debug)]
pub(crate) struct Meter {
    pub(crate) trials: u64,
    pub(crate) boxes: u64,
    pub(crate) max_trials: u64,
    deadline: Option<Instant>,
    interrupted: Option<Halt>,
}

impl Meter {
    pub(crate) fn new(max_trials: u64, timeout: Option<Duration>) -> Self {
        let deadline = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        Self { trials: 0, boxes: 0, max_trials, deadline, interrupted: None }
    }

    /// A meter for further work under the same deadline.
    pub(crate) fn renewed(&self, max_trials: u64) -> Self {
        Self { trials: 0, boxes: 0, max_trials, ..self.clone() }
    }

    #[inline]
    pub(crate) fn count_trial(&mut self) {
        self.trials += 1;
        if self.is_late() {
            self.interrupted.get_or_insert(Halt::Timeout);
        }
    }

    #[inline]
    pub(crate) fn is_late(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    pub(crate) fn stop(&mut self) {
        self.interrupted.get_or_insert(Halt::Stopped);
    }

    /// Why there may be no further trial.
    #[inline]
    pub(crate) fn halt(&self) -> Option<Halt> {
        self.interrupted.or((self.trials >= self.max_trials).then_some(Halt::Trials))
    }
}

//! Counts evaluations and enforces the budgets.

use std::time::{Duration, Instant};

/// Why a run stopped with status [`Budget`](crate::Status::Budget).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Halt {
    /// It used all its trials.
    Trials,
    /// It ran out of time.
    Timeout,
    /// The observer, or the owner of the stepper, stopped it.
    Stopped,
    /// More trials would not fit in memory.
    Memory,
}

/// A run keeps about this many numbers for each trial: a search, and a proof.
const SEARCH_NUMBERS: u64 = 24;
const PROOF_NUMBERS: u64 = 64;

/// What MPFR and the allocator add to the digits of a number, in bytes.
const NUMBER_OVERHEAD: u64 = 56;

/// Memory is first looked at when a run has this many bytes, and a run never grows past the second.
const FIRST_LOOK_BYTES: u64 = 1 << 26;
const MOST_BYTES: u64 = 1 << 33;

#[derive(Clone, Debug)]
pub(crate) struct Meter {
    pub(crate) trials: u64,
    pub(crate) boxes: u64,
    pub(crate) max_trials: u64,
    deadline: Option<Instant>,
    /// Is asked after each trial.
    pub(crate) must_stop: Option<fn() -> bool>,
    interrupted: Option<Halt>,
    number_bytes: u64,
    trial_bytes: u64,
    /// The number of trials at which memory is next looked at.
    next_look: u64,
}

impl Meter {
    pub(crate) fn new(max_trials: u64, timeout: Option<Duration>, bits: u32) -> Self {
        let deadline = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        let number_bytes = u64::from(bits.div_ceil(u8::BITS) + 1)
            + if bits > f64::MANTISSA_DIGITS { NUMBER_OVERHEAD } else { 0 };
        let trial_bytes = SEARCH_NUMBERS * number_bytes;
        let next_look = FIRST_LOOK_BYTES / trial_bytes + 1;
        Self {
            trials: 0,
            boxes: 0,
            max_trials,
            deadline,
            must_stop: None,
            interrupted: None,
            number_bytes,
            trial_bytes,
            next_look,
        }
    }

    pub(crate) fn allow_for_proof(&mut self) {
        self.trial_bytes = PROOF_NUMBERS * self.number_bytes;
    }

    /// A vector that grows needs as much again, and an allocation that fails would end the process.
    #[cold]
    fn look_at_memory(&mut self) {
        self.next_look += self.next_look.div_ceil(4);
        let bytes = self.next_look * self.trial_bytes;
        let mut room = Vec::<u8>::new();
        let fits = bytes <= MOST_BYTES
            && usize::try_from(bytes).is_ok_and(|bytes| room.try_reserve_exact(bytes).is_ok());
        std::hint::black_box(&room);
        if !fits {
            self.interrupted.get_or_insert(Halt::Memory);
        }
    }

    /// A meter for further work under the same deadline.
    pub(crate) fn renewed(&self, max_trials: u64) -> Self {
        Self { trials: 0, boxes: 0, max_trials, ..self.clone() }
    }

    #[inline]
    pub(crate) fn count_trial(&mut self) {
        self.trials += 1;
        if self.trials == self.next_look {
            self.look_at_memory();
        }
        if self.is_late() {
            self.interrupted.get_or_insert(Halt::Timeout);
        }
        if self.must_stop.is_some_and(|must_stop| must_stop()) {
            self.stop();
        }
    }

    /// For work between trials.
    pub(crate) fn notice_deadline(&mut self) {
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

    pub(crate) fn has_room_for(&self, trials: u64) -> bool {
        self.halt().is_none() && self.trials + trials <= self.max_trials
    }

    /// Why there may be no further trial.
    #[inline]
    pub(crate) fn halt(&self) -> Option<Halt> {
        self.interrupted.or((self.trials >= self.max_trials).then_some(Halt::Trials))
    }
}

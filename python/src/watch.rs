//! Runs work without the interpreter's lock, so that a signal, a callback or a timeout can end it.
//!
//! Work stops by itself between two evaluations, but nothing can break into one, such as a call of MPFR. So work
//! whose evaluations may be long gets a thread of its own. The caller can leave that behind, and it ends after its
//! current evaluation.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};
use std::{panic, thread};

use pyo3::exceptions::PyException;
use pyo3::prelude::*;

/// How often long work lets Python see a signal.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// How long work may go on after its timeout, to finish an evaluation and sum up.
const GRACE: Duration = Duration::from_millis(700);

/// Enough for the deepest formula.
const STACK_BYTES: usize = 16 << 20;

pyo3::create_exception!(minorant._native, CutShort, PyException, "Work was left behind after its timeout.");

/// How long one evaluation may take.
#[derive(Clone, Copy, PartialEq)]
pub enum Pace {
    /// None outlasts the grace after a timeout.
    Prompt,
    /// Starting a thread would cost more than many of them, but one at a raised precision may outlast the grace.
    Brisk,
    MayStall,
}

/// What work on a thread of its own wants done on the caller's.
type Errand = Box<dyn FnOnce(Python<'_>) + Send>;

/// What the work and its caller share.
#[derive(Default)]
struct Shared {
    raised: OnceLock<PyErr>,
    is_left_behind: AtomicBool,
}

/// The work's link to its caller.
pub struct Watch {
    shared: Arc<Shared>,
    /// None on the caller's own thread.
    errands: Option<Sender<Errand>>,
    last_look: Instant,
    /// When work on the caller's own thread is given up.
    deadline: Option<Instant>,
}

impl Watch {
    /// Runs `errand` under the lock and on the caller's thread. It breaks if that says so or raises.
    pub fn attached(
        &self,
        errand: impl FnOnce(Python<'_>) -> PyResult<ControlFlow<()>> + Send + 'static,
    ) -> ControlFlow<()> {
        let outcome = match &self.errands {
            None => Python::attach(errand),
            Some(errands) => {
                let (reply, answer) = mpsc::channel();
                // A caller that has left drops the errand, and so the way to reply.
                drop(errands.send(Box::new(move |py| drop(reply.send(errand(py))))));
                answer.recv().unwrap_or(Ok(ControlFlow::Break(())))
            }
        };
        outcome.unwrap_or_else(|error| {
            self.shared.raised.get_or_init(|| error);
            ControlFlow::Break(())
        })
    }

    /// It breaks if a signal's handler has raised an exception, the caller has left, or the grace is over.
    pub fn go_on(&mut self) -> ControlFlow<()> {
        if self.shared.is_left_behind.load(Relaxed) {
            return ControlFlow::Break(());
        }
        if self.errands.is_some() || self.last_look.elapsed() < SIGNAL_INTERVAL {
            return ControlFlow::Continue(());
        }
        self.last_look = Instant::now();
        if self.deadline.is_some_and(|deadline| self.last_look > deadline) {
            self.shared.is_left_behind.store(true, Relaxed);
            return ControlFlow::Break(());
        }
        self.attached(|py| py.check_signals().map(ControlFlow::Continue))
    }
}

/// Runs errands and looks for signals until the work drops its watch. Says whether that was within `patience`.
fn attend(py: Python<'_>, mut errands: Receiver<Errand>, patience: Option<Duration>) -> PyResult<bool> {
    let start = Instant::now();
    loop {
        let waiting = &mut errands;
        match py.detach(move || waiting.recv_timeout(SIGNAL_INTERVAL)) {
            Ok(errand) => errand(py),
            Err(RecvTimeoutError::Disconnected) => return Ok(true),
            Err(RecvTimeoutError::Timeout) if patience.is_some_and(|most| start.elapsed() > most) => {
                return Ok(false);
            }
            Err(RecvTimeoutError::Timeout) => {}
        }
        py.check_signals()?;
    }
}

/// What `work` gives, or None if it is left behind, soon after the timeout. It must keep its watch until it ends.
pub fn watched<T: Send + 'static>(
    py: Python<'_>,
    pace: Pace,
    timeout: Option<Duration>,
    work: impl FnOnce(Watch) -> T + Send + 'static,
) -> PyResult<Option<T>> {
    let shared = Arc::<Shared>::default();
    let (start, patience) = (Instant::now(), timeout.map(|timeout| timeout.saturating_add(GRACE)));
    let deadline = patience.and_then(|patience| start.checked_add(patience));
    let watch = |errands| Watch { shared: Arc::clone(&shared), errands, last_look: start, deadline };
    let result = if pace == Pace::Prompt || (pace == Pace::Brisk && timeout.is_none()) {
        let watch = watch(None);
        let result = py.detach(|| work(watch));
        (!shared.is_left_behind.load(Relaxed)).then_some(result)
    } else {
        let (sender, errands) = mpsc::channel();
        let watch = watch(Some(sender));
        let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn(|| work(watch))?;
        let has_ended = attend(py, errands, patience);
        shared.is_left_behind.store(true, Relaxed);
        has_ended?.then(|| py.detach(|| worker.join()).unwrap_or_else(|cause| panic::resume_unwind(cause)))
    };
    shared.raised.get().map_or(Ok(result), |error| Err(error.clone_ref(py)))
}

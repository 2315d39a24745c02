//! Runs a command on a thread of its own, and watches it: the timeout, Ctrl-C, and progress on a terminal.
//!
//! A command stops by itself after its current evaluation. If that takes too long, what it has left as its last
//! word is printed in its place.

use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::ops::ControlFlow;
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{LazyLock, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use crate::fault::{self, Fault};
use crate::output::Outcome;
use crate::signals;
use crate::terminal::{self, clear_progress};

/// A run that ends sooner shows no progress.
const PATIENCE: Duration = Duration::from_millis(400);

/// How often the watcher wakes, and redraws the progress.
const TICK: Duration = Duration::from_millis(100);

/// How long a command may go on after the timeout or Ctrl-C. A picture must be sampled in the first part of that.
const GRACE: Duration = Duration::from_millis(700);
const PICTURE_GRACE: Duration = Duration::from_millis(350);

/// Enough for the deepest formula.
pub const STACK_BYTES: usize = 16 << 20;

/// What a shell reports for a process that Ctrl-C ended.
const INTERRUPTED_CODE: u8 = 130;

type LastWord = Box<dyn FnOnce(&mut dyn Write) -> Result<Outcome, Fault> + Send>;

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);
static IS_IMPATIENT: AtomicBool = AtomicBool::new(false);
static INTERRUPTION: OnceLock<Instant> = OnceLock::new();
static DEADLINE: OnceLock<Instant> = OnceLock::new();
static COUNT: AtomicU64 = AtomicU64::new(0);
static COUNTED: Mutex<Option<&'static str>> = Mutex::new(None);
static LAST_WORD: Mutex<Option<LastWord>> = Mutex::new(None);
static CLEAN_UP: OnceLock<fn()> = OnceLock::new();
static STDOUT: LazyLock<Mutex<BufWriter<Screen>>> =
    LazyLock::new(|| Mutex::new(BufWriter::with_capacity(1 << 16, Screen(io::stdout()))));

pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn is_interrupted() -> bool {
    IS_INTERRUPTED.load(Relaxed) || signals::received().is_some()
}

/// Whether Ctrl-C has been pressed a second time.
pub fn is_impatient() -> bool {
    IS_IMPATIENT.load(Relaxed)
}

/// What is left of the command's timeout, if it has one.
pub fn time_left() -> Option<Duration> {
    DEADLINE.get().map(|deadline| deadline.saturating_duration_since(Instant::now()))
}

pub fn must_stop() -> bool {
    is_interrupted() || time_left() == Some(Duration::ZERO)
}

fn is_overdue_by(grace: Duration) -> bool {
    DEADLINE.get().into_iter().chain(INTERRUPTION.get()).any(|end| end.elapsed() > grace)
}

pub fn picture_must_stop() -> bool {
    is_overdue_by(PICTURE_GRACE)
}

/// Sets what is printed if the command does not end in time.
pub fn leave_last_word(word: impl FnOnce(&mut dyn Write) -> Result<Outcome, Fault> + Send + 'static) {
    *locked(&LAST_WORD) = Some(Box::new(word));
}

/// Sets what must happen however the program ends.
pub fn at_exit(clean_up: fn()) {
    CLEAN_UP.get_or_init(|| clean_up);
}

/// Standard output, which may be the terminal that shows the progress.
struct Screen(Stdout);

impl Write for Screen {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if terminal::shows_progress() && self.0.is_terminal() {
            clear_progress();
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// The command's way to standard output.
struct Shared;

impl Write for Shared {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        locked(&STDOUT).write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        locked(&STDOUT).flush()
    }
}

/// Counts things on standard error, if that is a terminal. From the first one on, Ctrl-C ends runs with their best
/// so far, and a second Ctrl-C ends the program.
pub struct Progress(());

impl Progress {
    pub fn of(things: &'static str) -> Self {
        // This leaves alone a signal that is ignored, or already handled.
        let _ = ctrlc::try_set_handler(|| {
            INTERRUPTION.get_or_init(Instant::now);
            if IS_INTERRUPTED.swap(true, Relaxed) {
                IS_IMPATIENT.store(true, Relaxed);
                end_by_interruption();
            }
        });
        *locked(&COUNTED) = Some(things);
        Self(())
    }

    pub fn count(&self, things: u64) {
        COUNT.fetch_add(things, Relaxed);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        *locked(&COUNTED) = None;
        clear_progress();
    }
}

/// What an observer does at each trial.
pub fn on_trial(progress: Option<&Progress>) -> ControlFlow<()> {
    progress.into_iter().for_each(|progress| progress.count(1));
    if is_interrupted() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
}

fn draw_progress(start: Instant) {
    if let Some(things) =
        locked(&COUNTED).filter(|_| start.elapsed() > PATIENCE && io::stderr().is_terminal())
    {
        let (count, seconds) = (COUNT.load(Relaxed), start.elapsed().as_secs());
        terminal::show_progress(&format!(
            "{count} {things} in {seconds} s; Ctrl-C stops with the best so far"
        ));
    }
}

/// A shell ends its loop only if the program dies of the signal.
fn end_by_interruption() -> ! {
    CLEAN_UP.get().into_iter().for_each(|clean_up| clean_up());
    clear_progress();
    #[cfg(unix)]
    let _ = signal_hook::low_level::emulate_default_handler(
        signals::received().unwrap_or(signal_hook::consts::SIGINT),
    );
    std::process::exit(INTERRUPTED_CODE.into())
}

fn exit_code(result: Result<Outcome, Fault>) -> ExitCode {
    clear_progress();
    let code = match result {
        Ok(Outcome::Reached) => 0,
        Ok(Outcome::FellShort) => 3,
        // The reader has all that it wants.
        Err(Fault::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => 0,
        Err(fault) => {
            fault.print();
            if matches!(fault, Fault::Output(_) | Fault::Unwritable(_)) { 1 } else { 2 }
        }
    };
    CLEAN_UP.get().into_iter().for_each(|clean_up| clean_up());
    if is_interrupted() {
        end_by_interruption();
    }
    ExitCode::from(code)
}

pub fn supervise(
    timeout: Option<Duration>,
    command: impl FnOnce(&mut dyn Write) -> Result<Outcome, Fault> + Send + 'static,
) -> ExitCode {
    let (start, (sender, finished)) = (Instant::now(), mpsc::channel());
    timeout
        .and_then(|timeout| start.checked_add(timeout))
        .into_iter()
        .for_each(|deadline| _ = DEADLINE.set(deadline));
    let work = move || drop(sender.send(command(&mut Shared).inspect_err(|_| drop(Shared.flush()))));
    let worker = match std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work) {
        Ok(worker) => worker,
        Err(error) => return exit_code(Err(Fault::no_thread(error))),
    };
    loop {
        match finished.recv_timeout(TICK) {
            Ok(result) => return exit_code(result),
            Err(RecvTimeoutError::Disconnected) => {
                CLEAN_UP.get().into_iter().for_each(|clean_up| clean_up());
                std::panic::resume_unwind(worker.join().expect_err("it sent no result"))
            }
            Err(RecvTimeoutError::Timeout) => draw_progress(start),
        }
        if is_interrupted() {
            INTERRUPTION.get_or_init(Instant::now);
        }
        // A command that holds the output is writing its result, perhaps to a slow reader.
        if let Some(mut out) = is_overdue_by(GRACE).then(|| STDOUT.try_lock().ok()).flatten() {
            let word = locked(&LAST_WORD).take().unwrap_or_else(|| {
                Box::new(|_| {
                    fault::warn("stopped before there was any result");
                    Ok(Outcome::FellShort)
                })
            });
            let result = word(&mut *out).and_then(|outcome| Ok(out.flush().map(|()| outcome)?));
            // The command must not write any more.
            std::mem::forget(out);
            return exit_code(result);
        }
    }
}

/// Writes a whole result at once, and sets what the program ends with if whatever follows takes too long.
pub fn publish(
    out: &mut dyn Write,
    text: &[u8],
    outcome: Outcome,
    unfinished: Option<&'static str>,
) -> Result<(), Fault> {
    leave_last_word(move |_| {
        unfinished.into_iter().for_each(fault::warn);
        Ok(if unfinished.is_some() { Outcome::FellShort } else { outcome })
    });
    out.write_all(text)?;
    Ok(out.flush()?)
}

//! Progress on a terminal, and Ctrl-C.

use std::io::IsTerminal;
use std::ops::ControlFlow;
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

/// A run that ends sooner shows no progress.
const PATIENCE: Duration = Duration::from_millis(400);

/// What a shell reports for a process that Ctrl-C ended.
const INTERRUPTED_CODE: i32 = 130;

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

pub fn is_interrupted() -> bool {
    IS_INTERRUPTED.load(Ordering::Relaxed)
}

/// Counts things on standard error, if that is a terminal. While one exists, the first Ctrl-C ends runs with
/// their best so far, and the second ends the program.
pub struct Progress {
    bar: Option<ProgressBar>,
    start: Instant,
}

impl Progress {
    pub fn of(things: &'static str) -> Self {
        static HANDLER: Once = Once::new();
        HANDLER.call_once(|| {
            // Without a handler, Ctrl-C simply ends the program.
            let _ = ctrlc::set_handler(|| {
                if IS_INTERRUPTED.swap(true, Ordering::Relaxed) {
                    std::process::exit(INTERRUPTED_CODE);
                }
            });
        });
        let style = ProgressStyle::with_template(
            "{spinner} {human_pos} {msg} in {elapsed}; Ctrl-C stops with the best so far",
        );
        let bar = style.ok().filter(|_| std::io::stderr().is_terminal());
        Self {
            bar: bar.map(|style| ProgressBar::hidden().with_style(style).with_message(things)),
            start: Instant::now(),
        }
    }

    pub fn count(&self) {
        if let Some(bar) = &self.bar {
            if bar.is_hidden() && self.start.elapsed() > PATIENCE {
                bar.set_draw_target(indicatif::ProgressDrawTarget::stderr());
            }
            bar.inc(1);
        }
    }

    /// Clears the line while `print` writes to the same terminal.
    pub fn aside<T>(&self, print: impl FnOnce() -> T) -> T {
        match &self.bar {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}

/// What an observer does at each trial.
pub fn on_trial(progress: Option<&Progress>) -> ControlFlow<()> {
    progress.into_iter().for_each(Progress::count);
    if is_interrupted() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
}

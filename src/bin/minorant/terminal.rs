//! The line on standard error that shows progress, which must go before anything else is written there.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

const CLEAR_LINE: &str = "\r\x1b[2K";

static IS_DRAWN: AtomicBool = AtomicBool::new(false);

pub fn shows_progress() -> bool {
    IS_DRAWN.load(Relaxed)
}

pub fn show_progress(line: &str) {
    let _ = io::stderr().write_all(format!("{CLEAR_LINE}{line}").as_bytes());
    IS_DRAWN.store(true, Relaxed);
}

/// Takes the progress line off the terminal.
pub fn clear_progress() {
    if IS_DRAWN.swap(false, Relaxed) {
        let _ = write!(io::stderr(), "{CLEAR_LINE}");
    }
}

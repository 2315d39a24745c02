//! The signals, beside that of Ctrl-C, that ask the program to end.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};

/// The number of the last one, or 0.
static RECEIVED: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

pub fn received() -> Option<i32> {
    i32::try_from(RECEIVED.load(SeqCst)).ok().filter(|&signal| signal != 0)
}

/// From now on they only leave a mark. One that is ignored, as `SIGHUP` is under `nohup`, stays so.
#[cfg(unix)]
pub fn catch() {
    use signal_hook::consts::{SIGHUP, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU};
    // Schedulers send the last three when a job nears its limit.
    for signal in not_ignored(&[SIGHUP, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU]) {
        // Without the handler the program still ends, only less tidily.
        let _ = signal_hook::flag::register_usize(signal, Arc::clone(&RECEIVED), signal as usize);
    }
}

#[cfg(not(unix))]
pub fn catch() {}

/// To ask the system takes `unsafe`. A shell can tell as well: it inherits what is ignored, and POSIX does not let it
/// trap that.
#[cfg(unix)]
fn not_ignored(signals: &[i32]) -> Vec<i32> {
    let tests: Vec<String> =
        signals.iter().map(|signal| format!("trap 'echo {signal}' {signal}; kill -{signal} $$")).collect();
    match std::process::Command::new("/bin/sh").args(["-c", &tests.join("; ")]).output() {
        Ok(output) if output.status.success() => {
            String::from_utf8_lossy(&output.stdout).lines().filter_map(|line| line.parse().ok()).collect()
        }
        _ => signals.to_vec(),
    }
}

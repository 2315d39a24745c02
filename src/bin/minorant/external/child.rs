//! Runs the program for one trial. It and all that it starts end with the trial, or with the run.

use std::io::{self, Read};
use std::process::ExitStatus;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::group::{self, Group};
use super::value::numbers;
use crate::watch::{self, locked};

/// Of each stream, at least this many of the last bytes are kept, and at most twice as many.
const KEPT_BYTES: usize = 1 << 14;

/// A message shows this many of the last lines on standard error.
const SHOWN_LINES: usize = 8;

/// The wait between two looks at a child is a small share of the time so far, within these bounds.
const SHORTEST_WAIT: Duration = Duration::from_micros(200);
const LONGEST_WAIT: Duration = Duration::from_millis(20);
const WAIT_SHARE: u32 = 32;

/// How long the streams may stay open once the child has ended.
const DRAIN_TIME: Duration = Duration::from_secs(1);

/// A shell, and many a launcher, exits with this plus the number of the signal that ended its command.
const SIGNAL_CODES_START: i32 = 128;

/// f and perhaps f', or why there is no value.
pub type Outcome = Result<(f64, Option<f64>), String>;

pub enum Ending {
    Finished(Outcome),
    /// It failed by a signal, which may be on its way to the run as well.
    Signalled(String),
    /// The run was ending, so whatever the program gave says nothing of f.
    CutShort,
}

/// Keeps the end of a stream, and drops `open` when that has come.
fn tail_of(mut stream: impl Read + Send + 'static, open: Sender<()>) -> io::Result<Arc<Mutex<Vec<u8>>>> {
    let tail = Arc::new(Mutex::new(Vec::new()));
    let kept = Arc::clone(&tail);
    std::thread::Builder::new().spawn(move || {
        let (mut buffer, _open) = ([0; KEPT_BYTES], open);
        while let Ok(count @ 1..) = stream.read(&mut buffer) {
            let mut kept = locked(&kept);
            kept.extend_from_slice(&buffer[..count]);
            let excess = kept.len().saturating_sub(2 * KEPT_BYTES);
            kept.drain(..excess);
        }
    })?;
    Ok(tail)
}

/// `None` after a timeout.
fn wait(group: &Group, timeout: Option<Duration>) -> io::Result<Option<ExitStatus>> {
    let start = Instant::now();
    loop {
        let status = group.status()?;
        if status.is_some() || timeout.is_some_and(|timeout| start.elapsed() >= timeout) {
            return Ok(status);
        }
        std::thread::sleep((start.elapsed() / WAIT_SHARE).clamp(SHORTEST_WAIT, LONGEST_WAIT));
    }
}

fn ending(status: Option<ExitStatus>, output: &str, errors: &str) -> Ending {
    let lines: Vec<&str> = errors.trim_end().lines().collect();
    let said = lines[lines.len().saturating_sub(SHOWN_LINES)..].join("\n");
    let explained = |cause: String| if said.is_empty() { cause } else { format!("{cause}:\n{said}") };
    match status {
        None => Ending::Finished(Err(explained("it ran past --trial-timeout".to_owned()))),
        Some(status) if status.success() => Ending::Finished(numbers(output).map_err(explained)),
        Some(status) => {
            let cause = explained(format!("it ended with {status}"));
            let is_by_signal = status.code().is_none_or(|code| code > SIGNAL_CODES_START);
            if is_by_signal { Ending::Signalled(cause) } else { Ending::Finished(Err(cause)) }
        }
    }
}

fn follow(
    group: &Group,
    output: impl Read + Send + 'static,
    errors: impl Read + Send + 'static,
    timeout: Option<Duration>,
) -> io::Result<Ending> {
    let (open, closed) = mpsc::channel();
    let tails = [tail_of(output, open.clone())?, tail_of(errors, open)?];
    let status = wait(group, timeout)?;
    if watch::is_interrupted() || group::has_run_ended() {
        return Ok(Ending::CutShort);
    }
    // A trial that has timed out keeps its place among the jobs until it has cleaned up.
    if status.is_some() {
        group.ask_to_end()
    } else {
        group.end()
    }
    let exit = Instant::now();
    while exit.elapsed() < DRAIN_TIME
        && closed.recv_timeout(LONGEST_WAIT) == Err(RecvTimeoutError::Timeout)
        && !watch::must_stop()
    {}
    let [output, errors] = tails.map(|tail| String::from_utf8_lossy(&locked(&tail)).into_owned());
    Ok(ending(status, &output, &errors))
}

/// Reports how the trial ended, or why it could not start. Then it waits for what the program has left running.
pub fn trial(words: &[String], timeout: Option<Duration>, report: impl FnOnce(io::Result<Ending>)) {
    match Group::start(words) {
        Err(error) => report(Err(error)),
        Ok(None) => report(Ok(Ending::CutShort)),
        Ok(Some((group, output, errors))) => {
            report(follow(&group, output, errors, timeout));
            group.end();
        }
    }
}

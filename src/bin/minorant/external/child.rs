//! Runs the program for one trial. It and all that it starts end with the trial, or with the run.

use std::io::{self, Read};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::value::numbers;
use crate::watch::locked;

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

/// The children that are running. `None` once the run has ended, after which none may start.
static RUNNING: Mutex<Option<Vec<Arc<Mutex<Child>>>>> = Mutex::new(Some(Vec::new()));

fn kill(child: &mut Child) {
    #[cfg(unix)]
    let _ = nix::sys::signal::killpg(
        nix::unistd::Pid::from_raw(child.id() as i32),
        nix::sys::signal::Signal::SIGKILL,
    );
    let _ = child.kill().and_then(|()| child.wait());
}

pub fn kill_all() {
    locked(&RUNNING).take().into_iter().flatten().for_each(|child| kill(&mut locked(&child)));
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

/// What the program gave, or why it gave nothing. The outer error is that it could not start.
pub fn trial(words: &[String], timeout: Option<Duration>) -> io::Result<Result<(f64, Option<f64>), String>> {
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]).stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    let (child, streams) = {
        let mut running = locked(&RUNNING);
        let running = running.as_mut().ok_or(io::ErrorKind::Interrupted)?;
        let mut child = command.spawn()?;
        let streams = child.stdout.take().zip(child.stderr.take());
        running.push(Arc::new(Mutex::new(child)));
        (Arc::clone(&running[running.len() - 1]), streams.ok_or(io::ErrorKind::BrokenPipe)?)
    };
    let (start, (open, closed)) = (Instant::now(), mpsc::channel());
    let tails = [tail_of(streams.0, open.clone())?, tail_of(streams.1, open)?];
    let status = loop {
        let status = locked(&child).try_wait()?;
        if status.is_some() || timeout.is_some_and(|timeout| start.elapsed() >= timeout) {
            break status;
        }
        std::thread::sleep((start.elapsed() / WAIT_SHARE).clamp(SHORTEST_WAIT, LONGEST_WAIT));
    };
    kill(&mut locked(&child));
    locked(&RUNNING).iter_mut().for_each(|running| running.retain(|other| !Arc::ptr_eq(other, &child)));
    let _ = closed.recv_timeout(DRAIN_TIME);
    let [output, errors] = tails.map(|tail| String::from_utf8_lossy(&locked(&tail)).into_owned());
    let result = match status {
        None => Err("it ran past --trial-timeout".to_owned()),
        Some(status) if !status.success() => Err(format!("it ended with {status}")),
        Some(_) => numbers(&output),
    };
    let lines: Vec<&str> = errors.trim_end().lines().collect();
    let said = lines[lines.len().saturating_sub(SHOWN_LINES)..].join("\n");
    Ok(result.map_err(|cause| if said.is_empty() { cause } else { format!("{cause}:\n{said}") }))
}

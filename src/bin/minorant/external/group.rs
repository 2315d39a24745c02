//! The processes of one trial. They are asked to end before they are made to, so that a launcher can clean up.

use std::io;
use std::process::{Child, ChildStderr, ChildStdout, Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crate::watch::{self, locked};

/// The time between `SIGTERM` and `SIGKILL`.
const GRACE: Duration = Duration::from_secs(5);

/// How often a group is looked at during that time.
const LOOK_INTERVAL: Duration = Duration::from_millis(5);

/// The groups that may have a process left. None may start once the run has ended.
struct Running {
    groups: Vec<Group>,
    has_ended: bool,
}

static RUNNING: Mutex<Running> = Mutex::new(Running { groups: Vec::new(), has_ended: false });

#[derive(Clone, Copy)]
enum Phase {
    Working,
    AskedAt(Instant),
    /// Its number may be another group's by now, so it gets no more signals.
    Gone,
}

#[derive(Clone, Copy)]
enum Message {
    AreYouThere,
    End,
    Kill,
}

/// Whether any process got it.
#[cfg(unix)]
fn send(leader: &mut Child, message: Message) -> bool {
    use nix::sys::signal::{Signal, killpg};
    let group = nix::unistd::Pid::from_raw(leader.id() as i32);
    match message {
        Message::AreYouThere => killpg(group, None).is_ok(),
        Message::End => {
            let is_there = killpg(group, Signal::SIGTERM).is_ok();
            // A stopped process acts on a signal only once it goes on.
            let _ = killpg(group, Signal::SIGCONT);
            is_there
        }
        Message::Kill => killpg(group, Signal::SIGKILL).is_ok(),
    }
}

/// Here there are no groups, and there is no way to ask.
#[cfg(not(unix))]
fn send(_: &mut Child, _: Message) -> bool {
    false
}

struct State {
    leader: Child,
    phase: Phase,
}

impl State {
    fn is_there(&mut self) -> bool {
        // The leader counts as a member until it is waited for.
        let _ = self.leader.try_wait();
        send(&mut self.leader, Message::AreYouThere)
    }

    /// Takes the next step towards its end, and says whether that has come.
    fn press(&mut self) -> bool {
        let phase = self.phase;
        self.phase = match phase {
            Phase::Gone => return true,
            Phase::Working if send(&mut self.leader, Message::End) => Phase::AskedAt(Instant::now()),
            Phase::Working => Phase::Gone,
            Phase::AskedAt(_) if !self.is_there() => Phase::Gone,
            Phase::AskedAt(start) if start.elapsed() < GRACE && !watch::is_impatient() => return false,
            Phase::AskedAt(_) => {
                send(&mut self.leader, Message::Kill);
                Phase::Gone
            }
        };
        let is_gone = matches!(self.phase, Phase::Gone);
        if is_gone {
            // The leader may have left its group.
            let _ = self.leader.kill().and_then(|()| self.leader.wait());
        }
        is_gone
    }
}

#[derive(Clone)]
pub struct Group(Arc<Mutex<State>>);

impl Group {
    /// `None` if the run has ended.
    pub fn start(words: &[String]) -> io::Result<Option<(Self, ChildStdout, ChildStderr)>> {
        let mut command = Command::new(&words[0]);
        command.args(&words[1..]).stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut running = locked(&RUNNING);
        if running.has_ended {
            return Ok(None);
        }
        let mut leader = command.spawn()?;
        let streams = leader.stdout.take().zip(leader.stderr.take());
        let group = Self(Arc::new(Mutex::new(State { leader, phase: Phase::Working })));
        running.groups.push(group.clone());
        let (output, errors) = streams.ok_or(io::ErrorKind::BrokenPipe)?;
        Ok(Some((group, output, errors)))
    }

    /// That of the program itself, once it has ended.
    pub fn status(&self) -> io::Result<Option<ExitStatus>> {
        locked(&self.0).leader.try_wait()
    }

    pub fn ask_to_end(&self) {
        locked(&self.0).press();
    }

    /// Returns once none of its processes is left.
    pub fn end(&self) {
        while !locked(&self.0).press() {
            std::thread::sleep(LOOK_INTERVAL);
        }
        locked(&RUNNING).groups.retain(|other| !Arc::ptr_eq(&other.0, &self.0));
    }
}

pub fn has_run_ended() -> bool {
    locked(&RUNNING).has_ended
}

fn close() -> Vec<Group> {
    let mut running = locked(&RUNNING);
    running.has_ended = true;
    running.groups.clone()
}

pub fn ask_all_to_end() {
    close().iter().for_each(Group::ask_to_end);
}

/// All of them share one period of grace.
pub fn end_all() {
    ask_all_to_end();
    close().iter().for_each(Group::end);
}

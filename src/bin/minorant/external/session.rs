//! Keeps the jobs busy, and brings each trial to the method and to the journal.

use std::collections::VecDeque;
use std::io;
use std::sync::mpsc::{self, Sender};
use std::time::{Duration, Instant};

use minorant::journal::{Entry, Journal};
use minorant::{Float, Stepper};

use super::child::{self, Ending};
use crate::args::Run;
use crate::fault::Fault;
use crate::watch::{self, Progress};

pub const PLACEHOLDER: &str = "{x}";

/// The run ends if this many trials fail before any has succeeded.
const MOST_FIRST_FAILURES: usize = 8;

/// How often the run looks at the time and at signals while it waits.
const LOOK_INTERVAL: Duration = Duration::from_millis(50);

/// A scheduler signals the processes of a job one by one, so a trial may get its signal this long before the run.
const SIGNAL_LAG: Duration = Duration::from_secs(2);

type Report = (f64, io::Result<Ending>);

pub struct Session<'a> {
    args: &'a Run,
    pub stepper: Stepper<'a>,
    pub journal: Option<Journal>,
    pub has_value: bool,
    pub failures: Vec<(f64, String)>,
    /// How many of those were taken from the journal.
    pub old_failures: usize,
    /// The failed trials of the journal that are still to be tried again.
    retries: VecDeque<f64>,
    /// Failed trials. They are journalled once it is clear that no signal to the whole job made them fail.
    held_back: VecDeque<(Instant, Entry)>,
    /// When the last trial ended that a signal has surely reached.
    last_signalled: Option<Instant>,
    /// The points of the last values, with when they came.
    recent_values: VecDeque<(Instant, f64)>,
}

impl<'a> Session<'a> {
    pub fn new(args: &'a Run, stepper: Stepper<'a>, journal: Option<Journal>) -> Self {
        Self {
            args,
            stepper,
            journal,
            has_value: false,
            failures: Vec::new(),
            old_failures: 0,
            retries: VecDeque::new(),
            held_back: VecDeque::new(),
            last_signalled: None,
            recent_values: VecDeque::new(),
        }
    }

    pub fn resume(&mut self, known: Vec<Entry>, progress: &Progress) -> Result<(), Fault> {
        for entry in known {
            if self.args.retry_failed && entry.outcome.is_err() {
                self.retries.push_back(entry.x);
            } else {
                progress.count(1);
                self.tell(entry)?;
            }
        }
        self.old_failures = self.failures.len();
        Ok(())
    }

    fn tell(&mut self, Entry { x, outcome }: Entry) -> Result<(), Fault> {
        self.has_value |= outcome.is_ok();
        match outcome {
            Ok((f, Some(df))) => self.stepper.tell_at(x, (f, df))?,
            Ok(_) if self.args.method.uses_derivative() => {
                return Err(Fault::Input(format!(
                    "{} needs f and f' on the program's last line, but at x = {} there is only f",
                    self.args.method,
                    x.to_text()
                )));
            }
            Ok((f, None)) => self.stepper.tell_at(x, f)?,
            Err(cause) => {
                self.stepper.tell_at(x, (f64::NAN, f64::NAN))?;
                self.failures.push((x, cause));
            }
        }
        Ok(())
    }

    fn record(&mut self, entry: &Entry) -> Result<(), Fault> {
        self.journal.as_mut().map_or(Ok(()), |journal| Ok(journal.record(entry)?))
    }

    /// Journals the trials that have been held back for at least this long.
    fn release(&mut self, lag: Duration) -> Result<(), Fault> {
        while self.held_back.front().is_some_and(|(end, _)| end.elapsed() >= lag)
            && !watch::is_interrupted()
            && let Some((_, entry)) = self.held_back.pop_front()
        {
            self.record(&entry)?;
        }
        Ok(())
    }

    fn unstarted(&self, error: &io::Error) -> Fault {
        Fault::Input(format!("cannot run `{}`: {error}", self.args.program[0]))
    }

    fn take(&mut self, (x, ending): Report, progress: &Progress) -> Result<(), Fault> {
        let outcome = match ending.map_err(|error| self.unstarted(&error))? {
            Ending::CutShort => return Ok(()),
            Ending::Finished(outcome) => outcome,
            Ending::Signalled(cause) => {
                self.last_signalled = Some(Instant::now());
                Err(cause)
            }
        };
        let entry = Entry { x, outcome };
        progress.count(1);
        let recorded = if entry.outcome.is_err() {
            self.held_back.push_back((Instant::now(), entry.clone()));
            Ok(())
        } else {
            self.recent_values.push_back((Instant::now(), x));
            if self.recent_values.len() > usize::from(self.args.jobs) {
                self.recent_values.pop_front();
            }
            // With one job this trial began after those, and met no signal. The journal keeps the order of the run.
            let lag = if self.args.jobs == 1 { Duration::ZERO } else { SIGNAL_LAG };
            self.release(lag).and_then(|()| self.record(&entry))
        };
        self.tell(entry)?;
        recorded
    }

    fn start(&self, x: f64, reports: &Sender<Report>) -> Result<(), Fault> {
        let words: Vec<String> =
            self.args.program.iter().map(|word| word.replace(PLACEHOLDER, &x.to_text())).collect();
        let (reports, timeout) = (reports.clone(), self.args.trial_timeout);
        let work = move || child::trial(&words, timeout, |ending| drop(reports.send((x, ending))));
        std::thread::Builder::new().spawn(work).map(drop).map_err(|error| self.unstarted(&error))
    }

    /// Runs the points that `next` gives, until it has no more or the run must stop.
    fn run_all(&mut self, next: fn(&mut Self) -> Option<f64>, progress: &Progress) -> Result<(), Fault> {
        let ((sender, reports), mut running) = (mpsc::channel(), 0_u16);
        while !watch::must_stop() && (self.has_value || self.failures.len() < MOST_FIRST_FAILURES) {
            while running < self.args.jobs
                && let Some(x) = next(self)
            {
                self.start(x, &sender)?;
                running += 1;
            }
            if running == 0 {
                break;
            }
            self.release(SIGNAL_LAG)?;
            if let Ok(report) = reports.recv_timeout(LOOK_INTERVAL) {
                running -= 1;
                self.take(report, progress)?;
            }
        }
        // Some may have finished just before the stop.
        for report in std::iter::from_fn(|| reports.recv_timeout(LOOK_INTERVAL).ok()).take(running.into()) {
            self.take(report, progress)?;
        }
        Ok(())
    }

    pub fn work(&mut self, progress: &Progress) -> Result<(), Fault> {
        // The method must hear of all retries first, or it could hand out one of their points again.
        self.run_all(|session| session.retries.pop_front(), progress)?;
        self.run_all(|session| session.stepper.hand_out(), progress)?;
        let may_still_come = |signalled: Instant| signalled.elapsed() < SIGNAL_LAG && self.journal.is_some();
        while self.last_signalled.is_some_and(may_still_come) && !watch::must_stop() {
            std::thread::sleep(LOOK_INTERVAL);
        }
        self.release(Duration::ZERO)
    }

    /// The journalled points whose programs may have got the run's signal first, and printed a value too early.
    pub fn doubtful_points(&self) -> Vec<f64> {
        let is_signalled = crate::signals::received().is_some() && self.journal.is_some();
        let recent = self.recent_values.iter().filter(|(end, _)| is_signalled && end.elapsed() < SIGNAL_LAG);
        recent.map(|&(_, x)| x).collect()
    }
}

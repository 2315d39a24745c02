//! `run`: minimises what a program prints.

mod child;
mod value;

use std::io::{self, Write};
use std::sync::mpsc;
use std::time::Duration;

use minorant::journal::{Entry, Journal, JournalError};
use minorant::{Float, Formula, Method, Sense, Stepper};

use crate::answer::Answer;
use crate::args::{Run, Settings};
use crate::fault::{self, Fault};
use crate::output::{self, Outcome};
use crate::watch::{self, Progress};
use crate::{plot, solve};

const PLACEHOLDER: &str = "{x}";

/// The run ends if this many trials fail before any has succeeded.
const MOST_FIRST_FAILURES: usize = 8;

/// How often the run looks at the time and at signals while it waits.
const LOOK_INTERVAL: Duration = Duration::from_millis(50);

impl From<JournalError> for Fault {
    fn from(error: JournalError) -> Self {
        if let JournalError::Io(..) = error {
            Self::Unwritable(error.to_string())
        } else {
            Self::Input(error.to_string())
        }
    }
}

struct Session<'a> {
    args: &'a Run,
    stepper: Stepper<'a>,
    journal: Option<Journal>,
    has_value: bool,
    failures: Vec<(f64, String)>,
}

impl Session<'_> {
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

    fn has_failed(&self) -> bool {
        !self.has_value && self.failures.len() >= MOST_FIRST_FAILURES
    }

    /// Keeps the jobs busy until the method ends or the run must stop.
    fn work(&mut self, progress: &Progress) -> Result<(), Fault> {
        let ((sender, results), mut running, ended) = (mpsc::channel(), 0, Termination::watched());
        let unstarted =
            |error: io::Error| Fault::Input(format!("cannot run `{}`: {error}", self.args.program[0]));
        while !watch::must_stop() && !self.has_failed() {
            while running < self.args.jobs
                && let Some(x) = self.stepper.hand_out()
            {
                let words: Vec<String> =
                    self.args.program.iter().map(|word| word.replace(PLACEHOLDER, &x.to_text())).collect();
                let (sender, timeout) = (sender.clone(), self.args.trial_timeout);
                std::thread::Builder::new()
                    .spawn(move || sender.send((x, child::trial(&words, timeout))))
                    .map_err(unstarted)?;
                running += 1;
            }
            if running == 0 {
                break;
            }
            ended.act();
            let Ok((x, outcome)) = results.recv_timeout(LOOK_INTERVAL) else { continue };
            let entry = Entry { x, outcome: outcome.map_err(unstarted)? };
            running -= 1;
            progress.count(1);
            let recorded = self.journal.as_mut().map_or(Ok(()), |journal| journal.record(&entry));
            self.tell(entry)?;
            recorded?;
        }
        Ok(())
    }
}

/// A request to end the program, which must take the children with it.
struct Termination(#[cfg(unix)] std::sync::Arc<std::sync::atomic::AtomicBool>);

#[cfg(unix)]
impl Termination {
    fn watched() -> Self {
        let flag = std::sync::Arc::default();
        // Without the handler the program still ends, only less tidily.
        let _ = signal_hook::flag::register(signal_hook::consts::SIGTERM, std::sync::Arc::clone(&flag));
        Self(flag)
    }

    fn act(&self) {
        if self.0.load(std::sync::atomic::Ordering::Relaxed) {
            child::kill_all();
            let _ = signal_hook::low_level::emulate_default_handler(signal_hook::consts::SIGTERM);
        }
    }
}

#[cfg(not(unix))]
impl Termination {
    fn watched() -> Self {
        Self()
    }

    fn act(&self) {}
}

fn check(args: &Run) -> Result<(), Fault> {
    if !args.program.iter().any(|word| word.contains(PLACEHOLDER)) {
        return Err(Fault::Input(format!(
            "no argument of the program holds {PLACEHOLDER}, which stands for the point"
        )));
    }
    if args.jobs > 1 && args.method != Method::Qlt {
        return Err(Fault::Input(format!(
            "{} names one point at a time; --jobs needs the method qlt",
            args.method
        )));
    }
    args.plot.as_deref().map_or(Ok(()), plot::check_path)
}

pub fn run(args: &Run, out: &mut dyn Write) -> Result<Outcome, Fault> {
    check(args)?;
    let sense = if args.max { Sense::Maximum } else { Sense::Minimum };
    let settings = Settings {
        eps: args.eps.clone(),
        tuning: args.tuning.clone(),
        trace: args.trace || args.plot.is_some(),
        ..Settings::default()
    };
    let solver = watch::time_left()
        .into_iter()
        .fold(solve::configure::<f64>(args.method, &settings), minorant::Solver::timeout);
    let stepper = solver.stepper(sense, &args.a..=&args.b)?;
    let identity = Formula::parse("x")?;
    let ends = [identity.evaluator::<f64>().number(&args.a)?, identity.evaluator::<f64>().number(&args.b)?];
    let (journal, known) = args
        .journal
        .as_deref()
        .map(|path| Journal::open(path, &args.program, ends, sense))
        .transpose()?
        .unzip();
    let (mut session, progress) =
        (Session { args, stepper, journal, has_value: false, failures: Vec::new() }, Progress::of("trials"));
    for entry in known.into_iter().flatten() {
        progress.count(1);
        session.tell(entry)?;
    }
    watch::at_exit(child::kill_all);
    let worked = session.work(&progress);
    child::kill_all();
    drop(progress);
    let mut solution = session.stepper.solution()?;
    if let Some((x, cause)) = session.failures.first() {
        let failed = format!(
            "{} of {} trials failed; the first at x = {}, since {cause}",
            session.failures.len(),
            solution.trials(),
            x.to_text()
        );
        if !session.has_value && !watch::must_stop() {
            // The same command should try again once the program is mended.
            session.journal.as_mut().map(Journal::clear).transpose()?;
            return Err(Fault::Input(failed));
        }
        fault::warn(&failed);
    }
    if worked.is_err() && !session.has_value {
        return worked.map(|()| Outcome::FellShort);
    }
    let (outcome, pictured, mut text) =
        (Outcome::reached_if(solution.status().is_success()), Answer::Double(solution.clone()), Vec::new());
    if !args.trace {
        solution = solution.without_trace();
    }
    match (args.json, solution.trace()) {
        (true, _) => output::json_line(&mut text, &solution)?,
        (false, Some(trace)) => writeln!(text, "{trace}\n{solution}")?,
        (false, None) => writeln!(text, "{solution}")?,
    }
    watch::publish(out, &text, outcome, args.plot.as_ref().map(|_| plot::UNFINISHED))?;
    args.plot
        .as_deref()
        .map(|path| plot::program(path, args.program.join(" "), ends, &pictured, sense))
        .transpose()?;
    worked.map(|()| outcome)
}

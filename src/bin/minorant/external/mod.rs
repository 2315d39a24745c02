//! `run`: minimises what a program prints.

mod child;
mod group;
mod session;
mod value;

use std::io::Write;

use minorant::journal::{Journal, JournalError};
use minorant::{Float, Formula, Method, Sense, Solution};
use serde_json::Value;

use self::session::{PLACEHOLDER, Session};
use crate::answer::Answer;
use crate::args::{Run, Settings};
use crate::fault::{self, Fault};
use crate::output::{self, Outcome};
use crate::watch::{self, Progress};
use crate::{plot, signals, solve};

impl From<JournalError> for Fault {
    fn from(error: JournalError) -> Self {
        if let JournalError::Io(..) = error {
            Self::Unwritable(error.to_string())
        } else {
            Self::Input(error.to_string())
        }
    }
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

fn note_on_old_failures(count: usize) -> Option<String> {
    let trials = if count == 1 { "trial was" } else { "trials were" };
    (count > 0).then(|| format!("{count} failed {trials} taken from the journal; --retry-failed tries again"))
}

fn printed(args: &Run, solution: &Solution, note: Option<String>) -> Result<Vec<u8>, Fault> {
    let mut text = Vec::new();
    if args.json {
        let mut object = serde_json::to_value(solution)?;
        if let Some(note) = note {
            object["notes"] =
                solution.notes().iter().map(ToString::to_string).chain([note]).collect::<Value>();
        }
        output::json_line(&mut text, &object)?;
        return Ok(text);
    }
    solution.trace().map(|trace| writeln!(text, "{trace}")).transpose()?;
    writeln!(text, "{solution}")?;
    note.map(|note| writeln!(text, "note       {note}")).transpose()?;
    Ok(text)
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
    let (mut session, progress) = (Session::new(args, stepper, journal), Progress::of("trials"));
    session.resume(known.unwrap_or_default(), &progress)?;
    watch::at_exit(group::end_all);
    signals::catch();
    let worked = session.work(&progress);
    group::ask_all_to_end();
    drop(progress);
    for x in session.doubtful_points() {
        fault::warn(&format!(
            "the trial at x = {} ended just before the signal; if that cut it short, delete its line from the journal",
            x.to_text()
        ));
    }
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
    let (outcome, pictured) =
        (Outcome::reached_if(solution.status().is_success()), Answer::Double(solution.clone()));
    if !args.trace {
        solution = solution.without_trace();
    }
    let text = printed(args, &solution, note_on_old_failures(session.old_failures))?;
    watch::publish(out, &text, outcome, args.plot.as_ref().map(|_| plot::UNFINISHED))?;
    args.plot
        .as_deref()
        .map(|path| plot::program(path, args.program.join(" "), ends, &pictured, sense))
        .transpose()?;
    worked.map(|()| outcome)
}

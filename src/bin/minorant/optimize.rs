//! `min` and `max`, with one method or a comparison of several.

use std::io::Write;

use minorant::{Method, Sense};
use serde::Serialize;

use crate::answer::Answer;
use crate::args::Optimize;
use crate::fault::{self, Fault};
use crate::output::{self, or_blank};
use crate::run::{self, Problem};
use crate::watch::Progress;
use crate::{Outcome, plot};

/// One method's part in a comparison. Another may succeed where it cannot start.
#[derive(Serialize)]
#[serde(untagged)]
enum Entry {
    Ran(Box<Answer>),
    Failed { method: Method, error: String },
}

impl Entry {
    fn answer(&self) -> Option<&Answer> {
        if let Self::Ran(answer) = self { Some(answer) } else { None }
    }

    fn cells(&self) -> [String; 9] {
        match self {
            Self::Ran(answer) => {
                let (run, (x, f)) = (answer.summary(), answer.texts());
                let (method, status, verdict) =
                    (run.method.to_string(), run.status.to_string(), or_blank(run.verdict));
                [
                    method,
                    status,
                    verdict,
                    x,
                    f,
                    run.trials.to_string(),
                    or_blank(run.boxes),
                    run.bits.to_string(),
                    answer.notes().join("; "),
                ]
            }
            Self::Failed { method, error } => {
                let mut cells = <[String; 9]>::default();
                (cells[0], cells[1], cells[8]) = (method.to_string(), "error".to_owned(), error.clone());
                cells
            }
        }
    }
}

fn solve_each(args: &Optimize, problem: &Problem) -> Result<Vec<Entry>, Fault> {
    let methods = &args.method.0;
    let settings_of = |method| {
        let mut settings = args.settings.for_one_of(method, methods);
        settings.trace |= args.plot.is_some();
        settings
    };
    methods
        .iter()
        .try_for_each(|&method| run::first_bits(method, &settings_of(method), problem.range()).map(drop))?;
    let progress = Progress::of("trials");
    let entries = methods.iter().map(|&method| {
        match run::solve(problem, method, &settings_of(method), Some(&progress)) {
            Err(fault) if methods.len() > 1 => Ok(Entry::Failed { method, error: fault.to_string() }),
            result => result.map(|answer| Entry::Ran(Box::new(answer))),
        }
    });
    entries.collect()
}

fn write_text(out: &mut dyn Write, entries: &[Entry]) -> Result<(), Fault> {
    for answer in entries.iter().filter_map(Entry::answer) {
        if let Some(trace) = answer.trace() {
            let title =
                if entries.len() > 1 { format!("{}\n", answer.summary().method) } else { String::new() };
            writeln!(out, "{title}{trace}")?;
        }
    }
    if let [Entry::Ran(answer)] = entries {
        return Ok(writeln!(out, "{answer}")?);
    }
    let header =
        ["method", "status", "verdict", "x", "f", "trials", "boxes", "bits", "note"].map(String::from);
    output::table(
        out,
        &[header].into_iter().chain(entries.iter().map(Entry::cells)).map(Vec::from).collect::<Vec<_>>(),
    )?;
    Ok(writeln!(out, "\nA converged result is an estimate; only a proven one is certain.")?)
}

pub fn run(args: &Optimize, sense: Sense, out: &mut dyn Write) -> Result<Outcome, Fault> {
    let formula = run::read_formula(&args.formula, &args.parameters)?;
    let problem = Problem { formula, ends: [(&args.a).into(), (&args.b).into()], sense };
    args.plot.as_deref().map(plot::check_path).transpose()?;
    let mut entries = solve_each(args, &problem)?;
    let answers: Vec<&Answer> = entries.iter().filter_map(Entry::answer).collect();
    // A picture that cannot be made must not cost the result.
    let plotted = args.plot.as_deref().map(|path| plot::run(path, &problem, &answers)).transpose();
    for answer in &answers {
        answer.warnings().iter().for_each(|warning| fault::warn(warning));
        #[cfg(not(feature = "mp"))]
        if answer.bits_needed().is_some() {
            fault::warn(&format!("this build has only f64; {}", fault::HOW_TO_GET_MP));
        }
    }
    let is_success =
        entries.iter().all(|entry| entry.answer().is_some_and(|answer| answer.summary().is_success()));
    if !args.settings.trace {
        let untraced = |entry| {
            if let Entry::Ran(answer) = entry { Entry::Ran(Box::new(answer.without_trace())) } else { entry }
        };
        entries = entries.into_iter().map(untraced).collect();
    }
    match &entries[..] {
        _ if !args.json => write_text(out, &entries)?,
        [only] => output::json_line(out, only)?,
        results => output::json_line(out, &std::collections::BTreeMap::from([("results", results)]))?,
    }
    out.flush()?;
    plotted.map(|_| Outcome::reached_if(is_success))
}

//! `min` and `max`, with one method or a comparison of several.

use std::collections::BTreeMap;
use std::io::Write;

use minorant::{Float, Method, Sense};
use serde::Serialize;

use crate::answer::Answer;
use crate::args::Optimize;
use crate::certificate;
use crate::fault::{self, Fault};
use crate::note::Noted;
use crate::output::{self, Outcome, or_blank};
use crate::plot;
use crate::solve::{self, Kind, Problem};
use crate::watch::{self, Progress};

/// One method's part in a comparison. Another may succeed where it cannot start.
#[derive(Clone, Serialize)]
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
        .try_for_each(|&method| solve::first_bits(method, &settings_of(method), problem.range()).map(drop))?;
    let progress = Progress::of("trials");
    let entries = methods.iter().map(|&method| {
        match solve::solve(problem, method, &settings_of(method), Some(&progress)) {
            Err(fault) if methods.len() > 1 => Ok(Entry::Failed { method, error: fault.to_string() }),
            result => result.map(|answer| Entry::Ran(Box::new(answer))),
        }
    });
    entries.collect()
}

fn write_text(out: &mut dyn Write, entries: &[Entry], shows_trace: bool) -> Result<(), Fault> {
    for answer in entries.iter().filter_map(Entry::answer) {
        if let Some(trace) = answer.trace().filter(|_| shows_trace) {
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

/// The best trial so far, in the form of a result. A proof's bounds are those that hold of any function.
fn write_cut_short(
    out: &mut dyn Write,
    method: Method,
    sense: Sense,
    is_json: bool,
) -> Result<Outcome, Fault> {
    let so_far = watch::locked(&solve::SO_FAR);
    let ([x, f], note) =
        (so_far.best.unwrap_or([f64::NAN; 2]).map(|number| number.to_text()), output::CUT_SHORT);
    let mut json = serde_json::json!({
        "status": "budget", "sense": sense, "method": method, "bits": so_far.bits, "x": x, "f": f, "trials": so_far.trials, "notes": [note],
    });
    if method == Method::Prove {
        let all = serde_json::json!(["-inf", "inf"]);
        let bounds = serde_json::json!({"limit": false, "boxes": 0, "enclosure": all, "minimizers": [all], "gaps": [], "undefined": []});
        bounds.as_object().into_iter().flatten().for_each(|(key, value)| json[key] = value.clone());
    }
    match (is_json, so_far.best) {
        (true, _) => output::json_line(out, &json)?,
        (false, Some(_)) => writeln!(out, "best f     {f}\nat x       {x}\nbudget     {note}")?,
        (false, None) => writeln!(out, "budget     {note}")?,
    }
    Ok(Outcome::FellShort)
}

fn written(args: &Optimize, problem: &Problem, entries: &[Entry]) -> Result<Vec<u8>, Fault> {
    let (mut text, Problem { formula, notes, .. }) = (Vec::new(), problem);
    // A picture needs the trace, whether or not it is to be printed.
    let untraced = |entry: &Entry| match entry {
        Entry::Ran(answer) if !args.settings.trace && answer.trace().is_some() => {
            Entry::Ran(Box::new(answer.clone().without_trace()))
        }
        _ => entry.clone(),
    };
    match entries {
        _ if !args.json => {
            output::write_reading(&mut text, formula.read_as())?;
            write_text(&mut text, entries, args.settings.trace)?
        }
        [only] => output::json_line(
            &mut text,
            &output::with_reading(formula.read_as(), Noted(untraced(only), notes)),
        )?,
        _ => {
            let results = BTreeMap::from([("results", entries.iter().map(untraced).collect::<Vec<_>>())]);
            output::json_line(&mut text, &output::with_reading(formula.read_as(), Noted(results, notes)))?
        }
    }
    Ok(text)
}

pub fn run(args: &Optimize, sense: Sense, out: &mut dyn Write) -> Result<Outcome, Fault> {
    let (method, is_json) = (args.method.0[0], args.json);
    watch::leave_last_word(move |out| write_cut_short(out, method, sense, is_json));
    let others: Vec<&str> =
        [&args.a, &args.b].into_iter().chain(&args.settings.proof.constraints).map(String::as_str).collect();
    let formula = solve::read_formula(&args.formula, &args.parameters, &others, Kind::Function)?;
    let problem = Problem::new(formula, [&args.a, &args.b], sense);
    args.plot.as_deref().map(plot::check_path).transpose()?;
    args.certificate.as_deref().map(certificate::check_path).transpose()?;
    if args.certificate.is_some() && !args.method.0.contains(&Method::Prove) {
        return Err(Fault::Input(
            "--certificate needs the method prove; the others only estimate".to_owned(),
        ));
    }
    let entries = solve_each(args, &problem)?;
    let answers: Vec<&Answer> = entries.iter().filter_map(Entry::answer).collect();
    let mut warnings: Vec<String> = answers.iter().flat_map(|answer| answer.warnings()).collect();
    #[cfg(not(feature = "mp"))]
    warnings.extend(
        answers
            .iter()
            .find_map(|answer| answer.bits_needed())
            .map(|_| format!("this build has only f64; {}", fault::HOW_TO_GET_MP)),
    );
    let mut seen = std::collections::BTreeSet::new();
    warnings.retain(|warning| seen.insert(warning.clone()));
    warnings.iter().for_each(|warning| fault::warn(warning));
    let outcome = Outcome::reached_if(
        answers.len() == entries.len() && answers.iter().all(|answer| answer.summary().is_success()),
    );
    watch::publish(
        out,
        &written(args, &problem, &entries)?,
        outcome,
        args.plot
            .as_ref()
            .map(|_| plot::UNFINISHED)
            .or(args.certificate.as_ref().map(|_| certificate::UNFINISHED)),
    )?;
    let subject = plot::Subject::new(&problem, &args.parameters, &args.settings);
    args.plot.as_deref().map(|path| plot::run(path, &subject, &answers)).transpose()?;
    let Some(path) = &args.certificate else { return Ok(outcome) };
    let proof = answers.iter().find(|answer| answer.summary().method == Method::Prove);
    let written = proof
        .map(|answer| certificate::write(path, certificate::of_optimum(answer, &problem, &args.settings)));
    Ok(if written.transpose()? == Some(Outcome::Reached) { outcome } else { Outcome::FellShort })
}

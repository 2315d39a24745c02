//! `study`: trials, true errors and time over a ladder of accuracies and precisions.

use std::io::Write;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use clap::ValueEnum;
use minorant::{
    Float, Formula, Function, Interval, Method, Number, Sense, Setting, Solution, Solver, Status,
};
use num_traits::{Signed, Zero};
use serde::Serialize;

use crate::answer::Answer;
use crate::args::{Family, Format, Precision, Settings, Study};
use crate::fault::{self, Fault};
use crate::output::{self, Outcome};
use crate::plot;
use crate::solve::{self, Kind, Problem};
use crate::watch::{self, Progress};

/// The type of the reference, and the ladder of accuracies that it can judge.
#[cfg(feature = "mp")]
type Exact = minorant::Mp;
#[cfg(feature = "mp")]
const LADDER: &[&str] = &["1e-4", "1e-6", "1e-8", "1e-12", "1e-20", "1e-30"];
#[cfg(not(feature = "mp"))]
type Exact = f64;
#[cfg(not(feature = "mp"))]
const LADDER: &[&str] = &["1e-2", "1e-3", "1e-4", "1e-5", "1e-6"];

/// A minimiser counts as found within this many times eps.
const FOUND_WITHIN: f64 = 10.0;

const STOPPED: &str = "the study was stopped before it had every row";

/// One accuracy.
struct Rung {
    eps: Option<String>,
    digits: Option<u32>,
    /// How many decimals of the interval's width that is.
    decimals: f64,
}

/// A problem with its proven answer.
struct Subject {
    problem: Problem,
    reference: Solution<Exact>,
    constants: Option<minorant::problems::Problem>,
}

/// One method at one accuracy and precision. Over a family, the counts are means and the errors the largest.
#[derive(Serialize)]
struct Row {
    method: Method,
    eps: String,
    bits: u32,
    /// The status of the first run that fell short, if any did.
    status: Status,
    problems: usize,
    found: usize,
    /// Summed over the problems, like the boxes.
    trials: u64,
    boxes: u64,
    /// Relative to the interval's width, like eps.
    x_error: String,
    f_error: String,
    seconds: String,
    #[serde(skip)]
    decimals: f64,
    #[serde(skip)]
    chosen_bits: Option<u32>,
}

impl Row {
    fn measurement(&self) -> plot::Measurement {
        let Self { method, chosen_bits, decimals, status, .. } = *self;
        plot::Measurement {
            method,
            chosen_bits,
            decimals,
            status,
            trials: self.trials as f64 / self.problems as f64,
        }
    }

    fn cells(&self) -> Vec<String> {
        let mean = |total: u64| {
            format!("{:.*}", usize::from(self.problems > 1), total as f64 / self.problems as f64)
        };
        let boxes = (self.method == Method::Prove).then(|| mean(self.boxes));
        let texts: [&dyn ToString; 11] = [
            &self.method,
            &self.eps,
            &self.bits,
            &self.status,
            &self.problems,
            &self.found,
            &mean(self.trials),
            &output::or_blank(boxes),
            &self.x_error,
            &self.f_error,
            &self.seconds,
        ];
        texts.map(ToString::to_string).into()
    }
}

fn rungs(args: &Study) -> Result<Vec<Rung>, Fault> {
    if !args.digits.is_empty() {
        return Ok(args
            .digits
            .iter()
            .map(|&digits| Rung { eps: None, digits: Some(digits), decimals: digits.into() })
            .collect());
    }
    let listed =
        if args.eps.is_empty() { LADDER.iter().map(ToString::to_string).collect() } else { args.eps.clone() };
    let identity = Formula::parse("x")?;
    let rung = |eps: String| {
        Solver::new().eps(&eps).bits_for(0..=1)?;
        let decimals = -identity.evaluator::<Exact>().number(&eps)?.apply(Function::Log10).to_f64();
        Ok(Rung { eps: Some(eps), digits: None, decimals })
    };
    listed.into_iter().map(rung).collect()
}

/// Proves the answer to far more digits than a run at the finest accuracy can get right.
fn reference(problem: &Problem, decimals: f64, progress: &Progress) -> Result<Solution<Exact>, Fault> {
    let solver = Solver::<Exact>::default().observer(|_| watch::on_trial(Some(progress)));
    let solver = if cfg!(feature = "mp") { solver.digits((2.0 * decimals) as u32 + 30) } else { solver };
    let solver = watch::time_left().into_iter().fold(solver, Solver::timeout);
    let reference = solver.minimize(&problem.formula, problem.range())?;
    if !reference.status().is_success() && !watch::must_stop() {
        return Err(Fault::Input(format!("there is no reference to measure errors against:\n{reference}")));
    }
    Ok(reference)
}

fn subjects(args: &Study, decimals: f64, progress: &Progress) -> Result<Vec<Subject>, Fault> {
    let subject = |problem, constants| {
        Ok(Subject { reference: reference(&problem, decimals, progress)?, problem, constants })
    };
    if let Some((a, b)) = args.a.as_ref().zip(args.b.as_ref()) {
        let formula = solve::read_formula(&args.formula, &args.parameters, &[a, b], Kind::Function)?;
        return Ok(vec![subject(Problem::new(formula, [a, b], Sense::Minimum), None)?]);
    }
    let family = Family::from_str(&args.formula, true).map_err(|_| {
        Fault::Input(
            "give a formula with the two ends of its interval, or `hansen` or `pinter` alone".to_owned(),
        )
    })?;
    family.problems().into_iter().map(|member| subject(Problem::of_family(&member)?, Some(member))).collect()
}

fn larger<F: Float>(first: F, second: F) -> F {
    if second > first { second } else { first }
}

fn distance<F: Float>(x: &F, place: &Interval<F>) -> F {
    larger(larger(place.low().clone() - x, x.clone() - place.high()), F::zero())
}

/// The errors in x, relative to the interval, and in f. `None` if the run has no point to judge.
fn errors(subject: &Subject, answer: &Answer) -> Option<[Exact; 2]> {
    let evaluator =
        subject.problem.formula.evaluator_with_bits::<Exact>(subject.reference.x().bits()).ok()?;
    let read = |number: &Number| evaluator.number(number).ok();
    let ([x, f], [a, b]) = (answer.numbers().each_ref().map(read), subject.problem.ends.each_ref().map(read));
    let (x, span) = (x?, b? - a?);
    let distances = subject.reference.proof()?.minimizers().iter().map(|place| distance(&x, place));
    let distance = distances.reduce(|least, other| if other < least { other } else { least })?;
    Some([if span.is_zero() { span } else { distance / span }, Signed::abs(&(f? - subject.reference.f()))])
}

fn measure(
    subjects: &[Subject],
    method: Method,
    rung: &Rung,
    settings: &Settings,
    progress: &Progress,
) -> Result<Row, Fault> {
    let (mut runs, mut time, mut found, mut worst) = (Vec::new(), Duration::ZERO, 0, None::<[Exact; 2]>);
    for subject in subjects {
        let mut settings = settings.clone();
        if method.uses(Setting::Lipschitz) && settings.tuning.lipschitz.is_none() {
            settings.tuning.lipschitz =
                subject.constants.as_ref().map(|member| member.lipschitz(method).to_owned());
        }
        let start = Instant::now();
        let answer = solve::solve(&subject.problem, method, &settings, Some(progress))?;
        time += start.elapsed();
        runs.push(answer.summary());
        let Some([x_error, f_error]) = errors(subject, &answer) else { continue };
        found += usize::from(x_error.apply(Function::Log10).to_f64() <= FOUND_WITHIN.log10() - rung.decimals);
        let [worst_x, worst_f] = worst.unwrap_or_else(|| [Exact::zero(), Exact::zero()]);
        worst = Some([larger(worst_x, x_error), larger(worst_f, f_error)]);
    }
    let [x_error, f_error] = worst
        .map_or_else(|| ["nan", "nan"].map(String::from), |errors| errors.map(|error| error.to_digits(2)));
    Ok(Row {
        method,
        eps: rung.eps.clone().unwrap_or_else(|| format!("1e-{}", rung.decimals)),
        bits: runs.iter().map(|run| run.bits).max().unwrap_or(0),
        status: runs.iter().find(|run| !run.is_success()).unwrap_or(&runs[0]).status,
        problems: runs.len(),
        found,
        trials: runs.iter().map(|run| run.trials).sum(),
        boxes: runs.iter().filter_map(|run| run.boxes).sum(),
        x_error,
        f_error,
        seconds: (time.as_secs_f64() / runs.len() as f64).to_digits(2),
        decimals: rung.decimals,
        chosen_bits: settings.precision.bits,
    })
}

fn write(out: &mut dyn Write, rows: &[Row], format: Format) -> Result<(), Fault> {
    let header = [
        "method", "eps", "bits", "status", "problems", "found", "trials", "boxes", "x_error", "f_error",
        "seconds",
    ];
    let mut lines = [header.map(String::from).into()].into_iter().chain(rows.iter().map(Row::cells));
    match format {
        Format::Json => output::json_line(out, &std::collections::BTreeMap::from([("rows", rows)]))?,
        Format::Table => output::table(out, &lines.collect::<Vec<_>>())?,
        Format::Csv => lines.try_for_each(|cells| {
            output::csv_row(
                out,
                &cells.iter().map(|cell| output::as_number_or_text(cell)).collect::<Vec<_>>(),
            )
        })?,
    }
    Ok(())
}

pub fn run(args: &Study, out: &mut dyn Write) -> Result<Outcome, Fault> {
    args.plot.as_deref().map(plot::check_path).transpose()?;
    let (rungs, methods, progress) = (rungs(args)?, &args.method.0, Progress::of("trials"));
    let (rows, format) = (Arc::new(Mutex::new(Vec::new())), args.layout.format());
    let so_far = Arc::clone(&rows);
    watch::leave_last_word(move |out| {
        fault::warn(STOPPED);
        write(out, &watch::locked(&so_far), format).map(|()| Outcome::FellShort)
    });
    let subjects = subjects(args, rungs.iter().map(|rung| rung.decimals).fold(0.0, f64::max), &progress)?;
    let precisions: Vec<Option<u32>> =
        if args.bits.is_empty() { vec![None] } else { args.bits.iter().copied().map(Some).collect() };
    let mut faults = Vec::new();
    for &method in methods {
        let runs = precisions.iter().flat_map(|bits| rungs.iter().map(move |rung| (*bits, rung)));
        for (bits, rung) in runs.take_while(|_| !watch::must_stop()) {
            let precision = Precision { bits, digits: rung.digits };
            let settings = Settings {
                eps: rung.eps.clone(),
                precision,
                tuning: args.tuning.clone(),
                ..Settings::default()
            };
            match measure(&subjects, method, rung, &settings.for_one_of(method, methods), &progress) {
                Ok(row) => watch::locked(&rows).push(row),
                // Another method may succeed where this one cannot start.
                Err(fault) => {
                    faults.push((method, fault));
                    break;
                }
            }
        }
    }
    drop(progress);
    if faults.len() == methods.len() {
        return Err(faults.swap_remove(0).1);
    }
    faults.iter().for_each(|(method, fault)| fault::warn(&format!("{method} is left out: {fault}")));
    let is_stopped = watch::must_stop();
    is_stopped.then_some(STOPPED).into_iter().for_each(fault::warn);
    let (outcome, mut text) = (Outcome::reached_if(!is_stopped && faults.is_empty()), Vec::new());
    write(&mut text, &watch::locked(&rows), format)?;
    watch::publish(out, &text, outcome, args.plot.as_ref().map(|_| plot::UNFINISHED))?;
    let measurements: Vec<_> = watch::locked(&rows).iter().map(Row::measurement).collect();
    args.plot.as_deref().map(|path| plot::study(path, &measurements)).transpose()?;
    Ok(outcome)
}

//! `bench`: the paper's tables beside the counts of this build.

use std::io::Write;

use minorant::{Method, Setting};
use serde::Serialize;

use crate::args::{Bench, Family, Settings, Tuning};
use crate::fault::Fault;
use crate::output::{self, Outcome};
use crate::solve::{self, Problem};
use crate::tables::{self, Printed, Table};
use crate::watch::{self, Progress};

/// A minimiser counts as found within this many times eps.
const FOUND_WITHIN: f64 = 10.0;

#[derive(Serialize)]
struct Column {
    method: Method,
    #[serde(skip_serializing_if = "Option::is_none")]
    r: Option<&'static str>,
    trials: Vec<u64>,
    found: Vec<bool>,
    mean: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    paper_trials: Option<&'static [u64]>,
    paper_mean: String,
}

#[derive(Serialize)]
struct Comparison {
    table: u32,
    family: Family,
    eps: &'static str,
    columns: Vec<Column>,
}

fn mean(counts: &[u64]) -> f64 {
    counts.iter().sum::<u64>() as f64 / counts.len() as f64
}

fn compare(
    table: &'static Table,
    family: Family,
    args: &Bench,
    progress: &Progress,
) -> Result<Comparison, Fault> {
    let (members, reach) = (family.problems(), FOUND_WITHIN * table.eps.parse().unwrap_or(0.0));
    let mut columns = Vec::new();
    for &(method, r, ref printed) in &table.columns {
        let (mut trials, mut found) = (Vec::new(), Vec::new());
        for member in &members {
            let lipschitz = Some(member.lipschitz(method).into());
            let tuning =
                Tuning { r: Some(r.into()), lipschitz, improvement: args.improvement, ..Tuning::default() };
            let settings = Settings {
                eps: Some(table.eps.into()),
                precision: args.precision,
                tuning,
                ..Settings::default()
            };
            let answer = solve::solve(
                &Problem::of_family(member)?,
                method,
                &settings.for_one_of(method, &Method::PAPER),
                Some(progress),
            )?;
            trials.push(answer.summary().trials);
            found.push(member.miss(answer.x()) <= reach);
        }
        let (paper_trials, paper_mean) = match printed {
            Printed::Counts(counts) => (Some(&counts[..]), mean(counts)),
            Printed::Mean(mean) => (None, *mean),
        };
        let (r, mean) = (method.uses(Setting::Reliability).then_some(r), format!("{:.2}", mean(&trials)));
        columns.push(Column {
            method,
            r,
            trials,
            found,
            mean,
            paper_trials,
            paper_mean: format!("{paper_mean:.2}"),
        });
    }
    Ok(Comparison { table: table.number, family, eps: table.eps, columns })
}

fn write_text(out: &mut dyn Write, comparison: &Comparison) -> Result<(), Fault> {
    let Comparison { table, family, eps, columns } = comparison;
    let row = |label: &str, cell: &dyn Fn(&Column) -> String| {
        [label.to_owned()].into_iter().chain(columns.iter().map(cell)).collect()
    };
    let mut rows: Vec<Vec<String>> = vec![row("problem", &|column| column.method.to_string())];
    rows.push(row("r", &|column| output::or_blank(column.r)));
    for place in 0..columns[0].paper_trials.map_or(0, <[u64]>::len) {
        rows.push(row(&(place + 1).to_string(), &|column| {
            let paper = output::or_blank(column.paper_trials.map(|counts| counts[place]));
            format!("{}{} ({paper})", column.trials[place], if column.found[place] { "" } else { "*" })
        }));
    }
    rows.push(row("mean", &|column| format!("{} ({})", column.mean, column.paper_mean)));
    rows.push(row("found", &|column| {
        format!("{} of {}", column.found.iter().filter(|&&found| found).count(), column.found.len())
    }));
    writeln!(out, "Table {table}: {family:?} problems at eps {eps}")?;
    output::table(out, &rows)?;
    Ok(writeln!(out)?)
}

pub fn run(args: &Bench, out: &mut dyn Write) -> Result<Outcome, Fault> {
    let (progress, mut comparisons) = (Progress::of("trials"), Vec::new());
    for (family, tables) in [(Family::Hansen, &tables::HANSEN), (Family::Pinter, &tables::PINTER)] {
        for table in tables.iter().filter(|_| args.family.is_none_or(|wanted| wanted == family)) {
            // The counts of runs that were cut short would mean nothing.
            comparisons
                .extend(Some(compare(table, family, args, &progress)?).filter(|_| !watch::is_interrupted()));
        }
    }
    drop(progress);
    if args.json {
        output::json_line(out, &std::collections::BTreeMap::from([("tables", &comparisons)]))?;
    } else {
        comparisons.iter().try_for_each(|comparison| write_text(out, comparison))?;
        writeln!(
            out,
            "Trials of this build, with the paper's in parentheses. * marks a run that missed every global minimiser."
        )?;
    }
    Ok(Outcome::reached_if(!watch::is_interrupted()))
}

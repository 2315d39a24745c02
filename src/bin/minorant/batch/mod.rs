//! `batch`: one problem a row, solved on all cores and printed in order.

mod decimals;
mod delimited;
mod lines;
mod rows;

use std::fs::File;
use std::io::{self, Write};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

use minorant::{Number, Sense};
use serde::Serialize;

use crate::Outcome;
use crate::answer::Answer;
use crate::args::{Batch, Format};
use crate::fault::Fault;
use crate::output::{self, as_number_or_text, as_text, or_blank};
use crate::run::{self, Problem};
use crate::watch::{self, Progress};
use lines::Lines;
use rows::{Id, Row, Rows};

/// How many rows for each core may be read ahead of the one being printed. This bounds the memory.
const ROWS_AHEAD: usize = 64;

const TABLE_HEADER: [&str; 6] = ["id", "status", "x", "f", "trials", "note"];
const TABLE_WIDTHS: [usize; 6] = [14, 9, 22, 22, 7, 0];
const CSV_HEADER: [&str; 15] = [
    "id", "formula", "a", "b", "sense", "status", "x", "f", "low", "high", "trials", "boxes", "verdict",
    "note", "error",
];

/// A row's output, and whether it succeeded.
type Finished = Result<(Vec<u8>, Outcome), Fault>;

#[derive(Serialize)]
#[serde(untagged)]
enum Record<'a> {
    Solved {
        id: &'a Id,
        #[serde(flatten)]
        answer: &'a Answer,
    },
    Failed {
        id: &'a Id,
        line: u64,
        error: &'a str,
    },
}

fn solve(row: &Row, args: &Batch) -> Result<Answer, String> {
    let solved = row.task.as_ref().map_err(String::clone).and_then(|task| {
        let formula = run::compile(&task.formula, &args.parameters).map_err(|fault| fault.to_string())?;
        let problem = Problem { formula, ends: task.ends.each_ref().map(Number::from), sense: task.sense };
        run::solve(&problem, args.method, &args.settings, None).map_err(|fault| fault.to_string())
    });
    solved.map_err(|cause| format!("line {}: {cause}", row.line))
}

fn table_cells(row: &Row, result: &Result<Answer, String>) -> Vec<String> {
    let id = row.id.text().to_owned();
    match result {
        Ok(answer) => {
            let (run, (x, f)) = (answer.summary(), answer.texts());
            let notes: Vec<String> =
                run.verdict.iter().map(ToString::to_string).chain(answer.notes()).collect();
            vec![id, run.status.to_string(), x, f, run.trials.to_string(), notes.join("; ")]
        }
        Err(error) => vec![id, "error".to_owned(), error.clone()],
    }
}

fn csv_cells(row: &Row, result: &Result<Answer, String>) -> Result<Vec<String>, Fault> {
    let mut cells = vec![as_text(row.id.text())];
    if let Ok(task) = &row.task {
        let sense = if task.sense == Sense::Maximum { "max" } else { "min" };
        cells.extend([
            as_text(&task.formula),
            as_number_or_text(&task.ends[0]),
            as_number_or_text(&task.ends[1]),
            sense.to_owned(),
        ]);
    }
    cells.resize(5, String::new());
    match result {
        Ok(answer) => {
            // The numbers are those of the JSON, with all their digits.
            let (run, json) = (answer.summary(), serde_json::to_value(answer)?);
            let numbers = ["/x", "/f", "/enclosure/0", "/enclosure/1"]
                .map(|path| json.pointer(path).and_then(|number| number.as_str()));
            cells.push(run.status.to_string());
            cells.extend(numbers.map(|number| as_number_or_text(number.unwrap_or_default())));
            cells.extend([
                run.trials.to_string(),
                or_blank(run.boxes),
                or_blank(run.verdict),
                answer.notes().join("; "),
                String::new(),
            ]);
        }
        Err(error) => {
            cells.push("error".to_owned());
            cells.resize(CSV_HEADER.len() - 1, String::new());
            cells.push(error.clone());
        }
    }
    Ok(cells)
}

fn finish(row: &Row, args: &Batch) -> Finished {
    let (result, mut text) = (solve(row, args), Vec::new());
    match (args.layout.format(), &result) {
        (Format::Json, Ok(answer)) => output::json_line(&mut text, &Record::Solved { id: &row.id, answer })?,
        (Format::Json, Err(error)) => {
            output::json_line(&mut text, &Record::Failed { id: &row.id, line: row.line, error })?
        }
        (Format::Csv, _) => output::csv_row(&mut text, &csv_cells(row, &result)?)?,
        (Format::Table, _) => output::table_row(&mut text, &table_cells(row, &result), &TABLE_WIDTHS)?,
    }
    Ok((text, Outcome::reached_if(result.is_ok_and(|answer| answer.summary().is_success()))))
}

/// Hands each row to the thread pool, and the channel for its result to `queue`.
fn dispatch(mut rows: Rows, args: &Arc<Batch>, queue: &SyncSender<Receiver<Finished>>) -> io::Result<()> {
    while !watch::is_interrupted()
        && let Some(row) = rows.next()?
    {
        let ((sender, receiver), args) = (sync_channel(1), Arc::clone(args));
        if queue.send(receiver).is_err() {
            break;
        }
        rayon::spawn_fifo(move || {
            if !watch::is_interrupted() {
                drop(sender.send(finish(&row, &args)));
            }
        });
    }
    Ok(())
}

/// Takes the next item, after showing what is already written if that means waiting.
fn receive<T>(channel: &Receiver<T>, out: &mut dyn Write, progress: &Progress) -> io::Result<Option<T>> {
    if let Ok(item) = channel.try_recv() {
        return Ok(Some(item));
    }
    progress.aside(|| out.flush())?;
    Ok(channel.recv().ok())
}

pub fn run(args: Batch, out: &mut dyn Write) -> Result<Outcome, Fault> {
    let format = args.layout.format();
    if args.settings.trace && format != Format::Json {
        return Err(Fault::Input("a batch has room for --trace only with --json".to_owned()));
    }
    // Options that no row could use are bad input, not a fault of each row.
    run::compile("0", &args.parameters)?;
    run::first_bits(args.method, &args.settings, &Number::from(0)..=&Number::from(1))?;
    let is_piped = args.file.as_os_str() == "-";
    let name = if is_piped { "standard input".to_owned() } else { args.file.display().to_string() };
    let unreadable = |error: io::Error| Fault::Input(format!("cannot read {name}: {error}"));
    let lines = if is_piped { Lines::new(io::stdin()) } else { File::open(&args.file).and_then(Lines::new) };
    let rows = lines.and_then(Rows::new).map_err(unreadable)?;
    match format {
        Format::Table => output::table_row(out, &TABLE_HEADER, &TABLE_WIDTHS)?,
        Format::Csv => output::csv_row(out, &CSV_HEADER)?,
        Format::Json => {}
    }

    let (progress, mut outcome) = (Progress::of("rows"), Outcome::Reached);
    let (queue, pending) = sync_channel(ROWS_AHEAD * rayon::current_num_threads());
    let reader = std::thread::spawn(move || dispatch(rows, &Arc::new(args), &queue));
    while let Some(row) = receive(&pending, out, &progress)? {
        let Some(finished) = receive(&row, out, &progress)? else { continue };
        let (text, row_outcome) = finished?;
        progress.aside(|| out.write_all(&text))?;
        progress.count();
        outcome = Outcome::reached_if(outcome == Outcome::Reached && row_outcome == Outcome::Reached);
    }
    reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).map_err(unreadable)?;
    Ok(if watch::is_interrupted() { Outcome::FellShort } else { outcome })
}

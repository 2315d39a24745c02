//! A row's result as JSON, as CSV, or as the cells of a table.

use std::collections::HashMap;
use std::io::{self, Write};

use serde::Serialize;
use serde_json::value::RawValue;

use super::roles::Role;
use super::rows::{Row, Task};
use crate::answer::{Answer, Decided, Found};
use crate::fault::Fault;
use crate::note::{Note, Noted};
use crate::output::{self, as_number_or_text, as_text, or_blank};
use crate::table::Cell;

pub const TABLE_HEADER: [&str; 6] = ["id", "sense", "status", "x", "f", "trials"];
pub const CSV_HEADER: [&str; 15] = [
    "id", "formula", "a", "b", "sense", "status", "x", "f", "low", "high", "trials", "boxes", "verdict",
    "note", "error",
];

/// A table names this many further optimisers, roots or gaps.
const MOST_TIES: usize = 4;

#[derive(Serialize)]
#[serde(untagged)]
#[allow(clippy::large_enum_variant, reason = "the large one is the common one, and it is not stored")]
pub enum Solved {
    Optimum(Answer),
    Roots(Found),
    Claim(Decided),
}

impl Solved {
    pub fn is_success(&self) -> bool {
        match self {
            Self::Optimum(answer) => answer.summary().is_success(),
            Self::Roots(found) => found.status().is_success(),
            Self::Claim(decided) => decided.status().is_success(),
        }
    }
}

/// JSON gets back the very value that it gave.
impl Serialize for Cell {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.is_json.then(|| serde_json::from_str::<&RawValue>(&self.text).ok()).flatten() {
            Some(raw) => raw.serialize(serializer),
            None => self.text.serialize(serializer),
        }
    }
}

struct Kept<'a>(&'a Row);

impl Serialize for Kept<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.others())
    }
}

#[derive(Serialize)]
struct Entry<'a> {
    id: Cell,
    #[serde(flatten)]
    solved: Option<Noted<'a, &'a Solved>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<&'a String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    columns: Option<Kept<'a>>,
}

pub struct Report<'a> {
    pub row: &'a Row,
    pub task: Option<&'a Task<'a>>,
    pub result: Result<Solved, String>,
    /// How the data were read. A table leaves them to standard error.
    pub notes: Vec<Note>,
    /// The other columns to carry through, if that is asked for.
    pub kept: Option<&'a [String]>,
}

fn listed(label: &str, places: &[String]) -> Option<String> {
    let more = if places.len() > MOST_TIES {
        format!(" and {} more", places.len() - MOST_TIES)
    } else {
        String::new()
    };
    (!places.is_empty())
        .then(|| format!("{label} {}{more}", places[..places.len().min(MOST_TIES)].join(", ")))
}

/// What a claim's status does not cover, for the formats that have no column for it.
fn exceptions(decided: &Decided) -> impl Iterator<Item = String> {
    let [gaps, undefined] = decided.exceptions();
    listed("not decided in", &gaps).into_iter().chain(listed("a side may be undefined in", &undefined))
}

impl Report<'_> {
    fn id(&self) -> Cell {
        let text = self.row.text(Role::Id).map_or_else(|| self.row.number.to_string(), str::to_owned);
        Cell { text, is_json: self.row.cell(Role::Id).is_some_and(|cell| cell.is_json) }
    }

    /// The cells of the columns that the first row has. A later JSON object may have other keys, or another order.
    fn kept_cells(&self) -> Vec<&str> {
        let Some(kept) = self.kept else { return Vec::new() };
        let texts = self.row.others().map(|(name, cell)| (name, cell.text.as_str()));
        if self.row.others().map(|(name, _)| name).eq(kept) {
            return texts.map(|(_, text)| text).collect();
        }
        let by_name: HashMap<&String, &str> = texts.collect();
        kept.iter().map(|name| by_name.get(name).copied().unwrap_or_default()).collect()
    }

    fn solved(&self) -> Option<Noted<'_, &Solved>> {
        self.result.as_ref().ok().map(|solved| Noted(solved, &self.notes))
    }

    pub fn write_json(&self, out: &mut Vec<u8>) -> Result<(), Fault> {
        let (solved, error) = (self.solved(), self.result.as_ref().err());
        let (line, columns) = (error.map(|_| self.row.record.line), self.kept.map(|_| Kept(self.row)));
        serde_json::to_writer(&mut *out, &Entry { id: self.id(), solved, line, error, columns })?;
        Ok(writeln!(out)?)
    }

    pub fn table_cells(&self) -> Vec<String> {
        let (status, [x, f], trials, notes) = match &self.result {
            Ok(Solved::Optimum(answer)) => {
                let (run, (x, f)) = (answer.summary(), answer.texts());
                let lead = run
                    .verdict
                    .iter()
                    .map(ToString::to_string)
                    .chain(run.is_limit.then(|| "approached".to_owned()));
                let notes = lead.chain(listed("also at", &answer.ties())).chain(answer.notes()).collect();
                (run.status.to_string(), [x, f], run.trials.to_string(), notes)
            }
            Ok(Solved::Roots(found)) => {
                let mut roots = found.texts();
                let first = if roots.is_empty() { "none".to_owned() } else { roots.remove(0) };
                let notes = listed("also", &roots).into_iter().chain(found.notes()).collect();
                (found.status().to_string(), [first, String::new()], found.trials().to_string(), notes)
            }
            Ok(Solved::Claim(decided)) => {
                let notes = exceptions(decided).chain(decided.notes()).collect();
                let cells = [or_blank(decided.counterexample()), String::new()];
                (decided.status().to_string(), cells, decided.trials().to_string(), notes)
            }
            Err(error) => ("error".to_owned(), Default::default(), String::new(), vec![error.clone()]),
        };
        let own = [self.id().text, or_blank(self.task.map(|task| task.goal.name())), status, x, f, trials];
        own.into_iter()
            .chain(self.kept_cells().into_iter().map(str::to_owned))
            .chain([notes.join("; ")])
            .collect()
    }

    pub fn write_csv(&self, out: &mut dyn Write) -> Result<(), Fault> {
        let problem = self.task.map_or_else(Default::default, |task| {
            [
                as_text(task.formula),
                as_number_or_text(&task.ends[0]),
                as_number_or_text(&task.ends[1]),
                task.goal.name().to_owned(),
            ]
        });
        // The numbers are those of the JSON, with all their digits.
        let json = self.solved().map(serde_json::to_value).transpose()?.unwrap_or_default();
        let text = |value: &serde_json::Value| {
            value.as_str().map_or_else(|| or_blank(value.as_u64()), str::to_owned)
        };
        let mut notes: Vec<String> = json["notes"].as_array().into_iter().flatten().map(text).collect();
        if let Ok(Solved::Claim(decided)) = &self.result {
            notes.splice(0..0, exceptions(decided));
        }
        let notes = notes.join("; ");
        let line = |[x, f, low, high]: [&serde_json::Value; 4], verdict: &serde_json::Value| {
            let status = if self.result.is_ok() { text(&json["status"]) } else { "error".to_owned() };
            let numbers = [x, f, low, high, &json["trials"], &json["boxes"]]
                .map(|number| as_number_or_text(&text(number)));
            let words = [text(verdict), as_text(&notes), as_text(&or_blank(self.result.as_ref().err()))];
            let cells = [as_text(&self.id().text)]
                .into_iter()
                .chain(problem.clone())
                .chain([status])
                .chain(numbers)
                .chain(words);
            cells.chain(self.kept_cells().into_iter().map(as_number_or_text)).collect::<Vec<_>>()
        };
        // Each root has a line, with its box as the bounds and its kind as the verdict.
        let lines: Vec<_> = match json["roots"].as_array().filter(|roots| !roots.is_empty()) {
            Some(roots) => roots
                .iter()
                .map(|root| line([&root["x"], &root["f"], &root["box"][0], &root["box"][1]], &root["kind"]))
                .collect(),
            None => vec![line(
                [&json["x"], &json["f"], &json["enclosure"][0], &json["enclosure"][1]],
                &json["verdict"],
            )],
        };
        Ok(lines.iter().try_for_each(|cells| output::csv_row(out, cells))?)
    }
}

/// Prints a table in blocks. Its columns only grow, and the header is repeated when they do.
pub struct Aligned {
    header: Vec<String>,
    widths: Vec<usize>,
    pub pending: Vec<Vec<String>>,
}

impl Aligned {
    pub fn new(kept: &[String]) -> Self {
        let header = TABLE_HEADER
            .map(String::from)
            .into_iter()
            .chain(kept.iter().cloned())
            .chain(["note".to_owned()])
            .collect();
        Self { header, widths: Vec::new(), pending: Vec::new() }
    }

    pub fn write(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let width = |column: usize| {
            self.pending
                .iter()
                .chain([&self.header])
                .map(|row| output::width(&row[column]))
                .chain(self.widths.get(column).copied())
                .max()
        };
        let widths: Vec<usize> = (0..self.header.len() - 1).filter_map(width).chain([0]).collect();
        if widths != self.widths {
            output::table_row(out, &self.header, &widths)?;
            self.widths = widths;
        }
        self.pending.drain(..).try_for_each(|row| output::table_row(out, &row, &self.widths))
    }
}

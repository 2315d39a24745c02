//! Finds the problems in CSV or JSON Lines.

use std::collections::BTreeMap;
use std::io;

use minorant::Sense;
use serde::Serialize;
use serde_json::value::RawValue;

use super::lines::{Line, Lines, MAX_LINE_BYTES};
use super::{decimals, delimited};
use crate::output::FORMULA_STARTS;

const COLUMNS: [&str; 5] = ["formula", "a", "b", "id", "sense"];
const REQUIRED: usize = 3;
const DELIMITERS: [char; 4] = [',', ';', '\t', '|'];

/// How far down the header may be.
const MOST_TITLE_LINES: u64 = 100;

/// A row's name. JSON gets back the very value that it gave.
#[derive(Serialize)]
#[serde(untagged)]
pub enum Id {
    Text(String),
    Json(Box<RawValue>),
}

impl Id {
    pub fn text(&self) -> &str {
        match self {
            Self::Text(text) => text,
            Self::Json(raw) => raw.get(),
        }
    }
}

pub struct Task {
    pub formula: String,
    pub ends: [String; 2],
    pub sense: Sense,
}

pub struct Row {
    pub line: u64,
    pub id: Id,
    pub task: Result<Task, String>,
}

struct Header {
    delimiter: char,
    width: usize,
    /// The place of each of [`COLUMNS`].
    places: [Option<usize>; 5],
}

enum Kind {
    Delimited(Header),
    JsonLines,
}

pub struct Rows {
    lines: Lines,
    kind: Kind,
    count: u64,
}

fn invalid(cause: String) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, cause)
}

fn column(name: &str) -> Option<usize> {
    COLUMNS.iter().position(|column| column.eq_ignore_ascii_case(name.trim()))
}

/// The header that a line would be with this delimiter, and a column that it names twice.
fn header(line: &Line, delimiter: char) -> (Header, Option<&'static str>) {
    let names = delimited::split(&line.text, delimiter).unwrap_or_default();
    let (mut places, mut twice) = ([None; 5], None);
    for (place, known) in names.iter().enumerate().filter_map(|(place, name)| Some((place, column(name)?))) {
        twice = twice.or(places[known].replace(place).map(|_| COLUMNS[known]));
    }
    (Header { delimiter, width: names.len(), places }, twice)
}

fn task(
    cells: [Option<String>; 5],
    read_ends: impl FnOnce(&str, [String; 2]) -> Result<[String; 2], String>,
) -> Result<Task, String> {
    let [formula, a, b, _, sense] = cells.map(|cell| cell.filter(|cell| !cell.trim().is_empty()));
    let need = |cell: Option<String>, name| cell.ok_or_else(|| format!("`{name}` is missing"));
    let formula = need(formula, "formula")?;
    let ends = read_ends(&formula, [need(a, "a")?, need(b, "b")?])?;
    let sense = match sense.map(|sense| sense.trim().to_lowercase()).as_deref() {
        None | Some("min" | "minimum" | "minimize" | "minimise") => Sense::Minimum,
        Some("max" | "maximum" | "maximize" | "maximise") => Sense::Maximum,
        Some(other) => return Err(format!("`sense` must be min or max, but is `{other}`")),
    };
    Ok(Task { formula, ends, sense })
}

type Parsed = (Option<Id>, Result<Task, String>);

fn json_row(text: &str) -> Parsed {
    let object = match serde_json::from_str::<BTreeMap<String, &RawValue>>(text) {
        Ok(object) => object,
        Err(error) => return (None, Err(format!("this is not one JSON object (column {})", error.column()))),
    };
    let (mut values, mut twice) = ([None::<&RawValue>; 5], None);
    for (known, value) in object.iter().filter_map(|(key, value)| Some((column(key)?, *value))) {
        twice = twice.or(values[known].replace(value).map(|_| COLUMNS[known]));
    }
    let values = values.map(|value| value.filter(|value| value.get() != "null"));
    let string = |value: &RawValue| serde_json::from_str::<String>(value.get()).ok();
    let id = values[3].map(|id| string(id).map_or_else(|| Id::Json(id.to_owned()), Id::Text));
    // A number is taken from its text, so it keeps every digit.
    let cells =
        values.map(|value| value.map(|value| string(value).unwrap_or_else(|| value.get().to_owned())));
    (id, twice.map_or_else(|| task(cells, |_, ends| Ok(ends)), |key| Err(format!("`{key}` is given twice"))))
}

fn delimited_row(cells: &[String], header: &Header) -> Parsed {
    let unguarded = |cell: &String| {
        cell.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA_STARTS)).unwrap_or(cell).to_owned()
    };
    let known = header.places.map(|place| cells.get(place?).map(unguarded));
    let id = known[3].clone().filter(|id| !id.is_empty()).map(Id::Text);
    // After an optional last column, even an empty extra cell may be the trace of an unquoted comma.
    let may_trail = header.delimiter != ',' || header.places[..REQUIRED].contains(&Some(header.width - 1));
    if cells.iter().skip(header.width).any(|extra| !extra.is_empty() || !may_trail) {
        let (found, width, delimiter) = (cells.len(), header.width, header.delimiter);
        return (
            id,
            Err(format!(
                "the row has {found} cells but the header has {width}; put quotes around a cell that holds {delimiter:?}"
            )),
        );
    }
    (id, task(known, |formula, ends| decimals::with_points(formula, ends, header.delimiter)))
}

impl Rows {
    /// Reads up to the header, or to the first JSON object.
    pub fn new(mut lines: Lines) -> io::Result<Self> {
        let mut cause = None;
        while let Some(line) = lines.next()?.filter(|line| line.number <= MOST_TITLE_LINES) {
            let start = line.text.trim();
            if start.starts_with('{') {
                lines.returned.push_front(line);
                return Ok(Self { lines, kind: Kind::JsonLines, count: 0 });
            }
            if cause.is_none() && (start == "[" || start.starts_with("[{")) {
                return Err(invalid("it is a JSON array; write one object on each line".to_owned()));
            }
            for (header, twice) in DELIMITERS.map(|delimiter| header(&line, delimiter)) {
                let missing: Vec<&str> = (0..REQUIRED)
                    .filter(|&known| header.places[known].is_none())
                    .map(|known| COLUMNS[known])
                    .collect();
                match (&missing[..], twice) {
                    ([], None) => return Ok(Self { lines, kind: Kind::Delimited(header), count: 0 }),
                    ([], Some(name)) => {
                        return Err(invalid(format!(
                            "the header on line {} names the column `{name}` twice",
                            line.number
                        )));
                    }
                    _ if header.places.iter().flatten().count() > 1 && cause.is_none() => {
                        cause = Some(format!(
                            "the header on line {} lacks the column `{}`",
                            line.number,
                            missing.join("` and `")
                        ));
                    }
                    _ => {}
                }
            }
        }
        Err(invalid(cause.unwrap_or_else(|| {
            "it has no header with the columns formula, a and b, and no JSON object".to_owned()
        })))
    }

    /// The next row that is not empty.
    pub fn next(&mut self) -> io::Result<Option<Row>> {
        while let Some(line) = self.lines.next()? {
            let (id, task) = match &self.kind {
                _ if line.text.trim().is_empty() => continue,
                _ if line.text.len() >= MAX_LINE_BYTES => {
                    (None, Err(format!("the line is longer than the limit of {MAX_LINE_BYTES} bytes")))
                }
                Kind::JsonLines => json_row(&line.text),
                Kind::Delimited(header) => match delimited::row(&line, &mut self.lines, header.delimiter)? {
                    Some(cells) if cells.iter().all(String::is_empty) => continue,
                    Some(cells) => delimited_row(&cells, header),
                    None => {
                        let cells: Vec<String> = line
                            .text
                            .split(header.delimiter)
                            .map(|cell| cell.trim_matches(['"', ' ']).to_owned())
                            .collect();
                        (
                            delimited_row(&cells, header).0,
                            Err("the quotes in this row do not match".to_owned()),
                        )
                    }
                },
            };
            self.count += 1;
            return Ok(Some(Row {
                line: line.number,
                id: id.unwrap_or_else(|| Id::Text(self.count.to_string())),
                task,
            }));
        }
        Ok(None)
    }
}

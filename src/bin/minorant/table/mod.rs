//! Reads tables as people save them: CSV with any delimiter, JSON Lines, or a JSON array. Batches and data share it.

mod decimals;
mod delimited;
mod json;
mod lines;

use std::io;
use std::path::Path;
use std::sync::Arc;

pub use decimals::Convention;
use encoding_rs::Encoding;
use lines::{Line, Lines, MAX_LINE_BYTES};

use crate::fault::Fault;

/// A space is tried last, for tables of numbers.
const DELIMITERS: [char; 5] = [',', ';', '\t', '|', ' '];

/// How far down the header may be.
const MOST_TITLE_LINES: u64 = 100;

/// A file's way of writing decimals is judged from this many lines, or fewer if they are this long in all.
const LOOK_AHEAD_LINES: usize = 1000;
const LOOK_AHEAD_BYTES: usize = 1 << 20;

#[derive(Clone)]
pub struct Cell {
    pub text: String,
    /// Whether the text is JSON other than a string, such as a number.
    pub is_json: bool,
}

/// One row. A missing cell, like JSON's null, is empty.
pub struct Record {
    pub line: u64,
    pub names: Arc<[String]>,
    pub cells: Vec<Cell>,
    /// How numbers are written, unless the file is JSON.
    pub convention: Option<Convention>,
    pub flaw: Option<String>,
}

/// What a reader makes of a line as the header.
pub enum Fit {
    /// The places of the columns that hold numbers, and whether the last column is one that every row fills.
    Header {
        numeric: Vec<usize>,
        ends_filled: bool,
    },
    /// It may be meant as the header, but has this fault.
    Faulty(String),
    /// It is the header, and has this fault.
    Fatal(String),
    Title,
}

struct Header {
    names: Arc<[String]>,
    convention: Convention,
    numeric: Vec<usize>,
    ends_filled: bool,
}

enum Kind {
    Delimited(Header),
    JsonLines,
    JsonArray(json::Splitter),
}

pub struct Table {
    lines: Lines,
    kind: Kind,
    /// The names of the last JSON object, which the next most likely shares.
    last_names: Arc<[String]>,
    pub name: String,
}

fn invalid(cause: String) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, cause)
}

pub fn unreadable(name: &str, error: &io::Error) -> Fault {
    Fault::Input(format!("cannot read {name}: {error}"))
}

/// A short list of names for a message.
pub fn listed(names: &[String]) -> String {
    const MOST_NAMES: usize = 12;
    const MOST_LETTERS: usize = 30;
    let shown = names
        .iter()
        .take(MOST_NAMES)
        .map(|name| format!("`{}`", name.chars().take(MOST_LETTERS).collect::<String>()));
    shown.chain((names.len() > MOST_NAMES).then(|| "…".to_owned())).collect::<Vec<_>>().join(", ")
}

impl Header {
    fn shows_commas(&self, cells: &[String]) -> bool {
        self.numeric
            .iter()
            .filter_map(|&place| cells.get(place))
            .any(|cell| self.convention.shows_comma(cell))
    }

    fn look_ahead(&mut self, lines: &mut Lines) -> io::Result<()> {
        let (mut seen, mut bytes) = (Vec::new(), 0);
        while seen.len() < LOOK_AHEAD_LINES
            && bytes < LOOK_AHEAD_BYTES
            && let Some(line) = lines.next()?
        {
            let cells = delimited::split(&line.text, self.convention.delimiter).unwrap_or_default();
            self.convention.has_commas |= self.shows_commas(&cells);
            bytes += line.text.len();
            seen.push(line);
        }
        lines.returned.extend(seen);
        Ok(())
    }
}

fn find_header(lines: &mut Lines, wanted: &str, judge: impl Fn(&[String]) -> Fit) -> io::Result<Kind> {
    let (mut cause, mut first) = (None, None);
    while let Some(line) = lines.next()?.filter(|line| line.number <= MOST_TITLE_LINES) {
        if line.text.trim_start().starts_with('{') {
            lines.returned.push_front(line);
            return Ok(Kind::JsonLines);
        }
        // NumPy writes its header as a comment.
        let text = line.text.strip_prefix("# ").unwrap_or(&line.text);
        let mut splits =
            DELIMITERS.map(|delimiter| (delimiter, delimited::split(text, delimiter).unwrap_or_default()));
        splits[..DELIMITERS.len() - 1].sort_by_key(|(_, names)| std::cmp::Reverse(names.len()));
        first = first.or(Some(splits[0].1.clone()).filter(|_| !text.trim().is_empty()));
        for (delimiter, names) in splits {
            match judge(&names) {
                Fit::Header { numeric, ends_filled } => {
                    // With one column there is no delimiter, and a comma can only be part of a number.
                    let delimiter = if names.len() == 1 { '\0' } else { delimiter };
                    let convention = Convention { delimiter, has_commas: false };
                    let mut header = Header { names: names.into(), convention, numeric, ends_filled };
                    // Rows from a pipe should not wait for later ones, and commas as delimiters speak against decimal commas.
                    if !lines.is_stream || delimiter != ',' {
                        header.look_ahead(lines)?;
                    }
                    return Ok(Kind::Delimited(header));
                }
                Fit::Fatal(fault) => {
                    return Err(invalid(format!("the header on line {} {fault}", line.number)));
                }
                Fit::Faulty(fault) => {
                    cause = cause.or(Some(format!(
                        "the header on line {} {fault}; it has {}",
                        line.number,
                        listed(&names)
                    )))
                }
                Fit::Title => {}
            }
        }
    }
    let found = first
        .map_or_else(|| "it is empty".to_owned(), |names| format!("its first line has {}", listed(&names)));
    Err(invalid(
        cause.unwrap_or_else(|| format!("it has no header with {wanted}, and no JSON object; {found}")),
    ))
}

impl Table {
    /// Reads up to the header, which `judge` recognises and `wanted` describes, or to the first JSON object.
    pub fn open(
        path: &Path,
        encoding: Option<&'static Encoding>,
        wanted: &str,
        judge: impl Fn(&[String]) -> Fit,
    ) -> Result<Self, Fault> {
        let is_piped = path.as_os_str() == "-";
        let name = if is_piped { "standard input".to_owned() } else { path.display().to_string() };
        let opened = || {
            let mut lines = if is_piped {
                Lines::new(io::stdin(), encoding)?
            } else {
                Lines::new(std::fs::File::open(path)?, encoding)?
            };
            lines.is_stream = is_piped || !path.is_file();
            let kind = if lines.is_array {
                Kind::JsonArray(json::Splitter::default())
            } else {
                find_header(&mut lines, wanted, judge)?
            };
            Ok((lines, kind))
        };
        let (lines, kind) = opened().map_err(|error| unreadable(&name, &error))?;
        Ok(Self { lines, kind, last_names: Arc::new([]), name })
    }

    /// Whether the next row may keep the reader waiting.
    pub fn may_wait(&self) -> bool {
        self.lines.may_wait()
    }

    fn object(&mut self, line: u64, text: &str) -> Record {
        let (cells, flaw) = json::object(text, &mut self.last_names);
        Record { line, names: self.last_names.clone(), cells, convention: None, flaw }
    }

    /// The next row that is not empty.
    pub fn next(&mut self) -> io::Result<Option<Record>> {
        while let Some(line) = self.lines.next()? {
            let is_too_long = line.text.len() >= MAX_LINE_BYTES;
            let mut record = match &mut self.kind {
                Kind::JsonArray(splitter) => match splitter.feed(&line).map_err(invalid)? {
                    Some(Line { number, text }) => self.object(number, &text),
                    None => continue,
                },
                _ if line.text.trim().is_empty() => continue,
                Kind::JsonLines => self.object(line.number, &line.text),
                Kind::Delimited(header) => match delimited_record(&line, &mut self.lines, header)? {
                    Some(record) => record,
                    None => continue,
                },
            };
            if is_too_long {
                record.flaw = Some(format!("the line is longer than the limit of {MAX_LINE_BYTES} bytes"));
            }
            return Ok(Some(record));
        }
        match &self.kind {
            Kind::JsonArray(splitter) => splitter.finish().map(|()| None).map_err(invalid),
            _ => Ok(None),
        }
    }
}

fn delimited_record(line: &Line, lines: &mut Lines, header: &mut Header) -> io::Result<Option<Record>> {
    let (delimiter, width) = (header.convention.delimiter, header.names.len());
    let (mut cells, mut flaw) = match delimited::row(line, lines, delimiter)? {
        Some(cells) if cells.iter().all(String::is_empty) => return Ok(None),
        Some(cells) => (cells, None),
        None => {
            let cells =
                line.text.split(delimiter).map(|cell| cell.trim_matches(['"', ' ']).to_owned()).collect();
            (cells, Some("the quotes in this row do not match".to_owned()))
        }
    };
    // After an optional last column, even an empty extra cell may be the trace of an unquoted comma.
    let may_trail = delimiter != ',' || header.ends_filled;
    if flaw.is_none() && cells.iter().skip(width).any(|extra| !extra.is_empty() || !may_trail) {
        flaw = Some(format!(
            "the row has {} cells but the header has {width}; put quotes around a cell that holds {delimiter:?}",
            cells.len()
        ));
    }
    header.convention.has_commas |= flaw.is_none() && header.shows_commas(&cells);
    cells.resize(width, String::new());
    let cells = cells.into_iter().map(|text| Cell { text, is_json: false }).collect();
    Ok(Some(Record {
        line: line.number,
        names: header.names.clone(),
        cells,
        convention: Some(header.convention),
        flaw,
    }))
}

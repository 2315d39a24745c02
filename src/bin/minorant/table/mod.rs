//! Reads tables as people save them: CSV with any separator, JSON Lines, or a JSON array. Batches and data share it.

mod accidents;
pub mod amounts;
pub mod cells;
pub mod dates;
mod decimals;
mod delimited;
mod header;
mod headless;
mod json;
mod layout;
mod lines;
pub mod names;
mod placed;
mod quotes;
mod reader;
mod record;
mod rows;
mod sample;
mod tabs;
mod widths;

use std::io;
use std::path::Path;
use std::sync::Arc;

pub use decimals::Convention;
use lines::{Line, Lines, MAX_LINE_BYTES};
pub use quotes::{listed, quoted};
pub use reader::{Columns, Fit, Purpose, Reader};
pub use record::{Cell, Record};
use rows::Rows;
use sample::Sample;

use crate::args::Tables;
use crate::fault::Fault;
use crate::note::Note;

enum Kind {
    Delimited(Rows),
    JsonLines,
    JsonArray(json::Splitter),
}

pub struct Table {
    lines: Lines,
    kind: Kind,
    /// The names of the last JSON object, which the next most likely shares.
    last_names: Arc<[String]>,
    notes: Vec<Note>,
    pub name: String,
}

fn invalid(cause: String) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, cause)
}

pub fn unreadable(name: &str, error: &dyn std::fmt::Display) -> Fault {
    Fault::Input(format!("cannot read {name}: {error}"))
}

/// The first lines of a delimited file, or nothing if they turn out to be JSON.
fn take_sample(lines: &mut Lines, reader: &dyn Reader) -> io::Result<Option<Sample>> {
    let (mut sample, mut has_header, mut has_comma_header) = (Sample::default(), false, false);
    while !sample.is_full()
        && let Some(line) = lines.next()?
    {
        if !has_header && line.text.trim_start().starts_with('{') {
            lines.returned.push_front(line);
            return Ok(None);
        }
        // Rows from a pipe should not wait for later ones, and commas as separators speak against decimal commas.
        let is_enough = has_comma_header && sample::is_filled(&line);
        let is_hurried = lines.is_stream && reader.purpose() == Purpose::Batch;
        has_comma_header |= is_hurried && header::fits_with_commas(&line, reader);
        has_header = has_header || header::may_fit(&line, reader);
        sample.push(line);
        if is_enough {
            break;
        }
    }
    Ok(Some(sample))
}

/// Reads up to the first row, or the first JSON object.
fn find_rows(
    lines: &mut Lines,
    options: &Tables,
    reader: &dyn Reader,
    notes: &mut Vec<Note>,
) -> io::Result<Kind> {
    let Some(mut sample) = take_sample(lines, reader)? else { return Ok(Kind::JsonLines) };
    let mut by_place = None;
    if let Some(numeric) = reader.places() {
        let layout = placed::find(&sample, reader, &numeric, options.decimal, notes).map_err(invalid)?;
        by_place = layout.map(|layout| (layout, Columns { numeric, ends_filled: true }));
    }
    let (layout, columns) = match by_place {
        Some(found) => found,
        None => header::find(&sample, reader, options.decimal, notes).map_err(invalid)?,
    };
    let start = layout.start;
    let rows = Rows::new(layout, columns, &sample, reader.purpose(), options.decimal);
    lines.returned.extend(sample.lines.drain(start..));
    Ok(Kind::Delimited(rows))
}

impl Table {
    pub fn open(path: &Path, options: &Tables, reader: &dyn Reader) -> Result<Self, Fault> {
        let is_piped = path.as_os_str() == "-";
        let name = if is_piped { "standard input".to_owned() } else { path.display().to_string() };
        let mut notes = Vec::new();
        let mut opened = || -> io::Result<_> {
            let mut lines = if is_piped {
                Lines::new(io::stdin(), options.encoding)?
            } else {
                Lines::new(std::fs::File::open(path)?, options.encoding)?
            };
            lines.is_stream = is_piped || !path.is_file();
            let kind = if lines.is_array {
                Kind::JsonArray(json::Splitter::default())
            } else {
                find_rows(&mut lines, options, reader, &mut notes)?
            };
            Ok((lines, kind))
        };
        let (lines, kind) = opened().map_err(|error| unreadable(&name, &error))?;
        Ok(Self { lines, kind, last_names: Arc::new([]), notes, name })
    }

    /// What there is to say once the rows are read.
    pub fn into_notes(mut self) -> Vec<Note> {
        if let Kind::Delimited(rows) = self.kind {
            self.notes.extend(rows.into_notes());
        }
        self.notes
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
                Kind::JsonLines if cells::comment(&line.text).is_some() => continue,
                Kind::JsonLines => self.object(line.number, &line.text),
                Kind::Delimited(rows) => match rows.record(&line, &mut self.lines)? {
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

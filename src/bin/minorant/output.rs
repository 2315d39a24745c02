//! Tables, CSV and JSON. Text that came from a user stays text in each.

use std::io::{self, Write};

use serde::Serialize;

use crate::fault::Fault;

/// Whether a command that ran got what it was asked for.
#[derive(Clone, Copy, PartialEq)]
pub enum Outcome {
    Reached,
    FellShort,
}

impl Outcome {
    pub fn reached_if(condition: bool) -> Self {
        if condition { Self::Reached } else { Self::FellShort }
    }
}

pub const CUT_SHORT: &str = "the run was cut short inside one long evaluation";

/// The columns that a text takes on a terminal.
pub fn width(text: &str) -> usize {
    unicode_width::UnicodeWidthStr::width(text)
}

pub fn json_line(out: &mut dyn Write, value: &impl Serialize) -> Result<(), Fault> {
    serde_json::to_writer(&mut *out, value)?;
    Ok(writeln!(out)?)
}

/// A result, with the way in which its formula was read if that was in another language's syntax.
#[derive(Serialize)]
pub struct WithReading<T> {
    #[serde(flatten)]
    result: T,
    #[serde(skip_serializing_if = "Option::is_none")]
    read_as: Option<String>,
}

pub fn with_reading<T>(read_as: Option<String>, result: T) -> WithReading<T> {
    WithReading { result, read_as }
}

/// The same for people.
pub fn write_reading(out: &mut dyn Write, read_as: Option<String>) -> io::Result<()> {
    read_as.map_or(Ok(()), |text| writeln!(out, "read as    {text}"))
}

/// One line of a table. Control characters could move the cursor, so they become spaces.
pub fn table_row(out: &mut dyn Write, cells: &[impl AsRef<str>], widths: &[usize]) -> io::Result<()> {
    let padded = cells.iter().zip(widths).map(|(cell, &width)| {
        let cell = cell.as_ref().replace(char::is_control, " ");
        let padding = " ".repeat(width.saturating_sub(self::width(&cell)));
        cell + &padding
    });
    writeln!(out, "{}", padded.collect::<Vec<_>>().join("  ").trim_end())
}

/// A table whose first row is its header. A column that is empty below the header is left out.
pub fn table(out: &mut dyn Write, rows: &[Vec<String>]) -> io::Result<()> {
    let shown: Vec<usize> =
        (0..rows[0].len()).filter(|&column| rows[1..].iter().any(|row| !row[column].is_empty())).collect();
    let widths: Vec<usize> =
        shown.iter().map(|&column| rows.iter().map(|row| width(&row[column])).max().unwrap_or(0)).collect();
    rows.iter().try_for_each(|row| {
        table_row(out, &shown.iter().map(|&column| &row[column]).collect::<Vec<_>>(), &widths)
    })
}

pub fn or_blank(value: Option<impl ToString>) -> String {
    value.map_or_else(String::new, |value| value.to_string())
}

/// The characters with which a spreadsheet takes a cell for a formula of its own.
pub const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

/// A CSV cell that a spreadsheet shows as text. `batch` takes the apostrophe off again.
pub fn as_text(cell: &str) -> String {
    let is_risky = cell.starts_with(FORMULA_STARTS) || cell.trim_start().starts_with(FORMULA_STARTS);
    if is_risky { format!("'{cell}") } else { cell.to_owned() }
}

/// A CSV cell that stays a number if it is one, and is text otherwise.
pub fn as_number_or_text(cell: &str) -> String {
    if cell.parse().is_ok_and(f64::is_finite) { cell.to_owned() } else { as_text(cell) }
}

pub fn csv_row(out: &mut dyn Write, cells: &[impl AsRef<[u8]>]) -> io::Result<()> {
    // Without quotes, a row that starts with # would be read back as a comment.
    let mut writer =
        csv::WriterBuilder::new().comment(Some(b'#')).buffer_capacity(256).from_writer(Vec::new());
    writer.write_record(cells)?;
    out.write_all(&writer.into_inner().map_err(csv::IntoInnerError::into_error)?)
}

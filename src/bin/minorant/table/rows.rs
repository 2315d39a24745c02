//! Reads the rows below the header of a delimited file, and checks each against it.

use std::io;
use std::sync::Arc;

use super::cells::{self, is_value};
use super::decimals::Convention;
use super::delimited::{self, Separator};
use super::layout::Layout;
use super::lines::{Line, Lines};
use super::sample::Sample;
use super::widths::{Verdict, Widths};
use super::{Cell, Columns, Purpose, Record};
use crate::args::Mark;
use crate::note::{Note, Tally};

pub struct Rows {
    header: Arc<[String]>,
    columns: Columns,
    purpose: Purpose,
    convention: Convention,
    widths: Widths,
    first_short_line: Option<u64>,
    /// The comments that would be rows without their mark.
    commented: Tally,
}

/// The cells of a line whose quotes do not match.
fn split_loosely(text: &str, separator: Separator) -> Vec<String> {
    text.split(|c| separator.is(c)).map(|cell| cell.trim_matches(['"', ' ']).to_owned()).collect()
}

impl Rows {
    pub fn new(
        layout: Layout,
        columns: Columns,
        sample: &Sample,
        purpose: Purpose,
        decimal: Option<Mark>,
    ) -> Self {
        let mut convention = Convention::new(layout.separator, decimal);
        for row in layout.rows(sample) {
            columns
                .numeric
                .iter()
                .filter_map(|&place| row.cells.get(place))
                .for_each(|cell| convention.learn(cell));
            if purpose == Purpose::Data {
                row.cells.iter().for_each(|cell| convention.glimpse(cell));
            }
        }
        Self {
            widths: Widths::new(&layout, &columns, sample, purpose),
            header: layout.header.into(),
            columns,
            purpose,
            convention,
            first_short_line: None,
            commented: Tally::default(),
        }
    }

    fn count_if_row(&mut self, line: u64, cells: &[String]) {
        let has_value = cells.iter().any(|cell| is_value(cell));
        let may_be_row = match self.convention.separator {
            Separator::Absent => has_value || cells.iter().all(String::is_empty),
            // Any sentence has spaces.
            Separator::Spaces => has_value && cells.len() <= self.header.len(),
            // The ends in a batch need not be numbers.
            _ => has_value || (self.purpose == Purpose::Batch && cells.len() > 1),
        };
        if may_be_row {
            self.commented.add(line);
        }
    }

    pub fn into_notes(self) -> impl Iterator<Item = Note> {
        let short = self.first_short_line.map(|line| {
            format!(
                "line {line}: this row, like any other that is short, is taken to lack only its last cells; \
                 if it lacks another, write NA for that"
            )
        });
        let commented = self.commented.left_out("for starting with # outside quotes");
        commented.map(Note::Fact).into_iter().chain(short.map(Note::Doubt))
    }

    /// The row that starts at `line`, unless that is a comment or has only empty cells.
    pub fn record(&mut self, line: &Line, lines: &mut Lines) -> io::Result<Option<Record>> {
        let separator = self.convention.separator;
        if let Some(text) = cells::comment(&line.text) {
            let cells = delimited::split(text, separator).unwrap_or_else(|_| split_loosely(text, separator));
            self.count_if_row(line.number, &cells);
            return Ok(None);
        }
        let (mut cells, flaw) = match delimited::row(line, lines, separator)? {
            Some(cells) if cells.iter().all(String::is_empty) => return Ok(None),
            // A spreadsheet puts quotes around a comment that holds the separator.
            Some(cells) if self.purpose == Purpose::Data && cells[0].starts_with("# ") => {
                self.count_if_row(line.number, &cells);
                return Ok(None);
            }
            Some(cells) => match self.widths.judge(&cells) {
                Verdict::Sound => (cells, None),
                Verdict::Doubtful => {
                    self.first_short_line.get_or_insert(line.number);
                    (cells, None)
                }
                Verdict::Flawed(flaw) => (cells, Some(flaw)),
            },
            None => {
                (split_loosely(&line.text, separator), Some("the quotes in this row do not match".to_owned()))
            }
        };
        // Between spaces it is unknown which cell is empty, so none may pass for 0.
        let is_unplaced = separator == Separator::Spaces && self.purpose == Purpose::Data;
        cells.resize(self.header.len(), if is_unplaced { "NA".to_owned() } else { String::new() });
        if flaw.is_none() {
            self.columns.numeric.iter().for_each(|&place| self.convention.learn(&cells[place]));
            if self.purpose == Purpose::Data && self.convention.rests_on_separator() {
                cells.iter().for_each(|cell| self.convention.glimpse(cell));
            }
        }
        let cells = cells.into_iter().map(|text| Cell { text, is_json: false }).collect();
        let (names, convention) = (self.header.clone(), Some(self.convention));
        Ok(Some(Record { line: line.number, names, cells, convention, flaw }))
    }
}

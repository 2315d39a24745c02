//! Reads the rows below the header of a delimited file, and checks each against it.

use std::io;
use std::sync::Arc;

use super::cells::{self, is_missing, is_value};
use super::decimals::Convention;
use super::delimited::{self, Separator};
use super::layout::Layout;
use super::lines::{Line, Lines};
use super::sample::Sample;
use super::{Cell, Columns, Purpose, Record};
use crate::args::Mark;
use crate::note::Tally;

pub struct Rows {
    header: Arc<[String]>,
    columns: Columns,
    purpose: Purpose,
    convention: Convention,
    /// A row of data may leave out remarks at its end, but with a value gone, the others may have moved.
    least_width: usize,
    /// The comments that would be rows without their mark.
    pub commented: Tally,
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
        let (mut convention, mut least_width) = (Convention::new(layout.separator, decimal), 0);
        for row in layout.rows(sample) {
            columns
                .numeric
                .iter()
                .filter_map(|&place| row.cells.get(place))
                .for_each(|cell| convention.learn(cell));
            if purpose == Purpose::Data {
                row.cells.iter().for_each(|cell| convention.glimpse(cell));
            }
            if purpose == Purpose::Data && row.agrees_with(&layout.header) {
                least_width = least_width
                    .max(row.cells.iter().rposition(|cell| is_value(cell)).map_or(0, |last| last + 1));
            }
        }
        Self {
            header: layout.header.into(),
            columns,
            purpose,
            convention,
            least_width,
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

    /// Whether the cells of a short row of data may be in other columns than they seem.
    fn may_have_moved(&self, cells: &[String]) -> bool {
        let (used, width) = (&self.columns.numeric, self.header.len());
        if self.purpose != Purpose::Data || cells.len() >= width {
            return false;
        }
        if self.convention.separator == Separator::Spaces {
            // An empty cell leaves no trace, so any column may be the one that is lacking.
            let last_value = self.least_width.checked_sub(1).and_then(|last| cells.get(last));
            return used.len() < width && !last_value.is_some_and(|cell| is_value(cell) || is_missing(cell));
        }
        // A row that lacks a cell which is used is told that it is missing.
        cells.len() < self.least_width && used.iter().all(|&place| place < cells.len())
    }

    fn width_flaw(&self, cells: &[String]) -> Option<String> {
        let (separator, width) = (self.convention.separator, self.header.len());
        // After an optional last column, even an empty extra cell may be the trace of an unquoted comma.
        let may_trail = separator != Separator::Comma || self.columns.ends_filled;
        let fix = if cells.iter().skip(width).any(|extra| !extra.is_empty() || !may_trail) {
            format!("put quotes around a cell that holds '{}'", separator.text().escape_debug())
        } else if self.may_have_moved(cells) {
            "write NA for a cell that is missing, or put # before a line that is no row".to_owned()
        } else {
            return None;
        };
        let unit = if cells.len() == 1 { "cell" } else { "cells" };
        Some(format!("the row has {} {unit} but the header has {width}; {fix}", cells.len()))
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
            Some(cells) => {
                let flaw = self.width_flaw(&cells);
                (cells, flaw)
            }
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

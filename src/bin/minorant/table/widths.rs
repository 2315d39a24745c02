//! Judges a row that has more or fewer cells than the header, by what the other rows are like.

use super::cells::{filled_width, is_missing, is_value};
use super::delimited::Separator;
use super::layout::Layout;
use super::sample::Sample;
use super::{Columns, Purpose};

pub enum Verdict {
    Sound,
    /// It lacks only cells that are not used, unless the others have moved.
    Doubtful,
    Flawed(String),
}

/// What the full rows have in a column.
#[derive(Clone, Copy, Default)]
struct Content {
    has_values: bool,
    has_words: bool,
}

impl Content {
    fn of(cell: &str) -> Self {
        let has_values = is_value(cell);
        Self { has_values, has_words: !has_values && !is_missing(cell) }
    }

    /// Whether the cell is a word among values, or a value among words.
    fn is_at_odds_with(self, cell: &str) -> bool {
        let own = Self::of(cell);
        (own.has_words && self.has_values && !self.has_words)
            || (own.has_values && self.has_words && !self.has_values)
    }
}

pub struct Widths {
    separator: Separator,
    purpose: Purpose,
    /// Whether the last column is one that every row fills.
    ends_filled: bool,
    /// One for each column.
    contents: Vec<Content>,
    uses_all: bool,
    /// Up to the last column that is used.
    used_width: usize,
    /// Up to the last column with values. A row may leave out remarks, but with a value gone, others may have moved.
    valued_width: usize,
    /// The fewest cells of a row that leaves the last column empty, and so would hide a shift.
    open_width: Option<usize>,
}

impl Widths {
    pub fn new(layout: &Layout, columns: &Columns, sample: &Sample, purpose: Purpose) -> Self {
        let width = layout.header.len();
        let mut contents = vec![Content::default(); width];
        for row in layout.agreeing(sample) {
            for (content, cell) in contents.iter_mut().zip(&row.cells) {
                let own = Content::of(cell);
                content.has_values |= own.has_values;
                content.has_words |= own.has_words;
            }
        }
        let open =
            layout.rows(sample).iter().filter(|row| filled_width(&row.cells) < width && row.has_value());
        Self {
            open_width: open.map(|row| row.cells.len().max(width)).min(),
            separator: layout.separator,
            purpose,
            ends_filled: columns.ends_filled,
            uses_all: columns.numeric.len() >= width,
            used_width: columns.numeric.iter().max().map_or(0, |last| last + 1),
            valued_width: contents.iter().rposition(|content| content.has_values).map_or(0, |last| last + 1),
            contents,
        }
    }

    /// Whether the cells of a short row of data may be in other columns than they seem.
    fn may_have_moved(&self, cells: &[String]) -> bool {
        if self.purpose != Purpose::Data || cells.len() >= self.contents.len() {
            return false;
        }
        if self.separator == Separator::Spaces {
            // An empty cell leaves no trace, so any column may be the one that is lacking.
            let last_value = self.valued_width.checked_sub(1).and_then(|last| cells.get(last));
            return !self.uses_all && !last_value.is_some_and(|cell| is_value(cell) || is_missing(cell));
        }
        // A row that lacks a cell which is used is told that it is missing.
        (self.used_width..self.valued_width).contains(&cells.len())
    }

    fn has_surplus(&self, cells: &[String]) -> bool {
        // After an optional last column, even an empty extra cell may be the trace of an unquoted comma.
        let may_trail = self.separator != Separator::Comma || self.ends_filled;
        (if may_trail { filled_width(cells) } else { cells.len() }) > self.contents.len()
            || self.hides_shift(cells)
    }

    /// Whether the row has more empty cells at its end than others, and as many places on, a value that may have moved.
    fn hides_shift(&self, cells: &[String]) -> bool {
        let surplus = self.open_width.map_or(0, |usual| cells.len().saturating_sub(usual));
        cells.iter().skip(self.used_width).take(surplus).any(|cell| is_value(cell))
    }

    pub fn judge(&self, cells: &[String]) -> Verdict {
        let is_at_odds = |(content, cell): (&Content, &String)| content.is_at_odds_with(cell);
        let fix = if self.has_surplus(cells) {
            format!("put quotes around a cell that holds '{}'", self.separator.text().escape_debug())
        } else if !self.may_have_moved(cells) {
            return Verdict::Sound;
        } else if cells.len() < self.used_width || self.contents.iter().zip(cells).any(is_at_odds) {
            "write NA for a cell that is missing, or put # before a line that is no row".to_owned()
        } else {
            return Verdict::Doubtful;
        };
        let unit = if cells.len() == 1 { "cell" } else { "cells" };
        Verdict::Flawed(format!(
            "the row has {} {unit} but the header has {}; {fix}",
            cells.len(),
            self.contents.len()
        ))
    }
}

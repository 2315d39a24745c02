//! The first lines of a file, as each separator would split them.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::cells::{self, filled_width, is_missing, is_value};
use super::delimited::{self, Separator};
use super::lines::Line;

/// A file's layout and decimals are judged from this many lines, comments apart.
const MOST_LINES: usize = 1100;

/// Long lines end the sample sooner, once there is room for a title, a header and some rows.
const MOST_BYTES: usize = 1 << 20;
const FEWEST_LINES: usize = 8;

/// No run of comments or empty lines is followed further than this.
const MOST_BYTES_IN_ALL: usize = 16 * MOST_BYTES;

/// A line that is neither empty nor a comment, or several that a quoted cell joins.
pub struct Row {
    /// Where it starts in the sample.
    pub index: usize,
    pub cells: Vec<String>,
    /// Whether its first cell is quoted and another is not, as R writes a row's name.
    pub has_quoted_label: bool,
}

impl Row {
    /// Whether it has as many cells as a header, give or take empty ones at the end of either.
    pub fn agrees_with(&self, header: &[String]) -> bool {
        filled_width(&self.cells) <= header.len() && self.cells.len() >= filled_width(header)
    }

    pub fn has_value(&self) -> bool {
        self.cells.iter().any(|cell| is_value(cell))
    }

    /// Whether it has nothing but values and gaps.
    pub fn is_all_values(&self) -> bool {
        self.cells.iter().all(|cell| is_missing(cell) || is_value(cell))
    }
}

#[derive(Default)]
pub struct Sample {
    pub lines: Vec<Line>,
    /// The separator that a first line such as `sep=;` declares.
    declared: Option<Separator>,
    rows: [OnceCell<Vec<Row>>; Separator::ALL.len()],
    filled_lines: usize,
    bytes: usize,
}

/// Whether the line is neither empty nor a comment.
pub fn is_filled(line: &Line) -> bool {
    !line.text.trim().is_empty() && cells::comment(&line.text).is_none()
}

impl Sample {
    pub fn push(&mut self, line: Line) {
        let mark = line.text.trim_matches(['"', ' ']).strip_prefix("sep=").filter(|_| line.number == 1);
        match Separator::ALL.into_iter().find(|separator| Some(separator.text()) == mark) {
            Some(Separator::Absent) | None => {
                self.filled_lines += usize::from(is_filled(&line));
                self.bytes += line.text.len() + size_of::<Line>();
                self.lines.push(line);
            }
            declared => self.declared = declared,
        }
    }

    pub fn is_full(&self) -> bool {
        self.filled_lines >= MOST_LINES
            || (self.filled_lines >= FEWEST_LINES && self.bytes >= MOST_BYTES)
            || self.bytes >= MOST_BYTES_IN_ALL
    }

    /// The separators that the file may have.
    pub fn separators(&self) -> impl Iterator<Item = Separator> {
        Separator::ALL
            .into_iter()
            .filter(|&separator| self.declared.is_none_or(|declared| declared == separator))
    }

    fn split(&self, separator: Separator) -> Vec<Row> {
        let (mut rows, mut next) = (Vec::new(), 0);
        while let Some(line) = self.lines.get(next) {
            let index = next;
            next += 1;
            let row =
                is_filled(line).then(|| delimited::row_among(&line.text, &self.lines[next..], separator));
            let Some((cells, further_lines)) = row.flatten() else { continue };
            next += further_lines;
            let has_quoted_label =
                line.text.starts_with('"') && line.text.matches('"').count() < 2 * cells.len();
            if filled_width(&cells) > 0 {
                rows.push(Row { index, cells, has_quoted_label });
            }
        }
        rows
    }

    /// The rows from the line at `index` on.
    pub fn rows(&self, separator: Separator, index: usize) -> &[Row] {
        let rows = self.rows[separator as usize].get_or_init(|| self.split(separator));
        &rows[rows.partition_point(|row| row.index < index)..]
    }

    /// Whether each line from `index` on is one value if taken whole, as `1,5` is.
    pub fn may_be_one_column(&self, index: usize) -> bool {
        let rows = self.rows(Separator::Absent, index);
        self.declared.is_none() && !rows.is_empty() && rows.iter().all(Row::is_all_values)
    }

    /// The separator and the width that the rows show without a header, if there are at least `least_width` columns.
    pub fn shape(&self, index: usize, least_width: usize) -> Option<(Separator, usize)> {
        self.shape_of_rows_with(is_value, index, least_width)
    }

    /// The same, from the rows in which some cell passes `is_value`.
    pub fn shape_of_rows_with(
        &self,
        is_value: impl Fn(&str) -> bool,
        index: usize,
        least_width: usize,
    ) -> Option<(Separator, usize)> {
        let has_value = |row: &&Row| row.cells.iter().any(|cell| is_value(cell));
        let judged = |separator| {
            let rows = || self.rows(separator, index).iter().filter(has_value);
            let mut widths = BTreeMap::new();
            rows().for_each(|row| *widths.entry(row.cells.len()).or_insert(0) += 1);
            let (width, count) = widths.into_iter().max_by_key(|&(_, count)| count)?;
            let is_split = width > 1 || separator == Separator::Absent;
            let is_clean = rows().filter(|row| row.cells.len() == width).all(Row::is_all_values);
            (is_split && width >= least_width).then_some((Reverse((count, is_clean)), separator, width))
        };
        let is_possible =
            |&separator: &Separator| separator != Separator::Spaces || !self.has_phrases_between_tabs(index);
        let best = self.separators().filter(is_possible).filter_map(judged).min_by_key(|&(rank, ..)| rank);
        best.map(|(_, separator, width)| (separator, width))
    }

    /// Whether tabs part most rows from `index` on, and leave spaces that belong inside a cell.
    pub fn has_phrases_between_tabs(&self, index: usize) -> bool {
        let rows = self.rows(Separator::Tab, index);
        let tabbed = || rows.iter().filter(|row| row.cells.len() > 1);
        let has_phrase = |row: &Row| row.has_value() && row.cells.iter().any(|cell| cells::is_phrase(cell));
        2 * tabbed().count() >= rows.len() && tabbed().any(has_phrase)
    }
}

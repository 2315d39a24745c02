//! Finds the header among titles, comments and a bank's preamble, by the names that it should have.

use super::cells::{self, filled_width, is_missing, is_value, starts_like_number};
use super::delimited::{self, Separator};
use super::headless::{self, MOST_TITLE_LINES, fault_at};
use super::layout::{self, Layout};
use super::lines::Line;
use super::sample::{Row, Sample, is_filled};
use super::{Columns, Fit, Purpose, Reader, accidents, listed, tabs};
use crate::args::Mark;
use crate::note::Note;

/// How many of the comments above a row may be its header.
const MOST_COMMENTS: usize = 16;

/// A line that has the names which the reader wants.
pub struct Found {
    pub layout: Layout,
    pub columns: Columns,
    pub index: usize,
    /// Whether it is a comment, but not the last one with words.
    has_comments_below: bool,
}

fn fits(line: &Line, separator: Separator, reader: &dyn Reader) -> bool {
    let text = cells::comment(&line.text).unwrap_or(&line.text);
    matches!(reader.judge(&delimited::split(text, separator).unwrap_or_default()), Fit::Header(_))
}

/// Whether a line could be the header, as far as it shows alone.
pub fn may_fit(line: &Line, reader: &dyn Reader) -> bool {
    Separator::ALL.into_iter().any(|separator| fits(line, separator, reader))
}

pub fn fits_with_commas(line: &Line, reader: &dyn Reader) -> bool {
    fits(line, Separator::Comma, reader)
}

struct Search<'a> {
    sample: &'a Sample,
    reader: &'a dyn Reader,
    /// What is wrong with the first line that seems meant as the header.
    fault: Option<String>,
}

impl Search<'_> {
    fn line(&mut self, index: usize) -> Result<Option<Found>, String> {
        let splits = layout::splits(self.sample, index);
        if splits.iter().all(|split| matches!(self.reader.judge(&split.header), Fit::Title)) {
            return Ok(None);
        }
        let Some(layout) = Layout::settle(self.sample, index, splits) else { return Ok(None) };
        // A comment is the header only where no other follows.
        let is_comment = !is_filled(&self.sample.lines[index]);
        let is_row = |row: &Row| {
            row.has_value() || row.cells.iter().any(|cell| self.reader.is_value(cell)) || row.is_all_values()
        };
        if is_comment && !layout.rows(self.sample).first().is_some_and(is_row) {
            return Ok(None);
        }
        let is_spaced = !self.sample.lines[index].text.contains(cells::CELL_ENDS);
        if is_comment && is_spaced && cells::is_prose(&layout.header) {
            return Ok(None);
        }
        match self.reader.judge(&layout.header) {
            Fit::Header(columns) => {
                return Ok(Some(Found { layout, columns, index, has_comments_below: false }));
            }
            Fit::Fatal(fault) => return Err(fault_at(self.sample, index, &fault)),
            Fit::Faulty
                if self.fault.is_none() && (!is_comment || layout.agreeing(self.sample).next().is_some()) =>
            {
                self.fault = Some(fault_at(self.sample, index, &self.reader.lack_in(&layout.header)));
            }
            Fit::Faulty | Fit::Title => {}
        }
        Ok(None)
    }

    /// Whether the comment at `index` has a word for each cell of the rows.
    fn could_head_rows(&self, index: usize) -> bool {
        let is_word = |cell: &String| cell.starts_with(char::is_alphabetic);
        Layout::settle(self.sample, index, layout::splits(self.sample, index)).is_some_and(|layout| {
            layout.header.iter().all(is_word)
                && layout.agreeing(self.sample).next().is_some()
                && layout.header.len() > 1
        })
    }

    /// The last of the comments just above the line at `index` that can be the header.
    fn comments_above(&mut self, index: usize) -> Result<Option<Found>, String> {
        let lines = &self.sample.lines;
        let above = (0..index).rev().take_while(|&above| !is_filled(&lines[above]));
        let has_words = |&above: &usize| lines[above].text.contains(char::is_alphabetic);
        let mut disagreeing = None;
        for (passed, above) in above.filter(has_words).take(MOST_COMMENTS).enumerate() {
            match self.line(above)? {
                Some(found) if found.layout.agreeing(self.sample).next().is_some() => {
                    return Ok(Some(Found { has_comments_below: passed > 0, ..found }));
                }
                None if self.could_head_rows(above) => break,
                found => disagreeing = disagreeing.or(found),
            }
        }
        Ok(disagreeing)
    }

    /// Whether a row of values lies between `found` and the line at `end`. A title with a wanted name has none.
    fn has_rows(&self, found: &Found, end: usize) -> bool {
        let header = &found.layout.header;
        // In a preamble, each line has a key and its value.
        let is_preamble = header.iter().any(|cell| is_value(cell));
        let has_value = |row: &Row| {
            let mut cells = found.columns.numeric.iter().filter_map(|&place| row.cells.get(place));
            cells.any(|cell| is_value(cell) || (is_missing(cell) && !cell.is_empty()))
                || (!is_preamble
                    && row.agrees_with(header)
                    && row.cells.iter().any(|cell| is_value(cell) || starts_like_number(cell)))
        };
        found.layout.rows(self.sample).iter().take_while(|row| row.index < end).any(has_value)
    }

    fn header(&mut self) -> Result<Option<Found>, String> {
        let (lines, mut best) = (&self.sample.lines, None::<Found>);
        for index in (0..lines.len()).filter(|&index| is_filled(&lines[index])).take(MOST_TITLE_LINES) {
            let is_settled =
                |found: &Found| self.reader.purpose() == Purpose::Batch || self.has_rows(found, index + 1);
            if best.as_ref().is_some_and(is_settled) {
                break;
            }
            let found = match self.line(index)? {
                None if best.is_none() => self.comments_above(index)?,
                found => found,
            };
            // A header that comes again starts a second block, and the first must not be passed over.
            let repeats = |(first, again): (&Found, &Found)| {
                first.layout.header == again.layout.header
                    && first.layout.agreeing(self.sample).any(|row| row.index < again.index)
            };
            if best.as_ref().zip(found.as_ref()).is_some_and(repeats) {
                break;
            }
            best = found.or(best);
        }
        Ok(best)
    }
}

/// Data must have a name for each cell, unless the first is surely the name of its row.
fn check_width(found: &mut Found, sample: &Sample, reader: &dyn Reader) -> Result<(), String> {
    let Found { layout, columns, index, .. } = found;
    let (rows, width) = (layout.rows(sample), layout.header.len());
    let is_wider = |row: &Row| filled_width(&row.cells) > width;
    // Between spaces an empty cell leaves no trace, so a shorter row does not show which it lacks.
    let last_used = columns.numeric.iter().max().map_or(0, |last| last + 1);
    // Nor can a name of two words have moved the columns that come first.
    let come_first = last_used == columns.numeric.len() && is_filled(&sample.lines[*index]);
    let least_width = if layout.separator == Separator::Spaces && !come_first { width } else { last_used };
    let is_misfit = |row: &Row| is_wider(row) || row.cells.len() < least_width;
    let Some(first) = rows.first().filter(|_| rows.iter().all(is_misfit)) else { return Ok(()) };
    // Words cannot be the values of a column that the formula uses.
    let is_word = |row: &Row| {
        row.cells[0].starts_with(char::is_alphabetic)
            && !is_value(&row.cells[0])
            && !is_missing(&row.cells[0])
    };
    if layout.is_one_short(sample) && columns.numeric.contains(&0) && rows.iter().all(is_word) {
        layout.add_row_names();
        columns.numeric.iter_mut().for_each(|place| *place += 1);
        return Ok(());
    }
    let fault = format!(
        "has {}, but line {} has {}, so the names cannot be matched to the cells; {}",
        listed(&layout.header),
        sample.lines[first.index].number,
        listed(&first.cells),
        reader.fix_by_place()
    );
    Err(fault_at(sample, *index, &fault))
}

/// `y, mm` above `1,5` may be one column with a unit and decimal commas.
fn settle_lone_column(found: &mut Found, sample: &Sample, decimal: Option<Mark>, notes: &mut Vec<Note>) {
    let Found { layout, columns, index, .. } = found;
    if layout.separator != Separator::Comma
        || layout.header.len() != 2
        || columns.numeric != [0]
        || !sample.may_be_one_column(layout.start)
    {
        return;
    }
    match decimal {
        Some(Mark::Comma) => {
            layout.separator = Separator::Absent;
            layout.header.truncate(1);
        }
        None if sample.lines[*index].text.contains(", ") => notes.push(Note::Doubt(
            "commas are taken to part two columns; if they mark the decimals of one, give --decimal comma"
                .to_owned(),
        )),
        _ => {}
    }
}

pub fn find(
    sample: &Sample,
    reader: &dyn Reader,
    decimal: Option<Mark>,
    notes: &mut Vec<Note>,
) -> Result<(Layout, Columns), String> {
    let mut search = Search { sample, reader, fault: None };
    let Some(mut found) = search.header()? else {
        return Err(search.fault.unwrap_or_else(|| headless::explain(sample, reader)));
    };
    let is_tabbed = |split: &Layout| split.separator == Separator::Tab && split.header == found.layout.header;
    if found.layout.separator == Separator::Spaces
        && layout::splits(sample, found.index).iter().any(is_tabbed)
    {
        tabs::check_no_rival(sample, found.layout.start, &found.columns.numeric, reader.purpose())?;
    }
    if reader.purpose() == Purpose::Data {
        settle_lone_column(&mut found, sample, decimal, notes);
        check_width(&mut found, sample, reader)?;
        accidents::check(found.index, &found.layout, &found.columns.numeric, sample, reader, notes)?;
    }
    if found.has_comments_below {
        let (line, names) = (sample.lines[found.index].number, listed(&found.layout.header));
        notes.push(Note::Doubt(format!("the comment on line {line} is taken for the header, with {names}")));
    }
    Ok((found.layout, found.columns))
}

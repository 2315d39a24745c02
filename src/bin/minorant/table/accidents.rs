//! A header may have as many cells as the rows by accident, and then its names stand over the wrong ones.

use super::cells::{filled_width, is_value};
use super::header::Found;
use super::sample::{Row, Sample};
use super::{Reader, listed, quoted};
use crate::note::Note;

enum Finding {
    /// Why the names do not fit.
    Misfit(String),
    Remark(Note),
}

struct Pairing<'a> {
    line: &'a str,
    header: &'a [String],
    used: &'a [usize],
    /// There is at least one.
    rows: &'a [Row],
}

impl Pairing<'_> {
    /// Which cells the names get.
    fn mapping(&self) -> String {
        let column = |&place: &usize| {
            let first = self.rows[0].cells.get(place).map_or("", String::as_str);
            format!(
                "{} is column {}, which starts with {}",
                quoted(&self.header[place]),
                place + 1,
                quoted(first)
            )
        };
        self.used.iter().map(column).collect::<Vec<_>>().join("; ")
    }

    /// R's row names before an empty last column look just like a separator at the end of each row.
    fn row_names(&self) -> Option<Finding> {
        let width = self.header.len();
        let may_be_named = |row: &Row| {
            row.has_quoted_label && row.cells.len() == width + 1 && filled_width(&row.cells) <= width
        };
        let has_next_value = |row: &Row| self.used.iter().all(|&place| is_value(&row.cells[place + 1]));
        if !(self.line.starts_with('"')
            && self.rows.iter().all(may_be_named)
            && self.rows.iter().any(has_next_value))
        {
            return None;
        }
        let cause = "each row has one cell more, and may start with its name";
        Some(match self.rows.iter().all(|row| is_value(&row.cells[0])) {
            true => Finding::Misfit(cause.to_owned()),
            false => Finding::Remark(Note::Doubt(format!("{}, though {cause}", self.mapping()))),
        })
    }
}

/// Refuses a header whose names seem to stand over other cells than their own, and notes where they might.
pub fn check(
    found: &Found,
    sample: &Sample,
    reader: &dyn Reader,
    notes: &mut Vec<Note>,
) -> Result<(), String> {
    let (line, rows) = (&sample.lines[found.index], found.layout.rows(sample));
    if rows.is_empty() {
        return Ok(());
    }
    let pairing =
        Pairing { line: &line.text, header: &found.layout.header, used: &found.columns.numeric, rows };
    match pairing.row_names() {
        Some(Finding::Misfit(cause)) => {
            return Err(format!(
                "the header on line {} has {}, but {cause}; {}",
                line.number,
                listed(pairing.header),
                reader.fix_by_place()
            ));
        }
        Some(Finding::Remark(note)) => notes.push(note),
        None => {}
    }
    Ok(())
}

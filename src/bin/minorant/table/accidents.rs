//! A header may have as many cells as the rows by accident, and then its names stand over the wrong ones.

use super::cells::{filled_width, is_value};
use super::dates::{Date, Time};
use super::delimited::Separator;
use super::layout::Layout;
use super::sample::{Row, Sample, is_filled};
use super::{Reader, listed, quoted};
use crate::note::Note;

/// Parts of the names that a time of day goes by.
const TIME_WORDS: [&str; 5] = ["time", "zeit", "hour", "heure", "hora"];

/// After how many characters each word of the line ends.
fn word_ends(line: &str) -> Vec<usize> {
    let pairs = line.chars().zip(line.chars().skip(1).chain([' '])).enumerate();
    pairs
        .filter(|(_, (c, next))| !c.is_whitespace() && next.is_whitespace())
        .map(|(place, _)| place + 1)
        .collect()
}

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
    sample: &'a Sample,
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

    /// In a table that is aligned to the right, as pandas prints it, a name shows which cell is its own.
    fn misalignment(&self) -> Option<Finding> {
        let names = word_ends(self.line);
        let is_padded = self.line.starts_with(' ') || self.line.contains("  ");
        if !is_padded || names.len() != self.header.len() {
            return None;
        }
        let rows: Vec<Vec<usize>> =
            self.rows.iter().map(|row| word_ends(&self.sample.lines[row.index].text)).collect();
        let is_over_another = |&&place: &&usize| {
            rows.iter().all(|cells| {
                cells.last() == names.last()
                    && cells.binary_search(&names[place]).is_ok_and(|own| own != place)
            })
        };
        let name = quoted(&self.header[*self.used.iter().find(is_over_another)?]);
        Some(Finding::Misfit(format!("{name} stands over another cell than its place says")))
    }

    /// A name of two words after a column that is used makes up for a cell of two words before it.
    fn split_phrases(&self) -> Option<Finding> {
        let (cells, is_unused) = (&self.rows[0].cells, |place: usize| !self.used.contains(&place));
        let pair = (1..self.header.len()).rfind(|&place| is_unused(place - 1) && is_unused(place))?;
        let last_used = *self.used.iter().filter(|&&place| place < pair).max()?;
        let before = cells.get(..=last_used)?;
        let names_time =
            |place: usize| TIME_WORDS.iter().any(|word| self.header[place].to_lowercase().contains(word));
        let moment = before
            .windows(2)
            .position(|two| Date::parse(&two[0]).is_some() && Time::parse(&two[1]).is_some());
        if moment.is_some_and(|date| names_time(date) && !names_time(date + 1)) {
            return Some(Finding::Misfit("a date and its time take two cells under one name".to_owned()));
        }
        before.iter().any(|cell| !is_value(cell)).then(|| Finding::Remark(Note::Fact(self.mapping())))
    }

    /// Words in a comment that the formula does not know may be no names at all.
    fn unknown_words(&self) -> Option<Finding> {
        (self.used.len() < self.header.iter().filter(|word| !word.is_empty()).count())
            .then(|| Finding::Remark(Note::Fact(format!("a comment is the header, so {}", self.mapping()))))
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
    index: usize,
    layout: &Layout,
    used: &[usize],
    sample: &Sample,
    reader: &dyn Reader,
    notes: &mut Vec<Note>,
) -> Result<(), String> {
    let (line, rows) = (&sample.lines[index], layout.rows(sample));
    if rows.is_empty() {
        return Ok(());
    }
    let pairing = Pairing { line: &line.text, header: &layout.header, used, rows, sample };
    let finding = match layout.separator {
        _ if !is_filled(line) => pairing.unknown_words(),
        Separator::Spaces => pairing.misalignment().or_else(|| pairing.split_phrases()),
        _ => pairing.row_names(),
    };
    match finding {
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

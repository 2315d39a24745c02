//! Splits a line that may be the header. The rows below it settle the separator, whatever names are wanted.

use std::cmp::Reverse;

use super::cells::{self, filled_width};
use super::delimited::{self, Separator};
use super::names;
use super::sample::{Row, Sample};

pub struct Layout {
    pub separator: Separator,
    /// A cell for each column. A column without a header has an empty one.
    pub header: Vec<String>,
    /// Where in the sample the rows start.
    pub start: usize,
}

/// The ways to split the line at `index` into a header.
pub fn splits(sample: &Sample, index: usize) -> Vec<Layout> {
    let line = &sample.lines[index].text;
    // NumPy writes its header as a comment. In a spreadsheet, `#` may head a column of its own.
    let texts = match cells::comment(line) {
        Some(text) if text.starts_with('\t') => vec![text.trim_start(), text],
        Some(text) => vec![text],
        None => vec![line.as_str()],
    };
    let split = |text: &str, separator: Separator| {
        let (cells, further_lines) = delimited::row_among(text, &sample.lines[index + 1..], separator)?;
        let is_quoted = text.contains('"');
        let header = if is_quoted { cells } else { names::with_units_joined(cells, separator.text()) };
        (filled_width(&header) > 0).then_some(Layout { separator, header, start: index + 1 + further_lines })
    };
    sample
        .separators()
        .flat_map(|separator| texts.iter().filter_map(move |text| split(text, separator)))
        .collect()
}

impl Layout {
    pub fn rows<'s>(&self, sample: &'s Sample) -> &'s [Row] {
        sample.rows(self.separator, self.start)
    }

    pub fn agreeing<'s>(&self, sample: &'s Sample) -> impl Iterator<Item = &'s Row> {
        self.rows(sample).iter().filter(|row| row.agrees_with(&self.header))
    }

    /// Whether every row has one cell more than the header, and not just a separator at its end.
    pub fn is_one_short(&self, sample: &Sample) -> bool {
        let (rows, width) = (self.rows(sample), self.header.len() + 1);
        rows.iter().all(|row| row.cells.len() == width)
            && rows
                .iter()
                .any(|row| filled_width(&row.cells) == width || sample.lines[row.index].text.ends_with('"'))
    }

    pub fn add_row_names(&mut self) {
        self.header.insert(0, String::new());
    }

    /// Whether the separator parts the rows too. Spaces also stand in titles and footers, so half the rows must have them.
    fn parts_rows(&self, sample: &Sample) -> bool {
        let rows = self.rows(sample);
        let parted = rows.iter().filter(|row| row.cells.len() > 1).count();
        rows.is_empty()
            || if self.separator == Separator::Spaces { 2 * parted >= rows.len() } else { parted > 0 }
    }

    /// The better fit has the lower rank.
    fn rank(&self, sample: &Sample) -> impl Ord + use<> {
        let rows = || self.agreeing(sample);
        Reverse((rows().count(), rows().any(Row::has_value), rows().all(Row::is_all_values)))
    }

    /// The best of the `splits` of the line at `index`.
    pub fn settle(sample: &Sample, index: usize, mut splits: Vec<Self>) -> Option<Self> {
        let line = &sample.lines[index].text;
        for split in splits.iter_mut().filter(|_| line.starts_with('"')) {
            if split.is_one_short(sample) && split.rows(sample).iter().all(|row| row.has_quoted_label) {
                split.add_row_names();
            }
        }
        let (mut parted, others): (Vec<_>, Vec<_>) =
            splits.into_iter().partition(|split| split.header.len() > 1 && split.parts_rows(sample));
        let ousts_spaces = |split: &Self| {
            split.separator.is_punctuation()
                || (split.separator == Separator::Tab && sample.has_phrases_between_tabs(split.start))
        };
        if parted.iter().any(ousts_spaces) {
            parted.retain(|split| split.separator != Separator::Spaces);
        }
        // `t, y` above rows with spaces has no names that end in commas.
        for spaced in parted.iter_mut().filter(|split| split.separator == Separator::Spaces) {
            let is_alike =
                |other: &&Self| other.separator.is_punctuation() && other.header.len() == spaced.header.len();
            if let Some(other) = others.iter().find(is_alike) {
                spaced.header.clone_from(&other.header);
            }
        }
        parted
            .into_iter()
            .min_by_key(|split| split.rank(sample))
            .or_else(|| Self::unparted(sample, index, others))
    }

    /// The layout where nothing parts both the header and the rows.
    fn unparted(sample: &Sample, index: usize, mut splits: Vec<Self>) -> Option<Self> {
        // NumPy takes its header as one text, so `# t y` may stand above commas, and `# t,y` above spaces.
        if cells::comment(&sample.lines[index].text).is_some()
            && let Some((separator, width)) = sample.shape(index, 2)
            && let Some(place) = splits.iter().position(|split| split.header.len() == width)
            && (separator != Separator::Comma || !sample.may_be_one_column(index))
        {
            return Some(Self { separator, ..splits.swap_remove(place) });
        }
        let is_marked = |split: &Self| split.header.len() > 1 && split.separator != Separator::Spaces;
        let place = splits.iter().position(is_marked).or(splits.len().checked_sub(1))?;
        Some(splits.swap_remove(place))
    }
}

//! Says what a file has, when no line of it has the names that are wanted.

use super::cells::{filled_width, is_prose};
use super::layout::{self, Layout};
use super::sample::{Row, Sample, is_filled};
use super::{Reader, listed};

/// How far down the header may be, comments and empty lines apart.
pub const MOST_TITLE_LINES: usize = 100;

pub fn fault_at(sample: &Sample, index: usize, fault: &str) -> String {
    format!("the header on line {} {fault}", sample.lines[index].number)
}

fn layout_at(sample: &Sample, index: usize) -> Option<Layout> {
    Layout::settle(sample, index, layout::splits(sample, index))
}

/// The place of a line of words above a row of values, or else of the comment above the first row.
fn likely_header(sample: &Sample) -> Option<usize> {
    let (separator, _) = sample.shape(0, 1)?;
    let rows = sample.rows(separator, 0);
    let heads = |upper: &Row, lower: &Row| {
        // A title fills few of the cells.
        let words = upper.cells.iter().filter(|cell| !cell.is_empty()).count();
        !upper.has_value() && lower.has_value() && 2 * words >= filled_width(&lower.cells)
    };
    if let Some(pair) = rows.windows(2).take(MOST_TITLE_LINES).find(|pair| heads(&pair[0], &pair[1])) {
        return Some(pair[0].index);
    }
    let first = rows.first().filter(|first| first.has_value())?;
    sample.lines[..first.index].iter().rposition(|line| !line.text.trim().is_empty())
}

pub fn explain(sample: &Sample, reader: &dyn Reader) -> String {
    if sample.lines.iter().all(|line| line.text.trim().is_empty()) {
        return "it is empty".to_owned();
    }
    let Some(first) = sample.lines.iter().position(is_filled) else {
        return "it has only comments, which are lines that start with #".to_owned();
    };
    if let Some(index) = likely_header(sample)
        && let Some(layout) = layout_at(sample, index)
        && layout.agreeing(sample).next().is_some()
        && (is_filled(&sample.lines[index]) || !is_prose(&layout.header))
    {
        return fault_at(sample, index, &reader.lack_in(&layout.header));
    }
    let found = match sample.shape(0, 1) {
        Some((separator, _)) => listed(&sample.rows(separator, 0)[0].cells),
        None => listed(&layout_at(sample, first).map_or_else(Vec::new, |layout| layout.header)),
    };
    let (wanted, fix) = (reader.wanted(), reader.fix_by_place());
    format!("it has no header with {wanted}, and no JSON object; its first line has {found}; {fix}")
}

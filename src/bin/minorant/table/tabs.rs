//! Tells a table with tabs, whose cells may hold spaces, from one that any white space parts.

use super::cells::{is_missing, is_value};
use super::delimited::Separator;
use super::sample::{Row, Sample};
use super::{Purpose, listed};

fn is_tabbed(row: &&Row) -> bool {
    row.cells.len() > 1
}

/// Whether the cell is like `Run 1` or `2024-01-05 09:30`, rather than numbers side by side.
fn is_phrase(cell: &str) -> bool {
    cell.contains(' ') && !cell.split_whitespace().all(|word| is_value(word) || is_missing(word))
}

/// Whether tabs part most rows from `index` on, and leave spaces that belong inside a cell.
pub fn hold_phrases(sample: &Sample, index: usize) -> bool {
    let rows = sample.rows(Separator::Tab, index);
    let tabbed = || rows.iter().filter(is_tabbed);
    2 * tabbed().count() >= rows.len()
        && tabbed().filter(|row| row.has_value()).any(|row| row.cells.iter().any(|cell| is_phrase(cell)))
}

/// Refuses rows that were split at spaces, if tabs alone would put other values in the `used` columns.
pub fn check_no_rival(sample: &Sample, start: usize, used: &[usize], purpose: Purpose) -> Result<(), String> {
    let spaced = sample.rows(Separator::Spaces, start);
    for row in sample.rows(Separator::Tab, start).iter().filter(is_tabbed) {
        let Ok(same) = spaced.binary_search_by_key(&row.index, |other| other.index) else { continue };
        let is_readable = |&place: &usize| row.cells.get(place).is_some_and(|cell| is_value(cell));
        if row.cells.iter().any(|cell| cell.contains(' '))
            && used.iter().any(|&place| row.cells.get(place) != spaced[same].cells.get(place))
            && (purpose == Purpose::Batch || used.iter().all(is_readable))
        {
            return Err(format!(
                "line {} has {} between its tabs, but spaces could part cells too; \
                 put quotes around a cell that holds a space, or a tab between all cells",
                sample.lines[row.index].number,
                listed(&row.cells)
            ));
        }
    }
    Ok(())
}

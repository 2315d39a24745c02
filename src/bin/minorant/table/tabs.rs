//! Tells a table with tabs, whose cells may hold spaces, from one that any white space parts.

use super::cells::is_value;
use super::delimited::Separator;
use super::sample::Sample;
use super::{Purpose, listed};

/// Refuses rows that were split at spaces, if tabs alone would put other values in the `used` columns.
pub fn check_no_rival(sample: &Sample, start: usize, used: &[usize], purpose: Purpose) -> Result<(), String> {
    let spaced = sample.rows(Separator::Spaces, start);
    for row in sample.rows(Separator::Tab, start).iter().filter(|row| row.cells.len() > 1) {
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

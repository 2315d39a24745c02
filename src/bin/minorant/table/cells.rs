//! What kind of thing a cell or a line is, before anything is made of it.

use super::amounts::Amount;
use super::dates::Date;
use super::decimals;

/// What R, NumPy, pandas, databases and spreadsheets write where there is no value.
const MISSING: [&str; 11] = ["", "NA", "NaN", "-nan", "#N/A", "#NV", "N/A", "<NA>", "NaT", "null", "\\N"];

/// What a spreadsheet shows where its own formula failed. A row that starts so is no comment.
const FAILURES: [&str; 12] = [
    "#N/A", "#NV", "#N/D", "#N/B", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#WERT!",
    "#VALEUR!",
];

pub fn is_missing(cell: &str) -> bool {
    MISSING.iter().any(|mark| mark.eq_ignore_ascii_case(cell))
}

/// Whether the cell is a number under some convention, or a date.
pub fn is_value(cell: &str) -> bool {
    decimals::may_be_number(Amount::of(cell).digits) || Date::parse(cell).is_some()
}

/// The text of a comment, without its marks.
pub fn comment(line: &str) -> Option<&str> {
    let text = line.trim_start_matches(' ');
    let is_failure = |failure: &&str| {
        text.strip_prefix(failure).is_some_and(|rest| !rest.starts_with(char::is_alphanumeric))
    };
    (text.starts_with('#') && !FAILURES.iter().any(is_failure)).then(|| text.trim_start_matches('#'))
}

/// How many cells there are up to the last that is not empty.
pub fn filled_width(cells: &[String]) -> usize {
    cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
}

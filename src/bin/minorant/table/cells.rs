//! What kind of thing a cell or a line is, before anything is made of it.

use super::amounts::Amount;
use super::dates::Date;
use super::decimals;

/// What R, NumPy, pandas, databases and spreadsheets write where there is no value.
const MISSING: [&str; 11] = ["", "NA", "NaN", "-nan", "#N/A", "#NV", "N/A", "<NA>", "NaT", "null", "\\N"];

/// Between two words, these make a sentence of them.
const CONNECTIVES: [&str; 14] =
    ["versus", "vs", "vs.", "against", "over", "per", "of", "in", "is", "as", "and", "the", "for", "by"];

/// A spreadsheet's errors, in various languages, that do not end in `!` or `?`.
const BARE_FAILURES: [&str; 9] =
    ["#N/A", "#NV", "#N/D", "#N/B", "#I/T", "#Н/Д", "#YOK", "#HIÁNYZIK", "#NENÍ_K_DISPOZICI"];

/// A column that is too narrow shows this or more. Fewer often start a comment.
const OVERFLOW: &str = "###";

pub const CELL_ENDS: [char; 4] = [',', ';', '|', '\t'];

pub fn is_missing(cell: &str) -> bool {
    MISSING.iter().any(|mark| mark.eq_ignore_ascii_case(cell))
}

/// Whether the cell is a number under some convention, or a date.
pub fn is_value(cell: &str) -> bool {
    decimals::may_be_number(Amount::of(cell).digits) || Date::parse(cell).is_some()
}

/// Whether the cell is what a spreadsheet shows where its own formula failed, such as `#N/A` or `#¡DIV/0!`.
pub fn is_failure(cell: &str) -> bool {
    let is_shouted = || {
        cell.ends_with(['!', '?']) && cell.contains(char::is_alphabetic) && !cell.contains(char::is_lowercase)
    };
    cell.starts_with('#')
        && (BARE_FAILURES.iter().any(|mark| mark.eq_ignore_ascii_case(cell)) || is_shouted())
}

/// The text of a comment, without its marks. A row that starts with a spreadsheet's error is none.
pub fn comment(line: &str) -> Option<&str> {
    let marked = Some(line.trim_start_matches(' ')).filter(|marked| marked.starts_with('#'))?;
    let text = marked.trim_start_matches('#');
    let first_word = marked.split(|c: char| c.is_whitespace() || CELL_ENDS.contains(&c)).next()?;
    let is_overflow = marked.starts_with(OVERFLOW) && text.starts_with(CELL_ENDS);
    (!is_failure(first_word) && !is_overflow).then_some(text)
}

/// How many cells there are up to the last that is not empty.
pub fn filled_width(cells: &[String]) -> usize {
    cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
}

/// Whether an optional cell was left empty on purpose. A spreadsheet's error stands for something unknown.
pub fn is_blank(cell: &str) -> bool {
    is_missing(cell) && !is_failure(cell)
}

/// Whether a digit comes before any letter, as in `<0.5` or `3 kg`.
pub fn starts_like_number(cell: &str) -> bool {
    cell.chars().find(|c| c.is_alphanumeric()).is_some_and(|c| c.is_ascii_digit())
}

/// Whether the words of a comment are a remark or a setting, such as `y versus t` or `y = 3`.
pub fn is_prose(words: &[String]) -> bool {
    let is_no_name = |word: &String| word.starts_with('=') || word.ends_with([':', '=']) || is_value(word);
    let mut inner = words.iter().skip(1).rev().skip(1);
    words.iter().any(is_no_name) || inner.any(|word| CONNECTIVES.contains(&word.as_str()))
}

/// Whether the cell is like `Run 1` or `2024-01-05 09:30`, rather than numbers side by side.
pub fn is_phrase(cell: &str) -> bool {
    cell.contains(' ') && !cell.split_whitespace().all(|word| is_value(word) || is_missing(word))
}

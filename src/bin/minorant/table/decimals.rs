//! Reads numbers as a spreadsheet writes them, and refuses those that could mean two things.

use std::borrow::Cow;

/// Whether a comma stands directly between two digits.
fn has_decimal_comma(text: &str) -> bool {
    text.as_bytes()
        .windows(3)
        .any(|three| three[0].is_ascii_digit() && three[1] == b',' && three[2].is_ascii_digit())
}

/// Whether `text` is a whole number with `separator` between its thousands.
fn is_grouped(text: &str, separator: char) -> bool {
    let mut groups = text.trim_start_matches(['-', '+', '−']).split(separator);
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let leads = groups
        .next()
        .is_some_and(|first| (1..=3).contains(&first.len()) && is_digits(first) && !first.starts_with('0'));
    leads && text.contains(separator) && groups.all(|group| group.len() == 3 && is_digits(group))
}

/// Whether `text` is like `1,234.5`, whose point shows that its commas part thousands.
fn is_grouped_before_point(text: &str) -> bool {
    text.split_once('.').is_some_and(|(whole, fraction)| {
        is_grouped(whole, ',') && fraction.bytes().all(|byte| byte.is_ascii_digit())
    })
}

/// Whether `text` is a bare number in parentheses, which is how accountants write a negative one.
fn is_bracketed(text: &str) -> bool {
    let inside = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    inside.is_some_and(|inside| inside.bytes().all(|byte| byte.is_ascii_digit() || b".,".contains(&byte)))
}

/// How a delimited file writes its numbers.
#[derive(Clone, Copy)]
pub struct Convention {
    pub(super) delimiter: char,
    /// Whether any of its cells has shown a decimal comma.
    pub(super) has_commas: bool,
}

impl Convention {
    fn has_comma(cell: &str) -> bool {
        has_decimal_comma(cell) && !cell.contains(['(', '[']) && !is_grouped_before_point(cell)
    }

    /// Whether the cell is a number with a comma that can only mark decimals. Semicolons are a sign of that too.
    pub(super) fn shows_comma(self, cell: &str) -> bool {
        let is_number =
            || cell.trim_end_matches("pi").chars().all(|c| c.is_ascii_digit() || ".,+-−eE*/ ".contains(c));
        Self::has_comma(cell) && is_number() && (self.delimiter == ';' || !is_grouped(cell, ','))
    }

    /// The number with a decimal point.
    pub fn with_point(self, cell: &str) -> Result<Cow<'_, str>, String> {
        let ambiguous = |mark| {
            Err(format!(
                "`{cell}` is ambiguous: its {mark} could mark decimals or thousands; write it without one, or add a 0"
            ))
        };
        match cell.split_once(',').filter(|_| Self::has_comma(cell)) {
            _ if is_bracketed(cell) => Err(format!(
                "`{cell}` is ambiguous: its parentheses could mark a negative number; write it without them"
            )),
            None if is_grouped_before_point(cell) => Ok(cell.replace(',', "").into()),
            None if self.has_commas && is_grouped(cell, '.') => ambiguous("point"),
            Some(_) if is_grouped(cell, ',') && !self.has_commas => ambiguous("comma"),
            Some((whole, fraction)) if is_grouped(whole, '.') => {
                Ok(format!("{}.{fraction}", whole.replace('.', "")).into())
            }
            Some(_) if !cell.contains('.') => Ok(cell.replace(',', ".").into()),
            _ => self.check_formula(cell).map(|()| cell.into()),
        }
    }

    pub fn check_formula(self, formula: &str) -> Result<(), String> {
        if !self.has_commas || !has_decimal_comma(formula) {
            return Ok(());
        }
        Err("the formula is ambiguous: the file has decimal commas, but in a formula a comma separates arguments; \
             write decimals with a point and put a space after each comma"
            .to_owned())
    }
}

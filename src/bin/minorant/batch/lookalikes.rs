//! Cells that would pass for arithmetic, but that other programs write for something else.

use crate::fault::Fault;
use crate::table::dates::looks_like_date;

/// Fortran drops the `E` from an exponent that has this many digits.
const BARE_EXPONENT_DIGITS: usize = 3;

fn is_decimal(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit())
        && text.chars().all(|c| c.is_ascii_digit() || ".,".contains(c))
}

/// Digits around at most one point, perhaps after a minus sign. Most cells are such, and need no closer look.
pub fn is_plain_decimal(cell: &str) -> bool {
    let size = cell.strip_prefix('-').unwrap_or(cell);
    let mut others = size.bytes().filter(|byte| !byte.is_ascii_digit());
    size.starts_with(|c: char| c.is_ascii_digit())
        && matches!((others.next(), others.next()), (None | Some(b'.'), None))
}

/// `1.5(2)` or `1.5(2)e-3`, where the parentheses hold the error of the last digits.
fn has_uncertainty(size: &str) -> bool {
    let Some((value, rest)) = size.split_once('(') else { return false };
    is_decimal(value.trim_end()) && rest.split_once(')').is_some_and(|(error, _)| is_decimal(error))
}

/// `0.1234-100`.
fn has_bare_exponent(size: &str) -> bool {
    size.split_once(['-', '+']).is_some_and(|(digits, exponent)| {
        is_decimal(digits)
            && digits.contains(['.', ','])
            && exponent.len() == BARE_EXPONENT_DIGITS
            && exponent.bytes().all(|byte| byte.is_ascii_digit())
    })
}

fn refusal(name: &str, cell: &str, likeness: &str, fix: &str) -> Result<(), Fault> {
    Err(Fault::Input(format!("`{name}` is `{}`, which looks like {likeness}; {fix}", cell.trim())))
}

pub fn refuse_date(name: &str, cell: &str) -> Result<(), Fault> {
    if looks_like_date(cell.trim()) {
        return refusal(name, cell, "a date", "give a number, or put spaces around the signs of arithmetic");
    }
    Ok(())
}

/// Refuses an end or a parameter that may not be the arithmetic that it seems.
pub fn refuse_lookalike(name: &str, cell: &str) -> Result<(), Fault> {
    if is_plain_decimal(cell) {
        return Ok(());
    }
    let size = cell.trim().trim_start_matches(['-', '+', '−']);
    if has_uncertainty(size) {
        return refusal(
            name,
            cell,
            "a number with its uncertainty",
            "give the number alone, or write * for a product",
        );
    }
    if has_bare_exponent(size) {
        return refusal(
            name,
            cell,
            "a number from Fortran",
            "put an e before its exponent, or spaces around the sign of arithmetic",
        );
    }
    refuse_date(name, cell)
}

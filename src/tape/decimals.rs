//! A list of decimals that keep their exact meaning.

use crate::number::Rational;

/// Decimals as they were written, one after the other.
#[derive(Clone, Default)]
pub(crate) struct Decimals {
    nearest: Vec<f64>,
    /// Whether `nearest` is the very number.
    is_exact: Vec<bool>,
    text: String,
    ends: Vec<usize>,
}

impl Decimals {
    /// Adds a decimal literal, perhaps with a minus sign, or says that `text` is none.
    pub(crate) fn push(&mut self, text: &str) -> bool {
        let size = text.strip_prefix('-').unwrap_or(text);
        let is_plain = size.starts_with(|c: char| c.is_ascii_digit() || c == '.');
        let Some(nearest) = text.parse::<f64>().ok().filter(|_| is_plain) else { return false };
        // Most decimals are no binary numbers, and their floats show that without exact arithmetic.
        let is_short = nearest.to_bits().trailing_zeros() >= f64::MANTISSA_DIGITS / 2;
        let exact = is_short.then(|| Rational::of_double(nearest)).flatten();
        self.is_exact.push(exact.is_some() && exact == Rational::of_literal(text));
        self.nearest.push(nearest);
        self.text.push_str(text);
        self.ends.push(self.text.len());
        true
    }

    pub(super) fn len(&self) -> usize {
        self.nearest.len()
    }

    /// Whether both were given as the same text.
    pub(super) fn is_same(&self, other: &Self) -> bool {
        self.text == other.text && self.ends == other.ends
    }

    #[inline(always)]
    pub(super) fn nearest(&self, row: usize) -> f64 {
        self.nearest[row]
    }

    /// The text in a row, unless the nearest `f64` is the very number.
    #[inline(always)]
    pub(super) fn inexact_text(&self, row: usize) -> Option<&str> {
        if self.is_exact[row] {
            return None;
        }
        let start = row.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        Some(&self.text[start..self.ends[row]])
    }
}

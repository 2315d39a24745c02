//! A list of numbers that a sum runs over.

use super::Scalar;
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
}

#[derive(Clone)]
pub(crate) enum Column {
    Doubles(Vec<f64>),
    Decimals(Decimals),
    Scalars(Vec<Scalar>),
    /// Successive integers: the first, and how many.
    Range(i64, usize),
}

/// One number of a column.
pub(crate) enum Cell<'a> {
    Double(f64),
    /// A decimal that no `f64` need equal, with the nearest one.
    Decimal(&'a str, f64),
    Scalar(&'a Scalar),
}

impl Column {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Doubles(values) => values.len(),
            Self::Decimals(decimals) => decimals.nearest.len(),
            Self::Scalars(values) => values.len(),
            Self::Range(_, count) => *count,
        }
    }

    /// The first row whose float is not finite.
    pub(crate) fn first_not_finite(&self) -> Option<usize> {
        if let Self::Doubles(values) = self {
            values.iter().position(|value| !value.is_finite())
        } else {
            None
        }
    }

    /// Whether both were given as the same floats, or as the same text.
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Doubles(a), Self::Doubles(b)) => a == b,
            (Self::Decimals(a), Self::Decimals(b)) => a.text == b.text && a.ends == b.ends,
            _ => false,
        }
    }

    #[inline(always)]
    pub(crate) fn cell(&self, row: usize) -> Cell<'_> {
        match self {
            Self::Doubles(values) => Cell::Double(values[row]),
            Self::Decimals(decimals) if decimals.is_exact[row] => Cell::Double(decimals.nearest[row]),
            Self::Decimals(Decimals { nearest, text, ends, .. }) => {
                let start = row.checked_sub(1).map_or(0, |previous| ends[previous]);
                Cell::Decimal(&text[start..ends[row]], nearest[row])
            }
            Self::Scalars(values) => Cell::Scalar(&values[row]),
            Self::Range(first, _) => Cell::Double((first + row as i64) as f64),
        }
    }
}

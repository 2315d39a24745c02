//! Decimal text for binary numbers, rounded in a chosen direction.

use std::cmp::Ordering;
use std::f64::consts::{LOG2_10, LOG10_2};
use std::fmt;

use super::Round;

/// The longest exact decimal expansion of an `f64` has this many significant digits.
const EXACT_DOUBLE_DIGITS: usize = 767;

const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
const EXPONENT_BIAS: u32 = f64::MAX_EXP as u32 - 1;
const EXPONENT_MASK: u32 = 2 * EXPONENT_BIAS + 1;

/// The bits that resolve `digits` decimal digits.
pub(crate) fn bits_for_digits(digits: u32) -> u32 {
    (f64::from(digits) * LOG2_10).ceil() as u32
}

/// The decimal digits that tell any two numbers of `bits` bits apart.
pub(crate) fn digits_for_bits(bits: u32) -> usize {
    (f64::from(bits) * LOG10_2).ceil() as usize + 1
}

/// A number in decimal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Decimal {
    Nan,
    Infinite {
        negative: bool,
    },
    Zero,
    /// `d.ddd` times ten to the power `exponent`. The digits neither start nor end with 0.
    Finite {
        negative: bool,
        digits: String,
        exponent: i64,
    },
}

impl Decimal {
    /// Reads `[-]ddd.ddd[e[±]ddd]`, or what Rust prints for a number that is not finite.
    pub(crate) fn parse(text: &str) -> Self {
        let negative = text.starts_with('-');
        let text = text.trim_start_matches('-');
        match text {
            "NaN" => return Self::Nan,
            "inf" => return Self::Infinite { negative },
            _ => {}
        }
        let (significand, power) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        // An exponent too long to read is beyond every number type.
        let limit = i64::MAX / 4;
        let power = power.parse().unwrap_or(if power.starts_with('-') { -limit } else { limit });
        let (whole, fraction) = significand.split_once('.').unwrap_or((significand, ""));
        let whole = whole.trim_start_matches('0');
        let mut digits =
            [whole, if whole.is_empty() { fraction.trim_start_matches('0') } else { fraction }].concat();
        let significant = digits.len();
        digits.truncate(digits.trim_end_matches('0').len());
        if digits.is_empty() {
            return Self::Zero;
        }
        let exponent = power.clamp(-limit, limit) + significant as i64 - fraction.len() as i64 - 1;
        Self::Finite { negative, digits, exponent }
    }

    pub(crate) fn of_double(value: f64, digits: usize, round: Round) -> Self {
        let kept = digits.clamp(1, EXACT_DOUBLE_DIGITS);
        match round {
            Round::Nearest => Self::parse(&format!("{value:.*e}", kept - 1)),
            _ => Self::nearly_exact(value, kept).unwrap_or_else(|| Self::exact(value)).cut(kept, round),
        }
    }

    /// The value to one more digit than `kept`, which is faster than all. Unless that digit is 0, rounding to it
    /// has crossed no number of `kept` digits.
    fn nearly_exact(value: f64, kept: usize) -> Option<Self> {
        let longer = Self::parse(&format!("{value:.kept$e}"));
        matches!(&longer, Self::Finite { digits, .. } if digits.len() > kept).then_some(longer)
    }

    pub(crate) fn exact(value: f64) -> Self {
        // Each binary place after the point takes one decimal place.
        let biased = (value.to_bits() >> FRACTION_BITS) as u32 & EXPONENT_MASK;
        let trailing = (value.to_bits() | 1 << FRACTION_BITS).trailing_zeros();
        let places = (EXPONENT_BIAS + FRACTION_BITS).saturating_sub(biased.max(1) + trailing) as usize;
        Self::parse(&format!("{value:.places$}"))
    }

    /// Keeps `kept` digits, rounding up or down.
    fn cut(self, kept: usize, round: Round) -> Self {
        let Self::Finite { negative, mut digits, mut exponent } = self else { return self };
        let away_from_zero = digits.len() > kept && negative == (round == Round::Down);
        digits.truncate(kept);
        let dropped = if away_from_zero { '9' } else { '0' };
        digits.truncate(digits.trim_end_matches(dropped).len());
        if away_from_zero {
            let last = digits.pop();
            exponent += i64::from(last.is_none());
            digits.push(last.map_or('1', |digit| char::from(digit as u8 + 1)));
        }
        Self::Finite { negative, digits, exponent }
    }

    /// Compares two numbers that are neither negative nor NaN.
    pub(crate) fn compare_size(&self, other: &Self) -> Ordering {
        fn key(decimal: &Decimal) -> (i64, &str) {
            match decimal {
                Decimal::Finite { digits, exponent, .. } => (*exponent, digits),
                Decimal::Zero => (i64::MIN, ""),
                _ => (i64::MAX, ""),
            }
        }
        key(self).cmp(&key(other))
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (negative, digits, exponent) = match self {
            Self::Nan => return out.pad("nan"),
            Self::Infinite { negative } => return out.pad(if *negative { "-inf" } else { "inf" }),
            Self::Zero => return out.pad("0"),
            Self::Finite { negative, digits, exponent } => (*negative, digits, *exponent),
        };
        let sign = if negative { "-" } else { "" };
        let with_point = |whole: usize| match digits.split_at_checked(whole) {
            Some((before, after)) if !after.is_empty() => format!("{before}.{after}"),
            _ => format!("{digits:0<whole$}"),
        };
        out.pad(&match exponent {
            -4..0 => format!("{sign}0.{}{digits}", "0".repeat((-exponent - 1) as usize)),
            0..16 => format!("{sign}{}", with_point(exponent as usize + 1)),
            _ => format!("{sign}{}e{exponent}", with_point(1)),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn doubles_print_rounded_in_the_direction_asked() {
        // The double nearest to 0.1 is 0.1000000000000000055511...
        for (value, digits, down, up) in [
            (0.1, 17, "0.1", "0.10000000000000001"),
            (-0.1, 3, "-0.101", "-0.1"),
            (9.996, 3, "9.99", "10"),
            (0.5, 1, "0.5", "0.5"),
            (1234.5, 2, "1200", "1300"),
            (5e-324, 2, "4.9e-324", "5e-324"),
            (f64::MAX, 2, "1.7e308", "1.8e308"),
            (f64::NEG_INFINITY, 5, "-inf", "-inf"),
        ] {
            assert_eq!(Decimal::of_double(value, digits, Round::Down).to_string(), down);
            assert_eq!(Decimal::of_double(value, digits, Round::Up).to_string(), up);
        }
    }
}

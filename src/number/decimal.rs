//! Decimal text for binary numbers, rounded in a chosen direction.

use std::cmp::Ordering;
use std::f64::consts::{LOG2_10, LOG10_2};
use std::fmt::{self, Write};

use super::{Round, Whole};

/// The longest exact decimal expansion of an `f64` has this many significant digits.
const EXACT_DOUBLE_DIGITS: usize = 767;

/// Numbers with these decimal exponents are written without one.
const PLAIN_EXPONENTS: std::ops::Range<i64> = -4..16;

/// Room for the text of any `f64`.
const DOUBLE_TEXT_BYTES: usize = 24;

const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
const EXPONENT_BIAS: u32 = f64::MAX_EXP as u32 - 1;
const EXPONENT_MASK: u32 = 2 * EXPONENT_BIAS + 1;

/// The biased exponent, and the fraction.
fn fields(value: f64) -> (u32, u64) {
    ((value.to_bits() >> FRACTION_BITS) as u32 & EXPONENT_MASK, value.to_bits() & ((1 << FRACTION_BITS) - 1))
}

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
        let mut digits = String::with_capacity(DOUBLE_TEXT_BYTES.max(significand.len()));
        digits.extend([whole, if whole.is_empty() { fraction.trim_start_matches('0') } else { fraction }]);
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
        Self::by_integers(value, kept, round).unwrap_or_else(|| match round {
            Round::Nearest => Self::parse(&format!("{value:.*e}", kept - 1)),
            _ => Self::exact(value).cut(kept, round),
        })
    }

    /// The same for a number of ordinary size, whose product with a power of ten fits 128 bits exactly.
    fn by_integers(value: f64, kept: usize, round: Round) -> Option<Self> {
        let (biased, fraction) = fields(value);
        let (significand, size) =
            (u128::from(fraction | 1 << FRACTION_BITS), biased as i32 - EXPONENT_BIAS as i32);
        let limit = 10_u64.checked_pow(kept as u32)?;
        // The value times 10^places, as a whole number, what is cut off, and half of a unit.
        let scaled = |places: i32| {
            let product = significand.checked_mul(5_u128.checked_pow(places.try_into().ok()?)?)?;
            let unit = 1_u128.checked_shl((FRACTION_BITS as i32 - size - places).try_into().ok()?)?;
            Some((
                u64::try_from(product >> unit.trailing_zeros()).ok()?,
                product & (unit - 1),
                unit / 2,
                places,
            ))
        };
        // The decimal exponent is this estimate or one more.
        let places = kept as i32 - 1 - (f64::from(size) * LOG10_2).floor() as i32;
        let first = scaled(places)?;
        let (whole, rest, half, places) = if first.0 < limit { first } else { scaled(places - 1)? };
        let is_away = rest > 0
            && match round {
                Round::Nearest => rest > half || (rest == half && whole % 2 == 1),
                _ => (value < 0.0) == (round == Round::Down),
            };
        let mut digits = String::with_capacity(DOUBLE_TEXT_BYTES);
        write!(digits, "{}", whole + u64::from(is_away)).ok()?;
        let exponent = digits.len() as i64 - 1 - i64::from(places);
        digits.truncate(digits.trim_end_matches('0').len());
        Some(Self::Finite { negative: value < 0.0, digits, exponent })
    }

    pub(crate) fn exact(value: f64) -> Self {
        let (biased, fraction) = fields(value);
        if biased == EXPONENT_MASK {
            return Self::parse(&value.to_string());
        }
        // A subnormal number has the least exponent, and no leading one.
        let significand = fraction | u64::from(biased > 0) << FRACTION_BITS;
        let exponent = biased.max(1) as i32 - (EXPONENT_BIAS + FRACTION_BITS) as i32;
        Self::of_binary(Whole::new(significand), exponent, value < 0.0)
    }

    /// `significand` times 2 to the power `exponent`, exactly.
    pub(crate) fn of_binary(significand: Whole, exponent: i32, negative: bool) -> Self {
        let (digits, exponent) = significand.scaled(exponent);
        if digits.is_empty() { Self::Zero } else { Self::Finite { negative, digits, exponent } }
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

impl Decimal {
    pub(crate) fn text(self) -> String {
        let (negative, mut text, exponent) = match self {
            Self::Nan => return "nan".to_owned(),
            Self::Infinite { negative } => return if negative { "-inf" } else { "inf" }.to_owned(),
            Self::Zero => return "0".to_owned(),
            Self::Finite { negative, digits, exponent } => (negative, digits, exponent),
        };
        let whole = if PLAIN_EXPONENTS.contains(&exponent) { exponent + 1 } else { 1 };
        match usize::try_from(whole) {
            Ok(0) | Err(_) => text.insert_str(0, &"0.000"[..(2 - whole) as usize]),
            Ok(whole) if whole < text.len() => text.insert(whole, '.'),
            Ok(whole) => text.extend(std::iter::repeat_n('0', whole - text.len())),
        }
        if negative {
            text.insert(0, '-');
        }
        if PLAIN_EXPONENTS.contains(&exponent) { text } else { format!("{text}e{exponent}") }
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&self.clone().text())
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

    #[test]
    fn integers_give_the_digits_of_the_standard_library() {
        let mut served = 0;
        for (step, kept) in (-700..700).flat_map(|step| [1, 2, 7, 15, 17, 18].map(|kept| (step, kept))) {
            let power = 10_f64.powi(step / 35);
            for value in [1.07_f64.powi(step), -f64::from(step) / 8.0, power, power.next_down()] {
                assert_eq!(Decimal::exact(value), Decimal::parse(&format!("{value:.800e}")));
                served += usize::from(Decimal::by_integers(value, kept, Round::Up).is_some());
                let nearest = Decimal::parse(&format!("{value:.*e}", kept - 1));
                assert_eq!(Decimal::of_double(value, kept, Round::Nearest), nearest, "{value:e}");
                for round in [Round::Down, Round::Up] {
                    assert_eq!(
                        Decimal::of_double(value, kept, round),
                        Decimal::exact(value).cut(kept, round)
                    );
                }
            }
        }
        assert!(served > 10_000, "{served}");
    }
}

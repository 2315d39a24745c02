//! Decimal text for binary numbers, rounded in a chosen direction.

use std::cmp::Ordering;
use std::f64::consts::{LOG2_10, LOG10_2};
use std::fmt;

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

/// As many as can be multiplied by a significand in 128 bits.
const POWERS_OF_FIVE: [u128; 33] = {
    let (mut powers, mut place) = ([1; 33], 1);
    while place < powers.len() {
        powers[place] = 5 * powers[place - 1];
        place += 1;
    }
    powers
};

/// The significand of a normal number, and the exponent of its leading bit.
fn normal_parts(value: f64) -> (u128, i32) {
    let (biased, fraction) = fields(value);
    (u128::from(fraction | 1 << FRACTION_BITS), biased as i32 - EXPONENT_BIAS as i32)
}

/// The decimal exponent of 2 to the power `size`, in fixed point. That is exact in the range of `f64`.
fn decimal_exponent(size: i32) -> i32 {
    const POINT: u32 = 20;
    const FACTOR: i32 = (LOG10_2 * (1 << POINT) as f64) as i32 + 1;
    (size * FACTOR) >> POINT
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
        let (significand, size) = normal_parts(value);
        let limit = 10_u64.checked_pow(kept as u32)?;
        // The value times 10^places, as a whole number, what is cut off, and half of a unit.
        let scaled = |places: i32| {
            let product = significand.checked_mul(*POWERS_OF_FIVE.get(usize::try_from(places).ok()?)?)?;
            let unit = 1_u128.checked_shl((FRACTION_BITS as i32 - size - places).try_into().ok()?)?;
            Some((
                u64::try_from(product >> unit.trailing_zeros()).ok()?,
                product & (unit - 1),
                unit / 2,
                places,
            ))
        };
        // The decimal exponent is this estimate or one more.
        let places = kept as i32 - 1 - decimal_exponent(size);
        let first = scaled(places)?;
        let (whole, rest, half, places) = if first.0 < limit { first } else { scaled(places - 1)? };
        let is_away = rest > 0
            && match round {
                Round::Nearest => rest > half || (rest == half && whole % 2 == 1),
                _ => (value < 0.0) == (round == Round::Down),
            };
        Some(Self::of_whole(value < 0.0, whole + u64::from(is_away), places))
    }

    /// A positive number over 10 to the power `places`.
    fn of_whole(negative: bool, mut whole: u64, places: i32) -> Self {
        // The digits of a group do not wait for each other.
        let (mut groups, count) = ([[0; 4]; 5], whole.ilog10() as usize + 1);
        for group in groups.iter_mut().rev() {
            let own = (whole % 10_000) as u32;
            let digit = |unit: u32| b'0' + (own / unit % 10) as u8;
            (*group, whole) = ([digit(1000), digit(100), digit(10), digit(1)], whole / 10_000);
        }
        let padded = groups.as_flattened();
        let all = str::from_utf8(&padded[padded.len() - count..]).expect("digits are text");
        let mut digits = String::with_capacity(DOUBLE_TEXT_BYTES);
        digits.push_str(&all[..all.bytes().rposition(|digit| digit != b'0').map_or(0, |last| last + 1)]);
        Self::Finite { negative, digits, exponent: all.len() as i64 - 1 - i64::from(places) }
    }

    /// The nearest of the shortest decimals that read back as `value`, as in Adams, "Ryu: fast float-to-string
    /// conversion" (PLDI 2018). `None` unless the number is of ordinary size, and there is no tie to break.
    pub(crate) fn shortest(value: f64) -> Option<Self> {
        const ENOUGH_DIGITS: i32 = 17;
        let (significand, size) = normal_parts(value);
        let places = ENOUGH_DIGITS - 1 - decimal_exponent(size);
        // Quarters of the last place, times 10^places, with `shift` bits after the point.
        let quarter = *POWERS_OF_FIVE.get(usize::try_from(places).ok()?)?;
        let shift = u32::try_from(FRACTION_BITS as i32 + 2 - size - places).ok()?;
        let top = (4 * significand + 2).checked_mul(quarter)?;
        let own = top - 2 * quarter;
        let bottom = own - if significand.is_power_of_two() { quarter } else { 2 * quarter };
        if top.trailing_zeros().max(bottom.trailing_zeros()) >= shift {
            return None;
        }
        // The multiples of `unit` that read back lie above `low` units, up to `high`.
        let [mut low, mut whole, mut high] = [bottom, own, top].map(|number| (number >> shift) as u64);
        let (mut unit, mut places) = (1_u128 << shift, places);
        while low / 10 < high / 10 {
            (low, whole, high) = (low / 10, whole / 10, high / 10);
            (unit, places) = (unit.checked_mul(10)?, places - 1);
        }
        let rest = own - u128::from(whole) * unit;
        let is_away = whole == low || (whole < high && rest > unit / 2);
        (rest != unit / 2).then(|| Self::of_whole(value < 0.0, whole + u64::from(is_away), places))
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
    fn the_shortest_digits_are_those_of_the_standard_library() {
        let mut served = 0;
        for step in -2000..2000 {
            let round = [10_f64.powi(step / 50), 2_f64.powi(step / 20), -f64::from(step) / 100.0];
            for value in
                round.into_iter().flat_map(|x| [x.next_down(), x, x.next_up(), x * 1.01_f64.powi(step)])
            {
                let Some(shortest) = Decimal::shortest(value) else { continue };
                assert_eq!(shortest, Decimal::parse(&format!("{value:e}")), "{value:e}");
                served += 1;
            }
        }
        assert!(served > 10_000, "{served}");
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

//! C's hexadecimal floats, as exact decimals.

use crate::number::{Decimal, Whole};

/// Beyond these a literal would take long to convert, and is no float of any usual type.
const MOST_DIGITS: usize = 256;
const MOST_EXPONENT: i32 = 20_000;

/// The decimal equal to a literal such as `0x1.8p-1`, unless it is past a limit.
pub(crate) fn to_decimal(literal: &str) -> Option<String> {
    const HEX_DIGIT_BITS: i32 = 4;
    let (significand, exponent) = literal.get("0x".len()..)?.split_once(['p', 'P'])?;
    let (whole, fraction) = significand.split_once('.').unwrap_or((significand, ""));
    let exponent = exponent
        .parse::<i32>()
        .ok()
        .filter(|power| power.abs() <= MOST_EXPONENT && significand.len() <= MOST_DIGITS)?;
    let exponent = exponent - HEX_DIGIT_BITS * fraction.len() as i32;
    let mut number = Whole::new(0);
    for digit in whole.chars().chain(fraction.chars()) {
        number.multiply_and_add(1 << HEX_DIGIT_BITS, digit.to_digit(1 << HEX_DIGIT_BITS)?.into());
    }
    Some(Decimal::of_binary(number, exponent, false).text())
}

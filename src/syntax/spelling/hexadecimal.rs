//! C's hexadecimal floats, as exact decimals.

/// Beyond these a literal would take long to convert, and is no float of any usual type.
const MOST_DIGITS: usize = 256;
const MOST_EXPONENT: i32 = 20_000;

/// A whole number is kept in limbs of this many decimal digits, the lowest first.
const LIMB_DIGITS: usize = 9;
const LIMB: u64 = 10_u64.pow(LIMB_DIGITS as u32);

fn multiply_and_add(limbs: &mut Vec<u64>, factor: u64, mut carry: u64) {
    for limb in limbs.iter_mut() {
        carry += *limb * factor;
        (*limb, carry) = (carry % LIMB, carry / LIMB);
    }
    limbs.extend((carry > 0).then_some(carry));
}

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
    let mut limbs = vec![0];
    for digit in whole.chars().chain(fraction.chars()) {
        multiply_and_add(&mut limbs, 1 << HEX_DIGIT_BITS, digit.to_digit(1 << HEX_DIGIT_BITS)?.into());
    }
    // Halving is multiplying by 5 and moving the point.
    (0..exponent.abs()).for_each(|_| multiply_and_add(&mut limbs, if exponent < 0 { 5 } else { 2 }, 0));
    let digits: String = limbs.iter().rev().map(|limb| format!("{limb:0LIMB_DIGITS$}")).collect();
    Some(crate::number::Decimal::parse(&format!("{digits}e{}", exponent.min(0))).to_string())
}

//! Elementary functions without a branch or a table, so that a loop over them runs in vector lanes.
//!
//! Errors are counted in units of u = 2^-53, to first order; each constant leaves room for the rest. The arguments are
//! reduced as in Cody and Waite, *Software Manual for the Elementary Functions* (1980), and the polynomials are Taylor's.
//! Horner's rule errs by at most the sum of (2j + 2) |c_j| |r|^j, with the rounding of the coefficients: see Higham,
//! *Accuracy and Stability of Numerical Algorithms* (2002), section 5.1. An underflow loses less than the least step
//! outward, which callers add.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_2_PI, LOG2_E};

/// Bounds on the relative errors.
pub(super) const EXP_ERROR: f64 = 3.0;
pub(super) const EXPM1_ERROR: f64 = 10.0;
pub(super) const LN_ERROR: f64 = 6.0;
pub(super) const LN_1P_ERROR: f64 = 10.0;

/// A bound on the absolute errors of the sine and the cosine. Below 1, the sine's is also relative to the angle.
pub(super) const WAVE_ERROR: f64 = 6.0;

/// The arguments of `exp`. Below the first, its value is less than the least step outward.
pub(super) const LEAST_EXPONENT: f64 = -708.0;
pub(super) const MOST_EXPONENT: f64 = 709.0;

/// An angle has fewer than 2^26 quarter turns.
pub(super) const MOST_ANGLE: f64 = 1e8;

/// ln 2 as a sum. The first part has 32 bits, so its product with an exponent is exact.
const LN_2: [f64; 2] = [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10];

/// pi/2 as a sum. The first two parts have 27 bits each.
const QUARTER_TURN: [f64; 3] = [1.570_796_325_802_803, 9.920_935_739_593_517e-10, 5.721_188_726_109_832e-18];

const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;

/// Adding this rounds to a whole number, and leaves that number in the last bits of the sum.
const ROUNDER: f64 = (3_u64 << (FRACTION_BITS - 1)) as f64;

/// The reciprocals of the factorials of `first`, `first + stride` and so on, with these signs in turn.
const fn over_factorials<const COUNT: usize>(first: u64, stride: u64, signs: [f64; 2]) -> [f64; COUNT] {
    let (mut terms, mut j) = ([0.0; COUNT], 0);
    let (mut factorial, mut n) = (1_u64, 1);
    while j < COUNT {
        while n < first + stride * j as u64 {
            n += 1;
            factorial *= n;
        }
        // Up to 18! a factorial is a float.
        terms[j] = signs[j % 2] / factorial as f64;
        j += 1;
    }
    terms
}

#[inline(always)]
fn horner<const COUNT: usize>(coefficients: &[f64; COUNT], r: f64) -> f64 {
    let (mut sum, mut j) = (coefficients[COUNT - 1], COUNT - 1);
    while j > 0 {
        j -= 1;
        sum = sum * r + coefficients[j];
    }
    sum
}

/// 2^k and e^r - 1, where x = k ln 2 + r and |r| < 0.347.
///
/// The first subtraction is exact, so r errs by 0.36. The polynomial P = (e^r - 1 - r)/r^2 is below 0.563 and errs by
/// 1.27, so r^2 P errs by 2.4 r^2 < 0.29. The terms left out are below 0.04, and the last sum errs by 0.42. That makes
/// 0.75 for a given r.
#[inline(always)]
fn reduced_exp(x: f64) -> (f64, f64) {
    const P: [f64; 12] = over_factorials(2, 1, [1.0, 1.0]);
    let rounded = x * LOG2_E + ROUNDER;
    let k = rounded - ROUNDER;
    let r = (x - k * LN_2[0]) - k * LN_2[1];
    let power = f64::from_bits((rounded.to_bits() << FRACTION_BITS).wrapping_add(1_f64.to_bits()));
    (power, r + r * r * horner(&P, r))
}

/// Since e^r > 0.707, the relative error is 0.75/0.707 + 0.36, and 1 for the sum: 2.43.
#[inline(always)]
pub(super) fn exp(x: f64) -> f64 {
    let (power, excess) = reduced_exp(x);
    (1.0 + excess) * power
}

/// For k = 0, r is exact and |e^r - 1| > 0.845 |r|, so the relative error is 2.2. Otherwise e^x is at most 3.42 times
/// |e^x - 1|, which makes 3.42 * 2.43 + 1 = 9.4.
#[inline(always)]
pub(super) fn expm1(x: f64) -> f64 {
    let (power, excess) = reduced_exp(x);
    if power == 1.0 { excess } else { (1.0 + excess) * power - 1.0 }
}

/// For a normal x = 2^k m, with m within a factor sqrt(2) of 1. Then ln m = 2 atanh s for s = (m - 1)/(m + 1).
///
/// s errs by 2, which atanh magnifies by 1.03 at most, as |s| < 0.172. The terms after the first are a hundredth of the
/// whole and err by 6, those left out are below 0.01, and their sum errs by 1: that is 3.2 for ln m. It is never larger
/// than the result, and two more sums make 5.2.
#[inline(always)]
pub(super) fn ln(x: f64) -> f64 {
    const OVER_ODD_NUMBERS: [f64; 10] = {
        let (mut terms, mut j) = ([0.0; 10], 0);
        while j < terms.len() {
            terms[j] = 1.0 / (2 * j + 3) as f64;
            j += 1;
        }
        terms
    };
    const BIAS: u64 = 1_f64.to_bits() >> FRACTION_BITS;
    // The carry into the exponent comes at sqrt(2) rather than at 2.
    let biased = x.to_bits().wrapping_add(1_f64.to_bits() - FRAC_1_SQRT_2.to_bits()) >> FRACTION_BITS;
    let m = f64::from_bits(x.to_bits().wrapping_sub(biased.wrapping_sub(BIAS) << FRACTION_BITS));
    let k = f64::from_bits(ROUNDER.to_bits() + biased) - (ROUNDER + BIAS as f64);
    let s = (m - 1.0) / (m + 1.0);
    let (twice, square) = (s + s, s * s);
    let ln_m = twice + twice * square * horner(&OVER_ODD_NUMBERS, square);
    k * LN_2[0] + (k * LN_2[1] + ln_m)
}

/// For x > -1. With w for 1 + x as it is rounded, the result is ln w + ln(1 + d), where d = (x - (w - 1))/w is below u.
///
/// Up to w = 2^53 that numerator is exact, and beyond it d is negligible. |d| is at most the result, so ln w is at most
/// twice that, and comes close only where k = 0: it adds 6.4. The quotient, d for ln(1 + d) and the sum add 2.5.
#[inline(always)]
pub(super) fn ln_1p(x: f64) -> f64 {
    let w = 1.0 + x;
    ln(w) + (x - (w - 1.0)) / w
}

/// With x = k pi/2 + r and |r| < 0.786. The first subtraction is exact, so r errs by 1.6, or not at all for k = 0.
///
/// sin r errs by 1.6 |r|. In cos r = 1 + r^2 C, the polynomial errs by 1.14, the product by 1.33 and the sum by 1, and
/// the terms left out are below 0.02. With the error of r that makes 4.
#[inline(always)]
pub(super) fn sin_cos(x: f64) -> (f64, f64) {
    const S: [f64; 8] = over_factorials(3, 2, [-1.0, 1.0]);
    const C: [f64; 8] = over_factorials(2, 2, [-1.0, 1.0]);
    let rounded = x * FRAC_2_PI + ROUNDER;
    let (k, quarter) = (rounded - ROUNDER, rounded.to_bits());
    let r = ((x - k * QUARTER_TURN[0]) - k * QUARTER_TURN[1]) - k * QUARTER_TURN[2];
    let square = r * r;
    let (sine, cosine) = (r + r * square * horner(&S, square), 1.0 + square * horner(&C, square));
    let (sine, cosine) = if quarter & 1 == 0 { (sine, cosine) } else { (cosine, -sine) };
    if quarter & 2 == 0 { (sine, cosine) } else { (-sine, -cosine) }
}

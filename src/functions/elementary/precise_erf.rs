//! erf and erfc from MPFR, except where its routine would end the process.
//!
//! MPFR 4.2 sums an alternating series, and tracks its error in a `double`. That overflows, and fails an assertion, if
//! a partial sum cancels to 2^-1020 of its last term. The first one, 1 - x^2/3, does so at the square root of 3.

use std::cmp::Ordering;

use rug::Float;
use rug::float::{Constant, Round};

/// MPFR is not asked if x^2 is within 2 to this power of 3.
const NEAR_EXPONENT: i32 = -900;

/// The roundings in `by_positive_series`, and the cancellation in 1 - erf, cost far fewer bits than this.
const LOST_BITS: u32 = 64;

fn is_near_root_of_3(x: &Float) -> bool {
    let is_candidate = x.prec() as i32 > -NEAR_EXPONENT / 2 && x.get_exp() == Some(1);
    is_candidate && (Float::with_val(2 * x.prec(), x.square_ref()) - 3_u8).get_exp() < Some(NEAR_EXPONENT)
}

/// erf x = 2x/sqrt(pi) exp(-x^2) times the sum of (2x^2)^k/(2k + 1)!!: DLMF 7.6.2. For x^2 near 3, the terms are
/// positive, and once they are small each is less than half of the one before.
fn by_positive_series(x: &Float, bits: u32) -> Float {
    let square = Float::with_val(bits, x.square_ref());
    let (mut term, mut sum, mut odd) = (Float::with_val(bits, 1), Float::with_val(bits, 1), 1_u32);
    while term.get_exp() > Some(-(bits as i32)) {
        odd += 2;
        term = term * &square * 2_u8 / odd;
        sum += &term;
    }
    sum * (-square).exp() * x * 2_u8 / Float::with_val(bits, Constant::Pi).sqrt()
}

/// Rounds a function of erf x correctly, by Ziv's method: the precision rises until its error cannot matter.
fn rounded(x: &mut Float, round: Round, of_erf: fn(Float) -> Float) -> Ordering {
    let mut bits = x.prec() + 2 * LOST_BITS;
    loop {
        let value = of_erf(by_positive_series(x, bits));
        let error = Float::with_val(bits, &value >> (bits - LOST_BITS));
        let [first, second] = [value.clone() - &error, value + error]
            .map(|bound| Float::with_val_round(x.prec(), bound, round));
        if first == second {
            *x = first.0;
            return first.1;
        }
        bits *= 2;
    }
}

pub(super) fn erf(x: &mut Float, round: Round) -> Ordering {
    if is_near_root_of_3(x) { rounded(x, round, |erf| erf) } else { x.erf_round(round) }
}

pub(super) fn erfc(x: &mut Float, round: Round) -> Ordering {
    if is_near_root_of_3(x) { rounded(x, round, |erf| 1_u8 - erf) } else { x.erfc_round(round) }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// At 960 bits MPFR still copes, so it can judge.
    #[test]
    fn the_series_rounds_as_mpfr_does() {
        let root = Float::with_val(960, 3).sqrt();
        for x in [root.clone(), -root] {
            assert!(is_near_root_of_3(&x));
            for round in [Round::Down, Round::Nearest, Round::Up] {
                let routines = [erf, Float::erf_round, erfc, Float::erfc_round];
                let results = routines.map(|routine| {
                    let mut value = x.clone();
                    (routine(&mut value, round), value)
                });
                assert!(results[0] == results[1] && results[2] == results[3], "{round:?}");
            }
        }
    }

    #[test]
    fn a_precision_that_ends_mpfr_has_a_value() {
        let mut x = Float::with_val(2000, 3).sqrt();
        erf(&mut x, Round::Nearest);
        assert!((x.to_f64() - pxfm::f_erf(3.0_f64.sqrt())).abs() < 1e-15);
    }
}

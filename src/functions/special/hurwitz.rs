//! Hurwitz's zeta function, from which the polygamma functions are computed.

use super::field::Field;

/// The sum of (x + k)^-s over k from 0 up, for x > 0 and s > 1.
///
/// The first terms are added one by one, and the rest by the formula of Euler and Maclaurin, DLMF 2.10.1. Every
/// derivative of the summand keeps its sign, so the sum lies between any two successive partial sums of that formula.
pub(super) fn hurwitz<T: Field>(s: i32, x: &T, bits: u32) -> T {
    let int = |value| T::int(value, bits);
    let term = |k: i32| int(1).div(&x.add(&int(k))).powi(s as u32);
    let skipped = terms_to_add(s, x.size(), bits);
    let (y, first_term) = (x.add(&int(skipped)), term(skipped));
    let integral = int(1).div(&y).powi(s as u32 - 1).div(&int(s - 1));
    let mut sum = integral.add(&first_term.div(&int(2)));

    // The j-th correction is B(2j)/(2j)! times the summand's derivative of order 2j - 1 at y. `derivative` has the
    // sign of the whole, so `ratios[j - 1]` is the size |B(2j)|/(2j)! alone.
    let mut ratios = vec![int(1).div(&int(12))];
    let mut derivative = first_term.mul(&int(s)).div(&y);
    let negligible = sum.size().max(-f64::from(s) * x.size()) - f64::from(bits);
    for j in 1_i32.. {
        let correction = derivative.mul(&ratios[j as usize - 1]);
        let next = sum.add(&correction);
        let is_wanted = correction.size() > negligible && j < bits as i32;
        if !is_wanted {
            sum = sum.or(&next);
            break;
        }
        // 2j + 3 times the next ratio is the convolution of those so far.
        let pairs = ratios.iter().zip(ratios.iter().rev());
        let convolution = pairs.fold(int(0), |total, (a, b)| total.add(&a.mul(b)));
        ratios.push(convolution.div(&int(2 * j + 3)));
        derivative = derivative.mul(&int(1 - s - 2 * j)).div(&y).mul(&int(s + 2 * j)).div(&y);
        sum = next;
    }
    (0..skipped).rev().fold(sum, |sum, k| sum.add(&term(k)))
}

/// How many terms to add one by one, for an x of this base-2 logarithm. Any number gives true bounds.
fn terms_to_add(s: i32, size: f64, bits: u32) -> i32 {
    // From here on the corrections fall below 2^-bits before they grow again.
    let settled = f64::from(s + bits as i32 / 3);
    // For a high order, the terms themselves are that small much sooner.
    let faded = (size + f64::from(bits) / f64::from(s)).exp2() + 1.0;
    (settled.min(faded) - size.exp2()).max(0.0).ceil() as i32
}

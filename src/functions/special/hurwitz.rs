//! Hurwitz's zeta function, from which the polygamma functions are computed.

use super::bernoulli::Sizes;
use super::field::Field;

/// The sum of (x + k)^-s over k from 0 up, for x > 0 and s > 1.
pub(super) fn hurwitz<T: Field>(s: i32, x: &T, bits: u32) -> T {
    hurwitz_from(s, x, bits).next().expect("the orders do not end")
}

/// The same for each s from `first` on.
///
/// The first terms are added one by one, and the rest by the formula of Euler and Maclaurin, DLMF 2.10.1. Every
/// derivative of the summand keeps its sign, so the sum lies between any two successive partial sums of that formula.
pub(super) fn hurwitz_from<T: Field>(first: i32, x: &T, bits: u32) -> impl Iterator<Item = T> {
    let int = move |value| T::int(value, bits);
    // For each k so far: 1/(x + k), and its power s - 1.
    let (mut powers, mut sizes) = (Vec::<(T, T)>::new(), Sizes::new(bits));
    (first..).map(move |s| {
        let skipped = terms_to_add(s, x.size(), bits);
        powers.truncate(skipped as usize + 1);
        powers.extend((powers.len() as i32..=skipped).map(|k| {
            let inverse = int(1).div(&x.add(&int(k)));
            let power = inverse.powi(s as u32 - 1);
            (inverse, power)
        }));
        let integral = powers[skipped as usize].1.div(&int(s - 1));
        powers.iter_mut().for_each(|(inverse, power)| *power = power.mul(inverse));
        let (y, first_term) = (x.add(&int(skipped)), &powers[skipped as usize].1);
        let start = integral.add(&first_term.div(&int(2)));
        let negligible = start.size().max(-f64::from(s) * x.size()) - f64::from(bits);
        let sum = start.add(&corrections(s, &first_term.mul(&int(s)).div(&y), &y, negligible, &mut sizes));
        powers[..skipped as usize].iter().rev().fold(sum, |sum, (_, term)| sum.add(term))
    })
}

/// The corrections of Euler and Maclaurin at y, as far as the base-2 logarithm `negligible`, for a summand whose slope
/// is a multiple of y^-(s + 1). The j-th is B_2j/(2j)! times the summand's derivative of order 2j - 1. `slope` is the
/// size of the first of those.
pub(super) fn corrections<T: Field>(s: i32, slope: &T, y: &T, negligible: f64, sizes: &mut Sizes<T>) -> T {
    let bits = sizes.bits;
    // Short factors make quick products.
    let short = |value| T::int(value, bits.min(i32::BITS));
    let inverse_square = T::int(1, bits).div(y).powi(2);
    // `derivative` has the sign of the whole correction.
    let (mut sum, mut derivative) = (T::int(0, bits), slope.clone());
    for j in 1_i32.. {
        let correction = derivative.mul(sizes.at(j as usize));
        let next = sum.add(&correction);
        let is_wanted = correction.size() > negligible && j < bits as i32;
        if !is_wanted {
            return sum.or(&next);
        }
        derivative = derivative.mul(&short(1 - s - 2 * j)).mul(&inverse_square).mul(&short(s + 2 * j));
        sum = next;
    }
    unreachable!("Bernoulli's numbers do not end")
}

/// How many terms to add one by one, for an x of this base-2 logarithm. Any number gives true bounds.
pub(super) fn terms_to_add(s: i32, size: f64, bits: u32) -> i32 {
    // From here on the corrections fall below 2^-bits before they grow again.
    let settled = f64::from(s + bits as i32 / 3);
    // For a high order, the terms themselves are that small much sooner.
    let faded = (size + f64::from(bits) / f64::from(s)).exp2() + 1.0;
    (settled.min(faded) - size.exp2()).max(0.0).ceil() as i32
}

//! The Taylor coefficients of Interval's functions, by its own recurrences, whose overestimates matter.

use super::arithmetic::{Arithmetic, Outer};
use crate::interval::{Endpoint, Interval};

/// The coefficients up to `degree`, each enclosed for all centres in `x`.
pub(super) fn coefficients<E: Endpoint>(
    with: &Arithmetic<E>,
    function: Outer,
    x: &Interval<E>,
    degree: usize,
) -> Option<Vec<Interval<E>>> {
    let mut series = vec![with.call(function, x)?];
    let (mut binomial, mut numerator) = (with.int(1), vec![with.int(1)]);
    for order in 1..=degree {
        let (n, last) = (order as i32, &series[order - 1]);
        series.push(match function {
            Outer::Exp => with.quotient(last, &with.int(n))?,
            Outer::Inverse => with.quotient(last, &x.neg())?,
            Outer::Sin if n == 1 => with.call(Outer::Cos, x)?,
            Outer::Cos if n == 1 => with.call(Outer::Sin, x)?.neg(),
            Outer::Sin | Outer::Cos => with.quotient(&series[order - 2], &with.int(n * (1 - n)))?,
            Outer::Sqrt => {
                with.quotient(&with.product(&with.int(3 - 2 * n), last), &with.product(&with.int(2 * n), x))?
            }
            Outer::Ln => {
                let signed_order = with.int(if n % 2 == 0 { -n } else { n });
                with.quotient(&with.int(1), &with.product(&signed_order, &with.power(x, order as u32)))?
            }
            Outer::Power(exponent) => {
                binomial = with
                    .quotient(&with.product(&binomial, &with.int(exponent as i32 + 1 - n)), &with.int(n))?;
                with.product(&binomial, &with.power(x, exponent.saturating_sub(order as u32)))
            }
            Outer::Atan => {
                if n > 1 {
                    numerator = next_numerator(with, &numerator, n)?;
                }
                let divisor = with.power(&with.sum(&with.int(1), &with.power(x, 2)), order as u32);
                with.quotient(&horner(with, &numerator, x), &divisor)?
            }
        });
    }
    Some(series)
}

/// The n-th coefficient of atan is q_n(x)/(1 + x^2)^n, where n q_n = (1 + x^2) q' - 2 (n - 1) x q for the q before.
fn next_numerator<E: Endpoint>(with: &Arithmetic<E>, q: &[Interval<E>], n: i32) -> Option<Vec<Interval<E>>> {
    let scaled = |place: i32, factor: i32| match usize::try_from(place).ok().and_then(|place| q.get(place)) {
        Some(coefficient) => with.product(coefficient, &with.int(factor)),
        None => with.int(0),
    };
    let coefficient = |k: i32| with.sum(&scaled(k + 1, k + 1), &scaled(k - 1, k - 1 - 2 * (n - 1)));
    (0..n).map(|k| with.quotient(&coefficient(k), &with.int(n))).collect()
}

pub(super) fn horner<E: Endpoint>(
    with: &Arithmetic<E>,
    coefficients: &[Interval<E>],
    x: &Interval<E>,
) -> Interval<E> {
    coefficients
        .iter()
        .rev()
        .fold(with.int(0), |tail, coefficient| with.sum(&with.product(&tail, x), coefficient))
}

//! The incomplete gamma functions P and Q = 1 - P at one positive number. Whichever is small is computed directly.

use super::density::gamma_factor;
use super::sums::{Level, MOST_TERMS, continued_fraction, geometric, nested_sum};
use crate::functions::special::enclosed::{bits_of, exactly, range};
use crate::interval::{Endpoint, Interval};
use crate::number::Function;

/// At a high precision the continued fraction for Q is slow below this x for each bit. Spare bits then pay for what
/// 1 - P cancels.
const FRACTION_START: f64 = 1.0 / 8.0;

/// P = x^a exp(-x)/Γ(a + 1) (1 + x/(a + 1) (1 + x/(a + 2) (1 + ...))): DLMF 8.7.1. The ratios fall.
fn lower_by_series<E: Endpoint>(a: &Interval<E>, x: &Interval<E>) -> Interval<E> {
    let sum = nested_sum(bits_of(x), |k| {
        let ratio = x.div_out(&a.add_out(&Interval::int(k + 1)));
        Level::Inner { rest: geometric(&ratio), ratio }
    });
    gamma_factor(a, x).div_out(a).mul_out(&sum)
}

/// Q = x^(a - 1) exp(-x)/Γ(a) S(a), for an x of at least a.
///
/// By DLMF 8.8.2, S(c) = 1 + (c - 1)/x S(c - 1), whose ratios fall. Once c is at most 1, S(c) is Legendre's continued
/// fraction, DLMF 8.9.2, with the elements (1 - c)/x, 1/x, (2 - c)/x, 2/x and so on. So it is then at most 1.
fn upper_by_fraction<E: Endpoint>(a: &Interval<E>, x: &Interval<E>) -> Interval<E> {
    let bits = bits_of(x);
    let sum = nested_sum(bits, |k| {
        let c = a.sub_out(&Interval::int(k));
        if c.hi > E::one() {
            let ratio = c.sub_out(&Interval::int(1)).div_out(x);
            return Level::Inner { rest: geometric(&ratio).hull(&Interval::int(0)), ratio };
        }
        Level::Last(continued_fraction(bits, |k| {
            let whole = Interval::int((k + 1) / 2);
            if k % 2 == 1 { whole.sub_out(&c).div_out(x) } else { whole.div_out(x) }
        }))
    });
    gamma_factor(a, x).div_out(x).mul_out(&sum)
}

/// Q for a and x of at most 1, where it may be as small as a.
///
/// It is Q(a, 1) plus the integral of the density from x to 1. By the series of exp(-t), that is 1/Γ(a) times the sum of
/// (-1)^k (1 - x^(a + k))/(k! (a + k)). Its terms alternate and fall, so the rest is a part of the next.
fn upper_of_small_shape<E: Endpoint>(a: &Interval<E>, x: &Interval<E>) -> Interval<E> {
    let (bits, logarithm) = (bits_of(x), range(Function::Ln, x));
    let one = exactly(1.0, bits);
    let (mut sum, mut weight) = (Interval::int(0), one.clone());
    for k in 0..MOST_TERMS {
        let power = a.add_out(&Interval::int(k));
        let term = range(Function::Expm1, &power.mul_out(&logarithm)).neg().div_out(&power).mul_out(&weight);
        if weight.magnitude() < E::one().scaled(-(bits as i32)) {
            sum = sum.add_out(&term.hull(&Interval::int(0)));
            break;
        }
        sum = sum.add_out(&term);
        weight = weight.div_out(&Interval::int(-k - 1));
    }
    let inverse_gamma = gamma_factor(a, &one).mul_out(&range(Function::Exp, &one));
    upper_by_fraction(a, &one).add_out(&inverse_gamma.mul_out(&sum))
}

fn is_in_upper_tail<E: Endpoint>(a: &Interval<E>, x: &Interval<E>) -> bool {
    let start = if E::FIXED_BITS.is_some() { 1.0 } else { FRACTION_START * f64::from(bits_of(x)) };
    x.lo >= a.hi && x.lo.to_f64() >= start
}

pub(super) fn lower<E: Endpoint>(a: &Interval<E>, x: &Interval<E>) -> Interval<E> {
    if is_in_upper_tail(a, x) {
        Interval::int(1).sub_out(&upper_by_fraction(a, x))
    } else {
        lower_by_series(a, x)
    }
}

pub(super) fn upper<E: Endpoint>(a: &Interval<E>, x: &Interval<E>) -> Interval<E> {
    if is_in_upper_tail(a, x) {
        upper_by_fraction(a, x)
    } else if E::FIXED_BITS.is_some() && a.hi <= E::one() && x.hi <= E::one() {
        upper_of_small_shape(a, x)
    } else {
        Interval::int(1).sub_out(&lower_by_series(a, x))
    }
}

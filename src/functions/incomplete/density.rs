//! The factors in front of the sums, in a form in which no large terms cancel: Loader, *Fast and accurate computation of
//! binomial probabilities* (2000). μ is the error of Stirling's formula.

use crate::functions::rules::Bounded;
use crate::functions::special::enclosed::{bits_of, range};
use crate::functions::special::stirling::StirlingError;
use crate::interval::{Endpoint, Interval};
use crate::number::Function;

/// (m/a)^a exp(a - m), which is at most 1.
///
/// Near m = a it is best taken from its logarithm, a (ln(1 + t) - t) with t = (m - a)/a. Further off, the plain product
/// is narrower, unless a factor leaves the range of the numbers. Both hold it.
fn fall_from_peak<E: Endpoint>(a: &Interval<E>, m: &Interval<E>) -> Interval<E> {
    let (ratio, excess) = (m.div_out(a), m.sub_out(a));
    let is_near = ratio.lo > E::one().half();
    let log_ratio =
        if is_near { range(Function::Log1p, &excess.div_out(a)) } else { range(Function::Ln, &ratio) };
    let mut factor = range(Function::Exp, &a.mul_out(&log_ratio).sub_out(&excess));
    if E::FIXED_BITS.is_some() && (!is_near || ratio.hi > E::int(2)) {
        factor.narrow_to(ratio.pow(a).range.mul_out(&range(Function::Exp, &excess.neg())));
    }
    factor.min(&Interval::int(1))
}

/// a^a exp(-a)/Γ(a), which is sqrt(a/(2 pi)) exp(-μ(a)).
fn peak<E: Endpoint>(a: &Interval<E>) -> Interval<E> {
    let turn = E::enclose_pi(bits_of(a)).mul_out(&Interval::int(2));
    range(Function::Sqrt, &a.div_out(&turn))
        .mul_out(&range(Function::Exp, &StirlingError.image(a).range.neg()))
}

/// x^a exp(-x)/Γ(a), for a positive x.
pub(super) fn gamma_factor<E: Endpoint>(a: &Interval<E>, x: &Interval<E>) -> Interval<E> {
    peak(a).mul_out(&fall_from_peak(a, x))
}

/// x^a y^b/B(a, b), for positive x and y that add up to 1. With n = a + b, it is the product of the gamma factors of
/// (a, n x) and (b, n y), over that of (n, n).
pub(super) fn beta_factor<E: Endpoint>([a, b]: [&Interval<E>; 2], [x, y]: [&Interval<E>; 2]) -> Interval<E> {
    let n = a.add_out(b);
    let height = peak(a).div_out(&peak(&n)).mul_out(&peak(b));
    height.mul_out(&fall_from_peak(a, &n.mul_out(x))).mul_out(&fall_from_peak(b, &n.mul_out(y)))
}

//! Bessel's functions on a tail on which the argument u tends to 0 or grows. Each series ends in its remainder.

use std::cmp::Ordering;

use crate::functions::calculus::{Asymptotics, Calculus, Constant, Lack, Maybe};
use crate::number::{BesselKind, BesselMember, Float, Kernel, Primitive};

/// The terms of a series in u^2 or in 1/u^2 before its remainder, unless its bound asks for more.
pub(super) const EVEN_TERMS: i32 = 5;

/// The same for a series in 1/u.
const HANKEL_TERMS: i32 = 8;

/// w_0 + r_1 v (w_1 + r_2 v (... + r_count v w_count θ)), for the `ratio` r, the `weight` w and the `variable` v. So
/// the `share` θ is the remainder over the first term left out.
fn nested<A: Asymptotics>(
    with: A,
    variable: &A::Value,
    (count, share): (i32, A::Value),
    ratio: impl Fn(i32) -> A::Constant,
    weight: impl Fn(i32) -> Maybe<A::Value>,
) -> Maybe<A::Value> {
    (1..=count).rev().try_fold(with.mul(&weight(count)?, &share)?, |rest, k| {
        with.sum(&weight(k - 1)?, &with.mul(&with.scaled(variable, ratio(k))?, &rest)?)
    })
}

/// The same with weights of 1.
fn series<A: Asymptotics>(
    with: A,
    variable: &A::Value,
    remainder: (i32, A::Value),
    ratio: impl Fn(i32) -> A::Constant,
) -> Maybe<A::Value> {
    nested(with, variable, remainder, ratio, |_| Ok(with.int(1)))
}

/// The power series of J, I or j is its first term times Σ t_k. This is t_k/t_(k-1) over u^2: DLMF 10.2.2, 10.25.2 and
/// 10.53.1.
fn power_ratio<A: Asymptotics>(with: A, member: BesselMember, k: i32) -> A::Constant {
    with.fraction(if member.kind.is_modified() { 1 } else { -1 }, 2 * k * (member.twice_nu() + 2 * k))
}

/// The coefficient of that first term: 1/(2^n n!), or 1/(2n + 1)!! for j.
fn first_coefficient<A: Asymptotics>(with: A, member: BesselMember) -> A::Constant {
    let factors = (1..=member.order).map(|k| with.fraction(1, member.with_order(k).twice_nu()));
    factors.fold(with.fraction(1, 1), |product, factor| product.mul(&factor))
}

fn first_term<A: Asymptotics>(with: A, member: BesselMember, u: &A::Value) -> Maybe<A::Value> {
    with.scaled(&with.whole_power(u, member.order.into())?, first_coefficient(with, member))
}

/// While |u| is at most `EVEN_TERMS + 1`, each t_k that is left out is at most a quarter of the one before. Then the
/// remainder is between 0 and twice its first term, even with weights that double.
fn geometric_remainder<A: Asymptotics>(with: A, u: &A::Value) -> Maybe<(i32, A::Value)> {
    let is_small = with.range(u).magnitude() <= A::End::int(EVEN_TERMS + 1);
    if is_small { Ok((EVEN_TERMS, with.between(0, 2))) } else { Err(Lack::Unknown) }
}

/// J, I or j by its power series. For J and j the remainder is a part of the first term left out, whatever u is, since
/// that is so for the cosine in Poisson's integral, DLMF 10.9.4.
pub(super) fn entire_near_zero<A: Asymptotics>(
    with: A,
    member: BesselMember,
    u: &A::Value,
) -> Maybe<A::Value> {
    let remainder = if member.kind.is_modified() {
        geometric_remainder(with, u)?
    } else {
        (EVEN_TERMS, with.between(0, 1))
    };
    let sum = series(with, &with.square(u)?, remainder, |k| power_ratio(with, member, k))?;
    with.mul(&first_term(with, member, u)?, &sum)
}

/// Y or K of a positive u: DLMF 10.8.1 and 10.31.1. With the first term f and the t_k of J or I, and the mean h_k of the
/// harmonic numbers H_k and H_(n+k), let L = f (Σ t_k h_k - (ln(u/2) + γ) Σ t_k). With the `principal_part` P,
///
/// Y = -(2/pi) (P + L), and K = P + (-1)^n L.
pub(super) fn logarithmic_near_zero<A: Asymptotics>(
    with: A,
    member: BesselMember,
    u: &A::Value,
) -> Maybe<A::Value> {
    let (order, square, ratio) = (i32::from(member.order), with.square(u)?, |k| power_ratio(with, member, k));
    let add_halves = |start: A::Value, count: i32| {
        (1..=count).try_fold(start, |sum, k| with.sum(&sum, &with.constant(with.fraction(1, 2 * k))))
    };
    let mean_harmonic = |k| add_halves(add_halves(with.int(0), k)?, order + k);
    let weighted = nested(with, &square, geometric_remainder(with, u)?, ratio, mean_harmonic)?;
    let plain = series(with, &square, geometric_remainder(with, u)?, ratio)?;

    let euler = with.constant(with.fraction(1, 1).apply(Primitive::Polygamma(0)).neg());
    let logarithm = with.sum(&with.logarithm(&with.scaled(u, with.fraction(1, 2))?)?, &euler)?;
    let bracket = with.sub(&weighted, &with.mul(&logarithm, &plain)?)?;
    let (principal, rest) =
        (principal_part(with, member, u)?, with.mul(&first_term(with, member, u)?, &bracket)?);
    match member.kind {
        BesselKind::K if order % 2 == 1 => with.sub(&principal, &rest),
        BesselKind::K => with.sum(&principal, &rest),
        _ => with.scaled(&with.sum(&principal, &rest)?, with.fraction(-2, 1).div(&with.pi())),
    }
}

/// Half of the sum of (n - k - 1)!/k! (u/2)^(2k - n) over k below n. For K its signs alternate.
fn principal_part<A: Asymptotics>(with: A, member: BesselMember, u: &A::Value) -> Maybe<A::Value> {
    let (order, sign) = (i32::from(member.order), if member.kind.is_modified() { -1 } else { 1 });
    if order == 0 {
        return Ok(with.int(0));
    }
    let ratio = |k| with.fraction(sign, 4 * k * (order - k));
    let sum = series(with, &with.square(u)?, (order - 1, with.int(1)), ratio)?;
    let coefficient = with.fraction(1, 2 * order).div(&first_coefficient(with, member));
    with.mul(&with.scaled(&with.whole_power(&with.inverse(u)?, order)?, coefficient)?, &sum)
}

/// y_n in sines and cosines, which show its pole at 0: DLMF 10.49.5 and 10.51.1. The recurrence starts from y_-1 = j_0.
pub(super) fn spherical_y_written_out<C: Calculus>(with: C, order: u16, u: &C::Value) -> Maybe<C::Value> {
    let over_u = |value: &C::Value| with.quotient(value, u);
    let mut before = over_u(&with.apply(Primitive::Sin, u)?)?;
    let mut last = with.neg(&over_u(&with.apply(Primitive::Cos, u)?)?);
    for k in 0..i32::from(order) {
        let next = with.sub(&over_u(&with.scaled(&last, with.fraction(2 * k + 1, 1))?)?, &before)?;
        (before, last) = (last, next);
    }
    Ok(last)
}

/// The factor by which the remainder of Hankel's expansion of I may exceed the first term left out, after `count`
/// terms and for an x of at least n^2 and 1.
///
/// For a whole order, pi I_n(x) is the imaginary part of K_n(x e^(-pi i)): DLMF 10.34.2. By DLMF 10.40.11 and 10.40.12
/// the factor is then 2 χ(count) exp(pi |n^2 - 1/4|/(2x)), where χ(count) is below count + 1 and the last part below 5.
pub(super) fn remainder_factor_of_i(count: i32) -> i32 {
    10 * (count + 1)
}

/// 4ν^2 - (2k - 1)^2, the factor that every series at infinity gains with its term k.
fn hankel_factor(member: BesselMember, k: i32) -> i32 {
    member.twice_nu().pow(2) - (2 * k - 1).pow(2)
}

/// I or K of a positive u, by Hankel's expansions: DLMF 10.40.1 and 10.40.2. After n terms or more, the remainder of K
/// is a part of the first term left out: DLMF 10.40(ii).
pub(super) fn modified_far_out<A: Asymptotics>(
    with: A,
    member: BesselMember,
    u: &A::Value,
) -> Maybe<A::Value> {
    let order = i32::from(member.order);
    let (sign, exponent, weight, remainder) = if member.kind == BesselKind::K {
        (1, with.neg(u), with.pi(), (HANKEL_TERMS.max(order), with.between(0, 1)))
    } else if with.range(u).lo.to_f64() > f64::from(order.pow(2).max(1)) {
        let factor = remainder_factor_of_i(HANKEL_TERMS);
        (-1, u.clone(), with.fraction(1, 1).div(&with.pi()), (HANKEL_TERMS, with.between(-factor, factor)))
    } else {
        return Err(Lack::Unknown);
    };
    let ratio = |k| with.fraction(sign * hankel_factor(member, k), 8 * k);
    let sum = series(with, &with.inverse(u)?, remainder, ratio)?;
    let height = weight.mul(&with.fraction(1, 2)).pow(&with.fraction(1, 2));
    let decay = with.scaled(&with.positive_power(u, &with.fraction(-1, 2))?, height)?;
    with.mul(&with.mul(&with.exponential(&exponent)?, &decay)?, &sum)
}

/// J = M cos θ and Y = M sin θ of a positive u, and likewise j and y: DLMF 10.18.4.
///
/// M^2 is 2/(pi u) times a series N in 1/u^2. After more than ν - 1/2 terms, its remainder is a part of the first term
/// left out: DLMF 10.18.17. For j and y the square of the modulus is N/u^2.
pub(super) fn waves_far_out<A: Asymptotics>(with: A, member: BesselMember, u: &A::Value) -> Maybe<A::Value> {
    let (inverse, half) = (with.inverse(u)?, with.fraction(1, 2));
    let remainder = (EVEN_TERMS.max(i32::from(member.order) + 1), with.between(0, 1));
    let ratio = |k| with.fraction(hankel_factor(member, k), 4).mul(&with.fraction(2 * k - 1, 2 * k));
    let sum = series(with, &with.square(&inverse)?, remainder, ratio)?;
    if with.sign(&sum)? != Ordering::Greater {
        return Err(Lack::Unknown);
    }
    let decay = if member.kind.is_spherical() {
        inverse
    } else {
        with.scaled(&with.positive_power(u, &half.neg())?, with.fraction(2, 1).div(&with.pi()).pow(&half))?
    };
    let modulus = with.mul(&decay, &with.positive_power(&sum, &half)?)?;
    let wave = if member.kind.is_singular() { Primitive::Sin } else { Primitive::Cos };
    with.mul(&modulus, &with.wave(wave, &phase(with, member, u)?))
}

/// θ is u - (2ν + 1) pi/4 plus a lag that tends to 0 and has the slope 1/N - 1: DLMF 10.18.8 and 10.18.18.
///
/// From ν = 1/2 on, 1/N lies between 1 - ν^2/u^2 and 1 by the bound in `range.rs` and Watson 13.74, so the lag lies
/// between 0 and ν^2/u. For ν = 0 it rises from -pi/4, and N is above 1 - 1/(8u^2), so it lies between -1/u and 0.
fn phase<A: Asymptotics>(with: A, member: BesselMember, u: &A::Value) -> Maybe<A::Value> {
    let (start, above_square) =
        (with.fraction(member.twice_nu() + 1, 4), (i32::from(member.order) + 1).pow(2));
    let lag = with.mul(&with.between(-1, above_square), &with.inverse(u)?)?;
    with.sum(&with.sub(u, &with.constant(with.pi().mul(&start)))?, &lag)
}

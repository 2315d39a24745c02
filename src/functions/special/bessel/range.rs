//! The range of a Bessel function on an interval.

use super::points::Bessel;
use crate::functions::special::enclosed::between_ends_of_each;
use crate::interval::{Endpoint, Image, Interval, Regularity};
use crate::number::{BesselKind, BesselMember, DOUBLE_BITS, Function, Parity, Round};

/// |J_ν(x)| is at most this times x^(-1/3), for every order. L. J. Landau, "Bessel functions: monotonicity and
/// bounds", J. London Math. Soc. 61 (2000).
pub(super) const LANDAU: f64 = 0.7858;

pub(super) fn image<E: Endpoint>(member: BesselMember, u: &Interval<E>) -> Image<E> {
    let (is_singular, parity) = (member.kind.is_singular(), member.parity());
    let has_left = u.lo.below_zero() && parity != Parity::Neither;
    let has_right = u.hi.above_zero() || (u.is_zero() && !is_singular);
    let right_part = |u: &Interval<E>| {
        right_of_zero(member, &Interval::new(u.lo.clone().greater(E::zero()), u.hi.clone()))
    };
    let left = has_left.then(|| right_part(&u.neg()));
    let left = left.map(|mirrored| if parity == Parity::Odd { mirrored.neg() } else { mirrored });
    let parts = left.into_iter().chain(has_right.then(|| right_part(u)));
    match parts.reduce(|left, right| left.hull(&right)) {
        None => Image::undefined(),
        Some(range) if is_singular && u.has_zero() => Image::new(range, Regularity::Partial),
        Some(range) => Image::smooth(range),
    }
}

/// At a pole or at infinity there is no value, and no bound comes from there.
fn at<E: Endpoint>(member: BesselMember, x: &E) -> Interval<E> {
    if x.is_finite() { x.enclose_special(Bessel(member)) } else { Interval::entire() }
}

/// The range on an interval that does not reach left of zero.
fn right_of_zero<E: Endpoint>(member: BesselMember, u: &Interval<E>) -> Interval<E> {
    if u.is_point() {
        return at(member, &u.lo);
    }
    let rising = |from: &E, to: &E| Interval::new(at(member, from).lo, at(member, to).hi);
    let not_negative = Interval::new(E::zero(), E::infinity());
    // I and K are positive and monotone: DLMF 10.37. The others rise at least as far as their order, DLMF 10.21.3, and
    // those of the second kind as far as 1.
    let mut turn = match member.kind {
        BesselKind::I => return rising(&u.lo, &u.hi).meet(&not_negative),
        BesselKind::K => return rising(&u.hi, &u.lo).meet(&not_negative),
        BesselKind::J | BesselKind::SphericalJ => E::int(member.order.into()),
        BesselKind::Y | BesselKind::SphericalY => E::int(member.order.max(1).into()),
    };
    turn.raise_to(u.lo.bits().max(u.hi.bits()));
    if u.hi <= turn {
        rising(&u.lo, &u.hi)
    } else if u.lo >= turn {
        of_waves(member, u)
    } else {
        rising(&u.lo, &turn).hull(&of_waves(member, &Interval::new(turn, u.hi.clone())))
    }
}

/// The ranges of I or K of `count` successive orders, right of zero, where each is monotone. Only two are computed. The
/// others follow by sums of positive terms, K_(n+1) = K_(n-1) + (2n/x) K_n and I_(n-1) = I_(n+1) + (2n/x) I_n: DLMF 10.29.1.
pub(super) fn of_modified_orders<E: Endpoint>(
    first: BesselMember,
    u: &Interval<E>,
    count: usize,
) -> Option<Vec<Interval<E>>> {
    if !first.kind.is_modified() || !u.lo.above_zero() || !u.is_bounded() || count < 2 {
        return None;
    }
    let (mut orders, is_downward): (Vec<_>, _) =
        ((first.order..).take(count).collect(), first.kind == BesselKind::I);
    if is_downward {
        orders.reverse();
    }
    let mut ranges = between_ends_of_each(u, |x| {
        let mut values: Vec<_> = orders[..2].iter().map(|&order| at(first.with_order(order), x)).collect();
        for k in 1..count - 1 {
            let factor = Interval::int(2 * i32::from(orders[k])).div_out(&Interval::point(x.clone()));
            values.push(values[k - 1].add_out(&factor.mul_out(&values[k])));
        }
        values
    });
    // A start that underflows would spoil them all.
    if ranges[0].lo <= E::tiny() {
        return None;
    }
    if is_downward {
        ranges.reverse();
    }
    Some(ranges)
}

/// The second derivative is a mean of orders up to n + 2, with signs. And a function is within max|f''| w^2/8 of its
/// chord of width w.
fn of_waves<E: Endpoint>(member: BesselMember, u: &Interval<E>) -> Interval<E> {
    let around_zero = |radius: E| Interval::new(radius.negated(), radius);
    let whole = around_zero(envelope(member, &u.lo));
    // No chord of this width gains anything, since the sag would be twice the envelope.
    let width = u.hi.sub_up(&u.lo);
    if width >= E::int(4) {
        return whole;
    }
    let curvature = envelope(member.with_order(member.order + 2), &u.lo);
    let sag = curvature.mul_up(&width).mul_up(&width).div_up(&E::int(8));
    let chord = at(member, &u.lo).hull(&at(member, &u.hi));
    chord.add_out(&around_zero(sag)).meet(&whole)
}

/// A bound on the size of an oscillating function from `x` on, for its order and every lower one.
///
/// The modulus M = sqrt(J_ν^2 + Y_ν^2) falls with x and rises with ν, by Nicholson's integral, DLMF 10.9.30. Right of ν,
/// M^2 is at most 2/(pi sqrt(x^2 - ν^2)): Watson, *A Treatise on the Theory of Bessel Functions*, 13.74.
fn envelope<E: Endpoint>(member: BesselMember, x: &E) -> E {
    // A rough bound needs no more than doubles.
    let start: Interval<f64> = Interval::point(x.convert(DOUBLE_BITS, Round::Down));
    let root = |square: Interval<f64>| square.image(Function::Sqrt).range;
    let half_pi = f64::enclose_pi(DOUBLE_BITS).div_out(&Interval::int(2));
    let factor = if member.kind.is_spherical() { root(half_pi.div_out(&start)).hi } else { 1.0 };

    let nu = Interval::point(f64::from(member.twice_nu()) / 2.0);
    let beyond_turn = start.sub_out(&nu);
    let by_modulus = if beyond_turn.lo > 0.0 {
        let distance = root(beyond_turn.clone()).mul_out(&root(start.add_out(&nu)));
        root(half_pi.mul_out(&distance).recip_out()).hi.mul_up(&factor)
    } else {
        f64::INFINITY
    };
    // J and j are at most 1 in size: DLMF 10.14.1 and 10.60.12.
    let by_landau = Interval::point(LANDAU).div_out(&start.image(Function::Cbrt).range).hi;
    let first_kind = by_landau.mul_up(&factor).min(1.0);
    let bound = match member.kind.is_singular() {
        false => by_modulus.min(first_kind),
        true if beyond_turn.lo >= 1.0 => by_modulus,
        // Near the turn that bound is poor, and the modulus is at most the sum of both kinds.
        true => return at(member, x).magnitude().add_up(&E::from_double(first_kind, DOUBLE_BITS, Round::Up)),
    };
    E::from_double(bound, DOUBLE_BITS, Round::Up)
}

//! The angle θ of the point (u, v), in (-pi, pi]: the language's `atan2(v, u)`, DLMF 1.9.5.
//!
//! It is undefined at the origin. On the *cut*, where v is 0 and u is negative, it is pi, and below the cut it jumps to
//! -pi. Off the cut it is analytic, and differs by a constant from atan(v/u) and from -atan(u/v).

use std::cmp::Ordering::{Equal, Greater, Less};

use super::calculus::{Calculus, Constant, Lack, Maybe};
use super::outer::Extent;
use super::symbols::{Built, Symbols};
use crate::interval::{Endpoint, Image, Interval, Regularity};
use crate::number::{Float, Function, Pair, Primitive, pair};

pub(crate) fn value<F: Float>(v: &F, u: &F) -> F {
    let half_turn = || F::pi(v.bits().max(u.bits()));
    if u.above_zero() {
        v.div_near(u).apply(Function::Atan)
    } else if v.above_zero() {
        half_turn().half() - u.div_near(v).apply(Function::Atan)
    } else if v.below_zero() {
        -half_turn().half() - u.div_near(v).apply(Function::Atan)
    } else if v.is_zero() && u.below_zero() {
        half_turn()
    } else {
        F::nan()
    }
}

/// θ' = (u v' - v u')/r^2, with each coordinate divided by r first, so that no square overflows.
pub(crate) fn dual<F: Float>(v: &Pair<F>, u: &Pair<F>) -> Pair<F> {
    let radius = u.re.0.hypotenuse(&v.re.0);
    let (cosine, sine) = (u.re.0.div_near(&radius), v.re.0.div_near(&radius));
    pair(value(&v.re.0, &u.re.0), (cosine * &v.eps.0 - sine * &u.eps.0) / radius)
}

/// θ' as a formula, from each coordinate with its slope.
pub(crate) fn slope<S: Symbols>(with: &mut S, [v, of_v]: [S::Id; 2], [u, of_u]: [S::Id; 2]) -> Built<S> {
    let (first, second) = (with.product(u, of_v)?, with.product(v, of_u)?);
    let (u_squared, v_squared) = (with.square(u)?, with.square(v)?);
    let (above, below) = (with.sum(first, -1, second)?, with.sum(u_squared, 1, v_squared)?);
    with.quotient(above, below)
}

/// The image of a rectangle. One that rests on the cut from above is smooth as a box, but not as a point.
pub(crate) fn image<E: Endpoint>(v: &Interval<E>, u: &Interval<E>, extent: Extent) -> Image<E> {
    let bits = [&v.lo, &v.hi, &u.lo, &u.hi].into_iter().map(E::bits).fold(1, u32::max);
    let half_turn = E::enclose_pi(bits);
    let quarter_turn = half_turn.div_out(&Interval::int(2));
    let arctangent =
        |above: &Interval<E>, below: &Interval<E>| above.div_out(below).image(Function::Atan).range;
    let is_upper = !v.lo.below_zero();
    match (v.sign(), u.sign()) {
        (_, Some(Greater)) => Image::smooth(arctangent(v, u)),
        (Some(Greater), _) => Image::smooth(quarter_turn.sub_out(&arctangent(u, v))),
        (Some(Less), _) => Image::smooth(quarter_turn.neg().sub_out(&arctangent(u, v))),
        (_, Some(Less)) if is_upper => {
            let regularity = if extent == Extent::Box { Regularity::Smooth } else { Regularity::Defined };
            Image::new(half_turn.add_out(&arctangent(v, u)), regularity)
        }
        (_, Some(Less)) => Image::new(half_turn.hull(&half_turn.neg()), Regularity::Defined),
        (Some(Equal), Some(Equal)) => Image::undefined(),
        // The rectangle holds the origin, so only the quadrants that it meets bound the angle.
        _ => {
            let may_be_left = u.lo.below_zero();
            let reach = if may_be_left { half_turn.hi } else { quarter_turn.hi };
            let least = if is_upper { E::zero() } else { reach.negated() };
            let greatest = if may_be_left || v.hi.above_zero() { reach } else { E::zero() };
            Image::new(Interval::new(least, greatest), Regularity::Partial)
        }
    }
}

/// θ from an arctangent. Where a quotient is unbounded, or has a pole, the next form may still serve.
pub(crate) fn reduced<C: Calculus>(with: C, v: &C::Value, u: &C::Value) -> Maybe<C::Value> {
    let arctangent = |above, below| with.apply(Primitive::Atan, &with.quotient(above, below)?);
    let quarter_turns = |count| with.constant(with.pi().mul(&with.fraction(count, 2)));
    let (of_v, of_u) = (with.sign(v), with.sign(u));
    let from_real_axis = || match (of_v, of_u) {
        (_, Ok(Greater)) => arctangent(v, u),
        (Ok(Greater | Equal), Ok(Less)) => with.sum(&quarter_turns(2), &arctangent(v, u)?),
        (Ok(Less), Ok(Less)) => with.sum(&quarter_turns(-2), &arctangent(v, u)?),
        _ => Err(Lack::Unknown),
    };
    let from_imaginary_axis = || match (of_v, of_u) {
        (Ok(Equal), Ok(Equal)) => Err(Lack::Undefined),
        (Ok(side @ (Greater | Less)), _) => with.sub(&quarter_turns(side as i32), &arctangent(u, v)?),
        _ => Err(Lack::Unknown),
    };
    from_real_axis().or_else(|_| from_imaginary_axis())
}

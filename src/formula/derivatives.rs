//! Enclosures of each function's first two derivatives over an interval of arguments.

use super::jet::Extent;
use crate::number::{Endpoint, Function, Image, Interval, Regularity, Round};

/// A function g on an interval: its image, g' and g''. The last means nothing at an [`Extent::Point`].
pub(super) struct Outer<E> {
    pub(super) image: Image<E>,
    pub(super) first: Interval<E>,
    pub(super) second: Interval<E>,
}

#[inline(always)]
pub(super) fn small_power<E: Endpoint>(u: &Interval<E>, exponent: u8, extent: Extent) -> Outer<E> {
    let n = i32::from(exponent);
    let (first, second) = match (exponent, extent) {
        (2, _) => (u.doubled(), Interval::int(2)),
        (_, Extent::Point) => (u.powi(exponent - 1).times(&Interval::int(n)), Interval::entire()),
        _ => (
            u.powi(exponent - 1).times(&Interval::int(n)),
            u.powi(exponent - 2).times(&Interval::int(n * (n - 1))),
        ),
    };
    Outer { image: Image::smooth(u.powi(exponent)), first, second }
}

/// u^c for a constant c.
pub(super) fn fixed_power<E: Endpoint>(u: &Interval<E>, c: &Interval<E>, extent: Extent) -> Outer<E> {
    let image = u.pow(c);
    let less_one = c.sub(&Interval::int(1));
    // Dividing by u is cheaper than another power, and as tight where u is narrow and nothing is extreme.
    let is_ordinary = image.range.is_bounded() && image.range.mignitude() > E::tiny();
    let (lower, lowest) = if extent != Extent::Box && is_ordinary && !u.has_zero() {
        let lower = image.range.div(u);
        (lower.clone(), lower.div(u))
    } else {
        (u.pow(&less_one).range, u.pow(&c.sub(&Interval::int(2))).range)
    };
    // A negative base with an exponent that is not known exactly is never more than `Partial`.
    Outer { image, first: lower.times(c), second: lowest.times(&c.times(&less_one)) }
}

#[inline(always)]
pub(super) fn sin_cos<E: Endpoint>(u: &Interval<E>, extent: Extent) -> [Outer<E>; 2] {
    let (sine, cosine) = if extent == Extent::Box { u.sin_cos() } else { u.narrow_sin_cos() };
    [
        Outer { image: Image::smooth(sine.clone()), first: cosine.clone(), second: sine.neg() },
        Outer { first: sine.neg(), second: cosine.neg(), image: Image::smooth(cosine) },
    ]
}

#[inline(always)]
pub(super) fn of_function<E: Endpoint>(function: Function, u: &Interval<E>, extent: Extent) -> Outer<E> {
    match function {
        Function::Sin | Function::Cos => {
            let [sine, cosine] = sin_cos(u, extent);
            if function == Function::Sin { sine } else { cosine }
        }
        Function::Exp => {
            let image = u.image(Function::Exp);
            Outer { first: image.range.clone(), second: image.range.clone(), image }
        }
        Function::Ln => {
            let first = u.recip();
            Outer { image: u.image(Function::Ln), second: first.squared().neg(), first }
        }
        _ => of_rarer_function(function, u, extent),
    }
}

#[inline(never)]
fn of_rarer_function<E: Endpoint>(function: Function, u: &Interval<E>, extent: Extent) -> Outer<E> {
    use Function::*;
    let mut image = u.image(function);
    let (g, one) = (&image.range.clone(), &Interval::<E>::int(1));
    let of = |function, argument: &Interval<E>| argument.image(function).range;
    let bits = u.lo.bits().max(u.hi.bits()).max(4);
    let ln = |base| of(Ln, &Interval::point(E::from_double(base, bits, Round::Nearest)));
    // Each rule gives g', and then g'' as a multiple of it.
    let with_ratio = |first: Interval<E>, ratio: Interval<E>| (first.clone(), first.times(&ratio));
    // For g' = ±(c ± u^2)^(-1/2), g'' = ∓u g'^3.
    let inverse_root = |square: Interval<E>, u: Interval<E>| {
        let first = of(Sqrt, &square).recip();
        with_ratio(first.clone(), u.times(&first.squared()))
    };
    let negated = |(first, second): (Interval<E>, Interval<E>)| (first.neg(), second.neg());
    let bell = || {
        let height = Interval::int(2).div(&of(Sqrt, &E::enclose_pi(bits)));
        with_ratio(of(Exp, &u.square().neg()).times(&height), u.doubled().neg())
    };
    let (first, second) = match function {
        Tan => with_ratio(one.plus(&g.squared()), g.doubled()),
        Cot => with_ratio(one.plus(&g.squared()).neg(), g.doubled().neg()),
        Sec => (g.times(&of(Tan, u)), g.times(&g.squared().doubled().sub(one))),
        Csc => (g.times(&of(Cot, u)).neg(), g.times(&g.squared().doubled().sub(one))),
        Asin => inverse_root(one.sub(&u.square()), u.clone()),
        Acos => negated(inverse_root(one.sub(&u.square()), u.clone())),
        Asinh => inverse_root(one.add(&u.square()), u.neg()),
        Acosh => inverse_root(u.square().sub(one), u.neg()),
        Atan | Atanh => {
            let (square, u) =
                if function == Atan { (u.square(), u.neg()) } else { (u.square().neg(), u.clone()) };
            let first = one.add(&square).recip();
            with_ratio(first.clone(), u.doubled().times(&first))
        }
        Sinh => (of(Cosh, u), g.clone()),
        Cosh => (of(Sinh, u), g.clone()),
        Tanh => with_ratio(of(Sech, u).squared(), g.doubled().neg()),
        Sech => (g.times(&of(Tanh, u)).neg(), g.times(&one.sub(&g.squared().doubled()))),
        Exp2 => with_ratio(g.times(&ln(2.0)), ln(2.0)),
        Expm1 => with_ratio(of(Exp, u), one.clone()),
        Log2 => with_ratio(u.times(&ln(2.0)).recip(), u.recip().neg()),
        Log10 => with_ratio(u.times(&ln(10.0)).recip(), u.recip().neg()),
        Log1p => with_ratio(one.add(u).recip(), one.add(u).recip().neg()),
        Sqrt => with_ratio(g.doubled().recip(), u.doubled().recip().neg()),
        Cbrt => with_ratio(
            g.squared().times(&Interval::int(3)).recip(),
            Interval::int(-2).div(&u.times(&Interval::int(3))),
        ),
        Erf => bell(),
        Erfc => negated(bell()),
        Abs => {
            if extent != Extent::Box && u.has_zero() {
                image.regularity = Regularity::Continuous;
            }
            let sign = if u.lo.below_zero() { -1 } else { 1 };
            (
                if image.regularity == Regularity::Smooth { Interval::int(sign) } else { Interval::unit() },
                Interval::int(0),
            )
        }
        Sign | Floor | Ceil => {
            let meets_step = if function == Sign { u.has_zero() } else { u.lo.apply(Ceil) <= u.hi };
            if extent != Extent::Box && meets_step {
                image.regularity = Regularity::Defined;
            }
            (Interval::int(0), Interval::int(0))
        }
        Sin | Cos | Exp | Ln => return of_function(function, u, extent),
    };
    Outer { image, first, second }
}

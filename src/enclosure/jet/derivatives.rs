//! Enclosures of each function's first two derivatives over an interval of arguments.

use super::bounds::Extent;
use crate::interval::{Endpoint, Image, Interval, Regularity};
use crate::number::{Function, Round, Special};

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
        (2, _) => (u.double_loose(), Interval::int(2)),
        (_, Extent::Point) => (u.powi(exponent - 1).mul_loose(&Interval::int(n)), Interval::entire()),
        _ => (
            u.powi(exponent - 1).mul_loose(&Interval::int(n)),
            u.powi(exponent - 2).mul_loose(&Interval::int(n * (n - 1))),
        ),
    };
    Outer { image: Image::smooth(u.powi(exponent)), first, second }
}

/// u^c for a constant c.
pub(super) fn fixed_power<E: Endpoint>(u: &Interval<E>, c: &Interval<E>, extent: Extent) -> Outer<E> {
    let image = u.pow(c);
    let less_one = c.sub_out(&Interval::int(1));
    // Dividing by u is cheaper than another power, and as tight where u is narrow and nothing is extreme.
    let is_ordinary = image.range.is_bounded() && image.range.mignitude() > E::tiny();
    let (lower, lowest) = if extent != Extent::Box && is_ordinary && !u.has_zero() {
        let lower = image.range.div_out(u);
        (lower.clone(), lower.div_out(u))
    } else {
        (u.pow(&less_one).range, u.pow(&c.sub_out(&Interval::int(2))).range)
    };
    // A negative base with an exponent that is not known exactly is never more than `Partial`.
    Outer { image, first: lower.mul_loose(c), second: lowest.mul_loose(&c.mul_loose(&less_one)) }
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
            let first = u.recip_out();
            Outer { image: u.image(Function::Ln), second: first.square_loose().neg(), first }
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
    let with_ratio = |first: Interval<E>, ratio: Interval<E>| (first.clone(), first.mul_loose(&ratio));
    // For g' = ±(c ± u^2)^(-1/2), g'' = ∓u g'^3.
    let inverse_root = |square: Interval<E>, u: Interval<E>| {
        let first = of(Sqrt, &square).recip_out();
        with_ratio(first.clone(), u.mul_loose(&first.square_loose()))
    };
    let negated = |(first, second): (Interval<E>, Interval<E>)| (first.neg(), second.neg());
    let bell = || {
        let height = Interval::int(2).div_out(&of(Sqrt, &E::enclose_pi(bits)));
        with_ratio(of(Exp, &u.square_out().neg()).mul_loose(&height), u.double_loose().neg())
    };
    let (first, second) = match function {
        Tan => with_ratio(one.add_loose(&g.square_loose()), g.double_loose()),
        Cot => with_ratio(one.add_loose(&g.square_loose()).neg(), g.double_loose().neg()),
        Sec => (g.mul_loose(&of(Tan, u)), g.mul_loose(&g.square_loose().double_loose().sub_out(one))),
        Csc => (g.mul_loose(&of(Cot, u)).neg(), g.mul_loose(&g.square_loose().double_loose().sub_out(one))),
        Asin => inverse_root(one.sub_out(&u.square_out()), u.clone()),
        Acos => negated(inverse_root(one.sub_out(&u.square_out()), u.clone())),
        Asinh => inverse_root(one.add_out(&u.square_out()), u.neg()),
        Acosh => inverse_root(u.square_out().sub_out(one), u.neg()),
        Atan | Atanh => {
            let (square, u) =
                if function == Atan { (u.square_out(), u.neg()) } else { (u.square_out().neg(), u.clone()) };
            let first = one.add_out(&square).recip_out();
            with_ratio(first.clone(), u.double_loose().mul_loose(&first))
        }
        Sinh => (of(Cosh, u), g.clone()),
        Cosh => (of(Sinh, u), g.clone()),
        Tanh => with_ratio(of(Sech, u).square_loose(), g.double_loose().neg()),
        Sech => {
            (g.mul_loose(&of(Tanh, u)).neg(), g.mul_loose(&one.sub_out(&g.square_loose().double_loose())))
        }
        Exp2 => with_ratio(g.mul_loose(&ln(2.0)), ln(2.0)),
        Expm1 => with_ratio(of(Exp, u), one.clone()),
        Log2 => with_ratio(u.mul_loose(&ln(2.0)).recip_out(), u.recip_out().neg()),
        Log10 => with_ratio(u.mul_loose(&ln(10.0)).recip_out(), u.recip_out().neg()),
        Log1p => with_ratio(one.add_out(u).recip_out(), one.add_out(u).recip_out().neg()),
        Sqrt => with_ratio(g.double_loose().recip_out(), u.double_loose().recip_out().neg()),
        Cbrt => with_ratio(
            g.square_loose().mul_loose(&Interval::int(3)).recip_out(),
            Interval::int(-2).div_out(&u.mul_loose(&Interval::int(3))),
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

pub(super) fn of_special<E: Endpoint>(function: Special, u: &Interval<E>, extent: Extent) -> Outer<E> {
    let image = u.special_image(function);
    let polygamma = |order| u.special_image(Special::Polygamma(order)).range;
    let bessel = |order| match Special::bessel(order) {
        (function, true) => u.special_image(function).range.neg(),
        (function, false) => u.special_image(function).range,
    };
    let curved = |second: &dyn Fn() -> Interval<E>| {
        if extent == Extent::Point { Interval::entire() } else { second() }
    };
    let (first, second) = match function {
        Special::Gamma => {
            let (g, rate) = (&image.range, polygamma(0));
            (g.mul_loose(&rate), curved(&|| g.mul_loose(&rate.square_loose().add_loose(&polygamma(1)))))
        }
        Special::LogGamma => (polygamma(0), curved(&|| polygamma(1))),
        Special::Polygamma(order) => (polygamma(order + 1), curved(&|| polygamma(order + 2))),
        Special::Bessel(order) => {
            let n = i32::from(order);
            let outer = || bessel(n - 2).add_out(&bessel(n + 2)).sub_out(&image.range.double_loose());
            let first = bessel(n - 1).sub_out(&bessel(n + 1)).div_out(&Interval::int(2));
            (first, curved(&|| outer().div_out(&Interval::int(4))))
        }
    };
    Outer { image, first, second }
}

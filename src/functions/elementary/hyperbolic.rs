//! The hyperbolic functions.

use num_dual::DualNum;

use super::shared::{ANY, INF, UNIT, dual_by, image, range, routines, square};
use crate::functions::calculus::{Calculus, Maybe};
use crate::functions::outer::{Extent, Outer};
use crate::functions::rules::{Elementary, Rules};
use crate::functions::symbols::{Built, Symbols};
use crate::interval::{Endpoint, Interval};
use crate::number::{Accuracy, Breaks, Domain, Entry, Float, Function, Pair, Primitive, Shape};

/// (e^u + sign e^-u)/2
fn mean_of_exponentials<C: Calculus>(with: C, u: &C::Value, sign: i32) -> Maybe<C::Value> {
    let falling = with.scaled(&with.apply(Primitive::Exp, &with.neg(u))?, with.fraction(sign, 1))?;
    let rising = with.apply(Primitive::Exp, u)?;
    with.scaled(&with.sum(&rising, &falling)?, with.fraction(1, 2))
}

#[derive(Clone, Copy)]
pub(crate) struct Sinh;

impl Elementary for Sinh {
    const ENTRY: Entry = Entry {
        names: &["sinh"],
        domain: Domain::Reals,
        shape: Shape::Rising,
        range: ANY,
        breaks: Breaks::Nowhere,
        routines: routines!(pxfm::f_sinh, rug::Float::sinh_round),
        accuracy: Accuracy::ExactAt(0.0),
    };
}

impl Rules for Sinh {
    #[inline(always)]
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        u.sinh()
    }

    fn derivatives<E: Endpoint>(self, u: &Interval<E>, _: Extent) -> Outer<E> {
        let image = image(Function::Sinh, u);
        Outer { first: range(Function::Cosh, u), second: image.range.clone(), image }
    }

    fn slope<S: Symbols>(self, with: &mut S, u: S::Id, _: S::Id) -> Built<S> {
        with.call(Function::Cosh, u)
    }

    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        mean_of_exponentials(with, u, -1)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Cosh;

impl Elementary for Cosh {
    const ENTRY: Entry = Entry {
        names: &["cosh"],
        domain: Domain::Reals,
        shape: Shape::Valley,
        range: (1.0, INF),
        breaks: Breaks::Nowhere,
        routines: routines!(pxfm::f_cosh, rug::Float::cosh_round),
        accuracy: Accuracy::ExactAt(0.0),
    };
}

impl Rules for Cosh {
    #[inline(always)]
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        u.cosh()
    }

    fn derivatives<E: Endpoint>(self, u: &Interval<E>, _: Extent) -> Outer<E> {
        let image = image(Function::Cosh, u);
        Outer { first: range(Function::Sinh, u), second: image.range.clone(), image }
    }

    fn slope<S: Symbols>(self, with: &mut S, u: S::Id, _: S::Id) -> Built<S> {
        with.call(Function::Sinh, u)
    }

    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        mean_of_exponentials(with, u, 1)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Tanh;

impl Elementary for Tanh {
    const ENTRY: Entry = Entry {
        names: &["tanh"],
        domain: Domain::Reals,
        shape: Shape::Rising,
        range: UNIT,
        breaks: Breaks::Nowhere,
        routines: routines!(pxfm::f_tanh, rug::Float::tanh_round),
        accuracy: Accuracy::ExactAt(0.0),
    };
}

impl Rules for Tanh {
    /// num-dual divides two functions, which overflow.
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        dual_by(Function::Tanh, u, |x, _| square(&x.apply(Function::Sech)))
    }

    fn derivatives<E: Endpoint>(self, u: &Interval<E>, _: Extent) -> Outer<E> {
        let image = image(Function::Tanh, u);
        let ratio = image.range.double_loose().neg();
        Outer::with_ratio(image, range(Function::Sech, u).square_loose(), &ratio)
    }

    fn slope<S: Symbols>(self, with: &mut S, u: S::Id, _: S::Id) -> Built<S> {
        let secant = with.call(Function::Sech, u)?;
        with.square(secant)
    }

    /// (1 - e^-2u)/(1 + e^-2u), in which nothing grows.
    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        with.odd(u, |u| {
            let decay = with.apply(Primitive::Exp, &with.scaled(u, with.fraction(-2, 1))?)?;
            with.quotient(&with.sub(&with.int(1), &decay)?, &with.plus(&decay, 1)?)
        })
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Sech;

impl Elementary for Sech {
    const ENTRY: Entry = Entry {
        names: &["sech"],
        domain: Domain::Reals,
        shape: Shape::Hill(&Cosh::ENTRY),
        range: (0.0, 1.0),
        breaks: Breaks::Nowhere,
        routines: routines!(|x| 1.0 / pxfm::f_cosh(x), |x, round| {
            x.cosh_round(round);
            x.recip_round(round)
        }),
        accuracy: Accuracy::RoundsTwice,
    };
}

impl Rules for Sech {
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        dual_by(Function::Sech, u, |x, value| -x.apply(Function::Tanh) * value)
    }

    fn derivatives<E: Endpoint>(self, u: &Interval<E>, _: Extent) -> Outer<E> {
        let image = image(Function::Sech, u);
        let g = &image.range;
        let first = g.mul_loose(&range(Function::Tanh, u)).neg();
        let second = g.mul_loose(&Interval::int(1).sub_out(&g.square_loose().double_loose()));
        Outer { image, first, second }
    }

    fn slope<S: Symbols>(self, with: &mut S, u: S::Id, value: S::Id) -> Built<S> {
        let tangent = with.call(Function::Tanh, u)?;
        let size = with.product(value, tangent)?;
        with.negative(size)
    }

    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        with.quotient(&with.int(1), &Cosh.reduced(with, u)?)
    }
}

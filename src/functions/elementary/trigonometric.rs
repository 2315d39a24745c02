//! The sine, the cosine, and their quotients.

use num_dual::DualNum;

use super::shared::{ANY, UNIT, dual_by, image, range, routines, square};
use crate::functions::calculus::{Asymptotics, Calculus, ExactForm, Limit, Maybe};
use crate::functions::outer::{Extent, Outer};
use crate::functions::rules::{Analytic, Elementary, Rules};
use crate::functions::series::{PowerSeries, Term};
use crate::functions::symbols::{Built, Symbols};
use crate::interval::{Endpoint, Image, Interval};
use crate::number::{Accuracy, Breaks, Domain, Entry, Float, Function, Pair, Primitive, Shape, Wave};

/// The sine and the cosine, each of which is the other's derivative up to its sign.
#[inline(always)]
pub(crate) fn sin_cos<E: Endpoint>(u: &Interval<E>, extent: Extent) -> [Outer<E>; 2] {
    let (sine, cosine) = if extent == Extent::Box { u.sin_cos() } else { u.narrow_sin_cos() };
    [
        Outer { image: Image::smooth(sine.clone()), first: cosine.clone(), second: sine.neg() },
        Outer { first: sine.neg(), second: cosine.neg(), image: Image::smooth(cosine) },
    ]
}

/// The series of both, from sin' = cos u' and cos' = -sin u'.
fn sin_cos_series<S: PowerSeries>(u: &S, count: usize) -> [S; 2] {
    let slopes = u.slopes();
    let [mut sine, mut cosine] =
        [Primitive::Sin, Primitive::Cos].map(|function| vec![u.head().apply(function)]);
    for _ in 1..count {
        let next = S::integrated(&slopes, &cosine);
        cosine.push(S::integrated(&slopes, &sine).neg());
        sine.push(next);
    }
    [sine, cosine].map(S::cut)
}

/// The second derivative of the secant or the cosecant g, which is g (2 g^2 - 1).
fn secant_curvature<E: Endpoint>(g: &Interval<E>) -> Interval<E> {
    g.mul_loose(&g.square_loose().double_loose().sub_out(&Interval::int(1)))
}

#[derive(Clone, Copy)]
pub(crate) struct Sin;

impl Elementary for Sin {
    const ENTRY: Entry = Entry {
        names: &["sin"],
        domain: Domain::Reals,
        shape: Shape::Periodic(Wave::Sine, Wave::One),
        range: UNIT,
        breaks: Breaks::Nowhere,
        routines: routines!(pxfm::f_sin, rug::Float::sin_round),
        accuracy: Accuracy::ExactAt(0.0),
    };
}

impl Rules for Sin {
    #[inline(always)]
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        u.sin()
    }

    fn derivatives<E: Endpoint>(self, u: &Interval<E>, extent: Extent) -> Outer<E> {
        let [sine, _] = sin_cos(u, extent);
        sine
    }

    fn slope<S: Symbols>(self, with: &mut S, u: S::Id, _: S::Id) -> Built<S> {
        with.call(Function::Cos, u)
    }

    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        with.apply(Primitive::Sin, u)
    }
}

impl Analytic for Sin {
    fn is_analytic_on<E: Endpoint>(self, _: &Interval<E>) -> bool {
        true
    }

    fn is_costly(self) -> bool {
        false
    }

    fn exact<X: ExactForm>(self, u: &X) -> Option<X> {
        u.sin()
    }

    fn series<S: PowerSeries>(self, u: &S, count: usize) -> S {
        let [sine, _] = sin_cos_series(u, count);
        sine
    }

    fn expansion_at_level<A: Asymptotics>(self, with: A, u: &A::Value) -> Maybe<A::Value> {
        with.taylor(Primitive::Sin, u)
    }

    fn expansion_at_infinity<A: Asymptotics>(self, with: A, u: &A::Value) -> Maybe<A::Value> {
        Ok(with.wave(Primitive::Sin, u))
    }

    fn limit(self, of: Limit) -> Option<Limit> {
        of.through_zero()
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Cos;

impl Elementary for Cos {
    const ENTRY: Entry = Entry {
        names: &["cos"],
        domain: Domain::Reals,
        shape: Shape::Periodic(Wave::Cosine, Wave::One),
        range: UNIT,
        breaks: Breaks::Nowhere,
        routines: routines!(pxfm::f_cos, rug::Float::cos_round),
        accuracy: Accuracy::ExactAt(0.0),
    };
}

impl Rules for Cos {
    #[inline(always)]
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        u.cos()
    }

    fn derivatives<E: Endpoint>(self, u: &Interval<E>, extent: Extent) -> Outer<E> {
        let [_, cosine] = sin_cos(u, extent);
        cosine
    }

    fn slope<S: Symbols>(self, with: &mut S, u: S::Id, _: S::Id) -> Built<S> {
        let sine = with.call(Function::Sin, u)?;
        with.negative(sine)
    }

    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        with.apply(Primitive::Cos, u)
    }
}

impl Analytic for Cos {
    fn is_analytic_on<E: Endpoint>(self, _: &Interval<E>) -> bool {
        true
    }

    fn is_costly(self) -> bool {
        false
    }

    fn exact<X: ExactForm>(self, u: &X) -> Option<X> {
        u.sum(&X::angle(1, 2)?)?.sin()
    }

    fn series<S: PowerSeries>(self, u: &S, count: usize) -> S {
        let [_, cosine] = sin_cos_series(u, count);
        cosine
    }

    fn expansion_at_level<A: Asymptotics>(self, with: A, u: &A::Value) -> Maybe<A::Value> {
        with.taylor(Primitive::Cos, u)
    }

    fn expansion_at_infinity<A: Asymptotics>(self, with: A, u: &A::Value) -> Maybe<A::Value> {
        Ok(with.wave(Primitive::Cos, u))
    }

    fn limit(self, _: Limit) -> Option<Limit> {
        None
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Tan;

impl Elementary for Tan {
    const ENTRY: Entry = Entry {
        names: &["tan"],
        domain: Domain::Reals,
        shape: Shape::Periodic(Wave::Sine, Wave::Cosine),
        range: ANY,
        breaks: Breaks::Nowhere,
        routines: routines!(pxfm::f_tan, rug::Float::tan_round),
        accuracy: Accuracy::ExactAt(0.0),
    };
}

impl Rules for Tan {
    /// num-dual divides two functions, which rounds differently.
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        dual_by(Function::Tan, u, |_, value| F::one() + square(value))
    }

    fn derivatives<E: Endpoint>(self, u: &Interval<E>, _: Extent) -> Outer<E> {
        let image = image(Function::Tan, u);
        let (first, ratio) =
            (Interval::int(1).add_loose(&image.range.square_loose()), image.range.double_loose());
        Outer::with_ratio(image, first, &ratio)
    }

    fn slope<S: Symbols>(self, with: &mut S, u: S::Id, _: S::Id) -> Built<S> {
        let secant = with.call(Function::Sec, u)?;
        with.square(secant)
    }

    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        with.quotient(&Sin.reduced(with, u)?, &Cos.reduced(with, u)?)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Sec;

impl Elementary for Sec {
    const ENTRY: Entry = Entry {
        names: &["sec"],
        domain: Domain::Reals,
        shape: Shape::Periodic(Wave::One, Wave::Cosine),
        range: ANY,
        breaks: Breaks::Nowhere,
        routines: routines!(|x| 1.0 / pxfm::f_cos(x), |x, round| {
            x.cos_round(round);
            x.recip_round(round)
        }),
        accuracy: Accuracy::RoundsTwice,
    };
}

impl Rules for Sec {
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        dual_by(Function::Sec, u, |x, value| x.apply(Function::Tan) * value)
    }

    fn derivatives<E: Endpoint>(self, u: &Interval<E>, _: Extent) -> Outer<E> {
        let image = image(Function::Sec, u);
        let first = image.range.mul_loose(&range(Function::Tan, u));
        Outer { first, second: secant_curvature(&image.range), image }
    }

    fn slope<S: Symbols>(self, with: &mut S, u: S::Id, value: S::Id) -> Built<S> {
        let tangent = with.call(Function::Tan, u)?;
        with.product(value, tangent)
    }

    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        with.quotient(&with.int(1), &Cos.reduced(with, u)?)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Csc;

impl Elementary for Csc {
    const ENTRY: Entry = Entry {
        names: &["csc"],
        domain: Domain::Reals,
        shape: Shape::Periodic(Wave::One, Wave::Sine),
        range: ANY,
        breaks: Breaks::Nowhere,
        routines: routines!(|x| 1.0 / pxfm::f_sin(x), |x, round| {
            x.sin_round(round);
            x.recip_round(round)
        }),
        accuracy: Accuracy::RoundsTwice,
    };
}

impl Rules for Csc {
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        dual_by(Function::Csc, u, |x, value| -x.apply(Function::Cot) * value)
    }

    fn derivatives<E: Endpoint>(self, u: &Interval<E>, _: Extent) -> Outer<E> {
        let image = image(Function::Csc, u);
        let first = image.range.mul_loose(&range(Function::Cot, u)).neg();
        Outer { first, second: secant_curvature(&image.range), image }
    }

    fn slope<S: Symbols>(self, with: &mut S, u: S::Id, value: S::Id) -> Built<S> {
        let cotangent = with.call(Function::Cot, u)?;
        let size = with.product(value, cotangent)?;
        with.negative(size)
    }

    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        with.quotient(&with.int(1), &Sin.reduced(with, u)?)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Cot;

impl Elementary for Cot {
    const ENTRY: Entry = Entry {
        names: &["cot"],
        domain: Domain::Reals,
        shape: Shape::Periodic(Wave::Cosine, Wave::Sine),
        range: ANY,
        breaks: Breaks::Nowhere,
        routines: routines!(|x| pxfm::f_cos(x) / pxfm::f_sin(x), |x, round| {
            let sine = x.clone().sin();
            x.cos_mut();
            rug::ops::DivAssignRound::div_assign_round(x, sine, round)
        }),
        accuracy: Accuracy::RoundsTwice,
    };
}

impl Rules for Cot {
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        dual_by(Function::Cot, u, |_, value| -(F::one() + square(value)))
    }

    fn derivatives<E: Endpoint>(self, u: &Interval<E>, _: Extent) -> Outer<E> {
        let image = image(Function::Cot, u);
        let first = Interval::int(1).add_loose(&image.range.square_loose()).neg();
        let ratio = image.range.double_loose().neg();
        Outer::with_ratio(image, first, &ratio)
    }

    fn slope<S: Symbols>(self, with: &mut S, u: S::Id, _: S::Id) -> Built<S> {
        let cosecant = with.call(Function::Csc, u)?;
        let size = with.square(cosecant)?;
        with.negative(size)
    }

    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        with.quotient(&Cos.reduced(with, u)?, &Sin.reduced(with, u)?)
    }
}

//! The exponential functions.

use std::cmp::Ordering;

use num_dual::DualNum;

use super::shared::{INF, NON_NEGATIVE, dual_by, image, ln_near, ln_out, range, routines};
use crate::functions::calculus::{Asymptotics, Calculus, Constant, ExactForm, Limit, Maybe};
use crate::functions::outer::{Extent, Outer};
use crate::functions::rules::{Analytic, Elementary, Rules};
use crate::functions::series::{PowerSeries, Term};
use crate::functions::symbols::{Built, Symbols};
use crate::interval::{Endpoint, Interval};
use crate::number::{Accuracy, Breaks, Domain, Entry, Float, Function, Kernel, Pair, Primitive, Shape};

#[derive(Clone, Copy)]
pub(crate) struct Exp;

impl Elementary for Exp {
    const ENTRY: Entry = Entry {
        names: &["exp"],
        domain: Domain::Reals,
        shape: Shape::Rising,
        range: NON_NEGATIVE,
        breaks: Breaks::Nowhere,
        routines: routines!(pxfm::f_exp, rug::Float::exp_round),
        accuracy: Accuracy::ExactAt(0.0),
    };
}

impl Rules for Exp {
    #[inline(always)]
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        u.exp()
    }

    #[inline(always)]
    fn derivatives<E: Endpoint>(self, u: &Interval<E>, _: Extent) -> Outer<E> {
        let image = u.image_under(&Self::ENTRY);
        Outer { first: image.range.clone(), second: image.range.clone(), image }
    }

    fn slope<S: Symbols>(self, _: &mut S, _: S::Id, value: S::Id) -> Built<S> {
        Ok(value)
    }

    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        with.apply(Primitive::Exp, u)
    }
}

impl Analytic for Exp {
    fn is_analytic_on<E: Endpoint>(self, _: &Interval<E>) -> bool {
        true
    }

    fn is_costly(self) -> bool {
        false
    }

    fn exact<X: ExactForm>(self, u: &X) -> Option<X> {
        u.exp()
    }

    /// From g' = g u'.
    fn series<S: PowerSeries>(self, u: &S, count: usize) -> S {
        let (slopes, mut terms) = (u.slopes(), vec![u.head().apply(Primitive::Exp)]);
        for _ in 1..count {
            terms.push(S::integrated(&slopes, &terms));
        }
        S::cut(terms)
    }

    fn expansion_at_level<A: Asymptotics>(self, with: A, u: &A::Value) -> Maybe<A::Value> {
        with.exponential(u)
    }

    fn expansion_at_infinity<A: Asymptotics>(self, with: A, u: &A::Value) -> Maybe<A::Value> {
        with.exponential(u)
    }

    fn limit(self, of: Limit) -> Option<Limit> {
        match of {
            Limit::Infinity(Ordering::Less) => Some(Limit::Zero(Ordering::Greater)),
            Limit::Infinity(_) => Some(of),
            Limit::Zero(_) => None,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Exp2;

impl Elementary for Exp2 {
    const ENTRY: Entry = Entry {
        names: &["exp2"],
        domain: Domain::Reals,
        shape: Shape::Rising,
        range: NON_NEGATIVE,
        breaks: Breaks::Nowhere,
        routines: routines!(pxfm::f_exp2, rug::Float::exp2_round),
        accuracy: Accuracy::ExactIf(|x, value| x.is_integer() && value.is_normal()),
    };
}

impl Rules for Exp2 {
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        dual_by(Function::Exp2, u, |x, value| ln_near(2.0, x) * value)
    }

    fn derivatives<E: Endpoint>(self, u: &Interval<E>, _: Extent) -> Outer<E> {
        let (image, rate) = (image(Function::Exp2, u), ln_out(2.0, u));
        let first = image.range.mul_loose(&rate);
        Outer::with_ratio(image, first, &rate)
    }

    fn slope<S: Symbols>(self, with: &mut S, _: S::Id, value: S::Id) -> Built<S> {
        let base = with.int(2)?;
        let rate = with.call(Function::Ln, base)?;
        with.product(rate, value)
    }

    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        with.apply(Primitive::Exp, &with.scaled(u, with.fraction(2, 1).apply(Primitive::Ln))?)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Expm1;

impl Elementary for Expm1 {
    const ENTRY: Entry = Entry {
        names: &["expm1"],
        domain: Domain::Reals,
        shape: Shape::Rising,
        range: (-1.0, INF),
        breaks: Breaks::Nowhere,
        routines: routines!(pxfm::f_expm1, rug::Float::exp_m1_round),
        accuracy: Accuracy::ExactAt(0.0),
    };
}

impl Rules for Expm1 {
    #[inline(always)]
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        u.exp_m1()
    }

    fn derivatives<E: Endpoint>(self, u: &Interval<E>, _: Extent) -> Outer<E> {
        Outer::with_ratio(image(Function::Expm1, u), range(Function::Exp, u), &Interval::int(1))
    }

    fn slope<S: Symbols>(self, with: &mut S, u: S::Id, _: S::Id) -> Built<S> {
        with.call(Function::Exp, u)
    }

    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        with.plus(&Exp.reduced(with, u)?, -1)
    }
}

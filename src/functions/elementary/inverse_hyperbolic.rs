//! The inverse hyperbolic functions. num-dual's rules for them form x^2, which overflows or cancels against 1.

use super::logarithm::Ln;
use super::roots::Sqrt;
use super::shared::{
    ANY, INF, NON_NEGATIVE, dual_by, image, inverse_root, one_less_square, reciprocal, routines,
};
use crate::functions::calculus::{Calculus, Maybe};
use crate::functions::outer::{Extent, Outer};
use crate::functions::rules::{Elementary, Rules};
use crate::functions::symbols::{Built, Symbols};
use crate::interval::{Endpoint, Interval};
use crate::number::{Accuracy, Breaks, Domain, Entry, Float, Function, Pair, Shape};

#[derive(Clone, Copy)]
pub(crate) struct Asinh;

impl Elementary for Asinh {
    const ENTRY: Entry = Entry {
        names: &["asinh", "arcsinh", "arsinh"],
        domain: Domain::Reals,
        shape: Shape::Rising,
        range: ANY,
        breaks: Breaks::Nowhere,
        routines: routines!(pxfm::f_asinh, rug::Float::asinh_round),
        accuracy: Accuracy::ExactAt(0.0),
    };
}

impl Rules for Asinh {
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        dual_by(Function::Asinh, u, |x, _| F::one() / x.hypotenuse(&F::one()))
    }

    fn derivatives<E: Endpoint>(self, u: &Interval<E>, _: Extent) -> Outer<E> {
        inverse_root(image(Function::Asinh, u), &Interval::int(1).add_out(&u.square_out()), &u.neg())
    }

    fn slope<S: Symbols>(self, with: &mut S, u: S::Id, _: S::Id) -> Built<S> {
        let inner = with.shifted_square(1, 1, u)?;
        with.inverse_root(inner)
    }

    /// ln(u + sqrt(u^2 + 1)), which would cancel for a negative u.
    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        with.odd(u, |u| {
            let root = Sqrt.reduced(with, &with.plus(&with.square(u)?, 1)?)?;
            Ln.reduced(with, &with.sum(u, &root)?)
        })
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Acosh;

impl Elementary for Acosh {
    const ENTRY: Entry = Entry {
        names: &["acosh", "arccosh", "arcosh"],
        domain: Domain::Closed(1.0, INF),
        shape: Shape::Rising,
        range: NON_NEGATIVE,
        breaks: Breaks::VerticalAtOne,
        routines: routines!(pxfm::f_acosh, rug::Float::acosh_round),
        accuracy: Accuracy::ExactAt(1.0),
    };
}

impl Rules for Acosh {
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        dual_by(Function::Acosh, u, |x, _| {
            let (below, above) = (x.sub_near(&F::one()), x.add_near(&F::one()));
            F::one() / (below.apply(Function::Sqrt) * above.apply(Function::Sqrt))
        })
    }

    fn derivatives<E: Endpoint>(self, u: &Interval<E>, _: Extent) -> Outer<E> {
        inverse_root(image(Function::Acosh, u), &u.square_out().sub_out(&Interval::int(1)), &u.neg())
    }

    fn slope<S: Symbols>(self, with: &mut S, u: S::Id, _: S::Id) -> Built<S> {
        let inner = with.shifted_square(-1, 1, u)?;
        with.inverse_root(inner)
    }

    /// ln(u + sqrt(u^2 - 1)). Below -1 the root exists, but the logarithm does not.
    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        let root = Sqrt.reduced(with, &with.mul(&with.plus(u, -1)?, &with.plus(u, 1)?)?)?;
        Ln.reduced(with, &with.sum(u, &root)?)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Atanh;

impl Elementary for Atanh {
    const ENTRY: Entry = Entry {
        names: &["atanh", "arctanh", "artanh"],
        domain: Domain::Open(-1.0, 1.0),
        shape: Shape::Rising,
        range: ANY,
        breaks: Breaks::Nowhere,
        routines: routines!(pxfm::f_atanh, rug::Float::atanh_round),
        accuracy: Accuracy::ExactAt(0.0),
    };
}

impl Rules for Atanh {
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        dual_by(Function::Atanh, u, |x, _| F::one() / one_less_square(x))
    }

    fn derivatives<E: Endpoint>(self, u: &Interval<E>, _: Extent) -> Outer<E> {
        reciprocal(image(Function::Atanh, u), &Interval::int(1).add_out(&u.square_out().neg()), u)
    }

    fn slope<S: Symbols>(self, with: &mut S, u: S::Id, _: S::Id) -> Built<S> {
        let divisor = with.shifted_square(1, -1, u)?;
        with.inverse(divisor)
    }

    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        let rising = Ln.reduced(with, &with.plus(u, 1)?)?;
        let falling = Ln.reduced(with, &with.sub(&with.int(1), u)?)?;
        with.scaled(&with.sub(&rising, &falling)?, with.fraction(1, 2))
    }
}

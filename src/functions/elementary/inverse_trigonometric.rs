//! The inverse sine, cosine and tangent.

use std::f64::consts::{FRAC_PI_2, PI};

use num_dual::DualNum;

use super::roots::Sqrt;
use super::shared::{dual_by, image, inverse_root, one_less_square, reciprocal, routines};
use crate::functions::calculus::{Asymptotics, Calculus, Constant, ExactForm, Limit, Maybe};
use crate::functions::outer::{Extent, Outer};
use crate::functions::rules::{Analytic, Elementary, Rules};
use crate::functions::series::PowerSeries;
use crate::functions::symbols::{Built, Symbols};
use crate::interval::{Endpoint, Interval};
use crate::number::{Accuracy, Breaks, Domain, Entry, Float, Function, Pair, Primitive, Shape};

const RIGHT_ANGLES: (f64, f64) = (-FRAC_PI_2.next_up(), FRAC_PI_2.next_up());

fn right_angle<C: Calculus>(with: C) -> C::Value {
    with.constant(with.pi().mul(&with.fraction(1, 2)))
}

#[derive(Clone, Copy)]
pub(crate) struct Asin;

impl Elementary for Asin {
    const ENTRY: Entry = Entry {
        names: &["asin", "arcsin"],
        domain: Domain::Closed(-1.0, 1.0),
        shape: Shape::Rising,
        range: RIGHT_ANGLES,
        breaks: Breaks::VerticalAtUnits,
        routines: routines!(pxfm::f_asin, rug::Float::asin_round),
        accuracy: Accuracy::ExactAt(0.0),
    };
}

impl Rules for Asin {
    /// num-dual forms x^2, which cancels against 1.
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        dual_by(Function::Asin, u, |x, _| F::one() / one_less_square(x).apply(Function::Sqrt))
    }

    fn derivatives<E: Endpoint>(self, u: &Interval<E>, _: Extent) -> Outer<E> {
        inverse_root(image(Function::Asin, u), &Interval::int(1).sub_out(&u.square_out()), u)
    }

    fn slope<S: Symbols>(self, with: &mut S, u: S::Id, _: S::Id) -> Built<S> {
        let inner = with.shifted_square(1, -1, u)?;
        with.inverse_root(inner)
    }

    /// The half-angle formula, 2 atan(u/(1 + sqrt(1 - u^2))), holds at the ends too.
    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        let square_less_one = with.mul(&with.plus(u, -1)?, &with.plus(u, 1)?)?;
        let cosine = Sqrt.reduced(with, &with.neg(&square_less_one))?;
        let half_angle = with.apply(Primitive::Atan, &with.quotient(u, &with.plus(&cosine, 1)?)?)?;
        with.scaled(&half_angle, with.fraction(2, 1))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Acos;

impl Elementary for Acos {
    const ENTRY: Entry = Entry {
        names: &["acos", "arccos"],
        domain: Domain::Closed(-1.0, 1.0),
        shape: Shape::Falling,
        range: (0.0, PI.next_up()),
        breaks: Breaks::VerticalAtUnits,
        routines: routines!(pxfm::f_acos, rug::Float::acos_round),
        accuracy: Accuracy::ExactAt(1.0),
    };
}

impl Rules for Acos {
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        dual_by(Function::Acos, u, |x, _| -(F::one() / one_less_square(x).apply(Function::Sqrt)))
    }

    fn derivatives<E: Endpoint>(self, u: &Interval<E>, _: Extent) -> Outer<E> {
        inverse_root(image(Function::Acos, u), &Interval::int(1).sub_out(&u.square_out()), u).reversed()
    }

    fn slope<S: Symbols>(self, with: &mut S, u: S::Id, _: S::Id) -> Built<S> {
        let inner = with.shifted_square(1, -1, u)?;
        let size = with.inverse_root(inner)?;
        with.negative(size)
    }

    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        with.sub(&right_angle(with), &Asin.reduced(with, u)?)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Atan;

impl Elementary for Atan {
    const ENTRY: Entry = Entry {
        names: &["atan", "arctan"],
        domain: Domain::Reals,
        shape: Shape::Rising,
        range: RIGHT_ANGLES,
        breaks: Breaks::Nowhere,
        routines: routines!(pxfm::f_atan, rug::Float::atan_round),
        accuracy: Accuracy::ExactAt(0.0),
    };
}

impl Rules for Atan {
    #[inline(always)]
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        u.atan()
    }

    fn derivatives<E: Endpoint>(self, u: &Interval<E>, _: Extent) -> Outer<E> {
        reciprocal(image(Function::Atan, u), &Interval::int(1).add_out(&u.square_out()), &u.neg())
    }

    fn slope<S: Symbols>(self, with: &mut S, u: S::Id, _: S::Id) -> Built<S> {
        let divisor = with.shifted_square(1, 1, u)?;
        with.inverse(divisor)
    }

    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        with.apply(Primitive::Atan, u)
    }
}

impl Analytic for Atan {
    fn is_analytic_on<E: Endpoint>(self, _: &Interval<E>) -> bool {
        true
    }

    fn is_costly(self) -> bool {
        false
    }

    fn exact<X: ExactForm>(self, u: &X) -> Option<X> {
        u.atan()
    }

    fn series<S: PowerSeries>(self, u: &S, count: usize) -> S {
        let one = S::constant(u.int(1));
        let rate = one.div(&one.add(&u.square(count)), count);
        u.integral(Primitive::Atan, &rate, count)
    }

    fn expansion_at_level<A: Asymptotics>(self, with: A, u: &A::Value) -> Maybe<A::Value> {
        with.taylor(Primitive::Atan, u)
    }

    /// For a positive u, atan u = pi/2 - atan(1/u).
    fn expansion_at_infinity<A: Asymptotics>(self, with: A, u: &A::Value) -> Maybe<A::Value> {
        with.odd_of_one_sign(u, |u| {
            with.sub(&right_angle(with), &with.taylor(Primitive::Atan, &with.inverse(u)?)?)
        })
    }

    fn limit(self, of: Limit) -> Option<Limit> {
        of.through_zero()
    }
}

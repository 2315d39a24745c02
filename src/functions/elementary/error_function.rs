//! The error function and its complement. The derivative of erf is the bell 2/sqrt(pi) exp(-u^2).

use std::cmp::Ordering;

use super::shared::{UNIT, bits_for, dual_by, image, range, routines, square};
use crate::functions::calculus::{Asymptotics, Calculus, Constant, ExactForm, Limit, Maybe};
use crate::functions::outer::{Extent, Outer};
use crate::functions::rules::{Analytic, Elementary, Rules};
use crate::functions::series::PowerSeries;
use crate::functions::symbols::{Built, Symbols};
use crate::interval::{Endpoint, Image, Interval};
use crate::number::{Accuracy, Breaks, Domain, Entry, Float, Function, Pair, Primitive, Shape};

fn bell_near<F: Float>(x: &F) -> F {
    F::int(2) * (-square(x)).apply(Function::Exp) / F::pi(x.bits()).apply(Function::Sqrt)
}

fn bell_out<E: Endpoint>(image: Image<E>, u: &Interval<E>) -> Outer<E> {
    let height = Interval::int(2).div_out(&range(Function::Sqrt, &E::enclose_pi(bits_for(u))));
    let bell = range(Function::Exp, &u.square_out().neg()).mul_loose(&height);
    Outer::with_ratio(image, bell, &u.double_loose().neg())
}

fn bell_formula<S: Symbols>(with: &mut S, u: S::Id) -> Built<S> {
    let (square, pi, two) = (with.square(u)?, with.pi()?, with.int(2)?);
    let (exponent, root) = (with.negative(square)?, with.call(Function::Sqrt, pi)?);
    let (decay, height) = (with.call(Function::Exp, exponent)?, with.quotient(two, root)?);
    with.product(height, decay)
}

/// The series of the bell times `sign`.
fn bell_series<S: PowerSeries>(u: &S, sign: i32, count: usize) -> S {
    let height = u.int(2 * sign).div(&u.pi().pow(&u.int(1).div(&u.int(2))));
    let decay = u.square(count).neg().apply(Primitive::Exp, count);
    decay.mul(&S::constant(height), count)
}

/// For a positive u, erfc u = exp(-u^2)/(u sqrt(pi)) (1 - 1/(2u^2) + 3/(4u^4) - ...), where the remainder has
/// the sign of the first term left out, and is smaller. DLMF 7.12(i).
fn upper_tail<A: Asymptotics>(with: A, u: &A::Value) -> Maybe<A::Value> {
    let half = with.fraction(1, 2);
    let decay = with.apply(Primitive::Exp, &with.neg(&with.square(u)?))?;
    let lead = with.scaled(&with.mul(&decay, &with.inverse(u)?)?, with.pi().pow(&half.neg()))?;
    with.mul(&lead, &with.alternating(u, (1..).step_by(2).map(|odd| with.fraction(odd, 2)), 2)?)
}

#[derive(Clone, Copy)]
pub(crate) struct Erf;

impl Elementary for Erf {
    const ENTRY: Entry = Entry {
        names: &["erf"],
        domain: Domain::Reals,
        shape: Shape::Rising,
        range: UNIT,
        breaks: Breaks::Nowhere,
        routines: routines!(pxfm::f_erf, super::precise_erf::erf),
        accuracy: Accuracy::ExactAt(0.0),
    };
}

impl Rules for Erf {
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        dual_by(Function::Erf, u, |x, _| bell_near(x))
    }

    fn derivatives<E: Endpoint>(self, u: &Interval<E>, _: Extent) -> Outer<E> {
        bell_out(image(Function::Erf, u), u)
    }

    fn slope<S: Symbols>(self, with: &mut S, u: S::Id, _: S::Id) -> Built<S> {
        bell_formula(with, u)
    }

    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        with.apply(Primitive::Erf, u)
    }
}

impl Analytic for Erf {
    fn is_analytic_on<E: Endpoint>(self, _: &Interval<E>) -> bool {
        true
    }

    fn is_costly(self) -> bool {
        false
    }

    fn exact<X: ExactForm>(self, u: &X) -> Option<X> {
        u.unevaluated(Primitive::Erf)
    }

    fn series<S: PowerSeries>(self, u: &S, count: usize) -> S {
        u.integral(Primitive::Erf, &bell_series(u, 1, count), count)
    }

    fn expansion_at_level<A: Asymptotics>(self, with: A, u: &A::Value) -> Maybe<A::Value> {
        with.taylor(Primitive::Erf, u)
    }

    fn expansion_at_infinity<A: Asymptotics>(self, with: A, u: &A::Value) -> Maybe<A::Value> {
        with.odd_of_one_sign(u, |u| with.sub(&with.int(1), &upper_tail(with, u)?))
    }

    fn limit(self, of: Limit) -> Option<Limit> {
        of.through_zero()
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Erfc;

impl Elementary for Erfc {
    const ENTRY: Entry = Entry {
        names: &["erfc"],
        domain: Domain::Reals,
        shape: Shape::Falling,
        range: (0.0, 2.0),
        breaks: Breaks::Nowhere,
        routines: routines!(pxfm::f_erfc, super::precise_erf::erfc),
        accuracy: Accuracy::ExactAt(0.0),
    };
}

impl Rules for Erfc {
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        dual_by(Function::Erfc, u, |x, _| -bell_near(x))
    }

    fn derivatives<E: Endpoint>(self, u: &Interval<E>, _: Extent) -> Outer<E> {
        bell_out(image(Function::Erfc, u), u).reversed()
    }

    fn slope<S: Symbols>(self, with: &mut S, u: S::Id, _: S::Id) -> Built<S> {
        let bell = bell_formula(with, u)?;
        with.negative(bell)
    }

    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        with.apply(Primitive::Erfc, u)
    }
}

impl Analytic for Erfc {
    fn is_analytic_on<E: Endpoint>(self, _: &Interval<E>) -> bool {
        true
    }

    fn is_costly(self) -> bool {
        false
    }

    fn exact<X: ExactForm>(self, u: &X) -> Option<X> {
        u.unevaluated(Primitive::Erfc)
    }

    fn series<S: PowerSeries>(self, u: &S, count: usize) -> S {
        u.integral(Primitive::Erfc, &bell_series(u, -1, count), count)
    }

    fn expansion_at_level<A: Asymptotics>(self, with: A, u: &A::Value) -> Maybe<A::Value> {
        with.taylor(Primitive::Erfc, u)
    }

    fn expansion_at_infinity<A: Asymptotics>(self, with: A, u: &A::Value) -> Maybe<A::Value> {
        match with.sign(u)? {
            Ordering::Less => with.sub(&with.int(2), &upper_tail(with, &with.neg(u))?),
            _ => upper_tail(with, u),
        }
    }

    fn limit(self, _: Limit) -> Option<Limit> {
        None
    }
}

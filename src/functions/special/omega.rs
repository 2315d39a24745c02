//! Wright's ω(t) = W(exp(t)), the solution of w + ln w = t: Corless and Jeffrey, *The Wright ω function* (2002).
//!
//! It is positive and analytic, and rises on the whole line.

use std::cmp::Ordering::{Greater, Less};

use super::enclosed::{Enclosed, between_ends, bits_of, by_enclosure, range};
use super::inverse::{bracket, converged, refined};
use super::lambert::{self, Lambert, REFINEMENTS};
use crate::functions::calculus::{Asymptotics, Calculus, ExactForm, Lack, Limit, Maybe};
use crate::functions::notation::{Meaning, Notation};
use crate::functions::outer::{Extent, Outer};
use crate::functions::rules::{Analytic, Bounded, Named, Rules, SpecialRules};
use crate::functions::series::{PowerSeries, Term};
use crate::functions::symbols::{Built, Symbols};
use crate::interval::{Endpoint, Image, Interval};
use crate::number::{Branch, Breaks, Float, Function, Kernel, Pair, Primitive, Special, chain};

pub(crate) const OMEGA: Notation = Notation::unary("wrightomega", Meaning::Special(Special::Omega));

/// ω, to about the precision of `t`. Above 1 it comes from Newton's method on its equation.
fn estimate<F: Float>(t: &F) -> F {
    let one = F::one();
    if *t <= one {
        return lambert::estimate(Branch::Principal, &t.apply(Function::Exp));
    }
    let excess_of_t = |w: &F| t.sub_near(&w.apply(Function::Ln));
    converged(excess_of_t(t), |w| w.div_near(&w.add_near(&one)) * (excess_of_t(w) + &one))
}

#[derive(Clone, Copy)]
pub(crate) struct Omega;

by_enclosure!(Omega, |_, t: f64| if t == f64::INFINITY { t } else { estimate(&t) });

impl Enclosed for Omega {
    fn at<E: Endpoint>(self, t: &E) -> Image<E> {
        let (point, limits) = (Interval::point(t.clone()), Interval::new(E::one(), E::infinity()));
        Image::smooth(if *t <= E::one() {
            let (growth, principal) = (range(Function::Exp, &point), Lambert(Branch::Principal));
            principal.at(&growth.lo).range.hull(&principal.at(&growth.hi).range)
        } else {
            bracket(&estimate(t), &limits, |w| w.sub_out(&point).add_out(&range(Function::Ln, w)))
        })
    }
}

impl Named for Omega {
    const NOTATIONS: &[&Notation] = &[&OMEGA];
}

impl SpecialRules for Omega {
    fn written(self) -> (&'static Notation, Option<u16>) {
        (&OMEGA, None)
    }

    fn breaks(self) -> Breaks {
        Breaks::Nowhere
    }
}

impl Bounded for Omega {
    fn image<E: Endpoint>(self, u: &Interval<E>) -> Image<E> {
        Image::smooth(between_ends(self, u))
    }
}

impl Rules for Omega {
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        let w = u.re.0.apply_special(self);
        let slope = w.div_near(&w.add_near(&F::one()));
        chain(u, w, slope)
    }

    /// ω' = 1/(1 + 1/ω) and ω'' = ω'/(1 + ω)^2.
    fn derivatives<E: Endpoint>(self, u: &Interval<E>, _: Extent) -> Outer<E> {
        let (image, one) = (self.image(u), Interval::int(1));
        let mut w = image.range.clone();
        w.raise_to(bits_of(u));
        let first = w.recip_out().add_out(&one).recip_out().meet(&Interval::new(E::zero(), w.hi.clone()));
        Outer::with_ratio(image, first, &w.add_out(&one).square_out().recip_out())
    }

    fn slope<S: Symbols>(self, with: &mut S, _: S::Id, value: S::Id) -> Built<S> {
        let divisor = with.plus(value, 1)?;
        with.quotient(value, divisor)
    }

    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        with.apply(Primitive::Omega, u)
    }
}

impl Analytic for Omega {
    fn is_analytic_on<E: Endpoint>(self, _: &Interval<E>) -> bool {
        true
    }

    fn is_costly(self) -> bool {
        false
    }

    /// The form is that of W, so that the two cancel.
    fn exact<X: ExactForm>(self, u: &X) -> Option<X> {
        Lambert(Branch::Principal).exact(&u.exp()?)
    }

    /// The rate is ω' = 1 - s, where s (1 + ω) = 1.
    fn series<S: PowerSeries>(self, u: &S, count: usize) -> S {
        let (head, slopes) = (u.head().apply(Primitive::Omega), u.slopes());
        let mut inverse = vec![head.int(1).div(&head.add(&head.int(1)))];
        let (mut rate, mut w) = (vec![head.mul(&inverse[0])], vec![head]);
        for k in 1..count {
            w.push(S::integrated(&slopes, &rate));
            rate.push(S::convolved(&w[1..], &inverse).mul(&inverse[0]));
            inverse.push(rate[k].neg());
        }
        S::cut(w)
    }

    fn expansion_at_level<A: Asymptotics>(self, with: A, u: &A::Value) -> Maybe<A::Value> {
        with.taylor(Primitive::Omega, u)
    }

    /// From t = 1 on, ω is at least 1, and ω/t = ω/(ω + ln ω) lies from e/(e + 1) to 1. Then ω = t - ln ω refines that.
    fn expansion_at_infinity<A: Asymptotics>(self, with: A, t: &A::Value) -> Maybe<A::Value> {
        if with.sign(t)? == Less {
            return with.taylor(Primitive::Lambert(Branch::Principal), &with.exponential(t)?);
        }
        if with.range(t).lo < A::End::int(1) {
            return Err(Lack::Unknown);
        }
        let start = with.scaled(&with.mul(t, &with.between(7, 10))?, with.fraction(1, 10))?;
        Ok(refined(start, REFINEMENTS, |w| with.sub(t, &with.logarithm(w)?)))
    }

    fn limit(self, of: Limit) -> Option<Limit> {
        match of {
            Limit::Infinity(Less) => Some(Limit::Zero(Greater)),
            Limit::Infinity(_) => Some(of),
            Limit::Zero(_) => None,
        }
    }
}

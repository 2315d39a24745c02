//! The logarithms.

use std::cmp::Ordering;

use num_dual::DualNum;

use super::shared::{ANY, INF, dual_by, image, ln_near, ln_out, routines};
use crate::functions::calculus::{Asymptotics, Calculus, Constant, ExactForm, Lack, Limit, Maybe};
use crate::functions::outer::{Extent, Outer};
use crate::functions::rules::{Analytic, Elementary, Rules};
use crate::functions::series::PowerSeries;
use crate::functions::symbols::{Built, Symbols};
use crate::interval::{Endpoint, Image, Interval, POWERS_OF_TEN};
use crate::number::{Accuracy, Breaks, Domain, Entry, Float, Function, Kernel, Pair, Primitive, Shape};

/// Powers of 2 up to this are normal numbers, so that scaling by one is exact.
const MOST_EXACT_EXPONENT: f64 = 1000.0;

fn is_exact_log2(x: f64, value: f64) -> bool {
    value.is_integer() && value.abs() < MOST_EXACT_EXPONENT && 1.0.scaled(value as i32) == x
}

fn is_exact_log10(x: f64, value: f64) -> bool {
    value.is_integer() && POWERS_OF_TEN.get(value as usize) == Some(&x)
}

fn derivatives_to_base<E: Endpoint>(base: f64, image: Image<E>, u: &Interval<E>) -> Outer<E> {
    Outer::with_ratio(image, u.mul_loose(&ln_out(base, u)).recip_out(), &u.recip_out().neg())
}

fn slope_to_base<S: Symbols>(base: i64, with: &mut S, u: S::Id) -> Built<S> {
    let base = with.int(base)?;
    let factor = with.call(Function::Ln, base)?;
    let divisor = with.product(factor, u)?;
    with.inverse(divisor)
}

fn reduced_to_base<C: Calculus>(base: i32, with: C, u: &C::Value) -> Maybe<C::Value> {
    with.quotient(&Ln.reduced(with, u)?, &with.constant(with.fraction(base, 1).apply(Primitive::Ln)))
}

#[derive(Clone, Copy)]
pub(crate) struct Ln;

impl Elementary for Ln {
    const ENTRY: Entry = Entry {
        names: &["ln", "log"],
        domain: Domain::Open(0.0, INF),
        shape: Shape::Rising,
        range: ANY,
        breaks: Breaks::Nowhere,
        routines: routines!(pxfm::f_log, rug::Float::ln_round),
        accuracy: Accuracy::ExactAt(1.0),
    };
}

impl Rules for Ln {
    #[inline(always)]
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        u.ln()
    }

    #[inline(always)]
    fn derivatives<E: Endpoint>(self, u: &Interval<E>, _: Extent) -> Outer<E> {
        let first = u.recip_out();
        Outer { image: u.image_under(&Self::ENTRY), second: first.square_loose().neg(), first }
    }

    fn slope<S: Symbols>(self, with: &mut S, u: S::Id, _: S::Id) -> Built<S> {
        with.inverse(u)
    }

    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        if with.sign(u)? == Ordering::Greater { with.apply(Primitive::Ln, u) } else { Err(Lack::Undefined) }
    }
}

impl Analytic for Ln {
    fn is_analytic_on<E: Endpoint>(self, u: &Interval<E>) -> bool {
        u.lo.above_zero()
    }

    fn is_costly(self) -> bool {
        false
    }

    fn exact<X: ExactForm>(self, u: &X) -> Option<X> {
        u.ln()
    }

    fn series<S: PowerSeries>(self, u: &S, count: usize) -> S {
        u.integral(Primitive::Ln, &S::constant(u.int(1)).div(u, count), count)
    }

    fn expansion_at_level<A: Asymptotics>(self, with: A, u: &A::Value) -> Maybe<A::Value> {
        with.logarithm(u)
    }

    fn expansion_at_infinity<A: Asymptotics>(self, with: A, u: &A::Value) -> Maybe<A::Value> {
        with.logarithm(u)
    }

    fn limit(self, of: Limit) -> Option<Limit> {
        match of {
            Limit::Zero(_) => Some(Limit::Infinity(Ordering::Less)),
            Limit::Infinity(sign) => sign.is_gt().then_some(of),
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Log2;

impl Elementary for Log2 {
    const ENTRY: Entry = Entry {
        names: &["log2"],
        domain: Domain::Open(0.0, INF),
        shape: Shape::Rising,
        range: ANY,
        breaks: Breaks::Nowhere,
        routines: routines!(pxfm::f_log2, rug::Float::log2_round),
        accuracy: Accuracy::ExactIf(is_exact_log2),
    };
}

impl Rules for Log2 {
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        dual_by(Function::Log2, u, |x, _| F::one() / (ln_near(2.0, x) * x))
    }

    fn derivatives<E: Endpoint>(self, u: &Interval<E>, _: Extent) -> Outer<E> {
        derivatives_to_base(2.0, image(Function::Log2, u), u)
    }

    fn slope<S: Symbols>(self, with: &mut S, u: S::Id, _: S::Id) -> Built<S> {
        slope_to_base(2, with, u)
    }

    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        reduced_to_base(2, with, u)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Log10;

impl Elementary for Log10 {
    const ENTRY: Entry = Entry {
        names: &["log10"],
        domain: Domain::Open(0.0, INF),
        shape: Shape::Rising,
        range: ANY,
        breaks: Breaks::Nowhere,
        routines: routines!(pxfm::f_log10, rug::Float::log10_round),
        accuracy: Accuracy::ExactIf(is_exact_log10),
    };
}

impl Rules for Log10 {
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        dual_by(Function::Log10, u, |x, _| F::one() / (ln_near(10.0, x) * x))
    }

    fn derivatives<E: Endpoint>(self, u: &Interval<E>, _: Extent) -> Outer<E> {
        derivatives_to_base(10.0, image(Function::Log10, u), u)
    }

    fn slope<S: Symbols>(self, with: &mut S, u: S::Id, _: S::Id) -> Built<S> {
        slope_to_base(10, with, u)
    }

    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        reduced_to_base(10, with, u)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Log1p;

impl Elementary for Log1p {
    const ENTRY: Entry = Entry {
        names: &["log1p"],
        domain: Domain::Open(-1.0, INF),
        shape: Shape::Rising,
        range: ANY,
        breaks: Breaks::Nowhere,
        routines: routines!(pxfm::f_log1p, rug::Float::ln_1p_round),
        accuracy: Accuracy::ExactAt(0.0),
    };
}

impl Rules for Log1p {
    #[inline(always)]
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        u.ln_1p()
    }

    fn derivatives<E: Endpoint>(self, u: &Interval<E>, _: Extent) -> Outer<E> {
        let first = Interval::int(1).add_out(u).recip_out();
        let ratio = first.neg();
        Outer::with_ratio(image(Function::Log1p, u), first, &ratio)
    }

    fn slope<S: Symbols>(self, with: &mut S, u: S::Id, _: S::Id) -> Built<S> {
        let divisor = with.plus(u, 1)?;
        with.inverse(divisor)
    }

    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        Ln.reduced(with, &with.plus(u, 1)?)
    }
}

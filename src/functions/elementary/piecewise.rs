//! The functions that are linear between kinks or jumps.
//!
//! A box is judged by itself, so one that only ends at a break is smooth. A point is judged with its neighbourhood.

use std::cmp::Ordering;

use super::shared::{ANY, NON_NEGATIVE, UNIT, dual_by, image, range, routines};
use crate::functions::calculus::{Calculus, Lack, Maybe};
use crate::functions::outer::{Extent, Outer};
use crate::functions::rules::{Elementary, Rules};
use crate::functions::symbols::{Built, Symbols};
use crate::interval::{Endpoint, Image, Interval, Regularity};
use crate::number::{Accuracy, Breaks, Domain, Entry, Float, Function, Kernel, Pair, Shape, pair};

/// Runs a routine of MPFR that does not round.
#[cfg(feature = "mp")]
fn exactly(x: &mut rug::Float, routine: fn(&mut rug::Float)) -> Ordering {
    routine(x);
    Ordering::Equal
}

fn sign_of_double(x: f64) -> f64 {
    if x == 0.0 { 0.0 } else { x.signum() }
}

#[cfg(feature = "mp")]
fn sign_in_place(x: &mut rug::Float) {
    if !x.is_zero() {
        x.signum_mut();
    }
}

fn has_integer<E: Endpoint>(u: &Interval<E>) -> bool {
    u.lo.apply(Function::Ceil) <= u.hi
}

/// A function that is constant between its jumps.
fn level<E: Endpoint>(mut image: Image<E>, meets_jump: bool, extent: Extent) -> Outer<E> {
    if extent != Extent::Box && meets_jump {
        image.regularity = Regularity::Defined;
    }
    Outer { image, first: Interval::int(0), second: Interval::int(0) }
}

#[derive(Clone, Copy)]
pub(crate) struct Abs;

impl Elementary for Abs {
    const ENTRY: Entry = Entry {
        names: &["abs", "fabs"],
        domain: Domain::Reals,
        shape: Shape::Valley,
        range: NON_NEGATIVE,
        breaks: Breaks::KinkAtZero,
        routines: routines!(f64::abs, |x, _| exactly(x, rug::Float::abs_mut)),
        accuracy: Accuracy::Exact,
    };
}

impl Rules for Abs {
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        dual_by(Function::Abs, u, |x, _| x.apply(Function::Sign))
    }

    fn derivatives<E: Endpoint>(self, u: &Interval<E>, extent: Extent) -> Outer<E> {
        let mut image = image(Function::Abs, u);
        if extent != Extent::Box && u.has_zero() {
            image.regularity = Regularity::Continuous;
        }
        let sign = Interval::int(if u.lo.below_zero() { -1 } else { 1 });
        let first = if image.regularity == Regularity::Smooth { sign } else { Interval::unit() };
        Outer { image, first, second: Interval::int(0) }
    }

    fn slope<S: Symbols>(self, with: &mut S, u: S::Id, _: S::Id) -> Built<S> {
        with.call(Function::Sign, u)
    }

    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        match with.sign(u) {
            Ok(Ordering::Less) => Ok(with.neg(u)),
            Ok(_) => Ok(u.clone()),
            Err(_) => with.magnitude(u),
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Sign;

impl Elementary for Sign {
    const ENTRY: Entry = Entry {
        names: &["sign", "sgn"],
        domain: Domain::Reals,
        shape: Shape::Rising,
        range: UNIT,
        breaks: Breaks::JumpAtZero,
        routines: routines!(sign_of_double, |x, _| exactly(x, sign_in_place)),
        accuracy: Accuracy::Exact,
    };
}

impl Rules for Sign {
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        pair(u.re.0.apply(Function::Sign), F::zero())
    }

    fn derivatives<E: Endpoint>(self, u: &Interval<E>, extent: Extent) -> Outer<E> {
        level(image(Function::Sign, u), u.has_zero(), extent)
    }

    fn slope<S: Symbols>(self, with: &mut S, _: S::Id, _: S::Id) -> Built<S> {
        with.int(0)
    }

    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        Ok(with.int(with.sign(u)? as i32))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Floor;

impl Elementary for Floor {
    const ENTRY: Entry = Entry {
        names: &["floor"],
        domain: Domain::Reals,
        shape: Shape::Rising,
        range: ANY,
        breaks: Breaks::JumpsAtIntegers,
        routines: routines!(f64::floor, |x, _| exactly(x, rug::Float::floor_mut)),
        accuracy: Accuracy::Exact,
    };
}

impl Rules for Floor {
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        pair(u.re.0.apply(Function::Floor), F::zero())
    }

    fn derivatives<E: Endpoint>(self, u: &Interval<E>, extent: Extent) -> Outer<E> {
        level(image(Function::Floor, u), has_integer(u), extent)
    }

    fn slope<S: Symbols>(self, with: &mut S, _: S::Id, _: S::Id) -> Built<S> {
        with.int(0)
    }

    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        let (steps, one) = (range(Function::Floor, &with.range(u)), C::End::int(1));
        if !steps.is_point() && !steps.is_bounded() {
            return with.sub(u, &with.within(Interval::new(C::End::int(0), one))?);
        }
        let highest = with.constant(with.float(&steps.hi));
        if steps.is_point() {
            return Ok(highest);
        }
        // The range may reach a step that u itself only approaches.
        match with.sign(&with.sub(u, &highest)?)? {
            Ordering::Greater | Ordering::Equal => Ok(highest),
            Ordering::Less if steps.hi.sub_up(&steps.lo) <= one => with.plus(&highest, -1),
            Ordering::Less => Err(Lack::Unknown),
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Ceil;

impl Elementary for Ceil {
    const ENTRY: Entry = Entry {
        names: &["ceil"],
        domain: Domain::Reals,
        shape: Shape::Rising,
        range: ANY,
        breaks: Breaks::JumpsAtIntegers,
        routines: routines!(f64::ceil, |x, _| exactly(x, rug::Float::ceil_mut)),
        accuracy: Accuracy::Exact,
    };
}

impl Rules for Ceil {
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        pair(u.re.0.apply(Function::Ceil), F::zero())
    }

    fn derivatives<E: Endpoint>(self, u: &Interval<E>, extent: Extent) -> Outer<E> {
        level(image(Function::Ceil, u), has_integer(u), extent)
    }

    fn slope<S: Symbols>(self, with: &mut S, _: S::Id, _: S::Id) -> Built<S> {
        with.int(0)
    }

    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        Ok(with.neg(&Floor.reduced(with, &with.neg(u))?))
    }
}

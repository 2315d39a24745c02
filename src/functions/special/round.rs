//! The nearest whole number, with halves away from 0.

use super::enclosed::{Enclosed, by_enclosure};
use crate::functions::calculus::{Calculus, Maybe};
use crate::functions::notation::{Meaning, Notation};
use crate::functions::outer::{Extent, Outer};
use crate::functions::rules::{Bounded, Named, Rules, SpecialRules};
use crate::functions::symbols::{Built, Symbols};
use crate::interval::{Endpoint, Image, Interval, Regularity};
use crate::number::{Breaks, Float, Function, Pair, Special, pair};

pub(crate) const ROUND: Notation = Notation::unary("round", Meaning::Special(Special::Round));

/// The whole part of `x`, and the size of the rest. Both are exact, whereas x + 1/2 may round up to a whole number.
fn parts<E: Endpoint>(x: &E) -> (E, E) {
    let size = x.abs();
    let whole = size.apply(Function::Floor);
    let rest = size.sub_near(&whole);
    (whole, rest)
}

/// An infinite end stays as it is.
fn nearest_whole<E: Endpoint>(x: &E) -> E {
    let (whole, rest) = parts(x);
    // A number with a fraction has room for the next whole number, so this sum is exact.
    let size = if rest >= E::one().half() { whole.add_near(&E::one()) } else { whole };
    if x.below_zero() { -size } else { size }
}

#[derive(Clone, Copy)]
pub(crate) struct Round;

by_enclosure!(Round);

impl Enclosed for Round {
    fn at<E: Endpoint>(self, x: &E) -> Image<E> {
        Image::smooth(Interval::point(nearest_whole(x)))
    }
}

impl Named for Round {
    const NOTATIONS: &[&Notation] = &[&ROUND];
}

impl SpecialRules for Round {
    fn written(self) -> (&'static Notation, Option<u16>) {
        (&ROUND, None)
    }

    fn breaks(self) -> Breaks {
        Breaks::JumpsAtHalves
    }
}

impl Bounded for Round {
    fn image<E: Endpoint>(self, u: &Interval<E>) -> Image<E> {
        let range = Interval::new(nearest_whole(&u.lo), nearest_whole(&u.hi));
        let regularity = if range.is_point() { Regularity::Smooth } else { Regularity::Defined };
        Image::new(range, regularity)
    }
}

impl Rules for Round {
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        pair(u.re.0.apply_special(self), F::zero())
    }

    /// A point is judged with its neighbourhood, so one that only ends at a jump is not smooth.
    fn derivatives<E: Endpoint>(self, u: &Interval<E>, extent: Extent) -> Outer<E> {
        let mut image = self.image(u);
        let is_half = |end: &E| parts(end).1 == E::one().half();
        if extent != Extent::Box && (is_half(&u.lo) || is_half(&u.hi)) {
            image.regularity = Regularity::Defined;
        }
        Outer { image, first: Interval::int(0), second: Interval::int(0) }
    }

    fn slope<S: Symbols>(self, with: &mut S, _: S::Id, _: S::Id) -> Built<S> {
        with.int(0)
    }

    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        let half = with.constant(with.fraction(1, 2));
        with.odd_of_one_sign(u, |size| Function::Floor.reduced(with, &with.sum(size, &half)?))
    }
}

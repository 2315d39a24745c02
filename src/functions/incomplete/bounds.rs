//! The image of an interval under an incomplete function, and under its first two derivatives.

use std::cmp::Ordering::{Equal, Greater, Less};

use super::density::{beta_factor, gamma_factor};
use super::sums::positive;
use super::{beta, gamma};
use crate::functions::outer::{Extent, Outer};
use crate::functions::special::enclosed::{bits_of, middle, sharpened};
use crate::interval::{Endpoint, Image, Interval, Regularity, with_endpoint};
use crate::number::{Float, Incomplete, Round};

/// A function with its shapes, as numbers or as bounds.
pub(crate) struct Shaped<'a, S> {
    pub(crate) function: Incomplete,
    pub(crate) shapes: [&'a S; 2],
}

impl<'a, S> Shaped<'a, S> {
    /// The same function with a part of each shape, such as the value of a dual number.
    pub(crate) fn of_parts<T>(&self, part: impl Fn(&'a S) -> &'a T) -> Shaped<'a, T> {
        Shaped { function: self.function, shapes: self.shapes.map(part) }
    }
}

impl<E: Endpoint> Shaped<'_, Interval<E>> {
    fn domain(&self) -> Interval<E> {
        if self.function == Incomplete::Beta { Interval::new(E::zero(), E::one()) } else { positive() }
    }

    fn has_positive_shapes(&self) -> bool {
        self.shapes.iter().all(|shape| shape.lo.above_zero() && shape.hi.is_finite())
    }

    /// The part of `u` in the domain.
    fn inside(&self, u: &Interval<E>) -> Interval<E> {
        let mut inside = u.meet(&self.domain());
        inside.raise_to(self.shapes.iter().fold(bits_of(u), |bits, shape| bits.max(bits_of(shape))));
        inside
    }

    /// Runs `compute` on the shapes and `x`, with spare bits.
    fn sharply(
        &self,
        x: &Interval<E>,
        compute: impl Fn([&Interval<E>; 2], &Interval<E>) -> Interval<E>,
    ) -> Interval<E> {
        let attempt = |bits| {
            let [a, b, x] = [self.shapes[0], self.shapes[1], x].map(|number| number.convert(bits));
            Image::smooth(compute([&a, &b], &x))
        };
        sharpened(bits_of(x), attempt).range
    }

    /// Bounds at a point of the domain, or at its infinite end.
    fn at(&self, x: &E) -> Interval<E> {
        let domain = self.domain();
        if *x == domain.lo || *x == domain.hi {
            let is_whole = (*x == domain.hi) != (self.function == Incomplete::UpperGamma);
            return Interval::int(is_whole.into());
        }
        let share = self.sharply(&Interval::point(x.clone()), |shapes, x| match self.function {
            Incomplete::LowerGamma => gamma::lower(shapes[0], x),
            Incomplete::UpperGamma => gamma::upper(shapes[0], x),
            Incomplete::Beta => beta::lower(shapes, x),
        });
        share.meet(&Interval::new(E::zero(), E::one()))
    }

    /// At an end of the domain the function is continuous, but in general no more.
    pub(crate) fn image(&self, u: &Interval<E>) -> Image<E> {
        let domain = self.domain();
        if !u.touches(&domain) || self.shapes.iter().any(|shape| !shape.hi.above_zero()) {
            return Image::undefined();
        }
        if !self.has_positive_shapes() {
            return Image::new(Interval::new(E::zero(), E::one()), Regularity::Partial);
        }
        let inside = self.inside(u);
        let first = self.at(&inside.lo);
        let range = if inside.is_point() { first } else { first.hull(&self.at(&inside.hi)) };
        let regularity = match domain.covers(u) {
            true if u.lo > domain.lo && (u.hi < domain.hi || !domain.hi.is_finite()) => Regularity::Smooth,
            true => Regularity::Continuous,
            false => Regularity::Partial,
        };
        Image::new(range, regularity)
    }

    /// The density on a narrow interval in the domain. At an end of that, it holds the limit: the factor u^(a - 1) is
    /// 0, infinite or 1 there, and in the last case the density is 1 or the other shape.
    fn density_near(&self, x: &Interval<E>) -> Interval<E> {
        let ([a, b], is_beta, one) = (self.shapes, self.function == Incomplete::Beta, Interval::int(1));
        let at_end = |own: &Interval<E>, if_one: &Interval<E>| match own.sub_out(&one).sign() {
            Some(Greater) if x.is_point() => Interval::int(0),
            Some(Equal) if x.is_point() => if_one.clone(),
            Some(Less) if x.is_point() => Interval::point(E::infinity()),
            _ => positive(),
        };
        match (is_beta, x.lo.is_zero(), x.hi == self.domain().hi) {
            (false, true, _) => at_end(a, &one),
            (true, true, _) => at_end(a, b),
            (false, _, true) => {
                if x.is_point() {
                    Interval::int(0)
                } else {
                    positive()
                }
            }
            (true, _, true) => at_end(b, a),
            (false, ..) => self.sharply(x, |[a, _], x| gamma_factor(a, x).div_out(x)),
            (true, ..) => self.sharply(x, |shapes, x| {
                let y = one.sub_out(x);
                beta_factor(shapes, [x, &y]).div_out(x).div_out(&y)
            }),
        }
    }

    /// The slope of the density over the density: (a - 1)/u, less 1 or (b - 1)/(1 - u).
    fn density_rate(&self, u: &Interval<E>) -> Interval<E> {
        let one = Interval::int(1);
        let [rise, fall] = self.shapes.map(|shape| shape.sub_out(&one));
        let fall = if self.function == Incomplete::Beta { fall.div_out(&one.sub_out(u)) } else { one };
        rise.div_out(u).sub_out(&fall)
    }

    /// That rate has at most one zero, so the density has its extremes there or at the ends.
    fn density(&self, u: &Interval<E>) -> Interval<E> {
        let at = |x: &E| self.density_near(&Interval::point(x.clone()));
        let mut density = if u.is_point() { at(&u.lo) } else { at(&u.lo).hull(&at(&u.hi)) };
        let [rise, fall] = self.shapes.map(|shape| shape.sub_out(&Interval::int(1)));
        let (may_turn, turn) = match self.function {
            Incomplete::Beta => (rise.mul_out(&fall).hi.above_zero(), rise.div_out(&rise.add_out(&fall))),
            _ => (rise.hi.above_zero(), rise),
        };
        if may_turn && !u.is_point() && turn.touches(u) {
            density = density.hull(&self.density_near(&turn.meet(u)));
        }
        // An infinite limit is no value.
        if density.lo.is_finite() { density } else { Interval::new(E::one(), E::infinity()) }
    }

    fn slope_on(&self, u: &Interval<E>) -> Interval<E> {
        if self.function == Incomplete::UpperGamma { self.density(u).neg() } else { self.density(u) }
    }

    pub(crate) fn derivatives(&self, u: &Interval<E>, extent: Extent) -> Outer<E> {
        let image = self.image(u);
        if image.regularity == Regularity::Undefined || !self.has_positive_shapes() {
            return Outer { image, first: Interval::entire(), second: Interval::entire() };
        }
        let inside = self.inside(u);
        let first = self.slope_on(&inside);
        Outer { image, second: extent.curvature(|| first.mul_loose(&self.density_rate(&inside))), first }
    }
}

/// A value and a slope are the middles of their bounds.
impl<F: Float> Shaped<'_, F> {
    fn middle_of<E: Endpoint>(
        &self,
        x: &F,
        bounds: impl Fn(&Shaped<'_, Interval<E>>, &Interval<E>) -> Image<E>,
    ) -> F {
        let numbers = [self.shapes[0], self.shapes[1], x];
        if numbers.iter().any(|number| number.is_nan()) {
            return F::nan();
        }
        let bits = numbers.iter().fold(1, |bits, number| bits.max(number.bits()));
        let [a, b, x] = numbers.map(|number| Interval::point(number.clone()).convert(bits));
        middle(&bounds(&Shaped { function: self.function, shapes: [&a, &b] }, &x))
            .convert(bits, Round::Nearest)
    }

    pub(crate) fn value(&self, x: &F) -> F {
        with_endpoint!(F, E => self.middle_of::<E>(x, |shaped, x| shaped.image(x)))
    }

    pub(crate) fn slope(&self, x: &F) -> F {
        with_endpoint!(F, E => self.middle_of::<E>(x, |shaped, x| match shaped.domain().covers(x) && shaped.has_positive_shapes() {
            true => Image::smooth(shaped.slope_on(&shaped.inside(x))),
            false => Image::undefined(),
        }))
    }
}

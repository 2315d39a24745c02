//! The algebra of one exact point.

use std::cmp::Ordering;
use std::marker::PhantomData;

use super::tracked::Tracked;
use crate::enclosure::algebra::Algebra;
use crate::functions::{Constant, Integral, Maybe};
use crate::interval::{Endpoint, Interval};
use crate::number::Primitive;

/// With its precision.
pub(crate) struct Points<E>(u32, PhantomData<E>);

impl<E> Points<E> {
    pub(crate) fn new(bits: u32) -> Self {
        Self(bits, PhantomData)
    }
}

impl<E: Endpoint> Algebra for Points<E> {
    type End = E;
    type Value = Tracked<E>;

    fn bits(&self) -> u32 {
        self.0
    }

    fn constant(&self, number: Tracked<E>) -> Tracked<E> {
        number
    }

    fn as_constant(&self, a: &Tracked<E>) -> Option<Tracked<E>> {
        Some(a.clone())
    }

    fn within(&self, range: Interval<E>) -> Maybe<Tracked<E>> {
        Ok(Tracked::of_bounds(range, self.0))
    }

    fn range(&self, a: &Tracked<E>) -> Interval<E> {
        a.bounds.clone()
    }

    fn sign(&self, a: &Tracked<E>) -> Option<Ordering> {
        a.sign()
    }

    fn neg(&self, a: &Tracked<E>) -> Tracked<E> {
        a.neg()
    }

    fn add(&self, a: &Tracked<E>, b: &Tracked<E>) -> Maybe<Tracked<E>> {
        Ok(a.add(b))
    }

    fn mul(&self, a: &Tracked<E>, b: &Tracked<E>) -> Maybe<Tracked<E>> {
        Ok(a.mul(b))
    }

    fn square(&self, a: &Tracked<E>) -> Maybe<Tracked<E>> {
        Ok(a.square())
    }

    fn div(&self, a: &Tracked<E>, b: &Tracked<E>) -> Maybe<Tracked<E>> {
        Ok(a.div(b))
    }

    fn pow(&self, a: &Tracked<E>, exponent: &Tracked<E>) -> Maybe<Tracked<E>> {
        Ok(a.pow(exponent))
    }

    fn apply(&self, function: Primitive, a: &Tracked<E>) -> Maybe<Tracked<E>> {
        Ok(a.apply(function))
    }

    fn integral(&self, function: &impl Integral<E, Tracked<E>>, a: &Tracked<E>) -> Maybe<Tracked<E>> {
        Ok(a.mapped_to(function.image(&a.bounds).range))
    }

    fn head(&self, a: &Tracked<E>) -> Option<Tracked<E>> {
        Some(a.clone())
    }

    fn pin(&self, a: &mut Tracked<E>, head: Tracked<E>) {
        *a = head;
    }
}

//! The algebra of one exact point.

use std::cmp::Ordering;
use std::marker::PhantomData;

use super::tracked::Tracked;
use crate::enclosure::algebra::{Algebra, PartialSum};
use crate::enclosure::sums::{self, Outside, Request};
use crate::functions::{Constant, Extent, Integral, Maybe};
use crate::interval::{Endpoint, Interval};
use crate::number::{DOUBLE_BITS, Primitive};
use crate::tape::Folding;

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

    /// The sum has no exact form then, which matters only where it may be a whole number.
    fn summed_at_once(
        &self,
        folding: &Folding<'_>,
        registers: &[Maybe<Tracked<E>>],
    ) -> Option<PartialSum<Tracked<E>>> {
        if E::FIXED_BITS != Some(DOUBLE_BITS) || !sums::is_long(folding.tape) {
            return None;
        }
        let outside = |register: usize| {
            let value = registers[register].as_ref().ok()?.bounds.convert(DOUBLE_BITS);
            Some(Outside { shift: 0, views: vec![vec![value]] })
        };
        let request = Request {
            terms: 1,
            views: 1,
            extent: Extent::Point,
            offset: None,
            bins: None,
            outside: &outside,
        };
        let expanded = sums::expand(folding, &request)?;
        let sum = Some(&expanded.sum.views[0][0]).filter(|sum| !sums::may_be_whole(sum))?;
        Some((self.within(sum.convert(self.0)), expanded.left_out))
    }

    fn head(&self, a: &Tracked<E>) -> Option<Tracked<E>> {
        Some(a.clone())
    }

    fn pin(&self, a: &mut Tracked<E>, head: Tracked<E>) {
        *a = head;
    }
}

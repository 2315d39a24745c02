//! Sums, products and quotients of intervals.
//!
//! Each name says how it rounds: `_out` gives the narrowest interval that holds the result, and `_loose` one that
//! may be a last place wider, where that is faster.

use super::{Endpoint, Interval};
use crate::number::Round;

// These are crate-private, so the private bound shows nowhere.
impl<F: Endpoint> Interval<F> {
    #[inline(always)]
    pub(crate) fn raise_to(&mut self, bits: u32) {
        self.lo.raise_to(bits);
        self.hi.raise_to(bits);
    }

    #[inline(always)]
    pub(crate) fn add_out(&self, other: &Self) -> Self {
        Self::new(self.lo.add_down(&other.lo), self.hi.add_up(&other.hi))
    }

    #[inline(always)]
    pub(crate) fn sub_out(&self, other: &Self) -> Self {
        Self::new(self.lo.sub_down(&other.hi), self.hi.sub_up(&other.lo))
    }

    /// The pairs of ends whose products are least and greatest, unless both intervals have both signs.
    #[inline(always)]
    fn extreme_pairs<'a>(&'a self, other: &'a Self) -> Option<[(&'a F, &'a F); 2]> {
        let (a, b, c, d) = (&self.lo, &self.hi, &other.lo, &other.hi);
        if !c.below_zero() {
            Some([(a, if a.below_zero() { d } else { c }), (b, if b.below_zero() { c } else { d })])
        } else if !d.above_zero() {
            Some([(b, if b.below_zero() { d } else { c }), (a, if a.below_zero() { c } else { d })])
        } else if !a.below_zero() {
            Some([(b, c), (b, d)])
        } else if !b.above_zero() {
            Some([(a, d), (a, c)])
        } else {
            None
        }
    }

    #[inline(always)]
    pub(crate) fn mul_out(&self, other: &Self) -> Self {
        let (a, b, c, d) = (&self.lo, &self.hi, &other.lo, &other.hi);
        match self.extreme_pairs(other) {
            Some([low, high]) => Self::new(low.0.mul_down(low.1), high.0.mul_up(high.1)),
            None => Self::new(a.mul_down(d).lesser(b.mul_down(c)), a.mul_up(c).greater(b.mul_up(d))),
        }
    }

    /// Adds a product in place, at this interval's precision. For `Mp` that spares every allocation.
    #[inline]
    pub(crate) fn add_product_out(&mut self, a: &Self, b: &Self) {
        match a.extreme_pairs(b) {
            Some([low, high]) => {
                self.lo.add_product(low.0, low.1, Round::Down);
                self.hi.add_product(high.0, high.1, Round::Up);
            }
            None => *self = self.add_out(&a.mul_out(b)),
        }
    }

    /// The quotients by every divisor but zero.
    #[inline(always)]
    pub(crate) fn div_out(&self, other: &Self) -> Self {
        if other.lo.above_zero() {
            self.div_by_positive(other)
        } else if other.hi.below_zero() {
            self.neg().div_by_positive(&other.neg())
        } else {
            self.div_near_zero(other)
        }
    }

    #[inline(always)]
    fn div_by_positive(&self, other: &Self) -> Self {
        Self::new(
            self.lo.div_down(if self.lo.below_zero() { &other.lo } else { &other.hi }),
            self.hi.div_up(if self.hi.below_zero() { &other.hi } else { &other.lo }),
        )
    }

    #[cold]
    fn div_near_zero(&self, other: &Self) -> Self {
        let divisor_is_positive = match (other.lo.is_zero(), other.hi.is_zero()) {
            (true, true) => return Self::entire(),
            (false, false) if self.is_zero() => return self.clone(),
            (false, false) => return Self::entire(),
            (positive, _) => positive,
        };
        let (dividend, largest) = if divisor_is_positive {
            (self.clone(), other.hi.clone())
        } else {
            (self.neg(), other.lo.negated())
        };
        Self::new(
            if dividend.lo.below_zero() { -F::infinity() } else { dividend.lo.div_down(&largest) },
            if dividend.hi.above_zero() { F::infinity() } else { dividend.hi.div_up(&largest) },
        )
    }

    #[inline(always)]
    pub(crate) fn recip_out(&self) -> Self {
        Self::int(1).div_out(self)
    }

    #[inline(always)]
    pub(crate) fn square_out(&self) -> Self {
        let size = self.abs();
        Self::new(size.lo.mul_down(&size.lo), size.hi.mul_up(&size.hi))
    }

    /// A sum for derivatives, where speed matters more than the last bit.
    #[inline(always)]
    pub(crate) fn add_loose(&self, other: &Self) -> Self {
        F::loose_sum(self, other)
    }

    /// A product for derivatives, where speed matters more than the last bit.
    #[inline(always)]
    pub(crate) fn mul_loose(&self, other: &Self) -> Self {
        F::loose_product(self, other)
    }

    /// A quotient by a divisor that does not hold 0, likewise.
    #[inline(always)]
    pub(crate) fn div_loose(&self, other: &Self) -> Self {
        let (this, other) = if other.lo.above_zero() { (self, other) } else { (&self.neg(), &other.neg()) };
        Self::new(
            this.lo.div_down_loose(if this.lo.below_zero() { &other.lo } else { &other.hi }),
            this.hi.div_up_loose(if this.hi.below_zero() { &other.hi } else { &other.lo }),
        )
    }

    /// A square for derivatives, where speed matters more than the last bit.
    #[inline(always)]
    pub(crate) fn square_loose(&self) -> Self {
        let size = self.abs();
        size.mul_loose(&size)
    }

    /// Twice the interval.
    #[inline(always)]
    pub(crate) fn double_loose(&self) -> Self {
        self.add_loose(self)
    }
}

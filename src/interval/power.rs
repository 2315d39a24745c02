//! Powers of intervals, under the language's rules: `0^0` is 1, and a negative base needs an integer exponent.

use super::{Endpoint, Image, Interval, Regularity};
use crate::number::{Function, multiplied_power};

impl<F: Endpoint> Interval<F> {
    /// A power of at most `MAX_MULTIPLIED_POWER`.
    #[inline(always)]
    pub(crate) fn powi(&self, exponent: u8) -> Self {
        // The first factor carries the sign, so one direction of rounding serves all the products.
        let signed = |x: &F, multiply: fn(&F, &F) -> F| {
            let mut power = x.clone();
            multiplied_power(&mut power, &x.abs(), exponent, |power, size| *power = multiply(power, size));
            power
        };
        match exponent {
            0 => Self::int(1),
            2 => self.square_out(),
            _ if exponent.is_multiple_of(2) => {
                Self::new(signed(&self.mignitude(), F::mul_down), signed(&self.magnitude(), F::mul_up))
            }
            _ => Self::new(signed(&self.lo, F::mul_down), signed(&self.hi, F::mul_up)),
        }
    }

    /// The image of the power. It is `Smooth` only where the base is positive or the exponent a fixed integer.
    pub(crate) fn pow(&self, exponent: &Self) -> Image<F> {
        if self.lo.above_zero() {
            return Image::smooth(self.non_negative_pow(exponent));
        }
        if exponent.is_point() && exponent.lo.is_integer() {
            return self.integer_pow(&exponent.lo);
        }
        let positive_part = Self::new(F::zero(), self.hi.clone());
        let from_zero_up =
            if self.hi.above_zero() {
                Some(positive_part.non_negative_pow(exponent))
            } else if self.hi.is_zero() && !exponent.hi.below_zero() {
                Some(positive_part.non_negative_pow(&Self::new(
                    exponent.lo.clone().greater(F::zero()),
                    exponent.hi.clone(),
                )))
            } else {
                None
            };
        let regularity = match (self.lo.is_zero(), exponent.lo.order(&F::zero())) {
            (true, std::cmp::Ordering::Greater) => Regularity::Continuous,
            (true, std::cmp::Ordering::Equal) => Regularity::Defined,
            _ => Regularity::Partial,
        };
        match [from_zero_up, self.negative_pow(exponent)].into_iter().flatten().reduce(|a, b| a.hull(&b)) {
            Some(range) => Image::new(range, regularity),
            None => Image::undefined(),
        }
    }

    /// The powers of the negative part, which exist at the integers among the exponents.
    fn negative_pow(&self, exponent: &Self) -> Option<Self> {
        let integers = Self::new(exponent.lo.apply(Function::Ceil), exponent.hi.apply(Function::Floor));
        if !self.lo.below_zero() || integers.lo > integers.hi {
            return None;
        }
        let negative_part = Self::new(self.lo.clone(), self.hi.clone().lesser(F::zero()));
        if integers.is_point() {
            return Some(negative_part.integer_pow(&integers.lo).range);
        }
        let size = negative_part.abs().non_negative_pow(&integers);
        Some(size.hull(&size.neg()))
    }

    fn integer_pow(&self, exponent: &F) -> Image<F> {
        let pole = exponent.below_zero() && self.has_zero();
        if pole && self.is_zero() {
            return Image::undefined();
        }
        let size_of = |part: &Self| part.abs().non_negative_pow(&Self::point(exponent.clone()));
        let range = if exponent.half().is_integer() || !self.lo.below_zero() {
            size_of(self)
        } else if !self.hi.above_zero() {
            size_of(self).neg()
        } else {
            let below = size_of(&Self::new(self.lo.clone(), F::zero())).neg();
            below.hull(&size_of(&Self::new(F::zero(), self.hi.clone())))
        };
        Image::new(range, if pole { Regularity::Partial } else { Regularity::Smooth })
    }

    /// The power is monotone in each operand, so its extremes lie at corners.
    fn non_negative_pow(&self, exponent: &Self) -> Self {
        let (least_base, greatest_base) = if !exponent.lo.below_zero() {
            (&self.lo, &self.hi)
        } else if !exponent.hi.above_zero() {
            (&self.hi, &self.lo)
        } else {
            let falling = self.non_negative_pow(&Self::new(exponent.lo.clone(), F::zero()));
            return falling.hull(&self.non_negative_pow(&Self::new(F::zero(), exponent.hi.clone())));
        };
        let low = least_base.enclose_pow(if *least_base < F::one() { &exponent.hi } else { &exponent.lo });
        if self.is_point() && exponent.is_point() {
            return low;
        }
        let high =
            greatest_base.enclose_pow(if *greatest_base < F::one() { &exponent.lo } else { &exponent.hi });
        Self::new(low.lo, high.hi)
    }
}

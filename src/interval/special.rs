//! The image of an interval under the gamma and Bessel families.

use super::{Endpoint, Image, Interval, Regularity};
use crate::number::special::{self, Field, is_gamma_pole};
use crate::number::{DOUBLE_BITS, Function, Round, Special};

/// Landau (2000): |J(x)| is at most this times x^(-1/3), for every order.
pub(crate) const LANDAU: f64 = 0.7858;

impl<E: Endpoint> Field for Interval<E> {
    fn int(value: i32, bits: u32) -> Self {
        Interval::point(f64::from(value)).convert(bits)
    }

    fn add(&self, other: &Self) -> Self {
        self.add_out(other)
    }

    fn sub(&self, other: &Self) -> Self {
        self.sub_out(other)
    }

    fn mul(&self, other: &Self) -> Self {
        self.mul_out(other)
    }

    fn div(&self, other: &Self) -> Self {
        self.div_out(other)
    }

    fn or(&self, other: &Self) -> Self {
        self.hull(other)
    }

    fn size(&self) -> f64 {
        self.magnitude().log2_size()
    }
}

/// The polygamma function of an order above 0, at a finite point that is no pole.
pub(super) fn polygamma_at<E: Endpoint>(order: u16, x: &E) -> Interval<E> {
    let floor = x.below_zero().then(|| Interval::point(x.apply(Function::Floor)));
    special::polygamma(order, &Interval::point(x.clone()), floor.as_ref(), x.bits())
}

impl<E: Endpoint> Interval<E> {
    pub(crate) fn special_image(&self, special: Special) -> Image<E> {
        if let Special::Bessel(order) = special {
            return Image::smooth(self.bessel_range(order));
        }
        if self.is_point() && is_gamma_pole(&self.lo) {
            return Image::undefined();
        }
        let first_pole = self.lo.apply(Function::Ceil);
        let has_pole = !self.lo.above_zero() && first_pole <= self.hi;
        let regularity = if has_pole { Regularity::Partial } else { Regularity::Smooth };
        // The first pole strictly right of the lower end, and the one after it.
        let cut = self.lo.apply(Function::Floor).add_down(&E::one());
        let range = if !self.lo.below_zero() || self.hi <= cut {
            self.between_poles(special)
        } else if cut > self.lo && (cut.is_zero() || self.hi <= cut.add_down(&E::one())) {
            let left = Self::new(self.lo.clone(), cut.clone()).between_poles(special);
            left.hull(&Self::new(cut, self.hi.clone()).between_poles(special))
        } else {
            Self::entire()
        };
        Image::new(range, regularity)
    }

    /// With no pole strictly inside, the polygamma functions of even order rise. Those of odd order, `LogGamma`
    /// and the gamma function's magnitude are convex.
    fn between_poles(&self, special: Special) -> Self {
        if self.is_point() {
            return self.lo.enclose_special(special);
        }
        // At a pole or at infinity there is no value, and no bound comes from there.
        let at = |special, x: &E| match x.is_finite() && !is_gamma_pole(x) {
            true => x.enclose_special(special),
            false => Self::entire(),
        };
        let ends = |special| [at(special, &self.lo), at(special, &self.hi)];
        let convex = |[left, right]: [Self; 2], [first, last]: [Self; 2]| {
            let width = self.hi.sub_up(&self.lo);
            let from_left = left.lo.add_down(&first.lo.lesser(E::zero()).mul_down(&width));
            let from_right = right.lo.sub_down(&last.hi.greater(E::zero()).mul_up(&width));
            Self::new(from_left.greater(from_right), left.hi.greater(right.hi))
        };
        let logarithm = || {
            let range = convex(ends(Special::LogGamma), ends(Special::Polygamma(0)));
            // Right of zero the least value is -0.1214...
            let least = if self.lo.below_zero() { -E::infinity() } else { E::int(-1).scaled(-3) };
            Self::new(range.lo.greater(least), range.hi)
        };
        match special {
            Special::Polygamma(order) if order % 2 == 0 => {
                let [left, right] = ends(special);
                let is_negative = order > 0 && !self.lo.below_zero();
                Self::new(left.lo, if is_negative { right.hi.lesser(E::zero()) } else { right.hi })
            }
            Special::Polygamma(order) => {
                let [left, right] = ends(special);
                let range = match self.lo.below_zero() {
                    true => convex([left, right], ends(Special::Polygamma(order + 1))),
                    false => Self::new(right.lo, left.hi),
                };
                Self::new(range.lo.greater(E::zero()), range.hi)
            }
            Special::Gamma => {
                let size = logarithm().image(Function::Exp).range;
                let is_negative = self.lo.below_zero() && !self.lo.apply(Function::Floor).half().is_integer();
                if is_negative { size.neg() } else { size }
            }
            _ => logarithm(),
        }
    }

    /// A bound on |J| of this order and every higher one: by 1, by Landau's, and by the first term of its series.
    fn bessel_envelope(&self, order: u16) -> E {
        let landau = Self::point(E::from_double(LANDAU, DOUBLE_BITS, Round::Up));
        let far = landau.div_out(&Self::point(self.mignitude()).image(Function::Cbrt).range).hi;
        let half = self.magnitude().mul_up(&E::one().half());
        let near = (1..=i32::from(order)).fold(E::one(), |term, k| term.mul_up(&half).div_up(&E::int(k)));
        // That term falls with the order only from here on.
        let falls = half <= E::int(order.into());
        far.lesser(E::one()).lesser(if falls { near } else { E::one() })
    }

    /// J'' is a mean of three neighbouring orders, and f is within max|f''| w^2 / 8 of its chord.
    fn bessel_range(&self, order: u16) -> Self {
        let at = |x: &E| x.enclose_special(Special::Bessel(order));
        if self.is_point() {
            return at(&self.lo);
        }
        let around_zero = |radius: E| Self::new(radius.negated(), radius);
        let envelope = around_zero(self.bessel_envelope(order));
        if !self.is_bounded() {
            return envelope;
        }
        let width = self.hi.sub_up(&self.lo);
        let sag =
            self.bessel_envelope(order.saturating_sub(2)).mul_up(&width).mul_up(&width).div_up(&E::int(8));
        at(&self.lo).hull(&at(&self.hi)).add_out(&around_zero(sag)).meet(&envelope)
    }
}

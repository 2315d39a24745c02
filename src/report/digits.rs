//! Decides how many digits of a result mean something.

use std::f64::consts::LOG10_2;

use super::Solution;
use crate::interval::Interval;
use crate::number::{DOUBLE_BITS, Float, digits_for_bits};

/// The ends of a wide interval have this many digits.
const FEWEST_BOUND_DIGITS: usize = 7;

/// How finely a run has resolved its result.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Resolution {
    /// The base-2 logarithms of the accuracy in x, and of eps.
    pub(crate) accuracy: f64,
    pub(crate) eps: f64,
    /// The digits that the user asked for.
    pub(crate) digits: Option<u32>,
}

/// Who a number is written for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Audience {
    People,
    /// They get an `f64` whole, and a few spare digits of anything longer.
    Programs,
}

/// The digits of a number of this size that lie above `step`; both are base-2 logarithms.
fn digits_above(size: f64, step: f64) -> usize {
    ((size - step) * LOG10_2).ceil() as usize
}

/// The digits that an interval fixes, if its ends differ.
fn fixed_digits<F: Float>(bounds: &Interval<F>) -> Option<usize> {
    (!bounds.is_point()).then(|| digits_above(bounds.magnitude().log2_size(), bounds.width().log2_size()))
}

impl<F: Float> Solution<F> {
    fn is_whole(&self, audience: Audience) -> bool {
        audience == Audience::Programs && self.x.bits() <= DOUBLE_BITS
    }

    fn bound_digits(&self, bounds: &Interval<F>, audience: Audience) -> usize {
        let all = digits_for_bits(bounds.lo.bits().max(bounds.hi.bits()));
        let asked = self.resolution.digits.map_or(usize::MAX, |digits| digits as usize + 3);
        let spare = if audience == Audience::Programs { 17 } else { 2 };
        if self.is_whole(audience) {
            all
        } else {
            fixed_digits(bounds)
                .map_or(all, |digits| (digits + spare).max(FEWEST_BOUND_DIGITS))
                .min(all)
                .min(asked.max(spare))
        }
    }

    /// The ends of one of the proof's intervals, rounded outward.
    pub(super) fn bounds_text(&self, bounds: &Interval<F>, audience: Audience) -> [String; 2] {
        bounds.to_texts(self.bound_digits(bounds, audience))
    }

    /// A number that is proven to lie in `bounds`.
    fn enclosed_text(&self, number: &F, bounds: &Interval<F>, audience: Audience) -> String {
        let all = digits_for_bits(number.bits());
        match (audience, fixed_digits(bounds)) {
            (Audience::Programs, _)
                if self.is_whole(audience) && bounds.lo < *number && *number < bounds.hi =>
            {
                number.to_text()
            }
            // With the digits of its bounds, it cannot be rounded past them.
            (Audience::Programs, _) => number.to_digits(self.bound_digits(bounds, audience)),
            _ if !self.status.is_success() || !bounds.is_bounded() => number.to_digits(all.min(12)),
            (_, Some(_)) if bounds.has_zero() && bounds.width().log2_size() < self.resolution.accuracy => {
                "0".to_owned()
            }
            (_, fixed) => number.to_digits(
                self.resolution
                    .digits
                    .map_or(fixed.unwrap_or(all).saturating_sub(1).clamp(6, all.max(8) - 2), |digits| {
                        digits as usize
                    }),
            ),
        }
    }

    /// A number that one of the twelve has resolved to about `digits` digits.
    fn estimate_text(&self, number: &F, digits: usize, audience: Audience) -> String {
        if self.is_whole(audience) {
            return number.to_text();
        }
        let digits = self.resolution.digits.map_or(digits, |asked| asked as usize);
        let spare = if audience == Audience::Programs { 3 } else { 0 };
        number.to_digits((digits + spare).clamp(1, digits_for_bits(number.bits()) - 1))
    }

    pub(super) fn x_text(&self, audience: Audience) -> String {
        let mut boxes = self.proof.iter().flat_map(|proof| &proof.minimizers);
        match boxes.find(|place| place.contains(&self.x)) {
            Some(place) => self.enclosed_text(&self.x, place, audience),
            None => self.estimate_text(
                &self.x,
                digits_above(self.x.log2_size(), self.resolution.accuracy) + 1,
                audience,
            ),
        }
    }

    pub(super) fn f_text(&self, audience: Audience) -> String {
        match &self.proof {
            Some(proof) => self.enclosed_text(&self.f, &proof.enclosure, audience),
            // Near a smooth minimum the error in f is the square of that in x.
            None => {
                self.estimate_text(&self.f, digits_above(0.0, 2.0 * self.resolution.eps).max(4), audience)
            }
        }
    }

    /// The best point and its value, with only the digits that mean something.
    pub fn to_texts(&self) -> (String, String) {
        (self.x_text(Audience::People), self.f_text(Audience::People))
    }
}

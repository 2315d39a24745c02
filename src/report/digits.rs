//! Decides how many digits of a result mean something. Every bound that is printed is rounded outward here.

use std::cmp::Ordering;
use std::f64::consts::LOG10_2;

use crate::interval::Interval;
use crate::number::{DOUBLE_BITS, Float, digits_for_bits};

/// The ends of a wide interval have this many digits.
const FEWEST_BOUND_DIGITS: usize = 7;

/// A point of a wide box has this many.
pub(crate) const FEWEST_DIGITS: usize = 6;

/// The last digits of a number, which rounding may have moved.
const UNSURE_DIGITS: usize = 3;

/// Beyond those that two boxes share: one for the leading digit, and one to round both outward.
const SEPARATING_DIGITS: usize = 2;

/// However fine eps is, a box is not called wide unless it is wider than 2 to this power of the interval.
const COARSE_BITS: f64 = -20.0;

/// How finely a run has resolved its result.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Resolution {
    /// The base-2 logarithms of the accuracy in x, and of eps.
    pub(crate) accuracy: f64,
    pub(crate) eps: f64,
    /// The digits that the user asked for.
    pub(crate) digits: Option<u32>,
    /// Whether eps is relative to the size of x, as on an infinite interval.
    pub(crate) is_relative: bool,
    /// With fewer digits, the printed box of a unique root could take in another root.
    pub(crate) fewest_bound_digits: usize,
}

/// Who a number is written for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Audience {
    People,
    /// They get an `f64` whole, and a few spare digits of anything longer.
    Programs,
}

/// The digits of a number of this size that lie above `step`; both are base-2 logarithms.
pub(super) fn digits_above(size: f64, step: f64) -> usize {
    ((size - step) * LOG10_2).ceil() as usize
}

/// The digits that an interval fixes, if its ends differ.
fn fixed_digits<F: Float>(bounds: &Interval<F>) -> Option<usize> {
    (!bounds.is_point()).then(|| digits_above(bounds.magnitude().log2_size(), bounds.width().log2_size()))
}

/// Whether an interval is about as narrow as its precision allows.
fn is_rounding<F: Float>(bounds: &Interval<F>) -> bool {
    fixed_digits(bounds).is_none_or(|digits| digits + UNSURE_DIGITS >= digits_for_bits(bounds.lo.bits()))
}

/// The most digits whose last place is no finer than a box, unless only rounding limits them.
pub(crate) fn sure_digits<F: Float>(place: &Interval<F>) -> Option<usize> {
    let leading_place = (place.magnitude().log2_size() * LOG10_2).floor();
    let digits = leading_place + 1.0 - place.width().log2_size() * LOG10_2;
    (!is_rounding(place) && !place.has_zero()).then(|| (digits as usize).max(1))
}

/// The order of two decimals, of which the first may be `-inf` and the second `inf`.
fn is_at_most(first: &str, second: &str) -> bool {
    /// The sign, and then what orders the size: the exponent and the digits.
    fn key(text: &str) -> (Ordering, i64, String) {
        let size = text.trim_start_matches('-');
        let (mantissa, exponent) = size.split_once('e').unwrap_or((size, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let all = format!("{whole}{fraction}");
        let digits = all.trim_start_matches('0');
        let leading = digits.len() as i64 - fraction.len() as i64 + exponent.parse().unwrap_or(0);
        let sign = if size == text { Ordering::Greater } else { Ordering::Less };
        (
            if digits.is_empty() { Ordering::Equal } else { sign },
            leading,
            digits.trim_end_matches('0').to_owned(),
        )
    }
    match (key(first), key(second)) {
        _ if first == "-inf" || second == "inf" => true,
        (a, b) if a.0 != b.0 || a.0 == Ordering::Equal => a.0 <= b.0,
        (a, b) if a.0 == Ordering::Greater => a <= b,
        (a, b) => a >= b,
    }
}

/// The ends of a wide box in a few digits, rounded outward.
pub(super) fn range_texts<F: Float>(place: &Interval<F>) -> [String; 2] {
    place.to_texts(FEWEST_DIGITS)
}

impl Resolution {
    /// The same for boxes whose neighbours lie as little as 2 to the power `-bits` of their size away.
    pub(crate) fn separating(self, bits: f64) -> Self {
        Self { fewest_bound_digits: digits_above(bits, 0.0).saturating_add(SEPARATING_DIGITS), ..self }
    }

    /// Whether a box is wider than the accuracy allows, so that no point can stand for it.
    pub(crate) fn is_wide<F: Float>(&self, place: &Interval<F>) -> bool {
        let accuracy =
            if self.is_relative { self.eps + place.mignitude().log2_size().max(0.0) } else { self.accuracy };
        !place.is_point()
            && (!place.is_bounded()
                || (place.width().log2_size() > accuracy.max(self.accuracy - self.eps + COARSE_BITS)
                    && !is_rounding(place)))
    }

    fn bound_digits<F: Float>(&self, bounds: &Interval<F>, audience: Audience) -> usize {
        let bits = bounds.lo.bits().max(bounds.hi.bits());
        let all = digits_for_bits(bits);
        let asked = self.digits.map_or(usize::MAX, |digits| digits as usize + UNSURE_DIGITS);
        let spare = if audience == Audience::Programs { digits_for_bits(DOUBLE_BITS) } else { 2 };
        if is_whole(bits, audience) {
            return all;
        }
        fixed_digits(bounds)
            .map_or(all, |digits| (digits + spare).max(FEWEST_BOUND_DIGITS))
            .min(asked.max(spare))
            .max(self.fewest_bound_digits)
            .min(all)
    }

    /// The ends of one of the proof's intervals, rounded outward.
    pub(super) fn bounds_text<F: Float>(&self, bounds: &Interval<F>, audience: Audience) -> [String; 2] {
        bounds.to_texts(self.bound_digits(bounds, audience))
    }

    /// Whether a decimal lies in a box as that is printed.
    pub(crate) fn shows_inside<F: Float>(&self, text: &str, place: &Interval<F>) -> bool {
        let [low, high] = self.bounds_text(place, Audience::People);
        is_at_most(&low, text) && is_at_most(text, &high)
    }

    pub(super) fn bracketed<F: Float>(&self, bounds: &Interval<F>) -> String {
        let [low, high] = self.bounds_text(bounds, Audience::People);
        format!("[{low}, {high}]")
    }

    /// A number that is proven to lie in `bounds`, with the digits that they fix.
    pub(super) fn enclosed_text<F: Float>(
        &self,
        number: &F,
        bounds: &Interval<F>,
        audience: Audience,
    ) -> String {
        if is_whole(number.bits(), audience) && bounds.lo < *number && *number < bounds.hi {
            return number.to_text();
        }
        let most = digits_for_bits(number.bits()).max(FEWEST_DIGITS + 2) - 2;
        match (audience, fixed_digits(bounds)) {
            // With the digits of its bounds, it cannot be rounded past them.
            (Audience::Programs, _) => number.to_digits(self.bound_digits(bounds, audience)),
            (_, Some(_)) if bounds.has_zero() => "0".to_owned(),
            (_, fixed) => {
                let known = fixed.map_or(usize::MAX, |digits| digits.saturating_sub(1).max(1));
                number.to_digits(self.digits.map_or(most, |digits| digits as usize).min(known))
            }
        }
    }

    /// A point of a box. In a wide box it is merely one of many.
    pub(super) fn place_text<F: Float>(&self, x: &F, place: &Interval<F>, audience: Audience) -> String {
        match audience == Audience::People && self.is_wide(place) {
            true => x.to_digits(FEWEST_DIGITS.max(fixed_digits(place).unwrap_or(0) + 1)),
            false => self.enclosed_text(x, place, audience),
        }
    }
}

pub(super) fn is_whole(bits: u32, audience: Audience) -> bool {
    audience == Audience::Programs && bits <= DOUBLE_BITS
}

//! Functions that are computed once, in interval arithmetic: a value is the middle of its bounds.

use crate::interval::{Endpoint, Image, Interval, Regularity};
use crate::number::{Float, Function, Round};

/// The spare bits of a first attempt at a high precision. They cover the rounding of a long sum.
pub(super) const FIRST_GUARD_BITS: u32 = 32;

/// No attempt has more spare bits than this beyond twice the precision. It covers a cancellation down to 1e-1200.
const MOST_GUARD_BITS: u32 = 4096;

pub(super) trait Enclosed: Copy {
    /// Bounds at a number, computed at its precision. At an infinite one they hold the limit.
    fn at<E: Endpoint>(self, x: &E) -> Image<E>;

    /// The same, as narrow as the precision of `x` allows.
    fn sharply_at<E: Endpoint>(self, x: &E) -> Image<E> {
        sharpened(x.bits(), |bits| self.at(&x.convert::<E>(bits, Round::Nearest)))
    }
}

/// Bounds to `bits` bits. Where the type allows it, `attempt` runs with more and more bits until cancellation leaves
/// enough, or more stop helping.
pub(in crate::functions) fn sharpened<E: Endpoint>(bits: u32, attempt: impl Fn(u32) -> Image<E>) -> Image<E> {
    if E::FIXED_BITS.is_some() {
        return attempt(bits);
    }
    let is_sharp = |range: &Interval<E>| range.width() <= range.mignitude().scaled(-(bits as i32));
    let mut guard = FIRST_GUARD_BITS;
    let mut best = attempt(bits + guard);
    while !is_sharp(&best.range) && best.range.is_bounded() && guard < 2 * bits + MOST_GUARD_BITS {
        guard *= 2;
        let next = attempt(bits + guard);
        let has_helped = next.range.width() < best.range.width().half();
        best = next;
        if !has_helped {
            break;
        }
    }
    Image::new(best.range.convert(bits), best.regularity)
}

/// The number that stands for bounds: NaN where there may be no value, and infinite where they overflow.
pub(in crate::functions) fn middle<F: Float>(image: &Image<F>) -> F {
    let Interval { lo, hi } = &image.range;
    match (lo.is_finite(), hi.is_finite()) {
        _ if image.regularity <= Regularity::Partial => F::nan(),
        _ if lo == hi => lo.clone(),
        // A slope is computed at the precision of the value, so 0 must have one too.
        (true, true) if image.range.has_zero() && image.range.magnitude() < F::tiny() => {
            F::from_double(0.0, hi.bits(), Round::Nearest)
        }
        (true, true) => image.range.middle(),
        (true, false) if lo.above_zero() => hi.clone(),
        (false, true) if hi.below_zero() => lo.clone(),
        _ => F::nan(),
    }
}

/// The range of an elementary function.
#[inline(never)]
pub(in crate::functions) fn range<E: Endpoint>(function: Function, u: &Interval<E>) -> Interval<E> {
    u.image(function).range
}

/// The precision of the constants in a rule for `u`.
pub(in crate::functions) fn bits_of<E: Endpoint>(u: &Interval<E>) -> u32 {
    u.lo.bits().max(u.hi.bits())
}

/// A number that `f64` holds, with room for `bits` bits in what is computed from it.
pub(in crate::functions) fn exactly<E: Endpoint>(value: f64, bits: u32) -> Interval<E> {
    Interval::point(value).convert(bits)
}

/// The range of a monotone function on an interval inside its domain.
pub(super) fn between_ends<E: Endpoint>(function: impl Enclosed, u: &Interval<E>) -> Interval<E> {
    let mut u = u.clone();
    u.raise_to(bits_of(&u));
    let first = function.sharply_at(&u.lo).range;
    if u.is_point() { first } else { first.hull(&function.sharply_at(&u.hi).range) }
}

/// The ranges of several monotone functions, from their bounds `at` a number.
pub(super) fn between_ends_of_each<E: Endpoint>(
    u: &Interval<E>,
    at: impl Fn(&E) -> Vec<Interval<E>>,
) -> Vec<Interval<E>> {
    let mut u = u.clone();
    u.raise_to(bits_of(&u));
    let first = at(&u.lo);
    if u.is_point() { first } else { first.iter().zip(at(&u.hi)).map(|(a, b)| a.hull(&b)).collect() }
}

/// Gives a type that is [`Enclosed`] its values and its bounds. A routine for `f64` may replace the middle of the bounds.
macro_rules! by_enclosure {
    ($Type:ty) => {
        by_enclosure!($Type, |function: $Type, x: f64| $crate::functions::special::enclosed::middle(
            &function.at(&x)
        ));
    };
    ($Type:ty, $of_double:expr) => {
        impl $crate::number::SpecialValue for $Type {
            fn of_double(self, x: f64) -> f64 {
                ($of_double)(self, x)
            }

            #[cfg(feature = "mp")]
            fn of_mpfr(self, x: &rug::Float) -> rug::Float {
                if x.is_nan() {
                    return x.clone();
                }
                $crate::functions::special::enclosed::middle(&self.sharply_at(&$crate::number::Mp(x.clone())))
                    .0
            }
        }

        impl $crate::interval::SpecialBounds for $Type {
            fn around_double(self, x: f64) -> Interval<f64> {
                self.at(&x).range
            }

            #[cfg(feature = "mp")]
            fn around_mp(self, x: &$crate::number::Mp) -> Interval<$crate::number::Mp> {
                self.sharply_at(x).range
            }
        }
    };
}

pub(super) use by_enclosure;

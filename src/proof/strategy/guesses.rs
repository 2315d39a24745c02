//! Guesses a closed form for a number that is known only by narrow bounds. Exact arithmetic then tests the guess.

use std::f64::consts::{E, PI};

use crate::enclosure::Exact;
use crate::functions::ExactForm;
use crate::interval::Interval;
use crate::number::Rational;

/// The bounds are widened by this share of their size, for the rounding of the guess itself.
const ROUNDING_SHARE: f64 = 16.0 * f64::EPSILON;

/// Any range holds a fraction. One is taken for more than chance if the square of its denominator times the width of
/// the range is below this.
const MOST_CHANCE: f64 = 1e-3;

/// The highest root of a fraction that is tried.
const MOST_DEGREE: i32 = 6;

/// The solution of a quadratic equation is s ± √q. This many multiples of 1/12 to either side of 0 are tried as s.
const MOST_TWELFTHS: i32 = 60;

/// The simple fraction that a monotone function may map a number in `range` to.
fn rational_under(range: &Interval<f64>, function: impl Fn(f64) -> f64) -> Option<Rational> {
    let [first, last] = [range.lo, range.hi].map(function);
    let margin = ROUNDING_SHARE * first.abs().max(last.abs());
    let (low, high) = (first.min(last) - margin, first.max(last) + margin);
    let fraction = (high - low).is_finite().then(|| Rational::simplest_between(low, high))??;
    ((fraction.denominator() as f64).powi(2) * (high - low) < MOST_CHANCE).then_some(fraction)
}

fn fraction_under(range: &Interval<f64>, function: impl Fn(f64) -> f64) -> Option<Exact> {
    rational_under(range, function).map(Exact::from)
}

/// The s ± √q in `range` with the simplest q, such as the golden ratio.
fn quadratic_surd(range: &Interval<f64>) -> Option<Exact> {
    let with_shift = |twelfths: i32| {
        let offset = range.sub_out(&Interval::int(twelfths).div_out(&Interval::int(12)));
        Some((twelfths, offset.sign()?, rational_under(&offset, |value| value * value)?))
    };
    let candidates = (-MOST_TWELFTHS..=MOST_TWELFTHS).filter_map(with_shift);
    let (twelfths, sign, square) = candidates.min_by_key(|(.., square)| square.denominator())?;
    let root = Exact::from(square).pow(&Rational::HALF.into())?;
    Exact::from(Rational::new(twelfths.into(), 12)?).sum(&if sign.is_lt() { root.neg() } else { root })
}

/// The fraction, multiple of pi, root or logarithm of a fraction, or quadratic surd that `range` may hold, if there is
/// a striking one.
pub(super) fn closed_form(range: &Interval<f64>) -> Option<Exact> {
    let angle = || fraction_under(range, |value| value / PI)?.mul(&Exact::pi());
    let root = |degree: i32| {
        let power = fraction_under(range, |value| value.abs().powi(degree))?;
        let size = power.pow(&Rational::new(1, degree.into())?.into())?;
        Some(if range.hi < 0.0 { size.neg() } else { size })
    };
    let logarithm = || fraction_under(range, f64::exp)?.ln();
    let is_in_range = |guess: &Exact| guess.enclose::<f64>(f64::MANTISSA_DIGITS).touches(range);
    let others = || angle().into_iter().chain((2..=MOST_DEGREE).filter_map(root)).chain(logarithm());
    fraction_under(range, |value| value)
        .or_else(|| others().find(is_in_range))
        .or_else(|| quadratic_surd(range))
}

/// The power or the multiple of Euler's number that `range` may hold, if there is a striking one.
pub(super) fn with_euler(range: &Interval<f64>) -> Option<Exact> {
    let power = || fraction_under(range, f64::ln)?.exp();
    power().or_else(|| fraction_under(range, |value| value / E)?.mul(&Exact::int(1).exp()?))
}

/// The angle in `range` whose tangent has a striking square, as it does where the sine or the cosine is a fraction.
pub(super) fn with_arctangent(range: &Interval<f64>) -> Option<Exact> {
    let half_turns = (range.middle() / PI).round();
    let size = fraction_under(range, |angle| angle.tan().powi(2))?.pow(&Rational::HALF.into())?.atan()?;
    let angle = if range.middle() < half_turns * PI { size.neg() } else { size };
    angle.sum(&Exact::of_double(half_turns)?.mul(&Exact::pi())?)
}

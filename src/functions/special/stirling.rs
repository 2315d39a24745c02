//! The error of Stirling's formula, μ(x) = ln Γ(x) - (x - 1/2) ln x + x - ln(2 pi)/2, for a positive x.
//!
//! It is Binet's function, and R's `stirlerr`. With it, a quotient of huge gamma functions keeps its digits: Loader,
//! *Fast and accurate computation of binomial probabilities* (2000). By Binet's integral, DLMF 5.9.10, it is completely
//! monotone: it falls, and each derivative has the opposite sign to the one before.

use std::cmp::Ordering;

use super::enclosed::{Enclosed, between_ends, bits_of, by_enclosure, exactly, range};
use super::gamma::{LogGamma, Polygamma};
use crate::functions::calculus::{Calculus, Constant, Lack, Maybe};
use crate::functions::notation::{Meaning, Notation};
use crate::functions::outer::{Extent, Outer};
use crate::functions::rules::{Bounded, Named, Rules, SpecialRules};
use crate::functions::symbols::{Built, Symbols};
use crate::interval::{Endpoint, Image, Interval, Regularity, with_endpoint};
use crate::number::{Breaks, Float, Function, Pair, Primitive, Special, chain};

pub(crate) const STIRLING_ERROR: Notation =
    Notation::unary("stirlerr", Meaning::Special(Special::StirlingError));

/// B_2k/(2k (2k - 1)), the coefficient of x^(1 - 2k) in Stirling's series: DLMF 5.11.1.
const COEFFICIENTS: [(i32, i32); 9] = [
    (1, 12),
    (-1, 360),
    (1, 1260),
    (-1, 1680),
    (1, 1188),
    (-691, 360_360),
    (1, 156),
    (-3617, 122_400),
    (43_867, 244_188),
];

/// From here on, those terms give all the digits of `f64`.
const DOUBLE_SERIES_START: i32 = 12;

/// Whether the last of those terms is below the precision of `x`, beside the first.
fn is_series_sharp<E: Endpoint>(x: &E) -> bool {
    let powers_between = 2.0 * (COEFFICIENTS.len() - 1) as f64;
    powers_between * x.log2_size() >= f64::from(x.bits())
}

/// The size of the derivative of this order, by Stirling's series. The remainder is a part of the first term left out,
/// for μ and for each derivative, since it is so in the integrand of Binet's integral: DLMF 5.11(ii).
fn series<E: Endpoint>(order: i32, x: &Interval<E>) -> Interval<E> {
    let bits = bits_of(x);
    let (inverse, mut sum) = (x.recip_out(), None::<Interval<E>>);
    let inverse_square = inverse.square_out();
    for (place, (above, below)) in COEFFICIENTS.into_iter().enumerate().rev() {
        let power = 2 * place as i32 + 1;
        let rising_factorial: i32 = (power..power + order).product();
        let coefficient =
            exactly(f64::from(above) * f64::from(rising_factorial), bits).div_out(&Interval::int(below));
        sum = Some(match sum {
            None => coefficient.hull(&Interval::int(0)),
            Some(rest) => coefficient.add_out(&rest.mul_out(&inverse_square)),
        });
    }
    (0..=order).fold(sum.expect("there are coefficients"), |product, _| product.mul_out(&inverse))
}

/// μ(x) = μ(x + 1) + (x + 1/2) ln(1 + 1/x) - 1, which carries x to where the series serves.
fn by_recurrence<E: Endpoint>(x: &Interval<E>) -> Interval<E> {
    let (one, half) = (Interval::int(1), exactly(0.5, bits_of(x)));
    let (mut x, mut sum) = (x.clone(), Interval::int(0));
    while x.lo < E::int(DOUBLE_SERIES_START) {
        let step = x.add_out(&half).mul_out(&range(Function::Log1p, &x.recip_out())).sub_out(&one);
        (x, sum) = (x.add_out(&one), sum.add_out(&step));
    }
    sum.add_out(&series(0, &x))
}

/// The size of μ, μ' or μ'', from the definition.
fn by_definition<E: Endpoint>(order: i32, x: &Interval<E>) -> Interval<E> {
    let (half, inverse) = (exactly(0.5, bits_of(x)), x.recip_out());
    match order {
        0 => {
            let turn = E::enclose_pi(bits_of(x)).mul_out(&Interval::int(2));
            let lead = x.sub_out(&half).mul_out(&range(Function::Ln, x)).sub_out(x);
            LogGamma.image(x).range.sub_out(&lead).sub_out(&half.mul_out(&range(Function::Ln, &turn)))
        }
        1 => range(Function::Ln, x).sub_out(&half.mul_out(&inverse)).sub_out(&Polygamma(0).image(x).range),
        _ => Polygamma(1).image(x).range.sub_out(&inverse).sub_out(&half.mul_out(&inverse.square_out())),
    }
}

/// The size of the derivative of μ of an order from 0 to 2. It falls.
#[derive(Clone, Copy)]
struct Size(i32);

impl Enclosed for Size {
    fn at<E: Endpoint>(self, x: &E) -> Image<E> {
        let (Self(order), point) = (self, Interval::point(x.clone()));
        let size = match E::FIXED_BITS {
            _ if x.below_zero() => return Image::undefined(),
            _ if x.is_zero() => {
                return Image::new(Interval::new(E::one(), E::infinity()), Regularity::Undefined);
            }
            _ if !x.is_finite() => Interval::int(0),
            Some(_) if order == 0 => by_recurrence(&point),
            _ if is_series_sharp(x) => series(order, &point),
            _ => by_definition(order, &point),
        };
        Image::smooth(size.max(&Interval::int(0)))
    }
}

fn size_on<E: Endpoint>(order: i32, u: &Interval<E>) -> Interval<E> {
    between_ends(Size(order), &u.max(&Interval::int(0)))
}

#[derive(Clone, Copy)]
pub(crate) struct StirlingError;

by_enclosure!(StirlingError);

impl Enclosed for StirlingError {
    fn at<E: Endpoint>(self, x: &E) -> Image<E> {
        Size(0).at(x)
    }
}

impl Named for StirlingError {
    const NOTATIONS: &[&Notation] = &[&STIRLING_ERROR];
}

impl SpecialRules for StirlingError {
    fn written(self) -> (&'static Notation, Option<u16>) {
        (&STIRLING_ERROR, None)
    }

    fn breaks(self) -> Breaks {
        Breaks::Nowhere
    }
}

impl Bounded for StirlingError {
    fn image<E: Endpoint>(self, u: &Interval<E>) -> Image<E> {
        match (u.lo.above_zero(), u.hi.above_zero()) {
            (true, _) => Image::smooth(size_on(0, u)),
            (false, true) => Image::new(size_on(0, u), Regularity::Partial),
            (false, false) => Image::undefined(),
        }
    }
}

impl Rules for StirlingError {
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        let (x, value) = (&u.re.0, u.re.0.apply_special(self));
        if value.is_nan() {
            return chain(u, value, F::nan());
        }
        let size = with_endpoint!(F, E => {
            size_on::<E>(1, &Interval::point(x.clone()).convert(x.bits())).convert::<F>(x.bits())
        });
        chain(u, value, -size.typical())
    }

    fn derivatives<E: Endpoint>(self, u: &Interval<E>, extent: Extent) -> Outer<E> {
        Outer { image: self.image(u), first: size_on(1, u).neg(), second: extent.curvature(|| size_on(2, u)) }
    }

    /// ψ(u) - ln u + 1/(2u)
    fn slope<S: Symbols>(self, with: &mut S, u: S::Id, _: S::Id) -> Built<S> {
        let (digamma, logarithm) = (with.special(Special::Polygamma(0), u)?, with.call(Function::Ln, u)?);
        let (difference, doubled) = (with.sum(digamma, -1, logarithm)?, with.times(2, u)?);
        let correction = with.inverse(doubled)?;
        with.sum(difference, 1, correction)
    }

    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        if with.sign(u)? != Ordering::Greater {
            return Err(Lack::Undefined);
        }
        let half = with.fraction(1, 2);
        let level = with.pi().mul(&with.fraction(2, 1)).apply(Primitive::Ln).mul(&half);
        let power = with.mul(&with.sub(u, &with.constant(half))?, &with.apply(Primitive::Ln, u)?)?;
        let approximation = with.sum(&with.sub(&power, u)?, &with.constant(level))?;
        with.sub(&LogGamma.reduced(with, u)?, &approximation)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The series is used only where its remainder is below the last place. At a small x, the remainder shows.
    #[test]
    fn the_remainder_holds_what_the_series_leaves() {
        for (x, gamma) in [(1.0_f64, 1.0_f64), (2.0, 1.0), (3.0, 2.0)] {
            let exact = gamma.ln() - (x - 0.5) * x.ln() + x - std::f64::consts::TAU.ln() / 2.0;
            assert!(series(0, &Interval::point(x)).contains(&exact), "at {x}");
        }
    }
}

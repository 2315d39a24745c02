//! The operations in which a rule computes at an exact point, on a piece or on a tail. The enclosures implement them.

use std::cmp::Ordering;

use crate::interval::{Endpoint, Interval};
use crate::number::Primitive;

/// Why there is no value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Lack {
    /// It is proven that there is none, anywhere in the place.
    Undefined,
    Unknown,
}

pub(crate) type Maybe<V> = Result<V, Lack>;

/// One real number, as bounds and perhaps in an exact form.
pub(crate) trait Constant: Clone {
    fn neg(&self) -> Self;
    fn add(&self, other: &Self) -> Self;
    fn mul(&self, other: &Self) -> Self;
    /// `other` must not be 0.
    fn div(&self, other: &Self) -> Self;
    /// This number must be positive.
    fn pow(&self, exponent: &Self) -> Self;
    /// This number must be in the function's domain.
    fn apply(&self, function: Primitive) -> Self;
}

/// Arithmetic on functions of x in one place. A value that exists is defined on all of that place.
pub(crate) trait Calculus: Copy {
    type End: Endpoint;
    type Constant: Constant;
    type Value: Clone;

    fn fraction(self, above: i32, below: i32) -> Self::Constant;
    fn pi(self) -> Self::Constant;
    fn float(self, value: &Self::End) -> Self::Constant;
    fn constant(self, number: Self::Constant) -> Self::Value;
    fn int(self, value: i32) -> Self::Value;
    /// Some function with values in `range`, which may jump.
    fn within(self, range: Interval<Self::End>) -> Maybe<Self::Value>;

    fn range(self, u: &Self::Value) -> Interval<Self::End>;
    /// The sign, if it is known to be the same throughout the place.
    fn sign(self, u: &Self::Value) -> Maybe<Ordering>;

    fn neg(self, u: &Self::Value) -> Self::Value;
    fn sum(self, a: &Self::Value, b: &Self::Value) -> Maybe<Self::Value>;
    fn mul(self, a: &Self::Value, b: &Self::Value) -> Maybe<Self::Value>;
    fn square(self, u: &Self::Value) -> Maybe<Self::Value>;
    fn quotient(self, a: &Self::Value, b: &Self::Value) -> Maybe<Self::Value>;
    fn power_of(self, u: &Self::Value, exponent: &Self::Constant) -> Maybe<Self::Value>;
    /// The magnitude of a value that has no one sign.
    fn magnitude(self, u: &Self::Value) -> Maybe<Self::Value>;
    /// `u` must be in the function's domain.
    fn apply(self, function: Primitive, u: &Self::Value) -> Maybe<Self::Value>;

    fn sub(self, a: &Self::Value, b: &Self::Value) -> Maybe<Self::Value> {
        self.sum(a, &self.neg(b))
    }

    fn plus(self, u: &Self::Value, whole: i32) -> Maybe<Self::Value> {
        self.sum(u, &self.int(whole))
    }

    fn scaled(self, u: &Self::Value, factor: Self::Constant) -> Maybe<Self::Value> {
        self.mul(u, &self.constant(factor))
    }

    fn whole_power(self, u: &Self::Value, exponent: i32) -> Maybe<Self::Value> {
        match exponent {
            ..0 => self.quotient(&self.int(1), &self.whole_power(u, -exponent)?),
            0 => Ok(self.int(1)),
            1 => Ok(u.clone()),
            _ if exponent % 2 == 0 => self.square(&self.whole_power(u, exponent / 2)?),
            _ => self.mul(&self.whole_power(u, exponent - 1)?, u),
        }
    }

    /// An odd function, from a `rule` that serves an argument which is not known to be negative.
    fn odd(
        self,
        u: &Self::Value,
        rule: impl FnOnce(&Self::Value) -> Maybe<Self::Value>,
    ) -> Maybe<Self::Value> {
        if self.sign(u) == Ok(Ordering::Less) { Ok(self.neg(&rule(&self.neg(u))?)) } else { rule(u) }
    }

    /// The same for a `rule` that needs to know that its argument is not negative.
    fn odd_of_one_sign(
        self,
        u: &Self::Value,
        rule: impl FnOnce(&Self::Value) -> Maybe<Self::Value>,
    ) -> Maybe<Self::Value> {
        if self.sign(u)? == Ordering::Less { Ok(self.neg(&rule(&self.neg(u))?)) } else { rule(u) }
    }
}

/// The further operations on a tail.
pub(crate) trait Asymptotics: Calculus {
    /// A continuous factor between two whole numbers, such as the θ of a remainder.
    fn between(self, low: i32, high: i32) -> Self::Value;
    /// A factor that keeps swinging, and is at most `height` in size.
    fn oscillation(self, height: f64) -> Self::Constant;
    /// One over `u`, which has one sign and is not 0.
    fn inverse(self, u: &Self::Value) -> Maybe<Self::Value>;
    /// A power of `u`, which is positive.
    fn positive_power(self, u: &Self::Value, exponent: &Self::Constant) -> Maybe<Self::Value>;

    /// The function's Taylor series about the level to which `u` tends, with its remainder.
    fn taylor(self, function: Primitive, u: &Self::Value) -> Maybe<Self::Value>;
    /// Whether `u` tends to 0, and that series would end before it has a term in `u^order` and a remainder after it.
    fn is_cut_before(self, order: usize, u: &Self::Value) -> Maybe<bool>;
    /// The sine or the cosine of an angle that grows.
    fn wave(self, function: Primitive, angle: &Self::Value) -> Self::Value;
    /// Rates of growth are made of exponentials and logarithms, so these two are the expansions' own.
    fn exponential(self, u: &Self::Value) -> Maybe<Self::Value>;
    fn logarithm(self, u: &Self::Value) -> Maybe<Self::Value>;

    /// How many terms a divergent series may have beyond its fewest.
    fn spare_terms(self) -> usize;

    /// `1 - a/u^2 (1 - b/u^2 (... θ))` for the ratios a, b and so on, with θ from 0 to 1: a series whose remainder is a
    /// part of the first term left out. It takes `fewest` of the ratios, and more in a long expansion.
    fn alternating(
        self,
        u: &Self::Value,
        ratios: impl Iterator<Item = Self::Constant>,
        fewest: usize,
    ) -> Maybe<Self::Value> {
        let inverse_square = self.square(&self.inverse(u)?)?;
        let ratios: Vec<_> = ratios.take(fewest + self.spare_terms()).collect();
        ratios.into_iter().rev().try_fold(self.between(0, 1), |rest, ratio| {
            self.plus(&self.mul(&self.scaled(&inverse_square, ratio.neg())?, &rest)?, 1)
        })
    }
}

/// Where a value goes, with the sign that it has on the way.
#[derive(Clone, Copy)]
pub(crate) enum Limit {
    Zero(Ordering),
    Infinity(Ordering),
}

impl Limit {
    /// The limit of a function that is 0 at 0 and rises through it.
    pub(super) fn through_zero(self) -> Option<Self> {
        matches!(self, Self::Zero(_)).then_some(self)
    }
}

/// A real number in a form that is equal to another only if the numbers are. Each operation gives `None` if its
/// result is too large to write.
pub(crate) trait ExactForm: Sized {
    fn whole(value: i64) -> Self;
    /// Pi times a fraction.
    fn angle(above: i64, below: i64) -> Option<Self>;
    fn integer(&self) -> Option<i64>;
    fn sum(&self, other: &Self) -> Option<Self>;
    fn product(&self, other: &Self) -> Option<Self>;
    /// The forms are built around these four, and know their identities.
    fn exp(&self) -> Option<Self>;
    fn ln(&self) -> Option<Self>;
    fn sin(&self) -> Option<Self>;
    fn atan(&self) -> Option<Self>;
    /// A function of this number as a symbol of its own, which is always right.
    fn unevaluated(&self, function: Primitive) -> Option<Self>;
}

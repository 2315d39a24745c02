//! The trait that every solver is generic over.

use std::cmp::Ordering;
use std::fmt::{Debug, Display};

use num_traits::{FromPrimitive, NumAssignRef, NumRef, Signed};

use super::{Decimal, Function, Round, SpecialValue};

/// A binary floating-point number: `f32`, `f64` or, with the feature `mp`, `Mp`.
///
/// Unlike `num_traits::Float` it does not need `Copy`. The trait is sealed, and the methods of its private
/// supertrait are not part of the API.
pub trait Float:
    Kernel + NumRef + NumAssignRef + Signed + FromPrimitive + PartialOrd + Debug + Display + Send + Sync + 'static
{
    /// The number of bits in the significand.
    fn bits(&self) -> u32;

    /// The nearest `f64`.
    fn to_f64(&self) -> f64;

    /// Whether the number is neither infinite nor NaN.
    fn is_finite(&self) -> bool;

    /// Whether the number is NaN, which stands for an undefined value.
    fn is_nan(&self) -> bool;

    /// A function of the formula language, at this number's precision and the same on every platform.
    #[must_use]
    fn apply(&self, function: Function) -> Self;

    /// This number raised to `exponent`. A negative base needs an integer exponent.
    #[must_use]
    fn pow(&self, exponent: &Self) -> Self;

    /// A short decimal that reads back as this number, or `inf`, `-inf` or `nan`.
    fn to_text(&self) -> String {
        self.to_round_trip().text()
    }

    /// The number rounded to `digits` significant decimal digits, without trailing zeros.
    fn to_digits(&self, digits: usize) -> String {
        self.to_decimal(digits, Round::Nearest).text()
    }
}

/// What the crate needs of a number beyond [`Float`]. Users cannot name it, which seals `Float`.
pub trait Kernel: Clone + PartialOrd {
    /// The precision of the type, unless it is chosen at run time.
    const FIXED_BITS: Option<u32>;

    /// A small integer, exactly. It never raises the precision of an operation.
    fn int(value: i32) -> Self;
    fn from_double(value: f64, bits: u32, round: Round) -> Self;
    #[cfg(feature = "mp")]
    fn from_mpfr(value: &rug::Float, bits: u32, round: Round) -> Self;
    /// The number nearest to a literal that the lexer accepted.
    fn from_literal(text: &str, bits: u32) -> Self;
    fn pi(bits: u32) -> Self;
    fn infinity() -> Self;
    fn nan() -> Self;
    /// The least positive number that has full precision.
    fn tiny() -> Self;

    /// This number in another type or precision.
    fn convert<T: Float>(&self, bits: u32, round: Round) -> T;
    fn to_decimal(&self, digits: usize, round: Round) -> Decimal;
    /// A short decimal that reads back as this number.
    fn to_round_trip(&self) -> Decimal;

    // These four round to nearest, so they serve values and guesses, never bounds.
    fn add_near(&self, other: &Self) -> Self;
    fn sub_near(&self, other: &Self) -> Self;
    fn mul_near(&self, other: &Self) -> Self;
    fn div_near(&self, other: &Self) -> Self;
    fn negated(&self) -> Self;
    fn half(&self) -> Self;
    /// This number times 2 to the power `exponent`.
    fn scaled(&self, exponent: i32) -> Self;
    /// The base-2 logarithm of the magnitude, which is in range even where the number is not.
    fn log2_size(&self) -> f64;
    fn is_integer(&self) -> bool;
    fn apply_special(&self, function: impl SpecialValue) -> Self;
    /// Replaces this angle by its sine, and `cosine` by its cosine.
    fn sin_cos_in_place(&mut self, cosine: &mut Self);
    /// Takes the value of `other`, at this number's precision and in its storage.
    fn set(&mut self, other: &Self);
    fn set_double(&mut self, value: f64);
    fn apply_in_place(&mut self, function: Function);
    fn pow_in_place(&mut self, exponent: &Self);
    fn negate_in_place(&mut self);

    // `Signed` counts -0 as negative, which no caller here wants.
    fn above_zero(&self) -> bool;
    fn below_zero(&self) -> bool;

    #[inline]
    fn lesser(self, other: Self) -> Self {
        if other < self { other } else { self }
    }

    #[inline]
    fn greater(self, other: Self) -> Self {
        if other > self { other } else { self }
    }

    /// `sqrt(self^2 + other^2)`, without overflow or underflow on the way.
    #[inline]
    fn hypotenuse(&self, other: &Self) -> Self
    where
        Self: Float,
    {
        let square = self.mul_near(self) + other.mul_near(other);
        if square.is_finite() && square > Self::tiny() {
            return square.apply(Function::Sqrt);
        }
        let (short, long) = (self.abs().lesser(other.abs()), self.abs().greater(other.abs()));
        let ratio = if long.is_zero() { short } else { short / &long };
        (Self::one() + ratio.mul_near(&ratio)).apply(Function::Sqrt) * long
    }

    /// An order for sorting numbers that are not NaN.
    #[inline]
    fn order(&self, other: &Self) -> Ordering {
        self.partial_cmp(other).unwrap_or(Ordering::Equal)
    }
}

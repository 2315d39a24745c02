//! [`Float`] at a precision chosen at run time, on MPFR.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Rem, RemAssign, Sub, SubAssign};

use num_traits::{FromPrimitive, Num, One, Signed, Zero};
use rug::Assign;
use rug::float::{Constant, ParseFloatError, Special};
use rug::ops::{NegAssign, PowAssign};

use super::{Decimal, Float, Function, Kernel, Round, Shape, SpecialValue, Table, caches, digits_for_bits};

/// An arbitrary-precision number: a [`rug::Float`] that the solvers can use.
///
/// Each number carries its own precision, and an operation takes the larger precision of its operands.
/// Numbers made from primitives, such as `Mp::one()`, have just the bits that they need.
///
/// ```
/// use minorant::{Float, Function, Mp, rug};
///
/// let two = Mp::from(rug::Float::with_val(200, 2));
/// let root = two.apply(Function::Sqrt);
/// assert_eq!(root.to_digits(30), "1.41421356237309504880168872421");
/// assert_eq!(rug::Float::from(root).prec(), 200);
/// ```
#[derive(PartialEq, PartialOrd)]
pub struct Mp(pub(crate) rug::Float);

impl Mp {
    /// The underlying MPFR number.
    pub fn as_rug(&self) -> &rug::Float {
        &self.0
    }

    /// `value` with no more bits than it needs.
    fn trimmed(mut value: rug::Float) -> Self {
        let needed = (1..value.prec()).find(|&bits| rug::Float::with_val(bits, &value) == value);
        value.set_prec(needed.unwrap_or(value.prec()));
        Self(value)
    }

    fn widen_for(&mut self, other: &Self) {
        if self.0.prec() < other.0.prec() {
            self.0.set_prec(other.0.prec());
        }
    }

    pub(crate) fn shared_bits(&self, other: &Self) -> u32 {
        self.0.prec().max(other.0.prec())
    }

    /// Whether reducing this angle would take millions of digits of pi, which would look like a hang.
    pub(crate) fn is_unreducible(&self) -> bool {
        self.0.get_exp().is_some_and(|exponent| i64::from(exponent) > i64::from(self.0.prec()) + (1 << 16))
    }

    pub(crate) fn from_literal_rounded(text: &str, bits: u32, round: Round) -> Self {
        caches::free_with_thread();
        match rug::Float::parse(text) {
            Ok(parsed) => Self(rug::Float::with_val_round(bits, parsed, round.for_mpfr()).0),
            Err(_) => Self::nan(),
        }
    }
}

impl From<rug::Float> for Mp {
    fn from(value: rug::Float) -> Self {
        Self(value)
    }
}

impl From<Mp> for rug::Float {
    fn from(value: Mp) -> Self {
        value.0
    }
}

impl Clone for Mp {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }

    fn clone_from(&mut self, source: &Self) {
        if self.0.prec() != source.0.prec() {
            self.0.set_prec(source.0.prec());
        }
        self.0.assign(&source.0);
    }
}

impl fmt::Display for Mp {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match out.precision() {
            Some(digits) => out.write_str(&self.to_digits(digits)),
            None => self.to_round_trip().fmt(out),
        }
    }
}

impl fmt::Debug for Mp {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

macro_rules! operators {
    ($($Op:ident $op:ident $OpAssign:ident $op_assign:ident),*) => {$(
        impl $OpAssign<&Mp> for Mp {
            fn $op_assign(&mut self, other: &Mp) {
                self.widen_for(other);
                self.0.$op_assign(&other.0);
            }
        }

        impl $OpAssign for Mp {
            fn $op_assign(&mut self, other: Mp) {
                self.$op_assign(&other);
            }
        }

        impl $Op<&Mp> for Mp {
            type Output = Mp;

            fn $op(mut self, other: &Mp) -> Mp {
                self.$op_assign(other);
                self
            }
        }

        impl $Op for Mp {
            type Output = Mp;

            fn $op(self, other: Mp) -> Mp {
                self.$op(&other)
            }
        }
    )*};
}

operators!(
    Add add AddAssign add_assign, Sub sub SubAssign sub_assign, Mul mul MulAssign mul_assign,
    Div div DivAssign div_assign, Rem rem RemAssign rem_assign
);

impl Neg for Mp {
    type Output = Self;

    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl Zero for Mp {
    fn zero() -> Self {
        Self::int(0)
    }

    fn is_zero(&self) -> bool {
        self.0.is_zero()
    }
}

impl One for Mp {
    fn one() -> Self {
        Self::int(1)
    }
}

impl Num for Mp {
    type FromStrRadixErr = ParseFloatError;

    /// Reads the number at a precision that holds all of its digits, and at least 53 bits.
    fn from_str_radix(text: &str, radix: u32) -> Result<Self, ParseFloatError> {
        caches::free_with_thread();
        let parsed = rug::Float::parse_radix(text, radix as i32)?;
        let bits = (text.len() as f64 * f64::from(radix).log2()).ceil() as u32;
        Ok(Self(rug::Float::with_val(bits.clamp(super::DOUBLE_BITS, super::MAX_BITS), parsed)))
    }
}

impl Signed for Mp {
    fn abs(&self) -> Self {
        self.apply(Function::Abs)
    }

    fn abs_sub(&self, other: &Self) -> Self {
        self.sub_near(other).greater(Self::zero())
    }

    fn signum(&self) -> Self {
        Self(self.0.clone().signum())
    }

    fn is_positive(&self) -> bool {
        self.0.is_sign_positive()
    }

    fn is_negative(&self) -> bool {
        self.0.is_sign_negative()
    }
}

impl FromPrimitive for Mp {
    fn from_i64(value: i64) -> Option<Self> {
        Some(Self::trimmed(rug::Float::with_val(64, value)))
    }

    fn from_u64(value: u64) -> Option<Self> {
        Some(Self::trimmed(rug::Float::with_val(64, value)))
    }

    fn from_f64(value: f64) -> Option<Self> {
        Some(Self::trimmed(rug::Float::with_val(super::DOUBLE_BITS, value)))
    }
}

impl Float for Mp {
    fn bits(&self) -> u32 {
        self.0.prec()
    }

    fn to_f64(&self) -> f64 {
        self.0.to_f64()
    }

    fn is_finite(&self) -> bool {
        self.0.is_finite()
    }

    fn is_nan(&self) -> bool {
        self.0.is_nan()
    }

    fn apply(&self, function: Function) -> Self {
        let mut value = self.clone();
        value.apply_in_place(function);
        value
    }

    fn pow(&self, exponent: &Self) -> Self {
        let mut value = self.clone();
        value.pow_in_place(exponent);
        value
    }
}

impl Kernel for Mp {
    const FIXED_BITS: Option<u32> = None;

    fn int(value: i32) -> Self {
        let bits = i32::BITS - value.unsigned_abs().leading_zeros();
        Self(rug::Float::with_val(bits.max(1), value))
    }

    fn from_double(value: f64, bits: u32, round: Round) -> Self {
        Self(rug::Float::with_val_round(bits, value, round.for_mpfr()).0)
    }

    fn from_mpfr(value: &rug::Float, bits: u32, round: Round) -> Self {
        Self(rug::Float::with_val_round(bits, value, round.for_mpfr()).0)
    }

    fn from_literal(text: &str, bits: u32) -> Self {
        Self::from_literal_rounded(text, bits, Round::Nearest)
    }

    fn pi(bits: u32) -> Self {
        caches::free_with_thread();
        Self(rug::Float::with_val(bits, Constant::Pi))
    }

    fn infinity() -> Self {
        Self(rug::Float::with_val(1, Special::Infinity))
    }

    fn nan() -> Self {
        Self(rug::Float::with_val(1, Special::Nan))
    }

    fn tiny() -> Self {
        Self::int(1).scaled(rug::float::exp_min())
    }

    fn convert<T: Float>(&self, bits: u32, round: Round) -> T {
        T::from_mpfr(&self.0, bits, round)
    }

    fn to_decimal(&self, digits: usize, round: Round) -> Decimal {
        caches::free_with_thread();
        let (negative, digits, exponent) =
            self.0.to_sign_string_exp_round(10, Some(digits.max(1)), round.for_mpfr());
        let sign = if negative { "-" } else { "" };
        match exponent {
            Some(exponent) => Decimal::parse(&format!("{sign}0.{digits}e{exponent}")),
            None => self.to_f64().to_round_trip(),
        }
    }

    fn to_round_trip(&self) -> Decimal {
        self.to_decimal(digits_for_bits(self.bits()), Round::Nearest)
    }

    fn add_near(&self, other: &Self) -> Self {
        Self(rug::Float::with_val(self.shared_bits(other), &self.0 + &other.0))
    }

    fn sub_near(&self, other: &Self) -> Self {
        Self(rug::Float::with_val(self.shared_bits(other), &self.0 - &other.0))
    }

    fn mul_near(&self, other: &Self) -> Self {
        Self(rug::Float::with_val(self.shared_bits(other), &self.0 * &other.0))
    }

    fn div_near(&self, other: &Self) -> Self {
        Self(rug::Float::with_val(self.shared_bits(other), &self.0 / &other.0))
    }

    fn negated(&self) -> Self {
        -self.clone()
    }

    fn half(&self) -> Self {
        self.scaled(-1)
    }

    fn scaled(&self, exponent: i32) -> Self {
        Self(self.0.clone() << exponent)
    }

    fn log2_size(&self) -> f64 {
        let (fraction, exponent) = self.0.to_f64_exp();
        fraction.log2_size() + f64::from(exponent)
    }

    fn is_integer(&self) -> bool {
        self.0.is_integer()
    }

    fn apply_special(&self, function: impl SpecialValue) -> Self {
        caches::free_with_thread();
        if self.is_unreducible() { Self::nan() } else { Self(function.of_mpfr(&self.0)) }
    }

    fn sin_cos_in_place(&mut self, cosine: &mut Self) {
        if self.is_unreducible() {
            self.0.assign(Special::Nan);
        }
        cosine.clone_from(self);
        caches::free_with_thread();
        self.0.sin_cos_mut(&mut cosine.0);
    }

    fn set(&mut self, other: &Self) {
        self.0.assign(&other.0);
    }

    fn set_double(&mut self, value: f64) {
        self.0.assign(value);
    }

    fn apply_in_place(&mut self, function: Function) {
        let entry = function.look_up();
        if matches!(entry.shape, Shape::Periodic(..)) && self.is_unreducible() {
            self.0.assign(Special::Nan);
        } else {
            caches::free_with_thread();
            (entry.routines.mpfr)(&mut self.0, rug::float::Round::Nearest);
        }
    }

    fn pow_in_place(&mut self, exponent: &Self) {
        self.widen_for(exponent);
        if self.is_nan() || exponent.is_nan() {
            self.0.assign(Special::Nan);
        } else {
            caches::free_with_thread();
            self.0.pow_assign(&exponent.0);
        }
    }

    fn negate_in_place(&mut self) {
        self.0.neg_assign();
    }

    fn above_zero(&self) -> bool {
        self.0.cmp0() == Some(Ordering::Greater)
    }

    fn below_zero(&self) -> bool {
        self.0.cmp0() == Some(Ordering::Less)
    }
}

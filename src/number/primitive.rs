//! [`Float`] for `f64` and `f32`.

use super::{Decimal, Float, Function, Kernel, Round, SpecialValue, Table};

/// 2 to the power `exponent`, which must be in the normal range of `f64`.
#[inline]
const fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

// `f32` goes through `f64` for everything but arithmetic.
macro_rules! primitive {
    ($type:ident) => {
        impl Float for $type {
            #[inline]
            fn bits(&self) -> u32 {
                $type::MANTISSA_DIGITS
            }

            #[inline]
            fn to_f64(&self) -> f64 {
                f64::from(*self)
            }

            #[inline]
            fn is_finite(&self) -> bool {
                $type::is_finite(*self)
            }

            #[inline]
            fn is_nan(&self) -> bool {
                $type::is_nan(*self)
            }

            #[inline]
            fn apply(&self, function: Function) -> Self {
                function.of_double(f64::from(*self)) as $type
            }

            #[inline]
            fn pow(&self, exponent: &Self) -> Self {
                // IEEE 754 gives 1 for pow(NaN, 0) and pow(1, NaN), which would hide an undefined operand.
                if self.is_nan() || exponent.is_nan() {
                    return $type::NAN;
                }
                pxfm::f_pow(f64::from(*self), f64::from(*exponent)) as $type
            }
        }

        impl Kernel for $type {
            const FIXED_BITS: Option<u32> = Some($type::MANTISSA_DIGITS);

            #[inline]
            fn int(value: i32) -> Self {
                value as $type
            }

            #[inline]
            fn from_double(value: f64, _: u32, round: Round) -> Self {
                let nearest = value as $type;
                match round {
                    Round::Down if f64::from(nearest) > value => nearest.next_down(),
                    Round::Up if f64::from(nearest) < value => nearest.next_up(),
                    _ => nearest,
                }
            }

            #[cfg(feature = "mp")]
            fn from_mpfr(value: &rug::Float, bits: u32, round: Round) -> Self {
                Self::from_double(value.to_f64_round(round.for_mpfr()), bits, round)
            }

            #[inline]
            fn from_literal(text: &str, _: u32) -> Self {
                text.parse().unwrap_or($type::NAN)
            }

            fn pi(_: u32) -> Self {
                std::$type::consts::PI
            }

            #[inline]
            fn infinity() -> Self {
                $type::INFINITY
            }

            #[inline]
            fn nan() -> Self {
                $type::NAN
            }

            #[inline]
            fn tiny() -> Self {
                $type::MIN_POSITIVE
            }

            #[inline]
            fn convert<T: Float>(&self, bits: u32, round: Round) -> T {
                T::from_double(f64::from(*self), bits, round)
            }

            fn to_decimal(&self, digits: usize, round: Round) -> Decimal {
                Decimal::of_double(f64::from(*self), digits, round)
            }

            fn to_round_trip(&self) -> Decimal {
                let is_double = $type::MANTISSA_DIGITS == f64::MANTISSA_DIGITS;
                let quick = is_double.then(|| Decimal::shortest(f64::from(*self))).flatten();
                quick.unwrap_or_else(|| Decimal::parse(&format!("{self:e}")))
            }

            #[inline]
            fn add_near(&self, other: &Self) -> Self {
                self + other
            }

            #[inline]
            fn sub_near(&self, other: &Self) -> Self {
                self - other
            }

            #[inline]
            fn mul_near(&self, other: &Self) -> Self {
                self * other
            }

            #[inline]
            fn div_near(&self, other: &Self) -> Self {
                self / other
            }

            #[inline]
            fn negated(&self) -> Self {
                -self
            }

            #[inline]
            fn half(&self) -> Self {
                self * 0.5
            }

            #[inline]
            fn scaled(&self, exponent: i32) -> Self {
                let exponent = exponent.clamp(-2044, 2046);
                (f64::from(*self) * power_of_two(exponent / 2) * power_of_two(exponent - exponent / 2))
                    as $type
            }

            fn log2_size(&self) -> f64 {
                pxfm::f_log2(f64::from(*self).abs())
            }

            #[inline]
            fn is_integer(&self) -> bool {
                self.fract() == 0.0
            }

            fn apply_special(&self, function: impl SpecialValue) -> Self {
                if self.is_nan() { *self } else { function.of_double(f64::from(*self)) as $type }
            }

            #[inline]
            fn sin_cos_in_place(&mut self, cosine: &mut Self) {
                let both = pxfm::f_sincos(f64::from(*self));
                (*self, *cosine) = (both.0 as $type, both.1 as $type);
            }

            #[inline]
            fn set(&mut self, other: &Self) {
                *self = *other;
            }

            #[inline]
            fn set_double(&mut self, value: f64) {
                *self = value as $type;
            }

            #[inline]
            fn apply_in_place(&mut self, function: Function) {
                *self = self.apply(function);
            }

            #[inline]
            fn pow_in_place(&mut self, exponent: &Self) {
                *self = Float::pow(self, exponent);
            }

            #[inline]
            fn negate_in_place(&mut self) {
                *self = -*self;
            }

            #[inline]
            fn above_zero(&self) -> bool {
                *self > 0.0
            }

            #[inline]
            fn below_zero(&self) -> bool {
                *self < 0.0
            }
        }
    };
}

primitive!(f64);
primitive!(f32);

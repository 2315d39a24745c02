//! Lets num-dual differentiate over any [`Float`], and keeps num-dual out of the public API.

use std::cmp::Ordering;
use std::fmt;
use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Rem, RemAssign, Sub, SubAssign};

use num_dual::{Dual, DualNum, DualStruct, Mappable};
use num_traits::{FromPrimitive, Inv, Num, One, Signed, Zero};

use super::{DOUBLE_BITS, Float, Function, Round};

#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub(crate) struct Real<F>(pub(crate) F);

/// A value with its derivative.
pub(crate) type Pair<F> = Dual<Real<F>>;

#[inline(always)]
pub(crate) fn pair<F>(value: F, slope: F) -> Pair<F> {
    Dual::new(Real(value), Real(slope))
}

/// The chain rule, for a function with this value and slope at `inner`.
#[inline(always)]
pub(crate) fn chain<F: Float>(inner: &Pair<F>, value: F, slope: F) -> Pair<F> {
    pair(value, slope * &inner.eps.0)
}

impl<F: Float> From<f64> for Real<F> {
    #[inline(always)]
    fn from(value: f64) -> Self {
        // The fewest bits that hold it, so that it never raises the precision of an operation.
        Self(F::from_f64(value).unwrap_or_else(F::nan))
    }
}

macro_rules! operators {
    ($($Op:ident $op:ident $OpAssign:ident $op_assign:ident),*) => {$(
        operators!(@with Self, |other: Self| other.0, $Op $op $OpAssign $op_assign);
        operators!(@with &Self, |other| { let Self(other): &Self = other; other }, $Op $op $OpAssign $op_assign);
        operators!(@with f64, |other: f64| Self::from(other).0, $Op $op $OpAssign $op_assign);
    )*};
    (@with $Other:ty, $unwrap:expr, $Op:ident $op:ident $OpAssign:ident $op_assign:ident) => {
        impl<F: Float> $OpAssign<$Other> for Real<F> {
            #[inline(always)]
            fn $op_assign(&mut self, other: $Other) {
                self.0.$op_assign(($unwrap)(other));
            }
        }

        impl<F: Float> $Op<$Other> for Real<F> {
            type Output = Self;

            #[inline(always)]
            fn $op(mut self, other: $Other) -> Self {
                self.$op_assign(other);
                self
            }
        }
    };
}

operators!(
    Add add AddAssign add_assign, Sub sub SubAssign sub_assign, Mul mul MulAssign mul_assign,
    Div div DivAssign div_assign, Rem rem RemAssign rem_assign
);

impl<F: Float> Neg for Real<F> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl<F: Float> Inv for Real<F> {
    type Output = Self;

    fn inv(self) -> Self {
        self.recip()
    }
}

impl<F: Float> Zero for Real<F> {
    fn zero() -> Self {
        Self(F::zero())
    }

    fn is_zero(&self) -> bool {
        self.0.is_zero()
    }
}

impl<F: Float> One for Real<F> {
    fn one() -> Self {
        Self(F::one())
    }
}

impl<F: Float> Num for Real<F> {
    type FromStrRadixErr = F::FromStrRadixErr;

    fn from_str_radix(text: &str, radix: u32) -> Result<Self, F::FromStrRadixErr> {
        F::from_str_radix(text, radix).map(Self)
    }
}

impl<F: Float> Signed for Real<F> {
    fn abs(&self) -> Self {
        Self(self.0.abs())
    }

    fn abs_sub(&self, other: &Self) -> Self {
        Self(self.0.abs_sub(&other.0))
    }

    fn signum(&self) -> Self {
        Self(self.0.signum())
    }

    fn is_positive(&self) -> bool {
        self.0.is_positive()
    }

    fn is_negative(&self) -> bool {
        self.0.is_negative()
    }
}

impl<F: Float> Sum for Real<F> {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::zero(), Add::add)
    }
}

impl<F: Float> Product for Real<F> {
    fn product<I: Iterator<Item = Self>>(factors: I) -> Self {
        factors.fold(Self::one(), Mul::mul)
    }
}

impl<F: Float> FromPrimitive for Real<F> {
    fn from_i64(value: i64) -> Option<Self> {
        F::from_i64(value).map(Self)
    }

    fn from_u64(value: u64) -> Option<Self> {
        F::from_u64(value).map(Self)
    }
}

impl<F: Float> PartialEq<f64> for Real<F> {
    fn eq(&self, other: &f64) -> bool {
        self.partial_cmp(other).is_some_and(std::cmp::Ordering::is_eq)
    }
}

impl<F: Float> PartialOrd<f64> for Real<F> {
    fn partial_cmp(&self, other: &f64) -> Option<Ordering> {
        self.partial_cmp(&Self::from(*other))
    }
}

impl<F: Float> fmt::Display for Real<F> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, out)
    }
}

impl<F: Float> DualStruct for Real<F> {
    type Real = f64;
    type Inner = Self;

    fn re(&self) -> f64 {
        self.0.to_f64()
    }

    fn from_inner(inner: &Self) -> Self {
        inner.clone()
    }
}

impl<F: Float> Mappable<Self> for Real<F> {
    type Output<O> = O;

    fn map_dual<M: Fn(Self) -> O, O>(self, map: M) -> O {
        map(self)
    }
}

macro_rules! functions {
    ($($method:ident $Function:ident),*) => {$(
        #[inline(always)]
        fn $method(&self) -> Self {
            Self(self.0.apply(Function::$Function))
        }
    )*};
}

impl<F: Float> DualNum for Real<F> {
    type Primitive = f64;
    type InnerDual = Self;
    const NDERIV: usize = 0;

    functions!(
        sqrt Sqrt, cbrt Cbrt, exp Exp, exp2 Exp2, exp_m1 Expm1, ln Ln, log2 Log2, log10 Log10, ln_1p Log1p,
        sin Sin, cos Cos, tan Tan, asin Asin, acos Acos, atan Atan, sinh Sinh, cosh Cosh, tanh Tanh,
        asinh Asinh, acosh Acosh, atanh Atanh
    );

    fn from_re(re: Self) -> Self {
        re
    }

    #[inline(always)]
    fn scale(self, factor: &Self) -> Self {
        self * factor
    }

    #[inline(always)]
    fn recip(&self) -> Self {
        Self::one() / self
    }

    #[inline(always)]
    fn sin_cos(&self) -> (Self, Self) {
        let (mut sine, mut cosine) = (self.clone(), self.clone());
        sine.0.sin_cos_in_place(&mut cosine.0);
        (sine, cosine)
    }

    // The trait demands the rest, but no rule that a formula uses calls them.

    fn powi(&self, exponent: i32) -> Self {
        Self(self.0.pow(&F::int(exponent)))
    }

    fn powf(&self, exponent: f64) -> Self {
        Self(self.0.pow(&Self::from(exponent).0))
    }

    fn log(&self, base: f64) -> Self {
        self.ln() / Self(F::from_double(base, self.0.bits().max(DOUBLE_BITS), Round::Nearest)).ln()
    }

    fn atan2(&self, x: Self) -> Self {
        if self.is_zero() && x.0.below_zero() {
            return Self(F::pi(self.0.bits()));
        }
        (self.clone() / ((self.clone() * self + x.clone() * &x).sqrt() + x)).atan() * 2.0
    }

    fn sph_j0(&self) -> Self {
        if self.is_zero() { Self::one() } else { self.sin() / self }
    }

    fn sph_j1(&self) -> Self {
        if self.is_zero() { Self::zero() } else { (self.sph_j0() - self.cos()) / self }
    }

    fn sph_j2(&self) -> Self {
        if self.is_zero() { Self::zero() } else { self.sph_j1() * 3.0 / self - self.sph_j0() }
    }
}

//! What pxfm or MPFR lacks is computed once for values and for bounds: a [`Field`] is either.

use crate::interval::{Endpoint, Interval};
use crate::number::{Float, Round};
#[cfg(feature = "mp")]
use crate::number::{Kernel, Mp};

/// Numbers, or intervals around them.
pub(super) trait Field: Clone {
    fn int(value: i32, bits: u32) -> Self;
    /// A number that is known by narrow bounds.
    #[cfg(feature = "mp")]
    fn of_mp(bounds: &Interval<Mp>, bits: u32) -> Self;
    fn add(&self, other: &Self) -> Self;
    fn sub(&self, other: &Self) -> Self;
    fn mul(&self, other: &Self) -> Self;
    fn div(&self, other: &Self) -> Self;
    /// Something between this and `other`.
    fn or(&self, other: &Self) -> Self;
    /// The base-2 logarithm of the magnitude. It only decides how many terms to take.
    fn size(&self) -> f64;

    fn powi(&self, exponent: u32) -> Self {
        if exponent <= 1 {
            return self.clone();
        }
        let half = self.powi(exponent / 2);
        if exponent.is_multiple_of(2) { half.mul(&half) } else { half.mul(&half).mul(self) }
    }
}

/// A number whose operations round to nearest.
#[derive(Clone)]
pub(super) struct Nearest<F>(pub(super) F);

impl<F: Float> Field for Nearest<F> {
    fn int(value: i32, bits: u32) -> Self {
        Self(F::from_double(value.into(), bits, Round::Nearest))
    }

    #[cfg(feature = "mp")]
    fn of_mp(bounds: &Interval<Mp>, bits: u32) -> Self {
        Self(bounds.lo.convert(bits, Round::Nearest))
    }

    fn add(&self, other: &Self) -> Self {
        Self(self.0.add_near(&other.0))
    }

    fn sub(&self, other: &Self) -> Self {
        Self(self.0.sub_near(&other.0))
    }

    fn mul(&self, other: &Self) -> Self {
        Self(self.0.mul_near(&other.0))
    }

    fn div(&self, other: &Self) -> Self {
        Self(self.0.div_near(&other.0))
    }

    fn or(&self, _: &Self) -> Self {
        self.clone()
    }

    fn size(&self) -> f64 {
        self.0.log2_size()
    }
}

impl<E: Endpoint> Field for Interval<E> {
    fn int(value: i32, bits: u32) -> Self {
        Interval::point(f64::from(value)).convert(bits)
    }

    #[cfg(feature = "mp")]
    fn of_mp(bounds: &Interval<Mp>, bits: u32) -> Self {
        bounds.convert(bits)
    }

    fn add(&self, other: &Self) -> Self {
        self.add_out(other)
    }

    fn sub(&self, other: &Self) -> Self {
        self.sub_out(other)
    }

    fn mul(&self, other: &Self) -> Self {
        self.mul_out(other)
    }

    fn div(&self, other: &Self) -> Self {
        self.div_out(other)
    }

    fn or(&self, other: &Self) -> Self {
        self.hull(other)
    }

    fn size(&self) -> f64 {
        self.magnitude().log2_size()
    }
}

/// A value at the precision of `x`, from a routine for narrow `bounds`. It is NaN where they say nothing.
#[cfg(feature = "mp")]
pub(super) fn value_from_bounds(x: &rug::Float, bounds: impl FnOnce(&Mp) -> Interval<Mp>) -> rug::Float {
    /// With this many more bits, the middle of the bounds nearly always rounds as the value does.
    const ROUNDING_BITS: u32 = 16;
    let bounds = bounds(&Mp::from_mpfr(x, x.prec() + ROUNDING_BITS, Round::Nearest));
    // Bounded ones that hold 0 come from an underflow.
    let value = if bounds.has_zero() && bounds.is_bounded() { Mp::int(0) } else { bounds.typical() };
    rug::Float::with_val(x.prec(), value.0)
}

//! What the rules of several elementary functions are written with.

use crate::functions::Outer;
use crate::interval::{Endpoint, Image, Interval};
use crate::number::{Float, Function, Pair, Round, chain};

pub(super) const INF: f64 = f64::INFINITY;
pub(super) const ANY: (f64, f64) = (-INF, INF);
pub(super) const UNIT: (f64, f64) = (-1.0, 1.0);
pub(super) const NON_NEGATIVE: (f64, f64) = (0.0, INF);

/// The fewest bits that hold every base of a logarithm.
const BASE_BITS: u32 = 4;

/// The routine for `f64` and that of MPFR.
macro_rules! routines {
    ($double:expr, $mpfr:expr) => {
        $crate::number::Routines {
            double: $double,
            #[cfg(feature = "mp")]
            mpfr: $mpfr,
        }
    };
}

pub(super) use routines;

/// The dual number of a function for which num-dual has no good rule. `slope` is given the argument and the value.
#[inline(never)]
pub(super) fn dual_by<F: Float>(function: Function, u: &Pair<F>, slope: impl FnOnce(&F, &F) -> F) -> Pair<F> {
    let value = u.re.0.apply(function);
    let slope = slope(&u.re.0, &value);
    chain(u, value, slope)
}

pub(super) fn square<F: Float>(x: &F) -> F {
    x.mul_near(x)
}

/// 1 - x^2, without the cancellation near 1.
pub(super) fn one_less_square<F: Float>(x: &F) -> F {
    F::one().sub_near(x) * F::one().add_near(x)
}

/// The logarithm of a base, at the precision of `x`. num-dual takes it from `f64`, which leaves 16 correct digits.
pub(super) fn ln_near<F: Float>(base: f64, x: &F) -> F {
    F::from_double(base, x.bits().max(BASE_BITS), Round::Nearest).apply(Function::Ln)
}

/// The precision of the constants in a rule for `u`.
pub(super) fn bits_for<E: Endpoint>(u: &Interval<E>) -> u32 {
    u.lo.bits().max(u.hi.bits()).max(BASE_BITS)
}

/// Bounds on the logarithm of a base, at the precision of `u`.
pub(super) fn ln_out<E: Endpoint>(base: f64, u: &Interval<E>) -> Interval<E> {
    range(Function::Ln, &Interval::point(E::from_double(base, bits_for(u), Round::Nearest)))
}

/// One copy of `Interval::image` for all the rarer rules.
#[inline(never)]
pub(super) fn image<E: Endpoint>(function: Function, u: &Interval<E>) -> Image<E> {
    u.image(function)
}

pub(super) fn range<E: Endpoint>(function: Function, u: &Interval<E>) -> Interval<E> {
    image(function, u).range
}

/// For g' = s^(-1/2), where s' is -2 `pull`. Then g'' = `pull` g'^3.
pub(super) fn inverse_root<E: Endpoint>(image: Image<E>, s: &Interval<E>, pull: &Interval<E>) -> Outer<E> {
    let first = range(Function::Sqrt, s).recip_out();
    let ratio = pull.mul_loose(&first.square_loose());
    Outer::with_ratio(image, first, &ratio)
}

/// For g' = 1/s, where s' is -2 `pull`. Then g'' = 2 `pull` g'^2.
pub(super) fn reciprocal<E: Endpoint>(image: Image<E>, s: &Interval<E>, pull: &Interval<E>) -> Outer<E> {
    let first = s.recip_out();
    let ratio = pull.double_loose().mul_loose(&first);
    Outer::with_ratio(image, first, &ratio)
}

//! The tape's operations on num-dual's dual numbers, which carry f' along with f.
//!
//! The value must equal that of [`Values`] to the bit. Where a rule of num-dual rounds it differently, loses
//! digits or overflows, one below or in the function's own file takes its place and says why.

use num_dual::{Dual, DualNum};
use num_traits::Zero;

use super::machine::{Arithmetic, Given};
use super::values::{Values, first_wins};
use super::{Cell, Curve, CurvePart, Interpolant, Jumps, Tie};
use crate::functions::incomplete::Shaped;
use crate::functions::{Rules, angle};
use crate::number::{Float, Function, Pair, Real, Special, chain, multiplied_power, pair};

pub(crate) struct Duals<F>(Values<F>);

impl<F> Duals<F> {
    pub(crate) const NEW: Self = Self(Values::NEW);
}

impl<F> Clone for Duals<F> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<F> Copy for Duals<F> {}

/// Settles zero times infinity in the chain rule. An argument that stands still moves nothing, as in
/// `sqrt(max(x, 0))`, and a function of an overflowed argument has levelled off, as in `exp(-exp(x))`.
#[inline(always)]
fn settled<F: Float>(mut outer: Pair<F>, inner: &Pair<F>) -> Pair<F> {
    if outer.eps.0.is_nan() && outer.re.0.is_finite() && (inner.eps.is_zero() || !inner.re.0.is_finite()) {
        outer.eps = Real::zero();
    }
    outer
}

/// The product rule where it met zero times infinity: `x*sqrt(x)` has slope 0 at 0.
#[cold]
fn vanishing_product_slope<F: Float>(a: &Pair<F>, b: &Pair<F>) -> F {
    let vanishing =
        [(a, b), (b, a)].into_iter().find(|(factor, _)| factor.re.is_zero() && factor.eps.0.is_finite());
    vanishing.map_or_else(F::nan, |(factor, other)| factor.eps.0.mul_near(&other.re.0))
}

impl<F: Float> Arithmetic for Duals<F> {
    type Value = Pair<F>;

    fn given(self, given: Given<'_>, bits: u32) -> Pair<F> {
        Dual::from_re(Real(self.0.given(given, bits)))
    }

    fn freeze(self, constant: &mut Pair<F>, _: u32) {
        constant.eps = Real::zero();
    }

    #[inline(always)]
    fn negate(self, out: &mut Pair<F>, a: &Pair<F>) {
        *out = -a;
    }

    #[inline(always)]
    fn add(self, out: &mut Pair<F>, a: &Pair<F>, b: &Pair<F>) {
        *out = a + b;
    }

    #[inline(always)]
    fn subtract(self, out: &mut Pair<F>, a: &Pair<F>, b: &Pair<F>) {
        *out = a - b;
    }

    #[inline(always)]
    fn multiply(self, out: &mut Pair<F>, a: &Pair<F>, b: &Pair<F>) {
        *out = a * b;
        if out.eps.0.is_nan() {
            out.eps.0 = vanishing_product_slope(a, b);
        }
    }

    /// num-dual multiplies by a reciprocal, which makes 49/49 less than 1.
    #[inline(always)]
    fn divide(self, out: &mut Pair<F>, a: &Pair<F>, b: &Pair<F>) {
        let quotient = a.re.0.div_near(&b.re.0);
        let slope = a.eps.0.sub_near(&quotient.mul_near(&b.eps.0)) / &b.re.0;
        let has_levelled_off = quotient.is_zero() && !b.re.0.is_finite();
        *out = pair(quotient, if has_levelled_off { F::zero() } else { slope });
    }

    #[inline(always)]
    fn times_constant(self, out: &mut Pair<F>, a: &Pair<F>, constant: &Pair<F>) {
        *out = settled(a.clone().scale(&constant.re), &Dual::new(Real::zero(), constant.re.clone()));
    }

    #[inline(always)]
    fn over_constant(self, out: &mut Pair<F>, a: &Pair<F>, constant: &Pair<F>) {
        *out = Dual::new(a.re.clone() / &constant.re, a.eps.clone() / &constant.re);
    }

    /// num-dual starts from the power n - 3, which overflows or is NaN near 0.
    #[inline(always)]
    fn small_power(self, out: &mut Pair<F>, base: &Pair<F>, exponent: u8) {
        let mut lower = base.re.0.clone();
        multiplied_power(&mut lower, &base.re.0, exponent - 1, |power, base| *power *= base);
        *out = chain(base, lower.mul_near(&base.re.0), lower * F::int(exponent.into()));
    }

    /// num-dual's rules make the value itself NaN at `0^1.5` and `(-2)^2`.
    fn power(self, out: &mut Pair<F>, base: &Pair<F>, exponent: &Pair<F>) {
        let (x, y) = (&base.re.0, &exponent.re.0);
        let value = x.pow(y);
        let mut slope = F::zero();
        if !base.eps.is_zero() && !y.is_zero() {
            let has_all_digits = value.is_finite() && value.abs() >= F::tiny();
            let lower = if has_all_digits { value.div_near(x) } else { x.pow(&y.sub_near(&F::one())) };
            slope = lower * y * &base.eps.0;
        }
        if !exponent.eps.is_zero() && !value.is_zero() {
            slope += x.apply(Function::Ln) * &value * &exponent.eps.0;
        }
        *out = settled(pair(value, slope), base);
    }

    #[inline(always)]
    fn call(self, out: &mut Pair<F>, function: Function, a: &Pair<F>) {
        *out = settled(function.dual(a), a);
    }

    fn special(self, out: &mut Pair<F>, function: Special, a: &Pair<F>) {
        *out = settled(function.dual(a), a);
    }

    #[inline(never)]
    fn curve(self, out: &mut Pair<F>, curve: &Curve, part: CurvePart, a: &Pair<F>, bits: u32) {
        let at = |part| curve.value(part, &a.re.0, bits);
        let slope = part.slope().map_or_else(F::zero, at);
        *out = settled(chain(a, at(part), slope), a);
    }

    #[inline(always)]
    fn load(self, out: &mut Pair<F>, cell: Cell<'_>, bits: u32) {
        self.0.load(&mut out.re.0, cell, bits);
        out.eps = Real::zero();
    }

    #[inline(always)]
    fn sin_cos(self, sine: &mut Pair<F>, cosine: &mut Pair<F>, angle: &Pair<F>) {
        (*sine, *cosine) = angle.sin_cos();
    }

    #[inline(never)]
    fn incomplete(self, out: &mut Pair<F>, function: Shaped<'_, Pair<F>>, a: &Pair<F>) {
        let function = function.of_parts(|shape| &shape.re.0);
        *out = settled(chain(a, function.value(&a.re.0), function.slope(&a.re.0)), a);
    }

    #[inline(never)]
    fn angle(self, out: &mut Pair<F>, v: &Pair<F>, u: &Pair<F>) {
        *out = angle::dual(v, u);
    }

    fn min(self, out: &mut Pair<F>, a: &Pair<F>, b: &Pair<F>) {
        out.clone_from(if first_wins(&a.re.0, a.re <= b.re) { a } else { b });
    }

    fn max(self, out: &mut Pair<F>, a: &Pair<F>, b: &Pair<F>) {
        out.clone_from(if first_wins(&a.re.0, a.re >= b.re) { a } else { b });
    }

    fn below(self, out: &mut Pair<F>, a: &Pair<F>, b: &Pair<F>, tie: Tie) {
        self.0.below(&mut out.re.0, &a.re.0, &b.re.0, tie);
    }

    fn choose(self, out: &mut Pair<F>, condition: &Pair<F>, then: &Pair<F>, otherwise: &Pair<F>) {
        self.0.choose(&mut out.re.0, &condition.re.0, &then.re.0, &otherwise.re.0);
        self.0.choose(&mut out.eps.0, &condition.re.0, &then.eps.0, &otherwise.eps.0);
    }

    #[inline(never)]
    fn derivative(self, out: &mut Pair<F>, operands @ [_, slope, _]: [&Pair<F>; 3], jumps: Jumps) {
        self.0.derivative(&mut out.re.0, operands.map(|operand| &operand.re.0), jumps);
        out.eps.clone_from(&slope.eps);
    }
}

//! The tape's operations on plain numbers. NaN stands for "undefined", and only `if` can discard it.

use std::marker::PhantomData;

use super::machine::{Arithmetic, Given, Machine};
use super::{Cell, Curve, CurvePart, Interpolant, Jumps, Scalar, Tie, given_cell, signed};
use crate::functions::angle;
use crate::functions::incomplete::Shaped;
use crate::number::{Float, Function, Kernel, Round, Special, multiplied_power};

pub(crate) struct Values<F>(PhantomData<F>);

impl<F> Values<F> {
    pub(crate) const NEW: Self = Self(PhantomData);
}

impl<F> Clone for Values<F> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<F> Copy for Values<F> {}

/// Whether the first operand is the result of `min`, given whether it is the smaller; likewise for `max`.
#[inline(always)]
pub(crate) fn first_wins<F: Float>(first: &F, is_better: bool) -> bool {
    is_better || first.is_nan()
}

/// Sets `out` to `start` changed by `change`: in a processor register if it fits, else in the storage of `out`.
#[inline(always)]
fn update<F: Float>(out: &mut F, start: &F, change: impl FnOnce(&mut F)) {
    if F::FIXED_BITS.is_some() {
        let mut value = start.clone();
        change(&mut value);
        *out = value;
    } else {
        out.clone_from(start);
        change(out);
    }
}

impl<F: Float> Arithmetic for Values<F> {
    type Value = F;

    fn given(self, given: Given<'_>, bits: u32) -> F {
        match given {
            Given::Literal(text) => F::from_literal(text, bits),
            Given::Pi => F::pi(bits),
            Given::Parameter(number) => number.nearest(bits),
        }
    }

    #[inline(always)]
    fn negate(self, out: &mut F, a: &F) {
        update(out, a, F::negate_in_place);
    }

    #[inline(always)]
    fn add(self, out: &mut F, a: &F, b: &F) {
        update(out, a, |out| *out += b);
    }

    #[inline(always)]
    fn subtract(self, out: &mut F, a: &F, b: &F) {
        update(out, a, |out| *out -= b);
    }

    #[inline(always)]
    fn multiply(self, out: &mut F, a: &F, b: &F) {
        update(out, a, |out| *out *= b);
    }

    #[inline(always)]
    fn divide(self, out: &mut F, a: &F, b: &F) {
        update(out, a, |out| *out /= b);
    }

    #[inline(always)]
    fn small_power(self, out: &mut F, base: &F, exponent: u8) {
        update(out, base, |out| multiplied_power(out, base, exponent, |power, base| *power *= base));
    }

    #[inline(always)]
    fn power(self, out: &mut F, base: &F, exponent: &F) {
        update(out, base, |out| out.pow_in_place(exponent));
    }

    #[inline(always)]
    fn call(self, out: &mut F, function: Function, a: &F) {
        update(out, a, |out| out.apply_in_place(function));
    }

    fn special(self, out: &mut F, function: Special, a: &F) {
        *out = a.apply_special(function);
    }

    #[inline(never)]
    fn curve(self, out: &mut F, curve: &Curve, part: CurvePart, a: &F, bits: u32) {
        *out = curve.value(part, a, bits);
    }

    #[inline(always)]
    fn load(self, out: &mut F, cell: Cell<'_>, bits: u32) {
        *out = match cell {
            Cell::Double(value) => F::from_double(value, bits, Round::Nearest),
            Cell::Decimal(_, nearest) if F::FIXED_BITS.is_some() => {
                F::from_double(nearest, bits, Round::Nearest)
            }
            _ => given_cell(self, cell, bits),
        };
    }

    #[inline(always)]
    fn sin_cos(self, sine: &mut F, cosine: &mut F, angle: &F) {
        sine.clone_from(angle);
        sine.sin_cos_in_place(cosine);
    }

    #[inline(never)]
    fn incomplete(self, out: &mut F, function: Shaped<'_, F>, a: &F) {
        *out = function.value(a);
    }

    #[inline(never)]
    fn angle(self, out: &mut F, v: &F, u: &F) {
        *out = angle::value(v, u);
    }

    #[inline(always)]
    fn min(self, out: &mut F, a: &F, b: &F) {
        out.clone_from(if first_wins(a, a <= b) { a } else { b });
    }

    #[inline(always)]
    fn max(self, out: &mut F, a: &F, b: &F) {
        out.clone_from(if first_wins(a, a >= b) { a } else { b });
    }

    #[inline(always)]
    fn below(self, out: &mut F, a: &F, b: &F, tie: Tie) {
        let holds = a < b || (a == b && tie == Tie::Holds);
        out.set_double(if a.is_nan() || b.is_nan() { f64::NAN } else { f64::from(u8::from(holds)) });
    }

    #[inline(always)]
    fn choose(self, out: &mut F, condition: &F, then: &F, otherwise: &F) {
        let branch = if condition.is_zero() { otherwise } else { then };
        out.clone_from(if condition.is_nan() { condition } else { branch });
    }

    /// A derivative in doubt is NaN too. The evaluator looks further where that reaches the result.
    #[inline(never)]
    fn derivative(self, out: &mut F, [of, slope, guard]: [&F; 3], _: Jumps) {
        out.clone_from(slope);
        if !of.is_finite() || guard.is_nan() {
            out.set_double(f64::NAN);
        }
    }
}

impl Scalar {
    /// The number rounded to `bits` bits. A computed one is rounded at each step.
    pub(crate) fn nearest<F: Float>(&self, bits: u32) -> F {
        match self {
            Self::Double(value) => value.convert(bits, Round::Nearest),
            #[cfg(feature = "mp")]
            Self::Mp(value) => value.convert(bits, Round::Nearest),
            Self::Decimal(text) => signed(text, |size| F::from_literal(size, bits), F::neg),
            Self::Computed(program) => Machine::new(program, Values::NEW, bits, F::zero()).result().clone(),
        }
    }
}

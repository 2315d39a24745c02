//! An independent value of a formula: MPFR on the syntax tree, without the tape, the intervals or the functions' rules.

use std::cmp::Ordering;

use rug::Float as Real;
use rug::float::Constant as MpfrConstant;
use rug::ops::Pow;

use super::reference;
use crate::interval::Interval;
use crate::syntax::{Comparison, Constant, Expression, Operator, Term, TermKind};

/// Enough to outrun every cancellation in the tests, with `TRUSTED_BITS` to spare.
const BITS: u32 = 512;
const TRUSTED_BITS: u32 = 256;

/// Sums keep this many, so that `1 + exp(-128^2)` is above 1.
const SUM_BITS: u32 = 1 << 15;

/// A difference quotient takes a step of 2 to minus this power. A central one errs by about the square of its step.
const STEP_BITS: u32 = 64;
const TRUSTED_QUOTIENT_BITS: u32 = 100;

macro_rules! rounded {
    ($value:expr) => {
        Real::with_val(BITS, $value)
    };
}

/// A number, up to an error far below the width of any enclosure in `f64` that is not 0.
#[derive(Debug)]
pub(super) struct Sample {
    value: Real,
    error: Real,
}

impl Sample {
    fn new(value: Real, trusted_bits: u32) -> Self {
        Self { error: (value.clone().abs() + 1_u8) >> trusted_bits, value }
    }

    pub(super) fn lies_in(&self, bounds: &Interval<f64>) -> bool {
        self.side_of(bounds).is_none()
    }

    /// The side of `bounds` on which it lies, if it is clear of them.
    pub(super) fn side_of(&self, bounds: &Interval<f64>) -> Option<Ordering> {
        let is_below = rounded!(&self.value + &self.error) < bounds.lo;
        let is_above = rounded!(&self.value - &self.error) > bounds.hi;
        is_below.then_some(Ordering::Less).or(is_above.then_some(Ordering::Greater))
    }
}

fn elementary(name: &str, x: &Real) -> Real {
    match name {
        "sin" => rounded!(x.sin_ref()),
        "cos" => rounded!(x.cos_ref()),
        "tan" => rounded!(x.tan_ref()),
        "sec" => rounded!(x.sec_ref()),
        "csc" => rounded!(x.csc_ref()),
        "cot" => rounded!(x.cot_ref()),
        "asin" => rounded!(x.asin_ref()),
        "acos" => rounded!(x.acos_ref()),
        "atan" => rounded!(x.atan_ref()),
        "sinh" => rounded!(x.sinh_ref()),
        "cosh" => rounded!(x.cosh_ref()),
        "tanh" => rounded!(x.tanh_ref()),
        "sech" => rounded!(x.sech_ref()),
        "asinh" => rounded!(x.asinh_ref()),
        "acosh" => rounded!(x.acosh_ref()),
        "atanh" => rounded!(x.atanh_ref()),
        "exp" => rounded!(x.exp_ref()),
        "exp2" => rounded!(x.exp2_ref()),
        "expm1" => rounded!(x.exp_m1_ref()),
        "ln" => rounded!(x.ln_ref()),
        "log2" => rounded!(x.log2_ref()),
        "log10" => rounded!(x.log10_ref()),
        "log1p" => rounded!(x.ln_1p_ref()),
        "sqrt" => rounded!(x.sqrt_ref()),
        "cbrt" => rounded!(x.cbrt_ref()),
        "abs" => rounded!(x.abs_ref()),
        "floor" => rounded!(x.floor_ref()),
        "ceil" => rounded!(x.ceil_ref()),
        "erf" => rounded!(x).erf(),
        "erfc" => rounded!(x).erfc(),
        "sign" if x.is_zero() => rounded!(0),
        "sign" => rounded!(x.signum_ref()),
        _ => panic!("the oracle lacks {name}"),
    }
}

/// MPFR has only the digamma function. Each further order is a central difference at twice the precision.
fn polygamma(order: i32, x: &Real) -> Real {
    if order == 0 {
        return x.clone().digamma();
    }
    let (bits, step) = (x.prec(), rounded!(1) >> (x.prec() / 2));
    let at = |offset: &Real| polygamma(order - 1, &Real::with_val(2 * bits, x + offset));
    Real::with_val(bits, (at(&step) - at(&-step.clone())) / step / 2)
}

fn special(name: &str, arguments: &[Real]) -> Real {
    let (order, x) = (arguments[0].to_f64() as i32, arguments[arguments.len() - 1].clone());
    match name {
        "gamma" | "lgamma" | "digamma" | "polygamma" if x <= 0 && x.is_integer() => rounded!(f64::NAN),
        "gamma" => x.gamma(),
        "lgamma" => x.ln_abs_gamma().0,
        "digamma" => x.digamma(),
        "polygamma" => polygamma(order, &x),
        "j0" => x.j0(),
        "j1" => x.j1(),
        "besselj" => x.jn(order),
        _ => reference::apply(name, arguments),
    }
}

/// A number just beside a whole one stays on its side, since that may be the end of a domain or a jump.
fn rounded_aside(x: &Real) -> Real {
    let mut near = rounded!(x);
    if near.is_integer() {
        near.next_toward(x);
    }
    near
}

/// `None` where it is undefined. Nothing in the tests overflows MPFR, so an infinity is a pole.
fn value(tree: &Expression, term: Term<'_>, x: &Real) -> Option<Real> {
    let of = |term| value(tree, term, x);
    let result = match term.kind() {
        TermKind::Literal(text) => rounded!(Real::parse(text).unwrap()),
        TermKind::Constant(Constant::Pi) => rounded!(MpfrConstant::Pi),
        TermKind::Name(name) => match tree.definitions().find(|(defined, ..)| *defined == name) {
            Some((.., body)) => of(body)?,
            None => x.clone(),
        },
        TermKind::Negate(operand) => -of(operand)?,
        TermKind::Call(function, argument) => elementary(function.name(), &of(argument)?),
        TermKind::Apply(name, arguments) => {
            let arguments: Vec<Real> = arguments.iter().map(of).collect::<Option<_>>()?;
            special(name, &arguments.iter().map(rounded_aside).collect::<Vec<_>>())
        }
        TermKind::Binary(operator, left, right) => match (operator, &of(left)?, &of(right)?) {
            (Operator::Add, a, b) => Real::with_val(SUM_BITS, a + b),
            (Operator::Subtract, a, b) => Real::with_val(SUM_BITS, a - b),
            (Operator::Multiply, a, b) => rounded!(a * b),
            (Operator::Divide, a, b) => rounded!(a / b),
            (Operator::Power, a, b) => rounded!(a).pow(rounded!(b)),
            (Operator::Min, a, b) => a.clone().min(b),
            (Operator::Max, a, b) => a.clone().max(b),
        },
        TermKind::If { left, comparison, right, then, otherwise } => {
            let (left, right) = (of(left)?, of(right)?);
            let holds = match comparison {
                Comparison::Less => left < right,
                Comparison::LessOrEqual => left <= right,
                Comparison::Greater => left > right,
                Comparison::GreaterOrEqual => left >= right,
            };
            of(if holds { then } else { otherwise })?
        }
        kind => panic!("the oracle lacks {kind:?}"),
    };
    result.is_finite().then_some(result)
}

/// f at `x`, if it is defined there.
pub(super) fn value_at(tree: &Expression, x: f64) -> Option<Sample> {
    value(tree, tree.root(), &rounded!(x)).map(|value| Sample::new(value, TRUSTED_BITS))
}

/// f' and f'' at `x`, from difference quotients, if f is defined around it.
pub(super) fn derivatives_at(tree: &Expression, x: f64) -> Option<[Sample; 2]> {
    let at = |steps: i32| value(tree, tree.root(), &((rounded!(steps) >> STEP_BITS) + x));
    let (before, middle, after) = (at(-1)?, at(0)?, at(1)?);
    let slope = rounded!(&after - &before) << (STEP_BITS - 1);
    let curvature = (rounded!(&after + &before) - middle * 2_u8) << (2 * STEP_BITS);
    Some([slope, curvature].map(|quotient| Sample::new(quotient, TRUSTED_QUOTIENT_BITS)))
}

//! An independent value of a formula: MPFR on the syntax tree, without the tape, duals or intervals.

#[path = "../../../src/enclosure/tests/reference.rs"]
mod reference;

use std::cell::LazyCell;

use minorant::rug::Float as Real;
use minorant::rug::float::Constant as MpfrConstant;
use minorant::rug::ops::Pow;
use minorant::syntax::{Comparison, Constant, Operator, Term, TermKind};
use minorant::{Float, Formula, Function, Interval, Mp, Proof, Sense, rug};

use super::Case;

/// The usual precision, and one that outruns cancellation where the first disagrees with an enclosure.
const BITS: [u32; 2] = [384, 30_000];

/// A value that contradicts an enclosure is tried at this many precisions.
const OTHER_PRECISIONS: u32 = 24;

/// Beyond this binary exponent, reducing an angle takes too long.
const LARGEST_EXPONENT: i32 = 4000;

pub fn call(function: Function, x: Real) -> Real {
    match function.name() {
        "sin" => x.sin(),
        "cos" => x.cos(),
        "tan" => x.tan(),
        "sec" => x.sec(),
        "csc" => x.csc(),
        "cot" => x.cot(),
        "asin" => x.asin(),
        "acos" => x.acos(),
        "atan" => x.atan(),
        "sinh" => x.sinh(),
        "cosh" => x.cosh(),
        "tanh" => x.tanh(),
        "sech" => x.sech(),
        "asinh" => x.asinh(),
        "acosh" => x.acosh(),
        "atanh" => x.atanh(),
        "exp" => x.exp(),
        "exp2" => x.exp2(),
        "expm1" => x.exp_m1(),
        "ln" => x.ln(),
        "log2" => x.log2(),
        "log10" => x.log10(),
        "log1p" => x.ln_1p(),
        "sqrt" => x.sqrt(),
        "cbrt" => x.cbrt(),
        "abs" => x.abs(),
        "erf" => x.erf(),
        "erfc" => x.erfc(),
        "sign" if x.is_zero() => x,
        "sign" => x.signum(),
        "floor" => x.floor(),
        "ceil" => x.ceil(),
        name => panic!("the oracle lacks {name}"),
    }
}

/// Why there is no value.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Lack {
    Undefined,
    OutOfReach,
}

/// The second derivative of `lgamma`, which MPFR lacks, as a difference quotient at three times the precision.
fn trigamma(x: Real) -> Real {
    let bits = x.prec();
    let (x, step) =
        (Real::with_val(3 * bits, &x), x.clone().abs().min(&x.max(&Real::with_val(bits, 1))) >> bits);
    let rise = (x.clone() + &step).digamma() - (x - &step).digamma();
    Real::with_val(bits, rise / step / 2)
}

/// A function beyond the elementary ones.
pub fn apply(name: &str, arguments: &[Real]) -> Real {
    let (first, last) = (arguments[0].clone(), arguments[arguments.len() - 1].clone());
    let bits = last.prec();
    match name {
        "gamma" | "lgamma" | "digamma" | "polygamma" if last <= 0 && last.is_integer() => {
            Real::with_val(bits, f64::NAN)
        }
        "gamma" => last.gamma(),
        "lgamma" => last.ln_abs_gamma().0,
        "digamma" => last.digamma(),
        "polygamma" if first == 1 => trigamma(last),
        "j0" => last.j0(),
        "j1" => last.j1(),
        "besselj" => last.jn(first.to_f64() as i32),
        "normcdf" => (-last / Real::with_val(bits, 2).sqrt()).erfc() / 2,
        "normpdf" => (-last.square() / 2_u8).exp() / (Real::with_val(bits, MpfrConstant::Pi) * 2_u8).sqrt(),
        "logistic" => ((-last).exp() + 1_u8).recip(),
        "hypot" => first.hypot(&last),
        _ => reference::apply(name, arguments),
    }
}

fn value(term: Term<'_>, x: &Real) -> Result<Real, Lack> {
    value_in_row(term, x, 0)
}

/// In a generated formula a range starts at 1, and a list has three items. Rows count from 1.
fn value_in_row(term: Term<'_>, x: &Real, row: usize) -> Result<Real, Lack> {
    let (bits, of) = (x.prec(), |term| value_in_row(term, x, row));
    let (result, is_near_pole) = match term.kind() {
        TermKind::Literal(text) => (Real::with_val(bits, Real::parse(text).unwrap()), false),
        TermKind::Constant(Constant::Pi) => (Real::with_val(bits, MpfrConstant::Pi), false),
        TermKind::Constant(_) => (Real::with_val(bits, 1).exp(), false),
        TermKind::Name("k") => (Real::with_val(bits, row), false),
        TermKind::Name(_) => (x.clone(), false),
        TermKind::List(items) => return of(items.iter().nth(row - 1).unwrap()),
        TermKind::Apply(name @ ("sum" | "prod"), arguments) => {
            let arguments: Vec<_> = arguments.iter().collect();
            let rows = arguments.get(3).map_or(3, |last| last.to_string().parse().unwrap());
            let terms = (1..=rows).map(|row| value_in_row(arguments[0], x, row));
            let terms = terms.collect::<Result<Vec<_>, _>>()?.into_iter();
            (terms.reduce(|a, b| if name == "sum" { a + b } else { a * b }).unwrap(), false)
        }
        TermKind::Apply(name, arguments) => {
            let arguments = arguments.iter().map(of).collect::<Result<Vec<_>, _>>()?;
            if bits == BITS[1] {
                return Err(Lack::OutOfReach);
            }
            (apply(name, &arguments), false)
        }
        TermKind::Negate(operand) => (-of(operand)?, false),
        TermKind::Call(function, argument) => {
            let argument = of(argument)?;
            let is_small = argument.clone().abs() <= 1;
            (call(function, argument), is_small)
        }
        TermKind::Binary(operator, left, right) => match (operator, of(left)?, of(right)?) {
            (Operator::Add, a, b) => (a + b, false),
            (Operator::Subtract, a, b) => (a - b, false),
            (Operator::Multiply, a, b) => (a * b, false),
            (Operator::Divide, a, b) => (a / b, true),
            (Operator::Power, a, b) => (a.clone().pow(b), a.is_zero()),
            (Operator::Min, a, b) => (a.min(&b), false),
            (_, a, b) => (a.max(&b), false),
        },
        TermKind::If { left, comparison, right, then, otherwise } => {
            let (left, right) = (of(left)?, of(right)?);
            return of(match comparison {
                Comparison::Less if left < right => then,
                Comparison::LessOrEqual if left <= right => then,
                Comparison::Greater if left > right => then,
                Comparison::GreaterOrEqual if left >= right => then,
                _ => otherwise,
            });
        }
        kind => panic!("the oracle lacks {kind:?}"),
    };
    if result.is_nan() || (result.is_infinite() && is_near_pole) {
        Err(Lack::Undefined)
    } else if result.is_infinite() || result.get_exp().is_some_and(|size| size.abs() > LARGEST_EXPONENT) {
        Err(Lack::OutOfReach)
    } else {
        Ok(result)
    }
}

/// The first and second difference quotients over `x - step..=x + step`, each with a tolerance for rounding.
/// By the mean value theorem, f' and f'' take those values somewhere in that range.
fn differences(formula: &Formula, x: f64, step: f64, bits: u32) -> Option<[(Real, Real); 2]> {
    let at = |offset: f64| value(formula.expression().root(), &(Real::with_val(bits, x) + offset)).ok();
    let (before, middle, after) = (at(-step)?, at(0.0)?, at(step)?);
    let error = (before.clone().abs() + after.clone().abs() + 1_u8) >> (bits / 2);
    let first = (after.clone() - &before) / 2 / step;
    let second = (after + before - middle * 2_u8) / step / step;
    Some([(first, error.clone() / step), (second, error / step / step)])
}

pub trait ToReal: Float {
    fn to_real(&self) -> Real;
}

impl ToReal for f64 {
    fn to_real(&self) -> Real {
        Real::with_val(BITS[0], self)
    }
}

impl ToReal for Mp {
    fn to_real(&self) -> Real {
        Real::with_val(BITS[0], Real::from(self.clone()))
    }
}

fn holds(bounds: &Interval<impl ToReal>, value: &Real, error: &Real) -> bool {
    bounds.low().to_real() - error <= *value && *value <= bounds.high().to_real() + error
}

/// Checks that no value at these points beats the bound on the optimum.
pub fn check_optimum(case: &Case, formula: &Formula, proof: &Proof, points: impl Iterator<Item = f64>) {
    let (sign, bound) = match case.sense {
        Sense::Minimum => (1_i32, *proof.enclosure().low()),
        Sense::Maximum => (-1, -*proof.enclosure().high()),
    };
    let is_in = |places: &[Interval<f64>], x: f64| places.iter().any(|place| place.contains(&x));
    for x in points.filter(|&x| case.holds(x) && !is_in(proof.gaps(), x)) {
        let at = |bits| {
            value(formula.expression().root(), &Real::with_val(bits, x)).map(|value| -> Real { value * sign })
        };
        let Ok(found) = at(BITS[0]) else { continue };
        let error = found.clone().abs() >> (BITS[0] / 2);
        // A value that is the same at other precisions is no accident of rounding.
        let is_steady = || {
            let is_near = |other: Real| (other - &found).abs() <= error;
            (BITS[0] + 1..BITS[0] + OTHER_PRECISIONS)
                .chain([8 * BITS[0]])
                .all(|bits| at(bits).is_ok_and(is_near))
        };
        assert!(
            found.clone() + &error >= bound || !is_steady(),
            "{case}: {found:e} at {x:e} beats {proof:?}"
        );
    }
}

/// Checks the enclosures of f, f' and f'' over the case's interval, and over short ones inside it.
pub fn check<F: ToReal>(case: &Case, formula: &Formula, bits: u32) {
    let mut evaluator = formula.evaluator_with_bits::<F>(bits).unwrap();
    let whole = evaluator.enclose(case.a, case.b).unwrap();
    for x in case.points() {
        // Rounding to nearest at a higher precision never leaves an enclosure, unless that knows a constant such
        // as tan(pi) exactly. The oracle's value of that changes with its precision.
        let at = |bits| value(formula.expression().root(), &Real::with_val(bits, x));
        let exact = at(BITS[0]);
        let is_unsteady = || {
            (BITS[0] + 1..BITS[0] + OTHER_PRECISIONS).any(|bits| match (&exact, at(bits)) {
                (Ok(exact), Ok(other)) => (other - exact).abs() > exact.clone().abs() >> (BITS[0] / 2),
                (exact, other) => *exact != other,
            })
        };
        let step = x.abs().max(1e-3) * 2.0_f64.powi(-40);
        let (before, after) = ((x - step).next_down(), (x + step).next_up());
        let quotients = BITS.map(|bits| LazyCell::new(move || differences(formula, x, step, bits)));
        for (a, b, enclosure) in [
            (case.a, case.b, whole.clone()),
            (before, after, evaluator.enclose(before, after).unwrap()),
            (x, x, evaluator.enclose(x, x).unwrap()),
        ] {
            let is_sound = match (&exact, &enclosure) {
                (Ok(exact), Some(bounds)) => {
                    holds(bounds.value(), exact, &(exact.clone().abs() >> (BITS[0] / 2)))
                }
                (Ok(_), None) => false,
                (Err(Lack::Undefined), Some(bounds)) => !bounds.is_defined(),
                _ => true,
            };
            assert!(
                is_sound || is_unsteady(),
                "{case}: f({x:e}) = {exact:?}, but [{a:e}, {b:e}] gives {enclosure:?}"
            );
            let Some(bounds) = enclosure.filter(|_| a <= before && after <= b) else { continue };
            for (order, bounds) in
                bounds.derivative().into_iter().chain(bounds.second_derivative()).enumerate()
            {
                let agrees = |found: &[(Real, Real); 2]| holds(bounds, &found[order].0, &found[order].1);
                let is_sound = quotients.iter().any(|found| found.as_ref().is_none_or(agrees));
                assert!(
                    is_sound || is_unsteady(),
                    "{case}: derivative {} near {x:e} is outside {bounds:?}",
                    order + 1
                );
            }
        }
    }
}

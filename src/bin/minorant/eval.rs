//! `eval`: the value and the derivative at a point.

use std::f64::consts::LOG2_10;
use std::io::Write;

use minorant::{Float, Formula, Interval, MAX_BITS, Number, Status};
use serde::Serialize;

use crate::args::Eval;
use crate::fault::{self, Fault};
use crate::note::Noted;
use crate::output::{self, Outcome};
use crate::solve::{self, DOUBLE_BITS, Kind};
use crate::watch;

/// Spare bits beyond those that the digits take.
const GUARD_BITS: u32 = 32;

/// How often the precision is doubled to outrun cancellation.
const DOUBLINGS: u32 = 6;

/// An error of more than this share of the bounds' width is put down to a jump.
const JUMP_SHARE: f64 = 0.25;

#[derive(Serialize)]
struct Evaluation {
    x: String,
    f: String,
    df: String,
    bits: u32,
    /// Whether intervals confirm the digits that were asked for.
    #[serde(skip)]
    is_confirmed: bool,
}

/// Whether every number in `bounds` agrees with the others to `digits` digits.
fn fixes<F: Float>(bounds: &Interval<F>, digits: u32) -> bool {
    let (low, high) = (bounds.low(), bounds.high());
    let excess =
        ((high.clone() - low) / low).abs().apply(minorant::Function::Log10).to_f64() + f64::from(digits);
    low == high || excess <= -1.0
}

fn evaluate<F: Float>(
    formula: &Formula,
    point: &Number,
    bits: u32,
    digits: Option<u32>,
) -> Result<Evaluation, Fault> {
    let mut evaluator = formula.evaluator_with_bits::<F>(bits)?;
    let x = evaluator.number(point)?;
    let (f, df) = evaluator.value_and_derivative(&x);
    let Some(digits) = digits else {
        return Ok(Evaluation { x: x.to_text(), f: f.to_text(), df: df.to_text(), bits, is_confirmed: true });
    };
    let enclosure = evaluator.enclose(point, point)?;
    let bounds =
        enclosure.as_ref().map_or([None; 2], |enclosure| [Some(enclosure.value()), enclosure.derivative()]);
    // A number whose sign is not even known has no digits.
    let text = |number: &F, bounds: Option<&Interval<F>>| match bounds {
        Some(bounds)
            if !number.is_nan()
                && bounds.contains(&F::zero())
                && bounds.low().is_finite()
                && bounds.high().is_finite() =>
        {
            "0".to_owned()
        }
        _ => number.to_digits(digits as usize),
    };
    let is_confirmed = bounds.iter().flatten().all(|bounds| fixes(bounds, digits));
    Ok(Evaluation { x: text(&x, None), f: text(&f, bounds[0]), df: text(&df, bounds[1]), bits, is_confirmed })
}

fn evaluate_at(
    formula: &Formula,
    point: &Number,
    bits: u32,
    digits: Option<u32>,
) -> Result<Evaluation, Fault> {
    match bits {
        DOUBLE_BITS => evaluate::<f64>(formula, point, bits, digits),
        #[cfg(feature = "mp")]
        _ => evaluate::<minorant::Mp>(formula, point, bits, digits),
        #[cfg(not(feature = "mp"))]
        _ => Err(if bits > MAX_BITS {
            minorant::Error::TooManyBits(bits.into()).into()
        } else {
            Fault::needs_mp(bits)
        }),
    }
}

/// Where the formula has no value, its own language may still give it one. A solver knows, and refuses it then.
fn check_language_agrees(formula: &Formula, point: &Number) -> Result<(), Fault> {
    match minorant::minimize(formula, point..=point) {
        Err(error @ minorant::Error::Formula(_)) => Err(error.into()),
        _ => Ok(()),
    }
}

/// The value at the exact point, if f may jump within rounding of it and floats land on the other side.
fn value_across_jump(formula: &Formula, point: &Number) -> Option<f64> {
    let mut evaluator = formula.evaluator::<f64>();
    let bounds = evaluator.enclose(point, point).ok()??;
    if !bounds.is_defined() || bounds.derivative().is_some() {
        return None;
    }
    let x = evaluator.number(point).ok()?;
    let rounded = evaluator.value(&x);
    let exact = minorant::minimize(formula, point..=point).ok()?;
    // A jump accounts for most of the width of the bounds, and rounding for little.
    let has_crossed =
        (exact.f() - rounded).abs() > (bounds.value().high() - bounds.value().low()) * JUMP_SHARE;
    let is_sharp = exact.status() == Status::Proven && !exact.proof()?.enclosure().contains(&rounded);
    (is_sharp && has_crossed).then(|| *exact.f())
}

pub fn run(args: &Eval, out: &mut dyn Write) -> Result<Outcome, Fault> {
    watch::leave_last_word(|_| {
        fault::warn("the time was up before the evaluation ended");
        Ok(Outcome::FellShort)
    });
    let (formula, notes) = solve::read_formula(&args.formula, &args.parameters, &[&args.x], Kind::Function)?;
    formula.warnings().iter().for_each(|warning| fault::warn(warning));
    let point = formula.constant(&args.x);
    let digits = args.precision.digits;
    let first_bits = args.precision.bits.unwrap_or(match digits {
        None | Some(..=12) => DOUBLE_BITS,
        Some(digits) => ((f64::from(digits) * LOG2_10) as u32).saturating_add(GUARD_BITS),
    });
    if digits == Some(0) {
        return Err(Fault::Input("digits must be at least 1, but is 0".to_owned()));
    }
    let mut result = evaluate_at(&formula, &point, first_bits, digits)?;
    if result.f == "nan" {
        check_language_agrees(&formula, &point)?;
    }
    for doublings in (1..=DOUBLINGS).filter(|_| args.precision.bits.is_none()) {
        let bits = (first_bits << doublings).min(MAX_BITS);
        let is_worth_trying = !result.is_confirmed && !watch::must_stop() && bits > result.bits;
        let Some(Ok(better)) = is_worth_trying.then(|| evaluate_at(&formula, &point, bits, digits)) else {
            break;
        };
        result = better;
    }
    let is_plain = digits.is_none() && args.precision.bits.is_none();
    if let Some(exact) = is_plain.then(|| value_across_jump(&formula, &point)).flatten() {
        fault::warn(&format!("f jumps within rounding of this point, and 53 bits alone give {}", result.f));
        result.f = exact.to_text();
    }
    if result.f == "nan" {
        fault::warn(&format!("f has no value at x = {}", result.x));
    } else if !result.is_confirmed {
        fault::warn(&format!(
            "{} bits do not confirm every digit; a 0 means that even the sign is unknown",
            result.bits
        ));
    }
    if args.json {
        output::json_line(out, &output::with_reading(formula.read_as(), Noted(&result, &notes)))?;
    } else {
        output::write_reading(out, formula.read_as())?;
        writeln!(out, "f   {}\ndf  {}", result.f, result.df)?;
    }
    Ok(Outcome::reached_if(result.f != "nan"))
}

//! Runs the IEEE 1788 test vectors of Marco Nehmeier and Oliver Heimlich (ITF1788) on the interval arithmetic.
//!
//! The vectors are not in this repository: `ITF1788` must name their file `libieeep1788_elem.itl`.

use super::{Endpoint, Image, Interval, Regularity};
use crate::number::{DOUBLE_BITS, Function, Kernel, MAX_MULTIPLIED_POWER};

/// How many steps outside the expected interval an end may lie.
const ULPS_ALLOWED: usize = 4;

/// An operand or a result. The decoration is the most regularity that it allows.
struct Literal {
    interval: Option<Interval<f64>>,
    decoration: Regularity,
}

fn number(text: &str) -> f64 {
    let text = text.trim().to_lowercase();
    let Some((sign, rest)) = text.split_once("0x") else { return text.parse().unwrap() };
    let (digits, exponent) = rest.split_once('p').unwrap();
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let significand = u64::from_str_radix(&format!("{whole}{fraction}"), 16).unwrap() as f64;
    let size = significand.scaled(exponent.parse::<i32>().unwrap() - 4 * fraction.len() as i32);
    if sign == "-" { -size } else { size }
}

/// Reads `a,b]_dac`: the opening bracket is gone.
fn literal(text: &str) -> Literal {
    let (inside, after) = text.split_once(']').unwrap();
    let interval = match inside.split_once(',') {
        Some((low, high)) => Some(Interval::new(number(low), number(high))),
        None if inside.trim() == "entire" => Some(Interval::entire()),
        None => None,
    };
    let decoration = match after.get(..4) {
        Some("_trv") => Regularity::Partial,
        Some("_def") => Regularity::Defined,
        _ => Regularity::Smooth,
    };
    Literal { interval, decoration }
}

/// Every way in which the crate computes an operation: none if it lacks the operation.
fn images<E: Endpoint>(operation: &str, operands: &[Interval<E>], power: Option<i32>) -> Vec<Image<E>> {
    let smooth = |ranges: &[Interval<E>]| ranges.iter().cloned().map(Image::smooth).collect();
    let constant = |value: i32| Interval::<E>::int(value).convert(DOUBLE_BITS);
    match (operation, operands, power) {
        ("pos", [x], _) => smooth(std::slice::from_ref(x)),
        ("neg", [x], _) => smooth(&[x.neg()]),
        ("add", [x, y], _) => smooth(&[x.add_out(y), x.add_loose(y)]),
        ("sub", [x, y], _) => smooth(&[x.sub_out(y), x.add_loose(&y.neg())]),
        ("mul", [x, y], _) => smooth(&[x.mul_out(y), x.mul_loose(y)]),
        ("sqr", [x], _) => smooth(&[x.square_out(), x.square_loose()]),
        ("min", [x, y], _) => smooth(&[x.min(y)]),
        ("max", [x, y], _) => smooth(&[x.max(y)]),
        ("div", [x, y], _) => vec![x.quotient(y)],
        ("recip", [x], _) => vec![Interval::<E>::int(1).quotient(x)],
        ("pow", [x, y], _) => vec![x.pow(y)],
        ("exp10", [x], _) => vec![constant(10).pow(x)],
        ("pown", [x], Some(power)) => {
            let multiplied = u8::try_from(power).ok().filter(|&power| power <= MAX_MULTIPLIED_POWER);
            multiplied
                .map(|power| Image::smooth(x.powi(power)))
                .into_iter()
                .chain([x.pow(&constant(power))])
                .collect()
        }
        (name, [x], _) => Function::ALL
            .iter()
            .filter(|function| function.entry().names.contains(&name))
            .map(|&it| x.image(it))
            .collect(),
        _ => Vec::new(),
    }
}

/// The standard leaves 0^0 and all powers of negative numbers undefined. The formula language does not.
fn is_wider_by_definition(operation: &str, operands: &[Interval<f64>]) -> bool {
    let [base, exponent] = operands else { return false };
    let has_integer = exponent.lo.ceil() <= exponent.hi.floor();
    operation == "pow" && ((base.lo < 0.0 && has_integer) || (base.has_zero() && exponent.has_zero()))
}

/// What is wrong with our answer to one case, if anything.
fn fault(
    ours: &Image<f64>,
    expected: &Literal,
    operands: &[Literal],
    may_be_wider: bool,
) -> Option<&'static str> {
    let is_empty = ours.regularity == Regularity::Undefined;
    let Some(range) = &expected.interval else {
        return (!is_empty && !may_be_wider).then_some("should be empty");
    };
    let stepped = |end: f64, step: fn(f64) -> f64| (0..ULPS_ALLOWED).fold(end, |end, _| step(end));
    let is_decorated_alone = operands.iter().all(|operand| operand.decoration == Regularity::Smooth);
    if is_empty || ours.range.lo > range.lo || ours.range.hi < range.hi {
        Some("does not contain the result")
    } else if may_be_wider {
        None
    } else if ours.range.lo < stepped(range.lo, f64::next_down)
        || ours.range.hi > stepped(range.hi, f64::next_up)
    {
        Some("is too wide")
    } else {
        (is_decorated_alone && ours.regularity > expected.decoration).then_some("claims too much regularity")
    }
}

fn run<E: Endpoint>() {
    let path = std::env::var("ITF1788").expect("ITF1788 names the file of test vectors");
    let (text, mut cases, mut faults) = (std::fs::read_to_string(path).unwrap(), 0, Vec::new());
    for line in text.lines().map(str::trim).filter(|line| line.ends_with(';')) {
        let Some((call, result)) = line.split_once("= [") else { continue };
        let mut parts = call.split('[');
        let (operation, operands) = (parts.next().unwrap().trim(), parts.map(literal).collect::<Vec<_>>());
        // An empty operand never reaches the arithmetic: the regularity `Undefined` stands for it.
        let Some(doubles) = operands.iter().map(|it| it.interval.clone()).collect::<Option<Vec<_>>>() else {
            continue;
        };
        let power = call.split_whitespace().last().and_then(|word| word.parse().ok());
        let converted: Vec<Interval<E>> =
            doubles.iter().map(|operand| operand.convert(DOUBLE_BITS)).collect();
        let images = images(operation, &converted, power);
        cases += usize::from(!images.is_empty());
        for image in images {
            let ours = Image::new(image.range.convert(DOUBLE_BITS), image.regularity);
            let fault =
                fault(&ours, &literal(result), &operands, is_wider_by_definition(operation, &doubles));
            faults.extend(fault.map(|fault| format!("{line} {ours:?} {fault}")));
        }
    }
    println!("{cases} cases");
    assert!(cases > 2500, "only {cases} cases were read");
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
}

#[test]
#[ignore = "needs the ITF1788 file"]
fn double() {
    run::<f64>();
}

#[test]
#[ignore = "needs the ITF1788 file"]
#[cfg(feature = "mp")]
fn multiple_precision() {
    run::<crate::Mp>();
}

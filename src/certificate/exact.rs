//! Shows that a constant term is exactly 0, by the values of the functions at their special points.

use super::polynomial::Polynomial;
use super::term::{Term, Unary};
use crate::number::Rational;

/// An angle is brought below pi by at most this many half turns.
const MOST_HALF_TURNS: i128 = 64;

/// Each call is replaced about once, so this is only a guard against a circle.
const MOST_REPLACEMENTS: usize = 200;

/// A call, its value, and the tactic that proves `value = call` with the lemmas of `coq/values.v`.
#[derive(Clone, Debug)]
pub(super) struct Replacement {
    pub(super) call: Term,
    pub(super) value: Term,
    pub(super) tactic: String,
}

impl Replacement {
    /// Whether the tactic needs `coq/turns.v` too.
    pub(super) fn turns(&self) -> bool {
        ["_turned", "_mirrored"].iter().any(|lemma| self.tactic.contains(lemma))
    }
}

/// The replacements, innermost first, after which `field` sees that the term is 0.
pub(super) fn vanishing(mut term: Term) -> Option<Vec<Replacement>> {
    let mut replacements = Vec::new();
    while let Some(next) = term.parts().into_iter().find_map(replacement) {
        term = term.replacing(&next.call, &next.value);
        replacements.push(next);
        if replacements.len() > MOST_REPLACEMENTS {
            return None;
        }
    }
    (Polynomial::of(&term)?.as_fraction()? == Rational::ZERO).then_some(replacements)
}

/// A call without a known value gets its argument in normal form, so that equal calls look alike.
fn replacement(call: &Term) -> Option<Replacement> {
    let Term::Unary(function, argument) = call else { return None };
    if matches!(function, Unary::Negate | Unary::Inverse) {
        return None;
    }
    let argument = Polynomial::of(argument)?;
    let (value, tactic) = known_value(*function, &argument)
        .unwrap_or_else(|| (function.of(argument.to_term()), "apply f_equal; constants".to_owned()));
    (value != *call).then(|| Replacement { call: call.clone(), value, tactic })
}

fn known_value(function: Unary, argument: &Polynomial) -> Option<(Term, String)> {
    let by_lemma = |value: Term, lemma: &str| Some((value, format!("value {lemma}")));
    let fraction = argument.as_fraction();
    match (function, fraction.and_then(Rational::to_integer)) {
        (Unary::Exp, Some(0)) => by_lemma(Term::int(1), "exp_0"),
        (Unary::Ln, Some(1)) => by_lemma(Term::int(0), "ln_1"),
        (Unary::Sin, Some(0)) => by_lemma(Term::int(0), "sin_0"),
        (Unary::Atan, Some(0)) => by_lemma(Term::int(0), "atan_0"),
        (Unary::Atan, Some(1)) => by_lemma(Term::Pi / Term::int(4), "atan_1"),
        (Unary::Exp, _) => match argument.to_term() {
            Term::Unary(Unary::Ln, u) if Polynomial::of(&u)?.as_fraction()?.numerator() > 0 => {
                by_lemma(Term::clone(&u), &format!("(exp_ln {} ltac:(lra))", u.as_argument()))
            }
            _ => None,
        },
        (Unary::Ln, _) => match argument.to_term() {
            Term::Unary(Unary::Exp, u) => by_lemma(Term::clone(&u), &format!("(ln_exp {})", u.as_argument())),
            _ => None,
        },
        (Unary::Sqrt, _) => {
            let root = fraction.filter(|square| square.numerator() >= 0)?.root(2)?;
            Some((Term::fraction(root), "apply root_of; [lra | constants]".to_owned()))
        }
        (Unary::Abs, _) => {
            let (size, side) =
                if fraction?.numerator() < 0 { (fraction?.neg(), "right") } else { (fraction?, "left") };
            Some((Term::fraction(size), format!("apply size_of; [lra | {side}; constants]")))
        }
        (Unary::Cos, _) => cosine(argument.multiple_of(&[Term::Pi])?),
        (Unary::Sin, _) => {
            let (value, tactic) = cosine(argument.multiple_of(&[Term::Pi])?.add(Rational::HALF.neg())?)?;
            Some((value, format!("apply sin_turned; {tactic}")))
        }
        _ => None,
    }
}

/// The cosine of this multiple of pi, if it is a fraction.
fn cosine(multiple: Rational) -> Option<(Term, String)> {
    if multiple.numerator() < 0 {
        return cosine(multiple.neg())
            .map(|(value, tactic)| (value, format!("apply cos_mirrored; {tactic}")));
    }
    let (half_turns, rest) = Some(multiple.split()).filter(|(count, _)| *count <= MOST_HALF_TURNS)?;
    let (value, lemma) = match (rest.numerator(), rest.denominator()) {
        (0, _) => (Rational::ONE, "cos_0"),
        (1, 3) => (Rational::HALF, "cos_PI3"),
        (1, 2) => (Rational::ZERO, "cos_PI2"),
        (2, 3) => (Rational::HALF.neg(), "cos_2PI3"),
        _ => return None,
    };
    let turning = if half_turns > 0 { format!("do {half_turns} apply cos_turned; ") } else { String::new() };
    Some((
        Term::fraction(if half_turns % 2 == 0 { value } else { value.neg() }),
        format!("{turning}value {lemma}"),
    ))
}

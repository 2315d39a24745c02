//! Looks at a margin at single points, and finds the reasons that need no search.

use super::exact;
use super::imitation::{Cause, Failure, Imitator};
use super::piece::{Piece, Point, Real, SIDES, Side};
use super::plan::Reason;
use super::polynomial::Polynomial;
use super::statement::Inequality;
use super::term::{Binary, Strictness, Term, Unary};
use crate::interval::Interval;
use crate::number::{Kernel, Rational};

/// Where a piece is sampled, as parts of its width. They are not round, so they miss the points that are special.
const SAMPLES: [f64; 3] = [0.0137, 0.4871, 0.9853];

/// What a margin is at a point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Value {
    Positive,
    Negative,
    /// It cannot be told from 0.
    Zero,
    Undefined,
}

pub(super) fn value_at(imitator: &Imitator, margin: &Term, place: &Interval<Real>) -> Value {
    match imitator.bounds(margin, place) {
        Some(bounds) if bounds.lo.above_zero() => Value::Positive,
        Some(bounds) if bounds.hi.below_zero() => Value::Negative,
        Some(_) => Value::Zero,
        None => Value::Undefined,
    }
}

/// The end on this side, if the margin vanishes there or has no value.
pub(super) fn tight_end<'p>(
    imitator: &Imitator,
    margin: &Term,
    piece: &'p Piece,
    side: Side,
) -> Option<&'p Point> {
    let is_tight =
        |end: &&Point| matches!(value_at(imitator, margin, &end.bounds), Value::Zero | Value::Undefined);
    piece.end(side).point().filter(is_tight)
}

/// Fails if a sample shows that the margin is negative or undefined on a part of the piece.
pub(super) fn check_samples(imitator: &Imitator, margin: &Term, piece: &Piece) -> Result<(), Failure> {
    let failure = |place| Err(Failure { cause: Cause::False, place });
    for end in SIDES.into_iter().filter_map(|side| piece.end(side).point()) {
        if value_at(imitator, margin, &end.bounds) == Value::Negative {
            return failure(end.place());
        }
    }
    let Some(inside) = piece.interior().filter(Interval::is_bounded) else { return Ok(()) };
    for part in SAMPLES {
        let place = inside.lo.add_near(&inside.width().mul_near(&imitator.real(part)));
        if matches!(
            value_at(imitator, margin, &Interval::point(place.to_owned())),
            Value::Negative | Value::Undefined
        ) {
            return failure(place);
        }
    }
    Ok(())
}

/// A reason from one interval, from an exact value, or from a linear margin.
pub(super) fn at_once(imitator: &Imitator, wanted: &Inequality, piece: &Piece) -> Option<Reason> {
    if let Some(tactic) = imitator.at_once(wanted, piece) {
        return Some(Reason::Interval(tactic));
    }
    if wanted.strictness == Strictness::Strict && matches!(wanted.margin, Term::Unary(Unary::Exp, _)) {
        return Some(Reason::Exponential);
    }
    let point = piece.as_point().map(|point| &point.term);
    if point.is_none() && wanted.margin.varies() {
        return holds_linearly(wanted, piece).then_some(Reason::Linear);
    }
    let constant =
        point.map_or_else(|| wanted.margin.clone(), |point| wanted.margin.replacing(&Term::X, point));
    let replacements = (wanted.strictness == Strictness::Weak).then(|| exact::vanishing(constant))??;
    Some(Reason::Exact(point.cloned(), replacements))
}

/// The polynomial of a term that Coq's `lra` reads in full.
fn plain_polynomial(term: &Term) -> Option<Polynomial> {
    let is_plain = |part: &&Term| match part {
        Term::X | Term::Number(_) | Term::Unary(Unary::Negate, _) => true,
        Term::Binary(Binary::Add | Binary::Subtract, ..) => true,
        Term::Binary(Binary::Multiply, a, b) => !a.varies() || !b.varies(),
        Term::Binary(Binary::Divide, _, divisor) => matches!(**divisor, Term::Number(_)),
        _ => false,
    };
    term.parts().iter().all(is_plain).then(|| Polynomial::of(term))?
}

/// Whether the margin is a line that is 0 at an open end, and rises into the piece.
fn holds_linearly(wanted: &Inequality, piece: &Piece) -> bool {
    let holds_from = |side: Side| {
        let [level, slope] =
            plain_polynomial(&wanted.margin)?.split_by(&Term::X).map(|part| part.as_fraction());
        let start = plain_polynomial(&piece.end(side).point()?.term)?.as_fraction()?;
        let is_zero = level?.add(slope?.mul(start)?)? == Rational::ZERO;
        let rate = if side == Side::Left { slope? } else { slope?.neg() };
        let may_vanish = wanted.strictness == Strictness::Weak || piece.is_open(side);
        Some(is_zero && rate.numerator() > 0 && may_vanish)
    };
    SIDES.into_iter().any(|side| holds_from(side) == Some(true))
}

//! Proves one inequality on a whole piece, which is cut where a tight or an infinite end needs a reason of its own.

use super::growth::{Trouble, away_from};
use super::imitation::{Cause, Failure, Imitator};
use super::piece::{Piece, Point, Real, SIDES, Side, shortest_decimal};
use super::plan::Reason;
use super::signs::{Value, at_once, check_samples, tight_end, value_at};
use super::statement::Inequality;
use crate::interval::Interval;
use crate::number::Kernel;

/// Coq's time for one call of `interval`.
pub(super) const MOST_SECONDS: f64 = 30.0;

/// The piece beside a tight end is tried with the whole width, halved so many times.
const HALVINGS: [i32; 9] = [1, 2, 3, 4, 6, 9, 13, 18, 24];

/// A half-line is tried from a distance of the scale, doubled so many times.
const DOUBLINGS: [i32; 7] = [0, 1, 2, 4, 6, 9, 13];

/// A place this many doublings out stands for infinity.
const FAR_DOUBLINGS: i32 = 40;

/// Each end of a piece needs two cuts at most: at the end itself, and beside it. This leaves room to spare.
const MOST_CUTS: u32 = 8;

/// From left to right.
type Proven = Result<Vec<(Piece, Reason)>, Failure>;

pub(super) fn prove(imitator: &Imitator, wanted: &Inequality, piece: &Piece) -> Proven {
    prove_within(imitator, wanted, piece, MOST_CUTS)
}

fn prove_within(imitator: &Imitator, wanted: &Inequality, piece: &Piece, cuts_left: u32) -> Proven {
    if let Some(reason) = at_once(imitator, wanted, piece) {
        return Ok(vec![(piece.clone(), reason)]);
    }
    check_samples(imitator, &wanted.margin, piece)?;
    if let Some(point) = piece.as_point() {
        return Err(Failure { cause: Cause::Tight, place: point.place() });
    }
    let tight =
        SIDES.into_iter().find_map(|side| Some((side, tight_end(imitator, &wanted.margin, piece, side)?)));
    match tight {
        Some((side, end)) => beside_tight_end(imitator, wanted, piece, (side, end), cuts_left),
        None if piece.is_bounded() => {
            Ok(vec![(piece.clone(), Reason::Interval(imitator.cheapest(wanted, piece, MOST_SECONDS)?))])
        }
        None => with_half_line(imitator, wanted, piece, cuts_left),
    }
}

/// The parts of `first` lie on this side of the others.
fn joined(side: Side, first: Vec<(Piece, Reason)>, others: Vec<(Piece, Reason)>) -> Vec<(Piece, Reason)> {
    let [left, right] = if side == Side::Left { [first, others] } else { [others, first] };
    left.into_iter().chain(right).collect()
}

/// A short decimal at about this distance from a point, toward this side.
pub(super) fn point_beside(imitator: &Imitator, start: &Real, side: Side, distance: &Real) -> Option<Point> {
    let [near, far] =
        [distance.sub_near(&distance.scaled(-2)), distance.to_owned()].map(|step| side.step(start, &step));
    imitator.point(shortest_decimal(&Interval::point(near).hull(&Interval::point(far)))?)
}

/// The size of an end, and at least 1.
pub(super) fn scale_at(imitator: &Imitator, end: &Point) -> Real {
    end.bounds.magnitude().greater(imitator.real(1.0))
}

fn beside_tight_end(
    imitator: &Imitator,
    wanted: &Inequality,
    piece: &Piece,
    (side, end): (Side, &Point),
    cuts_left: u32,
) -> Proven {
    let failure = || Failure { cause: Cause::Tight, place: end.place() };
    let cuts_left = cuts_left.checked_sub(1).ok_or_else(failure)?;
    if !piece.is_open(side) {
        let [point, rest] = piece.cut(end, side);
        let reason = at_once(imitator, wanted, &point).ok_or_else(failure)?;
        return Ok(joined(side, vec![(point, reason)], prove_within(imitator, wanted, &rest, cuts_left)?));
    }
    if let Some(reason) = away_from(imitator, wanted, piece, side, Trouble::AtStart) {
        return Ok(vec![(piece.clone(), reason)]);
    }
    let inside = piece.interior().ok_or_else(failure)?;
    let width = if inside.is_bounded() { inside.width() } else { scale_at(imitator, end).scaled(2) };
    let cuts = HALVINGS
        .iter()
        .filter_map(|&count| point_beside(imitator, &end.place(), side.opposite(), &width.scaled(-count)));
    let is_singular = value_at(imitator, &wanted.margin, &end.bounds) == Value::Undefined;
    let has_slack = |cut: &Point| value_at(imitator, &wanted.margin, &cut.bounds) == Value::Positive;
    for cut in cuts.filter(|cut| piece.surrounds(cut) && has_slack(cut)) {
        let from_end = || {
            let [near, rest] = piece.cut(&cut, side);
            away_from(imitator, wanted, &near, side, Trouble::AtStart).map(|reason| (near, reason, rest))
        };
        let toward_end = || {
            let [rest, near] = piece.cut(&cut, side.opposite());
            away_from(imitator, wanted, &near, side.opposite(), Trouble::AtFarEnd)
                .map(|reason| (near, reason, rest))
        };
        if let Some((near, reason, rest)) = from_end().or_else(|| is_singular.then(toward_end)?) {
            return Ok(joined(side, vec![(near, reason)], prove_within(imitator, wanted, &rest, cuts_left)?));
        }
    }
    Err(failure())
}

fn with_half_line(imitator: &Imitator, wanted: &Inequality, piece: &Piece, cuts_left: u32) -> Proven {
    let unbounded = |place| Failure { cause: Cause::Unbounded, place };
    let Some((side, end)) = SIDES.into_iter().find_map(|side| Some((side, piece.end(side).point()?))) else {
        return Err(unbounded(imitator.real(0.0)));
    };
    let scale = scale_at(imitator, end);
    for cut in DOUBLINGS
        .iter()
        .filter_map(|&count| point_beside(imitator, &end.place(), side.opposite(), &scale.scaled(count)))
    {
        let [bounded, half_line] = piece.cut(&cut, side);
        check_samples(imitator, &wanted.margin, &bounded)?;
        if let Some(reason) = away_from(imitator, wanted, &half_line, side, Trouble::AtFarEnd) {
            return Ok(joined(
                side,
                prove_within(imitator, wanted, &bounded, cuts_left)?,
                vec![(half_line, reason)],
            ));
        }
    }
    Err(unbounded(side.opposite().step(&end.place(), &scale.scaled(FAR_DOUBLINGS))))
}

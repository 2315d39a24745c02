//! Cuts the interval into pieces, on each of which the conclusion holds or a premise fails.

use super::exact;
use super::imitation::{Cause, Failure, Imitator};
use super::margin::{MOST_SECONDS, point_beside, prove, scale_at};
use super::obstacle::Obstacle;
use super::piece::{Piece, Point, Real, SIDES, Side, shortest_decimal, simple_points};
use super::plan::{Aim, Part, Reason};
use super::signs::{Value, at_once, value_at};
use super::statement::Inequality;
use super::term::Term;
use crate::interval::Interval;
use crate::number::Kernel;

/// How often a piece may be cut again.
const MOST_LEVELS: u32 = 300;

/// Before this level a failure may be due to a premise that has not shown yet.
const PATIENT_LEVELS: u32 = 8;

/// Past this level no exact point is guessed: where a margin is 0 on a stretch, every guess would be right.
const GUESSING_LEVELS: u32 = 24;

/// An exact point is guessed within 2 to these powers of a failure, relative to its size.
const GUESS_RADII: [i32; 4] = [-6, -14, -26, -44];

/// A half-line is cut at 2 to this power of the size of its end.
const HALF_LINE_STEP: i32 = 4;

/// Any one of these inequalities settles a piece.
pub(super) type Options = [(Aim, Inequality)];

pub(super) struct Cover<'a> {
    pub(super) imitator: &'a Imitator,
    pub(super) options: &'a Options,
    /// Points at which a margin may vanish exactly.
    pub(super) landmarks: &'a [Point],
}

/// Why there is no cover.
pub(super) enum Gap {
    At(Failure),
    Budget(Obstacle),
}

impl Cover<'_> {
    pub(super) fn of(&self, piece: &Piece) -> Result<Vec<Part>, Gap> {
        Ok(self.merged(self.parts(piece, 0)?))
    }

    fn parts(&self, piece: &Piece, level: u32) -> Result<Vec<Part>, Gap> {
        self.imitator.check_budget().map_err(Gap::Budget)?;
        let mut failures = Vec::new();
        for (aim, wanted) in self.options {
            match self.attempt(wanted, piece) {
                Ok(parts) => {
                    return Ok(parts
                        .into_iter()
                        .map(|(piece, reason)| Part { piece, aim: *aim, reason })
                        .collect());
                }
                Err(failure) => failures.push(failure),
            }
        }
        let telling = failures.iter().position(|failure| failure.cause != Cause::False).unwrap_or(0);
        let failure = failures.swap_remove(telling);
        let pieces = match self.special_point(piece, &failure, level) {
            _ if piece.as_point().is_some() => None,
            Some(point) => Some(around(piece, &point)),
            None if self.is_hopeless(piece, &self.options[telling].1, &failure, level) => None,
            None => self.middle(piece).map(|point| piece.cut(&point, Side::Left).into()),
        };
        let mut parts = Vec::new();
        for piece in pieces.ok_or(Gap::At(failure))? {
            parts.extend(self.parts(&piece, level + 1)?);
        }
        Ok(parts)
    }

    /// It is no use to search across a landmark at which the margin vanishes, or toward such an end that is excused.
    fn attempt(&self, wanted: &Inequality, piece: &Piece) -> Result<Vec<(Piece, Reason)>, Failure> {
        let inside = self.landmarks.iter().filter(|point| piece.surrounds(point));
        let ends = SIDES.into_iter().filter_map(|side| piece.end(side).point());
        let excused_ends =
            ends.filter(|end| piece.as_point().is_none() && self.has_other_way(wanted, &end.bounds));
        match inside.chain(excused_ends).find(|point| self.is_special(&wanted.margin, point)) {
            None => prove(self.imitator, wanted, piece),
            Some(point) => match at_once(self.imitator, wanted, piece) {
                Some(reason) => Ok(vec![(piece.clone(), reason)]),
                None => Err(Failure { cause: Cause::Tight, place: point.place() }),
            },
        }
    }

    /// Whether another inequality holds at this place, with room to spare.
    fn has_other_way(&self, wanted: &Inequality, place: &Interval<Real>) -> bool {
        let mut others = self.options.iter().filter(|(_, other)| other != wanted);
        others.any(|(_, other)| value_at(self.imitator, &other.margin, place) == Value::Positive)
    }

    fn is_special(&self, margin: &Term, point: &Point) -> bool {
        value_at(self.imitator, margin, &point.bounds) == Value::Undefined || self.vanishes(margin, point)
    }

    /// Exactly: beside a zero of high order, a margin is too small for any precision.
    fn vanishes(&self, margin: &Term, point: &Point) -> bool {
        value_at(self.imitator, margin, &point.bounds) == Value::Zero
            && exact::vanishing(margin.replacing(&Term::X, &point.term)).is_some()
    }

    /// A point of the piece at which some margin vanishes, so that no cut beside it will do.
    fn special_point(&self, piece: &Piece, failure: &Failure, level: u32) -> Option<Point> {
        let margins = || self.options.iter().map(|(_, wanted)| &wanted.margin);
        let closed_ends =
            SIDES.into_iter().filter(|&side| !piece.is_open(side)).filter_map(|side| piece.end(side).point());
        let mut known = self.landmarks.iter().filter(|point| piece.surrounds(point)).chain(closed_ends);
        if let Some(point) = known.find(|point| margins().any(|margin| self.is_special(margin, point))) {
            return Some(point.clone());
        }
        if level > GUESSING_LEVELS {
            return None;
        }
        let near_failure = GUESS_RADII
            .iter()
            .filter(|_| matches!(failure.cause, Cause::Tight | Cause::Costly))
            .map(|&radius| {
                let reach = Interval::point(failure.place.to_owned()).magnitude().scaled(radius);
                Interval::new(failure.place.sub_near(&reach), failure.place.add_near(&reach))
            });
        let narrow_piece = piece.interior().filter(|inside| level >= PATIENT_LEVELS && inside.is_bounded());
        let guesses = near_failure.chain(narrow_piece).flat_map(|range| simple_points(&range));
        let vanishes = |point: &Point| margins().any(|margin| self.vanishes(margin, point));
        guesses
            .filter_map(|term| self.imitator.point(term))
            .find(|point| piece.surrounds(point) && vanishes(point))
    }

    /// Whether it is no use to cut the piece on which `wanted` has failed.
    fn is_hopeless(&self, piece: &Piece, wanted: &Inequality, failure: &Failure, level: u32) -> bool {
        let place = Interval::point(failure.place.to_owned());
        let is_alone = || !self.has_other_way(wanted, &place);
        let is_patient = level < PATIENT_LEVELS && self.options.len() > 1;
        let may_hold = |(_, option): &(Aim, Inequality)| {
            matches!(value_at(self.imitator, &option.margin, &place), Value::Positive | Value::Zero)
        };
        level >= MOST_LEVELS
            || match failure.cause {
                Cause::False => !is_patient && !self.options.iter().any(may_hold),
                Cause::Tight => !is_patient && is_alone(),
                Cause::Unbounded => {
                    SIDES.iter().any(|&side| piece.end(side).point().is_some()) && (is_alone() || !is_patient)
                }
                Cause::Costly => false,
            }
    }

    /// A short decimal in the middle half of a bounded piece, or some way along a half-line.
    fn middle(&self, piece: &Piece) -> Option<Point> {
        let point = match SIDES.map(|side| piece.end(side).point()) {
            [None, None] => self.imitator.point(Term::int(0)),
            [Some(end), None] => self.along(end, Side::Right),
            [None, Some(end)] => self.along(end, Side::Left),
            [Some(_), Some(_)] => {
                let inside = piece.interior()?;
                let quarter: Real = inside.width().scaled(-2);
                let half = Interval::new(inside.lo.add_near(&quarter), inside.hi.sub_near(&quarter));
                self.imitator.point(shortest_decimal(&half)?)
            }
        };
        point.filter(|point| piece.surrounds(point))
    }

    fn along(&self, end: &Point, side: Side) -> Option<Point> {
        point_beside(self.imitator, &end.place(), side, &scale_at(self.imitator, end).scaled(HALF_LINE_STEP))
    }

    /// Neighbours that `interval` settles in the same way become one piece, where that is no slower.
    fn merged(&self, parts: Vec<Part>) -> Vec<Part> {
        let mut runs: Vec<Vec<Part>> = Vec::new();
        let is_plain = |part: &Part| matches!(part.reason, Reason::Interval(_)) && part.piece.is_bounded();
        for part in parts {
            match runs.last_mut() {
                Some(run) if run[0].aim == part.aim && is_plain(&run[0]) && is_plain(&part) => run.push(part),
                _ => runs.push(vec![part]),
            }
        }
        runs.into_iter().flat_map(|run| self.as_one(&run).map_or(run, |part| vec![part])).collect()
    }

    fn as_one(&self, run: &[Part]) -> Option<Part> {
        let [first, .., last] = run else { return None };
        let piece = Piece { from: first.piece.from.clone(), to: last.piece.to.clone() };
        let seconds: f64 = run.iter().map(|part| part.reason.seconds()).sum();
        let (_, wanted) = self.options.iter().find(|(aim, _)| *aim == first.aim)?;
        let by_search = || self.imitator.cheapest(wanted, &piece, seconds.min(MOST_SECONDS)).ok();
        let tactic = self.imitator.at_once(wanted, &piece).or_else(by_search)?;
        Some(Part { piece, aim: first.aim, reason: Reason::Interval(tactic) })
    }
}

/// The point as a piece of its own, between what is left on each side.
fn around(piece: &Piece, point: &Point) -> Vec<Piece> {
    let is_end = |side| piece.end(side).point().is_some_and(|end| end.term == point.term);
    let beside = |side: Side| {
        let [_, open] = piece.cut(point, side.opposite());
        (!is_end(side)).then_some(open)
    };
    [beside(Side::Left), Some(Piece::at(point)), beside(Side::Right)].into_iter().flatten().collect()
}

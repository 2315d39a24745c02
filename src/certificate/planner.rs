//! Plans the proof of a comparison: each `if` is split into its cases, and each case gets a cover of the interval.

use super::cover::{Cover, Gap};
use super::imitation::{Cause, Imitator};
use super::obstacle::Obstacle;
use super::piece::{End, Piece, Point, Real, shown, simple_points};
use super::plan::{Aim, Part, Plan};
use super::statement::{Inequality, Premises, unfolded};
use super::term::{Term, Test};
use super::windows;
use crate::interval::Interval;

const MOST_CASES: usize = 200;

/// So many optimisers get a window, or a guess at their exact place.
const MOST_NARROWS: usize = 32;

pub(super) struct Planner {
    pub(super) imitator: Imitator,
    pub(super) whole: Piece,
    landmarks: Vec<Point>,
    /// Where minorant's own proof found the margin to be least.
    centres: Vec<Real>,
}

impl Planner {
    /// `narrows` holds the optimisers, or the places where the sides are equal, of which some are known exactly.
    pub(super) fn new(
        imitator: Imitator,
        premises: &Premises,
        narrows: &[Interval<Real>],
        exact: &[Term],
    ) -> Result<Self, Obstacle> {
        let end = |end: &Option<Term>| match end {
            Some(term) => imitator.point(unfolded(term)).map(End::Closed).ok_or(Obstacle::UnfitEnd),
            None => Ok(End::Infinite),
        };
        let whole = Piece { from: end(&premises.ends[0])?, to: end(&premises.ends[1])? };
        let narrows = || narrows.iter().filter(|place| place.is_bounded()).take(MOST_NARROWS);
        let sides = premises.constraints.iter().flat_map(|constraint| [&constraint.left, &constraint.right]);
        // The sides may be equal on a whole stretch, which then ends at kinks.
        let ends = |place: &Interval<Real>| [&place.lo, &place.hi].map(|end| Interval::point(end.to_owned()));
        let guesses = narrows().cloned().chain(narrows().flat_map(ends));
        let candidates = [0, 1]
            .map(Term::int)
            .into_iter()
            .chain(exact.iter().map(unfolded))
            .chain(guesses.flat_map(|range| simple_points(&range)));
        let candidates = candidates.chain(sides.filter(|side| side.is_plain_constant()).cloned());
        let landmarks = candidates.filter_map(|term| imitator.point(term)).collect();
        Ok(Self { imitator, whole, landmarks, centres: narrows().map(Interval::middle).collect() })
    }

    /// A plan for `conclusion` on a piece, given the constraints.
    pub(super) fn plan(
        &self,
        conclusion: &Test,
        constraints: &[Test],
        piece: &Piece,
    ) -> Result<Plan, Obstacle> {
        let denials =
            constraints.iter().enumerate().map(|(k, test)| (Aim::Constraint(k), Inequality::denying(test)));
        let options =
            [(Aim::Conclusion, Inequality::confirming(conclusion))].into_iter().chain(denials).collect();
        self.by_cases(options, piece, &mut 0).map_err(|gap| match gap {
            Gap::Budget(obstacle) => obstacle,
            Gap::At(failure) => match failure.cause {
                Cause::False => Obstacle::Fails(shown(&failure.place)),
                Cause::Tight => Obstacle::Tight(shown(&failure.place)),
                Cause::Costly => Obstacle::TooCostly,
                Cause::Unbounded => Obstacle::InfiniteEnd,
            },
        })
    }

    /// Checks that at each point of the interval one of the inequalities holds.
    pub(super) fn check_any(&self, inequalities: Vec<Inequality>) -> Result<(), Gap> {
        let options = inequalities.into_iter().enumerate().map(|(k, wanted)| (Aim::Constraint(k), wanted));
        self.by_cases(options.collect(), &self.whole, &mut 0).map(drop)
    }

    fn by_cases(
        &self,
        options: Vec<(Aim, Inequality)>,
        piece: &Piece,
        count: &mut usize,
    ) -> Result<Plan, Gap> {
        let Some(test) = options.iter().find_map(|(_, wanted)| wanted.margin.first_test()).cloned() else {
            let parts =
                self.cover(&options, piece)?.into_iter().flat_map(|part| self.with_windows(&options, part));
            return Ok(Plan::Cover(parts.collect()));
        };
        let is_case = |(aim, _): &&(Aim, Inequality)| matches!(aim, Aim::Case(_));
        let aim = Aim::Case(options.iter().filter(is_case).count());
        let mut case = |holds: bool| {
            *count += 1;
            if *count > MOST_CASES {
                return Err(Gap::Budget(Obstacle::TooCostly));
            }
            let decided = |(aim, wanted): &(Aim, Inequality)| {
                (*aim, wanted.with_margin(wanted.margin.given(&test, holds)))
            };
            let mut options: Vec<_> = options.iter().map(decided).collect();
            options
                .push((aim, if holds { Inequality::denying(&test) } else { Inequality::confirming(&test) }));
            // A case that cannot arise needs no further split.
            let cases: Vec<_> = options.iter().filter(is_case).cloned().collect();
            let has_more = options.iter().any(|(_, wanted)| wanted.margin.first_test().is_some());
            match has_more.then(|| self.cover(&cases, piece).ok()).flatten() {
                Some(parts) => Ok(Plan::Cover(parts)),
                None => self.by_cases(options, piece, count),
            }
        };
        let both = [case(true)?, case(false)?];
        Ok(Plan::Cases(test, both.into()))
    }

    fn cover(&self, options: &[(Aim, Inequality)], piece: &Piece) -> Result<Vec<Part>, Gap> {
        Cover { imitator: &self.imitator, options, landmarks: &self.landmarks }.of(piece)
    }

    fn with_windows(&self, options: &[(Aim, Inequality)], part: Part) -> Vec<Part> {
        match options.first() {
            Some((Aim::Conclusion, wanted)) if part.aim == Aim::Conclusion && !self.centres.is_empty() => {
                windows::around(&self.imitator, wanted, part, &self.centres)
            }
            _ => vec![part],
        }
    }
}

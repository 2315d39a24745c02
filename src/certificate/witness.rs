//! Finds a point for the theorem `attained`: one that Coq can name, and at which all its comparisons hold.

use super::imitation::Imitator;
use super::obstacle::Obstacle;
use super::piece::{Piece, Point, Real, SIDES, shortest_decimal, simple_points};
use super::plan::Plan;
use super::planner::Planner;
use super::statement::{Inequality, Relation};
use super::term::Term;
use crate::interval::Interval;
use crate::number::Kernel;

/// The search in a box samples so many steps, and keeps one on each side of the best sample.
const STEPS: i32 = 8;

/// Each round gains two bits.
const BITS_PER_ROUND: u32 = 2;

/// How many of the optimisers are tried.
const MOST_BOXES: usize = 8;

/// The point, and a plan for each relation at it.
pub(super) fn find(
    planner: &Planner,
    relations: &[Relation],
    optimisers: &[Interval<Real>],
) -> Result<(Point, Vec<Plan>), Obstacle> {
    let Planner { imitator, whole, .. } = planner;
    let tests: Vec<_> = relations.iter().map(Relation::test).collect();
    let margins: Vec<Term> = tests.iter().map(|test| Inequality::confirming(test).margin).collect();
    let boxes = || optimisers.iter().take(MOST_BOXES).map(|place| bounded_part(imitator, place));
    let ends = SIDES.into_iter().filter_map(|side| whole.end(side).point()).map(|end| end.term.clone());
    let bounds = relations.iter().flat_map(|relation| [&relation.left, &relation.right]);
    let plain = boxes().flat_map(|place| shortest_decimal(&place).into_iter().chain(simple_points(&place)));
    let candidates = ends.chain(plain).chain(bounds.filter(|side| side.is_plain_constant()).cloned());
    let candidates = candidates.chain(boxes().filter_map(|place| searched(imitator, &margins, &place)));
    for point in candidates.filter_map(|term| imitator.point(term)) {
        imitator.check_budget()?;
        if let Ok(plans) = tests.iter().map(|test| planner.plan(test, &[], &Piece::at(&point))).collect() {
            return Ok((point, plans));
        }
    }
    Err(Obstacle::NoWitness)
}

fn bounded_part(imitator: &Imitator, place: &Interval<Real>) -> Interval<Real> {
    let reach = place.mignitude().greater(imitator.real(1.0)).scaled(2);
    if place.is_bounded() { place.clone() } else { place.meet(&Interval::new(reach.negated(), reach)) }
}

/// A lower bound on a margin at a place, in the branches that seem to be taken there.
fn least_value(imitator: &Imitator, margin: &Term, place: &Interval<Real>) -> Real {
    let mut margin = margin.clone();
    while let Some(test) = margin.first_test().cloned() {
        let holds = least_value(imitator, &Inequality::confirming(&test).margin, place).above_zero();
        margin = margin.given(&test, holds);
    }
    imitator.bounds(&margin, place).map_or(-Real::infinity(), |bounds| bounds.lo)
}

/// Narrows the box toward the place where the least margin is greatest, until all are positive on a whole step.
fn searched(imitator: &Imitator, margins: &[Term], place: &Interval<Real>) -> Option<Term> {
    let slack = |x: &Real| {
        let values =
            margins.iter().map(|margin| least_value(imitator, margin, &Interval::point(x.to_owned())));
        values.fold(Real::infinity(), Real::lesser)
    };
    let mut range = place.clone();
    for _ in 0..imitator.bits() / BITS_PER_ROUND {
        imitator.check_budget().ok()?;
        let step = range.width().div_near(&Real::int(STEPS));
        let at = |k: i32| range.lo.add_near(&step.mul_near(&Real::int(k.clamp(0, STEPS))));
        let slacks: Vec<Real> = (0..=STEPS).map(|k| slack(&at(k))).collect();
        if let Some(k) = slacks.windows(2).position(|pair| pair.iter().all(Real::above_zero)) {
            return shortest_decimal(&Interval::new(at(k as i32), at(k as i32 + 1)));
        }
        let best = (0..=STEPS).max_by(|&a, &b| slacks[a as usize].order(&slacks[b as usize]))?;
        range = Interval::new(at(best - 1), at(best + 1));
    }
    None
}

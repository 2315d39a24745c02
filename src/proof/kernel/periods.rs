//! What the periodic parts of a formula prove over many periods: bounds, signs, and a lower limit at infinity.

use std::cmp::Ordering;

use super::account::Account;
use super::cell::{CellId, Node, NodeId, Question};
use super::ledger::Ledger;
use super::limits::{approach_to, clear_tail, install, way_to, way_to_end};
use super::minimisers::contenders;
use super::problem::{End, Problem, Task};
use super::rules::Reason;
use crate::enclosure::{Extent, Extremes, Jet, LimitPoint, PeriodicParts, Side, Steady};
use crate::interval::{Endpoint, Image, Interval, Regularity};
use crate::method::Sense;
use crate::tape::Scalar;

/// A part is surveyed this many periods to either side of 0. That is above 1/2, and no simple fraction: a hole within
/// the rounding of an end would stay a gap.
const SURVEY_REACH: f64 = 0.5371;

/// Poses the minimum and the maximum of each periodic part over a whole period, and keeps what the accounts from
/// `search` prove. The other rules in this file do nothing without it.
pub(crate) fn survey<E: Endpoint>(
    ledger: &mut Ledger<'_, E>,
    mut search: impl FnMut(&Problem<'_>) -> Account<E>,
) {
    let (whole, bits) = (ledger.problem(), ledger.bits());
    let Some(formula) = PeriodicParts::of(whole.program) else { return };
    let mut extremes = Vec::new();
    for part in &formula.parts {
        let ends = [-SURVEY_REACH, SURVEY_REACH].map(|periods| Scalar::Double(periods * part.period));
        let mut regularity = Regularity::Partial;
        let bounds = [Sense::Minimum, Sense::Maximum].map(|sense| {
            let ends = ends.each_ref().map(End::Finite);
            let mut problem = Problem::new(&part.program, ends, Task::Optimum(sense), whole.goal);
            problem.is_strict = whole.is_strict;
            let account = search(&problem);
            assert!(account.problem == problem.id, "the account is of another problem");
            if !account.has_doubt() {
                regularity = Regularity::Defined;
            }
            // A gap may hide any lower value.
            let low = if account.gaps.is_empty() { account.enclosure.lo } else { -E::infinity() };
            let least = Interval::new(low, account.enclosure.hi).convert(bits);
            if sense == Sense::Maximum { least.neg() } else { least }
        });
        extremes.push(Extremes { bounds, regularity });
    }
    ledger.steady =
        Some(Steady { formula, extremes, is_negated: whole.task.sense() == Sense::Maximum, bits });
}

/// Bounds over `x` with which the strategy may guide itself.
pub(crate) fn estimate<E: Endpoint>(ledger: &Ledger<'_, E>, x: &Interval<E>) -> Option<Interval<E>> {
    let steady = ledger.steady.as_ref()?;
    let plain = steady.over(x).range;
    Some(steady.far_over(x).map_or_else(|| plain.clone(), |(range, _)| range.meet(&plain)))
}

/// Takes in bounds on a cell. What f approaches at an end of it lies within them too.
fn learn<E: Endpoint>(ledger: &mut Ledger<'_, E>, id: CellId, image: Image<E>) -> bool {
    for end in ledger.cell(id).ends {
        let node = &mut ledger.nodes[end as usize];
        if node.limit.is_some() && node.is_defined() && node.value.touches(&image.range) {
            node.value = node.value.meet(&image.range);
            ledger.offer(end);
        }
    }
    ledger.learn(id, Jet::level(image.range, image.regularity))
}

/// Bounds f on a cell by the ranges of its periodic parts. Says whether the cell stays open.
pub(crate) fn measure<E: Endpoint>(ledger: &mut Ledger<'_, E>, id: CellId) -> bool {
    let (Some(steady), place) = (&ledger.steady, ledger.view(id).place()) else { return true };
    let mut image = steady.over(&place);
    let by_expansion = (!place.is_bounded()).then(|| steady.far_over(&place)).flatten();
    ledger.probe.meter.boxes += 1;
    let has_one_sign = by_expansion.as_ref().is_some_and(|(_, sign)| sign.is_some_and(Ordering::is_ne));
    if let Some((range, _)) = by_expansion.filter(|(range, _)| range.touches(&image.range)) {
        image.range = image.range.meet(&range);
    }
    if !learn(ledger, id, image) {
        return false;
    }
    let has_no_root = has_one_sign && ledger.question == Question::Roots;
    if has_no_root {
        ledger.discharge(id, Reason::OneSign);
    }
    !has_no_root
}

/// Makes a limit node at infinity stand for the lower limit of f, if `tail` leads there and shows one. That is at most
/// whatever the node stood for. Says whether f stays above it on the tail.
fn fix_lower_limit<E: Endpoint>(ledger: &mut Ledger<'_, E>, limit: NodeId, tail: &Interval<E>) -> bool {
    let Some(lower) = ledger.steady.as_ref().and_then(|steady| steady.lower_limit(tail)) else {
        return false;
    };
    ledger.probe.meter.boxes += 2;
    let node = &mut ledger.nodes[limit as usize];
    let known = if node.is_defined() { node.value.hi.clone() } else { E::infinity() };
    node.value = Interval::new(lower.level.lo, lower.level.hi.lesser(known));
    node.regularity = Regularity::Defined;
    ledger.offer(limit);
    lower.is_strict_bound
}

/// Ends a cell that reaches infinity at the lower limit of f there. Says whether the cell stays open.
pub(crate) fn follow_tail<E: Endpoint>(ledger: &mut Ledger<'_, E>, id: CellId, end: Side) -> bool {
    let is_wanted = ledger.question == Question::Minimisers && ledger.steady.is_some();
    if !is_wanted || !matches!(way_to_end(ledger, id, end), Some(LimitPoint::Infinity(_))) {
        return true;
    }
    if ledger.view(id).end(end).limit.is_none() {
        // Until a value is known to be approached, the node must bound nothing.
        let unknown = Jet::level(Interval::entire(), Regularity::Undefined);
        let node = Node::of_jet(ledger.view(id).end(end).x.clone(), unknown, Extent::Point);
        let mut approach = approach_to(ledger, id, end);
        approach.oscillates = true;
        install(ledger, id, end, node, approach);
    }
    let (limit, place) = (ledger.cell(id).ends[end as usize], ledger.view(id).place());
    let stays_above = fix_lower_limit(ledger, limit, &place);
    if stays_above {
        ledger.discharge(id, Reason::AboveItsLimit(limit));
    }
    !stays_above
}

/// Rules out the cells and points that tie with a lower limit at infinity by rounding alone, if f stays above it as far
/// as they reach.
pub(crate) fn clear_beside<E: Endpoint>(ledger: &mut Ledger<'_, E>, limit: NodeId) {
    let Some(approach) = ledger.approach_of(ledger.node(limit)) else { return };
    let (point, side) = (approach.point, approach.side);
    // The limit must stay in the account, to answer for what leaves.
    let is_shown = ledger.question == Question::Minimisers && ledger.gap_at(&ledger.node(limit).x).is_none();
    if !is_shown
        || ledger.steady.is_none()
        || !matches!(way_to(ledger, point, side), Some(LimitPoint::Infinity(_)))
    {
        return;
    }
    let infinity = ledger.node(limit).x.clone();
    let on_its_side = contenders(ledger).map(|id| &ledger.node(id).x).filter(|x| x.sign() == infinity.sign());
    let tail = on_its_side.fold(infinity.clone(), |tail, x| tail.hull(x));
    if !tail.is_point() && fix_lower_limit(ledger, limit, &tail) {
        clear_tail(ledger, limit, |x| tail.covers(x));
    }
}

//! Ends a cell at a limit instead of a point: at a hole, at a jump, or at infinity.

use std::cmp::Ordering;

use super::cell::{Approach, CellId, Node, NodeId, Question};
use super::ledger::Ledger;
use super::minimisers::contenders;
use super::rules::Reason;
use crate::enclosure::{Behaviour, Extent, Jet, Lack, LimitPoint, Side, Tail, far_out, period};
use crate::interval::{Endpoint, Interval, Regularity};

/// An oscillation is sampled at this many phases.
pub(crate) const PHASES: i32 = 8;

/// The nodes of a cell: the one at this end, and the other.
fn near_and_far<E: Endpoint>(ledger: &Ledger<'_, E>, id: CellId, end: Side) -> [NodeId; 2] {
    [end, end.opposite()].map(|end| ledger.cell(id).ends[end as usize])
}

pub(super) fn approach_to<E: Endpoint>(ledger: &Ledger<'_, E>, id: CellId, end: Side) -> Approach<E> {
    let (point, support) = (ledger.point_at(id, end), ledger.view(id).place());
    Approach {
        point,
        side: end.opposite(),
        model: None,
        support,
        far_range: Interval::entire(),
        oscillates: false,
    }
}

/// Ends a cell at a limit. The point that it ended at keeps its node.
pub(super) fn install<E: Endpoint>(
    ledger: &mut Ledger<'_, E>,
    id: CellId,
    end: Side,
    mut node: Node<E>,
    approach: Approach<E>,
) {
    node.limit = Some(ledger.approaches.len() as u32);
    ledger.approaches.push(approach);
    ledger.cell_mut(id).ends[end as usize] = ledger.push_node(node);
}

/// Continues f up to an end of the cell by a Taylor model beside it. `None` if no model makes f continuous on the
/// cell. Otherwise it says whether the cell stays open.
pub(crate) fn continue_to<E: Endpoint>(ledger: &mut Ledger<'_, E>, id: CellId, end: Side) -> Option<bool> {
    let [near, far] = near_and_far(ledger, id, end);
    let is_usable = ledger.node(far).limit.is_none() && ledger.view(id).has_interior();
    let index = ledger.models.beside(near, end.opposite()).filter(|_| is_usable)?;
    let (place, point) = (ledger.view(id).place(), ledger.node(near).x.clone());
    let model = &ledger.models.adopted[index].0;
    let t = model.up_to(&ledger.node(far).x)?;
    ledger.probe.meter.boxes += 2;
    let jet = ledger.probe.through(model, &place, &t, Extent::Box);
    let mut approach = approach_to(ledger, id, end);
    let limit = match jet.regularity {
        Regularity::Partial | Regularity::Defined => return None,
        // The cell's inside is free of f, and the point has not been looked at.
        Regularity::Undefined => Node::of_jet(point, jet.clone(), Extent::Point),
        Regularity::Continuous | Regularity::Smooth => {
            let at_origin = ledger.probe.through(model, &point, &Interval::int(0), Extent::CurvedPoint);
            let mut limit = Node::of_jet(point, at_origin, Extent::CurvedPoint);
            limit.narrow(&jet.value, jet.regularity);
            approach.model = Some(index);
            limit
        }
    };
    install(ledger, id, end, limit, approach);
    ledger.refine(far);
    Some(ledger.learn(id, jet))
}

/// The way to a node's point from one side of it.
pub(super) fn way_to<E: Endpoint>(
    ledger: &mut Ledger<'_, E>,
    point: NodeId,
    side: Side,
) -> Option<LimitPoint<E>> {
    if ledger.node(point).x.is_bounded() {
        return Some(LimitPoint::Place(ledger.exact_point(point)?, side));
    }
    ledger.node(point).x.is_point().then_some(LimitPoint::Infinity(side.opposite()))
}

/// The way to an end of the cell from inside it. A cell that may be one point has none: a limit towards that point
/// could be taken from outside the domain.
pub(crate) fn way_to_end<E: Endpoint>(
    ledger: &mut Ledger<'_, E>,
    id: CellId,
    end: Side,
) -> Option<LimitPoint<E>> {
    if !ledger.view(id).has_interior() {
        return None;
    }
    way_to(ledger, ledger.point_at(id, end), end.opposite())
}

/// Notes a pole at `place` if f falls without bound on a tail that lies in the domain and leads there.
pub(super) fn note_pole<E: Endpoint>(ledger: &mut Ledger<'_, E>, tail: &Tail<E>, place: &Interval<E>) {
    if ledger.question == Question::Minimisers
        && matches!(tail.behaviour, Behaviour::Infinite(Ordering::Less))
    {
        ledger.pole = Some(place.clone());
    }
}

/// A range that f is sure to come arbitrarily close to on the tail.
fn level<E: Endpoint>(tail: &Tail<E>) -> Option<Interval<E>> {
    match &tail.behaviour {
        Behaviour::Limit { level, .. } | Behaviour::Wanders(level) => Some(level.clone()),
        Behaviour::Infinite(_) | Behaviour::Unknown => None,
    }
}

/// Ends the cell at a limit node with whatever value f is proven to approach there, if f has an asymptotic expansion
/// at that end. Says whether the cell now ends at a limit.
pub(crate) fn look_ahead<E: Endpoint>(ledger: &mut Ledger<'_, E>, id: CellId, end: Side) -> bool {
    let view = ledger.view(id);
    if view.end(end).limit.is_some() {
        return true;
    }
    // The lower bound of a continuous cell leans on the points at its ends.
    if view.is_continuous() && ledger.question != Question::Roots {
        return false;
    }
    let Some(way) = way_to_end(ledger, id, end) else { return false };
    let (place, mut approach) = (ledger.view(id).end(end).x.clone(), approach_to(ledger, id, end));
    let mut tails = Vec::new();
    match ledger.probe.tail(&way, &far_out(), None) {
        Err(Lack::Unknown) => return false,
        Err(Lack::Undefined) => {}
        Ok(tail) => {
            (approach.far_range, approach.oscillates) = (tail.range.clone(), tail.oscillates);
            let has_no_limit = matches!(tail.behaviour, Behaviour::Unknown | Behaviour::Wanders(_));
            tails.push(tail);
            // The points at one phase of an oscillation lie in the domain too, and f may have a limit along them.
            if has_no_limit && approach.oscillates && ledger.question == Question::Minimisers {
                tails.extend(
                    (0..PHASES).filter_map(|phase| ledger.probe.tail(&way, &far_out(), Some(phase)).ok()),
                );
            }
        }
    }
    tails.iter().for_each(|tail| note_pole(ledger, tail, &place));
    let jet = match tails.iter().filter_map(level).min_by(|a, b| a.hi.order(&b.hi)) {
        Some(lowest) => Jet::level(lowest, Regularity::Defined),
        // No value is known to be approached, so the node must bound nothing.
        None => Jet::level(Interval::entire(), Regularity::Undefined),
    };
    install(ledger, id, end, Node::of_jet(place, jet, Extent::Point), approach);
    let cell = ledger.cell_mut(id);
    cell.jet.regularity = cell.jet.regularity.min(Regularity::Defined);
    true
}

/// Gives a limit node the bounds of a limit that is one number, which is then the value that it stands for.
fn fix_limit<E: Endpoint>(ledger: &mut Ledger<'_, E>, id: NodeId, level: Interval<E>) {
    let node = &mut ledger.nodes[id as usize];
    node.value = if node.is_defined() { node.value.meet(&level) } else { level };
    node.regularity = node.regularity.max(Regularity::Defined);
    ledger.offer(id);
}

/// Bounds f by its asymptotic expansion on a cell that ends at a limit. Says whether the cell stays open.
pub(crate) fn follow_tail<E: Endpoint>(ledger: &mut Ledger<'_, E>, id: CellId, end: Side) -> bool {
    let [near, far] = near_and_far(ledger, id, end);
    let Some(way) = way_to_end(ledger, id, end).filter(|_| ledger.node(near).limit.is_some()) else {
        return true;
    };
    let Some(z_at_far) = way.z(&ledger.node(far).x) else { return true };
    let tail = match ledger.probe.tail(&way, &Interval::new(z_at_far.lo, E::infinity()), None) {
        Ok(tail) => tail,
        Err(Lack::Undefined) => {
            return ledger.learn(id, Jet::level(Interval::entire(), Regularity::Undefined));
        }
        Err(Lack::Unknown) => return true,
    };
    if !ledger.learn(id, Jet::level(tail.range, Regularity::Defined)) {
        return false;
    }
    let reason = match (ledger.question, tail.behaviour) {
        (Question::Minimisers, Behaviour::Limit { level, side: Some(Ordering::Greater) }) => {
            fix_limit(ledger, near, level);
            Reason::AboveItsLimit(near)
        }
        (Question::Roots, _) if tail.sign.is_some_and(Ordering::is_ne) => Reason::OneSign,
        _ => return true,
    };
    ledger.discharge(id, reason);
    false
}

/// Rules out the cells and points near a limit that tie with it by rounding alone, if the expansion there shows that
/// f stays above the limit as far as they reach.
pub(crate) fn clear_beside<E: Endpoint>(ledger: &mut Ledger<'_, E>, limit: NodeId) {
    let Some(&Approach { point, side, .. }) = ledger.approach_of(ledger.node(limit)) else { return };
    // The limit must stay in the account, to answer for what leaves.
    if ledger.question != Question::Minimisers || ledger.gap_at(&ledger.node(limit).x).is_some() {
        return;
    }
    let Some(way) = way_to(ledger, point, side) else { return };
    // The expansion's variable z grows without bound towards the limit, and is finite just on the way there.
    let least_z = |x: &Interval<E>| way.z(x).filter(Interval::is_bounded).map(|z| z.lo);
    let Some(start) = contenders(ledger).filter_map(|id| least_z(&ledger.node(id).x)).reduce(E::lesser)
    else {
        return;
    };
    let tail = ledger.probe.tail(&way, &Interval::new(start.clone(), E::infinity()), None);
    let Ok(Tail { behaviour: Behaviour::Limit { level, side: Some(Ordering::Greater) }, .. }) = tail else {
        return;
    };
    fix_limit(ledger, limit, level);
    clear_tail(ledger, limit, |x| least_z(x).is_some_and(|z| z >= start));
}

/// Rules out the cells and points of a tail on which f is proven to stay above the limit at its end.
pub(super) fn clear_tail<E: Endpoint>(
    ledger: &mut Ledger<'_, E>,
    limit: NodeId,
    is_in_tail: impl Fn(&Interval<E>) -> bool,
) {
    let is_end_in_tail = |&end: &NodeId| end == limit || is_in_tail(&ledger.node(end).x);
    let cleared: Vec<CellId> =
        ledger.open_cells().filter(|&id| ledger.cell(id).ends.iter().all(is_end_in_tail)).collect();
    for id in cleared {
        ledger.discharge(id, Reason::AboveItsLimit(limit));
    }
    for node in ledger.nodes.iter_mut().filter(|node| node.limit.is_none()) {
        node.is_excluded |= is_in_tail(&node.x);
    }
}

/// Marks a cell that reaches infinity if a whole period of f lies between it and the domain's other end, or 0.
pub(crate) fn repeats<E: Endpoint>(ledger: &mut Ledger<'_, E>, id: CellId) -> bool {
    let (place, [start, end]) = (ledger.view(id).place(), &ledger.ends);
    let or_zero = |x: &E| if x.is_finite() { x.clone() } else { E::zero() };
    let room = match (place.lo.is_finite(), place.hi.is_finite()) {
        (true, false) => place.lo.sub_down(&or_zero(&start.hi)),
        (false, true) => or_zero(&end.lo).sub_down(&place.hi),
        _ => return false,
    };
    let repeats = period::<E>(ledger.problem().program, ledger.bits()).is_some_and(|period| period < room);
    ledger.cell_mut(id).repeats = repeats;
    repeats
}

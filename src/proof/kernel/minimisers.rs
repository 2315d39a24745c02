//! The parts of a ledger that may hold a minimiser.

use super::cell::{CellId, Node, NodeId};
use super::goal::Scales;
use super::ledger::Ledger;
use super::part::{Part, Presentation, preferred};
use crate::interval::{Endpoint, Regularity};

/// A point is no minimiser if it is above the best, or if f falls from it into the domain outside the gaps.
pub(crate) fn may_be_minimiser<E: Endpoint>(ledger: &Ledger<'_, E>, node: &Node<E>) -> bool {
    let is_edge = || {
        node.limit.is_some()
            || ledger.ends.iter().any(|end| end.touches(&node.x))
            || ledger.gap_at(&node.x).is_some()
    };
    node.regularity > Regularity::Undefined
        && node.value.lo <= ledger.ceiling
        && (node.slope.has_zero() || is_edge())
        && !node.is_excluded
}

fn cells<E: Endpoint>(ledger: &Ledger<'_, E>) -> impl Iterator<Item = CellId> {
    ledger.open_cells().filter(|&id| ledger.cell(id).low <= ledger.ceiling)
}

fn nodes<E: Endpoint>(ledger: &Ledger<'_, E>) -> impl Iterator<Item = NodeId> {
    (0..).zip(&ledger.nodes).filter(|(_, node)| may_be_minimiser(ledger, node)).map(|(id, _)| id)
}

/// The nodes at or between which f may attain its minimum.
pub(super) fn contenders<E: Endpoint>(ledger: &Ledger<'_, E>) -> impl Iterator<Item = NodeId> {
    let points = nodes(ledger).filter(|&id| ledger.node(id).limit.is_none());
    cells(ledger).flat_map(|id| ledger.cell(id).ends).chain(points)
}

/// Whether it is proven that only limits are left, so that no point attains the infimum.
pub(crate) fn is_only_approached<E: Endpoint>(ledger: &Ledger<'_, E>) -> bool {
    ledger.gaps().is_empty() && ledger.inherited_parts().is_empty() && contenders(ledger).next().is_none()
}

/// Whether the cell has only values that other parts answer for. A gap could hide those.
fn is_repeat<E: Endpoint>(ledger: &Ledger<'_, E>, id: CellId) -> bool {
    ledger.cell(id).repeats && ledger.gaps().is_empty()
}

fn part_of_cell<E: Endpoint>(
    ledger: &Ledger<'_, E>,
    id: CellId,
    scales: &Scales<E>,
    wishes: &impl Presentation<E>,
) -> Part<E> {
    let (cell, view) = (ledger.cell(id), ledger.view(id));
    // The period that it repeats has the lower bound for both.
    let low = if is_repeat(ledger, id) { ledger.ceiling.clone() } else { cell.low.clone() };
    let part = match &cell.focus {
        // A Newton step's box is widened to the point from which it was taken.
        Some(focus) => {
            let near = cell.ends[view.nearer_end() as usize];
            Part::new(focus.hull(&ledger.node(near).x), low, Some(near))
        }
        None => {
            let defined = cell.ends.into_iter().filter(|&end| ledger.node(end).is_defined());
            Part::new(view.place(), low, preferred(defined, wishes))
        }
    };
    let has_clear_slopes = view.is_convex() && !view.left.slope.has_zero() && !view.right.slope.has_zero();
    let is_unfinished =
        has_clear_slopes && view.can_split() && !ledger.problem().goal.accepts_box(&part.place, scales);
    Part { is_flat: wishes.is_flat(id), is_unfinished, ..part }
}

pub(super) fn part_of_node<E: Endpoint>(ledger: &Ledger<'_, E>, id: NodeId) -> Part<E> {
    let node = ledger.node(id);
    let support =
        ledger.approach_of(node).map_or_else(|| node.x.clone(), |approach| node.x.hull(&approach.support));
    Part {
        support,
        is_exact: true,
        ..Part::new(node.x.clone(), node.value.lo.clone(), node.is_defined().then_some(id))
    }
}

pub(super) fn parts<E: Endpoint>(
    ledger: &Ledger<'_, E>,
    scales: &Scales<E>,
    wishes: &impl Presentation<E>,
) -> Vec<Part<E>> {
    let of_nodes = nodes(ledger).map(|id| {
        let part = part_of_node(ledger, id);
        // The values that f comes close to at infinity are those of its tail.
        let ends_repeat = |cell| is_repeat(ledger, cell) && ledger.cell(cell).ends.contains(&id);
        let is_end_of_repeat = !part.place.is_bounded() && ledger.open_cells().any(ends_repeat);
        if is_end_of_repeat { Part { low: ledger.ceiling.clone(), ..part } } else { part }
    });
    cells(ledger).map(|id| part_of_cell(ledger, id, scales, wishes)).chain(of_nodes).collect()
}

//! The parts of a ledger that may hold a root, and how many each is proven to hold.

use std::cmp::Ordering;

use super::cell::{CellId, Node, NodeId};
use super::goal::Scales;
use super::ledger::Ledger;
use super::minimisers::part_of_node;
use super::part::{Part, Presentation};
use super::root::RootKind;
use crate::interval::{Endpoint, Interval, Regularity};

/// Whether f is proven to have this sign at a node. At a point, 0 will do for either sign, since that is a root too.
/// At a limit it will not.
fn has_sign<E: Endpoint>(node: &Node<E>, sign: Ordering) -> bool {
    let nearest_to_zero = if sign.is_lt() { &node.value.hi } else { &node.value.lo };
    node.is_defined()
        && (node.value.sign() == Some(sign) || (node.limit.is_none() && nearest_to_zero.is_zero()))
}

/// For cells in a row. If f is continuous and has both signs there is a root, by the intermediate value theorem. A
/// slope of one sign throughout leaves room for no second.
fn kind_of_run<E: Endpoint>(ledger: &Ledger<'_, E>, run: &[CellId]) -> RootKind {
    let takes =
        |sign| run.iter().flat_map(|&id| ledger.cell(id).ends).any(|end| has_sign(ledger.node(end), sign));
    let has_slope =
        |sign| run.iter().map(|&id| ledger.cell(id).jet.slope.sign()).all(|slope| slope == Some(sign));
    let first = ledger.view(run[0]);
    let has_root = first.is_continuous() && takes(Ordering::Less) && takes(Ordering::Greater);
    let is_zero_throughout = first.jet.regularity >= Regularity::Defined && first.jet.value.is_zero();
    if has_root && (has_slope(Ordering::Less) || has_slope(Ordering::Greater)) {
        RootKind::Unique
    } else if has_root || is_zero_throughout {
        RootKind::Exists
    } else {
        RootKind::Possible
    }
}

/// For a node that no open cell ends at. Nothing next to it may be a root, so one that is proven is alone.
fn kind_of_lone_node<E: Endpoint>(ledger: &Ledger<'_, E>, node: &Node<E>) -> RootKind {
    let may_be_multiple = node.regularity == Regularity::Smooth && node.slope.has_zero();
    match node.is_defined() && node.value.is_zero() {
        true if !may_be_multiple && (node.x.is_point() || ledger.are_nodes_numbers()) => RootKind::Unique,
        true => RootKind::Exists,
        false => RootKind::Possible,
    }
}

fn part_of_run<E: Endpoint>(
    ledger: &Ledger<'_, E>,
    run: &[CellId],
    scales: &Scales<E>,
    wishes: &impl Presentation<E>,
) -> Part<E> {
    let focus = |id: CellId| ledger.cell(id).focus.clone().unwrap_or_else(|| ledger.view(id).place());
    let ends = || run.iter().flat_map(|&id| ledger.cell(id).ends).map(|end| ledger.node(end));
    let blurred = ends().filter(|node| node.may_be_root()).map(|node| node.x.clone());
    let place = run.iter().map(|&id| focus(id)).chain(blurred).fold(focus(run[0]), |all, one| all.hull(&one));
    let has_clear_values = ends().all(|node| !node.value.has_zero());
    let is_too_wide = ledger.view(run[0]).can_split() && !ledger.problem().goal.accepts_box(&place, scales);
    let is_unseen = |&id: &CellId| {
        let cell = ledger.cell(id);
        !cell.is_measured && cell.jet.value == Interval::entire() && (is_too_wide || !place.is_bounded())
    };
    let is_unfinished = (has_clear_values && is_too_wide) || run.iter().any(is_unseen);
    let (kind, is_flat) = (kind_of_run(ledger, run), run.iter().any(|&id| wishes.is_flat(id)));
    Part {
        kind,
        is_flat: is_flat && kind != RootKind::Unique,
        is_unfinished,
        ..Part::new(place, -E::infinity(), None)
    }
}

pub(super) fn parts<E: Endpoint>(
    ledger: &Ledger<'_, E>,
    scales: &Scales<E>,
    wishes: &impl Presentation<E>,
) -> Vec<Part<E>> {
    let mut cells: Vec<CellId> =
        ledger.open_cells().filter(|&id| !ledger.gaps.cover(&ledger.view(id).place())).collect();
    cells.sort_by(|&a, &b| ledger.view(a).left.x.lo.order(&ledger.view(b).left.x.lo));
    // A node with a clear sign parts two runs, and so does a cell that is not continuous.
    let are_linked = |&a: &CellId, &b: &CellId| {
        let shared = ledger.cell(a).ends[1];
        let are_continuous = ledger.view(a).is_continuous() && ledger.view(b).is_continuous();
        shared == ledger.cell(b).ends[0] && ledger.node(shared).may_be_root() && are_continuous
    };
    let mut is_lone = vec![true; ledger.nodes.len()];
    cells.iter().flat_map(|&id| ledger.cell(id).ends).for_each(|end| is_lone[end as usize] = false);
    let lone = (0..)
        .zip(&ledger.nodes)
        .filter(|&(id, node): &(NodeId, _)| is_lone[id as usize] && node.may_be_root());
    let of_nodes =
        lone.map(|(id, node)| Part { kind: kind_of_lone_node(ledger, node), ..part_of_node(ledger, id) });
    cells.chunk_by(are_linked).map(|run| part_of_run(ledger, run, scales, wishes)).chain(of_nodes).collect()
}

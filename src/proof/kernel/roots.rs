//! How many roots a part of the domain is proven to hold.

use std::cmp::Ordering;

use super::{CellId, Ledger, NodeId, Part};
use crate::interval::{Endpoint, Interval, Regularity};
use crate::number::Float;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Multiplicity {
    Possible,
    Exists,
    Unique,
}

impl Multiplicity {
    /// Of the union of two parts.
    pub(crate) fn together(self, other: Self) -> Self {
        self.max(other).min(Self::Exists)
    }
}

/// Keeps sorted boxes true after they have been rounded outward. A root is unique only in a box that touches no other
/// box and no gap, since those may hold further roots.
pub(crate) fn separate<F: Float>(boxes: &mut Vec<(Interval<F>, Multiplicity)>, gaps: &[Interval<F>]) {
    boxes.dedup_by(|next, kept| {
        let touches = next.0.lo <= kept.0.hi;
        if touches {
            *kept = (kept.0.hull(&next.0), kept.1.together(next.1));
        }
        touches
    });
    for (place, roots) in boxes {
        let next_gap = gaps.get(gaps.partition_point(|gap| gap.hi < place.lo));
        if next_gap.is_some_and(|gap| gap.touches(place)) {
            *roots = (*roots).min(Multiplicity::Exists);
        }
    }
}

impl<E: Endpoint> Ledger<'_, E> {
    fn is_zero_at(&self, id: NodeId) -> bool {
        let node = self.node(id);
        node.is_defined() && node.limit.is_none() && node.value.is_zero()
    }

    pub(super) fn may_be_root(&self, id: NodeId) -> bool {
        let node = self.node(id);
        let is_point = node.regularity > Regularity::Undefined && node.limit.is_none();
        is_point && node.value.has_zero() && !node.is_excluded
    }

    /// The nodes that may be roots, and that no open cell ends at.
    pub(crate) fn lone_roots(&self) -> Vec<NodeId> {
        let mut is_lone = vec![true; self.nodes.len()];
        for end in self.cells.iter().flatten().flat_map(|cell| cell.ends) {
            is_lone[end as usize] = false;
        }
        (0..self.nodes.len() as NodeId).filter(|&id| is_lone[id as usize] && self.may_be_root(id)).collect()
    }

    /// For continuous cells in a row. A change of sign or a node at 0 shows a root, and a slope of one sign
    /// throughout leaves room for no second.
    fn multiplicity(&self, run: &[CellId]) -> Multiplicity {
        let nodes = || run.iter().flat_map(|&id| self.cell(id).ends);
        // At a point, 0 will do for either sign, since that is a root too. At a limit it will not.
        let takes = |sign: Ordering| {
            nodes().map(|id| self.node(id)).filter(|node| node.is_defined()).any(|node| {
                let nearest = if sign.is_lt() { &node.value.hi } else { &node.value.lo };
                node.value.sign() == Some(sign) || (node.limit.is_none() && nearest.is_zero())
            })
        };
        let slopes = || run.iter().map(|&id| self.cell(id).jet.slope.sign());
        let is_monotone =
            [Ordering::Less, Ordering::Greater].iter().any(|&sign| slopes().all(|slope| slope == Some(sign)));
        let is_continuous = self.view(run[0]).is_continuous();
        let has_root = is_continuous && takes(Ordering::Less) && takes(Ordering::Greater);
        let jet = &self.cell(run[0]).jet;
        match (has_root, is_monotone) {
            (true, true) => Multiplicity::Unique,
            (true, false) => Multiplicity::Exists,
            _ if jet.regularity >= Regularity::Defined && jet.value.is_zero() => Multiplicity::Exists,
            _ => Multiplicity::Possible,
        }
    }

    pub(super) fn root_parts(&self, is_flat: impl Fn(CellId) -> bool) -> Vec<Part<E>> {
        let is_outside_gaps = |id: &CellId| {
            let place = self.view(*id).place();
            self.gap_at(&place).is_none_or(|gap| !gap.covers(&place))
        };
        let mut cells: Vec<CellId> = self.open_cells().filter(is_outside_gaps).collect();
        cells.sort_by(|&a, &b| self.view(a).left.x.lo.order(&self.view(b).left.x.lo));
        // A node with a clear sign parts two runs.
        let are_linked = |&a: &CellId, &b: &CellId| {
            let shared = self.cell(a).ends[1];
            shared == self.cell(b).ends[0]
                && self.may_be_root(shared)
                && self.view(a).is_continuous()
                && self.view(b).is_continuous()
        };
        let (mut parts, mut is_taken) = (Vec::new(), vec![false; self.nodes.len()]);
        for run in cells.chunk_by(are_linked) {
            let mut part = Part { roots: self.multiplicity(run), ..self.part_of_cell(self.cell(run[0])) };
            for &id in run {
                part.place = part.place.hull(&self.part_of_cell(self.cell(id)).place);
                part.is_flat |= is_flat(id);
                for node in self.cell(id).ends.into_iter().filter(|&node| self.may_be_root(node)) {
                    (part.place, part.witness) = (part.place.hull(&self.node(node).x), Some(node));
                    is_taken[node as usize] = true;
                }
            }
            parts.push(Part { support: part.place.clone(), ..part });
        }
        let lone =
            (0..self.nodes.len() as NodeId).filter(|&id| self.may_be_root(id) && !is_taken[id as usize]);
        parts.extend(lone.map(|id| Part { roots: self.lone_multiplicity(id), ..self.part_of_node(id) }));
        parts
    }

    /// For a node that no open cell ends at. Nothing next to it may be a root, so one that is proven is alone.
    fn lone_multiplicity(&self, id: NodeId) -> Multiplicity {
        let node = self.node(id);
        let may_be_multiple = node.regularity == Regularity::Smooth && node.slope.has_zero();
        let is_one_number = node.x.is_point() || self.are_nodes_numbers();
        match self.is_zero_at(id) {
            true if is_one_number && !may_be_multiple => Multiplicity::Unique,
            true => Multiplicity::Exists,
            false => Multiplicity::Possible,
        }
    }
}

//! Reads the enclosure, the boxes and the gaps off the ledger, and starts the next ledger from them.

use super::roots::Multiplicity;
use super::{Cell, CellId, End, Ledger, NodeId, Probe, Question};
use crate::enclosure::Side;
use crate::interval::{Endpoint, Interval, Regularity, united};
use crate::number::Round;
use crate::proof::rules::Node;

/// A part of the domain that may hold what is sought.
#[derive(Clone)]
pub(crate) struct Part<E> {
    pub(crate) place: Interval<E>,
    /// It holds `place`, and what a later stage needs to find a limit again.
    pub(super) support: Interval<E>,
    /// No minimiser in it has a lower value.
    pub(crate) low: E,
    pub(crate) roots: Multiplicity,
    /// Its best node. This and the next bound nothing.
    pub(crate) witness: Option<NodeId>,
    /// Whether it is wide by nature, as a plateau or a gap is, and not for lack of precision.
    pub(crate) is_flat: bool,
    /// Whether it is one node and nothing else.
    pub(crate) is_exact: bool,
}

impl<E: Endpoint> Part<E> {
    pub(super) fn new(place: Interval<E>, low: E, witness: Option<NodeId>) -> Self {
        Self {
            support: place.clone(),
            place,
            low,
            roots: Multiplicity::Possible,
            witness,
            is_flat: false,
            is_exact: false,
        }
    }

    fn convert<T: Endpoint>(&self, bits: u32) -> Part<T> {
        let (place, support, low) =
            (self.place.convert(bits), self.support.convert(bits), self.low.convert(bits, Round::Down));
        Part {
            place,
            support,
            low,
            roots: self.roots,
            witness: None,
            is_flat: self.is_flat,
            is_exact: self.is_exact,
        }
    }
}

/// What a ledger has proven. Outside the gaps, all that is sought lies in the parts.
pub(crate) struct Account<E> {
    /// Holds the infimum outside the gaps.
    enclosure: Interval<E>,
    /// Sorted and disjoint.
    parts: Vec<Part<E>>,
    gaps: Vec<Interval<E>>,
    pole: Option<Interval<E>>,
}

impl<E: Endpoint> Account<E> {
    pub(crate) fn enclosure(&self) -> &Interval<E> {
        &self.enclosure
    }

    pub(crate) fn parts(&self) -> &[Part<E>] {
        &self.parts
    }

    pub(crate) fn gaps(&self) -> &[Interval<E>] {
        &self.gaps
    }

    /// A place near which f is proven to fall without bound.
    pub(crate) fn pole(&self) -> Option<&Interval<E>> {
        self.pole.as_ref()
    }

    /// The same, rounded outward into another type. Parts that then touch become one.
    pub(crate) fn convert<T: Endpoint>(&self, bits: u32) -> Account<T> {
        Account {
            enclosure: self.enclosure.convert(bits),
            parts: joined(
                self.parts.iter().map(|part| part.convert(bits)).collect(),
                |_, _| false,
                |first, _| first,
            ),
            gaps: united(self.gaps.iter().map(|gap| gap.convert(bits)).collect()),
            pole: self.pole.as_ref().map(|pole| pole.convert(bits)),
        }
    }
}

/// Sorts parts, and joins those that touch or that `belong` together. A union only ever claims less.
fn joined<E: Endpoint>(
    mut parts: Vec<Part<E>>,
    mut belong: impl FnMut(&Part<E>, &Part<E>) -> bool,
    better: impl Fn(NodeId, NodeId) -> NodeId,
) -> Vec<Part<E>> {
    parts.sort_by(|a, b| a.place.lo.order(&b.place.lo));
    parts.dedup_by(|next, kept| {
        let is_one = next.place.lo <= kept.place.hi || belong(kept, next);
        if is_one {
            (kept.place, kept.support) = (kept.place.hull(&next.place), kept.support.hull(&next.support));
            kept.low = kept.low.clone().lesser(next.low.clone());
            kept.roots = kept.roots.together(next.roots);
            kept.witness = kept.witness.into_iter().chain(next.witness).reduce(&better);
            (kept.is_flat, kept.is_exact) = (kept.is_flat || next.is_flat, false);
        }
        is_one
    });
    parts
}

impl<'a, E: Endpoint> Ledger<'a, E> {
    /// Opens what an earlier account left. Parts for which `is_done` holds are carried over, and so are the gaps
    /// unless `reopens_gaps`. `None` if the budget ends on the way.
    #[cfg_attr(not(feature = "mp"), expect(dead_code, reason = "there is no higher precision"))]
    pub(crate) fn resumed(
        probe: Probe<'a, E>,
        question: Question,
        ends: [End<'a>; 2],
        earlier: &Account<E>,
        is_done: impl Fn(&Part<E>) -> bool,
        reopens_gaps: bool,
    ) -> Option<Self> {
        let mut ledger = Self::empty(probe, question, ends);
        ledger.earlier_ceiling = earlier.enclosure.hi.clone();
        let (done, open): (Vec<_>, Vec<_>) = earlier.parts.iter().cloned().partition(is_done);
        let mut regions: Vec<_> = open.into_iter().map(|part| part.support).collect();
        ledger.carried = done;
        for gap in &earlier.gaps {
            if reopens_gaps {
                regions.push(gap.clone());
            } else {
                // Should the gap be withdrawn, this part is still there.
                ledger.carried.push(Part::new(gap.clone(), -E::infinity(), None));
                ledger.add_gap(gap.clone());
            }
        }
        for region in united(regions) {
            if !ledger.probe.meter.has_room_for(2) {
                return None;
            }
            ledger.open(&region);
        }
        Some(ledger)
    }

    /// A point is no minimiser if it is above the best, or if f falls from it into the domain outside the gaps.
    pub(super) fn may_be_minimiser(&self, node: &Node<E>) -> bool {
        let is_edge = || {
            node.limit.is_some()
                || self.ends.iter().any(|(_, x)| x.touches(&node.x))
                || self.gap_at(&node.x).is_some()
        };
        node.regularity > Regularity::Undefined
            && node.value.lo <= self.ceiling
            && (node.slope.has_zero() || is_edge())
            && !node.is_excluded
    }

    /// The nodes at or between which f may attain its minimum.
    pub(super) fn contenders(&self) -> impl Iterator<Item = NodeId> {
        let cells = self.cells.iter().flatten().filter(|cell| cell.low <= self.ceiling);
        let points =
            (0..).zip(&self.nodes).filter(|(_, node)| node.limit.is_none() && self.may_be_minimiser(node));
        cells.flat_map(|cell| cell.ends).chain(points.map(|(id, _)| id))
    }

    /// The boxes that an earlier stage has settled.
    pub(crate) fn carried(&self) -> impl Iterator<Item = &Interval<E>> {
        self.carried.iter().map(|part| &part.place)
    }

    /// Whether it is proven that only limits are left, so that no point attains the infimum.
    pub(crate) fn is_only_approached(&self) -> bool {
        self.gaps.is_empty() && self.carried.is_empty() && self.contenders().next().is_none()
    }

    /// Takes the tightest bounds at each end of the domain that may be a minimiser, where the value is often exact.
    pub(crate) fn tighten_ends(&mut self) {
        for id in 0..self.nodes.len().min(self.ends.len()) {
            let node = &self.nodes[id];
            if node.limit.is_none()
                && node.regularity == Regularity::Smooth
                && self.may_be_minimiser(node)
                && let Some(tight) = self.probe.tightened(node.x.clone())
            {
                self.nodes[id].meet(tight);
                self.offer(id as NodeId);
            }
        }
    }

    pub(super) fn part_of_node(&self, id: NodeId) -> Part<E> {
        let node = self.node(id);
        let mut part = Part::new(node.x.clone(), node.value.lo.clone(), node.is_defined().then_some(id));
        part.is_exact = true;
        self.approach_of(node)
            .into_iter()
            .for_each(|approach| part.support = part.support.hull(&approach.support));
        part
    }

    pub(super) fn part_of_cell(&self, cell: &Cell<E>) -> Part<E> {
        let view = self.view_of(cell);
        let witness =
            cell.ends.into_iter().filter(|&id| self.node(id).is_defined()).reduce(|a, b| self.better(a, b));
        Part::new(cell.focus.clone().unwrap_or_else(|| view.place()), cell.low.clone(), witness)
    }

    /// The node to show for both. A point goes before a limit unless it merely comes close to it.
    fn better(&self, first: NodeId, second: NodeId) -> NodeId {
        let (a, b) = (self.node(first), self.node(second));
        let beats_limit = |point: &Node<E>, limit: &Node<E>| {
            let is_plateau = limit.slope.is_zero() && limit.curvature.is_zero() && point.slope.is_zero();
            let may_attain = is_plateau
                || point.x == limit.x
                || self.approach_of(limit).is_some_and(|approach| approach.oscillates);
            if may_attain { point.value.lo <= limit.value.hi } else { point.value.hi <= limit.value.lo }
        };
        let is_first = match (self.question, a.limit.is_some(), b.limit.is_some()) {
            (Question::Roots, ..) => a.value.magnitude() <= b.value.magnitude(),
            (_, true, false) => !beats_limit(b, a),
            (_, false, true) => beats_limit(a, b),
            _ => a.value.hi <= b.value.hi,
        };
        if is_first { first } else { second }
    }

    /// Whether the cell has only values that other parts answer for.
    fn is_repeat(&self, id: CellId) -> bool {
        self.cell(id).repeats && self.gaps.is_empty()
    }

    fn minimiser_parts(&self, is_flat: impl Fn(CellId) -> bool) -> Vec<Part<E>> {
        let cells = self.open_cells().filter(|&id| self.cell(id).low <= self.ceiling).map(|id| {
            let mut part = Part { is_flat: is_flat(id), ..self.part_of_cell(self.cell(id)) };
            if self.is_repeat(id) {
                part.low = self.ceiling.clone();
            }
            // A Newton step's box is widened to the point from which it was taken.
            if let Some(focus) = &self.cell(id).focus {
                let near = self.cell(id).ends[self.view(id).nearer_end() as usize];
                (part.place, part.witness) = (focus.hull(&self.node(near).x), Some(near));
                part.support = part.place.clone();
            }
            part
        });
        let nodes = (0..self.nodes.len() as NodeId).filter(|&id| self.may_be_minimiser(self.node(id)));
        let nodes = nodes.map(|id| {
            let mut part = self.part_of_node(id);
            // The values that f comes close to at infinity are those of its tail.
            let ends_repeating_tail = !part.place.is_bounded()
                && self.open_cells().any(|cell| self.is_repeat(cell) && self.cell(cell).ends.contains(&id));
            if ends_repeating_tail {
                part.low = self.ceiling.clone();
            }
            part
        });
        cells.chain(nodes).collect()
    }

    /// The account as it stands: it holds at any moment. `belong` may join neighbouring parts.
    pub(crate) fn account(
        &self,
        is_flat: impl Fn(CellId) -> bool,
        belong: impl FnMut(&Part<E>, &Part<E>) -> bool,
    ) -> Account<E> {
        let mut parts = if self.question == Question::Roots {
            self.root_parts(is_flat)
        } else {
            self.minimiser_parts(is_flat)
        };
        parts.extend(self.carried.iter().cloned());
        // A gap holds its edges. A minimum outside it may still be approached there, which the edge's node shows.
        let is_edge = |part: &Part<E>, gap: &Interval<E>| {
            let side =
                part.witness.and_then(|id| self.approach_of(self.node(id))).map(|approach| approach.side);
            let faces_out = (part.place.lo <= gap.lo && side != Some(Side::Right))
                || (gap.hi <= part.place.hi && side != Some(Side::Left));
            self.question == Question::Minimisers && part.is_exact && part.witness.is_some() && faces_out
        };
        parts.retain(|part| {
            self.gap_at(&part.place).is_none_or(|gap| !gap.covers(&part.place) || is_edge(part, gap))
        });
        // The best point that is known may lie anywhere in a gap.
        let best = self.best.filter(|_| self.question == Question::Minimisers).map(|id| (id, self.node(id)));
        if let Some((id, node)) = best
            && let Some(gap) = self.gap_at(&node.x)
        {
            parts.push(Part { is_flat: true, ..Part::new(gap.clone(), node.value.lo.clone(), Some(id)) });
        }
        let parts = joined(parts, belong, |a, b| self.better(a, b));
        let lows = parts.iter().map(|part| &part.low).chain(best.map(|(_, node)| &node.value.lo));
        let low =
            lows.cloned().reduce(E::lesser).filter(|_| self.pole.is_none()).unwrap_or_else(|| -E::infinity());
        let enclosure = Interval::new(low.lesser(self.earlier_ceiling.clone()), self.ceiling.clone());
        Account { enclosure, parts, gaps: self.gaps.clone(), pole: self.pole.clone() }
    }

    /// After `ask_for_holes`: sorted, disjoint intervals outside which f is proven to be defined.
    pub(crate) fn holes(&self) -> Vec<Interval<E>> {
        let points = self
            .nodes
            .iter()
            .filter(|node| !node.is_defined() && node.limit.is_none() && node.x.is_bounded());
        let cells = self.cells.iter().flatten().map(|cell| self.view_of(cell).place());
        united(cells.chain(points.map(|node| node.x.clone())).collect())
    }
}

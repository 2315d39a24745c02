//! Best-first branch and bound at one precision.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use super::cell::{Cell, View};
use super::findings::Piece;
use super::gaps::Gaps;
use super::goal::{Goal, Scales};
use super::probe::{Care, Node, Probe};
use crate::enclosure::Extent;
use crate::interval::{Endpoint, Interval, Regularity};
use crate::trial::Step;

/// Easy problems end before this many cells are measured. After that, each gets more care.
const PLAIN_MEASUREMENTS: u32 = 120;

/// Newton's method goes this many bits beyond the goal for x. That costs about one step.
const NEWTON_MARGIN: i32 = 20;

/// The lowest bound comes first. Among equals the newest does, which dives to a singularity instead of
/// spreading around it.
pub(super) struct Waiting<E>(pub(super) Cell<E>);

impl<E: Endpoint> Ord for Waiting<E> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        let age = |cell: &Cell<E>| (cell.left.max(cell.right), Reverse(cell.left));
        other.0.low.order(&self.0.low).then_with(|| age(&self.0).cmp(&age(&other.0)))
    }
}

impl<E: Endpoint> PartialOrd for Waiting<E> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<E: Endpoint> PartialEq for Waiting<E> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<E: Endpoint> Eq for Waiting<E> {}

pub(super) struct Stage<'a, E> {
    pub(super) probe: Probe<'a, E>,
    pub(super) goal: Goal,
    pub(super) scales: Scales<E>,
    /// The two ends of the domain.
    pub(super) ends: [Interval<E>; 2],
    pub(super) nodes: Vec<Node<E>>,
    /// The node with the lowest proven upper bound, and that bound.
    pub(super) best: Option<u32>,
    pub(super) ceiling: E,
    pub(super) waiting: BinaryHeap<Waiting<E>>,
    /// The parts that may hold a minimiser and need no more work.
    pub(super) pieces: Vec<Piece<E>>,
    pub(super) gaps: Gaps<E>,
    /// A point in each part that an earlier stage has ruled out.
    pub(super) excluded: Vec<E>,
    /// Every cell that was not split, if a trace wants them.
    pub(super) leaves: Option<Vec<Cell<E>>>,
    pub(super) has_doubt: bool,
    measurements: u32,
}

impl<'a, E: Endpoint> Stage<'a, E> {
    pub(super) fn new(probe: Probe<'a, E>, goal: Goal, scales: Scales<E>, ends: [Interval<E>; 2]) -> Self {
        Self {
            probe,
            goal,
            scales,
            ends,
            nodes: Vec::with_capacity(32),
            best: None,
            ceiling: E::infinity(),
            waiting: BinaryHeap::with_capacity(16),
            pieces: Vec::new(),
            gaps: Gaps::default(),
            excluded: Vec::new(),
            leaves: None,
            has_doubt: false,
            measurements: 0,
        }
    }

    /// Adds the part of the domain that lies in `region` to the search.
    pub(super) fn cover(&mut self, region: &Interval<E>) {
        let [start, end] = &self.ends;
        let clamp = |x: &E| match (*x <= start.hi, *x >= end.lo) {
            _ if start.touches(end) => start.hull(end),
            (true, _) => start.clone(),
            (_, true) => end.clone(),
            _ => Interval::point(x.clone()),
        };
        let (first, last) = (clamp(&region.lo), clamp(&region.hi));
        let is_point = first == last;
        let left = self.add_node(first, Extent::Point, Step::Global);
        let right = if is_point { left } else { self.add_node(last, Extent::Point, Step::Global) };
        // A single node answers for itself, unless it is not known to be defined.
        if !is_point || !self.nodes[left as usize].is_defined() {
            self.waiting.push(Waiting(Cell::unknown(left, right)));
        }
    }

    #[inline]
    pub(super) fn view<'v>(&'v self, cell: &'v Cell<E>) -> View<'v, E> {
        View { cell, left: &self.nodes[cell.left as usize], right: &self.nodes[cell.right as usize] }
    }

    pub(super) fn add_node(&mut self, x: Interval<E>, extent: Extent, step: Step) -> u32 {
        let (node, id) = (self.probe.point(x, extent, step), self.nodes.len() as u32);
        if node.is_defined() {
            self.scales.see(&node.value);
            if self.best.is_none() || node.value.hi < self.ceiling {
                (self.best, self.ceiling) = (Some(id), node.value.hi.clone());
            }
        }
        self.nodes.push(node);
        id
    }

    pub(super) fn must_stop(&self) -> bool {
        self.gaps.pole.is_some() || self.probe.meter.halt().is_some()
    }

    /// Works on the waiting cells until none may hold a minimiser, or the trials reach `limit`.
    pub(super) fn work(&mut self, limit: u64) {
        while !self.must_stop() && self.probe.meter.trials < limit {
            let Some(Waiting(cell)) = self.waiting.pop() else { return };
            if cell.low > self.ceiling {
                self.retire(cell);
            } else if self.gaps.defers(&self.view(&cell).place(), &self.scales.span) {
                self.gaps.deferred.push(cell);
            } else {
                self.examine(cell);
            }
        }
    }

    #[inline]
    pub(super) fn retire(&mut self, cell: Cell<E>) {
        if let Some(leaves) = &mut self.leaves {
            leaves.push(cell);
        }
    }

    /// Renews the cell's bound, and hands it back if it may still hold a minimiser.
    #[inline]
    fn bounded(&mut self, mut cell: Cell<E>) -> Option<Cell<E>> {
        match self.view(&cell).bound() {
            Some((low, dip)) if low <= self.ceiling => {
                (cell.low, cell.dip) = (low, dip);
                return Some(cell);
            }
            _ => self.retire(cell),
        }
        None
    }

    fn examine(&mut self, mut cell: Cell<E>) {
        // Newton's method needs no new bounds on f'' while those that it has are close together.
        let curvature = &cell.jet.curvature;
        let is_ready = cell.is_measured || (cell.is_convex() && curvature.hi <= curvature.lo.scaled(10));
        if !is_ready {
            self.measurements += 1;
            let care = if self.measurements > PLAIN_MEASUREMENTS { Care::Anchored } else { Care::Plain };
            let (left, right) = (&self.nodes[cell.left as usize], &self.nodes[cell.right as usize]);
            (cell.jet, cell.is_measured) = (self.probe.between(&left.x, &right.x, care), true);
            self.has_doubt |= cell.jet.regularity <= Regularity::Partial;
            self.define_ends(&cell);
            let Some(measured) = self.bounded(cell) else { return };
            if self.waiting.peek().is_some_and(|next| next.0.low < measured.low) {
                return self.waiting.push(Waiting(measured));
            }
            cell = measured;
        }
        if cell.is_convex() { self.converge(cell) } else { self.branch(cell) }
    }

    /// A continuous cell leaves its ends to its nodes, so they must know all that the cell knows of them.
    fn define_ends(&mut self, cell: &Cell<E>) {
        for id in [cell.left, cell.right] {
            let node = &mut self.nodes[id as usize];
            if cell.jet.regularity >= Regularity::Defined && !node.is_defined() {
                (node.value, node.regularity) = (node.value.meet(&cell.jet.value), Regularity::Defined);
                if self.best.is_none() || node.value.hi < self.ceiling {
                    (self.best, self.ceiling) = (Some(id), node.value.hi.clone());
                }
            }
        }
    }

    pub(super) fn tolerance(&self, cell: &Cell<E>) -> E {
        self.goal.value_tolerance(&Interval::new(cell.low.clone(), self.ceiling.clone()), &self.scales)
    }

    fn converge(&mut self, cell: Cell<E>) {
        let view = self.view(&cell);
        let Some(focus) = view.focus() else { return self.retire(cell) };
        let near = view.nearer_end();
        let place = focus.hull(&near.x);
        // The margin costs at most one step, and tells apart minima that differ by less than the tolerance.
        let is_sharp = near.value.lo.sub_near(&cell.low) <= self.tolerance(&cell).scaled(-10)
            && place.width() <= self.goal.place_tolerance(&place, &self.scales).scaled(-NEWTON_MARGIN);
        let is_noise =
            near.regularity == Regularity::Smooth && near.slope.has_zero() && near.slope.is_bounded();
        let (steepness, witness) =
            (near.slope.magnitude(), if std::ptr::eq(near, view.left) { cell.left } else { cell.right });
        let Some(x) = (!is_sharp && !is_noise).then(|| view.newton_point(&focus)).flatten() else {
            self.pieces.push(Piece { place, low: cell.low.clone(), witness: Some(witness), is_flat: false });
            return self.retire(cell);
        };
        let node = self.add_node(Interval::point(x), Extent::CurvedPoint, Step::Local);
        let has_stalled =
            !cell.has_stalled && self.nodes[node as usize].slope.magnitude() > steepness.scaled(-2);
        self.split(cell, node, [has_stalled; 2]);
    }

    /// Whether splitting a cell that is not convex would gain nothing that is wanted, or nothing at all.
    fn is_settled(&self, view: &View<'_, E>) -> bool {
        let (first, last) = (view.left.value.width(), view.right.value.width());
        let noise =
            if first.is_finite() && last.is_finite() { first.greater(last) } else { first.lesser(last) };
        let noise = if view.cell.is_continuous() { noise.scaled(3) } else { E::zero() };
        let (tolerance, place) = (self.tolerance(view.cell), view.place());
        if view.relief() > tolerance.clone().greater(noise.clone()) {
            return false;
        }
        let is_level = view.cell.is_continuous() && view.left.slope.has_zero() && view.right.slope.has_zero();
        // Where rounding hides the values, the ends of a wide cell say too little about its middle.
        (is_level && (noise <= tolerance || place.width() <= self.scales.span.scaled(-6)))
            || place.width() <= self.goal.place_tolerance(&place, &self.scales)
    }

    fn branch(&mut self, cell: Cell<E>) {
        let view = self.view(&cell);
        if cell.is_plateau() || self.is_settled(&view) {
            return self.settle(cell);
        }
        let width = view.width();
        let is_narrow = width <= self.scales.span.scaled(-10);
        let point = view.split_point(is_narrow.then_some(&self.scales.span), self.probe.bits);
        let Some(x) = point.filter(|_| cell.is_continuous() || !self.is_hopeless(&view)) else {
            return if cell.is_continuous() { self.settle(cell) } else { self.give_up(cell) };
        };
        let most = width.sub_near(&width.scaled(-2));
        let has_stalled = [x.sub_near(&view.left.x.lo), view.right.x.hi.sub_near(&x)].map(|part| part > most);
        let extent = if is_narrow && cell.is_smooth() { Extent::CurvedPoint } else { Extent::Point };
        let node = self.add_node(Interval::point(x), extent, Step::Global);
        self.split(cell, node, has_stalled);
    }

    #[inline]
    fn split(&mut self, cell: Cell<E>, node: u32, has_stalled: [bool; 2]) {
        let left = Cell { right: node, is_measured: false, has_stalled: has_stalled[0], ..cell.clone() };
        let right = Cell { left: node, is_measured: false, has_stalled: has_stalled[1], ..cell };
        for half in [left, right] {
            if let Some(half) = self.bounded(half) {
                self.waiting.push(Waiting(half));
            }
        }
    }

    pub(super) fn settle(&mut self, cell: Cell<E>) {
        let ends = [cell.left, cell.right].into_iter().filter(|&id| self.nodes[id as usize].is_defined());
        let witness =
            ends.min_by(|&a, &b| self.nodes[a as usize].value.hi.order(&self.nodes[b as usize].value.hi));
        self.pieces.push(Piece {
            place: self.view(&cell).place(),
            low: cell.low.clone(),
            witness,
            is_flat: cell.is_plateau(),
        });
        self.retire(cell);
    }
}

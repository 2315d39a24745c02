//! A search at one precision: the ledger, and the queue of cells that the strategy means to work on.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use super::goal::{Goal, Scales};
use super::ledger::{CellId, Ledger, NodeId, Question};
use super::modelling::Modelling;
use super::scout::Scout;
use crate::enclosure::Extent;
use crate::interval::{Endpoint, Interval, Regularity};
use crate::trial::Step;

/// A cell's place in the queue, with what the strategy remembers of its ancestors.
pub(super) struct Ticket<E> {
    pub(super) id: CellId,
    pub(super) key: E,
    age: (NodeId, Reverse<NodeId>),
    pub(super) hints: Hints,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Hints {
    /// Whether the split that made the cell gained little, so that the next one should not trust a model.
    pub(super) has_stalled: bool,
    /// How many splits to wait before looking for an exact place, and how often that has failed.
    pub(super) wait: u8,
    pub(super) failures: u8,
    pub(super) depth: u16,
}

/// The lowest key comes first. Among equals the newest does, which dives to a singularity instead of
/// spreading around it.
impl<E: Endpoint> Ord for Ticket<E> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        other.key.order(&self.key).then_with(|| self.age.cmp(&other.age))
    }
}

impl<E: Endpoint> PartialOrd for Ticket<E> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<E: Endpoint> PartialEq for Ticket<E> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<E: Endpoint> Eq for Ticket<E> {}

/// Which cell is taken next.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Order {
    Lowest,
    Widest,
    Leftmost,
}

pub(super) struct Stage<'a, E> {
    pub(super) ledger: Ledger<'a, E>,
    pub(super) goal: Goal,
    pub(super) scales: Scales<E>,
    pub(super) order: Order,
    pub(super) waiting: BinaryHeap<Ticket<E>>,
    /// Cells that reach infinity, which wait until the finite ones are done.
    pub(super) tails: Vec<Ticket<E>>,
    /// Cells next to a gap. Bounds are poor there, so these wait until all else is done.
    pub(super) deferred: Vec<Ticket<E>>,
    /// Open cells that need no more work and are wide by nature.
    pub(super) flat: Vec<CellId>,
    /// The parts of the domain that this stage started from.
    pub(super) regions: Vec<Interval<E>>,
    pub(super) scout: Scout,
    pub(super) modelling: Modelling,
}

impl<'a, E: Endpoint> Stage<'a, E> {
    pub(super) fn new(
        ledger: Ledger<'a, E>,
        goal: Goal,
        scales: Scales<E>,
        order: Order,
        modelling: Modelling,
    ) -> Self {
        let mut stage = Self {
            regions: ledger.open_cells().map(|id| ledger.view(id).place()).collect(),
            scout: Scout::new(ledger.probe().program()),
            ledger,
            goal,
            scales,
            order,
            waiting: BinaryHeap::with_capacity(16),
            tails: Vec::new(),
            deferred: Vec::new(),
            flat: Vec::new(),
            modelling,
        };
        stage.see_nodes(0);
        stage.queue_open_cells();
        stage
    }

    pub(super) fn queue_open_cells(&mut self) {
        self.waiting = self.ledger.open_cells().map(|id| self.ticket(id, Hints::default())).collect();
    }

    #[inline]
    pub(super) fn see_nodes(&mut self, from: usize) {
        for node in self.ledger.nodes()[from..].iter().filter(|node| node.is_defined()) {
            self.scales.see(&node.value);
        }
    }

    #[inline]
    pub(super) fn ticket(&self, id: CellId, hints: Hints) -> Ticket<E> {
        let (cell, [left, right]) = (self.ledger.cell(id), self.ledger.cell(id).ends);
        let key = match self.order {
            Order::Lowest => cell.low.clone(),
            // A root that is being closed in on is finished before other cells are begun.
            Order::Widest if cell.jet.regularity >= Regularity::Continuous && !cell.jet.slope.has_zero() => {
                -E::infinity()
            }
            Order::Widest => -self.ledger.view(id).width(),
            Order::Leftmost => self.ledger.node(left).x.lo.clone(),
        };
        Ticket { id, key, age: (left.max(right), Reverse(left)), hints }
    }

    #[inline]
    pub(super) fn queue(&mut self, id: CellId, hints: Hints) {
        self.waiting.push(self.ticket(id, hints));
    }

    #[inline]
    pub(super) fn queue_halves(&mut self, halves: [Option<CellId>; 2], hints: Hints, has_stalled: [bool; 2]) {
        let hints =
            Hints { wait: hints.wait.saturating_sub(1), depth: hints.depth.saturating_add(1), ..hints };
        for (half, has_stalled) in halves.into_iter().zip(has_stalled) {
            half.into_iter().for_each(|id| self.queue(id, Hints { has_stalled, ..hints }));
        }
    }

    /// Splits a cell at a point strictly inside it. The new node is the ledger's last.
    #[inline]
    pub(super) fn split(&mut self, id: CellId, x: E, extent: Extent, step: Step) -> [Option<CellId>; 2] {
        let seen = self.ledger.nodes().len();
        let halves = self.ledger.split(id, x, extent, step);
        self.see_nodes(seen);
        halves
    }

    pub(super) fn bisect(&mut self, id: CellId, x: E, hints: Hints) {
        let halves = self.split(id, x, Extent::Point, Step::Global);
        self.queue_halves(halves, hints, [false; 2]);
    }

    #[inline]
    pub(super) fn bits(&self) -> u32 {
        self.ledger.probe().bits()
    }

    #[inline]
    pub(super) fn trials(&self) -> u64 {
        self.ledger.probe().meter.trials
    }

    #[inline]
    pub(super) fn must_stop(&self) -> bool {
        let has_pole = self.ledger.pole().is_some();
        self.ledger.question() != Question::Holes && (has_pole || self.ledger.probe().meter.halt().is_some())
    }

    /// How far apart the bounds on the minimum may be, if the lower one is `low`.
    #[inline]
    pub(super) fn tolerance(&self, low: &E) -> E {
        self.goal.value_tolerance(&Interval::new(low.clone(), self.ledger.ceiling().clone()), &self.scales)
    }

    /// Whether a lower bound is as close to the best value as the goal asks.
    pub(super) fn is_close(&self, low: &E) -> bool {
        self.ledger.ceiling().is_finite()
            && self.ledger.ceiling().sub_near(low) <= self.tolerance(low).scaled(1)
    }
}

//! The cells that the strategy means to work on, and in which order.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use crate::interval::Endpoint;
use crate::proof::kernel::{CellId, Ledger, NodeId};

/// Most searches never have more cells waiting.
const USUAL_TICKETS: usize = 24;

/// A cell's place in the queue, with what the strategy remembers of its ancestors.
pub(super) struct Ticket<E> {
    pub(super) id: CellId,
    pub(super) key: E,
    /// The newer node of the cell, and below it the complement of the left one.
    age: u64,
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

pub(super) struct Queue<E> {
    pub(super) order: Order,
    pub(super) waiting: BinaryHeap<Ticket<E>>,
    /// Cells that reach infinity, which wait until the finite ones are done.
    pub(super) tails: Vec<Ticket<E>>,
    /// Cells next to a gap. Bounds are poor there, so these wait until all else is done.
    pub(super) deferred: Vec<Ticket<E>>,
    /// Open cells that need no more work and are wide by nature.
    pub(super) flat: Vec<CellId>,
}

impl<E: Endpoint> Queue<E> {
    /// With all open cells waiting.
    pub(super) fn new(ledger: &Ledger<'_, E>, order: Order) -> Self {
        let mut queue = Self {
            order,
            waiting: BinaryHeap::new(),
            tails: Vec::new(),
            deferred: Vec::new(),
            flat: Vec::new(),
        };
        let mut tickets = Vec::with_capacity(USUAL_TICKETS);
        tickets.extend(ledger.open_cells().map(|id| queue.ticket(ledger, id, Hints::default())));
        queue.waiting = tickets.into();
        queue
    }

    #[inline]
    pub(super) fn ticket(&self, ledger: &Ledger<'_, E>, id: CellId, hints: Hints) -> Ticket<E> {
        let (view, [left, right]) = (ledger.view(id), ledger.cell(id).ends);
        let key = match self.order {
            Order::Lowest => ledger.cell(id).low.clone(),
            // A root that is being closed in on is finished before other cells are begun.
            Order::Widest if view.is_continuous() && !view.jet.slope.has_zero() => -E::infinity(),
            Order::Widest => -view.width(),
            Order::Leftmost => view.left.x.lo.clone(),
        };
        Ticket { id, key, age: u64::from(left.max(right)) << NodeId::BITS | u64::from(!left), hints }
    }

    /// Drops some cells, whose numbers are about to be used again.
    pub(super) fn forget(&mut self, is_gone: impl Fn(CellId) -> bool) {
        self.waiting.retain(|ticket| !is_gone(ticket.id));
        self.flat.retain(|&id| !is_gone(id));
    }

    /// Empties it, and gives the cells that were still to be worked on.
    pub(super) fn drain(&mut self) -> impl Iterator<Item = CellId> {
        self.waiting
            .drain()
            .chain(self.tails.drain(..))
            .chain(self.deferred.drain(..))
            .map(|ticket| ticket.id)
    }
}

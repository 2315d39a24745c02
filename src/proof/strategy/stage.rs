//! What every part of a search at one precision shares: the ledger, the queue and the tolerances.

use super::queue::{Hints, Order, Queue, Ticket};
use super::range::RangeWatch;
use super::tolerances::Tolerances;
use crate::enclosure::{Extent, is_long};
use crate::interval::{Endpoint, Interval};
use crate::meter::Meter;
use crate::proof::kernel::{Account, CellId, Ledger, Problem, Question};
use crate::trial::Step;

/// The steps of the tape that one stage may run on expansions for finite cells, which bounds that time at a few seconds.
const MOST_EXPANSION_WORK: u64 = 60_000;

/// A step that multiplies more terms than this, as a gamma function does, counts as several.
const PRODUCTS_PER_STEP: u64 = 128;

/// However long the tape, a stage may run it on expansions this often.
const FEWEST_EXPANSIONS: u64 = 16;

/// What became of a cell.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Progress {
    /// It has left, or its successors are in the queue.
    Handled,
    Open,
}

impl Progress {
    pub(super) fn open_if(is_open: bool) -> Self {
        if is_open { Self::Open } else { Self::Handled }
    }
}

/// What is known of the formula's periodic parts.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Waves {
    Unknown,
    Absent,
    /// Each is one wave, whose range plain jets know.
    Single,
    /// With the longest of their periods.
    Compound {
        period: f64,
    },
}

/// Searches a problem that the kernel has posed about a part of the formula, at this precision.
pub(super) type PartSearch<E> = fn(&Problem<'_>, &mut Meter, u32) -> Account<E>;

pub(super) struct Stage<'a, E> {
    pub(super) ledger: Ledger<'a, E>,
    pub(super) queue: Queue<E>,
    pub(super) tolerances: Tolerances<E>,
    /// The parts of the domain that it started from.
    pub(super) regions: Vec<Interval<E>>,
    /// Whether the formula is short. Exact arithmetic and series cost hundreds of times what a jet does, so a long one
    /// gets them only where jets have failed.
    pub(super) is_affordable: bool,
    expansion_work: u64,
    pub(super) waves: Waves,
    pub(super) has_surveyed_waves: bool,
    pub(super) search_part: PartSearch<E>,
    /// Set where the search may start again with wider exponents.
    pub(super) range_watch: Option<RangeWatch>,
}

impl<'a, E: Endpoint> Stage<'a, E> {
    pub(super) fn new(
        ledger: Ledger<'a, E>,
        tolerances: Tolerances<E>,
        order: Order,
        search_part: PartSearch<E>,
    ) -> Self {
        let mut stage = Self {
            queue: Queue::new(&ledger, order),
            regions: ledger.open_cells().map(|id| ledger.view(id).place()).collect(),
            is_affordable: !is_long(&ledger.problem().program.tape),
            ledger,
            tolerances,
            expansion_work: 0,
            waves: Waves::Unknown,
            has_surveyed_waves: false,
            search_part,
            range_watch: None,
        };
        stage.see_nodes(0);
        stage
    }

    /// Shows the tolerances the values of the nodes from this number on.
    #[inline]
    pub(super) fn see_nodes(&mut self, from: usize) {
        for node in self.ledger.nodes()[from..].iter().filter(|node| node.is_defined()) {
            self.tolerances.see(&node.value);
        }
    }

    #[inline]
    pub(super) fn ticket(&self, id: CellId, hints: Hints) -> Ticket<E> {
        self.queue.ticket(&self.ledger, id, hints)
    }

    #[inline]
    pub(super) fn enqueue(&mut self, id: CellId, hints: Hints) {
        self.queue.waiting.push(self.ticket(id, hints));
    }

    #[inline]
    pub(super) fn enqueue_halves(
        &mut self,
        halves: [Option<CellId>; 2],
        hints: Hints,
        has_stalled: [bool; 2],
    ) {
        let hints =
            Hints { wait: hints.wait.saturating_sub(1), depth: hints.depth.saturating_add(1), ..hints };
        if let Some(first) = halves[0] {
            self.enqueue(first, Hints { has_stalled: has_stalled[0], ..hints });
        }
        if let Some(second) = halves[1] {
            self.enqueue(second, Hints { has_stalled: has_stalled[1], ..hints });
        }
    }

    /// Splits a cell at a point strictly inside it. The new node is the ledger's last.
    #[inline]
    pub(super) fn split(&mut self, id: CellId, x: E, extent: Extent, step: Step) -> [Option<CellId>; 2] {
        let seen = self.ledger.nodes().len();
        let halves = self.ledger.split(id, x, extent, step);
        self.see_nodes(seen);
        if let Some(watch) = &mut self.range_watch {
            watch.see(&mut self.ledger);
        }
        halves
    }

    pub(super) fn bisect(&mut self, id: CellId, x: E, hints: Hints) {
        let halves = self.split(id, x, Extent::Point, Step::Global);
        self.enqueue_halves(halves, hints, [false; 2]);
    }

    #[inline]
    pub(super) fn geometric_middle(&self, place: &Interval<E>) -> Option<E> {
        self.tolerances.geometric_middle(place, self.bits())
    }

    #[inline]
    pub(super) fn bits(&self) -> u32 {
        self.ledger.bits()
    }

    #[inline]
    pub(super) fn trials(&self) -> u64 {
        self.ledger.meter().trials
    }

    #[inline]
    pub(super) fn lacks_range(&self) -> bool {
        self.range_watch.as_ref().is_some_and(RangeWatch::has_had_enough)
    }

    #[inline]
    pub(super) fn must_stop(&self) -> bool {
        self.ledger.question() != Question::Holes
            && (self.ledger.has_pole() || self.ledger.meter().halt().is_some() || self.lacks_range())
    }

    /// How far apart the bounds on the minimum may be, if the lower one is `low`.
    #[inline]
    pub(super) fn tolerance(&self, low: &E) -> E {
        self.tolerances.of_value(&Interval::new(low.clone(), self.ledger.ceiling().clone()))
    }

    /// Whether a lower bound is as close to the best value as the goal asks.
    pub(super) fn is_close(&self, low: &E) -> bool {
        self.ledger.ceiling().is_finite()
            && self.ledger.ceiling().sub_near(low) <= self.tolerance(low).scaled(1)
    }

    /// Pays for one more asymptotic expansion, if the stage's allowance covers it.
    pub(super) fn afford_expansion(&mut self) -> bool {
        let unpaid = self.ledger.guide().take_expansion_work() / PRODUCTS_PER_STEP;
        let work = self.ledger.problem().program.tape.work().max(unpaid);
        self.expansion_work += work.min(MOST_EXPANSION_WORK / FEWEST_EXPANSIONS);
        self.expansion_work <= MOST_EXPANSION_WORK
    }
}

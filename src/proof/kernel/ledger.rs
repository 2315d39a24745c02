//! The ledger owns the domain. Trusted, with `rules.rs`.
//!
//! The domain is nodes, and cells between them. Each node answers for itself. A cell leaves only when a rule gives
//! a reason, or is replaced by two that cover it. The strategy holds mere numbers of cells: one that it forgets stays
//! open, and so ends up in the account.

mod account;
#[path = "asymptotics.rs"]
mod expansions;
mod limits;
mod probe;
mod roots;

pub(super) use account::{Account, Part};
pub(super) use probe::{Care, Probe, typical};
pub(crate) use roots::{Multiplicity, separate};

use super::rules::{Node, Reason, View};
use crate::enclosure::{ExactPoint, Extent, Jet, Side};
use crate::interval::{Endpoint, Interval, Regularity};
use crate::tape::Scalar;
use crate::trial::Step;

pub(super) type NodeId = u32;
pub(super) type CellId = u32;

/// What a cell must be free of to leave.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Question {
    Minimisers,
    Roots,
    /// Points at which f is undefined.
    Holes,
}

/// The part of the domain between two nodes. It holds them both, unless one is a limit.
#[derive(Clone, Debug)]
pub(super) struct Cell<E> {
    pub(super) ends: [NodeId; 2],
    /// No minimiser that the cell answers for has a lower value.
    pub(super) low: E,
    /// The jet of this cell, or else of the last ancestor that was measured.
    pub(super) jet: Jet<E>,
    pub(super) is_measured: bool,
    /// Where the lower bound is least, measured from the left node.
    pub(super) dip: E,
    /// The part of the cell that holds all that is sought in it, if that is known.
    pub(super) focus: Option<Interval<E>>,
    /// Whether f takes no values on it but those that it takes on a finite part of the domain.
    repeats: bool,
}

/// An end of the domain.
#[derive(Clone, Copy)]
pub(crate) enum End<'a> {
    Finite(&'a Scalar),
    Infinite,
}

pub(super) struct Ledger<'a, E> {
    probe: Probe<'a, E>,
    question: Question,
    /// The ends of the domain, with bounds on each.
    ends: [(End<'a>, Interval<E>); 2],
    nodes: Vec<Node<E>>,
    /// The open cells, and the places in that list that are free.
    cells: Vec<Option<Cell<E>>>,
    free: Vec<CellId>,
    /// The node with the lowest proven upper bound, and that bound.
    best: Option<NodeId>,
    ceiling: E,
    /// Where f is proven to fall without bound.
    pole: Option<Interval<E>>,
    limits: limits::Limits<E>,
    /// Sorted and disjoint. Each reaches from a node to a node.
    gaps: Vec<Interval<E>>,
    /// What an earlier account left, and this one takes over unexamined.
    carried: Vec<Part<E>>,
    /// All that earlier accounts ruled out lies above this.
    earlier_ceiling: E,
    /// The cells that have left, if a trace wants them or f may be undefined in them.
    closed: Vec<Cell<E>>,
    keeps_closed: bool,
}

impl<'a, E: Endpoint> Ledger<'a, E> {
    fn empty(probe: Probe<'a, E>, question: Question, ends: [End<'a>; 2]) -> Self {
        let bounded = |side: Side| match ends[side as usize] {
            end @ End::Finite(scalar) => (end, crate::enclosure::enclose(scalar, probe.bits).range),
            End::Infinite => (End::Infinite, Interval::point(E::infinity() * E::int(side.sign()))),
        };
        Self {
            ends: Side::BOTH.map(bounded),
            probe,
            question,
            nodes: Vec::with_capacity(32),
            cells: Vec::with_capacity(16),
            free: Vec::with_capacity(16),
            best: None,
            ceiling: E::infinity(),
            pole: None,
            limits: limits::Limits::default(),
            gaps: Vec::new(),
            carried: Vec::new(),
            earlier_ceiling: E::infinity(),
            closed: Vec::new(),
            keeps_closed: false,
        }
    }

    /// The whole domain as one open part.
    pub(super) fn whole(probe: Probe<'a, E>, question: Question, ends: [End<'a>; 2]) -> Self {
        let mut ledger = Self::empty(probe, question, ends);
        ledger.open(&ledger.domain());
        ledger
    }

    /// Opens the part of the domain that lies in `region`.
    fn open(&mut self, region: &Interval<E>) {
        let [(_, start), (_, end)] = &self.ends;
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
        // Only exact arithmetic can place a single point on its side of an edge or a jump.
        if is_point && self.node(left).regularity < Regularity::Continuous {
            self.exact_point(left);
        }
        // A single node answers for itself, unless it is not known to be defined.
        if !is_point || !self.node(left).is_defined() {
            let (low, jet, dip) = (-E::infinity(), Jet::unknown(), E::nan());
            self.insert(Cell {
                ends: [left, right],
                low,
                jet,
                is_measured: false,
                dip,
                focus: None,
                repeats: false,
            });
        }
    }

    #[inline]
    fn insert(&mut self, cell: Cell<E>) -> CellId {
        let id = self.free.pop().unwrap_or_else(|| {
            self.cells.push(None);
            self.cells.len() as CellId - 1
        });
        self.cells[id as usize] = Some(cell);
        id
    }

    #[inline]
    fn take(&mut self, id: CellId) -> Cell<E> {
        self.free.push(id);
        self.cells[id as usize].take().expect("the cell is open")
    }

    /// The one way in which a cell leaves without a successor.
    #[inline]
    fn discharge(&mut self, id: CellId, _reason: Reason) {
        let cell = self.take(id);
        if self.keeps_closed || cell.jet.regularity <= Regularity::Partial {
            self.closed.push(cell);
        }
    }

    #[inline]
    fn add_node(&mut self, x: Interval<E>, extent: Extent, step: Step) -> NodeId {
        let node = self.probe.point(x, extent, step);
        self.push_node(node)
    }

    #[inline]
    fn push_node(&mut self, node: Node<E>) -> NodeId {
        self.nodes.push(node);
        self.offer(self.nodes.len() as NodeId - 1);
        self.nodes.len() as NodeId - 1
    }

    /// The infimum is at most any value that f takes or approaches.
    #[inline]
    fn offer(&mut self, id: NodeId) {
        let node = &self.nodes[id as usize];
        if node.is_defined() && (self.best.is_none() || node.value.hi < self.ceiling) {
            (self.best, self.ceiling) = (Some(id), node.value.hi.clone());
        }
    }

    /// What holds on a cell holds at the points that end it. Rounding can make a point's own bounds the wider ones.
    #[inline]
    fn narrow_ends(&mut self, id: CellId) {
        let cell = self.cells[id as usize].as_ref().expect("the cell is open");
        let (ends, mut is_changed) = (cell.ends, false);
        for end in ends {
            is_changed |= self.nodes[end as usize].narrow(&cell.jet.value, cell.jet.regularity);
        }
        if is_changed {
            ends.into_iter().for_each(|end| self.offer(end));
        }
    }

    /// Applies the rules, and says whether the cell stays open.
    #[inline]
    pub(super) fn review(&mut self, id: CellId) -> bool {
        let (cell, view) = (self.cell(id), self.view(id));
        let verdict = match self.question {
            Question::Minimisers if cell.jet.value.lo > self.ceiling => Err(Reason::AboveBest),
            Question::Minimisers => view.lower_bound().and_then(|(low, dip)| {
                let low = low.greater(cell.low.clone());
                if low > self.ceiling { Err(Reason::AboveBest) } else { Ok((low, dip)) }
            }),
            Question::Roots => view.root_chance().map(|dip| (-E::infinity(), dip)),
            Question::Holes if cell.jet.regularity >= Regularity::Defined => Err(Reason::Defined),
            Question::Holes => Ok((-E::infinity(), E::nan())),
        };
        match verdict {
            Ok(bound) => {
                let cell = self.cell_mut(id);
                (cell.low, cell.dip) = bound;
                return true;
            }
            Err(reason) => self.discharge(id, reason),
        }
        false
    }

    /// The same for the one rule that a better point can bring into play.
    #[inline]
    pub(super) fn outlasts_best(&mut self, id: CellId) -> bool {
        let is_above = self.question == Question::Minimisers && self.cell(id).low > self.ceiling;
        if is_above {
            self.discharge(id, Reason::AboveBest);
        }
        !is_above
    }

    /// Encloses f over the cell, and says whether the cell stays open.
    #[inline]
    pub(super) fn measure(&mut self, id: CellId, care: Care) -> bool {
        let [left, right] = self.cell(id).ends.map(|end| &self.nodes[end as usize]);
        let mut jet = self.probe.between(left, right, care);
        if self.limits.has_models() {
            self.measure_by_model(id, &mut jet);
        }
        self.learn(id, jet)
    }

    #[inline]
    fn learn(&mut self, id: CellId, jet: Jet<E>) -> bool {
        let cell = self.cell_mut(id);
        cell.jet.meet(jet);
        cell.is_measured = true;
        self.narrow_ends(id);
        self.review(id)
    }

    /// Replaces a cell by its two parts on either side of `x`, and gives those that stay open.
    #[inline]
    pub(super) fn split(&mut self, id: CellId, x: E, extent: Extent, step: Step) -> [Option<CellId>; 2] {
        let x = Interval::point(x);
        if !self.view(id).surrounds(&x) {
            return [Some(id), None];
        }
        let node = self.add_node(x, extent, step);
        self.divide(id, node)
    }

    /// The same at an exact place.
    pub(super) fn split_at(&mut self, id: CellId, exact_point: ExactPoint<E>) -> [Option<CellId>; 2] {
        if !self.view(id).surrounds(exact_point.x()) {
            return [Some(id), None];
        }
        let node = self.add_node(exact_point.x().clone(), Extent::Point, Step::Global);
        self.exact_point_at(node, exact_point);
        self.divide(id, node)
    }

    #[inline]
    fn divide(&mut self, id: CellId, node: NodeId) -> [Option<CellId>; 2] {
        if self.limits.has_models() {
            self.refine(node);
        }
        let cell = self.take(id);
        if self.nodes[node as usize].narrow(&cell.jet.value, cell.jet.regularity) {
            self.offer(node);
        }
        let left = Cell {
            ends: [cell.ends[0], node],
            is_measured: false,
            focus: None,
            repeats: false,
            ..cell.clone()
        };
        let right =
            Cell { ends: [node, cell.ends[1]], is_measured: false, focus: None, repeats: false, ..cell };
        [left, right].map(|half| Some(self.insert(half)).filter(|&half| self.review(half)))
    }

    /// Narrows down where in the cell the sought points can be. `None` if the cell leaves for holding none.
    #[inline]
    pub(super) fn focus(&mut self, id: CellId) -> Option<Interval<E>> {
        let view = self.view(id);
        let focus = match self.question {
            Question::Minimisers => view.stationary_points(),
            Question::Roots => view.zeros(),
            Question::Holes => Ok(view.place()),
        };
        match focus {
            Ok(focus) => return Some(self.cell_mut(id).focus.insert(focus).clone()),
            Err(reason) => self.discharge(id, reason),
        }
        None
    }

    /// Declares a gap over the cell, and on to the gap `joined` if that is given. The account names every gap.
    pub(super) fn give_up(&mut self, id: CellId, joined: Option<usize>) {
        self.give_up_between(self.cell(id).ends, joined);
    }

    /// The same from one node to another.
    pub(super) fn give_up_between(&mut self, [left, right]: [NodeId; 2], joined: Option<usize>) {
        let place = self.node(left).x.hull(&self.node(right).x);
        self.add_gap(joined.map_or_else(|| place.clone(), |gap| self.gaps[gap].hull(&place)));
    }

    fn add_gap(&mut self, place: Interval<E>) {
        let first = self.gaps.partition_point(|gap| gap.hi < place.lo);
        let last = self.gaps.partition_point(|gap| gap.lo <= place.hi);
        let place = self.gaps.drain(first..last).fold(place, |place, gap| place.hull(&gap));
        self.gaps.insert(first, place);
    }

    /// Takes back the gaps. Their cells were open all along.
    pub(super) fn withdraw_gaps(&mut self, mut is_withdrawn: impl FnMut(&Interval<E>) -> bool) {
        let gaps = std::mem::take(&mut self.gaps);
        let is_carried = |gap: &Interval<E>| self.carried.iter().any(|part| part.place.touches(gap));
        self.gaps = gaps.into_iter().filter(|gap| is_carried(gap) || !is_withdrawn(gap)).collect();
    }

    /// Turns to the question of where f is undefined, for which every cell in doubt is open again.
    pub(super) fn ask_for_holes(&mut self) {
        let all =
            std::mem::take(&mut self.cells).into_iter().flatten().chain(std::mem::take(&mut self.closed));
        self.cells = all.filter(|cell| cell.jet.regularity <= Regularity::Partial).map(Some).collect();
        (self.question, self.keeps_closed) = (Question::Holes, false);
        self.free.clear();
        self.probe.stop_counting_trials();
    }

    /// Whether there is any cell or point at which f is not known to be defined.
    pub(super) fn has_doubt(&self) -> bool {
        self.all_cells().any(|cell| cell.jet.regularity <= Regularity::Partial)
            || !self.nodes.iter().all(Node::is_defined)
    }

    pub(super) fn keep_closed_cells(&mut self) {
        self.keeps_closed = true;
    }

    #[inline]
    fn cell_mut(&mut self, id: CellId) -> &mut Cell<E> {
        self.cells[id as usize].as_mut().expect("the cell is open")
    }
}

/// What the strategy may read.
impl<'a, E: Endpoint> Ledger<'a, E> {
    #[inline]
    pub(super) fn cell(&self, id: CellId) -> &Cell<E> {
        self.cells[id as usize].as_ref().expect("the cell is open")
    }

    #[inline]
    pub(super) fn node(&self, id: NodeId) -> &Node<E> {
        &self.nodes[id as usize]
    }

    #[inline]
    pub(super) fn view(&self, id: CellId) -> View<'_, E> {
        self.view_of(self.cell(id))
    }

    #[inline]
    pub(super) fn view_of<'v>(&'v self, cell: &'v Cell<E>) -> View<'v, E> {
        View { jet: &cell.jet, left: self.node(cell.ends[0]), right: self.node(cell.ends[1]) }
    }

    pub(super) fn open_cells(&self) -> impl Iterator<Item = CellId> {
        (0..).zip(&self.cells).filter(|(_, cell)| cell.is_some()).map(|(id, _)| id)
    }

    pub(super) fn is_open(&self, id: CellId) -> bool {
        self.cells[id as usize].is_some()
    }

    pub(super) fn all_cells(&self) -> impl Iterator<Item = &Cell<E>> {
        self.cells.iter().flatten().chain(&self.closed)
    }

    pub(super) fn nodes(&self) -> &[Node<E>] {
        &self.nodes
    }

    pub(super) fn best(&self) -> Option<NodeId> {
        self.best
    }

    #[inline]
    pub(super) fn ceiling(&self) -> &E {
        &self.ceiling
    }

    #[inline]
    pub(super) fn pole(&self) -> Option<&Interval<E>> {
        self.pole.as_ref()
    }

    #[inline]
    pub(super) fn gaps(&self) -> &[Interval<E>] {
        &self.gaps
    }

    pub(super) fn gap_at(&self, place: &Interval<E>) -> Option<&Interval<E>> {
        self.gaps.get(self.gaps.partition_point(|gap| gap.hi < place.lo)).filter(|gap| gap.touches(place))
    }

    pub(super) fn domain(&self) -> Interval<E> {
        self.ends[0].1.hull(&self.ends[1].1)
    }

    pub(super) fn question(&self) -> Question {
        self.question
    }

    #[inline]
    pub(super) fn probe(&self) -> &Probe<'a, E> {
        &self.probe
    }

    /// For evaluations that guide the strategy. Nothing that it does to the probe can change a bound.
    pub(super) fn probe_mut(&mut self) -> &mut Probe<'a, E> {
        &mut self.probe
    }
}

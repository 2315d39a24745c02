//! The ledger owns the domain, for one problem at one precision.
//!
//! Each node answers for itself, and is never dropped. A cell leaves only when a rule gives a reason, or is replaced by
//! two that cover it. The strategy holds mere numbers of cells: one that it forgets stays open, and so ends up in the
//! account.

use std::collections::BTreeMap;

use super::cell::{Approach, Cell, CellId, Node, NodeId, Question};
use super::gaps::Gaps;
use super::models::{Models, Piece};
use super::part::Part;
use super::passes;
use super::probe::{Care, Detail, Guide, Located, Probe};
use super::problem::{Problem, Task};
use super::rules::{Reason, View};
use crate::enclosure::{Effort, ExactPoint, Extent, Jet, Origin, Side, Steady, TaylorModel};
use crate::interval::{Endpoint, Interval, Regularity};
use crate::meter::Meter;
use crate::trial::Step;

/// What a ledger takes over from an earlier account.
pub(super) struct Inheritance<E> {
    /// The parts that it does not examine.
    pub(super) parts: Vec<Part<E>>,
    /// All that was ruled out lies above this, or above a value in what was left.
    pub(super) ceiling: E,
    pub(super) undefined: Vec<Interval<E>>,
}

pub(crate) struct Ledger<'a, E> {
    pub(super) probe: Probe<'a, E>,
    pub(super) question: Question,
    /// Bounds on each end of the domain.
    pub(super) ends: [Interval<E>; 2],
    pub(super) nodes: Vec<Node<E>>,
    /// The open cells, and the places in that list that are free.
    cells: Vec<Option<Cell<E>>>,
    free: Vec<CellId>,
    /// The cells that have left, if f may be undefined in them or a picture wants them.
    closed: Vec<Cell<E>>,
    keeps_closed: bool,
    /// The node with the lowest proven upper bound, and that bound.
    pub(super) best: Option<NodeId>,
    pub(super) ceiling: E,
    /// Where f is proven to fall without bound.
    pub(super) pole: Option<Interval<E>>,
    pub(super) gaps: Gaps<E>,
    exact_points: BTreeMap<NodeId, ExactPoint<E>>,
    pub(super) models: Models<E>,
    pub(super) approaches: Vec<Approach<E>>,
    pub(super) inheritance: Option<Inheritance<E>>,
    /// The extremes of the periodic parts, once they are surveyed.
    pub(super) steady: Option<Steady<E>>,
}

/// How cells come and go.
impl<'a, E: Endpoint> Ledger<'a, E> {
    pub(super) fn empty(probe: Probe<'a, E>, inheritance: Option<Inheritance<E>>) -> Self {
        let is_optimum = matches!(probe.problem.task, Task::Optimum(_));
        Self {
            question: if is_optimum { Question::Minimisers } else { Question::Roots },
            ends: probe.problem.enclosed_ends(probe.bits),
            probe,
            nodes: Vec::with_capacity(32),
            cells: Vec::with_capacity(16),
            free: Vec::with_capacity(16),
            closed: Vec::new(),
            keeps_closed: false,
            best: None,
            ceiling: E::infinity(),
            pole: None,
            gaps: Gaps(Vec::new()),
            exact_points: BTreeMap::new(),
            models: Models::new(),
            approaches: Vec::new(),
            inheritance,
            steady: None,
        }
    }

    /// The whole domain as one open cell.
    pub(crate) fn whole(probe: Probe<'a, E>) -> Self {
        let mut ledger = Self::empty(probe, None);
        ledger.open(&ledger.domain());
        ledger
    }

    /// Opens the part of the domain that lies in `region`.
    pub(super) fn open(&mut self, region: &Interval<E>) {
        let [start, end] = &self.ends;
        // An end's node is that end alone. The rest of its thin interval needs a cell, like any other part of the region.
        let (first, last) = if start.touches(end) {
            (start.hull(end), start.hull(end))
        } else {
            let inner = Interval::new(start.hi.clone(), end.lo.clone());
            let inside = |x: &E| Interval::point(inner.clamp(x.clone()));
            let first = if region.lo <= start.hi { start.clone() } else { inside(&region.lo) };
            (first, if region.hi >= end.lo { end.clone() } else { inside(&region.hi) })
        };
        let is_point = first == last;
        let width = last.lo.sub_near(&first.hi);
        let left = self.add_node_in(|_| width.clone(), first, Extent::Point, Step::Global);
        let right =
            if is_point { left } else { self.add_node_in(|_| width, last, Extent::Point, Step::Global) };
        // Only exact arithmetic can place a single point on its side of an edge or a jump.
        if is_point && self.node(left).regularity < Regularity::Continuous {
            self.exact_point(left);
        }
        // A single node answers for itself, unless it is not known to be defined.
        if !is_point || !self.node(left).is_defined() {
            self.insert(Cell::new([left, right]));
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
        let cell = self.cells[id as usize].take().expect("the cell is open");
        self.free.push(id);
        cell
    }

    /// The one way in which a cell leaves without a successor.
    #[inline]
    pub(super) fn discharge(&mut self, id: CellId, _reason: Reason) {
        #[cfg(all(debug_assertions, feature = "mp"))]
        super::audit::check(&self.probe, &self.view(id), &self.ceiling, &self.nodes, _reason);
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

    /// The same in a cell of this width, where rough bounds may do.
    #[inline]
    fn add_node_in(
        &mut self,
        width: impl FnOnce(&Self) -> E,
        x: Interval<E>,
        extent: Extent,
        step: Step,
    ) -> NodeId {
        if self.has_bins() || !self.models.adopted.is_empty() {
            let width = width(self);
            if let Some(jet) = passes::rough_point(&mut self.probe, &self.models, self.question, &x, &width) {
                let node = self
                    .probe
                    .counted(Node { is_rough: true, ..Node::of_jet(x, jet, Extent::CurvedPoint) }, step);
                return self.push_node(node);
            }
        }
        self.add_node(x, extent, step)
    }

    #[inline]
    pub(super) fn push_node(&mut self, node: Node<E>) -> NodeId {
        let id = self.nodes.len() as NodeId;
        self.nodes.push(node);
        self.offer(id);
        id
    }

    /// The infimum is at most any value that f takes or approaches.
    #[inline]
    pub(super) fn offer(&mut self, id: NodeId) {
        let node = &self.nodes[id as usize];
        if node.is_defined() && (self.best.is_none() || node.value.hi < self.ceiling) {
            (self.best, self.ceiling) = (Some(id), node.value.hi.clone());
        }
    }

    /// Applies the rules, and says whether the cell stays open.
    #[inline]
    pub(crate) fn review(&mut self, id: CellId) -> bool {
        let cell = self.cell(id);
        self.settle(id, self.bound(cell, cell.ends))
    }

    /// The lower bound and the dip of the part of a cell between two nodes, or why that part may leave.
    #[inline(always)]
    fn bound(&self, cell: &Cell<E>, [left, right]: [NodeId; 2]) -> Result<(E, E), Reason> {
        let view = View { jet: &cell.jet, left: self.node(left), right: self.node(right) };
        match self.question {
            Question::Minimisers if cell.jet.value.lo > self.ceiling => Err(Reason::AboveBest),
            Question::Minimisers => view.lower_bound().map(|(low, dip)| (low.greater(cell.low.clone()), dip)),
            Question::Roots => view.root_chance().map(|dip| (-E::infinity(), dip)),
            Question::Holes if cell.jet.regularity >= Regularity::Defined => Err(Reason::Defined),
            Question::Holes => Ok((-E::infinity(), E::nan())),
        }
    }

    /// Acts on a cell's own `bound`, and says whether the cell stays open.
    #[inline(always)]
    fn settle(&mut self, id: CellId, bound: Result<(E, E), Reason>) -> bool {
        let outcome = bound
            .and_then(|(low, dip)| if low > self.ceiling { Err(Reason::AboveBest) } else { Ok((low, dip)) });
        match outcome {
            Ok(bound) => {
                let cell = self.cell_mut(id);
                (cell.low, cell.dip) = bound;
                true
            }
            Err(reason) => {
                self.discharge(id, reason);
                false
            }
        }
    }

    /// The same for the one rule that a better point can bring into play.
    #[inline]
    pub(crate) fn outlasts_best(&mut self, id: CellId) -> bool {
        let is_above = self.question == Question::Minimisers && self.cell(id).low > self.ceiling;
        if is_above {
            self.discharge(id, Reason::AboveBest);
        }
        !is_above
    }

    /// Encloses f over the cell, and says whether the cell stays open.
    #[inline]
    pub(crate) fn measure(&mut self, id: CellId, care: Care) -> bool {
        let ends = self.cell(id).ends;
        let [left, right] = ends.map(|end| &self.nodes[end as usize]);
        let Some((index, t)) = self.model_for(id) else {
            let jet = self.probe.between(left, right, care);
            return self.learn(id, jet);
        };
        let model = &self.models.adopted[index].0;
        let mut jet = self.probe.through(model, &left.x.hull(&right.x), &t, Extent::Box);
        // A model of the sums is there to save the pass over their rows.
        if model.is_of_sums {
            self.probe.meter.boxes += 1;
        } else {
            let through_model = std::mem::replace(&mut jet, self.probe.between(left, right, care));
            jet.meet(through_model);
        }
        ends.into_iter().for_each(|end| self.refine(end));
        self.learn(id, jet)
    }

    /// The same by the formula in logarithms, where that has a value.
    pub(crate) fn measure_in_logarithms(&mut self, id: CellId) -> bool {
        let [left, right] = self.cell(id).ends.map(|end| &self.nodes[end as usize]);
        self.probe.between_in_logarithms(left, right).is_none_or(|jet| self.learn(id, jet))
    }

    /// The same by the bins of the data. `None` if they give no jet.
    pub(crate) fn measure_by_bins(&mut self, id: CellId) -> Option<bool> {
        let [left, right] = self.cell(id).ends.map(|end| &self.nodes[end as usize]);
        let jet = self.probe.between_by_bins(left, right)?;
        Some(self.learn(id, jet))
    }

    /// Takes in a jet of the cell. It holds at the cell's points too, whose own bounds rounding can make wider.
    #[inline]
    pub(super) fn learn(&mut self, id: CellId, jet: Jet<E>) -> bool {
        let cell = self.cells[id as usize].as_mut().expect("the cell is open");
        cell.jet.meet(jet);
        cell.is_measured = true;
        let ends = cell.ends;
        let news = ends.map(|end| self.nodes[end as usize].narrow(&cell.jet.value, cell.jet.regularity));
        if news.contains(&true) {
            ends.into_iter().for_each(|end| self.offer(end));
        }
        self.review(id)
    }

    /// Replaces a cell by its two parts on either side of `x`, and gives those that stay open.
    #[inline]
    pub(crate) fn split(&mut self, id: CellId, x: E, extent: Extent, step: Step) -> [Option<CellId>; 2] {
        let x = Interval::point(x);
        if !self.view(id).surrounds(&x) {
            return [Some(id), None];
        }
        let node = self.add_node_in(|ledger| ledger.view(id).width(), x, extent, step);
        self.divide(id, node)
    }

    /// The same at an exact point.
    pub(crate) fn split_at(&mut self, id: CellId, place: &Located<E>) -> [Option<CellId>; 2] {
        let point = place.point_in(self.probe.problem).filter(|point| self.view(id).surrounds(point.x()));
        let Some(point) = point else { return [Some(id), None] };
        let node = self.add_node(point.x().clone(), Extent::Point, Step::Global);
        self.locate(node, point.clone());
        self.divide(id, node)
    }

    #[inline]
    fn divide(&mut self, id: CellId, node: NodeId) -> [Option<CellId>; 2] {
        if !self.models.adopted.is_empty() {
            self.refine(node);
        }
        let cell = self.take(id);
        if self.nodes[node as usize].narrow(&cell.jet.value, cell.jet.regularity) {
            self.offer(node);
        }
        let [left, right] = cell.ends;
        // The processor works on both bounds at once, unless a decision stands between them.
        let (first_bound, second_bound) = (self.bound(&cell, [left, node]), self.bound(&cell, [node, right]));
        let first = self.insert(cell.clone().part([left, node]));
        let first = self.settle(first, first_bound).then_some(first);
        let second = self.insert(cell.part([node, right]));
        [first, self.settle(second, second_bound).then_some(second)]
    }

    /// Narrows down where in the cell the sought points can be. `None` if the cell leaves for holding none.
    #[inline]
    pub(crate) fn focus(&mut self, id: CellId) -> Option<Interval<E>> {
        let view = self.view(id);
        let focus = match self.question {
            Question::Minimisers => view.stationary_points(),
            Question::Roots => view.zeros(),
            Question::Holes => Ok(view.place()),
        };
        match focus {
            Ok(focus) => Some(self.cell_mut(id).focus.insert(focus).clone()),
            Err(reason) => {
                self.discharge(id, reason);
                None
            }
        }
    }

    /// Declares a gap from one node to another, and on to the gap with the number `joined`. Its cells stay open.
    pub(crate) fn give_up(&mut self, [left, right]: [NodeId; 2], joined: Option<usize>) {
        let place = self.node(left).x.hull(&self.node(right).x);
        self.gaps.add(joined.map_or_else(|| place.clone(), |gap| self.gaps.0[gap].hull(&place)));
    }

    /// Takes back some gaps, but none whose cells belong to an earlier ledger.
    pub(crate) fn withdraw_gaps(&mut self, mut is_withdrawn: impl FnMut(&Interval<E>) -> bool) {
        let inherited = self.inheritance.as_ref().map_or(&[][..], |inheritance| &inheritance.parts);
        self.gaps.0.retain(|gap| inherited.iter().any(|part| part.place.touches(gap)) || !is_withdrawn(gap));
    }

    /// Turns to the question of where f is undefined, for which every cell in doubt is open again. From then on, an
    /// account of this ledger claims nothing.
    pub(crate) fn turn_to_holes(&mut self) {
        let all =
            std::mem::take(&mut self.cells).into_iter().flatten().chain(std::mem::take(&mut self.closed));
        self.cells = all.filter(|cell| cell.jet.regularity <= Regularity::Partial).map(Some).collect();
        (self.question, self.keeps_closed, self.probe.counts_trials) = (Question::Holes, false, false);
        self.free.clear();
    }

    pub(crate) fn keep_closed_cells(&mut self) {
        self.keeps_closed = true;
    }

    #[inline]
    pub(super) fn cell_mut(&mut self, id: CellId) -> &mut Cell<E> {
        self.cells[id as usize].as_mut().expect("the cell is open")
    }
}

/// How a node's bounds get tighter: by exact arithmetic, or by a Taylor model.
impl<E: Endpoint> Ledger<'_, E> {
    /// Records a node's exact place, and what exact arithmetic says of f there.
    fn locate(&mut self, id: NodeId, point: ExactPoint<E>) {
        if let Some(image) = self.probe.at(&point) {
            self.nodes[id as usize].narrow(&image.range, image.regularity);
            self.offer(id);
        }
        self.exact_points.insert(id, point);
    }

    /// Whether each node is one number. Where the domain's ends are neither told apart nor known to be equal, their
    /// one node stands for everything between them.
    pub(super) fn are_nodes_numbers(&self) -> bool {
        let exact_end = |side| self.probe.problem.exact_end(side, &self.ends, self.probe.bits);
        let are_equal = || {
            exact_end(Side::Left)
                .zip(exact_end(Side::Right))
                .is_some_and(|(start, end)| start.is_same_as(&end))
        };
        !self.ends[0].touches(&self.ends[1]) || are_equal()
    }

    /// The exact place of a finite node that is no limit.
    pub(crate) fn exact_point(&mut self, id: NodeId) -> Option<ExactPoint<E>> {
        let (node, bits) = (self.node(id), self.probe.bits);
        if !self.exact_points.contains_key(&id) && node.limit.is_none() && node.x.is_bounded() {
            let point = if node.x.is_point() {
                ExactPoint::of_point(&node.x.lo, bits)
            } else {
                let side = Side::BOTH.into_iter().find(|&side| self.ends[side as usize] == node.x)?;
                self.probe.problem.exact_end(side, &self.ends, bits).filter(|_| self.are_nodes_numbers())?
            };
            self.locate(id, point);
        }
        self.exact_points.get(&id).cloned()
    }

    /// Takes the tightest bounds at a smooth point. At an end of the domain they are often exact.
    pub(crate) fn tighten(&mut self, id: NodeId) {
        let node = &self.nodes[id as usize];
        let is_smooth_point = node.limit.is_none() && node.regularity == Regularity::Smooth;
        if is_smooth_point && let Some(tight) = self.probe.tightened(node.x.clone()) {
            self.nodes[id as usize].meet(tight);
            self.offer(id);
        }
    }

    /// Where the variable of a model on this piece is 0.
    pub(crate) fn origin_of(&mut self, piece: &Piece<E>) -> Option<Origin<E>> {
        match piece {
            Piece::Around(centre) => centre.is_finite().then(|| Origin::Centre(centre.clone())),
            Piece::Beside(node, side) => Some(Origin::Beside(self.exact_point(*node)?, *side)),
        }
    }

    /// Builds a model of this problem's formula, which is not used until it is adopted.
    pub(crate) fn draft(&mut self, piece: &Piece<E>, radius: &E, effort: Effort) -> Option<&TaylorModel<E>> {
        let origin = self.origin_of(piece)?;
        self.models.draft(&mut self.probe, (piece.clone(), origin), radius, effort)
    }

    /// The same for a model of its sums over data alone.
    pub(crate) fn draft_of_sums(
        &mut self,
        piece: &Piece<E>,
        radius: &E,
        terms: usize,
        detail: Detail,
    ) -> Option<&TaylorModel<E>> {
        let origin = self.origin_of(piece)?;
        self.models.draft_of_sums(&mut self.probe, (piece.clone(), origin), radius, terms, detail)
    }

    /// For the strategy's guidance: the jet over `x` by the draft, in whose own variable `x` is `t`.
    pub(crate) fn through_draft(&mut self, x: &Interval<E>, t: &Interval<E>) -> Option<Jet<E>> {
        Some(self.probe.through(self.models.last_draft()?, x, t, Extent::Box))
    }

    pub(crate) fn adopt_draft(&mut self) {
        self.models.adopt_draft();
    }

    /// The number of the newest model that holds the cell, with the values of its variable there.
    #[inline]
    pub(crate) fn model_for(&self, id: CellId) -> Option<(usize, Interval<E>)> {
        if self.models.adopted.is_empty() {
            return None;
        }
        let view = self.view(id);
        let (approach, far) = match [view.left, view.right].map(|end| self.approach_of(end)) {
            [None, None] => return self.models.over(&view.place()),
            [Some(approach), None] => (approach, view.right),
            [None, Some(approach)] => (approach, view.left),
            [Some(_), Some(_)] => return None,
        };
        let index = approach.model?;
        Some((index, self.model(index).up_to(&far.x)?))
    }

    /// Narrows a node by the newest model that holds it, unless it has seen that one.
    pub(super) fn refine(&mut self, id: NodeId) {
        let (node, count) = (self.node(id), self.models.adopted.len() as u32);
        if node.limit.is_some() || node.models_seen == count {
            return;
        }
        if let Some((index, t)) =
            self.models.over(&node.x).filter(|(index, _)| *index >= node.models_seen as usize)
        {
            let x = node.x.clone();
            let jet = self.probe.through(&self.models.adopted[index].0, &x, &t, Extent::CurvedPoint);
            self.nodes[id as usize].meet(Node::of_jet(x, jet, Extent::CurvedPoint));
            self.offer(id);
        }
        self.nodes[id as usize].models_seen = count;
    }
}

/// What anyone may read.
impl<'a, E: Endpoint> Ledger<'a, E> {
    #[inline]
    pub(crate) fn cell(&self, id: CellId) -> &Cell<E> {
        self.cells[id as usize].as_ref().expect("the cell is open")
    }

    #[inline]
    pub(crate) fn node(&self, id: NodeId) -> &Node<E> {
        &self.nodes[id as usize]
    }

    #[inline]
    pub(crate) fn view(&self, id: CellId) -> View<'_, E> {
        self.view_of(self.cell(id))
    }

    #[inline]
    pub(crate) fn view_of<'v>(&'v self, cell: &'v Cell<E>) -> View<'v, E> {
        View { jet: &cell.jet, left: self.node(cell.ends[0]), right: self.node(cell.ends[1]) }
    }

    pub(crate) fn open_cells(&self) -> impl Iterator<Item = CellId> {
        (0..).zip(&self.cells).filter(|(_, cell)| cell.is_some()).map(|(id, _)| id)
    }

    pub(crate) fn is_open(&self, id: CellId) -> bool {
        self.cells[id as usize].is_some()
    }

    /// The open ones, and those that were kept when they left.
    pub(crate) fn all_cells(&self) -> impl Iterator<Item = &Cell<E>> {
        self.cells.iter().flatten().chain(&self.closed)
    }

    pub(crate) fn nodes(&self) -> &[Node<E>] {
        &self.nodes
    }

    pub(crate) fn approach_of(&self, node: &Node<E>) -> Option<&Approach<E>> {
        node.limit.map(|index| &self.approaches[index as usize])
    }

    /// The node of the point at an end of a cell, whether or not a limit has taken its place.
    pub(crate) fn point_at(&self, id: CellId, end: Side) -> NodeId {
        let node = self.cell(id).ends[end as usize];
        self.approach_of(self.node(node)).map_or(node, |approach| approach.point)
    }

    pub(crate) fn model(&self, index: usize) -> &TaylorModel<E> {
        &self.models.adopted[index].0
    }

    pub(crate) fn inherited_parts(&self) -> &[Part<E>] {
        self.inheritance.as_ref().map_or(&[], |inheritance| &inheritance.parts)
    }

    /// Whether every sum over data has bins.
    #[inline]
    pub(crate) fn has_bins(&self) -> bool {
        self.probe.bins().is_some()
    }

    pub(crate) fn best(&self) -> Option<NodeId> {
        self.best
    }

    #[inline]
    pub(crate) fn ceiling(&self) -> &E {
        &self.ceiling
    }

    #[inline]
    pub(crate) fn has_pole(&self) -> bool {
        self.pole.is_some()
    }

    #[inline]
    pub(crate) fn gaps(&self) -> &[Interval<E>] {
        &self.gaps.0
    }

    pub(crate) fn gap_at(&self, place: &Interval<E>) -> Option<&Interval<E>> {
        self.gaps.at(place)
    }

    pub(crate) fn domain(&self) -> Interval<E> {
        self.ends[0].hull(&self.ends[1])
    }

    pub(crate) fn question(&self) -> Question {
        self.question
    }

    pub(crate) fn problem(&self) -> &'a Problem<'a> {
        self.probe.problem
    }

    #[inline]
    pub(crate) fn bits(&self) -> u32 {
        self.probe.bits
    }

    #[inline]
    pub(crate) fn meter(&self) -> &Meter {
        self.probe.meter
    }

    /// For evaluations that guide the strategy. A `&mut Probe` would let it put in the probe of another problem.
    pub(crate) fn guide(&mut self) -> Guide<'_, 'a, E> {
        Guide(&mut self.probe)
    }
}

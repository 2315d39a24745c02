//! The ledger's knowledge beyond plain jets: exact places, Taylor models, and the limits at holes and at infinity.
//!
//! A *limit node* ends a cell in place of a point. Its value is one that f approaches there, so it bounds the
//! infimum from above as a value of f does. The point itself keeps its own node.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::{CellId, End, Ledger, NodeId, Question};
use crate::enclosure::{
    Behaviour, ExactPoint, Extent, Jet, Lack, LimitPoint, Origin, Side, Tail, TaylorModel, far_out, period,
};
use crate::interval::{Endpoint, Interval, Regularity};
use crate::proof::rules::{Node, Reason};

/// An oscillation is sampled at this many phases.
pub(super) const PHASES: i32 = 8;

/// What a limit node stands for.
pub(crate) struct Approach<E> {
    /// The node of the point that is approached.
    pub(crate) point: NodeId,
    /// The side of that point on which the cell lies.
    pub(crate) side: Side,
    /// The model that continues f up to the point, if there is one.
    model: Option<usize>,
    /// A part of the domain from which a later stage can find this limit again.
    pub(super) support: Interval<E>,
    /// Bounds on f very close to the point.
    pub(crate) far_range: Interval<E>,
    pub(crate) oscillates: bool,
}

pub(super) struct Limits<E> {
    exact_points: BTreeMap<NodeId, ExactPoint<E>>,
    models: Vec<TaylorModel<E>>,
    /// The node beside which each model lies, if any.
    beside: Vec<Option<NodeId>>,
    approaches: Vec<Approach<E>>,
}

impl<E> Default for Limits<E> {
    fn default() -> Self {
        Self { exact_points: BTreeMap::new(), models: Vec::new(), beside: Vec::new(), approaches: Vec::new() }
    }
}

impl<E> Limits<E> {
    #[inline]
    pub(super) fn has_models(&self) -> bool {
        !self.models.is_empty()
    }
}

impl<E: Endpoint> Ledger<'_, E> {
    pub(crate) fn approach_of(&self, node: &Node<E>) -> Option<&Approach<E>> {
        node.limit.map(|index| &self.limits.approaches[index as usize])
    }

    /// The node of the point at an end of a cell, whether or not a limit has taken its place.
    pub(crate) fn point_at(&self, id: CellId, end: Side) -> NodeId {
        let node = self.cell(id).ends[end as usize];
        self.approach_of(self.node(node)).map_or(node, |approach| approach.point)
    }

    /// Records a node's exact place, and what exact arithmetic says of f there.
    pub(super) fn exact_point_at(&mut self, id: NodeId, exact_point: ExactPoint<E>) {
        if let Some(image) = self.probe.at(&exact_point) {
            self.nodes[id as usize].narrow(&image.range, image.regularity);
            self.offer(id);
        }
        self.limits.exact_points.insert(id, exact_point);
    }

    /// Whether each node is one number. Where the domain's ends are neither told apart nor known to be equal, their
    /// one node stands for everything between them.
    pub(super) fn are_nodes_numbers(&self) -> bool {
        match &self.ends {
            [(End::Finite(start), first), (End::Finite(end), last)] if first.touches(last) => {
                let [start, end] = [(start, first), (end, last)]
                    .map(|(scalar, x)| ExactPoint::of_scalar(scalar, x.clone(), self.probe.bits));
                start.is_same_as(&end)
            }
            _ => true,
        }
    }

    /// The exact place of a finite node that is no limit.
    pub(crate) fn exact_point(&mut self, id: NodeId) -> Option<ExactPoint<E>> {
        let (node, bits) = (self.node(id), self.probe.bits);
        if !self.limits.exact_points.contains_key(&id) && node.limit.is_none() && node.x.is_bounded() {
            let exact_point = match self.ends.iter().find(|(_, x)| *x == node.x) {
                _ if node.x.is_point() => ExactPoint::of_point(&node.x.lo, bits),
                Some((End::Finite(scalar), x)) if self.are_nodes_numbers() => {
                    ExactPoint::of_scalar(scalar, x.clone(), bits)
                }
                _ => return None,
            };
            self.exact_point_at(id, exact_point);
        }
        self.limits.exact_points.get(&id).cloned()
    }

    /// Takes a model into use. `beside` is the node whose exact point it was built on.
    pub(crate) fn adopt(&mut self, model: TaylorModel<E>, beside: Option<NodeId>) {
        let is_own = |node: &NodeId| match (model.origin(), self.limits.exact_points.get(node)) {
            (Origin::Beside(exact_point, _), Some(own)) => exact_point.x() == own.x(),
            _ => false,
        };
        self.limits.beside.push(beside.filter(is_own));
        self.limits.models.push(model);
    }

    pub(crate) fn models(&self) -> &[TaylorModel<E>] {
        &self.limits.models
    }

    /// The newest model that holds the cell, with the cell's values of t.
    pub(crate) fn model_for(&self, id: CellId) -> Option<(usize, Interval<E>)> {
        let view = self.view(id);
        match [view.left, view.right].map(|end| self.approach_of(end)) {
            [None, None] => self.model_over(&view.place()),
            [Some(approach), None] => {
                Some((approach.model?, self.limits.models[approach.model?].up_to(&view.right.x)?))
            }
            [None, Some(approach)] => {
                Some((approach.model?, self.limits.models[approach.model?].up_to(&view.left.x)?))
            }
            _ => None,
        }
    }

    fn model_over(&self, x: &Interval<E>) -> Option<(usize, Interval<E>)> {
        self.limits.models.iter().enumerate().rev().find_map(|(index, model)| Some((index, model.within(x)?)))
    }

    /// Narrows a node by the models that it has not seen.
    pub(super) fn refine(&mut self, id: NodeId) {
        let (node, count) = (self.node(id), self.limits.models.len() as u32);
        if node.limit.is_some() || node.models_seen == count {
            return;
        }
        if let Some((index, t)) =
            self.model_over(&node.x).filter(|(index, _)| *index >= node.models_seen as usize)
        {
            let x = node.x.clone();
            let jet = self.probe.through(&self.limits.models[index], &x, &t, Extent::CurvedPoint);
            self.nodes[id as usize].meet(Node::of_jet(x, jet, Extent::CurvedPoint));
            self.offer(id);
        }
        self.nodes[id as usize].models_seen = count;
    }

    pub(super) fn measure_by_model(&mut self, id: CellId, jet: &mut Jet<E>) {
        let Some((index, t)) = self.model_for(id) else { return };
        let x = self.view(id).place();
        jet.meet(self.probe.through(&self.limits.models[index], &x, &t, Extent::Box));
        self.cell(id).ends.into_iter().for_each(|end| self.refine(end));
    }

    /// Ends a cell at a limit. The point that it ended at keeps its node.
    fn install(&mut self, id: CellId, end: Side, mut node: Node<E>, approach: Approach<E>) {
        node.limit = Some(self.limits.approaches.len() as u32);
        self.limits.approaches.push(approach);
        let node = self.push_node(node);
        self.cell_mut(id).ends[end as usize] = node;
    }

    fn approach_to(&self, id: CellId, end: Side) -> Approach<E> {
        let (point, support) = (self.point_at(id, end), self.view(id).place());
        Approach {
            point,
            side: end.opposite(),
            model: None,
            support,
            far_range: Interval::entire(),
            oscillates: false,
        }
    }

    /// Continues f up to an end of the cell by a model beside it. `None` if there is none that makes f continuous
    /// on the cell; otherwise whether the cell stays open.
    pub(crate) fn continue_to(&mut self, id: CellId, end: Side) -> Option<bool> {
        let [near, far] = [end, end.opposite()].map(|end| self.cell(id).ends[end as usize]);
        let is_beside = |index: &usize| {
            self.limits.beside[*index] == Some(near)
                && matches!(self.limits.models[*index].origin(), Origin::Beside(_, side) if *side != end)
        };
        let index =
            (0..self.limits.models.len()).rev().find(is_beside).filter(|_| self.node(far).limit.is_none())?;
        let (x, at, model) = (self.view(id).place(), self.node(near).x.clone(), &self.limits.models[index]);
        let t = model.up_to(&self.node(far).x)?;
        self.probe.meter.boxes += 2;
        let jet = self.probe.through(model, &x, &t, Extent::Box);
        match jet.regularity {
            Regularity::Partial | Regularity::Defined => return None,
            // The cell's inside is free of f, and the point has not been looked at.
            Regularity::Undefined => {
                self.install(id, end, Node::of_jet(at, jet.clone(), Extent::Point), self.approach_to(id, end))
            }
            _ => {
                let limit = self.probe.through(model, &at, &Interval::int(0), Extent::CurvedPoint);
                let mut node = Node::of_jet(at, limit, Extent::CurvedPoint);
                node.narrow(&jet.value, jet.regularity);
                self.install(id, end, node, Approach { model: Some(index), ..self.approach_to(id, end) });
            }
        }
        self.refine(far);
        Some(self.learn(id, jet))
    }

    /// The way to an end of the cell from inside it. A cell that may be one point has none: a limit towards that
    /// point could be taken from outside the domain.
    pub(super) fn limit_point(&mut self, id: CellId, end: Side) -> Option<LimitPoint<E>> {
        let view = self.view(id);
        let has_interior = view.left.x.hi < view.right.x.lo;
        if !has_interior {
            return None;
        }
        self.limit_point_beside(self.point_at(id, end), end.opposite())
    }

    /// The way to a point from one side of it.
    pub(super) fn limit_point_beside(&mut self, point: NodeId, side: Side) -> Option<LimitPoint<E>> {
        match self.node(point).x.is_bounded() {
            true => Some(LimitPoint::Place(self.exact_point(point)?, side)),
            false => self.node(point).x.is_point().then_some(LimitPoint::Infinity(side.opposite())),
        }
    }

    /// Gives a limit node the bounds of a limit that is one number, which is then the value that it stands for.
    pub(super) fn fix_limit(&mut self, id: NodeId, level: Interval<E>) {
        let node = &mut self.nodes[id as usize];
        node.value = if node.is_defined() { node.value.meet(&level) } else { level };
        node.regularity = node.regularity.max(Regularity::Defined);
        self.offer(id);
    }

    /// Notes a behaviour that reaches down without bound, and gives the range that f is sure to come close to.
    pub(super) fn level_of(&mut self, tail: &Tail<E>, at: &Interval<E>) -> Option<Interval<E>> {
        match &tail.behaviour {
            Behaviour::Limit { level, .. } | Behaviour::Wanders(level) => return Some(level.clone()),
            Behaviour::Infinite(Ordering::Less) if self.question == Question::Minimisers => {
                self.pole = Some(at.clone())
            }
            _ => {}
        }
        None
    }

    /// Ends the cell at a limit node with whatever value f is proven to approach there, if the end has an expansion.
    pub(crate) fn look_ahead(&mut self, id: CellId, end: Side) -> bool {
        let cell = self.cell(id);
        if self.node(cell.ends[end as usize]).limit.is_some()
            || cell.jet.regularity >= Regularity::Continuous && self.question != Question::Roots
        {
            return self.node(cell.ends[end as usize]).limit.is_some();
        }
        let Some(limit_point) = self.limit_point(id, end) else { return false };
        let (at, z) = (self.node(self.point_at(id, end)).x.clone(), far_out());
        let (mut approach, mut lowest) = (self.approach_to(id, end), None::<Interval<E>>);
        match self.probe.tail(&limit_point, &z, None) {
            Err(Lack::Unknown) => return false,
            Err(Lack::Undefined) => {}
            Ok(tail) => {
                lowest = self.level_of(&tail, &at);
                let is_undecided = matches!(tail.behaviour, Behaviour::Unknown | Behaviour::Wanders(_));
                for phase in (0..PHASES)
                    .filter(|_| tail.oscillates && is_undecided && self.question == Question::Minimisers)
                    .collect::<Vec<_>>()
                {
                    let level = self
                        .probe
                        .tail(&limit_point, &z, Some(phase))
                        .ok()
                        .and_then(|tail| self.level_of(&tail, &at));
                    lowest = lowest.into_iter().chain(level).min_by(|a, b| a.hi.order(&b.hi));
                }
                (approach.far_range, approach.oscillates) = (tail.range, tail.oscillates);
            }
        }
        let jet = match lowest {
            Some(level) => Jet::level(level, Regularity::Defined),
            None => Jet::level(Interval::entire(), Regularity::Undefined),
        };
        self.install(id, end, Node::of_jet(at, jet, Extent::Point), approach);
        let cell = self.cell_mut(id);
        cell.jet.regularity = cell.jet.regularity.min(Regularity::Defined);
        true
    }

    /// Bounds f by its expansion on a cell that ends at a limit. Says whether the cell stays open.
    pub(crate) fn follow_tail(&mut self, id: CellId, end: Side) -> bool {
        let [near, far] = [end, end.opposite()].map(|end| self.cell(id).ends[end as usize]);
        let limit_point = self.limit_point(id, end).filter(|_| self.node(near).limit.is_some());
        let Some((z, limit_point)) =
            limit_point.and_then(|limit_point| Some((limit_point.z(&self.node(far).x)?, limit_point)))
        else {
            return true;
        };
        let tail = match self.probe.tail(&limit_point, &Interval::new(z.lo, E::infinity()), None) {
            Ok(tail) => tail,
            Err(Lack::Undefined) => {
                return self.learn(id, Jet::level(Interval::entire(), Regularity::Undefined));
            }
            Err(Lack::Unknown) => return true,
        };
        if !self.learn(id, Jet::level(tail.range, Regularity::Defined)) {
            return false;
        }
        let reason = match (self.question, tail.behaviour) {
            (Question::Minimisers, Behaviour::Limit { level, side: Some(Ordering::Greater) }) => {
                self.fix_limit(near, level);
                Reason::AboveItsLimit
            }
            (Question::Roots, _) if tail.sign.is_some_and(Ordering::is_ne) => Reason::OneSign,
            _ => return true,
        };
        self.discharge(id, reason);
        false
    }

    /// Marks a cell that reaches infinity if a whole period of f lies between it and the domain's other end, or 0.
    pub(crate) fn repeats(&mut self, id: CellId) -> bool {
        let (place, [(_, start), (_, end)]) = (self.view(id).place(), &self.ends);
        let or_zero = |x: &E| if x.is_finite() { x.clone() } else { E::zero() };
        let room = match (place.lo.is_finite(), place.hi.is_finite()) {
            (true, false) => place.lo.sub_down(&or_zero(&start.hi)),
            (false, true) => or_zero(&end.lo).sub_down(&place.hi),
            _ => return false,
        };
        let repeats = period::<E>(self.probe.program(), self.probe.bits).is_some_and(|period| period < room);
        self.cell_mut(id).repeats = repeats;
        repeats
    }
}

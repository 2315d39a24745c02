//! What the asymptotics of f prove away from the cell that ends at their limit.

use std::cmp::Ordering;

use super::limits::PHASES;
use super::{CellId, Ledger, NodeId, Question};
use crate::enclosure::{Behaviour, Exact, ExactPoint, Jet, LimitPoint, Side, far_out};
use crate::interval::{Endpoint, Interval, Regularity};
use crate::proof::rules::Reason;

impl<E: Endpoint> Ledger<'_, E> {
    /// Notes a pole if f is proven to fall without bound towards this number, from a side that lies in the domain.
    pub(crate) fn look_for_pole(&mut self, exact_point: &ExactPoint<E>) {
        let (x, [(_, start), (_, end)]) = (exact_point.x(), &self.ends);
        let has_left = start.hi < x.lo && x.hi <= end.lo;
        let has_right = start.hi <= x.lo && x.hi < end.lo;
        for side in [has_left.then_some(Side::Left), has_right.then_some(Side::Right)].into_iter().flatten() {
            if let Ok(tail) = self.probe.tail(&LimitPoint::Place(exact_point.clone(), side), &far_out(), None)
            {
                self.level_of(&tail, x);
            }
        }
    }

    /// The same for a pole anywhere in the part of `window` that is sure to lie in the domain.
    pub(crate) fn look_for_pole_within(&mut self, window: &Interval<E>) {
        let [(_, start), (_, end)] = &self.ends;
        let inside = window.meet(&Interval::new(start.hi.clone(), end.lo.clone()));
        let is_usable = self.question == Question::Minimisers && inside.lo < inside.hi && inside.is_bounded();
        if is_usable && Side::BOTH.into_iter().any(|side| self.probe.falls_without_bound(&inside, side)) {
            self.pole = Some(inside);
        }
    }

    /// The way to 0 or to infinity, whichever `place` is nearer to on a logarithmic scale. An expansion equals f on the way
    /// whether or not the domain reaches that far.
    fn nearer_limit_point(&self, place: &Interval<E>) -> Option<LimitPoint<E>> {
        let side = match place.sign()? {
            Ordering::Greater => Side::Right,
            Ordering::Less => Side::Left,
            Ordering::Equal => return None,
        };
        Some(match place.magnitude() < E::one() {
            true => LimitPoint::Place(ExactPoint::of_exact(Exact::int(0), self.probe.bits), side),
            false => LimitPoint::Infinity(side),
        })
    }

    /// Bounds f by an expansion on a finite cell far out or close to 0, where terms cancel or overflow.
    /// `None` if it has none there; otherwise whether the cell stays open.
    pub(crate) fn measure_by_expansion(&mut self, id: CellId) -> Option<bool> {
        let place = self.view(id).place();
        let limit_point = self.nearer_limit_point(&place)?;
        let range = self.probe.tail(&limit_point, &limit_point.z(&place)?, None).ok()?.range;
        for end in self.cell(id).ends {
            let z = limit_point
                .z(&self.node(end).x)
                .filter(|z| z.is_bounded() && self.node(end).value.width() > range.width().half());
            if let Some(tail) = z.and_then(|z| self.probe.tail(&limit_point, &z, None).ok()) {
                self.nodes[end as usize].narrow(&tail.range, Regularity::Defined);
                self.offer(end);
            }
        }
        Some(self.learn(id, Jet::level(range, Regularity::Defined)))
    }

    /// Whether the search is for roots, and an expansion shows that there is none in `place`.
    fn has_one_sign(&mut self, place: &Interval<E>) -> bool {
        let limit_point = self.nearer_limit_point(place).filter(|_| self.question == Question::Roots);
        let tail = limit_point
            .and_then(|limit_point| self.probe.tail(&limit_point, &limit_point.z(place)?, None).ok());
        tail.is_some_and(|tail| matches!(tail.sign, Some(Ordering::Less | Ordering::Greater)))
    }

    /// Says whether the cell stays open, after an expansion has been asked for its sign wherever it may have a root.
    pub(crate) fn may_vanish_by_expansion(&mut self, id: CellId) -> bool {
        let cell = self.cell(id);
        let blurred: Vec<_> = cell.ends.into_iter().filter(|&end| self.may_be_root(end)).collect();
        let focus = cell.focus.clone().unwrap_or_else(|| self.view(id).place());
        let place = blurred.iter().fold(focus, |place, &end| place.hull(&self.node(end).x));
        if !self.has_one_sign(&place) {
            return true;
        }
        blurred.into_iter().for_each(|end| self.nodes[end as usize].is_excluded = true);
        self.discharge(id, Reason::OneSign);
        false
    }

    /// Rules out a point as a root if an expansion has a sign there.
    pub(crate) fn exclude_by_expansion(&mut self, id: NodeId) {
        if self.has_one_sign(&self.node(id).x.clone()) {
            self.nodes[id as usize].is_excluded = true;
        }
    }

    /// Rules out the cells and points near a limit that tie with it by rounding alone, if its expansion shows that f stays
    /// above the limit as far as they reach.
    pub(crate) fn clear_beside(&mut self, limit: NodeId) {
        let Some(approach) = self.approach_of(self.node(limit)) else { return };
        let (point, side) = (approach.point, approach.side);
        // The limit must stay in the account, to answer for what leaves.
        if self.question != Question::Minimisers || self.gap_at(&self.node(limit).x).is_some() {
            return;
        }
        let Some(limit_point) = self.limit_point_beside(point, side) else { return };
        let start_at = |x: &Interval<E>| limit_point.z(x).filter(Interval::is_bounded).map(|z| z.lo);
        let Some(start) = self.contenders().filter_map(|id| start_at(&self.node(id).x)).reduce(E::lesser)
        else {
            return;
        };
        let tail = self.probe.tail(&limit_point, &Interval::new(start.clone(), E::infinity()), None);
        let Ok(Behaviour::Limit { level, side: Some(Ordering::Greater) }) = tail.map(|tail| tail.behaviour)
        else {
            return;
        };
        self.fix_limit(limit, level);
        let is_in_tail = |x: &Interval<E>| start_at(x).is_some_and(|z| z >= start);
        let is_cleared = |id: &CellId| {
            self.cell(*id).ends.iter().all(|&end| end == limit || is_in_tail(&self.node(end).x))
        };
        for id in self.open_cells().filter(is_cleared).collect::<Vec<_>>() {
            self.discharge(id, Reason::AboveItsLimit);
        }
        for node in self.nodes.iter_mut().filter(|node| node.limit.is_none()) {
            node.is_excluded |= is_in_tail(&node.x);
        }
    }

    /// Whether going on towards this end will decide the cell: by a value below its limit, or by a tail that stays
    /// above the limit or the best value. This only guides the search.
    pub(crate) fn will_settle(&mut self, id: CellId, end: Side) -> bool {
        let Some(limit_point) = self.limit_point(id, end) else { return false };
        let Ok(tail) = self.probe.tail(&limit_point, &far_out(), None) else { return false };
        if tail.range.lo > self.ceiling {
            return true;
        }
        let Behaviour::Limit { level, .. } = &tail.behaviour else { return false };
        // Around any limit but 0, endless waves would all tie by rounding.
        if tail.oscillates && !level.is_zero() {
            return false;
        }
        let mut side_at = |phase| self.probe.tail(&limit_point, &far_out(), Some(phase)).ok()?.final_side;
        match tail.final_side {
            Some(side) => side.is_ne(),
            None => tail.oscillates && (0..PHASES).any(|phase| side_at(phase) == Some(Ordering::Less)),
        }
    }
}

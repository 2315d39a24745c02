//! Decides whether a limit is the infimum, where the points next to it tie with it within the tolerance.

use super::ledger::{CellId, NodeId};
use super::rules::{Node, View};
use super::split::inward_point;
use super::stage::{Hints, Stage};
use crate::enclosure::Side;
use crate::interval::Endpoint;

/// Each limit takes a pass over all nodes, so only this many are tried.
const MOST_LIMITS: usize = 32;

/// An expansion is tighter closer to its limit. The cell there is cut short by this many halvings, this often.
const CUT_HALVINGS: i32 = 8;
const MOST_CUTS: usize = 2;

/// The trials that the part which is cut off may take.
const TRIALS_PER_CUT: u64 = 100;

fn close_to<E: Endpoint>(view: &View<'_, E>, end: Side) -> Option<E> {
    let step = view.width().lesser(E::one()).scaled(-CUT_HALVINGS) * E::int(-end.sign());
    view.inside(step + view.end(end).x.middle())
}

impl<E: Endpoint> Stage<'_, E> {
    pub(super) fn confirm_limits(&mut self) {
        if !self.scout.has_seen_rough {
            return;
        }
        let is_candidate = |node: &Node<E>| {
            node.limit.is_some() && node.is_defined() && node.value.lo <= *self.ledger.ceiling()
        };
        let limits = (0..).zip(self.ledger.nodes()).filter(|(_, node)| is_candidate(node));
        let limits: Vec<NodeId> = limits.map(|(id, _)| id).take(MOST_LIMITS).collect();
        limits.into_iter().for_each(|limit| self.confirm(limit));
    }

    fn confirm(&mut self, limit: NodeId) {
        for cuts in 0..=MOST_CUTS {
            let is_search_over = self.tails.is_empty() && self.deferred.is_empty();
            if !is_search_over
                || self.must_stop()
                || self.ledger.is_only_approached()
                || !self.afford_expansion()
            {
                return;
            }
            self.ledger.clear_beside(limit);
            self.forget_cells(|stage, id| !stage.ledger.is_open(id));
            let Some((id, x)) = self.cut_beside(limit).filter(|_| cuts < MOST_CUTS) else { return };
            self.forget_cells(|_, other| other == id);
            self.bisect(id, x, Hints::default());
            self.work(self.trials() + TRIALS_PER_CUT, false);
        }
    }

    /// Splits a settled cell after all if it ends at a limit, and its expansion promises a decision further in. However
    /// shallow a well is there, it holds the minimiser.
    pub(super) fn approach_limit(&mut self, id: CellId, hints: Hints) {
        let view = self.ledger.view(id);
        let Some(end) = Side::BOTH.into_iter().find(|&end| view.end(end).limit.is_some()) else { return };
        let point = match view.end(end).x.is_zero() && self.is_tiny(&view.place()) {
            true => inward_point(&view.place(), self.bits()).and_then(|x| view.inside(x)),
            false => close_to(&view, end).filter(|_| !self.is_beyond_reach(id)),
        };
        if let Some(x) = point
            && self.afford_expansion()
            && self.ledger.will_settle(id, end)
        {
            self.bisect(id, x, hints);
        }
    }

    /// The open cell that continues f up to a limit, and a point of it close to the limit.
    fn cut_beside(&self, limit: NodeId) -> Option<(CellId, E)> {
        let id = self.ledger.open_cells().find(|&id| self.ledger.cell(id).ends.contains(&limit))?;
        let view = self.ledger.view(id);
        let is_wide_by_nature = self.flat.contains(&id) || !view.is_continuous();
        let x =
            close_to(&view, if self.ledger.cell(id).ends[0] == limit { Side::Left } else { Side::Right })?;
        (!is_wide_by_nature).then_some((id, x))
    }

    /// Drops what the strategy remembers of these cells, since their numbers will be used again.
    fn forget_cells(&mut self, is_gone: impl Fn(&Self, CellId) -> bool) {
        let (mut waiting, mut flat) = (std::mem::take(&mut self.waiting), std::mem::take(&mut self.flat));
        waiting.retain(|ticket| !is_gone(self, ticket.id));
        flat.retain(|&id| !is_gone(self, id));
        (self.waiting, self.flat) = (waiting, flat);
    }
}

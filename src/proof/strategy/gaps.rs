//! What becomes of a cell that is singular at every size: a bound after all, a pole, or a gap.

use super::ledger::CellId;
use super::scout::{Progress, Urgency};
use super::stage::{Hints, Stage};
use crate::interval::{Endpoint, Interval, Regularity};

/// A gap may take in the cells within this many halvings of the domain's width.
const FRINGE_HALVINGS: i32 = 16;

/// The trials that narrowing the gaps may take: in all, and more for each.
const FRINGE_TRIALS: u64 = 1500;
const FRINGE_TRIALS_EACH: u64 = 100;

/// Numbers are dense near zero, so a dive there needs a floor. This many halvings, if it has no lower bound.
const UNBOUNDED_DIVE: i32 = 128;

/// With one, twice the precision and this, since the value may go with the root of the distance.
const BOUNDED_DIVE: i32 = 22;

/// This many more where an expansion has shown that there is no pole, so that the dive should end by itself.
const DIVE_TO_LIMIT: i32 = 430;

/// Between two points at which rounding hides f, splitting ends at this many halvings of the domain.
const UNDECIDED_HALVINGS: i32 = 10;

/// A cell's bounds are compared with those of one that is this many doublings wider.
const COMPARISON_DOUBLINGS: i32 = 16;

impl<E: Endpoint> Stage<'_, E> {
    /// The gap nearest to `place`, and how far it would have to grow to take it in.
    fn nearest_gap(&self, place: &Interval<E>) -> Option<(usize, E)> {
        let gaps = self.ledger.gaps();
        let next = gaps.partition_point(|gap| gap.hi < place.lo);
        let growth = |gap: &Interval<E>| gap.lo.sub_near(&place.lo).greater(place.hi.sub_near(&gap.hi));
        let neighbours = gaps.iter().enumerate().skip(next.saturating_sub(1)).take(2);
        neighbours.map(|(index, gap)| (index, growth(gap))).min_by(|a, b| a.1.order(&b.1))
    }

    #[inline]
    pub(super) fn is_beside_gap(&self, id: CellId) -> bool {
        !self.ledger.gaps().is_empty() && {
            let place = self.ledger.view(id).place();
            let fringe = self.scales.span_at(&place).scaled(-FRINGE_HALVINGS);
            place.is_bounded() && self.nearest_gap(&place).is_some_and(|(_, growth)| growth <= fringe)
        }
    }

    /// Whether a cell that is not continuous should be split no further, though it could be.
    pub(super) fn is_beyond_reach(&self, id: CellId) -> bool {
        let (view, is_bounded) = (self.ledger.view(id), self.ledger.cell(id).low.is_finite());
        let floor = if is_bounded { 2 * self.bits() as i32 + BOUNDED_DIVE } else { UNBOUNDED_DIVE };
        let has_limit = view.left.limit.is_some() || view.right.limit.is_some();
        let floor = if has_limit { floor + DIVE_TO_LIMIT } else { floor };
        let is_undecided = [view.left, view.right]
            .iter()
            .all(|node| node.regularity > Regularity::Undefined && !node.is_sharp());
        let is_below_floor = view.width() <= self.scales.span.clone().lesser(E::one()).scaled(-floor);
        // A tiny end of the domain is a floor of its own.
        (is_below_floor && self.geometric_middle(&view.place()).is_none())
            || (is_undecided && self.scales.is_within(&view.place(), UNDECIDED_HALVINGS))
    }

    /// Ends the work on a cell that is not continuous.
    pub(super) fn give_up(&mut self, id: CellId, mut hints: Hints) {
        let is_bounded = self.ledger.cell(id).low.is_finite();
        if is_bounded && self.improves_with_precision(id) {
            return;
        }
        if self.inspect(id, &mut hints, Urgency::LastChance) == Progress::Handled {
            return;
        }
        let view = self.ledger.view(id);
        if view.is_continuous() {
            return self.queue(id, hints);
        }
        if !self.ledger.cell(id).low.is_finite() {
            self.seek_pole(id);
        }
        self.ledger.give_up(id, None);
    }

    /// Whether the bounds are still closing in as the cell shrinks, as at the edge of a square root's domain.
    fn improves_with_precision(&mut self, id: CellId) -> bool {
        let place = self.ledger.view(id).place();
        let (reach, domain) = (place.width().scaled(COMPARISON_DOUBLINGS), self.ledger.domain());
        let around = Interval::new(place.lo.sub_near(&reach), place.hi.add_near(&reach)).meet(&domain);
        let wider = self.ledger.probe_mut().over(&around).value;
        let shrinks = |now: E, before: E| before.is_finite() && now <= before.half();
        let (view, ceiling) = (self.ledger.view(id), self.ledger.ceiling());
        (view.left.is_defined() || view.right.is_defined())
            && (shrinks(view.jet.value.width(), wider.width())
                || shrinks(ceiling.sub_near(&self.ledger.cell(id).low), ceiling.sub_near(&wider.lo)))
    }

    /// Works through the deferred cells from the outside in. The first that resists joins its gap, along with
    /// all between them.
    pub(super) fn narrow_gaps(&mut self) {
        let limit = self.trials() + FRINGE_TRIALS + FRINGE_TRIALS_EACH * self.ledger.gaps().len() as u64;
        let growth = |stage: &Self, id| {
            stage.nearest_gap(&stage.ledger.view(id).place()).map_or_else(E::zero, |gap| gap.1)
        };
        let mut deferred: Vec<_> = std::mem::take(&mut self.deferred)
            .into_iter()
            .map(|ticket| (growth(self, ticket.id), ticket))
            .collect();
        deferred.sort_by(|a, b| b.0.order(&a.0));
        for (_, ticket) in deferred {
            if !self.ledger.outlasts_best(ticket.id) || !growth(self, ticket.id).above_zero() {
                continue;
            }
            let place = self.ledger.view(ticket.id).place();
            let ends = self.ledger.cell(ticket.id).ends;
            self.waiting.push(ticket);
            if self.must_stop() {
                continue;
            }
            self.work(limit, false);
            let is_vague = |id: CellId| {
                let (inner, low) = (self.ledger.view(id).place(), &self.ledger.cell(id).low);
                let is_in_gap = self.ledger.gap_at(&inner).is_some_and(|gap| gap.covers(&inner));
                place.covers(&inner) && !is_in_gap && low <= self.ledger.ceiling() && !self.is_close(low)
            };
            let is_unfinished = self.waiting.peek().is_some_and(|next| next.key <= *self.ledger.ceiling());
            if !self.must_stop() && (is_unfinished || self.ledger.open_cells().any(is_vague)) {
                self.waiting.clear();
                self.ledger.give_up_between(ends, self.nearest_gap(&place).map(|gap| gap.0));
            }
        }
    }
}

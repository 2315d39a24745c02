//! Best-first branch and bound on the finite cells, with Newton steps on the convex ones.
//!
//! Taking the lowest bound first is the Moore-Skelboe algorithm, as in `minimise` of IntervalOptimisation.jl.

use super::gaps::{give_up, is_beside_gap, is_beyond_reach};
use super::horizon::{dive, will_settle};
use super::inspector::Inspector;
use super::queue::{Hints, Ticket};
use super::split::{inside, inward_point, middle, newton_point, relief, split_point};
use super::stage::{Progress, Stage};
use super::tolerances::{NEWTON_GAIN, NEWTON_SPREAD, NOISE_DOUBLINGS};
use crate::enclosure::{Extent, Side};
use crate::interval::{Endpoint, Interval, Regularity};
use crate::proof::kernel::{CellId, Question, View};
use crate::trial::Step;

/// Newton's method goes this many bits beyond the goal for the value, which tells apart minima that differ by less
/// than the tolerance.
const VALUE_MARGIN: i32 = 10;

/// Where rounding hides the values, the ends of a cell speak for its middle within this many halvings of the domain.
const LEVEL_HALVINGS: i32 = 6;

/// Within this many halvings of the domain, a model of f chooses the split.
const MODEL_HALVINGS: i32 = 10;

/// A minimiser close to 0 that is not simple is found to this many bits of its own size.
const NEAR_ZERO_BITS: i32 = 20;

/// Endless minimisers share one box within this many halvings of the point at which they gather.
const ENDLESS_HALVINGS: i32 = 6;

/// An expansion is tighter closer to its limit, so the cell there is cut short by this many halvings.
const CUT_HALVINGS: i32 = 8;

/// A point of a cell that is close to this end.
pub(super) fn close_to<E: Endpoint>(view: &View<'_, E>, end: Side) -> Option<E> {
    let step = view.width().lesser(E::one()).scaled(-CUT_HALVINGS) * E::int(-end.sign());
    inside(view, step + view.end(end).x.middle())
}

/// What becomes of the cells next to a gap.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fringe {
    Deferred,
    Searched,
}

pub(super) struct Branching<'s, 'a, E> {
    pub(super) stage: &'s mut Stage<'a, E>,
    pub(super) inspector: &'s mut Inspector,
}

impl<E: Endpoint> Branching<'_, '_, E> {
    /// Works on the waiting cells until the trials reach `limit`.
    pub(super) fn work(&mut self, limit: u64, fringe: Fringe) {
        while !self.stage.must_stop() && self.stage.trials() < limit {
            let Some(ticket) = self.stage.queue.waiting.pop() else { return };
            if !self.stage.ledger.outlasts_best(ticket.id) {
                continue;
            }
            if fringe == Fringe::Deferred && is_beside_gap(self.stage, ticket.id) {
                self.stage.queue.deferred.push(ticket)
            } else {
                self.examine(ticket)
            }
        }
    }

    #[inline]
    fn examine(&mut self, Ticket { id, mut hints, .. }: Ticket<E>) {
        let (view, is_measured) = (self.stage.ledger.view(id), self.stage.ledger.cell(id).is_measured);
        let curvature = &view.jet.curvature;
        let is_ready =
            is_measured || (view.is_convex() && curvature.hi <= curvature.lo.scaled(NEWTON_SPREAD));
        if !is_ready {
            if self.inspector.measure(self.stage, id, &mut hints) == Progress::Handled {
                return;
            }
            if self.stage.must_stop()
                || self
                    .stage
                    .queue
                    .waiting
                    .peek()
                    .is_some_and(|next| next.key < self.stage.ledger.cell(id).low)
            {
                return self.stage.enqueue(id, hints);
            }
        }
        if self.stage.ledger.view(id).is_convex() { self.converge(id, hints) } else { self.branch(id, hints) }
    }

    fn converge(&mut self, id: CellId, hints: Hints) {
        let Some(focus) = self.stage.ledger.focus(id) else { return };
        let (view, low) = (self.stage.ledger.view(id), &self.stage.ledger.cell(id).low);
        let near = view.end(view.nearer_end());
        let place = focus.hull(&near.x);
        let is_sharp = near.value.lo.sub_near(low) <= self.stage.tolerance(low).scaled(-VALUE_MARGIN)
            && self.stage.tolerances.is_converged(&place, Question::Minimisers);
        let is_noise = match near.regularity {
            Regularity::Smooth => near.slope.has_zero() && near.slope.is_bounded(),
            // Rounding can make a kink at each point of a smooth cell. Then only the values tell.
            _ => relief(&view, low) <= near.value.width().scaled(NOISE_DOUBLINGS),
        };
        // Loose bounds on f'' leave a wide box even around a point at which rounding hides the slope.
        let (curvature, far) = (&view.jet.curvature, view.end(view.nearer_end().opposite()));
        let is_loose = is_noise
            && curvature.hi > curvature.lo.scaled(NEWTON_SPREAD)
            && !far.slope.has_zero()
            && !self.stage.tolerances.is_narrow(&place);
        let steepness = near.slope.magnitude();
        let step = || {
            let geometric = self.stage.geometric_middle(&focus).and_then(|x| inside(&view, x));
            geometric.or_else(|| newton_point(&view, &focus, hints.has_stalled))
        };
        let mut next = if is_loose { middle(&view) } else { (!is_sharp && !is_noise).then(step).flatten() };
        // A tiny minimiser has digits of its own, unless it is 0.
        let may_be_zero = focus.has_zero() && view.surrounds(&Interval::int(0));
        if may_be_zero && (next.is_none() || self.stage.tolerances.is_tiny(&focus)) {
            next = Some(focus.lo.sub_near(&focus.lo));
        }
        let Some(x) = next else { return };
        let halves = self.stage.split(id, x, Extent::CurvedPoint, Step::Local);
        let newest = &self.stage.ledger.nodes()[self.stage.ledger.nodes().len() - 1];
        let has_stalled = !hints.has_stalled && newest.slope.magnitude() > steepness.scaled(-NEWTON_GAIN);
        self.stage.enqueue_halves(halves, hints, [has_stalled; 2]);
    }

    /// Whether splitting a cell that is not convex would gain nothing that is wanted, or nothing at all.
    fn is_settled(&self, view: &View<'_, E>, low: &E) -> bool {
        let (first, last) = (view.left.value.width(), view.right.value.width());
        let noise =
            if first.is_finite() && last.is_finite() { first.greater(last) } else { first.lesser(last) };
        let noise = if view.is_continuous() { noise.scaled(NOISE_DOUBLINGS) } else { E::zero() };
        let (tolerance, place) = (self.stage.tolerance(low), view.place());
        if relief(view, low) > tolerance.clone().greater(noise.clone()) {
            return false;
        }
        let is_level = view.is_continuous() && view.left.slope.has_zero() && view.right.slope.has_zero();
        (is_level && (noise <= tolerance || self.stage.tolerances.is_within(&place, LEVEL_HALVINGS)))
            || place.width() <= self.stage.tolerances.of_place(&place)
    }

    /// A curve through data often turns just at a knot, where no cell is smooth enough for Newton steps. While an end
    /// has a clear slope, splitting still gives the minimiser more digits.
    fn is_coarse_at_knot(&self, view: &View<'_, E>) -> bool {
        !self.stage.ledger.problem().program.tape.curves.is_empty()
            && view.jet.regularity == Regularity::Continuous
            && (view.left.slope.hi.below_zero() || view.right.slope.lo.above_zero())
            && !self.stage.tolerances.is_tiny(&view.place())
            && !self.stage.tolerances.is_converged(&view.place(), Question::Minimisers)
    }

    /// Whether the cell is wide by nature: a plateau, or the last of endless minimisers before a singular point.
    fn is_flat(&self, id: CellId) -> bool {
        let (view, low) = (self.stage.ledger.view(id), &self.stage.ledger.cell(id).low);
        if view.is_continuous() {
            return view.jet.slope.is_zero()
                || (self.inspector.modeller.is_flat_by_model(self.stage, id)
                    && relief(&view, low) <= self.stage.tolerance(low));
        }
        let oscillates =
            |side| self.stage.ledger.approach_of(view.end(side)).is_some_and(|approach| approach.oscillates);
        let is_endless = Side::BOTH.into_iter().any(oscillates)
            && self.stage.tolerances.is_within(&view.place(), ENDLESS_HALVINGS);
        (is_endless && self.stage.is_close(low))
            || (view.jet.value.is_point() && view.jet.regularity == Regularity::Defined)
    }

    fn branch(&mut self, id: CellId, hints: Hints) {
        let (view, cell) = (self.stage.ledger.view(id), self.stage.ledger.cell(id));
        let place = view.place();
        if !place.is_bounded() {
            return self.stage.queue.tails.push(self.stage.ticket(id, hints));
        }
        if self.is_flat(id) {
            return self.stage.queue.flat.push(id);
        }
        if self.is_settled(&view, &cell.low) && !self.is_coarse_at_knot(&view) {
            let is_continuous = view.is_continuous();
            return if is_continuous {
                self.resolve_near_zero(id, hints)
            } else {
                self.approach_limit(id, hints)
            };
        }
        let span = self
            .stage
            .tolerances
            .is_within(&place, MODEL_HALVINGS)
            .then(|| self.stage.tolerances.scales.span_at(&place));
        let point = self
            .stage
            .geometric_middle(&place)
            .or_else(|| split_point(&view, span.as_ref(), &cell.dip, hints.has_stalled, self.stage.bits()));
        let Some(x) = point.filter(|_| view.is_continuous() || !is_beyond_reach(self.stage, id)) else {
            if !view.is_continuous() {
                match dive(self.stage, id) {
                    Some(x) => self.stage.bisect(id, x, hints),
                    None => give_up(self.stage, self.inspector, id, hints),
                }
            }
            return;
        };
        let three_quarters = place.width() - place.width().half().half();
        let has_stalled = [x.sub_near(&place.lo), place.hi.sub_near(&x)].map(|part| part > three_quarters);
        let extent = if span.is_some() && view.is_smooth() { Extent::CurvedPoint } else { Extent::Point };
        let halves = self.stage.split(id, x, extent, Step::Global);
        self.stage.enqueue_halves(halves, hints, has_stalled);
    }

    /// Whether f is seen to fall from this end into the cell.
    fn falls_from(&mut self, id: CellId, end: Side) -> bool {
        let node = self.stage.ledger.view(id).end(end).clone();
        if node.slope.is_zero() && node.limit.is_none() {
            let jet = self.stage.ledger.guide().over(&node.x);
            return jet.regularity == Regularity::Smooth && jet.curvature.hi.below_zero();
        }
        if end == Side::Left { node.slope.hi.below_zero() } else { node.slope.lo.above_zero() }
    }

    /// Splits a settled cell after all if it shows a minimiser so close to 0 that it has no digit of it.
    fn resolve_near_zero(&mut self, id: CellId, hints: Hints) {
        let (view, bits) = (self.stage.ledger.view(id), self.stage.bits());
        let place = view.place();
        let lacks_digits = place.width() > place.mignitude().scaled(-NEAR_ZERO_BITS);
        if !self.stage.tolerances.is_tiny(&place) || !lacks_digits {
            return;
        }
        let point = match place.has_zero() {
            true => inward_point(&place, bits).and_then(|x| inside(&view, x)),
            false => self.stage.geometric_middle(&place).or_else(|| middle(&view)),
        };
        if let Some(x) = point
            && Side::BOTH.into_iter().all(|end| self.falls_from(id, end))
        {
            self.stage.bisect(id, x, hints);
        }
    }

    /// Splits a settled cell after all if it ends at a limit, and its expansion promises a decision further in. However
    /// shallow a well is there, it holds the minimiser.
    fn approach_limit(&mut self, id: CellId, hints: Hints) {
        let view = self.stage.ledger.view(id);
        let Some(end) = Side::BOTH.into_iter().find(|&end| view.end(end).limit.is_some()) else { return };
        let point = match view.end(end).x.is_zero() && self.stage.tolerances.is_tiny(&view.place()) {
            true => inward_point(&view.place(), self.stage.bits()).and_then(|x| inside(&view, x)),
            false => close_to(&view, end).filter(|_| !is_beyond_reach(self.stage, id)),
        };
        if let Some(x) = point
            && self.stage.afford_expansion()
            && will_settle(self.stage, id, end)
        {
            self.stage.bisect(id, x, hints);
        }
    }
}

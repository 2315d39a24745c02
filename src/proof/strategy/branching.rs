//! Best-first branch and bound for the minimum.

use super::ledger::{CellId, Question};
use super::rules::View;
use super::scout::Progress;
use super::split::{inward_point, outward_point};
use super::stage::{Hints, Stage, Ticket};
use crate::enclosure::{Extent, Side, period};
use crate::interval::{Endpoint, Interval, Regularity};
use crate::trial::Step;

/// Newton's method goes this many bits beyond the goal for the value, which tells apart minima that differ by less
/// than the tolerance.
const VALUE_MARGIN: i32 = 10;

/// Newton's method needs no new bounds on the derivative that it divides by while their ratio has this many bits.
pub(super) const NEWTON_SPREAD: i32 = 10;

/// A Newton step has stalled unless it shrinks its residual by this many bits.
pub(super) const NEWTON_GAIN: i32 = 2;

/// Differences within this many doublings of a node's own width are rounding.
pub(super) const NOISE_DOUBLINGS: i32 = 3;

/// Where rounding hides the values, the ends of a cell speak for its middle within this many halvings of the domain.
const LEVEL_HALVINGS: i32 = 6;

/// Within this many halvings of the domain, a model of f chooses the split.
const MODEL_HALVINGS: i32 = 10;

/// A minimiser close to 0 that is not simple is found to this many bits of its own size.
const NEAR_ZERO_BITS: i32 = 20;

/// Endless minimisers share one box: within this many halvings of a point, or after this many steps outward.
const ENDLESS_HALVINGS: i32 = 6;
const ENDLESS_STEPS: u16 = 3;

/// A tail that cannot rise above the best value becomes a gap after this many steps outward.
const FUTILE_STEPS: u16 = 6;

/// The search of a periodic function goes on past its period by this many halvings of it.
const PERIOD_MARGIN_HALVINGS: i32 = 3;

/// Plain jets look at a tail from 2 to this power times as far out.
const LOOK_AHEAD_DOUBLINGS: i32 = 200;

impl<E: Endpoint> Stage<'_, E> {
    /// Searches until no waiting cell may hold a minimiser.
    pub(super) fn minimise(&mut self) {
        loop {
            self.work(u64::MAX, true);
            match self.tails.pop() {
                Some(tail) if self.must_stop() => return self.tails.push(tail),
                Some(tail) => self.extend(tail),
                None => break,
            }
        }
        self.narrow_gaps();
        self.ledger.tighten_ends();
        self.confirm_limits();
    }

    /// Works on the waiting cells until the trials reach `limit`.
    pub(super) fn work(&mut self, limit: u64, defers: bool) {
        while !self.must_stop() && self.trials() < limit {
            let Some(ticket) = self.waiting.pop() else { return };
            if !self.ledger.outlasts_best(ticket.id) {
                continue;
            }
            if defers && self.is_beside_gap(ticket.id) {
                self.deferred.push(ticket)
            } else {
                self.examine(ticket)
            }
        }
    }

    #[inline]
    fn examine(&mut self, Ticket { id, mut hints, .. }: Ticket<E>) {
        let (view, is_measured) = (self.ledger.view(id), self.ledger.cell(id).is_measured);
        let curvature = &view.jet.curvature;
        let is_ready =
            is_measured || (view.is_convex() && curvature.hi <= curvature.lo.scaled(NEWTON_SPREAD));
        if !is_ready {
            if self.measure(id, &mut hints) == Progress::Handled {
                return;
            }
            if self.must_stop() || self.waiting.peek().is_some_and(|next| next.key < self.ledger.cell(id).low)
            {
                return self.queue(id, hints);
            }
        }
        if self.ledger.view(id).is_convex() { self.converge(id, hints) } else { self.branch(id, hints) }
    }

    fn converge(&mut self, id: CellId, hints: Hints) {
        let Some(focus) = self.ledger.focus(id) else { return };
        let (view, low) = (self.ledger.view(id), &self.ledger.cell(id).low);
        let near = view.end(view.nearer_end());
        let place = focus.hull(&near.x);
        let is_sharp = near.value.lo.sub_near(low) <= self.tolerance(low).scaled(-VALUE_MARGIN)
            && self.goal.is_converged(&place, &self.scales, Question::Minimisers);
        let is_noise = match near.regularity {
            Regularity::Smooth => near.slope.has_zero() && near.slope.is_bounded(),
            // Rounding can make a kink at each point of a smooth cell. Then only the values tell.
            _ => view.relief(low) <= near.value.width().scaled(NOISE_DOUBLINGS),
        };
        // Loose bounds on f'' leave a wide box even around a point at which rounding hides the slope.
        let (curvature, far) = (&view.jet.curvature, view.end(view.nearer_end().opposite()));
        let is_loose = is_noise
            && curvature.hi > curvature.lo.scaled(NEWTON_SPREAD)
            && !far.slope.has_zero()
            && !self.goal.is_narrow(&place, &self.scales);
        let steepness = near.slope.magnitude();
        let step = || {
            let geometric = self.geometric_middle(&focus).and_then(|x| view.inside(x));
            geometric.or_else(|| view.newton_point(&focus, hints.has_stalled))
        };
        let mut next = if is_loose { view.middle() } else { (!is_sharp && !is_noise).then(step).flatten() };
        // A tiny minimiser has digits of its own, unless it is 0.
        let may_be_zero = focus.has_zero() && view.surrounds(&Interval::int(0));
        if may_be_zero && (next.is_none() || self.is_tiny(&focus)) {
            next = Some(focus.lo.sub_near(&focus.lo));
        }
        let Some(x) = next else { return };
        let halves = self.split(id, x, Extent::CurvedPoint, Step::Local);
        let newest = &self.ledger.nodes()[self.ledger.nodes().len() - 1];
        let has_stalled = !hints.has_stalled && newest.slope.magnitude() > steepness.scaled(-NEWTON_GAIN);
        self.queue_halves(halves, hints, [has_stalled; 2]);
    }

    /// Whether splitting a cell that is not convex would gain nothing that is wanted, or nothing at all.
    fn is_settled(&self, view: &View<'_, E>, low: &E) -> bool {
        let (first, last) = (view.left.value.width(), view.right.value.width());
        let noise =
            if first.is_finite() && last.is_finite() { first.greater(last) } else { first.lesser(last) };
        let noise = if view.is_continuous() { noise.scaled(NOISE_DOUBLINGS) } else { E::zero() };
        let (tolerance, place) = (self.tolerance(low), view.place());
        if view.relief(low) > tolerance.clone().greater(noise.clone()) {
            return false;
        }
        let is_level = view.is_continuous() && view.left.slope.has_zero() && view.right.slope.has_zero();
        (is_level && (noise <= tolerance || self.scales.is_within(&place, LEVEL_HALVINGS)))
            || place.width() <= self.goal.place_tolerance(&place, &self.scales)
    }

    /// Whether the cell is wide by nature: a plateau, or the last of endless minimisers before a singular point.
    fn is_flat(&self, id: CellId) -> bool {
        let (view, low) = (self.ledger.view(id), &self.ledger.cell(id).low);
        if view.is_continuous() {
            return view.jet.slope.is_zero()
                || (self.is_flat_by_model(id) && view.relief(low) <= self.tolerance(low));
        }
        let oscillates =
            |side| self.ledger.approach_of(view.end(side)).is_some_and(|approach| approach.oscillates);
        let is_endless =
            Side::BOTH.into_iter().any(oscillates) && self.scales.is_within(&view.place(), ENDLESS_HALVINGS);
        (is_endless && self.is_close(low))
            || (view.jet.value.is_point() && view.jet.regularity == Regularity::Defined)
    }

    fn branch(&mut self, id: CellId, hints: Hints) {
        let (view, cell) = (self.ledger.view(id), self.ledger.cell(id));
        let place = view.place();
        if !place.is_bounded() {
            return self.tails.push(self.ticket(id, hints));
        }
        if self.is_flat(id) {
            return self.flat.push(id);
        }
        if self.is_settled(&view, &cell.low) {
            let is_continuous = view.is_continuous();
            return if is_continuous {
                self.resolve_near_zero(id, hints)
            } else {
                self.approach_limit(id, hints)
            };
        }
        let span = self.scales.is_within(&place, MODEL_HALVINGS).then(|| self.scales.span_at(&place));
        let point = self
            .geometric_middle(&place)
            .or_else(|| view.split_point(span.as_ref(), &cell.dip, hints.has_stalled, self.bits()));
        let Some(x) = point.filter(|_| view.is_continuous() || !self.is_beyond_reach(id)) else {
            return if view.is_continuous() {
            } else {
                self.give_up(id, hints)
            };
        };
        let three_quarters = place.width() - place.width().half().half();
        let has_stalled = [x.sub_near(&place.lo), place.hi.sub_near(&x)].map(|part| part > three_quarters);
        let extent = if span.is_some() && view.is_smooth() { Extent::CurvedPoint } else { Extent::Point };
        let halves = self.split(id, x, extent, Step::Global);
        self.queue_halves(halves, hints, has_stalled);
    }

    /// Whether f is seen to fall from this end into the cell.
    fn falls_from(&mut self, id: CellId, end: Side) -> bool {
        let node = self.ledger.view(id).end(end).clone();
        if node.slope.is_zero() && node.limit.is_none() {
            let jet = self.ledger.probe_mut().over(&node.x);
            return jet.regularity == Regularity::Smooth && jet.curvature.hi.below_zero();
        }
        if end == Side::Left { node.slope.hi.below_zero() } else { node.slope.lo.above_zero() }
    }

    /// Splits a settled cell after all if it shows a minimiser so close to 0 that it has no digit of it.
    fn resolve_near_zero(&mut self, id: CellId, hints: Hints) {
        let (view, bits) = (self.ledger.view(id), self.bits());
        let place = view.place();
        let lacks_digits = place.width() > place.mignitude().scaled(-NEAR_ZERO_BITS);
        if !self.is_tiny(&place) || !lacks_digits {
            return;
        }
        let point = match place.has_zero() {
            true => inward_point(&place, bits).and_then(|x| view.inside(x)),
            false => self.geometric_middle(&place).or_else(|| view.middle()),
        };
        if let Some(x) = point
            && Side::BOTH.into_iter().all(|end| self.falls_from(id, end))
        {
            self.bisect(id, x, hints);
        }
    }

    /// Whether the bounds on a tail will come up to the best value further out.
    fn will_rise(&mut self, id: CellId, end: Side) -> bool {
        let view = self.ledger.view(id);
        let by_expansion =
            self.ledger.approach_of(view.end(end)).map(|approach| approach.far_range.lo.clone());
        let start = view.end(end.opposite()).x.magnitude().greater(E::one()).scaled(LOOK_AHEAD_DOUBLINGS);
        let far = Interval::new(start.lesser(E::one().scaled(f64::MAX_EXP - 1)), E::infinity());
        let plain = self.ledger.probe_mut().over(&if end == Side::Left { far.neg() } else { far });
        let low = by_expansion.into_iter().fold(plain.value.lo, E::greater);
        plain.regularity == Regularity::Undefined
            || low > *self.ledger.ceiling()
            || self.is_close(&low)
            || self.ledger.best().is_none()
    }

    /// Whether further steps outward on a cell that reaches infinity would end nothing.
    pub(super) fn is_futile(&mut self, id: CellId, end: Side, hints: Hints) -> bool {
        hints.depth >= ENDLESS_STEPS && !self.will_rise(id, end)
    }

    /// Takes one step outward on a cell that reaches infinity, or ends the work on it.
    fn extend(&mut self, Ticket { id, hints, .. }: Ticket<E>) {
        if !self.ledger.outlasts_best(id) {
            return;
        }
        let (view, low) = (self.ledger.view(id), &self.ledger.cell(id).low);
        let (place, is_level) = (view.place(), view.jet.value.width() <= self.tolerance(low));
        let end = if place.hi.is_finite() { Side::Left } else { Side::Right };
        if self.is_close(low) && (is_level || hints.depth >= ENDLESS_STEPS) {
            // The tail is within the tolerance, but it may still hide the minimiser, however shallow its well.
            let has_limit = view.end(end).limit.is_some();
            let next = outward_point(&place, hints.depth, self.bits());
            return match next
                .filter(|_| has_limit && self.afford_expansion() && self.ledger.will_settle(id, end))
            {
                Some(x) => self.bisect(id, x, hints),
                None => self.flat.push(id),
            };
        }
        let probe = self.ledger.probe();
        if let Some(period) =
            self.scout.is_affordable.then(|| period::<E>(probe.program(), probe.bits())).flatten()
        {
            if self.ledger.repeats(id) {
                return self.flat.push(id);
            }
            if let Some(x) = past_one_period(&place, &period).filter(|_| hints.depth < FUTILE_STEPS) {
                return self.bisect(id, x, hints);
            }
        }
        let is_futile = self.is_futile(id, end, hints);
        match outward_point(&place, hints.depth, self.bits())
            .filter(|_| !is_futile || hints.depth < FUTILE_STEPS)
        {
            Some(x) => self.bisect(id, x, hints),
            None => self.ledger.give_up(id, None),
        }
    }
}

/// A point of a tail that leaves a whole period behind it, with room for rounding.
fn past_one_period<E: Endpoint>(tail: &Interval<E>, period: &E) -> Option<E> {
    let step = period.scaled(-PERIOD_MARGIN_HALVINGS) + period;
    let x = if tail.lo.is_finite() { step + &tail.lo } else { -step + &tail.hi };
    (tail.lo < x && x < tail.hi).then_some(x)
}

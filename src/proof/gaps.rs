//! What becomes of a cell that is singular at every size: a bound after all, a gap, or a pole.

use super::cell::{Cell, View};
use super::probe::Care;
use super::stage::{Stage, Waiting};
use crate::enclosure::Extent;
use crate::interval::{Endpoint, Interval, Regularity};
use crate::number::Round;
use crate::trial::Step;

/// A gap may take in the cells within this many halvings of the domain's width.
const FRINGE_BITS: i32 = 16;

/// The trials that narrowing the gaps may take: in all, and more for each.
const FRINGE_TRIALS: (u64, u64) = (1500, 100);

pub(super) struct Gap<E> {
    pub(super) place: Interval<E>,
    pub(super) low: E,
}

pub(super) struct Gaps<E> {
    /// Sorted and disjoint.
    pub(super) found: Vec<Gap<E>>,
    /// Cells next to a gap. Bounds are poor there, so these wait until all else is done.
    pub(super) deferred: Vec<Cell<E>>,
    is_narrowing: bool,
    pub(super) pole: Option<Interval<E>>,
}

impl<E> Default for Gaps<E> {
    fn default() -> Self {
        Self { found: Vec::new(), deferred: Vec::new(), is_narrowing: false, pole: None }
    }
}

impl<E: Endpoint> Gaps<E> {
    pub(super) fn add(&mut self, mut gap: Gap<E>) {
        let first = self.found.partition_point(|other| other.place.hi < gap.place.lo);
        let last = self.found.partition_point(|other| other.place.lo <= gap.place.hi);
        for other in self.found.drain(first..last) {
            gap = Gap { place: gap.place.hull(&other.place), low: gap.low.lesser(other.low) };
        }
        self.found.insert(first, gap);
    }

    /// The gap nearest to `place`, and how far it would have to grow to take it in.
    pub(super) fn nearest(&self, place: &Interval<E>) -> Option<(&Interval<E>, E)> {
        let next = self.found.partition_point(|gap| gap.place.hi < place.lo);
        let growth = |gap: &Interval<E>| gap.lo.sub_near(&place.lo).greater(place.hi.sub_near(&gap.hi));
        let neighbours = self.found[next.saturating_sub(1)..].iter().take(2);
        neighbours.map(|gap| (&gap.place, growth(&gap.place))).min_by(|a, b| a.1.order(&b.1))
    }

    pub(super) fn touching(&self, place: &Interval<E>) -> Option<&Interval<E>> {
        let next = self.found.partition_point(|gap| gap.place.hi < place.lo);
        self.found.get(next).map(|gap| &gap.place).filter(|gap| gap.touches(place))
    }

    #[inline]
    pub(super) fn defers(&self, place: &Interval<E>, span: &E) -> bool {
        !self.found.is_empty()
            && !self.is_narrowing
            && self.nearest(place).is_some_and(|(_, growth)| growth <= span.scaled(-FRINGE_BITS))
    }
}

impl<E: Endpoint> Stage<'_, E> {
    /// Whether a cell that is not continuous should be split no further, though it could be.
    pub(super) fn is_hopeless(&self, view: &View<'_, E>) -> bool {
        // Numbers are dense near zero, so a dive there needs a floor.
        let floor_bits = if view.cell.low.is_finite() { 2 * self.probe.bits as i32 + 22 } else { 128 };
        let is_murky = [view.left, view.right].iter().all(|node| node.regularity == Regularity::Partial);
        view.width() <= self.scales.span.clone().lesser(E::one()).scaled(-floor_bits)
            || (is_murky && view.width() <= self.scales.span.scaled(-10))
    }

    /// Ends the work on a cell that is not continuous.
    pub(super) fn give_up(&mut self, cell: Cell<E>) {
        let place = self.view(&cell).place();
        if cell.low.is_finite() && self.improves_with_precision(&cell, &place) {
            return self.settle(cell);
        }
        if !cell.low.is_finite() && [-1, 1].into_iter().any(|side| self.falls_without_bound(&place, side)) {
            self.gaps.pole = Some(place.clone());
        }
        self.gaps.add(Gap { place, low: cell.low.clone() });
        self.retire(cell);
    }

    /// Whether the bounds are still closing in as the cell shrinks, as at the edge of a square root's domain.
    fn improves_with_precision(&mut self, cell: &Cell<E>, place: &Interval<E>) -> bool {
        let (reach, domain) = (place.width().scaled(16), self.ends[0].hull(&self.ends[1]));
        let [left, right] =
            [place.lo.sub_near(&reach), place.hi.add_near(&reach)].map(|x| Interval::point(domain.clamp(x)));
        let wider = self.probe.between(&left, &right, Care::Plain).value;
        let shrinks = |now: E, before: E| before.is_finite() && now <= before.half();
        let view = self.view(cell);
        (view.left.is_defined() || view.right.is_defined())
            && (shrinks(cell.jet.value.width(), wider.width())
                || shrinks(self.ceiling.sub_near(&cell.low), self.ceiling.sub_near(&wider.lo)))
    }

    /// Whether f, approaching `place` from one side, drops no less with each step of a geometric sequence.
    /// A logarithm passes, and anything with a finite limit fails once the steps are small enough.
    fn falls_without_bound(&mut self, place: &Interval<E>, side: i32) -> bool {
        let almost = E::from_double(0.999, 16, Round::Nearest);
        let (mut previous, mut last_drop) = (None::<Interval<E>>, E::zero());
        for doublings in [21, 18, 15, 12] {
            let x = place.middle() + place.width().scaled(doublings) * E::int(side);
            if x <= self.ends[0].hi || x >= self.ends[1].lo || self.probe.meter.halt().is_some() {
                return false;
            }
            let node = self.probe.point(Interval::point(x), Extent::Point, Step::Global);
            if !node.is_defined() || node.value.hi == E::infinity() {
                return false;
            }
            // Values that overflow downward have fallen as far as can be seen.
            if !node.value.lo.is_finite() && node.value.hi.below_zero() {
                return true;
            }
            if let Some(previous) = previous {
                let drop = previous.middle() - node.value.middle();
                if node.value.hi >= previous.lo || drop < last_drop * &almost {
                    return false;
                }
                last_drop = drop;
            }
            previous = Some(node.value);
        }
        true
    }

    /// Works through the deferred cells from the outside in. The first that resists joins its gap, along with
    /// all between them.
    pub(super) fn narrow_gaps(&mut self) {
        self.gaps.is_narrowing = true;
        let limit =
            self.probe.meter.trials + FRINGE_TRIALS.0 + FRINGE_TRIALS.1 * self.gaps.found.len() as u64;
        let mut deferred = Vec::new();
        for cell in std::mem::take(&mut self.gaps.deferred) {
            let growth =
                self.gaps.nearest(&self.view(&cell).place()).map_or_else(E::zero, |(_, growth)| growth);
            deferred.push((growth, cell));
        }
        deferred.sort_by(|a, b| b.0.order(&a.0));
        for (_, cell) in deferred {
            let (place, low, settled) = (self.view(&cell).place(), cell.low.clone(), self.pieces.len());
            let Some((gap, growth)) = self.gaps.nearest(&place) else { continue };
            let grown = gap.hull(&place);
            if low > self.ceiling || !growth.above_zero() {
                self.retire(cell);
                continue;
            }
            self.waiting.push(Waiting(cell));
            if self.must_stop() {
                continue;
            }
            self.work(limit);
            let is_vague = self.pieces[settled..].iter().any(|piece| !self.is_close(&piece.low));
            let is_unfinished = self.waiting.peek().is_some_and(|next| next.0.low <= self.ceiling);
            if !self.must_stop() && (is_vague || is_unfinished) {
                self.waiting.clear();
                self.pieces.truncate(settled);
                self.gaps.add(Gap { place: grown, low: -E::infinity() });
            }
        }
    }

    /// Whether a lower bound is as close to the best value as the goal asks.
    pub(super) fn is_close(&self, low: &E) -> bool {
        let bounds = Interval::new(low.clone(), self.ceiling.clone());
        bounds.width() <= self.goal.value_tolerance(&bounds, &self.scales).scaled(1)
    }
}

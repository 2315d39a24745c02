//! The search for roots: cells are split until f is monotone on them, and Newton's method closes each box.

use super::gaps::is_beyond_reach;
use super::inspector::{Inspector, Urgency};
use super::queue::{Hints, Order, Ticket};
use super::split::{inside, inward_point, middle, outward_point, simplest, snapped};
use super::stage::{Progress, Stage};
use super::tolerances::{NEWTON_GAIN, NEWTON_SPREAD, is_polished};
use crate::enclosure::{Extent, Side};
use crate::interval::{Endpoint, Interval, Regularity};
use crate::proof::kernel::Ledger;
use crate::proof::kernel::{CellId, Node, NodeId, Question, View, asymptotics};
use crate::trial::Step;

/// Where rounding hides f at both ends of a cell, it is left within this many halvings of the domain.
const HIDDEN_HALVINGS: i32 = 6;

/// A cell around a multiple root shrinks to this many bits short of the precision, which may part a cluster.
const CLUSTER_SPARE_BITS: i32 = 12;

/// Where the bounds on the slope are within this many doublings, a Newton step is as narrow as rounding lets it be.
const EVEN_DOUBLINGS: i32 = 1;

/// A cell within this many halvings of the domain may be hidden by a root in it. A wider one is by a tail of f.
const BLANK_HALVINGS: i32 = 16;

/// Expansions are no longer asked about such cells once they have failed this often in a row.
const MOST_BLANK_FAILURES: u32 = 16;

/// A split keeps this many halvings of the cell away from its ends.
const EDGE_HALVINGS: i32 = 2;
const TURN_EDGE_HALVINGS: i32 = 5;

/// The nodes that may be roots, and that no open cell ends at.
fn lone_roots<E: Endpoint>(ledger: &Ledger<'_, E>) -> Vec<NodeId> {
    let mut is_lone = vec![true; ledger.nodes().len()];
    ledger.open_cells().flat_map(|id| ledger.cell(id).ends).for_each(|end| is_lone[end as usize] = false);
    (0..is_lone.len() as NodeId).filter(|&id| is_lone[id as usize] && ledger.node(id).may_be_root()).collect()
}

pub(super) struct RootSearch<'s, 'a, E> {
    pub(super) stage: &'s mut Stage<'a, E>,
    pub(super) inspector: &'s mut Inspector,
    pub(super) blank_failures: u32,
}

impl<E: Endpoint> RootSearch<'_, '_, E> {
    /// Searches until every root has its box, or the leftmost has if the order says so.
    pub(super) fn find_roots(&mut self) {
        self.work_on_roots();
        self.sign_lone_points();
    }

    fn work_on_roots(&mut self) {
        let mut first_end = None::<E>;
        while !self.stage.must_stop() {
            let Some(ticket) =
                self.stage.queue.waiting.pop().or_else(|| {
                    (!self.stage.queue.tails.is_empty()).then(|| self.stage.queue.tails.remove(0))
                })
            else {
                return;
            };
            let id = ticket.id;
            // A root on a node has a cell on either side.
            if first_end.as_ref().is_some_and(|end| ticket.key > *end) {
                return self.stage.queue.waiting.push(ticket);
            }
            let place = self.stage.ledger.view(id).place();
            let left = self.stage.ledger.view(id).left;
            let is_at_root = left.is_defined() && left.limit.is_none() && left.value.is_zero();
            let found = if self.examine_for_roots(ticket) {
                self.stage.ledger.cell(id).focus.clone().or(Some(place.clone()))
            } else {
                None
            };
            if self.stage.queue.order == Order::Leftmost {
                first_end = found.map(|found| found.hi).or(first_end).or(is_at_root.then_some(place.lo));
            }
        }
    }

    /// Says whether the cell stays as a box.
    fn examine_for_roots(&mut self, Ticket { id, mut hints, .. }: Ticket<E>) -> bool {
        let is_monotone = |view: &View<'_, E>| view.is_continuous() && !view.jet.slope.has_zero();
        if self.sign_blank_cell(id) == Progress::Handled {
            return false;
        }
        let (view, was_measured) = (self.stage.ledger.view(id), self.stage.ledger.cell(id).is_measured);
        let slope = &view.jet.slope;
        let is_ready = was_measured
            || (is_monotone(&view) && slope.magnitude() <= slope.mignitude().scaled(NEWTON_SPREAD));
        if !is_ready && self.inspector.measure(self.stage, id, &mut hints) == Progress::Handled {
            return false;
        }
        let (view, bits) = (self.stage.ledger.view(id), self.stage.bits());
        let place = view.place();
        if self.stage.must_stop() {
            self.stage.enqueue(id, hints);
        } else if is_monotone(&view) {
            return self.close_in(id, hints);
        } else if view.jet.value.is_zero() && view.jet.regularity >= Regularity::Defined {
            self.stage.queue.flat.push(id);
            return true;
        } else if !place.is_bounded() && !was_measured && self.stage.queue.order != Order::Leftmost {
            self.stage.queue.tails.push(self.stage.ticket(id, hints));
        } else if !place.is_bounded() {
            match outward_point(&place, hints.depth, bits) {
                Some(x) => self.stage.bisect(id, x, hints),
                None => self.stage.ledger.give_up(self.stage.ledger.cell(id).ends, None),
            }
        } else {
            return self.narrow_down(id, hints);
        }
        false
    }

    /// Splits a cell on which f may turn or jump, if that can still tell anything.
    fn narrow_down(&mut self, id: CellId, mut hints: Hints) -> bool {
        let (view, bits) = (self.stage.ledger.view(id), self.stage.bits());
        let place = view.place();
        if !view.is_continuous() {
            let point = self
                .stage
                .geometric_middle(&place)
                .or_else(|| simplest(&view.left.x.hi, &view.right.x.lo, bits));
            if let Some(x) = point.filter(|_| !is_beyond_reach(self.stage, id)) {
                self.stage.bisect(id, x, hints);
            } else if self.sign_by_expansion(id) == Progress::Open
                && self.inspector.inspect(self.stage, id, &mut hints, Urgency::LastChance) == Progress::Open
            {
                self.stage.ledger.give_up(self.stage.ledger.cell(id).ends, None);
            }
            return false;
        }
        let is_hidden = view.left.value.has_zero() && view.right.value.has_zero();
        if is_hidden && self.inspector.modeller.is_flat_by_model(self.stage, id) {
            self.stage.queue.flat.push(id);
            return true;
        }
        let noise = view.left.value.width().greater(view.right.value.width());
        let is_noise =
            is_hidden && view.left.slope.has_zero() && view.right.slope.has_zero() && !noise.is_zero();
        let is_lost_in_rounding = (is_noise && self.stage.tolerances.is_within(&place, HIDDEN_HALVINGS))
            || (is_hidden && place.width() <= self.stage.tolerances.of_place(&place));
        let cluster_bits = bits as i32 - CLUSTER_SPARE_BITS;
        let is_narrow = self.stage.tolerances.is_within(&place, cluster_bits);
        // Close to 0 a cluster is measured against its own size, unless it may lie at 0 itself.
        let may_vanish_at_zero =
            [view.left, view.right].iter().any(|node| node.x.has_zero() && node.value.has_zero());
        let is_cluster =
            is_narrow && (may_vanish_at_zero || place.width() <= place.mignitude().scaled(-cluster_bits));
        let point = if is_lost_in_rounding || is_cluster {
            None
        } else if is_narrow && place.has_zero() {
            inward_point(&place, bits).and_then(|x| inside(&view, x))
        } else {
            self.stage.geometric_middle(&place).or_else(|| self.turning_point(id))
        };
        let Some(x) = point else { return self.sign_by_expansion(id) == Progress::Open };
        self.stage.bisect(id, x, hints);
        false
    }

    /// Where tails such as those of the normal distribution cancel or underflow, rounding hides f on a whole range, and
    /// would at any precision. An expansion at 0 or at infinity has its sign there.
    #[inline]
    fn sign_blank_cell(&mut self, id: CellId) -> Progress {
        let view = self.stage.ledger.view(id);
        let ends = [view.left, view.right];
        let is_hidden = |node: &Node<E>| node.may_be_root() && !node.value.is_zero();
        let is_blank = |node: &Node<E>| is_hidden(node) && node.slope.has_zero();
        // Only an expansion has given such a point its sign, so plain bounds will not clear the cell beside it.
        let is_signed = |node: &Node<E>| {
            node.is_defined() && node.limit.is_none() && node.value.has_zero() && !node.may_be_root()
        };
        let is_beside_signed = ends.into_iter().any(is_signed);
        if !(is_beside_signed || ends.into_iter().any(is_blank) || ends.into_iter().all(is_hidden)) {
            return Progress::Open;
        }
        let place = view.place();
        let has_expansion = place.magnitude() <= E::one().half() || place.mignitude() >= E::int(2);
        let is_wide = is_beside_signed || !self.stage.tolerances.is_within(&place, BLANK_HALVINGS);
        let is_promising =
            has_expansion && is_wide && place.is_bounded() && !place.has_zero() && self.stage.is_affordable;
        if !is_promising || self.blank_failures >= MOST_BLANK_FAILURES || !self.stage.afford_expansion() {
            return Progress::Open;
        }
        let is_open = asymptotics::may_vanish(&mut self.stage.ledger, id);
        self.blank_failures = if is_open { self.blank_failures + 1 } else { 0 };
        Progress::open_if(is_open)
    }

    /// Rounding hides f next to a root at 0, even one just outside the domain, and far out. An expansion does not.
    fn sign_by_expansion(&mut self, id: CellId) -> Progress {
        let place =
            self.stage.ledger.cell(id).focus.clone().unwrap_or_else(|| self.stage.ledger.view(id).place());
        let is_promising =
            self.stage.tolerances.is_extreme(&place) && !is_polished(&place) && self.stage.is_affordable;
        Progress::open_if(
            !is_promising
                || !self.stage.afford_expansion()
                || asymptotics::may_vanish(&mut self.stage.ledger, id),
        )
    }

    /// Asks exact arithmetic, and then an expansion, about the points that would be boxes by themselves.
    fn sign_lone_points(&mut self) {
        for id in lone_roots(&self.stage.ledger) {
            if !self.stage.is_affordable
                || self.stage.must_stop()
                || self.stage.ledger.node(id).value.is_zero()
            {
                continue;
            }
            self.stage.ledger.exact_point(id);
            let node = self.stage.ledger.node(id);
            if node.value.sign().is_none()
                && self.stage.tolerances.is_extreme(&node.x)
                && self.stage.afford_expansion()
            {
                asymptotics::exclude(&mut self.stage.ledger, id);
            }
        }
    }

    /// Where f turns, if it does so once, or else where it comes closest to 0.
    fn turning_point(&self, id: CellId) -> Option<E> {
        let (view, dip) = (self.stage.ledger.view(id), &self.stage.ledger.cell(id).dip);
        let [first, last] = view.slopes().map(|slope| slope.middle());
        let turns_once = view.is_smooth() && !view.jet.curvature.has_zero();
        let (offset, edge) = match view.width() {
            _ if !view.is_smooth() => return simplest(&view.left.x.hi, &view.right.x.lo, self.stage.bits()),
            width if turns_once => (first.div_near(&first.sub_near(&last)) * width, TURN_EDGE_HALVINGS),
            _ => (dip.clone(), EDGE_HALVINGS),
        };
        let margin = view.width().scaled(-edge);
        let offset = Some(offset)
            .filter(E::is_finite)
            .map(|offset| offset.greater(margin.clone()).lesser(view.width() - margin));
        offset.and_then(|offset| inside(&view, offset + &view.left.x.lo)).or_else(|| middle(&view))
    }

    /// A Newton step on a monotone cell. Says whether the cell stays as it is.
    fn close_in(&mut self, id: CellId, mut hints: Hints) -> bool {
        // Only exact arithmetic can tell whether an end of the domain is a root, or give any digit of one at 0.
        let domain = self.stage.ledger.domain();
        for end in Side::BOTH {
            let node = self.stage.ledger.view(id).end(end).clone();
            let is_end = node.x.contains(&domain.lo) || node.x.contains(&domain.hi);
            if (is_end || node.x.is_zero())
                && node.value.has_zero()
                && node.limit.is_none()
                && self.stage.is_affordable
            {
                self.stage.ledger.exact_point(self.stage.ledger.point_at(id, end));
                if !self.stage.ledger.review(id) {
                    return false;
                }
            }
        }
        let Some(focus) = self.stage.ledger.focus(id) else { return false };
        let view = self.stage.ledger.view(id);
        let near =
            if view.left.value.magnitude() <= view.right.value.magnitude() { view.left } else { view.right };
        let (residual, tolerance) = (near.value.magnitude(), self.stage.tolerances.of_place(&focus));
        let (slope, is_measured) = (&view.jet.slope, self.stage.ledger.cell(id).is_measured);
        let is_converged = self.stage.tolerances.is_converged(&focus, Question::Roots);
        let is_hidden = near.value.has_zero() && focus.width() <= tolerance;
        let is_even = is_converged || slope.magnitude() <= slope.mignitude().scaled(EVEN_DOUBLINGS);
        if is_hidden && !is_even && !is_measured {
            // The slope of a far wider cell is all that keeps the box wide.
            if self.inspector.measure(self.stage, id, &mut hints) == Progress::Open {
                self.stage.enqueue(id, hints);
            }
            return false;
        }
        let are_both_hidden = view.left.value.has_zero() && view.right.value.has_zero();
        let is_noise = (is_hidden && is_even) || (is_measured && are_both_hidden);
        let zero = Interval::int(0);
        let next = if focus.has_zero() && view.surrounds(&zero) {
            Some(focus.lo.sub_near(&focus.lo))
        } else if is_noise || is_converged {
            None
        } else if let Some(x) = self.stage.geometric_middle(&focus).and_then(|x| inside(&view, x)) {
            Some(x)
        } else {
            let guess = near.x.middle() - near.value.middle() / near.slope.meet(&view.jet.slope).middle();
            let trusted = (!hints.has_stalled && guess.is_finite() && !near.value.has_zero())
                .then(|| focus.clamp(guess));
            trusted.and_then(|x| snapped(&view, x)).or_else(|| inside(&view, focus.middle()))
        };
        let Some(x) = next else { return self.sign_by_expansion(id) == Progress::Open };
        let halves = self.stage.split(id, x, Extent::Point, Step::Local);
        let newest = &self.stage.ledger.nodes()[self.stage.ledger.nodes().len() - 1];
        let has_stalled = !hints.has_stalled && newest.value.magnitude() > residual.scaled(-NEWTON_GAIN);
        self.stage.enqueue_halves(halves, hints, [has_stalled; 2]);
        false
    }
}

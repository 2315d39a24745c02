//! Sums up a stage: the ledger's account, the point to show, and what the next stage needs to know.

use super::goal::{Goal, Scales, Sharpness, is_polished};
use super::ledger::{Account, Multiplicity, NodeId, Part, Question, typical};
use super::minimum::NOISE_DOUBLINGS;
use super::rules::Node;
use super::stage::{Order, Stage};
use crate::enclosure::Side;
use crate::interval::{Endpoint, Interval, Regularity};
use crate::meter::Halt;
use crate::number::{Float, Round};
use crate::trial::{Step, Trial};

/// Two parts are near each other within this many doublings of their own widths.
const NEAR_DOUBLINGS: i32 = 2;

/// Boxes that are this many doublings of the last place apart could overlap when they are printed.
const PRINTED_DOUBLINGS: i32 = 3;

/// Minimisers tie within this many halvings of the tolerance.
const TIE_HALVINGS: i32 = 6;

/// `f64` may hide a difference between minima if it resolves all that f varies by to fewer bits than this.
const RESOLVED_BITS: i32 = 33;

/// The lower bound on f between two nodes, for pictures.
pub(crate) struct Leaf<F> {
    pub(crate) ends: [Trial<F>; 2],
    pub(crate) floor: F,
    /// The least second derivative, if f is smooth there.
    pub(crate) curvature: Option<F>,
}

/// How the best value is approached, where it need not be attained.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Approached {
    /// The side of the point on which that happens.
    pub(crate) side: Side,
    /// Whether f is proven to be undefined at the point, or the point is infinite.
    pub(crate) is_hole: bool,
}

#[derive(Clone)]
pub(super) struct Best<E> {
    pub(super) x: E,
    pub(super) f: E,
    pub(super) approached: Option<Approached>,
}

/// What one or more stages have found, about the function that is minimised.
pub(super) struct Findings<E> {
    pub(super) account: Account<E>,
    pub(super) question: Question,
    pub(super) order: Order,
    /// `None` if f was nowhere seen to be defined.
    pub(super) best: Option<Best<E>>,
    /// Whether `f64` may be all that keeps the boxes from being fewer or narrower.
    pub(super) wants_bits: bool,
    pub(super) scales: Scales<E>,
    pub(super) halt: Option<Halt>,
    pub(super) bits: u32,
    pub(super) needs_models: bool,
    pub(super) is_rough: bool,
}

impl<E: Endpoint> Findings<E> {
    /// The parts that the answer is about.
    pub(super) fn parts(&self) -> &[Part<E>] {
        let parts = self.account.parts();
        if self.order == Order::Leftmost { &parts[..parts.len().min(1)] } else { parts }
    }

    /// The gaps that bear on the answer.
    pub(super) fn gaps(&self) -> &[Interval<E>] {
        let gaps = self.account.gaps();
        match self.parts() {
            [first] if self.order == Order::Leftmost => {
                &gaps[..gaps.partition_point(|gap| gap.lo < first.place.lo)]
            }
            _ => gaps,
        }
    }

    /// Whether a root's box needs no more precision.
    pub(super) fn is_final(&self, part: &Part<E>, goal: Goal) -> bool {
        let is_settled = match part.roots {
            Multiplicity::Unique => is_polished(&part.place),
            Multiplicity::Exists => part.is_flat || part.is_exact,
            Multiplicity::Possible => false,
        };
        is_settled && (part.is_flat || goal.is_narrow(&part.place, &self.scales))
    }

    pub(super) fn sharpness(&self, goal: Goal) -> Sharpness {
        let mut narrow = self.parts().iter().filter(|part| !part.is_flat).map(|part| &part.place);
        if self.question == Question::Roots {
            return match self.parts().iter().all(|part| self.is_final(part, goal)) {
                true => Sharpness::Met,
                false if goal.is_asked() && !narrow.all(|place| goal.is_as_asked(place, &self.scales)) => {
                    Sharpness::Missed
                }
                false => Sharpness::Enough,
            };
        }
        let most = if self.wants_bits { Sharpness::Enough } else { Sharpness::Met };
        goal.judge(self.account.enclosure(), narrow, &self.scales).min(most)
    }

    /// The same, rounded outward into another type.
    pub(super) fn convert<T: Endpoint>(&self, bits: u32) -> Findings<T> {
        let nearest = |number: &E| number.convert::<T>(bits, Round::Nearest);
        Findings {
            account: self.account.convert(bits),
            best: self.best.as_ref().map(|best| Best {
                x: nearest(&best.x),
                f: nearest(&best.f),
                approached: best.approached,
            }),
            scales: Scales { span: nearest(&self.scales.span), value: nearest(&self.scales.value) },
            question: self.question,
            order: self.order,
            wants_bits: self.wants_bits,
            halt: self.halt,
            bits: self.bits,
            needs_models: self.needs_models,
            is_rough: self.is_rough,
        }
    }
}

impl<E: Endpoint> Stage<'_, E> {
    /// The sorted places that part two boxes: where f is undefined, or clearly not what is sought.
    fn ridges(&self) -> Vec<E> {
        let best = self.ledger.best().map_or_else(Interval::entire, |id| self.ledger.node(id).value.clone());
        let margin =
            self.goal.value_tolerance(&best, &self.scales).greater(best.width().scaled(NOISE_DOUBLINGS));
        let level = margin + self.ledger.ceiling();
        let is_ridge = |node: &&Node<E>| match self.ledger.question() {
            _ if node.regularity == Regularity::Undefined => node.limit.is_none(),
            Question::Roots => node.value.mignitude() > node.value.width().scaled(NOISE_DOUBLINGS),
            _ => node.value.lo > level,
        };
        let ruled_out = self.regions.windows(2).map(|pair| pair[0].hi.half() + pair[1].lo.half());
        // The stage that settled a box had the nodes beside it, and kept it apart.
        let settled = self.ledger.carried().flat_map(|place| [place.lo.clone(), place.hi.clone()]);
        let mut places: Vec<E> = self
            .ledger
            .nodes()
            .iter()
            .filter(is_ridge)
            .map(|node| node.x.lo.clone())
            .chain(ruled_out)
            .chain(settled)
            .collect();
        places.sort_by(E::order);
        places
    }

    /// The ledger's account, with the parts joined that are near each other and have no ridge between them.
    fn account(&mut self) -> Account<E> {
        self.flat.sort_unstable();
        let mut ridges = None;
        let belong = |kept: &Part<E>, next: &Part<E>| {
            let (end, start) = (&kept.place.hi, &next.place.lo);
            let (distance, own_size) =
                (start.sub_near(end), (kept.place.width() + next.place.width()).scaled(NEAR_DOUBLINGS));
            if kept.roots.min(next.roots) > Multiplicity::Possible || !distance.is_finite() {
                return false;
            }
            let near = own_size.greater(self.goal.place_tolerance(&kept.place, &self.scales));
            let mut is_open = || {
                let ridges: &Vec<E> = ridges.get_or_insert_with(|| self.ridges());
                ridges.get(ridges.partition_point(|x| x < end)).is_none_or(|x| x > start)
            };
            distance <= end.abs().scaled(PRINTED_DOUBLINGS - self.bits() as i32)
                || (distance <= near && !(kept.is_flat && next.is_flat) && is_open())
        };
        self.ledger.account(|id| self.flat.binary_search(&id).is_ok(), belong)
    }

    fn wants_bits(&self, account: &Account<E>) -> bool {
        let (parts, enclosure) = (account.parts(), account.enclosure());
        let is_open_tail = |part: &Part<E>| !part.place.is_bounded() && !part.is_exact;
        let has_rivals = parts.len() > 1 || parts.iter().any(is_open_tail);
        // Newton's method needs f'', which is of the order of f over the square of x.
        let lacks_curvature = |part: &Part<E>| {
            let size = part.place.mignitude();
            let curvature = enclosure.mignitude() / &size / &size;
            let is_coarse = !part.is_flat && part.place.is_bounded() && !is_polished(&part.place);
            E::FIXED_BITS.is_some() && curvature < E::tiny() && !enclosure.has_zero() && is_coarse
        };
        (has_rivals && self.hides_differences(enclosure)) || parts.iter().any(lacks_curvature)
    }

    /// Whether the minimum has underflowed, or is blurred by a fair part of all that f varies by.
    fn hides_differences(&self, enclosure: &Interval<E>) -> bool {
        if E::FIXED_BITS.is_none() || enclosure.is_point() {
            return false;
        }
        let values =
            self.ledger.nodes().iter().filter(|node| node.is_defined()).map(|node| node.value.lo.clone());
        let relief = values.fold(-E::infinity(), E::greater) - self.ledger.ceiling();
        enclosure.magnitude() < E::tiny() || enclosure.width() > relief.scaled(-RESOLVED_BITS)
    }

    /// A gap that was declared before the best point was known may have turned out not to matter, and a point
    /// that may be undefined needs one if its bounds are poor.
    fn review_gaps(&mut self) {
        let is_vague = |low: &E| low <= self.ledger.ceiling() && !self.is_close(low);
        let doubtful = |(_, node): &(NodeId, &Node<E>)| {
            node.regularity == Regularity::Partial && is_vague(&node.value.lo)
        };
        let points: Vec<NodeId> = (0..).zip(self.ledger.nodes()).filter(doubtful).map(|(id, _)| id).collect();
        if !self.ledger.gaps().is_empty() {
            let cells = self.ledger.open_cells().filter(|&id| is_vague(&self.ledger.cell(id).low));
            let mut vague: Vec<E> = cells.map(|id| self.ledger.view(id).left.x.lo.clone()).collect();
            vague.sort_by(E::order);
            self.ledger.withdraw_gaps(|gap| {
                vague.get(vague.partition_point(|x| *x < gap.lo)).is_none_or(|x| *x > gap.hi)
            });
        }
        if self.ledger.probe().meter.halt().is_none() {
            let is_bare =
                |id: &NodeId| !self.ledger.open_cells().any(|cell| self.ledger.cell(cell).ends.contains(id));
            let bare: Vec<NodeId> = points
                .into_iter()
                .filter(|id| self.ledger.gap_at(&self.ledger.node(*id).x).is_none())
                .filter(is_bare)
                .collect();
            bare.into_iter().for_each(|id| self.ledger.give_up_between([id, id], None));
        }
    }

    fn approached(&self, node: &Node<E>) -> Option<Approached> {
        self.ledger.approach_of(node).map(|approach| Approached {
            side: approach.side,
            is_hole: self.ledger.node(approach.point).regularity == Regularity::Undefined,
        })
    }

    /// The lowest point of the boxes that is no limit, if it is within the tolerance of the minimum.
    fn best_point(&self, account: &Account<E>) -> Option<&Node<E>> {
        let (parts, tolerance) =
            (account.parts(), self.goal.value_tolerance(account.enclosure(), &self.scales));
        let is_in_box = |node: &Node<E>| {
            let next = parts.get(parts.partition_point(|part| part.place.hi < node.x.lo));
            next.is_some_and(|part| part.place.touches(&node.x))
        };
        let points = self.ledger.nodes().iter().filter(|node| node.limit.is_none() && node.is_defined());
        points
            .filter(|node| node.value.hi.sub_near(self.ledger.ceiling()) <= tolerance && is_in_box(node))
            .min_by(|a, b| a.value.hi.order(&b.value.hi))
    }

    fn best_of(&self, account: &Account<E>, is_halted: bool) -> Option<Best<E>> {
        let enclosure = account.enclosure();
        let tolerance = self.goal.value_tolerance(enclosure, &self.scales).scaled(-TIE_HALVINGS);
        let witnesses = account.parts().iter().filter_map(|part| part.witness).map(|id| self.ledger.node(id));
        // Among minimisers that tie, the leftmost is reported, and one that is attained goes first.
        let tied =
            witnesses.filter(|node| !is_halted && node.value.hi.sub_near(self.ledger.ceiling()) <= tolerance);
        let node = tied
            .min_by_key(|node| node.limit.is_some())
            .or(self.ledger.best().map(|id| self.ledger.node(id)))?;
        // A limit at a hole is the answer only if it is proven that no point does as well.
        let is_unproven = self.approached(node).is_some_and(|approached| approached.is_hole)
            && !self.ledger.is_only_approached();
        let node = if is_unproven { self.best_point(account).unwrap_or(node) } else { node };
        let f = match node.value.has_zero() && node.value.is_bounded() {
            true => E::from_double(0.0, self.bits(), Round::Nearest),
            false => typical(&node.value),
        };
        let approached = self.approached(node).filter(|_| !is_unproven);
        Some(Best { x: typical(&node.x), f: enclosure.clamp(f), approached })
    }

    /// Ends the search. Cells that are still waiting stay open, so the account holds after a halt too.
    pub(super) fn conclude(&mut self) -> Findings<E> {
        let question = self.ledger.question();
        let tickets = self.waiting.drain().chain(self.tails.drain(..)).chain(self.deferred.drain(..));
        let mut unfinished: Vec<_> = tickets
            .map(|ticket| ticket.id)
            .filter(|&id| self.ledger.cell(id).low <= *self.ledger.ceiling())
            .collect();
        let halt = self.ledger.probe().meter.halt().filter(|_| !unfinished.is_empty());
        if question == Question::Roots {
            unfinished.sort_by(|&a, &b| self.ledger.view(a).left.x.lo.order(&self.ledger.view(b).left.x.lo));
            unfinished.into_iter().for_each(|id| self.ledger.give_up(id, None));
        } else if self.scout.has_seen_rough {
            self.review_gaps();
        }
        let account = self.account();
        let is_for_roots = question == Question::Roots;
        Findings {
            best: if is_for_roots { None } else { self.best_of(&account, halt.is_some()) },
            wants_bits: !is_for_roots && self.wants_bits(&account),
            account,
            question,
            order: self.order,
            scales: self.scales.clone(),
            halt,
            bits: self.bits(),
            needs_models: self.modelling.is_needed(),
            is_rough: self.scout.has_seen_rough,
        }
    }

    pub(super) fn leaves<F: Float>(&self, bits: u32) -> Vec<Leaf<F>> {
        let views = self.ledger.all_cells().map(|cell| self.ledger.view_of(cell));
        let leaves = views.filter(|view| view.jet.regularity > Regularity::Undefined).map(|view| {
            let has_slopes =
                view.is_smooth() && view.left.regularity.min(view.right.regularity) == Regularity::Smooth;
            // A continuous f is least at an end or at a minimiser inside.
            let inside = view.lower_bound().map_or_else(|_| E::infinity(), |(low, _)| low);
            let least = inside.lesser(view.left.value.lo.clone()).lesser(view.right.value.lo.clone());
            let floor = view.jet.value.lo.clone();
            let floor = if view.is_continuous() { floor.greater(least) } else { floor };
            Leaf {
                ends: [view.left, view.right].map(|node| node.to_trial(Step::Global).convert(bits)),
                floor: floor.convert(bits, Round::Down),
                curvature: has_slopes.then(|| view.jet.curvature.lo.convert(bits, Round::Down)),
            }
        });
        leaves.collect()
    }
}

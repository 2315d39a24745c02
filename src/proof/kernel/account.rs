//! An account is all that a ledger has proven. It can be taken at any moment, and the next ledger starts from it.

use super::cell::{Node, Question};
use super::goal::{Goal, Scales};
use super::ledger::{Inheritance, Ledger};
use super::minimisers::{self, is_only_approached};
use super::part::{Part, Presentation, joined};
use super::probe::Probe;
use super::problem::{ProblemId, Task};
use super::roots;
use crate::enclosure::Side;
use crate::interval::{Endpoint, Interval, Regularity, united};
use crate::number::Round;

/// How the best value is approached, where it need not be attained.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Approached {
    /// The side of the point on which that happens.
    pub(crate) side: Side,
    /// Whether f is undefined at the point, or the point is infinite. It is then proven that no point does as well.
    pub(crate) is_hole: bool,
}

/// The point to report, and about the value there.
#[derive(Clone)]
pub(super) struct Best<E> {
    pub(super) x: E,
    pub(super) f: E,
    pub(super) approached: Option<Approached>,
}

/// Outside the gaps, all that is sought lies in the parts. Its fields are as `Verdict` describes them, but for -f if
/// the task is a maximum.
pub(crate) struct Account<E> {
    pub(super) problem: ProblemId,
    task: Task,
    pub(super) goal: Goal,
    pub(super) bits: u32,
    scales: Scales<E>,
    pub(super) domain: Interval<E>,
    pub(super) enclosure: Interval<E>,
    /// Sorted and disjoint.
    pub(super) parts: Vec<Part<E>>,
    pub(super) gaps: Vec<Interval<E>>,
    pub(super) undefined: Vec<Interval<E>>,
    pub(super) pole: Option<Interval<E>>,
    pub(super) best: Option<Best<E>>,
}

/// Sorted, disjoint intervals outside which f is proven to be defined. A cell in doubt is kept even when it leaves.
fn undefined<E: Endpoint>(ledger: &Ledger<'_, E>) -> Vec<Interval<E>> {
    if let Some(inheritance) = &ledger.inheritance {
        return inheritance.undefined.clone();
    }
    let points =
        ledger.nodes.iter().filter(|node| !node.is_defined() && node.limit.is_none() && node.x.is_bounded());
    let cells = ledger.all_cells().filter(|cell| cell.jet.regularity <= Regularity::Partial);
    united(cells.map(|cell| ledger.view_of(cell).place()).chain(points.map(|node| node.x.clone())).collect())
}

/// Whether a part that a gap covers must stay: the infimum outside the gap may be approached at its edge.
fn is_edge_of_gap<E: Endpoint>(ledger: &Ledger<'_, E>, part: &Part<E>, gap: &Interval<E>) -> bool {
    let Some(node) = part.witness.filter(|_| part.is_exact).map(|id| ledger.node(id)) else { return false };
    let side = ledger.approach_of(node).map(|approach| approach.side);
    // `side` is that of the point on which the limit is taken. A limit from inside the gap says nothing of the outside.
    let faces_left = part.place.lo <= gap.lo && side != Some(Side::Right);
    let faces_right = gap.hi <= part.place.hi && side != Some(Side::Left);
    ledger.question == Question::Minimisers && (faces_left || faces_right)
}

fn parts<E: Endpoint>(
    ledger: &Ledger<'_, E>,
    scales: &Scales<E>,
    wishes: &impl Presentation<E>,
) -> Vec<Part<E>> {
    let mut parts = match ledger.question {
        Question::Minimisers => minimisers::parts(ledger, scales, wishes),
        Question::Roots => roots::parts(ledger, scales, wishes),
        Question::Holes => return Vec::new(),
    };
    parts.extend_from_slice(ledger.inherited_parts());
    parts.retain(|part| {
        ledger
            .gap_at(&part.place)
            .is_none_or(|gap| !gap.covers(&part.place) || is_edge_of_gap(ledger, part, gap))
    });
    // If the best point that is known lies in a gap, the whole gap is its box.
    if let Some(best) = ledger.best.filter(|_| ledger.question == Question::Minimisers)
        && let Some(gap) = ledger.gap_at(&ledger.node(best).x)
    {
        parts.push(Part {
            is_flat: true,
            ..Part::new(gap.clone(), ledger.node(best).value.lo.clone(), Some(best))
        });
    }
    joined(parts, wishes)
}

/// The infimum is at least the least of the bounds on what is left, and at most the best value.
fn enclosure<E: Endpoint>(ledger: &Ledger<'_, E>, parts: &[Part<E>]) -> Interval<E> {
    let at_best =
        ledger.best.filter(|_| ledger.question == Question::Minimisers).map(|id| &ledger.node(id).value.lo);
    let least = parts.iter().map(|part| &part.low).chain(at_best).cloned().reduce(E::lesser);
    let low = least.filter(|_| ledger.pole.is_none()).unwrap_or_else(|| -E::infinity());
    // What an earlier stage ruled out is known only to lie above its best value, which this one may not have found again.
    let earlier =
        ledger.inheritance.as_ref().map_or_else(E::infinity, |inheritance| inheritance.ceiling.clone());
    Interval::new(low.lesser(earlier), ledger.ceiling.clone())
}

/// The node that is wished for if it lies in a part and ties with the best within the default tolerance. Else the best.
fn best<E: Endpoint>(
    ledger: &Ledger<'_, E>,
    wished: Option<&Node<E>>,
    parts: &[Part<E>],
    enclosure: &Interval<E>,
) -> Option<Best<E>> {
    let tolerance =
        Goal::new(None, None).value_tolerance(enclosure, &Scales { span: E::one(), value: E::one() });
    let ties = |node: &&Node<E>| node.is_defined() && node.value.hi.sub_near(&ledger.ceiling) <= tolerance;
    let is_in_part = |node: &&Node<E>| parts.iter().any(|part| part.place.touches(&node.x));
    let node = wished.filter(ties).filter(is_in_part).or(ledger.best.map(|id| ledger.node(id)))?;
    let approached = ledger.approach_of(node).map(|approach| Approached {
        side: approach.side,
        is_hole: ledger.node(approach.point).regularity == Regularity::Undefined,
    });
    let may_be_zero = node.value.has_zero() && node.value.is_bounded();
    let f =
        if may_be_zero { E::from_double(0.0, ledger.bits(), Round::Nearest) } else { node.value.typical() };
    let approached = approached.filter(|approached| !approached.is_hole || is_only_approached(ledger));
    Some(Best { x: node.x.typical(), f: enclosure.clamp(f), approached })
}

impl<E: Endpoint> Account<E> {
    /// `value_scale` is about the size of f.
    pub(crate) fn of(ledger: &Ledger<'_, E>, value_scale: E, wishes: &impl Presentation<E>) -> Self {
        let (problem, scales) = (ledger.problem(), Scales::of(&ledger.domain(), value_scale));
        let parts = parts(ledger, &scales, wishes);
        let enclosure = enclosure(ledger, &parts);
        let wished = || wishes.best_node(&parts, &enclosure).map(|id| ledger.node(id));
        Self {
            problem: problem.id,
            task: problem.task,
            goal: problem.goal,
            bits: ledger.bits(),
            scales,
            domain: ledger.domain(),
            best: (ledger.question == Question::Minimisers)
                .then(|| best(ledger, wished(), &parts, &enclosure))
                .flatten(),
            enclosure,
            parts,
            // Cells have been dropped for being free of holes, and may hold anything else.
            gaps: if ledger.question == Question::Holes {
                vec![ledger.domain()]
            } else {
                ledger.gaps().to_vec()
            },
            undefined: undefined(ledger),
            pole: ledger.pole.clone(),
        }
    }

    /// Takes the map of where f is undefined from a ledger that has worked on that.
    pub(crate) fn update_undefined(&mut self, ledger: &Ledger<'_, E>) {
        assert!(self.problem == ledger.problem().id, "the ledger is of another problem");
        self.undefined = undefined(ledger);
    }

    /// Opens what this account has left, at the probe's precision. The boxes of roots for which `is_done` holds are
    /// carried over, and so are the gaps unless `reopens_gaps`. `None` if the budget ends on the way.
    #[cfg_attr(not(any(test, feature = "mp")), expect(dead_code, reason = "there is no higher precision"))]
    pub(crate) fn resume<'a>(
        &self,
        probe: Probe<'a, E>,
        is_done: impl Fn(&Part<E>) -> bool,
        reopens_gaps: bool,
    ) -> Option<Ledger<'a, E>> {
        assert!(self.problem == probe.problem.id, "the account is of another problem");
        let is_for_roots = !matches!(self.task, Task::Optimum(_));
        let (mut carried, open): (Vec<_>, Vec<_>) =
            self.parts.iter().cloned().partition(|part| is_for_roots && is_done(part));
        let mut regions: Vec<_> = open.into_iter().map(|part| part.support).collect();
        let (reopened, kept) =
            if reopens_gaps { (&self.gaps[..], &[][..]) } else { (&[][..], &self.gaps[..]) };
        regions.extend_from_slice(reopened);
        carried.extend(kept.iter().map(|gap| Part::new(gap.clone(), -E::infinity(), None)));
        // The numbers of nodes mean nothing in the next ledger.
        carried.iter_mut().for_each(|part| part.witness = None);
        let inheritance = Inheritance {
            parts: carried,
            ceiling: self.enclosure.hi.clone(),
            undefined: self.undefined.clone(),
        };
        let mut ledger = Ledger::empty(probe, Some(inheritance));
        kept.iter().for_each(|gap| ledger.gaps.add(gap.clone()));
        for region in united(regions) {
            if !ledger.meter().has_room_for(2) {
                return None;
            }
            ledger.open(&region);
        }
        Some(ledger)
    }

    /// The same, rounded outward into another type. Parts that then touch become one.
    pub(crate) fn convert<T: Endpoint>(&self, bits: u32) -> Account<T> {
        let nearest = |number: &E| number.convert::<T>(bits, Round::Nearest);
        let outward =
            |places: &[Interval<E>]| united(places.iter().map(|place| place.convert(bits)).collect());
        Account {
            problem: self.problem,
            task: self.task,
            goal: self.goal,
            bits: self.bits,
            scales: Scales { span: nearest(&self.scales.span), value: nearest(&self.scales.value) },
            domain: self.domain.convert(bits),
            enclosure: self.enclosure.convert(bits),
            parts: joined(self.parts.iter().map(|part| part.convert(bits)).collect(), &()),
            gaps: outward(&self.gaps),
            undefined: outward(&self.undefined),
            pole: self.pole.as_ref().map(|pole| pole.convert(bits)),
            best: self.best.as_ref().map(|best| Best {
                x: nearest(&best.x),
                f: nearest(&best.f),
                approached: best.approached,
            }),
        }
    }

    /// The parts that the answer is about. For a first root that is one at most.
    pub(crate) fn parts(&self) -> &[Part<E>] {
        if self.task == Task::FirstRoot { &self.parts[..self.parts.len().min(1)] } else { &self.parts }
    }

    /// The gaps that bear on the answer. Those right of a first root do not.
    pub(crate) fn gaps(&self) -> &[Interval<E>] {
        match self.parts() {
            [first] if self.task == Task::FirstRoot => {
                &self.gaps[..self.gaps.partition_point(|gap| gap.lo < first.place.lo)]
            }
            _ => &self.gaps,
        }
    }

    /// Whether it falls short of what the user asked for, is too wide to be of use, or has work left that rounding
    /// does not excuse. The default accuracy is otherwise met only as far as rounding allows.
    pub(crate) fn is_too_wide(&self) -> bool {
        let (goal, parts) = (self.goal, self.parts());
        let is_wide = |part: &Part<E>| !part.is_flat && !goal.accepts_box(&part.place, &self.scales);
        // A verdict widens the nearest box to the best point.
        let is_far_from = |x: &E| {
            let is_in_reach = |part: &Part<E>| {
                let way = Interval::point(part.place.clamp(x.clone())).hull(&Interval::point(x.clone()));
                goal.accepts_box(&way, &self.scales)
            };
            !parts.iter().any(is_in_reach)
        };
        let has_stray_best = || self.best.as_ref().is_some_and(|best| is_far_from(&best.x));
        let is_optimum = matches!(self.task, Task::Optimum(_));
        (is_optimum && !goal.accepts_enclosure(&self.enclosure, &self.scales))
            || (goal.is_asked() && (parts.iter().any(is_wide) || has_stray_best()))
            || parts.iter().any(|part| part.is_unfinished)
    }

    pub(crate) fn enclosure(&self) -> &Interval<E> {
        &self.enclosure
    }

    pub(crate) fn pole(&self) -> Option<&Interval<E>> {
        self.pole.as_ref()
    }

    /// Whether there is any place at which f is not known to be defined.
    pub(crate) fn has_doubt(&self) -> bool {
        !self.undefined.is_empty()
    }

    #[cfg(feature = "mp")]
    pub(crate) fn has_best(&self) -> bool {
        self.best.is_some()
    }

    pub(crate) fn bits(&self) -> u32 {
        self.bits
    }

    #[cfg(feature = "mp")]
    pub(crate) fn scales(&self) -> &Scales<E> {
        &self.scales
    }
}

//! The one place where a proof's status, enclosure and boxes are made. Results can hold a verdict, but not alter it.

use super::account::{Account, Approached};
use super::goal::Goal;
use super::problem::{Problem, Task};
use super::root::{Root, RootKind};
use crate::interval::{Endpoint, Interval, united};
use crate::meter::Halt;
use crate::method::Sense;
use crate::number::{DOUBLE_BITS, Float, Round};
use crate::status::Status;

/// The point that is reported may be moved by 2 to this power of its last place.
const MOST_NUDGE_DOUBLINGS: i32 = 8;

/// What is proven about f itself, in the caller's number type. All of it holds whatever the status.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Verdict<F> {
    status: Status,
    domain: Interval<F>,
    /// Holds the optimum, unless a gap hides a better point.
    enclosure: Interval<F>,
    /// Outside the gaps, these hold every optimiser, and those every root. Each list is sorted and disjoint.
    optimisers: Vec<Interval<F>>,
    roots: Vec<Root<F>>,
    gaps: Vec<Interval<F>>,
    /// f is defined outside these.
    undefined: Vec<Interval<F>>,
    /// A point in a box, and a value in the enclosure.
    best: Option<(F, F)>,
    approached: Option<Approached>,
    /// The highest precision that contributed.
    bits: u32,
    /// The bits that a bound needs for no unique root's box to reach its neighbour when it is rounded outward.
    separating_bits: f64,
}

fn status<F: Float, E: Endpoint>(
    account: &Account<E>,
    task: Task,
    halt: Option<Halt>,
    enclosure: &Interval<F>,
) -> Status {
    let is_optimum = matches!(task, Task::Optimum(_));
    // Rounding into the result's type can lose what a higher precision had reached.
    let is_too_wide = match F::FIXED_BITS.is_some() && E::FIXED_BITS.is_none() {
        true => account.convert::<f64>(DOUBLE_BITS).is_too_wide(),
        false => account.is_too_wide(),
    };
    let is_blurred_by_type = || {
        let rounded = enclosure.convert::<E>(account.bits);
        account.goal.digit_bits.is_some()
            && !account.enclosure.has_zero()
            && !Goal::is_useful(&rounded, &rounded.mignitude())
    };
    if account.pole.is_some() {
        Status::Unbounded
    } else if halt.is_some() {
        Status::Budget
    } else if is_optimum && account.best.is_none() {
        Status::Undefined
    } else if is_too_wide || (is_optimum && (!enclosure.is_bounded() || is_blurred_by_type())) {
        Status::Precision
    } else if account.gaps().is_empty() {
        Status::Proven
    } else {
        Status::Partial
    }
}

/// Keeps sorted boxes true after they have been rounded outward. A root is unique only in a box that touches no other
/// box and no gap, since those may hold further roots.
fn separate<F: Float>(boxes: &mut Vec<(Interval<F>, RootKind)>, gaps: &[Interval<F>]) {
    boxes.dedup_by(|next, kept| {
        let touches = next.0.lo <= kept.0.hi;
        if touches {
            *kept = (kept.0.hull(&next.0), kept.1.together(next.1));
        }
        touches
    });
    for (place, kind) in boxes.iter_mut().filter(|(_, kind)| *kind == RootKind::Unique) {
        let next_gap = gaps.get(gaps.partition_point(|gap| gap.hi < place.lo));
        if next_gap.is_some_and(|gap| gap.touches(place)) {
            *kind = RootKind::Exists;
        }
    }
}

/// The base-2 logarithm of a unique root's size over the distance from its box to the nearest other box or gap.
fn bits_to_separate<F: Float>(boxes: &[(Interval<F>, RootKind)], index: usize, gaps: &[Interval<F>]) -> f64 {
    let (place, RootKind::Unique) = &boxes[index] else { return 0.0 };
    let next_gap = gaps.partition_point(|gap| gap.hi < place.lo);
    let before = [boxes[..index].last().map(|(other, _)| other), gaps[..next_gap].last()];
    let after = [boxes.get(index + 1).map(|(other, _)| other), gaps.get(next_gap)];
    let to_left = before.into_iter().flatten().map(|other| place.lo.sub_near(&other.hi));
    let to_right = after.into_iter().flatten().map(|other| other.lo.sub_near(&place.hi));
    let distance = to_left.chain(to_right).fold(F::infinity(), F::lesser);
    place.magnitude().log2_size() - distance.log2_size()
}

impl<F: Float> Verdict<F> {
    /// `halt` is why the search ended before it was done, if it did. The numbers get at least `bits` bits.
    pub(crate) fn new<E: Endpoint>(
        problem: &Problem<'_>,
        account: &Account<E>,
        halt: Option<Halt>,
        bits: u32,
    ) -> Self {
        assert!(account.problem == problem.id, "the account is of another problem");
        let (bits, sense) = (bits.max(account.bits), problem.task.sense());
        let outward =
            |places: &[Interval<E>]| united(places.iter().map(|place| place.convert(bits)).collect());
        let enclosure = account.enclosure.convert::<F>(bits);
        let mut verdict = Self {
            status: status(account, problem.task, halt, &enclosure),
            domain: account.domain.convert(bits),
            enclosure: if sense == Sense::Maximum { enclosure.neg() } else { enclosure },
            optimisers: Vec::new(),
            roots: Vec::new(),
            gaps: outward(account.gaps()),
            undefined: outward(&account.undefined),
            best: None,
            approached: account.best.as_ref().and_then(|best| best.approached),
            bits: account.bits,
            separating_bits: 0.0,
        };
        let places = account.parts.iter().map(|part| part.place.convert::<F>(bits));
        if let Task::Optimum(_) = problem.task {
            verdict.optimisers = united(places.collect());
            if let Some(best) = &account.best {
                let f = sense.signed(best.f.convert(bits, Round::Nearest));
                verdict.set_best(best.x.convert(bits, Round::Nearest), f);
            }
            return verdict;
        }
        // What lies right of a first root is not reported, but its box must keep clear of that too.
        let (mut boxes, all_gaps) =
            (places.zip(account.parts.iter().map(|part| part.kind)).collect(), outward(&account.gaps));
        separate(&mut boxes, &all_gaps);
        let reported = if problem.task == Task::FirstRoot { boxes.len().min(1) } else { boxes.len() };
        verdict.separating_bits =
            (0..reported).map(|index| bits_to_separate(&boxes, index, &all_gaps)).fold(0.0, f64::max);
        verdict.roots = boxes.into_iter().take(reported).map(Root::new).collect();
        verdict
    }

    /// The point must lie in a box. Widening the nearest one only claims less.
    fn set_best(&mut self, x: F, f: F) {
        let distance = |place: &Interval<F>| place.clamp(x.clone()).sub_near(&x).abs();
        let nearest = self.optimisers.iter_mut().min_by(|a, b| distance(a).order(&distance(b)));
        if let Some(place) = nearest.filter(|place| x.is_finite() && !place.contains(&x)) {
            *place = place.hull(&Interval::point(x.clone()));
            self.optimisers = united(std::mem::take(&mut self.optimisers));
        }
        self.best = Some((x, f));
    }

    /// Reports a point next to the best instead, and any value in the enclosure. Anything else is ignored.
    pub(crate) fn nudge_best(&mut self, x: F, f: F) {
        let Some((old_x, old_f)) = self.best.clone() else { return };
        let reach =
            old_x.abs().scaled(MOST_NUDGE_DOUBLINGS - self.bits.min(old_x.bits()) as i32).greater(F::tiny());
        let is_near = old_x.is_finite() && x.sub_near(&old_x).abs() <= reach;
        let x = if is_near && self.domain.contains(&x) { x } else { old_x };
        let f = if self.enclosure.contains(&f) { f } else { old_f };
        self.set_best(x, f);
    }

    /// For a constrained problem without a defined point. `feasibility` is the verdict on a function that is defined
    /// just where the constraints hold.
    pub(crate) fn weigh_constraints(&mut self, feasibility: &Self) {
        let is_nothing_left = feasibility.optimisers.is_empty() && feasibility.gaps.is_empty();
        if self.status == Status::Undefined && feasibility.best.is_none() {
            let is_proven_empty = feasibility.status == Status::Undefined && is_nothing_left;
            self.status = if is_proven_empty { Status::Infeasible } else { Status::Undecided };
        }
    }

    pub(crate) fn status(&self) -> Status {
        self.status
    }

    pub(crate) fn best(&self) -> Option<&(F, F)> {
        self.best.as_ref()
    }

    pub(crate) fn bits(&self) -> u32 {
        self.bits
    }

    pub(crate) fn roots(&self) -> &[Root<F>] {
        &self.roots
    }

    pub(crate) fn separating_bits(&self) -> f64 {
        self.separating_bits
    }
}

impl<F> Verdict<F> {
    pub(crate) fn enclosure(&self) -> &Interval<F> {
        &self.enclosure
    }

    pub(crate) fn optimisers(&self) -> &[Interval<F>] {
        &self.optimisers
    }

    pub(crate) fn gaps(&self) -> &[Interval<F>] {
        &self.gaps
    }

    pub(crate) fn undefined(&self) -> &[Interval<F>] {
        &self.undefined
    }

    pub(crate) fn approached(&self) -> Option<Approached> {
        self.approached
    }
}

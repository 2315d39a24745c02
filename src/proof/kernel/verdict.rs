//! What a proof hands back, in the caller's number type.

use super::findings::{Approached, Best, Findings};
use super::goal::Sharpness;
use super::ledger::{End, Multiplicity, Question, separate};
use super::prover::{Prover, Reached, Task};
use super::split::simplest_in;
use crate::interval::{Endpoint, Interval, united};
use crate::meter::Halt;
use crate::number::{DOUBLE_BITS, Float, Round};
use crate::tape::{Machine, Values};

/// A point within this many doublings of the last place of an end is that end.
const END_DOUBLINGS: i32 = 2;

/// The plain value is worth one more evaluation up to this many steps of the tape.
const MOST_PLAIN_WORK: u64 = 10_000;

/// How a proof ended.
pub(crate) enum Outcome<F> {
    Closed,
    Halted(Halt),
    TooWide,
    /// f is proven to fall without bound towards this place, which may be infinite.
    Unbounded(F),
    NothingDefined,
}

/// What is proven about the function that is minimised, or about the roots.
pub(crate) struct Proven<F> {
    pub(crate) outcome: Outcome<F>,
    pub(crate) best: Option<(F, F)>,
    pub(crate) approached: Option<Approached>,
    pub(crate) enclosure: Interval<F>,
    pub(crate) boxes: Vec<(Interval<F>, Multiplicity)>,
    /// The bits that a bound needs for no unique root's box to reach its neighbour when it is rounded outward.
    pub(crate) separating_bits: f64,
    pub(crate) gaps: Vec<Interval<F>>,
    pub(crate) undefined: Vec<Interval<F>>,
    /// The highest precision that contributed.
    pub(crate) bits: u32,
    /// Whether f was seen to be less than smooth anywhere.
    pub(crate) is_rough: bool,
    pub(crate) has_cancellation: bool,
}

impl<F: Float> Prover<'_, F> {
    pub(crate) fn prove(mut self) -> Proven<F> {
        match self.search() {
            Reached::Double(findings, undefined) => self.report(&findings, &undefined),
            #[cfg(feature = "mp")]
            Reached::Multiple(findings, undefined) => self.report(&findings, &undefined),
        }
    }

    fn outcome<E: Endpoint>(&self, findings: &Findings<E>, enclosure: &Interval<F>, bits: u32) -> Outcome<F> {
        let named = |place: &Interval<E>| simplest_in(place, findings.bits).convert(bits, Round::Nearest);
        // Rounding into the result's type can lose what a higher precision had reached.
        let sharpness = match F::FIXED_BITS.is_some() && E::FIXED_BITS.is_none() {
            true => findings.convert::<f64>(DOUBLE_BITS).sharpness(self.goal),
            false => findings.sharpness(self.goal),
        };
        let is_optimum = findings.question == Question::Minimisers;
        match (findings.account.pole(), findings.halt) {
            (Some(pole), _) => Outcome::Unbounded(named(pole)),
            (_, Some(halt)) => Outcome::Halted(halt),
            _ if is_optimum && findings.best.is_none() => Outcome::NothingDefined,
            _ if sharpness == Sharpness::Missed || (is_optimum && !enclosure.is_bounded()) => {
                Outcome::TooWide
            }
            _ => Outcome::Closed,
        }
    }

    /// The point to report, and f there.
    fn point<E: Endpoint>(
        &self,
        best: &Best<E>,
        proof_bits: u32,
        enclosure: &Interval<F>,
        bits: u32,
    ) -> (F, F) {
        let (x, f): (F, F) = (best.x.convert(bits, Round::Nearest), best.f.convert(bits, Round::Nearest));
        let last_place = |x: &F| x.abs().scaled(END_DOUBLINGS - proof_bits.min(x.bits()) as i32);
        let [start, end] = self
            .ends
            .map(|end| if let End::Finite(scalar) = end { Some(scalar.nearest::<F>(bits)) } else { None });
        // Beside a jump, f has the best value only next to the point.
        if let Some(Approached { side, is_hole: false }) = best.approached {
            let beside = last_place(&x).greater(F::tiny()) * F::int(side.sign()) + x;
            return (end.into_iter().fold(start.into_iter().fold(beside, F::greater), F::lesser), f);
        }
        // An end is known only to lie in a thin interval.
        let x = (start.into_iter().chain(end))
            .min_by(|a, b| x.sub_near(a).abs().order(&x.sub_near(b).abs()))
            .filter(|end| x.sub_near(end).abs() <= last_place(end))
            .unwrap_or(x);
        // The middle of an enclosure can be a last place off a value such as sin(pi/2), which plain `f64` gets right.
        let is_plain = F::FIXED_BITS.is_some()
            && f.is_finite()
            && x.is_finite()
            && self.program.tape.work() <= MOST_PLAIN_WORK;
        let plain = is_plain.then(|| {
            Machine::new(self.program, Values::NEW, bits, x.clone()).run(Values::NEW, |_, _, _| {}).clone()
        });
        (
            x,
            plain
                .map(|plain| self.task.sense().signed(plain))
                .filter(|plain| enclosure.contains(plain))
                .unwrap_or(f),
        )
    }

    fn report<E: Endpoint>(&self, findings: &Findings<E>, undefined: &[Interval<E>]) -> Proven<F> {
        let bits = self.bits.max(findings.bits);
        let outward =
            |places: &[Interval<E>]| united(places.iter().map(|place| place.convert(bits)).collect());
        let enclosure = findings.account.enclosure().convert::<F>(bits);
        let best = findings.best.as_ref().map(|best| self.point(best, findings.bits, &enclosure, bits));
        let mut boxes: Vec<_> =
            findings.account.parts().iter().map(|part| (part.place.convert::<F>(bits), part.roots)).collect();
        // The point lies in a box. Widening the nearest one only claims less.
        if let Some((x, _)) = best.as_ref().filter(|(x, _)| x.is_finite()) {
            let distance = |place: &Interval<F>| place.clamp(x.clone()).sub_near(x).abs();
            let nearest = boxes.iter_mut().min_by(|a, b| distance(&a.0).order(&distance(&b.0)));
            nearest.into_iter().for_each(|(place, _)| *place = place.hull(&Interval::point(x.clone())));
        }
        // What lies right of a first root is not reported, but its box must keep clear of that too.
        let all_gaps = outward(findings.account.gaps());
        separate(&mut boxes, &all_gaps);
        let reported = if self.task == Task::FirstRoot { boxes.len().min(1) } else { boxes.len() };
        let separating_bits =
            (0..reported).map(|index| bits_to_separate(&boxes, index, &all_gaps)).fold(0.0, f64::max);
        boxes.truncate(reported);
        Proven {
            outcome: self.outcome(findings, &enclosure, bits),
            best,
            approached: findings.best.as_ref().and_then(|best| best.approached),
            enclosure,
            boxes,
            separating_bits,
            gaps: outward(findings.gaps()),
            undefined: outward(undefined),
            bits: findings.bits,
            is_rough: findings.is_rough,
            has_cancellation: findings.needs_models,
        }
    }
}

/// The base-2 logarithm of a unique root's size over the distance from its box to the nearest other box or gap.
fn bits_to_separate<F: Float>(
    boxes: &[(Interval<F>, Multiplicity)],
    index: usize,
    gaps: &[Interval<F>],
) -> f64 {
    let (place, Multiplicity::Unique) = &boxes[index] else { return 0.0 };
    let next_gap = gaps.partition_point(|gap| gap.hi < place.lo);
    let before = [boxes[..index].last().map(|(other, _)| other), gaps[..next_gap].last()];
    let after = [boxes.get(index + 1).map(|(other, _)| other), gaps.get(next_gap)];
    let to_left = before.into_iter().flatten().map(|other| place.lo.sub_near(&other.hi));
    let to_right = after.into_iter().flatten().map(|other| other.lo.sub_near(&place.hi));
    let distance = to_left.chain(to_right).fold(F::infinity(), F::lesser);
    place.magnitude().log2_size() - distance.log2_size()
}

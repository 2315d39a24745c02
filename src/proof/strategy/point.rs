//! Suggests a number next to the best point that serves a program better.

use crate::number::Float;
use crate::proof::kernel::{Approached, End, Problem, Verdict};
use crate::tape::{Machine, Values};

/// A point within this many doublings of the last place of an end is that end.
const END_DOUBLINGS: i32 = 2;

/// The plain value is worth one more evaluation up to this many steps of the tape.
const MOST_PLAIN_WORK: u64 = 10_000;

/// The point and its value.
pub(in crate::proof) fn polished_best<F: Float>(
    problem: &Problem<'_>,
    verdict: &Verdict<F>,
    bits: u32,
) -> Option<(F, F)> {
    let (x, f) = verdict.best().cloned()?;
    let (proof_bits, bits) = (verdict.bits(), bits.max(verdict.bits()));
    let last_place = |x: &F| x.abs().scaled(END_DOUBLINGS - proof_bits.min(x.bits()) as i32);
    let [start, end] = problem
        .ends
        .map(|end| if let End::Finite(scalar) = end { Some(scalar.nearest::<F>(bits)) } else { None });
    // Beside a jump, f has the best value only next to the point.
    if let Some(Approached { side, is_hole: false }) = verdict.approached() {
        let beside = last_place(&x).greater(F::tiny()) * F::int(side.sign()) + x;
        let after_start = start.into_iter().fold(beside, F::greater);
        return Some((end.into_iter().fold(after_start, F::lesser), f));
    }
    // An end is known only to lie in a thin interval.
    let distance = |end: &F| x.sub_near(end).abs();
    let nearest_end = start.into_iter().chain(end).min_by(|a, b| distance(a).order(&distance(b)));
    let x = nearest_end.filter(|end| distance(end) <= last_place(end)).unwrap_or(x);
    // The middle of an enclosure can be a last place off a value such as sin(pi/2), which plain `f64` gets right.
    let is_cheap = F::FIXED_BITS.is_some() && problem.program.tape.work() <= MOST_PLAIN_WORK;
    let plain = (is_cheap && f.is_finite() && x.is_finite()).then(|| {
        Machine::new(problem.program, Values::NEW, bits, x.clone()).run(Values::NEW, |_, _, _| {}).clone()
    });
    Some((x, plain.unwrap_or(f)))
}

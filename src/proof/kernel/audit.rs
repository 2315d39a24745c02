//! An audit for tests: each cell that leaves is held against plain MPFR values at points inside it.
//!
//! It runs in a build with debug assertions if the variable `MINORANT_AUDIT` is set, and panics at a cell that should
//! have stayed. Plain values share the tape with the proof, but none of its enclosures and none of its rules.

use std::fmt::Debug;
use std::sync::LazyLock;

use num_traits::Zero;

use super::cell::Node;
use super::probe::Probe;
use super::rules::{Reason, View};
use crate::interval::{Endpoint, Interval};
use crate::method::Sense;
use crate::number::{DOUBLE_BITS, Float, Kernel, Mp, Round};
use crate::tape::{Instruction, Machine, Program, Scalar, Values};

static IS_ON: LazyLock<bool> = LazyLock::new(|| std::env::var_os("MINORANT_AUDIT").is_some());

/// Shares of a cell's width, clear of the round numbers at which formulas have their singular points.
const SHARES: [f64; 3] = [0.047, 0.473, 0.941];

/// The bits beyond the proof's own. A fault is confirmed with this many times as many, since terms may cancel.
const EXTRA_BITS: u32 = 64;
const CONFIRMING_FACTORS: [u32; 2] = [8, 32];

/// A value may be off by this many doublings of its last place.
const ROUNDING_DOUBLINGS: i32 = 32;

/// Below this argument, not even exp(-x^2) leaves MPFR's range.
const LEAST_UNDERFLOWING: i32 = 1 << 14;

/// A 0 in place of a tiny number may take another branch than f does.
fn has_underflowed(instruction: &Instruction, done: &[Mp], step: &Mp) -> bool {
    let (Instruction::Call(_, argument) | Instruction::Special(_, argument)) = *instruction else {
        return false;
    };
    let (argument, least) = (&done[argument as usize], Mp::int(LEAST_UNDERFLOWING));
    step.is_zero() && (*argument > least || argument.negated() > least)
}

fn points(inside: &Interval<Mp>, bits: u32) -> [Mp; 3] {
    SHARES.map(|share| {
        let share = Mp::from_double(share, bits, Round::Nearest);
        let reach = |end: &Mp| {
            end.clone().greater(end.negated()).greater(Mp::int(1)) * &share / (Mp::int(1) - &share)
        };
        match (inside.lo.is_finite(), inside.hi.is_finite()) {
            (true, true) => inside.width() * &share + &inside.lo,
            (true, false) => reach(&inside.lo) + &inside.lo,
            (false, true) => -reach(&inside.hi) + &inside.hi,
            (false, false) => share.scaled(1) - Mp::int(1),
        }
    })
}

/// The range that f must keep to on a cell that leaves for this reason. `None` if it must have no value at all.
fn claim<E: Endpoint>(
    view: &View<'_, E>,
    ceiling: &E,
    nodes: &[Node<E>],
    reason: Reason,
    is_for_roots: bool,
) -> Option<Interval<E>> {
    let at_ends = view.left.value.lo.clone().lesser(view.right.value.lo.clone());
    let ends = view.left.value.hull(&view.right.value);
    let least = match reason {
        Reason::Undefined => return None,
        Reason::AboveBest if view.is_continuous() => at_ends.lesser(ceiling.clone()),
        Reason::AboveBest => ceiling.clone(),
        Reason::AboveItsLimit(limit) => nodes[limit as usize].value.lo.clone(),
        Reason::LeastAtAnEnd | Reason::NoRoom if !is_for_roots => at_ends,
        Reason::OneSign | Reason::NoRoom if view.is_continuous() && ends.lo.above_zero() => E::zero(),
        Reason::OneSign | Reason::NoRoom if view.is_continuous() && ends.hi.below_zero() => {
            return Some(view.jet.value.meet(&Interval::new(-E::infinity(), E::zero())));
        }
        Reason::LeastAtAnEnd | Reason::OneSign | Reason::NoRoom | Reason::Defined => -E::infinity(),
    };
    Some(view.jet.value.meet(&Interval::new(least, E::infinity())))
}

pub(super) fn check<E: Endpoint>(
    probe: &Probe<'_, E>,
    view: &View<'_, E>,
    ceiling: &E,
    nodes: &[Node<E>],
    reason: Reason,
) {
    if !*IS_ON || !view.has_interior() {
        return;
    }
    let (problem, first_bits) = (probe.problem, probe.bits + EXTRA_BITS);
    let is_for_roots = !matches!(problem.task, super::problem::Task::Optimum(_));
    let range = claim(view, ceiling, nodes, reason, is_for_roots).map(|range| range.convert(first_bits));
    let has_one_sign = matches!(reason, Reason::OneSign | Reason::NoRoom) && is_for_roots;
    let inside = Interval::new(view.left.x.hi.clone(), view.right.x.lo.clone()).convert(first_bits);
    let claim = Claim { sense: problem.task.sense(), range, has_one_sign };
    hold(problem.program, &inside, &claim, first_bits, &reason);
}

/// The audit of a sweep, with the parameters of its present problem.
pub(super) struct OfSweep {
    program: Program,
    slots: Vec<Option<usize>>,
}

impl OfSweep {
    pub(super) fn new(program: &Program, slots: &[Option<usize>]) -> Self {
        Self { program: program.clone(), slots: slots.to_vec() }
    }

    pub(super) fn bind(&mut self, values: &[f64]) {
        for (slot, &value) in self.slots.iter().zip(values) {
            slot.iter().for_each(|&place| self.program.parameters[place] = Scalar::Double(value));
        }
    }

    /// The signed f must not be below `least` between the two points.
    pub(super) fn check(&self, [a, b]: [f64; 2], sense: Sense, least: f64) {
        if *IS_ON {
            let bits = DOUBLE_BITS + EXTRA_BITS;
            let range = Some(Interval::new(least, f64::INFINITY).convert(bits));
            let inside = Interval::new(a.min(b), a.max(b)).convert(bits);
            hold(&self.program, &inside, &Claim { sense, range, has_one_sign: false }, bits, &"swept");
        }
    }
}

/// What the signed f must do on a cell.
#[derive(Debug)]
struct Claim {
    sense: Sense,
    /// `None` if it must have no value at all.
    range: Option<Interval<Mp>>,
    has_one_sign: bool,
}

fn hold(program: &Program, inside: &Interval<Mp>, claim: &Claim, first_bits: u32, reason: &dyn Debug) {
    let points = points(inside, first_bits);
    let values = |bits: u32| {
        let mut machine = Machine::new(program, Values::<Mp>::NEW, bits, Mp::int(0));
        points.each_ref().map(|x| {
            *machine.variable() = x.convert(bits, Round::Nearest);
            // Plain values go on through a pole, as in min(1/0, x), where f has none.
            let mut shows_nothing = false;
            let watch = |instruction: &Instruction, done: &[Mp], step: &mut Mp| {
                let is_pole = !step.is_finite() && !step.is_nan();
                shows_nothing |= is_pole || has_underflowed(instruction, done, step);
            };
            let value = machine.run(Values::NEW, watch).clone();
            if shows_nothing { Mp::nan() } else { claim.sense.signed(value) }
        })
    };
    let is_outside = |value: &Mp| {
        let error = value.clone().greater(value.negated()).scaled(ROUNDING_DOUBLINGS - first_bits as i32);
        let near = Interval::new(value.sub_near(&error), value.add_near(&error));
        value.is_finite() && claim.range.as_ref().is_none_or(|range| !range.touches(&near))
    };
    let is_fault = |values: &[Mp; 3]| {
        let has_both_signs = values.iter().any(Mp::above_zero) && values.iter().any(Mp::below_zero);
        (has_both_signs && claim.has_one_sign) || values.iter().any(is_outside)
    };
    let found = values(first_bits);
    if is_fault(&found) {
        // Values that change with the precision are rounding errors, and show nothing.
        let [coarse, fine] = CONFIRMING_FACTORS.map(|factor| values(factor * first_bits));
        let is_settled = |(a, b): (&Mp, &Mp)| {
            a.convert::<Mp>(first_bits, Round::Nearest) == b.convert::<Mp>(first_bits, Round::Nearest)
                || (a.is_nan() && b.is_nan())
        };
        let is_confirmed = is_fault(&fine) && coarse.iter().zip(&fine).all(is_settled);
        assert!(
            !is_confirmed,
            "audit: a cell left as {reason:?} in {claim:?}, but f is {found:?} at {points:?}"
        );
    }
}

//! Raises the precision, stage by stage, on the parts of the domain that survive.

use super::findings::Findings;
use super::prover::{Choice, Prover, Rung};
use super::tolerances::{Tolerances, is_polished};
use crate::interval::{Endpoint, Interval};
use crate::meter::Halt;
use crate::number::{DEFAULT_MP_BITS, DOUBLE_BITS, Kernel, MAX_BITS, Mp};
use crate::proof::kernel::{
    Account, DEFAULT_PLACE_BITS, DEFAULT_VALUE_BITS, Goal, Part, Problem, RootKind, Task,
};

/// Below this precision a stage costs about the same whatever its bits, so the ladder starts here.
const CHEAP_BITS: u32 = 600;

/// How high the proof goes on its own account: to this, or to this multiple of the goal's precision.
const MOST_UNASKED_BITS: u32 = 4096;
const MOST_UNASKED_FACTOR: u32 = 8;

/// A gap or a lack of defined points may be an artefact of rounding up to this precision.
const MOST_DOUBTFUL_BITS: u32 = 512;

/// A root that stays in doubt is left at this precision.
const MOST_ROOT_BITS: u32 = 256;

/// The trials that a stage may take when its result is welcome but not needed.
const OPTIONAL_TRIALS: u64 = 4000;

/// Trials times bits, for a stage that is needed but above the precision that the goal called for.
const UNASKED_TRIAL_BITS: u64 = 1 << 23;

/// Trials times the steps of the tape, likewise.
const UNASKED_WORK: u64 = 1 << 23;

/// An f that has shown no value but 0 up to this precision is measured against 1.
const ZERO_BITS: u32 = 2048;

/// Above this precision the gaps are left as they are.
const MOST_GAP_BITS: u32 = 1024;

/// A stage on the way to the goal leaves this many bits to rounding, so that it never fights it.
const UNUSED_BITS: i32 = 30;

/// Near a flat minimum many cells make up one box, so after a miss each must be this many bits tighter than the box.
/// The value follows as if the minimum were of this order.
const TIGHTER_BITS: i32 = 6;
const FLAT_ORDER: i32 = 4;

/// What a well-conditioned formula loses to rounding.
const LOST_BITS: i32 = 16;

/// What to aim for with `bits` bits on the way to a goal.
pub(super) fn capped(goal: Goal, bits: u32) -> Goal {
    let most = bits as i32 - UNUSED_BITS;
    Goal {
        value_bits: goal.value_bits.min(most).max(DEFAULT_VALUE_BITS),
        place_bits: goal.place_bits.map(|place| place.min(most.max(DEFAULT_PLACE_BITS))),
        digit_bits: goal.digit_bits.filter(|_| most > DEFAULT_VALUE_BITS).map(|digits| digits.min(most)),
    }
}

/// A goal with room to spare, for a stage that follows one that fell short.
fn tightened(goal: Goal) -> Goal {
    Goal {
        value_bits: goal.value_bits + FLAT_ORDER * TIGHTER_BITS,
        place_bits: Some(goal.place_bits.unwrap_or(DEFAULT_PLACE_BITS) + TIGHTER_BITS),
        digit_bits: goal.digit_bits.map(|bits| bits + TIGHTER_BITS),
    }
}

/// A goal, raised to what a precision that the user chose can give.
fn filling(goal: Goal, bits: u32) -> Goal {
    let most = bits as i32 - LOST_BITS;
    Goal { value_bits: goal.value_bits.max(most), place_bits: goal.place_bits.max(Some(most)), ..goal }
}

#[derive(Clone, Copy, PartialEq)]
enum Sharpness {
    /// The kernel would not call it proven.
    Missed,
    /// Short only of the defaults, which hold as far as rounding allows.
    Enough,
    Met,
}

fn tolerances<E: Endpoint>(problem: &Problem<'_>, account: &Account<E>) -> Tolerances<E> {
    Tolerances { goal: problem.goal, scales: account.scales().clone() }
}

fn is_optimum(problem: &Problem<'_>) -> bool {
    matches!(problem.task, Task::Optimum(_))
}

/// Whether a root's box needs no more precision.
fn is_final<E: Endpoint>(part: &Part<E>, tolerances: &Tolerances<E>) -> bool {
    let is_settled = match part.kind {
        RootKind::Unique => is_polished(&part.place),
        RootKind::Exists => part.is_flat || part.is_exact,
        RootKind::Possible => false,
    };
    is_settled && (part.is_flat || tolerances.is_narrow(&part.place))
}

fn has_wide_box<E: Endpoint>(problem: &Problem<'_>, account: &Account<E>) -> bool {
    let tolerances = tolerances(problem, account);
    account.parts().iter().any(|part| !part.is_flat && !tolerances.is_narrow(&part.place))
}

fn sharpness<E: Endpoint>(problem: &Problem<'_>, findings: &Findings<E>) -> Sharpness {
    let (account, tolerances) = (&findings.account, tolerances(problem, &findings.account));
    let is_met = if is_optimum(problem) {
        let is_tight = problem.goal.is_tight(account.enclosure(), account.scales());
        is_tight && !has_wide_box(problem, account) && !findings.wants_bits
    } else {
        account.parts().iter().all(|part| is_final(part, &tolerances))
    };
    match is_met {
        true => Sharpness::Met,
        false if account.is_too_wide() => Sharpness::Missed,
        false => Sharpness::Enough,
    }
}

/// The precision of the next stage, if there should be one.
pub(super) fn next_bits<E: Endpoint>(prover: &Prover<'_>, findings: &Findings<E>) -> Option<u32> {
    let (Prover { problem, settings }, account) = (prover, &findings.account);
    let is_empty = account.parts().is_empty() && account.gaps().is_empty();
    if findings.halt.is_some() || settings.meter.halt().is_some() || is_empty || account.pole().is_some() {
        return None;
    }
    let lacks_point = is_optimum(problem) && !account.has_best();
    let is_doubtful = lacks_point || account.gaps().iter().any(Interval::is_bounded);
    let most = match sharpness(problem, findings) {
        _ if is_doubtful && account.bits() < MOST_DOUBTFUL_BITS => MOST_DOUBTFUL_BITS,
        Sharpness::Met => 0,
        Sharpness::Enough if !is_optimum(problem) => MOST_ROOT_BITS,
        _ if lacks_point => 0,
        _ => MOST_UNASKED_BITS.max(settings.bits.saturating_mul(MOST_UNASKED_FACTOR)).min(MAX_BITS),
    };
    let next = if account.bits() < settings.bits {
        // Newton's method doubles the digits with each step, so most steps can be taken at a low precision.
        let halvings = std::iter::successors(Some(settings.bits), |&bits| {
            (bits > CHEAP_BITS).then_some(bits.div_ceil(2))
        });
        halvings.take_while(|&bits| bits > account.bits()).last()
    } else {
        Some((2 * account.bits()).max(DEFAULT_MP_BITS)).filter(|&bits| bits <= most)
    };
    next.filter(|&bits| {
        bits <= settings.most_bits && (settings.choice == Choice::Solver || bits <= settings.bits)
    })
}

/// The trials that a stage at this precision may take.
fn allowance(prover: &Prover<'_>, bits: u32, is_needed: bool) -> u64 {
    let (budget, is_unasked) = (prover.settings.meter.max_trials, bits > prover.settings.bits);
    let by_precision = match (is_needed || !is_optimum(prover.problem), is_unasked) {
        (false, _) => OPTIONAL_TRIALS,
        (true, true) => UNASKED_TRIAL_BITS / u64::from(bits),
        (true, false) => budget,
    };
    // A tape with many rows gets as many fewer trials that were not asked for.
    by_precision.min(if is_unasked { UNASKED_WORK / prover.problem.program.tape.work() } else { budget })
}

fn improves_on(later: &Account<Mp>, earlier: &Account<Mp>) -> bool {
    let covered = |account: &Account<Mp>| {
        let places = account.parts().iter().map(|part| &part.place).chain(account.gaps());
        places.filter(|place| place.is_bounded()).fold(Mp::int(0), |sum, place| sum + place.width())
    };
    later.enclosure().width() < earlier.enclosure().width().half() || covered(later) < covered(earlier).half()
}

/// One stage on what `earlier` left, with at most this many trials.
fn next_stage(
    prover: &mut Prover<'_>,
    earlier: &Findings<Mp>,
    bits: u32,
    goal: Goal,
    trials: u64,
) -> Option<Findings<Mp>> {
    let account = earlier.account.convert::<Mp>(bits);
    let (tolerances, is_unasked) = (tolerances(prover.problem, &account), bits > prover.settings.bits);
    let is_zero_in_disguise = tolerances.scales.value == Mp::int(0) && bits >= ZERO_BITS;
    let rung = Rung {
        bits,
        goal,
        value_scale: if is_zero_in_disguise { Mp::int(1) } else { tolerances.scales.value.clone() },
        is_done: &|part| is_unasked && is_final(part, &tolerances),
        reopens_gaps: bits <= MOST_GAP_BITS || prover.problem.task == Task::FirstRoot,
    };
    let budget = prover.settings.meter.max_trials;
    prover.settings.meter.max_trials = budget.min(prover.settings.meter.trials + trials);
    let next = prover.resume(&account, rung, earlier.needs_models);
    prover.settings.meter.max_trials = budget;
    next
}

pub(super) fn climb(prover: &mut Prover<'_>, mut findings: Findings<Mp>) -> Findings<Mp> {
    let (problem, asked_bits) = (prover.problem, prover.settings.bits);
    let mut goal =
        if prover.settings.choice == Choice::User { filling(problem.goal, asked_bits) } else { problem.goal };
    while let Some(bits) = next_bits(prover, &findings) {
        if bits > asked_bits && has_wide_box(problem, &findings.account) {
            goal = tightened(goal);
        }
        let stage_goal = if bits < asked_bits { capped(goal, bits) } else { goal };
        let is_needed = sharpness(problem, &findings) == Sharpness::Missed;
        let trials = allowance(prover, bits, is_needed);
        let next = next_stage(prover, &findings, bits, stage_goal, trials);
        let halt = next.as_ref().map_or(Some(Halt::Trials), |next| next.halt);
        let keeps_best = |next: &Findings<Mp>| next.account.has_best() || !findings.account.has_best();
        let Some(next) = next.filter(|next| halt.is_none() && keeps_best(next)) else {
            // What the last stage proved still holds.
            let is_spent = is_needed && !prover.settings.meter.has_room_for(2);
            findings.halt = halt.filter(|&halt| is_spent || halt != Halt::Trials);
            break;
        };
        let is_optional = !is_needed && bits > asked_bits && findings.account.bits() > DOUBLE_BITS;
        let is_futile = is_optional && !improves_on(&next.account, &findings.account);
        let Findings { is_rough, has_mapped_holes, leaves, .. } = findings;
        findings = Findings { is_rough: is_rough || next.is_rough, has_mapped_holes, leaves, ..next };
        if is_futile {
            break;
        }
    }
    findings
}

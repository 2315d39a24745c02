//! Raises the precision, stage by stage, on the parts of the domain that survive.

use super::findings::Findings;
use super::goal::{Goal, Sharpness};
use super::ledger::Question;
use super::prover::{Choice, Prover};
use crate::interval::{Endpoint, Interval};
use crate::meter::Halt;
use crate::number::{DEFAULT_MP_BITS, DOUBLE_BITS, Float, Kernel, MAX_BITS, Mp};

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
pub(super) const ZERO_BITS: u32 = 2048;

/// Above this precision the gaps are left as they are.
pub(super) const MOST_GAP_BITS: u32 = 1024;

impl<F: Float> Prover<'_, F> {
    /// The precision of the next stage, if there should be one.
    pub(super) fn next_bits<E: Endpoint>(&self, findings: &Findings<E>) -> Option<u32> {
        let is_empty = findings.parts().is_empty() && findings.gaps().is_empty();
        if findings.halt.is_some()
            || self.meter.halt().is_some()
            || is_empty
            || findings.account.pole().is_some()
        {
            return None;
        }
        let unasked = (2 * findings.bits).max(DEFAULT_MP_BITS);
        let most = match findings.question {
            _ if findings.is_doubtful() && findings.bits < MOST_DOUBTFUL_BITS => MOST_DOUBTFUL_BITS,
            _ if findings.sharpness(self.goal) == Sharpness::Met => 0,
            Question::Roots if findings.sharpness(self.goal) == Sharpness::Enough => MOST_ROOT_BITS,
            Question::Minimisers if findings.best.is_none() => 0,
            _ => MOST_UNASKED_BITS.max(self.bits.saturating_mul(MOST_UNASKED_FACTOR)).min(MAX_BITS),
        };
        let next = if findings.bits < self.bits {
            // Newton's method doubles the digits with each step, so most steps can be taken at a low precision.
            let halvings = std::iter::successors(Some(self.bits), |&bits| {
                (bits > CHEAP_BITS).then_some(bits.div_ceil(2))
            });
            halvings.take_while(|&bits| bits > findings.bits).last()
        } else {
            Some(unasked).filter(|&bits| bits <= most)
        };
        next.filter(|&bits| bits <= self.most_bits && (self.choice == Choice::Solver || bits <= self.bits))
    }

    pub(super) fn climb(&mut self, mut findings: Findings<Mp>) -> Findings<Mp> {
        let mut goal = if self.choice == Choice::User { self.goal.filling(self.bits) } else { self.goal };
        while let Some(bits) = self.next_bits(&findings) {
            if bits > self.bits && findings.has_wide_box(self.goal) {
                goal = goal.tightened();
            }
            let goal = if bits < self.bits { goal.capped(bits) } else { goal };
            let is_needed = findings.sharpness(self.goal) == Sharpness::Missed;
            let budget = self.meter.max_trials;
            let allowance = match (is_needed || findings.question == Question::Roots, bits > self.bits) {
                (false, _) => OPTIONAL_TRIALS,
                (true, true) => UNASKED_TRIAL_BITS / u64::from(bits),
                (true, false) => budget,
            };
            // A tape with many rows gets as many fewer trials that were not asked for.
            let affordable = if bits > self.bits { UNASKED_WORK / self.program.tape.work() } else { budget };
            self.meter.max_trials = budget.min(self.meter.trials + allowance.min(affordable));
            let next = self.resume(bits, goal, &findings.convert(bits));
            self.meter.max_trials = budget;
            let halt = next.as_ref().map_or(Some(Halt::Trials), |next| next.halt);
            let Some(next) =
                next.filter(|next| halt.is_none() && (next.best.is_some() || findings.best.is_none()))
            else {
                // What the last stage proved still holds.
                let is_spent = is_needed && !self.meter.has_room_for(2);
                findings.halt = halt.filter(|&halt| is_spent || halt != Halt::Trials);
                break;
            };
            let is_futile =
                !is_needed && bits > self.bits && findings.bits > DOUBLE_BITS && !next.improves_on(&findings);
            findings = next;
            if is_futile {
                break;
            }
        }
        findings
    }
}

impl<E: Endpoint> Findings<E> {
    fn is_doubtful(&self) -> bool {
        let lacks_point = self.question == Question::Minimisers && self.best.is_none();
        lacks_point || self.gaps().iter().any(Interval::is_bounded)
    }
}

impl Findings<Mp> {
    fn has_wide_box(&self, goal: Goal) -> bool {
        self.parts().iter().any(|part| !part.is_flat && !goal.is_narrow(&part.place, &self.scales))
    }

    fn improves_on(&self, earlier: &Self) -> bool {
        let covered = |findings: &Self| {
            let places = findings.parts().iter().map(|part| &part.place).chain(findings.gaps());
            places.filter(|place| place.is_bounded()).fold(Mp::int(0), |sum, place| sum + place.width())
        };
        self.account.enclosure().width() < earlier.account.enclosure().width().half()
            || covered(self) < covered(earlier).half()
    }
}

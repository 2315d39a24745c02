//! Raises the precision, stage by stage, on the parts of the domain that survive.

use super::cell::Cell;
use super::findings::{Findings, united};
use super::gaps::Gap;
use super::goal::{Goal, Sharpness};
use super::stage::{Stage, Waiting};
use super::{Choice, Prover};
use crate::interval::{Endpoint, Interval};
use crate::meter::Halt;
use crate::number::{DEFAULT_MP_BITS, DOUBLE_BITS, Float, Kernel, MAX_BITS, Mp};

/// Below this precision a stage costs about the same whatever its bits, so the ladder starts here.
const CHEAP_BITS: u32 = 600;

/// How high the proof goes on its own account, unless the goal itself is higher.
const MOST_UNASKED_BITS: u32 = 4096;

/// The trials that a stage may take when its result is welcome but not needed.
const OPTIONAL_TRIALS: u64 = 4000;

/// Trials times bits, for a stage that is needed but above the precision that the goal called for.
const UNASKED_TRIAL_BITS: u64 = 1 << 23;

/// Above this precision the gaps are left as they are.
const MOST_GAP_BITS: u32 = 1024;

impl<F: Float> Prover<'_, F> {
    /// The precision of the next stage, if there should be one.
    pub(super) fn next_bits<E: Endpoint>(&self, findings: &Findings<E>) -> Option<u32> {
        let is_empty = findings.boxes.is_empty() && findings.gaps.is_empty();
        if findings.halt.is_some() || self.meter.halt().is_some() || is_empty {
            return None;
        }
        let has_wide_gap = findings.gaps.iter().any(|gap| gap.width() > findings.scales.span.scaled(-14));
        let is_doubtful = findings.pole.is_some()
            || findings.best.is_none()
            || (has_wide_gap && findings.bits >= self.bits);
        let unasked = (2 * findings.bits).max(DEFAULT_MP_BITS);
        let next = if is_doubtful {
            // A pole or a wide gap may be an artefact of f64's range or rounding. One more stage tells.
            Some(DEFAULT_MP_BITS).filter(|&bits| findings.bits < bits)
        } else if findings.bits < self.bits {
            // Newton's method doubles the digits with each step, so most steps can be taken at a low precision.
            let halvings = std::iter::successors(Some(self.bits), |&bits| {
                (bits > CHEAP_BITS).then_some(bits.div_ceil(2))
            });
            halvings.take_while(|&bits| bits > findings.bits).last()
        } else {
            let most = MOST_UNASKED_BITS.max(self.bits.saturating_mul(8)).min(MAX_BITS);
            Some(unasked).filter(|&bits| bits <= most && findings.sharpness(self.goal) != Sharpness::Met)
        };
        next.filter(|&bits| {
            bits <= self.formula.most_bits() && (self.choice == Choice::Solver || bits <= self.bits)
        })
    }

    pub(super) fn climb(&mut self, mut findings: Findings<Mp>) -> Findings<Mp> {
        let mut goal = if self.choice == Choice::User { self.goal.filling(self.bits) } else { self.goal };
        while let Some(bits) = self.next_bits(&findings) {
            if bits > self.bits && findings.has_wide_box(self.goal) {
                goal = goal.tightened();
            }
            let goal = if bits < self.bits { goal.capped(bits) } else { goal };
            let is_needed = findings.pole.is_some() || findings.sharpness(self.goal) == Sharpness::Missed;
            let budget = self.meter.max_trials;
            let allowance = match (is_needed, bits > self.bits) {
                (false, _) => OPTIONAL_TRIALS,
                (true, true) => UNASKED_TRIAL_BITS / u64::from(bits),
                (true, false) => budget,
            };
            self.meter.max_trials = budget.min(self.meter.trials + allowance);
            let (mut next, _) = self.stage::<Mp>(bits, goal, Some(&findings.convert(bits)));
            self.meter.max_trials = budget;
            if next.halt.is_some() || (next.best.is_none() && findings.best.is_some()) {
                // What the last stage proved still holds.
                let is_spent = is_needed && self.meter.trials >= budget;
                findings.halt = next.halt.filter(|&halt| is_spent || halt != Halt::Trials);
                break;
            }
            // The parts that earlier stages dropped are known only to lie above their best value.
            next.enclosure.lo = next.enclosure.lo.lesser(findings.enclosure.hi.clone());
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

impl Findings<Mp> {
    fn has_wide_box(&self, goal: Goal) -> bool {
        self.boxes.iter().any(|(place, is_flat)| !is_flat && !goal.is_narrow(place, &self.scales))
    }

    fn improves_on(&self, earlier: &Self) -> bool {
        let covered =
            |findings: &Self| findings.boxes.iter().fold(Mp::int(0), |sum, (place, _)| sum + place.width());
        self.enclosure.width() < earlier.enclosure.width().half() || covered(self) < covered(earlier).half()
    }
}

impl<E: Endpoint> Stage<'_, E> {
    pub(super) fn resume(&mut self, earlier: &Findings<E>) {
        let mut regions: Vec<Interval<E>> = earlier.boxes.iter().map(|(place, _)| place.clone()).collect();
        if self.probe.bits <= MOST_GAP_BITS {
            regions.extend_from_slice(&earlier.gaps);
        } else {
            earlier
                .gaps
                .iter()
                .for_each(|place| self.gaps.add(Gap { place: place.clone(), low: -E::infinity() }));
        }
        let regions = united(regions);
        self.excluded = regions.windows(2).map(|pair| pair[0].hi.half() + pair[1].lo.half()).collect();
        for region in regions {
            if self.probe.meter.halt().is_some() {
                return self.abandon();
            }
            self.cover(&region);
        }
    }

    /// Marks the whole domain as unsearched, so that the stage counts as halted.
    fn abandon(&mut self) {
        let last = self.nodes.len() as u32 - 1;
        self.waiting.push(Waiting(Cell::unknown(0, last)));
    }
}

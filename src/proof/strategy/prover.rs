//! Sets up each stage of a proof and runs it.

use std::ops::ControlFlow;

use super::findings::{Findings, Leaf};
use super::goal::{Goal, Scales};
use super::ledger::{End, Ledger, Probe, Question};
use super::modelling::Modelling;
use super::stage::{Order, Stage};
use crate::interval::{Endpoint, Interval};
use crate::meter::Meter;
use crate::method::Sense;
use crate::number::{DOUBLE_BITS, Float};
use crate::tape::Program;
use crate::trial::Trial;

/// Who chose the precision.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Choice {
    /// The proof ends at that precision.
    User,
    /// The proof may go higher where rounding is in its way.
    Solver,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Task {
    Optimum(Sense),
    AllRoots,
    FirstRoot,
}

impl Task {
    pub(crate) fn sense(self) -> Sense {
        if let Self::Optimum(sense) = self { sense } else { Sense::Minimum }
    }
}

pub(crate) struct Prover<'a, F> {
    pub(crate) program: &'a Program,
    pub(crate) ends: [End<'a>; 2],
    pub(crate) task: Task,
    pub(crate) goal: Goal,
    pub(crate) bits: u32,
    /// The highest precision at which the formula fits in memory.
    #[cfg_attr(not(feature = "mp"), expect(dead_code, reason = "there is no higher precision"))]
    pub(crate) most_bits: u32,
    pub(crate) choice: Choice,
    /// Whether every bound must come from MPFR.
    #[cfg_attr(not(feature = "mp"), expect(dead_code, reason = "the solver refuses it"))]
    pub(crate) is_strict: bool,
    pub(crate) maps_holes: bool,
    pub(crate) meter: &'a mut Meter,
    /// Is told each trial of the function that is minimised.
    pub(crate) listener: Option<&'a mut dyn FnMut(Trial<F>) -> ControlFlow<()>>,
    /// Takes the first stage's lower bounds, if it is given.
    pub(crate) leaves: Option<&'a mut Vec<Leaf<F>>>,
}

/// What the stages found, in the number type of the last, and where f may be undefined.
pub(super) enum Reached {
    Double(Findings<f64>, Vec<Interval<f64>>),
    #[cfg(feature = "mp")]
    Multiple(Findings<crate::number::Mp>, Vec<Interval<crate::number::Mp>>),
}

impl<'a, F: Float> Prover<'a, F> {
    #[cfg(not(feature = "mp"))]
    pub(super) fn search(&mut self) -> Reached {
        let (findings, undefined) = self.begin(DOUBLE_BITS, self.goal);
        Reached::Double(findings, undefined)
    }

    #[cfg(feature = "mp")]
    pub(super) fn search(&mut self) -> Reached {
        let fits_double = |end: &End<'_>| match end {
            End::Finite(scalar) => crate::enclosure::enclose::<f64>(scalar, DOUBLE_BITS).range.is_bounded(),
            End::Infinite => true,
        };
        if self.is_strict
            || (F::FIXED_BITS.is_none() && (self.bits < DOUBLE_BITS || !self.ends.iter().all(fits_double)))
        {
            let bits = if self.is_strict { self.bits.min(crate::number::DEFAULT_MP_BITS) } else { self.bits };
            let bits = if F::FIXED_BITS.is_some() { DOUBLE_BITS } else { bits };
            let (findings, undefined) =
                self.begin(bits, if bits < self.bits { self.goal.capped(bits) } else { self.goal });
            return Reached::Multiple(self.climb(findings), undefined);
        }
        let goal = if self.bits > DOUBLE_BITS { self.goal.capped(DOUBLE_BITS) } else { self.goal };
        let (findings, undefined) = self.begin::<f64>(DOUBLE_BITS, goal);
        if self.next_bits(&findings).is_none() {
            return Reached::Double(findings, undefined);
        }
        let undefined = undefined.iter().map(|part| part.convert(DOUBLE_BITS)).collect();
        Reached::Multiple(self.climb(findings.convert(DOUBLE_BITS)), undefined)
    }

    /// Runs `work` with a probe at this precision.
    fn probing<E: Endpoint, T>(
        &mut self,
        bits: u32,
        work: impl for<'p> FnOnce(Probe<'p, E>, [End<'p>; 2], Question, Order) -> T,
    ) -> T {
        let (result_bits, is_heard) = (self.bits, self.listener.is_some());
        let mut relay = |trial: Trial<E>| {
            self.listener
                .as_mut()
                .map_or(ControlFlow::Continue(()), |listener| listener(trial.convert(result_bits)))
        };
        let mut probe = Probe::new(
            self.program,
            self.task.sense(),
            bits,
            self.meter,
            if is_heard { Some(&mut relay) } else { None },
        );
        if self.choice == Choice::User {
            probe.hold_precision();
        }
        match self.task {
            Task::Optimum(_) => work(probe, self.ends, Question::Minimisers, Order::Lowest),
            Task::AllRoots => work(probe, self.ends, Question::Roots, Order::Widest),
            Task::FirstRoot => work(probe, self.ends, Question::Roots, Order::Leftmost),
        }
    }

    /// Searches the whole domain, and maps where f is undefined.
    fn begin<E: Endpoint>(&mut self, bits: u32, goal: Goal) -> (Findings<E>, Vec<Interval<E>>) {
        let (leaves, result_bits, maps_holes) = (self.leaves.take(), self.bits, self.maps_holes);
        self.probing(bits, |probe, ends, question, order| {
            let mut ledger = Ledger::whole(probe, question, ends);
            if leaves.is_some() {
                ledger.keep_closed_cells();
            }
            let scales = Scales::of(&ledger.domain(), E::zero());
            let mut stage = Stage::new(ledger, goal, scales, order, Modelling::default());
            let findings = stage.search();
            if let Some(leaves) = leaves {
                *leaves = stage.leaves(result_bits);
            }
            let wants_map = maps_holes && findings.halt.is_none() && stage.ledger.has_doubt();
            (findings, if wants_map { stage.undefined_parts() } else { Vec::new() })
        })
    }

    /// Searches what `earlier` left. `None` if the budget does not even cover the start.
    #[cfg(feature = "mp")]
    pub(super) fn resume<E: Endpoint>(
        &mut self,
        bits: u32,
        goal: Goal,
        earlier: &Findings<E>,
    ) -> Option<Findings<E>> {
        let is_zero_in_disguise = earlier.scales.value.is_zero() && bits >= super::ladder::ZERO_BITS;
        let (is_beyond_goal, asked) = (bits > self.bits, self.goal);
        self.probing(bits, |probe, ends, question, order| {
            let is_done =
                |part: &_| question == Question::Roots && is_beyond_goal && earlier.is_final(part, asked);
            let reopens_gaps = bits <= super::ladder::MOST_GAP_BITS || order == Order::Leftmost;
            let ledger = Ledger::resumed(probe, question, ends, &earlier.account, is_done, reopens_gaps)?;
            let scales = Scales::of(
                &ledger.domain(),
                if is_zero_in_disguise { E::one() } else { earlier.scales.value.clone() },
            );
            let findings =
                Stage::new(ledger, goal, scales, order, Modelling::inherited(earlier.needs_models)).search();
            Some(Findings { is_rough: findings.is_rough || earlier.is_rough, ..findings })
        })
    }
}

impl<E: Endpoint> Stage<'_, E> {
    fn search(&mut self) -> Findings<E> {
        if self.ledger.question() == Question::Roots {
            self.find_roots()
        } else {
            self.minimise()
        }
        self.conclude()
    }
}

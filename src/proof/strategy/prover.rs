//! Sets up each stage of a proof and runs it.

use std::ops::ControlFlow;

use super::findings::Findings;
use super::holes::map_holes;
use super::inspector::Inspector;
use super::leaves::{as_trial, leaves};
use super::minimum::minimise;
use super::modelling::Modeller;
use super::queue::Order;
use super::range::RangeWatch;
use super::stage::{PartSearch, Stage};
use super::summary::conclude;
use super::tolerances::Tolerances;
use super::zeros::RootSearch;
use crate::interval::Endpoint;
use crate::meter::Meter;
use crate::number::{DOUBLE_BITS, Float};
use crate::proof::kernel::{Account, Goal, Ledger, Node, Probe, Problem, Scales, Task};
use crate::trial::Trial;

/// The extremes of a part may cancel against the rest of f, so they are sought to all but this many bits.
const PART_LOST_BITS: i32 = 14;

/// Who chose the precision.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Choice {
    /// The proof ends at that precision.
    User,
    /// The proof may go higher where rounding is in its way.
    Solver,
}

/// A trial in the number type of its stage. With this the search need not be generic over the caller's type, and so
/// is compiled once, in this crate.
pub(crate) enum Heard {
    Double(Trial<f64>),
    #[cfg(feature = "mp")]
    Multiple(Trial<crate::number::Mp>),
}

impl Heard {
    pub(super) fn of<E: Endpoint>(trial: &Trial<E>, _bits: u32) -> Self {
        #[cfg(feature = "mp")]
        if E::FIXED_BITS.is_none() {
            return Self::Multiple(trial.convert(_bits));
        }
        Self::Double(trial.convert(DOUBLE_BITS))
    }

    pub(crate) fn convert<F: Float>(&self, bits: u32) -> Trial<F> {
        match self {
            Self::Double(trial) => trial.convert(bits),
            #[cfg(feature = "mp")]
            Self::Multiple(trial) => trial.convert(bits),
        }
    }
}

/// How a problem is to be searched. None of it bears on what a verdict claims.
pub(crate) struct Settings<'a> {
    /// The precision that the goal calls for, and the highest at which the formula fits in memory.
    pub(crate) bits: u32,
    pub(crate) most_bits: u32,
    pub(crate) choice: Choice,
    pub(crate) maps_holes: bool,
    pub(crate) keeps_leaves: bool,
    pub(crate) meter: &'a mut Meter,
    /// Is told each trial of the function that is minimised.
    pub(crate) listener: Option<&'a mut dyn FnMut(Heard) -> ControlFlow<()>>,
}

impl Settings<'_> {
    /// The same for a shorter time, such as that of a problem.
    pub(in crate::proof) fn lent(&mut self) -> Settings<'_> {
        Settings {
            meter: self.meter,
            listener: self.listener.as_mut().map(|listener| &mut **listener as _),
            ..*self
        }
    }
}

pub(super) struct Prover<'a> {
    pub(super) problem: &'a Problem<'a>,
    pub(super) settings: Settings<'a>,
}

fn search<E: Endpoint>(stage: &mut Stage<'_, E>, inspector: &mut Inspector) -> Findings<E> {
    match stage.ledger.problem().task {
        Task::Optimum(_) => minimise(stage, inspector),
        Task::AllRoots | Task::FirstRoot => RootSearch { stage, inspector, blank_failures: 0 }.find_roots(),
    }
    conclude(stage, inspector)
}

fn search_part<E: Endpoint>(
    problem: &Problem<'_>,
    meter: &mut Meter,
    bits: u32,
    choice: Choice,
) -> Account<E> {
    let settings = Settings {
        bits,
        most_bits: bits,
        choice,
        maps_holes: true,
        keeps_leaves: false,
        meter,
        listener: None,
    };
    let default = Goal::new(None, None);
    let goal = Goal { value_bits: default.value_bits.max(bits as i32 - PART_LOST_BITS), ..default };
    Prover { problem, settings }.begin(bits, goal).account
}

fn stage_of<E: Endpoint>(ledger: Ledger<'_, E>, goal: Goal, value_scale: E, choice: Choice) -> Stage<'_, E> {
    let part_search: PartSearch<E> = match choice {
        Choice::User => |problem, meter, bits| search_part(problem, meter, bits, Choice::User),
        Choice::Solver => |problem, meter, bits| search_part(problem, meter, bits, Choice::Solver),
    };
    let order = match ledger.problem().task {
        Task::Optimum(_) => Order::Lowest,
        Task::AllRoots => Order::Widest,
        Task::FirstRoot => Order::Leftmost,
    };
    let scales = Scales::of(&ledger.domain(), value_scale);
    Stage::new(ledger, Tolerances { goal, scales }, order, part_search)
}

impl Prover<'_> {
    /// Runs `work` with a probe at this precision.
    fn probing<E: Endpoint, T>(&mut self, bits: u32, work: impl for<'p> FnOnce(Probe<'p, E>) -> T) -> T {
        let Settings { meter, listener, bits: result_bits, .. } = &mut self.settings;
        let Some(listener) = listener else { return work(Probe::new(self.problem, bits, meter, None)) };
        let mut relay =
            |node: &Node<E>, step| listener(Heard::of(&as_trial(node, step), bits.max(*result_bits)));
        work(Probe::new(self.problem, bits, meter, Some(&mut relay)))
    }

    fn inspector(&self, needs_models: bool) -> Inspector {
        Inspector::new(Modeller::new(needs_models, self.settings.choice == Choice::Solver))
    }

    /// Searches the whole domain, and maps where f is undefined.
    pub(super) fn begin<E: Endpoint>(&mut self, bits: u32, goal: Goal) -> Findings<E> {
        let Settings { keeps_leaves, maps_holes, choice, .. } = self.settings;
        let highest = if choice == Choice::Solver { self.settings.most_bits } else { self.settings.bits };
        let has_wider_type = cfg!(feature = "mp") && E::FIXED_BITS.is_some() && highest > bits;
        let mut inspector = self.inspector(false);
        self.probing(bits, |probe| {
            let mut ledger = Ledger::whole(probe);
            if keeps_leaves {
                ledger.keep_closed_cells();
            }
            let mut stage = stage_of(ledger, goal, E::zero(), choice);
            stage.range_watch = has_wider_type.then(RangeWatch::default);
            let mut findings = search(&mut stage, &mut inspector);
            if keeps_leaves {
                findings.leaves = leaves(&stage.ledger);
            }
            findings.has_mapped_holes = maps_holes && findings.halt.is_none() && !findings.lacks_range;
            if findings.has_mapped_holes && findings.account.has_doubt() {
                map_holes(&mut stage, &mut inspector);
                findings.account.update_undefined(&stage.ledger);
            }
            findings
        })
    }

    /// Searches what `earlier` left. `None` if the budget does not even cover the start.
    #[cfg(feature = "mp")]
    pub(super) fn resume<E: Endpoint>(
        &mut self,
        earlier: &Account<E>,
        rung: Rung<'_, E>,
        needs_models: bool,
    ) -> Option<Findings<E>> {
        let mut inspector = self.inspector(needs_models);
        let choice = self.settings.choice;
        self.probing(rung.bits, |probe| {
            let ledger = earlier.resume(probe, rung.is_done, rung.reopens_gaps)?;
            Some(search(&mut stage_of(ledger, rung.goal, rung.value_scale, choice), &mut inspector))
        })
    }
}

/// How a later stage starts.
#[cfg(feature = "mp")]
pub(super) struct Rung<'a, E> {
    pub(super) bits: u32,
    pub(super) goal: Goal,
    pub(super) value_scale: E,
    /// Whether a root's box needs no more work.
    pub(super) is_done: &'a dyn Fn(&crate::proof::kernel::Part<E>) -> bool,
    pub(super) reopens_gaps: bool,
}

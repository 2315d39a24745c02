//! Runs the proof on a formula, and turns what it found into a solution.

use std::ops::ControlFlow;

use super::Solver;
use super::options::Setup;
use super::shown::{self, Terms};
use crate::enclosure::{Encloser, Extent};
use crate::error::Error;
use crate::formula::{Constrained, Formula};
use crate::interval::{Interval, Regularity, with_endpoint};
use crate::meter::Meter;
use crate::method::{Method, Sense, Setting};
use crate::number::Float;
use crate::proof::{self, Choice, Goal, Heard, Problem, Remarks, Settings, Task, Verdict};
use crate::report::{Basis, Note, Proof, Solution, Trace};
use crate::status::Status;
use crate::tape::{Program, Target};
use crate::trial::Trial;

/// What a proof is run for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Answer,
    Audit,
    /// To find out whether any point meets the constraints.
    Feasibility,
    Claim,
}

/// Those of a run, if a trace wants them.
type Trials<F> = Option<Vec<Trial<F>>>;

/// A finished proof.
pub(super) struct Run<F> {
    pub(super) verdict: Verdict<F>,
    pub(super) remarks: Remarks<F>,
    trials: Trials<F>,
}

impl<F: Float> Run<F> {
    /// The notes that explain its status.
    pub(super) fn notes(&self, setup: &Setup) -> Vec<Note<F>> {
        let (status, remarks) = (self.verdict.status(), &self.remarks);
        let mut notes = match status {
            Status::Proven | Status::Partial | Status::Converged | Status::Refuted => Vec::new(),
            Status::Budget => remarks.halt.into_iter().map(Note::Halted).collect(),
            Status::Precision => {
                vec![Note::NeedsBits(setup.more_bits(F::FIXED_BITS.unwrap_or(self.verdict.bits())))]
            }
            Status::Unbounded => {
                remarks.pole.iter().cloned().map(Note::Pole).chain([Note::PoleIsProven]).collect()
            }
            Status::Undefined => vec![Note::NothingDefined],
            Status::Infeasible => return vec![Note::Infeasible],
            Status::Undecided => return vec![Note::FeasibilityUnknown],
        };
        // More bits do not close a gap that reaches infinity.
        let lacks_only_tails =
            status == Status::Partial && self.verdict.gaps().iter().all(|gap| !gap.is_bounded());
        if !cfg!(feature = "mp") && remarks.has_cancellation && status != Status::Proven && !lacks_only_tails
        {
            notes.push(Note::NeedsMp);
        }
        notes
    }
}

impl<F: Float> Solver<'_, F> {
    /// The formula's constraints, if there are any.
    pub(super) fn constrained<'f>(&'f self, formula: &'f Formula) -> Result<Option<Constrained<'f>>, Error> {
        let constraints = &self.options.constraints;
        (!constraints.is_empty()).then(|| Constrained::new(formula, constraints)).transpose()
    }

    /// Runs `work` with settings whose listener tells the observer.
    pub(super) fn observed<T>(
        &self,
        setup: &Setup,
        sense: Sense,
        most_bits: u32,
        meter: &mut Meter,
        purpose: Purpose,
        work: impl FnOnce(Settings<'_>) -> T,
    ) -> Result<(T, Trials<F>), Error> {
        Error::check_float_mode()?;
        let bits = setup.bits;
        let keeps_trace = self.options.trace && purpose == Purpose::Answer;
        let mut trials = Vec::new();
        let mut float_mode = Ok(());
        let mut listener = |heard: Heard| {
            let mut trial = heard.convert::<F>(bits).signed(sense);
            if purpose == Purpose::Feasibility {
                // Its value is not the objective's, which has none.
                trial = Trial::new(trial.x, F::nan(), None, trial.step);
            }
            let flow =
                self.observer.as_ref().map_or(ControlFlow::Continue(()), |observer| observer.see(&trial));
            trials.extend(keeps_trace.then_some(trial));
            // The observer may change the mode, and a later call that restores it mends no bound.
            if float_mode.is_ok() {
                float_mode = Error::check_float_mode();
            }
            if float_mode.is_ok() { flow } else { ControlFlow::Break(()) }
        };
        let is_chosen = self.options.bits.is_some() && purpose != Purpose::Audit;
        meter.allow_for_proof();
        let settings = Settings {
            bits,
            most_bits,
            choice: if is_chosen { Choice::User } else { Choice::Solver },
            maps_holes: false,
            keeps_leaves: keeps_trace,
            meter,
            listener: if keeps_trace || self.observer.is_some() { Some(&mut listener) } else { None },
        };
        let result = work(settings);
        float_mode?;
        Ok((result, keeps_trace.then_some(trials)))
    }

    pub(super) fn run_proof(
        &self,
        program: &Program,
        setup: &Setup,
        task: Task,
        meter: &mut Meter,
        purpose: Purpose,
    ) -> Result<Run<F>, Error> {
        setup.domain.check_range::<F>(setup.bits)?;
        let goal =
            if purpose == Purpose::Audit { Goal::new(Some(setup.resolution.eps), None) } else { setup.goal };
        let mut problem = Problem::new(program, setup.domain.proof_ends(), task, goal);
        problem.is_strict = self.options.strict;
        let maps_holes = self.options.constraints.is_empty() && matches!(task, Task::Optimum(_));
        let most_bits = crate::formula::most_bits(program);
        let ((verdict, remarks), trials) =
            self.observed(setup, task.sense(), most_bits, meter, purpose, |settings| {
                proof::prove(&problem, Settings { maps_holes, ..settings })
            })?;
        Ok(Run { verdict, remarks, trials })
    }

    /// The verdict on whether any point meets the constraints.
    fn feasibility(
        &self,
        constrained: &Constrained<'_>,
        setup: &Setup,
        meter: &mut Meter,
    ) -> Result<Verdict<F>, Error> {
        let (program, task) = (constrained.program(Target::Feasibility)?, Task::Optimum(Sense::Minimum));
        let mut own = meter.renewed(meter.max_trials);
        let run = self.run_proof(&program, setup, task, &mut own, Purpose::Feasibility)?;
        meter.boxes += own.trials + own.boxes;
        Ok(run.verdict)
    }

    pub(super) fn prove_optimum(
        &self,
        formula: &Formula,
        setup: &Setup,
        sense: Sense,
        mut meter: Meter,
        purpose: Purpose,
    ) -> Result<Solution<F>, Error> {
        let constrained = self.constrained(formula)?;
        let restricted =
            constrained.as_ref().map(|constrained| constrained.program(Target::Value)).transpose()?;
        let program = restricted.as_ref().unwrap_or(&formula.program);
        let mut run = self.run_proof(program, setup, Task::Optimum(sense), &mut meter, purpose)?;
        if let Some(constrained) = constrained.as_ref().filter(|_| run.verdict.status() == Status::Undefined)
        {
            run.verdict.weigh_constraints(&self.feasibility(constrained, setup, &mut meter)?);
        }
        let mut notes = run.notes(setup);
        let Run { verdict, remarks, trials } = run;
        let (x, f) = match verdict.best() {
            Some(best) => best.clone(),
            None if setup.domain.start.infinity().is_some() => (-F::infinity(), F::nan()),
            None => (setup.domain.start.finite(Setting::Start, setup.bits)?, F::nan()),
        };
        let active = match constrained.as_ref().filter(|_| !f.is_nan()) {
            Some(constrained) => active_constraints(
                constrained,
                verdict.optimisers().iter().find(|place| place.contains(&x)),
                &x,
            )?,
            None => Vec::new(),
        };
        if purpose == Purpose::Answer {
            notes.extend(self.doubts(formula, &setup.domain, constrained.as_ref()));
        }
        let (bits, is_success) = (verdict.bits(), verdict.status().is_success());
        let proof = Proof { verdict, has_mapped_holes: remarks.has_mapped_holes, boxes: meter.boxes, active };
        let mut solution = Solution {
            basis: Basis::Proof(proof),
            method: Method::Prove,
            sense,
            bits,
            x,
            f,
            trials: meter.trials,
            failed: None,
            lipschitz: None,
            audit: None,
            trace: trials.map(|trials| Trace::of_proof(trials, remarks.leaves, sense)),
            notes,
            resolution: setup.resolution,
            shown_x: None,
        };
        if remarks.is_rough && is_success {
            let [start, end] =
                [&setup.domain.start, &setup.domain.end].map(|end| end.nearest(solution.x.bits()));
            let terms = if remarks.has_cancellation { Terms::Cancelling } else { Terms::Plain };
            shown::choose_point(program, &Interval::new(start, end), terms, &mut solution);
        }
        Ok(solution)
    }
}

/// The comparisons whose two sides may be equal in the box around `x`, or at `x` if that box is wide.
fn active_constraints<F: Float>(
    constrained: &Constrained<'_>,
    place: Option<&Interval<F>>,
    x: &F,
) -> Result<Vec<String>, Error> {
    let (bits, mut active) = (x.bits().max(f64::MANTISSA_DIGITS), Vec::new());
    let reach = x.abs().greater(F::one()).scaled(-(bits as i32) / 3);
    let near = Interval::new(x.sub_near(&reach), x.add_near(&reach));
    for comparison in constrained.comparisons().filter(|_| x.is_finite()) {
        let (text, slack) = comparison?;
        let place = place.map_or(near.clone(), |place| place.meet(&near));
        let may_vanish = with_endpoint!(F, E => {
            let jet = Encloser::<E>::new(&slack, bits).over(&place.convert(bits), Extent::Box).clone();
            jet.value.has_zero() || jet.regularity < Regularity::Defined
        });
        active.extend(may_vanish.then_some(text));
    }
    Ok(active)
}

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
use crate::proof::{Choice, Goal, Leaf, Outcome, Proven, Prover, Task};
use crate::report::{Note, Proof, Solution, Status, Trace};
use crate::tape::{Program, Target};
use crate::trial::Trial;

/// What a proof is run for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Answer,
    Audit,
    /// To find out whether any point meets the constraints.
    Feasibility,
}

/// What a proof records for a trace.
pub(super) struct Record<F> {
    trials: Vec<Trial<F>>,
    leaves: Vec<Leaf<F>>,
}

impl<F: Float> Solver<'_, F> {
    /// The formula's constraints, if there are any.
    pub(super) fn constrained<'f>(&'f self, formula: &'f Formula) -> Result<Option<Constrained<'f>>, Error> {
        let constraints = &self.options.constraints;
        (!constraints.is_empty()).then(|| Constrained::new(formula, constraints)).transpose()
    }

    pub(super) fn run_proof(
        &self,
        program: &Program,
        setup: &Setup,
        task: Task,
        meter: &mut Meter,
        purpose: Purpose,
    ) -> Result<(Proven<F>, Option<Record<F>>), Error> {
        Error::check_float_mode()?;
        let (domain, bits) = (&setup.domain, setup.bits);
        domain.check_range::<F>(bits)?;
        let keeps_trace = self.options.trace && purpose == Purpose::Answer;
        let (mut trials, mut leaves) = (Vec::new(), Vec::new());
        let mut float_mode = Ok(());
        let mut listener = |trial: Trial<F>| {
            let trial = trial.signed(task.sense());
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
        let prover = Prover {
            program,
            ends: domain.proof_ends(),
            task,
            goal: if purpose == Purpose::Audit {
                Goal::new(Some(setup.resolution.eps), None)
            } else {
                setup.goal
            },
            bits,
            most_bits: crate::formula::most_bits(program),
            choice: if is_chosen { Choice::User } else { Choice::Solver },
            is_strict: self.options.strict,
            maps_holes: self.options.constraints.is_empty() && matches!(task, Task::Optimum(_)),
            meter,
            listener: if keeps_trace || self.observer.is_some() { Some(&mut listener) } else { None },
            leaves: keeps_trace.then_some(&mut leaves),
        };
        let proven = prover.prove();
        float_mode?;
        Ok((proven, keeps_trace.then_some(Record { trials, leaves })))
    }

    pub(super) fn status_and_notes(proven: &Proven<F>, setup: &Setup) -> (Status, Vec<Note<F>>) {
        let (status, mut notes) = match &proven.outcome {
            Outcome::Closed => {
                (if proven.gaps.is_empty() { Status::Proven } else { Status::Partial }, Vec::new())
            }
            Outcome::Halted(halt) => (Status::Budget, vec![Note::Halted(*halt)]),
            Outcome::TooWide => (
                Status::Precision,
                vec![Note::NeedsBits(setup.more_bits(F::FIXED_BITS.unwrap_or(proven.bits)))],
            ),
            Outcome::Unbounded(place) => {
                (Status::Unbounded, vec![Note::Pole(place.clone()), Note::PoleIsProven])
            }
            Outcome::NothingDefined => (Status::Undefined, vec![Note::NothingDefined]),
        };
        if !cfg!(feature = "mp") && proven.has_cancellation && status != Status::Proven {
            notes.push(Note::NeedsMp);
        }
        (status, notes)
    }

    /// Why a constrained run found no point: none meets the constraints, or that is not known, or f is undefined.
    fn lack_of_points(
        &self,
        constrained: &Constrained<'_>,
        setup: &Setup,
        meter: &mut Meter,
    ) -> Result<(Status, Note<F>), Error> {
        let (program, task) = (constrained.program(Target::Feasibility)?, Task::Optimum(Sense::Minimum));
        let mut own = meter.renewed(meter.max_trials);
        let (feasible, _) = self.run_proof(&program, setup, task, &mut own, Purpose::Feasibility)?;
        meter.boxes += own.trials + own.boxes;
        Ok(match feasible.outcome {
            _ if feasible.best.is_some() => (Status::Undefined, Note::NothingDefined),
            Outcome::NothingDefined if feasible.boxes.is_empty() && feasible.gaps.is_empty() => {
                (Status::Infeasible, Note::Infeasible)
            }
            _ => (Status::Undecided, Note::FeasibilityUnknown),
        })
    }

    pub(super) fn prove(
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
        let (proven, record) = self.run_proof(program, setup, Task::Optimum(sense), &mut meter, purpose)?;
        let (mut status, mut notes) = Self::status_and_notes(&proven, setup);
        if let Some(constrained) = constrained.as_ref().filter(|_| status == Status::Undefined) {
            let (cause, note) = self.lack_of_points(constrained, setup, &mut meter)?;
            (status, notes) = (cause, vec![note]);
        }
        let (x, f) = match proven.best {
            Some(best) => best,
            None if setup.domain.start.infinity().is_some() => (-F::infinity(), F::nan()),
            None => (setup.domain.start.finite(Setting::Start, setup.bits)?, F::nan()),
        };
        let minimizers: Vec<_> = proven.boxes.into_iter().map(|(place, _)| place).collect();
        let active = match constrained.as_ref().filter(|_| !f.is_nan()) {
            Some(constrained) => {
                active_constraints(constrained, minimizers.iter().find(|place| place.contains(&x)), &x)?
            }
            None => Vec::new(),
        };
        if purpose == Purpose::Answer {
            notes.extend(self.doubts(formula, &setup.domain, constrained.as_ref()));
        }
        let enclosure = if sense == Sense::Maximum { proven.enclosure.neg() } else { proven.enclosure };
        let proof = Proof {
            enclosure,
            minimizers,
            gaps: proven.gaps,
            undefined: proven.undefined,
            boxes: meter.boxes,
            approached: proven.approached,
            active,
        };
        let mut solution = Solution {
            status,
            method: Method::Prove,
            sense,
            bits: proven.bits,
            x,
            f: sense.signed(f),
            trials: meter.trials,
            failed: None,
            proof: Some(proof),
            lipschitz: None,
            audit: None,
            trace: record.map(|record| Trace::of_proof(record.trials, record.leaves, sense)),
            notes,
            resolution: setup.resolution,
            shown_x: None,
        };
        if proven.is_rough && status.is_success() {
            let [start, end] =
                [&setup.domain.start, &setup.domain.end].map(|end| end.nearest(solution.x.bits()));
            let terms = if proven.has_cancellation { Terms::Cancelling } else { Terms::Plain };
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

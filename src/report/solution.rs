//! The result of a run.

use std::fmt;

use super::digits::Audience;
use super::{Note, Resolution, Trace};
use crate::interval::Interval;
use crate::method::{Method, Sense};
use crate::number::Float;
use crate::proof;
use crate::status::Status;

/// How a method that samples has ended. It has no way to say that anything is proven.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum EstimateStatus {
    Converged,
    Budget,
    Precision,
    Undefined,
}

/// What a result rests on.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Basis<F> {
    Proof(Proof<F>),
    Estimate(EstimateStatus),
}

/// What a proof says of the answer of one of the twelve methods.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// The answer is within ten times the accuracy of a proven optimiser, and its value is close to the optimum.
    Confirmed,
    /// It is not, and a better point is known; or f has a pole.
    Refuted,
    /// The proof has gaps or did not finish, and found nothing better.
    Undecided,
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Confirmed => "confirmed",
            Self::Refuted => "refuted",
            Self::Undecided => "undecided",
        })
    }
}

/// The bounds that [`Method::Prove`] has established. They hold whatever the [`Status`].
#[derive(Clone, Debug, PartialEq)]
pub struct Proof<F = f64> {
    pub(crate) verdict: proof::Verdict<F>,
    /// Whether the run has looked for the places where f is undefined.
    pub(crate) has_mapped_holes: bool,
    pub(crate) boxes: u64,
    pub(crate) active: Vec<String>,
}

impl<F> Proof<F> {
    /// Holds the optimum, unless a gap hides a better point.
    pub fn enclosure(&self) -> &Interval<F> {
        self.verdict.enclosure()
    }

    /// Sorted, disjoint boxes that hold every global optimiser outside the gaps.
    pub fn minimizers(&self) -> &[Interval<F>] {
        self.verdict.optimisers()
    }

    /// The parts of the interval on which f could not be bounded.
    pub fn gaps(&self) -> &[Interval<F>] {
        self.verdict.gaps()
    }

    /// Where f is or may be undefined. A run that was stopped early has not looked.
    pub fn undefined(&self) -> &[Interval<F>] {
        if self.has_mapped_holes { self.verdict.undefined() } else { &[] }
    }

    /// Whether the optimum is approached at a hole or at infinity, so that f is undefined at the solution's x.
    pub fn is_limit(&self) -> bool {
        self.verdict.approached().is_some_and(|approached| approached.is_hole)
    }

    /// The constraints that hold with equality at the solution's x, as far as its box tells.
    pub fn active_constraints(&self) -> &[String] {
        &self.active
    }

    /// The number of evaluations over an interval.
    pub fn boxes(&self) -> u64 {
        self.boxes
    }
}

/// The best point that a run found, and how far it can be trusted. It prints as a few plain lines.
#[derive(Clone, Debug, PartialEq)]
pub struct Solution<F = f64> {
    pub(crate) basis: Basis<F>,
    pub(crate) method: Method,
    pub(crate) sense: Sense,
    pub(crate) bits: u32,
    pub(crate) x: F,
    pub(crate) f: F,
    pub(crate) trials: u64,
    /// The trials that gave no value, for a run that goes on around them.
    pub(crate) failed: Option<u64>,
    pub(crate) lipschitz: Option<F>,
    pub(crate) audit: Option<Box<(Verdict, Solution<F>)>>,
    pub(crate) trace: Option<Trace<F>>,
    pub(crate) notes: Vec<Note<F>>,
    pub(crate) resolution: Resolution,
    /// The text of x, where it had to be checked against f.
    pub(crate) shown_x: Option<String>,
}

impl<F: Float> Solution<F> {
    /// How the run ended. Look at it before trusting [`x`](Self::x) and [`f`](Self::f).
    pub fn status(&self) -> Status {
        match &self.basis {
            Basis::Proof(proof) => proof.verdict.status(),
            Basis::Estimate(EstimateStatus::Converged) => Status::Converged,
            Basis::Estimate(EstimateStatus::Budget) => Status::Budget,
            Basis::Estimate(EstimateStatus::Precision) => Status::Precision,
            Basis::Estimate(EstimateStatus::Undefined) => Status::Undefined,
        }
    }

    /// The best point. Of proven optimisers that tie, it is the leftmost.
    pub fn x(&self) -> &F {
        &self.x
    }

    /// The value of f there, or NaN if the run found no point at which f is defined.
    pub fn f(&self) -> &F {
        &self.f
    }

    /// [`x`](Self::x) as a number of its own.
    pub fn to_x(&self) -> F {
        self.x.clone()
    }

    /// [`f`](Self::f) as a number of its own.
    pub fn to_f(&self) -> F {
        self.f.clone()
    }

    /// The method that ran.
    pub fn method(&self) -> Method {
        self.method
    }

    /// Whether this is a minimum or a maximum.
    pub fn sense(&self) -> Sense {
        self.sense
    }

    /// The working precision; for a proof, the highest that it used.
    pub fn bits(&self) -> u32 {
        self.bits
    }

    /// The number of evaluations at a point.
    pub fn trials(&self) -> u64 {
        self.trials
    }

    /// How many of those gave no value. A run goes on around them with `qlt`, or through
    /// [`Stepper::tell_at`](crate::Stepper::tell_at).
    pub fn failed(&self) -> u64 {
        self.failed.unwrap_or(0)
    }

    /// The proven bounds, if the method was [`Method::Prove`].
    pub fn proof(&self) -> Option<&Proof<F>> {
        if let Basis::Proof(proof) = &self.basis { Some(proof) } else { None }
    }

    /// The ends of the enclosure, as the JSON has them.
    pub(crate) fn enclosure_texts(&self) -> Option<[String; 2]> {
        self.proof().map(|proof| self.resolution.bounds_text(proof.enclosure(), Audience::Programs))
    }

    /// The constant, given or derived, that a method with a known constant used.
    pub fn lipschitz(&self) -> Option<&F> {
        self.lipschitz.as_ref()
    }

    /// The verdict of [`Solver::verify`](crate::Solver::verify).
    pub fn verdict(&self) -> Option<Verdict> {
        self.audit.as_ref().map(|audit| audit.0)
    }

    /// The proof behind the verdict, with the better point if there is one.
    pub fn audit(&self) -> Option<&Solution<F>> {
        self.audit.as_ref().map(|audit| &audit.1)
    }

    /// Every trial, if [`Solver::trace`](crate::Solver::trace) asked for them.
    pub fn trace(&self) -> Option<&Trace<F>> {
        self.trace.as_ref()
    }

    /// The same solution without its trace, which can be large.
    #[must_use]
    pub fn without_trace(self) -> Self {
        Self { trace: None, ..self }
    }

    /// Why the run stopped early, what to try next, and warnings.
    pub fn notes(&self) -> &[Note<F>] {
        &self.notes
    }

    /// After status [`Precision`](Status::Precision), a precision that should do.
    pub fn bits_needed(&self) -> Option<u32> {
        self.notes.iter().find_map(|note| if let Note::NeedsBits(bits) = note { Some(*bits) } else { None })
    }

    /// The place of the pole, or of the trial that was not finite.
    pub fn place(&self) -> Option<&F> {
        self.notes.iter().find_map(|note| match note {
            Note::Pole(x) | Note::ValueNotFinite(x) | Note::DerivativeNotFinite(x) => Some(x),
            _ => None,
        })
    }
}

//! How a run ended.

use std::fmt;

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// The enclosure, or the claim, holds over the whole interval.
    Proven,
    /// The enclosure holds outside the [gaps](crate::Proof::gaps).
    Partial,
    /// One of the twelve methods met its stopping rule. The result is an estimate.
    Converged,
    /// The run used up its trials or its time, or was stopped.
    Budget,
    /// Rounding keeps the run from the accuracy that was asked for.
    Precision,
    /// The values run off to infinity, so there is no optimum. The notes say whether that is proven.
    Unbounded,
    /// One of the twelve met a value that is not finite, or the proof found no point at which f is defined.
    Undefined,
    /// It is proven that no point meets the constraints.
    Infeasible,
    /// No point was found that meets the constraints, but some could not be ruled out. Or a claim is decided only
    /// outside its gaps.
    Undecided,
    /// A claim fails at a [point](crate::Decision::counterexample) that is named.
    Refuted,
}

impl Status {
    /// Whether the run reached its goal: `Proven`, `Partial` or `Converged`.
    pub fn is_success(self) -> bool {
        matches!(self, Self::Proven | Self::Partial | Self::Converged)
    }
}

impl fmt::Display for Status {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Proven => "proven",
            Self::Partial => "partial",
            Self::Converged => "converged",
            Self::Budget => "budget",
            Self::Precision => "precision",
            Self::Unbounded => "unbounded",
            Self::Undefined => "undefined",
            Self::Infeasible => "infeasible",
            Self::Undecided => "undecided",
            Self::Refuted => "refuted",
        })
    }
}

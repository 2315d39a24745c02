//! What a user should know about a run beyond its status.

use std::fmt;

use crate::meter::Halt;
use crate::method::Method;
use crate::number::Float;

/// A cause, a piece of advice or a warning. It prints as one sentence.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Note<F = f64> {
    /// Why the run stopped early.
    Halted(Halt),
    /// The method's cost grows as a power of 1/eps. This other one fits a fine accuracy.
    TryMethod(Method),
    /// Rounding has taken over, and about this precision should do.
    NeedsBits(u32),
    /// f is not finite at this point.
    ValueNotFinite(F),
    /// f' is not finite at this point.
    DerivativeNotFinite(F),
    /// The values run off to infinity near this point.
    Pole(F),
    /// The proof found no point at which f is defined.
    NothingDefined,
    /// The proof would cope with what stopped this method.
    TryProof,
    /// The asymptotics of f prove that it is unbounded.
    PoleIsProven,
    /// That f is unbounded is a finding from its values. No solver gives this note: such a place is a gap.
    PoleIsApparent,
    /// It is proven that no point meets the constraints.
    Infeasible,
    /// No point is proven to meet the constraints, and none is proven not to in the gaps.
    FeasibilityUnknown,
    /// Terms cancel beyond what `f64` can resolve, and the feature `mp` is off.
    NeedsMp,
    /// f is undefined at the best point, or changes so fast that it has another value at every short decimal next to it.
    SteepAtPoint,
    /// A warning: nothing uses the parameter of this name.
    UnusedParameter(String),
    /// A warning: the formula is constant.
    NoVariable,
    /// A warning: the variable has this name, which looks like a missing formula.
    Placeholder(String),
    /// A warning: a line break was read as a product, since the name before it is never used.
    LinesJoined,
    /// A warning: a part of the text could have been meant in another way, which this sentence shows.
    OtherReading(String),
    /// A warning: the trials contradict the given Lipschitz constant.
    #[non_exhaustive]
    ConstantContradicted {
        /// The greatest slope seen, of f or f'.
        slope: F,
        /// Where it was seen.
        place: F,
    },
    /// A warning: more than half of the trials gave no value.
    #[non_exhaustive]
    MostTrialsFailed {
        /// How many gave none.
        failed: u64,
        /// How many there were in all.
        trials: u64,
    },
}

impl<F> Note<F> {
    /// Whether this casts doubt on a result, rather than explaining its status.
    pub fn is_warning(&self) -> bool {
        matches!(
            self,
            Self::ConstantContradicted { .. }
                | Self::MostTrialsFailed { .. }
                | Self::UnusedParameter(_)
                | Self::NoVariable
                | Self::Placeholder(_)
                | Self::LinesJoined
                | Self::OtherReading(_)
        )
    }
}

impl<F: Float> fmt::Display for Note<F> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let short = |x: &F| x.to_digits(12);
        match self {
            Self::Halted(Halt::Trials) => {
                write!(out, "the budget of trials is used up; this is the best point so far")
            }
            Self::Halted(Halt::Timeout) => write!(out, "the time is up; this is the best point so far"),
            Self::Halted(Halt::Stopped) => write!(out, "the run was stopped; this is the best point so far"),
            Self::Halted(Halt::Memory) => {
                write!(out, "more trials would not fit in memory; this is the best point so far")
            }
            Self::TryMethod(method) => {
                write!(out, "this method's cost grows as a power of 1/eps; {method} fits this accuracy")
            }
            Self::NeedsBits(bits) => {
                write!(out, "rounding hides what was asked for; about {bits} bits should do")
            }
            Self::ValueNotFinite(x) => {
                write!(out, "f is not finite at x = {}", short(x))
            }
            Self::DerivativeNotFinite(x) => {
                write!(out, "f' is not finite at x = {}", short(x))
            }
            Self::TryProof => write!(out, "the method prove handles that"),
            Self::PoleIsProven => write!(out, "this is proven from the asymptotics of f"),
            Self::PoleIsApparent => write!(out, "this is seen in its values, but not proven"),
            Self::Infeasible => write!(out, "it is proven that no point meets the constraints"),
            Self::FeasibilityUnknown => {
                write!(out, "no point is proven to meet the constraints, but some may")
            }
            Self::NeedsMp => {
                write!(out, "terms cancel beyond what f64 resolves; this needs the cargo feature mp")
            }
            Self::SteepAtPoint => {
                write!(out, "f is steep or undefined at the printed x, so the value is only approached there")
            }
            Self::UnusedParameter(name) => write!(out, "the parameter `{name}` is not used"),
            Self::NoVariable => write!(
                out,
                "the formula has no variable, so it is constant; a header such as f(E) = declares one"
            ),
            Self::Placeholder(name) => {
                write!(out, "`{name}` was taken for the variable, but looks like a missing formula")
            }
            Self::LinesJoined => write!(
                out,
                "a line break was read as a product, since the name before it is never used; `;` ends a definition"
            ),
            Self::OtherReading(sentence) => out.write_str(sentence),
            Self::Pole(x) if !x.is_finite() => {
                write!(out, "f runs off to infinity as x {}", if x.above_zero() { "grows" } else { "falls" })
            }
            Self::Pole(x) => write!(out, "f runs off to infinity near x = {}", short(x)),
            Self::MostTrialsFailed { failed, trials } => {
                write!(out, "{failed} of {trials} trials failed, so much of the interval is unexplored")
            }
            Self::NothingDefined => write!(out, "no point was found at which f is defined"),
            Self::ConstantContradicted { slope, place } => write!(
                out,
                "the trials show a slope of {} near x = {}, above the Lipschitz constant, so the guarantee is void",
                slope.to_digits(6),
                place.to_digits(6)
            ),
        }
    }
}

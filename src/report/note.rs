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
    /// A warning: the trials contradict the given Lipschitz constant.
    #[non_exhaustive]
    ConstantContradicted {
        /// The greatest slope seen, of f or f'.
        slope: F,
        /// Where it was seen.
        place: F,
    },
}

impl<F> Note<F> {
    /// Whether this casts doubt on a result, rather than explaining its status.
    pub fn is_warning(&self) -> bool {
        matches!(self, Self::ConstantContradicted { .. })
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
            Self::TryMethod(method) => write!(
                out,
                "this method's cost grows as a power of 1/eps; {method} or prove fits this accuracy"
            ),
            Self::NeedsBits(bits) => {
                write!(out, "rounding hides what was asked for; about {bits} bits should do")
            }
            Self::ValueNotFinite(x) => {
                write!(out, "f is not finite at x = {}; the method prove handles that", short(x))
            }
            Self::DerivativeNotFinite(x) => {
                write!(out, "f' is not finite at x = {}; the method prove handles that", short(x))
            }
            Self::Pole(x) => write!(out, "f runs off to infinity near x = {}", short(x)),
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

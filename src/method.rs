//! The methods, and the choices that name a run.

use std::fmt;

/// The shape of the function that a method builds under f.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scheme {
    /// Piecewise linear, from f alone: the paper's GS.
    Linear,
    /// Smooth and piecewise quadratic, from f and f': the paper's GS_D.
    Smooth,
}

/// Where a method's Lipschitz constant comes from: the paper's steps 2.1, 2.2 and 2.3.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Estimate {
    Known,
    Global,
    LocalTuning,
}

/// How the next interval is chosen: the paper's steps 4.1 and 4.2.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Selection {
    Lowest,
    LocalImprovement,
}

#[derive(Clone, Copy)]
pub(crate) struct Parts {
    pub(crate) scheme: Scheme,
    pub(crate) estimate: Estimate,
    pub(crate) selection: Selection,
}

macro_rules! methods {
    ($($(#[$doc:meta])* $Method:ident $name:literal: $scheme:ident, $estimate:ident, $selection:ident;)*) => {
        /// A way to find the minimum: the proof, one of the twelve methods of Lera and Sergeyev (2013), or `qlt`.
        ///
        /// It parses from its name in any letter case, with `-` or `_`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Method {
            /// Interval arithmetic encloses the minimum and every minimiser. It needs a formula.
            Prove,
            $($(#[$doc])* $Method,)*
            /// Quadratic local tuning, for costly objectives without f'. It is not from the paper.
            Qlt,
        }

        impl Method {
            /// The twelve methods, in the order of the paper's tables.
            pub const PAPER: [Self; 12] = [$(Self::$Method,)*];

            /// The name on the command line and in JSON, such as `dlt_li`.
            pub const fn name(self) -> &'static str {
                match self {
                    Self::Prove => "prove",
                    Self::Qlt => "qlt",
                    $(Self::$Method => $name,)*
                }
            }

            pub(crate) const fn parts(self) -> Option<Parts> {
                match self {
                    Self::Prove | Self::Qlt => None,
                    $(Self::$Method => Some(Parts {
                        scheme: Scheme::$scheme,
                        estimate: Estimate::$estimate,
                        selection: Selection::$selection,
                    }),)*
                }
            }
        }
    };
}

methods! {
    /// Piyavskii's method, with a known Lipschitz constant L of f.
    Pkc "pkc": Linear, Known, Lowest;
    /// One estimate of L for the whole interval.
    Ge "ge": Linear, Global, Lowest;
    /// Local tuning: an estimate of L for each subinterval.
    Lt "lt": Linear, LocalTuning, Lowest;
    /// [`Pkc`](Self::Pkc) with local improvement.
    PkcLi "pkc_li": Linear, Known, LocalImprovement;
    /// [`Ge`](Self::Ge) with local improvement.
    GeLi "ge_li": Linear, Global, LocalImprovement;
    /// [`Lt`](Self::Lt) with local improvement.
    LtLi "lt_li": Linear, LocalTuning, LocalImprovement;
    /// Uses f', with a known Lipschitz constant M of f'.
    Dkc "dkc": Smooth, Known, Lowest;
    /// Uses f', with one estimate of M for the whole interval.
    Dge "dge": Smooth, Global, Lowest;
    /// Uses f', with an estimate of M for each subinterval.
    Dlt "dlt": Smooth, LocalTuning, Lowest;
    /// [`Dkc`](Self::Dkc) with local improvement.
    DkcLi "dkc_li": Smooth, Known, LocalImprovement;
    /// [`Dge`](Self::Dge) with local improvement.
    DgeLi "dge_li": Smooth, Global, LocalImprovement;
    /// [`Dlt`](Self::Dlt) with local improvement.
    DltLi "dlt_li": Smooth, LocalTuning, LocalImprovement;
}

impl Method {
    /// Whether each trial takes f' as well as f.
    pub fn uses_derivative(self) -> bool {
        self == Self::Prove || self.parts().is_some_and(|parts| parts.scheme == Scheme::Smooth)
    }

    /// Whether `setting` affects this method. A solver refuses one that does not.
    pub fn uses(self, setting: Setting) -> bool {
        let has = |part: fn(Parts) -> bool| self.parts().is_some_and(part);
        match setting {
            Setting::Reliability if self == Self::Qlt => true,
            Setting::Reliability | Setting::Xi => has(|parts| parts.estimate != Estimate::Known),
            Setting::Lipschitz => has(|parts| parts.estimate == Estimate::Known),
            Setting::Delta | Setting::Side | Setting::Stop => {
                has(|parts| parts.selection == Selection::LocalImprovement)
            }
            Setting::Verify => self != Self::Prove,
            Setting::Strict | Setting::Constraint => self == Self::Prove,
            _ => true,
        }
    }

    pub(crate) fn all() -> impl Iterator<Item = Self> {
        [Self::Prove].into_iter().chain(Self::PAPER).chain([Self::Qlt])
    }
}

impl fmt::Display for Method {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}

/// Which neighbour of the best point a step of local improvement takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LocalSide {
    /// The paper's text: right, then left, and so on, starting on the right at each new best point.
    #[default]
    Alternate,
    /// The one with the lower characteristic, the left on a tie. This fits the paper's tables better.
    Lower,
}

/// Which steps may end a run with local improvement.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LocalStop {
    /// Either kind, as in the paper's tables. This is fast, but may stop at a local minimum even with a known
    /// constant.
    #[default]
    Local,
    /// Only global steps, as the paper's theorems assume.
    Global,
}

/// Whether the least or the greatest value is wanted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Sense {
    /// The minimum.
    #[default]
    Minimum,
    /// The maximum. Every result is still about f itself, not its negation.
    Maximum,
}

impl Sense {
    /// Turns a value of f into one of the function that is minimised, or back.
    #[inline]
    pub(crate) fn signed<T: std::ops::Neg<Output = T>>(self, value: T) -> T {
        if self == Self::Maximum { -value } else { value }
    }
}

/// Something that a caller can set. Errors name it as the solver's methods do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Setting {
    /// The left end of the interval.
    Start,
    /// The right end of the interval.
    End,
    /// A point to evaluate at.
    Point,
    /// The value of a formula's parameter.
    Parameter,
    /// The accuracy.
    Eps,
    /// The paper's r.
    Reliability,
    /// The paper's xi.
    Xi,
    /// The paper's delta.
    Delta,
    /// The known Lipschitz constant.
    Lipschitz,
    /// The [`LocalSide`].
    Side,
    /// The [`LocalStop`].
    Stop,
    /// The working precision.
    Bits,
    /// The number of correct digits.
    Digits,
    /// The budget of trials.
    MaxTrials,
    /// The audit by a proof.
    Verify,
    /// Bounds from MPFR alone.
    Strict,
    /// A constraint.
    Constraint,
    /// A column of data.
    Data,
}

impl fmt::Display for Setting {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Start => "the left end of the interval",
            Self::End => "the right end of the interval",
            Self::Point => "the point",
            Self::Parameter => "a parameter",
            Self::Eps => "eps",
            Self::Reliability => "reliability",
            Self::Xi => "xi",
            Self::Delta => "delta",
            Self::Lipschitz => "lipschitz",
            Self::Side => "local_side",
            Self::Stop => "local_stop",
            Self::Bits => "bits",
            Self::Digits => "digits",
            Self::MaxTrials => "max_trials",
            Self::Verify => "verify",
            Self::Strict => "strict",
            Self::Constraint => "a constraint",
            Self::Data => "data",
        })
    }
}

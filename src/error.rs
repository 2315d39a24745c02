//! Why a run could not start, or could not go on.

use std::str::FromStr;

use crate::method::{Method, Setting};
use crate::number::{MAX_BITS, mode};
use crate::syntax::ParseError;

fn methods_that(fit: impl Fn(Method) -> bool) -> String {
    Method::all().filter(|&method| fit(method)).map(Method::name).collect::<Vec<_>>().join(", ")
}

/// Bad input. A run that merely stops early is no error: see [`Status`](crate::Status).
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The formula does not parse.
    #[error(transparent)]
    Formula(#[from] ParseError),
    /// A number that was given as text does not parse.
    #[error("cannot read {setting}: {error}")]
    #[non_exhaustive]
    Constant {
        /// What the number was for.
        setting: Setting,
        /// The text, which the error's span refers to.
        text: String,
        /// What is wrong with it.
        error: ParseError,
    },
    /// A number is out of its range.
    #[error("{setting} must be {requirement}, but is {value}")]
    #[non_exhaustive]
    OutOfRange {
        /// What the number was for.
        setting: Setting,
        /// What it must be, in words.
        requirement: &'static str,
        /// What was given.
        value: String,
    },
    /// The left end, given first, is above the right end.
    #[error("the interval from {0} to {1} is reversed; give the lower end first")]
    ReversedInterval(String, String),
    /// A setting that would have no effect.
    #[error("{method} does not use {setting}; the methods that do are {}", methods_that(|method| method.uses(*setting)))]
    #[non_exhaustive]
    Unused {
        /// The setting.
        setting: Setting,
        /// The method that does not use it.
        method: Method,
    },
    /// There is no method of this name.
    #[error("there is no method `{}`; the methods are {}", .0, methods_that(|_| true))]
    UnknownMethod(String),
    /// A parameter's name is no name, belongs to a function or a constant, or is given twice.
    #[error(
        "`{0}` cannot name a parameter: it must start with a letter, be given once, and not be a function or a constant"
    )]
    ParameterName(String),
    /// The formula has no parameter of this name.
    #[error("the formula has no parameter `{0}`")]
    UnknownParameter(String),
    /// The precision, given or needed, is past [`MAX_BITS`].
    #[error("a precision of {0} bits is past the limit of {MAX_BITS}")]
    TooManyBits(u64),
    /// The precision, given or needed, is not that of `f32` or `f64`.
    #[error("this takes {bits} bits, but the number type has {fixed}; use `Mp`, from the cargo feature `mp`")]
    #[non_exhaustive]
    FixedPrecision {
        /// The precision that was given or needed.
        bits: u32,
        /// That of the number type.
        fixed: u32,
    },
    /// A very long formula at a very high precision would not fit in memory.
    #[error("a precision of {bits} bits is past the limit of {limit} for a formula of this length")]
    #[non_exhaustive]
    FormulaTooLarge {
        /// The precision that was given or needed.
        bits: u32,
        /// The most that this formula allows.
        limit: u32,
    },
    /// A proof was asked of a closure or a stepper.
    #[error("a proof needs a formula; for other objectives choose a method that samples, without verify")]
    NeedsFormula,
    /// The method uses f', but the objective gave f alone.
    #[error("{0} needs the derivative; give (f, f'), or choose a method that does not start with d")]
    NeedsDerivative(Method),
    /// The method needs a constant, and there is no formula to derive it from.
    #[error("{0} needs a Lipschitz constant, which can be derived only from a formula")]
    NeedsConstant(Method),
    /// No Lipschitz constant could be derived.
    #[error(
        "no Lipschitz constant for {method} can be shown: near x = {place}, {cause}; give one, or use prove"
    )]
    #[non_exhaustive]
    NoConstant {
        /// The method that needs it.
        method: Method,
        /// Where the derivation failed.
        place: String,
        /// What f may do there, in words.
        cause: &'static str,
    },
    /// The trials contradict the given constant so much that the method cannot go on.
    #[error(
        "the Lipschitz constant {given} is too small: the trials show a slope of {seen} near x = {place}"
    )]
    #[non_exhaustive]
    ConstantTooSmall {
        /// The constant.
        given: String,
        /// The slope of f, or of f' for a method that uses it.
        seen: String,
        /// Where it was seen.
        place: String,
    },
    /// A setting needs arbitrary precision.
    #[error("{0} needs MPFR, from the cargo feature `mp`")]
    NeedsMp(Setting),
    /// Roots were asked of a method that samples.
    #[error("{0} cannot find roots; only the proof can")]
    RootsNeedProof(Method),
    /// A claim is decided by the proof and without a tolerance, so it has no use for the setting of this name.
    #[error("a claim is decided exactly, by the proof, so it takes no `{0}`")]
    UnusedByClaim(&'static str),
    /// An array of problems has no use for the setting of this name.
    #[error("an array of problems is solved by the proof and keeps no trials, so it takes no `{0}`")]
    UnusedByArray(&'static str),
    /// A slice of ends or parameters does not have one number for each problem.
    #[error("{name} has {length} values, but the number of problems is {count}")]
    #[non_exhaustive]
    Lengths {
        /// What the slice was for.
        name: String,
        /// Its length.
        length: usize,
        /// The number of problems.
        count: usize,
    },
    /// No certificate can be written.
    #[error("there is no certificate: {cause}")]
    #[non_exhaustive]
    NoCertificate {
        /// Why not, and perhaps what to do, in words.
        cause: String,
    },
    /// A stepper was told a value after its run had ended.
    #[error("the run has ended, so there is no point to tell a value for")]
    Finished,
    /// The thread's floating-point mode is not the default one, on which every proven bound rests.
    #[error(
        "no bound can be proven, because this thread's floating-point mode {departure}; restore the default with \
         fesetenv(FE_DFL_ENV), or do without the code that changed it, such as a library built with -ffast-math"
    )]
    #[non_exhaustive]
    FloatMode {
        /// What the mode does, in words.
        departure: &'static str,
    },
}

impl Error {
    /// Call this on the thread that proves, and again whenever foreign code has run on it.
    #[inline]
    pub(crate) fn check_float_mode() -> Result<(), Self> {
        mode::departure().map_or(Ok(()), |departure| Err(Self::FloatMode { departure }))
    }

    /// For an error in a text that the caller never saw.
    pub(crate) fn without_place(self) -> Self {
        if let Self::Formula(error) = self { Self::Formula(error.without_place()) } else { self }
    }

    pub(crate) fn out_of_range(setting: Setting, requirement: &'static str, value: impl ToString) -> Self {
        Self::OutOfRange { setting, requirement, value: value.to_string() }
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let spelled = name.trim().to_ascii_lowercase().replace('-', "_");
        Self::all()
            .find(|method| method.name() == spelled)
            .ok_or_else(|| Error::UnknownMethod(name.to_owned()))
    }
}

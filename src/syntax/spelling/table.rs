//! The names of the functions beyond the elementary ones, in every language that is read.

use crate::number::Function;
use crate::syntax::ast::{Builtin, Constant};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Spelled {
    Builtin(Builtin),
    /// R puts the order last.
    Reversed(Builtin),
    /// `polygamma` of order 1.
    Trigamma,
    Function(Function),
    Constant(Constant),
    If,
    Min,
    Max,
    /// It has two meanings, or another one than it seems to: what to write in its place.
    Refused(&'static str),
}

/// Modules whose functions mean what the bare names do.
const PREFIXES: [&str; 14] = [
    "np.",
    "numpy.",
    "jnp.",
    "math.",
    "std::",
    "scipy.special.",
    "special.",
    "scipy.stats.",
    "stats.",
    "sp.",
    "sympy.",
    "torch.",
    "base.",
    "specialfunctions.",
];

const SINC: &str =
    "it has two meanings: write sin(x)/x, or sin(pi*x)/(pi*x) for that of NumPy, MATLAB and Julia";

/// Looked up as they are written, before letter case and prefixes are set aside.
const EXACT: [(&str, Spelled); 9] = [
    ("besselJ", Spelled::Reversed(Builtin::BesselJ)),
    ("M_PI", Spelled::Constant(Constant::Pi)),
    ("M_E", Spelled::Constant(Constant::E)),
    ("np.sinc", Spelled::Builtin(Builtin::Sinc)),
    ("numpy.sinc", Spelled::Builtin(Builtin::Sinc)),
    ("jnp.sinc", Spelled::Builtin(Builtin::Sinc)),
    ("scipy.special.sinc", Spelled::Builtin(Builtin::Sinc)),
    ("np.diff", Spelled::Refused("NumPy's diff takes differences; write diff(u) for a derivative")),
    ("numpy.diff", Spelled::Refused("NumPy's diff takes differences; write diff(u) for a derivative")),
];

const NAMES: [(&[&str], Spelled); 24] = [
    (&["gamma", "tgamma"], Spelled::Builtin(Builtin::Gamma)),
    (&["lgamma", "gammaln", "loggamma"], Spelled::Builtin(Builtin::LogGamma)),
    (&["digamma", "psi"], Spelled::Builtin(Builtin::Digamma)),
    (&["trigamma"], Spelled::Trigamma),
    (&["polygamma"], Spelled::Builtin(Builtin::Polygamma)),
    (&["psigamma"], Spelled::Reversed(Builtin::Polygamma)),
    (&["beta"], Spelled::Builtin(Builtin::Beta)),
    (&["lbeta", "betaln", "logbeta"], Spelled::Builtin(Builtin::LogBeta)),
    (&["j0", "besselj0"], Spelled::Builtin(Builtin::J0)),
    (&["j1", "besselj1"], Spelled::Builtin(Builtin::J1)),
    (&["besselj", "jv", "jn", "cyl_bessel_j"], Spelled::Builtin(Builtin::BesselJ)),
    (&["normcdf", "pnorm", "norm.cdf", "ndtr"], Spelled::Builtin(Builtin::NormalCdf)),
    (&["normpdf", "dnorm", "norm.pdf"], Spelled::Builtin(Builtin::NormalPdf)),
    (&["logistic", "expit", "plogis", "sigmoid", "logisticsigmoid"], Spelled::Builtin(Builtin::Logistic)),
    (&["hypot"], Spelled::Builtin(Builtin::Hypot)),
    (&["sum"], Spelled::Builtin(Builtin::Sum)),
    (&["prod"], Spelled::Builtin(Builtin::Product)),
    (&["mean"], Spelled::Builtin(Builtin::Mean)),
    (&["diff"], Spelled::Builtin(Builtin::Derivative)),
    (&["ifelse", "where"], Spelled::If),
    (&["fmin", "pmin"], Spelled::Min),
    (&["fmax", "pmax"], Spelled::Max),
    (&["ceiling"], Spelled::Function(Function::Ceil)),
    (&["sinc"], Spelled::Refused(SINC)),
];

/// Whether a name may go on after `start`, which ends in a dot or two colons.
pub(crate) fn is_prefix(start: &str) -> bool {
    let begins =
        |known: &&str| known.get(..start.len()).is_some_and(|known| known.eq_ignore_ascii_case(start));
    PREFIXES.iter().any(begins) || without_prefix(start).eq_ignore_ascii_case("norm.")
}

pub(crate) fn without_prefix(name: &str) -> &str {
    if !name.contains(['.', ':']) {
        return name;
    }
    let after = |prefix: &&str| {
        name.split_at_checked(prefix.len()).filter(|(start, _)| start.eq_ignore_ascii_case(prefix))
    };
    PREFIXES.iter().find_map(after).map_or(name, |(_, rest)| rest)
}

pub(crate) fn all_names() -> impl Iterator<Item = &'static str> {
    NAMES.iter().flat_map(|(names, _)| names.iter().copied())
}

pub(crate) fn look_up(name: &str) -> Option<Spelled> {
    let bare = without_prefix(name);
    let loosely = || {
        NAMES
            .iter()
            .find(|(names, _)| names.iter().any(|known| known.eq_ignore_ascii_case(bare)))
            .map(|row| row.1)
    };
    EXACT.iter().find(|(known, _)| *known == name).map(|row| row.1).or_else(loosely)
}

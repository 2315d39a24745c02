//! Other languages' names of functions, and their modules.
//!
//! A name is listed only if its function is the one that it is read as. Where that depends on the language or on
//! the arguments, `foreign/` has the formula, or `dialect/` the rule.

use crate::functions::Notation;
use crate::functions::composite::{beta, distributions, geometry};
use crate::functions::special::{bessel, gamma};
use crate::number::Function;
use crate::syntax::ast::{Builtin, ComplexFunction, Constant, Operator};
use crate::syntax::dialect::Language::{self, *};
use crate::syntax::dialect::Languages;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Spelled {
    Builtin(Builtin),
    /// R puts the order last.
    Reversed(Builtin),
    /// One that takes none of the builtin's optional arguments.
    Unary(Builtin),
    /// `polygamma` of order 1.
    Trigamma,
    /// The logarithm of the gamma function itself, where `lgamma` is that of its magnitude.
    LogOfGamma,
    /// A name that only `foreign/` has.
    Foreign,
    Function(Function),
    Constant(Constant),
    If,
    /// `pow`, `min` or `max`.
    Operator(Operator),
    /// It has two meanings, or another one than it seems to: what to write in its place.
    Refused(&'static str),
}

/// Modules whose functions mean what the bare names do, unless `in_module` says otherwise.
const MODULES: [(&str, &[Language]); 15] = [
    ("np.", &[Python]),
    ("numpy.", &[Python]),
    ("jnp.", &[Python]),
    ("math.", &[Python]),
    ("cmath.", &[Python]),
    ("std::", &[C]),
    ("scipy.special.", &[Python]),
    ("special.", &[Python]),
    ("scipy.stats.", &[Python]),
    ("stats.", &[Python]),
    ("sp.", &[Python, SymPy]),
    ("sympy.", &[SymPy]),
    ("torch.", &[Python]),
    ("base.", &[Julia]),
    ("specialfunctions.", &[Julia]),
];

const SINC: &str =
    "it has two meanings: write sin(x)/x, or sin(pi*x)/(pi*x) for that of NumPy, MATLAB and Julia";
const DIFFERENCES: &str = "this diff takes differences; write diff(u) for a derivative";
const DISTRIBUTION: &str =
    "of the distributions in scipy.stats, only the cdf, pdf, sf, ppf and isf of norm are read";

/// Looked up as they are written, before letter case and modules are set aside.
const EXACT: [(&str, Spelled); 3] = [
    ("besselJ", Spelled::Reversed(Builtin::Named(&bessel::BESSEL_J))),
    ("M_PI", Spelled::Constant(Constant::Pi)),
    ("M_E", Spelled::Constant(Constant::E)),
];

const fn named(notation: &'static Notation) -> Spelled {
    Spelled::Builtin(Builtin::Named(notation))
}

const fn complex(function: ComplexFunction) -> Spelled {
    Spelled::Builtin(Builtin::Complex(function))
}

/// The names beside those that the functions have in `functions/`. One that is minorant's own has no languages.
const NAMES: &[(&str, Spelled, &[Language])] = &[
    ("tgamma", named(&gamma::GAMMA), &[C]),
    ("gammaln", named(&gamma::LOG_GAMMA), &[Python, Matlab]),
    ("loggamma", Spelled::LogOfGamma, &[Python, SymPy, Julia]),
    ("psi", named(&gamma::DIGAMMA), &[Python, Matlab]),
    ("trigamma", Spelled::Trigamma, &[SymPy, R, Julia]),
    ("psigamma", Spelled::Reversed(Builtin::Named(&gamma::POLYGAMMA)), &[R]),
    ("betaln", named(&beta::LOG_BETA), &[Python, Matlab]),
    ("logbeta", named(&beta::LOG_BETA), &[Julia]),
    ("besselj0", named(&bessel::J0), &[Julia]),
    ("besselj1", named(&bessel::J1), &[Julia]),
    ("jv", named(&bessel::BESSEL_J), &[Python]),
    ("jn", named(&bessel::BESSEL_J), &[C, Python, SymPy]),
    ("cyl_bessel_j", named(&bessel::BESSEL_J), &[C]),
    ("pnorm", named(&distributions::NORMAL_CDF), &[R]),
    ("norm.cdf", named(&distributions::NORMAL_CDF), &[Python]),
    ("ndtr", Spelled::Unary(Builtin::Named(&distributions::NORMAL_CDF)), &[Python]),
    ("dnorm", named(&distributions::NORMAL_PDF), &[R]),
    ("norm.pdf", named(&distributions::NORMAL_PDF), &[Python]),
    ("expit", named(&distributions::LOGISTIC), &[Python]),
    ("plogis", named(&distributions::LOGISTIC), &[R]),
    ("sigmoid", named(&distributions::LOGISTIC), &[Python, Matlab, Julia]),
    ("logisticsigmoid", named(&distributions::LOGISTIC), &[Mathematica]),
    ("sinc", Spelled::Refused(SINC), &[]),
    ("sum", Spelled::Builtin(Builtin::Sum), &[]),
    ("prod", Spelled::Builtin(Builtin::Product), &[]),
    ("mean", Spelled::Builtin(Builtin::Mean), &[]),
    ("diff", Spelled::Builtin(Builtin::Derivative), &[]),
    ("complex", complex(ComplexFunction::FromParts), &[]),
    ("re", complex(ComplexFunction::Re), &[]),
    ("im", complex(ComplexFunction::Im), &[]),
    ("arg", complex(ComplexFunction::Arg), &[]),
    ("conj", complex(ComplexFunction::Conj), &[]),
    ("ifelse", Spelled::If, &[R, Julia]),
    ("where", Spelled::If, &[Python]),
    ("fmin", Spelled::Operator(Operator::Min), &[C, Python]),
    ("fmax", Spelled::Operator(Operator::Max), &[C, Python]),
    ("pmin", Spelled::Operator(Operator::Min), &[R]),
    ("pmax", Spelled::Operator(Operator::Max), &[R]),
    ("ceiling", Spelled::Function(Function::Ceil), &[SymPy, R]),
    ("fabs", Spelled::Function(Function::Abs), &[C, Python]),
];

/// Whether a name may go on after `start`, which ends in a dot or two colons.
pub(crate) fn is_prefix(start: &str) -> bool {
    let begins =
        |known: &str| known.get(..start.len()).is_some_and(|known| known.eq_ignore_ascii_case(start));
    MODULES.iter().any(|(module, _)| begins(module)) || without_prefix(start).eq_ignore_ascii_case("norm.")
}

/// The module's row, and the rest of the name.
fn module_of(name: &str) -> Option<((&'static str, &'static [Language]), &str)> {
    MODULES.iter().find_map(|&row| {
        let (start, rest) = name.split_at_checked(row.0.len())?;
        start.eq_ignore_ascii_case(row.0).then_some((row, rest))
    })
}

/// All of `scipy.stats` is about distributions, even its `exp` and `gamma`. Only the normal one is read.
fn is_about_distributions(module: &str, name: &str) -> bool {
    module.ends_with("stats.")
        && !name.get(.."norm.".len()).is_some_and(|start| start.eq_ignore_ascii_case("norm."))
}

/// The name alone, if its module gives it the same meaning.
pub(crate) fn without_prefix(name: &str) -> &str {
    let module = name.contains(['.', ':']).then(|| module_of(name)).flatten();
    module.filter(|((module, _), rest)| !is_about_distributions(module, rest)).map_or(name, |(_, rest)| rest)
}

/// The module under its usual name, and the rest.
pub(super) fn split_module(name: &str) -> (Option<&'static str>, &str) {
    let bare = without_prefix(name);
    let module = (bare.len() < name.len()).then(|| module_of(name)).flatten().map(|((module, _), _)| module);
    let usual = module.map(|module| match module {
        "numpy." | "jnp." => "np.",
        "scipy.special." | "sp." => "special.",
        _ => module,
    });
    (usual, bare)
}

pub(crate) fn is_numpy(module: &str) -> bool {
    ["np.", "numpy.", "jnp."].iter().any(|known| known.eq_ignore_ascii_case(module))
}

/// The languages in which a name with a module is at home.
pub(crate) fn languages_of_module(name: &str) -> Option<Languages> {
    let Some(((module, languages), rest)) = module_of(name) else { return languages_of_name(name) };
    // Java and JavaScript write `Math.sin` and `Math.PI`; C# writes `Math.Sin`, and Go `math.Sin`.
    let is_capitalised = rest.starts_with(char::is_uppercase) && rest.ends_with(|c: char| !c.is_uppercase());
    Some(Languages::of(match module {
        "math." if is_capitalised => &[Java],
        "math." if name.starts_with('M') => &[Java, JavaScript],
        _ => languages,
    }))
}

/// The languages that have a function of exactly this name, unless minorant prints it so too.
pub(crate) fn languages_of_name(name: &str) -> Option<Languages> {
    if name == "besselJ" {
        return Some(Languages::of(&[R]));
    }
    let (.., languages) = NAMES.iter().find(|(known, ..)| *known == name)?;
    (!languages.is_empty()).then(|| Languages::of(languages))
}

pub(crate) fn all_names() -> impl Iterator<Item = &'static str> {
    Notation::all().map(|notation| notation.name).chain(NAMES.iter().map(|(name, ..)| *name))
}

/// The names to which a module gives another meaning than they have alone.
fn in_module(module: &str, name: &str) -> Option<Spelled> {
    match (module, name.to_ascii_lowercase().as_str()) {
        ("np." | "numpy." | "jnp." | "scipy.special.", "sinc") => Some(named(&geometry::SINC)),
        ("np." | "numpy." | "jnp." | "torch." | "base.", "diff") => Some(Spelled::Refused(DIFFERENCES)),
        _ if is_about_distributions(module, name) => Some(Spelled::Refused(DISTRIBUTION)),
        _ => None,
    }
}

/// Whether this is a name of `sum` or `prod`.
pub(crate) fn is_fold(name: &str) -> bool {
    matches!(look_up(name), Some(Spelled::Builtin(Builtin::Sum | Builtin::Product)))
}

pub(crate) fn look_up(name: &str) -> Option<Spelled> {
    let module = name.contains(['.', ':']).then(|| module_of(name)).flatten();
    let bare = module.map_or(name, |(_, rest)| rest);
    let exactly = EXACT.iter().find(|(known, _)| *known == name).map(|row| row.1);
    exactly
        .or_else(|| module.and_then(|((module, _), rest)| in_module(module, rest)))
        .or_else(|| Notation::all().find(|known| known.name.eq_ignore_ascii_case(bare)).map(named))
        .or_else(|| NAMES.iter().find(|(known, ..)| known.eq_ignore_ascii_case(bare)).map(|row| row.1))
}

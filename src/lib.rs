//! The global minimum of a function of one variable on an interval, with a proof, at any precision.
//!
//! # A proven minimum
//!
//! ```
//! let best = minorant::minimize("sin(x) + sin(10*x/3)", 2.7..=7.5)?;
//! assert_eq!(best.status(), minorant::Status::Proven);
//! assert!((best.x() - 5.145735290256).abs() < 1e-9);
//!
//! let proof = best.proof().expect("the default method proves");
//! assert!(proof.enclosure().contains(best.f()));
//! assert_eq!(proof.minimizers().len(), 1);
//! # Ok::<(), minorant::Error>(())
//! ```
//!
//! Only bad input is an [`Error`]. A run that stops early still returns its best point, so look at the
//! [`Status`]. To solve one formula many times, compile it once as a [`Formula`], which can have parameters.
//!
//! # The twelve methods
//!
//! A [`Solver`] holds every setting. It also runs the twelve Lipschitz [methods](Method) of Lera and Sergeyev
//! (2013). They estimate rather than prove, but they need no formula: a closure will do, or a [`Stepper`]
//! where the objective is evaluated elsewhere.
//!
//! ```
//! use minorant::{Method, Solver, Verdict};
//!
//! let best = Solver::new().minimize_fn(|x| (x * x.sin(), x.sin() + x * x.cos()), 0..=10)?;
//! assert_eq!(best.method(), Method::Dlt);
//!
//! // With a formula, a proof can audit the estimate. This one misses a narrow well.
//! let needle = "x^2 - 3*exp(-(1000*(x - 0.8))^2)";
//! let best = Solver::new().method(Method::Dlt).verify(true).minimize(needle, -1..=1)?;
//! assert_eq!(best.verdict(), Some(Verdict::Refuted));
//! # Ok::<(), minorant::Error>(())
//! ```
//!
//! # Any precision
//!
//! Every solver is generic over [`Float`]. With the feature `mp`, that includes `Mp`, whose precision is chosen
//! at run time. Give numbers as text, so that they do not pass through `f64`: see [`Number`].
//!
//! ```
//! # #[cfg(feature = "mp")] {
//! use minorant::{Float, Mp, Solver};
//!
//! let best = Solver::<Mp>::default().digits(40).minimize("cos(x)", "0.1"..="2pi")?;
//! assert_eq!(best.x().to_digits(40), "3.141592653589793238462643383279502884197");
//! # }
//! # Ok::<(), minorant::Error>(())
//! ```
//!
//! # Features
//!
//! | feature | default | adds |
//! |---|---|---|
//! | `cli` | yes | the `minorant` binary; a library user turns default features off |
//! | `mp` | no | `Mp`, and proofs that raise their own precision; builds GMP and MPFR, which are LGPL |
//! | `serde` | with `cli` | `Serialize` for [`Solution`] and [`Trace`], in the form of the command line's JSON |
//! | `journal` | with `cli` | the module `journal`, which keeps the trials of a run in a file |

mod certificate;
mod enclosure;
mod error;
mod formula;
mod functions;
mod interval;
#[cfg(feature = "journal")]
pub mod journal;
mod meter;
mod method;
mod number;
mod parallel;
pub mod problems;
mod proof;
mod report;
mod search;
mod sizes;
mod solver;
mod status;
pub mod syntax;
mod tape;
mod trial;

use std::ops::RangeInclusive;

pub use certificate::Certificate;
pub use error::Error;
pub use formula::{
    Bindings, Claim, Condition, Enclosure, Evaluator, Expr, Formula, List, Number, Operand, ToClaim,
    ToFormula,
};
pub use interval::Interval;
pub use meter::Halt;
pub use method::{LocalSide, LocalStop, Method, Sense, Setting};
#[cfg(feature = "mp")]
pub use number::Mp;
pub use number::{Float, Function, MAX_BITS};
pub use proof::{Equality, Root, RootKind};
pub use report::{Decision, Note, Proof, Roots, Solution, Trace, Verdict};
/// The version of rug whose `Float` converts to and from [`Mp`].
#[cfg(feature = "mp")]
pub use rug;
pub use solver::{Element, Elementwise, Failure, Sample, Solver, Stepper, Values};
pub use status::Status;
pub use trial::{Step, Trial};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

/// Proves the global minimum of a formula on an interval.
///
/// # Errors
/// If the formula does not parse, or the interval is reversed.
pub fn minimize(
    formula: impl ToFormula,
    range: RangeInclusive<impl Into<Number>>,
) -> Result<Solution, Error> {
    Solver::new().minimize(formula, range)
}

/// Proves the global maximum of a formula on an interval.
///
/// # Errors
/// If the formula does not parse, or the interval is reversed.
pub fn maximize(
    formula: impl ToFormula,
    range: RangeInclusive<impl Into<Number>>,
) -> Result<Solution, Error> {
    Solver::new().maximize(formula, range)
}

/// Encloses every root of a formula on an interval, with a proof that there is no other.
///
/// ```
/// let found = minorant::roots("x = 3*sin(x)", "-inf"..="inf")?;
/// assert_eq!(found.to_texts(), ["-2.27886266007583", "0", "2.27886266007583"]);
/// # Ok::<(), minorant::Error>(())
/// ```
///
/// # Errors
/// If the formula does not parse, or the interval is reversed.
pub fn roots(formula: impl ToFormula, range: RangeInclusive<impl Into<Number>>) -> Result<Roots, Error> {
    Solver::new().roots(formula, range)
}

/// Proves an inequality on an interval, or finds a point at which it fails.
///
/// ```
/// use minorant::Status;
///
/// assert_eq!(minorant::prove("sin(x) <= x", "0"..="inf")?.status(), Status::Proven);
/// assert_eq!(minorant::prove("sin(x) <= (1 - 1e-20)*x", 0..=1)?.status(), Status::Refuted);
/// # Ok::<(), minorant::Error>(())
/// ```
///
/// # Errors
/// If the claim does not parse, or the interval is reversed.
pub fn prove(claim: impl ToClaim, range: RangeInclusive<impl Into<Number>>) -> Result<Decision, Error> {
    Solver::new().prove(claim, range)
}

//! Why there can be no certificate.

use crate::error::Error;
use crate::status::Status;

/// The most parts that a term may have. Coq's tactics take seconds to read one of this size.
pub(super) const MOST_PARTS: usize = 1500;

const HOW_TO_GET_BITS: &str = if cfg!(feature = "mp") {
    ""
} else {
    "; this build plans in f64, and one with `--features mp` tells closer numbers apart"
};

/// A place is a short decimal.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Obstacle {
    #[error("it takes the status proven, and this run's is {0}")]
    NotProven(Status),
    #[error("the optimum is a limit, which no x attains")]
    NotAttained,
    #[error("Coq's Interval library has no `{0}`")]
    Lacking(&'static str),
    #[error("written out for Coq, a formula is past the limit of {MOST_PARTS} operations")]
    TooLarge,
    #[error("a number is too large or too small to be written out for Coq")]
    OutOfRange,
    #[error("Coq's Interval library cannot bound an end of the interval; give it as a plain number")]
    UnfitEnd,
    #[error(
        "near x = {place}, {danger}. Coq's functions have a value everywhere, on which a theorem must not lean; leave \
         such points out by the interval, or with --where \"{constraint}\", in which x is the variable"
    )]
    Undefined { place: String, danger: &'static str, constraint: String },
    #[error("the claim is not shown to hold near x = {0}")]
    Fails(String),
    #[error(
        "at or near x = {0} the sides meet, or one is singular, and no proof was found there; give the claim a little \
         slack, or leave the place out{HOW_TO_GET_BITS}"
    )]
    Tight(String),
    #[error("no proof was found that reaches the infinite end; give a finite one")]
    InfiniteEnd,
    #[error("no point was found at which Coq could show that the optimum is attained{HOW_TO_GET_BITS}")]
    NoWitness,
    #[error(
        "no proof was found that Coq would check within minutes; try a shorter interval, or fewer digits"
    )]
    TooCostly,
    #[error("the time was up before a proof was planned")]
    Timeout,
}

impl From<Obstacle> for Error {
    fn from(obstacle: Obstacle) -> Self {
        Self::NoCertificate { cause: obstacle.to_string() }
    }
}

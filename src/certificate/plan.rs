//! The plan of a proof: cases, then pieces of the interval, then a reason for each piece.

use super::exact::Replacement;
use super::imitation::Tactic;
use super::piece::{Piece, Side};
use super::statement::Inequality;
use super::term::{Strictness, Term, Test};

/// Coq's time for a step of algebra, roughly.
const STEP_SECONDS: f64 = 0.1;

/// The proof of one comparison.
pub(super) enum Plan {
    /// One plan where the test holds, and one where it fails.
    Cases(Test, Box<[Plan; 2]>),
    /// From left to right.
    Cover(Vec<Part>),
}

pub(super) struct Part {
    pub(super) piece: Piece,
    pub(super) aim: Aim,
    pub(super) reason: Reason,
}

/// What is shown on a piece.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Aim {
    Conclusion,
    /// That this constraint fails.
    Constraint(usize),
    /// That this case, counted from the outermost, does not arise.
    Case(usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Sign {
    Plus,
    Minus,
}

/// Why a margin has its sign on a piece.
pub(super) enum Reason {
    Interval(Tactic),
    /// The margin is linear in x, and all numbers are fractions.
    Linear,
    /// The margin is an exponential.
    Exponential,
    /// The margin is exactly 0: at this point, which is the whole piece, or else as a constant.
    Exact(Option<Term>, Vec<Replacement>),
    /// The argument of an absolute value has a known sign.
    KnownSign {
        argument: Term,
        sign: Sign,
        fact: Box<Fact>,
        rest: Box<Reason>,
    },
    /// The margin has its sign with the argument, and with its negative, in place of the absolute value.
    EitherSign {
        argument: Term,
        both: Box<[Reason; 2]>,
    },
    /// The margin is `a + b / d`, and is multiplied by d.
    Cleared {
        terms: [Term; 3],
        sign: Sign,
        fact: Box<Fact>,
        rest: Box<Reason>,
    },
    /// The margin is `a * d`, and is divided by d.
    Factored {
        terms: [Term; 2],
        sign: Sign,
        fact: Box<Fact>,
        rest: Box<Reason>,
    },
    /// `exp u` is written as `/ exp (- u)`.
    Inverted {
        argument: Term,
        rest: Box<Reason>,
    },
    /// The argument of a logarithm is positive and at most the bound, and any lower value of the logarithm will do.
    Logarithm {
        argument: Term,
        bound: Term,
        facts: Box<[Fact; 2]>,
        tactic: Tactic,
    },
    Grows(Box<Growth>),
}

/// A further inequality on the same piece.
pub(super) struct Fact {
    pub(super) inequality: Inequality,
    pub(super) reason: Reason,
}

/// The margin is not negative at the open end on the side `start`, and grows away from it.
pub(super) struct Growth {
    pub(super) strictness: Strictness,
    pub(super) start: Side,
    pub(super) at_start: Fact,
    /// What the rules of calculus need.
    pub(super) conditions: Vec<Fact>,
    /// About the derivative in the direction away from the start.
    pub(super) rate: Fact,
}

impl Sign {
    pub(super) fn times(self, term: Term) -> Term {
        if self == Self::Plus { term } else { -term }
    }
}

impl Plan {
    /// An estimate of Coq's time.
    pub(super) fn seconds(&self) -> f64 {
        match self {
            Self::Cases(_, both) => both.iter().map(Self::seconds).sum(),
            Self::Cover(parts) => parts.iter().map(|part| part.reason.seconds()).sum(),
        }
    }
}

impl Reason {
    pub(super) fn seconds(&self) -> f64 {
        STEP_SECONDS
            + match self {
                Self::Interval(tactic) => return tactic.seconds,
                Self::Linear | Self::Exponential | Self::Exact(..) => 0.0,
                Self::Inverted { rest, .. } => rest.seconds(),
                Self::Logarithm { facts, tactic, .. } => {
                    facts.iter().map(|fact| fact.reason.seconds()).sum::<f64>() + tactic.seconds
                }
                Self::KnownSign { fact, rest, .. }
                | Self::Cleared { fact, rest, .. }
                | Self::Factored { fact, rest, .. } => fact.reason.seconds() + rest.seconds(),
                Self::EitherSign { both, .. } => both.iter().map(Self::seconds).sum(),
                Self::Grows(growth) => {
                    let facts = growth.conditions.iter().chain([&growth.at_start, &growth.rate]);
                    facts.map(|fact| fact.reason.seconds()).sum::<f64>()
                }
            }
    }
}

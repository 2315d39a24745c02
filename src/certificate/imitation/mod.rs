//! Predicts what Coq's `interval` tactic will do, so that a certificate is known to compile without running Coq.
//!
//! Each of the tactic's methods is run here, step by step as in Interval 4.6, but with fewer bits and less depth than
//! Coq is then given. The cheapest run that succeeds becomes a [`Tactic`].

mod arithmetic;
mod autodiff;
mod bisection;
mod program;
mod series;
mod taylor;

use std::cell::Cell;
use std::fmt;

use arithmetic::Arithmetic;
pub(super) use bisection::{Cause, Failure, Limits, Method};
use program::{Naive, Program};

use super::obstacle::Obstacle;
use super::piece::{Piece, Point, Real, SIDES};
use super::statement::Inequality;
use super::term::Term;
use crate::interval::Interval;
use crate::meter::Meter;
use crate::number::{DOUBLE_BITS, Kernel, Round};

/// What Coq gets beyond the precision and the depth that the imitation needed.
const SPARE_BITS: u32 = 10;
const SPARE_DEPTH: u32 = 6;

/// The precisions are that of `f64`, this much more, this much more than minorant's own proof needed, and twice that.
const EXTRA_BITS: u32 = 40;
const MOST_PROOF_BITS: u32 = 1024;

/// Coq's time to read a goal: for the call, and for each part and each digit of the term.
const CALL_SECONDS: f64 = 0.02;
const PART_SECONDS: f64 = 0.001;
const DIGIT_SECONDS: f64 = 0.001;

/// All methods first get this much of Coq's time, and then so many times more in each round.
const FIRST_SECONDS: f64 = 0.25;
const GROWTH: f64 = 5.0;

/// Planning stops when it has imitated this much of Coq's time, which takes some seconds.
const MOST_IMITATED_SECONDS: f64 = 900.0;

const METHODS: [Method; 7] = [
    Method::Naive,
    Method::Autodiff,
    Method::Taylor { degree: 4 },
    Method::Taylor { degree: 8 },
    Method::Taylor { degree: 14 },
    Method::Taylor { degree: 22 },
    Method::Taylor { degree: 34 },
];

/// A call of `interval` that is known to succeed. It prints as Coq's text.
#[derive(Clone, Debug)]
pub(super) struct Tactic {
    pub(super) method: Method,
    /// What the imitation needed. There is no depth where x cannot be bisected.
    pub(super) bits: u32,
    pub(super) depth: Option<u32>,
    /// Interval would take a decimal that is also an end of the piece for a second variable.
    unfolds_decimals: bool,
    /// An estimate of Coq's time.
    pub(super) seconds: f64,
}

pub(super) struct Imitator {
    /// In rising order.
    precisions: Vec<u32>,
    finest: Arithmetic<Real>,
    imitated_seconds: Cell<f64>,
    meter: Meter,
}

impl Imitator {
    /// `proof_bits` is the precision that minorant's own proof needed.
    pub(super) fn new(proof_bits: u32, meter: Meter) -> Self {
        let raised = proof_bits.clamp(DOUBLE_BITS, MOST_PROOF_BITS) + EXTRA_BITS;
        let mut precisions = vec![DOUBLE_BITS, DOUBLE_BITS + EXTRA_BITS, raised, 2 * raised];
        precisions.dedup();
        precisions.truncate(if cfg!(feature = "mp") { usize::MAX } else { 1 });
        let finest = Arithmetic::new(precisions[precisions.len() - 1]);
        Self { precisions, finest, imitated_seconds: Cell::new(0.0), meter }
    }

    pub(super) fn check_budget(&self) -> Result<(), Obstacle> {
        if self.meter.is_late() {
            Err(Obstacle::Timeout)
        } else if self.imitated_seconds.get() > MOST_IMITATED_SECONDS {
            Err(Obstacle::TooCostly)
        } else {
            Ok(())
        }
    }

    fn charge(&self, seconds: f64) {
        self.imitated_seconds.set(self.imitated_seconds.get() + seconds);
    }

    pub(super) fn bits(&self) -> u32 {
        self.finest.bits
    }

    pub(super) fn real(&self, value: f64) -> Real {
        Real::from_double(value, self.bits(), Round::Nearest)
    }

    /// Bounds on a term for x in a range, at the highest precision.
    pub(super) fn bounds(&self, term: &Term, range: &Interval<Real>) -> Option<Interval<Real>> {
        let with = &self.finest;
        let bounds = Program::new(term, with).and_then(|program| program.run(&Naive { with, cell: range }));
        self.charge(with.take_cost().min(FIRST_SECONDS));
        bounds
    }

    pub(super) fn point(&self, term: Term) -> Option<Point> {
        let bounds = self.bounds(&term, &Interval::entire()).filter(Interval::is_bounded)?;
        Some(Point { term, bounds })
    }

    /// One method at one precision.
    pub(super) fn run(
        &self,
        wanted: &Inequality,
        piece: &Piece,
        method: Method,
        bits: u32,
        limits: Limits,
    ) -> Result<Tactic, Failure> {
        let can_bisect = piece.is_bounded() && piece.as_point().is_none() && wanted.margin.varies();
        let limits = Limits { depth: if can_bisect { limits.depth } else { 0 }, ..limits };
        let run = if bits == DOUBLE_BITS { bisection::run::<f64> } else { bisection::run::<Real> };
        let bisection::Run { seconds, depth } = run(wanted, piece, method, bits, limits);
        self.charge(seconds.min(limits.seconds));
        let (depth, parts) = (Some(depth?).filter(|_| can_bisect), wanted.margin.parts());
        let numbers = parts
            .iter()
            .filter_map(|&part| if let Term::Number(digits) = part { Some((part, digits)) } else { None });
        let digits: usize = numbers.clone().map(|(_, digits)| digits.len()).sum();
        let reading = CALL_SECONDS + PART_SECONDS * parts.len() as f64 + DIGIT_SECONDS * digits as f64;
        let is_end = |number: &Term| {
            SIDES.iter().any(|&side| piece.end(side).point().is_some_and(|end| end.term == *number))
        };
        let unfolds_decimals = numbers.clone().any(|(number, digits)| digits.contains('.') && is_end(number));
        Ok(Tactic { method, bits, depth, unfolds_decimals, seconds: seconds + reading })
    }

    /// A proof from the piece as one cell, without Taylor models. It can show a margin that is exactly 0 somewhere.
    pub(super) fn at_once(&self, wanted: &Inequality, piece: &Piece) -> Option<Tactic> {
        // To Interval, y is a variable whose size has no slope.
        let is_differentiable = piece.as_point().is_none()
            && wanted.margin.varies()
            && !wanted.margin.parts().contains(&&Term::Y);
        let methods = if is_differentiable { &METHODS[..2] } else { &METHODS[..1] };
        let limits = Limits { seconds: FIRST_SECONDS * GROWTH, depth: 0 };
        let at = |&bits: &u32| {
            methods.iter().find_map(|&method| self.run(wanted, piece, method, bits, limits).ok())
        };
        self.precisions.iter().find_map(at)
    }

    /// The cheapest proof on a bounded piece that takes Coq at most so long, at the lowest precision that has one.
    pub(super) fn cheapest(
        &self,
        wanted: &Inequality,
        piece: &Piece,
        most_seconds: f64,
    ) -> Result<Tactic, Failure> {
        let (mut precisions, mut seconds) = (self.precisions.iter().copied().peekable(), FIRST_SECONDS);
        loop {
            let bits = *precisions.peek().expect("the last precision ends the loop");
            let failure = match self.round(wanted, piece, bits, seconds.min(most_seconds)) {
                Ok(tactic) => return Ok(tactic),
                Err(failure) => failure,
            };
            match failure.cause {
                Cause::Tight if bits < self.bits() => _ = precisions.next(),
                Cause::Costly if seconds < most_seconds && self.check_budget().is_ok() => seconds *= GROWTH,
                _ => return Err(failure),
            }
        }
    }

    /// Runs every method, each for no longer than the best so far.
    fn round(&self, wanted: &Inequality, piece: &Piece, bits: u32, seconds: f64) -> Result<Tactic, Failure> {
        let mut best: Option<Result<Tactic, Failure>> = None;
        for method in METHODS {
            let seconds = if let Some(Ok(tactic)) = &best { tactic.seconds } else { seconds };
            let result = self.run(wanted, piece, method, bits, Limits { seconds, depth: u32::MAX });
            match (&best, &result) {
                (_, Ok(tactic)) if tactic.depth.is_none_or(|depth| depth == 0) && best.is_none() => {
                    return result;
                }
                (Some(Ok(known)), Ok(tactic)) if known.seconds <= tactic.seconds => {}
                (Some(Ok(_)), Err(_)) => {}
                (_, Err(failure)) if failure.cause == Cause::False => return result,
                // That a margin is too small for this precision says more than that a method is too slow.
                (Some(Err(known)), Err(_)) if known.cause == Cause::Tight => {}
                _ => best = Some(result),
            }
        }
        best.expect("there is a method")
    }
}

impl fmt::Display for Tactic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(if self.unfolds_decimals { "unfold Q2R; interval with (" } else { "interval with (" })?;
        if let Some(depth) = self.depth {
            write!(out, "i_bisect x, i_depth {}, ", depth + SPARE_DEPTH)?;
        }
        match self.method {
            Method::Naive => {}
            Method::Autodiff => out.write_str("i_autodiff x, ")?,
            Method::Taylor { degree } => write!(out, "i_taylor x, i_degree {degree}, ")?,
        }
        write!(out, "i_prec {})", self.bits + SPARE_BITS)
    }
}

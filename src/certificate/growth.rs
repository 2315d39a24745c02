//! Reasons for a margin that no interval decides: beside a point where it vanishes, and on a half-line.
//!
//! Absolute values and denominators are removed, and the margin is differentiated until an interval shows the sign.

use super::imitation::Imitator;
use super::piece::{Piece, Point, Side};
use super::plan::{Fact, Growth, Reason, Sign};
use super::polynomial::Polynomial;
use super::signs::{Value, at_once, check_samples, tight_end, value_at};
use super::statement::Inequality;
use super::term::{Binary, Term, Unary};

/// How many rules may follow each other.
const MOST_RULES: u32 = 24;

/// Coq's time for each interval proof among the rules. A shorter piece is tried rather than a longer proof.
const MOST_SECONDS: f64 = 1.25;

const SIGNS: [Sign; 2] = [Sign::Plus, Sign::Minus];

#[derive(Clone, Copy)]
struct Rules<'a> {
    imitator: &'a Imitator,
    piece: &'a Piece,
    side: Side,
    start: &'a Point,
    rules_left: u32,
}

/// The piece must be open on this side.
pub(super) fn away_from(
    imitator: &Imitator,
    wanted: &Inequality,
    piece: &Piece,
    side: Side,
) -> Option<Reason> {
    Rules { imitator, piece, side, start: piece.end(side).point()?, rules_left: MOST_RULES }.reason(wanted)
}

impl Rules<'_> {
    fn reason(self, wanted: &Inequality) -> Option<Reason> {
        let Self { imitator, piece, side, .. } = self;
        imitator.check_budget().ok()?;
        check_samples(imitator, &wanted.margin, piece).ok()?;
        if let Some(reason) = at_once(imitator, wanted, piece) {
            return Some(reason);
        }
        if piece.is_bounded() && tight_end(imitator, &wanted.margin, piece, side).is_none() {
            return imitator.cheapest(wanted, piece, MOST_SECONDS).ok().map(Reason::Interval);
        }
        let next = Self { rules_left: self.rules_left.checked_sub(1)?, ..self };
        let varying_size = |part| match part {
            &Term::Unary(Unary::Abs, ref argument) if argument.varies() => Some(argument),
            _ => None,
        };
        if let Some(argument) = wanted.margin.parts().into_iter().find_map(varying_size) {
            return next.without_size(wanted, argument);
        }
        let polynomial = Polynomial::of(&wanted.margin)?;
        match polynomial.variables().find_map(|variable| self.troubling_denominator(variable)) {
            Some(denominator) => next.without_denominator(wanted, &polynomial, denominator),
            None => next.by_derivative(wanted, &polynomial),
        }
    }

    fn fact(self, inequality: Inequality) -> Option<Fact> {
        self.reason(&inequality).map(|reason| Fact { inequality, reason })
    }

    fn sign_of(self, term: &Term, kind: fn(Term) -> Inequality) -> Option<(Sign, Box<Fact>)> {
        SIGNS.into_iter().find_map(|sign| Some((sign, self.fact(kind(sign.times(term.clone())))?.into())))
    }

    fn without_size(self, wanted: &Inequality, argument: &Term) -> Option<Reason> {
        let (size, argument) = (Unary::Abs.of(argument.clone()), argument.clone());
        let with = |sign: Sign| {
            self.reason(&wanted.with_margin(wanted.margin.replacing(&size, &sign.times(argument.clone()))))
        };
        Some(match self.sign_of(&argument, Inequality::not_negative) {
            Some((sign, fact)) => Reason::KnownSign { rest: with(sign)?.into(), argument, sign, fact },
            None => Reason::EitherSign { both: [with(Sign::Plus)?, with(Sign::Minus)?].into(), argument },
        })
    }

    /// A denominator that vanishes at the start, or on a half-line any: intervals lose all on a quotient there.
    fn troubling_denominator(self, variable: &Term) -> Option<&Term> {
        let Term::Unary(Unary::Inverse, denominator) = variable else { return None };
        let vanishes = || value_at(self.imitator, denominator, &self.start.bounds) == Value::Zero;
        (denominator.varies() && (!self.piece.is_bounded() || vanishes())).then_some(denominator)
    }

    fn without_denominator(
        self,
        wanted: &Inequality,
        polynomial: &Polynomial,
        denominator: &Term,
    ) -> Option<Reason> {
        let (sign, fact) = self.sign_of(denominator, Inequality::positive)?;
        let [a, b] = polynomial.split_by(&Unary::Inverse.of(denominator.clone())).map(|part| part.to_term());
        let rest =
            self.reason(&wanted.with_margin(sign.times(a.clone() * denominator.clone() + b.clone())))?;
        Some(Reason::Cleared { terms: [a, b, denominator.clone()], sign, fact, rest: rest.into() })
    }

    fn by_derivative(self, wanted: &Inequality, polynomial: &Polynomial) -> Option<Reason> {
        let margin = wanted.margin.clone();
        let at_start =
            at_once(self.imitator, &Inequality::not_negative(margin.clone()), &Piece::at(self.start))?;
        let slope = polynomial.derivative()?;
        let rate = if self.side == Side::Left { slope } else { slope.negated() };
        let rate = self.fact(wanted.with_margin(rate.to_term()))?;
        let conditions = self.conditions_of(&margin)?;
        Some(Reason::Grows(Growth { margin, start: self.side, at_start, conditions, rate }.into()))
    }

    /// Each denominator has a sign, and each root and logarithm a positive argument, also at the start.
    fn conditions_of(self, margin: &Term) -> Option<Vec<Fact>> {
        let (closed, mut facts) = (self.piece.closed(self.side), Vec::<Fact>::new());
        for part in margin.parts() {
            let (operand, signs) = match part {
                Term::Binary(Binary::Divide, _, divisor) | Term::Unary(Unary::Inverse, divisor) => {
                    (divisor, &SIGNS[..])
                }
                Term::Unary(Unary::Sqrt | Unary::Ln, argument) => (argument, &SIGNS[..1]),
                _ => continue,
            };
            let mut candidates =
                signs.iter().map(|sign| Inequality::positive(sign.times(Term::clone(operand))));
            let is_known = |candidate| facts.iter().any(|fact| fact.inequality == candidate);
            if operand.varies() && !candidates.clone().any(is_known) {
                facts.push(candidates.find_map(|inequality| {
                    let by_search = || self.imitator.cheapest(&inequality, &closed, MOST_SECONDS).ok();
                    let tactic = self.imitator.at_once(&inequality, &closed);
                    let tactic = tactic.or_else(|| closed.is_bounded().then(by_search)?)?;
                    Some(Fact { inequality, reason: Reason::Interval(tactic) })
                })?);
            }
        }
        Some(facts)
    }
}

//! Reasons for a margin that no interval decides: beside a point where it vanishes or is undefined, and on a half-line.
//!
//! Absolute values, denominators and common factors are removed, and the margin is differentiated until an interval
//! shows the sign.

use super::imitation::Imitator;
use super::piece::{Piece, Point, SIDES, Side, shortest_decimal};
use super::plan::{Fact, Growth, Reason, Sign};
use super::polynomial::Polynomial;
use super::signs::{Value, at_once, check_samples, value_at};
use super::statement::Inequality;
use super::term::{Binary, Term, Unary};
use crate::interval::Interval;
use crate::number::{Float, Kernel};

/// How many rules may follow each other, and how many parts a margin may come to.
const MOST_RULES: u32 = 24;
const MOST_PARTS: usize = 600;

/// Coq's time for each interval proof among the rules. A shorter piece is tried rather than a longer proof.
const MOST_SECONDS: f64 = 1.25;

const SIGNS: [Sign; 2] = [Sign::Plus, Sign::Minus];

/// Where intervals fail.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Trouble {
    /// The margin vanishes at the start, or is 0/0 there.
    AtStart,
    /// The other end is infinite, or the margin has a singularity there.
    AtFarEnd,
}

#[derive(Clone, Copy)]
struct Rules<'a> {
    imitator: &'a Imitator,
    piece: &'a Piece,
    /// The side of the start, on which the piece is open.
    side: Side,
    trouble: Trouble,
    rules_left: u32,
}

/// The piece must be open on this side.
pub(super) fn away_from(
    imitator: &Imitator,
    wanted: &Inequality,
    piece: &Piece,
    side: Side,
    trouble: Trouble,
) -> Option<Reason> {
    Rules { imitator, piece, side, trouble, rules_left: MOST_RULES }.reason(wanted)
}

impl Rules<'_> {
    fn reason(self, wanted: &Inequality) -> Option<Reason> {
        let (Self { imitator, piece, side, .. }, margin) = (self, &wanted.margin);
        imitator.check_budget().ok().filter(|()| !margin.is_larger_than(MOST_PARTS))?;
        check_samples(imitator, margin, piece).ok()?;
        if let Some(reason) = at_once(imitator, wanted, piece) {
            return Some(reason);
        }
        // Coq cannot tell at which x to apply a lemma on growth to a constant.
        let next = Self { rules_left: self.rules_left.checked_sub(1).filter(|_| margin.varies())?, ..self };
        let troubled_side = if self.trouble == Trouble::AtStart { side } else { side.opposite() };
        match self.value_on(troubled_side, margin).filter(|_| piece.is_bounded()) {
            Some(Value::Positive | Value::Negative) => {
                return imitator.cheapest(wanted, piece, MOST_SECONDS).ok().map(Reason::Interval);
            }
            Some(Value::Zero) if self.trouble == Trouble::AtFarEnd => {
                return Self { side: troubled_side, trouble: Trouble::AtStart, ..next }.reason(wanted);
            }
            _ => {}
        }
        if let Some(argument) = arguments_of(Unary::Abs, margin.parts()).next() {
            return next.without_size(wanted, argument);
        }
        let singular =
            arguments_of(Unary::Ln, margin.parts()).find(|argument| self.vanishes_at_an_end(argument));
        if let Some(reason) = singular.and_then(|argument| next.with_logarithm_bounded(wanted, argument)) {
            return Some(reason);
        }
        next.by_algebra(wanted, &Polynomial::of(margin)?)
    }

    fn by_algebra(self, wanted: &Inequality, polynomial: &Polynomial) -> Option<Reason> {
        // Intervals lose all on a quotient by a term that vanishes or grows without bound.
        let troubles = |denominator: &&Term| !self.piece.is_bounded() || self.vanishes_at_an_end(denominator);
        if let Some(denominator) = arguments_of(Unary::Inverse, polynomial.variables()).find(troubles) {
            return self.without_denominator(wanted, polynomial, denominator);
        }
        let is_proper = |factor: &&Term| polynomial.multiple_of(&[Term::clone(factor)]).is_none();
        let with_sign = |factor| Some((factor, self.sign_of(factor, Inequality::positive)?));
        if let Some((factor, (sign, fact))) =
            polynomial.common_factors().filter(is_proper).find_map(with_sign)
        {
            let [_, cofactor] = polynomial.split_by(factor).map(|part| part.to_term());
            let rest = self.reason(&wanted.with_margin(sign.times(cofactor.clone())))?;
            return Some(Reason::Factored {
                terms: [cofactor, factor.clone()],
                sign,
                fact,
                rest: rest.into(),
            });
        }
        match arguments_of(Unary::Exp, polynomial.variables()).find(|argument| self.falls_forever(argument)) {
            Some(argument) => self.with_decay_inverted(wanted, argument),
            None => self.by_derivative(wanted, polynomial),
        }
    }

    fn value_on(self, side: Side, term: &Term) -> Option<Value> {
        self.piece.end(side).point().map(|end| value_at(self.imitator, term, &end.bounds))
    }

    fn vanishes_at_an_end(self, term: &Term) -> bool {
        SIDES.into_iter().any(|side| self.value_on(side, term) == Some(Value::Zero))
    }

    fn falls_forever(self, term: &Term) -> bool {
        let bounds = self.imitator.bounds(term, &self.piece.hull());
        bounds.is_some_and(|bounds| !Float::is_finite(&bounds.lo) && Float::is_finite(&bounds.hi))
    }

    fn fact(self, inequality: Inequality) -> Option<Fact> {
        self.reason(&inequality).map(|reason| Fact { inequality, reason })
    }

    fn sign_of(self, term: &Term, kind: fn(Term) -> Inequality) -> Option<(Sign, Box<Fact>)> {
        SIGNS.into_iter().find_map(|sign| Some((sign, self.fact(kind(sign.times(term.clone())))?.into())))
    }

    fn without_size(self, wanted: &Inequality, argument: &Term) -> Option<Reason> {
        let (size, argument) = (Unary::Abs.of(argument.clone()), argument.clone());
        let with = |sign: Sign| self.reason(&wanted.replacing(&size, &sign.times(argument.clone())));
        Some(match self.sign_of(&argument, Inequality::not_negative) {
            Some((sign, fact)) => Reason::KnownSign { rest: with(sign)?.into(), argument, sign, fact },
            None => Reason::EitherSign { both: [with(Sign::Plus)?, with(Sign::Minus)?].into(), argument },
        })
    }

    /// Interval has no logarithm of a range that reaches 0, but it has the half-line of all its values.
    fn with_logarithm_bounded(self, wanted: &Inequality, argument: &Term) -> Option<Reason> {
        let most = self.imitator.bounds(argument, &self.piece.hull()).filter(Interval::is_bounded)?.hi;
        let bound =
            shortest_decimal(&Interval::new(most.add_near(&most.scaled(-4)), most.add_near(&most.half())))?;
        let anything_below = Unary::Ln.of(bound.clone()) - Unary::Abs.of(Term::Y);
        let tactic = self
            .imitator
            .at_once(&wanted.replacing(&Unary::Ln.of(argument.clone()), &anything_below), self.piece)?;
        let facts = [
            self.fact(Inequality::positive(argument.clone()))?,
            self.fact(Inequality::not_negative(bound.clone() - argument.clone()))?,
        ];
        Some(Reason::Logarithm { argument: argument.clone(), bound, facts: facts.into(), tactic })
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

    /// A decaying factor becomes a growing denominator, which the next rule removes.
    fn with_decay_inverted(self, wanted: &Inequality, argument: &Term) -> Option<Reason> {
        let inverted = Unary::Inverse.of(Unary::Exp.of(-argument.clone()));
        let rest = self.reason(&wanted.replacing(&Unary::Exp.of(argument.clone()), &inverted))?;
        Some(Reason::Inverted { argument: argument.clone(), rest: rest.into() })
    }

    /// If the margin is positive at the start, it need not grow strictly.
    fn by_derivative(self, wanted: &Inequality, polynomial: &Polynomial) -> Option<Reason> {
        let start: &Point = self.piece.end(self.side).point()?;
        let slope = polynomial.derivative()?;
        let rate = if self.side == Side::Left { slope } else { slope.negated() }.to_term();
        let (first, rate) = match self.trouble {
            Trouble::AtStart => (Inequality::not_negative(wanted.margin.clone()), wanted.with_margin(rate)),
            Trouble::AtFarEnd => (wanted.clone(), Inequality::not_negative(rate)),
        };
        let at_start = Fact { reason: at_once(self.imitator, &first, &Piece::at(start))?, inequality: first };
        let (rate, conditions) = (self.fact(rate)?, self.conditions_of(&wanted.margin)?);
        Some(Reason::Grows(
            Growth { strictness: wanted.strictness, start: self.side, at_start, conditions, rate }.into(),
        ))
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
                facts.push(candidates.find_map(|inequality| self.condition(inequality, &closed))?);
            }
        }
        Some(facts)
    }

    /// No rule can grow from the start here, since the piece is closed there.
    fn condition(self, inequality: Inequality, closed: &Piece) -> Option<Fact> {
        let far = self.side.opposite();
        if closed.is_open(far) && self.value_on(far, &inequality.margin) == Some(Value::Zero) {
            return Rules { piece: closed, side: far, trouble: Trouble::AtStart, ..self }.fact(inequality);
        }
        let by_search =
            || self.imitator.cheapest(&inequality, closed, MOST_SECONDS).ok().map(Reason::Interval);
        let reason =
            at_once(self.imitator, &inequality, closed).or_else(|| closed.is_bounded().then(by_search)?)?;
        Some(Fact { inequality, reason })
    }
}

/// Of the calls of a function among these terms, the arguments that depend on x.
fn arguments_of<'t>(
    function: Unary,
    terms: impl IntoIterator<Item = &'t Term>,
) -> impl Iterator<Item = &'t Term> {
    terms.into_iter().filter_map(move |term| match term {
        Term::Unary(own, argument) if *own == function && argument.varies() => Some(&**argument),
        _ => None,
    })
}

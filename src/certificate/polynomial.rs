//! Terms multiplied out, so that exact zeros show and derivatives stay short.
//!
//! Two terms with the same polynomial are equal by the tactic `algebra` in `coq/algebra.v`. So a call is a variable
//! here, with its argument untouched, and so is the inverse of a term in x.

use std::collections::BTreeMap;

use super::term::{Binary, Term, Unary};
use crate::number::Rational;

const MOST_MONOMIALS: usize = 120;

/// The highest power of one variable.
const MOST_DEGREE: i32 = 200;

/// A longer number is a variable, so that products of coefficients do not overflow.
const MOST_NUMBER_BYTES: usize = 20;

/// The exponent of each variable. It is never 0, and is negative only for a constant.
type Monomial = BTreeMap<Term, i32>;

/// No coefficient is 0. An operation gives `None` past the limits above.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Polynomial(BTreeMap<Monomial, Rational>);

impl Polynomial {
    /// `None` also if the term divides by an exact zero, or is not unfolded.
    pub(super) fn of(term: &Term) -> Option<Self> {
        match term {
            Term::Number(digits) if digits.len() <= MOST_NUMBER_BYTES => {
                Rational::of_literal(digits).map(Self::constant)
            }
            Term::Unary(Unary::Negate, u) => Some(Self::of(u)?.negated()),
            Term::Unary(Unary::Inverse, u) => Self::inverse_of(u),
            Term::X | Term::Pi | Term::Number(_) | Term::Unary(..) => Some(Self::variable(term.clone())),
            Term::Binary(Binary::Add, a, b) => Self::of(a)?.plus(&Self::of(b)?),
            Term::Binary(Binary::Subtract, a, b) => Self::of(a)?.plus(&Self::of(b)?.negated()),
            Term::Binary(Binary::Multiply, a, b) => Self::of(a)?.times(&Self::of(b)?),
            Term::Binary(Binary::Divide, a, b) => Self::of(a)?.times(&Self::inverse_of(b)?),
            Term::Power(base, exponent) => {
                let base = Self::of(base)?;
                let power =
                    (0..*exponent).try_fold(Self::constant(Rational::ONE), |power, _| power.times(&base));
                power.or_else(|| (!term.varies()).then(|| Self::variable(term.clone())))
            }
            Term::Y | Term::Binary(..) | Term::If(..) => None,
        }
    }

    fn constant(value: Rational) -> Self {
        Self((value != Rational::ZERO).then(|| (Monomial::new(), value)).into_iter().collect())
    }

    fn variable(term: Term) -> Self {
        Self([([(term, 1)].into(), Rational::ONE)].into())
    }

    fn inverse_of(term: &Term) -> Option<Self> {
        let opaque = Self::variable(Unary::Inverse.of(term.clone()));
        if term.varies() {
            return Some(opaque);
        }
        let Self(monomials) = Self::of(term)?;
        let (monomial, coefficient) = monomials.first_key_value()?;
        if monomials.len() > 1 {
            return Some(opaque);
        }
        let inverted = monomial.iter().map(|(variable, exponent)| (variable.clone(), -exponent)).collect();
        Some(Self([(inverted, coefficient.recip()?)].into()))
    }

    pub(super) fn negated(mut self) -> Self {
        self.0.values_mut().for_each(|coefficient| *coefficient = coefficient.neg());
        self
    }

    fn add_monomial(&mut self, monomial: Monomial, coefficient: Rational) -> Option<()> {
        let sum = self.0.remove(&monomial).unwrap_or(Rational::ZERO).add(coefficient)?;
        let is_low = monomial.values().all(|exponent| exponent.abs() <= MOST_DEGREE);
        self.0.extend((sum != Rational::ZERO).then_some((monomial, sum)));
        (is_low && self.0.len() <= MOST_MONOMIALS).then_some(())
    }

    fn plus(mut self, other: &Self) -> Option<Self> {
        other
            .0
            .iter()
            .try_for_each(|(monomial, coefficient)| self.add_monomial(monomial.clone(), *coefficient))?;
        Some(self)
    }

    fn times(&self, other: &Self) -> Option<Self> {
        let mut product = Self::default();
        for (first, a) in &self.0 {
            for (second, b) in &other.0 {
                let monomial =
                    second.iter().fold(first.clone(), |all, (variable, &count)| raised(all, variable, count));
                product.add_monomial(monomial, a.mul(*b)?)?;
            }
        }
        Some(product)
    }

    /// c, if the polynomial is c times the product of these variables.
    pub(super) fn multiple_of(&self, variables: &[Term]) -> Option<Rational> {
        let wanted: Monomial = variables.iter().map(|variable| (variable.clone(), 1)).collect();
        let is_multiple = self.0.keys().all(|monomial| *monomial == wanted);
        is_multiple.then(|| self.0.get(&wanted).copied().unwrap_or(Rational::ZERO))
    }

    pub(super) fn as_fraction(&self) -> Option<Rational> {
        self.multiple_of(&[])
    }

    pub(super) fn variables(&self) -> impl Iterator<Item = &Term> {
        self.0.keys().flat_map(Monomial::keys)
    }

    /// The variables that depend on x and divide every monomial.
    pub(super) fn common_factors(&self) -> impl Iterator<Item = &Term> {
        let candidates = self.0.keys().take(1).flat_map(Monomial::keys).filter(|variable| variable.varies());
        candidates.filter(|variable| self.0.keys().all(|monomial| monomial.contains_key(variable)))
    }

    /// a and b such that the polynomial is `a + b*variable`, where a is free of the variable.
    pub(super) fn split_by(&self, variable: &Term) -> [Self; 2] {
        let (with, without) =
            self.0.clone().into_iter().partition(|(monomial, _)| monomial.contains_key(variable));
        let with: BTreeMap<_, _> = with;
        let divided =
            with.into_iter().map(|(monomial, coefficient)| (raised(monomial, variable, -1), coefficient));
        [Self(without), Self(divided.collect())]
    }

    pub(super) fn derivative(&self) -> Option<Self> {
        let mut sum = Self::default();
        for (monomial, coefficient) in &self.0 {
            for (variable, &exponent) in monomial.iter().filter(|(variable, _)| variable.varies()) {
                let lowered = (
                    raised(monomial.clone(), variable, -1),
                    coefficient.mul(Rational::int(exponent.into()))?,
                );
                sum = sum.plus(&Self([lowered].into()).times(&slope_of(variable)?)?)?;
            }
        }
        Some(sum)
    }

    pub(super) fn to_term(&self) -> Term {
        let mut monomials = self.0.iter();
        let Some((first, coefficient)) = monomials.next() else { return Term::int(0) };
        monomials.fold(product(*coefficient, first), |sum, (monomial, &coefficient)| {
            if coefficient.numerator() < 0 {
                sum - product(coefficient.neg(), monomial)
            } else {
                sum + product(coefficient, monomial)
            }
        })
    }
}

fn raised(mut monomial: Monomial, variable: &Term, count: i32) -> Monomial {
    let exponent = monomial.remove(variable).unwrap_or(0) + count;
    monomial.extend((exponent != 0).then(|| (variable.clone(), exponent)));
    monomial
}

fn product(coefficient: Rational, monomial: &Monomial) -> Term {
    let start = (coefficient != Rational::ONE).then(|| Term::fraction(coefficient));
    let product = monomial.iter().fold(start, |product, (variable, &exponent)| {
        let factor = match exponent.unsigned_abs() {
            1 => variable.clone(),
            count => variable.clone().power(count),
        };
        Some(match product {
            _ if exponent < 0 => product.unwrap_or(Term::int(1)) / factor,
            Some(product) => product * factor,
            None => factor,
        })
    });
    product.unwrap_or(Term::int(1))
}

/// The derivative of a variable, in the very terms of the lemmas that `derive` in `coq/monotonicity.v` applies.
fn slope_of(variable: &Term) -> Option<Polynomial> {
    use Unary::*;
    let Term::Unary(function, argument) = variable else { return Some(Polynomial::constant(Rational::ONE)) };
    let u = Term::clone(argument);
    let outer = match function {
        Inverse => -variable.clone().power(2),
        Sqrt => Inverse.of(Term::int(2) * variable.clone()),
        Exp => variable.clone(),
        Ln => Inverse.of(u),
        Sin => Cos.of(u),
        Cos => -Sin.of(u),
        Atan => Inverse.of(Term::int(1) + u.power(2)),
        Negate | Abs | Tan | Asin | Acos | Sinh | Cosh | Tanh => return None,
    };
    Polynomial::of(&outer)?.times(&Polynomial::of(argument)?.derivative()?)
}

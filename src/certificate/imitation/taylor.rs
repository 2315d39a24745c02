//! Interval's `i_taylor`: a polynomial about the middle of the cell, and a remainder.
//!
//! The rules are those of Martin-Dorel and Melquiond, "Proving tight bounds on univariate expressions with elementary
//! functions in Coq" (J. Automated Reasoning 57, 2016).

use super::arithmetic::{Arithmetic, Outer};
use super::program::{Evaluation, Program};
use super::series::{coefficients, horner};
use crate::interval::{Endpoint, Interval};

struct Taylor<'a, E> {
    with: &'a Arithmetic<E>,
    degree: usize,
    cell: &'a Interval<E>,
    middle: Interval<E>,
    /// The cell less its middle.
    offset: Interval<E>,
}

#[derive(Clone)]
struct Model<E> {
    polynomial: Vec<Interval<E>>,
    remainder: Interval<E>,
}

/// A function of the variable itself needs no composition, and a constant factor no product of models.
#[derive(Clone)]
enum Value<E> {
    Variable,
    Constant(Interval<E>),
    Model(Model<E>),
}

/// The cell must be bounded.
pub(super) fn lower_bound<E: Endpoint>(
    program: &Program<E>,
    with: &Arithmetic<E>,
    cell: &Interval<E>,
    degree: usize,
) -> Option<E> {
    let middle = Interval::point(cell.middle());
    let taylor = Taylor { with, degree, cell, offset: with.difference(cell, &middle), middle };
    Some(taylor.range(&program.run(&taylor)?).lo)
}

impl<E: Endpoint> Model<E> {
    fn mapped(&self, change: impl Fn(&Interval<E>) -> Interval<E>) -> Self {
        Self { polynomial: self.polynomial.iter().map(&change).collect(), remainder: change(&self.remainder) }
    }
}

impl<E: Endpoint> Taylor<'_, E> {
    fn exact(&self, polynomial: Vec<Interval<E>>) -> Model<E> {
        Model { polynomial, remainder: self.with.int(0) }
    }

    fn model(&self, value: &Value<E>) -> Model<E> {
        match value {
            Value::Variable => self.exact(vec![self.middle.clone(), self.with.int(1)]),
            Value::Constant(bounds) => self.exact(vec![bounds.clone()]),
            Value::Model(model) => model.clone(),
        }
    }

    fn range(&self, value: &Value<E>) -> Interval<E> {
        let Model { polynomial, remainder } = self.model(value);
        self.with.sum(&self.bound(&polynomial), &remainder)
    }

    /// The square is completed in the first three terms, and the rest is bounded by Horner's rule.
    fn bound(&self, polynomial: &[Interval<E>]) -> Interval<E> {
        let (with, x) = (self.with, &self.offset);
        let completed = || {
            let [a0, a1, a2, tail @ ..] = polynomial else { return None };
            let doubled = with.sum(a2, a2);
            let shift = with.quotient(a1, &doubled)?;
            let drop = with
                .quotient(&with.power(a1, 2), &with.sum(&doubled, &doubled))
                .filter(Interval::is_bounded)?;
            let parabola = with
                .sum(&with.difference(a0, &drop), &with.product(a2, &with.power(&with.sum(x, &shift), 2)));
            Some(with.sum(&parabola, &with.product(&with.power(x, 3), &horner(with, tail, x))))
        };
        completed().unwrap_or_else(|| horner(with, polynomial, x))
    }

    fn added(&self, mut a: Model<E>, b: &Model<E>) -> Model<E> {
        a.polynomial.resize(a.polynomial.len().max(b.polynomial.len()), self.with.int(0));
        a.polynomial.iter_mut().zip(&b.polynomial).for_each(|(own, other)| *own = self.with.sum(own, other));
        Model { remainder: self.with.sum(&a.remainder, &b.remainder), ..a }
    }

    fn multiplied(&self, a: &Model<E>, b: &Model<E>) -> Model<E> {
        let (with, kept) = (self.with, self.degree + 1);
        let mut polynomial = vec![with.int(0); kept.max(a.polynomial.len() + b.polynomial.len() - 1)];
        for (i, first) in a.polynomial.iter().enumerate() {
            for (j, second) in b.polynomial.iter().enumerate() {
                polynomial[i + j] = with.sum(&polynomial[i + j], &with.product(first, second));
            }
        }
        let tail = polynomial.split_off(kept);
        let errors = [
            with.product(&self.bound(&tail), &with.power(&self.offset, kept as u32)),
            with.product(&a.remainder, &self.bound(&b.polynomial)),
            with.product(&b.remainder, &self.bound(&a.polynomial)),
        ];
        let both = with.product(&a.remainder, &b.remainder);
        Model { polynomial, remainder: errors.iter().fold(both, |sum, error| with.sum(&sum, error)) }
    }

    /// The model of a function on `range`, about `centre`. Where the next derivative keeps its sign, the remainder is
    /// monotone on each side of the centre (Zumkeller). Elsewhere it is Lagrange's.
    fn expansion(&self, function: Outer, centre: &Interval<E>, range: &Interval<E>) -> Option<Model<E>> {
        let with = self.with;
        let polynomial = coefficients(with, function, centre, self.degree)?;
        let next = coefficients(with, function, range, self.degree + 1)?.pop()?;
        let error_at = |x: &E| {
            let x = Interval::point(x.clone());
            Some(with.difference(
                &with.call(function, &x)?,
                &horner(with, &polynomial, &with.difference(&x, centre)),
            ))
        };
        let remainder = if range.is_bounded() && !(next.lo.below_zero() && next.hi.above_zero()) {
            error_at(&range.lo)?.hull(&error_at(&range.hi)?).hull(&error_at(&centre.lo)?)
        } else {
            with.product(&next, &with.power(&with.difference(range, centre), self.degree as u32 + 1))
        };
        Some(Model { polynomial, remainder })
    }

    fn composed(&self, function: Outer, u: &Value<E>) -> Option<Model<E>> {
        let (range, mut inner) = (self.range(u), self.model(u));
        let centre = Interval::point(range.is_bounded().then(|| inner.polynomial[0].middle())?);
        let outer = self.expansion(function, &centre, &range)?;
        inner.polynomial[0] = self.with.difference(&inner.polynomial[0], &centre);
        let by_horner =
            outer.polynomial.iter().rev().fold(self.exact(vec![self.with.int(0)]), |tail, coefficient| {
                self.added(self.multiplied(&tail, &inner), &self.exact(vec![coefficient.clone()]))
            });
        Some(Model { remainder: self.with.sum(&by_horner.remainder, &outer.remainder), ..by_horner })
    }
}

impl<E: Endpoint> Evaluation<E> for Taylor<'_, E> {
    type Value = Value<E>;

    fn variable(&self) -> Value<E> {
        Value::Variable
    }

    fn constant(&self, bounds: &Interval<E>) -> Value<E> {
        Value::Constant(bounds.clone())
    }

    fn negated(&self, u: &Value<E>) -> Value<E> {
        Value::Model(self.model(u).mapped(Interval::neg))
    }

    fn size(&self, u: &Value<E>) -> Value<E> {
        let range = self.range(u);
        match (range.lo.below_zero(), range.hi.above_zero()) {
            (false, _) => u.clone(),
            (true, false) => self.negated(u),
            (true, true) => {
                let middle = Interval::point(range.abs().typical());
                Value::Model(Model {
                    remainder: self.with.difference(&range.abs(), &middle),
                    polynomial: vec![middle],
                })
            }
        }
    }

    fn call(&self, function: Outer, u: &Value<E>) -> Option<Value<E>> {
        match u {
            _ if function == Outer::Power(1) => Some(u.clone()),
            Value::Variable => self.expansion(function, &self.middle, self.cell).map(Value::Model),
            _ => self.composed(function, u).map(Value::Model),
        }
    }

    fn sum(&self, a: &Value<E>, b: &Value<E>) -> Value<E> {
        Value::Model(self.added(self.model(a), &self.model(b)))
    }

    fn product(&self, a: &Value<E>, b: &Value<E>) -> Value<E> {
        Value::Model(match (a, b) {
            (Value::Constant(factor), u) | (u, Value::Constant(factor)) => {
                self.model(u).mapped(|part| self.with.product(factor, part))
            }
            _ => self.multiplied(&self.model(a), &self.model(b)),
        })
    }

    fn quotient(&self, a: &Value<E>, b: &Value<E>) -> Option<Value<E>> {
        Some(match b {
            Value::Constant(divisor) => {
                self.product(a, &Value::Constant(self.with.call(Outer::Inverse, divisor)?))
            }
            _ => Value::Model(self.multiplied(&self.model(a), &self.composed(Outer::Inverse, b)?)),
        })
    }
}

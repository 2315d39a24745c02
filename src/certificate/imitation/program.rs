//! A term as Interval runs it: equal parts are computed once, and constant parts beforehand.

use std::collections::HashMap;

use super::arithmetic::{Arithmetic, Outer};
use crate::certificate::term::{Binary, Term, Unary};
use crate::interval::{Endpoint, Interval};

/// One of Interval's ways to evaluate. `None` is NaN, which spreads to the result.
pub(super) trait Evaluation<E> {
    type Value;

    fn variable(&self) -> Self::Value;
    fn constant(&self, bounds: &Interval<E>) -> Self::Value;
    fn negated(&self, u: &Self::Value) -> Self::Value;
    fn size(&self, u: &Self::Value) -> Self::Value;
    fn call(&self, function: Outer, u: &Self::Value) -> Option<Self::Value>;
    fn sum(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;
    fn product(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;
    fn quotient(&self, a: &Self::Value, b: &Self::Value) -> Option<Self::Value>;
}

/// An operand is the place of an earlier step.
enum Step<E> {
    Variable,
    Constant(Interval<E>),
    Negate(usize),
    Abs(usize),
    Call(Outer, usize),
    Add(usize, usize),
    Subtract(usize, usize),
    Multiply(usize, usize),
    Divide(usize, usize),
}

pub(super) struct Program<E> {
    steps: Vec<Step<E>>,
    result: usize,
}

/// Plain interval evaluation, with x in `cell`.
pub(super) struct Naive<'a, E> {
    pub(super) with: &'a Arithmetic<E>,
    pub(super) cell: &'a Interval<E>,
}

struct Builder<'a, E> {
    with: &'a Arithmetic<E>,
    steps: Vec<Step<E>>,
    known: HashMap<&'a Term, usize>,
}

impl<E: Endpoint> Program<E> {
    /// `None` if a constant part is NaN, or the term has more than Interval's own functions.
    pub(super) fn new(term: &Term, with: &Arithmetic<E>) -> Option<Self> {
        let mut builder = Builder { with, steps: Vec::new(), known: HashMap::new() };
        let result = builder.place_of(term)?;
        Some(Self { steps: builder.steps, result })
    }

    pub(super) fn run<V: Evaluation<E>>(&self, by: &V) -> Option<V::Value> {
        let mut values = Vec::with_capacity(self.steps.len());
        for step in &self.steps {
            let value = step.value(by, |place| &values[place])?;
            values.push(value);
        }
        Some(values.swap_remove(self.result))
    }
}

impl<E> Step<E> {
    fn value<'v, V: Evaluation<E, Value: 'v>>(
        &self,
        by: &V,
        of: impl Fn(usize) -> &'v V::Value,
    ) -> Option<V::Value> {
        Some(match *self {
            Self::Variable => by.variable(),
            Self::Constant(ref bounds) => by.constant(bounds),
            Self::Negate(u) => by.negated(of(u)),
            Self::Abs(u) => by.size(of(u)),
            Self::Call(function, u) => by.call(function, of(u))?,
            Self::Add(a, b) => by.sum(of(a), of(b)),
            Self::Subtract(a, b) => by.sum(of(a), &by.negated(of(b))),
            Self::Multiply(a, b) => by.product(of(a), of(b)),
            Self::Divide(a, b) => by.quotient(of(a), of(b))?,
        })
    }
}

impl<'a, E: Endpoint> Builder<'a, E> {
    fn place_of(&mut self, term: &'a Term) -> Option<usize> {
        if let Some(&place) = self.known.get(term) {
            return Some(place);
        }
        let mut step = self.step(term)?;
        if !term.varies() {
            let bounds_at = |place: usize| match &self.steps[place] {
                Step::Constant(bounds) => bounds,
                _ => unreachable!("the operands of a constant are constants"),
            };
            step =
                Step::Constant(step.value(&Naive { with: self.with, cell: &Interval::entire() }, bounds_at)?);
        }
        self.known.insert(term, self.steps.len());
        self.steps.push(step);
        Some(self.steps.len() - 1)
    }

    fn step(&mut self, term: &'a Term) -> Option<Step<E>> {
        Some(match term {
            Term::X => Step::Variable,
            Term::Y => Step::Constant(Interval::entire()),
            Term::Pi => Step::Constant(self.with.pi()),
            Term::Number(digits) => Step::Constant(self.with.number(digits)?),
            Term::Power(base, exponent) => Step::Call(Outer::Power(*exponent), self.place_of(base)?),
            Term::Unary(Unary::Negate, u) => Step::Negate(self.place_of(u)?),
            Term::Unary(Unary::Abs, u) => Step::Abs(self.place_of(u)?),
            Term::Unary(function, u) => Step::Call(outer(*function)?, self.place_of(u)?),
            Term::Binary(operator, a, b) => match (operator, self.place_of(a)?, &**b) {
                (Binary::Multiply, base, _) if a == b => Step::Call(Outer::Power(2), base),
                (Binary::Multiply, a, Term::Unary(Unary::Inverse, b)) => Step::Divide(a, self.place_of(b)?),
                (Binary::Multiply, a, b) => Step::Multiply(a, self.place_of(b)?),
                (Binary::Add, a, b) => Step::Add(a, self.place_of(b)?),
                (Binary::Subtract, a, b) => Step::Subtract(a, self.place_of(b)?),
                (Binary::Divide, a, b) => Step::Divide(a, self.place_of(b)?),
                (Binary::Rpower | Binary::Min | Binary::Max, ..) => return None,
            },
            Term::If(..) => return None,
        })
    }
}

fn outer(function: Unary) -> Option<Outer> {
    Some(match function {
        Unary::Inverse => Outer::Inverse,
        Unary::Sqrt => Outer::Sqrt,
        Unary::Exp => Outer::Exp,
        Unary::Ln => Outer::Ln,
        Unary::Sin => Outer::Sin,
        Unary::Cos => Outer::Cos,
        Unary::Atan => Outer::Atan,
        _ => return None,
    })
}

impl<E: Endpoint> Evaluation<E> for Naive<'_, E> {
    type Value = Interval<E>;

    fn variable(&self) -> Interval<E> {
        self.cell.clone()
    }

    fn constant(&self, bounds: &Interval<E>) -> Interval<E> {
        bounds.clone()
    }

    fn negated(&self, u: &Interval<E>) -> Interval<E> {
        u.neg()
    }

    fn size(&self, u: &Interval<E>) -> Interval<E> {
        u.abs()
    }

    fn call(&self, function: Outer, u: &Interval<E>) -> Option<Interval<E>> {
        self.with.call(function, u)
    }

    fn sum(&self, a: &Interval<E>, b: &Interval<E>) -> Interval<E> {
        self.with.sum(a, b)
    }

    fn product(&self, a: &Interval<E>, b: &Interval<E>) -> Interval<E> {
        self.with.product(a, b)
    }

    fn quotient(&self, a: &Interval<E>, b: &Interval<E>) -> Option<Interval<E>> {
        self.with.quotient(a, b)
    }
}

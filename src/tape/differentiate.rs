//! Symbolic derivatives on the graph, tidied as they are built.

use std::collections::HashMap;

use super::graph::{Built, Graph, Id};
use super::{Fold, Instruction, Source, Tie};
use crate::number::{Function, Rational, Special};
use crate::syntax::Operator;

/// What a derivative is where the formula has none: at a kink, at a jump, or outside its domain.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kinks {
    /// So that no proof rests on a value there.
    Undefined,
    /// Whatever the short form gives.
    Ignored,
}

/// Arithmetic that drops zeros and ones, joins small numbers, and moves signs outward.
impl Graph {
    /// A literal, or the negative of one, that is a whole number.
    fn small(&self, id: Id) -> Option<i64> {
        let (size, sign) = self.unsigned(id);
        Some(
            sign * i64::from(
                i32::try_from(Rational::of_literal(self.literal_text(size)?)?.to_integer()?).ok()?,
            ),
        )
    }

    fn unsigned(&self, id: Id) -> (Id, i64) {
        if let Instruction::Negate(size) = self.at(id).instruction { (size, -1) } else { (id, 1) }
    }

    fn signed(&mut self, id: Id, sign: i64) -> Built {
        match self.unsigned(id) {
            _ if sign > 0 || self.small(id) == Some(0) => Ok(id),
            (size, ..0) => Ok(size),
            _ => self.add(Instruction::Negate(id)),
        }
    }

    /// `a + sign*b`
    fn sum(&mut self, a: Id, sign: i64, b: Id) -> Built {
        match (self.small(a), self.small(b), self.unsigned(b)) {
            (Some(a), Some(b), _) => self.int(a + sign * b),
            (_, Some(0), _) => Ok(a),
            (Some(0), ..) => self.signed(b, sign),
            (.., (size, own)) => {
                self.binary(if sign * own > 0 { Operator::Add } else { Operator::Subtract }, a, size)
            }
        }
    }

    fn plus(&mut self, a: Id, whole: i64) -> Built {
        let b = self.int(whole)?;
        self.sum(a, 1, b)
    }

    fn product(&mut self, a: Id, b: Id) -> Built {
        let ((a, first), (b, second)) = (self.unsigned(a), self.unsigned(b));
        let is_reversed = self.small(b).is_some() || (self.at(a).varies && !self.at(b).varies);
        let (a, b) = if is_reversed { (b, a) } else { (a, b) };
        let size = match (self.small(a), self.small(b), self.at(a).instruction, self.at(b).instruction) {
            (Some(a), Some(b), ..) => self.int(a * b)?,
            (Some(0), ..) => a,
            (Some(1), ..) => b,
            (Some(outer), _, _, Instruction::Multiply(inner, rest)) if self.small(inner).is_some() => {
                let factor = self.int(outer * self.small(inner).unwrap_or(1))?;
                self.binary(Operator::Multiply, factor, rest)?
            }
            (.., Instruction::Divide(one, below)) if self.small(one) == Some(1) => self.quotient(a, below)?,
            (_, _, Instruction::Divide(one, below), _) if self.small(one) == Some(1) => {
                self.quotient(b, below)?
            }
            // Products lean left, so that they print without parentheses.
            (.., Instruction::Multiply(inner, rest))
                if !matches!(self.at(rest).instruction, Instruction::Multiply(..))
                    && !self.at(inner).varies =>
            {
                let start = if self.at(a).varies {
                    self.binary(Operator::Multiply, inner, a)?
                } else {
                    self.binary(Operator::Multiply, a, inner)?
                };
                self.binary(Operator::Multiply, start, rest)?
            }
            _ => self.binary(Operator::Multiply, a, b)?,
        };
        self.signed(size, first * second)
    }

    fn times(&mut self, whole: i64, b: Id) -> Built {
        let a = self.int(whole)?;
        self.product(a, b)
    }

    fn quotient(&mut self, a: Id, b: Id) -> Built {
        let ((a, first), (b, second)) = (self.unsigned(a), self.unsigned(b));
        let size = match (self.small(a), self.small(b)) {
            (Some(0), _) | (_, Some(1)) => a,
            _ if a == b => self.int(1)?,
            _ => self.binary(Operator::Divide, a, b)?,
        };
        self.signed(size, first * second)
    }

    fn inverse(&mut self, b: Id) -> Built {
        let one = self.int(1)?;
        self.quotient(one, b)
    }

    fn raised(&mut self, base: Id, exponent: Id) -> Built {
        match self.small(exponent) {
            Some(0) => self.int(1),
            Some(1) => Ok(base),
            _ => self.binary(Operator::Power, base, exponent),
        }
    }

    /// `whole + sign*u^2`
    fn shifted_square(&mut self, whole: i64, sign: i64, u: Id) -> Built {
        let (start, square) = (self.int(whole.abs())?, self.square(u)?);
        if whole < 0 { self.sum(square, -1, start) } else { self.sum(start, sign, square) }
    }
}

impl Graph {
    /// g' at `u`, where `value` is g there.
    fn rate(&mut self, function: Function, u: Id, value: Id) -> Built {
        use Function::*;
        let logarithm = |graph: &mut Self, base| graph.int(base).and_then(|base| graph.call(Ln, base));
        let size = match function {
            Sin | Cos | Sinh | Cosh | Expm1 | Abs => {
                let pairs = [(Sin, Cos), (Cos, Sin), (Sinh, Cosh), (Cosh, Sinh), (Expm1, Exp)];
                self.call(pairs.iter().find(|pair| pair.0 == function).map_or(Sign, |pair| pair.1), u)?
            }
            Exp => value,
            Tan => self.call(Sec, u).and_then(|secant| self.square(secant))?,
            Cot => self.call(Csc, u).and_then(|cosecant| self.square(cosecant))?,
            Tanh => self.call(Sech, u).and_then(|secant| self.square(secant))?,
            Sec => self.call(Tan, u).and_then(|other| self.product(value, other))?,
            Csc => self.call(Cot, u).and_then(|other| self.product(value, other))?,
            Sech => self.call(Tanh, u).and_then(|other| self.product(value, other))?,
            Exp2 => logarithm(self, 2).and_then(|factor| self.product(factor, value))?,
            Sign | Floor | Ceil => self.int(0)?,
            Erf | Erfc => {
                let (square, pi, two) = (self.square(u)?, self.pi()?, self.int(2)?);
                let (exponent, root) = (self.signed(square, -1)?, self.call(Sqrt, pi)?);
                let (bell, height) = (self.call(Exp, exponent)?, self.quotient(two, root)?);
                self.product(height, bell)?
            }
            _ => {
                let divisor = match function {
                    Asin | Acos => self.shifted_square(1, -1, u).and_then(|inner| self.call(Sqrt, inner))?,
                    Asinh => self.shifted_square(1, 1, u).and_then(|inner| self.call(Sqrt, inner))?,
                    Acosh => self.shifted_square(-1, 1, u).and_then(|inner| self.call(Sqrt, inner))?,
                    Atan => self.shifted_square(1, 1, u)?,
                    Atanh => self.shifted_square(1, -1, u)?,
                    Log2 => logarithm(self, 2).and_then(|factor| self.product(factor, u))?,
                    Log10 => logarithm(self, 10).and_then(|factor| self.product(factor, u))?,
                    Log1p => self.plus(u, 1)?,
                    Sqrt => self.times(2, value)?,
                    Cbrt => self.square(value).and_then(|square| self.times(3, square))?,
                    _ => u,
                };
                self.inverse(divisor)?
            }
        };
        self.signed(size, if matches!(function, Cos | Cot | Csc | Sech | Acos | Erfc) { -1 } else { 1 })
    }

    fn special_rate(&mut self, function: Special, u: Id, value: Id) -> Built {
        match function {
            Special::Gamma => {
                self.special(Special::Polygamma(0), u).and_then(|rate| self.product(value, rate))
            }
            Special::LogGamma => self.special(Special::Polygamma(0), u),
            Special::Polygamma(order) => self.special(Special::Polygamma(order + 1), u),
            Special::Bessel(0) => self.bessel(-1, u),
            Special::Bessel(order) => {
                let [below, above] =
                    [self.bessel(i32::from(order) - 1, u)?, self.bessel(i32::from(order) + 1, u)?];
                let (difference, two) = (self.sum(below, -1, above)?, self.int(2)?);
                self.quotient(difference, two)
            }
        }
    }

    fn power_slope(
        &mut self,
        value: Id,
        [base, exponent]: [Id; 2],
        [of_base, of_exponent]: [Id; 2],
    ) -> Built {
        if !self.at(exponent).varies {
            let lower = self.plus(exponent, -1).and_then(|less| self.raised(base, less))?;
            return self.product(exponent, lower).and_then(|rate| self.product(rate, of_base));
        }
        let by_exponent =
            self.call(Function::Ln, base).and_then(|logarithm| self.product(of_exponent, logarithm))?;
        let by_base = self.product(exponent, of_base).and_then(|scaled| self.quotient(scaled, base))?;
        self.sum(by_exponent, 1, by_base).and_then(|rate| self.product(value, rate))
    }

    /// The derivative of one value, given those of its operands.
    fn slope(&mut self, value: Id, of: impl Fn(Id) -> Id) -> Built {
        use Instruction::*;
        let choice = |graph: &mut Self, condition, a, b| {
            if a == b { Ok(a) } else { graph.add(Choose(condition, a, b)) }
        };
        match self.at(value).instruction {
            Load(Source::Variable) => self.int(1),
            Negate(a) => self.signed(of(a), -1),
            Add(a, b) => self.sum(of(a), 1, of(b)),
            Subtract(a, b) => self.sum(of(a), -1, of(b)),
            Multiply(a, b) => {
                let (first, second) = (self.product(of(a), b)?, self.product(a, of(b))?);
                self.sum(first, 1, second)
            }
            Divide(a, b) if !self.at(b).varies => self.quotient(of(a), b),
            Divide(a, b) => {
                let (first, second) = (self.product(of(a), b)?, self.product(a, of(b))?);
                let (above, below) = (self.sum(first, -1, second)?, self.square(b)?);
                self.quotient(above, below)
            }
            Power(a, b) => self.power_slope(value, [a, b], [of(a), of(b)]),
            Call(function, a) => self.rate(function, a, value).and_then(|rate| self.product(of(a), rate)),
            Special(function, a) => {
                self.special_rate(function, a, value).and_then(|rate| self.product(of(a), rate))
            }
            Min(a, b) => {
                self.add(Below(a, b, Tie::Holds)).and_then(|condition| choice(self, condition, of(a), of(b)))
            }
            Max(a, b) => {
                self.add(Below(b, a, Tie::Holds)).and_then(|condition| choice(self, condition, of(a), of(b)))
            }
            Choose(condition, a, b) => choice(self, condition, of(a), of(b)),
            Total(fold, term) => {
                let rate = if fold == Fold::Sum { of(term) } else { self.quotient(of(term), term)? };
                let total = match (self.at(rate).rows, self.at(term).rows) {
                    (None, Some(rows)) => self.times(rows.count.into(), rate)?,
                    _ => self.add(Total(Fold::Sum, rate))?,
                };
                if fold == Fold::Sum { Ok(total) } else { self.product(value, total) }
            }
            _ => self.int(0),
        }
    }

    /// A value that vanishes where this one has a kink or a jump.
    fn edge(&mut self, value: Id) -> Built<Option<Id>> {
        use Instruction::*;
        Ok(Some(match self.at(value).instruction {
            Call(Function::Abs | Function::Sign, a) => a,
            Call(Function::Floor | Function::Ceil, a) => self.add(Subtract(a, value))?,
            Min(a, b) | Max(a, b) => self.add(Subtract(a, b))?,
            Choose(condition, ..) => match self.at(condition).instruction {
                Below(a, b, _) if self.at(condition).varies => self.add(Subtract(a, b))?,
                _ => return Ok(None),
            },
            _ => return Ok(None),
        }))
    }

    pub(super) fn derivative(&mut self, root: Id, kinks: Kinks) -> Built {
        let (zero, mut slopes) = (self.int(0)?, HashMap::new());
        for value in self.reached(root, |id| self.at(id).varies) {
            let mut slope = self.slope(value, |operand| slopes.get(&operand).copied().unwrap_or(zero))?;
            // Adding 0/u changes nothing but the domain, and so does adding 0*u.
            if let Some(edge) = self.edge(value)?.filter(|_| kinks == Kinks::Undefined) {
                let guard = self.add(Instruction::Divide(zero, edge))?;
                slope = self.add(Instruction::Add(slope, guard))?;
            }
            slopes.insert(value, slope);
        }
        let slope = slopes.get(&root).copied().unwrap_or(zero);
        if kinks == Kinks::Ignored {
            return Ok(slope);
        }
        let guard = self.add(Instruction::Multiply(zero, root))?;
        self.add(Instruction::Add(slope, guard))
    }
}

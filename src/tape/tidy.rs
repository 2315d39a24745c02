//! Arithmetic on the graph that drops zeros and ones, joins small numbers, and moves signs outward.
//!
//! A result equals the plain one wherever that is defined, but may be defined in more places, as 0 is for `0*ln(x)`.

use super::graph::{Built, Graph, Id};
use super::{Instruction, Source};
use crate::functions::Symbols;
use crate::number::{Function, Rational, Special};
use crate::syntax::{Constant, Operator, ParseError};

impl Graph {
    /// A literal, or the negative of one, that is a whole number.
    pub(super) fn small(&self, id: Id) -> Option<i64> {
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

    pub(super) fn raised(&mut self, base: Id, exponent: Id) -> Built {
        match self.small(exponent) {
            Some(0) => self.int(1),
            Some(1) => Ok(base),
            _ => self.binary(Operator::Power, base, exponent),
        }
    }

    /// The slope of a product, from each factor with its own.
    pub(super) fn product_rule(&mut self, [a, of_a]: [Id; 2], [b, of_b]: [Id; 2]) -> Built {
        let (first, second) = (self.product(of_a, b)?, self.product(a, of_b)?);
        self.sum(first, 1, second)
    }
}

impl Symbols for Graph {
    type Id = Id;
    type Error = ParseError;

    fn call(&mut self, function: Function, u: Id) -> Built {
        self.add(Instruction::Call(function, u))
    }

    fn special(&mut self, function: Special, u: Id) -> Built {
        self.add(Instruction::Special(function, u))
    }

    fn square(&mut self, u: Id) -> Built {
        let two = self.literal("2");
        self.binary(Operator::Power, u, two)
    }

    fn int(&mut self, value: i64) -> Built {
        let size = self.literal(&value.unsigned_abs().to_string());
        if value < 0 { self.add(Instruction::Negate(size)) } else { Ok(size) }
    }

    fn pi(&mut self) -> Built {
        self.add(Instruction::Load(Source::Constant(Constant::Pi)))
    }

    fn signed(&mut self, id: Id, sign: i64) -> Built {
        match self.unsigned(id) {
            _ if sign > 0 || self.small(id) == Some(0) => Ok(id),
            (size, ..0) => Ok(size),
            _ => self.add(Instruction::Negate(id)),
        }
    }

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

    fn quotient(&mut self, a: Id, b: Id) -> Built {
        let ((a, first), (b, second)) = (self.unsigned(a), self.unsigned(b));
        let size = match (self.small(a), self.small(b)) {
            (Some(0), _) | (_, Some(1)) => a,
            _ if a == b => self.int(1)?,
            _ => self.binary(Operator::Divide, a, b)?,
        };
        self.signed(size, first * second)
    }
}

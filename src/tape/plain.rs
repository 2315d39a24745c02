//! The graph's operations as they are written, in which the composite functions are defined.

use super::graph::{Built, Graph, Id};
use super::{Instruction, Tie};
use crate::functions::{Formulas, Symbols};
use crate::number::Function;

/// An exponential is sought this deep in a product.
const FACTOR_DEPTH: u32 = 8;

impl Graph {
    fn exponential_within(&mut self, u: Id, depth: u32) -> Built<Option<[Id; 2]>> {
        let (one, Some(depth)) = (self.literal("1"), depth.checked_sub(1)) else { return Ok(None) };
        match self.at(u).instruction {
            Instruction::Call(Function::Exp, exponent) => Ok(Some([one, exponent])),
            Instruction::Power(base, exponent)
                if self.is_positive_fraction(base) && self.at(exponent).varies =>
            {
                let rate = self.call(Function::Ln, base)?;
                Ok(Some([one, self.multiplied(rate, exponent)?]))
            }
            Instruction::Negate(a) => match self.exponential_within(a, depth)? {
                Some([factor, exponent]) => Ok(Some([self.negated(factor)?, exponent])),
                None => Ok(None),
            },
            instruction @ (Instruction::Multiply(a, b) | Instruction::Divide(a, b)) => {
                let parts = [self.exponential_within(a, depth)?, self.exponential_within(b, depth)?];
                if parts == [None, None] {
                    return Ok(None);
                }
                let zero = self.literal("0");
                let ([a, of_a], [b, of_b]) = (parts[0].unwrap_or([a, zero]), parts[1].unwrap_or([b, zero]));
                // A tidied sum drops only zeros, and so keeps the domain.
                Ok(Some(match instruction {
                    Instruction::Multiply(..) => [self.multiplied(a, b)?, self.sum(of_a, 1, of_b)?],
                    _ => [self.divided(a, b)?, self.sum(of_a, -1, of_b)?],
                }))
            }
            _ => Ok(None),
        }
    }
}

impl Formulas for Graph {
    fn decimal(&mut self, digits: &str) -> Id {
        self.literal(digits)
    }

    fn undefined(&mut self) -> Built {
        let zero = self.literal("0");
        self.add(Instruction::Divide(zero, zero))
    }

    fn negated(&mut self, u: Id) -> Built {
        self.add(Instruction::Negate(u))
    }

    fn added(&mut self, a: Id, b: Id) -> Built {
        self.add(Instruction::Add(a, b))
    }

    fn subtracted(&mut self, a: Id, b: Id) -> Built {
        self.add(Instruction::Subtract(a, b))
    }

    fn multiplied(&mut self, a: Id, b: Id) -> Built {
        self.add(Instruction::Multiply(a, b))
    }

    fn divided(&mut self, a: Id, b: Id) -> Built {
        self.add(Instruction::Divide(a, b))
    }

    fn least(&mut self, a: Id, b: Id) -> Built {
        self.add(Instruction::Min(a, b))
    }

    fn angle(&mut self, v: Id, u: Id) -> Built {
        self.add(Instruction::Angle(v, u))
    }

    fn below(&mut self, a: Id, b: Id) -> Built {
        self.add(Instruction::Below(a, b, Tie::Fails))
    }

    fn choice(&mut self, condition: Id, then: Id, otherwise: Id) -> Built {
        self.add(Instruction::Choose(condition, then, otherwise))
    }

    fn splice(&mut self, condition: Id, then: Id, otherwise: Id) -> Built {
        self.add(Instruction::Splice(condition, then, otherwise))
    }

    fn as_exponential(&mut self, u: Id) -> Built<Option<[Id; 2]>> {
        self.exponential_within(u, FACTOR_DEPTH)
    }

    fn is_positive_fraction(&self, u: Id) -> bool {
        self.fraction(u).is_some_and(|fraction| fraction.numerator() > 0)
    }

    fn as_whole(&self, u: Id) -> Option<i64> {
        self.fraction(u)?.to_integer()
    }

    fn varies(&self, u: Id) -> bool {
        self.at(u).varies
    }
}

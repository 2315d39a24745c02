//! The graph's operations as they are written, in which the composite functions are defined.

use super::graph::{Built, Graph, Id};
use super::{Instruction, Tie};
use crate::functions::Formulas;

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

    fn is_positive_fraction(&self, u: Id) -> bool {
        self.fraction(u).is_some_and(|fraction| fraction.numerator() > 0)
    }
}

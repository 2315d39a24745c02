//! Gathers the periodic terms of each sum, and the periodic factors of each product, into one register.
//!
//! So sin x + exp(-x) + cos x becomes (sin x + cos x) + exp(-x). Only the associative, commutative and distributive laws
//! are used, and a divisor is 0 just if one of its factors is. The formula thus keeps its values and its domain.

use std::sync::Arc;

use super::period::Kind;
use crate::enclosure::rewriting::{prelude, separate_steps};
use crate::number::Function;
use crate::tape::{Instruction, Program, Register};

#[derive(Clone, Copy, PartialEq)]
enum Join {
    Sum,
    Product,
}

/// Whether the second operand is added or multiplied in, or is subtracted or divided out.
#[derive(Clone, Copy)]
enum Second {
    Direct,
    Inverse,
}

/// A value as a periodic register joined with another.
#[derive(Clone, Copy)]
struct Split {
    join: Join,
    periodic: Register,
    rest: Register,
}

/// The new tape so far, with the kind and the split of each register.
struct Regrouping {
    instructions: Vec<Instruction>,
    kinds: Vec<Kind>,
    splits: Vec<Option<Split>>,
    /// The register of the constant 1.
    one: Register,
}

impl Regrouping {
    fn push(&mut self, instruction: Instruction) -> Register {
        self.kinds.push(Kind::of(instruction, &self.instructions, &self.kinds));
        self.splits.push(None);
        self.instructions.push(instruction);
        self.instructions.len() as Register - 1
    }

    /// The periodic piece of a term or a factor, and the other.
    fn pieces(&self, join: Join, register: Register) -> [Option<Register>; 2] {
        match self.splits[register as usize] {
            Some(split) if split.join == join => [Some(split.periodic), Some(split.rest)],
            _ if self.kinds[register as usize] == Kind::Periodic => [Some(register), None],
            _ => [None, Some(register)],
        }
    }

    /// Joins two pieces, of which either may be missing.
    fn joined(&mut self, join: Join, second: Second, pieces: [Option<Register>; 2]) -> Option<Register> {
        use Instruction::*;
        let instruction = match (pieces, join, second) {
            ([only, None], ..) | ([None, only], _, Second::Direct) => return only,
            ([None, Some(b)], Join::Sum, Second::Inverse) => Negate(b),
            ([None, Some(b)], Join::Product, Second::Inverse) => UnderConstant(b, self.one),
            ([Some(a), Some(b)], Join::Sum, Second::Direct) => Add(a, b),
            ([Some(a), Some(b)], Join::Sum, Second::Inverse) => Subtract(a, b),
            ([Some(a), Some(b)], Join::Product, Second::Direct) => Multiply(a, b),
            ([Some(a), Some(b)], Join::Product, Second::Inverse) => Divide(a, b),
        };
        Some(self.push(instruction))
    }

    fn paired(&mut self, join: Join, second: Second, operands: [Register; 2]) -> Option<Split> {
        let [[a_periodic, a_rest], [b_periodic, b_rest]] = operands.map(|operand| self.pieces(join, operand));
        let periodic = self.joined(join, second, [a_periodic, b_periodic])?;
        Some(Split { join, periodic, rest: self.joined(join, second, [a_rest, b_rest])? })
    }

    /// For an instruction on `operand` that distributes over `join`.
    fn distributed(&mut self, instruction: Instruction, operand: Register, join: Join) -> Option<Split> {
        let split = self.splits[operand as usize].filter(|split| split.join == join)?;
        let mut applied_to =
            |piece| self.push(instruction.map(|own| if own == operand { piece } else { own }));
        Some(Split { join, periodic: applied_to(split.periodic), rest: applied_to(split.rest) })
    }

    fn split(&mut self, instruction: Instruction) -> Option<Split> {
        use Instruction::*;
        if let Negate(a) | TimesConstant(a, _) | OverConstant(a, _) = instruction
            && let Some(split) = self.distributed(instruction, a, Join::Sum)
        {
            return Some(split);
        }
        match instruction {
            Add(a, b) | PlusConstant(a, b) => self.paired(Join::Sum, Second::Direct, [a, b]),
            Subtract(a, b) | MinusConstant(a, b) => self.paired(Join::Sum, Second::Inverse, [a, b]),
            Multiply(a, b) | TimesConstant(a, b) => self.paired(Join::Product, Second::Direct, [a, b]),
            Divide(a, b) | OverConstant(a, b) | UnderConstant(b, a) => {
                self.paired(Join::Product, Second::Inverse, [a, b])
            }
            Negate(a) => {
                let product = self.splits[a as usize]?;
                Some(Split { rest: self.push(Negate(product.rest)), ..product })
            }
            SmallPower(a, _) | Call(Function::Abs, a) => self.distributed(instruction, a, Join::Product),
            _ => None,
        }
    }

    /// Adds what computes an instruction's value, and gives the register that holds it.
    fn add(&mut self, instruction: Instruction) -> Register {
        let is_mixed = Kind::of(instruction, &self.instructions, &self.kinds) == Kind::Other;
        let Some(split) = is_mixed.then(|| self.split(instruction)).flatten() else {
            return self.push(instruction);
        };
        let whole = self.push(match split.join {
            Join::Sum => Instruction::Add(split.periodic, split.rest),
            Join::Product => Instruction::Multiply(split.periodic, split.rest),
        });
        self.splits[whole as usize] = Some(split);
        whole
    }
}

/// The same function, with the kind of each register. Its tape has no `SinCos`, and may have instructions that the
/// result does not need. `None` if x occurs in a loop.
pub(super) fn regrouped(program: &Program) -> Option<(Program, Vec<Kind>)> {
    let (tape, (instructions, parameters)) = (&*program.tape, prelude(program, &[1.0]));
    let (one, variable) = (tape.variable as Register, tape.variable + 1);
    let mut kinds = vec![Kind::Constant; variable];
    kinds.push(Kind::Affine);
    let mut new = Regrouping { instructions, splits: vec![None; kinds.len()], kinds, one };
    // The new place of each old register.
    let mut places: Vec<Register> = (0..one).chain([variable as Register]).collect();
    for instruction in separate_steps(tape)? {
        places.push(new.add(instruction.map(|operand| places[operand as usize])));
    }
    let tape = tape.with_instructions(new.instructions, variable, places[tape.result] as usize);
    Some((Program { tape: Arc::new(tape), parameters }, new.kinds))
}

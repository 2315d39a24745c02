//! Lays the values of a graph out on a tape: the constants, the variable, then all that depends on it.

use super::graph::{Built, Graph, Id, VARIABLE, too_large};
use super::{Instruction, Register, Tape};
use crate::number::{Function, MAX_MULTIPLIED_POWER};
use crate::syntax::MAX_OPERATIONS;

const UNPLACED: Register = Register::MAX;

struct Layout<'g> {
    graph: &'g Graph,
    uses: Vec<u32>,
    /// By value. For one in a loop, this is its place in the loop that was laid out last.
    registers: Vec<Register>,
    instructions: Vec<Instruction>,
}

impl Graph {
    /// The instruction that does the least work on derivatives.
    #[inline]
    fn specialised(&self, instruction: Instruction) -> Instruction {
        use Instruction::*;
        let kinds = |a: Id, b: Id| (self.at(a).varies, self.at(b).varies);
        match instruction {
            _ if self.keeps_operations => instruction,
            Add(a, b) if kinds(a, b) == (true, false) => PlusConstant(a, b),
            Add(a, b) if kinds(a, b) == (false, true) => PlusConstant(b, a),
            Subtract(a, b) if kinds(a, b) == (true, false) => MinusConstant(a, b),
            Multiply(a, b) if a == b => SmallPower(a, 2),
            Multiply(a, b) if kinds(a, b) == (true, false) => TimesConstant(a, b),
            Multiply(a, b) if kinds(a, b) == (false, true) => TimesConstant(b, a),
            Divide(a, b) if kinds(a, b) == (true, false) => OverConstant(a, b),
            Divide(a, b) if kinds(a, b) == (false, true) => UnderConstant(b, a),
            Power(a, b) if !self.at(b).varies => match self.literal_text(b).map(str::parse) {
                Some(Ok(exponent @ 2..=MAX_MULTIPLIED_POWER)) => SmallPower(a, exponent),
                _ => ToConstant(a, b),
            },
            _ => instruction,
        }
    }

    fn layout(&self, root: Id) -> Built<Layout<'_>> {
        let uses = self.uses(root);
        let (registers, instructions) = (vec![UNPLACED; uses.len()], Vec::with_capacity(uses.len()));
        let mut layout = Layout { graph: self, uses, registers, instructions };
        layout.section(false)?;
        layout.uses[VARIABLE as usize] += 1;
        layout.section(true)?;
        Ok(layout)
    }

    pub(super) fn laid_out(&self, root: Id) -> Built<Tape> {
        Ok(self.layout(root)?.into_tape(root))
    }

    /// The same, with the registers of some values that the root depends on.
    pub(super) fn laid_out_with(&self, root: Id, values: &[Id]) -> Built<(Tape, Vec<usize>)> {
        let layout = self.layout(root)?;
        let registers = values.iter().map(|&id| layout.registers[id as usize] as usize).collect();
        Ok((layout.into_tape(root), registers))
    }

    /// The tape of a list that does not depend on the variable. What follows the variable computes one row.
    pub(super) fn laid_out_by_row(&self, list: Id) -> Built<Tape> {
        let mut layout = self.layout(list)?;
        for id in self.reached(list, |id| self.at(id).rows.is_some()) {
            layout.place(id, self.specialised(self.at(id).instruction));
        }
        Ok(layout.into_tape(list))
    }
}

impl Layout<'_> {
    fn into_tape(self, root: Id) -> Tape {
        let Self { graph, registers, instructions, .. } = self;
        let [variable, result] = [VARIABLE, root].map(|id| registers[id as usize] as usize);
        let columns = graph.columns.iter().map(|(column, _)| column.clone()).collect();
        let curves = graph.curves.iter().map(|fitted| fitted.curve.clone()).collect();
        Tape::new(instructions, variable, result, graph.words.clone(), columns, curves)
    }

    #[inline]
    fn place(&mut self, id: Id, instruction: Instruction) {
        self.registers[id as usize] = self.instructions.len() as Register;
        self.instructions.push(instruction.map(|operand| self.registers[operand as usize]));
    }

    /// The values of the sine and the cosine, if `instruction` is one of them and the formula needs both.
    fn sine_and_cosine(&self, instruction: Instruction) -> Option<(Id, [Id; 2])> {
        let Instruction::Call(Function::Sin | Function::Cos, angle) = instruction else { return None };
        let is_used = |id: &Id| self.uses.get(*id as usize).is_some_and(|&uses| uses > 0);
        let find = |function| self.graph.find(Instruction::Call(function, angle)).filter(is_used);
        Some((angle, [find(Function::Sin)?, find(Function::Cos)?]))
    }

    /// Lays out the constant values, or the others.
    fn section(&mut self, varying: bool) -> Built<()> {
        for id in 0..self.uses.len() as Id {
            let value = self.graph.at(id);
            if value.varies != varying
                || value.rows.is_some()
                || self.uses[id as usize] == 0
                || self.registers[id as usize] != UNPLACED
            {
                continue;
            }
            if let Instruction::Total(_, term) = value.instruction {
                self.body(term)?;
            }
            match self.sine_and_cosine(value.instruction).filter(|_| varying) {
                Some((angle, [sine, cosine])) => {
                    self.place(sine, Instruction::SinCos(angle));
                    self.place(cosine, Instruction::Cosine);
                }
                None => self.place(id, self.graph.specialised(value.instruction)),
            }
        }
        Ok(())
    }

    /// Starts a loop, with all that has a value for each row and that `term` needs.
    fn body(&mut self, term: Id) -> Built<()> {
        let body = self.graph.reached(term, |id| self.graph.at(id).rows.is_some());
        let end = self.instructions.len() + 1 + body.len();
        if end > MAX_OPERATIONS {
            return Err(too_large());
        }
        let rows = self.graph.at(term).rows.map_or(1, |rows| rows.count);
        self.instructions.push(Instruction::Loop { end: end as Register, rows });
        body.into_iter().for_each(|id| self.place(id, self.graph.specialised(self.graph.at(id).instruction)));
        Ok(())
    }
}

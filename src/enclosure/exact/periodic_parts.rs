//! A formula as a function F(x, p1, p2, ...) of x and of its periodic parts.

use super::period::{Kind, Wave, period};
use super::regroup::regrouped;
use crate::enclosure::rewriting::{cut_out, needed};
use crate::number::DOUBLE_BITS;
use crate::tape::{Arithmetic, Instruction, Machine, Program, Tape};

/// Each part takes two proofs of its own, so a formula with more is left whole.
const MOST_PARTS: usize = 8;

/// The same for one with more waves, since each sum of them is tried for a period.
const MOST_WAVES: usize = 64;

pub(crate) struct PeriodicPart {
    pub(crate) program: Program,
    /// At least a period of it.
    pub(crate) period: f64,
    register: usize,
}

pub(crate) struct PeriodicParts {
    /// The whole formula, regrouped.
    program: Program,
    pub(crate) parts: Vec<PeriodicPart>,
    /// The places of the instructions that make up F, in order.
    steps: Vec<usize>,
}

fn is_wave(tape: &Tape, place: usize) -> bool {
    place > tape.variable && Wave::of(tape.instructions[place], &tape.instructions).is_some()
}

fn count_waves(tape: &Tape) -> usize {
    (tape.variable..tape.instructions.len()).filter(|&place| is_wave(tape, place)).count()
}

/// How a register depends on one part: not at all, as a + b p, or in any other way.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Dependence {
    Free,
    Affine,
    Other,
}

impl PeriodicParts {
    /// `None` if there are none, or too many.
    pub(crate) fn of(program: &Program) -> Option<Self> {
        use Instruction::{Derivative, Splice, UnlessConstant};
        if !(1..=MOST_WAVES).contains(&count_waves(&program.tape)) {
            return None;
        }
        let (program, kinds) = regrouped(program)?;
        let mut parts = Vec::new();
        let steps = needed(&program.tape, program.tape.result, |register| {
            let own = (kinds[register] == Kind::Periodic).then(|| cut_out(&program, register));
            let part = own.and_then(|program| {
                let period = period::<f64>(&program, DOUBLE_BITS).filter(|period| period.is_normal())?;
                Some(PeriodicPart { program, period, register })
            });
            part.map(|part| parts.push(part)).is_some()
        });
        // These look at more than the values of their operands, so no other values may stand in for a part's.
        let looks_around = |&place: &usize| {
            matches!(program.tape.instructions[place], Derivative { .. } | Splice(..) | UnlessConstant(..))
        };
        let is_usable = (1..=MOST_PARTS).contains(&parts.len()) && !steps.iter().any(looks_around);
        is_usable.then_some(Self { program, parts, steps })
    }

    /// Whether each part has one wave at most, so that plain intervals hardly overestimate its range.
    pub(crate) fn are_single_waves(&self) -> bool {
        let uses_of_waves = |tape: &Tape| {
            let mut uses = 0;
            for instruction in &tape.instructions[tape.variable..] {
                instruction.for_each_operand(|operand| uses += usize::from(is_wave(tape, operand as usize)));
            }
            uses
        };
        self.parts.iter().all(|part| uses_of_waves(&part.program.tape) <= 1)
    }

    /// Whether F is a + b p in the part p with this number, where a and b are free of it.
    pub(in crate::enclosure) fn is_affine_in(&self, index: usize) -> bool {
        use Dependence::{Affine, Free, Other};
        use Instruction::*;
        let tape = &*self.program.tape;
        let mut of = vec![Free; tape.instructions.len()];
        of[self.parts[index].register] = Affine;
        for &place in &self.steps {
            let mut greatest = Free;
            tape.instructions[place]
                .for_each_operand(|operand| greatest = greatest.max(of[operand as usize]));
            let is_linear = match tape.instructions[place] {
                Negate(_) | Add(..) | Subtract(..) => true,
                PlusConstant(..) | MinusConstant(..) | TimesConstant(..) | OverConstant(..) => true,
                Multiply(a, b) => of[a as usize] == Free || of[b as usize] == Free,
                Divide(_, divisor) => of[divisor as usize] == Free,
                _ => false,
            };
            of[place] = if is_linear || greatest == Free { greatest } else { Other };
        }
        of[tape.result] == Affine
    }

    /// F, with a value for each part.
    pub(in crate::enclosure) fn outer<A: Arithmetic>(
        &self,
        arithmetic: A,
        x: A::Value,
        values: impl Iterator<Item = A::Value>,
        bits: u32,
    ) -> A::Value {
        let mut machine = Machine::new(&self.program, arithmetic, bits, x);
        for (part, value) in self.parts.iter().zip(values) {
            *machine.register_mut(part.register) = value;
        }
        for &place in &self.steps {
            machine.step(arithmetic, place);
        }
        machine.result().clone()
    }
}

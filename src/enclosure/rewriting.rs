//! What it takes to make one tape from another.

use std::sync::Arc;

use crate::number::Function;
use crate::tape::{Instruction, Program, Register, Scalar, Source, Tape};

/// The start of a new tape: the constants of `program`, then `numbers`, then the variable. With it come its parameters.
pub(super) fn prelude(program: &Program, numbers: &[f64]) -> (Vec<Instruction>, Vec<Scalar>) {
    let mut instructions = program.tape.instructions[..program.tape.variable].to_vec();
    let mut parameters = program.parameters.clone();
    for &number in numbers {
        instructions.push(Instruction::Load(Source::Parameter(parameters.len() as u32)));
        parameters.push(Scalar::Double(number));
    }
    instructions.push(Instruction::Load(Source::Variable));
    (instructions, parameters)
}

/// The instructions after the variable, each of which writes its own register alone. `None` if x occurs in a loop.
pub(super) fn separate_steps(tape: &Tape) -> Option<Vec<Instruction>> {
    use Instruction::*;
    let step = |pair: &[Instruction]| match *pair {
        [_, Loop { .. }] => None,
        [_, SinCos(angle)] => Some(Call(Function::Sin, angle)),
        [SinCos(angle), Cosine] => Some(Call(Function::Cos, angle)),
        _ => Some(pair[1]),
    };
    tape.instructions[tape.variable..].windows(2).map(step).collect()
}

/// The places after the variable that `root` needs, in order. Those for which `is_given` holds are not among them, and
/// need nothing.
pub(super) fn needed(tape: &Tape, root: usize, mut is_given: impl FnMut(usize) -> bool) -> Vec<usize> {
    let (mut is_needed, mut places) = (vec![false; root + 1], Vec::new());
    is_needed[root] = true;
    for place in (tape.variable + 1..=root).rev() {
        if is_needed[place] && !is_given(place) {
            tape.instructions[place].for_each_operand(|operand| is_needed[operand as usize] = true);
            places.push(place);
        }
    }
    places.reverse();
    places
}

/// The program that computes one register of a tape with separate steps.
pub(super) fn cut_out(program: &Program, register: usize) -> Program {
    let tape = &*program.tape;
    let mut instructions = tape.instructions[..=tape.variable].to_vec();
    let mut new_places: Vec<Register> = (0..=register as Register).collect();
    for place in needed(tape, register, |_| false) {
        new_places[place] = instructions.len() as Register;
        instructions.push(tape.instructions[place].map(|operand| new_places[operand as usize]));
    }
    let tape = tape.with_instructions(instructions, tape.variable, new_places[register] as usize);
    Program { tape: Arc::new(tape), parameters: program.parameters.clone() }
}

//! Gives a machine's parameters new values, and computes again just the constants that depend on them.

use super::{Arithmetic, Cell, Instruction, Machine, Source, Tape};
use crate::number::DOUBLE_BITS;

#[derive(Clone, Copy)]
enum Step {
    /// Puts one of the values into a register.
    Load { place: usize, slot: usize },
    /// Executes the instruction, or the loop, at this place.
    Run(usize),
}

pub(crate) struct Rebinding(Vec<Step>);

impl Rebinding {
    /// `slots` has, for each of the values to come, the place of its parameter, if the formula has one for it. The
    /// tape must not have been specialised to their values.
    pub(crate) fn new(tape: &Tape, slots: &[Option<usize>]) -> Self {
        let (mut steps, mut is_stale, mut place) = (Vec::new(), vec![false; tape.variable], 0);
        while place < tape.variable {
            let (last, step) = match tape.instructions[place] {
                Instruction::Load(Source::Parameter(index)) => {
                    let slot = slots.iter().position(|&slot| slot == Some(index as usize));
                    (place, slot.map(|slot| Step::Load { place, slot }))
                }
                first => {
                    let last = if let Instruction::Loop { end, .. } = first { end as usize } else { place };
                    let mut has_stale_operand = false;
                    for instruction in &tape.instructions[place..=last] {
                        instruction
                            .for_each_operand(|operand| has_stale_operand |= is_stale[operand as usize]);
                    }
                    (last, has_stale_operand.then_some(Step::Run(place)))
                }
            };
            is_stale[last] = step.is_some();
            steps.extend(step);
            place = last + 1;
        }
        Self(steps)
    }

    /// The machine must be one of the same tape, in 53 bits, and the values must be finite.
    pub(crate) fn apply<A: Arithmetic>(
        &self,
        machine: &mut Machine<'_, A::Value>,
        arithmetic: A,
        values: &[f64],
    ) {
        for &step in &self.0 {
            let place = match step {
                Step::Load { place, slot } => {
                    arithmetic.load(machine.register_mut(place), Cell::Double(values[slot]), DOUBLE_BITS);
                    place
                }
                Step::Run(place) => machine.step(arithmetic, place),
            };
            arithmetic.freeze(machine.register_mut(place), DOUBLE_BITS);
        }
    }
}

//! A shorter form of the tape for plain values in `f32` and `f64`.
//!
//! Choosing an instruction costs several times its arithmetic. So runs of instructions are folded into steps of
//! one shape, `function((a*b + c*d) / e)`, padded with factors of 1 and terms of -0. Neither changes a value,
//! and nothing is reordered, so the result is that of the tape to the bit.

use super::machine::{Machine, execute};
use super::values::Values;
use super::{Instruction, Register, Tape};
use crate::number::{Float, Function};

/// A place among 256 numbers, which needs no bounds check. The tape's registers keep their places.
type Slot = u8;

const ONE: Slot = 255;
const MINUS_ONE: Slot = 254;
const MINUS_ZERO: Slot = 253;

type Product = [Slot; 2];

const NO_TERM: Product = [MINUS_ZERO, ONE];

// A tag of its own takes one comparison to test.
#[derive(Clone, Copy)]
#[repr(u8)]
enum Finish {
    Store,
    Divide,
    Call(Function),
    /// The step has no shape: it is the tape's instruction at `out`.
    Interpret,
}

#[derive(Clone, Copy)]
#[repr(align(8))]
struct Step {
    terms: [Product; 2],
    divisor: Slot,
    finish: Finish,
    out: Slot,
}

/// How much of the shape a step fills. An operation can join only a step that has not passed its place.
#[derive(PartialEq, PartialOrd)]
enum Filled {
    Product,
    Sum,
    Quotient,
    All,
}

impl Step {
    fn of(product: Product) -> Self {
        Self { terms: [product, NO_TERM], divisor: ONE, finish: Finish::Store, out: 0 }
    }

    fn filled(&self) -> Filled {
        match self.finish {
            Finish::Store if self.terms[1] == NO_TERM => Filled::Product,
            Finish::Store => Filled::Sum,
            Finish::Divide => Filled::Quotient,
            Finish::Call(_) | Finish::Interpret => Filled::All,
        }
    }
}

pub(crate) struct Fused<'f, F> {
    tape: &'f Tape,
    steps: Vec<Step>,
    slots: Box<[F; 256]>,
}

struct Folder<'f, F> {
    fused: Fused<'f, F>,
    /// By register: the step of a value that is used once, until its user takes it in or needs it stored.
    held: Vec<Option<Step>>,
    /// The slots from here up hold the fixed numbers and negated constants.
    constants: Slot,
    /// The slots below this hold the registers and the lower powers.
    variables: Slot,
}

impl<F: Float> Folder<'_, F> {
    fn stored(&mut self, register: Register) -> Slot {
        self.fused.steps.extend(self.held[register as usize].take());
        register as Slot
    }

    fn taken(&mut self, register: Register, most: &Filled) -> Step {
        let held = self.held[register as usize].take_if(|step| step.filled() <= *most);
        held.unwrap_or_else(|| Step::of([self.stored(register), ONE]))
    }

    fn term(&mut self, register: Register) -> Product {
        self.taken(register, &Filled::Product).terms[0]
    }

    /// The sign goes into a constant factor, if there is one.
    fn negated_term(&mut self, register: Register) -> Option<Product> {
        let is_constant = |slot: Slot| usize::from(slot) < self.fused.tape.variable || slot >= self.constants;
        if !self.held[register as usize]
            .is_some_and(|step| step.filled() == Filled::Product && is_constant(step.terms[0][1]))
        {
            return Some([self.stored(register), MINUS_ONE]);
        }
        let [factor, constant] = self.term(register);
        self.constants = Some(self.constants - 1).filter(|&slot| slot >= self.variables)?;
        self.fused.slots[usize::from(self.constants)] = self.fused.slots[usize::from(constant)].negated();
        Some([factor, self.constants])
    }

    /// The slot of a product, which the higher powers of one base share.
    fn shared(&mut self, product: Product) -> Option<Slot> {
        let is_it = |step: &&Step| step.filled() == Filled::Product && step.terms[0] == product;
        if let Some(step) = self.fused.steps.iter().find(is_it) {
            return Some(step.out);
        }
        let out = Some(self.variables).filter(|&slot| slot < self.constants)?;
        self.variables += 1;
        self.fused.steps.push(Step { out, ..Step::of(product) });
        Some(out)
    }

    fn step(&mut self, instruction: Instruction) -> Option<Step> {
        use Instruction::*;
        let sum = |terms| Step { terms, ..Step::of(NO_TERM) };
        Some(match instruction {
            Negate(a) => Step::of(self.negated_term(a)?),
            Add(a, b) | PlusConstant(a, b) => sum([self.term(a), self.term(b)]),
            Subtract(a, b) | MinusConstant(a, b) => sum([self.term(a), self.negated_term(b)?]),
            Multiply(a, b) | TimesConstant(a, b) => Step::of([self.stored(a), self.stored(b)]),
            Divide(a, b) | OverConstant(a, b) | UnderConstant(b, a) => {
                Step { divisor: self.stored(b), finish: Finish::Divide, ..self.taken(a, &Filled::Sum) }
            }
            SmallPower(a, exponent) => {
                let base = self.stored(a);
                Step::of([(2..exponent).try_fold(base, |power, _| self.shared([power, base]))?, base])
            }
            Call(function, a) => Step { finish: Finish::Call(function), ..self.taken(a, &Filled::Quotient) },
            _ => {
                instruction.for_each_operand(|operand| _ = self.stored(operand));
                Step { finish: Finish::Interpret, ..Step::of(NO_TERM) }
            }
        })
    }
}

impl<'f, F: Float> Fused<'f, F> {
    /// Takes the constants from `machine`. `None` for `Mp`, a constant, a loop, or a formula too long for the slots.
    pub(crate) fn new(tape: &'f Tape, machine: &Machine<'_, F>) -> Option<Self> {
        let registers = Slot::try_from(tape.instructions.len()).ok().filter(|&count| count <= MINUS_ZERO)?;
        if F::FIXED_BITS.is_none() || tape.result < tape.variable || !tape.columns.is_empty() {
            return None;
        }
        let slots = Box::new(std::array::from_fn(|slot| match slot as Slot {
            MINUS_ONE => -F::one(),
            MINUS_ZERO => -F::zero(),
            _ if slot < tape.variable => machine.register(slot).clone(),
            _ => F::one(),
        }));
        let mut uses = [0_u32; 256];
        for instruction in &tape.instructions {
            instruction.for_each_operand(|operand| uses[operand as usize] += 1);
        }
        let fused = Self { tape, steps: Vec::with_capacity(registers.into()), slots };
        let mut folder =
            Folder { fused, held: vec![None; registers.into()], constants: MINUS_ZERO, variables: registers };
        for (place, &instruction) in tape.instructions.iter().enumerate().skip(tape.variable + 1) {
            if instruction == Instruction::Cosine {
                continue;
            }
            let step = Step { out: place as Slot, ..folder.step(instruction)? };
            if uses[place] == 1 && step.filled() < Filled::All {
                folder.held[place] = Some(step);
            } else {
                folder.fused.steps.push(step);
            }
        }
        Some(folder.fused)
    }

    /// The last step gives the result.
    #[inline]
    pub(crate) fn value(&mut self, x: &F) -> F {
        let slots = &mut *self.slots;
        slots[usize::from(self.tape.variable as Slot)] = x.clone();
        let mut value = x.clone();
        for step in &self.steps {
            let at = |slot: Slot| &slots[usize::from(slot)];
            let [[a, b], [c, d]] = step.terms;
            value = at(a).mul_near(at(b)) + at(c).mul_near(at(d));
            if !matches!(step.finish, Finish::Store) {
                if step.divisor != ONE {
                    value /= at(step.divisor);
                }
                match step.finish {
                    Finish::Call(function) => value.apply_in_place(function),
                    Finish::Interpret => value = interpret(self.tape, slots, step.out.into()),
                    _ => {}
                }
            }
            slots[usize::from(step.out)] = value.clone();
        }
        value
    }
}

#[inline(never)]
fn interpret<F: Float>(tape: &Tape, slots: &mut [F], place: usize) -> F {
    let (done, rest) = slots.split_at_mut(place);
    let bits = rest[0].bits();
    execute(Values::NEW, &tape.instructions[place], done, rest, tape, bits);
    rest[0].clone()
}

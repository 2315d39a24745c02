//! The one interpreter of the tape, for values, dual numbers and enclosures alike.

use super::{Instruction, Program, Scalar, Source, Tape, Tie};
use crate::number::Function;
use crate::syntax::Constant;

/// A constant that a formula starts from.
pub(crate) enum Given<'a> {
    Literal(&'a str),
    Pi,
    Parameter(&'a Scalar),
}

/// The operations of the tape on one kind of value. Each writes into `out`, whose storage it may reuse.
pub(crate) trait Arithmetic: Copy {
    type Value: Clone;

    fn given(self, given: Given<'_>, bits: u32) -> Self::Value;
    /// Drops whatever an operation on constants made of their derivatives, such as the NaN of `sqrt(0)`.
    fn freeze(self, _constant: &mut Self::Value, _bits: u32) {}

    fn negate(self, out: &mut Self::Value, a: &Self::Value);
    fn add(self, out: &mut Self::Value, a: &Self::Value, b: &Self::Value);
    fn subtract(self, out: &mut Self::Value, a: &Self::Value, b: &Self::Value);
    fn multiply(self, out: &mut Self::Value, a: &Self::Value, b: &Self::Value);
    fn divide(self, out: &mut Self::Value, a: &Self::Value, b: &Self::Value);
    /// A power from 2 to `MAX_MULTIPLIED_POWER`.
    fn small_power(self, out: &mut Self::Value, base: &Self::Value, exponent: u8);
    fn power(self, out: &mut Self::Value, base: &Self::Value, exponent: &Self::Value);
    fn call(self, out: &mut Self::Value, function: Function, a: &Self::Value);
    fn sin_cos(self, sine: &mut Self::Value, cosine: &mut Self::Value, angle: &Self::Value);
    fn min(self, out: &mut Self::Value, a: &Self::Value, b: &Self::Value);
    fn max(self, out: &mut Self::Value, a: &Self::Value, b: &Self::Value);
    fn below(self, out: &mut Self::Value, a: &Self::Value, b: &Self::Value, tie: Tie);
    fn choose(
        self,
        out: &mut Self::Value,
        condition: &Self::Value,
        then: &Self::Value,
        otherwise: &Self::Value,
    );

    #[inline(always)]
    fn plus_constant(self, out: &mut Self::Value, a: &Self::Value, constant: &Self::Value) {
        self.add(out, a, constant);
    }

    #[inline(always)]
    fn minus_constant(self, out: &mut Self::Value, a: &Self::Value, constant: &Self::Value) {
        self.subtract(out, a, constant);
    }

    #[inline(always)]
    fn times_constant(self, out: &mut Self::Value, a: &Self::Value, constant: &Self::Value) {
        self.multiply(out, a, constant);
    }

    #[inline(always)]
    fn over_constant(self, out: &mut Self::Value, a: &Self::Value, constant: &Self::Value) {
        self.divide(out, a, constant);
    }

    #[inline(always)]
    fn under_constant(self, out: &mut Self::Value, a: &Self::Value, constant: &Self::Value) {
        self.divide(out, constant, a);
    }

    #[inline(always)]
    fn fixed_power(self, out: &mut Self::Value, base: &Self::Value, constant: &Self::Value) {
        self.power(out, base, constant);
    }
}

/// Computes `rest[0]` from the registers before it.
#[inline(always)]
pub(crate) fn execute<A: Arithmetic>(
    arithmetic: A,
    instruction: &Instruction,
    done: &[A::Value],
    rest: &mut [A::Value],
) {
    let at = |register: u32| &done[register as usize];
    let [out, later @ ..] = rest else { return };
    match *instruction {
        Instruction::Load(_) | Instruction::Cosine => {}
        Instruction::Negate(a) => arithmetic.negate(out, at(a)),
        Instruction::Add(a, b) => arithmetic.add(out, at(a), at(b)),
        Instruction::Subtract(a, b) => arithmetic.subtract(out, at(a), at(b)),
        Instruction::Multiply(a, b) => arithmetic.multiply(out, at(a), at(b)),
        Instruction::Divide(a, b) => arithmetic.divide(out, at(a), at(b)),
        Instruction::PlusConstant(a, b) => arithmetic.plus_constant(out, at(a), at(b)),
        Instruction::MinusConstant(a, b) => arithmetic.minus_constant(out, at(a), at(b)),
        Instruction::TimesConstant(a, b) => arithmetic.times_constant(out, at(a), at(b)),
        Instruction::OverConstant(a, b) => arithmetic.over_constant(out, at(a), at(b)),
        Instruction::UnderConstant(a, b) => arithmetic.under_constant(out, at(a), at(b)),
        Instruction::SmallPower(a, exponent) => arithmetic.small_power(out, at(a), exponent),
        Instruction::Power(a, b) => arithmetic.power(out, at(a), at(b)),
        Instruction::ToConstant(a, b) => arithmetic.fixed_power(out, at(a), at(b)),
        Instruction::Call(function, a) => arithmetic.call(out, function, at(a)),
        Instruction::SinCos(a) => arithmetic.sin_cos(out, &mut later[0], at(a)),
        Instruction::Min(a, b) => arithmetic.min(out, at(a), at(b)),
        Instruction::Max(a, b) => arithmetic.max(out, at(a), at(b)),
        Instruction::Below(a, b, tie) => arithmetic.below(out, at(a), at(b), tie),
        Instruction::Choose(a, b, c) => arithmetic.choose(out, at(a), at(b), at(c)),
    }
}

/// The registers of a formula in one kind of value, with the constants already computed.
#[derive(Clone)]
pub(crate) struct Machine<'f, V> {
    tape: &'f Tape,
    registers: Vec<V>,
}

impl<'f, V: Clone> Machine<'f, V> {
    /// `variable` is the variable at any point: a run changes only its value.
    pub(crate) fn new<A: Arithmetic<Value = V>>(
        program: &'f Program,
        arithmetic: A,
        bits: u32,
        variable: V,
    ) -> Self {
        let tape = &*program.tape;
        let mut registers = vec![variable; tape.instructions.len()];
        for (place, &instruction) in tape.instructions[..tape.variable].iter().enumerate() {
            let (done, rest) = registers.split_at_mut(place);
            let given = |given| arithmetic.given(given, bits);
            match instruction {
                Instruction::Load(Source::Literal(word)) => rest[0] = given(Given::Literal(tape.text(word))),
                Instruction::Load(Source::Parameter(index)) => {
                    rest[0] = given(Given::Parameter(&program.parameters[index as usize]))
                }
                Instruction::Load(Source::Constant(Constant::Pi)) => rest[0] = given(Given::Pi),
                Instruction::Load(Source::Constant(Constant::E)) => {
                    arithmetic.call(&mut rest[0], Function::Exp, &given(Given::Literal("1")));
                }
                _ => execute(arithmetic, &instruction, done, rest),
            }
            arithmetic.freeze(&mut rest[0], bits);
        }
        Self { tape, registers }
    }

    #[inline(always)]
    pub(crate) fn variable(&mut self) -> &mut V {
        &mut self.registers[self.tape.variable]
    }

    pub(crate) fn register(&self, place: usize) -> &V {
        &self.registers[place]
    }

    #[inline(always)]
    pub(crate) fn result(&self) -> &V {
        &self.registers[self.tape.result]
    }

    /// Computes all that depends on the variable. `revise` may improve each result before it is used; it is
    /// given the instruction and the registers before it.
    #[inline(always)]
    pub(crate) fn run<A: Arithmetic<Value = V>>(
        &mut self,
        arithmetic: A,
        mut revise: impl FnMut(&Instruction, &[V], &mut V),
    ) -> &V {
        let instructions = &self.tape.instructions[..];
        let registers = &mut self.registers[..instructions.len()];
        for (place, instruction) in instructions.iter().enumerate().skip(self.tape.variable + 1) {
            let (done, rest) = registers.split_at_mut(place);
            execute(arithmetic, instruction, done, rest);
            revise(instruction, done, &mut rest[0]);
        }
        self.result()
    }
}

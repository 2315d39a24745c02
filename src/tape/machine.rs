//! The one interpreter of the tape, for values, dual numbers and enclosures alike.

use std::ops::Range;

use super::{Cell, Curve, CurvePart, Fold, Folding, Instruction, Jumps, Program, Scalar, Source, Tape, Tie};
use crate::functions::incomplete::Shaped;
use crate::number::{Function, Special};
use crate::syntax::Constant;

/// Rows are folded in blocks of this many, so that rounding errors grow with the root of their number.
const BLOCK_ROWS: usize = 1024;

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

    /// Sets `out` to a number from a column.
    fn load(self, out: &mut Self::Value, cell: Cell<'_>, bits: u32) {
        *out = given_cell(self, cell, bits);
    }
    /// Readies a result for use as an operand.
    #[inline(always)]
    fn finish(self, _result: &mut Self::Value, _bits: u32) {}

    fn negate(self, out: &mut Self::Value, a: &Self::Value);
    fn add(self, out: &mut Self::Value, a: &Self::Value, b: &Self::Value);
    fn subtract(self, out: &mut Self::Value, a: &Self::Value, b: &Self::Value);
    fn multiply(self, out: &mut Self::Value, a: &Self::Value, b: &Self::Value);
    fn divide(self, out: &mut Self::Value, a: &Self::Value, b: &Self::Value);
    /// A power from 2 to `MAX_MULTIPLIED_POWER`.
    fn small_power(self, out: &mut Self::Value, base: &Self::Value, exponent: u8);
    fn power(self, out: &mut Self::Value, base: &Self::Value, exponent: &Self::Value);
    fn call(self, out: &mut Self::Value, function: Function, a: &Self::Value);
    fn special(self, out: &mut Self::Value, function: Special, a: &Self::Value);
    fn curve(self, out: &mut Self::Value, curve: &Curve, part: CurvePart, a: &Self::Value, bits: u32);
    fn sin_cos(self, sine: &mut Self::Value, cosine: &mut Self::Value, angle: &Self::Value);
    fn incomplete(self, out: &mut Self::Value, function: Shaped<'_, Self::Value>, a: &Self::Value);
    fn angle(self, out: &mut Self::Value, v: &Self::Value, u: &Self::Value);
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
    /// The operands are those of [`Instruction::Derivative`]: the value, its slope and the guard.
    fn derivative(self, out: &mut Self::Value, operands: [&Self::Value; 3], jumps: Jumps);

    fn splice(
        self,
        out: &mut Self::Value,
        condition: &Self::Value,
        then: &Self::Value,
        otherwise: &Self::Value,
    ) {
        self.choose(out, condition, then, otherwise);
    }

    /// The total of a loop, if there is a faster way to it than row by row. The registers of its body are scratch.
    fn folded(
        self,
        _folding: &Folding<'_>,
        _registers: &mut [Self::Value],
        _bits: u32,
    ) -> Option<Self::Value> {
        None
    }

    /// One point cannot show that `inner` is constant. An undefined `term` then leaves its derivative in doubt.
    fn unless_constant(self, out: &mut Self::Value, _inner: &Self::Value, term: &Self::Value) {
        out.clone_from(term);
    }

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

pub(crate) fn given_cell<A: Arithmetic>(arithmetic: A, cell: Cell<'_>, bits: u32) -> A::Value {
    let mut value = match cell {
        Cell::Double(value) => arithmetic.given(Given::Parameter(&Scalar::Double(value)), bits),
        Cell::Scalar(scalar) => arithmetic.given(Given::Parameter(scalar), bits),
        Cell::Decimal(text, _) => {
            let mut value = arithmetic.given(Given::Literal(text.trim_start_matches('-')), bits);
            if text.starts_with('-') {
                let size = value.clone();
                arithmetic.negate(&mut value, &size);
            }
            value
        }
    };
    arithmetic.freeze(&mut value, bits);
    value
}

/// Computes `rest[0]` from the registers before it.
#[inline(always)]
pub(crate) fn execute<A: Arithmetic>(
    arithmetic: A,
    instruction: &Instruction,
    done: &[A::Value],
    rest: &mut [A::Value],
    tape: &Tape,
    bits: u32,
) {
    let at = |register: u32| &done[register as usize];
    let [out, later @ ..] = rest else { return };
    match *instruction {
        Instruction::Load(_) | Instruction::Cosine | Instruction::Loop { .. } | Instruction::Total(..) => {}
        Instruction::Special(function, a) => arithmetic.special(out, function, at(a)),
        Instruction::Curve(curve, part, a) => {
            arithmetic.curve(out, &tape.curves[curve as usize], part, at(a), bits)
        }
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
        Instruction::Incomplete(function, shapes, a) => {
            arithmetic.incomplete(out, Shaped { function, shapes: shapes.map(at) }, at(a))
        }
        Instruction::Angle(v, u) => arithmetic.angle(out, at(v), at(u)),
        Instruction::Min(a, b) => arithmetic.min(out, at(a), at(b)),
        Instruction::Max(a, b) => arithmetic.max(out, at(a), at(b)),
        Instruction::Below(a, b, tie) => arithmetic.below(out, at(a), at(b), tie),
        Instruction::Choose(a, b, c) => arithmetic.choose(out, at(a), at(b), at(c)),
        Instruction::Splice(a, b, c) => arithmetic.splice(out, at(a), at(b), at(c)),
        Instruction::UnlessConstant(a, b) => arithmetic.unless_constant(out, at(a), at(b)),
        Instruction::Derivative { of, slope, guard, jumps } => {
            arithmetic.derivative(out, [at(of), at(slope), at(guard)], jumps)
        }
    }
}

/// Runs a loop's body for one row.
#[inline(always)]
fn run_row<A: Arithmetic>(
    arithmetic: A,
    tape: &Tape,
    registers: &mut [A::Value],
    body: Range<usize>,
    row: usize,
    bits: u32,
) {
    for place in body {
        let (done, rest) = registers.split_at_mut(place);
        match &tape.instructions[place] {
            Instruction::Load(Source::Column(column)) => {
                arithmetic.load(&mut rest[0], tape.columns[*column as usize].cell(row), bits)
            }
            instruction => execute(arithmetic, instruction, done, rest, tape, bits),
        }
        arithmetic.finish(&mut rest[0], bits);
    }
}

/// The fold of a loop's term over some rows, of which there must be one.
#[inline(never)]
pub(crate) fn fold_rows<A: Arithmetic>(
    arithmetic: A,
    folding: &Folding<'_>,
    registers: &mut [A::Value],
    rows: Range<usize>,
    bits: u32,
) -> A::Value {
    let mut spare = registers[folding.body.end].clone();
    let mut join = |total: &mut Option<A::Value>, part: &A::Value| match total {
        None => *total = Some(part.clone()),
        Some(total) => {
            match folding.fold {
                Fold::Sum => arithmetic.add(&mut spare, total, part),
                Fold::Product => arithmetic.multiply(&mut spare, total, part),
            }
            std::mem::swap(total, &mut spare);
        }
    };
    let mut total = None;
    for first in rows.clone().step_by(BLOCK_ROWS) {
        let mut block = None;
        for row in first..rows.end.min(first + BLOCK_ROWS) {
            run_row(arithmetic, folding.tape, registers, folding.body.clone(), row, bits);
            join(&mut block, &registers[folding.term]);
        }
        block.iter().for_each(|block| join(&mut total, block));
    }
    total.expect("no column is empty")
}

/// The registers of a formula in one kind of value, with the constants already computed.
#[derive(Clone)]
pub(crate) struct Machine<'f, V> {
    tape: &'f Tape,
    registers: Vec<V>,
    bits: u32,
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
        let mut machine = Self { tape, registers: vec![variable; tape.instructions.len()], bits };
        let given = |given| arithmetic.given(given, bits);
        let mut place = 0;
        while place < tape.variable {
            let out = &mut machine.registers[place];
            match tape.instructions[place] {
                Instruction::Load(Source::Literal(word)) => *out = given(Given::Literal(tape.text(word))),
                Instruction::Load(Source::Parameter(index)) => {
                    *out = given(Given::Parameter(&program.parameters[index as usize]))
                }
                Instruction::Load(Source::Cell { column, row }) => {
                    arithmetic.load(out, tape.columns[column as usize].cell(row as usize), bits)
                }
                Instruction::Load(Source::Constant(Constant::Pi)) => *out = given(Given::Pi),
                Instruction::Load(Source::Constant(Constant::E)) => {
                    arithmetic.call(out, Function::Exp, &given(Given::Literal("1")));
                }
                _ => place = machine.step(arithmetic, place),
            }
            arithmetic.freeze(&mut machine.registers[place], bits);
            place += 1;
        }
        machine
    }

    /// The same machine in another kind of value.
    pub(crate) fn map<W>(&self, convert: impl Fn(&V) -> W) -> Machine<'f, W> {
        Machine { tape: self.tape, registers: self.registers.iter().map(convert).collect(), bits: self.bits }
    }

    pub(crate) fn tape(&self) -> &'f Tape {
        self.tape
    }

    pub(crate) fn registers(&self) -> &[V] {
        &self.registers
    }

    pub(crate) fn constants(&self) -> &[V] {
        &self.registers[..self.tape.variable]
    }

    pub(crate) fn register_mut(&mut self, place: usize) -> &mut V {
        &mut self.registers[place]
    }

    /// Executes the instruction at `place`, or the whole loop that starts there. Returns the result's place.
    pub(crate) fn step<A: Arithmetic<Value = V>>(&mut self, arithmetic: A, place: usize) -> usize {
        match self.tape.instructions[place] {
            Instruction::Loop { end, .. } => {
                self.repeat(arithmetic, place);
                end as usize
            }
            ref instruction => {
                let (done, rest) = self.registers.split_at_mut(place);
                execute(arithmetic, instruction, done, rest, self.tape, self.bits);
                arithmetic.finish(&mut rest[0], self.bits);
                place
            }
        }
    }

    /// The result of a tape that is laid out by row.
    pub(super) fn result_in_row<A: Arithmetic<Value = V>>(&mut self, arithmetic: A, row: usize) -> &V {
        let body = self.tape.variable + 1..self.tape.instructions.len();
        run_row(arithmetic, self.tape, &mut self.registers, body, row, self.bits);
        self.result()
    }

    #[inline(never)]
    fn repeat<A: Arithmetic<Value = V>>(&mut self, arithmetic: A, place: usize) {
        let Some(folding) = Folding::at(self.tape, place) else { return };
        let (registers, bits) = (&mut self.registers[..], self.bits);
        registers[folding.body.end] = match arithmetic.folded(&folding, registers, bits) {
            Some(total) => total,
            None => fold_rows(arithmetic, &folding, registers, 0..folding.rows, bits),
        };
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
    /// given the instruction and the registers before it. It does not see the body of a loop.
    #[inline(always)]
    pub(crate) fn run<A: Arithmetic<Value = V>>(
        &mut self,
        arithmetic: A,
        revise: impl FnMut(&Instruction, &[V], &mut V),
    ) -> &V {
        self.run_until(self.tape.instructions.len(), arithmetic, revise);
        self.result()
    }

    /// The same for the instructions before `end`, which is in no loop.
    #[inline(always)]
    pub(crate) fn run_until<A: Arithmetic<Value = V>>(
        &mut self,
        end: usize,
        arithmetic: A,
        mut revise: impl FnMut(&Instruction, &[V], &mut V),
    ) {
        let instructions = &self.tape.instructions[..end];
        let mut place = self.tape.variable + 1;
        while place < instructions.len() {
            if let Instruction::Loop { .. } = instructions[place] {
                place = self.step(arithmetic, place);
            }
            let (done, rest) = self.registers.split_at_mut(place);
            execute(arithmetic, &instructions[place], done, rest, self.tape, self.bits);
            revise(&instructions[place], done, &mut rest[0]);
            arithmetic.finish(&mut rest[0], self.bits);
            place += 1;
        }
    }
}

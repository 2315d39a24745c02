//! The instructions of the tape.

use crate::number::Function;
use crate::syntax::{Constant, Word};

/// The place of an instruction on the tape, and of its result in a machine.
pub(crate) type Register = u32;

/// Whether a comparison holds between equal numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Tie {
    Holds,
    Fails,
}

/// A value that is not computed from others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Source {
    Literal(Word),
    Constant(Constant),
    Parameter(u32),
    Variable,
}

/// In the instructions named after a constant, that constant is the last operand. They save most of the
/// work on derivatives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Instruction {
    Load(Source),
    Negate(Register),
    Add(Register, Register),
    Subtract(Register, Register),
    Multiply(Register, Register),
    Divide(Register, Register),
    PlusConstant(Register, Register),
    MinusConstant(Register, Register),
    TimesConstant(Register, Register),
    OverConstant(Register, Register),
    /// The constant divided by the first operand.
    UnderConstant(Register, Register),
    SmallPower(Register, u8),
    Power(Register, Register),
    ToConstant(Register, Register),
    Call(Function, Register),
    /// Writes the sine here and the cosine in the next register.
    SinCos(Register),
    /// Holds the place of that cosine.
    Cosine,
    Min(Register, Register),
    Max(Register, Register),
    /// 1 if the first operand is below the second, else 0.
    Below(Register, Register, Tie),
    /// The second operand if the first is 1, else the third.
    Choose(Register, Register, Register),
}

impl Instruction {
    pub(crate) fn for_each_operand(self, mut visit: impl FnMut(Register)) {
        self.map(|operand| {
            visit(operand);
            operand
        });
    }

    pub(crate) fn map(self, mut new: impl FnMut(Register) -> Register) -> Self {
        use Instruction::*;
        match self {
            Load(_) | Cosine => self,
            Negate(a) => Negate(new(a)),
            Add(a, b) => Add(new(a), new(b)),
            Subtract(a, b) => Subtract(new(a), new(b)),
            Multiply(a, b) => Multiply(new(a), new(b)),
            Divide(a, b) => Divide(new(a), new(b)),
            PlusConstant(a, b) => PlusConstant(new(a), new(b)),
            MinusConstant(a, b) => MinusConstant(new(a), new(b)),
            TimesConstant(a, b) => TimesConstant(new(a), new(b)),
            OverConstant(a, b) => OverConstant(new(a), new(b)),
            UnderConstant(a, b) => UnderConstant(new(a), new(b)),
            SmallPower(a, exponent) => SmallPower(new(a), exponent),
            Power(a, b) => Power(new(a), new(b)),
            ToConstant(a, b) => ToConstant(new(a), new(b)),
            Call(function, a) => Call(function, new(a)),
            SinCos(a) => SinCos(new(a)),
            Min(a, b) => Min(new(a), new(b)),
            Max(a, b) => Max(new(a), new(b)),
            Below(a, b, tie) => Below(new(a), new(b), tie),
            Choose(a, b, c) => Choose(new(a), new(b), new(c)),
        }
    }
}

/// The constants come first, then the variable, then all that depends on it.
#[derive(Debug)]
pub(crate) struct Tape {
    pub(crate) instructions: Vec<Instruction>,
    pub(crate) variable: usize,
    pub(crate) result: usize,
    /// The text of the literals.
    pub(super) words: String,
}

impl Tape {
    pub(crate) fn text(&self, word: Word) -> &str {
        word.within(&self.words)
    }
}

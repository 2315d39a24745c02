//! The instructions of the tape.

use super::curve::CurvePart;
use crate::functions::SpecialRules;
use crate::number::{Breaks, Function, Incomplete, Special};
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
    /// The current row's cell in one of the tape's columns.
    Column(u32),
    /// The cell of one of them in a fixed row.
    Cell {
        column: u32,
        row: u32,
    },
}

/// Whether a value has a part that can jump, such as `floor` or `if`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Jumps {
    Never,
    Possibly,
}

/// How the rows' terms are joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Fold {
    Sum,
    Product,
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
    Special(Special, Register),
    /// A part of one of the tape's curves through data, at the operand.
    Curve(u32, CurvePart, Register),
    /// Writes the sine here and the cosine in the next register.
    SinCos(Register),
    /// Holds the place of that cosine.
    Cosine,
    /// The function with its two shapes, which are constants, of the last operand.
    Incomplete(Incomplete, [Register; 2], Register),
    /// `atan2` of its operands.
    Angle(Register, Register),
    Min(Register, Register),
    Max(Register, Register),
    /// 1 if the first operand is below the second, else 0.
    Below(Register, Register, Tie),
    /// The second operand if the first is 1, else the third.
    Choose(Register, Register, Register),
    /// The same between two formulas for one smooth function. Each is right wherever it is defined, and the
    /// condition only says which is the more accurate.
    Splice(Register, Register, Register),
    /// The second operand, or 0 where that is undefined and the first is constant nearby.
    UnlessConstant(Register, Register),
    /// The derivative of `of`. It is `slope` where all three are defined, and undefined where `of` is. Elsewhere it
    /// is *in doubt*: the rules of calculus do not apply, and it may exist or not.
    Derivative {
        of: Register,
        slope: Register,
        guard: Register,
        jumps: Jumps,
    },
    /// Runs the instructions from here to the `Total` at `end` once for each row. Loops do not nest.
    Loop {
        end: Register,
        rows: u32,
    },
    /// Ends a loop, and holds the fold of its operand over the rows.
    Total(Fold, Register),
}

impl Instruction {
    /// If it applies a function, the breaks of that function and the argument.
    pub(super) fn breaks(self) -> Option<(Breaks, Register)> {
        match self {
            Self::Call(function, argument) => Some((function.entry().breaks, argument)),
            Self::Special(function, argument) => Some((function.breaks(), argument)),
            _ => None,
        }
    }

    /// Whether its result is made of pieces, even if its operands are analytic. A curve through data does not count:
    /// it has so many pieces that a Taylor model gains only by keeping to one.
    pub(crate) fn is_piecewise(self) -> bool {
        matches!(self, Self::Angle(..) | Self::Min(..) | Self::Max(..) | Self::Below(..))
            || self.breaks().is_some_and(|(breaks, _)| breaks.make_pieces())
    }

    #[inline(always)]
    pub(crate) fn for_each_operand(self, mut visit: impl FnMut(Register)) {
        self.map(|operand| {
            visit(operand);
            operand
        });
    }

    #[inline(always)]
    pub(crate) fn map(self, mut new: impl FnMut(Register) -> Register) -> Self {
        use Instruction::*;
        match self {
            Load(_) | Cosine | Loop { .. } => self,
            Total(fold, a) => Total(fold, new(a)),
            Self::Special(function, a) => Self::Special(function, new(a)),
            Curve(curve, part, a) => Curve(curve, part, new(a)),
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
            Self::Incomplete(function, [a, b], u) => Self::Incomplete(function, [new(a), new(b)], new(u)),
            Angle(v, u) => Angle(new(v), new(u)),
            Min(a, b) => Min(new(a), new(b)),
            Max(a, b) => Max(new(a), new(b)),
            Below(a, b, tie) => Below(new(a), new(b), tie),
            Choose(a, b, c) => Choose(new(a), new(b), new(c)),
            Splice(a, b, c) => Splice(new(a), new(b), new(c)),
            UnlessConstant(a, b) => UnlessConstant(new(a), new(b)),
            Derivative { of, slope, guard, jumps } => {
                Derivative { of: new(of), slope: new(slope), guard: new(guard), jumps }
            }
        }
    }
}

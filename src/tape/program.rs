//! A tape together with the values of its parameters and its data.
//!
//! These types hold each other, since a parameter or an item of a list may be the value of another program.

use std::sync::Arc;

use super::{Curve, Decimals, Instruction, Source};
#[cfg(feature = "mp")]
use crate::number::Mp;
use crate::number::{Function, Rational};
use crate::syntax::Word;

#[derive(Clone)]
pub(crate) struct Program {
    pub(crate) tape: Arc<Tape>,
    pub(crate) parameters: Vec<Scalar>,
}

/// A real number that keeps its exact meaning until a precision is chosen.
#[derive(Clone)]
pub(crate) enum Scalar {
    Double(f64),
    #[cfg(feature = "mp")]
    Mp(Mp),
    /// A decimal literal, perhaps with a minus sign.
    Decimal(Arc<str>),
    /// The value of a program without a variable.
    Computed(Program),
}

/// What `read` makes of a decimal without its sign, negated if it has one.
#[inline]
pub(crate) fn signed<T>(decimal: &str, read: impl Fn(&str) -> T, negate: impl Fn(T) -> T) -> T {
    decimal.strip_prefix('-').map_or_else(|| read(decimal), |size| negate(read(size)))
}

impl Scalar {
    /// The number as a fraction, if it is plain arithmetic on short ones.
    pub(super) fn fraction(&self) -> Option<Rational> {
        use Instruction::*;
        let Program { tape, parameters } = match self {
            Self::Computed(program) => program,
            Self::Decimal(text) => return signed(text, Rational::of_literal, |size| size.map(Rational::neg)),
            Self::Double(value) => return Rational::of_double(*value),
            #[cfg(feature = "mp")]
            Self::Mp(value) => {
                let double = value.as_rug().to_f64();
                return Rational::of_double(double).filter(|_| *value.as_rug() == double);
            }
        };
        let mut values: Vec<Option<Rational>> = Vec::new();
        for &instruction in &tape.instructions[..tape.variable] {
            let of = |register: u32| values[register as usize];
            let floor = |value: Rational| Rational::new(value.split().0, 1);
            let value = || match instruction {
                Load(Source::Literal(word)) => Rational::of_literal(tape.text(word)),
                Load(Source::Parameter(index)) => parameters[index as usize].fraction(),
                Negate(a) => Some(of(a)?.neg()),
                Add(a, b) => of(a)?.add(of(b)?),
                Subtract(a, b) => of(a)?.add(of(b)?.neg()),
                Multiply(a, b) => of(a)?.mul(of(b)?),
                Divide(a, b) => of(a)?.mul(of(b)?.recip()?),
                SmallPower(a, exponent) => of(a)?.powi(exponent.into()),
                ToConstant(a, b) => of(a)?.powi(i32::try_from(of(b)?.to_integer()?).ok()?),
                Call(Function::Floor, a) => floor(of(a)?),
                Call(Function::Ceil, a) => Some(floor(of(a)?.neg())?.neg()),
                _ => None,
            };
            values.push(value());
        }
        *values.get(tape.result)?
    }
}

/// The constants come first, then the variable, then all that depends on it.
pub(crate) struct Tape {
    pub(crate) instructions: Vec<Instruction>,
    pub(crate) variable: usize,
    pub(crate) result: usize,
    /// The text of the literals.
    pub(super) words: String,
    pub(crate) columns: Vec<Arc<Column>>,
    pub(crate) curves: Vec<Arc<Curve>>,
    work: u64,
    has_guarded_derivative: bool,
}

impl Tape {
    pub(super) fn new(
        instructions: Vec<Instruction>,
        variable: usize,
        result: usize,
        words: String,
        columns: Vec<Arc<Column>>,
        curves: Vec<Arc<Curve>>,
    ) -> Self {
        let cost = |(place, instruction): (usize, &Instruction)| match *instruction {
            Instruction::Loop { end, rows } => u64::from(rows) * (u64::from(end) - place as u64),
            _ => 1,
        };
        let work = instructions.iter().enumerate().map(cost).sum();
        let has_guarded_derivative = instructions[variable..]
            .iter()
            .any(|instruction| matches!(instruction, Instruction::Derivative { .. }));
        Self { instructions, variable, result, words, columns, curves, work, has_guarded_derivative }
    }

    /// A tape with other instructions on the same literals and data.
    pub(crate) fn with_instructions(
        &self,
        instructions: Vec<Instruction>,
        variable: usize,
        result: usize,
    ) -> Self {
        Self::new(
            instructions,
            variable,
            result,
            self.words.clone(),
            self.columns.clone(),
            self.curves.clone(),
        )
    }

    /// Whether there is a derivative that can be in doubt.
    #[inline]
    pub(crate) fn has_guarded_derivative(&self) -> bool {
        self.has_guarded_derivative
    }

    /// The instructions that setting up and running the tape once executes.
    pub(crate) fn work(&self) -> u64 {
        self.work
    }

    /// The instructions with their places, with each loop as its total alone.
    pub(crate) fn outside_loops(&self) -> impl Iterator<Item = (usize, &Instruction)> {
        let mut resume = 0;
        self.instructions.iter().enumerate().filter(move |&(place, instruction)| {
            if let Instruction::Loop { end, .. } = instruction {
                resume = *end as usize;
            }
            place >= resume
        })
    }

    pub(crate) fn text(&self, word: Word) -> &str {
        word.within(&self.words)
    }
}

/// A list of numbers that a sum runs over.
#[derive(Clone)]
pub(crate) enum Column {
    Doubles(Vec<f64>),
    Decimals(Decimals),
    Scalars(Vec<Scalar>),
    /// Successive integers: the first, and how many.
    Range(i64, usize),
}

/// One number of a column.
pub(crate) enum Cell<'a> {
    Double(f64),
    /// A decimal that no `f64` need equal, with the nearest one.
    Decimal(&'a str, f64),
    Scalar(&'a Scalar),
}

impl Column {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Doubles(values) => values.len(),
            Self::Decimals(decimals) => decimals.len(),
            Self::Scalars(values) => values.len(),
            Self::Range(_, count) => *count,
        }
    }

    /// The first row whose float is not finite.
    pub(crate) fn first_not_finite(&self) -> Option<usize> {
        if let Self::Doubles(values) = self {
            values.iter().position(|value| !value.is_finite())
        } else {
            None
        }
    }

    /// Whether both were given as the same floats, or as the same text.
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Doubles(a), Self::Doubles(b)) => a == b,
            (Self::Decimals(a), Self::Decimals(b)) => a.is_same(b),
            _ => false,
        }
    }

    /// Floats on either side of a cell. `None` if it is neither a float nor a decimal.
    #[inline(always)]
    pub(crate) fn bounds(&self, row: usize) -> Option<(f64, f64)> {
        match self.cell(row) {
            Cell::Double(value) => Some((value, value)),
            Cell::Decimal(_, nearest) => Some((nearest.next_down(), nearest.next_up())),
            Cell::Scalar(_) => None,
        }
    }

    /// The same for all cells.
    pub(crate) fn extremes(&self) -> Option<(f64, f64)> {
        let widened = |(least, greatest): (f64, f64), row| {
            self.bounds(row).map(|(lo, hi)| (least.min(lo), greatest.max(hi)))
        };
        (1..self.len()).try_fold(self.bounds(0)?, widened)
    }

    #[inline(always)]
    pub(crate) fn cell(&self, row: usize) -> Cell<'_> {
        match self {
            Self::Doubles(values) => Cell::Double(values[row]),
            Self::Decimals(decimals) => match decimals.inexact_text(row) {
                Some(text) => Cell::Decimal(text, decimals.nearest(row)),
                None => Cell::Double(decimals.nearest(row)),
            },
            Self::Scalars(values) => Cell::Scalar(&values[row]),
            Self::Range(first, _) => Cell::Double((first + row as i64) as f64),
        }
    }
}

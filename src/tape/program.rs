//! A tape together with the values of its parameters.

use std::sync::Arc;

use super::{Instruction, Machine, Source, Tape, Values};
#[cfg(feature = "mp")]
use crate::number::Mp;
use crate::number::{Float, Function, Kernel, Rational, Round};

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
        if let Self::Decimal(text) = self {
            return signed(text, Rational::of_literal, |size| size.map(Rational::neg));
        }
        let Self::Computed(Program { tape, parameters }) = self else {
            let double = self.nearest::<f64>(f64::MANTISSA_DIGITS);
            #[cfg(feature = "mp")]
            if matches!(self, Self::Mp(value) if *value.as_rug() != double) {
                return None;
            }
            return Rational::of_double(double);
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

    pub(crate) fn nearest<F: Float>(&self, bits: u32) -> F {
        match self {
            Self::Double(value) => value.convert(bits, Round::Nearest),
            #[cfg(feature = "mp")]
            Self::Mp(value) => value.convert(bits, Round::Nearest),
            Self::Decimal(text) => signed(text, |size| F::from_literal(size, bits), F::neg),
            Self::Computed(program) => Machine::new(program, Values::NEW, bits, F::zero()).result().clone(),
        }
    }
}

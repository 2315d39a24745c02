//! A tape together with the values of its parameters.

use std::sync::Arc;

use super::{Machine, Tape, Values};
#[cfg(feature = "mp")]
use crate::number::Mp;
use crate::number::{Float, Kernel, Round};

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
    /// The value of a program without a variable.
    Computed(Program),
}

impl Scalar {
    pub(crate) fn nearest<F: Float>(&self, bits: u32) -> F {
        match self {
            Self::Double(value) => value.convert(bits, Round::Nearest),
            #[cfg(feature = "mp")]
            Self::Mp(value) => value.convert(bits, Round::Nearest),
            Self::Computed(program) => Machine::new(program, Values::NEW, bits, F::zero()).result().clone(),
        }
    }
}

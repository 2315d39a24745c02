//! One evaluation of the objective.

use std::fmt;

use crate::method::Sense;
use crate::number::{Float, Round};

/// The rule that chose a trial's point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Step {
    /// An end of the interval, or the part with the lowest bound.
    Global,
    /// Local improvement next to the best point, or a Newton step of the proof.
    Local,
}

impl fmt::Display for Step {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Global => "global",
            Self::Local => "local",
        })
    }
}

/// An evaluation of f, and perhaps f', at a point.
#[derive(Clone, Debug, PartialEq)]
pub struct Trial<F = f64> {
    pub(crate) x: F,
    pub(crate) f: F,
    /// Zero unless `has_derivative`.
    pub(crate) df: F,
    pub(crate) has_derivative: bool,
    pub(crate) step: Step,
}

impl<F: Float> Trial<F> {
    #[inline]
    pub(crate) fn new(x: F, f: F, df: Option<F>, step: Step) -> Self {
        Self { x, f, has_derivative: df.is_some(), df: df.unwrap_or_else(F::zero), step }
    }

    /// The point.
    pub fn x(&self) -> &F {
        &self.x
    }

    /// The value of f, or NaN where it is undefined.
    pub fn f(&self) -> &F {
        &self.f
    }

    /// The value of f', if the method used it.
    pub fn df(&self) -> Option<&F> {
        self.has_derivative.then_some(&self.df)
    }

    /// The rule that chose the point.
    pub fn step(&self) -> Step {
        self.step
    }

    #[inline]
    pub(crate) fn signed(self, sense: Sense) -> Self {
        Self { f: sense.signed(self.f), df: sense.signed(self.df), ..self }
    }

    pub(crate) fn convert<T: Float>(&self, bits: u32) -> Trial<T> {
        let convert = |number: &F| number.convert(bits, Round::Nearest);
        Trial::new(convert(&self.x), convert(&self.f), self.df().map(convert), self.step)
    }
}

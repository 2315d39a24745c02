//! The hypotenuse, the angle of a point, and the cardinal sine.

use crate::functions::notation::{Meaning, Notation};
use crate::functions::rules::{Named, WrittenOut};
use crate::functions::symbols::{Built, Formulas};
use crate::number::{Composite, Function};

pub(crate) const HYPOT: Notation = Notation::binary("hypot", Meaning::Composite(Composite::Hypot));
pub(crate) const ATAN2: Notation = Notation::binary("atan2", Meaning::Composite(Composite::Angle));
pub(crate) const SINC: Notation = Notation::unary("sincpi", Meaning::Composite(Composite::Sinc));

/// sqrt(a^2 + b^2)
#[derive(Clone, Copy)]
pub(crate) struct Hypot;

impl Named for Hypot {
    const NOTATIONS: &[&Notation] = &[&HYPOT];
}

impl WrittenOut for Hypot {
    fn formula<S: Formulas>(self, with: &mut S, arguments: &[S::Id]) -> Built<S> {
        let (first, second) = (with.square(arguments[0])?, with.square(arguments[1])?);
        let total = with.added(first, second)?;
        with.call(Function::Sqrt, total)
    }
}

/// It is one instruction, whose rules are in `angle.rs`.
#[derive(Clone, Copy)]
pub(crate) struct Angle;

impl Named for Angle {
    const NOTATIONS: &[&Notation] = &[&ATAN2];
}

impl WrittenOut for Angle {
    fn formula<S: Formulas>(self, with: &mut S, arguments: &[S::Id]) -> Built<S> {
        with.angle(arguments[0], arguments[1])
    }
}

/// sin(pi u)/(pi u), and 1 at 0.
#[derive(Clone, Copy)]
pub(crate) struct Sinc;

impl Named for Sinc {
    const NOTATIONS: &[&Notation] = &[&SINC];
}

impl WrittenOut for Sinc {
    fn formula<S: Formulas>(self, with: &mut S, arguments: &[S::Id]) -> Built<S> {
        let (u, pi, one) = (arguments[0], with.pi()?, with.decimal("1"));
        let angle = with.multiplied(pi, u)?;
        let sine = with.call(Function::Sin, angle)?;
        let quotient = with.divided(sine, angle)?;
        with.if_nonzero(u, quotient, one)
    }
}

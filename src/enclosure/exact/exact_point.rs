//! Points that are known exactly, though no float need equal them: by an exact form, or by an equation that holds there.

use super::form::Exact;
use super::points::Points;
use super::tracked::Tracked;
use crate::enclosure::algebra::Algebra;
use crate::enclosure::lifted::{Lifted, track};
use crate::functions::{Lack, Maybe};
use crate::interval::{Endpoint, Interval};
use crate::tape::{Machine, Program, Scalar};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Side {
    Left,
    Right,
}

impl Side {
    pub(crate) const BOTH: [Self; 2] = [Self::Left, Self::Right];

    pub(crate) fn sign(self) -> i32 {
        if self == Self::Left { -1 } else { 1 }
    }

    pub(crate) fn opposite(self) -> Self {
        if self == Self::Left { Self::Right } else { Self::Left }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Level {
    Number(Exact),
    /// The value of an earlier register.
    Register(usize),
}

/// At the exact point, this register equals this level.
#[derive(Clone, Debug)]
pub(crate) struct Equation {
    pub(crate) register: usize,
    pub(crate) level: Level,
}

/// One real number.
#[derive(Clone, Debug)]
pub(crate) struct ExactPoint<E> {
    x: Interval<E>,
    exact: Exact,
    /// What is known of a point that has no form of its own.
    pin: Option<Equation>,
}

impl<E: Endpoint> ExactPoint<E> {
    pub(crate) fn of_exact(exact: Exact, bits: u32) -> Self {
        Self { x: Tracked::of_exact(exact.clone(), bits).bounds, exact, pin: None }
    }

    pub(crate) fn of_point(x: &E, bits: u32) -> Self {
        let x = Interval::point(x.clone());
        let exact = Tracked::of_bounds(x.clone(), bits).exact().cloned();
        Self { x, exact: exact.unwrap_or_else(Exact::place), pin: None }
    }

    /// A number that is known to lie in `x`.
    pub(crate) fn of_scalar(scalar: &Scalar, x: Interval<E>, bits: u32) -> Self {
        let exact = track::<E>(scalar, bits).ok().and_then(|number| number.exact().cloned());
        Self { x, exact: exact.unwrap_or_else(Exact::place), pin: None }
    }

    /// A place in `x` at which the pin is proven to hold.
    pub(super) fn pinned(x: Interval<E>, pin: Equation) -> Self {
        Self { x, exact: Exact::place(), pin: Some(pin) }
    }

    pub(crate) fn x(&self) -> &Interval<E> {
        &self.x
    }

    /// The number, unless it is known only by its bounds or by an equation.
    pub(crate) fn form(&self) -> Option<&Exact> {
        Some(&self.exact).filter(|exact| **exact != Exact::place())
    }

    /// Whether it is known by an equation, which names registers of one tape.
    pub(crate) fn is_pinned(&self) -> bool {
        self.pin.is_some()
    }

    /// The same point in another type.
    #[cfg(feature = "mp")]
    pub(crate) fn convert<T: Endpoint>(&self, bits: u32) -> ExactPoint<T> {
        ExactPoint { x: self.tracked(bits).bounds, exact: self.exact.clone(), pin: self.pin.clone() }
    }

    /// Whether exact forms show that the two are one number.
    pub(crate) fn is_same_as(&self, other: &Self) -> bool {
        self.exact == other.exact && self.exact != Exact::place()
    }

    /// Whether it is known by what a register from this one on holds.
    pub(in crate::enclosure) fn is_pinned_from(&self, register: usize) -> bool {
        self.pin.as_ref().is_some_and(|pin| pin.register >= register)
    }

    pub(in crate::enclosure) fn tracked<C: Endpoint>(&self, bits: u32) -> Tracked<C> {
        Tracked::new(self.exact.enclose(bits).meet(&self.x.convert(bits)), Some(self.exact.clone()), bits)
    }

    pub(in crate::enclosure) fn registers<'p>(
        &self,
        program: &'p Program,
        bits: u32,
    ) -> Machine<'p, Maybe<Tracked<E>>> {
        run(program, &Points::new(bits), self.tracked(bits), Some(self))
    }
}

/// Runs a program in an algebra. If that is about an exact point, the variable must tend to it. The point's equation
/// then gives its register an exact value there, which bounds alone would never show.
pub(in crate::enclosure) fn run<'p, A: Algebra, E>(
    program: &'p Program,
    algebra: &A,
    variable: A::Value,
    exact_point: Option<&ExactPoint<E>>,
) -> Machine<'p, Maybe<A::Value>> {
    run_until(program.tape.instructions.len(), program, algebra, variable, exact_point)
}

/// The same for the instructions before `end`.
pub(in crate::enclosure) fn run_until<'p, A: Algebra, E>(
    end: usize,
    program: &'p Program,
    algebra: &A,
    variable: A::Value,
    exact_point: Option<&ExactPoint<E>>,
) -> Machine<'p, Maybe<A::Value>> {
    let (bits, pin) = (algebra.bits(), exact_point.and_then(|point| point.pin.as_ref()));
    let mut machine = Machine::new(program, Lifted(algebra), bits, Err(Lack::Unknown));
    let apply_pin = |done: &[Maybe<A::Value>], value: &mut Maybe<A::Value>| {
        let head = match pin.filter(|pin| pin.register == done.len()).map(|pin| &pin.level) {
            Some(Level::Number(level)) => Some(Tracked::of_exact(level.clone(), bits)),
            Some(Level::Register(other)) => done[*other].as_ref().ok().and_then(|other| algebra.head(other)),
            None => None,
        };
        if let (Some(head), Ok(value)) = (head, value) {
            algebra.pin(value, head);
        }
    };
    let mut variable = Ok(variable);
    apply_pin(machine.constants(), &mut variable);
    *machine.variable() = variable;
    machine.run_until(end, Lifted(algebra), |_, done, value| apply_pin(done, value));
    machine
}

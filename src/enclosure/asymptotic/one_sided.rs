//! Settles a derivative that is in doubt at an exact point, from the function's expansions on the two sides.
//!
//! It exists there if the sides on which the function is defined, of which there must be one, have the same finite
//! one-sided derivative.

use std::cell::OnceCell;
use std::cmp::Ordering;

use super::arithmetic::Expansions;
use super::expansion::{Expansion, LeadingPart};
use super::tail::{LimitPoint, far_out};
use crate::enclosure::algebra::Algebra;
use crate::enclosure::exact::{self, ExactPoint, Points, Side, Tracked};
use crate::enclosure::jet::enclose;
use crate::enclosure::lifted::Lifted;
use crate::enclosure::signs::Signs;
use crate::functions::{Calculus, Lack, Maybe};
use crate::interval::{Endpoint, Image, Interval, Regularity};
use crate::tape::{Instruction, Machine, Program, Scalar};

/// The terms of an expansion. A difference quotient loses one, and each inner derivative another.
const TERMS: usize = 10;

/// What one side of the point says of the derivative there.
enum Evidence<E> {
    /// The function is undefined on this side.
    Outside,
    /// The one-sided derivative.
    Slope(Tracked<E>),
    /// The one-sided derivative if there is one.
    OnlyCandidate(Tracked<E>),
    /// The function jumps, or its slope is infinite.
    NoSlope,
    Unknown,
}

/// Every register on one side of the point.
struct OneSide<'p, E> {
    side: Side,
    expansions: Expansions<E>,
    registers: Machine<'p, Maybe<Expansion<E>>>,
}

impl<'p, E: Endpoint> OneSide<'p, E> {
    fn new(exact_point: &ExactPoint<E>, side: Side, program: &'p Program, bits: u32) -> Option<Self> {
        let expansions = Expansions::new(far_out::<E>().convert(bits), TERMS, None, bits);
        let x = LimitPoint::Place(exact_point.clone(), side).x(&expansions).ok()?;
        let registers = exact::run(program, &expansions, x, Some(exact_point));
        Some(Self { side, expansions, registers })
    }

    /// For the function in the register `of`, with `value` at the point. `slope` is the register of its derivative.
    fn evidence(&self, of: usize, value: &Maybe<Tracked<E>>, slope: Option<usize>) -> Evidence<E> {
        let function = match self.registers.register(of) {
            Ok(function) => function,
            Err(Lack::Undefined) => return Evidence::Outside,
            Err(Lack::Unknown) => return Evidence::Unknown,
        };
        let quotient = value.clone().and_then(|value| {
            let rise = Lifted(&self.expansions).sub(function, &self.expansions.constant(value))?;
            self.expansions.mul(&rise, &self.expansions.power_of_z(self.side.sign(), 1))
        });
        match quotient.ok().and_then(|quotient| quotient.leading_part()) {
            Some(LeadingPart::Infinite(_)) => return Evidence::NoSlope,
            Some(LeadingPart::Level { level, .. }) if !level.is_varying() => return Evidence::Slope(level),
            _ => {}
        }
        // Rounding may hide whether the function is continuous. If it is, then by the mean value theorem the
        // difference quotient has the limit of the derivative. If not, there is no derivative at all.
        match slope.and_then(|slope| self.registers.register(slope).as_ref().ok()?.leading_part()) {
            Some(LeadingPart::Infinite(_)) => Evidence::NoSlope,
            Some(LeadingPart::Level { level, .. }) if !level.is_varying() => Evidence::OnlyCandidate(level),
            _ => Evidence::Unknown,
        }
    }
}

fn from_both_sides<E: Endpoint>([left, right]: [Evidence<E>; 2]) -> Maybe<Tracked<E>> {
    use Evidence::*;
    match (left, right) {
        (NoSlope, _) | (_, NoSlope) | (Outside, Outside) => Err(Lack::Undefined),
        (Slope(slope), Outside) | (Outside, Slope(slope)) => Ok(slope),
        (Slope(left), Slope(right)) if left.sub(&right).is_zero() => Ok(left),
        (Slope(left) | OnlyCandidate(left), Slope(right) | OnlyCandidate(right))
            if left.sub(&right).sign().is_some_and(Ordering::is_ne) =>
        {
            Err(Lack::Undefined)
        }
        _ => Err(Lack::Unknown),
    }
}

/// A point with its two sides, which are computed when first needed.
struct Point<'a, 'p, E> {
    exact_point: &'a ExactPoint<E>,
    program: &'p Program,
    bits: u32,
    sides: OnceCell<[Option<OneSide<'p, E>>; 2]>,
}

impl<'a, 'p, E: Endpoint> Point<'a, 'p, E> {
    fn new(exact_point: &'a ExactPoint<E>, program: &'p Program, bits: u32) -> Self {
        Self { exact_point, program, bits, sides: OnceCell::new() }
    }

    fn derivative(&self, of: usize, value: &Maybe<Tracked<E>>, slope: Option<usize>) -> Maybe<Tracked<E>> {
        if matches!(value, Err(Lack::Undefined)) {
            return Err(Lack::Undefined);
        }
        let sides = self.sides.get_or_init(|| {
            Side::BOTH.map(|side| OneSide::new(self.exact_point, side, self.program, self.bits))
        });
        let evidence = |one_side: &Option<OneSide<E>>| {
            one_side.as_ref().map_or(Evidence::Unknown, |one_side| one_side.evidence(of, value, slope))
        };
        from_both_sides(sides.each_ref().map(evidence))
    }

    fn registers(&self) -> Machine<'p, Maybe<Tracked<E>>> {
        let (tape, mut machine) = (&*self.program.tape, self.exact_point.registers(self.program, self.bits));
        if !tape.has_guarded_derivative() {
            return machine;
        }
        let (points, mut place) = (Points::new(self.bits), tape.variable + 1);
        while place < tape.instructions.len() {
            // What is known stays true. All else is tried again, since its operands may have been settled.
            let is_unknown = matches!(machine.register(place), Err(Lack::Unknown));
            match tape.instructions[place] {
                Instruction::Derivative { of, .. } if is_unknown => {
                    let settled = self.derivative(of as usize, machine.register(of as usize), Some(place));
                    *machine.register_mut(place) = settled;
                }
                Instruction::Loop { end, .. } if machine.register(end as usize).is_ok() => {
                    place = end as usize
                }
                Instruction::Loop { .. } => place = machine.step(Lifted(&points), place),
                _ if is_unknown => _ = machine.step(Lifted(&points), place),
                _ => {}
            }
            place += 1;
        }
        machine
    }
}

impl<E: Endpoint> ExactPoint<E> {
    /// f at this very point, with each derivative outside a loop settled as far as expansions can.
    pub(crate) fn value(&self, program: &Program, bits: u32) -> Option<Image<E>> {
        match Point::new(self, program, bits).registers().result() {
            Ok(value) => Some(Image::new(value.bounds.clone(), Regularity::Defined)),
            Err(Lack::Undefined) => Some(Image::undefined()),
            Err(Lack::Unknown) => None,
        }
    }

    /// The signs that f may have at this very point.
    pub(crate) fn signs(&self, program: &Program, bits: u32) -> Signs {
        match Point::new(self, program, bits).registers().result() {
            Ok(value) => Signs::of_bounds(&value.sharpened().bounds),
            Err(lack) => Signs::of_lack(*lack),
        }
    }
}

/// Bounds on f and f' at a finite decimal, each if it is proven to exist there.
pub(crate) fn value_and_slope<E: Endpoint>(
    program: &Program,
    x: &str,
    bits: u32,
) -> [Option<Interval<E>>; 2] {
    let x = Scalar::Decimal(x.into());
    let exact_point = ExactPoint::of_scalar(&x, enclose::<E>(&x, bits).range, bits);
    let point = Point::new(&exact_point, program, bits);
    let value = point.registers().result().clone();
    let slope = value.clone().and_then(|_| point.derivative(program.tape.result, &value, None));
    [value, slope].map(|number| number.ok().map(|number| number.bounds))
}

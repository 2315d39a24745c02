//! Finds the exact place at which a part of the formula meets a level that makes f singular.
//!
//! Any exact number is a sound place, and an equation proves its own solution, so this only guesses.

use std::f64::consts::{FRAC_PI_2, PI};

use crate::enclosure::{Encloser, Equation, Exact, ExactPoint, Extent, Level, exact_constants};
use crate::interval::{Endpoint, Interval, Regularity};
use crate::number::{Domain, Function, Rational};
use crate::tape::{Instruction, Program};

/// How many parts of a formula are examined in one box.
const MOST_SUSPECTS: usize = 4;

/// What makes a place worth finding.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sought {
    /// f is not smooth there.
    Singularity,
    /// f is 0 there.
    Root,
    /// A sine or a cosine is 1 or -1 there, so that a divisor can touch 0 without a change of sign.
    Crest,
    /// A singularity at `u - c = 0`, recorded as `u = c`. Every other term in u, such as `c - u` or the constraint
    /// `u > c`, is then known exactly there too.
    SharedSingularity,
}

/// A search between two points.
pub(crate) struct Crossing<'a, 'f, E> {
    pub(crate) encloser: &'a mut Encloser<'f, E>,
    pub(crate) program: &'f Program,
    pub(crate) ends: [&'a Interval<E>; 2],
    pub(crate) bits: u32,
    /// Counts the evaluations.
    pub(crate) boxes: &'a mut u64,
}

/// The level in `range` at which an instruction on that operand is not smooth.
fn critical_level<E: Endpoint>(instruction: Instruction, range: &Interval<E>) -> Option<Exact> {
    let range: Interval<f64> = range.convert(f64::MANTISSA_DIGITS);
    let whole = |value: f64| Exact::of_double(value).filter(|_| range.contains(&value));
    match instruction {
        Instruction::Call(function @ (Function::Tan | Function::Sec | Function::Cot | Function::Csc), _) => {
            let offset = if matches!(function, Function::Tan | Function::Sec) { 1.0 } else { 0.0 };
            let quarters = 2.0 * ((range.middle() - offset * FRAC_PI_2) / PI).round() + offset;
            Exact::pi().mul(&Exact::of_double(quarters / 2.0)?)
        }
        Instruction::Call(Function::Floor | Function::Ceil, _) | Instruction::Special(..) => {
            whole(range.middle().round())
        }
        Instruction::Call(function, _) => match function.entry().domain {
            Domain::Closed(start, end) | Domain::Open(start, end) => whole(start).or_else(|| whole(end)),
            Domain::Reals => whole(0.0),
        },
        _ => whole(0.0),
    }
}

impl<E: Endpoint> Crossing<'_, '_, E> {
    fn evaluate(&mut self, x: &Interval<E>, extent: Extent) {
        *self.boxes += 1;
        self.encloser.over(x, extent);
    }

    /// The factor of a register that makes it vanish.
    fn vanishing(&self, mut register: usize) -> usize {
        use Instruction::*;
        let vanishes = |operand: &u32| self.encloser.register(*operand as usize).value.has_zero();
        loop {
            let factor = match self.program.tape.instructions[register] {
                Multiply(a, b) => [a, b].into_iter().find(vanishes),
                Negate(a)
                | TimesConstant(a, _)
                | OverConstant(a, _)
                | Divide(a, _)
                | SmallPower(a, _)
                | ToConstant(a, _) => Some(a),
                Call(Function::Abs | Function::Sqrt | Function::Cbrt, a) => Some(a),
                _ => None,
            };
            match factor.filter(vanishes) {
                Some(factor) => register = factor as usize,
                None => return register,
            }
        }
    }

    fn pin_at(&self, register: usize, level: Exact) -> Equation {
        let register = if level == Exact::int(0) { self.vanishing(register) } else { register };
        Equation { register, level: Level::Number(level) }
    }

    /// The operands that may make an instruction lose regularity in the box that was last evaluated.
    fn suspects(&self) -> Vec<Equation> {
        use Instruction::*;
        let (tape, jet) = (&*self.program.tape, |register: u32| self.encloser.register(register as usize));
        let suspect = |(place, &instruction): (usize, &Instruction)| {
            let operand = match instruction {
                _ if self.encloser.register(place).regularity == Regularity::Smooth => return None,
                Below(a, b, _) | Min(a, b) | Max(a, b) => {
                    let pin =
                        Equation { register: a.max(b) as usize, level: Level::Register(a.min(b) as usize) };
                    return jet(a).value.touches(&jet(b).value).then_some(pin);
                }
                Divide(_, a)
                | UnderConstant(a, _)
                | Power(a, _)
                | ToConstant(a, _)
                | Call(_, a)
                | Special(_, a) => a,
                _ => return None,
            };
            let is_new = jet(operand).regularity >= Regularity::Continuous;
            let level = critical_level(instruction, &jet(operand).value).filter(|_| is_new)?;
            Some(self.pin_at(operand as usize, level))
        };
        tape.outside_loops()
            .skip_while(|(place, _)| *place <= tape.variable)
            .filter_map(suspect)
            .take(MOST_SUSPECTS)
            .collect()
    }

    /// The angles that may be a multiple of pi/2 in the box that was last evaluated.
    fn crests(&self) -> Vec<Equation> {
        use Instruction::{Call, SinCos};
        let crest = |(_, &instruction): (usize, &Instruction)| {
            let (Call(Function::Sin | Function::Cos, angle) | SinCos(angle)) = instruction else {
                return None;
            };
            let range: Interval<f64> =
                self.encloser.register(angle as usize).value.convert(f64::MANTISSA_DIGITS);
            let quarter_turns = (range.middle() / FRAC_PI_2).round();
            let level = Exact::pi().mul(&Exact::of_double(quarter_turns / 2.0)?)?;
            range.touches(&level.enclose(f64::MANTISSA_DIGITS)).then(|| self.pin_at(angle as usize, level))
        };
        let tape = &*self.program.tape;
        let varying = tape.outside_loops().skip_while(|(place, _)| *place <= tape.variable);
        varying.filter_map(crest).take(MOST_SUSPECTS).collect()
    }

    /// `u - c = 0` as `u = c`, and `c - u = 0` likewise.
    fn as_equation(&self, pin: Equation) -> Option<Equation> {
        use Instruction::{MinusConstant, Subtract};
        let (MinusConstant(a, b) | Subtract(a, b)) = self.program.tape.instructions[pin.register] else {
            return None;
        };
        let is_zero = matches!(&pin.level, Level::Number(level) if *level == Exact::int(0));
        is_zero.then_some(Equation { register: a.max(b) as usize, level: Level::Register(a.min(b) as usize) })
    }

    /// A simple number in `range` at which the pin holds exactly.
    fn recognised(&mut self, pin: &Equation, range: &Interval<E>) -> Option<ExactPoint<E>> {
        let (near, bits): (Interval<f64>, _) = (range.convert(f64::MANTISSA_DIGITS), self.bits);
        let margin = near.width() / 64.0;
        let inner = if range == &self.ends[0].hull(self.ends[1]) {
            margin
        } else {
            -4.0 * f64::EPSILON * near.magnitude()
        };
        let simplest = |unit: f64| {
            Rational::simplest_between((near.lo + inner) / unit, (near.hi - inner) / unit).map(Exact::from)
        };
        let constants = exact_constants(self.program, range, bits);
        let guesses =
            [simplest(1.0), simplest(PI).and_then(|turns| turns.mul(&Exact::pi()))].into_iter().flatten();
        let mut exact_points = guesses
            .chain(constants.into_iter().take(MOST_SUSPECTS))
            .map(|guess| ExactPoint::of_exact(guess, bits));
        exact_points.find(|exact_point| {
            if exact_point.x().lo <= self.ends[0].hi || exact_point.x().hi >= self.ends[1].lo {
                return false;
            }
            *self.boxes += 1;
            pin.holds_at(exact_point, self.program, bits)
        })
    }

    /// An exact point strictly between the ends.
    pub(crate) fn find(&mut self, sought: Sought) -> Option<ExactPoint<E>> {
        let whole = self.ends[0].hull(self.ends[1]);
        self.evaluate(&whole, Extent::Box);
        let pins = match sought {
            Sought::Singularity => self.suspects(),
            Sought::Crest => self.crests(),
            Sought::SharedSingularity => {
                self.suspects().into_iter().filter_map(|pin| self.as_equation(pin)).collect()
            }
            Sought::Root => vec![self.pin_at(self.program.tape.result, Exact::int(0))],
        };
        let slopes: Vec<_> =
            pins.iter().map(|pin| pin.excess(self.encloser, self.bits).map(|[_, slope]| slope)).collect();
        pins.iter().zip(slopes).find_map(|(pin, slope)| match slope.filter(|slope| !slope.has_zero()) {
            Some(_) => {
                let pinned = pin.solve(self.program, self.encloser, self.ends, self.bits, self.boxes)?;
                Some(self.recognised(pin, pinned.x()).unwrap_or(pinned))
            }
            None => self.recognised(pin, &whole),
        })
    }
}

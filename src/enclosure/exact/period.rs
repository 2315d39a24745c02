//! Proves that a formula repeats.

use super::exact_point::ExactPoint;
use super::form::Exact;
use super::tracked::Tracked;
use crate::functions::Constant;
use crate::interval::Endpoint;
use crate::number::{Function, Rational, Shape};
use crate::tape::{Instruction, Program, Register};

/// How a register depends on x.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Constant,
    /// A constant times x, plus a constant.
    Affine,
    /// It depends on x only through waves of affine angles.
    Periodic,
    Other,
}

/// What an angle grows by from one wave to the next.
#[derive(Clone, Copy)]
enum Turn {
    TwoPi,
    One,
}

/// A function of an angle that repeats with each turn of it.
#[derive(Clone, Copy)]
pub(super) struct Wave {
    angle: usize,
    turn: Turn,
}

impl Wave {
    /// That of a trigonometric function, or of a sawtooth: u - floor(u), or u - v floor(u/v) as `mod` is written out.
    pub(super) fn of(instruction: Instruction, earlier: &[Instruction]) -> Option<Self> {
        use Instruction::*;
        let at = |register: Register| earlier[register as usize];
        let (angle, turn) = match instruction {
            Call(function, angle) if matches!(function.entry().shape, Shape::Periodic(..)) => {
                (angle, Turn::TwoPi)
            }
            SinCos(angle) => (angle, Turn::TwoPi),
            Subtract(u, taken) => {
                let (steps, scale) = match at(taken) {
                    TimesConstant(steps, v) => (steps, Some(v)),
                    _ => (taken, None),
                };
                // `round` will not do: it breaks a tie one way below 0 and the other way above.
                let Call(Function::Floor | Function::Ceil, angle) = at(steps) else { return None };
                let is_same_u = scale.map_or(angle == u, |v| at(angle) == OverConstant(u, v));
                (is_same_u.then_some(angle)?, Turn::One)
            }
            _ => return None,
        };
        Some(Self { angle: angle as usize, turn })
    }
}

impl Kind {
    /// That of an instruction after the variable, from the kinds of all the registers before it on the tape.
    pub(super) fn of(instruction: Instruction, tape: &[Instruction], earlier: &[Self]) -> Self {
        use Instruction::*;
        if Wave::of(instruction, tape).is_some_and(|wave| earlier[wave.angle] == Self::Affine) {
            return Self::Periodic;
        }
        let mut operands = Vec::new();
        instruction.for_each_operand(|operand| operands.push(earlier[operand as usize]));
        match instruction {
            Loop { .. } | Total(..) | Load(_) => Self::Other,
            Cosine => earlier[earlier.len() - 1],
            _ if operands.contains(&Self::Other) => Self::Other,
            _ if !operands.contains(&Self::Affine) => Self::Periodic,
            Negate(_) | Add(..) | Subtract(..) | PlusConstant(..) | MinusConstant(..) | TimesConstant(..)
            | OverConstant(..)
                if !operands.contains(&Self::Periodic) =>
            {
                Self::Affine
            }
            _ => Self::Other,
        }
    }
}

/// An upper bound on a period of f. There is one if x occurs only in affine angles with commensurable rates.
pub(crate) fn period<E: Endpoint>(program: &Program, bits: u32) -> Option<E> {
    let (tape, instructions) = (&*program.tape, &program.tape.instructions);
    let (mut kinds, mut waves) = (vec![Kind::Constant; tape.variable], Vec::new());
    kinds.push(Kind::Affine);
    for &instruction in &instructions[kinds.len()..] {
        waves.extend(Wave::of(instruction, instructions).filter(|wave| kinds[wave.angle] == Kind::Affine));
        kinds.push(Kind::of(instruction, instructions, &kinds));
    }
    if kinds[tape.result] != Kind::Periodic {
        return None;
    }
    let [at_zero, at_one] =
        [0, 1].map(|x| ExactPoint::<E>::of_exact(Exact::int(x), bits).registers(program, bits));
    // In turns for each unit of x.
    let frequency = |&Wave { angle, turn }: &Wave| {
        let rate = at_one.register(angle).as_ref().ok()?.sub(at_zero.register(angle).as_ref().ok()?);
        Some(match turn {
            Turn::TwoPi => rate.div(&Tracked::of_exact(Exact::pi().mul(&Exact::int(2))?, bits)),
            Turn::One => rate,
        })
    };
    let first = frequency(waves.first()?).filter(|frequency| !frequency.bounds.has_zero())?;
    // After this many turns of the first angle, every angle has made whole turns.
    let mut turns = Rational::ONE;
    for wave in &waves[1..] {
        let share = frequency(wave)?.div(&first).exact()?.rational()?.mul(turns)?;
        turns = turns.mul(Rational::new(share.denominator(), 1)?)?;
    }
    Some(Tracked::of_exact(turns.into(), bits).div(&first).bounds.magnitude())
}

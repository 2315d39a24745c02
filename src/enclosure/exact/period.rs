//! Proves that a formula repeats.

use super::exact_point::ExactPoint;
use super::form::Exact;
use super::tracked::Tracked;
use crate::functions::Constant;
use crate::interval::Endpoint;
use crate::number::{Rational, Shape};
use crate::tape::{Instruction, Program};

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

/// The angle of an instruction that repeats with each turn of it.
pub(super) fn angle_of(instruction: Instruction) -> Option<usize> {
    match instruction {
        Instruction::Call(function, angle) if matches!(function.entry().shape, Shape::Periodic(..)) => {
            Some(angle as usize)
        }
        Instruction::SinCos(angle) => Some(angle as usize),
        _ => None,
    }
}

impl Kind {
    /// That of an instruction after the variable, from those of all the registers before it.
    pub(super) fn of(instruction: Instruction, earlier: &[Self]) -> Self {
        use Instruction::*;
        let mut operands = Vec::new();
        instruction.for_each_operand(|operand| operands.push(earlier[operand as usize]));
        match instruction {
            Loop { .. } | Total(..) | Load(_) => Self::Other,
            Cosine => earlier[earlier.len() - 1],
            _ if operands.contains(&Self::Other) => Self::Other,
            _ if !operands.contains(&Self::Affine) || angle_of(instruction).is_some() => Self::Periodic,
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
    let tape = &*program.tape;
    let (mut kinds, mut angles) = (vec![Kind::Constant; tape.variable], Vec::new());
    kinds.push(Kind::Affine);
    for &instruction in &tape.instructions[kinds.len()..] {
        angles.extend(angle_of(instruction).filter(|&angle| kinds[angle] == Kind::Affine));
        kinds.push(Some(Kind::of(instruction, &kinds)).filter(|&kind| kind != Kind::Other)?);
    }
    let [at_zero, at_one] =
        [0, 1].map(|x| ExactPoint::<E>::of_exact(Exact::int(x), bits).registers(program, bits));
    let rate = |angle: usize| {
        Some(at_one.register(angle).as_ref().ok()?.sub(at_zero.register(angle).as_ref().ok()?))
    };
    let first = rate(*angles.first()?)
        .filter(|rate| !rate.bounds.has_zero() && kinds[tape.result] == Kind::Periodic)?;
    // After this many turns of the first angle, every angle has made whole turns.
    let mut turns = Rational::ONE;
    for &angle in &angles[1..] {
        let share = rate(angle)?.div(&first).exact()?.rational()?.mul(turns)?;
        turns = turns.mul(Rational::new(share.denominator(), 1)?)?;
    }
    let angle = Exact::pi().mul(&turns.add(turns)?.into())?;
    Some(Tracked::of_exact(angle, bits).div(&first).bounds.magnitude())
}

//! Proves that a formula repeats.

use super::exact_point::ExactPoint;
use super::form::Exact;
use super::tracked::Tracked;
use crate::functions::Constant;
use crate::interval::Endpoint;
use crate::number::{Rational, Shape};
use crate::tape::{Instruction, Program};

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Kind {
    Constant,
    /// A constant times x, plus a constant.
    Affine,
    /// It depends on x only through waves of affine angles.
    Periodic,
}

/// An upper bound on a period of f. There is one if x occurs only in affine angles with commensurable rates.
pub(crate) fn period<E: Endpoint>(program: &Program, bits: u32) -> Option<E> {
    use Instruction::*;
    let tape = &*program.tape;
    let (mut kinds, mut angles) = (vec![Kind::Constant; tape.variable], Vec::new());
    kinds.push(Kind::Affine);
    for &instruction in &tape.instructions[kinds.len()..] {
        let mut operands = Vec::new();
        instruction.for_each_operand(|operand| operands.push(kinds[operand as usize]));
        kinds.push(match (instruction, operands.contains(&Kind::Affine)) {
            (Loop { .. }, _) => return None,
            (_, false) => Kind::Periodic,
            (Call(function, _), _) if !matches!(function.entry().shape, Shape::Periodic(..)) => return None,
            (Call(_, angle) | SinCos(angle), _) => {
                angles.push(angle as usize);
                Kind::Periodic
            }
            (
                Negate(_) | Add(..) | Subtract(..) | PlusConstant(..) | MinusConstant(..) | TimesConstant(..)
                | OverConstant(..),
                _,
            ) if !operands.contains(&Kind::Periodic) => Kind::Affine,
            _ => return None,
        });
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

//! Follows the two branches of a pole through the tape.
//!
//! Across a pole of `tan(x)` the values fill two rays, whose hull is every number. From the hull alone,
//! `tan(x)^2` could be 0 there. So each ray is carried on by itself for as long as the two stay apart.

use super::arithmetic::Jets;
use super::bounds::Jet;
use crate::functions::Extent;
use crate::interval::{Endpoint, Interval, Regularity};
use crate::number::{Shape, Wave};
use crate::tape::{Instruction, Register, Tape, execute};

/// Two intervals that together hold every value.
type Pair<E> = [Interval<E>; 2];

pub(super) struct Branches<'f, E> {
    /// By register. An entry is current only while its register is `Partial`.
    pairs: Vec<Option<Pair<E>>>,
    tape: &'f Tape,
    bits: u32,
}

fn split_at_zero<E: Endpoint>(range: &Interval<E>) -> Option<Pair<E>> {
    (range.lo.below_zero() && range.hi.above_zero())
        .then(|| [Interval::new(range.lo.clone(), E::zero()), Interval::new(E::zero(), range.hi.clone())])
}

/// The branches of a function that is one wave over another.
fn of_ratio<E: Endpoint>(waves: [Wave; 2], angle: &Interval<E>) -> Option<Pair<E>> {
    let [above, below] = angle.waves(waves);
    Some(split_at_zero(&below)?.map(|half| above.div_out(&half)))
}

impl<'f, E: Endpoint> Branches<'f, E> {
    pub(super) fn new(tape: &'f Tape, bits: u32) -> Self {
        Self { pairs: Vec::new(), tape, bits }
    }

    /// The values of an instruction where the operand `pivot` lies in `part`, if it is defined anywhere there.
    fn restricted(
        &self,
        instruction: Instruction,
        done: &[Jet<E>],
        pivot: Register,
        part: &Interval<E>,
    ) -> Option<Interval<E>> {
        let mut operands = Vec::new();
        let renumbered = instruction.map(|register| {
            let jet = done[register as usize].clone();
            operands.push(if register == pivot { Jet { value: part.clone(), ..jet } } else { jet });
            operands.len() as Register - 1
        });
        let mut results = [Jet::variable(), Jet::variable()];
        execute(Jets::over(Extent::Point), &renumbered, &operands, &mut results, self.tape, self.bits);
        let [result, _] = results;
        (result.regularity > Regularity::Undefined).then_some(result.value)
    }

    /// The operand to take in two parts: one that has branches, or else one whose zero makes a pole.
    fn pivot(&self, instruction: Instruction, done: &[Jet<E>]) -> Option<(Register, Pair<E>)> {
        use Instruction::*;
        let mut branched = None;
        instruction.for_each_operand(|register| {
            if branched.is_none() && done[register as usize].regularity == Regularity::Partial {
                branched = self.pairs[register as usize].clone().map(|pair| (register, pair));
            }
        });
        branched.or_else(|| match instruction {
            Divide(_, zero) | UnderConstant(zero, _) | ToConstant(zero, _) => {
                Some((zero, split_at_zero(&done[zero as usize].value)?))
            }
            _ => None,
        })
    }

    fn find(&self, instruction: Instruction, done: &[Jet<E>]) -> Option<Pair<E>> {
        if let Instruction::Call(function, angle) = instruction
            && let Shape::Periodic(above, below) = function.entry().shape
            && below != Wave::One
        {
            return of_ratio([above, below], &done[angle as usize].value);
        }
        let (pivot, parts) = self.pivot(instruction, done)?;
        let [first, second] = parts.map(|part| self.restricted(instruction, done, pivot, &part));
        Some([first.clone().or(second.clone())?, second.or(first)?])
    }

    /// Narrows the result of the instruction that follows `done`, if a pole may have widened it.
    #[inline(always)]
    pub(super) fn narrow(&mut self, instruction: &Instruction, done: &[Jet<E>], result: &mut Jet<E>) {
        if result.regularity == Regularity::Partial {
            self.follow(*instruction, done, result);
        }
    }

    #[cold]
    fn follow(&mut self, instruction: Instruction, done: &[Jet<E>], result: &mut Jet<E>) {
        self.pairs.resize(self.pairs.len().max(done.len() + 1), None);
        let pair = self.find(instruction, done);
        let hull = pair.as_ref().map(|[first, second]| first.hull(second));
        if let Some(hull) = hull.filter(|hull| hull.touches(&result.value)) {
            result.value = result.value.meet(&hull);
        }
        self.pairs[done.len()] = pair.filter(|[first, second]| !first.touches(second));
    }
}

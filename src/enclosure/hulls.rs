//! Bounds a sum over data by one row, whose cells are known only to lie between their columns' extremes.
//!
//! Every true row is such a row. So if that one has a value on the place, each has one in its range. That costs next to
//! nothing, and often shows that a long sum is defined.

use super::algebra::Algebra;
use super::exact::Tracked;
use super::lifted::Lifted;
use crate::functions::{Lack, Maybe};
use crate::interval::Interval;
use crate::tape::{Fold, Folding, Instruction, Source, execute};

pub(super) fn bounded<A: Algebra>(
    algebra: &A,
    folding: &Folding<'_>,
    registers: &[Maybe<A::Value>],
) -> Maybe<A::Value> {
    let (tape, bits, mut registers) = (folding.tape, algebra.bits(), registers.to_vec());
    for place in folding.body.clone() {
        let (done, rest) = registers.split_at_mut(place);
        match &tape.instructions[place] {
            Instruction::Load(Source::Column(column)) => {
                let (least, greatest) = tape.columns[*column as usize].extremes().ok_or(Lack::Unknown)?;
                rest[0] =
                    Ok(algebra
                        .constant(Tracked::of_bounds(Interval::new(least, greatest).convert(bits), bits)));
            }
            instruction => execute(Lifted(algebra), instruction, done, rest, tape, bits),
        }
    }
    let term =
        registers[folding.term].as_ref().ok().filter(|_| folding.fold == Fold::Sum).ok_or(Lack::Unknown)?;
    algebra.within(algebra.range(term).mul_out(&Interval::point(folding.rows as f64).convert(bits)))
}

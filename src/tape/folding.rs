//! A loop of the tape, as an arithmetic sees it that can fold many rows at once.

use std::ops::Range;

use super::{Fold, Instruction, Tape};

/// One loop, about to run.
#[derive(Clone)]
pub(crate) struct Folding<'t> {
    pub(crate) tape: &'t Tape,
    /// The places of the instructions that run for each row. The `Total` follows them.
    pub(crate) body: Range<usize>,
    pub(crate) rows: usize,
    pub(crate) fold: Fold,
    /// The register that is folded.
    pub(crate) term: usize,
}

impl<'t> Folding<'t> {
    /// The loop that starts at this place, if one does.
    pub(crate) fn at(tape: &'t Tape, place: usize) -> Option<Self> {
        let Instruction::Loop { end, rows } = tape.instructions[place] else { return None };
        let Instruction::Total(fold, term) = tape.instructions[end as usize] else { return None };
        Some(Self { tape, body: place + 1..end as usize, rows: rows as usize, fold, term: term as usize })
    }

    /// Whether the total is among the tape's constants.
    pub(crate) fn is_constant(&self) -> bool {
        self.body.end < self.tape.variable
    }
}

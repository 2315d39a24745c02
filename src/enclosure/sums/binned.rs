//! The bins that may stand in for the rows of a tape's loops.

use std::sync::Arc;

use crate::tape::{Bins, Folding, Instruction, Source, Tape};

/// By the place at which a loop ends.
#[derive(Clone)]
pub(crate) struct BinnedLoops(Vec<(usize, Arc<Bins>)>);

/// The column that a loop reads, if it reads just one.
fn only_column(folding: &Folding<'_>) -> Option<usize> {
    let mut columns =
        folding.tape.instructions[folding.body.clone()].iter().filter_map(|instruction| match instruction {
            Instruction::Load(Source::Column(column)) => Some(*column as usize),
            _ => None,
        });
    columns.next().filter(|_| columns.next().is_none())
}

impl BinnedLoops {
    /// `None` unless each loop that depends on the variable has bins. Otherwise a pass would be needed all the same.
    pub(crate) fn of(tape: &Tape) -> Option<Self> {
        let mut by_column = vec![None; tape.columns.len()];
        let mut loops = Vec::new();
        for folding in (tape.variable..tape.instructions.len()).filter_map(|place| Folding::at(tape, place)) {
            let column =
                only_column(&folding).filter(|&column| tape.columns[column].len() == folding.rows)?;
            if by_column[column].is_none() {
                by_column[column] = Some(Arc::new(Bins::of(&tape.columns[column])?));
            }
            loops.push((folding.body.end, by_column[column].clone()?));
        }
        Some(Self(loops))
    }

    pub(in crate::enclosure) fn of_loop(&self, folding: &Folding<'_>) -> Option<&Bins> {
        self.0.iter().find(|(end, _)| *end == folding.body.end).map(|(_, bins)| &**bins)
    }
}

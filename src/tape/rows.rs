//! Writes a short loop out, row by row.

use std::collections::HashMap;

use super::graph::{Built, Graph, Id};
use super::{Fold, Instruction, Source};

/// The most operations of a sum that is written out for the sake of its singular places.
const MOST_EXPOSED: usize = 2_000;

impl Graph {
    /// All that `values` need and that has a number for each row, operands first.
    fn body(&self, values: &[Id]) -> Vec<Id> {
        let has_rows = |id| self.at(id).rows.is_some();
        let mut body: Vec<Id> = values.iter().flat_map(|&value| self.reached(value, has_rows)).collect();
        body.sort_unstable();
        body.dedup();
        body
    }

    /// The values in each row of the first, unless that takes more than `most` operations.
    pub(super) fn by_row<const COUNT: usize>(
        &mut self,
        values: [Id; COUNT],
        most: usize,
    ) -> Built<Option<Vec<[Id; COUNT]>>> {
        let (body, rows) = (self.body(&values), self.at(values[0]).rows.map_or(1, |rows| rows.count));
        if body.len().saturating_mul(rows as usize) > most {
            return Ok(None);
        }
        let in_row = |row| {
            let mut copies = HashMap::with_capacity(body.len());
            for &id in &body {
                let copy = match self.at(id).instruction {
                    Instruction::Load(Source::Column(column)) => {
                        Instruction::Load(Source::Cell { column, row })
                    }
                    other => other.map(|operand| copies.get(&operand).copied().unwrap_or(operand)),
                };
                copies.insert(id, self.add(copy)?);
            }
            Ok(values.map(|id| copies.get(&id).copied().unwrap_or(id)))
        };
        (0..rows).map(in_row).collect::<Built<_>>().map(Some)
    }

    /// The fold of `term` over its rows, written out if it is short. A proof finds no exact places inside a loop, and
    /// it needs them to settle a derivative.
    pub(super) fn exposed_total(&mut self, fold: Fold, term: Id) -> Built {
        let Some(terms) = self.by_row([term], MOST_EXPOSED)? else {
            return self.add(Instruction::Total(fold, term));
        };
        let join = if fold == Fold::Sum { Instruction::Add } else { Instruction::Multiply };
        terms[1..].iter().try_fold(terms[0][0], |total, &[next]| self.add(join(total, next)))
    }

    pub(super) fn has_derivative_by_row(&self, term: Id) -> bool {
        let is_derivative = |id| matches!(self.at(id).instruction, Instruction::Derivative { .. });
        self.body(&[term]).into_iter().any(is_derivative)
    }
}

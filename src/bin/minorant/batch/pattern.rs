//! A row's problem, kept for the next rows that differ from it only in their ids and in plain numbers.

use std::sync::Arc;

use super::lookalikes::is_plain_decimal;
use super::memory::{Reusable, all_numbers, is_number};
use super::roles::Role;
use super::rows::{Context, Row, Task};
use crate::solve::Problem;

pub struct Pattern<'r> {
    row: &'r Row,
    pub task: Task<'r>,
    pub problem: Problem,
    /// The precision to start with.
    pub bits: u32,
    /// Of the columns that give the parameters.
    places: Vec<usize>,
}

impl<'r> Pattern<'r> {
    /// `None` if the row has constraints of its own, or ends that could depend on its parameters.
    pub fn new(
        row: &'r Row,
        task: &Task<'r>,
        problem: Problem,
        bits: u32,
        places: Vec<usize>,
    ) -> Option<Self> {
        (row.cell(Role::Where).is_none() && task.ends.iter().all(|end| is_number(end))).then(|| Self {
            row,
            task: task.clone(),
            problem,
            bits,
            places,
        })
    }

    /// Whether the row would give the same task and the same warnings.
    fn fits(&self, row: &Row) -> bool {
        let (own, header) = (&self.row.record, &row.header);
        let is_unread = |place: usize| {
            header.others.binary_search(&place).is_ok() && header.strays.iter().all(|stray| stray.0 != place)
        };
        Arc::ptr_eq(&self.row.header, header)
            && row.record.flaw.is_none()
            && row.record.convention == own.convention
            && own.cells.iter().zip(&row.record.cells).enumerate().all(|(place, (own, other))| {
                own == other
                    || header.at(Role::Id) == Some(place)
                    || (is_plain_decimal(&own.text) && is_plain_decimal(&other.text) && is_unread(place))
            })
    }

    /// Says whether the problem has become that of this row.
    pub fn adapt_to(&mut self, row: &Row, context: &Context) -> bool {
        if !self.fits(row) {
            return false;
        }
        row.warn_of_summary(&self.task, context);
        all_numbers(row, &self.places, context, |name, value| self.problem.formula.rebind(name, value))
    }
}

//! The lists that a curve goes through, and what can be wrong with them.

use std::ops::Range;
use std::sync::Arc;

use super::machine::{Arithmetic, Machine, given_cell};
use super::{Column, Program};
use crate::functions::CurveKind;

/// A list that keeps its exact meaning until a precision is chosen.
pub(crate) enum Data {
    Given(Arc<Column>),
    /// A formula in other lists, such as `t/60`, that is laid out by row.
    Computed(Program),
}

impl Data {
    /// The numbers in these rows, in any kind of value. `blank` is any such value.
    pub(crate) fn read<A: Arithmetic>(
        &self,
        arithmetic: A,
        rows: Range<usize>,
        bits: u32,
        blank: A::Value,
    ) -> Vec<A::Value> {
        match self {
            Self::Given(column) => rows.map(|row| given_cell(arithmetic, column.cell(row), bits)).collect(),
            Self::Computed(program) => {
                let mut machine = Machine::new(program, arithmetic, bits, blank);
                rows.map(|row| machine.result_in_row(arithmetic, row).clone()).collect()
            }
        }
    }
}

/// Why no curve goes through some data. Rows count from 0.
pub(crate) enum Flaw {
    /// A number is undefined, or beyond the range of `f64`.
    NotFinite { list: usize, row: usize },
    /// The knot in this row is not above the one before.
    NotIncreasing(usize),
    /// In `f64` it cannot be told from the one before.
    TooClose(usize),
}

pub(crate) trait Fit: Sized {
    /// The `lists` are xs, ys and perhaps slopes, each with `count` numbers, of which there are at least two.
    fn fit(kind: CurveKind, lists: Vec<Data>, count: usize) -> Result<Self, Flaw>;
}

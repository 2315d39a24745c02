//! Runs a plan over all rows, in the widest lanes that the processor has, and on threads.

use std::ops::Range;
use std::sync::Arc;

use fearless_simd::{Level, dispatch};

use super::block::{Block, ROWS};
use super::plan::{ARITY, Operation, Plan, Rising, Step, Term};
use crate::interval::{Interval, Regularity};
use crate::parallel;
use crate::tape::Column;

/// The blocks of a chunk are added one after the other, by one thread. Chunks are added in pairs.
pub(super) const CHUNK_ROWS: usize = 16 * ROWS;

/// A thread pays for its start if it has this many operations on one row to do.
const WORK_FOR_A_THREAD: usize = 100_000;

/// A function that runs row by row costs as much as this many operations in lanes.
const ROW_BY_ROW_COST: usize = 200;

/// What runs a pass. No result depends on it.
#[derive(Clone, Copy)]
pub(super) struct Hardware {
    pub(super) lanes: Level,
    pub(super) threads: usize,
}

impl Hardware {
    pub(super) fn for_plan(plan: &Plan, rows: usize) -> Self {
        let cost =
            |step: &Step| if let Operation::RowByRow(..) = step.operation { ROW_BY_ROW_COST } else { 1 };
        let worthwhile = plan.steps.iter().map(cost).sum::<usize>().saturating_mul(rows) / WORK_FOR_A_THREAD;
        let threads = if worthwhile > 1 { parallel::threads().min(worthwhile) } else { 1 };
        Self { lanes: Level::new(), threads: threads.min(rows.div_ceil(CHUNK_ROWS)) }
    }
}

/// The sums of a plan's terms over some rows.
pub(super) struct Totals {
    pub(super) sums: Vec<Interval<f64>>,
    /// The least of the rows that were summed.
    pub(super) regularity: Regularity,
    /// The rows of the blocks in which an operation failed, in order. They are in no sum.
    pub(super) left_out: Vec<Range<usize>>,
}

impl Totals {
    fn empty(terms: usize) -> Self {
        Self { sums: vec![Interval::int(0); terms], regularity: Regularity::Smooth, left_out: Vec::new() }
    }

    fn joined(mut self, other: Self) -> Self {
        self.sums.iter_mut().zip(&other.sums).for_each(|(sum, more)| *sum = sum.add_out(more));
        self.regularity = self.regularity.min(other.regularity);
        self.left_out.extend(other.left_out);
        self
    }
}

/// Joins neighbours until one is left, so that rounding errors grow with the logarithm of their number.
pub(in crate::enclosure) fn paired_up<T>(mut parts: Vec<T>, join: impl Fn(T, T) -> T) -> Option<T> {
    while parts.len() > 1 {
        let mut rest = std::mem::take(&mut parts).into_iter();
        while let Some(first) = rest.next() {
            parts.push(rest.next().into_iter().fold(first, &join));
        }
    }
    parts.pop()
}

/// The blocks of one thread. An operation writes into the spares, which then change places with its results.
struct Workspace {
    #[expect(clippy::vec_box, reason = "blocks change places without being copied")]
    blocks: Vec<Box<Block>>,
    spares: [Box<Block>; ARITY],
    sums: Vec<Block>,
}

impl Workspace {
    fn new(plan: &Plan) -> Self {
        let blank = Block::filled(&Interval::int(0));
        Self {
            blocks: plan.blocks.iter().map(|value| Box::new(Block::filled(value))).collect(),
            spares: std::array::from_fn(|_| Box::new(blank.clone())),
            sums: vec![blank; plan.summed.len()],
        }
    }

    #[inline(always)]
    fn run(&mut self, step: &Step, columns: &[Arc<Column>], first: usize) -> Regularity {
        let [a, b, c] = step.operands;
        let (a, b, c) = (&*self.blocks[a], &*self.blocks[b], &*self.blocks[c]);
        let [out, second, third] = &mut self.spares;
        let regularity = match step.operation {
            Operation::Fill(..) | Operation::Further => unreachable!("a plan has no such step"),
            Operation::Load(column) => out.load(&columns[column], first),
            Operation::Negate => out.negate(a),
            Operation::Add => out.add(a, b),
            Operation::Subtract => out.subtract(a, b),
            Operation::Multiply => out.multiply(a, b),
            Operation::Square => out.square(a),
            Operation::Reciprocal => out.reciprocal(a),
            Operation::Abs => out.abs(a),
            Operation::Min => out.min(a, b),
            Operation::Max => out.max(a, b),
            Operation::Rising(Rising::Exp) => out.exp(a),
            Operation::Rising(Rising::Expm1) => out.expm1(a),
            Operation::Rising(Rising::Ln) => out.ln(a),
            Operation::Rising(Rising::Log1p) => out.ln_1p(a),
            Operation::Rising(Rising::Sqrt) => out.sqrt(a),
            Operation::SinCos => out.sin_cos(second, a),
            Operation::RowByRow(function, extent) => {
                Block::row_by_row([out, second, third], a, extent, |u| function.derivatives(u, extent))
            }
            Operation::Below(comparison) => out.below(a, b, comparison),
            Operation::Select => out.select(a, b, c),
            Operation::Require(value) => a.require(value),
        };
        for which in 0..step.operation.results() {
            std::mem::swap(&mut self.blocks[step.results[which]], &mut self.spares[which]);
        }
        regularity
    }

    /// Runs the plan on the block that starts at row `first`, up to its first failure.
    #[inline(always)]
    fn run_block(&mut self, plan: &Plan, columns: &[Arc<Column>], first: usize) -> Option<Regularity> {
        let mut least = Regularity::Smooth;
        for step in &plan.steps {
            least = least.min(self.run(step, columns, first));
            if least <= Regularity::Partial {
                return None;
            }
        }
        Some(least)
    }

    #[inline(always)]
    fn run_chunk(&mut self, plan: &Plan, columns: &[Arc<Column>], rows: Range<usize>) -> Totals {
        let (mut totals, mut count) = (Totals::empty(plan.summed.len()), 0);
        self.sums.iter_mut().for_each(|sum| sum.clear_from(0));
        for first in rows.clone().step_by(ROWS) {
            let block = first..rows.end.min(first + ROWS);
            let Some(regularity) = self.run_block(plan, columns, first) else {
                totals.left_out.push(block);
                continue;
            };
            (totals.regularity, count) = (totals.regularity.min(regularity), count + block.len());
            for (sum, term) in self.sums.iter_mut().zip(&plan.summed) {
                if let Term::Rows(slot) = *term {
                    if block.len() < ROWS {
                        self.blocks[slot].clear_from(block.len());
                    }
                    sum.accumulate(&self.blocks[slot]);
                }
            }
        }
        if count == 0 {
            return totals;
        }
        for (index, term) in plan.summed.iter().enumerate() {
            totals.sums[index] = match term {
                Term::Common(value) => value.mul_out(&Interval::point(count as f64)),
                Term::Rows(_) => self.sums[index].total().unwrap_or_else(Interval::entire),
            };
        }
        totals
    }
}

pub(super) fn run(plan: &Arc<Plan>, columns: &[Arc<Column>], rows: usize, hardware: Hardware) -> Totals {
    let (for_start, for_work, columns) = (Arc::clone(plan), Arc::clone(plan), columns.to_vec());
    let work = move |workspace: &mut Workspace, index: usize| {
        let rows = index * CHUNK_ROWS..rows.min((index + 1) * CHUNK_ROWS);
        dispatch!(hardware.lanes, _lanes => workspace.run_chunk(&for_work, &columns, rows))
    };
    let chunks =
        parallel::map(rows.div_ceil(CHUNK_ROWS), hardware.threads, move || Workspace::new(&for_start), work);
    paired_up(chunks, Totals::joined).unwrap_or_else(|| Totals::empty(plan.summed.len()))
}

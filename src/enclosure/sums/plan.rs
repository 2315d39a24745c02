//! A list of interval operations to run on every row, without those whose operands are common to all rows.

use super::block::Comparison;
use crate::functions::{Extent, Outer, Rules};
use crate::interval::{Interval, Regularity};
use crate::number::{Function, Special};

/// The place of an operation's result: first in the list of operations, and then among the blocks of a pass.
pub(super) type Slot = usize;

/// Bounds on a real number that may differ from row to row.
#[derive(Clone)]
pub(super) enum Term {
    Common(Interval<f64>),
    Rows(Slot),
}

impl Term {
    pub(super) fn int(value: i32) -> Self {
        Self::Common(Interval::int(value))
    }

    pub(super) fn is(&self, number: f64) -> bool {
        matches!(self, Self::Common(value) if value.lo == number && value.hi == number)
    }
}

/// The rising functions that run in lanes.
#[derive(Clone, Copy)]
pub(super) enum Rising {
    Exp,
    Expm1,
    Ln,
    Log1p,
    Sqrt,
}

/// A function that runs one row at a time, by its own rules.
#[derive(Clone, Copy)]
pub(super) enum Unvectorised {
    Elementary(Function),
    Special(Special),
}

impl Unvectorised {
    pub(super) fn derivatives(self, u: &Interval<f64>, extent: Extent) -> Outer<f64> {
        match self {
            Self::Elementary(function) => function.derivatives(u, extent),
            Self::Special(function) => function.derivatives(u, extent),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Operation {
    /// The same bounds in every row.
    Fill(f64, f64),
    /// Holds the place of a further result of the operation before it.
    Further,
    Load(usize),
    Negate,
    Add,
    Subtract,
    Multiply,
    Square,
    Reciprocal,
    Abs,
    Min,
    Max,
    Rising(Rising),
    SinCos,
    /// A function and its first two derivatives.
    RowByRow(Unvectorised, Extent),
    Below(Comparison),
    Select,
    /// Fails unless its operand is this number.
    Require(f64),
}

impl Operation {
    pub(super) fn results(self) -> usize {
        match self {
            Self::SinCos => 2,
            Self::RowByRow(..) => 3,
            _ => 1,
        }
    }

    /// Whether it can be undefined or less than smooth. It must then run even if no value depends on it, as in 0 ln u.
    fn is_a_check(self) -> bool {
        match self {
            Self::Rising(function) => !matches!(function, Rising::Exp | Rising::Expm1),
            Self::Load(_) | Self::Reciprocal | Self::RowByRow(..) | Self::Below(_) | Self::Require(_) => true,
            Self::Fill(..) | Self::Further | Self::Negate | Self::Add | Self::Subtract | Self::Multiply => {
                false
            }
            Self::Square | Self::Abs | Self::Min | Self::Max | Self::SinCos | Self::Select => false,
        }
    }
}

/// The most operands of an operation, and the most results.
pub(super) const ARITY: usize = 3;

/// An operation with fewer operands repeats its last, and one with none names itself.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) operation: Operation,
    pub(super) operands: [Slot; ARITY],
    pub(super) results: [Slot; ARITY],
}

pub(super) struct Plan {
    pub(super) steps: Vec<Step>,
    /// What each block holds at the start. Those of common terms keep that.
    pub(super) blocks: Vec<Interval<f64>>,
    /// The terms that are summed.
    pub(super) summed: Vec<Term>,
}

/// Records operations. One that gives `None` has a common operand outside its domain.
#[derive(Default)]
pub(super) struct Planner {
    steps: Vec<(Operation, [Slot; ARITY])>,
}

impl Planner {
    fn slot(&mut self, term: &Term) -> Slot {
        match term {
            Term::Rows(slot) => *slot,
            Term::Common(value) => self.push(Operation::Fill(value.lo, value.hi), &[]),
        }
    }

    /// Gives the slot of the first result.
    fn push(&mut self, operation: Operation, operands: &[&Term]) -> Slot {
        let mut slots = [self.steps.len(); ARITY];
        for (index, operand) in operands.iter().enumerate() {
            let slot = self.slot(operand);
            slots[index..].fill(slot);
        }
        let first = self.steps.len();
        self.steps.push((operation, slots));
        self.steps.extend((1..operation.results()).map(|_| (Operation::Further, [first; ARITY])));
        first
    }

    pub(super) fn record(&mut self, operation: Operation, operands: &[&Term]) -> Term {
        Term::Rows(self.push(operation, operands))
    }

    pub(super) fn negate(&mut self, a: &Term) -> Term {
        match a {
            Term::Common(a) => Term::Common(a.neg()),
            Term::Rows(_) => self.record(Operation::Negate, &[a]),
        }
    }

    pub(super) fn add(&mut self, a: &Term, b: &Term) -> Term {
        match (a, b) {
            (Term::Common(a), Term::Common(b)) => Term::Common(a.add_out(b)),
            (zero, other) | (other, zero) if zero.is(0.0) => other.clone(),
            _ => self.record(Operation::Add, &[a, b]),
        }
    }

    pub(super) fn subtract(&mut self, a: &Term, b: &Term) -> Term {
        match (a, b) {
            (Term::Common(a), Term::Common(b)) => Term::Common(a.sub_out(b)),
            // One slot holds one number in each row. Common terms with equal bounds may be two numbers.
            (Term::Rows(a), Term::Rows(b)) if a == b => Term::int(0),
            _ if b.is(0.0) => a.clone(),
            _ if a.is(0.0) => self.negate(b),
            _ => self.record(Operation::Subtract, &[a, b]),
        }
    }

    pub(super) fn multiply(&mut self, a: &Term, b: &Term) -> Term {
        match (a, b) {
            _ if a.is(0.0) || b.is(0.0) => Term::int(0),
            (Term::Common(a), Term::Common(b)) => Term::Common(a.mul_out(b)),
            (one, other) | (other, one) if one.is(1.0) => other.clone(),
            _ => self.record(Operation::Multiply, &[a, b]),
        }
    }

    pub(super) fn square(&mut self, a: &Term) -> Term {
        match a {
            Term::Common(a) => Term::Common(a.square_out()),
            Term::Rows(_) => self.record(Operation::Square, &[a]),
        }
    }

    pub(super) fn reciprocal(&mut self, a: &Term) -> Option<Term> {
        match a {
            Term::Common(a) => (!a.has_zero()).then(|| Term::Common(a.recip_out())),
            Term::Rows(_) => Some(self.record(Operation::Reciprocal, &[a])),
        }
    }

    pub(super) fn rising(&mut self, function: Rising, a: &Term) -> Option<Term> {
        let Term::Common(a) = a else { return Some(self.record(Operation::Rising(function), &[a])) };
        let image = a.image(match function {
            Rising::Exp => Function::Exp,
            Rising::Expm1 => Function::Expm1,
            Rising::Ln => Function::Ln,
            Rising::Log1p => Function::Log1p,
            Rising::Sqrt => Function::Sqrt,
        });
        (image.regularity >= Regularity::Defined).then_some(Term::Common(image.range))
    }

    pub(super) fn sin_cos(&mut self, a: &Term) -> [Term; 2] {
        if let Term::Common(a) = a {
            return [Function::Sin, Function::Cos].map(|wave| Term::Common(a.image(wave).range));
        }
        let first = self.push(Operation::SinCos, &[a]);
        [first, first + 1].map(Term::Rows)
    }

    /// The function and its first two derivatives. The second means nothing at an `Extent::Point`.
    pub(super) fn row_by_row(&mut self, function: Unvectorised, a: &Term, extent: Extent) -> [Term; 3] {
        let first = self.push(Operation::RowByRow(function, extent), &[a]);
        [first, first + 1, first + 2].map(Term::Rows)
    }

    pub(super) fn select(&mut self, condition: &Term, then: &Term, otherwise: &Term) -> Term {
        if then.is(0.0) && otherwise.is(0.0) {
            return Term::int(0);
        }
        self.record(Operation::Select, &[condition, then, otherwise])
    }

    /// For each step that must run, the last step that reads its result.
    fn last_uses(&self, summed: &[Term]) -> Vec<Option<usize>> {
        let mut last_uses = vec![None; self.steps.len()];
        for term in summed {
            if let Term::Rows(slot) = term {
                last_uses[*slot] = Some(usize::MAX);
            }
        }
        for (index, (operation, operands)) in self.steps.iter().enumerate().rev() {
            if operation.is_a_check() {
                last_uses[index].get_or_insert(index);
            }
            if last_uses[index].is_some() {
                operands.iter().for_each(|&operand| _ = last_uses[operand].get_or_insert(index));
            }
        }
        last_uses
    }

    /// The steps that these terms need, with each block used again once its value is no longer read. `None` if a common
    /// term that they read is not finite.
    pub(super) fn finish(self, mut summed: Vec<Term>) -> Option<Plan> {
        let last_uses = self.last_uses(&summed);
        let (mut steps, mut blocks, mut free) = (Vec::new(), Vec::new(), Vec::new());
        let mut places = vec![0; self.steps.len()];
        for (index, &(operation, operands)) in self.steps.iter().enumerate() {
            match operation {
                _ if last_uses[index].is_none() => continue,
                Operation::Fill(lo, hi) => {
                    places[index] = blocks.len();
                    blocks.push(Some(Interval { lo, hi }).filter(Interval::is_bounded)?);
                    continue;
                }
                Operation::Further => continue,
                _ => {}
            }
            let own = index..index + operation.results();
            for slot in own.clone() {
                places[slot] = free.pop().unwrap_or_else(|| {
                    blocks.push(Interval::int(0));
                    blocks.len() - 1
                });
            }
            let results = std::array::from_fn(|which| places[(index + which).min(own.end - 1)]);
            steps.push(Step { operation, operands: operands.map(|slot| places[slot]), results });
            for slot in operands.into_iter().chain(own) {
                let is_spent = last_uses[slot].is_none_or(|last| last <= index);
                let is_common = matches!(self.steps[slot].0, Operation::Fill(..));
                if is_spent && !is_common && !free.contains(&places[slot]) {
                    free.push(places[slot]);
                }
            }
        }
        for term in &mut summed {
            if let Term::Rows(slot) = term {
                *slot = places[*slot];
            }
        }
        Some(Plan { steps, blocks, summed })
    }
}

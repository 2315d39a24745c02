//! A formula as a graph of values, in which equal subexpressions appear once. Operands come before their users.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hash, Hasher};
use std::sync::Arc;

use super::{Column, Curve, Instruction, Register, Source};
use crate::functions::CurveKind;
use crate::number::{Function, Rational};
use crate::syntax::{Constant, MAX_OPERATIONS, MAX_ROWS, Operator, ParseError, ParseErrorKind, Word};

/// A value's place in the graph.
pub(super) type Id = Register;

pub(super) type Built<T = Id> = Result<T, ParseError>;

/// The variable is the first value of every graph.
pub(super) const VARIABLE: Id = 0;

/// How many values the search for a constant's exact fraction may visit.
const MOST_FOLDED: u32 = 200;

pub(super) fn invalid(cause: impl Into<String>) -> ParseError {
    ParseError::new(ParseErrorKind::Invalid(cause.into()), 0..0)
}

pub(super) fn too_large() -> ParseError {
    invalid(format!("written out, the formula is past the limit of {MAX_OPERATIONS} operations"))
}

/// The keys are a few small integers, for which the standard hash would take most of the compile time.
#[derive(Default)]
struct Mixer(u64);

impl Hasher for Mixer {
    fn finish(&self) -> u64 {
        self.0.rotate_left(26)
    }

    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
    }

    fn write_u32(&mut self, value: u32) {
        self.write_u64(value.into());
    }

    fn write_usize(&mut self, value: usize) {
        self.write_u64(value as u64);
    }

    fn write_u64(&mut self, value: u64) {
        self.0 = self.0.wrapping_add(value).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    /// The hash of its text.
    Literal(u64),
    Computed(Instruction),
}

/// What a value that has one number for each row runs over.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Rows {
    pub(super) count: u32,
    /// The column of a range's index. All lists share their rows.
    pub(super) range: Option<u32>,
}

#[derive(Clone, Copy)]
pub(super) struct Value {
    /// Never one of those that are named after a constant: the layout chooses them.
    pub(super) instruction: Instruction,
    pub(super) varies: bool,
    pub(super) rows: Option<Rows>,
}

/// A curve with the lists that it goes through.
pub(super) struct Fitted {
    pub(super) kind: CurveKind,
    pub(super) lists: Vec<Id>,
    pub(super) curve: Arc<Curve>,
}

pub(super) struct Graph {
    pub(super) values: Vec<Value>,
    pub(super) words: String,
    /// Each with the name that it was given under, if any.
    pub(super) columns: Vec<(Arc<Column>, Option<String>)>,
    /// The items of each column that was written as a list.
    pub(super) listed: Vec<(u32, Vec<Id>)>,
    pub(super) curves: Vec<Fitted>,
    /// Whether a tape keeps each operation as it was written, rather than in its fastest form.
    pub(super) keeps_operations: bool,
    known: HashMap<Key, Id, BuildHasherDefault<Mixer>>,
}

impl Graph {
    pub(super) fn with_capacity(size: usize) -> Self {
        let mut values = Vec::with_capacity(size);
        values.push(Value { instruction: Instruction::Load(Source::Variable), varies: true, rows: None });
        let known = HashMap::with_capacity_and_hasher(size, BuildHasherDefault::default());
        Self {
            values,
            words: String::with_capacity(2 * size),
            columns: Vec::new(),
            listed: Vec::new(),
            curves: Vec::new(),
            keeps_operations: false,
            known,
        }
    }

    #[inline]
    pub(super) fn at(&self, id: Id) -> Value {
        self.values[id as usize]
    }

    pub(super) fn literal_text(&self, id: Id) -> Option<&str> {
        if let Instruction::Load(Source::Literal(word)) = self.at(id).instruction {
            Some(word.within(&self.words))
        } else {
            None
        }
    }

    pub(super) fn literal(&mut self, text: &str) -> Id {
        let mut hasher = Mixer::default();
        text.hash(&mut hasher);
        let (key, id) = (Key::Literal(hasher.finish()), self.values.len() as Id);
        if let Some(&same) = self.known.get(&key).filter(|&&same| self.literal_text(same) == Some(text)) {
            return same;
        }
        let instruction = Instruction::Load(Source::Literal(Word::added(&mut self.words, text)));
        self.values.push(Value { instruction, varies: false, rows: None });
        self.known.insert(key, id);
        id
    }

    pub(super) fn column(&mut self, column: Arc<Column>, name: Option<&str>) -> Built {
        let (count, index) = (column.len(), self.columns.len() as u32);
        if count == 0 || count > MAX_ROWS {
            return Err(invalid(format!(
                "a list or a range has {count} numbers, but the limit is from 1 to {MAX_ROWS}"
            )));
        }
        let rows = Rows { count: count as u32, range: matches!(*column, Column::Range(..)).then_some(index) };
        self.columns.push((column, name.map(str::to_owned)));
        self.values.push(Value {
            instruction: Instruction::Load(Source::Column(index)),
            varies: false,
            rows: Some(rows),
        });
        Ok(self.values.len() as Id - 1)
    }

    pub(super) fn find(&self, instruction: Instruction) -> Option<Id> {
        self.known.get(&Key::Computed(instruction)).copied()
    }

    #[inline]
    pub(super) fn add(&mut self, instruction: Instruction) -> Built {
        let (mut varies, mut rows, mut other) = (false, None, None);
        instruction.for_each_operand(|operand| {
            let operand = &self.values[operand as usize];
            varies |= operand.varies;
            other = other.or(operand.rows.filter(|&own| rows.is_some_and(|rows| rows != own)));
            rows = rows.or(operand.rows);
        });
        if let Some((rows, other)) = rows.zip(other) {
            return Err(invalid(format!(
                "two lists differ in length: one has {} numbers, and the other {}",
                rows.count, other.count
            )));
        }
        if self.values.len() > MAX_OPERATIONS {
            return Err(too_large());
        }
        let rows = rows.filter(|_| !matches!(instruction, Instruction::Total(..)));
        Ok(*self.known.entry(Key::Computed(instruction)).or_insert_with(|| {
            self.values.push(Value { instruction, varies, rows });
            self.values.len() as Id - 1
        }))
    }

    #[inline]
    pub(super) fn binary(&mut self, operator: Operator, a: Id, b: Id) -> Built {
        use Instruction::*;
        let instruction = match operator {
            Operator::Add => Add(a, b),
            Operator::Subtract => return self.difference(a, b),
            Operator::Multiply => Multiply(a, b),
            Operator::Divide => Divide(a, b),
            Operator::Min => Min(a, b),
            Operator::Max => Max(a, b),
            Operator::Power => return self.power(a, b),
        };
        self.add(instruction)
    }

    /// The tails 1 - erf(u) and 1 - normcdf(z) are written with `erfc`, since any precision loses them far enough out.
    #[inline]
    fn difference(&mut self, a: Id, b: Id) -> Built {
        use Instruction::*;
        if self.literal_text(a) != Some("1") {
            return self.add(Subtract(a, b));
        }
        match self.at(b).instruction {
            Call(Function::Erf, u) => return self.add(Call(Function::Erfc, u)),
            // erfc(u) + erfc(-u) = 2
            Divide(doubled, two) if self.literal_text(two) == Some("2") => {
                if let Call(Function::Erfc, u) = self.at(doubled).instruction {
                    let mirrored = self.add(Negate(u))?;
                    let doubled = self.add(Call(Function::Erfc, mirrored))?;
                    return self.add(Divide(doubled, two));
                }
            }
            _ => {}
        }
        self.add(Subtract(a, b))
    }

    fn power(&mut self, base: Id, exponent: Id) -> Built {
        if self.at(base).instruction == Instruction::Load(Source::Constant(Constant::E)) {
            return self.add(Instruction::Call(Function::Exp, exponent));
        }
        // Rounding must not make a fraction of an exponent such as 0.1*20. The point keeps it from being multiplied out.
        let is_computed =
            !matches!(self.at(exponent).instruction, Instruction::Load(_) | Instruction::Negate(_));
        let exponent = match is_computed.then(|| self.fraction(exponent)?.to_integer()).flatten() {
            Some(whole) => {
                let size = self.literal(&format!("{}.0", whole.unsigned_abs()));
                if whole < 0 { self.add(Instruction::Negate(size))? } else { size }
            }
            None => exponent,
        };
        self.add(Instruction::Power(base, exponent))
    }

    /// The value, if it is a short calculation on literals.
    pub(super) fn fraction(&self, id: Id) -> Option<Rational> {
        self.fraction_within(id, &mut { MOST_FOLDED })
    }

    fn fraction_within(&self, id: Id, budget: &mut u32) -> Option<Rational> {
        *budget = budget.checked_sub(1).filter(|_| !self.at(id).varies)?;
        let mut of = |id| self.fraction_within(id, budget);
        match self.at(id).instruction {
            Instruction::Negate(a) => Some(of(a)?.neg()),
            Instruction::Add(a, b) => of(a)?.add(of(b)?),
            Instruction::Subtract(a, b) => of(a)?.add(of(b)?.neg()),
            Instruction::Multiply(a, b) => of(a)?.mul(of(b)?),
            Instruction::Divide(a, b) => of(a)?.mul(of(b)?.recip()?),
            Instruction::Power(a, b) => of(a)?.powi(i32::try_from(of(b)?.to_integer()?).ok()?),
            _ => Rational::of_literal(self.literal_text(id)?),
        }
    }

    /// For each value up to `root`, how many of those that `root` needs use it. The root counts as used once.
    pub(super) fn uses(&self, root: Id) -> Vec<u32> {
        let mut uses = vec![0; root as usize + 1];
        uses[root as usize] = 1;
        for id in (0..=root as usize).rev() {
            if uses[id] > 0 {
                self.values[id].instruction.for_each_operand(|operand| uses[operand as usize] += 1);
            }
        }
        uses
    }

    /// The values that `root` reaches through those that `is_followed` accepts, operands first.
    pub(super) fn reached(&self, root: Id, is_followed: impl Fn(Id) -> bool) -> Vec<Id> {
        let (mut pending, mut found) = (std::collections::BTreeSet::from([root]), Vec::new());
        while let Some(id) = pending.pop_last() {
            if is_followed(id) {
                found.push(id);
                self.at(id).instruction.for_each_operand(|operand| _ = pending.insert(operand));
            }
        }
        found.reverse();
        found
    }
}

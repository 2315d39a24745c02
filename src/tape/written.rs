//! Turns a value of the graph back into a syntax tree.

use super::graph::{Built, Graph, Id, too_large};
use super::{Column, CurvePart, Fold, Instruction, Source, Tie};
use crate::functions::SpecialRules;
use crate::functions::composite::geometry::ATAN2;
use crate::functions::special::lambert::LAMBERT_W;
use crate::number::{self, Branch};
use crate::syntax::{Builtin, Comparison, Expression, Fragment, MAX_FORMULA_BYTES, Operator, Writer};

/// The state of one walk over the graph, operands first.
struct Walk<'a> {
    graph: &'a Graph,
    parameters: &'a [&'a str],
    writer: Writer<'a>,
    /// By value: how often it is used, and what it has become.
    uses: Vec<u32>,
    fragments: Vec<Option<Fragment>>,
    /// By column: the name of a range's index.
    indices: Vec<Option<Fragment>>,
    /// The length of all parts that are written out more than once.
    repeated_bytes: usize,
}

impl Graph {
    /// The tree of `root`, and whether it has the variable.
    pub(super) fn written(&self, root: Id, variable: &str, parameters: &[&str]) -> Built<(Expression, bool)> {
        let uses = self.uses_when_written(root);
        let mut walk = Walk {
            graph: self,
            parameters,
            writer: Writer::new(variable, parameters),
            fragments: vec![None; uses.len()],
            uses,
            indices: vec![None; self.columns.len()],
            repeated_bytes: 0,
        };
        for id in 0..=root {
            walk.write(id)?;
        }
        let root = walk.operand(root);
        walk.writer.finish(root)
    }

    /// The items of a list and the lists of a curve are not its operands, but are written where it is.
    fn uses_when_written(&self, root: Id) -> Vec<u32> {
        let mut uses = self.uses(root);
        for id in (0..uses.len()).rev() {
            let parts = match self.values[id].instruction {
                _ if uses[id] == 0 => continue,
                Instruction::Load(Source::Column(column)) => self.items(column).unwrap_or_default(),
                Instruction::Curve(curve, ..) => &self.curves[curve as usize].lists,
                _ => continue,
            };
            let needed = parts.iter().flat_map(|&part| self.reached(part, |_| true));
            needed.for_each(|id| uses[id as usize] += 2);
        }
        uses
    }

    /// The items of a column that was written as a list.
    fn items(&self, column: u32) -> Option<&[Id]> {
        self.listed.iter().find(|(listed, _)| *listed == column).map(|(_, items)| &items[..])
    }
}

impl Walk<'_> {
    fn write(&mut self, id: Id) -> Built<()> {
        let (value, uses) = (self.graph.at(id), self.uses[id as usize] as usize);
        if uses == 0 {
            return Ok(());
        }
        let fragment = self.operation(value.instruction);
        // A condition is no value, and a range's index has no meaning outside its sum.
        let can_stand_alone = !matches!(value.instruction, Instruction::Below(..))
            && value.rows.is_none_or(|rows| rows.range.is_none());
        self.fragments[id as usize] =
            Some(if can_stand_alone { self.writer.shared(fragment, uses) } else { fragment });
        if self.repeated_bytes > MAX_FORMULA_BYTES { Err(too_large()) } else { Ok(()) }
    }

    fn operand(&mut self, id: Id) -> Fragment {
        let fragment = self.fragments[id as usize].expect("operands come first");
        if self.uses[id as usize] > 1 {
            self.repeated_bytes += fragment.bytes();
        }
        fragment
    }

    fn operation(&mut self, instruction: Instruction) -> Fragment {
        use Instruction::*;
        let mut operands = Vec::new();
        instruction.for_each_operand(|operand| operands.push(self.operand(operand)));
        let writer = &mut self.writer;
        let mut binary = |operator| writer.binary(operator, operands[0], operands[1]);
        match instruction {
            Add(..) => binary(Operator::Add),
            Subtract(..) => binary(Operator::Subtract),
            Multiply(..) => binary(Operator::Multiply),
            Divide(..) => binary(Operator::Divide),
            Power(..) => binary(Operator::Power),
            Min(..) => binary(Operator::Min),
            Max(..) => binary(Operator::Max),
            Negate(_) => writer.negated(operands[0]),
            Call(function, _) => writer.call(function, operands[0]),
            Special(number::Special::Lambert(Branch::Lower), _) => {
                let branch = writer.integer(-1);
                writer.apply(Builtin::Named(&LAMBERT_W), &[operands[0], branch])
            }
            Special(function, _) => {
                let (notation, order) = function.written();
                let order = order.map(|order| writer.integer(order.into()));
                writer.apply(Builtin::Named(notation), &[order.as_slice(), &operands].concat())
            }
            Incomplete(function, ..) => {
                // A gamma function has its one shape twice.
                let repeated = usize::from(function != number::Incomplete::Beta);
                writer.apply(Builtin::Named(function.notation()), &operands[repeated..])
            }
            Angle(..) => writer.apply(Builtin::Named(&ATAN2), &operands),
            Curve(curve, CurvePart::Derivative(0), _) => self.curve(curve, operands[0]),
            Below(.., Tie::Holds) => writer.compared(operands[0], Comparison::LessOrEqual, operands[1]),
            Below(.., Tie::Fails) => writer.compared(operands[0], Comparison::Less, operands[1]),
            Choose(..) | Splice(..) => writer.choice(operands[0], operands[1], operands[2]),
            Derivative { .. } => writer.apply(Builtin::Derivative, &operands[..1]),
            Total(fold, term) => self.total(fold, term, operands[0]),
            Load(Source::Variable) => writer.variable(),
            Load(Source::Parameter(index)) => writer.name(self.parameters[index as usize]),
            Load(Source::Constant(constant)) => writer.constant(constant),
            Load(Source::Literal(word)) => writer.literal(word.within(&self.graph.words)),
            Load(Source::Column(column)) => self.column(column),
            _ => unreachable!("{instruction:?} is made for tapes alone"),
        }
    }

    /// Data by its name, a list as a definition, or the index of a range.
    fn column(&mut self, column: u32) -> Fragment {
        let graph = self.graph;
        if let (_, Some(name)) = &graph.columns[column as usize] {
            return self.writer.name(name);
        }
        let Some(items) = graph.items(column) else {
            return *self.indices[column as usize].insert(self.writer.index());
        };
        let items: Vec<_> = items.iter().map(|&item| self.operand(item)).collect();
        let list = self.writer.list(&items);
        self.writer.defined(list)
    }

    fn curve(&mut self, curve: u32, argument: Fragment) -> Fragment {
        let (fitted, mut arguments) = (&self.graph.curves[curve as usize], vec![argument]);
        arguments.extend(fitted.lists.iter().map(|&list| self.operand(list)));
        self.writer.apply(Builtin::Named(fitted.kind.notation()), &arguments)
    }

    fn total(&mut self, fold: Fold, term: Id, written_term: Fragment) -> Fragment {
        let mut arguments = vec![written_term];
        if let Some(column) = self.graph.at(term).rows.and_then(|rows| rows.range)
            && let Column::Range(first, count) = *self.graph.columns[column as usize].0
            && let Some(index) = self.indices[column as usize]
        {
            arguments.extend([
                index,
                self.writer.integer(first),
                self.writer.integer(first + count as i64 - 1),
            ]);
        }
        self.writer.apply(if fold == Fold::Sum { Builtin::Sum } else { Builtin::Product }, &arguments)
    }
}

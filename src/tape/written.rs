//! Writes a value of the graph as a formula that parses back.

use super::graph::{Built, Graph, Id, too_large};
use super::{Column, Fold, Instruction, Source, Tie};
use crate::functions::SpecialRules;
use crate::number::Special;
use crate::syntax::{
    Builtin, Comparison, Constant, Fragment, MAX_FORMULA_BYTES, Operator, Writer, needs_declaring,
};

impl Graph {
    pub(super) fn written(&self, root: Id, variable: &str, parameters: &[&str]) -> Built<String> {
        // The items of a list are not its operands, but are written where it is.
        let mut uses = self.uses(root);
        for (column, items) in &self.listed {
            let is_column =
                |id: &usize| self.values[*id].instruction == Instruction::Load(Source::Column(*column));
            if (0..uses.len()).find(is_column).is_some_and(|id| uses[id] > 0) {
                items
                    .iter()
                    .flat_map(|&item| self.reached(item, |_| true))
                    .for_each(|id| uses[id as usize] += 2);
            }
        }
        let column_names = self.columns.iter().filter_map(|column| column.1.as_deref());
        let mut writer = Writer::new(parameters.iter().copied().chain([variable]).chain(column_names));
        let (mut parts, mut indices) = (vec![None::<Fragment>; uses.len()], vec![None; self.columns.len()]);
        let mut bytes = 0;
        for id in (0..uses.len()).filter(|&id| uses[id] > 0) {
            let mut of = |operand: Id| {
                let part = &mut parts[operand as usize];
                let part = if uses[operand as usize] == 1 {
                    part.take()
                } else {
                    part.clone().inspect(|copy| bytes += copy.len())
                };
                part.expect("operands come first")
            };
            let part = match self.values[id].instruction {
                Instruction::Load(Source::Variable) => Fragment::atom(variable),
                Instruction::Load(Source::Parameter(index)) => Fragment::atom(parameters[index as usize]),
                Instruction::Load(Source::Constant(Constant::Pi)) => {
                    Fragment::atom(if variable == "pi" { "π" } else { "pi" })
                }
                Instruction::Load(Source::Constant(_)) => {
                    Fragment::atom(if variable == "e" { "E" } else { "e" })
                }
                Instruction::Load(Source::Literal(word)) => Fragment::atom(word.within(&self.words)),
                Instruction::Load(Source::Column(column)) => {
                    match (&self.columns[column as usize].1, self.listed.iter().find(|list| list.0 == column))
                    {
                        (Some(name), _) => Fragment::atom(name),
                        (_, Some((_, items))) => {
                            writer.named(Fragment::list(items.iter().map(|&item| of(item))))
                        }
                        _ => indices[column as usize].insert(writer.fresh_name()).clone(),
                    }
                }
                Instruction::Total(fold, term) => {
                    let range = self.at(term).rows.and_then(|rows| rows.range).map(|column| column as usize);
                    let bounds = range.into_iter().flat_map(|column| {
                        match (&*self.columns[column].0, &indices[column]) {
                            (Column::Range(first, count), Some(index)) => {
                                vec![
                                    index.clone(),
                                    Fragment::atom(first.to_string()),
                                    Fragment::atom((first + *count as i64 - 1).to_string()),
                                ]
                            }
                            _ => Vec::new(),
                        }
                    });
                    let name = if fold == Fold::Sum { Builtin::Sum } else { Builtin::Product }.name();
                    writer.call(name, [of(term)].into_iter().chain(bounds))
                }
                instruction => operation(&writer, instruction, of),
            };
            // A condition is no value, and a range's index has no meaning outside its sum.
            let value = &self.values[id];
            let can_stand_alone = !matches!(value.instruction, Instruction::Below(..))
                && value.rows.is_none_or(|rows| rows.range.is_none());
            parts[id] = Some(if can_stand_alone { writer.shared(part, uses[id] as usize) } else { part });
            if bytes > MAX_FORMULA_BYTES {
                return Err(too_large());
            }
        }
        let header = if needs_declaring(variable) { format!("{variable} -> ") } else { String::new() };
        Ok(writer.finish(&header, parts[root as usize].take().expect("the root is written last")))
    }
}

fn operation(writer: &Writer, instruction: Instruction, mut of: impl FnMut(Id) -> Fragment) -> Fragment {
    use Instruction::*;
    let (operator, a, b) = match instruction {
        Add(a, b) => (Operator::Add, a, b),
        Subtract(a, b) => (Operator::Subtract, a, b),
        Multiply(a, b) => (Operator::Multiply, a, b),
        Divide(a, b) => (Operator::Divide, a, b),
        Power(a, b) => (Operator::Power, a, b),
        Min(a, b) => (Operator::Min, a, b),
        Max(a, b) => (Operator::Max, a, b),
        Negate(a) => return of(a).negated(),
        Call(function, a) => return writer.call(function.name(), [of(a)]),
        Instruction::Special(function, a) => return special(writer, function, of(a)),
        Below(a, b, tie) => {
            return of(a)
                .compared(if tie == Tie::Holds { Comparison::LessOrEqual } else { Comparison::Less }, of(b));
        }
        Choose(condition, a, b) | Splice(condition, a, b) => {
            return writer.call("if", [condition, a, b].map(of));
        }
        Derivative { of: value, .. } => return writer.call(Builtin::Derivative.name(), [of(value)]),
        _ => unreachable!("{instruction:?} is made for tapes alone"),
    };
    of(a).binary(operator, of(b))
}

fn special(writer: &Writer, function: Special, argument: Fragment) -> Fragment {
    let (notation, order) = function.written();
    writer.call(
        notation.name,
        order.map(|order| Fragment::atom(order.to_string())).into_iter().chain([argument]),
    )
}

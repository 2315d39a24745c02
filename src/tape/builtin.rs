//! Compiles a call of a function beyond the elementary ones.

use std::ops::RangeInclusive;

use super::compile::Compiler;
use super::differentiate::Use;
use super::graph::{Built, Graph, Id, invalid};
use super::{Fold, Instruction};
use crate::functions::incomplete::MOST_SHAPE;
use crate::functions::special::lambert;
use crate::functions::{Formulas, Meaning, Notation, Symbols, WrittenOut};
use crate::number::{Branch, DOUBLE_BITS};
use crate::syntax::{Builtin, Operator};

impl Graph {
    pub(super) fn total(&mut self, builtin: Builtin, term: Id, intended_use: Use) -> Built {
        let Some(rows) = self.at(term).rows.filter(|rows| rows.range.is_none()) else {
            let cause = format!("the term of `{}` holds no list", builtin.name());
            return Err(invalid(cause).with_hint("give it data, or a range as in sum(TERM, k, 1, 5)"));
        };
        let fold = if builtin == Builtin::Product { Fold::Product } else { Fold::Sum };
        let total = if intended_use == Use::Tape && self.has_derivative_by_row(term) {
            self.exposed_total(fold, term)?
        } else {
            self.add(Instruction::Total(fold, term))?
        };
        let count = self.int(rows.count.into())?;
        if builtin == Builtin::Mean { self.binary(Operator::Divide, total, count) } else { Ok(total) }
    }
}

impl Compiler<'_> {
    fn order(&mut self, name: &str, order: Id, orders: &RangeInclusive<i64>) -> Built<i32> {
        let role = format!("the order of {name}");
        match self.whole(order, &role)? {
            order if orders.contains(&order) => Ok(order as i32),
            _ => Err(invalid(format!("{role} is past the limit of {} to {}", orders.start(), orders.end()))),
        }
    }

    /// A shape may differ from row to row, so this counts the rows in which it is out of range.
    fn check_shape(&mut self, name: &str, shape: Id) -> Built<()> {
        let (role, graph) = (format!("a shape of {name}"), &mut self.graph);
        if graph.at(shape).varies {
            let cause = format!("{role} must be a constant, and cannot depend on the variable");
            return Err(invalid(cause).with_hint(format!("the argument of {name} comes last")));
        }
        let [zero, one, most] = ["0", "1", MOST_SHAPE].map(|digits| graph.literal(digits));
        let is_too_large = graph.below(most, shape)?;
        let if_positive = graph.choice(is_too_large, one, zero)?;
        let mut faults = graph.if_positive(shape, if_positive, one)?;
        if graph.at(faults).rows.is_some() {
            faults = graph.add(Instruction::Total(Fold::Sum, faults))?;
        }
        match self.frozen(faults, &role)?.nearest::<f64>(DOUBLE_BITS) {
            0.0 => Ok(()),
            _ => Err(invalid(format!("{role} must be above 0 and at most {MOST_SHAPE}"))),
        }
    }

    fn branch(&mut self, number: Option<Id>) -> Built<Branch> {
        let hint = "write lambertw(u) or lambertw(u, -1), with the branch last";
        let whole = number.map_or(Ok(0), |number| self.whole(number, "the branch of lambertw"));
        match whole.map_err(|error| error.with_hint(hint))? {
            0 => Ok(Branch::Principal),
            -1 => Ok(Branch::Lower),
            _ => Err(invalid("lambertw is complex on every branch but 0 and -1").with_hint(hint)),
        }
    }

    fn named_function(&mut self, notation: &Notation, arguments: &[Id]) -> Built {
        match &notation.meaning {
            Meaning::Special(function) => self.graph.special(*function, arguments[0]),
            Meaning::OfOrder { orders, member } => {
                let (function, is_negated) = member(self.order(notation.name, arguments[0], orders)?);
                let value = self.graph.special(function, arguments[1])?;
                if is_negated { self.graph.add(Instruction::Negate(value)) } else { Ok(value) }
            }
            Meaning::Incomplete(function) => {
                let [first, .., u] = *arguments else { unreachable!("there is a shape and an argument") };
                let shapes = [first, arguments[arguments.len() - 2]];
                shapes.iter().try_for_each(|&shape| self.check_shape(notation.name, shape))?;
                self.graph.add(Instruction::Incomplete(*function, shapes, u))
            }
            Meaning::Lambert => {
                let branch = self.branch(arguments.get(1).copied())?;
                lambert::formula(&mut self.graph, branch, arguments[0])
            }
            Meaning::Curve(kind) => self.curve(*kind, arguments[0], &arguments[1..]),
            Meaning::Composite(function) => function.formula(&mut self.graph, arguments),
        }
    }

    /// The parser has checked the number of arguments.
    pub(super) fn builtin(&mut self, builtin: Builtin, arguments: &[Id]) -> Built {
        match builtin {
            Builtin::Named(notation) => self.named_function(notation, arguments),
            Builtin::Sum | Builtin::Product | Builtin::Mean => {
                self.graph.total(builtin, arguments[0], self.intended_use)
            }
            Builtin::Derivative | Builtin::Complex(_) => unreachable!("the compiler lowers these itself"),
        }
    }
}

//! Compiles a call of a function beyond the elementary ones.

use std::ops::RangeInclusive;

use super::compile::Compiler;
use super::differentiate::Use;
use super::graph::{Built, Graph, Id, invalid};
use super::{Fold, Instruction};
use crate::functions::special::lambert;
use crate::functions::{Meaning, Notation, Symbols, WrittenOut};
use crate::number::Branch;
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

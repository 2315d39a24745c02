//! What the differences between languages depend on, for each node of a tree: its type, its shape and its domain.

use crate::number::{Domain, Function};
use crate::syntax::ast::Operator;

/// The value of a term that has an integer type in C.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Whole {
    Known(i64),
    Unknown,
}

/// Each flag errs on the side of being set.
#[derive(Clone, Copy, Default)]
pub(crate) struct Facts {
    pub(super) whole: Option<Whole>,
    pub(super) varies: bool,
    /// Whether it has one value for each row of a list.
    pub(super) is_list: bool,
    /// Whether it holds a parameter of the function that is being defined, which could stand for anything.
    pub(super) has_local: bool,
    /// Whether it holds a function with a bounded domain, such as `sqrt` or `asin`.
    pub(super) has_bounded_domain: bool,
    /// Whether it holds a power that needs a base of at least 0.
    pub(super) has_real_power: bool,
    /// Whether it holds a quotient, so that being whole in C does not make it so elsewhere.
    pub(super) has_quotient: bool,
    /// Whether it holds a quotient that could be 0/0.
    pub(super) has_hole: bool,
}

impl Facts {
    pub(super) fn joined(self, other: Self) -> Self {
        Self {
            whole: None,
            varies: self.varies || other.varies,
            is_list: self.is_list || other.is_list,
            has_local: self.has_local || other.has_local,
            has_bounded_domain: self.has_bounded_domain || other.has_bounded_domain,
            has_real_power: self.has_real_power || other.has_real_power,
            has_quotient: self.has_quotient || other.has_quotient,
            has_hole: self.has_hole || other.has_hole,
        }
    }

    /// Whether it may leave the real numbers on a whole stretch.
    pub(super) fn may_leave_reals(self) -> bool {
        self.has_bounded_domain || self.has_real_power || self.has_local
    }

    pub(super) fn mapped(self, operation: impl FnOnce(i64) -> Option<i64>) -> Option<Whole> {
        self.whole.map(|whole| match whole {
            Whole::Known(value) => operation(value).map_or(Whole::Unknown, Whole::Known),
            Whole::Unknown => Whole::Unknown,
        })
    }

    pub(super) fn of_binary(operator: Operator, left: Self, right: Self) -> Self {
        let (mut facts, is_whole) = (left.joined(right), left.whole.is_some() && right.whole.is_some());
        let operation: fn(i64, i64) -> Option<i64> = match operator {
            Operator::Add => i64::checked_add,
            Operator::Subtract => i64::checked_sub,
            Operator::Multiply => i64::checked_mul,
            Operator::Divide => i64::checked_div,
            Operator::Min => |a, b| Some(a.min(b)),
            Operator::Max => |a, b| Some(a.max(b)),
            Operator::Power => {
                facts.has_real_power |= facts.varies && (right.whole.is_none() || right.has_quotient);
                return facts;
            }
        };
        facts.has_quotient |= operator == Operator::Divide;
        facts.has_hole |= operator == Operator::Divide && left.varies && right.varies;
        facts.whole = match right.whole {
            Some(Whole::Known(second)) => left.mapped(|first| operation(first, second)),
            _ => is_whole.then_some(Whole::Unknown),
        };
        facts
    }

    pub(super) fn of_function(function: Function, argument: Self) -> Self {
        let is_bounded = argument.varies && !matches!(function.entry().domain, Domain::Reals);
        Self {
            whole: argument.mapped(i64::checked_abs).filter(|_| function == Function::Abs),
            has_bounded_domain: argument.has_bounded_domain || is_bounded,
            ..argument
        }
    }
}

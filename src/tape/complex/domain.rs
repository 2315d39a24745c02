//! Keeps the domain of a complex term when a real part is taken from it.
//!
//! `re(1 + 1i/x)` is 1, but is undefined at 0. Adding 0 times the whole term would say so, at the price of its cost,
//! its jumps and its overflow. So only those conditions are added that the part does not impose by itself.

use std::collections::BTreeSet;

use crate::functions::{Formulas, Symbols};
use crate::number::{Domain, Function, Rational, Shape};
use crate::tape::Instruction;
use crate::tape::graph::{Built, Graph, Id};

/// Larger terms are not compared, which keeps the time to compile linear.
const MOST_COMPARED: usize = 5_000;

/// One thing that must hold for a value to be defined.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Condition {
    Defined(Id),
    Nonzero(Id),
}

/// Adds conditions that together say that `divisor` is not 0, where it is defined. They are on its factors, so that a
/// modulus and its square give the same ones.
fn add_nonzero(graph: &Graph, divisor: Id, conditions: &mut BTreeSet<Condition>) {
    use Instruction::*;
    let mut pending = BTreeSet::from([divisor]);
    while let Some(id) = pending.pop_last() {
        match graph.at(id).instruction {
            _ if graph.fraction(id).is_some_and(|value| value != Rational::ZERO) => {}
            Call(Function::Exp, _) => {}
            Multiply(a, b) => pending.extend([a, b]),
            Negate(a) | Divide(a, _) | Call(Function::Abs | Function::Sqrt, a) => _ = pending.insert(a),
            Power(a, b) if graph.is_positive_fraction(b) => _ = pending.insert(a),
            _ => _ = conditions.insert(Condition::Nonzero(id)),
        }
    }
}

/// Whether the function has a value wherever its argument has one.
fn is_total(function: Function) -> bool {
    let entry = function.entry();
    let has_poles =
        matches!(entry.shape, Shape::Periodic(..)) && !matches!(function, Function::Sin | Function::Cos);
    matches!(entry.domain, Domain::Reals) && !has_poles
}

/// Conditions that all hold just where `root` is defined, unless it is too large.
fn conditions(graph: &Graph, root: Id) -> Option<BTreeSet<Condition>> {
    use Instruction::*;
    let (mut pending, mut found) = (BTreeSet::from([root]), BTreeSet::new());
    for _ in 0..MOST_COMPARED {
        let Some(id) = pending.pop_last() else { return Some(found) };
        match graph.at(id).instruction {
            Load(_) => {}
            Negate(a) | Total(_, a) => _ = pending.insert(a),
            Add(a, b) | Subtract(a, b) | Multiply(a, b) | Below(a, b, _) => pending.extend([a, b]),
            Divide(a, b) => {
                add_nonzero(graph, b, &mut found);
                pending.extend([a, b]);
            }
            Power(a, b) if graph.small(b).is_some_and(|exponent| exponent > 0) => _ = pending.insert(a),
            Call(Function::Sqrt | Function::Ln, a) if graph.is_positive_fraction(a) => {}
            Call(function, a) if is_total(function) => _ = pending.insert(a),
            // Of a choice, only the condition is sure to be needed.
            Call(_, a) | Special(_, a) | Choose(a, ..) => {
                found.insert(Condition::Defined(id));
                pending.insert(a);
            }
            Angle(a, b) => {
                found.insert(Condition::Defined(id));
                pending.extend([a, b]);
            }
            _ => _ = found.insert(Condition::Defined(id)),
        }
    }
    None
}

/// `value` where `domain` is defined, with one number for each row if `domain` has that.
pub(super) fn restricted(graph: &mut Graph, value: Id, domain: Id) -> Built {
    let has_rows = |id: Id| graph.at(id).rows.is_some();
    let is_inside_sum =
        |&(Condition::Defined(id) | Condition::Nonzero(id)): &Condition| has_rows(id) && !has_rows(domain);
    let missing = conditions(graph, domain)
        .zip(conditions(graph, value))
        .map(|(needed, imposed)| &needed - &imposed)
        .filter(|missing| !missing.iter().any(is_inside_sum) && has_rows(value) == has_rows(domain));
    let mut missing = missing.unwrap_or_else(|| [Condition::Defined(domain)].into()).into_iter();
    missing.try_fold(value, |value, condition| {
        let zero = graph.int(0)?;
        let guard = match condition {
            Condition::Defined(id) => graph.multiplied(zero, id)?,
            Condition::Nonzero(id) => graph.divided(zero, id)?,
        };
        if value == zero { Ok(guard) } else { graph.added(value, guard) }
    })
}

/// A value that is defined where both are.
pub(super) fn both(graph: &mut Graph, a: Id, b: Id) -> Built {
    if a == b { Ok(a) } else { graph.added(a, b) }
}

/// A value that is defined where `domain` is and `divisor` is not 0.
pub(super) fn without_zeros(graph: &mut Graph, domain: Id, divisor: Id) -> Built {
    graph.divided(domain, divisor)
}

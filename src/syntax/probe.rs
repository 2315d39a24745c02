//! Trees that are defined just where certain terms of a formula are, so that a solver can map those places.

use super::ast::{Builtin, Callee, Expression, Node, NodeId, Operator};
use crate::number::Function;

/// A node whose domain is in question.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Probed {
    pub(crate) node: NodeId,
    /// Whether it has one value for each row of a list.
    pub(crate) is_list: bool,
}

impl From<NodeId> for Probed {
    fn from(node: NodeId) -> Self {
        Self { node, is_list: false }
    }
}

impl Expression {
    /// Whether each of these has a value of its own. One in a function's body or under a range has many.
    pub(crate) fn can_isolate(&self, terms: &[Probed]) -> bool {
        let functions = self.definitions.iter().filter(|definition| !definition.parameters.is_empty());
        let ranges = (0..).zip(&self.nodes).filter_map(|(id, node)| match *node {
            Node::Deferred(index) => Some(id..=index),
            _ => None,
        });
        let mut is_repeated = vec![false; self.nodes.len()];
        for id in functions.map(|definition| definition.start..=definition.body).chain(ranges).flatten() {
            is_repeated[id as usize] = true;
        }
        terms.iter().all(|term| !is_repeated[term.node as usize])
    }

    /// The sum of `terms`, without the constraints.
    pub(crate) fn sum_of(&self, terms: &[Probed]) -> Self {
        let mut probe = self.clone();
        probe.conditions.clear();
        probe.root = probe.literal("0");
        let is_complex = self.is_complex();
        for term in terms {
            let real = if is_complex { probe.push(Node::Call(Function::Abs, term.node)) } else { term.node };
            let total = match term.is_list {
                true => probe.apply(Callee::Builtin(Builtin::Sum), &[real], 0..0),
                false => real,
            };
            probe.root = probe.push(Node::Binary(Operator::Add, probe.root, total));
        }
        probe
    }

    /// The same where the constraints hold, and 0 elsewhere.
    pub(crate) fn where_feasible(&self, terms: &[Probed]) -> Self {
        let mut probe = self.sum_of(terms);
        let zero = probe.literal("0");
        for condition in self.conditions.iter().rev() {
            probe.root = probe
                .push(Node::If(condition.comparison, [condition.left, condition.right, probe.root, zero]));
        }
        probe
    }
}

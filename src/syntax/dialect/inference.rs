//! Works out the facts of each node from those of its operands.

use super::facts::{Facts, Whole};
use crate::syntax::ast::{Builtin, Callee, Node, NodeId};
use crate::syntax::parser::Reader;

impl Reader<'_> {
    /// They are worked out only when they are asked for, which they never are for most texts.
    pub(super) fn facts(&mut self, id: NodeId) -> &mut Facts {
        for node in self.facts.len()..=id as usize {
            let facts = self.facts_of(self.tree.nodes[node]);
            self.facts.push(facts);
        }
        &mut self.facts[id as usize]
    }

    pub(in crate::syntax) fn varies(&mut self, id: NodeId) -> bool {
        self.facts(id).varies
    }

    /// Records that this node is a parameter of the function that is being defined.
    pub(in crate::syntax) fn note_local(&mut self, id: NodeId) {
        *self.facts(id) = Facts { varies: true, has_local: true, ..Facts::default() };
    }

    fn facts_of(&self, node: Node) -> Facts {
        let of = |id: NodeId| self.facts[id as usize];
        match node {
            Node::Literal(word) => {
                let digits = self.tree.text(word);
                let is_whole = digits.bytes().all(|byte| byte.is_ascii_digit());
                let whole = is_whole.then(|| digits.parse().map_or(Whole::Unknown, Whole::Known));
                Facts { whole, ..Facts::default() }
            }
            Node::Constant(_) | Node::Deferred(_) => Facts::default(),
            Node::Name(word) => self.facts_of_name(self.tree.text(word)),
            Node::Negate(operand) => Facts { whole: of(operand).mapped(i64::checked_neg), ..of(operand) },
            Node::Binary(operator, left, right) => Facts::of_binary(operator, of(left), of(right)),
            Node::Call(function, argument) => Facts::of_function(function, of(argument)),
            Node::If(_, operands) => {
                let [.., then, otherwise] = operands.map(of);
                let all = operands.map(of).into_iter().fold(Facts::default(), Facts::joined);
                Facts { whole: then.whole.and(otherwise.whole).map(|_| Whole::Unknown), ..all }
            }
            Node::Apply(index) => {
                let application = &self.tree.applications[index as usize];
                let all =
                    application.arguments.iter().map(|&id| of(id)).fold(Facts::default(), Facts::joined);
                match (application.callee, application.arguments.len()) {
                    (Callee::List, _) => Facts { is_list: true, ..all },
                    (Callee::Builtin(Builtin::Sum | Builtin::Product | Builtin::Mean), 1) => {
                        Facts { is_list: false, ..all }
                    }
                    (Callee::Builtin(Builtin::Named(notation)), _) if notation.is_curve() => {
                        let argument = of(application.arguments[0]);
                        Facts { is_list: argument.is_list, has_bounded_domain: all.varies, ..all }
                    }
                    // A standard deviation must be positive, and the gamma family has poles.
                    (Callee::Builtin(_), _) => {
                        Facts { has_bounded_domain: all.varies, ..Facts::default() }.joined(all)
                    }
                    (Callee::Defined(index), _) => {
                        let body = of(self.tree.definitions[index as usize].body);
                        Facts { has_local: false, ..body }.joined(all)
                    }
                }
            }
        }
    }

    fn facts_of_name(&self, name: &str) -> Facts {
        let body = self.defined.get(name).map(|&index| self.tree.definitions[index].body);
        match body.and_then(|body| self.facts.get(body as usize)) {
            // A name has no declared type, so it is taken for a float.
            Some(&facts) => Facts { whole: None, ..facts },
            None => Facts {
                varies: !self.scope.parameters.contains(&name),
                is_list: self.scope.lists.contains(&name),
                ..Facts::default()
            },
        }
    }
}

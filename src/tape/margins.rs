//! The programs that a claim is decided by.

use std::sync::Arc;

use super::graph::{Built, Graph, Id};
use super::{Instruction, Program, Scalar, Tie};
use crate::syntax::{Comparison, Operator};

/// Where a comparison stands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    /// In the claim's chain.
    Link,
    /// In a constraint.
    Premise,
}

/// A comparison of two values of the graph.
pub(super) struct Compared {
    pub(super) role: Role,
    pub(super) left: Id,
    pub(super) comparison: Comparison,
    pub(super) right: Id,
}

/// The side of a comparison that is to be the greater, less the other. It is defined just where both sides are.
pub(crate) struct Margin {
    pub(crate) program: Program,
    pub(crate) role: Role,
    /// Whether the comparison fails where the margin is 0.
    pub(crate) is_strict: bool,
    /// Its place on the joint tape.
    register: usize,
}

impl Margin {
    pub(crate) fn register(&self) -> usize {
        self.register
    }
}

pub(crate) struct Margins {
    /// The links in order, and then the premises.
    pub(crate) each: Vec<Margin>,
    /// One tape with every margin, whose result is their sum. It adds each premise as a comparison too, so that the
    /// edge of a constraint is a jump like any other.
    pub(crate) joint: Program,
}

impl Margins {
    pub(super) fn of(graph: &mut Graph, comparisons: &[Compared], parameters: &[Scalar]) -> Built<Self> {
        let (mut values, mut total) = (Vec::new(), graph.literal("0"));
        for &Compared { role, left, comparison, right } in comparisons {
            let (lesser, greater) = match comparison {
                Comparison::Less | Comparison::LessOrEqual => (left, right),
                Comparison::Greater | Comparison::GreaterOrEqual => (right, left),
            };
            let margin = graph.binary(Operator::Subtract, greater, lesser)?;
            total = graph.binary(Operator::Add, total, margin)?;
            if role == Role::Premise {
                let holds = graph.add(Instruction::Below(lesser, greater, Tie::Holds))?;
                total = graph.binary(Operator::Add, total, holds)?;
            }
            values.push(margin);
        }
        let program = |tape| Program { tape: Arc::new(tape), parameters: parameters.to_vec() };
        let (joint, registers) = graph.laid_out_with(total, &values)?;
        let mut each = Vec::new();
        for ((compared, value), register) in comparisons.iter().zip(values).zip(registers) {
            let is_strict = matches!(compared.comparison, Comparison::Less | Comparison::Greater);
            each.push(Margin {
                program: program(graph.laid_out(value)?),
                role: compared.role,
                is_strict,
                register,
            });
        }
        Ok(Self { each, joint: program(joint) })
    }

    /// One margin on the joint tape, so that an equation between two registers of that tape tells on it.
    pub(crate) fn on_joint_tape(&self, margin: usize) -> Program {
        let joint = &self.joint.tape;
        let tape =
            joint.with_instructions(joint.instructions.clone(), joint.variable, self.each[margin].register);
        Program { tape: Arc::new(tape), parameters: self.joint.parameters.clone() }
    }
}

//! The syntax tree. Its nodes sit in one vector, operands first, so nothing recurses on the depth.

use std::fmt;

use crate::number::Function;

/// The place of a node in [`Expression::nodes`].
pub(crate) type NodeId = u32;

/// An operation on two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operator {
    /// `a + b`
    Add,
    /// `a - b`
    Subtract,
    /// `a * b`
    Multiply,
    /// `a / b`
    Divide,
    /// `a ^ b`
    Power,
    /// `min(a, b)`. More arguments nest to the left.
    Min,
    /// `max(a, b)`. More arguments nest to the left.
    Max,
}

/// The relation in the condition of an `if`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Comparison {
    /// `<`
    Less,
    /// `<=`
    LessOrEqual,
    /// `>`
    Greater,
    /// `>=`
    GreaterOrEqual,
}

/// A named constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Constant {
    /// The ratio of a circle's circumference to its diameter.
    Pi,
    /// The base of the natural logarithm.
    E,
}

/// A piece of [`Expression::words`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Word {
    start: u32,
    end: u32,
}

impl Word {
    pub(crate) fn within(self, words: &str) -> &str {
        &words[self.start as usize..self.end as usize]
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Node {
    Literal(Word),
    Constant(Constant),
    Name(Word),
    Negate(NodeId),
    Binary(Operator, NodeId, NodeId),
    Call(Function, NodeId),
    /// The two sides of the condition, then the two branches.
    If(Comparison, [NodeId; 4]),
}

/// The syntax tree of a formula. It prints as a formula that parses to an equal tree.
///
/// ```
/// use minorant::Formula;
/// use minorant::syntax::{Operator, TermKind};
///
/// let formula = Formula::parse("y = 2x² + SIN(x)")?;
/// assert_eq!(formula.expression().to_string(), "2*x^2 + sin(x)");
/// let TermKind::Binary(Operator::Add, _, right) = formula.expression().root().kind() else { panic!() };
/// assert_eq!(right.to_string(), "sin(x)");
/// # Ok::<(), minorant::Error>(())
/// ```
#[derive(Clone)]
pub struct Expression {
    pub(crate) nodes: Vec<Node>,
    /// The text of every literal and name.
    pub(crate) words: String,
}

impl Expression {
    pub(crate) fn with_capacity(nodes: usize, bytes: usize) -> Self {
        Self { nodes: Vec::with_capacity(nodes), words: String::with_capacity(bytes) }
    }

    pub(crate) fn push(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        self.nodes.len() as NodeId - 1
    }

    pub(crate) fn store(&mut self, text: &str) -> Word {
        let start = self.words.len() as u32;
        self.words.push_str(text);
        Word { start, end: self.words.len() as u32 }
    }

    pub(crate) fn text(&self, word: Word) -> &str {
        word.within(&self.words)
    }

    /// The whole formula.
    pub fn root(&self) -> Term<'_> {
        Term { tree: self, id: self.nodes.len() as NodeId - 1 }
    }
}

/// A node of an [`Expression`], with everything below it.
#[derive(Clone, Copy)]
pub struct Term<'a> {
    tree: &'a Expression,
    id: NodeId,
}

/// What a [`Term`] is.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum TermKind<'a> {
    /// A decimal number without a sign, as it was written.
    Literal(&'a str),
    /// `pi` or `e`.
    Constant(Constant),
    /// The variable or a parameter.
    Name(&'a str),
    /// `-a`
    Negate(Term<'a>),
    /// An operation on two operands.
    Binary(Operator, Term<'a>, Term<'a>),
    /// A function of one argument.
    Call(Function, Term<'a>),
    /// `if(left < right, then, otherwise)`
    If {
        /// The left side of the condition.
        left: Term<'a>,
        /// The relation between the two sides.
        comparison: Comparison,
        /// The right side of the condition.
        right: Term<'a>,
        /// The value where the condition holds.
        then: Term<'a>,
        /// The value elsewhere.
        otherwise: Term<'a>,
    },
}

impl<'a> Term<'a> {
    /// What this term is, with its operands.
    pub fn kind(self) -> TermKind<'a> {
        let term = |id| Term { id, ..self };
        match self.tree.nodes[self.id as usize] {
            Node::Literal(word) => TermKind::Literal(self.tree.text(word)),
            Node::Constant(constant) => TermKind::Constant(constant),
            Node::Name(word) => TermKind::Name(self.tree.text(word)),
            Node::Negate(operand) => TermKind::Negate(term(operand)),
            Node::Binary(operator, left, right) => TermKind::Binary(operator, term(left), term(right)),
            Node::Call(function, argument) => TermKind::Call(function, term(argument)),
            Node::If(comparison, operands) => {
                let [left, right, then, otherwise] = operands.map(term);
                TermKind::If { left, comparison, right, then, otherwise }
            }
        }
    }
}

/// The parser emits nodes in post-order, which determines the tree.
impl PartialEq for Expression {
    fn eq(&self, other: &Self) -> bool {
        let same = |pair: (&Node, &Node)| match pair {
            (Node::Literal(a), Node::Literal(b)) | (Node::Name(a), Node::Name(b)) => {
                self.text(*a) == other.text(*b)
            }
            (Node::Constant(a), Node::Constant(b)) => a == b,
            (Node::Negate(_), Node::Negate(_)) => true,
            (Node::Binary(a, ..), Node::Binary(b, ..)) => a == b,
            (Node::Call(a, _), Node::Call(b, _)) => a == b,
            (Node::If(a, _), Node::If(b, _)) => a == b,
            _ => false,
        };
        self.nodes.len() == other.nodes.len() && self.nodes.iter().zip(&other.nodes).all(same)
    }
}

impl Eq for Expression {}

impl fmt::Display for Expression {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.root().fmt(out)
    }
}

impl fmt::Debug for Expression {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Expression({self})")
    }
}

impl fmt::Debug for Term<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Term({self})")
    }
}

//! The syntax tree. Its nodes sit in one vector, operands first, so nothing recurses on the depth.

use std::collections::HashSet;
use std::fmt;
use std::ops::Range;

use crate::functions::Notation;
use crate::functions::composite::geometry::SINC;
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

/// The relation between two sides of a claim, a constraint or the condition of an `if`.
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

impl Comparison {
    pub(crate) fn spaced(self) -> &'static str {
        match self {
            Self::Less => " < ",
            Self::LessOrEqual => " <= ",
            Self::Greater => " > ",
            Self::GreaterOrEqual => " >= ",
        }
    }
}

/// A function that makes a complex number, or takes one apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ComplexFunction {
    /// `complex(a, b)` is a + bi. An imaginary number such as `2i` is `complex(0, 2)` in the tree.
    FromParts,
    Re,
    Im,
    Arg,
    Conj,
}

/// A function of the language that is not one of the elementary ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Builtin {
    /// A special or a composite function.
    Named(&'static Notation),
    Sum,
    Product,
    Mean,
    Derivative,
    Complex(ComplexFunction),
}

impl Builtin {
    pub(crate) fn name(self) -> &'static str {
        match self {
            // Few readers know it by minorant's own name.
            Self::Named(notation) if *notation == SINC => "np.sinc",
            Self::Named(notation) => notation.name,
            Self::Sum => "sum",
            Self::Product => "prod",
            Self::Mean => "mean",
            Self::Derivative => "diff",
            Self::Complex(ComplexFunction::FromParts) => "complex",
            Self::Complex(ComplexFunction::Re) => "re",
            Self::Complex(ComplexFunction::Im) => "im",
            Self::Complex(ComplexFunction::Arg) => "arg",
            Self::Complex(ComplexFunction::Conj) => "conj",
        }
    }

    /// The numbers of arguments that it takes, and that in words.
    pub(super) fn arity(self) -> (&'static [usize], &'static str) {
        match self {
            Self::Named(notation) => notation.arity,
            Self::Sum | Self::Product => (&[1, 4], "a term, and for a range its index, first and last value"),
            Self::Complex(ComplexFunction::FromParts) => (&[2], "a real and an imaginary part"),
            Self::Mean | Self::Complex(_) => (&[1], "one argument"),
            Self::Derivative => (&[1, 2, 3], "a formula, and perhaps the variable and an order"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Callee {
    Builtin(Builtin),
    /// By its place among the definitions.
    Defined(u32),
    List,
}

/// A call with any number of arguments.
#[derive(Clone, Debug)]
pub(crate) struct Application {
    pub(crate) callee: Callee,
    pub(crate) arguments: Vec<NodeId>,
    pub(crate) span: Range<usize>,
}

/// Its body is the nodes from `start` to `body`.
#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub(crate) name: Word,
    pub(crate) parameters: Vec<Word>,
    pub(crate) start: NodeId,
    pub(crate) body: NodeId,
}

/// One comparison of a constraint, whose nodes begin at `start`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Condition {
    pub(crate) start: NodeId,
    pub(crate) left: NodeId,
    pub(crate) comparison: Comparison,
    pub(crate) right: NodeId,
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
    pub(crate) fn added(words: &mut String, text: &str) -> Self {
        let start = words.len() as u32;
        words.push_str(text);
        Self { start, end: words.len() as u32 }
    }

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
    /// By its place among the applications.
    Apply(u32),
    /// It stands before the term of a sum. For a range it names the index's node, up to which nothing has a value yet.
    Deferred(NodeId),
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
    words: String,
    pub(crate) applications: Vec<Application>,
    pub(crate) definitions: Vec<Definition>,
    /// The last statement is the nodes from `start` to `root`.
    pub(crate) start: NodeId,
    pub(crate) root: NodeId,
    /// A variable that a header had to declare, since its name has another meaning.
    pub(crate) declared: Option<Word>,
    pub(crate) conditions: Vec<Condition>,
    /// If the last statement is a claim, its sides and what stands between them.
    pub(crate) sides: Vec<NodeId>,
    pub(crate) comparisons: Vec<Comparison>,
    /// The names of functions that have given way to a variable, a parameter or a definition.
    pub(super) taken: Vec<String>,
    /// The letter with which an imaginary number prints, if there is one that would be read back as such.
    pub(super) unit: Option<&'static str>,
}

impl Expression {
    pub(crate) fn with_capacity(nodes: usize, bytes: usize) -> Self {
        let (nodes, words) = (Vec::with_capacity(nodes), String::with_capacity(bytes));
        let (applications, definitions, conditions, taken, declared, unit) = Default::default();
        let (sides, comparisons, start, root) = Default::default();
        Self {
            nodes,
            words,
            applications,
            definitions,
            conditions,
            sides,
            comparisons,
            taken,
            declared,
            unit,
            start,
            root,
        }
    }

    pub(super) fn literal(&mut self, text: &str) -> NodeId {
        let word = self.store(text);
        self.push(Node::Literal(word))
    }

    pub(super) fn apply(&mut self, callee: Callee, arguments: &[NodeId], span: Range<usize>) -> NodeId {
        self.applications.push(Application { callee, arguments: arguments.to_vec(), span });
        self.push(Node::Apply(self.applications.len() as u32 - 1))
    }

    /// Whether it has an imaginary number.
    pub(super) fn is_complex(&self) -> bool {
        self.has_call_of(ComplexFunction::FromParts)
    }

    pub(super) fn has_call_of(&self, function: ComplexFunction) -> bool {
        let callee = Callee::Builtin(Builtin::Complex(function));
        self.applications.iter().any(|application| application.callee == callee)
    }

    /// Sets `unit`, for a formula that has a variable.
    pub(super) fn choose_unit(&mut self, parameters: &[&str]) {
        let is_free = |letter: &&str| {
            !parameters.contains(letter) && !self.shadows(letter) && !self.uses_parameter(letter)
        };
        self.unit = self.is_complex().then(|| ["i", "j"].into_iter().find(is_free)).flatten();
    }

    /// For a tree whose errors will be shown beside a text other than its own.
    pub(super) fn forget_spans(&mut self) {
        self.applications.iter_mut().for_each(|application| application.span = 0..0);
    }

    pub(crate) fn term(&self, id: NodeId) -> Term<'_> {
        Term { tree: self, id }
    }

    /// Whether a parameter of this name would have any effect.
    pub(crate) fn uses_parameter(&self, name: &str) -> bool {
        let is_defined = self.definitions.iter().any(|definition| self.text(definition.name) == name);
        !is_defined
            && self.nodes.iter().any(|node| matches!(node, Node::Name(word) if self.text(*word) == name))
    }

    /// Whether the name is defined, declared, or used by the last statement as the variable or a parameter.
    pub(super) fn has_global(&self, name: &str) -> bool {
        let defined = self.definitions.iter().map(|definition| &definition.name);
        defined.chain(&self.declared).any(|word| self.text(*word) == name) || self.depends_on(name)
    }

    /// Whether the text gives this name a meaning of its own.
    pub(crate) fn shadows(&self, name: &str) -> bool {
        let defined = self
            .definitions
            .iter()
            .flat_map(|definition| definition.parameters.iter().chain([&definition.name]));
        defined.chain(&self.declared).any(|word| self.text(*word) == name)
    }

    /// Whether the last statement uses the free name `name`, directly or through definitions.
    pub(super) fn depends_on(&self, name: &str) -> bool {
        let mut dependent = HashSet::new();
        let holds_any = |first: NodeId, last: NodeId, is_sought: &dyn Fn(&str) -> bool| {
            self.nodes[first as usize..=last as usize].iter().any(|node| match *node {
                Node::Name(word) => is_sought(self.text(word)),
                Node::Apply(index) => match self.applications[index as usize].callee {
                    Callee::Defined(place) => is_sought(self.text(self.definitions[place as usize].name)),
                    Callee::Builtin(_) | Callee::List => false,
                },
                _ => false,
            })
        };
        for definition in &self.definitions {
            let is_local = |found: &str| definition.parameters.iter().any(|&word| self.text(word) == found);
            let is_sought = |found: &str| (found == name || dependent.contains(found)) && !is_local(found);
            if holds_any(definition.start, definition.body, &is_sought) {
                dependent.insert(self.text(definition.name));
            }
        }
        holds_any(self.start, self.root, &|found| found == name || dependent.contains(found))
    }

    /// The definitions before the last statement, in order: each name, its parameters, and its body.
    pub fn definitions(&self) -> impl Iterator<Item = (&str, Vec<&str>, Term<'_>)> {
        self.definitions.iter().map(|definition| {
            let parameters = definition.parameters.iter().map(|word| self.text(*word)).collect();
            (self.text(definition.name), parameters, self.term(definition.body))
        })
    }

    pub(crate) fn push(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        self.nodes.len() as NodeId - 1
    }

    pub(crate) fn store(&mut self, text: &str) -> Word {
        Word::added(&mut self.words, text)
    }

    pub(crate) fn text(&self, word: Word) -> &str {
        word.within(&self.words)
    }

    /// The formula itself, which follows its definitions.
    pub fn root(&self) -> Term<'_> {
        self.term(self.root)
    }
}

/// A node of an [`Expression`], with everything below it.
#[derive(Clone, Copy)]
pub struct Term<'a> {
    pub(super) tree: &'a Expression,
    pub(super) id: NodeId,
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
    /// A call of any other function, of the language or of the formula's own, by the name that it prints with.
    Apply(&'a str, Arguments<'a>),
    /// `[a, b]`
    List(Arguments<'a>),
}

/// The arguments of a call, or the items of a list.
#[derive(Clone, Copy)]
pub struct Arguments<'a> {
    tree: &'a Expression,
    ids: &'a [NodeId],
}

impl<'a> Arguments<'a> {
    /// Each in turn.
    pub fn iter(self) -> impl ExactSizeIterator<Item = Term<'a>> {
        self.ids.iter().map(move |&id| self.tree.term(id))
    }
}

impl fmt::Debug for Arguments<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_list().entries(self.iter()).finish()
    }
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
            Node::Apply(index) => {
                let Application { callee, arguments, .. } = &self.tree.applications[index as usize];
                let arguments = Arguments { tree: self.tree, ids: arguments };
                match *callee {
                    Callee::Builtin(builtin) => TermKind::Apply(builtin.name(), arguments),
                    Callee::Defined(index) => {
                        TermKind::Apply(self.tree.text(self.tree.definitions[index as usize].name), arguments)
                    }
                    Callee::List => TermKind::List(arguments),
                }
            }
            Node::Deferred(_) => unreachable!("a marker is no operand"),
        }
    }
}

/// The printed form determines the tree.
impl PartialEq for Expression {
    fn eq(&self, other: &Self) -> bool {
        self.to_string() == other.to_string()
    }
}

impl Eq for Expression {}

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

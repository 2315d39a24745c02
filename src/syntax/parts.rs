//! Makes a tree of parts that may be shared, with a definition for each long one that is.

use super::ast::{Builtin, Callee, Comparison, Constant, Definition, Expression, Node, NodeId, Operator};
use super::{names, spelling};
use crate::number::Function;

/// A part that is used again gets a definition if it has more nodes than this.
const MOST_REPEATED_NODES: usize = 20;

/// A part that nests deeper than this gets a definition too, so that the parser's limit is never reached.
pub(super) const MOST_DEPTH: usize = 64;

/// The place of a part in its list. Operands come before their users.
pub(crate) type PartId = usize;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    /// A decimal without a sign.
    Literal(String),
    Name(String),
    Constant(Constant),
    Negate,
    Binary(Operator),
    Call(Function),
    Apply(Builtin),
    /// A sum or a product of a term over its index, from a first to a last value.
    Range(Builtin),
    List,
    /// Its operands are the two sides of the condition, then the two branches.
    If(Comparison),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Part {
    pub(crate) shape: Shape,
    pub(crate) operands: Vec<PartId>,
}

/// How large a part is when it is written out, with each definition in it as one name.
#[derive(Clone, Copy)]
struct Extent {
    nodes: usize,
    depth: usize,
}

const ONE_NAME: Extent = Extent { nodes: 1, depth: 0 };

struct Assembler<'a> {
    parts: &'a [Part],
    tree: Expression,
    /// For each part, the place of its definition, if it has one yet.
    definitions: Vec<Option<usize>>,
}

/// For each part up to `root`, how many of those that `root` needs use it. The root counts as used once.
pub(crate) fn uses(parts: &[Part], root: PartId) -> Vec<usize> {
    let mut uses = vec![0; root + 1];
    uses[root] = 1;
    for id in (0..=root).rev() {
        if uses[id] > 0 {
            parts[id].operands.iter().for_each(|&operand| uses[operand] += 1);
        }
    }
    uses
}

/// Whether the first operand continues a chain such as `a + b + c`, which does not nest however long it is.
fn continues_chain(part: &Part, first: &Part) -> bool {
    use Operator::{Add, Divide, Multiply, Subtract};
    matches!(
        (&part.shape, &first.shape),
        (Shape::Binary(Add | Subtract), Shape::Binary(Add | Subtract))
            | (Shape::Binary(Multiply | Divide), Shape::Binary(Multiply | Divide))
    )
}

/// A stem that makes none of the `taken` names when a number follows it.
pub(super) fn unused_stem<'a>(taken: impl Iterator<Item = &'a str> + Clone) -> String {
    let mut stem = "u".to_owned();
    while taken.clone().any(|name| name.strip_prefix(&stem).is_some_and(|rest| rest.parse::<usize>().is_ok()))
    {
        stem.push('_');
    }
    stem
}

/// The tree of the part `root`. It prints as a formula that parses to an equal tree.
pub(crate) fn assemble(parts: &[Part], root: PartId, variable: &str, parameters: &[&str]) -> Expression {
    let (stem, uses) = (unused_stem(parameters.iter().copied().chain([variable])), uses(parts, root));
    let (mut extents, mut definitions) = (vec![ONE_NAME; root + 1], Vec::new());
    for id in (0..root).filter(|&id| uses[id] > 0) {
        let (part, mut extent) = (&parts[id], ONE_NAME);
        for (place, &operand) in part.operands.iter().enumerate() {
            let is_nested = place > 0 || !continues_chain(part, &parts[operand]);
            extent.nodes += extents[operand].nodes;
            extent.depth = extent.depth.max(extents[operand].depth + usize::from(is_nested));
        }
        if extent.depth >= MOST_DEPTH || (uses[id] > 1 && extent.nodes > MOST_REPEATED_NODES) {
            definitions.push((format!("{stem}{}", definitions.len() + 1), id));
        } else {
            extents[id] = extent;
        }
    }
    assemble_with(&definitions, parts, root, variable, parameters)
}

/// The same with these parts as definitions, each under its name and after those that it uses.
pub(super) fn assemble_with(
    definitions: &[(String, PartId)],
    parts: &[Part],
    root: PartId,
    variable: &str,
    parameters: &[&str],
) -> Expression {
    let mut tree = Expression::with_capacity(root + 1, 0);
    let given = parameters.iter().copied().chain([variable]);
    tree.taken = given.filter(|name| spelling::look_up(name).is_some()).map(str::to_owned).collect();
    tree.declared = names::needs_declaring(variable).then(|| tree.store(variable));

    let mut assembler = Assembler { parts, tree, definitions: vec![None; parts.len()] };
    for (name, id) in definitions {
        assembler.define(*id, name);
    }
    assembler.tree.start = assembler.tree.nodes.len() as NodeId;
    assembler.tree.root = assembler.write_out(root);
    if assembler.tree.uses_parameter(variable) {
        assembler.tree.choose_unit(parameters);
    }
    assembler.tree
}

impl Assembler<'_> {
    fn define(&mut self, id: PartId, name: &str) {
        let (place, start) = (self.tree.definitions.len(), self.tree.nodes.len() as NodeId);
        let body = self.write_out(id);
        let name = self.tree.store(name);
        self.tree.definitions.push(Definition { name, parameters: Vec::new(), start, body });
        self.definitions[id] = Some(place);
    }

    /// Adds the nodes of a part, operands first. A chain may be too long for recursion.
    fn write_out(&mut self, root: PartId) -> NodeId {
        // Each pending part has the number of its operands that are finished.
        let (mut pending, mut finished) = (vec![(root, 0)], Vec::new());
        // A range has a marker before its term, which names the node of its index once there is one.
        let mut markers = Vec::new();
        while let Some((id, count)) = pending.pop() {
            let part = &self.parts[id];
            let is_range = matches!(part.shape, Shape::Range(_));
            if let Some(place) = self.definitions[id] {
                finished.push(self.tree.push(Node::Name(self.tree.definitions[place].name)));
            } else if let Some(&operand) = part.operands.get(count) {
                if is_range && count == 0 {
                    markers.push(self.tree.push(Node::Deferred(0)));
                }
                pending.extend([(id, count + 1), (operand, 0)]);
            } else {
                let first = finished.len() - count;
                if is_range && let Some(marker) = markers.pop() {
                    self.tree.nodes[marker as usize] = Node::Deferred(finished[first + 1]);
                }
                let node = self.node(&part.shape, &finished[first..]);
                finished.truncate(first);
                finished.push(node);
            }
        }
        finished[0]
    }

    fn node(&mut self, shape: &Shape, operands: &[NodeId]) -> NodeId {
        let node = match *shape {
            Shape::Literal(ref text) => return self.tree.literal(text),
            Shape::Apply(builtin) | Shape::Range(builtin) => {
                return self.tree.apply(Callee::Builtin(builtin), operands, 0..0);
            }
            Shape::List => return self.tree.apply(Callee::List, operands, 0..0),
            Shape::Name(ref name) => Node::Name(self.tree.store(name)),
            Shape::Constant(constant) => Node::Constant(constant),
            Shape::Negate => Node::Negate(operands[0]),
            Shape::Binary(operator) => Node::Binary(operator, operands[0], operands[1]),
            Shape::Call(function) => Node::Call(function, operands[0]),
            Shape::If(comparison) => Node::If(comparison, std::array::from_fn(|place| operands[place])),
        };
        self.tree.push(node)
    }
}

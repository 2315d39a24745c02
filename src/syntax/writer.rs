//! Builds a tree from the bottom up, and names the parts that would be long to print more than once.

use super::ast::{Builtin, Comparison, Constant, Expression, Operator};
use super::error::{ParseError, ParseErrorKind};
use super::names::callable_name;
use super::parts::{self, MOST_DEPTH, Part, PartId, Shape, unused_stem};
use super::print::Binding;
use super::{MAX_FORMULA_BYTES, MAX_NESTING};
use crate::number::Function;

/// A part that is used again gets a definition if it is longer than this.
const MOST_REPEATED_BYTES: usize = 60;

/// A part, with how it will print.
#[derive(Clone, Copy)]
pub(crate) struct Fragment {
    id: PartId,
    bytes: usize,
    binding: Binding,
    depth: usize,
}

impl Fragment {
    pub(crate) fn bytes(self) -> usize {
        self.bytes
    }

    /// In parentheses, unless it binds this tightly.
    fn binding_at_least(self, needed: Binding) -> Self {
        if self.binding >= needed {
            return self;
        }
        Self { bytes: self.bytes + "()".len(), binding: Binding::Atom, depth: self.depth + 1, ..self }
    }
}

pub(crate) struct Writer<'a> {
    variable: &'a str,
    parameters: &'a [&'a str],
    parts: Vec<Part>,
    definitions: Vec<(String, PartId)>,
    /// The length of all definitions, and the depth of the deepest.
    defined_bytes: usize,
    defined_depth: usize,
    has_variable: bool,
    stem: String,
    fresh_names: usize,
}

impl<'a> Writer<'a> {
    /// Its own names will differ from those of the variable and the parameters.
    pub(crate) fn new(variable: &'a str, parameters: &'a [&'a str]) -> Self {
        let stem = unused_stem(parameters.iter().copied().chain([variable]));
        let (parts, definitions, defined_bytes, defined_depth, has_variable, fresh_names) =
            Default::default();
        Self {
            variable,
            parameters,
            parts,
            definitions,
            defined_bytes,
            defined_depth,
            has_variable,
            stem,
            fresh_names,
        }
    }

    fn part(&mut self, shape: Shape, operands: impl IntoIterator<Item = PartId>) -> PartId {
        self.parts.push(Part { shape, operands: operands.into_iter().collect() });
        self.parts.len() - 1
    }

    fn atom(&mut self, shape: Shape, spelling: &str) -> Fragment {
        Fragment { id: self.part(shape, []), bytes: spelling.len(), binding: Binding::Atom, depth: 0 }
    }

    /// A decimal without a sign.
    pub(crate) fn literal(&mut self, digits: &str) -> Fragment {
        self.atom(Shape::Literal(digits.to_owned()), digits)
    }

    pub(crate) fn integer(&mut self, value: i64) -> Fragment {
        let size = self.literal(&value.unsigned_abs().to_string());
        if value < 0 { self.negated(size) } else { size }
    }

    pub(crate) fn name(&mut self, name: &str) -> Fragment {
        self.atom(Shape::Name(name.to_owned()), name)
    }

    pub(crate) fn variable(&mut self) -> Fragment {
        self.has_variable = true;
        self.name(self.variable)
    }

    pub(crate) fn constant(&mut self, constant: Constant) -> Fragment {
        self.atom(Shape::Constant(constant), if constant == Constant::Pi { "pi" } else { "e" })
    }

    /// The `items` between brackets and with commas, after a name of this length.
    fn enclosed(&mut self, shape: Shape, name_bytes: usize, items: &[Fragment]) -> Fragment {
        let inside = items.iter().map(|item| item.bytes).sum::<usize>() + ", ".len() * (items.len() - 1);
        Fragment {
            id: self.part(shape, items.iter().map(|item| item.id)),
            bytes: name_bytes + "()".len() + inside,
            binding: Binding::Atom,
            depth: items.iter().map(|item| item.depth + 1).max().unwrap_or(0),
        }
    }

    pub(crate) fn list(&mut self, items: &[Fragment]) -> Fragment {
        self.enclosed(Shape::List, 0, items)
    }

    pub(crate) fn call(&mut self, function: Function, argument: Fragment) -> Fragment {
        self.enclosed(Shape::Call(function), function.name().len(), &[argument])
    }

    /// A sum or a product with more than its term is one over a range.
    pub(crate) fn apply(&mut self, builtin: Builtin, arguments: &[Fragment]) -> Fragment {
        let is_range = matches!(builtin, Builtin::Sum | Builtin::Product) && arguments.len() > 1;
        let shape = if is_range { Shape::Range(builtin) } else { Shape::Apply(builtin) };
        let name =
            callable_name(builtin.name(), |name| name == self.variable || self.parameters.contains(&name));
        self.enclosed(shape, name.len(), arguments)
    }

    pub(crate) fn negated(&mut self, operand: Fragment) -> Fragment {
        let Fragment { id, bytes, depth, .. } = operand.binding_at_least(Binding::Sign);
        Fragment {
            id: self.part(Shape::Negate, [id]),
            bytes: "-".len() + bytes,
            binding: Binding::Sign,
            depth,
        }
    }

    fn infix(
        &mut self,
        shape: Shape,
        sign: &str,
        [left, right]: [Fragment; 2],
        binding: Binding,
    ) -> Fragment {
        Fragment {
            id: self.part(shape, [left.id, right.id]),
            bytes: left.bytes + sign.len() + right.bytes,
            binding,
            depth: left.depth.max(right.depth + usize::from(binding == Binding::Power)),
        }
    }

    pub(crate) fn binary(&mut self, operator: Operator, left: Fragment, right: Fragment) -> Fragment {
        use Binding::{Atom, Power, Product, Sign, Sum};
        let shape = Shape::Binary(operator);
        let (sign, [own, of_left, of_right]) = match operator {
            Operator::Add => (" + ", [Sum, Sum, Product]),
            Operator::Subtract => (" - ", [Sum, Sum, Product]),
            Operator::Multiply => ("*", [Product, Product, Sign]),
            Operator::Divide => ("/", [Product, Product, Sign]),
            Operator::Power => ("^", [Power, Atom, Sign]),
            Operator::Min | Operator::Max => return self.enclosed(shape, "min".len(), &[left, right]),
        };
        self.infix(shape, sign, [left.binding_at_least(of_left), right.binding_at_least(of_right)], own)
    }

    /// The condition of a `choice`: an `if` that has no branches yet.
    pub(crate) fn compared(&mut self, left: Fragment, comparison: Comparison, right: Fragment) -> Fragment {
        self.infix(Shape::If(comparison), comparison.spaced(), [left, right], Binding::Sum)
    }

    pub(crate) fn choice(&mut self, condition: Fragment, then: Fragment, otherwise: Fragment) -> Fragment {
        let Part { shape, operands: sides } = self.parts[condition.id].clone();
        let choice = self.enclosed(shape, "if".len(), &[condition, then, otherwise]);
        // In the tree, the two sides stand in the condition's place.
        self.parts[choice.id].operands.splice(..1, sides);
        choice
    }

    fn fresh_name(&mut self) -> String {
        self.fresh_names += 1;
        format!("{}{}", self.stem, self.fresh_names)
    }

    /// A name for the index of a range.
    pub(crate) fn index(&mut self) -> Fragment {
        let name = self.fresh_name();
        self.name(&name)
    }

    /// The part itself, or a name for it.
    pub(crate) fn shared(&mut self, part: Fragment, uses: usize) -> Fragment {
        let is_short_enough = uses < 2 || part.bytes <= MOST_REPEATED_BYTES;
        if part.depth < MOST_DEPTH && is_short_enough { part } else { self.defined(part) }
    }

    pub(crate) fn defined(&mut self, part: Fragment) -> Fragment {
        let name = self.fresh_name();
        self.defined_bytes += name.len() + " = ; ".len() + part.bytes;
        self.defined_depth = self.defined_depth.max(part.depth);
        self.definitions.push((name.clone(), part.id));
        self.name(&name)
    }

    /// The tree, and whether it has the variable. It must be within the limits of a text, so that it can be read back.
    pub(crate) fn finish(self, root: Fragment) -> Result<(Expression, bool), ParseError> {
        if self.defined_bytes + root.bytes > MAX_FORMULA_BYTES {
            return Err(ParseError::new(ParseErrorKind::TooLong, 0..0));
        }
        if self.defined_depth.max(root.depth) > MAX_NESTING {
            return Err(ParseError::new(ParseErrorKind::TooDeep, 0..0));
        }
        let tree =
            parts::assemble_with(&self.definitions, &self.parts, root.id, self.variable, self.parameters);
        Ok((tree, self.has_variable))
    }
}

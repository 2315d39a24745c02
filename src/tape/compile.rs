//! Turns a syntax tree into a graph: names get their meanings, and definitions and ranges are written out.

use std::collections::HashMap;
use std::sync::Arc;

use super::complex::Quantity;
use super::differentiate::Use;
use super::graph::{Built, Graph, Id, VARIABLE, invalid, too_large};
use super::margins::{Compared, Margins, Role};
use super::{Column, Decimals, Fold, Instruction, Program, Scalar, Source, Tape, Tie};
use crate::functions::{Formulas, Symbols};
use crate::number::{DOUBLE_BITS, Rational};
use crate::syntax::{
    Builtin, Callee, Comparison, ComplexFunction, Expression, MAX_NESTING, MAX_OPERATIONS, MAX_ROWS, Node,
    NodeId, Operator, ParseError,
};

/// A range of up to this many terms is written out, which is faster to run than a loop.
const MOST_UNROLLED: i64 = 256;

/// How many nodes may be visited for each operation that a formula may have.
const VISITS_PER_OPERATION: usize = 4;

/// The highest order of `diff`.
const MOST_DERIVATIVES: i64 = 32;

/// What a parameter's name stands for.
#[derive(Clone)]
pub(crate) enum Binding {
    Scalar(Scalar),
    /// A constant formula in other parameters, or a list.
    Tree(Arc<Expression>),
    List(Arc<Column>),
}

/// What a tape is to compute.
#[derive(Clone, Copy)]
pub(crate) enum Target {
    /// The formula, where its constraints hold.
    Value,
    /// 0 where they hold.
    Feasibility,
    /// The difference of the two sides of one of them.
    Slack(usize),
}

pub(crate) struct Compiled {
    pub(crate) tape: Tape,
    /// Whether the tape depends on a parameter's value, as on the last index of a range.
    pub(crate) is_specialised: bool,
}

/// One tree, with the values of its nodes and its definitions.
struct Frame<'a> {
    tree: &'a Expression,
    values: Vec<Quantity>,
    /// The values of the definitions that have no parameters.
    definitions: HashMap<&'a str, Quantity>,
    calls: HashMap<(u32, Vec<Quantity>), Quantity>,
    locals: Vec<(&'a str, Quantity)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Resolution {
    Pending,
    Underway,
    Done(Quantity),
}

pub(super) struct Compiler<'a> {
    pub(super) graph: Graph,
    bindings: &'a [(String, Binding)],
    resolutions: Vec<Resolution>,
    visits: usize,
    depth: usize,
    is_specialised: bool,
    pub(super) intended_use: Use,
}

/// The values that a tape's parameters have under these bindings.
pub(crate) fn scalars(bindings: &[(String, Binding)]) -> Vec<Scalar> {
    let scalar = |(_, binding): &(String, Binding)| {
        if let Binding::Scalar(scalar) = binding { scalar.clone() } else { Scalar::Double(f64::NAN) }
    };
    bindings.iter().map(scalar).collect()
}

pub(crate) fn compile(
    tree: &Expression,
    bindings: &[(String, Binding)],
    target: Target,
) -> Result<Compiled, ParseError> {
    let mut compiler = Compiler::new(tree, bindings, Use::Tape);
    let root = compiler.scalar_root(tree, target)?;
    Ok(Compiled { tape: compiler.graph.laid_out(root)?, is_specialised: compiler.is_specialised })
}

/// A program to be read and not run: its operands stay in their order, and no operation is named after a constant.
pub(crate) fn as_written(
    tree: &Expression,
    bindings: &[(String, Binding)],
    target: Target,
) -> Result<Program, ParseError> {
    let mut compiler = Compiler::new(tree, bindings, Use::Tape);
    let root = compiler.scalar_root(tree, target)?;
    compiler.graph.keeps_operations = true;
    Ok(Program { tape: Arc::new(compiler.graph.laid_out(root)?), parameters: scalars(bindings) })
}

/// The tree of the formula's derivative, and whether the `variable` is left in it.
pub(crate) fn derivative_tree(
    tree: &Expression,
    bindings: &[(String, Binding)],
    variable: &str,
) -> Result<(Expression, bool), ParseError> {
    let mut compiler = Compiler::new(tree, bindings, Use::Text);
    let root = compiler.scalar_root(tree, Target::Value)?;
    let slope = compiler.graph.derivative(root, Use::Text)?;
    let names: Vec<&str> = bindings.iter().map(|(name, _)| name.as_str()).collect();
    compiler.graph.written(slope, variable, &names)
}

/// The margins of a claim's links, and of its constraints.
pub(crate) fn margins(tree: &Expression, bindings: &[(String, Binding)]) -> Result<Margins, ParseError> {
    let mut compiler = Compiler::new(tree, bindings, Use::Tape);
    let comparisons = compiler.comparisons(tree)?;
    Margins::of(&mut compiler.graph, &comparisons, &scalars(bindings))
}

impl<'a> Compiler<'a> {
    fn new(tree: &Expression, bindings: &'a [(String, Binding)], intended_use: Use) -> Self {
        let (graph, resolutions) =
            (Graph::with_capacity(tree.nodes.len() + 1), vec![Resolution::Pending; bindings.len()]);
        Self { graph, bindings, resolutions, visits: 0, depth: 0, is_specialised: false, intended_use }
    }

    fn scalar_root(&mut self, tree: &'a Expression, target: Target) -> Built {
        let root = self.root(tree, target)?.real(&mut self.graph, "the value of the formula")?;
        match self.graph.at(root).rows {
            Some(_) => Err(invalid("a list stands outside a sum")
                .with_hint("write sum(...), mean(...) or prod(...) around its term")),
            None => Ok(root),
        }
    }

    /// A frame in which the definitions without parameters have their values.
    fn frame(&mut self, tree: &'a Expression) -> Built<Frame<'a>> {
        let (definitions, calls, locals) = Default::default();
        let values = vec![Quantity::Real(VARIABLE); tree.nodes.len()];
        let mut frame = Frame { tree, values, definitions, calls, locals };
        for definition in tree.definitions.iter().filter(|definition| definition.parameters.is_empty()) {
            let value = self.walk(&mut frame, definition.start, definition.body)?;
            frame.definitions.insert(tree.text(definition.name), value);
        }
        Ok(frame)
    }

    /// The links of a claim, and then its constraints.
    fn comparisons(&mut self, tree: &'a Expression) -> Built<Vec<Compared>> {
        let frame = &mut self.frame(tree)?;
        self.walk(frame, tree.start, tree.root)?;
        for condition in &tree.conditions {
            self.walk(frame, condition.start, condition.right)?;
        }
        let links = tree
            .sides
            .windows(2)
            .zip(&tree.comparisons)
            .map(|(pair, &link)| (Role::Link, pair[0], link, pair[1]));
        let premises = tree.conditions.iter().map(|own| (Role::Premise, own.left, own.comparison, own.right));
        let compared = |(role, left, comparison, right): (Role, NodeId, Comparison, NodeId)| {
            let mut real =
                |side: NodeId| frame.values[side as usize].real(&mut self.graph, "a side of a comparison");
            Ok(Compared { role, left: real(left)?, comparison, right: real(right)? })
        };
        links.chain(premises).map(compared).collect()
    }

    fn root(&mut self, tree: &'a Expression, target: Target) -> Built<Quantity> {
        let frame = &mut self.frame(tree)?;
        let mut value = if let Target::Value = target {
            self.walk(frame, tree.start, tree.root)?
        } else {
            Quantity::Real(self.graph.literal("0"))
        };
        for (index, condition) in tree.conditions.iter().enumerate().rev() {
            let right = self.walk(frame, condition.start, condition.right)?;
            let left = frame.values[condition.left as usize];
            if matches!(target, Target::Slack(wanted) if wanted == index) {
                return left.binary(&mut self.graph, Operator::Subtract, right);
            }
            let (holds, undefined) =
                (self.compared(left, condition.comparison, right)?, self.graph.undefined()?);
            value = Quantity::choice(&mut self.graph, holds, [value, Quantity::Real(undefined)])?;
        }
        Ok(value)
    }

    fn compared(&mut self, left: Quantity, comparison: Comparison, right: Quantity) -> Built {
        let role = "a side of a comparison";
        let (left, right) = (left.real(&mut self.graph, role)?, right.real(&mut self.graph, role)?);
        self.graph.add(match comparison {
            Comparison::Less => Instruction::Below(left, right, Tie::Fails),
            Comparison::LessOrEqual => Instruction::Below(left, right, Tie::Holds),
            Comparison::Greater => Instruction::Below(right, left, Tie::Fails),
            Comparison::GreaterOrEqual => Instruction::Below(right, left, Tie::Holds),
        })
    }

    /// Gives a value to each node from `first` to `last`, and returns that of the last.
    fn walk(&mut self, frame: &mut Frame<'a>, first: NodeId, last: NodeId) -> Built<Quantity> {
        self.visits += (last + 1 - first) as usize;
        if self.visits > VISITS_PER_OPERATION * MAX_OPERATIONS {
            return Err(too_large());
        }
        if self.depth > MAX_NESTING {
            return Err(invalid(format!(
                "definitions and parameters use each other past the limit of {MAX_NESTING} levels"
            )));
        }
        self.depth += 1;
        let value = self.walk_nodes(frame, first, last);
        self.depth -= 1;
        value
    }

    fn walk_nodes(&mut self, frame: &mut Frame<'a>, mut id: NodeId, last: NodeId) -> Built<Quantity> {
        let tree = frame.tree;
        while id <= last {
            let of = |node: NodeId| frame.values[node as usize];
            frame.values[id as usize] = match tree.nodes[id as usize] {
                Node::Literal(word) => Quantity::Real(self.graph.literal(tree.text(word))),
                Node::Constant(constant) => self.loaded(Source::Constant(constant))?,
                Node::Name(word) => self.named(frame, tree.text(word))?,
                Node::Negate(operand) => of(operand).negated(&mut self.graph)?,
                Node::Binary(Operator::Power, base, exponent) => self.power(of(base), of(exponent))?,
                Node::Binary(operator, left, right) => {
                    of(left).binary(&mut self.graph, operator, of(right))?
                }
                Node::Call(function, argument) => of(argument).call(&mut self.graph, function)?,
                Node::If(comparison, operands) => {
                    let [left, right, then, otherwise] = operands.map(of);
                    let condition = self.compared(left, comparison, right)?;
                    Quantity::choice(&mut self.graph, condition, [then, otherwise])?
                }
                Node::Apply(index) => {
                    let span = &tree.applications[index as usize].span;
                    self.applied(frame, index as usize).map_err(|error| error.at_least_at(span))?
                }
                // The index's node keeps the place at which the term starts.
                Node::Deferred(index) => {
                    let start = id + 1;
                    id = id.max(index);
                    Quantity::Real(start)
                }
            };
            id += 1;
        }
        Ok(frame.values[last as usize])
    }

    fn loaded(&mut self, source: Source) -> Built<Quantity> {
        self.graph.add(Instruction::Load(source)).map(Quantity::Real)
    }

    /// A whole power of a complex base is multiplied out, since the polar form has a cut.
    fn power(&mut self, base: Quantity, exponent: Quantity) -> Built<Quantity> {
        if let (Quantity::Complex(_), Quantity::Real(id)) = (base, exponent) {
            if self.graph.at(id).rows.is_some_and(|rows| rows.range.is_some()) {
                return Err(invalid("a complex power needs the index of its range as a number"));
            }
            // A derivative that is written out must stay right when a parameter changes.
            let may_fix = self.intended_use == Use::Tape || self.graph.fraction(id).is_some();
            if may_fix && let Ok(whole) = self.whole(id, "the exponent") {
                return base.whole_power(&mut self.graph, whole);
            }
        }
        base.binary(&mut self.graph, Operator::Power, exponent)
    }

    fn named(&mut self, frame: &Frame<'a>, name: &str) -> Built<Quantity> {
        let local = frame.locals.iter().rev().find(|(local, _)| *local == name).map(|(_, value)| value);
        if let Some(&value) = local.or_else(|| frame.definitions.get(name)) {
            return Ok(value);
        }
        let Some(index) = self.bindings.iter().position(|(known, _)| known == name) else {
            return Ok(Quantity::Real(VARIABLE));
        };
        let value = match (
            std::mem::replace(&mut self.resolutions[index], Resolution::Underway),
            &self.bindings[index].1,
        ) {
            (Resolution::Done(value), _) => value,
            (Resolution::Underway, _) => {
                return Err(invalid(format!("the parameter `{name}` depends on itself")));
            }
            (_, Binding::Scalar(_)) => self.loaded(Source::Parameter(index as u32))?,
            (_, Binding::List(column)) => Quantity::Real(self.graph.column(column.clone(), Some(name))?),
            (_, Binding::Tree(tree)) => self.root(tree, Target::Value).map_err(ParseError::without_place)?,
        };
        self.resolutions[index] = Resolution::Done(value);
        Ok(value)
    }

    /// The values of the parameters, for a part of the tape that keeps them.
    pub(super) fn frozen_parameters(&mut self) -> Vec<Scalar> {
        self.is_specialised |= !self.bindings.is_empty();
        scalars(self.bindings)
    }

    /// A constant as a number of its own.
    pub(super) fn frozen(&mut self, id: Id, role: &str) -> Built<Scalar> {
        let value = self.graph.at(id);
        if value.varies || value.rows.is_some() {
            return Err(invalid(format!("{role} must be a constant")));
        }
        self.visits += id as usize;
        if self.visits > VISITS_PER_OPERATION * MAX_OPERATIONS {
            return Err(too_large());
        }
        Ok(Scalar::Computed(Program {
            tape: Arc::new(self.graph.laid_out(id)?),
            parameters: self.frozen_parameters(),
        }))
    }

    /// A constant that is exactly a whole number. With parameters, each must be a fraction.
    pub(super) fn whole(&mut self, id: Id, role: &str) -> Built<i64> {
        let exact = match self.graph.fraction(id) {
            Some(fraction) => Some(fraction),
            None => self.frozen(id, role)?.fraction(),
        };
        let is_huge =
            exact.is_none() && self.frozen(id, role)?.nearest::<f64>(DOUBLE_BITS).abs() > MAX_ROWS as f64;
        let whole =
            exact.and_then(Rational::to_integer).filter(|whole| whole.unsigned_abs() >> DOUBLE_BITS == 0);
        whole.ok_or_else(|| {
            invalid(if is_huge {
                format!("{role} is past the limit")
            } else {
                format!("{role} must be a whole number")
            })
        })
    }

    /// A list with complex items is one of real parts and one of imaginary parts.
    fn list(&mut self, items: &[Quantity]) -> Built<Quantity> {
        if let Ok(items) = items.iter().map(|item| item.argument_of("a list")).collect::<Built<Vec<_>>>() {
            return self.real_list(&items).map(Quantity::Real);
        }
        let parts = items.iter().map(|item| item.parts(&mut self.graph)).collect::<Built<Vec<_>>>()?;
        let (re, im): (Vec<_>, Vec<_>) = parts.into_iter().map(|[re, im]| (re, im)).unzip();
        let lists = [self.real_list(&re)?, self.real_list(&im)?].map(Quantity::Real);
        Quantity::apply(&mut self.graph, ComplexFunction::FromParts, &lists)
    }

    fn real_list(&mut self, items: &[Id]) -> Built {
        let mut decimals = Decimals::default();
        let is_decimal = |&item: &Id| match self.graph.at(item).instruction {
            Instruction::Negate(size) => {
                self.graph.literal_text(size).is_some_and(|size| decimals.push(&format!("-{size}")))
            }
            _ => self.graph.literal_text(item).is_some_and(|text| decimals.push(text)),
        };
        let column = match items.iter().all(is_decimal) {
            true => Column::Decimals(decimals),
            false => Column::Scalars(
                items
                    .iter()
                    .map(|&item| self.frozen(item, "each item of a list"))
                    .collect::<Built<_>>()
                    .map_err(|error| error.with_hint("group with round parentheses"))?,
            ),
        };
        let value = self.graph.column(Arc::new(column), None)?;
        self.graph.listed.push((self.graph.columns.len() as u32 - 1, items.to_vec()));
        Ok(value)
    }

    fn applied(&mut self, frame: &mut Frame<'a>, index: usize) -> Built<Quantity> {
        let (tree, application) = (frame.tree, &frame.tree.applications[index]);
        let arguments: Vec<Quantity> =
            application.arguments.iter().map(|&node| frame.values[node as usize]).collect();
        match (application.callee, &arguments[..]) {
            (Callee::List, _) => self.list(&arguments),
            (Callee::Defined(place), _) => {
                if let Some(&value) = frame.calls.get(&(place, arguments.clone())) {
                    return Ok(value);
                }
                let definition = &tree.definitions[place as usize];
                let locals = definition
                    .parameters
                    .iter()
                    .map(|&word| tree.text(word))
                    .zip(arguments.iter().copied())
                    .collect();
                let outer = std::mem::replace(&mut frame.locals, locals);
                let value = self.walk(frame, definition.start, definition.body);
                frame.locals = outer;
                value.inspect(|&value| _ = frame.calls.insert((place, arguments), value))
            }
            (Callee::Builtin(builtin @ (Builtin::Sum | Builtin::Product)), &[_, start, first, last]) => {
                let Node::Name(name) = tree.nodes[application.arguments[1] as usize] else {
                    return Err(invalid("the index needs a name"));
                };
                let (first, last) = (first.argument_of(builtin.name())?, last.argument_of(builtin.name())?);
                let ends = [
                    self.whole(first, "the first value of a range")?,
                    self.whole(last, "the last value of a range")?,
                ];
                let fold = if builtin == Builtin::Sum { Fold::Sum } else { Fold::Product };
                self.range(frame, fold, (tree.text(name), ends), [start.outline(), application.arguments[0]])
            }
            (Callee::Builtin(Builtin::Derivative), [value, rest @ ..]) => {
                self.derivative(frame, *value, rest)
            }
            (Callee::Builtin(Builtin::Complex(function)), _) => {
                Quantity::apply(&mut self.graph, function, &arguments)
            }
            (
                Callee::Builtin(builtin @ (Builtin::Sum | Builtin::Product | Builtin::Mean)),
                &[term @ Quantity::Complex(_)],
            ) => self.complex_total(builtin, term),
            (Callee::Builtin(builtin), _) => {
                let reals = arguments.iter().map(|argument| argument.argument_of(builtin.name()));
                self.builtin(builtin, &reals.collect::<Built<Vec<_>>>()?).map(Quantity::Real)
            }
        }
    }

    /// `options` are the variable and the order, as far as they are given.
    fn derivative(&mut self, frame: &Frame<'a>, value: Quantity, options: &[Quantity]) -> Built<Quantity> {
        let variable = Quantity::Real(VARIABLE);
        if options.first().is_some_and(|&given| given != variable) {
            return Err(invalid("diff is taken with respect to the formula's variable"));
        }
        let order = match options.get(1) {
            Some(order) => self.whole(order.argument_of("the order of diff")?, "the order of diff")?,
            None => 1,
        };
        if !(0..=MOST_DERIVATIVES).contains(&order) {
            return Err(invalid(format!("the order of diff is past the limit of 0 to {MOST_DERIVATIVES}")));
        }
        // In `g(v) = diff(v^2)` the derivative could be by v, or by the variable that v stands for.
        let varies = |value: Quantity| value.varies(&self.graph);
        if frame.locals.iter().any(|&(_, local)| local != variable && varies(local)) {
            return Err(invalid(
                "diff is ambiguous in a function that is called with more than the variable",
            ));
        }
        if !varies(value) && frame.locals.iter().any(|&(_, local)| local != variable) {
            return Err(invalid("diff is ambiguous in a function that is called with a constant"));
        }
        let intended_use = self.intended_use;
        value.mapped(&mut self.graph, |graph, part| {
            (0..order).try_fold(part, |part, _| graph.derivative(part, intended_use))
        })
    }

    /// A sum, a mean or a product over a list.
    fn complex_total(&mut self, builtin: Builtin, term: Quantity) -> Built<Quantity> {
        let (graph, intended_use) = (&mut self.graph, self.intended_use);
        let is_list = graph.at(term.outline()).rows.is_some_and(|rows| rows.range.is_none());
        if builtin != Builtin::Product || !is_list {
            return term.mapped(graph, |graph, part| graph.total(builtin, part, intended_use));
        }
        // A text has no way to name one row of a list.
        let written_out = if intended_use == Use::Tape { term.written_out_product(graph)? } else { None };
        written_out.map_or_else(|| term.polar_product(graph), Ok)
    }

    fn term_at(
        &mut self,
        frame: &mut Frame<'a>,
        (name, index): (&'a str, Id),
        [start, end]: [NodeId; 2],
    ) -> Built<Quantity> {
        frame.locals.push((name, Quantity::Real(index)));
        let term = self.walk(frame, start, end);
        frame.locals.pop();
        term
    }

    fn range(
        &mut self,
        frame: &mut Frame<'a>,
        fold: Fold,
        (name, [first, last]): (&'a str, [i64; 2]),
        nodes: [NodeId; 2],
    ) -> Built<Quantity> {
        if last - first >= MOST_UNROLLED {
            let index =
                self.graph.column(Arc::new(Column::Range(first, (last - first + 1) as usize)), None)?;
            // A term that runs over other rows too, or needs its index as a number, is written out after all.
            let term = self.term_at(frame, (name, index), nodes).ok();
            let can_loop = |term: &Quantity| {
                let is_by_part = fold == Fold::Sum || matches!(term, Quantity::Real(_));
                is_by_part && self.graph.at(term.outline()).rows == self.graph.at(index).rows
            };
            if let Some(term) = term.filter(can_loop) {
                return term.mapped(&mut self.graph, |graph, part| graph.add(Instruction::Total(fold, part)));
            }
        }
        let (operator, empty) =
            if fold == Fold::Sum { (Operator::Add, "0") } else { (Operator::Multiply, "1") };
        let mut total: Option<Quantity> = None;
        for k in first..=last {
            let index = self.graph.int(k)?;
            let term = self.term_at(frame, (name, index), nodes)?;
            total = Some(total.map_or(Ok(term), |total| total.binary(&mut self.graph, operator, term))?);
        }
        Ok(total.unwrap_or_else(|| Quantity::Real(self.graph.literal(empty))))
    }
}

//! Symbolic derivatives on the graph.
//!
//! Each value gets a *slope* by the rules of calculus. For a tape it also gets a *guard*, which is undefined wherever
//! those rules may not apply: see `guards.rs`.

use std::collections::{BTreeSet, HashMap};

use super::graph::{Built, Graph, Id};
use super::{CurvePart, Fold, Instruction, Jumps, Source, Tie};
use crate::functions::{Formulas, Rules, SpecialRules, Symbols, angle};
use crate::number::{Breaks, Function, Rational};

/// The most operations that the factors of a product and their slopes may have when written out. It leaves room for
/// higher derivatives within the limit on a formula.
const MOST_WRITTEN_OUT: usize = 20_000;

/// What a derivative is made for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Use {
    /// To be run. It has a value only where the derivative exists.
    Tape,
    /// To be written as a short formula. That may have any value at a kink, a jump or an edge.
    Text,
}

/// What is known of a value once it has been differentiated.
#[derive(Clone, Copy)]
pub(super) struct Derived {
    pub(super) slope: Id,
    /// `None` if the rules apply wherever the value is defined.
    pub(super) guard: Option<Id>,
    jumps: Jumps,
    /// Whether it has pieces or rows, so that it is likely to be constant on some of them.
    has_pieces: bool,
}

pub(super) struct Differentiation<'g> {
    pub(super) graph: &'g mut Graph,
    intended_use: Use,
    pub(super) zero: Id,
    derived: HashMap<Id, Derived>,
}

impl Graph {
    pub(super) fn derivative(&mut self, root: Id, intended_use: Use) -> Built {
        let (zero, needed) = (self.int(0)?, self.differentiated_for(root));
        let mut pass = Differentiation { graph: self, intended_use, zero, derived: HashMap::new() };
        for value in needed {
            pass.differentiate(value)?;
        }
        let Derived { slope, guard, jumps, .. } = pass.of(root);
        match (intended_use, guard) {
            (Use::Text, _) => Ok(slope),
            (Use::Tape, Some(guard)) => self.add(Instruction::Derivative { of: root, slope, guard, jumps }),
            (Use::Tape, None) => self.where_defined(slope, root),
        }
    }

    /// The values whose slopes and guards make up those of `root`, operands first.
    fn differentiated_for(&self, root: Id) -> Vec<Id> {
        let (mut pending, mut found) = (BTreeSet::from([root]), Vec::new());
        while let Some(id) = pending.pop_last() {
            if !self.at(id).varies {
                continue;
            }
            found.push(id);
            match self.at(id).instruction {
                Instruction::Derivative { slope, .. } | Instruction::UnlessConstant(_, slope) => {
                    pending.insert(slope);
                }
                instruction => instruction.for_each_operand(|operand| _ = pending.insert(operand)),
            }
        }
        found.reverse();
        found
    }

    /// `value + 0*domain`, which is `value` where `domain` is defined.
    fn where_defined(&mut self, value: Id, domain: Id) -> Built {
        let nothing = self.zero_times(domain)?;
        self.add(Instruction::Add(value, nothing))
    }

    /// 0 where `value` is defined.
    pub(super) fn zero_times(&mut self, value: Id) -> Built {
        let zero = self.int(0)?;
        self.add(Instruction::Multiply(zero, value))
    }
}

impl Differentiation<'_> {
    pub(super) fn of(&self, value: Id) -> Derived {
        let constant = || {
            let has_pieces = self.graph.at(value).rows.is_some();
            Derived { slope: self.zero, guard: None, jumps: Jumps::Never, has_pieces }
        };
        self.derived.get(&value).copied().unwrap_or_else(constant)
    }

    pub(super) fn has_zero_slope(&self, value: Id) -> bool {
        self.graph.small(self.of(value).slope) == Some(0)
    }

    fn differentiate(&mut self, value: Id) -> Built<()> {
        use Instruction::*;
        let instruction = self.graph.at(value).instruction;
        let can_jump = match instruction {
            Below(..) | Angle(..) => true,
            Curve(curve, CurvePart::Derivative(order), _) => {
                !self.graph.curves[curve as usize].kind.is_continuous(order)
            }
            // 0^v is 1 where v is 0.
            Power(base, exponent) => self.graph.at(exponent).varies && !self.graph.is_positive_fraction(base),
            _ => instruction.breaks().is_some_and(|(breaks, _)| breaks.are_steps()),
        };
        let mut jumps = if can_jump { Jumps::Possibly } else { Jumps::Never };
        let mut has_pieces = instruction.is_piecewise() || matches!(instruction, Curve(..));
        instruction.for_each_operand(|operand| {
            jumps = jumps.max(self.of(operand).jumps);
            has_pieces |= self.of(operand).has_pieces;
        });
        match instruction {
            // A derivative cannot jump at a point where it exists, and it is no wilder than its function.
            Derivative { jumps: own, .. } => jumps = own,
            Splice(.., direct) => Derived { jumps, has_pieces, .. } = self.of(direct),
            _ => {}
        }
        let slope = self.slope(value)?;
        let guard = if self.intended_use == Use::Tape { self.guard(value, slope)? } else { None };
        self.derived.insert(value, Derived { slope, guard, jumps, has_pieces });
        Ok(())
    }

    /// A term of the chain rule, which is 0 where `inner` is constant even if its outer factor is undefined there.
    fn unless_constant(&mut self, inner: Id, term: Id) -> Built {
        let Derived { slope, has_pieces, .. } = self.of(inner);
        match self.intended_use {
            _ if self.graph.small(term) == Some(0) => Ok(term),
            Use::Tape => self.graph.add(Instruction::UnlessConstant(inner, term)),
            Use::Text if has_pieces => self.graph.if_nonzero(slope, term, self.zero),
            Use::Text => Ok(term),
        }
    }

    /// The slope of `value`, which is `function` of `inner`.
    fn chain_rule(&mut self, function: impl Rules, breaks: Breaks, inner: Id, value: Id) -> Built {
        let outer = function.slope(self.graph, inner, value)?;
        let slope = self.graph.product(self.of(inner).slope, outer)?;
        if breaks.are_vertical() { self.unless_constant(inner, slope) } else { Ok(slope) }
    }

    fn power_slope(&mut self, value: Id, base: Id, exponent: Id) -> Built {
        let (of_base, of_exponent) = (self.of(base).slope, self.of(exponent).slope);
        // The rule below would divide by the base, and so lose the point at which that is 0.
        if self.graph.fraction(exponent) == Some(Rational::ZERO) {
            return Ok(self.zero);
        }
        if self.has_zero_slope(exponent) {
            let graph = &mut *self.graph;
            let lower = graph.plus(exponent, -1).and_then(|less| graph.raised(base, less))?;
            let slope = graph.product(exponent, lower).and_then(|rate| graph.product(rate, of_base))?;
            // The lower power is undefined at a base of 0 just if the exponent is below 1.
            let is_defined_with_value =
                graph.fraction(exponent).is_some_and(|c| !(0..1).contains(&c.split().0));
            return if is_defined_with_value { Ok(slope) } else { self.unless_constant(base, slope) };
        }
        // A power of 0 is 0 for any positive exponent, so the logarithm drops out there.
        let mut logarithm = self.graph.call(Function::Ln, base)?;
        let may_stay_zero = match self.intended_use {
            Use::Tape => !self.graph.is_positive_fraction(base),
            Use::Text => self.of(base).has_pieces,
        };
        if may_stay_zero {
            logarithm = self.graph.if_nonzero(base, logarithm, self.zero)?;
        }
        let mut by_exponent = self.graph.product(of_exponent, logarithm)?;
        if !self.graph.is_positive_fraction(base) {
            by_exponent = self.unless_constant(exponent, by_exponent)?;
        }
        let by_base =
            self.graph.product(exponent, of_base).and_then(|scaled| self.graph.quotient(scaled, base))?;
        let by_base = self.unless_constant(base, by_base)?;
        let rate = self.graph.sum(by_exponent, 1, by_base)?;
        self.graph.product(value, rate)
    }

    /// The sum of `rate` over the rows of `term`.
    fn summed(&mut self, rate: Id, term: Id) -> Built {
        match (self.graph.at(rate).rows, self.graph.at(term).rows) {
            (None, Some(rows)) => self.graph.times(rows.count.into(), rate),
            _ => self.graph.add(Instruction::Total(Fold::Sum, rate)),
        }
    }

    /// The slope of `product`, which is that of `factor` over its rows.
    ///
    /// Its short form, the product times the sum of f'/f over the factors, is undefined where a factor is 0. That is
    /// where a repeated factor gives the derivative a root, so the product rule is written out if that is affordable.
    fn product_slope(&mut self, product: Id, factor: Id) -> Built {
        if self.has_zero_slope(factor) {
            return Ok(self.zero);
        }
        let (slope, graph) = (self.of(factor).slope, &mut *self.graph);
        if self.intended_use == Use::Tape
            && let Some(rows) = graph.by_row([factor, slope], MOST_WRITTEN_OUT)?
        {
            let mut so_far = rows[0];
            for &next in &rows[1..] {
                so_far = [
                    graph.add(Instruction::Multiply(so_far[0], next[0]))?,
                    graph.product_rule(so_far, next)?,
                ];
            }
            return Ok(so_far[1]);
        }
        let rate = graph.quotient(slope, factor)?;
        let short = self.summed(rate, factor).and_then(|total| self.graph.product(product, total))?;
        match self.intended_use {
            Use::Tape => self.graph.add(Instruction::UnlessConstant(product, short)),
            Use::Text => {
                self.unevaluated(product).and_then(|at_zero| self.graph.if_nonzero(product, short, at_zero))
            }
        }
    }

    /// The slope of `then` where the condition holds, and that of `otherwise` elsewhere.
    fn chosen_slope(&mut self, condition: Instruction, then: Id, otherwise: Id) -> Built {
        let (condition, [a, b]) = (self.graph.add(condition)?, [then, otherwise].map(|id| self.of(id).slope));
        if a == b { Ok(a) } else { self.graph.add(Instruction::Choose(condition, a, b)) }
    }

    /// The derivative of one value, given those of its operands.
    fn slope(&mut self, value: Id) -> Built {
        use Instruction::*;
        let (derived, zero, graph) = (&self.derived, self.zero, &mut *self.graph);
        let of = |operand| derived.get(&operand).map_or(zero, |known| known.slope);
        match graph.at(value).instruction {
            Load(Source::Variable) => graph.int(1),
            Negate(a) => graph.signed(of(a), -1),
            Add(a, b) => graph.sum(of(a), 1, of(b)),
            Subtract(a, b) => graph.sum(of(a), -1, of(b)),
            Multiply(a, b) => graph.product_rule([a, of(a)], [b, of(b)]),
            Divide(a, b) if !graph.at(b).varies => graph.quotient(of(a), b),
            Divide(a, b) => {
                let (first, second) = (graph.product(of(a), b)?, graph.product(a, of(b))?);
                let (above, below) = (graph.sum(first, -1, second)?, graph.square(b)?);
                graph.quotient(above, below)
            }
            Power(a, b) => self.power_slope(value, a, b),
            Call(function, a) => self.chain_rule(function, function.entry().breaks, a, value),
            Special(function, a) => self.chain_rule(function, function.breaks(), a, value),
            Incomplete(function, shapes, a) => {
                let slope =
                    function.slope(graph, shapes, a).and_then(|density| graph.product(of(a), density))?;
                self.unless_constant(a, slope)
            }
            Angle(v, u) => angle::slope(graph, [v, of(v)], [u, of(u)]),
            Curve(_, _, a) if graph.small(of(a)) == Some(0) => Ok(zero),
            Curve(..) if self.intended_use == Use::Text => self.unevaluated(value),
            Curve(curve, part, a) => {
                let outer = part.slope().map_or(Ok(zero), |slope| graph.add(Curve(curve, slope, a)))?;
                graph.product(of(a), outer)
            }
            Min(a, b) => self.chosen_slope(Below(a, b, Tie::Holds), a, b),
            Max(a, b) => self.chosen_slope(Below(b, a, Tie::Holds), a, b),
            Choose(condition, a, b) => {
                let condition = graph.at(condition).instruction;
                self.chosen_slope(condition, a, b)
            }
            Splice(_, a, b) if of(a) == of(b) => Ok(of(a)),
            Splice(condition, a, b) => graph.add(Splice(condition, of(a), of(b))),
            Total(Fold::Sum, term) => self.summed(of(term), term),
            Total(Fold::Product, factor) => self.product_slope(value, factor),
            UnlessConstant(_, term) if of(term) == zero => Ok(zero),
            UnlessConstant(inner, term) => {
                let slope = graph.where_defined(of(term), term)?;
                graph.add(UnlessConstant(inner, slope))
            }
            Derivative { .. } if self.intended_use == Use::Text => self.unevaluated(value),
            Derivative { slope, .. } => Ok(of(slope)),
            Below(..) | Load(_) => Ok(zero),
            instruction @ (PlusConstant(..)
            | MinusConstant(..)
            | TimesConstant(..)
            | OverConstant(..)
            | UnderConstant(..)
            | SmallPower(..)
            | ToConstant(..)
            | SinCos(_)
            | Cosine
            | Loop { .. }) => {
                unreachable!("only the layout makes {instruction:?}")
            }
        }
    }

    /// What is written as `diff(value)`. It is never run, so it needs no slope or guard of its own.
    fn unevaluated(&mut self, value: Id) -> Built {
        let (slope, guard) = (self.zero, self.zero);
        self.graph.add(Instruction::Derivative { of: value, slope, guard, jumps: Jumps::Possibly })
    }
}

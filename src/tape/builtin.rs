//! The language's further functions, in terms of the tape's instructions.

use super::compile::Compiler;
use super::graph::{Built, Graph, Id, invalid};
use super::{Fold, Instruction, Tie};
use crate::number::{Function, Special};
use crate::syntax::Builtin;
use crate::syntax::Operator::{Add, Divide, Min, Multiply, Power, Subtract};

/// The highest order of `polygamma` and `besselj`.
const MOST_ORDER: i64 = 100;

impl Graph {
    pub(super) fn special(&mut self, function: Special, argument: Id) -> Built {
        self.add(Instruction::Special(function, argument))
    }

    pub(super) fn bessel(&mut self, order: i32, argument: Id) -> Built {
        let (function, is_negated) = Special::bessel(order);
        let value = self.special(function, argument)?;
        if is_negated { self.add(Instruction::Negate(value)) } else { Ok(value) }
    }

    pub(super) fn square(&mut self, base: Id) -> Built {
        let two = self.literal("2");
        self.binary(Power, base, two)
    }

    /// `join(g(a), g(b))`, then `part(that, g(a + b))`.
    fn beta_of(&mut self, function: Special, [a, b]: [Id; 2]) -> Built {
        let (join, part) = if function == Special::Gamma { (Multiply, Divide) } else { (Add, Subtract) };
        let total = self.binary(Add, a, b)?;
        let [first, second, third] =
            [self.special(function, a)?, self.special(function, b)?, self.special(function, total)?];
        let joined = self.binary(join, first, second)?;
        self.binary(part, joined, third)
    }

    /// `then` where `test` is positive, else `otherwise`.
    fn if_positive(&mut self, test: Id, then: Id, otherwise: Id) -> Built {
        let zero = self.literal("0");
        let condition = self.add(Instruction::Below(zero, test, Tie::Fails))?;
        self.add(Instruction::Choose(condition, then, otherwise))
    }

    /// The normal distribution or density, with the mean and the standard deviation in `shape` if they are given.
    fn normal(&mut self, builtin: Builtin, u: Id, shape: &[Id]) -> Built {
        let centred = shape.first().map_or(Ok(u), |&mean| self.binary(Subtract, u, mean))?;
        let (z, two) = (
            shape.get(1).map_or(Ok(centred), |&spread| self.binary(Divide, centred, spread))?,
            self.literal("2"),
        );
        let value = if builtin == Builtin::NormalCdf {
            let (mirrored, root) = (self.add(Instruction::Negate(z))?, self.call(Function::Sqrt, two)?);
            let scaled = self.binary(Divide, mirrored, root)?;
            let doubled = self.call(Function::Erfc, scaled)?;
            self.binary(Divide, doubled, two)?
        } else {
            let (square, pi) = (self.square(z)?, self.pi()?);
            let (mirrored, turn) = (self.add(Instruction::Negate(square))?, self.binary(Multiply, two, pi)?);
            let (exponent, root) = (self.binary(Divide, mirrored, two)?, self.call(Function::Sqrt, turn)?);
            let (bell, area) = (
                self.call(Function::Exp, exponent)?,
                shape.get(1).map_or(Ok(root), |&spread| self.binary(Multiply, spread, root))?,
            );
            self.binary(Divide, bell, area)?
        };
        let undefined = self.undefined()?;
        shape.get(1).map_or(Ok(value), |&spread| self.if_positive(spread, value, undefined))
    }

    fn total(&mut self, builtin: Builtin, term: Id) -> Built {
        let Some(rows) = self.at(term).rows.filter(|rows| rows.range.is_none()) else {
            let cause = format!("the term of `{}` holds no list", builtin.name());
            return Err(invalid(cause).with_hint("give it data, or a range as in sum(TERM, k, 1, 5)"));
        };
        let total = self.add(Instruction::Total(
            if builtin == Builtin::Product { Fold::Product } else { Fold::Sum },
            term,
        ))?;
        let count = self.int(rows.count.into())?;
        if builtin == Builtin::Mean { self.binary(Divide, total, count) } else { Ok(total) }
    }
}

impl Compiler<'_> {
    fn order(&mut self, builtin: Builtin, order: Id, least: i64) -> Built<i32> {
        let role = format!("the order of {}", builtin.name());
        match self.whole(order, &role)? {
            order if (least..=MOST_ORDER).contains(&order) => Ok(order as i32),
            _ => Err(invalid(format!("{role} is past the limit of {least} to {MOST_ORDER}"))),
        }
    }

    /// The parser has checked the number of arguments.
    pub(super) fn builtin(&mut self, builtin: Builtin, arguments: &[Id]) -> Built {
        let (first, last) = (arguments[0], arguments[arguments.len() - 1]);
        let order = match builtin {
            Builtin::Polygamma => self.order(builtin, first, 0)?,
            Builtin::BesselJ => self.order(builtin, first, -MOST_ORDER)?,
            _ => (builtin == Builtin::J1).into(),
        };
        let graph = &mut self.graph;
        match builtin {
            Builtin::Gamma => graph.special(Special::Gamma, last),
            Builtin::LogGamma => graph.special(Special::LogGamma, last),
            Builtin::Digamma | Builtin::Polygamma => graph.special(Special::Polygamma(order as u16), last),
            Builtin::J0 | Builtin::J1 | Builtin::BesselJ => graph.bessel(order, last),
            Builtin::LogBeta => graph.beta_of(Special::LogGamma, [first, last]),
            // The gamma functions overflow long before their quotient does.
            Builtin::Beta => {
                let (logarithm, quotient) = (
                    graph.beta_of(Special::LogGamma, [first, last])?,
                    graph.beta_of(Special::Gamma, [first, last])?,
                );
                let (least, power) = (graph.binary(Min, first, last)?, graph.call(Function::Exp, logarithm)?);
                graph.if_positive(least, power, quotient)
            }
            Builtin::NormalCdf | Builtin::NormalPdf => graph.normal(builtin, first, &arguments[1..]),
            Builtin::Logistic => {
                let (one, mirrored) = (graph.literal("1"), graph.add(Instruction::Negate(last))?);
                let decay = graph.call(Function::Exp, mirrored)?;
                let divisor = graph.binary(Add, one, decay)?;
                graph.binary(Divide, one, divisor)
            }
            Builtin::Hypot => {
                let (a, b) = (graph.square(first)?, graph.square(last)?);
                let total = graph.binary(Add, a, b)?;
                graph.call(Function::Sqrt, total)
            }
            Builtin::Sinc => {
                let (pi, one, size) = (graph.pi()?, graph.literal("1"), graph.call(Function::Abs, last)?);
                let angle = graph.binary(Multiply, pi, last)?;
                let sine = graph.call(Function::Sin, angle)?;
                let quotient = graph.binary(Divide, sine, angle)?;
                graph.if_positive(size, quotient, one)
            }
            Builtin::Sum | Builtin::Product | Builtin::Mean => graph.total(builtin, last),
            Builtin::Derivative => unreachable!("the compiler takes derivatives itself"),
        }
    }
}

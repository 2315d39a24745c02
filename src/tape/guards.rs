//! Where the rules of calculus apply.
//!
//! A value's *guard* is 0 or undefined. At a point where the value, its slope and its guard are all defined, the
//! value is analytic on both sides, and the slope is its derivative. Guards are kept apart from slopes, and are never
//! tidied: a factor of 0 or a `floor` drops the slope of its operand, but must keep its guard.
//!
//! At a knot where a curve through data has a continuous slope, the chain rule holds too. The value is then analytic on
//! each side by itself.

use super::differentiate::Differentiation;
use super::graph::{Built, Id};
use super::{CurvePart, Fold, Instruction, Tie};
use crate::functions::{Formulas, Symbols};
use crate::number::{self, Breaks, Function, Rational};

type Guard = Option<Id>;

impl Differentiation<'_> {
    /// The guard of one value with this slope, given the guards of its operands.
    pub(super) fn guard(&mut self, value: Id, slope: Id) -> Built<Guard> {
        use Instruction::*;
        match self.graph.at(value).instruction {
            Choose(condition, then, otherwise) => {
                let of_branch = self.chosen(condition, self.of(then).guard, self.of(otherwise).guard)?;
                self.both(self.of(condition).guard, of_branch)
            }
            // The function is smooth, and the direct formula has the guard of its argument.
            Splice(.., direct) => Ok(self.of(direct).guard),
            Total(fold, term) => {
                let of_rows = match self.of(term).guard {
                    Some(guard) if self.graph.at(guard).rows.is_some() => {
                        Some(self.graph.exposed_total(Fold::Sum, guard)?)
                    }
                    guard => guard,
                };
                // The short form of a product's slope fails where a factor is 0.
                let is_short =
                    fold == Fold::Product && matches!(self.graph.at(slope).instruction, UnlessConstant(..));
                let own = is_short.then(|| self.graph.zero_times(slope)).transpose()?;
                self.both(of_rows, own)
            }
            UnlessConstant(inner, term) => {
                self.of(term).guard.map(|guard| self.graph.add(UnlessConstant(inner, guard))).transpose()
            }
            // A derivative that was in doubt may have a value all the same, and its slope is not that of `slope`.
            Derivative { slope, guard, .. } => {
                let has_slope = self.graph.zero_times(slope)?;
                let is_regular = self.both(Some(guard), Some(has_slope))?;
                self.both(is_regular, self.of(slope).guard)
            }
            instruction => {
                let mut operands = Vec::new();
                instruction.for_each_operand(|operand| operands.push(self.of(operand).guard));
                let own = self.own_guard(value)?;
                operands.into_iter().try_fold(own, |all, guard| self.both(all, guard))
            }
        }
    }

    fn both(&mut self, a: Guard, b: Guard) -> Built<Guard> {
        match (a, b) {
            (Some(a), Some(b)) if a != b => self.graph.add(Instruction::Add(a, b)).map(Some),
            _ => Ok(a.or(b)),
        }
    }

    fn chosen(&mut self, condition: Id, then: Guard, otherwise: Guard) -> Built<Guard> {
        if then == otherwise {
            return Ok(then);
        }
        let [then, otherwise] = [then, otherwise].map(|guard| guard.unwrap_or(self.zero));
        self.graph.add(Instruction::Choose(condition, then, otherwise)).map(Some)
    }

    /// The guard of the last operation alone, for analytic operands.
    fn own_guard(&mut self, value: Id) -> Built<Guard> {
        use Instruction::*;
        let instruction = self.graph.at(value).instruction;
        if let Some((breaks, argument)) = instruction.breaks() {
            return self.function_guard(breaks, argument, value);
        }
        match instruction {
            Min(a, b) | Max(a, b) | Below(a, b, _) if self.has_zero_slope(a) && self.has_zero_slope(b) => {
                Ok(None)
            }
            Min(a, b) | Max(a, b) | Below(a, b, _) => {
                self.graph.add(Subtract(a, b)).and_then(|edge| self.off_edge(edge, edge))
            }
            Curve(curve, CurvePart::Derivative(order), a) if !self.has_zero_slope(a) => {
                let off_knots = self.graph.add(Curve(curve, CurvePart::Guard(order), a))?;
                self.graph.add(UnlessConstant(a, off_knots)).map(Some)
            }
            Power(base, exponent) => self.power_guard(base, exponent),
            Incomplete(_, _, u) if self.has_zero_slope(u) => Ok(None),
            Incomplete(number::Incomplete::Beta, _, u) => {
                let edge = self.graph.plus(u, -1).and_then(|less| self.graph.multiplied(u, less))?;
                self.off_edge(u, edge)
            }
            Incomplete(_, _, u) => self.off_edge(u, u),
            // The cut is where v is 0 and u is not positive.
            Angle(v, u) if self.graph.at(v).varies => {
                let (is_right, off_axis) = (self.graph.below(self.zero, u)?, self.off_edge(v, v)?);
                self.chosen(is_right, None, off_axis)
            }
            _ => Ok(None),
        }
    }

    fn function_guard(&mut self, breaks: Breaks, argument: Id, value: Id) -> Built<Guard> {
        if self.has_zero_slope(argument) {
            return Ok(None);
        }
        // A formula that is 0 just at the breaks.
        let edge = match breaks {
            Breaks::Nowhere => return Ok(None),
            Breaks::KinkAtZero | Breaks::JumpAtZero | Breaks::VerticalAtZero => argument,
            Breaks::JumpsAtIntegers => self.graph.add(Instruction::Subtract(argument, value))?,
            Breaks::JumpsAtHalves => {
                let rest = self.graph.add(Instruction::Subtract(argument, value))?;
                let doubled = self.graph.times(2, rest)?;
                self.graph.shifted_square(1, -1, doubled)?
            }
            Breaks::VerticalAtUnits => self.graph.shifted_square(1, -1, argument)?,
            Breaks::VerticalAtBranchPoint => self.graph.plus(value, 1)?,
            Breaks::VerticalAtOne => self.graph.plus(argument, -1)?,
        };
        self.off_edge(argument, edge)
    }

    /// Defined where `edge` is not 0. Any function of `inner` is constant where that is, so also there.
    fn off_edge(&mut self, inner: Id, edge: Id) -> Built<Guard> {
        let off_edge = self.graph.add(Instruction::Divide(self.zero, edge))?;
        self.graph.add(Instruction::UnlessConstant(inner, off_edge)).map(Some)
    }

    fn power_guard(&mut self, base: Id, exponent: Id) -> Built<Guard> {
        use Instruction::*;
        let fixed = self.graph.fraction(exponent);
        if self.graph.is_positive_fraction(base) || fixed.and_then(Rational::to_integer).is_some() {
            return Ok(None);
        }
        let of_base = if self.has_zero_slope(base) { None } else { self.off_edge(base, base)? };
        if fixed.is_some() {
            return Ok(of_base);
        }
        if self.has_zero_slope(exponent) {
            // A whole power is analytic at a base of 0 too.
            let floor = self.graph.call(Function::Floor, exponent)?;
            let is_fraction = self.graph.add(Below(floor, exponent, Tie::Fails))?;
            return self.chosen(is_fraction, of_base, None);
        }
        // An exponent that moves needs a positive base, or else must not be 0 while the base is.
        let logarithm = self.graph.call(Function::Ln, base)?;
        let (is_positive, is_off_zero) =
            (self.graph.zero_times(logarithm)?, self.graph.add(Divide(self.zero, exponent))?);
        let may_move = self.graph.if_nonzero(base, is_positive, is_off_zero)?;
        let of_exponent = self.graph.add(UnlessConstant(exponent, may_move))?;
        self.both(of_base, Some(of_exponent))
    }
}

//! The language's further functions, in terms of the tape's instructions.

use super::compile::Compiler;
use super::differentiate::Use;
use super::graph::{Built, Graph, Id, invalid};
use super::{Fold, Instruction, Tie};
use crate::number::{Function, Special};
use crate::syntax::Builtin;
use crate::syntax::Operator::{self, Add, Divide, Min, Multiply, Power, Subtract};

/// The highest order of `polygamma` and `besselj`.
const MOST_ORDER: i64 = 100;

/// The cap on s + 1/2 in the search for the pole of Γ nearest to s. It is below 1, so that its floor is 0. It is above
/// 3/4, so that the kink which it makes lies more than a quarter from that pole, where the reflection is not used.
const POLE_CAP: &str = "0.875";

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

    /// `join(g(a), g(b))`
    fn joined(&mut self, join: Operator, function: Special, [a, b]: [Id; 2]) -> Built {
        let (first, second) = (self.special(function, a)?, self.special(function, b)?);
        self.binary(join, first, second)
    }

    /// Where the beta function is 0, its logarithm is undefined, as that of the gamma function is at its pole.
    fn log_beta(&mut self, [a, b]: [Id; 2]) -> Built {
        let (above, total) = (self.joined(Add, Special::LogGamma, [a, b])?, self.binary(Add, a, b)?);
        let below = self.special(Special::LogGamma, total)?;
        self.binary(Subtract, above, below)
    }

    fn beta(&mut self, [a, b]: [Id; 2]) -> Built {
        // The gamma functions overflow long before their quotient does.
        let logarithm = self.log_beta([a, b])?;
        let of_positives = self.call(Function::Exp, logarithm)?;
        if self.is_positive_fraction(a) && self.is_positive_fraction(b) {
            return Ok(of_positives);
        }
        let (above, total) = (self.joined(Multiply, Special::Gamma, [a, b])?, self.binary(Add, a, b)?);
        let reciprocal = self.reciprocal_gamma(total)?;
        let (of_others, least) = (self.binary(Multiply, above, reciprocal)?, self.binary(Min, a, b)?);
        self.if_positive(least, of_positives, of_others)
    }

    /// The entire function 1/Γ(s), which is 0 at the poles of Γ.
    ///
    /// Within a quarter of a pole n it comes from the reflection formula, 1/Γ(s) = Γ(1 - s) sin(πs)/π. Its sine is
    /// written as cos(πn) sin(π(s - n)), which holds for any whole n and keeps every digit near this one.
    fn reciprocal_gamma(&mut self, s: Id) -> Built {
        let [quarter, half, one] = ["0.25", "0.5", "1"].map(|text| self.literal(text));
        let (gamma, pi) = (self.special(Special::Gamma, s)?, self.pi()?);
        let direct = self.binary(Divide, one, gamma)?;

        // The nearest pole is floor(s + 1/2), but never above 0.
        let cap = self.literal(POLE_CAP);
        let capped = self.binary(Add, s, half).and_then(|shifted| self.binary(Min, shifted, cap))?;
        let pole = self.call(Function::Floor, capped)?;
        let offset = self.binary(Subtract, s, pole)?;
        let mut wave = |function, half_turns| {
            let angle = self.binary(Multiply, pi, half_turns)?;
            self.call(function, angle)
        };
        let (sign, near_sine) = (wave(Function::Cos, pole)?, wave(Function::Sin, offset)?);
        let sine = self.binary(Multiply, sign, near_sine)?;
        let mirrored = self.binary(Subtract, one, s).and_then(|rest| self.special(Special::Gamma, rest))?;
        let reflected =
            self.binary(Multiply, mirrored, sine).and_then(|product| self.binary(Divide, product, pi))?;

        let distance = self.call(Function::Abs, offset)?;
        let is_near_pole = self.add(Instruction::Below(distance, quarter, Tie::Fails))?;
        self.add(Instruction::Splice(is_near_pole, reflected, direct))
    }

    /// `then` where `test` is positive, else `otherwise`.
    fn if_positive(&mut self, test: Id, then: Id, otherwise: Id) -> Built {
        let zero = self.literal("0");
        let condition = self.add(Instruction::Below(zero, test, Tie::Fails))?;
        self.add(Instruction::Choose(condition, then, otherwise))
    }

    /// `then` where `test` is not 0, else `otherwise`.
    pub(super) fn if_nonzero(&mut self, test: Id, then: Id, otherwise: Id) -> Built {
        let size = self.call(Function::Abs, test)?;
        self.if_positive(size, then, otherwise)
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

    fn total(&mut self, builtin: Builtin, term: Id, intended_use: Use) -> Built {
        let Some(rows) = self.at(term).rows.filter(|rows| rows.range.is_none()) else {
            let cause = format!("the term of `{}` holds no list", builtin.name());
            return Err(invalid(cause).with_hint("give it data, or a range as in sum(TERM, k, 1, 5)"));
        };
        let fold = if builtin == Builtin::Product { Fold::Product } else { Fold::Sum };
        let total = if intended_use == Use::Tape && self.has_derivative_by_row(term) {
            self.exposed_total(fold, term)?
        } else {
            self.add(Instruction::Total(fold, term))?
        };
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
            Builtin::LogBeta => graph.log_beta([first, last]),
            Builtin::Beta => graph.beta([first, last]),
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
                let (pi, one) = (graph.pi()?, graph.literal("1"));
                let angle = graph.binary(Multiply, pi, last)?;
                let sine = graph.call(Function::Sin, angle)?;
                let quotient = graph.binary(Divide, sine, angle)?;
                graph.if_nonzero(last, quotient, one)
            }
            Builtin::Sum | Builtin::Product | Builtin::Mean => graph.total(builtin, last, self.intended_use),
            Builtin::Derivative => unreachable!("the compiler takes derivatives itself"),
        }
    }
}

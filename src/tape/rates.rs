//! The derivative of each function, as a value of the graph.

use super::graph::{Built, Graph, Id};
use crate::number::{Function, Special};

impl Graph {
    /// g' at `u`, where `value` is g there.
    pub(super) fn rate(&mut self, function: Function, u: Id, value: Id) -> Built {
        use Function::*;
        let logarithm = |graph: &mut Self, base| graph.int(base).and_then(|base| graph.call(Ln, base));
        let size = match function {
            Sin | Cos | Sinh | Cosh | Expm1 | Abs => {
                let pairs = [(Sin, Cos), (Cos, Sin), (Sinh, Cosh), (Cosh, Sinh), (Expm1, Exp)];
                self.call(pairs.iter().find(|pair| pair.0 == function).map_or(Sign, |pair| pair.1), u)?
            }
            Exp => value,
            Tan => self.call(Sec, u).and_then(|secant| self.square(secant))?,
            Cot => self.call(Csc, u).and_then(|cosecant| self.square(cosecant))?,
            Tanh => self.call(Sech, u).and_then(|secant| self.square(secant))?,
            Sec => self.call(Tan, u).and_then(|other| self.product(value, other))?,
            Csc => self.call(Cot, u).and_then(|other| self.product(value, other))?,
            Sech => self.call(Tanh, u).and_then(|other| self.product(value, other))?,
            Exp2 => logarithm(self, 2).and_then(|factor| self.product(factor, value))?,
            Sign | Floor | Ceil => self.int(0)?,
            Erf | Erfc => {
                let (square, pi, two) = (self.square(u)?, self.pi()?, self.int(2)?);
                let (exponent, root) = (self.signed(square, -1)?, self.call(Sqrt, pi)?);
                let (bell, height) = (self.call(Exp, exponent)?, self.quotient(two, root)?);
                self.product(height, bell)?
            }
            _ => {
                let divisor = match function {
                    Asin | Acos => self.shifted_square(1, -1, u).and_then(|inner| self.call(Sqrt, inner))?,
                    Asinh => self.shifted_square(1, 1, u).and_then(|inner| self.call(Sqrt, inner))?,
                    Acosh => self.shifted_square(-1, 1, u).and_then(|inner| self.call(Sqrt, inner))?,
                    Atan => self.shifted_square(1, 1, u)?,
                    Atanh => self.shifted_square(1, -1, u)?,
                    Log2 => logarithm(self, 2).and_then(|factor| self.product(factor, u))?,
                    Log10 => logarithm(self, 10).and_then(|factor| self.product(factor, u))?,
                    Log1p => self.plus(u, 1)?,
                    Sqrt => self.times(2, value)?,
                    Cbrt => self.square(value).and_then(|square| self.times(3, square))?,
                    _ => u,
                };
                self.inverse(divisor)?
            }
        };
        self.signed(size, if matches!(function, Cos | Cot | Csc | Sech | Acos | Erfc) { -1 } else { 1 })
    }

    pub(super) fn special_rate(&mut self, function: Special, u: Id, value: Id) -> Built {
        match function {
            Special::Gamma => {
                self.special(Special::Polygamma(0), u).and_then(|rate| self.product(value, rate))
            }
            Special::LogGamma => self.special(Special::Polygamma(0), u),
            Special::Polygamma(order) => self.special(Special::Polygamma(order + 1), u),
            Special::Bessel(0) => self.bessel(-1, u),
            Special::Bessel(order) => {
                let [below, above] =
                    [self.bessel(i32::from(order) - 1, u)?, self.bessel(i32::from(order) + 1, u)?];
                let (difference, two) = (self.sum(below, -1, above)?, self.int(2)?);
                self.quotient(difference, two)
            }
        }
    }

    /// The slope of a product, from each factor with its own.
    pub(super) fn product_rule(&mut self, [a, of_a]: [Id; 2], [b, of_b]: [Id; 2]) -> Built {
        let (first, second) = (self.product(of_a, b)?, self.product(a, of_b)?);
        self.sum(first, 1, second)
    }
}

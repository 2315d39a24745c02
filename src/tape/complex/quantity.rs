//! The value of a node of the syntax tree, real or complex, and the operations that take either kind.

use super::arithmetic::{Complex, is_zero};
use super::domain::{both, restricted};
use super::functions;
use crate::functions::{Formulas, Symbols};
use crate::number::Function;
use crate::syntax::{ComplexFunction, Constant, Operator, ParseError};
use crate::tape::graph::{Built, Graph, Id, invalid};
use crate::tape::{Fold, Instruction, Source};

/// The most operations on the parts of its factors for which a product over rows is written out.
const MOST_WRITTEN_OUT: usize = 2_000;

/// A term is complex if it has an imaginary number in it, whatever its value. So `sqrt(x + 0i)` has a value below 0,
/// and `sqrt(x)` has none.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::tape) enum Quantity {
    Real(Id),
    Complex(Complex),
}

fn refusal(cause: String) -> ParseError {
    invalid(cause).with_hint("take abs(...), re(...), im(...) or arg(...) of it")
}

fn not_taken_by(function: &str) -> ParseError {
    refusal(format!("`{function}` does not take a complex argument"))
}

impl Quantity {
    fn complex(self, graph: &mut Graph) -> Built<Complex> {
        match self {
            Self::Real(u) => Complex::of_real(graph, u),
            Self::Complex(z) => Ok(z),
        }
    }

    /// Any value that has the same domain and the same rows.
    pub(in crate::tape) fn outline(self) -> Id {
        match self {
            Self::Real(u) => u,
            Self::Complex(z) => z.domain,
        }
    }

    pub(in crate::tape) fn varies(self, graph: &Graph) -> bool {
        match self {
            Self::Real(u) => graph.at(u).varies,
            Self::Complex(z) => [z.re, z.im, z.domain].iter().any(|&value| graph.at(value).varies),
        }
    }

    /// As a real term. A complex one will do if its imaginary part is identically 0.
    pub(in crate::tape) fn real(self, graph: &mut Graph, role: &str) -> Built {
        match self {
            Self::Real(u) => Ok(u),
            Self::Complex(z) if is_zero(graph, z.im) => z.taken(graph, z.re),
            Self::Complex(_) => Err(refusal(format!("{role} is complex, but must be real"))),
        }
    }

    /// As the argument of a function for real numbers, which may be undefined where its complex extension is not.
    pub(in crate::tape) fn argument_of(self, function: &str) -> Built {
        if let Self::Real(u) = self { Ok(u) } else { Err(not_taken_by(function)) }
    }

    pub(in crate::tape) fn negated(self, graph: &mut Graph) -> Built<Self> {
        match self {
            Self::Real(u) => graph.negated(u).map(Self::Real),
            Self::Complex(z) => z.negated(graph).map(Self::Complex),
        }
    }

    #[inline]
    pub(in crate::tape) fn binary(self, graph: &mut Graph, operator: Operator, other: Self) -> Built<Self> {
        match (self, other) {
            (Self::Real(a), Self::Real(b)) => graph.binary(operator, a, b).map(Self::Real),
            _ => self.complex_binary(graph, operator, other),
        }
    }

    fn complex_binary(self, graph: &mut Graph, operator: Operator, other: Self) -> Built<Self> {
        let (a, b) = (self.complex(graph)?, other.complex(graph)?);
        let is_e = graph.at(a.re).instruction == Instruction::Load(Source::Constant(Constant::E));
        Ok(Self::Complex(match (operator, other) {
            (Operator::Add, _) => a.sum(graph, 1, b)?,
            (Operator::Subtract, _) => a.sum(graph, -1, b)?,
            (Operator::Multiply, _) => a.product(graph, b)?,
            (Operator::Divide, _) => a.quotient(graph, b)?,
            (Operator::Power, Self::Real(exponent)) => functions::real_power(graph, a, exponent)?,
            (Operator::Power, _) if is_e && matches!(self, Self::Real(_)) => {
                Complex::exponential(graph, b.parts(), b.domain)?
            }
            (Operator::Power, _) => {
                let exponent = functions::logarithm(graph, a)?.product(graph, b)?;
                Complex::exponential(graph, exponent.parts(), exponent.domain)?
            }
            (Operator::Min | Operator::Max, _) => {
                let role = "an argument of min or max";
                let (a, b) = (self.real(graph, role)?, other.real(graph, role)?);
                return graph.binary(operator, a, b).map(Self::Real);
            }
        }))
    }

    /// A complex power that has no cut.
    pub(in crate::tape) fn whole_power(self, graph: &mut Graph, exponent: i64) -> Built<Self> {
        self.complex(graph)?.whole_power(graph, exponent).map(Self::Complex)
    }

    #[inline]
    pub(in crate::tape) fn call(self, graph: &mut Graph, function: Function) -> Built<Self> {
        match self {
            Self::Real(u) => graph.call(function, u).map(Self::Real),
            Self::Complex(z) if function == Function::Abs => z.taken(graph, z.modulus).map(Self::Real),
            Self::Complex(z) => {
                let value = functions::applied(graph, function, z)?;
                value.map(Self::Complex).ok_or_else(|| not_taken_by(function.name()))
            }
        }
    }

    /// The parser has checked the number of arguments.
    pub(in crate::tape) fn apply(
        graph: &mut Graph,
        function: ComplexFunction,
        arguments: &[Self],
    ) -> Built<Self> {
        let z = arguments[0].complex(graph)?;
        match (function, arguments[0]) {
            (ComplexFunction::Re | ComplexFunction::Conj, real @ Self::Real(_)) => Ok(real),
            (ComplexFunction::Re, _) => z.taken(graph, z.re).map(Self::Real),
            (ComplexFunction::Im, _) => z.taken(graph, z.im).map(Self::Real),
            (ComplexFunction::Arg, _) => {
                functions::angle(graph, z).and_then(|angle| z.taken(graph, angle)).map(Self::Real)
            }
            (ComplexFunction::Conj, _) => z.conjugate(graph).map(Self::Complex),
            (ComplexFunction::FromParts, _) => {
                let imaginary = arguments[1].complex(graph)?.times_i(graph)?;
                z.sum(graph, 1, imaginary).map(Self::Complex)
            }
        }
    }

    pub(in crate::tape) fn choice(graph: &mut Graph, condition: Id, branches: [Self; 2]) -> Built<Self> {
        if let [Self::Real(then), Self::Real(otherwise)] = branches {
            return graph.choice(condition, then, otherwise).map(Self::Real);
        }
        let chosen = |graph: &mut Graph, then: Id, otherwise: Id| {
            if then == otherwise { Ok(then) } else { graph.choice(condition, then, otherwise) }
        };
        let (a, b, zero) = (branches[0].complex(graph)?, branches[1].complex(graph)?, graph.int(0)?);
        // Most branches are defined everywhere, and their guards are then both the literal 0.
        let guards = [restricted(graph, zero, a.domain)?, restricted(graph, zero, b.domain)?];
        let (guard, parts) =
            (chosen(graph, guards[0], guards[1])?, [chosen(graph, a.re, b.re)?, chosen(graph, a.im, b.im)?]);
        let mut domain = guard;
        // A condition is no number, so its two sides stand for it.
        if let Instruction::Below(left, right, _) = graph.at(condition).instruction {
            domain = both(graph, left, right).and_then(|sides| both(graph, sides, guard))?;
        }
        Complex::new(graph, parts, domain).map(Self::Complex)
    }

    /// The image under a real linear map, such as a sum over rows or a derivative.
    pub(in crate::tape) fn mapped(
        self,
        graph: &mut Graph,
        mut map: impl FnMut(&mut Graph, Id) -> Built,
    ) -> Built<Self> {
        let z = match self {
            Self::Real(u) => return map(graph, u).map(Self::Real),
            Self::Complex(z) => z,
        };
        let mut image = |graph: &mut Graph, part: Id| z.taken(graph, part).and_then(|part| map(graph, part));
        let re = image(graph, z.re)?;
        let im = if is_zero(graph, z.im) { z.im } else { image(graph, z.im)? };
        let domain = both(graph, re, im)?;
        Complex::new(graph, [re, im], domain).map(Self::Complex)
    }

    /// The product of a complex term over its rows, written out if it is short.
    pub(in crate::tape) fn written_out_product(self, graph: &mut Graph) -> Built<Option<Self>> {
        let z = self.complex(graph)?;
        let Some(rows) = graph.by_row([z.domain, z.re, z.im, z.modulus, z.norm], MOST_WRITTEN_OUT)? else {
            return Ok(None);
        };
        let factor = |[domain, re, im, modulus, norm]: [Id; 5]| Complex {
            re,
            im,
            modulus,
            norm,
            exponent: None,
            domain,
        };
        let product =
            rows[1..].iter().try_fold(factor(rows[0]), |all, &row| all.product(graph, factor(row)))?;
        Ok(Some(Self::Complex(product)))
    }

    /// The same as two loops: moduli multiply, and angles add.
    pub(in crate::tape) fn polar_product(self, graph: &mut Graph) -> Built<Self> {
        let z = self.complex(graph)?;
        let angle = functions::angle_or_zero(graph, z)?;
        let (modulus, angle) = (z.taken(graph, z.modulus)?, z.taken(graph, angle)?);
        let modulus = graph.add(Instruction::Total(Fold::Product, modulus))?;
        let angle = graph.add(Instruction::Total(Fold::Sum, angle))?;
        Complex::polar(graph, modulus, angle, modulus).map(Self::Complex)
    }

    /// The real and the imaginary part, as real terms.
    pub(in crate::tape) fn parts(self, graph: &mut Graph) -> Built<[Id; 2]> {
        let z = self.complex(graph)?;
        Ok([z.taken(graph, z.re)?, z.taken(graph, z.im)?])
    }
}

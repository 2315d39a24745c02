//! Complex arithmetic on pairs of real values.
//!
//! The graph's tidy operations drop zeros and ones, so a part that is identically 0 is the literal 0. They may widen
//! the domain of a part, which is why the domain is carried beside the parts.

use super::domain::{both, restricted, without_zeros};
use crate::functions::{Formulas, Symbols};
use crate::number::Function;
use crate::tape::Instruction;
use crate::tape::graph::{Built, Graph, Id};

/// A complex term. Each value in it is right wherever the term is defined.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::tape) struct Complex {
    pub(super) re: Id,
    pub(super) im: Id,
    /// Kept as a product of its factors' moduli, which has tighter enclosures than the root of re^2 + im^2. The
    /// factor of a delay then drops out altogether.
    pub(super) modulus: Id,
    /// The square of the modulus, kept in the same way.
    pub(super) norm: Id,
    /// The parts of u, if the term is exp(u).
    pub(super) exponent: Option<[Id; 2]>,
    /// Any value that is defined just where the term is.
    pub(super) domain: Id,
}

pub(super) fn is_zero(graph: &Graph, part: Id) -> bool {
    graph.small(part) == Some(0)
}

fn unsigned(graph: &Graph, u: Id) -> Id {
    if let Instruction::Negate(size) = graph.at(u).instruction { size } else { u }
}

pub(super) fn squared(graph: &mut Graph, u: Id) -> Built {
    match graph.small(u) {
        Some(whole) => graph.int(whole * whole),
        None => graph.square(unsigned(graph, u)),
    }
}

pub(super) fn magnitude(graph: &mut Graph, u: Id) -> Built {
    let size = unsigned(graph, u);
    if graph.literal_text(size).is_some() { Ok(size) } else { graph.call(Function::Abs, size) }
}

/// `a + sign*b`. Equal terms cancel, so that a term plus or times its conjugate is seen to be real.
fn combined(graph: &mut Graph, a: Id, sign: i64, b: Id) -> Built {
    if graph.signed(b, -sign)? == a { graph.int(0) } else { graph.sum(a, sign, b) }
}

/// The same value in either order of the factors.
fn times(graph: &mut Graph, a: Id, b: Id) -> Built {
    if unsigned(graph, a) <= unsigned(graph, b) { graph.product(a, b) } else { graph.product(b, a) }
}

fn parts_of_product(graph: &mut Graph, [a, b]: [Id; 2], [c, d]: [Id; 2]) -> Built<[Id; 2]> {
    let (ac, bd) = (times(graph, a, c)?, times(graph, b, d)?);
    let (ad, bc) = (times(graph, a, d)?, times(graph, b, c)?);
    Ok([combined(graph, ac, -1, bd)?, combined(graph, ad, 1, bc)?])
}

fn parts_of_square(graph: &mut Graph, [a, b]: [Id; 2]) -> Built<[Id; 2]> {
    let (aa, bb, ab) = (squared(graph, a)?, squared(graph, b)?, times(graph, a, b)?);
    Ok([combined(graph, aa, -1, bb)?, graph.times(2, ab)?])
}

/// By repeated squaring. The exponent is at least 1.
fn parts_of_power(graph: &mut Graph, [a, b]: [Id; 2], exponent: i64) -> Built<[Id; 2]> {
    let whole = graph.int(exponent)?;
    if is_zero(graph, b) {
        return Ok([graph.raised(a, whole)?, b]);
    }
    if is_zero(graph, a) {
        // The powers of i are 1, i, -1, -i.
        let size = graph.raised(b, whole)?;
        let part = graph.signed(size, if exponent % 4 < 2 { 1 } else { -1 })?;
        return Ok(if exponent % 2 == 0 { [part, a] } else { [a, part] });
    }
    if exponent == 1 {
        return Ok([a, b]);
    }
    let half = parts_of_power(graph, [a, b], exponent / 2)?;
    let even = parts_of_square(graph, half)?;
    if exponent % 2 == 0 { Ok(even) } else { parts_of_product(graph, even, [a, b]) }
}

impl Complex {
    pub(super) fn new(graph: &mut Graph, [re, im]: [Id; 2], domain: Id) -> Built<Self> {
        let squares = [squared(graph, re)?, squared(graph, im)?];
        let norm = graph.sum(squares[0], 1, squares[1])?;
        let modulus = match (is_zero(graph, re), is_zero(graph, im)) {
            (_, true) => magnitude(graph, re)?,
            (true, _) => magnitude(graph, im)?,
            _ => graph.call(Function::Sqrt, norm)?,
        };
        Ok(Self { re, im, modulus, norm, exponent: None, domain })
    }

    pub(super) fn of_real(graph: &mut Graph, u: Id) -> Built<Self> {
        let zero = graph.int(0)?;
        Self::new(graph, [u, zero], u)
    }

    /// The modulus must not be negative.
    pub(super) fn polar(graph: &mut Graph, modulus: Id, angle: Id, domain: Id) -> Built<Self> {
        let [re, im] = if is_zero(graph, angle) {
            [modulus, angle]
        } else {
            // With the sign outside, the terms of opposite angles are seen to be conjugates.
            let size = unsigned(graph, angle);
            let (cosine, sine) = (graph.call(Function::Cos, size)?, graph.call(Function::Sin, size)?);
            let sine = graph.signed(sine, if size == angle { 1 } else { -1 })?;
            [graph.product(modulus, cosine)?, graph.product(modulus, sine)?]
        };
        Ok(Self { re, im, modulus, norm: squared(graph, modulus)?, exponent: None, domain })
    }

    /// exp(a + bi)
    pub(super) fn exponential(graph: &mut Graph, [a, b]: [Id; 2], domain: Id) -> Built<Self> {
        let modulus = if is_zero(graph, a) { graph.int(1)? } else { graph.call(Function::Exp, a)? };
        Ok(Self { exponent: Some([a, b]), ..Self::polar(graph, modulus, b, domain)? })
    }

    pub(super) fn parts(self) -> [Id; 2] {
        [self.re, self.im]
    }

    /// One of its values as a real term, with the domain of this one.
    pub(super) fn taken(self, graph: &mut Graph, value: Id) -> Built {
        restricted(graph, value, self.domain)
    }

    pub(super) fn negated(self, graph: &mut Graph) -> Built<Self> {
        Ok(Self { re: graph.negative(self.re)?, im: graph.negative(self.im)?, exponent: None, ..self })
    }

    pub(super) fn times_i(self, graph: &mut Graph) -> Built<Self> {
        Ok(Self { re: graph.negative(self.im)?, im: self.re, exponent: None, ..self })
    }

    pub(super) fn conjugate(self, graph: &mut Graph) -> Built<Self> {
        let exponent = self.exponent.map(|[a, b]| graph.negative(b).map(|b| [a, b])).transpose()?;
        Ok(Self { im: graph.negative(self.im)?, exponent, ..self })
    }

    /// `self + sign*other`
    pub(super) fn sum(self, graph: &mut Graph, sign: i64, other: Self) -> Built<Self> {
        let parts = [combined(graph, self.re, sign, other.re)?, combined(graph, self.im, sign, other.im)?];
        let domain = both(graph, self.domain, other.domain)?;
        Self::new(graph, parts, domain)
    }

    pub(super) fn product(self, graph: &mut Graph, other: Self) -> Built<Self> {
        let domain = both(graph, self.domain, other.domain)?;
        if let (Some([a, b]), Some([c, d])) = (self.exponent, other.exponent) {
            let exponent = [combined(graph, a, 1, c)?, combined(graph, b, 1, d)?];
            return Self::exponential(graph, exponent, domain);
        }
        let [re, im] = parts_of_product(graph, self.parts(), other.parts())?;
        let is_square = self.modulus == other.modulus;
        let modulus = if is_square { self.norm } else { graph.product(self.modulus, other.modulus)? };
        Ok(Self { re, im, modulus, norm: graph.product(self.norm, other.norm)?, exponent: None, domain })
    }

    pub(super) fn quotient(self, graph: &mut Graph, divisor: Self) -> Built<Self> {
        if divisor.exponent.is_some() {
            let inverse = divisor.whole_power(graph, -1)?;
            return self.product(graph, inverse);
        }
        let [c, d] = divisor.parts();
        let ([a, b], below) = match (is_zero(graph, c), is_zero(graph, d)) {
            (_, true) => (self.parts(), c),
            (true, _) => ([self.im, graph.negative(self.re)?], d),
            _ => {
                let conjugate = divisor.conjugate(graph)?;
                (parts_of_product(graph, self.parts(), conjugate.parts())?, divisor.norm)
            }
        };
        let domain = both(graph, self.domain, divisor.domain)?;
        Ok(Self {
            re: graph.quotient(a, below)?,
            im: graph.quotient(b, below)?,
            modulus: graph.quotient(self.modulus, divisor.modulus)?,
            norm: graph.quotient(self.norm, divisor.norm)?,
            exponent: None,
            domain: without_zeros(graph, domain, below)?,
        })
    }

    pub(super) fn whole_power(self, graph: &mut Graph, exponent: i64) -> Built<Self> {
        if let Some([a, b]) = self.exponent {
            let scaled = [graph.times(exponent, a)?, graph.times(exponent, b)?];
            return Self::exponential(graph, scaled, self.domain);
        }
        if exponent <= 0 {
            let one = graph.decimal("1");
            let one = Self { domain: self.domain, ..Self::of_real(graph, one)? };
            if exponent == 0 {
                return Ok(one);
            }
            let divisor = self.whole_power(graph, -exponent)?;
            return one.quotient(graph, divisor);
        }
        let [re, im] = parts_of_power(graph, self.parts(), exponent)?;
        // An even power of the modulus needs no root, and so is smooth at 0.
        let (base, count) =
            if exponent % 2 == 0 { (self.norm, exponent / 2) } else { (self.modulus, exponent) };
        let (count, whole) = (graph.int(count)?, graph.int(exponent)?);
        let (modulus, norm) = (graph.raised(base, count)?, graph.raised(self.norm, whole)?);
        Ok(Self { re, im, modulus, norm, exponent: None, domain: self.domain })
    }
}

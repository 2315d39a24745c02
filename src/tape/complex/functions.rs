//! Elementary functions of a complex term z = a + bi, with their principal values (DLMF 4.2, 4.21 and 4.35).
//!
//! The cut is the negative real axis. It belongs to the upper half-plane, as there is no signed zero.

use super::arithmetic::{Complex, is_zero, magnitude, squared};
use super::domain::{both, without_zeros};
use crate::functions::{Formulas, Symbols};
use crate::number::Function;
use crate::syntax::Operator;
use crate::tape::graph::{Built, Graph, Id};

/// The function's value, if it is one that takes complex terms.
pub(super) fn applied(graph: &mut Graph, function: Function, z: Complex) -> Built<Option<Complex>> {
    Ok(Some(match function {
        Function::Exp => Complex::exponential(graph, z.parts(), z.domain)?,
        Function::Sqrt => square_root(graph, z)?,
        Function::Ln => logarithm(graph, z)?,
        Function::Log2 => logarithm_to_base(graph, "2", z)?,
        Function::Log10 => logarithm_to_base(graph, "10", z)?,
        Function::Sinh => hyperbolic_wave(graph, [Function::Sinh, Function::Cosh], z)?,
        Function::Cosh => hyperbolic_wave(graph, [Function::Cosh, Function::Sinh], z)?,
        Function::Tanh => hyperbolic_tangent(graph, z)?,
        // cos z = cosh iz, sin z = -i sinh iz, and tan z = -i tanh iz.
        Function::Cos => {
            let turned = z.times_i(graph)?;
            return applied(graph, Function::Cosh, turned);
        }
        Function::Sin | Function::Tan => {
            let hyperbolic = if function == Function::Sin { Function::Sinh } else { Function::Tanh };
            let turned = z.times_i(graph)?;
            let value = applied(graph, hyperbolic, turned)?;
            return value.map(|value| value.times_i(graph)?.negated(graph)).transpose();
        }
        _ => return Ok(None),
    }))
}

/// The angle in (-pi, pi]. It is undefined at 0.
pub(super) fn angle(graph: &mut Graph, z: Complex) -> Built {
    graph.angle(z.im, z.re)
}

/// The same, with the value 0 at 0.
pub(super) fn angle_or_zero(graph: &mut Graph, z: Complex) -> Built {
    let (zero, two, pi) = (graph.int(0)?, graph.int(2)?, graph.pi()?);
    match (is_zero(graph, z.re), is_zero(graph, z.im)) {
        (_, true) if graph.is_positive_fraction(z.re) => Ok(zero),
        (_, true) => if_negative(graph, z.re, pi, zero),
        (true, _) => {
            let (side, right_angle) = (graph.call(Function::Sign, z.im)?, graph.quotient(pi, two)?);
            graph.product(right_angle, side)
        }
        _ => {
            let angle = angle(graph, z)?;
            graph.if_positive(z.norm, angle, zero)
        }
    }
}

fn if_negative(graph: &mut Graph, test: Id, then: Id, otherwise: Id) -> Built {
    let zero = graph.int(0)?;
    let condition = graph.below(test, zero)?;
    graph.choice(condition, then, otherwise)
}

/// sqrt(u/2)
fn root_of_half(graph: &mut Graph, u: Id) -> Built {
    let two = graph.int(2)?;
    let half = graph.quotient(u, two)?;
    graph.call(Function::Sqrt, half)
}

/// The larger part has the size sqrt((|z| + |a|)/2), and twice the product of the parts is b, so nothing cancels
/// (W. Kahan, Branch cuts for complex elementary functions, 1987).
fn square_root(graph: &mut Graph, z: Complex) -> Built<Complex> {
    let [a, b] = z.parts();
    let with_sign_of_b = |graph: &mut Graph, size: Id| {
        let opposite = graph.negative(size)?;
        if_negative(graph, b, opposite, size)
    };
    let root_of_positive_part = |graph: &mut Graph, u: Id| {
        let positive_part = graph.binary(Operator::Max, u, b)?;
        graph.call(Function::Sqrt, positive_part)
    };
    let [re, im] = if is_zero(graph, b) {
        let opposite = graph.negative(a)?;
        [root_of_positive_part(graph, a)?, root_of_positive_part(graph, opposite)?]
    } else if is_zero(graph, a) {
        let size = root_of_half(graph, z.modulus)?;
        [size, with_sign_of_b(graph, size)?]
    } else {
        let (sum, difference) = (graph.sum(z.modulus, 1, a)?, graph.sum(z.modulus, -1, a)?);
        let (right_re, left_size) = (root_of_half(graph, sum)?, root_of_half(graph, difference)?);
        let (twice_right, twice_left) = (graph.times(2, right_re)?, graph.times(2, left_size)?);
        let height = magnitude(graph, b)?;
        let (right_im, left_re) = (graph.quotient(b, twice_right)?, graph.quotient(height, twice_left)?);
        let left_im = with_sign_of_b(graph, left_size)?;
        // At a = 0 each part takes the formula without a division, which holds at z = 0 too.
        [if_negative(graph, a, left_re, right_re)?, graph.if_positive(a, right_im, left_im)?]
    };
    let modulus = graph.call(Function::Sqrt, z.modulus)?;
    Ok(Complex { re, im, modulus, norm: z.modulus, exponent: None, domain: z.domain })
}

pub(super) fn logarithm(graph: &mut Graph, z: Complex) -> Built<Complex> {
    let is_on_axis = is_zero(graph, z.re) || is_zero(graph, z.im);
    let angle = if is_on_axis { angle_or_zero(graph, z)? } else { angle(graph, z)? };
    let size = graph.call(Function::Ln, z.modulus)?;
    let domain = both(graph, z.domain, size)?;
    Complex::new(graph, [size, angle], domain)
}

fn logarithm_to_base(graph: &mut Graph, base: &str, z: Complex) -> Built<Complex> {
    let base = graph.literal(base);
    let scale = graph.call(Function::Ln, base).and_then(|scale| Complex::of_real(graph, scale))?;
    logarithm(graph, z)?.quotient(graph, scale)
}

/// |z|^p (cos p arg z + i sin p arg z) for a real p. At z = 0 it is what the real power is.
pub(super) fn real_power(graph: &mut Graph, z: Complex, exponent: Id) -> Built<Complex> {
    let modulus = graph.binary(Operator::Power, z.modulus, exponent)?;
    let angle = angle_or_zero(graph, z).and_then(|angle| graph.product(exponent, angle))?;
    let domain = both(graph, z.domain, modulus)?;
    Complex::polar(graph, modulus, angle, domain)
}

/// A function of a part, whose value at 0 is written as a number so that it can drop out.
fn of_part(graph: &mut Graph, function: Function, part: Id) -> Built {
    match function {
        Function::Sin | Function::Sinh | Function::Tanh if is_zero(graph, part) => Ok(part),
        Function::Cos | Function::Cosh | Function::Sech if is_zero(graph, part) => graph.int(1),
        _ => graph.call(function, part),
    }
}

/// f(a) cos b + i f'(a) sin b, where f is sinh or cosh.
fn hyperbolic_wave(graph: &mut Graph, [function, slope]: [Function; 2], z: Complex) -> Built<Complex> {
    let (value, slope) = (of_part(graph, function, z.re)?, of_part(graph, slope, z.re)?);
    let (cosine, sine) = (of_part(graph, Function::Cos, z.im)?, of_part(graph, Function::Sin, z.im)?);
    let parts = [graph.product(value, cosine)?, graph.product(slope, sine)?];
    Complex::new(graph, parts, z.domain)
}

/// (sinh a cosh a + i sin b cos b)/(sinh^2 a + cos^2 b), reduced by cosh^2 a so that nothing overflows.
fn hyperbolic_tangent(graph: &mut Graph, z: Complex) -> Built<Complex> {
    let (tanh, sech) = (of_part(graph, Function::Tanh, z.re)?, of_part(graph, Function::Sech, z.re)?);
    let (cosine, sine) = (of_part(graph, Function::Cos, z.im)?, of_part(graph, Function::Sin, z.im)?);
    let (cosine, sine) = (graph.product(cosine, sech)?, graph.product(sine, sech)?);
    let squares = [squared(graph, tanh)?, squared(graph, cosine)?];
    let (below, across) = (graph.sum(squares[0], 1, squares[1])?, graph.product(sine, cosine)?);
    let parts = [graph.quotient(tanh, below)?, graph.quotient(across, below)?];
    let domain = without_zeros(graph, z.domain, below)?;
    Complex::new(graph, parts, domain)
}

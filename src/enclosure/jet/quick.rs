//! Jets in `f64` for the common case: f is smooth, and no number is huge. Their rules are those of
//! `arithmetic.rs`.
//!
//! One tally of all sizes tells afterwards whether a run was such a case. The first register to pass the limit was
//! computed from registers within it, so nothing overflowed unseen on the way.

use std::cell::Cell;

use super::arithmetic::Jets;
use super::bounds::Jet;
use super::encloser::Encloser;
use super::erfc_table::{ERFC_TABLE, ErfcTable};
use crate::functions::Extent;
use crate::functions::incomplete::Shaped;
use crate::interval::{Endpoint, Interval, Regularity, Span};
use crate::number::{DOUBLE_BITS, Function, Special};
use crate::tape::{self, Arithmetic, Curve, CurvePart, Fold, Given, Instruction, Jumps, Machine, Tie};

/// The limit on the tally, and on one over a divisor. No operation takes it to a power that overflows.
const LARGEST: f64 = 1e30;

#[derive(Clone, Copy)]
struct QuickJet {
    value: Span,
    slope: Span,
    curvature: Span,
}

impl QuickJet {
    #[inline(always)]
    fn level(value: Span) -> Self {
        Self { value, slope: Span::zero(), curvature: Span::zero() }
    }

    #[inline(always)]
    fn of<E: Endpoint>(jet: &Jet<E>) -> Self {
        let span = |part: &Interval<E>| Span::from(&part.convert(DOUBLE_BITS));
        Self { value: span(&jet.value), slope: span(&jet.slope), curvature: span(&jet.curvature) }
    }

    #[inline(always)]
    fn to_jet<E: Endpoint>(self) -> Jet<E> {
        let part = |span: Span| Interval::from(span).convert(DOUBLE_BITS);
        let (value, slope, curvature) = (part(self.value), part(self.slope), part(self.curvature));
        Jet { value, slope, curvature, regularity: Regularity::Smooth }
    }
}

/// Without `IS_CURVED`, curvatures are left as they were.
#[derive(Clone, Copy)]
struct Quick<'a, const IS_CURVED: bool> {
    extent: Extent,
    tally: &'a Cell<Span>,
    table: Option<&'static ErfcTable>,
}

impl<const IS_CURVED: bool> Quick<'_, IS_CURVED> {
    #[inline(always)]
    fn require(self, condition: bool) {
        if !condition {
            self.tally.set(Span::new(f64::NAN, f64::NAN));
        }
    }

    #[inline(always)]
    fn set(self, out: &mut QuickJet, value: Span, slope: Span, curvature: Span) {
        (out.value, out.slope) = (value, slope);
        // Otherwise the compiler drops the work that went into it.
        if IS_CURVED {
            out.curvature = curvature;
        }
    }

    /// g of `u`, given g, g' and g'' there.
    #[inline(always)]
    fn chain(self, out: &mut QuickJet, u: &QuickJet, value: Span, first: Span, second: Span) {
        self.set(out, value, first * u.slope, second * u.slope.powi(2) + first * u.curvature);
    }

    #[inline(always)]
    fn recip(self, divisor: Span) -> Span {
        self.require(divisor.clearance() >= 1.0 / LARGEST);
        divisor.recip()
    }

    #[inline(always)]
    fn waves(self, angle: Span) -> (Span, Span) {
        if self.extent != Extent::Box {
            return angle.narrow_sin_cos();
        }
        let (sine, cosine) = Interval::from(angle).sin_cos();
        (Span::from(&sine), Span::from(&cosine))
    }

    /// The slope of erf is the bell 2/sqrt(pi) exp(-u^2), and that of the bell is -2u times the bell.
    #[inline(never)]
    fn error_function(self, out: &mut QuickJet, function: Function, u: &QuickJet) {
        let bell = (-u.value.powi(2)).exp() * Span::around(std::f64::consts::FRAC_2_SQRT_PI);
        let first = if function == Function::Erf { bell } else { -bell };
        let value = match (self.extent, function) {
            (Extent::Box, Function::Erf) => u.value.rising(function),
            (Extent::Box, _) => {
                self.table.and_then(|table| table.over(u.value)).unwrap_or_else(|| u.value.falling(function))
            }
            _ => u.value.narrow_image(function, first),
        };
        self.chain(out, u, value, first, -(u.value.double() * first));
    }

    /// Leaves an operation to the general jets.
    #[inline(never)]
    fn in_general<const COUNT: usize>(
        self,
        out: &mut QuickJet,
        operands: [&QuickJet; COUNT],
        operation: impl FnOnce(Jets<f64>, &mut Jet<f64>, [Jet<f64>; COUNT]),
    ) {
        let mut jet = Jet::variable();
        // They must not be given NaN.
        if is_within_limit(self.tally.get()) {
            operation(Jets::over(self.extent), &mut jet, operands.map(|operand| operand.to_jet()));
        }
        self.require(jet.regularity == Regularity::Smooth);
        let QuickJet { value, slope, curvature } = QuickJet::of(&jet);
        self.set(out, value, slope, curvature);
    }
}

#[inline(always)]
fn is_within_limit(tally: Span) -> bool {
    tally.hi() - tally.lo() <= LARGEST
}

impl<const IS_CURVED: bool> Arithmetic for Quick<'_, IS_CURVED> {
    type Value = QuickJet;

    fn given(self, given: Given<'_>, bits: u32) -> QuickJet {
        let mut out = QuickJet::level(Span::zero());
        self.in_general(&mut out, [], |jets, out, []| *out = jets.given(given, bits));
        out
    }

    #[inline(always)]
    fn load(self, out: &mut QuickJet, cell: tape::Cell<'_>, bits: u32) {
        *out = match cell {
            tape::Cell::Double(value) => QuickJet::level(Span::new(value, value)),
            tape::Cell::Decimal(_, nearest) => QuickJet::level(Span::around(nearest)),
            tape::Cell::Scalar(scalar) => self.given(Given::Parameter(scalar), bits),
        };
    }

    #[inline(always)]
    fn finish(self, result: &mut QuickJet, _: u32) {
        let own = result.value.tallied(result.slope.tallied(Span::zero()));
        let own = if IS_CURVED { result.curvature.tallied(own) } else { own };
        self.tally.set(own.tallied(self.tally.get()));
    }

    #[inline(always)]
    fn negate(self, out: &mut QuickJet, a: &QuickJet) {
        self.set(out, -a.value, -a.slope, -a.curvature);
    }

    #[inline(always)]
    fn add(self, out: &mut QuickJet, a: &QuickJet, b: &QuickJet) {
        self.set(out, a.value + b.value, a.slope + b.slope, a.curvature + b.curvature);
    }

    #[inline(always)]
    fn subtract(self, out: &mut QuickJet, a: &QuickJet, b: &QuickJet) {
        // Equal subexpressions share a register.
        if std::ptr::eq(a, b) {
            return *out = QuickJet::level(Span::zero());
        }
        self.set(out, a.value - b.value, a.slope - b.slope, a.curvature - b.curvature);
    }

    #[inline(always)]
    fn multiply(self, out: &mut QuickJet, a: &QuickJet, b: &QuickJet) {
        self.set(
            out,
            a.value * b.value,
            a.slope * b.value + a.value * b.slope,
            a.curvature * b.value + (a.slope * b.slope).double() + a.value * b.curvature,
        );
    }

    #[inline(always)]
    fn divide(self, out: &mut QuickJet, a: &QuickJet, b: &QuickJet) {
        let inverse = self.recip(b.value);
        let quotient = a.value * inverse;
        let slope = (a.slope - quotient * b.slope) * inverse;
        self.set(
            out,
            quotient,
            slope,
            (a.curvature - (slope * b.slope).double() - quotient * b.curvature) * inverse,
        );
    }

    #[inline(always)]
    fn plus_constant(self, out: &mut QuickJet, a: &QuickJet, constant: &QuickJet) {
        self.set(out, a.value + constant.value, a.slope, a.curvature);
    }

    #[inline(always)]
    fn minus_constant(self, out: &mut QuickJet, a: &QuickJet, constant: &QuickJet) {
        self.set(out, a.value - constant.value, a.slope, a.curvature);
    }

    #[inline(always)]
    fn times_constant(self, out: &mut QuickJet, a: &QuickJet, constant: &QuickJet) {
        let factor = constant.value;
        if factor.lo() >= 0.0 {
            let times = |part: Span| part.times_positive(factor);
            self.set(out, times(a.value), times(a.slope), times(a.curvature));
        } else {
            self.set(out, a.value * factor, a.slope * factor, a.curvature * factor);
        }
    }

    #[inline(always)]
    fn over_constant(self, out: &mut QuickJet, a: &QuickJet, constant: &QuickJet) {
        self.times_constant(out, a, &QuickJet::level(self.recip(constant.value)));
    }

    #[inline(always)]
    fn under_constant(self, out: &mut QuickJet, a: &QuickJet, constant: &QuickJet) {
        let inverse = self.recip(a.value);
        let (quotient, rate) = (constant.value * inverse, a.slope * inverse);
        self.set(
            out,
            quotient,
            -(quotient * rate),
            quotient * (rate.powi(2).double() - a.curvature * inverse),
        );
    }

    #[inline(always)]
    fn small_power(self, out: &mut QuickJet, base: &QuickJet, exponent: u8) {
        let (u, n) = (base.value, f64::from(exponent));
        match exponent {
            2 => self.chain(out, base, u.powi(2), u.double(), Span::new(2.0, 2.0)),
            _ => self.chain(
                out,
                base,
                u.powi(exponent),
                u.powi(exponent - 1).times(n),
                u.powi(exponent - 2).times(n * (n - 1.0)),
            ),
        }
    }

    #[inline(always)]
    fn call(self, out: &mut QuickJet, function: Function, a: &QuickJet) {
        match function {
            Function::Sin | Function::Cos => {
                let (sine, cosine) = self.waves(a.value);
                let (value, first) = if function == Function::Sin { (sine, cosine) } else { (cosine, -sine) };
                self.chain(out, a, value, first, -value);
            }
            Function::Exp => {
                let value = a.value.rising(Function::Exp);
                self.chain(out, a, value, value, value);
            }
            Function::Ln => {
                self.require(a.value.lo() > 0.0);
                let first = self.recip(a.value);
                let value = match self.extent {
                    Extent::Box => a.value.rising(Function::Ln),
                    _ => a.value.narrow_image(Function::Ln, first),
                };
                self.chain(out, a, value, first, -first.powi(2));
            }
            Function::Sqrt => {
                self.require(a.value.lo() > 0.0);
                let value = a.value.sqrt();
                let first = self.recip(value.double());
                self.chain(out, a, value, first, -first.powi(3).double());
            }
            Function::Erf | Function::Erfc => self.error_function(out, function, a),
            _ => self.in_general(out, [a], |jets, out, [a]| jets.call(out, function, &a)),
        }
    }

    #[inline(always)]
    fn sin_cos(self, of_sine: &mut QuickJet, of_cosine: &mut QuickJet, angle: &QuickJet) {
        let (sine, cosine) = self.waves(angle.value);
        self.chain(of_sine, angle, sine, cosine, -sine);
        self.chain(of_cosine, angle, cosine, -sine, -cosine);
    }

    fn power(self, out: &mut QuickJet, base: &QuickJet, exponent: &QuickJet) {
        self.in_general(out, [base, exponent], |jets, out, [a, b]| jets.power(out, &a, &b));
    }

    fn fixed_power(self, out: &mut QuickJet, base: &QuickJet, constant: &QuickJet) {
        self.in_general(out, [base, constant], |jets, out, [a, b]| jets.fixed_power(out, &a, &b));
    }

    fn special(self, out: &mut QuickJet, function: Special, a: &QuickJet) {
        self.in_general(out, [a], |jets, out, [a]| jets.special(out, function, &a));
    }

    fn incomplete(self, out: &mut QuickJet, function: Shaped<'_, QuickJet>, u: &QuickJet) {
        let Shaped { function, shapes: [a, b] } = function;
        self.in_general(out, [a, b, u], |jets, out, [a, b, u]| {
            jets.incomplete(out, Shaped { function, shapes: [&a, &b] }, &u)
        });
    }

    fn angle(self, out: &mut QuickJet, v: &QuickJet, u: &QuickJet) {
        self.in_general(out, [v, u], |jets, out, [v, u]| jets.angle(out, &v, &u));
    }

    fn curve(self, out: &mut QuickJet, curve: &Curve, part: CurvePart, a: &QuickJet, bits: u32) {
        self.in_general(out, [a], |jets, out, [a]| jets.curve(out, curve, part, &a, bits));
    }

    fn min(self, out: &mut QuickJet, a: &QuickJet, b: &QuickJet) {
        self.in_general(out, [a, b], |jets, out, [a, b]| jets.min(out, &a, &b));
    }

    fn max(self, out: &mut QuickJet, a: &QuickJet, b: &QuickJet) {
        self.in_general(out, [a, b], |jets, out, [a, b]| jets.max(out, &a, &b));
    }

    fn below(self, out: &mut QuickJet, a: &QuickJet, b: &QuickJet, tie: Tie) {
        self.in_general(out, [a, b], |jets, out, [a, b]| jets.below(out, &a, &b, tie));
    }

    fn choose(self, out: &mut QuickJet, condition: &QuickJet, then: &QuickJet, otherwise: &QuickJet) {
        self.in_general(out, [condition, then, otherwise], |jets, out, [c, a, b]| {
            jets.choose(out, &c, &a, &b)
        });
    }

    /// In the common case every register is smooth, so the guard is defined.
    fn derivative(self, out: &mut QuickJet, [_, slope, _]: [&QuickJet; 3], _: Jumps) {
        *out = *slope;
    }
}

pub(crate) struct QuickEncloser<'f> {
    machine: Machine<'f, QuickJet>,
    /// That of the constants.
    tally: Span,
    table: Option<&'static ErfcTable>,
}

impl<'f> QuickEncloser<'f> {
    /// Takes the constants from an encloser in `f64`. `None` if the formula is never the common case.
    pub(crate) fn new<E: Endpoint>(general: &Encloser<'f, E>) -> Option<Self> {
        let machine = Some(general.machine()).filter(|_| E::FIXED_BITS == Some(DOUBLE_BITS))?;
        // The tally does not see the partial results of a loop, and those of a product can overflow.
        let is_product =
            |instruction: &Instruction| matches!(instruction, Instruction::Total(Fold::Product, _));
        let is_smooth = |constant: &Jet<E>| constant.regularity == Regularity::Smooth;
        if machine.tape().instructions.iter().any(is_product) || !machine.constants().iter().all(is_smooth) {
            return None;
        }
        let machine = machine.map(QuickJet::of);
        let tally =
            machine.constants().iter().fold(Span::zero(), |tally, constant| constant.value.tallied(tally));
        is_within_limit(tally).then_some(Self { machine, tally, table: None })
    }

    /// For a formula that will run very often.
    pub(super) fn with_tables(self) -> Self {
        let is_erfc = |instruction: &Instruction| matches!(instruction, Instruction::Call(Function::Erfc, _));
        Self { table: self.machine.tape().instructions.iter().any(is_erfc).then(|| &*ERFC_TABLE), ..self }
    }

    /// Takes new constants from the encloser that it was made from. It must not run unless this says that it may.
    pub(super) fn reload(&mut self, general: &Encloser<'f, f64>) -> bool {
        let constants = general.machine().constants();
        self.tally = Span::zero();
        for (place, constant) in constants.iter().enumerate() {
            let value = Span::from(&constant.value);
            (self.machine.register_mut(place).value, self.tally) = (value, value.tallied(self.tally));
        }
        constants.iter().all(|constant| constant.regularity == Regularity::Smooth)
            && is_within_limit(self.tally)
    }

    /// The jet over `x`, if this is the common case.
    #[inline]
    pub(crate) fn over<E: Endpoint>(&mut self, x: &Interval<E>, extent: Extent) -> Option<Jet<E>> {
        self.run(Span::from(&x.convert(DOUBLE_BITS)), extent).map(|jet| jet.to_jet())
    }

    fn run(&mut self, x: Span, extent: Extent) -> Option<&QuickJet> {
        let tally = &Cell::new(x.tallied(self.tally));
        self.machine.variable().value = x;
        let jet = match extent {
            Extent::Point => {
                self.machine.run(Quick::<false> { extent, tally, table: self.table }, |_, _, _| {})
            }
            _ => self.machine.run(Quick::<true> { extent, tally, table: self.table }, |_, _, _| {}),
        };
        is_within_limit(tally.get()).then_some(jet)
    }
}

//! The tape's operations on jets: the rules of calculus in interval arithmetic.

use std::marker::PhantomData;

use super::bounds::Jet;
use super::doubt::{self, Cover};
use super::{powers, sums};
use crate::enclosure::exact::Points;
use crate::enclosure::lifted::Lifted;
use crate::enclosure::sums::is_long;
use crate::functions::elementary::{Exp, Ln, sin_cos};
use crate::functions::incomplete::Shaped;
use crate::functions::{Extent, Lack, Outer, Rules, SpecialRules, angle};
use crate::interval::Regularity::{self, Continuous, Defined, Partial, Smooth, Undefined};
use crate::interval::{Endpoint, Image, Interval};
use crate::number::{Breaks, DOUBLE_BITS, Function, Special};
use crate::tape::{
    Arithmetic, Cell, Curve, CurvePart, Folding, Given, Jumps, Machine, Program, Scalar, Tie, given_cell,
    signed,
};

/// Exact arithmetic on the constants is skipped for a tape that takes more steps than this.
const MOST_EXACT_WORK: u64 = 100_000;

/// Which tapes have their sums run in lanes, whose bounds are a few last places wider.
#[derive(Clone, Copy, PartialEq)]
enum Lanes {
    IfLong,
    Always,
}

pub(in crate::enclosure) struct Jets<E>(pub(super) Extent, Cover, Lanes, PhantomData<E>);

impl<E> Clone for Jets<E> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<E> Copy for Jets<E> {}

/// The regularity of a result that ignores an operand's values, but needs them to exist.
fn despite(chosen: Regularity, ignored: Regularity, extent: Extent) -> Regularity {
    match ignored {
        Undefined | Partial => chosen.min(ignored),
        // Next to a point where it jumps or its domain ends, the ignored operand may take over.
        Defined | Continuous if extent != Extent::Box => chosen.min(ignored),
        _ => chosen,
    }
}

impl<E: Endpoint> Jets<E> {
    pub(in crate::enclosure) fn over(extent: Extent) -> Self {
        Self(extent, Cover::Place, Lanes::IfLong, PhantomData)
    }

    pub(super) fn in_lanes(extent: Extent) -> Self {
        Self(extent, Cover::Place, Lanes::Always, PhantomData)
    }

    /// For a box that holds the place in question in its interior.
    pub(super) fn around() -> Self {
        Self(Extent::Box, Cover::Neighbourhood, Lanes::IfLong, PhantomData)
    }

    #[inline(always)]
    fn set(
        self,
        out: &mut Jet<E>,
        image: Image<E>,
        slope: Interval<E>,
        curvature: impl FnOnce() -> Interval<E>,
    ) {
        (out.value, out.regularity, out.slope) = (image.range, image.regularity, slope);
        if self.0 != Extent::Point {
            out.curvature = curvature();
        }
    }

    /// The chain rule: (g∘u)' = g' u' and (g∘u)'' = g'' u'^2 + g' u''.
    #[inline(always)]
    fn chain(self, out: &mut Jet<E>, u: &Jet<E>, outer: Outer<E>) {
        let Outer { image, first, second } = outer;
        let image = Image::new(image.range, image.regularity.min(u.regularity));
        self.set(out, image, first.mul_loose(&u.slope), || {
            let bend = second.mul_loose(&u.slope.square_loose());
            if u.curvature.is_zero() { bend } else { bend.add_loose(&first.mul_loose(&u.curvature)) }
        });
    }

    /// The same for any function. One that is made of steps does not pass on a kink of its argument.
    #[inline(always)]
    fn composed(self, out: &mut Jet<E>, u: &Jet<E>, outer: Outer<E>, breaks: Breaks) {
        if breaks.are_steps() {
            *out = Jet::level(outer.image.range, despite(outer.image.regularity, u.regularity, self.0));
        } else {
            self.chain(out, u, outer);
        }
    }

    /// Whether `a` is below `b` throughout. On a box they may touch.
    fn is_under(self, a: &Jet<E>, b: &Jet<E>) -> bool {
        a.value.hi < b.value.lo || (self.0 == Extent::Box && a.value.hi == b.value.lo)
    }

    /// `min` or `max`, given the operand that wins throughout, if any, and the range.
    fn extreme(self, out: &mut Jet<E>, [a, b]: [&Jet<E>; 2], wins: [bool; 2], range: Interval<E>) {
        let (winner, loser) = match wins {
            [true, _] => (a, b),
            [_, true] => (b, a),
            _ => {
                let regularity = a.regularity.min(b.regularity).min(Continuous);
                return self.set(
                    out,
                    Image::new(range, regularity),
                    a.slope.hull(&b.slope),
                    Interval::entire,
                );
            }
        };
        out.clone_from(winner);
        out.regularity = despite(winner.regularity, loser.regularity, self.0);
    }

    /// A power whose exponent varies: exp(h) with h = exponent * ln(base).
    fn general_power(self, out: &mut Jet<E>, base: &Jet<E>, exponent: &Jet<E>) {
        let mut image = base.value.pow(&exponent.value);
        image.regularity = image.regularity.min(base.regularity).min(exponent.regularity);
        if !base.value.lo.above_zero() {
            image.regularity = image.regularity.min(Defined);
            return self.set(out, image, Interval::entire(), Interval::entire);
        }
        let (mut logarithm, mut h) = (base.clone(), base.clone());
        self.call(&mut logarithm, Function::Ln, base);
        self.multiply(&mut h, exponent, &logarithm);
        self.chain(out, &h, Outer { first: image.range.clone(), second: image.range.clone(), image });
    }
}

impl<E: Endpoint> Arithmetic for Jets<E> {
    type Value = Jet<E>;

    fn given(self, given: Given<'_>, bits: u32) -> Jet<E> {
        let image = match given {
            Given::Literal(text) => Image::smooth(E::enclose_literal(text, bits)),
            Given::Pi => Image::smooth(E::enclose_pi(bits)),
            Given::Parameter(number) => enclose(number, bits),
        };
        Jet::level(image.range, image.regularity)
    }

    fn freeze(self, constant: &mut Jet<E>, bits: u32) {
        (constant.slope, constant.curvature) = (Interval::int(0), Interval::int(0));
        constant.raise_to(bits);
        if constant.regularity >= Defined {
            constant.regularity = Smooth;
        }
    }

    #[inline(always)]
    fn negate(self, out: &mut Jet<E>, a: &Jet<E>) {
        self.set(out, Image::new(a.value.neg(), a.regularity), a.slope.neg(), || a.curvature.neg());
    }

    #[inline(always)]
    fn add(self, out: &mut Jet<E>, a: &Jet<E>, b: &Jet<E>) {
        let image = Image::new(a.value.add_out(&b.value), a.regularity.min(b.regularity));
        self.set(out, image, a.slope.add_loose(&b.slope), || a.curvature.add_loose(&b.curvature));
    }

    #[inline(always)]
    fn subtract(self, out: &mut Jet<E>, a: &Jet<E>, b: &Jet<E>) {
        // Equal subexpressions share a register.
        if std::ptr::eq(a, b) {
            return *out = Jet::level(Interval::int(0), a.regularity);
        }
        let image = Image::new(a.value.sub_out(&b.value), a.regularity.min(b.regularity));
        self.set(out, image, a.slope.add_loose(&b.slope.neg()), || a.curvature.add_loose(&b.curvature.neg()));
    }

    #[inline(always)]
    fn multiply(self, out: &mut Jet<E>, a: &Jet<E>, b: &Jet<E>) {
        let image = Image::new(a.value.mul_out(&b.value), a.regularity.min(b.regularity));
        let slope = a.slope.mul_loose(&b.value).add_loose(&a.value.mul_loose(&b.slope));
        self.set(out, image, slope, || {
            let cross = a.slope.mul_loose(&b.slope).double_loose();
            a.curvature.mul_loose(&b.value).add_loose(&cross).add_loose(&a.value.mul_loose(&b.curvature))
        });
    }

    /// From a = q b: q' = (a' - q b') / b and q'' = (a'' - 2 q' b' - q b'') / b.
    #[inline(always)]
    fn divide(self, out: &mut Jet<E>, a: &Jet<E>, b: &Jet<E>) {
        let Image { range: quotient, regularity } = a.value.quotient(&b.value);
        let slope = a.slope.add_loose(&quotient.mul_loose(&b.slope).neg()).div_out(&b.value);
        let image = Image::new(quotient.clone(), regularity.min(a.regularity).min(b.regularity));
        self.set(out, image, slope.clone(), || {
            let taken = slope.mul_loose(&b.slope).double_loose().add_loose(&quotient.mul_loose(&b.curvature));
            a.curvature.add_loose(&taken.neg()).div_out(&b.value)
        });
    }

    #[inline(always)]
    fn plus_constant(self, out: &mut Jet<E>, a: &Jet<E>, constant: &Jet<E>) {
        let image = Image::new(a.value.add_out(&constant.value), a.regularity.min(constant.regularity));
        self.set(out, image, a.slope.clone(), || a.curvature.clone());
    }

    #[inline(always)]
    fn minus_constant(self, out: &mut Jet<E>, a: &Jet<E>, constant: &Jet<E>) {
        let image = Image::new(a.value.sub_out(&constant.value), a.regularity.min(constant.regularity));
        self.set(out, image, a.slope.clone(), || a.curvature.clone());
    }

    #[inline(always)]
    fn times_constant(self, out: &mut Jet<E>, a: &Jet<E>, constant: &Jet<E>) {
        let image = Image::new(a.value.mul_out(&constant.value), a.regularity.min(constant.regularity));
        self.set(out, image, a.slope.mul_loose(&constant.value), || a.curvature.mul_loose(&constant.value));
    }

    #[inline(always)]
    fn over_constant(self, out: &mut Jet<E>, a: &Jet<E>, constant: &Jet<E>) {
        let mut image = a.value.quotient(&constant.value);
        image.regularity = image.regularity.min(a.regularity).min(constant.regularity);
        self.set(out, image, a.slope.div_out(&constant.value), || a.curvature.div_out(&constant.value));
    }

    #[inline(always)]
    fn under_constant(self, out: &mut Jet<E>, a: &Jet<E>, constant: &Jet<E>) {
        let mut image = constant.value.quotient(&a.value);
        image.regularity = image.regularity.min(constant.regularity);
        // With q = c / u: q' = -q (u'/u) and q'' = q (2 (u'/u)^2 - u''/u), which overflow later than powers of u.
        let (quotient, rate) = (image.range.clone(), a.slope.div_out(&a.value));
        image.regularity = image.regularity.min(a.regularity);
        self.set(out, image, quotient.mul_loose(&rate).neg(), || {
            quotient.mul_loose(
                &rate.square_loose().double_loose().add_loose(&a.curvature.div_out(&a.value).neg()),
            )
        });
    }

    #[inline(always)]
    fn small_power(self, out: &mut Jet<E>, base: &Jet<E>, exponent: u8) {
        self.chain(out, base, powers::small_power(&base.value, exponent, self.0));
    }

    fn power(self, out: &mut Jet<E>, base: &Jet<E>, exponent: &Jet<E>) {
        // At a point, a zero slope does not make the exponent constant nearby.
        let is_fixed = exponent.regularity == Smooth && exponent.slope.is_zero() && self.0 == Extent::Box;
        if is_fixed { self.fixed_power(out, base, exponent) } else { self.general_power(out, base, exponent) }
    }

    fn fixed_power(self, out: &mut Jet<E>, base: &Jet<E>, exponent: &Jet<E>) {
        self.chain(out, base, powers::fixed_power(&base.value, &exponent.value, self.0));
        out.regularity = out.regularity.min(exponent.regularity);
    }

    #[inline(always)]
    fn call(self, out: &mut Jet<E>, function: Function, a: &Jet<E>) {
        let outer = match function {
            // The commonest rules are inlined.
            Function::Sin | Function::Cos => {
                let [sine, cosine] = sin_cos(&a.value, self.0);
                if function == Function::Sin { sine } else { cosine }
            }
            Function::Exp => Exp.derivatives(&a.value, self.0),
            Function::Ln => Ln.derivatives(&a.value, self.0),
            _ => function.derivatives(&a.value, self.0),
        };
        self.composed(out, a, outer, function.entry().breaks);
    }

    fn special(self, out: &mut Jet<E>, function: Special, a: &Jet<E>) {
        self.composed(out, a, function.derivatives(&a.value, self.0), function.breaks());
    }

    #[inline(never)]
    fn curve(self, out: &mut Jet<E>, curve: &Curve, part: CurvePart, a: &Jet<E>, bits: u32) {
        self.chain(out, a, curve.over(part, &a.value, self.0, bits));
    }

    #[inline(always)]
    fn load(self, out: &mut Jet<E>, cell: Cell<'_>, bits: u32) {
        *out = match cell {
            Cell::Double(value) => Jet::level(Interval::point(value).convert(bits), Smooth),
            Cell::Decimal(_, nearest) if E::FIXED_BITS.is_some() => {
                Jet::level(Interval::new(nearest.next_down(), nearest.next_up()).convert(bits), Smooth)
            }
            _ => given_cell(self, cell, bits),
        };
    }

    #[inline(always)]
    fn finish(self, result: &mut Jet<E>, bits: u32) {
        result.raise_to(bits);
    }

    #[inline(always)]
    fn sin_cos(self, sine: &mut Jet<E>, cosine: &mut Jet<E>, angle: &Jet<E>) {
        let [of_sine, of_cosine] = sin_cos(&angle.value, self.0);
        self.chain(sine, angle, of_sine);
        self.chain(cosine, angle, of_cosine);
    }

    #[inline(never)]
    fn incomplete(self, out: &mut Jet<E>, function: Shaped<'_, Jet<E>>, a: &Jet<E>) {
        self.chain(out, a, function.of_parts(|shape| &shape.value).derivatives(&a.value, self.0));
        out.regularity =
            function.shapes.iter().fold(out.regularity, |least, shape| least.min(shape.regularity));
    }

    /// Where the angle is smooth, its derivatives are those of atan(v/u) and of -atan(u/v). The divisor is the
    /// coordinate that keeps further from 0.
    #[inline(never)]
    fn angle(self, out: &mut Jet<E>, v: &Jet<E>, u: &Jet<E>) {
        let Image { range, regularity } = angle::image(&v.value, &u.value, self.0);
        if regularity == Smooth {
            let (mut ratio, is_steep) = (v.clone(), v.value.mignitude() > u.value.mignitude());
            if is_steep {
                self.divide(&mut ratio, &u.neg(), v)
            } else {
                self.divide(&mut ratio, v, u)
            }
            self.call(out, Function::Atan, &ratio);
        }
        (out.value, out.regularity) = (range, regularity.min(v.regularity).min(u.regularity));
    }

    fn min(self, out: &mut Jet<E>, a: &Jet<E>, b: &Jet<E>) {
        self.extreme(out, [a, b], [self.is_under(a, b), self.is_under(b, a)], a.value.min(&b.value));
    }

    fn max(self, out: &mut Jet<E>, a: &Jet<E>, b: &Jet<E>) {
        self.extreme(out, [a, b], [self.is_under(b, a), self.is_under(a, b)], a.value.max(&b.value));
    }

    fn below(self, out: &mut Jet<E>, a: &Jet<E>, b: &Jet<E>, tie: Tie) {
        let (x, y) = (&a.value, &b.value);
        let always = x.hi < y.lo || (x.hi == y.lo && tie == Tie::Holds);
        let never = x.lo > y.hi || (x.lo == y.hi && tie == Tie::Fails);
        let is_steady = (always || never) && (self.0 == Extent::Box || !x.touches(y));
        let regularity =
            despite(if is_steady { Smooth } else { Defined }, a.regularity.min(b.regularity), self.0);
        *out = Jet::level(Interval::new(E::int(always.into()), E::int((!never).into())), regularity);
    }

    fn choose(self, out: &mut Jet<E>, condition: &Jet<E>, then: &Jet<E>, otherwise: &Jet<E>) {
        if condition.value.is_point() {
            out.clone_from(if condition.value.is_zero() { otherwise } else { then });
        } else {
            *out = match (then.regularity, otherwise.regularity) {
                (Undefined, Undefined) => then.clone(),
                (Undefined, _) => Jet::level(otherwise.value.clone(), Partial),
                (_, Undefined) => Jet::level(then.value.clone(), Partial),
                (first, second) => {
                    Jet::level(then.value.hull(&otherwise.value), first.min(second).min(Defined))
                }
            };
        }
        out.regularity = out.regularity.min(condition.regularity);
    }

    #[inline(never)]
    fn splice(self, out: &mut Jet<E>, condition: &Jet<E>, then: &Jet<E>, otherwise: &Jet<E>) {
        // A formula that is defined throughout is the function throughout, whatever the condition says.
        let by_preference =
            if condition.value.lo.above_zero() { [then, otherwise] } else { [otherwise, then] };
        match by_preference.into_iter().find(|formula| formula.regularity >= Defined) {
            Some(formula) => out.clone_from(formula),
            None => self.choose(out, condition, then, otherwise),
        }
    }

    fn folded(self, folding: &Folding<'_>, registers: &mut [Jet<E>], _: u32) -> Option<Jet<E>> {
        if E::FIXED_BITS != Some(DOUBLE_BITS) || !(self.2 == Lanes::Always || is_long(folding.tape)) {
            return None;
        }
        let registers: Vec<_> = registers[..=folding.body.end].iter().map(sums::converted).collect();
        let total = sums::total(Jets(self.0, self.1, self.2, PhantomData), folding, &registers, self.0)?;
        Some(sums::converted(&total))
    }

    #[inline(never)]
    fn unless_constant(self, out: &mut Jet<E>, inner: &Jet<E>, term: &Jet<E>) {
        *out = doubt::unless_constant(inner, term, self.1);
    }

    #[inline(never)]
    fn derivative(self, out: &mut Jet<E>, operands: [&Jet<E>; 3], jumps: Jumps) {
        *out = doubt::derivative(operands, jumps, self.1);
    }
}

/// The registers of a program, with its constants enclosed.
pub(super) fn machine_of_jets<E: Endpoint>(program: &Program, bits: u32) -> Machine<'_, Jet<E>> {
    let mut machine = Machine::new(program, Jets::over(Extent::Box), bits, Jet::variable());
    // Rounding may hide that a constant is an integer, such as an exponent of 0.1*20, or that it is 0.
    let is_in_doubt =
        |jet: &Jet<E>| !jet.value.is_point() && jet.value.lo.apply(Function::Ceil) <= jet.value.hi;
    if machine.constants().iter().any(is_in_doubt) && program.tape.work() <= MOST_EXACT_WORK {
        let exact = Machine::new(program, Lifted(&Points::<E>::new(bits)), bits, Err(Lack::Unknown));
        for (place, constant) in exact.constants().iter().enumerate() {
            machine.register_mut(place).meet(match constant {
                Ok(number) => Jet::level(number.bounds.clone(), Smooth),
                Err(Lack::Undefined) => Jet::level(Interval::entire(), Undefined),
                Err(Lack::Unknown) => continue,
            });
        }
    }
    machine
}

/// Bounds on a given number. A computed one is a program of its own.
pub(crate) fn enclose<E: Endpoint>(scalar: &Scalar, bits: u32) -> Image<E> {
    match scalar {
        Scalar::Double(value) => Image::of_float(value, bits),
        #[cfg(feature = "mp")]
        Scalar::Mp(value) => Image::of_float(value, bits),
        Scalar::Decimal(text) => {
            Image::smooth(signed(text, |size| E::enclose_literal(size, bits), |size| size.neg()))
        }
        Scalar::Computed(program) => {
            let jet = machine_of_jets(program, bits).result().clone();
            Image::new(jet.value, jet.regularity)
        }
    }
}

//! Runs the tape in an algebra, by writing each of its operations in the algebra's few.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::algebra::{Algebra, Lack, Maybe};
use super::exact::{Exact, Points, Tracked};
use super::primitive::Primitive;
use crate::interval::{Endpoint, Image, Interval, Regularity};
use crate::number::{Float, Function, Kernel, Special};
use crate::tape::{Arithmetic, Given, Jumps, Machine, Scalar, Tie, signed};

/// The gamma family is carried at most this many steps to the right of zero.
const MOST_SHIFT: f64 = 256.0;

/// The whole language on an algebra.
pub(super) struct Lifted<'a, A>(pub(super) &'a A);

impl<A> Clone for Lifted<'_, A> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<A> Copy for Lifted<'_, A> {}

/// Both operands. One that is nowhere defined decides, whatever the other is.
fn both<'v, V>(a: &'v Maybe<V>, b: &'v Maybe<V>) -> Maybe<(&'v V, &'v V)> {
    match (a, b) {
        (Ok(a), Ok(b)) => Ok((a, b)),
        (Err(Lack::Undefined), _) | (_, Err(Lack::Undefined)) => Err(Lack::Undefined),
        _ => Err(Lack::Unknown),
    }
}

fn one<V>(a: &Maybe<V>) -> Maybe<&V> {
    a.as_ref().map_err(|lack| *lack)
}

impl<A: Algebra> Lifted<'_, A> {
    pub(super) fn int(self, value: i32) -> A::Value {
        self.0.constant(Tracked::int(value, self.0.bits()))
    }

    pub(super) fn fraction(self, above: i32, below: i32) -> Tracked<A::End> {
        Tracked::int(above, self.0.bits()).div(&Tracked::int(below, self.0.bits()))
    }

    pub(super) fn pi(self) -> Tracked<A::End> {
        Tracked::of_exact(Exact::pi(), self.0.bits())
    }

    pub(super) fn sub(self, a: &A::Value, b: &A::Value) -> Maybe<A::Value> {
        self.0.add(a, &self.0.neg(b))
    }

    pub(super) fn plus(self, a: &A::Value, whole: i32) -> Maybe<A::Value> {
        self.0.add(a, &self.int(whole))
    }

    pub(super) fn scaled(self, a: &A::Value, factor: Tracked<A::End>) -> Maybe<A::Value> {
        self.0.mul(a, &self.0.constant(factor))
    }

    fn sign(self, a: &A::Value) -> Maybe<Ordering> {
        self.0.sign(a).ok_or(Lack::Unknown)
    }

    fn quotient(self, a: &A::Value, b: &A::Value) -> Maybe<A::Value> {
        if self.sign(b)? == Equal { Err(Lack::Undefined) } else { self.0.div(a, b) }
    }

    fn abs(self, a: &A::Value) -> Maybe<A::Value> {
        match self.0.sign(a) {
            Some(Less) => Ok(self.0.neg(a)),
            Some(_) => Ok(a.clone()),
            None => self.0.magnitude(a),
        }
    }

    fn ln(self, a: &A::Value) -> Maybe<A::Value> {
        if self.sign(a)? == Greater { self.0.apply(Primitive::Ln, a) } else { Err(Lack::Undefined) }
    }

    fn sqrt(self, a: &A::Value) -> Maybe<A::Value> {
        self.fixed_power(a, &self.fraction(1, 2))
    }

    pub(super) fn whole_power(self, a: &A::Value, exponent: i32) -> Maybe<A::Value> {
        match exponent {
            ..0 => self.quotient(&self.int(1), &self.whole_power(a, -exponent)?),
            0 => Ok(self.int(1)),
            1 => Ok(a.clone()),
            _ if exponent % 2 == 0 => self.0.square(&self.whole_power(a, exponent / 2)?),
            _ => self.0.mul(&self.whole_power(a, exponent - 1)?, a),
        }
    }

    fn fixed_power(self, a: &A::Value, exponent: &Tracked<A::End>) -> Maybe<A::Value> {
        if let Some(whole) = exponent.integer() {
            return self.whole_power(a, whole);
        }
        let bounds = &exponent.bounds;
        let is_fraction = bounds.lo.apply(Function::Ceil) > bounds.hi;
        match (self.sign(a)?, exponent.sign()) {
            (Greater, _) => self.0.pow(a, exponent),
            (Equal, Some(Greater)) => Ok(self.int(0)),
            (Equal, Some(Less)) => Err(Lack::Undefined),
            (Less, _) if is_fraction => Err(Lack::Undefined),
            _ => Err(Lack::Unknown),
        }
    }

    fn general_power(self, a: &A::Value, exponent: &A::Value) -> Maybe<A::Value> {
        if let Some(constant) = self.0.as_constant(exponent) {
            return self.fixed_power(a, &constant);
        }
        match (self.sign(a)?, self.0.sign(exponent)) {
            (Greater, _) => self.0.apply(Primitive::Exp, &self.0.mul(exponent, &self.ln(a)?)?),
            (Equal, Some(Greater)) => Ok(self.int(0)),
            // An exponent that stays above its floor is nowhere whole.
            (Less, _) if self.sign(&self.sub(exponent, &self.floor(exponent)?)?)? == Greater => {
                Err(Lack::Undefined)
            }
            _ => Err(Lack::Unknown),
        }
    }

    fn floor(self, a: &A::Value) -> Maybe<A::Value> {
        let steps = self.0.range(a).image(Function::Floor).range;
        let upper = Tracked::of_bounds(Interval::point(steps.hi.clone()), self.0.bits());
        if steps.is_point() {
            return Ok(self.0.constant(upper));
        }
        if !steps.is_bounded() {
            return self.sub(a, &self.0.within(Interval::new(A::End::int(0), A::End::int(1)))?);
        }
        let upper = self.0.constant(upper);
        match self.sign(&self.sub(a, &upper)?)? {
            Greater | Equal => Ok(upper),
            Less if steps.hi.sub_up(&steps.lo) <= A::End::int(1) => self.plus(&upper, -1),
            Less => Err(Lack::Unknown),
        }
    }

    fn exp(self, a: &A::Value) -> Maybe<A::Value> {
        self.0.apply(Primitive::Exp, a)
    }

    /// (e^a ± e^-a) / 2
    fn hyperbolic(self, a: &A::Value, sign: i32) -> Maybe<A::Value> {
        let falling = self.scaled(&self.exp(&self.0.neg(a))?, self.fraction(sign, 1))?;
        self.scaled(&self.0.add(&self.exp(a)?, &falling)?, self.fraction(1, 2))
    }

    fn reduced(self, function: Function, a: &A::Value) -> Maybe<A::Value> {
        use Function::*;
        let (algebra, one) = (self.0, &self.int(1));
        let of = |function| self.reduced(function, a);
        let logarithm = |base| self.fraction(base, 1).apply(Primitive::Ln);
        let mirrored = || Ok(algebra.neg(&self.reduced(function, &algebra.neg(a))?));
        let square_less_one = || algebra.mul(&self.plus(a, -1)?, &self.plus(a, 1)?);
        match function {
            Sin => algebra.apply(Primitive::Sin, a),
            Cos => algebra.apply(Primitive::Cos, a),
            Atan => algebra.apply(Primitive::Atan, a),
            Erf => algebra.apply(Primitive::Erf, a),
            Erfc => algebra.apply(Primitive::Erfc, a),
            Exp => self.exp(a),
            Ln => self.ln(a),
            Sqrt => self.sqrt(a),
            Abs => self.abs(a),
            Floor => self.floor(a),
            Ceil => Ok(algebra.neg(&self.floor(&algebra.neg(a))?)),
            Sign => Ok(self.int(self.sign(a)? as i32)),
            Tan => self.quotient(&of(Sin)?, &of(Cos)?),
            Cot => self.quotient(&of(Cos)?, &of(Sin)?),
            Sec => self.quotient(one, &of(Cos)?),
            Csc => self.quotient(one, &of(Sin)?),
            Sinh => self.hyperbolic(a, -1),
            Cosh => self.hyperbolic(a, 1),
            Sech => self.quotient(one, &of(Cosh)?),
            Tanh | Asinh | Cbrt if algebra.sign(a) == Some(Less) => mirrored(),
            Tanh => {
                let decay = self.exp(&self.scaled(a, self.fraction(-2, 1))?)?;
                self.quotient(&self.sub(one, &decay)?, &self.plus(&decay, 1)?)
            }
            Cbrt if algebra.sign(a).is_some() => self.fixed_power(a, &self.fraction(1, 3)),
            Cbrt => Err(Lack::Unknown),
            Asinh => self.ln(&algebra.add(a, &self.sqrt(&self.plus(&algebra.square(a)?, 1)?)?)?),
            // Below -1 the root exists, but the logarithm does not.
            Acosh => self.ln(&algebra.add(a, &self.sqrt(&square_less_one()?)?)?),
            Atanh => {
                let difference = self.sub(&self.ln(&self.plus(a, 1)?)?, &self.ln(&self.sub(one, a)?)?)?;
                self.scaled(&difference, self.fraction(1, 2))
            }
            // The half-angle formula holds at the ends too.
            Asin => {
                let cosine = self.sqrt(&algebra.neg(&square_less_one()?))?;
                let half = algebra.apply(Primitive::Atan, &self.quotient(a, &self.plus(&cosine, 1)?)?)?;
                self.scaled(&half, self.fraction(2, 1))
            }
            Acos => self.sub(&algebra.constant(self.pi().mul(&self.fraction(1, 2))), &of(Asin)?),
            Exp2 => self.exp(&self.scaled(a, logarithm(2))?),
            Expm1 => self.plus(&of(Exp)?, -1),
            Log2 => self.quotient(&of(Ln)?, &algebra.constant(logarithm(2))),
            Log10 => self.quotient(&of(Ln)?, &algebra.constant(logarithm(10))),
            Log1p => self.ln(&self.plus(a, 1)?),
        }
    }

    /// Γ(a) = Γ(a + n) / (a (a + 1) ... (a + n - 1)), and likewise for its logarithm and their derivatives.
    fn gamma_family(self, function: Special, a: &A::Value) -> Maybe<A::Value> {
        let steps = (1.0 - self.0.range(a).lo.to_f64()).ceil().max(0.0);
        if steps > MOST_SHIFT {
            return Err(Lack::Unknown);
        }
        let shifted = self.plus(a, steps as i32)?;
        if self.sign(&shifted)? != Greater {
            return Err(Lack::Unknown);
        }
        let mut value = match function {
            Special::Gamma => self.exp(&self.0.apply(Primitive::Special(Special::LogGamma), &shifted)?)?,
            _ => self.0.apply(Primitive::Special(function), &shifted)?,
        };
        for step in 0..steps as i32 {
            let factor = self.plus(a, step)?;
            value = match function {
                Special::Polygamma(order) => {
                    let order = i32::from(order);
                    let weight =
                        (1..=order).fold(self.fraction(1, 1), |weight, k| weight.mul(&self.fraction(-k, 1)));
                    self.sub(&value, &self.scaled(&self.whole_power(&factor, -order - 1)?, weight)?)?
                }
                Special::LogGamma => self.sub(&value, &self.ln(&self.abs(&factor)?)?)?,
                _ => self.quotient(&value, &factor)?,
            };
        }
        Ok(value)
    }

    /// Where the form of a result is unknown, plain intervals may still bound it.
    fn or_bounded(self, result: Maybe<A::Value>, image: impl FnOnce() -> Image<A::End>) -> Maybe<A::Value> {
        let Err(Lack::Unknown) = result else { return result };
        let Image { range, regularity } = image();
        match regularity {
            Regularity::Undefined => Err(Lack::Undefined),
            Regularity::Partial => Err(Lack::Unknown),
            _ => self.0.within(range),
        }
    }

    /// The operand that the other is not on the `losing` side of.
    fn extreme(self, a: &A::Value, b: &A::Value, losing: Ordering) -> Maybe<A::Value> {
        let (first, second) = (self.0.range(a), self.0.range(b));
        match self.sub(a, b).and_then(|difference| self.sign(&difference)) {
            Ok(sign) => Ok(if sign == losing { b.clone() } else { a.clone() }),
            Err(_) => self.0.within(if losing == Greater { first.min(&second) } else { first.max(&second) }),
        }
    }
}

impl<A: Algebra> Arithmetic for Lifted<'_, A> {
    type Value = Maybe<A::Value>;

    fn given(self, given: Given<'_>, bits: u32) -> Self::Value {
        let number = match given {
            Given::Literal(text) => {
                let exact = self.0.tracks_exactly().then(|| Exact::of_literal(text)).flatten();
                Tracked::new(A::End::enclose_literal(text, bits), exact, bits)
            }
            Given::Pi => self.pi(),
            Given::Parameter(scalar) => track(scalar, bits)?,
        };
        Ok(self.0.constant(number))
    }

    fn negate(self, out: &mut Self::Value, a: &Self::Value) {
        *out = one(a).map(|a| self.0.neg(a));
    }

    fn add(self, out: &mut Self::Value, a: &Self::Value, b: &Self::Value) {
        *out = both(a, b).and_then(|(a, b)| self.0.add(a, b));
    }

    fn subtract(self, out: &mut Self::Value, a: &Self::Value, b: &Self::Value) {
        // Equal subexpressions share a register.
        *out =
            both(a, b).and_then(|(a, b)| if std::ptr::eq(a, b) { Ok(self.int(0)) } else { self.sub(a, b) });
    }

    fn multiply(self, out: &mut Self::Value, a: &Self::Value, b: &Self::Value) {
        *out = both(a, b).and_then(|(a, b)| self.0.mul(a, b));
    }

    fn divide(self, out: &mut Self::Value, a: &Self::Value, b: &Self::Value) {
        *out = both(a, b).and_then(|(a, b)| self.quotient(a, b));
    }

    fn small_power(self, out: &mut Self::Value, base: &Self::Value, exponent: u8) {
        *out = one(base).and_then(|base| self.whole_power(base, exponent.into()));
    }

    fn power(self, out: &mut Self::Value, base: &Self::Value, exponent: &Self::Value) {
        *out = both(base, exponent).and_then(|(a, b)| {
            self.or_bounded(self.general_power(a, b), || self.0.range(a).pow(&self.0.range(b)))
        });
    }

    fn call(self, out: &mut Self::Value, function: Function, a: &Self::Value) {
        *out = one(a)
            .and_then(|a| self.or_bounded(self.reduced(function, a), || self.0.range(a).image(function)));
    }

    fn special(self, out: &mut Self::Value, function: Special, a: &Self::Value) {
        *out = one(a).and_then(|a| {
            let result = match function {
                Special::Bessel(_) => self.0.apply(Primitive::Special(function), a),
                _ => self.gamma_family(function, a),
            };
            self.or_bounded(result, || self.0.range(a).special_image(function))
        });
    }

    fn sin_cos(self, sine: &mut Self::Value, cosine: &mut Self::Value, angle: &Self::Value) {
        self.call(sine, Function::Sin, angle);
        self.call(cosine, Function::Cos, angle);
    }

    fn min(self, out: &mut Self::Value, a: &Self::Value, b: &Self::Value) {
        *out = both(a, b).and_then(|(a, b)| self.extreme(a, b, Greater));
    }

    fn max(self, out: &mut Self::Value, a: &Self::Value, b: &Self::Value) {
        *out = both(a, b).and_then(|(a, b)| self.extreme(a, b, Less));
    }

    fn below(self, out: &mut Self::Value, a: &Self::Value, b: &Self::Value, tie: Tie) {
        *out = both(a, b).and_then(|(a, b)| {
            match self.sub(a, b).and_then(|difference| self.sign(&difference)) {
                Ok(sign) => Ok(self.int((sign == Less || (sign == Equal && tie == Tie::Holds)).into())),
                Err(_) => self.0.within(Interval::new(A::End::int(0), A::End::int(1))),
            }
        });
    }

    fn choose(
        self,
        out: &mut Self::Value,
        condition: &Self::Value,
        then: &Self::Value,
        otherwise: &Self::Value,
    ) {
        *out = one(condition).and_then(|condition| match (self.0.sign(condition), then, otherwise) {
            (Some(Equal), ..) => otherwise.clone(),
            (Some(_), ..) => then.clone(),
            (None, Ok(a), Ok(b)) => self.0.within(self.0.range(a).hull(&self.0.range(b))),
            (None, Err(Lack::Undefined), Err(Lack::Undefined)) => Err(Lack::Undefined),
            _ => Err(Lack::Unknown),
        });
    }

    /// A formula that has a value is the function throughout the place, whatever the condition says.
    fn splice(
        self,
        out: &mut Self::Value,
        condition: &Self::Value,
        then: &Self::Value,
        otherwise: &Self::Value,
    ) {
        let holds = condition.as_ref().is_ok_and(|condition| self.0.sign(condition) == Some(Greater));
        let by_preference = if holds { [then, otherwise] } else { [otherwise, then] };
        match by_preference.into_iter().find(|formula| formula.is_ok()) {
            Some(formula) => out.clone_from(formula),
            None => self.choose(out, condition, then, otherwise),
        }
    }

    /// The guard of `inner` shows it to be analytic, so it stays constant past the ends of a closed place.
    fn unless_constant(self, out: &mut Self::Value, inner: &Self::Value, term: &Self::Value) {
        *out = match (term, inner) {
            (Ok(_), _) => term.clone(),
            (_, Ok(inner)) if self.0.is_constant_nearby(inner) => Ok(self.int(0)),
            _ => Err(Lack::Unknown),
        };
    }

    fn derivative(self, out: &mut Self::Value, [of, slope, guard]: [&Self::Value; 3], _: Jumps) {
        *out = one(of).and_then(|_| match (slope, guard) {
            (Ok(_), Ok(_)) => slope.clone(),
            // That the rules fail does not show that there is no derivative.
            _ => Err(Lack::Unknown),
        });
    }
}

/// A given number, with its exact form if it has one. A computed one is a program of its own.
pub(super) fn track<E: Endpoint>(scalar: &Scalar, bits: u32) -> Maybe<Tracked<E>> {
    match scalar {
        Scalar::Double(value) => {
            Ok(Tracked::new(Image::of_float(value, bits).range, Exact::of_double(*value), bits))
        }
        #[cfg(feature = "mp")]
        Scalar::Mp(value) => Ok(Tracked::of_bounds(Image::of_float(value, bits).range, bits)),
        Scalar::Decimal(text) => {
            let read =
                |size: &str| Tracked::new(E::enclose_literal(size, bits), Exact::of_literal(size), bits);
            Ok(signed(text, read, |size| size.neg()))
        }
        Scalar::Computed(program) => {
            Machine::new(program, Lifted(&Points::new(bits)), bits, Err(Lack::Unknown)).result().clone()
        }
    }
}

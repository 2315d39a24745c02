//! Runs the tape in an algebra, by writing each of its operations in the algebra's few.

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::ops::Range;

use super::algebra::Algebra;
use super::curve::Tracks;
use super::exact::{Exact, Points, Tracked};
use super::sums;
use crate::functions::incomplete::{self, Shaped};
use crate::functions::{Bounded, Calculus, Constant, Extent, Lack, Maybe, Rules, angle};
use crate::interval::{Endpoint, Image, Interval, Regularity};
use crate::number::{Float, Function, Kernel, Primitive, Special};
use crate::tape::{
    Arithmetic, Curve, CurvePart, Data, Fold, Folding, Given, Jumps, Machine, Scalar, Tie, fold_rows, signed,
};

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

impl<A: Algebra> Calculus for Lifted<'_, A> {
    type End = A::End;
    type Constant = Tracked<A::End>;
    type Value = A::Value;

    fn fraction(self, above: i32, below: i32) -> Tracked<A::End> {
        Tracked::int(above, self.0.bits()).div(&Tracked::int(below, self.0.bits()))
    }

    fn pi(self) -> Tracked<A::End> {
        Tracked::of_exact(Exact::pi(), self.0.bits())
    }

    fn float(self, value: &A::End) -> Tracked<A::End> {
        Tracked::of_bounds(Interval::point(value.clone()), self.0.bits())
    }

    fn constant(self, number: Tracked<A::End>) -> A::Value {
        self.0.constant(number)
    }

    fn int(self, value: i32) -> A::Value {
        self.0.constant(Tracked::int(value, self.0.bits()))
    }

    fn within(self, range: Interval<A::End>) -> Maybe<A::Value> {
        self.0.within(range)
    }

    fn range(self, u: &A::Value) -> Interval<A::End> {
        self.0.range(u)
    }

    fn sign(self, u: &A::Value) -> Maybe<Ordering> {
        self.0.sign(u).ok_or(Lack::Unknown)
    }

    fn neg(self, u: &A::Value) -> A::Value {
        self.0.neg(u)
    }

    fn sum(self, a: &A::Value, b: &A::Value) -> Maybe<A::Value> {
        self.0.add(a, b)
    }

    fn mul(self, a: &A::Value, b: &A::Value) -> Maybe<A::Value> {
        self.0.mul(a, b)
    }

    fn square(self, u: &A::Value) -> Maybe<A::Value> {
        self.0.square(u)
    }

    fn quotient(self, a: &A::Value, b: &A::Value) -> Maybe<A::Value> {
        if self.sign(b)? == Equal { Err(Lack::Undefined) } else { self.0.div(a, b) }
    }

    fn power_of(self, u: &A::Value, exponent: &Tracked<A::End>) -> Maybe<A::Value> {
        if let Some(whole) = exponent.integer() {
            return self.whole_power(u, whole);
        }
        let is_fraction = exponent.bounds.lo.apply(Function::Ceil) > exponent.bounds.hi;
        match (self.sign(u)?, exponent.sign()) {
            (Greater, _) => self.0.pow(u, exponent),
            (Equal, Some(Greater)) => Ok(self.int(0)),
            (Equal, Some(Less)) => Err(Lack::Undefined),
            (Less, _) if is_fraction => Err(Lack::Undefined),
            _ => Err(Lack::Unknown),
        }
    }

    fn magnitude(self, u: &A::Value) -> Maybe<A::Value> {
        self.0.magnitude(u)
    }

    fn apply(self, function: Primitive, u: &A::Value) -> Maybe<A::Value> {
        self.0.apply(function, u)
    }
}

impl<A: Algebra> Lifted<'_, A> {
    fn general_power(self, base: &A::Value, exponent: &A::Value) -> Maybe<A::Value> {
        if let Some(constant) = self.0.as_constant(exponent) {
            return self.power_of(base, &constant);
        }
        let fractional_part = || self.sub(exponent, &Function::Floor.reduced(self, exponent)?);
        match (self.sign(base)?, self.0.sign(exponent)) {
            (Greater, _) => {
                self.apply(Primitive::Exp, &self.mul(exponent, &self.apply(Primitive::Ln, base)?)?)
            }
            (Equal, Some(Greater)) => Ok(self.int(0)),
            // An exponent that stays above its floor is nowhere whole.
            (Less, _) if self.sign(&fractional_part()?)? == Greater => Err(Lack::Undefined),
            _ => Err(Lack::Unknown),
        }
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
            .and_then(|a| self.or_bounded(function.reduced(self, a), || self.0.range(a).image(function)));
    }

    fn special(self, out: &mut Self::Value, function: Special, a: &Self::Value) {
        *out = one(a)
            .and_then(|a| self.or_bounded(function.reduced(self, a), || function.image(&self.0.range(a))));
    }

    fn curve(self, out: &mut Self::Value, curve: &Curve, part: CurvePart, a: &Self::Value, bits: u32) {
        let image = |a| match curve.over(part, &self.0.range(a), Extent::Box, bits).image {
            // A level stretch may end at a knot just where the place does, so it must not pass for a constant.
            Image { range, regularity } if range.is_point() => {
                Image::new(range, regularity.min(Regularity::Partial))
            }
            image => image,
        };
        *out = one(a).and_then(|a| self.or_bounded(curve.reduced(self, part, a, bits), || image(a)));
    }

    fn sin_cos(self, sine: &mut Self::Value, cosine: &mut Self::Value, angle: &Self::Value) {
        self.call(sine, Function::Sin, angle);
        self.call(cosine, Function::Cos, angle);
    }

    fn incomplete(self, out: &mut Self::Value, function: Shaped<'_, Self::Value>, u: &Self::Value) {
        let Shaped { function, shapes: [a, b] } = function;
        *out = both(a, b).and_then(|(a, b)| {
            let shape = |shape| self.0.as_constant(shape).filter(|number| number.sign() == Some(Greater));
            let (u, (a, b)) = (one(u)?, shape(a).zip(shape(b)).ok_or(Lack::Unknown)?);
            let image = || Shaped { function, shapes: [&a.bounds, &b.bounds] }.image(&self.0.range(u));
            let integral = |distribution: &_| self.0.integral(distribution, u);
            self.or_bounded(incomplete::reduced(self, function, [a.clone(), b.clone()], u, integral), image)
        });
    }

    fn angle(self, out: &mut Self::Value, v: &Self::Value, u: &Self::Value) {
        *out = both(v, u).and_then(|(v, u)| {
            let image = || angle::image(&self.0.range(v), &self.0.range(u), Extent::Box);
            self.or_bounded(angle::reduced(self, v, u), image)
        });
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

    /// One row that is nowhere defined decides. A long loop also ends at one that is unknown, which claims nothing.
    fn folded(self, folding: &Folding<'_>, registers: &mut [Self::Value], bits: u32) -> Option<Self::Value> {
        let (mut total, left_out) = match self.0.summed_at_once(folding, registers) {
            Some(partial_sum) => partial_sum,
            None => {
                let mut chunks = sums::chunks(folding.rows);
                (fold_rows(self, folding, registers, chunks.next()?, bits), chunks.collect())
            }
        };
        for rows in left_out {
            if total.as_ref().is_err_and(|lack| *lack == Lack::Undefined || sums::is_long(folding.tape)) {
                break;
            }
            let (so_far, part) = (total.clone(), fold_rows(self, folding, registers, rows, bits));
            match folding.fold {
                Fold::Sum => self.add(&mut total, &so_far, &part),
                Fold::Product => self.multiply(&mut total, &so_far, &part),
            }
        }
        Some(total)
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

impl Tracks for Data {
    fn tracked<E: Endpoint>(&self, rows: Range<usize>, bits: u32) -> Vec<Maybe<Tracked<E>>> {
        self.read(Lifted(&Points::new(bits)), rows, bits, Err(Lack::Unknown))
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

//! Carries each value as a formula in x beside another algebra, to show that two parts are the same function.
//!
//! No series can show that, since its remainder never vanishes. The other algebra finds the signs that choose each
//! branch and keep each operand in its domain. Equal exact forms are then equal numbers at every x of the place.

use std::cmp::Ordering;

use super::algebra::Algebra;
use super::exact::{self, Exact, ExactPoint, Tracked};
use crate::functions::{Analytic, ExactForm, Integral, Maybe};
use crate::interval::Interval;
use crate::number::Primitive;
use crate::tape::Program;

/// Whether parts that are the same formula in x are to cancel. That costs much.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Identities {
    Ignored,
    Sought,
}

/// The result of a program in an algebra. The other arguments are those of `exact::run`.
pub(super) fn result<A: Algebra, E>(
    program: &Program,
    algebra: &A,
    variable: A::Value,
    exact_point: Option<&ExactPoint<E>>,
    identities: Identities,
) -> Maybe<A::Value> {
    if identities == Identities::Ignored {
        return exact::run(program, algebra, variable, exact_point).result().clone();
    }
    // An x of one sign is an exponential, or minus one. Exact forms then know its roots and its logarithm.
    let form = match algebra.sign(&variable) {
        Some(Ordering::Greater) => Exact::variable().exp(),
        Some(Ordering::Less) => Exact::variable().exp().map(|size| size.neg()),
        _ => Some(Exact::variable()),
    };
    let variable = Written { value: variable, form };
    exact::run(program, &Formal(algebra), variable, exact_point).result().clone().map(|written| written.value)
}

#[derive(Clone)]
struct Written<V> {
    value: V,
    form: Option<Exact>,
}

struct Formal<'a, A>(&'a A);

impl<A: Algebra> Formal<'_, A> {
    /// A form that has lost x is a constant.
    fn written(&self, value: A::Value, form: Option<Exact>) -> Written<A::Value> {
        let is_news =
            |form: &&Exact| self.0.as_constant(&value).is_none() && form.is_real::<A::End>(self.bits());
        match form.as_ref().filter(is_news) {
            Some(constant) => self.constant(Tracked::of_exact(constant.clone(), self.bits())),
            None => Written { value, form },
        }
    }

    fn joined(
        &self,
        value: Maybe<A::Value>,
        [a, b]: [&Written<A::Value>; 2],
        join: impl FnOnce(&Exact, &Exact) -> Option<Exact>,
    ) -> Maybe<Written<A::Value>> {
        Ok(self.written(value?, a.form.as_ref().zip(b.form.as_ref()).and_then(|(a, b)| join(a, b))))
    }
}

fn without_form<V>(value: V) -> Written<V> {
    Written { value, form: None }
}

impl<A: Algebra> Algebra for Formal<'_, A> {
    type End = A::End;
    type Value = Written<A::Value>;

    fn bits(&self) -> u32 {
        self.0.bits()
    }

    fn constant(&self, number: Tracked<A::End>) -> Self::Value {
        Written { form: number.exact().cloned(), value: self.0.constant(number) }
    }

    fn as_constant(&self, a: &Self::Value) -> Option<Tracked<A::End>> {
        self.0.as_constant(&a.value)
    }

    fn within(&self, range: Interval<A::End>) -> Maybe<Self::Value> {
        let form = Tracked::varying(range.clone(), self.bits()).exact().cloned();
        Ok(Written { value: self.0.within(range)?, form })
    }

    fn range(&self, a: &Self::Value) -> Interval<A::End> {
        self.0.range(&a.value)
    }

    fn sign(&self, a: &Self::Value) -> Option<Ordering> {
        self.0.sign(&a.value)
    }

    fn neg(&self, a: &Self::Value) -> Self::Value {
        Written { value: self.0.neg(&a.value), form: a.form.as_ref().map(Exact::neg) }
    }

    fn add(&self, a: &Self::Value, b: &Self::Value) -> Maybe<Self::Value> {
        self.joined(self.0.add(&a.value, &b.value), [a, b], Exact::add)
    }

    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Maybe<Self::Value> {
        self.joined(self.0.mul(&a.value, &b.value), [a, b], Exact::mul)
    }

    fn square(&self, a: &Self::Value) -> Maybe<Self::Value> {
        self.joined(self.0.square(&a.value), [a, a], Exact::mul)
    }

    fn div(&self, a: &Self::Value, b: &Self::Value) -> Maybe<Self::Value> {
        self.joined(self.0.div(&a.value, &b.value), [a, b], Exact::div)
    }

    fn pow(&self, a: &Self::Value, exponent: &Tracked<A::End>) -> Maybe<Self::Value> {
        self.joined(self.0.pow(&a.value, exponent), [a, a], |base, _| base.pow(exponent.exact()?))
    }

    fn apply(&self, function: Primitive, a: &Self::Value) -> Maybe<Self::Value> {
        self.joined(self.0.apply(function, &a.value), [a, a], |argument, _| function.exact(argument))
    }

    fn integral(
        &self,
        function: &impl Integral<A::End, Tracked<A::End>>,
        a: &Self::Value,
    ) -> Maybe<Self::Value> {
        self.0.integral(function, &a.value).map(without_form)
    }

    fn magnitude(&self, a: &Self::Value) -> Maybe<Self::Value> {
        self.0.magnitude(&a.value).map(without_form)
    }

    fn head(&self, a: &Self::Value) -> Option<Tracked<A::End>> {
        self.0.head(&a.value)
    }

    fn pin(&self, a: &mut Self::Value, head: Tracked<A::End>) {
        self.0.pin(&mut a.value, head);
    }
}

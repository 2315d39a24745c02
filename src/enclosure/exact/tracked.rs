//! A real number as bounds, together with its exact form for as long as that is known.

use std::cmp::Ordering;

use super::form::Exact;
use crate::functions::{Analytic, Bounded, Constant};
use crate::interval::{Endpoint, Interval};
use crate::number::{DOUBLE_BITS, Function, Primitive, Rational};

#[derive(Clone, Debug)]
enum Identity {
    Exact(Exact),
    /// One number, known only by its bounds.
    Fixed,
    /// It may depend on x.
    Varying,
}

#[derive(Clone, Debug)]
pub(crate) struct Tracked<E> {
    pub(crate) bounds: Interval<E>,
    identity: Identity,
}

impl<E: Endpoint> Tracked<E> {
    /// An exact form that is a float collapses the bounds. So a number is known to be 0 just if its bounds are.
    pub(crate) fn new(mut bounds: Interval<E>, exact: Option<Exact>, bits: u32) -> Self {
        let fraction = exact.as_ref().and_then(Exact::rational).filter(|_| !bounds.is_point());
        let is_float = |value: &Rational| {
            value.denominator().count_ones() == 1 && value.numerator().unsigned_abs() >> DOUBLE_BITS == 0
        };
        if let Some(value) = fraction.filter(is_float) {
            bounds = Interval::point(value.numerator() as f64 / value.denominator() as f64).convert(bits);
        }
        bounds.raise_to(bits);
        Self { bounds, identity: exact.map_or(Identity::Fixed, Identity::Exact) }
    }

    pub(crate) fn of_exact(exact: Exact, bits: u32) -> Self {
        Self::new(exact.enclose(bits), Some(exact), bits)
    }

    /// Bounds that are one float are an exact form too.
    pub(crate) fn of_bounds(bounds: Interval<E>, bits: u32) -> Self {
        let double: Interval<f64> = bounds.convert(DOUBLE_BITS);
        Self::new(bounds, double.is_point().then(|| Exact::of_double(double.lo)).flatten(), bits)
    }

    pub(crate) fn int(value: i32, bits: u32) -> Self {
        Self::new(Interval::int(value), Some(Exact::int(value.into())), bits)
    }

    pub(crate) fn varying(mut bounds: Interval<E>, bits: u32) -> Self {
        bounds.raise_to(bits);
        if bounds.is_point() {
            Self::of_bounds(bounds, bits)
        } else {
            Self { bounds, identity: Identity::Varying }
        }
    }

    pub(crate) fn bits(&self) -> u32 {
        self.bounds.lo.bits().max(self.bounds.hi.bits())
    }

    pub(crate) fn exact(&self) -> Option<&Exact> {
        if let Identity::Exact(exact) = &self.identity { Some(exact) } else { None }
    }

    /// The same with the bounds of its exact form too, in which terms may have cancelled without rounding.
    pub(in crate::enclosure) fn sharpened(&self) -> Self {
        match self.exact().filter(|_| self.sign().is_none()) {
            Some(exact) => Self { bounds: self.bounds.meet(&exact.enclose(self.bits())), ..self.clone() },
            None => self.clone(),
        }
    }

    pub(crate) fn forget_exact_form(&mut self) {
        if self.exact().is_some() {
            self.identity = Identity::Fixed;
        }
    }

    pub(crate) fn is_varying(&self) -> bool {
        matches!(self.identity, Identity::Varying)
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.bounds.is_zero()
    }

    pub(crate) fn sign(&self) -> Option<Ordering> {
        self.bounds.sign()
    }

    /// The sign of the difference. Mostly the bounds show it, and no exact form has to be made.
    pub(in crate::enclosure) fn compare(&self, other: &Self) -> Option<Ordering> {
        match (&self.bounds, &other.bounds) {
            (a, b) if a.hi < b.lo => Some(Ordering::Less),
            (a, b) if a.lo > b.hi => Some(Ordering::Greater),
            (a, b) if a.is_point() && b.is_point() && a.is_bounded() => Some(Ordering::Equal),
            _ => self.sub(other).sign(),
        }
    }

    pub(crate) fn integer(&self) -> Option<i32> {
        let value = self.bounds.lo.to_f64();
        (self.bounds.is_point() && self.bounds.lo.is_integer() && value.abs() < f64::from(i32::MAX))
            .then_some(value as i32)
    }

    fn joined(
        &self,
        other: &Self,
        bounds: Interval<E>,
        exact: impl FnOnce(&Exact, &Exact) -> Option<Exact>,
    ) -> Self {
        let bits = self.bits().max(other.bits());
        match (&self.identity, &other.identity) {
            (Identity::Exact(a), Identity::Exact(b)) if bounds.is_point() => {
                match Self::of_bounds(bounds, bits) {
                    short if short.exact().is_some() => short,
                    long => Self::new(long.bounds, exact(a, b), bits),
                }
            }
            (Identity::Exact(a), Identity::Exact(b)) => Self::new(bounds, exact(a, b), bits),
            (Identity::Varying, _) | (_, Identity::Varying) => Self::varying(bounds, bits),
            _ => Self::new(bounds, None, bits),
        }
    }

    /// A function of this number that has no exact forms, from its bounds.
    pub(crate) fn mapped_to(&self, bounds: Interval<E>) -> Self {
        self.joined(self, bounds, |_, _| None)
    }

    /// A function of this number, from `bounds` on it.
    pub(in crate::enclosure) fn applied(&self, function: Primitive, bounds: Interval<E>) -> Self {
        self.joined(self, bounds, |exact, _| function.exact(exact))
    }

    /// Adds a product in place.
    pub(crate) fn add_product(&mut self, a: &Self, b: &Self) {
        if self.exact().is_some() || a.is_varying() || b.is_varying() {
            *self = self.add(&a.mul(b));
        } else {
            self.bounds.add_product_out(&a.bounds, &b.bounds);
        }
    }

    pub(crate) fn sub(&self, other: &Self) -> Self {
        self.add(&other.neg())
    }

    pub(crate) fn square(&self) -> Self {
        self.joined(self, self.bounds.square_out(), Exact::mul)
    }
}

impl<E: Endpoint> Constant for Tracked<E> {
    fn neg(&self) -> Self {
        let identity =
            self.exact().map_or_else(|| self.identity.clone(), |exact| Identity::Exact(exact.neg()));
        Self { bounds: self.bounds.neg(), identity }
    }

    fn add(&self, other: &Self) -> Self {
        self.joined(other, self.bounds.add_out(&other.bounds), Exact::add)
    }

    fn mul(&self, other: &Self) -> Self {
        self.joined(other, self.bounds.mul_out(&other.bounds), Exact::mul)
    }

    fn div(&self, other: &Self) -> Self {
        self.joined(other, self.bounds.div_out(&other.bounds), Exact::div)
    }

    fn pow(&self, exponent: &Self) -> Self {
        let is_root = exponent.bounds == Interval::point(E::one().half());
        let image =
            if is_root { self.bounds.image(Function::Sqrt) } else { self.bounds.pow(&exponent.bounds) };
        self.joined(exponent, image.range, Exact::pow)
    }

    fn apply(&self, function: Primitive) -> Self {
        self.applied(function, function.image(&self.bounds).range)
    }
}

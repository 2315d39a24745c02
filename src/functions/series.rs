//! The operations in which a rule builds a Taylor series. `enclosure/taylor/series.rs` implements them.

use super::calculus::Constant;
use crate::interval::{Endpoint, Image, Interval};
use crate::number::Primitive;

/// A Taylor coefficient.
pub(crate) trait Term: Clone {
    /// A whole number at this one's precision.
    fn int(&self, value: i32) -> Self;
    fn neg(&self) -> Self;
    fn add(&self, other: &Self) -> Self;
    fn mul(&self, other: &Self) -> Self;
    fn div(&self, other: &Self) -> Self;
    fn apply(&self, function: Primitive) -> Self;
    /// The first `count` members of a family.
    fn apply_each(&self, family: impl Family, count: usize) -> Vec<Self>;
}

/// Functions of successive orders, which cost far less together than one by one.
pub(crate) trait Family: Copy {
    /// The one that is so many orders above the first.
    fn member(self, step: u16) -> Primitive;
    /// The ranges of the first `count`, if `u` is of the kind on which they can be had together.
    fn ranges<E: Endpoint>(self, u: &Interval<E>, count: usize) -> Option<Vec<Interval<E>>>;
}

/// A Taylor series u. An operation with a `count` keeps at most that many coefficients.
pub(crate) trait PowerSeries: Sized {
    type Term: Term;
    type Constant: Constant;

    /// A whole number at this series' precision.
    fn int(&self, value: i32) -> Self::Constant;
    fn pi(&self) -> Self::Constant;
    fn constant(number: Self::Constant) -> Self;
    /// The series that starts with these coefficients, and whose further ones are unknown.
    fn cut(terms: Vec<Self::Term>) -> Self;

    /// The coefficient of order 0.
    fn head(&self) -> &Self::Term;
    /// The coefficients of u'.
    fn slopes(&self) -> Vec<Self::Term>;

    fn neg(&self) -> Self;
    fn add(&self, other: &Self) -> Self;
    fn mul(&self, other: &Self, count: usize) -> Self;
    fn square(&self, count: usize) -> Self;
    /// The divisor must have no zero.
    fn div(&self, other: &Self, count: usize) -> Self;
    /// The series must lie in the function's domain.
    fn apply(&self, function: Primitive, count: usize) -> Self;

    /// The next coefficient of a function whose derivative is r u', from the `slopes` of u and the coefficients of r
    /// so far. This solves a differential equation one order at a time.
    fn integrated(slopes: &[Self::Term], rate: &[Self::Term]) -> Self::Term;
    /// The last coefficient of the product of two series, of which equally many are given.
    fn convolved(first: &[Self::Term], second: &[Self::Term]) -> Self::Term;
    /// g(u), from the derivatives of g at the head of u, starting with g itself.
    fn composed(&self, derivatives: &[Self::Term]) -> Self;

    /// g(u), from the series of g'(u).
    fn integral(&self, function: Primitive, rate: &Self, count: usize) -> Self;
}

/// A function with constants of its own, which is known by its bounds and by the series of its derivative.
pub(crate) trait Integral<E: Endpoint, K> {
    fn image(&self, u: &Interval<E>) -> Image<E>;
    /// The series of g'(u), where g is smooth on the range of u.
    fn rate<S: PowerSeries<Constant = K>>(&self, u: &S, count: usize) -> S;
}

//! What a function must give. No rule has a default, so a new function does not compile until it has them all.
//!
//! A derivative is given three times, since each kind of value has its own best form: the one that keeps every digit,
//! the one that overestimates least, and the one that is shortest to write.

use super::calculus::{Asymptotics, Calculus, ExactForm, Limit, Maybe};
use super::notation::Notation;
use super::outer::{Extent, Outer};
use super::series::PowerSeries;
use super::symbols::{Built, Formulas, Symbols};
use crate::interval::{Endpoint, Image, Interval, SpecialBounds};
use crate::number::{Breaks, Entry, Float, Pair};

/// The rules of every function g that is an instruction of the tape. Its argument is u.
pub(crate) trait Rules: Copy {
    /// g and its slope, rounded to nearest. The value must be that of the function's routine, to the bit.
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F>;

    /// Enclosures of g, g' and g''.
    fn derivatives<E: Endpoint>(self, u: &Interval<E>, extent: Extent) -> Outer<E>;

    /// g' as a formula, where `value` is g.
    fn slope<S: Symbols>(self, with: &mut S, u: S::Id, value: S::Id) -> Built<S>;

    /// g in terms of arithmetic and the [`Analytic`] functions. It must have no value where g has none.
    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value>;
}

/// An elementary function has its names, its values and its bounds from its entry.
pub(crate) trait Elementary: Rules {
    const ENTRY: Entry;
}

/// A special function computes its values and its bounds in its own way.
pub(crate) trait SpecialRules: Rules + Bounded + SpecialBounds {
    /// The name that a formula prints, and the order if that name takes one.
    fn written(self) -> (&'static Notation, Option<u16>);

    /// The points of its domain at which it is not analytic. A pole is not in the domain.
    fn breaks(self) -> Breaks;
}

/// The names under which a special or a composite function is read.
pub(crate) trait Named {
    const NOTATIONS: &[&Notation];
}

pub(crate) trait Bounded: Copy {
    fn image<E: Endpoint>(self, u: &Interval<E>) -> Image<E>;
}

impl<G: Elementary> Bounded for G {
    fn image<E: Endpoint>(self, u: &Interval<E>) -> Image<E> {
        u.image_under(&G::ENTRY)
    }
}

/// The further rules of a function to which others are reduced. Their argument lies in its domain.
pub(crate) trait Analytic: Bounded {
    /// Whether these rules hold on all of `u`, ends included.
    fn is_analytic_on<E: Endpoint>(self, u: &Interval<E>) -> bool;

    /// Whether a bound at a high precision takes far longer than one on `exp`.
    fn is_costly(self) -> bool;

    /// g of an exact number, or `None` if that is too large to write.
    fn exact<X: ExactForm>(self, u: &X) -> Option<X>;

    /// The first `count` Taylor coefficients of g(u).
    fn series<S: PowerSeries>(self, u: &S, count: usize) -> S;

    /// g on a tail on which u stays bounded.
    fn expansion_at_level<A: Asymptotics>(self, with: A, u: &A::Value) -> Maybe<A::Value>;

    /// g on a tail on which u has terms that grow. The result must *equal* g, with its remainder as a bounded factor.
    fn expansion_at_infinity<A: Asymptotics>(self, with: A, u: &A::Value) -> Maybe<A::Value>;

    /// Where g goes if u tends to 0 or to infinity, if it goes to one of them too. `None` is always sound.
    fn limit(self, of: Limit) -> Option<Limit>;
}

/// A function that is a formula in the others needs no more than that formula.
pub(crate) trait WrittenOut: Copy {
    /// There are as many `arguments` as its notation allows.
    fn formula<S: Formulas>(self, with: &mut S, arguments: &[S::Id]) -> Built<S>;
}

//! The few analytic operations in which exact points, Taylor forms, expansions and poles are all computed.
//!
//! Each algebra is about one place: a point, a piece or a tail. A value that exists is defined on all of it.

use std::cmp::Ordering;
use std::ops::Range;

use super::exact::Tracked;
use crate::functions::{Integral, Maybe};
use crate::interval::{Endpoint, Interval};
use crate::number::Primitive;
use crate::tape::Folding;

/// The sum of most rows of a loop, and the rows that are not in it.
pub(super) type PartialSum<V> = (Maybe<V>, Vec<Range<usize>>);

/// An operation gives `Lack::Unknown` where the algebra cannot hold its result.
pub(super) trait Algebra {
    type End: Endpoint;
    type Value: Clone;

    fn bits(&self) -> u32;
    fn constant(&self, number: Tracked<Self::End>) -> Self::Value;
    fn as_constant(&self, a: &Self::Value) -> Option<Tracked<Self::End>>;
    /// Some function with values in `range`, if the algebra can hold so little knowledge.
    fn within(&self, range: Interval<Self::End>) -> Maybe<Self::Value>;
    fn range(&self, a: &Self::Value) -> Interval<Self::End>;
    /// The sign, if it is the same throughout the place.
    fn sign(&self, a: &Self::Value) -> Option<Ordering>;

    fn neg(&self, a: &Self::Value) -> Self::Value;
    fn add(&self, a: &Self::Value, b: &Self::Value) -> Maybe<Self::Value>;
    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Maybe<Self::Value>;
    /// `b` has a sign that is not 0.
    fn div(&self, a: &Self::Value, b: &Self::Value) -> Maybe<Self::Value>;
    /// `a` is positive.
    fn pow(&self, a: &Self::Value, exponent: &Tracked<Self::End>) -> Maybe<Self::Value>;
    /// `a` is in the function's domain.
    fn apply(&self, function: Primitive, a: &Self::Value) -> Maybe<Self::Value>;
    /// The same for a function with constants of its own.
    fn integral(
        &self,
        function: &impl Integral<Self::End, Tracked<Self::End>>,
        a: &Self::Value,
    ) -> Maybe<Self::Value>;

    fn tracks_exactly(&self) -> bool {
        true
    }

    /// A loop by a faster way than one row at a time, if the algebra has one.
    fn summed_at_once(
        &self,
        _folding: &Folding<'_>,
        _registers: &[Maybe<Self::Value>],
    ) -> Option<PartialSum<Self::Value>> {
        None
    }

    /// Whether `a` is one number on a whole interval that holds the place.
    fn is_constant_nearby(&self, _a: &Self::Value) -> bool {
        false
    }

    fn square(&self, a: &Self::Value) -> Maybe<Self::Value> {
        self.mul(a, a)
    }

    /// The magnitude of a value that has no one sign.
    fn magnitude(&self, a: &Self::Value) -> Maybe<Self::Value> {
        self.within(self.range(a).abs())
    }

    /// The value at the place itself, for an `a` that is continuous up to there.
    fn head(&self, a: &Self::Value) -> Option<Tracked<Self::End>>;
    /// Puts a better-known form of the same number in place of the head.
    fn pin(&self, a: &mut Self::Value, head: Tracked<Self::End>);
}

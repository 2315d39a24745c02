//! A total order on numbers, for heaps.

use std::cmp::Ordering;

use super::Float;

/// A number that is not NaN.
#[derive(Clone, Debug)]
pub(crate) struct Ordered<F>(pub(crate) F);

impl<F: Float> Ord for Ordered<F> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.order(&other.0)
    }
}

impl<F: Float> PartialOrd for Ordered<F> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<F: Float> PartialEq for Ordered<F> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<F: Float> Eq for Ordered<F> {}

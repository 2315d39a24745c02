//! How good a polynomial is on its piece. This guides the choice of orders and precisions, and bounds nothing.

use super::series::Series;
use crate::interval::{Endpoint, Interval};

/// The decay of the coefficients is measured over this many of them.
const DECAY_TERMS: usize = 4;

/// All in base-2 logarithms.
#[derive(Clone, Debug)]
pub(crate) struct Quality {
    /// Of its values, and of the largest term after the first that is surely there.
    pub(crate) size: f64,
    pub(crate) variation: f64,
    pub(crate) rounding: f64,
    /// The remainder that would be left if each coefficient were the last.
    remainders: Vec<f64>,
    /// By how much one more coefficient would change the remainder.
    pub(crate) decay: f64,
}

impl Quality {
    pub(super) fn of<E: Endpoint>(series: &Series<E>, radius: f64, size: f64) -> Self {
        let (terms, last) = (&series.terms, series.terms.len() - 1);
        let weight = |k: usize, size: E| size.log2_size() + k as f64 * radius;
        let largest = |from: usize, of: fn(&Interval<E>) -> E| {
            (from..=last).map(|k| weight(k, of(&terms[k].at.bounds))).fold(f64::NEG_INFINITY, f64::max)
        };
        let over = |k: usize| weight(k, terms[k].over.magnitude());
        let remainder = |k: usize| {
            if series.is_whole && k == last { f64::NEG_INFINITY } else { weight(k, terms[k].over.width()) }
        };
        Self {
            // Where the remainder swamps the values, the terms tell the size.
            size: if size.is_finite() { size } else { largest(0, Interval::mignitude) },
            variation: largest(1, Interval::mignitude),
            rounding: largest(0, Interval::width),
            remainders: (0..=last).map(remainder).collect(),
            decay: last
                .checked_sub(DECAY_TERMS)
                .map_or(-1.0, |k| (over(last) - over(k)) / DECAY_TERMS as f64),
        }
    }

    /// That of `level + self/below`.
    pub(super) fn in_ratio<E: Endpoint>(&self, level: &Interval<E>, below: &Self) -> Self {
        let share = self.size - below.size;
        let error = |above: f64, of_below: f64| above.max(of_below + share) - below.size;
        let of_below = |k: usize| below.remainders.get(k).copied().unwrap_or(below.remainder());
        let own = |k: usize| self.remainders.get(k).copied().unwrap_or(self.remainder());
        let count = self.remainders.len().max(below.remainders.len());
        let is_below_worse = below.remainder() + share > self.remainder();
        Self {
            size: share.max(level.mignitude().log2_size()),
            variation: self.variation - below.size,
            rounding: error(self.rounding, below.rounding).max(level.width().log2_size()),
            remainders: (0..count).map(|k| error(own(k), of_below(k))).collect(),
            decay: if is_below_worse { below.decay } else { self.decay },
        }
    }

    pub(crate) fn remainder(&self) -> f64 {
        self.remainders[self.remainders.len() - 1]
    }

    /// How many of the last coefficients are not needed for a remainder of `wanted`.
    pub(crate) fn spare_terms(&self, wanted: f64) -> usize {
        self.remainders.iter().rev().take_while(|&&remainder| remainder <= wanted).count().saturating_sub(1)
    }
}

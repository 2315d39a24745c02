//! How good a polynomial is on its piece. This guides the choice of orders and precisions, and bounds nothing.

use crate::enclosure::{Profile, Sizes, TaylorModel};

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

pub(super) fn qualities<E>(model: &TaylorModel<E>) -> Vec<Quality> {
    model.profiles.iter().map(Quality::of).collect()
}

impl Quality {
    fn of(profile: &Profile) -> Self {
        match profile {
            Profile::Polynomial(sizes) => Self::of_polynomial(sizes),
            Profile::Ratio { above, below, level_size, level_width } => {
                Self::of_polynomial(above).in_ratio(*level_size, *level_width, &Self::of_polynomial(below))
            }
        }
    }

    fn of_polynomial(sizes: &Sizes) -> Self {
        let largest = |terms: &[f64]| terms.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let (mut remainders, last) = (sizes.remainders.clone(), sizes.remainders.len() - 1);
        if sizes.is_whole {
            remainders[last] = f64::NEG_INFINITY;
        }
        let decay_from =
            |first: usize| (sizes.greatest_terms[last] - sizes.greatest_terms[first]) / DECAY_TERMS as f64;
        Self {
            // Where the remainder swamps the values, the terms tell the size.
            size: if sizes.value.is_finite() { sizes.value } else { largest(&sizes.least_terms) },
            variation: largest(&sizes.least_terms[1..]),
            rounding: largest(&sizes.rounding_errors),
            remainders,
            decay: last.checked_sub(DECAY_TERMS).map_or(-1.0, decay_from),
        }
    }

    /// That of `level + self/below`.
    fn in_ratio(&self, level_size: f64, level_width: f64, below: &Self) -> Self {
        let share = self.size - below.size;
        let error = |above: f64, of_below: f64| above.max(of_below + share) - below.size;
        let of_below = |k: usize| below.remainders.get(k).copied().unwrap_or(below.remainder());
        let own = |k: usize| self.remainders.get(k).copied().unwrap_or(self.remainder());
        let count = self.remainders.len().max(below.remainders.len());
        let is_below_worse = below.remainder() + share > self.remainder();
        Self {
            size: share.max(level_size),
            variation: self.variation - below.size,
            rounding: error(self.rounding, below.rounding).max(level_width),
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

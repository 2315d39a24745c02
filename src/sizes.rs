//! Rough sizes of the terms of a Taylor model, from which the strategy judges whether the model is worth having.
//!
//! They are rounded to nearest and bound nothing, so no proof rests on this file.

use crate::interval::Interval;
use crate::number::Float;

/// Base-2 logarithms of a polynomial's values, and of its terms at the edge of its piece.
pub(crate) struct Sizes {
    pub(crate) value: f64,
    pub(crate) least_terms: Vec<f64>,
    pub(crate) rounding_errors: Vec<f64>,
    /// With each coefficient taken over the whole piece: its size, and the remainder if it were the last.
    pub(crate) greatest_terms: Vec<f64>,
    pub(crate) remainders: Vec<f64>,
    /// Whether the polynomial is the whole series.
    pub(crate) is_whole: bool,
}

/// The sizes of one part of a model.
pub(crate) enum Profile {
    Polynomial(Sizes),
    Ratio { above: Sizes, below: Sizes, level_size: f64, level_width: f64 },
}

impl Sizes {
    /// Each of the `coefficients` is given at the centre of the piece, and over all of it.
    pub(crate) fn new<C: Float>(
        coefficients: &[[&Interval<C>; 2]],
        value: f64,
        radius: &impl Float,
        is_whole: bool,
    ) -> Self {
        let radius = radius.log2_size();
        let at_edge = |size_of: fn([&Interval<C>; 2]) -> C| {
            (0..)
                .zip(coefficients)
                .map(|(order, &both)| size_of(both).log2_size() + f64::from(order) * radius)
                .collect()
        };
        Self {
            value,
            least_terms: at_edge(|[at_centre, _]| at_centre.mignitude()),
            rounding_errors: at_edge(|[at_centre, _]| at_centre.width()),
            greatest_terms: at_edge(|[_, over_piece]| over_piece.magnitude()),
            remainders: at_edge(|[_, over_piece]| over_piece.width()),
            is_whole,
        }
    }
}

impl Profile {
    /// For `level + above/below`.
    pub(crate) fn of_ratio(level: &Interval<impl Float>, above: Sizes, below: Sizes) -> Self {
        Self::Ratio {
            above,
            below,
            level_size: level.mignitude().log2_size(),
            level_width: level.width().log2_size(),
        }
    }
}

/// The base-2 logarithm of the greatest size that one of these is sure to have.
pub(crate) fn greatest<C: Float>(values: impl Iterator<Item = Interval<C>>) -> f64 {
    values.map(|value| value.mignitude().log2_size()).fold(f64::NEG_INFINITY, f64::max)
}

/// The same for the terms of a polynomial at the edge of `reach`.
pub(crate) fn greatest_term<C: Float>(coefficients: &[Interval<C>], reach: &Interval<C>) -> f64 {
    let radius = reach.magnitude().log2_size();
    let size = |(order, coefficient): (i32, &Interval<C>)| {
        coefficient.mignitude().log2_size() + f64::from(order) * radius
    };
    (0..).zip(coefficients).map(size).fold(f64::NEG_INFINITY, f64::max)
}

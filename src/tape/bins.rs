//! A long column as a few thousand intervals, each with the number of rows that lie in it.
//!
//! Which rows share a bin is a matter of speed alone: a bin's ends are the least and the greatest bounds of its own rows.

use std::sync::Arc;

use super::Column;

/// A shorter column is not worth its bins, and neither is one with fewer rows than this in each.
const FEWEST_ROWS: usize = 2_048;
const FEWEST_ROWS_IN_A_BIN: usize = 4;

/// Each doubling of the distance from the centre has 2 to this power bins at most, and at least this many halvings
/// fewer than the column has rows.
const MOST_BITS: u32 = 9;
const SPARE_BITS: u32 = 6;

/// Beyond this many doublings, the rows on each side share one bin.
const DOUBLINGS: usize = 40;

/// The quartiles are taken from this many rows.
const SAMPLED_ROWS: usize = 255;

/// Positive data whose quartiles differ by this factor are binned by their logarithms.
const SKEWED_RATIO: f64 = 2.0;

/// Lower ends, upper ends and counts, as three columns.
pub(crate) struct Bins(pub(crate) [Arc<Column>; 3]);

/// A centre, and a distance from it within which bins are of one width.
fn centre_and_scale(column: &Column) -> Option<(f64, f64)> {
    let sampled =
        (0..SAMPLED_ROWS).map(|index| Some(column.bounds(index * (column.len() / SAMPLED_ROWS))?.0));
    let mut sample = sampled.collect::<Option<Vec<f64>>>()?;
    sample.sort_by(f64::total_cmp);
    let [least, lower, median, upper, greatest] =
        [0, 1, 2, 3, 4].map(|quarters| sample[quarters * (SAMPLED_ROWS - 1) / 4]);
    if least > 0.0 && upper > SKEWED_RATIO * lower {
        return Some((0.0, least));
    }
    let spread = [upper - lower, greatest - least].into_iter().find(|&spread| spread > 0.0);
    Some((median, spread.unwrap_or(1.0)))
}

impl Bins {
    pub(crate) const LOWER_ENDS: usize = 0;
    pub(crate) const UPPER_ENDS: usize = 1;
    pub(crate) const COUNTS: usize = 2;

    pub(crate) fn of(column: &Column) -> Option<Self> {
        let rows = Some(column.len()).filter(|&rows| rows >= FEWEST_ROWS)?;
        let (centre, scale) = centre_and_scale(column)?;
        let (bits, density) = (MOST_BITS.min(rows.ilog2() - SPARE_BITS), scale.recip());
        let on_each_side = DOUBLINGS << bits;
        let mut bins = vec![(f64::INFINITY, f64::NEG_INFINITY, 0.0); 2 * on_each_side];
        for row in 0..rows {
            let (lo, hi) = column.bounds(row)?;
            // The bits of a float rise with its logarithm.
            let remoteness = ((lo - centre).abs() * density + 1.0).to_bits() - 1_f64.to_bits();
            let index =
                (remoteness >> (f64::MANTISSA_DIGITS - 1 - bits)).min(on_each_side as u64 - 1) as usize;
            let bin = &mut bins[2 * index + usize::from(lo < centre)];
            *bin = (bin.0.min(lo), bin.1.max(hi), bin.2 + 1.0);
        }
        bins.retain(|&(.., count)| count > 0.0);
        let part =
            |pick: fn(&(f64, f64, f64)) -> f64| Arc::new(Column::Doubles(bins.iter().map(pick).collect()));
        (bins.len() * FEWEST_ROWS_IN_A_BIN <= rows)
            .then(|| Self([part(|bin| bin.0), part(|bin| bin.1), part(|bin| bin.2)]))
    }
}

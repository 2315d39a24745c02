//! Keeps the pieces of a curve: all of them in `f64`, and blocks of them with exact forms or more bits on demand.

use std::any::{Any, TypeId};
use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use super::piece::Piece;
use super::runs::Runs;
use super::slopes::{self, Boundary};
use super::stretch::Stretch;
use crate::enclosure::exact::Tracked;
use crate::functions::CurveKind;
use crate::interval::{Endpoint, Interval};
use crate::number::DOUBLE_BITS;
use crate::tape::{Data, Fit, Flaw, Values};

/// The pieces in a block. A spline that fits in one has exact slopes, as far as fractions reach.
const BLOCK_PIECES: usize = 64;

/// The blocks are dropped once the precisions of their pieces add up to this: 300,000 pieces in `f64`, or 200 MB.
const MOST_CACHED_BITS: usize = 1 << 24;

/// A spline's slope feels an error in the next one by half at most. So a block is solved with one more knot on each
/// side for each bit beyond those of `f64`, and these for the bits that the table has lost.
const SPARE_KNOTS: usize = 12;

/// Successive pieces at one precision.
pub(super) struct Block<E> {
    first: usize,
    pieces: Vec<Piece<Tracked<E>>>,
    /// Each knot and its value, as plain arithmetic rounds them.
    points: Vec<[E; 2]>,
}

#[derive(Default)]
struct Cache {
    /// Each [`Block`] by its type of number, its precision and its first piece.
    blocks: HashMap<(TypeId, u32, usize), Arc<dyn Any + Send + Sync>>,
    total_bits: usize,
}

pub(crate) struct Table {
    pub(super) kind: CurveKind,
    lists: Vec<Data>,
    /// The bounds on one knot lie strictly below those on the next.
    pub(super) pieces: Vec<Piece<Interval<f64>>>,
    pub(super) runs: Runs,
    pub(super) points: Vec<[f64; 2]>,
    cache: Mutex<Cache>,
}

/// The slopes at the knots, unless the pieces are lines.
fn slopes_of<E: Endpoint>(
    kind: CurveKind,
    stretch: &Stretch<E>,
    boundaries: [Boundary<E>; 2],
) -> Option<Vec<Tracked<E>>> {
    match kind {
        CurveKind::Linear | CurveKind::LinearHeld => None,
        CurveKind::Spline | CurveKind::Pchip if stretch.widths.len() == 1 => None,
        CurveKind::Spline => Some(slopes::spline(stretch, boundaries)),
        CurveKind::Pchip => Some(slopes::monotone(stretch)),
        CurveKind::Hermite => Some(stretch.given_slopes.clone()),
    }
}

fn points_of<E: Endpoint>(lists: &[Data], rows: Range<usize>, bits: u32) -> Vec<[E; 2]> {
    let [knots, values] = [0, 1].map(|list| lists[list].read(Values::NEW, rows.clone(), bits, E::zero()));
    knots.into_iter().zip(values).map(Into::into).collect()
}

/// The table serves proofs at every precision, and a strict one may not rest on the functions of pxfm. So numbers that
/// are computed come from MPFR where there is that.
fn read_in_doubles(lists: &[Data], count: usize) -> Result<Stretch<f64>, Flaw> {
    #[cfg(feature = "mp")]
    {
        use crate::tape::Column::{Decimals, Doubles};
        let is_plain =
            |list: &Data| matches!(list, Data::Given(column) if matches!(**column, Decimals(_) | Doubles(_)));
        if !lists.iter().all(is_plain) {
            return Ok(
                Stretch::<crate::number::Mp>::read(lists, 0..count, 2 * DOUBLE_BITS)?.convert(DOUBLE_BITS)
            );
        }
    }
    Stretch::read(lists, 0..count, DOUBLE_BITS)
}

fn check(stretch: &Stretch<f64>) -> Result<(), Flaw> {
    for (list, numbers) in [&stretch.knots, &stretch.values, &stretch.given_slopes].into_iter().enumerate() {
        if let Some(row) = numbers.iter().position(|number| !number.bounds.is_bounded()) {
            return Err(Flaw::NotFinite { list, row });
        }
    }
    match (1..stretch.knots.len())
        .find(|&row| stretch.knots[row - 1].bounds.hi >= stretch.knots[row].bounds.lo)
    {
        Some(row) if stretch.widths[row - 1].bounds.hi > 0.0 => Err(Flaw::TooClose(row)),
        Some(row) => Err(Flaw::NotIncreasing(row)),
        None => Ok(()),
    }
}

impl Fit for Table {
    fn fit(kind: CurveKind, lists: Vec<Data>, count: usize) -> Result<Self, Flaw> {
        let mut stretch = read_in_doubles(&lists, count)?;
        check(&stretch)?;
        if stretch.widths.len() > BLOCK_PIECES {
            stretch.forget_exact_differences();
        }
        let slopes = slopes_of(kind, &stretch, [Boundary::NotAKnot, Boundary::NotAKnot]);
        let piece =
            |index| Piece::new(&stretch, index, slopes.as_deref()).map(|number| number.bounds.clone());
        let pieces: Vec<_> = (0..count - 1).map(piece).collect();
        let runs = Runs::new(pieces.iter().map(|piece| piece.ranges(kind, &Interval::entire())).collect());
        let points = points_of(&lists, 0..count, DOUBLE_BITS);
        Ok(Self { kind, lists, pieces, runs, points, cache: Mutex::default() })
    }
}

impl<E> Block<E> {
    pub(super) fn piece(&self, index: usize) -> &Piece<Tracked<E>> {
        &self.pieces[index - self.first]
    }

    /// The points at the two ends of a piece.
    pub(super) fn points(&self, index: usize) -> [&[E; 2]; 2] {
        [index, index + 1].map(|knot| &self.points[knot - self.first])
    }
}

impl Table {
    /// Bounds on a knot.
    pub(super) fn knot(&self, index: usize) -> &Interval<f64> {
        let piece = self.piece_from(index);
        &self.pieces[piece].ends[index - piece].knot
    }

    /// The piece that starts at a knot, or else the last.
    pub(super) fn piece_from(&self, knot: usize) -> usize {
        knot.min(self.pieces.len() - 1)
    }

    pub(super) fn tracked_knot<E: Endpoint>(&self, index: usize, bits: u32) -> Tracked<E> {
        let piece = self.piece_from(index);
        self.block(piece, bits).piece(piece).ends[index - piece].knot.clone()
    }

    /// Whether the derivative of this order may lack a continuous slope on both sides of a knot.
    pub(super) fn guard_fails_at(&self, knot: usize, order: u8) -> bool {
        knot == 0 || knot == self.pieces.len() || !self.kind.is_continuous(order + 1)
    }

    fn boundary<E: Endpoint>(&self, knot: usize, bits: u32) -> Boundary<E> {
        match self.pieces.get(knot).filter(|_| knot > 0) {
            Some(Piece { ends: [start, _], width }) => {
                Boundary::Slope(start.coefficients[1].div_out(width).convert(bits))
            }
            None => Boundary::NotAKnot,
        }
    }

    fn new_block<E: Endpoint>(&self, first: usize, bits: u32) -> Option<Block<E>> {
        let (kind, count) = (self.kind, self.pieces.len());
        let end = count.min(first + BLOCK_PIECES);
        // Any other slope depends on the pieces beside its knot alone.
        let margin = if kind == CurveKind::Spline { (bits - DOUBLE_BITS) as usize + SPARE_KNOTS } else { 1 };
        let (from, to) = (first.saturating_sub(margin), count.min(end + margin));
        let mut stretch = Stretch::read(&self.lists, from..to + 1, bits).ok()?;
        if kind == CurveKind::Spline && count > BLOCK_PIECES {
            stretch.forget_exact_differences();
        }
        let slopes = slopes_of(kind, &stretch, [from, to].map(|knot| self.boundary(knot, bits)));
        let pieces =
            (first..end).map(|index| Piece::new(&stretch, index - from, slopes.as_deref())).collect();
        Some(Block { first, pieces, points: points_of(&self.lists, first..end + 1, bits) })
    }

    /// The table's own pieces, for data that cannot be shown to exist at this precision.
    fn rough_block<E: Endpoint>(&self, first: usize, bits: u32) -> Block<E> {
        let end = self.pieces.len().min(first + BLOCK_PIECES);
        let tracked = |bounds: &Interval<f64>| Tracked::of_bounds(bounds.convert(bits), bits);
        let pieces = self.pieces[first..end].iter().map(|piece| piece.map(tracked)).collect();
        Block { first, pieces, points: points_of(&self.lists, first..end + 1, bits) }
    }

    /// The block that has this piece, with no fewer bits than `f64`.
    pub(super) fn block<E: Endpoint>(&self, piece: usize, bits: u32) -> Arc<Block<E>> {
        let (first, bits) = (piece - piece % BLOCK_PIECES, bits.max(DOUBLE_BITS));
        let mut cache = self.cache.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (TypeId::of::<E>(), bits, first);
        if let Some(block) = cache.blocks.get(&key).and_then(|block| block.clone().downcast().ok()) {
            return block;
        }
        if cache.total_bits > MOST_CACHED_BITS {
            *cache = Cache::default();
        }
        let block = Arc::new(self.new_block(first, bits).unwrap_or_else(|| self.rough_block(first, bits)));
        cache.total_bits += bits as usize * block.pieces.len();
        cache.blocks.insert(key, block.clone());
        block
    }
}

//! Chooses Taylor models of a formula's sums over data, which the lanes build in `f64`. Any choice is sound.
//!
//! Inside such a model's piece, a cell costs no pass over the rows. It need not be as accurate as a model of the whole
//! formula, since a point that may be the answer still gets its own pass.

use super::quality::{Quality, qualities};
use super::stage::{Progress, Stage};
use crate::enclosure::{Reach, reach_of_lanes};
use crate::interval::{Endpoint, Interval, Regularity};
use crate::number::DOUBLE_BITS;
use crate::proof::kernel::{CellId, Detail, Piece, Question};

/// The coefficients of a first attempt, and the most.
const FIRST_TERMS: usize = 10;
const MOST_TERMS: usize = 16;

/// A model's remainder must be this many bits below its variation, and its rounding errors this many.
const REMAINDER_BITS: f64 = 8.0;
const ROUNDING_BITS: f64 = 30.0;

/// More terms help only if each shrinks the remainder by this many bits.
const LEAST_DECAY: f64 = 1.0;

/// Each draft costs some tens of passes, and a stage may make this many.
const MOST_DRAFTS: u32 = 200;

pub(super) enum Fitted {
    /// The ledger has the draft.
    Good(Vec<Quality>),
    TooWide,
    NoSeries,
    /// No piece will do: terms cancel beyond `f64`, or the lanes cannot take the sums.
    Never,
}

pub(super) struct SumModeller {
    drafts: u32,
}

impl SumModeller {
    pub(super) fn new() -> Self {
        Self { drafts: 0 }
    }

    pub(super) fn is_of_use<E: Endpoint>(&self, stage: &Stage<'_, E>) -> bool {
        let reach = reach_of_lanes(&stage.ledger.problem().program.tape);
        E::FIXED_BITS == Some(DOUBLE_BITS)
            && reach.is_some_and(|(reach, _)| reach == Reach::Series)
            && self.drafts < MOST_DRAFTS
            // A multiple root needs the exact coefficients that a short formula can afford.
            && !(stage.is_affordable && stage.ledger.question() == Question::Roots)
            && !stage.ledger.meter().is_late()
    }

    /// The widest good draft on one side of the point `at`, between two radii, if one makes f continuous up to that point.
    pub(super) fn fit_beside<E: Endpoint>(
        &mut self,
        stage: &mut Stage<'_, E>,
        piece: &Piece<E>,
        at: &E,
        [tiny, widest]: [&E; 2],
    ) -> Option<Vec<Quality>> {
        let Piece::Beside(_, side) = piece else { return None };
        // The hole may be outside the sums, and most singular points have no series at all.
        if !self.is_of_use(stage) {
            return None;
        }
        stage.ledger.draft_of_sums(piece, tiny, FIRST_TERMS, Detail::Bins)?;
        let t = Interval::new(E::zero(), tiny.clone());
        let x = Interval::point(at.clone()).add_out(&t.mul_out(&Interval::int(side.sign())));
        let jet = stage.ledger.through_draft(&x, &t)?;
        let may_tend_to_root = stage.ledger.question() == Question::Roots && jet.value.has_zero();
        if jet.regularity < Regularity::Continuous || may_tend_to_root {
            return None;
        }
        let mut radius = widest.clone();
        while radius > *tiny {
            match self.fit(stage, piece, &radius) {
                Fitted::Good(qualities) => return Some(qualities),
                Fitted::TooWide | Fitted::NoSeries => radius = radius.half(),
                Fitted::Never => break,
            }
        }
        None
    }

    /// The number of terms is settled on the bins of the data, if there are any, since a remainder hardly depends on them.
    pub(super) fn fit<E: Endpoint>(
        &mut self,
        stage: &mut Stage<'_, E>,
        piece: &Piece<E>,
        radius: &E,
    ) -> Fitted {
        let (mut terms, mut detail) =
            (FIRST_TERMS, if stage.ledger.has_bins() { Detail::Bins } else { Detail::Rows });
        while self.is_of_use(stage) {
            self.drafts += 1;
            let Some(mut qualities) = stage.ledger.draft_of_sums(piece, radius, terms, detail).map(qualities)
            else {
                return Fitted::NoSeries;
            };
            // A sum that counts rows is often constant.
            qualities.retain(|quality| quality.variation.max(quality.remainder()) > f64::NEG_INFINITY);
            let wanted = qualities.iter().map(|quality| terms_for(quality, terms)).fold(terms, usize::max);
            let is_rounded_off = |quality: &Quality| quality.rounding > quality.variation - ROUNDING_BITS;
            match detail {
                _ if qualities.is_empty()
                    || qualities.iter().any(|quality| !quality.variation.is_finite()) =>
                {
                    self.drafts = MOST_DRAFTS
                }
                _ if wanted > MOST_TERMS => {
                    return Fitted::TooWide;
                }
                _ if wanted > terms => terms = wanted,
                Detail::Bins => detail = Detail::Rows,
                Detail::Rows if qualities.iter().any(is_rounded_off) => self.drafts = MOST_DRAFTS,
                Detail::Rows => return Fitted::Good(qualities),
            }
        }
        Fitted::Never
    }
}

/// How many coefficients would bring the remainder down far enough.
fn terms_for(quality: &Quality, terms: usize) -> usize {
    let excess = quality.remainder() - (quality.variation - REMAINDER_BITS);
    match excess > 0.0 {
        true if quality.decay <= -LEAST_DECAY => {
            terms.saturating_add((excess / -quality.decay).ceil() as usize)
        }
        true => usize::MAX,
        false => terms,
    }
}

/// Measures a cell by the bins of the data. `None` if it needs a pass over the rows all the same.
#[inline(never)]
pub(super) fn measure_binned<E: Endpoint>(stage: &mut Stage<'_, E>, id: CellId) -> Option<Progress> {
    if !stage.ledger.measure_by_bins(id)? {
        return Some(Progress::Handled);
    }
    let view = stage.ledger.view(id);
    let is_ready_for_newton = view.is_smooth()
        && match stage.ledger.question() {
            Question::Minimisers => view.jet.curvature.width() < view.jet.curvature.lo,
            Question::Roots | Question::Holes => view.jet.slope.width() < view.jet.slope.mignitude(),
        };
    // Towards an end that the bins have settled, they will settle the cells too.
    let has_rough_end = view.is_continuous() && (view.left.is_rough || view.right.is_rough);
    (is_ready_for_newton || has_rough_end || is_too_wide_for_pass(stage, id)).then_some(Progress::Open)
}

/// Whether a smooth cell's own width, and not that of the bins, is what blurs its curvature.
fn is_too_wide_for_pass<E: Endpoint>(stage: &mut Stage<'_, E>, id: CellId) -> bool {
    let view = stage.ledger.view(id);
    let (is_smooth, middle, blur) = (view.is_smooth(), view.place().middle(), view.jet.curvature.width());
    let by_bins = is_smooth.then(|| stage.ledger.guide().binned(&Interval::point(middle))).flatten();
    by_bins.is_some_and(|jet| jet.regularity == Regularity::Smooth && jet.curvature.width() < blur.half())
}

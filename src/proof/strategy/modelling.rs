//! Notices cancellation, and chooses the pieces for Taylor models. Any choice is sound.

use std::collections::BTreeMap;

use super::orders::{OrderChooser, SPARE_TERMS};
use super::quality::Quality;
use super::stage::{Progress, Stage};
use super::sums::{Fitted, SumModeller};
use crate::enclosure::Effort;
use crate::enclosure::Side;
use crate::interval::{Endpoint, Interval, Regularity};
use crate::proof::kernel::{Care, Piece};
use crate::proof::kernel::{CellId, NodeId, Question, asymptotics};
use crate::tape::Instruction;

/// No cell is suspected before this many are measured, so easy problems pay nothing.
const UNWATCHED_MEASUREMENTS: u32 = 16;

/// A cell is suspect if its jet is 2 to this power wider than its nodes give reason for.
const SUSPECT_BITS: i32 = 3;

/// A narrow well makes a few suspects of each width. Cancellation makes ever more.
const SUSPECTS_OF_ONE_WIDTH: u32 = 8;

/// How many coefficients are tracked exactly, in successive attempts at a hole.
const EXACT_TERMS: [usize; 3] = [3, 12, 48];

/// This bounds the memory of one stage.
const MOST_MODELS: usize = 1000;

/// How often a piece beside an exact point shrinks.
const MOST_SHRINKS: usize = 24;

/// A piece overlaps its neighbours by this many halvings of its radius.
pub(super) const MARGIN_HALVINGS: i32 = 4;

/// A piece beside an exact point starts this many doublings wider than the cell, and is first tried this much narrower.
const BESIDE_DOUBLINGS: i32 = 6;
const TRIAL_HALVINGS: i32 = 24;

/// An expansion at infinity or at 0 is no longer tried once it has been of no use this often in a row.
const MOST_FAR_FAILURES: u32 = 12;

/// The region that holds the cell, cut to a finite one of the cell's own size if need be.
fn surroundings<E: Endpoint>(stage: &Stage<'_, E>, place: &Interval<E>) -> (usize, Interval<E>) {
    let index = stage.regions.partition_point(|region| region.lo <= place.lo).saturating_sub(1);
    let region = stage.regions.get(index).unwrap_or(place);
    if region.is_bounded() {
        return (index, region.clone());
    }
    let exponent = place.magnitude().log2_size().ceil().clamp(0.0, f64::from(f64::MAX_EXP - 2)) as i32;
    let mut limit = E::one().scaled(exponent);
    limit.raise_to(stage.bits());
    (stage.regions.len() + exponent as usize, region.meet(&Interval::new(limit.negated(), limit)))
}

/// The radii of a piece beside the end of a cell: one so tiny that it shows whether there is a series at all, which most
/// singular points lack, and the widest that is worth a try.
fn radii_beside<E: Endpoint>(stage: &Stage<'_, E>, id: CellId, at: &E, side: Side) -> [E; 2] {
    let view = stage.ledger.view(id);
    let width = if view.width().is_finite() { view.width() } else { at.abs().greater(E::one()) };
    let region = surroundings(stage, &view.place()).1;
    let room = if side == Side::Right { region.hi.sub_near(at) } else { at.sub_near(&region.lo) };
    let radius = room.lesser(width.scaled(BESIDE_DOUBLINGS)).greater(width.clone());
    [width.scaled(-TRIAL_HALVINGS), radius.scaled(-MARGIN_HALVINGS) + radius]
}

/// Whether the formula is long, or has a power whose zero the second attempt at a hole does not get past.
fn may_have_deep_hole<E: Endpoint>(stage: &mut Stage<'_, E>) -> bool {
    let tape = &stage.ledger.problem().program.tape;
    let constants = stage.ledger.guide().registers_over(&Interval::int(0));
    let order = tape.outside_loops().fold(1.0, |order, (_, instruction)| match *instruction {
        Instruction::SmallPower(_, exponent) => order * f64::from(exponent),
        Instruction::ToConstant(_, exponent) => {
            order * constants.register(exponent as usize).value.magnitude().to_f64().max(1.0)
        }
        _ => order,
    });
    tape.work() > EXACT_TERMS[2] as u64 || order >= EXACT_TERMS[1] as f64
}

pub(super) struct Modeller {
    /// Whether plain jets have stopped making progress.
    pub(super) is_needed: bool,
    /// By the binary exponent of their width.
    suspects: BTreeMap<i32, u32>,
    orders: OrderChooser,
    sums: SumModeller,
    far_failures: u32,
    /// The pieces that were tried: the region, the number of halvings, and the halves that were taken. With each, whether
    /// the formula had a series there.
    tried: BTreeMap<(usize, u32, u64), bool>,
    /// Whether the last cell got no model only because it is too wide for one.
    pub(super) awaits_split: bool,
    /// By model: whether f cannot be told from a constant on it.
    is_flat: Vec<bool>,
}

impl Modeller {
    /// `is_needed` is what an earlier stage has found.
    pub(super) fn new(is_needed: bool, may_raise_precision: bool) -> Self {
        let orders = OrderChooser::new(may_raise_precision);
        Self {
            is_needed,
            suspects: BTreeMap::new(),
            orders,
            sums: SumModeller::new(),
            far_failures: 0,
            tried: BTreeMap::new(),
            awaits_split: false,
            is_flat: Vec::new(),
        }
    }

    pub(super) fn count(&self) -> usize {
        self.is_flat.len()
    }

    #[inline]
    pub(super) fn is_watching(&self, measurements: u32) -> bool {
        self.is_needed || measurements > UNWATCHED_MEASUREMENTS
    }

    /// Whether the cell's bounds are far wider than its nodes explain, and that has become the rule.
    pub(super) fn is_overestimated<E: Endpoint>(&mut self, stage: &mut Stage<'_, E>, id: CellId) -> bool {
        let view = stage.ledger.view(id);
        let (jet, width) = (view.jet, view.width());
        if view.left.regularity.min(view.right.regularity) == Regularity::Undefined {
            return false;
        }
        let steepness = view.left.slope.mignitude().greater(view.right.slope.mignitude());
        let seen = view.left.value.sub_out(&view.right.value).mignitude().greater(steepness * &width);
        let claimed = match jet.regularity {
            Regularity::Smooth => {
                (jet.curvature.width() * &width).scaled(-SUSPECT_BITS).lesser(jet.slope.width()) * &width
            }
            Regularity::Continuous => jet.slope.width() * &width,
            _ => E::infinity(),
        };
        let slope_noise = Some(view.left.slope.width().lesser(view.right.slope.width())).filter(E::is_finite);
        let noise = view.left.value.width().lesser(view.right.value.width());
        let noise = noise.greater(slope_noise.unwrap_or_else(E::zero) * &width);
        let claimed = claimed.lesser(jet.value.width()).greater(noise);
        let is_suspect = claimed > seen.scaled(SUSPECT_BITS) || !claimed.is_finite();
        if !is_suspect || !width.is_finite() || stage.ledger.question() == Question::Holes {
            return false;
        }
        let count = self.suspects.entry(width.log2_size() as i32).or_default();
        *count += 1;
        self.is_needed |= *count >= SUSPECTS_OF_ONE_WIDTH;
        self.is_needed
    }

    pub(super) fn is_flat_by_model<E: Endpoint>(&self, stage: &Stage<'_, E>, id: CellId) -> bool {
        stage.ledger.model_for(id).is_some_and(|(index, _)| self.is_flat[index])
    }

    /// Takes the ledger's draft into use, and gives its number.
    fn adopt<E: Endpoint>(&mut self, stage: &mut Stage<'_, E>, qualities: &[Quality]) -> usize {
        let is_flat = !qualities.is_empty() && qualities.iter().all(|quality| !quality.variation.is_finite());
        let is_noise = |quality: &Quality| {
            !quality.size.is_finite() && quality.rounding.max(quality.remainder()).is_finite()
        };
        // A function that is 0 in disguise shows no value to measure the tolerance by.
        if is_flat && qualities.iter().all(is_noise) {
            stage.tolerances.scales.value = E::one();
        }
        stage.ledger.adopt_draft();
        self.is_flat.push(is_flat);
        self.is_flat.len() - 1
    }

    /// Leaves the ledger with a good draft on the piece, if there is one: of the sums over data where that will do.
    /// Says too whether the formula has a series there.
    fn fit<E: Endpoint>(
        &mut self,
        stage: &mut Stage<'_, E>,
        piece: &Piece<E>,
        radius: &E,
    ) -> (Option<Vec<Quality>>, bool) {
        match self.sums.fit(stage, piece, radius) {
            Fitted::Good(qualities) => (Some(qualities), true),
            Fitted::TooWide => (None, true),
            Fitted::NoSeries => (None, false),
            Fitted::Never => (self.orders.fit(stage, piece, radius, self.is_needed), self.orders.has_series),
        }
    }

    /// The same as `expand_beside`, with a model of the sums over data or none.
    pub(super) fn expand_sums_beside<E: Endpoint>(
        &mut self,
        stage: &mut Stage<'_, E>,
        id: CellId,
        point: NodeId,
        side: Side,
    ) -> Option<usize> {
        let at = stage.ledger.node(point).x.middle();
        let [tiny, radius] = radii_beside(stage, id, &at, side);
        let qualities = self.sums.fit_beside(stage, &Piece::Beside(point, side), &at, [&tiny, &radius])?;
        Some(self.adopt(stage, &qualities))
    }

    /// Builds the widest good model on one side of an exact point, and gives its number.
    pub(super) fn expand_beside<E: Endpoint>(
        &mut self,
        stage: &mut Stage<'_, E>,
        id: CellId,
        point: NodeId,
        at: E,
        side: Side,
    ) -> Option<usize> {
        if let Some(index) = self.expand_sums_beside(stage, id, point, side) {
            return Some(index);
        }
        let ([tiny, mut radius], piece) = (radii_beside(stage, id, &at, side), Piece::Beside(point, side));
        let bits = stage.bits();
        // Only a hole can need more exact coefficients, and only a long formula or a high power very many.
        let is_hole = stage.ledger.node(point).regularity == Regularity::Undefined;
        let attempts = 1 + usize::from(is_hole) + usize::from(is_hole && may_have_deep_hole(stage));
        let has_series = EXACT_TERMS.into_iter().take(attempts).any(|exact_terms| {
            self.orders.exact_terms = exact_terms;
            self.orders
                .draft(stage, &piece, &tiny, Effort { terms: exact_terms + SPARE_TERMS, exact_terms, bits })
                .is_some()
        });
        if !has_series || self.is_flat.len() >= MOST_MODELS {
            return None;
        }
        for _ in 0..MOST_SHRINKS {
            if let Some(qualities) = self.orders.fit(stage, &piece, &radius, self.is_needed) {
                return Some(self.adopt(stage, &qualities));
            }
            radius = radius.half();
        }
        None
    }

    /// Bounds an overestimated cell by the expansion at infinity or at 0, or by a new model on the widest piece that takes one.
    #[inline(never)]
    pub(super) fn expand<E: Endpoint>(&mut self, stage: &mut Stage<'_, E>, id: CellId) -> Progress {
        let view = stage.ledger.view(id);
        let (place, before) = (view.place(), view.jet.value.width());
        self.awaits_split = false;
        if view.left.limit.is_some() || view.right.limit.is_some() || stage.ledger.model_for(id).is_some() {
            return Progress::Open;
        }
        let is_promising = stage.tolerances.is_extreme(&place) && self.far_failures < MOST_FAR_FAILURES;
        if is_promising && stage.afford_expansion() {
            let is_open = asymptotics::measure(&mut stage.ledger, id);
            let has_helped = is_open == Some(false)
                || stage.ledger.cell(id).jet.value.width() < before.scaled(-SUSPECT_BITS);
            self.far_failures = if has_helped { 0 } else { self.far_failures + 1 };
            if has_helped {
                return Progress::open_if(is_open != Some(false));
            }
        }
        let (region, mut piece) = surroundings(stage, &place);
        let (middle, mut path) = (place.middle(), 0_u64);
        for level in 0..u64::BITS {
            let (centre, half) = (piece.middle(), piece.width().half());
            let radius = half.scaled(-MARGIN_HALVINGS) + half;
            let holds_cell = centre.sub_near(&radius) < place.lo && place.hi < centre.add_near(&radius);
            if !holds_cell || self.is_flat.len() >= MOST_MODELS {
                break;
            }
            let key = (region, level, path);
            if !self.tried.contains_key(&key) {
                let (fitted, has_series) = self.fit(stage, &Piece::Around(centre.clone()), &radius);
                self.tried.insert(key, has_series);
                if let Some(qualities) = fitted {
                    self.adopt(stage, &qualities);
                    return Progress::open_if(stage.ledger.measure(id, Care::Plain));
                }
            }
            self.awaits_split = self.tried[&key];
            path = 2 * path + u64::from(middle >= centre);
            piece = if middle >= centre {
                Interval::new(centre, piece.hi)
            } else {
                Interval::new(piece.lo, centre)
            };
        }
        Progress::Open
    }
}

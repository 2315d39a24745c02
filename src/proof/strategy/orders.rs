//! Chooses the order and the precision of a Taylor model on a given piece. Any choice is sound.

use super::quality::{Quality, qualities};
use super::stage::Stage;
use crate::enclosure::{Effort, TaylorModel};
use crate::interval::Endpoint;
use crate::number::DOUBLE_BITS;
use crate::proof::kernel::{Piece, Question};
use crate::tape::{Instruction, Program};

/// The fewest coefficients, those of a first attempt, and the most.
const FEWEST_TERMS: usize = 8;
const FIRST_TERMS: usize = 16;
const MOST_TERMS: usize = 56;

/// The coefficients beyond those that are tracked exactly.
pub(super) const SPARE_TERMS: usize = 4;

/// The precisions of the coefficients: the first above `f64`, and the most beyond the stage's own.
const FIRST_BITS: u32 = 128;
const MOST_EXTRA_BITS: u32 = 1024;

/// A form whose coefficients all may be 0 at this precision is taken for flat.
const FLAT_BITS: u32 = 256;

/// A model may lose this many of the stage's bits, and must beat the tolerance by this many.
const LOST_BITS: f64 = 6.0;
const SPARE_BITS: f64 = 12.0;

/// A draft that misses the aim by this many bits is not worth another.
const TOLERATED_BITS: f64 = 2.0;

/// A flat form of value 0 is enclosed to this many bits below the stage's own.
const FLAT_ZERO_BITS: f64 = 40.0;

/// More terms help only if each shrinks the remainder by this many bits.
const LEAST_DECAY: f64 = 0.5;

/// This bounds the time that one stage spends on series, at a few seconds.
const MOST_COST: u64 = 1 << 28;

/// In products of two coefficients: what any step of a draft costs, and what a special function costs for each term
/// and word of precision.
const STEP_COST: u64 = 200;
const SPECIAL_COST: u64 = 4000;

/// A draft in `f64` costs this many times less.
const SCREENING_SHARE: u64 = 8;

/// More bits are of no use if doubling them has gained fewer than this, as beside a place that is known only so well.
const LEAST_GAINED_BITS: f64 = 16.0;

/// How often the order or the precision is raised for one piece.
const MOST_RAISES: usize = 6;

/// Relative to the stage's own precision.
fn draft_cost(program: &Program, effort: Effort, bits: u32) -> u64 {
    let (terms, words) = (effort.terms as u64, u64::from(effort.bits.div_ceil(bits.max(u64::BITS))));
    let specials = program
        .tape
        .instructions
        .iter()
        .filter(|step| matches!(step, Instruction::Special(..) | Instruction::Incomplete(..)));
    (program.tape.work() * (terms * terms + STEP_COST)
        + specials.count() as u64 * SPECIAL_COST * terms * words)
        * words
}

/// How many coefficients would bring the remainder down to `wanted`, if that is in reach.
fn terms_for(quality: &Quality, wanted: f64, terms: usize) -> Option<usize> {
    if quality.remainder() <= wanted {
        return Some(terms);
    }
    let more = (quality.remainder() - wanted) / -quality.decay;
    (quality.decay <= -LEAST_DECAY && more + (terms as f64) < MOST_TERMS as f64)
        .then(|| terms + more as usize + 2)
}

pub(super) struct OrderChooser {
    /// The precision that the last model needed.
    bits: u32,
    /// The error that the last draft was allowed, which the next will most likely share.
    allowed: Option<f64>,
    /// How many exact coefficients the last hole needed.
    pub(super) exact_terms: usize,
    /// Whether the formula had a series on the last piece, however large its remainder.
    pub(super) has_series: bool,
    cost: u64,
    may_raise_precision: bool,
}

impl OrderChooser {
    pub(super) fn new(may_raise_precision: bool) -> Self {
        Self { bits: 0, allowed: None, exact_terms: 0, has_series: false, cost: 0, may_raise_precision }
    }

    fn exact_terms_at<E>(&self, piece: &Piece<E>) -> usize {
        if let Piece::Beside(..) = piece { self.exact_terms } else { 0 }
    }

    fn first_terms<E>(&self, piece: &Piece<E>) -> usize {
        FIRST_TERMS.max(self.exact_terms_at(piece) + SPARE_TERMS)
    }

    fn afford<E: Endpoint>(&mut self, stage: &Stage<'_, E>, cost: u64) -> Option<()> {
        self.cost = self.cost.saturating_add(cost);
        (self.cost <= MOST_COST && !stage.ledger.meter().is_late()).then_some(())
    }

    /// Has the kernel build a model, and gives the quality of each of its parts.
    pub(super) fn draft<E: Endpoint>(
        &mut self,
        stage: &mut Stage<'_, E>,
        piece: &Piece<E>,
        radius: &E,
        effort: Effort,
    ) -> Option<Vec<Quality>> {
        self.afford(stage, draft_cost(stage.ledger.problem().program, effort, stage.bits()))?;
        let draft = stage.ledger.draft(piece, radius, effort).map(qualities);
        self.has_series |= draft.is_some();
        draft
    }

    /// The most bits that coefficients may have.
    fn most_bits<E: Endpoint>(&self, stage: &Stage<'_, E>) -> u32 {
        let may_exceed = cfg!(feature = "mp") && self.may_raise_precision;
        if may_exceed { stage.bits() + MOST_EXTRA_BITS } else { stage.bits() }
    }

    /// The error that a polynomial may have, as a base-2 logarithm.
    fn allowed_error<E: Endpoint>(stage: &Stage<'_, E>, quality: &Quality) -> f64 {
        let (ceiling, bits) = (stage.ledger.ceiling(), f64::from(stage.bits()));
        let has_tolerance = stage.ledger.question() == Question::Minimisers && ceiling.is_finite();
        let floor =
            if has_tolerance { stage.tolerance(ceiling).log2_size() - SPARE_BITS } else { f64::NEG_INFINITY };
        let own =
            if quality.size.is_finite() { quality.size - bits + LOST_BITS } else { -bits - FLAT_ZERO_BITS };
        // The best value so far may be far from the minimum, so its tolerance counts only next to the size.
        own.max(floor.min(quality.size - f64::from(DOUBLE_BITS) + LOST_BITS))
    }

    /// The fewest coefficients that bring the remainders down to `allowed`, as drafts in `f64` tell. Those cost a
    /// small part of one at full precision, and a remainder hardly depends on the precision.
    fn screened_terms<E: Endpoint>(
        &mut self,
        stage: &mut Stage<'_, E>,
        piece: &Piece<E>,
        radius: &E,
        allowed: f64,
    ) -> Option<usize> {
        let (program, bits, mut terms) =
            (stage.ledger.problem().program, stage.bits(), self.first_terms(piece));
        // A remainder that small would underflow.
        if allowed < f64::from(f64::MIN_EXP) {
            return Some(terms);
        }
        let fewest = FEWEST_TERMS.max(self.exact_terms_at(piece) + SPARE_TERMS);
        for _ in 0..MOST_RAISES {
            let effort = Effort { terms, exact_terms: self.exact_terms_at(piece), bits: DOUBLE_BITS };
            self.afford(stage, draft_cost(program, effort, bits) / SCREENING_SHARE)?;
            let draft =
                TaylorModel::new::<f64>(program, stage.ledger.origin_of(piece)?, radius, effort, bits);
            // An overflow, or a sign that rounding hides, says nothing of the piece.
            let Some(draft) = draft
                .filter(|draft| qualities(draft).iter().all(|quality| quality.remainder() < f64::INFINITY))
            else {
                return Some(terms);
            };
            self.has_series = true;
            let wanted = qualities(&draft)
                .iter()
                .try_fold(terms, |most, quality| Some(most.max(terms_for(quality, allowed, terms)?)))?;
            if std::mem::replace(&mut terms, wanted) == wanted {
                let spare = qualities(&draft).iter().map(|quality| quality.spare_terms(allowed)).min();
                return Some((terms - spare.unwrap_or(0).saturating_sub(1).min(terms)).max(fewest));
            }
        }
        Some(terms)
    }

    /// Leaves the ledger with a draft on the piece that is good enough, if some order and precision give one.
    pub(super) fn fit<E: Endpoint>(
        &mut self,
        stage: &mut Stage<'_, E>,
        piece: &Piece<E>,
        radius: &E,
        is_cancelling: bool,
    ) -> Option<Vec<Quality>> {
        self.has_series = false;
        let least = if is_cancelling { FIRST_BITS } else { 0 };
        let bits = stage.bits().max(self.bits).max(least).min(self.most_bits(stage));
        let mut effort =
            Effort { terms: self.first_terms(piece), exact_terms: self.exact_terms_at(piece), bits };
        let (mut is_screened, mut most_bits, mut coarser) =
            (false, self.most_bits(stage), None::<(u32, f64)>);
        if let Some(allowed) = self.allowed.filter(|_| bits > DOUBLE_BITS) {
            is_screened = true;
            effort.terms = self.screened_terms(stage, piece, radius, allowed)?;
        }
        for _ in 0..MOST_RAISES {
            let (qualities, mut next) = (self.draft(stage, piece, radius, effort)?, effort);
            let levels = qualities
                .iter()
                .filter(|quality| quality.size.is_finite())
                .map(|quality| Self::allowed_error(stage, quality));
            self.allowed = levels.reduce(f64::max);
            let rounding = qualities.iter().map(|quality| quality.rounding).fold(f64::NEG_INFINITY, f64::max);
            if let Some((bits, _)) = coarser.filter(|&(bits, before)| {
                bits < effort.bits && rounding > before - LEAST_GAINED_BITS && rounding.is_finite()
            }) {
                (most_bits, next.bits) = (bits, bits);
            }
            coarser = Some((effort.bits, rounding));
            for quality in &qualities {
                let allowed = Self::allowed_error(stage, quality);
                let is_unsure =
                    !quality.size.is_finite() && quality.rounding.is_finite() && effort.bits < FLAT_BITS;
                if (quality.rounding > allowed || is_unsure) && effort.bits < most_bits {
                    next.bits = (2 * effort.bits).max(FIRST_BITS).min(most_bits);
                }
                // A remainder below the rounding cannot be improved by more terms.
                let wanted = if next.bits > effort.bits { allowed } else { allowed.max(quality.rounding) };
                next.terms = next.terms.max(terms_for(quality, wanted + TOLERATED_BITS, effort.terms)?);
            }
            if next.terms == effort.terms && next.bits <= effort.bits {
                self.bits = next.bits;
                return Some(qualities);
            }
            // The decay over a few terms may be far slower than that further on.
            if let Some(allowed) = self.allowed.filter(|_| next.bits > DOUBLE_BITS && !is_screened) {
                is_screened = true;
                next.terms = self
                    .screened_terms(stage, piece, radius, allowed)
                    .map_or(next.terms, |terms| terms.max(effort.terms));
            }
            effort = next;
        }
        None
    }
}

//! Narrows the gaps, by a search of the cells next to them once all else is done.

use super::branching::{Branching, Fringe};
use super::gaps::nearest_gap;
use super::stage::Stage;
use crate::interval::{Endpoint, Interval};
use crate::proof::kernel::CellId;

/// The trials that narrowing the gaps may take: in all, and more for each.
const FRINGE_TRIALS: u64 = 1500;
const FRINGE_TRIALS_EACH: u64 = 100;

/// How far the nearest gap would have to grow to take in a cell.
fn growth<E: Endpoint>(stage: &Stage<'_, E>, id: CellId) -> E {
    nearest_gap(stage, &stage.ledger.view(id).place()).map_or_else(E::zero, |(_, growth)| growth)
}

/// Whether a search of `place` has left work undone, or a poor bound outside the gaps.
fn has_resisted<E: Endpoint>(stage: &Stage<'_, E>, place: &Interval<E>) -> bool {
    let ledger = &stage.ledger;
    let is_vague = |id: CellId| {
        let (inner, low) = (ledger.view(id).place(), &ledger.cell(id).low);
        let is_in_gap = ledger.gap_at(&inner).is_some_and(|gap| gap.covers(&inner));
        place.covers(&inner) && !is_in_gap && low <= ledger.ceiling() && !stage.is_close(low)
    };
    let is_unfinished = stage.queue.waiting.peek().is_some_and(|next| next.key <= *ledger.ceiling());
    is_unfinished || ledger.open_cells().any(is_vague)
}

/// Works through the deferred cells from the outside in. The first that resists joins its gap, along with all between
/// them.
pub(super) fn narrow_gaps<E: Endpoint>(search: &mut Branching<'_, '_, E>) {
    let stage = &mut *search.stage;
    let most_trials = stage.trials() + FRINGE_TRIALS + FRINGE_TRIALS_EACH * stage.ledger.gaps().len() as u64;
    let tickets = std::mem::take(&mut stage.queue.deferred);
    let mut deferred: Vec<_> = tickets.into_iter().map(|ticket| (growth(stage, ticket.id), ticket)).collect();
    deferred.sort_by(|a, b| b.0.order(&a.0));
    for (_, ticket) in deferred {
        let stage = &mut *search.stage;
        if !stage.ledger.outlasts_best(ticket.id) || !growth(stage, ticket.id).above_zero() {
            continue;
        }
        let (place, ends) = (stage.ledger.view(ticket.id).place(), stage.ledger.cell(ticket.id).ends);
        stage.queue.waiting.push(ticket);
        search.work(most_trials, Fringe::Searched);
        let stage = &mut *search.stage;
        if !stage.must_stop() && has_resisted(stage, &place) {
            stage.queue.waiting.clear();
            stage.ledger.give_up(ends, nearest_gap(stage, &place).map(|(index, _)| index));
        }
    }
}

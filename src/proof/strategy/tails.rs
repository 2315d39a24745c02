//! Searches a cell that reaches infinity for a minimum, one step outward at a time.

use super::horizon::{ENDLESS_STEPS, far_low, is_futile, will_settle};
use super::queue::Ticket;
use super::split::outward_point;
use super::stage::{Progress, Stage};
use super::waves;
use crate::enclosure::Side;
use crate::enclosure::period;
use crate::interval::{Endpoint, Interval};
use crate::proof::kernel::{CellId, limits};

/// A tail that cannot rise above the best value becomes a gap after this many steps outward.
const FUTILE_STEPS: u16 = 6;

/// The best value has mostly been seen after this many steps outward, so that it shows whether plain bounds will do.
const STEPS_BEFORE_SURVEY: u16 = 2;

/// The search of a periodic function goes on past its period by this many halvings of it.
const PERIOD_MARGIN_HALVINGS: i32 = 3;

/// A point of a tail that leaves a whole period behind it, with room for rounding.
fn past_one_period<E: Endpoint>(tail: &Interval<E>, period: &E) -> Option<E> {
    let step = period.scaled(-PERIOD_MARGIN_HALVINGS) + period;
    let x = if tail.lo.is_finite() { step + &tail.lo } else { -step + &tail.hi };
    (tail.lo < x && x < tail.hi).then_some(x)
}

/// Whether the formula has periodic parts without being periodic, and their plain bounds will never rule out the tail.
fn needs_survey<E: Endpoint>(stage: &mut Stage<'_, E>, id: CellId, end: Side, steps: u16) -> bool {
    let is_due = steps >= STEPS_BEFORE_SURVEY || !stage.ledger.cell(id).low.is_finite();
    is_due
        && waves::has_waves(stage)
        && period::<E>(stage.ledger.problem().program, stage.bits()).is_none()
        && (stage.has_surveyed_waves || far_low(stage, id, end) <= *stage.ledger.ceiling())
}

/// Takes one step outward on a cell that reaches infinity, or ends the work on it.
pub(super) fn extend<E: Endpoint>(stage: &mut Stage<'_, E>, Ticket { id, hints, .. }: Ticket<E>) {
    if !stage.ledger.outlasts_best(id) {
        return;
    }
    let end = if stage.ledger.view(id).place().hi.is_finite() { Side::Left } else { Side::Right };
    if needs_survey(stage, id, end, hints.depth) {
        waves::survey(stage);
        if waves::measure_tail(stage, id, end) == Progress::Handled {
            return;
        }
    }
    let (view, low) = (stage.ledger.view(id), &stage.ledger.cell(id).low);
    let (place, is_level) = (view.place(), view.jet.value.width() <= stage.tolerance(low));
    if stage.is_close(low) && (is_level || hints.depth >= ENDLESS_STEPS) {
        // The tail is within the tolerance, but it may still hide the minimiser, however shallow its well.
        let has_limit = view.end(end).limit.is_some();
        let next = outward_point(&place, hints.depth, stage.bits());
        return match next.filter(|_| has_limit && stage.afford_expansion() && will_settle(stage, id, end)) {
            Some(x) => stage.bisect(id, x, hints),
            None => stage.queue.flat.push(id),
        };
    }
    let (program, bits) = (stage.ledger.problem().program, stage.bits());
    if let Some(period) = stage.is_affordable.then(|| period::<E>(program, bits)).flatten() {
        if limits::repeats(&mut stage.ledger, id) {
            return stage.queue.flat.push(id);
        }
        if let Some(x) = past_one_period(&place, &period).filter(|_| hints.depth < FUTILE_STEPS) {
            return stage.bisect(id, x, hints);
        }
    }
    let is_hopeless = is_futile(stage, id, end, hints);
    match outward_point(&place, hints.depth, stage.bits())
        .filter(|_| !is_hopeless || hints.depth < FUTILE_STEPS)
    {
        Some(x) => stage.bisect(id, x, hints),
        None => stage.ledger.give_up(stage.ledger.cell(id).ends, None),
    }
}

//! Looks ahead along a cell that ends at a limit, to guess whether going on would decide anything.

use std::cmp::Ordering;

use super::queue::Hints;
use super::split::{deep_point, inside};
use super::stage::Stage;
use crate::enclosure::Behaviour;
use crate::enclosure::Side;
use crate::interval::{Endpoint, Interval, Regularity};
use crate::proof::kernel::{CellId, limits, periods};

/// Endless minimisers share one box after this many steps outward.
pub(super) const ENDLESS_STEPS: u16 = 3;

/// Plain jets look at a tail from 2 to this power times as far out.
const LOOK_AHEAD_DOUBLINGS: i32 = 200;

/// The lower bound that a tail will have far out.
pub(super) fn far_low<E: Endpoint>(stage: &mut Stage<'_, E>, id: CellId, end: Side) -> E {
    let view = stage.ledger.view(id);
    let by_expansion = stage.ledger.approach_of(view.end(end)).map(|approach| approach.far_range.lo.clone());
    let start = view.end(end.opposite()).x.magnitude().greater(E::one()).scaled(LOOK_AHEAD_DOUBLINGS);
    let far = Interval::new(start.lesser(E::one().scaled(f64::MAX_EXP - 1)), E::infinity());
    let far = if end == Side::Left { far.neg() } else { far };
    let by_periods = periods::estimate(&stage.ledger, &far).map(|range| range.lo);
    let plain = stage.ledger.guide().over(&far);
    let low = if plain.regularity == Regularity::Undefined { E::infinity() } else { plain.value.lo };
    by_expansion.into_iter().chain(by_periods).fold(low, E::greater)
}

/// Whether the bounds on a tail will come up to the best value further out.
fn will_rise<E: Endpoint>(stage: &mut Stage<'_, E>, id: CellId, end: Side) -> bool {
    let low = far_low(stage, id, end);
    low > *stage.ledger.ceiling() || stage.is_close(&low) || stage.ledger.best().is_none()
}

/// Whether further steps outward on a cell that reaches infinity would end nothing.
pub(super) fn is_futile<E: Endpoint>(stage: &mut Stage<'_, E>, id: CellId, end: Side, hints: Hints) -> bool {
    hints.depth >= ENDLESS_STEPS && !will_rise(stage, id, end)
}

/// Whether f tends to a limit at this end, or upward, without oscillating. Its bounds then come to rest, however slowly.
fn comes_to_rest<E: Endpoint>(stage: &mut Stage<'_, E>, id: CellId, end: Side) -> bool {
    let way = limits::way_to_end(&mut stage.ledger, id, end);
    let tail = way.and_then(|way| stage.ledger.guide().far_tail(&way, None));
    tail.is_some_and(|tail| {
        !tail.oscillates
            && matches!(tail.behaviour, Behaviour::Limit { .. } | Behaviour::Infinite(Ordering::Greater))
    })
}

/// A point far closer to 0, for a cell that ends at a limit there and may hold what is sought at any depth. The
/// minimiser of x^0.0001 ln x is e^-10000.
pub(super) fn dive<E: Endpoint>(stage: &mut Stage<'_, E>, id: CellId) -> Option<E> {
    let view = stage.ledger.view(id);
    let end =
        Side::BOTH.into_iter().find(|&end| view.end(end).limit.is_some() && view.end(end).x.is_zero())?;
    let x = inside(&view, deep_point(&view.place(), stage.bits())?)?;
    (stage.afford_expansion() && comes_to_rest(stage, id, end)).then_some(x)
}

/// Whether going on towards this end will decide the cell: by a value below its limit, or by a tail that stays
/// above the limit or the best value.
pub(super) fn will_settle<E: Endpoint>(stage: &mut Stage<'_, E>, id: CellId, end: Side) -> bool {
    let ledger = &mut stage.ledger;
    let Some(way) = limits::way_to_end(ledger, id, end) else { return false };
    let Some(tail) = ledger.guide().far_tail(&way, None) else { return false };
    if tail.range.lo > *ledger.ceiling() {
        return true;
    }
    let Behaviour::Limit { level, .. } = &tail.behaviour else { return false };
    // Around any limit but 0, endless waves would all tie by rounding.
    if tail.oscillates && !level.is_zero() {
        return false;
    }
    let mut side_at = |phase| ledger.guide().far_tail(&way, Some(phase))?.final_side;
    match tail.final_side {
        Some(side) => side.is_ne(),
        None => tail.oscillates && (0..limits::PHASES).any(|phase| side_at(phase) == Some(Ordering::Less)),
    }
}

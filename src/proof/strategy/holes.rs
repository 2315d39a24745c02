//! Maps where a formula is undefined, for the report, from the cells that the search left in doubt.

use super::inspector::Inspector;
use super::queue::Queue;
use super::queue::{Order, Ticket};
use super::split::{outward_point, simplest};
use super::stage::{Progress, Stage};
use crate::interval::{Endpoint, Regularity};

/// An edge that has no exact place is found to this many halvings of the domain.
const EDGE_HALVINGS: i32 = 30;

/// The boxes that the map may take. What is still in doubt then is reported whole.
const MOST_BOXES: u64 = 600;

/// A tail in doubt is followed for this many steps outward.
const MOST_TAIL_STEPS: u16 = 4;

/// Narrows down the cells in which f may be undefined. This ends the stage.
pub(super) fn map_holes<E: Endpoint>(stage: &mut Stage<'_, E>, inspector: &mut Inspector) {
    stage.ledger.turn_to_holes();
    stage.queue = Queue::new(&stage.ledger, Order::Widest);
    inspector.forget_treatments();
    let limit = stage.ledger.meter().boxes + MOST_BOXES;
    while let Some(Ticket { id, mut hints, .. }) = stage.queue.waiting.pop() {
        let meter = stage.ledger.meter();
        if meter.boxes >= limit || meter.is_late() {
            break;
        }
        let is_undefined =
            |stage: &Stage<'_, E>| stage.ledger.cell(id).jet.regularity == Regularity::Undefined;
        if is_undefined(stage)
            || inspector.measure(stage, id, &mut hints) == Progress::Handled
            || is_undefined(stage)
        {
            continue;
        }
        let (view, bits) = (stage.ledger.view(id), stage.bits());
        let point = match view.place() {
            place if !place.is_bounded() => {
                outward_point(&place, hints.depth, bits).filter(|_| hints.depth < MOST_TAIL_STEPS)
            }
            place if stage.tolerances.is_within(&place, EDGE_HALVINGS) => None,
            _ => simplest(&view.left.x.hi, &view.right.x.lo, bits),
        };
        point.into_iter().for_each(|x| stage.bisect(id, x, hints));
    }
}

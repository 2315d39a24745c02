//! Maps where a formula is undefined, for the report, from the cells that the search left in doubt.

use super::scout::Progress;
use super::split::{outward_point, simplest};
use super::stage::{Order, Stage, Ticket};
use crate::interval::{Endpoint, Interval, Regularity};

/// An edge that has no exact place is found to this many halvings of the domain.
const EDGE_HALVINGS: i32 = 30;

/// The boxes that the map may take. What is still in doubt then is reported whole.
const MOST_BOXES: u64 = 600;

/// A tail in doubt is followed for this many steps outward.
const MOST_TAIL_STEPS: u16 = 4;

impl<E: Endpoint> Stage<'_, E> {
    /// Sorted, disjoint intervals outside which the formula is proven to be defined. This ends the stage.
    pub(super) fn undefined_parts(&mut self) -> Vec<Interval<E>> {
        self.ledger.ask_for_holes();
        self.order = Order::Widest;
        self.queue_open_cells();
        self.forget_treatments();
        let limit = self.ledger.probe().meter.boxes + MOST_BOXES;
        while let Some(Ticket { id, mut hints, .. }) = self.waiting.pop() {
            let meter = &self.ledger.probe().meter;
            if meter.boxes >= limit || meter.is_late() {
                break;
            }
            let is_undefined = |stage: &Self| stage.ledger.cell(id).jet.regularity == Regularity::Undefined;
            if is_undefined(self) || self.measure(id, &mut hints) == Progress::Handled || is_undefined(self) {
                continue;
            }
            let (view, bits) = (self.ledger.view(id), self.bits());
            let point = match view.place() {
                place if !place.is_bounded() => {
                    outward_point(&place, hints.depth, bits).filter(|_| hints.depth < MOST_TAIL_STEPS)
                }
                place if self.scales.is_within(&place, EDGE_HALVINGS) => None,
                _ => simplest(&view.left.x.hi, &view.right.x.lo, bits),
            };
            point.into_iter().for_each(|x| self.bisect(id, x, hints));
        }
        self.ledger.holes()
    }
}

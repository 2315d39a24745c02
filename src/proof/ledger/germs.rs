//! What germs prove away from the cell that ends at their limit.

use super::Ledger;
use super::limits::far_out;
use crate::enclosure::{Anchor, Side, Terminus};
use crate::interval::Endpoint;

impl<E: Endpoint> Ledger<'_, E> {
    /// Notes a pole if f is proven to fall without bound towards this number, from a side that lies in the domain.
    pub(crate) fn look_for_pole(&mut self, anchor: &Anchor<E>) {
        let (x, [(_, start), (_, end)]) = (anchor.x(), &self.ends);
        let has_left = start.hi < x.lo && x.hi <= end.lo;
        let has_right = start.hi <= x.lo && x.hi < end.lo;
        for side in [has_left.then_some(Side::Left), has_right.then_some(Side::Right)].into_iter().flatten() {
            if let Ok(tail) = self.probe.tail(&Terminus::Place(anchor.clone(), side), &far_out(), None) {
                self.level_of(&tail, x);
            }
        }
    }
}

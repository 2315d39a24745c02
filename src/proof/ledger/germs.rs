//! What germs prove away from the cell that ends at their limit.

use std::cmp::Ordering;

use super::limits::far_out;
use super::{CellId, Ledger, Question};
use crate::enclosure::{Anchor, Exact, Jet, Side, Terminus};
use crate::interval::{Endpoint, Interval, Regularity};
use crate::proof::rules::Reason;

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

    /// The way to 0 or to infinity, whichever `place` is nearer to on a logarithmic scale. A germ equals f on the way
    /// whether or not the domain reaches that far.
    fn nearer_terminus(&self, place: &Interval<E>) -> Option<Terminus<E>> {
        let side = match place.sign()? {
            Ordering::Greater => Side::Right,
            Ordering::Less => Side::Left,
            Ordering::Equal => return None,
        };
        Some(match place.magnitude() < E::one() {
            true => Terminus::Place(Anchor::of_exact(Exact::int(0), self.probe.bits), side),
            false => Terminus::Infinity(side),
        })
    }

    /// Bounds f by a germ on a finite cell far out or close to 0, where terms cancel or overflow.
    /// `None` if it has none there; otherwise whether the cell stays open.
    pub(crate) fn measure_by_germ(&mut self, id: CellId) -> Option<bool> {
        let place = self.view(id).place();
        let terminus = self.nearer_terminus(&place)?;
        let range = self.probe.tail(&terminus, &terminus.z(&place)?, None).ok()?.range;
        for end in self.cell(id).ends {
            let z = terminus
                .z(&self.node(end).x)
                .filter(|z| z.is_bounded() && self.node(end).value.width() > range.width().half());
            if let Some(tail) = z.and_then(|z| self.probe.tail(&terminus, &z, None).ok()) {
                self.nodes[end as usize].narrow(&tail.range, Regularity::Defined);
                self.offer(end);
            }
        }
        Some(self.learn(id, Jet::level(range, Regularity::Defined)))
    }

    /// Discharges a cell close to 0 if the germ there has one sign wherever the cell may have a root. Says whether the
    /// cell stays open.
    pub(crate) fn sign_from_zero(&mut self, id: CellId) -> bool {
        let cell = self.cell(id);
        let blurred: Vec<_> = cell.ends.into_iter().filter(|&end| self.node(end).value.has_zero()).collect();
        let focus = cell.focus.clone().unwrap_or_else(|| self.view(id).place());
        let place = blurred.iter().fold(focus, |place, &end| place.hull(&self.node(end).x));
        let tail = self
            .nearer_terminus(&place)
            .and_then(|terminus| self.probe.tail(&terminus, &terminus.z(&place)?, None).ok());
        let has_one_sign = tail.is_some_and(|tail| tail.sign.is_some_and(Ordering::is_ne));
        if self.question != Question::Roots || !has_one_sign {
            return true;
        }
        blurred.into_iter().for_each(|end| self.nodes[end as usize].is_excluded = true);
        self.discharge(id, Reason::OneSign);
        false
    }
}

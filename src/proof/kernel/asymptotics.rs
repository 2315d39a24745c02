//! What asymptotic expansions prove away from the cell that ends at their limit: poles, bounds and signs.

use std::cmp::Ordering;

use super::cell::{CellId, NodeId, Question};
use super::ledger::Ledger;
use super::limits::note_pole;
use super::probe::Located;
use super::rules::Reason;
use crate::enclosure::{Exact, ExactPoint, Jet, LimitPoint, Side, far_out};
use crate::interval::{Endpoint, Interval, Regularity};

/// Notes a pole if f is proven to fall without bound towards this point, from a side that lies in the domain.
pub(crate) fn look_for_pole<E: Endpoint>(ledger: &mut Ledger<'_, E>, place: &Located<E>) {
    let Some(point) = place.point_in(ledger.problem()) else { return };
    let (x, [start, end]) = (point.x(), &ledger.ends);
    let has_left = start.hi < x.lo && x.hi <= end.lo;
    let has_right = start.hi <= x.lo && x.hi < end.lo;
    for side in [has_left.then_some(Side::Left), has_right.then_some(Side::Right)].into_iter().flatten() {
        if let Ok(tail) = ledger.probe.tail(&LimitPoint::Place(point.clone(), side), &far_out(), None) {
            note_pole(ledger, &tail, x);
        }
    }
}

/// The same for a pole anywhere in the part of `window` that is sure to lie in the domain.
pub(crate) fn look_for_pole_within<E: Endpoint>(ledger: &mut Ledger<'_, E>, window: &Interval<E>) {
    let [start, end] = &ledger.ends;
    let inside = window.meet(&Interval::new(start.hi.clone(), end.lo.clone()));
    let is_usable = ledger.question == Question::Minimisers && inside.lo < inside.hi && inside.is_bounded();
    if is_usable && Side::BOTH.into_iter().any(|side| ledger.probe.falls_without_bound(&inside, side)) {
        ledger.pole = Some(inside);
    }
}

/// The way to 0 or to infinity, whichever `place` is nearer to on a logarithmic scale. An expansion equals f on the
/// way whether or not the domain reaches that far.
fn nearer_way<E: Endpoint>(place: &Interval<E>, bits: u32) -> Option<LimitPoint<E>> {
    let side = match place.sign()? {
        Ordering::Greater => Side::Right,
        Ordering::Less => Side::Left,
        Ordering::Equal => return None,
    };
    Some(match place.magnitude() < E::one() {
        true => LimitPoint::Place(ExactPoint::of_exact(Exact::int(0), bits), side),
        false => LimitPoint::Infinity(side),
    })
}

/// Bounds f by an expansion on a finite cell far out or close to 0, where terms cancel or overflow. `None` if f has
/// none there. Otherwise it says whether the cell stays open.
pub(crate) fn measure<E: Endpoint>(ledger: &mut Ledger<'_, E>, id: CellId) -> Option<bool> {
    let place = ledger.view(id).place();
    let way = nearer_way(&place, ledger.bits())?;
    let range = ledger.probe.tail(&way, &way.z(&place)?, None).ok()?.range;
    for end in ledger.cell(id).ends {
        let is_blurred = ledger.node(end).value.width() > range.width().half();
        let z = way.z(&ledger.node(end).x).filter(|z| z.is_bounded() && is_blurred);
        if let Some(tail) = z.and_then(|z| ledger.probe.tail(&way, &z, None).ok()) {
            ledger.nodes[end as usize].narrow(&tail.range, Regularity::Defined);
            ledger.offer(end);
        }
    }
    Some(ledger.learn(id, Jet::level(range, Regularity::Defined)))
}

/// Whether the search is for roots, and an expansion shows that there is none in `place`.
fn has_one_sign<E: Endpoint>(ledger: &mut Ledger<'_, E>, place: &Interval<E>) -> bool {
    let way = nearer_way(place, ledger.bits()).filter(|_| ledger.question == Question::Roots);
    let tail = way.and_then(|way| ledger.probe.tail(&way, &way.z(place)?, None).ok());
    tail.is_some_and(|tail| matches!(tail.sign, Some(Ordering::Less | Ordering::Greater)))
}

/// Asks an expansion for the sign of f wherever the cell may have a root. Says whether the cell stays open.
pub(crate) fn may_vanish<E: Endpoint>(ledger: &mut Ledger<'_, E>, id: CellId) -> bool {
    let cell = ledger.cell(id);
    let blurred: Vec<_> = cell.ends.into_iter().filter(|&end| ledger.node(end).may_be_root()).collect();
    let focus = cell.focus.clone().unwrap_or_else(|| ledger.view(id).place());
    let place = blurred.iter().fold(focus, |place, &end| place.hull(&ledger.node(end).x));
    if !has_one_sign(ledger, &place) {
        return true;
    }
    blurred.into_iter().for_each(|end| ledger.nodes[end as usize].is_excluded = true);
    ledger.discharge(id, Reason::OneSign);
    false
}

/// Rules out a point as a root if an expansion has a sign there.
pub(crate) fn exclude<E: Endpoint>(ledger: &mut Ledger<'_, E>, id: NodeId) {
    if has_one_sign(ledger, &ledger.node(id).x.clone()) {
        ledger.nodes[id as usize].is_excluded = true;
    }
}

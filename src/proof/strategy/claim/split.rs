//! Chooses where to split a cell in which no exact point is in sight.

use super::stage::{Stage, Task};
use crate::enclosure::{Jet, Side};
use crate::interval::{Endpoint, Interval};
use crate::number::{Function, Round};
use crate::proof::kernel::View;
use crate::proof::kernel::claim::{Place, PointId};
use crate::proof::strategy::split::simplest;

/// This many steps towards an end halve the distance, or quadruple x. Each later one goes twice as many doublings.
const STEADY_STEPS: u32 = 6;

/// No point lies more doublings than this from 1, and in `f64` none more than the second.
const MOST_DOUBLINGS: i32 = 1 << 16;
const MOST_DOUBLE_DOUBLINGS: i32 = 1020;

/// A cell whose ends lie this many doublings apart, seen from 0 or from a landmark, is split by their logarithms.
const GEOMETRIC_DOUBLINGS: f64 = 4.0;

/// Where no series helps, a tail is searched this far beyond the domain's finite end, and a singular point this close.
/// A minimum is sought from the square root of that on.
const BLIND_DOUBLINGS: i32 = 12;

/// What is known at an end of a cell, from the least pressing to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Pace {
    /// The margins have clear values.
    Even,
    /// Rounding hides the sign of one.
    Faint,
    /// One is undefined, or the end is infinite, and no series has a sign.
    Blind,
    /// A series will settle a cell that is close enough.
    Closing,
    /// A series will do so at a higher precision.
    Deferred,
}

fn power_of_two<E: Endpoint>(doublings: i32, bits: u32) -> Option<E> {
    let most = if E::FIXED_BITS.is_some() { MOST_DOUBLE_DOUBLINGS } else { MOST_DOUBLINGS };
    (doublings.abs() <= most).then(|| E::from_double(1.0, bits, Round::Nearest).scaled(doublings))
}

/// The doublings of the next step, after so many.
fn stride(steps: u32) -> i32 {
    1 << steps.saturating_sub(STEADY_STEPS).min(MOST_DOUBLINGS.ilog2())
}

/// The farthest of `doublings`, its half, its quarter and so on that gives a point.
fn farthest<E>(doublings: i32, at: impl FnMut(i32) -> Option<E>) -> Option<E> {
    std::iter::successors(Some(doublings), |doublings| (*doublings > 1).then_some(doublings / 2)).find_map(at)
}

/// How far a cell lies from the domain's finite end, or else how narrow it is beside the domain, in doublings.
fn remoteness<E: Endpoint>(stage: &Stage<'_, '_, '_, E>, cell: PointId) -> f64 {
    let x = stage.cover.hull(Place::Cell(cell));
    let [start, end] = stage.cover.domain_ends();
    if x.is_bounded() {
        return start.hull(end).width().lesser(E::one()).log2_size() - x.width().log2_size();
    }
    let base =
        [start, end].into_iter().find(|end| end.is_bounded()).cloned().unwrap_or_else(|| Interval::int(0));
    if x.has_zero() {
        f64::NEG_INFINITY
    } else {
        x.sub_out(&base).mignitude().lesser(x.mignitude()).log2_size()
    }
}

pub(super) fn is_worth_a_minimum<E: Endpoint>(stage: &Stage<'_, '_, '_, E>, cell: PointId) -> bool {
    remoteness(stage, cell) >= f64::from(BLIND_DOUBLINGS / 2)
}

pub(super) fn is_past_hope<E: Endpoint>(stage: &Stage<'_, '_, '_, E>, cell: PointId) -> bool {
    remoteness(stage, cell) >= f64::from(BLIND_DOUBLINGS)
}

/// The next point of a cell from `start` up to infinity.
fn outward<E: Endpoint>(start: &E, steps: u32, pace: Pace, bits: u32) -> Option<E> {
    if start.below_zero() {
        return Some(E::from_double(0.0, bits, Round::Nearest));
    }
    let size = start.log2_size().floor().max(-1.0) as i32;
    if pace == Pace::Closing {
        return farthest(2 * stride(steps), |doublings| power_of_two(size + doublings, bits));
    }
    // Beyond there may be waves, each of which takes cells of its own.
    let step = power_of_two::<E>(size.clamp(0, BLIND_DOUBLINGS - 1) + 1, bits)?;
    Some(start.apply(Function::Floor) + step)
}

/// The point at the geometric mean of the distances from `origin`, if they differ enough.
fn geometric<E: Endpoint>(x: &Interval<E>, origin: &E, bits: u32) -> Option<E> {
    let distance = x.sub_out(&Interval::point(origin.clone()));
    // From 0 itself, the scale that matters is that of 1.
    let near = if distance.mignitude().is_zero() { 0.0 } else { distance.mignitude().log2_size() };
    let far = distance.magnitude().log2_size();
    let offset: E = (far - near > GEOMETRIC_DOUBLINGS)
        .then(|| power_of_two(((near + far) / 2.0).round() as i32, bits))??;
    Some(if distance.hi.above_zero() { offset + origin } else { -offset + origin })
}

/// Where the lower bound of a margin is least, from the cell's left end.
fn dip<E: Endpoint>(
    stage: &mut Stage<'_, '_, '_, E>,
    cell: PointId,
    (margin, jet): &(usize, Jet<E>),
) -> Option<E> {
    let [left, right] = stage.at_ends(cell, *margin)?;
    View { jet, left: &left, right: &right }.lower_bound().ok().map(|(_, dip)| dip).filter(E::is_finite)
}

/// The point to try in a finite cell.
fn inside<E: Endpoint>(
    stage: &mut Stage<'_, '_, '_, E>,
    task: &Task,
    paces: [Pace; 2],
    jets: &[(usize, Jet<E>)],
) -> Option<E> {
    let ([left, right], bits) = (stage.cover.ends(task.cell), stage.cover.bits());
    let x = Interval::new(stage.cover.x(left).hi.clone(), stage.cover.x(right).lo.clone());
    let is_inside = |point: &E| x.lo < *point && *point < x.hi;
    let zero = E::from_double(0.0, bits, Round::Nearest);
    if x.lo >= x.hi || is_inside(&zero) {
        return Some(zero);
    }
    for side in Side::BOTH {
        let steps = task.approaches[side as usize];
        let is_urgent = matches!(paces[side as usize], Pace::Closing | Pace::Faint);
        if is_urgent && steps > STEADY_STEPS {
            let (end, size) =
                (if side == Side::Left { &x.lo } else { &x.hi }, x.width().log2_size().floor() as i32);
            let at =
                |doublings| Some(power_of_two::<E>(size - doublings, bits)? * E::int(-side.sign()) + end);
            return farthest(stride(steps), |doublings| at(doublings).filter(is_inside));
        }
    }
    let landmarks = task.landmarks.into_iter().flatten().filter(|&id| id != left && id != right);
    let origins = landmarks.map(|id| stage.cover.x(id).middle()).filter(E::is_finite).chain([zero]);
    if let Some(point) = origins.filter_map(|origin| geometric(&x, &origin, bits)).find(is_inside) {
        return Some(point);
    }
    // A round number near the dip, but not too near an end. Formulas have their kinks and ties at round numbers.
    let eighth = x.hi.scaled(-3) - x.lo.scaled(-3);
    let dip =
        jets.first().filter(|_| paces == [Pace::Even; 2]).and_then(|first| dip(stage, task.cell, first));
    let offset =
        dip.unwrap_or_else(|| eighth.scaled(2)).greater(eighth.scaled(1)).lesser(eighth.mul_near(&E::int(6)));
    let centre = offset + &x.lo;
    simplest(&centre.sub_near(&eighth), &centre.add_near(&eighth), bits)
        .filter(is_inside)
        .or(Some(x.middle()))
}

/// Splits the cell, unless this precision has no room for that. `jets` are those of the doubtful margins.
pub(super) fn split<E: Endpoint>(
    stage: &mut Stage<'_, '_, '_, E>,
    task: &Task,
    paces: [Pace; 2],
    jets: &[(usize, Jet<E>)],
) -> Option<PointId> {
    let (x, bits) = (stage.cover.hull(Place::Cell(task.cell)), stage.cover.bits());
    let point = match (x.lo.is_finite(), x.hi.is_finite()) {
        (true, true) => inside(stage, task, paces, jets),
        (_, false) => outward(&x.lo, task.approaches[1], paces[1], bits),
        (false, true) => outward(&-x.hi, task.approaches[0], paces[0], bits).map(|point| -point),
    };
    stage.cover.split(task.cell, point?)
}

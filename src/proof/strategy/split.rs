//! Chooses where to split a cell. Any point inside is sound, so all of this rounds to nearest.

use crate::interval::{Endpoint, Interval, Regularity};
use crate::number::{Function, Round};
use crate::proof::kernel::{Node, View};

/// A step outward multiplies x by 2 to this power, for this many steps. Later steps grow faster.
const OUTWARD_DOUBLINGS: i32 = 2;
const STEADY_STEPS: u16 = 16;

/// Steps outward end at this binary exponent, short of where `f64` overflows.
const FARTHEST_EXPONENT: f64 = 1020.0;

/// On an infinite domain or close to 0, a cell whose ends differ by more than this many doublings is split by their
/// logarithms.
pub(super) const GEOMETRIC_DOUBLINGS: i32 = 4;

/// Steps towards 0 end at this binary exponent, short of where `f64` underflows.
const NEAREST_EXPONENT: f64 = -1020.0;

/// With MPFR's exponents, a search that is sure to end may go on to this one.
const DEEPEST_EXPONENT: f64 = -((1 << 24) as f64);

/// A value that may jump counts as known if it has this many bits.
const SHARP_BITS: i32 = 20;

/// A predicted place is near an end within this many halvings of the cell.
const CLOSE_HALVINGS: i32 = 3;

/// A point stays this many doublings of the last place away from an end.
const LAST_PLACE_DOUBLINGS: i32 = 3;

/// A short number has this many bits below the size of its cell.
const SHORT_BITS: i32 = 24;

/// The number with the fewest binary digits strictly between two others, if there is one.
///
/// Formulas tend to have their kinks, jumps and holes at such numbers, and a node exactly there ends the search.
pub(in crate::proof) fn simplest<E: Endpoint>(low: &E, high: &E, bits: u32) -> Option<E> {
    let is_inside = |x: &E| low < x && x < high;
    let size = (high.half() - low.half()).log2_size().floor() as i32;
    let multiple = |exponent: i32| (low.scaled(-exponent).apply(Function::Floor) + E::one()).scaled(exponent);
    let halfway = || low.half() + high.half();
    let candidates = [E::from_double(0.0, bits, Round::Nearest)].into_iter();
    candidates
        .chain([2, 1].into_iter().map(|more| multiple(size.saturating_add(more))))
        .find(is_inside)
        .or_else(|| Some(halfway()).filter(is_inside))
}

/// The simplest number in or next to a tiny interval: the place to name in a message.
pub(in crate::proof) fn simplest_in<E: Endpoint>(place: &Interval<E>, bits: u32) -> E {
    if !place.is_bounded() || place.is_point() {
        return place.lo.clone();
    }
    let margin = place.width();
    simplest(&place.lo.sub_near(&margin), &place.hi.add_near(&margin), bits)
        .unwrap_or_else(|| place.lo.clone())
}

/// The next point of a cell that reaches infinity, after `steps` others. `None` when there is no room left.
pub(super) fn outward_point<E: Endpoint>(place: &Interval<E>, steps: u16, bits: u32) -> Option<E> {
    if place.hi.is_finite() {
        return outward_point(&place.neg(), steps, bits).map(|x| -x);
    }
    if place.lo.below_zero() {
        return Some(E::from_double(0.0, bits, Round::Nearest));
    }
    let doublings = OUTWARD_DOUBLINGS << steps.saturating_sub(STEADY_STEPS).min(u8::BITS as u16);
    let start = place.lo.log2_size().floor();
    let exponent = (start + f64::from(doublings)).clamp(0.0, FARTHEST_EXPONENT);
    (start < exponent).then(|| power_of_two(exponent, bits))
}

/// The next point towards 0 of a tiny cell that holds it. Each step squares the distance.
pub(super) fn inward_point<E: Endpoint>(place: &Interval<E>, bits: u32) -> Option<E> {
    if place.lo.below_zero() && place.hi.above_zero() {
        return Some(E::from_double(0.0, bits, Round::Nearest));
    }
    let start = place.magnitude().log2_size().floor();
    let exponent = (2.0 * start).min(start - f64::from(GEOMETRIC_DOUBLINGS)).max(NEAREST_EXPONENT);
    let size = power_of_two::<E>(exponent, bits);
    (exponent < start).then(|| if place.hi.above_zero() { size } else { -size })
}

/// The same past the range of `f64`, for a cell that ends at 0.
pub(super) fn deep_point<E: Endpoint>(place: &Interval<E>, bits: u32) -> Option<E> {
    let exponent = 2.0 * place.magnitude().log2_size().floor();
    let size = (E::FIXED_BITS.is_none() && exponent >= DEEPEST_EXPONENT)
        .then(|| power_of_two::<E>(exponent, bits))?;
    Some(if place.hi.above_zero() { size } else { -size })
}

pub(super) fn power_of_two<E: Endpoint>(exponent: f64, bits: u32) -> E {
    E::from_double(1.0, bits, Round::Nearest).scaled(exponent as i32)
}

/// Whether f is defined at a node, and not on the wrong side of a jump for all that rounding tells.
pub(super) fn is_sharp<E: Endpoint>(node: &Node<E>) -> bool {
    let blur = node.value.magnitude().greater(E::one()).scaled(-SHARP_BITS);
    node.regularity >= Regularity::Continuous || (node.is_defined() && node.value.width() <= blur)
}

/// About how far above `low` f can be in the cell. It decides when to stop.
pub(super) fn relief<E: Endpoint>(view: &View<'_, E>, low: &E) -> E {
    let (jet, width) = (view.jet, view.width());
    let bulge = match jet.regularity {
        Regularity::Smooth => {
            jet.curvature.lo.negated().greater(E::zero()).half() * width.half() * width.half()
        }
        Regularity::Continuous => jet.slope.hi.clone().lesser(jet.slope.lo.negated()) * width,
        _ => E::infinity(),
    };
    jet.value.hi.clone().lesser(view.left.value.hi.clone().greater(view.right.value.hi.clone()) + bulge) - low
}

pub(super) fn inside<E: Endpoint>(view: &View<'_, E>, x: E) -> Option<E> {
    (view.left.x.hi < x && x < view.right.x.lo).then_some(x)
}

/// `guess` if it is inside, or the short number that it is but for rounding. Such a node often has exact values.
#[inline]
pub(super) fn snapped<E: Endpoint>(view: &View<'_, E>, guess: E) -> Option<E> {
    let (size, bits) = (view.place().magnitude(), guess.bits() as i32);
    let coarse = size.scaled(bits - SHORT_BITS.min(bits / 2));
    let short = guess.add_near(&coarse) - coarse;
    let is_near = short.sub_near(&guess).abs() <= size.scaled(LAST_PLACE_DOUBLINGS - bits);
    is_near.then(|| inside(view, short)).flatten().or_else(|| inside(view, guess))
}

pub(super) fn middle<E: Endpoint>(view: &View<'_, E>) -> Option<E> {
    inside(view, view.left.x.hi.half() + view.right.x.lo.half())
}

/// The minimiser of the cubic with the values and slopes of both ends.
fn cubic_minimiser<E: Endpoint>(view: &View<'_, E>) -> E {
    let [first, last] = view.slopes().map(|slope| slope.middle());
    let (width, turn) = (view.width(), last.sub_near(&first));
    let (first, last) = (first / &turn, last / &turn);
    let chord = (view.right.value.middle() - view.left.value.middle()) / &width / turn;
    let skew = first.add_near(&last) - chord * E::int(3);
    let root = (skew.mul_near(&skew) - first.mul_near(&last)).apply(Function::Sqrt);
    view.right.x.lo.sub_near(&((last + &root - skew) / (root.scaled(1) + E::one()) * width))
}

/// A safeguarded Newton step in a convex cell. `None` if rounding leaves no better point.
pub(super) fn newton_point<E: Endpoint>(
    view: &View<'_, E>,
    focus: &Interval<E>,
    has_stalled: bool,
) -> Option<E> {
    let near = view.end(view.nearer_end());
    let guess = match near.curvature.above_zero() {
        true => near.x.middle() - near.slope.middle() / &near.curvature,
        false => cubic_minimiser(view),
    };
    if near.curvature.is_finite() && near.x.contains(&guess) {
        return None;
    }
    let trusted = (!has_stalled && guess.is_finite()).then(|| focus.clamp(guess));
    trusted.and_then(|x| snapped(view, x)).or_else(|| inside(view, focus.middle())).or_else(|| middle(view))
}

/// A point just past the kink or the flat minimum that the ends predict, so that both ends close in on it.
fn zoom_point<E: Endpoint>(view: &View<'_, E>, span: &E, has_stalled: bool, bits: u32) -> Option<E> {
    let (left, right, width) = (view.left, view.right, view.width());
    let (first, last) = (left.slope.middle(), right.slope.middle());
    // An end without a clear slope is the place itself. Each step towards it squares the relative width.
    let step = width.div_near(span) * &width;
    let offset = match (left.slope.hi.below_zero(), right.slope.lo.above_zero()) {
        _ if has_stalled => return None,
        (true, true) if view.is_smooth() => {
            // f'/f'' has a simple root even where f' has a multiple one.
            let (first, last) = (first / &left.curvature, last / &right.curvature);
            width.mul_near(&first) / (first - last)
        }
        (true, true) => (left.value.middle() - right.value.middle() + last.mul_near(&width)) / (last - first),
        (false, true) if left.slope.has_zero() => step.clone(),
        (true, false) if right.slope.has_zero() => width.sub_near(&step),
        _ => return None,
    };
    let least = view
        .place()
        .magnitude()
        .scaled(LAST_PLACE_DOUBLINGS - bits as i32)
        .greater(step.mul_near(&step) / &width);
    let (rest, close) = (width.sub_near(&offset), width.scaled(-CLOSE_HALVINGS));
    inside(
        view,
        match (offset < close, rest < close) {
            (true, _) => offset.scaled(1).greater(least) + &left.x.hi,
            (_, true) => right.x.lo.sub_near(&rest.scaled(1).greater(least)),
            _ => offset + &left.x.lo,
        },
    )
}

/// The point at which to split a cell that is not convex, if there is any number inside it.
/// `span`, the domain's width, is given once the cell is narrow enough to trust a model of f.
pub(super) fn split_point<E: Endpoint>(
    view: &View<'_, E>,
    span: Option<&E>,
    dip: &E,
    has_stalled: bool,
    bits: u32,
) -> Option<E> {
    let zoomed =
        span.filter(|_| view.is_continuous()).and_then(|span| zoom_point(view, span, has_stalled, bits));
    zoomed.or_else(|| {
        if !view.is_smooth() {
            return simplest(&view.left.x.hi, &view.right.x.lo, bits);
        }
        let (width, margin) = (view.width(), view.width().half().half());
        let dip = dip.clone().greater(margin.clone()).lesser(width - margin);
        inside(view, dip + &view.left.x.lo).or_else(|| middle(view))
    })
}

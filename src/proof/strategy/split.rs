//! Chooses where to split a cell. Any point inside is sound, so all of this rounds to nearest.

use super::goal::WIDE_DOUBLINGS;
use super::rules::{Node, View};
use super::stage::Stage;
use crate::interval::{Endpoint, Interval, Regularity};
use crate::number::{Function, Round};

/// A step outward multiplies x by 2 to this power, for this many steps. Later steps grow faster.
const OUTWARD_DOUBLINGS: i32 = 2;
const STEADY_STEPS: u16 = 16;

/// Steps outward end at this binary exponent, short of where `f64` overflows.
const FARTHEST_EXPONENT: f64 = 1020.0;

/// On an infinite domain or close to 0, a cell whose ends differ by more than this many doublings is split by their
/// logarithms.
const GEOMETRIC_DOUBLINGS: i32 = 4;

/// A cell is close to 0 within this many halvings of 1, and of the domain's width.
const TINY_HALVINGS: i32 = 10;

/// Steps towards 0 end at this binary exponent, short of where `f64` underflows.
const NEAREST_EXPONENT: f64 = -1020.0;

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
pub(super) fn simplest<E: Endpoint>(low: &E, high: &E, bits: u32) -> Option<E> {
    let is_inside = |x: &E| low < x && x < high;
    let size = (high.half() - low.half()).log2_size().floor() as i32;
    let multiple = |exponent: i32| (low.scaled(-exponent).apply(Function::Floor) + E::one()).scaled(exponent);
    let middle = || low.half() + high.half();
    let candidates = [E::from_double(0.0, bits, Round::Nearest)].into_iter();
    candidates
        .chain([2, 1].into_iter().map(|more| multiple(size.saturating_add(more))))
        .find(is_inside)
        .or_else(|| Some(middle()).filter(is_inside))
}

/// The simplest number in or next to a tiny interval: the place to name in a message.
pub(super) fn simplest_in<E: Endpoint>(place: &Interval<E>, bits: u32) -> E {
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

fn power_of_two<E: Endpoint>(exponent: f64, bits: u32) -> E {
    E::from_double(1.0, bits, Round::Nearest).scaled(exponent as i32)
}

impl<E: Endpoint> Node<E> {
    /// Whether f is defined here, and not on the wrong side of a jump for all that rounding tells.
    pub(super) fn is_sharp(&self) -> bool {
        let blur = self.value.magnitude().greater(E::one()).scaled(-SHARP_BITS);
        self.regularity >= Regularity::Continuous || (self.is_defined() && self.value.width() <= blur)
    }
}

impl<E: Endpoint> Stage<'_, E> {
    /// Whether the cell is so close to 0 that the domain's width is no measure for it.
    #[inline]
    pub(super) fn is_tiny(&self, place: &Interval<E>) -> bool {
        place.magnitude() * E::int(1 << TINY_HALVINGS) <= self.scales.span.clone().lesser(E::one())
    }

    /// The power of 2 between ends of very different sizes, in a wide domain or close to 0. Halving would take a
    /// step for each doubling between them.
    #[inline]
    pub(super) fn geometric_middle(&self, place: &Interval<E>) -> Option<E> {
        let (inner, doublings) = if self.is_tiny(place) && !place.has_zero() {
            (place.mignitude(), GEOMETRIC_DOUBLINGS)
        } else if self.scales.is_wide() {
            let doublings = if self.scales.span.is_finite() { WIDE_DOUBLINGS } else { GEOMETRIC_DOUBLINGS };
            (place.mignitude().greater(E::one()), doublings)
        } else {
            return None;
        };
        let outer = place.magnitude();
        (outer > inner.scaled(doublings)).then(|| {
            let size = power_of_two(inner.log2_size().midpoint(outer.log2_size()), self.bits());
            if place.hi > size { size } else { -size }
        })
    }
}

impl<E: Endpoint> View<'_, E> {
    /// About how far above `low` f can be in the cell. It decides when to stop.
    pub(super) fn relief(&self, low: &E) -> E {
        let (jet, width) = (self.jet, self.width());
        let bulge = match jet.regularity {
            Regularity::Smooth => {
                jet.curvature.lo.negated().greater(E::zero()).half() * width.half() * width.half()
            }
            Regularity::Continuous => jet.slope.hi.clone().lesser(jet.slope.lo.negated()) * width,
            _ => E::infinity(),
        };
        jet.value.hi.clone().lesser(self.left.value.hi.clone().greater(self.right.value.hi.clone()) + bulge)
            - low
    }

    pub(super) fn inside(&self, x: E) -> Option<E> {
        (self.left.x.hi < x && x < self.right.x.lo).then_some(x)
    }

    /// `guess` if it is inside, or the short number that it is but for rounding. Such a node often has exact values.
    #[inline]
    pub(super) fn snapped(&self, guess: E) -> Option<E> {
        let (size, bits) = (self.place().magnitude(), guess.bits() as i32);
        let coarse = size.scaled(bits - SHORT_BITS.min(bits / 2));
        let short = guess.add_near(&coarse) - coarse;
        let is_near = short.sub_near(&guess).abs() <= size.scaled(LAST_PLACE_DOUBLINGS - bits);
        is_near.then(|| self.inside(short)).flatten().or_else(|| self.inside(guess))
    }

    pub(super) fn middle(&self) -> Option<E> {
        self.inside(self.left.x.hi.half() + self.right.x.lo.half())
    }

    /// The minimiser of the cubic with the values and slopes of both ends.
    fn cubic_minimiser(&self) -> E {
        let [first, last] = self.slopes().map(|slope| slope.middle());
        let (width, turn) = (self.width(), last.sub_near(&first));
        let (first, last) = (first / &turn, last / &turn);
        let chord = (self.right.value.middle() - self.left.value.middle()) / &width / turn;
        let skew = first.add_near(&last) - chord * E::int(3);
        let root = (skew.mul_near(&skew) - first.mul_near(&last)).apply(Function::Sqrt);
        self.right.x.lo.sub_near(&((last + &root - skew) / (root.scaled(1) + E::one()) * width))
    }

    /// A safeguarded Newton step in a convex cell. `None` if rounding leaves no better point.
    pub(super) fn newton_point(&self, focus: &Interval<E>, has_stalled: bool) -> Option<E> {
        let near = self.end(self.nearer_end());
        let guess = match near.curvature.above_zero() {
            true => near.x.middle() - near.slope.middle() / &near.curvature,
            false => self.cubic_minimiser(),
        };
        if near.curvature.is_finite() && near.x.contains(&guess) {
            return None;
        }
        let trusted = (!has_stalled && guess.is_finite()).then(|| focus.clamp(guess));
        trusted
            .and_then(|x| self.snapped(x))
            .or_else(|| self.inside(focus.middle()))
            .or_else(|| self.middle())
    }

    /// A point just past the kink or the flat minimum that the ends predict, so that both ends close in on it.
    fn zoom_point(&self, span: &E, has_stalled: bool, bits: u32) -> Option<E> {
        let (left, right, width) = (self.left, self.right, self.width());
        let (first, last) = (left.slope.middle(), right.slope.middle());
        // An end without a clear slope is the place itself. Each step towards it squares the relative width.
        let step = width.div_near(span) * &width;
        let offset = match (left.slope.hi.below_zero(), right.slope.lo.above_zero()) {
            _ if has_stalled => return None,
            (true, true) if self.is_smooth() => {
                // f'/f'' has a simple root even where f' has a multiple one.
                let (first, last) = (first / &left.curvature, last / &right.curvature);
                width.mul_near(&first) / (first - last)
            }
            (true, true) => {
                (left.value.middle() - right.value.middle() + last.mul_near(&width)) / (last - first)
            }
            (false, true) if left.slope.has_zero() => step.clone(),
            (true, false) if right.slope.has_zero() => width.sub_near(&step),
            _ => return None,
        };
        let least = self
            .place()
            .magnitude()
            .scaled(LAST_PLACE_DOUBLINGS - bits as i32)
            .greater(step.mul_near(&step) / &width);
        let (rest, close) = (width.sub_near(&offset), width.scaled(-CLOSE_HALVINGS));
        self.inside(match (offset < close, rest < close) {
            (true, _) => offset.scaled(1).greater(least) + &left.x.hi,
            (_, true) => right.x.lo.sub_near(&rest.scaled(1).greater(least)),
            _ => offset + &left.x.lo,
        })
    }

    /// The point at which to split a cell that is not convex, if there is any number inside it.
    /// `span`, the domain's width, is given once the cell is narrow enough to trust a model of f.
    pub(super) fn split_point(&self, span: Option<&E>, dip: &E, has_stalled: bool, bits: u32) -> Option<E> {
        let zoomed =
            span.filter(|_| self.is_continuous()).and_then(|span| self.zoom_point(span, has_stalled, bits));
        zoomed.or_else(|| {
            if !self.is_smooth() {
                return simplest(&self.left.x.hi, &self.right.x.lo, bits);
            }
            let (width, margin) = (self.width(), self.width().half().half());
            let dip = dip.clone().greater(margin.clone()).lesser(width - margin);
            self.inside(dip + &self.left.x.lo).or_else(|| self.middle())
        })
    }
}

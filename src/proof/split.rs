//! Chooses where to split a cell. Any point inside is sound, so all of this rounds to nearest.

use super::cell::View;
use super::probe::Node;
use crate::interval::{Endpoint, Interval};
use crate::number::{Function, Round};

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
    let margin = place.width();
    simplest(&place.lo.sub_near(&margin), &place.hi.add_near(&margin), bits)
        .unwrap_or_else(|| place.lo.clone())
}

impl<E: Endpoint> View<'_, E> {
    fn inside(&self, x: E) -> Option<E> {
        (self.left.x.hi < x && x < self.right.x.lo).then_some(x)
    }

    fn middle(&self) -> Option<E> {
        self.inside(self.left.x.hi.half() + self.right.x.lo.half())
    }

    /// The end with the gentler slope.
    pub(super) fn nearer_end(&self) -> &Node<E> {
        if self.left.slope.magnitude() <= self.right.slope.magnitude() { self.left } else { self.right }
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
    pub(super) fn newton_point(&self, focus: &Interval<E>) -> Option<E> {
        let near = self.nearer_end();
        let guess = match near.curvature.above_zero() {
            true => near.x.middle() - near.slope.middle() / &near.curvature,
            false => self.cubic_minimiser(),
        };
        if near.curvature.is_finite() && near.x.contains(&guess) {
            return None;
        }
        let trusted = (!self.cell.has_stalled && guess.is_finite()).then(|| focus.clamp(guess));
        trusted.and_then(|x| self.inside(x)).or_else(|| self.inside(focus.middle())).or_else(|| self.middle())
    }

    /// A point just past the kink or the flat minimum that the ends predict, so that both ends close in on it.
    fn zoom_point(&self, span: &E, bits: u32) -> Option<E> {
        let (left, right, width) = (self.left, self.right, self.width());
        let (first, last) = (left.slope.middle(), right.slope.middle());
        // An end without a clear slope is the place itself. Each step towards it squares the relative width.
        let step = width.div_near(span) * &width;
        let offset = match (left.slope.hi.below_zero(), right.slope.lo.above_zero()) {
            _ if self.cell.has_stalled => return None,
            (true, true) if self.cell.is_smooth() => {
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
        let least = self.place().magnitude().scaled(3 - bits as i32).greater(step.mul_near(&step) / &width);
        let (rest, close) = (width.sub_near(&offset), width.scaled(-3));
        self.inside(match (offset < close, rest < close) {
            (true, _) => offset.scaled(1).greater(least) + &left.x.hi,
            (_, true) => right.x.lo.sub_near(&rest.scaled(1).greater(least)),
            _ => offset + &left.x.lo,
        })
    }

    /// The point at which to split a cell that is not convex, if there is any number inside it.
    /// `span`, the domain's width, is given once the cell is narrow enough to trust a model of f.
    pub(super) fn split_point(&self, span: Option<&E>, bits: u32) -> Option<E> {
        let zoomed = span.filter(|_| self.cell.is_continuous()).and_then(|span| self.zoom_point(span, bits));
        zoomed.or_else(|| {
            if !self.cell.is_smooth() {
                return simplest(&self.left.x.hi, &self.right.x.lo, bits);
            }
            let (width, margin) = (self.width(), self.width().scaled(-2));
            let dip = self.cell.dip.clone().greater(margin.clone()).lesser(width - margin);
            self.inside(dip + &self.left.x.lo).or_else(|| self.middle())
        })
    }
}

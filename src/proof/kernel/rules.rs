//! The reasons for which a cell may leave the ledger. Everything that feeds a bound is rounded outward.
//!
//! The tests by value and by the sign of f' go back to Hansen, "Global optimization using interval analysis: the
//! one-dimensional case", J. Optim. Theory Appl. 29 (1979). The lower bounds are the support functions of Lera and
//! Sergeyev, SIAM J. Optim. 23 (2013), sections 2 and 3, with proven bounds in place of their estimates.
//!
//! A cell on which f is continuous answers only for its interior, since its nodes answer for themselves.

use std::cmp::Ordering;

use super::cell::{Node, NodeId};
use crate::enclosure::{Jet, Side};
use crate::interval::{self, Both, Endpoint, Interval, Regularity};

/// Why a cell holds nothing that is sought.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Reason {
    Undefined,
    /// Its lower bound is above a value that f takes or approaches.
    AboveBest,
    /// f is monotone or concave, so it is least at an end.
    LeastAtAnEnd,
    /// A Newton step leaves no room for the zero of f' or of f.
    NoRoom,
    /// f stays above the limit that it approaches, which has this node.
    AboveItsLimit(NodeId),
    /// f is positive throughout, or negative throughout.
    OneSign,
    Defined,
}

/// A cell's jet with its nodes.
pub(crate) struct View<'a, E> {
    pub(crate) jet: &'a Jet<E>,
    pub(crate) left: &'a Node<E>,
    pub(crate) right: &'a Node<E>,
}

/// Where the least and the greatest curvature are within this many doublings, the least gives a good bound alone.
const EVEN_DOUBLINGS: i32 = 2;

/// What the bound P + P'^2 / `spread` of `second_order` adds to the value at an end, at `distance` from it. This keeps
/// within what [`Both`] allows.
#[inline(always)]
fn support<T: interval::Loose>([least_slope, most_slope, least, spread, distance]: [&T; 5]) -> T {
    let mean_slope =
        least_slope.add_down_loose(&least.mul_down_loose(distance).mul_down_loose(&T::one_half()));
    let descent = most_slope.add_up_loose(&least.mul_up_loose(distance)).negated().positive_part();
    let lift = descent.div_down_loose(spread).mul_down_loose(&descent);
    mean_slope.mul_down_loose(distance).add_down_loose(&lift)
}

/// The same for each end in turn.
#[inline(never)]
fn each_support<E: Endpoint>(inputs: [[&E; 2]; 5]) -> [E; 2] {
    [0, 1].map(|end| support(inputs.map(|input| input[end])))
}

impl<E: Endpoint> View<'_, E> {
    pub(crate) fn place(&self) -> Interval<E> {
        Interval::new(self.left.x.lo.clone(), self.right.x.hi.clone())
    }

    /// At least the true width.
    #[inline]
    pub(crate) fn width(&self) -> E {
        self.right.x.hi.sub_up(&self.left.x.lo)
    }

    /// The one-sided slopes of a smooth cell at its left and right ends.
    #[inline]
    pub(crate) fn slopes(&self) -> [Interval<E>; 2] {
        [self.left.slope.meet(&self.jet.slope), self.right.slope.meet(&self.jet.slope)]
    }

    pub(crate) fn surrounds(&self, x: &Interval<E>) -> bool {
        self.left.x.hi < x.lo && x.hi < self.right.x.lo
    }

    /// Whether it is sure to be more than one point.
    pub(super) fn has_interior(&self) -> bool {
        self.left.x.hi < self.right.x.lo
    }

    /// Whether this precision has a number inside it.
    pub(super) fn can_split(&self) -> bool {
        self.surrounds(&Interval::point(self.left.x.hi.half() + self.right.x.lo.half()))
    }

    #[inline]
    pub(crate) fn is_smooth(&self) -> bool {
        self.jet.regularity == Regularity::Smooth
    }

    #[inline]
    pub(crate) fn is_continuous(&self) -> bool {
        self.jet.regularity >= Regularity::Continuous
    }

    #[inline]
    pub(crate) fn is_convex(&self) -> bool {
        self.is_smooth() && self.jet.curvature.lo.above_zero()
    }

    /// The end with the gentler slope.
    #[inline]
    pub(crate) fn nearer_end(&self) -> Side {
        if self.left.slope.magnitude() <= self.right.slope.magnitude() { Side::Left } else { Side::Right }
    }

    #[inline]
    pub(crate) fn end(&self, side: Side) -> &Node<E> {
        if side == Side::Left { self.left } else { self.right }
    }

    /// A lower bound on f at any local minimiser that the cell answers for, and where that bound is least.
    #[inline]
    pub(crate) fn lower_bound(&self) -> Result<(E, E), Reason> {
        let jet = self.jet;
        let (low, dip) = match jet.regularity {
            Regularity::Undefined => return Err(Reason::Undefined),
            Regularity::Partial | Regularity::Defined => (jet.value.lo.clone(), E::nan()),
            _ if !jet.slope.has_zero() => return Err(Reason::LeastAtAnEnd),
            Regularity::Smooth if self.is_without_minimum() => return Err(Reason::LeastAtAnEnd),
            Regularity::Smooth
                if self.is_convex() && jet.curvature.hi <= jet.curvature.lo.scaled(EVEN_DOUBLINGS) =>
            {
                (self.above_parabolas(), E::nan())
            }
            Regularity::Smooth if self.is_convex() => {
                let (low, dip) = self.second_order();
                (low.greater(self.above_parabolas()), dip)
            }
            Regularity::Smooth if jet.curvature.lo.is_finite() && jet.curvature.hi.above_zero() => {
                self.second_order()
            }
            _ => self.first_order(),
        };
        Ok((jet.value.lo.clone().greater(low), dip))
    }

    /// Where f is nearest to 0, if there may be a root.
    ///
    /// A continuous f that is not negative at either end can vanish inside only if it has a local minimiser inside
    /// at which it is not positive. The same holds upside down.
    #[inline]
    pub(super) fn root_chance(&self) -> Result<E, Reason> {
        let upright = |view: &View<'_, E>| match view.lower_bound() {
            Ok((low, dip)) if !low.above_zero() => Ok(dip),
            _ => Err(Reason::OneSign),
        };
        let ends = self.left.value.hull(&self.right.value);
        match self.jet.regularity {
            Regularity::Undefined => Err(Reason::Undefined),
            _ if self.jet.value.sign().is_some_and(Ordering::is_ne) => Err(Reason::OneSign),
            Regularity::Partial | Regularity::Defined => Ok(E::nan()),
            _ if !ends.lo.below_zero() => upright(self),
            _ if !ends.hi.above_zero() => {
                upright(&View { jet: &self.jet.neg(), left: &self.left.neg(), right: &self.right.neg() })
            }
            _ => Ok(E::nan()),
        }
    }

    /// Whether a smooth cell is monotone or concave.
    #[inline]
    fn is_without_minimum(&self) -> bool {
        let Jet { slope, curvature, .. } = self.jet;
        let [left, right] = self.slopes();
        // A smooth cell follows one analytic branch of the formula, so unless f is constant there, it is constant
        // on no part. That makes the weak tests below as good as strict ones.
        let varies = !left.has_zero()
            || !right.has_zero()
            || !curvature.has_zero()
            || !self.left.value.touches(&self.right.value);
        let is_convex = !curvature.lo.below_zero();
        let rises = !slope.lo.below_zero() || (is_convex && !left.lo.below_zero());
        let falls = !slope.hi.above_zero() || (is_convex && !right.hi.above_zero());
        if varies && (rises || falls || !curvature.hi.above_zero()) {
            return true;
        }
        // f' needs room to get from each end's slope to zero, at the rate that the curvature allows. Both rates are
        // positive here, since a convex or a concave cell with such slopes has left above.
        let (sink, climb) = (curvature.lo.negated(), &curvature.hi);
        let (from_left, from_right) = if left.lo.above_zero() && right.lo.above_zero() {
            (left.lo.div_down_loose(&sink), right.lo.div_down_loose(climb))
        } else if left.hi.below_zero() && right.hi.below_zero() {
            (left.hi.negated().div_down_loose(climb), right.hi.negated().div_down_loose(&sink))
        } else {
            return false;
        };
        from_left.add_down_loose(&from_right) > self.width()
    }

    /// The bound from the difference quotients: a line down from each end.
    fn first_order(&self) -> (E, E) {
        let (slope, width) = (&self.jet.slope, self.width());
        let (left, right) = (&self.left.value.lo, &self.right.value.lo);
        if slope.is_zero() {
            return (left.clone().greater(right.clone()), E::nan());
        }
        let crossing = (left.sub_near(right) + slope.hi.mul_near(&width)) / slope.width();
        let dip = if slope.hi.is_finite() {
            E::zero().greater(crossing).lesser(width.clone())
        } else {
            width.clone()
        };
        let from_left = left.add_down(&slope.lo.mul_down(&dip));
        (from_left.lesser(right.sub_down(&slope.hi.mul_up(&width.sub_up(&dip)))), dip)
    }

    /// The support function of GS_D, for m <= f'' <= M with m <= 0 < M.
    ///
    /// Let P be the parabola with f's value and slope at one end and second derivative m. Then h = f - P starts
    /// flat at 0 and has 0 <= h'' <= M - m, so h >= h'^2 / 2(M - m). At a minimiser h' = -P', so there
    /// f >= P + P'^2 / 2(M - m), and P' <= 0. That bound falls with the distance from the end. The left end thus
    /// covers everything up to any `dip`, and the right end the rest. Any `dip` is sound, so it is rounded to
    /// nearest. Where the two bounds cross is best.
    #[inline]
    fn second_order(&self) -> (E, E) {
        let (curvature, width) = (&self.jet.curvature, self.width());
        let (least, most) = (curvature.lo.clone().lesser(E::zero()), &curvature.hi);
        let [left_slope, right_slope] = self.slopes();
        let (left, right) = (&self.left.value.lo, &self.right.value.lo);
        let (first, last) = (&left_slope.lo, &right_slope.hi);
        let numerator = left.sub_near(right) * (E::one() - least.div_near(most))
            + first.add_near(last).div_near(most).half() * first.sub_near(last)
            + (last.sub_near(&least.mul_near(&width).half())) * &width;
        let crossing = numerator / (last.sub_near(first) - least.mul_near(&width));
        let dip =
            if crossing.is_nan() { width.half() } else { E::zero().greater(crossing).lesser(width.clone()) };

        let spread = most.add_up_loose(&least.negated());
        let spread = spread.add_up_loose(&spread);
        let rest = width.add_up_loose(&dip.negated());
        let inward = right_slope.neg();
        let inputs =
            [[first, &inward.lo], [&left_slope.hi, &inward.hi], [&least; 2], [&spread; 2], [&dip, &rest]];
        let [from_left, from_right] = match Both::of(inputs) {
            Some([a, b, c, d, e]) => support([&a, &b, &c, &d, &e]).apart(),
            None => each_support(inputs),
        };
        (left.add_down(&from_left).lesser(right.add_down(&from_right)), dip)
    }

    /// A convex function stays above the parabola with its least curvature, from either end.
    #[inline]
    fn above_parabolas(&self) -> E {
        let under = |node: &Node<E>| {
            let slope = node.slope.meet(&self.jet.slope).magnitude();
            let drop = slope.div_up_loose(&self.jet.curvature.lo).mul_up_loose(&slope);
            node.value.lo.sub_down(&drop.mul_up_loose(&E::one().half()))
        };
        under(self.left).greater(under(self.right))
    }

    /// An interval Newton step from each end, for a function with these values there and this slope throughout.
    #[inline]
    fn newton(&self, [left, right]: [&Interval<E>; 2], slope: &Interval<E>) -> Result<Interval<E>, Reason> {
        let step = |node: &Node<E>, value: &Interval<E>| node.x.sub_out(&value.div_loose(slope));
        let focus = self.place().meet(&step(self.left, left)).meet(&step(self.right, right));
        if focus.lo <= focus.hi { Ok(focus) } else { Err(Reason::NoRoom) }
    }

    /// Where in the cell f' can vanish.
    #[inline]
    pub(super) fn stationary_points(&self) -> Result<Interval<E>, Reason> {
        if self.is_convex() {
            self.newton(self.slopes().each_ref(), &self.jet.curvature)
        } else {
            Ok(self.place())
        }
    }

    /// Where in the cell f can vanish.
    #[inline]
    pub(super) fn zeros(&self) -> Result<Interval<E>, Reason> {
        let is_monotone = self.is_continuous() && !self.jet.slope.has_zero();
        if is_monotone {
            self.newton([&self.left.value, &self.right.value], &self.jet.slope)
        } else {
            Ok(self.place())
        }
    }
}

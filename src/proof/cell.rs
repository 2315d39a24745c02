//! The part of the domain between two neighbouring nodes, and what can be proven about minimisers inside it.
//!
//! A cell on which f is continuous answers only for its interior, since its nodes answer for themselves. Any
//! other cell answers for its closure. Everything that feeds a bound here is rounded outward.

use super::probe::Node;
use crate::enclosure::Jet;
use crate::interval::{Endpoint, Interval, Regularity};

#[derive(Clone, Debug)]
pub(super) struct Cell<E> {
    /// The places of its nodes in the stage's list.
    pub(super) left: u32,
    pub(super) right: u32,
    /// No minimiser that the cell answers for has a lower value.
    pub(super) low: E,
    /// The jet of this cell, or else of the last ancestor that was measured.
    pub(super) jet: Jet<E>,
    pub(super) is_measured: bool,
    /// Whether the split that made it gained little, so that the next one should not trust a model.
    pub(super) has_stalled: bool,
    /// Where the lower bound is least, measured from the left node.
    pub(super) dip: E,
}

/// A cell with its nodes.
pub(super) struct View<'a, E> {
    pub(super) cell: &'a Cell<E>,
    pub(super) left: &'a Node<E>,
    pub(super) right: &'a Node<E>,
}

impl<E: Endpoint> Cell<E> {
    pub(super) fn unknown(left: u32, right: u32) -> Self {
        let (value, slope, curvature) = (Interval::entire(), Interval::entire(), Interval::entire());
        let jet = Jet { value, slope, curvature, regularity: Regularity::Partial };
        Self { left, right, low: -E::infinity(), jet, is_measured: false, has_stalled: false, dip: E::nan() }
    }

    pub(super) fn is_smooth(&self) -> bool {
        self.jet.regularity == Regularity::Smooth
    }

    pub(super) fn is_continuous(&self) -> bool {
        self.jet.regularity >= Regularity::Continuous
    }

    pub(super) fn is_convex(&self) -> bool {
        self.is_smooth() && self.jet.curvature.lo.above_zero()
    }

    pub(super) fn is_plateau(&self) -> bool {
        self.is_continuous() && self.jet.slope.is_zero()
    }
}

/// The value of a function that starts at `value` with this slope and second derivative, and its slope there.
#[inline(always)]
fn follow<E: Endpoint>(value: &E, slope: &Interval<E>, curvature: &E, distance: &E) -> (E, E) {
    let mean_slope = slope.lo.add_down(&curvature.mul_down_loose(distance).mul_down_loose(&E::one().half()));
    (value.add_down(&mean_slope.mul_down_loose(distance)), slope.hi.add_up(&curvature.mul_up_loose(distance)))
}

impl<E: Endpoint> View<'_, E> {
    pub(super) fn place(&self) -> Interval<E> {
        Interval::new(self.left.x.lo.clone(), self.right.x.hi.clone())
    }

    /// At least the true width.
    #[inline]
    pub(super) fn width(&self) -> E {
        self.right.x.hi.sub_up(&self.left.x.lo)
    }

    /// The one-sided slopes of a smooth cell at its left and right ends.
    #[inline]
    pub(super) fn slopes(&self) -> [Interval<E>; 2] {
        [self.left.slope.meet(&self.cell.jet.slope), self.right.slope.meet(&self.cell.jet.slope)]
    }

    /// The lower bound and its dip, or `None` if the cell holds no minimiser.
    #[inline]
    pub(super) fn bound(&self) -> Option<(E, E)> {
        let jet = &self.cell.jet;
        let (low, dip) = match jet.regularity {
            Regularity::Undefined => return None,
            Regularity::Partial | Regularity::Defined => (jet.value.lo.clone(), E::nan()),
            _ if !jet.slope.has_zero() => return None,
            Regularity::Smooth if self.is_without_minimum() => return None,
            Regularity::Smooth if jet.curvature.lo.is_finite() && jet.curvature.hi.above_zero() => {
                self.second_order()
            }
            _ => self.first_order(),
        };
        Some((self.cell.low.clone().greater(jet.value.lo.clone()).greater(low), dip))
    }

    /// Whether a smooth cell is monotone or concave.
    #[inline]
    fn is_without_minimum(&self) -> bool {
        let Jet { slope, curvature, .. } = &self.cell.jet;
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
        // f' needs room to get from each end's slope to zero, at the rate that the curvature allows.
        let (sink, climb) = (curvature.lo.negated(), &curvature.hi);
        let (first, last) = match (
            left.lo.above_zero() && right.lo.above_zero(),
            left.hi.below_zero() && right.hi.below_zero(),
        ) {
            (true, _) => ((left.lo, &sink), (right.lo, climb)),
            (_, true) => ((-left.hi, climb), (-right.hi, &sink)),
            _ => return false,
        };
        first.0.div_down(first.1).add_down(&last.0.div_down(last.1)) > self.width()
    }

    /// The bound from the difference quotients: a line down from each end.
    fn first_order(&self) -> (E, E) {
        let (slope, width) = (&self.cell.jet.slope, self.width());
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
    /// covers everything up to any `dip`, and the right end the rest. Where the two bounds cross is best.
    #[inline]
    fn second_order(&self) -> (E, E) {
        let (curvature, width) = (&self.cell.jet.curvature, self.width());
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

        let spread = most.sub_up(&least);
        let spread = spread.add_up(&spread);
        let reach = |value: &E, slope: &Interval<E>, distance: &E| {
            let (parabola, its_slope) = follow(value, slope, &least, distance);
            let descent = (-its_slope).greater(E::zero());
            parabola.add_down(&descent.div_down(&spread).mul_down_loose(&descent))
        };
        let mut low =
            reach(left, &left_slope, &dip).lesser(reach(right, &right_slope.neg(), &width.sub_up(&dip)));
        if curvature.lo.above_zero() {
            // A convex function stays above the parabola with its least curvature.
            for (value, slope) in [(left, left_slope.magnitude()), (right, right_slope.magnitude())] {
                let drop = slope.div_up(&curvature.lo).mul_up_loose(&slope).mul_up_loose(&E::one().half());
                low = low.greater(value.sub_down(&drop));
            }
        }
        (low, dip)
    }

    /// Where f' can vanish in a convex cell: an interval Newton step from each end.
    pub(super) fn focus(&self) -> Option<Interval<E>> {
        let [left, right] = self.slopes();
        let step =
            |node: &Node<E>, slope: Interval<E>| node.x.sub_out(&slope.div_out(&self.cell.jet.curvature));
        Some(self.place().meet(&step(self.left, left)).meet(&step(self.right, right)))
            .filter(|focus| focus.lo <= focus.hi)
    }

    /// About how far above the lower bound f can be in the cell. It decides when to stop, and bounds nothing.
    pub(super) fn relief(&self) -> E {
        let (jet, width) = (&self.cell.jet, self.width());
        let bulge = match jet.regularity {
            Regularity::Smooth => jet.curvature.lo.negated().greater(E::zero()) * &width * width.scaled(-3),
            Regularity::Continuous => jet.slope.hi.clone().lesser(jet.slope.lo.negated()) * width,
            _ => E::infinity(),
        };
        jet.value.hi.clone().lesser(self.left.value.hi.clone().greater(self.right.value.hi.clone()) + bulge)
            - &self.cell.low
    }
}

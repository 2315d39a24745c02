//! The cubic between two knots, and the ranges of it and its derivatives.

use super::slopes::times;
use super::stretch::Stretch;
use crate::enclosure::exact::Tracked;
use crate::functions::{Constant, CurveKind};
use crate::interval::{Endpoint, Interval};

/// The coefficients of a cubic, and also its derivatives that need not be 0, the value among them.
pub(super) const TERMS: usize = 4;

/// Bounds on the derivatives of orders 0 to 3.
pub(super) type Ranges<E> = [Interval<E>; TERMS];

pub(super) fn joined<E: Endpoint>(a: &Ranges<E>, b: &Ranges<E>) -> Ranges<E> {
    std::array::from_fn(|order| a[order].hull(&b[order]))
}

/// What `order` derivatives put before the term of this `power`.
pub(super) fn falling_factorial(power: usize, order: usize) -> i32 {
    (power + 1 - order..=power).product::<usize>() as i32
}

/// The cubic in powers of s = (u - knot)/width.
pub(super) struct End<N> {
    pub(super) knot: N,
    pub(super) coefficients: [N; TERMS],
}

/// It is written about each of its ends, so that it takes the data's very values there.
pub(super) struct Piece<N> {
    pub(super) ends: [End<N>; 2],
    pub(super) width: N,
}

impl<N> Piece<N> {
    pub(super) fn map<M>(&self, convert: impl Fn(&N) -> M) -> Piece<M> {
        let end = |end: &End<N>| End {
            knot: convert(&end.knot),
            coefficients: end.coefficients.each_ref().map(&convert),
        };
        Piece { ends: self.ends.each_ref().map(end), width: convert(&self.width) }
    }
}

impl<E: Endpoint> Piece<Tracked<E>> {
    /// The piece after the knot `index`, with the `slopes` at all knots. Without them it is a line.
    pub(super) fn new(stretch: &Stretch<E>, index: usize, slopes: Option<&[Tracked<E>]>) -> Self {
        let (width, rise) = (&stretch.widths[index], &stretch.rises[index]);
        let zero = Tracked::int(0, width.bits());
        let [linear, quadratic, cubic] = match slopes {
            None => [rise, &zero, &zero].map(|term| [term.clone(), term.clone()]),
            Some(slopes) => {
                let tangents = [index, index + 1].map(|knot| slopes[knot].mul(width));
                // How much more than the secant each tangent rises over the piece.
                let [first, second] = tangents.each_ref().map(|tangent| tangent.sub(rise));
                let cubic = first.add(&second);
                [tangents, [cubic.add(&first).neg(), times(2, &second).add(&first)], [cubic.clone(), cubic]]
            }
        };
        let end = |side: usize| End {
            knot: stretch.knots[index + side].clone(),
            coefficients: [&stretch.values[index + side], &linear[side], &quadratic[side], &cubic[side]]
                .map(Clone::clone),
        };
        Self { ends: [end(0), end(1)], width: width.clone() }
    }
}

impl<E: Endpoint> Piece<Interval<E>> {
    /// The derivatives by s at the point of the piece that is nearest to `u`.
    fn derivatives_at(&self, u: &E) -> Ranges<E> {
        let [left, right] = &self.ends;
        let is_left_nearer = u.sub_near(&left.knot.lo) <= right.knot.hi.sub_near(u);
        let (end, least, most) = if is_left_nearer { (left, 0, 1) } else { (right, -1, 0) };
        let s = Interval::point(u.clone()).sub_out(&end.knot).div_out(&self.width);
        let s = s.max(&Interval::int(least)).min(&Interval::int(most));
        // Horner's rule, repeated on each quotient, gives the Taylor coefficients at s.
        let mut terms = end.coefficients.clone();
        for order in 0..TERMS {
            for power in (order..TERMS - 1).rev() {
                terms[power] = terms[power].add_out(&terms[power + 1].mul_out(&s));
            }
        }
        std::array::from_fn(|order| terms[order].mul_out(&Interval::int(falling_factorial(order, order))))
    }

    /// The ranges over the part of the piece that lies in `u`, if there is one.
    ///
    /// A polynomial lies in the hull of its Bernstein coefficients. Up to degree 3 those are its values at the ends,
    /// and those of its tangents there one degree-th of the way in.
    pub(super) fn ranges(&self, kind: CurveKind, u: &Interval<E>) -> Ranges<E> {
        let [left, right] = &self.ends;
        let whole = left.knot.hull(&right.knot);
        let (from, to) = (whole.clamp(u.lo.clone()), whole.clamp(u.hi.clone()));
        let mut ranges = self.derivatives_at(&from);
        if from != to {
            let (start, end) = (ranges, self.derivatives_at(&to));
            let length = Interval::new(E::zero(), to.sub_up(&from)).div_out(&self.width);
            ranges = joined(&start, &end);
            for (order, degree) in [(1, 2), (0, 3)] {
                let slope = &ranges[order + 1];
                let is_monotone = !slope.lo.below_zero()
                    || !slope.hi.above_zero()
                    || (kind == CurveKind::Pchip && order == 0);
                if !is_monotone {
                    let step = length.div_out(&Interval::int(degree));
                    let after_start = start[order].add_out(&start[order + 1].mul_out(&step));
                    let before_end = end[order].sub_out(&end[order + 1].mul_out(&step));
                    ranges[order] = ranges[order].hull(&after_start).hull(&before_end);
                }
            }
        }
        if kind == CurveKind::Pchip {
            self.keep_monotone(&mut ranges);
        }
        for order in 1..TERMS {
            ranges[order..].iter_mut().for_each(|range| *range = range.div_out(&self.width));
        }
        ranges
    }

    /// A cubic whose slopes at the ends lie between 0 and three times its secant's is monotone.
    fn keep_monotone(&self, [value, slope, ..]: &mut Ranges<E>) {
        let [first, last] = self.ends.each_ref().map(|end| &end.coefficients[0]);
        value.narrow_to(first.hull(last));
        if first.hi <= last.lo {
            *slope = slope.max(&Interval::int(0));
        } else if first.lo >= last.hi {
            *slope = slope.min(&Interval::int(0));
        }
    }
}

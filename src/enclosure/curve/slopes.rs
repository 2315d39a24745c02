//! The slopes of a curve at its knots. Throughout, h is the width of a piece and m the slope of its secant.
//!
//! The definitions are those of SciPy's `CubicSpline` and `PchipInterpolator`.

use std::cmp::Ordering::{Equal, Greater};

use super::stretch::Stretch;
use crate::enclosure::exact::Tracked;
use crate::functions::Constant;
use crate::interval::{Endpoint, Interval};

/// A piece as the formulas for the slopes see it.
struct Secant<'a, E> {
    width: &'a Tracked<E>,
    slope: Tracked<E>,
}

fn secants<E: Endpoint>(stretch: &Stretch<E>) -> Vec<Secant<'_, E>> {
    stretch
        .widths
        .iter()
        .zip(&stretch.rises)
        .map(|(width, rise)| Secant { width, slope: rise.div(width) })
        .collect()
}

pub(super) fn times<E: Endpoint>(whole: i32, number: &Tracked<E>) -> Tracked<E> {
    Tracked::int(whole, number.bits()).mul(number)
}

/// The slope of the parabola through three knots, at the end of `outer`: m0 + (m0 - m1) h0/(h0 + h1).
fn parabola_end<E: Endpoint>(outer: &Secant<'_, E>, inner: &Secant<'_, E>) -> Tracked<E> {
    let share = outer.width.div(&outer.width.add(inner.width));
    outer.slope.add(&outer.slope.sub(&inner.slope).mul(&share))
}

/// That slope, kept between 0 and three times the secant's, within which the piece is monotone.
fn monotone_end<E: Endpoint>(outer: &Secant<'_, E>, inner: &Secant<'_, E>) -> Tracked<E> {
    let (free, steepest) = (parabola_end(outer, inner), times(3, &outer.slope));
    let (zero, bits) = (Interval::int(0), free.bits());
    match (steepest.sign(), free.sign(), free.sub(&steepest).sign()) {
        (Some(way), Some(own), _) if way == Equal || own != way => Tracked::int(0, bits),
        (Some(way), Some(_), Some(excess)) => {
            if excess == way {
                steepest
            } else {
                free
            }
        }
        _ => {
            let [least, most] = [steepest.bounds.min(&zero), steepest.bounds.max(&zero)];
            Tracked::of_bounds(free.bounds.max(&least).min(&most), bits)
        }
    }
}

/// 0 where the data turn or are level, and else a harmonic mean of the secants with weights h0 + 2 h1 and 2 h0 + h1.
fn monotone_inside<E: Endpoint>(before: &Secant<'_, E>, after: &Secant<'_, E>) -> Tracked<E> {
    let bits = before.slope.bits();
    match before.slope.sign().zip(after.slope.sign()) {
        Some((first, second)) if first == second && first != Equal => {
            let both = before.width.add(after.width);
            let [of_before, of_after] = [both.add(after.width), both.add(before.width)];
            times(3, &both).div(&of_before.div(&before.slope).add(&of_after.div(&after.slope)))
        }
        Some(_) => Tracked::int(0, bits),
        // Each weight is at least a third of their sum, so the mean is at most three times either secant.
        None => {
            let most =
                before.slope.bounds.magnitude().lesser(after.slope.bounds.magnitude()).mul_up(&E::int(3));
            Tracked::of_bounds(Interval::new(most.negated(), most), bits)
        }
    }
}

/// The slopes of `pchip` on two pieces or more, as if the stretch were the whole curve.
pub(super) fn monotone<E: Endpoint>(stretch: &Stretch<E>) -> Vec<Tracked<E>> {
    let (secants, last) = (secants(stretch), stretch.widths.len() - 1);
    let mut slopes = vec![monotone_end(&secants[0], &secants[1])];
    slopes.extend(secants.windows(2).map(|pair| monotone_inside(&pair[0], &pair[1])));
    slopes.push(monotone_end(&secants[last], &secants[last - 1]));
    slopes
}

/// What fixes a spline at one end of a stretch.
pub(super) enum Boundary<E> {
    /// The curve ends here, and its two outer pieces are one cubic.
    NotAKnot,
    Slope(Interval<E>),
}

/// `below d[i - 1] + diagonal d[i] + above d[i + 1] = right`, for the slopes d.
struct Row<E> {
    below: Tracked<E>,
    diagonal: Tracked<E>,
    above: Tracked<E>,
    right: Tracked<E>,
}

impl<E: Endpoint> Row<E> {
    /// The second derivative is continuous between two pieces.
    fn inside(before: &Secant<'_, E>, after: &Secant<'_, E>) -> Self {
        Self {
            below: after.width.clone(),
            diagonal: times(2, &before.width.add(after.width)),
            above: before.width.clone(),
            right: times(3, &after.width.mul(&before.slope).add(&before.width.mul(&after.slope))),
        }
    }

    /// The first row. Not-a-knot is h1 d0 + (h0 + h1) d1 = ((3 h0 + 2 h1) h1 m0 + h0^2 m1)/(h0 + h1).
    fn first(boundary: Boundary<E>, outer: &Secant<'_, E>, inner: &Secant<'_, E>) -> Self {
        let bits = outer.width.bits();
        let zero = Tracked::int(0, bits);
        if let Boundary::Slope(slope) = boundary {
            let right = Tracked::new(slope, None, bits);
            return Self { below: zero.clone(), diagonal: Tracked::int(1, bits), above: zero, right };
        }
        let both = outer.width.add(inner.width);
        let of_outer = outer.width.add(&times(2, &both)).mul(inner.width).mul(&outer.slope);
        let right = of_outer.add(&outer.width.square().mul(&inner.slope)).div(&both);
        Self { below: zero, diagonal: inner.width.clone(), above: both, right }
    }

    fn mirrored(self) -> Self {
        Self { below: self.above, above: self.below, ..self }
    }
}

/// Gaussian elimination without pivoting. Every pivot is positive: the inner rows are diagonally dominant, and a
/// not-a-knot row takes only half of its neighbour's diagonal.
fn solve<E: Endpoint>(rows: impl Iterator<Item = Row<E>>) -> Vec<Tracked<E>> {
    // Each row becomes d[i] = level - coupling d[i + 1].
    let (mut levels, mut couplings) = (Vec::new(), Vec::new());
    for Row { below, mut diagonal, above, mut right } in rows {
        if let Some((level, coupling)) = levels.last().zip(couplings.last()) {
            (diagonal, right) = (diagonal.sub(&below.mul(coupling)), right.sub(&below.mul(level)));
        }
        debug_assert!(diagonal.sign().is_none_or(|sign| sign == Greater));
        levels.push(right.div(&diagonal));
        couplings.push(above.div(&diagonal));
    }
    for knot in (0..levels.len() - 1).rev() {
        levels[knot] = levels[knot].sub(&couplings[knot].mul(&levels[knot + 1]));
    }
    levels
}

/// The slopes of a spline on two pieces or more.
pub(super) fn spline<E: Endpoint>(stretch: &Stretch<E>, boundaries: [Boundary<E>; 2]) -> Vec<Tracked<E>> {
    let (secants, last) = (secants(stretch), stretch.widths.len() - 1);
    // With three knots both ends ask the same, which the parabola fulfils.
    if let ([before, after], [Boundary::NotAKnot, Boundary::NotAKnot]) = (&secants[..], &boundaries) {
        let (start, end) = (parabola_end(before, after), parabola_end(after, before));
        let middle = times(2, &before.slope).sub(&start);
        return vec![start, middle, end];
    }
    let [start, end] = boundaries;
    let first = Row::first(start, &secants[0], &secants[1]);
    let inside = secants.windows(2).map(|pair| Row::inside(&pair[0], &pair[1]));
    let last = Row::first(end, &secants[last], &secants[last - 1]).mirrored();
    solve([first].into_iter().chain(inside).chain([last]))
}

//! A curve in plain arithmetic.

use super::piece::{Piece, TERMS, falling_factorial};
use super::table::Table;
use crate::functions::CurveKind;
use crate::interval::{Endpoint, Interval, with_endpoint};
use crate::number::{Float, Round};
use crate::tape::{CurvePart, Interpolant, Interpolation};

impl Interpolation for CurveKind {
    type Curve = Table;
}

/// The middle of each bound, but the knots and their values as they are rounded elsewhere. So a knot that is typed as
/// an argument is met exactly.
fn rounded<E: Endpoint, F: Float>(piece: &Piece<Interval<E>>, points: [&[E; 2]; 2], bits: u32) -> Piece<F> {
    let mut piece = piece.map(|bounds| bounds.typical().convert(bits, Round::Nearest));
    for (end, point) in piece.ends.iter_mut().zip(points) {
        [end.knot, end.coefficients[0]] = point.each_ref().map(|number| number.convert(bits, Round::Nearest));
    }
    piece
}

fn derivative<F: Float>(piece: &Piece<F>, order: usize, u: &F) -> F {
    let [left, right] = &piece.ends;
    let end = if u.sub_near(&left.knot) <= right.knot.sub_near(u) { left } else { right };
    let s = u.sub_near(&end.knot) / &piece.width;
    let term = |power: usize| F::int(falling_factorial(power, order)) * &end.coefficients[power];
    let by_s = (order..TERMS).rev().fold(F::zero(), |sum, power| sum * &s + term(power));
    (0..order).fold(by_s, |slope, _| slope / &piece.width)
}

impl Table {
    fn rounded_piece<F: Float>(&self, index: usize, bits: u32) -> Piece<F> {
        if F::FIXED_BITS.is_some() {
            return rounded(&self.pieces[index], [&self.points[index], &self.points[index + 1]], bits);
        }
        with_endpoint!(F, E => {
            let block = self.block::<E>(index, bits);
            rounded(&block.piece(index).map(|number| number.bounds.clone()), block.points(index), bits)
        })
    }

    /// The piece that holds `u` or is nearest to it, with its index.
    fn piece_at<F: Float>(&self, u: &F, bits: u32) -> (usize, Piece<F>) {
        let (near, last) = (u.to_f64(), self.pieces.len() - 1);
        let mut index = self.points[1..=last].partition_point(|[knot, _]| *knot <= near);
        let mut piece = self.rounded_piece::<F>(index, bits);
        // At another precision a knot may lie on the other side of `u`.
        if *u < piece.ends[0].knot && index > 0 {
            index -= 1;
            piece = self.rounded_piece(index, bits);
        } else if *u >= piece.ends[1].knot && index < last {
            index += 1;
            piece = self.rounded_piece(index, bits);
        }
        (index, piece)
    }
}

impl Interpolant for Table {
    fn piece_count(&self) -> usize {
        self.pieces.len()
    }

    fn value<F: Float>(&self, part: CurvePart, u: &F, bits: u32) -> F {
        let plain = |value| F::from_double(value, bits, Round::Nearest);
        let (index, piece) = self.piece_at(u, bits);
        let [left, right] = &piece.ends;
        let (is_before, is_after) =
            (index == 0 && *u < left.knot, index + 1 == self.pieces.len() && *u > right.knot);
        if u.is_nan() || ((is_before || is_after) && !self.kind.is_held()) {
            return plain(f64::NAN);
        }
        match part {
            CurvePart::Guard(order) => {
                let fails_at =
                    |side: usize| *u == piece.ends[side].knot && self.guard_fails_at(index + side, order);
                plain(if fails_at(0) || fails_at(1) { f64::NAN } else { 0.0 })
            }
            CurvePart::Derivative(0) if is_before => left.coefficients[0].clone(),
            CurvePart::Derivative(0) if is_after => right.coefficients[0].clone(),
            CurvePart::Derivative(order) if is_before || is_after || usize::from(order) >= TERMS => {
                plain(0.0)
            }
            CurvePart::Derivative(order) => derivative(&piece, order.into(), u),
        }
    }
}

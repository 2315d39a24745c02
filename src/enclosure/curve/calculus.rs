//! A curve at an exact point, on a Taylor model's piece or on a tail: one polynomial, if the argument stays between two
//! knots.

use std::cmp::Ordering::{Equal, Greater, Less};

use super::bounds::{Ends, MOST_CLOSE_KNOTS};
use super::piece::{TERMS, falling_factorial};
use super::slopes::times;
use super::table::Table;
use crate::enclosure::exact::{Exact, Tracked};
use crate::functions::{Calculus, Constant, Lack, Maybe};
use crate::interval::{Endpoint, Interval};
use crate::number::DOUBLE_BITS;
use crate::tape::CurvePart;

/// Where an argument stays.
#[derive(Clone, Copy)]
enum Stay {
    Before,
    At(usize),
    /// Strictly inside this piece.
    Within(usize),
    After,
}

impl Table {
    fn stay<E: Endpoint, C: Calculus<End = E, Constant = Tracked<E>>>(
        &self,
        with: C,
        u: &C::Value,
        bits: u32,
    ) -> Maybe<Stay> {
        let near = self.knots_near(&with.range(u).convert(DOUBLE_BITS), Ends::Included);
        if near.len() > MOST_CLOSE_KNOTS {
            return Err(Lack::Unknown);
        }
        let mut passed = near.start;
        for knot in near {
            match with.sign(&with.sub(u, &with.constant(self.tracked_knot(knot, bits)))?)? {
                Less => break,
                Equal => return Ok(Stay::At(knot)),
                Greater => passed += 1,
            }
        }
        Ok(match passed {
            0 => Stay::Before,
            _ if passed == self.points.len() => Stay::After,
            _ => Stay::Within(passed - 1),
        })
    }

    /// A part of the curve as a function of `u`.
    pub(in crate::enclosure) fn reduced<E: Endpoint, C: Calculus<End = E, Constant = Tracked<E>>>(
        &self,
        with: C,
        part: CurvePart,
        u: &C::Value,
        bits: u32,
    ) -> Maybe<C::Value> {
        let (stay, last) = (self.stay(with, u, bits)?, self.pieces.len() - 1);
        let order = match (part, stay) {
            (_, Stay::Before | Stay::After) if !self.kind.is_held() => return Err(Lack::Undefined),
            (CurvePart::Guard(order), Stay::At(knot)) if self.guard_fails_at(knot, order) => {
                return Err(Lack::Undefined);
            }
            (CurvePart::Guard(_), _) | (CurvePart::Derivative(1..), Stay::Before | Stay::After) => {
                return Ok(with.int(0));
            }
            (CurvePart::Derivative(order), _) => usize::from(order),
        };
        // The expansion is about the nearer knot, where it is exact.
        let (index, side) = match stay {
            Stay::Before => (0, 0),
            Stay::After => (last, 1),
            Stay::At(knot) => (self.piece_from(knot), usize::from(knot > last)),
            Stay::Within(index) => {
                let middle = self.knot(index).hull(self.knot(index + 1)).middle();
                (index, usize::from(with.range(u).typical().to_f64() > middle))
            }
        };
        let block = self.block::<E>(index, bits);
        let (end, width) = (&block.piece(index).ends[side], &block.piece(index).width);
        let s = match stay {
            Stay::Within(_) => {
                with.quotient(&with.sub(u, &with.constant(end.knot.clone()))?, &with.constant(width.clone()))?
            }
            _ => with.int(0),
        };
        (order..TERMS).rev().try_fold(with.int(0), |sum, power| {
            let by_s = times(falling_factorial(power, order), &end.coefficients[power]);
            let by_u = (0..order).fold(by_s, |term, _| term.div(width));
            with.sum(&with.mul(&sum, &s)?, &with.constant(by_u))
        })
    }

    /// The exact form of the middle knot among those in `range`: a guess at where the curve is not smooth.
    pub(crate) fn knot_within(&self, range: &Interval<f64>) -> Option<Exact> {
        let knots = Some(self.knots_near(range, Ends::Excluded)).filter(|knots| !knots.is_empty())?;
        self.tracked_knot::<f64>(knots.start.midpoint(knots.end - 1), DOUBLE_BITS).exact().cloned()
    }
}

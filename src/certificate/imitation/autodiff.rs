//! Interval's `i_autodiff`: the ends of a monotone cell, and else the mean value form.

use std::cmp::Ordering;

use super::arithmetic::{Arithmetic, Outer};
use super::program::{Evaluation, Naive, Program};
use crate::interval::{Endpoint, Interval};

struct Autodiff<'a, E> {
    with: &'a Arithmetic<E>,
    cell: &'a Interval<E>,
}

/// The slope can be NaN where the value is not.
struct Dual<E> {
    value: Interval<E>,
    slope: Option<Interval<E>>,
}

pub(super) fn lower_bound<E: Endpoint>(
    program: &Program<E>,
    with: &Arithmetic<E>,
    cell: &Interval<E>,
) -> Option<E> {
    let Dual { value, slope } = program.run(&Autodiff { with, cell })?;
    let at =
        |x: &E| x.is_finite().then(|| program.run(&Naive { with, cell: &Interval::point(x.clone()) }))?;
    match slope {
        Some(slope) if !slope.lo.below_zero() || !slope.hi.above_zero() => {
            let [first, last] = [&cell.lo, &cell.hi].map(at);
            Some(if slope.lo.below_zero() { last } else { first }?.lo)
        }
        Some(slope) if slope.is_bounded() && cell.is_bounded() => {
            let middle = Interval::point(cell.middle());
            let change = with.product(&with.difference(cell, &middle), &slope);
            Some(with.sum(&at(&middle.lo)?, &change).lo.greater(value.lo))
        }
        _ => Some(value.lo),
    }
}

impl<E: Endpoint> Autodiff<'_, E> {
    fn chained(&self, function: Outer, u: &Dual<E>, value: &Interval<E>) -> Option<Interval<E>> {
        let (with, slope, u) = (self.with, u.slope.as_ref()?, &u.value);
        let factor = match function {
            Outer::Sqrt => return with.quotient(slope, &with.sum(value, value)),
            Outer::Ln => return with.quotient(slope, u),
            Outer::Atan => return with.quotient(slope, &with.sum(&with.int(1), &with.power(u, 2))),
            Outer::Inverse => with.power(value, 2).neg(),
            Outer::Exp => value.clone(),
            Outer::Sin => with.call(Outer::Cos, u)?,
            Outer::Cos => with.call(Outer::Sin, u)?.neg(),
            Outer::Power(exponent) => {
                with.product(&with.int(exponent as i32), &with.power(u, exponent.checked_sub(1)?))
            }
        };
        Some(with.product(slope, &factor))
    }
}

impl<E: Endpoint> Evaluation<E> for Autodiff<'_, E> {
    type Value = Dual<E>;

    fn variable(&self) -> Dual<E> {
        Dual { value: self.cell.clone(), slope: Some(self.with.int(1)) }
    }

    fn constant(&self, bounds: &Interval<E>) -> Dual<E> {
        Dual { value: bounds.clone(), slope: Some(self.with.int(0)) }
    }

    fn negated(&self, u: &Dual<E>) -> Dual<E> {
        Dual { value: u.value.neg(), slope: u.slope.as_ref().map(Interval::neg) }
    }

    fn size(&self, u: &Dual<E>) -> Dual<E> {
        let slope = match u.value.sign() {
            Some(Ordering::Greater) => u.slope.clone(),
            Some(Ordering::Less) => u.slope.as_ref().map(Interval::neg),
            _ => None,
        };
        Dual { value: u.value.abs(), slope }
    }

    fn call(&self, function: Outer, u: &Dual<E>) -> Option<Dual<E>> {
        let value = self.with.call(function, &u.value)?;
        Some(Dual { slope: self.chained(function, u, &value), value })
    }

    fn sum(&self, a: &Dual<E>, b: &Dual<E>) -> Dual<E> {
        let slopes = a.slope.as_ref().zip(b.slope.as_ref());
        Dual { value: self.with.sum(&a.value, &b.value), slope: slopes.map(|(da, db)| self.with.sum(da, db)) }
    }

    fn product(&self, a: &Dual<E>, b: &Dual<E>) -> Dual<E> {
        let (with, slopes) = (self.with, a.slope.as_ref().zip(b.slope.as_ref()));
        let slope = slopes.map(|(da, db)| with.sum(&with.product(da, &b.value), &with.product(db, &a.value)));
        Dual { value: with.product(&a.value, &b.value), slope }
    }

    fn quotient(&self, a: &Dual<E>, b: &Dual<E>) -> Option<Dual<E>> {
        let (with, slopes) = (self.with, a.slope.as_ref().zip(b.slope.as_ref()));
        let value = with.quotient(&a.value, &b.value)?;
        let slope = slopes
            .and_then(|(da, db)| with.quotient(&with.difference(da, &with.product(db, &value)), &b.value));
        Some(Dual { value, slope })
    }
}

//! Interval arithmetic on a block of rows, as plain loops that the compiler turns into vector instructions.
//!
//! The operands are finite. Each result is rounded to nearest and then moved outward, as in `interval/span.rs`. An
//! operation says how regular it is on all its rows. `Partial` is a failure: an operand left the domain, or a result is
//! not finite. The block must then be dropped.

use super::elementary::{self as near, LEAST_EXPONENT, MOST_ANGLE, MOST_EXPONENT, WAVE_ERROR};
use crate::functions::{Extent, Outer};
use crate::interval::Regularity::{self, Partial, Smooth};
use crate::interval::{Interval, STEP};
use crate::tape::{Cell, Column, Tie};

/// A few dozen blocks fit the fastest cache.
pub(super) const ROWS: usize = 64;

/// The least step outward. It covers any underflow, and leaves the digits of a tiny density alone.
const LEAST_STEP: f64 = 1e-307;

/// The steps outward that cover the roundings in the bound on a wave's change.
const WAVE_STEPS: f64 = 8.0;

#[derive(Clone)]
#[repr(align(64))]
pub(super) struct Block {
    lo: [f64; ROWS],
    hi: [f64; ROWS],
}

#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// One step covers one rounding to nearest. A relative error of n u takes n + 2, with the rounding of the step itself.
#[inline(always)]
fn outward(lo: f64, hi: f64, steps: f64) -> (f64, f64) {
    let step = |end: f64| greater(end.abs() * (steps * STEP), LEAST_STEP);
    (lo - step(lo), hi + step(hi))
}

#[inline(always)]
fn smooth_if(holds: bool) -> Regularity {
    if holds { Smooth } else { Partial }
}

/// How two numbers are compared.
#[derive(Clone, Copy)]
pub(super) struct Comparison {
    pub(super) tie: Tie,
    /// Whether bounds that touch settle it. At a point they do not, since it may change right beside that.
    pub(super) may_touch: bool,
    /// The regularity of a row in which it is not settled.
    pub(super) otherwise: Regularity,
}

impl Block {
    pub(super) fn filled(value: &Interval<f64>) -> Self {
        Self { lo: [value.lo; ROWS], hi: [value.hi; ROWS] }
    }

    #[inline(always)]
    pub(super) fn row(&self, row: usize) -> Interval<f64> {
        Interval { lo: self.lo[row], hi: self.hi[row] }
    }

    #[inline(always)]
    fn all(&self, holds: impl Fn(f64, f64) -> bool) -> bool {
        let mut failures = 0_u64;
        for row in 0..ROWS {
            failures |= u64::from(!holds(self.lo[row], self.hi[row]));
        }
        failures == 0
    }

    #[inline(always)]
    fn set(&mut self, ends: impl Fn(usize) -> (f64, f64)) -> Regularity {
        // A finite width times 0 has no bit set but the sign's, and any other is NaN.
        let mut residue = 0_u64;
        for row in 0..ROWS {
            let (lo, hi) = ends(row);
            (self.lo[row], self.hi[row]) = (lo, hi);
            residue |= ((hi - lo) * 0.0).to_bits();
        }
        smooth_if(residue << 1 == 0)
    }

    /// The cells from row `first` on. A block past the column's end repeats its last.
    #[inline(always)]
    pub(super) fn load(&mut self, column: &Column, first: usize) -> Regularity {
        if let Column::Doubles(values) = column
            && let Some(values) = values[first..].first_chunk::<ROWS>()
        {
            return self.set(|row| (values[row], values[row]));
        }
        let last = column.len() - 1;
        self.set(|row| match column.cell((first + row).min(last)) {
            Cell::Double(value) => (value, value),
            Cell::Decimal(_, nearest) => outward(nearest, nearest, 1.0),
            Cell::Scalar(_) => (f64::NAN, f64::NAN),
        })
    }

    /// Sets the rows from `first` on to 0.
    pub(super) fn clear_from(&mut self, first: usize) {
        self.lo[first..].fill(0.0);
        self.hi[first..].fill(0.0);
    }

    #[inline(always)]
    pub(super) fn negate(&mut self, a: &Self) -> Regularity {
        self.set(|row| (-a.hi[row], -a.lo[row]))
    }

    #[inline(always)]
    pub(super) fn add(&mut self, a: &Self, b: &Self) -> Regularity {
        self.set(|row| outward(a.lo[row] + b.lo[row], a.hi[row] + b.hi[row], 1.0))
    }

    #[inline(always)]
    pub(super) fn subtract(&mut self, a: &Self, b: &Self) -> Regularity {
        self.set(|row| outward(a.lo[row] - b.hi[row], a.hi[row] - b.lo[row], 1.0))
    }

    /// Adds in place. An overflow shows in the end, as an infinite bound or NaN.
    #[inline(always)]
    pub(super) fn accumulate(&mut self, term: &Self) {
        for row in 0..ROWS {
            (self.lo[row], self.hi[row]) =
                outward(self.lo[row] + term.lo[row], self.hi[row] + term.hi[row], 1.0);
        }
    }

    /// The sum of the rows, in pairs. `None` if it is not finite.
    #[inline(always)]
    pub(super) fn total(&mut self) -> Option<Interval<f64>> {
        let mut half = ROWS / 2;
        while half > 0 {
            for row in 0..half {
                let (lo, hi) = (self.lo[row] + self.lo[row + half], self.hi[row] + self.hi[row + half]);
                (self.lo[row], self.hi[row]) = outward(lo, hi, 1.0);
            }
            half /= 2;
        }
        (self.lo[0].is_finite() && self.hi[0].is_finite()).then(|| self.row(0))
    }

    #[inline(always)]
    pub(super) fn multiply(&mut self, a: &Self, b: &Self) -> Regularity {
        self.set(|row| {
            let (of_lo, of_hi) = (a.lo[row], a.hi[row]);
            let [p, q, r, s] = [of_lo * b.lo[row], of_lo * b.hi[row], of_hi * b.lo[row], of_hi * b.hi[row]];
            outward(lesser(lesser(p, q), lesser(r, s)), greater(greater(p, q), greater(r, s)), 1.0)
        })
    }

    /// The least and the greatest absolute value in a row.
    #[inline(always)]
    fn sizes(&self, row: usize) -> (f64, f64) {
        let (lo, hi) = (self.lo[row], self.hi[row]);
        (greater(greater(lo, -hi), 0.0), greater(-lo, hi))
    }

    #[inline(always)]
    pub(super) fn abs(&mut self, a: &Self) -> Regularity {
        self.set(|row| a.sizes(row))
    }

    #[inline(always)]
    pub(super) fn square(&mut self, a: &Self) -> Regularity {
        self.set(|row| {
            let (least, greatest) = a.sizes(row);
            let (lo, hi) = outward(least * least, greatest * greatest, 1.0);
            (greater(lo, 0.0), hi)
        })
    }

    #[inline(always)]
    pub(super) fn reciprocal(&mut self, a: &Self) -> Regularity {
        let has_one_sign = a.all(|lo, hi| (lo > 0.0) | (hi < 0.0));
        self.set(|row| outward(1.0 / a.hi[row], 1.0 / a.lo[row], 1.0)).min(smooth_if(has_one_sign))
    }

    /// The image under a rising function, of which `near` errs by this much, and which never goes below `least`.
    #[inline(always)]
    fn rising(&mut self, a: &Self, near: impl Fn(f64) -> f64, error: f64, least: f64) -> Regularity {
        let mut values = a.lo;
        values.iter_mut().for_each(|value| *value = near(*value));
        self.lo = values;
        // Data are often exact, and then one evaluation serves both ends.
        if !a.all(|lo, hi| lo == hi) {
            values = a.hi;
            values.iter_mut().for_each(|value| *value = near(*value));
        }
        let at_lo = self.lo;
        self.set(|row| {
            let (lo, hi) = outward(at_lo[row], values[row], error + 2.0);
            (greater(least, lo), hi)
        })
    }

    #[inline(always)]
    pub(super) fn exp(&mut self, a: &Self) -> Regularity {
        let image = self.rising(
            a,
            #[inline(always)]
            |x| near::exp(greater(x, LEAST_EXPONENT)),
            near::EXP_ERROR,
            0.0,
        );
        image.min(smooth_if(a.all(|_, hi| hi <= MOST_EXPONENT)))
    }

    #[inline(always)]
    pub(super) fn expm1(&mut self, a: &Self) -> Regularity {
        let image = self.rising(
            a,
            #[inline(always)]
            |x| near::expm1(greater(x, LEAST_EXPONENT)),
            near::EXPM1_ERROR,
            -1.0,
        );
        image.min(smooth_if(a.all(|_, hi| hi <= MOST_EXPONENT)))
    }

    #[inline(always)]
    pub(super) fn ln(&mut self, a: &Self) -> Regularity {
        let image = self.rising(a, near::ln, near::LN_ERROR, f64::NEG_INFINITY);
        image.min(smooth_if(a.all(|lo, _| lo >= f64::MIN_POSITIVE)))
    }

    #[inline(always)]
    pub(super) fn ln_1p(&mut self, a: &Self) -> Regularity {
        let image = self.rising(a, near::ln_1p, near::LN_1P_ERROR, f64::NEG_INFINITY);
        image.min(smooth_if(a.all(|lo, _| lo > -1.0)))
    }

    /// At 0 it has a value but no slope. The reciprocal that a slope takes fails there.
    #[inline(always)]
    pub(super) fn sqrt(&mut self, a: &Self) -> Regularity {
        self.rising(a, f64::sqrt, 1.0, 0.0).min(smooth_if(a.all(|lo, _| lo >= 0.0)))
    }

    /// The sine goes here. By the addition theorem, within r of the middle m it is within |cos m| r + |sin m| r^2/2 of
    /// sin m, and the cosine likewise.
    #[inline(always)]
    pub(super) fn sin_cos(&mut self, cosine: &mut Self, a: &Self) -> Regularity {
        const ERROR: f64 = WAVE_ERROR * STEP;
        for row in 0..ROWS {
            let middle = 0.5 * (a.lo[row] + a.hi[row]);
            let radius = greater(a.hi[row] - middle, middle - a.lo[row]);
            let (sin, cos) = near::sin_cos(middle);
            let around = |own: f64, other: f64, error: f64| {
                let change = (other.abs() + ERROR) * radius + (own.abs() + ERROR) * (0.5 * radius * radius);
                let reach = (change + error) * (1.0 + WAVE_STEPS * STEP);
                let (lo, hi) = outward(own - reach, own + reach, 1.0);
                (greater(lo, -1.0), lesser(hi, 1.0))
            };
            (self.lo[row], self.hi[row]) = around(sin, cos, ERROR * lesser(middle.abs(), 1.0));
            (cosine.lo[row], cosine.hi[row]) = around(cos, sin, ERROR);
        }
        smooth_if(a.all(|lo, hi| (lo >= -MOST_ANGLE) & (hi <= MOST_ANGLE)))
    }

    /// A function that has no routine here, with its first two derivatives, one row at a time.
    #[inline(never)]
    pub(super) fn row_by_row(
        [value, first, second]: [&mut Self; 3],
        a: &Self,
        extent: Extent,
        derivatives: impl Fn(&Interval<f64>) -> Outer<f64>,
    ) -> Regularity {
        for row in 0..ROWS {
            let mut outer = derivatives(&a.row(row));
            if extent == Extent::Point {
                outer.second = Interval::int(0);
            }
            for (out, part) in
                [(&mut *value, outer.image.range), (first, outer.first), (second, outer.second)]
            {
                if outer.image.regularity != Smooth || !part.is_bounded() {
                    return Partial;
                }
                (out.lo[row], out.hi[row]) = (part.lo, part.hi);
            }
        }
        Smooth
    }

    #[inline(always)]
    pub(super) fn min(&mut self, a: &Self, b: &Self) -> Regularity {
        self.set(|row| (lesser(a.lo[row], b.lo[row]), lesser(a.hi[row], b.hi[row])))
    }

    #[inline(always)]
    pub(super) fn max(&mut self, a: &Self, b: &Self) -> Regularity {
        self.set(|row| (greater(a.lo[row], b.lo[row]), greater(a.hi[row], b.hi[row])))
    }

    /// 1 where `a` is below `b`, 0 where it is not, and both where that is not settled.
    #[inline(always)]
    pub(super) fn below(&mut self, a: &Self, b: &Self, comparison: Comparison) -> Regularity {
        let Comparison { tie, may_touch, otherwise } = comparison;
        let (tie_holds, tie_fails) = (may_touch && tie == Tie::Holds, may_touch && tie == Tie::Fails);
        self.set(|row| {
            let always = (a.hi[row] < b.lo[row]) | (tie_holds & (a.hi[row] == b.lo[row]));
            let never = (a.lo[row] > b.hi[row]) | (tie_fails & (a.lo[row] == b.hi[row]));
            (if always { 1.0 } else { 0.0 }, if never { 0.0 } else { 1.0 })
        });
        if self.all(|lo, hi| lo == hi) { Smooth } else { otherwise }
    }

    /// `then` where the condition is 1, `otherwise` where it is 0, and their hull in any other row.
    #[inline(always)]
    pub(super) fn select(&mut self, condition: &Self, then: &Self, otherwise: &Self) -> Regularity {
        self.set(|row| {
            let (first, second) = ((then.lo[row], then.hi[row]), (otherwise.lo[row], otherwise.hi[row]));
            let hull = (lesser(first.0, second.0), greater(first.1, second.1));
            let unless_met = if condition.hi[row] == 0.0 { second } else { hull };
            if condition.lo[row] == 1.0 { first } else { unless_met }
        })
    }

    /// Succeeds if every row is just this number.
    #[inline(always)]
    pub(super) fn require(&self, value: f64) -> Regularity {
        smooth_if(self.all(|lo, hi| (lo == value) & (hi == value)))
    }
}

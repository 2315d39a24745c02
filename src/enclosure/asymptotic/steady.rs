//! Bounds a formula over many periods, from the extremes of its periodic parts.
//!
//! Intervals take each wave by itself, and so give 3 sin x + 4 cos x the range [-7, 7] however far out x is. Here f is
//! F(x, p1, p2, ...), and each periodic part p has the range that was proven on one period.

use std::cmp::Ordering;

use super::tail::{Behaviour, Tail};
use crate::enclosure::algebra::Algebra;
use crate::enclosure::exact::{PeriodicParts, Tracked};
use crate::enclosure::jet::{Jet, Jets};
use crate::enclosure::lifted::Lifted;
use crate::functions::Extent;
use crate::interval::{Endpoint, Image, Interval, Regularity};

/// What is proven of a periodic part.
pub(crate) struct Extremes<E> {
    /// Bounds on its infimum and on its supremum.
    pub(crate) bounds: [Interval<E>; 2],
    /// `Defined`, or `Partial` if it may have holes.
    pub(crate) regularity: Regularity,
}

impl<E: Endpoint> Extremes<E> {
    fn range(&self) -> Interval<E> {
        Interval::new(self.bounds[0].lo.clone(), self.bounds[1].hi.clone())
    }
}

/// The least value that a function keeps coming arbitrarily close to on a tail.
pub(crate) struct LowerLimit<E> {
    pub(crate) level: Interval<E>,
    /// Whether the function stays above it on the whole tail.
    pub(crate) is_strict_bound: bool,
}

/// A formula with the extremes of each of its periodic parts. All that it gives is about f, or -f if `is_negated`.
pub(crate) struct Steady<E> {
    pub(crate) formula: PeriodicParts,
    pub(crate) extremes: Vec<Extremes<E>>,
    pub(crate) is_negated: bool,
    pub(crate) bits: u32,
}

impl<E: Endpoint> Steady<E> {
    /// Bounds over `x` by plain intervals.
    pub(crate) fn over(&self, x: &Interval<E>) -> Image<E> {
        let level = |mut range: Interval<E>, regularity| {
            range.raise_to(self.bits);
            Jet::level(range, regularity)
        };
        let values = self.extremes.iter().map(|part| level(part.range(), part.regularity));
        let x = level(x.clone(), Regularity::Defined);
        let f = self.formula.outer(Jets::over(Extent::Box), x, values, self.bits);
        let range = if self.is_negated { f.value.neg() } else { f.value };
        Image::new(range, f.regularity.min(Regularity::Defined))
    }

    /// The expansion of F at infinity over `x`, with these values for the parts. It is taken in x over a unit that
    /// brings z up to 2, so it serves any `x` that keeps clear of 0.
    fn expanded(&self, x: &Interval<E>, values: &[Tracked<E>]) -> Option<Tail<E>> {
        let sign = x.sign().filter(|sign| sign.is_ne())? as i32;
        let doublings = (x.mignitude().log2_size().floor() - 2.0).clamp(f64::MIN_EXP.into(), 0.0);
        let unit = Tracked::of_bounds(Interval::point(E::one().scaled(doublings as i32)), self.bits);
        let z = Some(x.abs().div_out(&unit.bounds)).filter(|z| z.lo >= E::int(2))?;
        let tail = Tail::by(&z, None, self.bits, &mut 0, |expansions| {
            let x = expansions.mul(&expansions.constant(unit.clone()), &expansions.power_of_z(sign, 1));
            let values = values.iter().map(|value| Ok(expansions.constant(value.clone())));
            self.formula.outer(Lifted(expansions), x, values, self.bits)
        });
        tail.ok().map(|tail| if self.is_negated { tail.neg() } else { tail })
    }

    fn ranges(&self) -> Vec<Tracked<E>> {
        self.extremes.iter().map(|part| Tracked::varying(part.range(), self.bits)).collect()
    }

    /// The range over `x` by an expansion, and the sign if there is one. Both hold wherever f is defined.
    pub(crate) fn far_over(&self, x: &Interval<E>) -> Option<(Interval<E>, Option<Ordering>)> {
        self.expanded(x, &self.ranges()).map(|tail| (tail.range, tail.sign))
    }

    /// The lower limit on a tail `x`, by a part p in which f is affine: f = a(x) + b(x) p(x).
    ///
    /// Let m and M be the extremes of p. Then f lies between a + b m and a + b M. If both of those have limits, b is
    /// bounded or m = M. And p comes arbitrarily close to m and M in every period, so f comes that close to both limits.
    fn lower_limit_by(&self, index: usize, x: &Interval<E>) -> Option<LowerLimit<E>> {
        // A hole of another part could lie just where this one is extreme.
        let has_no_hole =
            |(other, part): (usize, &Extremes<E>)| other == index || part.regularity == Regularity::Defined;
        if !self.formula.is_affine_in(index) || !self.extremes.iter().enumerate().all(has_no_hole) {
            return None;
        }
        let envelope = |extreme: &Interval<E>| {
            let mut values = self.ranges();
            values[index] =
                Tracked::of_bounds(Some(extreme.clone()).filter(Interval::is_bounded)?, self.bits);
            let tail = self.expanded(x, &values)?;
            let Behaviour::Limit { level, side } = tail.behaviour else { return None };
            Some((level, side, tail.range))
        };
        let [least, greatest] = &self.extremes[index].bounds;
        let envelopes = [envelope(least)?, envelope(greatest)?];
        let level = envelopes[0].0.min(&envelopes[1].0);
        let is_strict_bound =
            envelopes.iter().all(|(_, side, range)| *side == Some(Ordering::Greater) || range.lo > level.hi);
        Some(LowerLimit { level, is_strict_bound })
    }

    /// `x` must reach infinity.
    pub(crate) fn lower_limit(&self, x: &Interval<E>) -> Option<LowerLimit<E>> {
        (0..self.extremes.len()).find_map(|index| self.lower_limit_by(index, x))
    }
}

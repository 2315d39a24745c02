//! Any order from the orders 0 and 1, at a positive x. Each recurrence runs in the direction in which it is stable.
//!
//! J, Y and the spherical functions obey C_(ν+1) = (2ν/x) C_ν - C_(ν-1): DLMF 10.6.1 and 10.51.1. They oscillate while
//! the order is below x. Past that *turn*, and for I and K, the recurrence is run on the ratios of successive orders.
//! Each ratio depends on one other alone, so intervals overestimate nothing.

use crate::functions::special::field::{Field, Nearest};
use crate::interval::{Endpoint, Interval};
use crate::number::{BesselKind, BesselMember, Float, Function};

/// Numbers, or intervals around them, in which the recurrences can run.
pub(super) trait Recurrent: Field {
    fn exp(&self) -> Self;

    /// The last two terms of C_(k+1) = 2c C_k - C_(k-1). The `factors` 2c must rise, and lie between 0 and 2.
    fn oscillated(first: [Self; 2], factors: impl Iterator<Item = Self>) -> [Self; 2];
}

impl<F: Float> Recurrent for Nearest<F> {
    fn exp(&self) -> Self {
        Self(self.0.apply(Function::Exp))
    }

    fn oscillated(first: [Self; 2], factors: impl Iterator<Item = Self>) -> [Self; 2] {
        factors.fold(first, |[before, last], factor| [last.clone(), factor.mul(&last).sub(&before)])
    }
}

impl<E: Endpoint> Recurrent for Interval<E> {
    fn exp(&self) -> Self {
        self.image(Function::Exp).range
    }

    /// Plain intervals would widen by up to 1 + sqrt(2) at each step. So each term is cut down to one number, and the
    /// errors of two successive terms are measured by the norm whose square is
    ///
    /// a^2 - 2c a b + b^2 = (1 - c) (a + b)^2/2 + (1 + c) (a - b)^2/2.
    ///
    /// A step keeps that norm, and a cut adds at most the width that it removes. From one c to the next, the square
    /// grows by at most the ratio of their 1 + c, so by less than 2 in all. And it is at least (1 - c^2) a^2.
    fn oscillated(first: [Self; 2], factors: impl Iterator<Item = Self>) -> [Self; 2] {
        let mut factors = factors.peekable();
        if factors.peek().is_none() {
            return first;
        }
        if !first.iter().all(Self::is_bounded) {
            return [Self::entire(), Self::entire()];
        }
        let mut removed = E::zero();
        let mut cut = |term: Self| {
            let centre = term.middle();
            removed = removed.add_up(&term.hi.sub_up(&centre).greater(centre.sub_up(&term.lo)));
            Self::point(centre)
        };
        let ([mut before, mut last], mut last_factor) = (first.map(&mut cut), Interval::int(0));
        for factor in factors {
            let next = cut(factor.mul_out(&last).sub_out(&before));
            (before, last, last_factor) = (last, next, factor);
        }
        // 2/(1 - c^2)
        let growth = Interval::int(8).div_out(&Interval::int(4).sub_out(&last_factor.square_out()));
        let error = removed.mul_up(&growth.image(Function::Sqrt).range.hi);
        [before, last].map(|term| term.add_out(&Self::new(error.negated(), error.clone())))
    }
}

/// A positive argument.
pub(super) struct Argument<T> {
    pub(super) x: T,
    /// The double nearest to it, which chooses among the recurrences.
    pub(super) near: f64,
    pub(super) bits: u32,
}

impl<T: Recurrent> Argument<T> {
    fn int(&self, value: i32) -> T {
        T::int(value, self.bits)
    }

    fn twice_nu(&self, member: BesselMember, order: i32) -> T {
        self.int(member.with_order(0).twice_nu() + 2 * order)
    }

    /// The spherical functions of the orders 0 and 1: DLMF 10.49.3 and 10.49.5.
    pub(super) fn spherical_seeds(&self, kind: BesselKind, sine: T, cosine: T) -> [T; 2] {
        let (wave, its_slope) =
            if kind.is_singular() { (self.int(0).sub(&cosine), sine) } else { (sine, cosine) };
        let zeroth = wave.div(&self.x);
        [zeroth.clone(), zeroth.sub(&its_slope).div(&self.x)]
    }

    /// The function from its `seeds`, which are its orders 0 and 1. Those of I are over e^x, and those of K times e^x.
    pub(super) fn value(&self, member: BesselMember, seeds: [T; 2]) -> T {
        match member.kind {
            BesselKind::J | BesselKind::SphericalJ => self.first_kind(member, seeds),
            BesselKind::Y | BesselKind::SphericalY => self.second_kind(member, seeds),
            BesselKind::I => self.unscaled(&seeds[0], &self.i_over_zeroth(member, &seeds), 1),
            BesselKind::K => self.unscaled(&seeds[0], &self.rising_ratios(member, &seeds, 1), -1),
        }
    }

    /// The order at which the oscillation ends, or the member's own if that is lower.
    fn turn(&self, member: BesselMember) -> i32 {
        i32::from(member.order).min(self.near as i32)
    }

    /// The orders `turn - 1` and `turn`.
    fn up_to(&self, turn: i32, member: BesselMember, seeds: [T; 2]) -> [T; 2] {
        T::oscillated(seeds, (1..turn).map(|k| self.twice_nu(member, k).div(&self.x)))
    }

    /// The product of the ratios C_k/C_(k-1) for k above `base`, up to the member's order. They are found downward
    /// from the order `start`, above which the ratio lies between 0 and 1. `sign` is -1 for J and 1 for I.
    fn falling_ratios(&self, member: BesselMember, base: i32, start: i32, sign: i32) -> T {
        let signed_x = self.x.mul(&self.int(sign));
        let (mut ratio, mut product) = (self.int(0).or(&self.int(1)), self.int(1));
        for k in (base + 1..=start).rev() {
            ratio = self.x.div(&self.twice_nu(member, k).add(&signed_x.mul(&ratio)));
            if k <= i32::from(member.order) {
                product = product.mul(&ratio);
            }
        }
        product
    }

    fn first_kind(&self, member: BesselMember, seeds: [T; 2]) -> T {
        let (order, turn) = (i32::from(member.order), self.turn(member));
        let at_turn = if turn == 0 { seeds[0].clone() } else { self.up_to(turn, member, seeds)[1].clone() };
        if turn == order {
            return at_turn;
        }
        // From twice x on, each step down shrinks the doubt about the ratio more than eightfold.
        let start = order.max(2 * turn + 2) + self.bits as i32 / 3 + 1;
        at_turn.mul(&self.falling_ratios(member, turn, start, -1))
    }

    fn second_kind(&self, member: BesselMember, seeds: [T; 2]) -> T {
        if member.order == 0 {
            return seeds[0].clone();
        }
        let turn = self.turn(member).max(1);
        let [before, mut value] = self.up_to(turn, member, seeds);
        let mut inverse_ratio = before.div(&value);
        for k in turn..member.order.into() {
            let ratio = self.twice_nu(member, k).div(&self.x).sub(&inverse_ratio);
            (value, inverse_ratio) = (value.mul(&ratio), self.int(1).div(&ratio));
        }
        value
    }

    /// I_n/I_0, from I_(k+1) = I_(k-1) - (2k/x) I_k: DLMF 10.29.1. Upward, that magnifies an error by about e^(n^2/x).
    fn i_over_zeroth(&self, member: BesselMember, seeds: &[T; 2]) -> T {
        let order = i32::from(member.order);
        if order <= 1 || self.near >= f64::from(order).powi(2) {
            return self.rising_ratios(member, seeds, -1);
        }
        // Below x, m steps down shrink the doubt about the ratio by about e^(m^2/x), and above x each does fourfold.
        let steps = (f64::from(self.bits) * self.near).sqrt() as i32 + self.bits as i32 / 2;
        self.falling_ratios(member, 0, order + steps, 1)
    }

    /// C_n/C_0, from C_(k+1) = C_(k-1) + `sign` (2k/x) C_k. The sign is 1 for K and -1 for I: DLMF 10.29.1.
    fn rising_ratios(&self, member: BesselMember, [zeroth, first]: &[T; 2], sign: i32) -> T {
        if member.order == 0 {
            return self.int(1);
        }
        let mut ratio = first.div(zeroth);
        let mut product = ratio.clone();
        for k in 1..i32::from(member.order) {
            ratio = self.int(1).div(&ratio).add(&self.int(2 * k * sign).div(&self.x));
            product = product.mul(&ratio);
        }
        product
    }

    /// `zeroth * ratio * e^(sign x)`. Each factor takes half of the exponential, so none overflows before the result.
    fn unscaled(&self, zeroth: &T, ratio: &T, sign: i32) -> T {
        let root = self.x.div(&self.int(2 * sign)).exp();
        zeroth.mul(&root).mul(&ratio.mul(&root))
    }
}

//! Directed rounding for [`Mp`]. MPFR rounds correctly in either direction, so nothing is assumed here.

use std::cmp::Ordering;

use num_traits::Zero;
use rug::float::Constant;
use rug::float::Round::{Down, Up};
use rug::ops::{AddAssignRound, Pow};

use super::{Endpoint, Interval, SpecialBounds};
use crate::number::{Accuracy, Entry, Kernel, Mp, Round, Shape, caches};

/// The tightest interval around a value, from its rounding downward.
fn from_below((lo, side): (rug::Float, Ordering)) -> Interval<Mp> {
    let mut hi = lo.clone();
    if side != Ordering::Equal {
        hi.next_up();
    }
    let mut bounds = Interval::new(Mp(lo), Mp(hi));
    // An infinite limit is no value: keep the other end finite.
    if bounds.lo.0.is_infinite() && bounds.lo.above_zero() {
        bounds.lo.0.next_down();
    } else if bounds.hi.0.is_infinite() && bounds.hi.below_zero() {
        bounds.hi.0.next_up();
    }
    bounds
}

/// Bounds on a special function of MPFR at `x`. `routine` replaces its operand by the rounded value.
pub(crate) fn around_mpfr(
    x: &Mp,
    routine: impl FnOnce(&mut rug::Float, rug::float::Round) -> Ordering,
) -> Interval<Mp> {
    caches::free_with_thread();
    let mut value = x.0.clone();
    let side = routine(&mut value, Down);
    if value.is_nan() { Interval::entire() } else { from_below((value, side)) }
}

macro_rules! directed {
    ($($name:ident: $operator:tt $round:ident $(unless $zero:expr)?;)*) => {$(
        fn $name(&self, other: &Self) -> Self {
            let bits = self.shared_bits(other);
            $(if ($zero)(self, other) {
                return Self(rug::Float::new(bits));
            })?
            Self(rug::Float::with_val_round(bits, &self.0 $operator &other.0, $round).0)
        }
    )*};
}

fn has_zero(left: &Mp, right: &Mp) -> bool {
    left.is_zero() || right.is_zero()
}

impl Endpoint for Mp {
    directed! {
        add_up: + Up;
        add_down: + Down;
        sub_up: - Up;
        sub_down: - Down;
        mul_up: * Up unless has_zero;
        mul_down: * Down unless has_zero;
        div_up: / Up;
        div_down: / Down;
    }

    fn add_product(&mut self, a: &Self, b: &Self, round: Round) {
        if !has_zero(a, b) {
            self.0.add_assign_round(&a.0 * &b.0, if round == Round::Up { Up } else { Down });
        }
    }

    fn raise_to(&mut self, bits: u32) {
        if self.0.prec() < bits {
            self.0.set_prec(bits);
        }
    }

    fn enclose(&self, function: &Entry) -> Interval<Self> {
        let is_out_of_reach = matches!(function.shape, Shape::Periodic(..)) && self.is_unreducible();
        if is_out_of_reach || matches!(function.accuracy, Accuracy::RoundsTwice) {
            return Interval::entire();
        }
        caches::free_with_thread();
        let mut value = self.0.clone();
        let side = (function.routines.mpfr)(&mut value, Down);
        from_below((value, side))
    }

    fn enclose_special(&self, function: impl SpecialBounds) -> Interval<Self> {
        if self.is_unreducible() { Interval::entire() } else { function.around_mp(self) }
    }

    fn enclose_sin_cos(&self) -> (Interval<Self>, Interval<Self>) {
        if self.is_unreducible() {
            return (Interval::unit(), Interval::unit());
        }
        caches::free_with_thread();
        let (mut sine, mut cosine) = (self.0.clone(), rug::Float::new(self.0.prec()));
        let (sine_side, cosine_side) = sine.sin_cos_round(&mut cosine, Down);
        (from_below((sine, sine_side)), from_below((cosine, cosine_side)))
    }

    fn enclose_pow(&self, exponent: &Self) -> Interval<Self> {
        caches::free_with_thread();
        let base = self.0.as_abs();
        from_below(rug::Float::with_val_round(self.shared_bits(exponent), (&*base).pow(&exponent.0), Down))
    }

    fn enclose_literal(text: &str, bits: u32) -> Interval<Self> {
        Interval::new(
            Self::from_literal_rounded(text, bits, Round::Down),
            Self::from_literal_rounded(text, bits, Round::Up),
        )
    }

    fn enclose_pi(bits: u32) -> Interval<Self> {
        caches::free_with_thread();
        from_below(rug::Float::with_val_round(bits, Constant::Pi, Down))
    }
}

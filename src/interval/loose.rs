//! Loose bounds on two numbers at once, without a branch. They have the bits of the loose operations of [`Endpoint`].

use super::Endpoint;
use super::pair::Pair;
use super::rounding::STEP;
use crate::number::{DOUBLE_BITS, Round};

/// The sizes that the inputs of [`Both`] may have, unless they are 0.
const LEAST_INPUT: f64 = 1e-40;
const LARGEST_INPUT: f64 = 1e40;

/// What a formula needs in order to run on one number or on two.
pub(crate) trait Loose: Sized {
    fn one_half() -> Self;
    fn negated(&self) -> Self;
    fn positive_part(self) -> Self;
    fn add_up_loose(&self, other: &Self) -> Self;
    fn mul_up_loose(&self, other: &Self) -> Self;
    fn div_up_loose(&self, other: &Self) -> Self;

    #[inline(always)]
    fn add_down_loose(&self, other: &Self) -> Self {
        self.negated().add_up_loose(&other.negated()).negated()
    }

    #[inline(always)]
    fn mul_down_loose(&self, other: &Self) -> Self {
        self.negated().mul_up_loose(other).negated()
    }

    #[inline(always)]
    fn div_down_loose(&self, other: &Self) -> Self {
        self.negated().div_up_loose(other).negated()
    }
}

/// Two numbers of `f64`. A step outward covers a rounding unless that underflows or overflows, which nothing checks.
///
/// So a formula on them may have a degree of at most 5 in its inputs, where a divisor counts as a factor and is a
/// positive input, and may multiply at most two sums. A sum is 0 or at least 2^-54 of its larger term, so each result
/// is exactly 0, or has a size from 1e-260 to 1e210.
#[derive(Clone, Copy)]
pub(crate) struct Both(Pair);

impl Both {
    /// `None` unless all the inputs are `f64`, and 0 or of ordinary size.
    #[inline(always)]
    pub(crate) fn of<E: Endpoint, const COUNT: usize>(inputs: [[&E; 2]; COUNT]) -> Option<[Self; COUNT]> {
        if E::FIXED_BITS != Some(DOUBLE_BITS) {
            return None;
        }
        let (mut all, mut are_ordinary) = ([Self::one_half(); COUNT], true);
        let is_ordinary = |size: f64| ((size >= LEAST_INPUT) | (size == 0.0)) & (size <= LARGEST_INPUT);
        for (both, [first, second]) in all.iter_mut().zip(inputs) {
            let (first, second) = (first.to_f64(), second.to_f64());
            are_ordinary &= is_ordinary(first.abs()) & is_ordinary(second.abs());
            *both = Self(Pair::new(first, second));
        }
        are_ordinary.then_some(all)
    }

    #[inline(always)]
    pub(crate) fn apart<E: Endpoint>(self) -> [E; 2] {
        let exactly = |number| E::from_double(number, DOUBLE_BITS, Round::Nearest);
        [exactly(self.0.first()), exactly(self.0.swapped().first())]
    }

    #[inline(always)]
    fn above(nearest: Pair) -> Self {
        Self(nearest.plus(nearest.abs().times(Pair::new(STEP, STEP))))
    }
}

macro_rules! operations {
    ($($name:ident($($argument:ident: $Type:ty),*) = $body:expr;)*) => {$(
        #[inline(always)]
        fn $name($($argument: $Type),*) -> Self {
            $body
        }
    )*};
}

impl Loose for Both {
    operations! {
        one_half() = Self(Pair::new(0.5, 0.5));
        negated(self: &Self) = Self(self.0.negated());
        positive_part(self: Self) = Self(Pair::new(0.0, 0.0).max(self.0));
        add_up_loose(self: &Self, other: &Self) = Self::above(self.0.plus(other.0));
        mul_up_loose(self: &Self, other: &Self) = Self::above(self.0.times(other.0));
        div_up_loose(self: &Self, other: &Self) = Self::above(self.0.over(other.0));
    }
}

impl<E: Endpoint> Loose for E {
    operations! {
        one_half() = E::one().half();
        negated(self: &Self) = crate::number::Kernel::negated(self);
        positive_part(self: Self) = self.greater(E::zero());
        add_up_loose(self: &Self, other: &Self) = Endpoint::add_up_loose(self, other);
        mul_up_loose(self: &Self, other: &Self) = Endpoint::mul_up_loose(self, other);
        div_up_loose(self: &Self, other: &Self) = Endpoint::div_up_loose(self, other);
        add_down_loose(self: &Self, other: &Self) = Endpoint::add_down_loose(self, other);
        mul_down_loose(self: &Self, other: &Self) = Endpoint::mul_down_loose(self, other);
        div_down_loose(self: &Self, other: &Self) = Endpoint::div_down_loose(self, other);
    }
}

#[test]
fn two_numbers_at_once_get_the_bounds_that_each_gets_alone() {
    fn formula<T: Loose>([a, b, c]: [T; 3]) -> T {
        let sum = a.add_up_loose(&b.mul_up_loose(&c)).positive_part();
        sum.div_down_loose(&c).mul_down_loose(&sum).add_down_loose(&b.mul_down_loose(&T::one_half()))
    }
    let numbers = [0.0, 0.1, -3.0, 7.3e-40, -2.1e39, 3e-170, 1e200];
    let mut served = 0;
    for (a, b) in numbers.into_iter().flat_map(|a| numbers.map(|b| (a, b))) {
        for c in [0.7, 1.1e-40, 9e39, 1e-200] {
            let Some(both) = Both::of::<f64, 3>([[&a, &b], [&b, &a], [&c, &c]]) else { continue };
            assert_eq!(formula(both).apart::<f64>(), [formula([a, b, c]), formula([b, a, c])], "{a} {b} {c}");
            served += 1;
        }
    }
    assert_eq!(served, 5 * 5 * 3);
}

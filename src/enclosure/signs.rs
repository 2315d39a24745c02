//! The signs that a function may have on a set of points.

use crate::functions::Lack;
use crate::interval::{Endpoint, Interval, Regularity};

/// A set of outcomes: negative, zero, positive and undefined. At each point in question, one of them is the case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Signs(u8);

impl Signs {
    pub(crate) const NEGATIVE: Self = Self(1);
    pub(crate) const ZERO: Self = Self(2);
    pub(crate) const POSITIVE: Self = Self(4);
    pub(crate) const UNDEFINED: Self = Self(8);
    pub(crate) const NOT_NEGATIVE: Self = Self::ZERO.or(Self::POSITIVE);
    pub(crate) const DEFINED: Self = Self::NEGATIVE.or(Self::NOT_NEGATIVE);
    pub(crate) const UNKNOWN: Self = Self::DEFINED.or(Self::UNDEFINED);
    const NONE: Self = Self(0);

    pub(crate) const fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// What is left when both are known to hold.
    pub(crate) fn meet(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub(crate) fn allows(self, other: Self) -> bool {
        self.meet(other) != Self::NONE
    }

    /// Whether every outcome is among those of `other`. No outcome at all is a contradiction, and shows nothing.
    pub(crate) fn is_within(self, other: Self) -> bool {
        self != Self::NONE && self.meet(other) == self
    }

    pub(crate) fn is_single(self) -> bool {
        self.0.count_ones() == 1
    }

    fn only_if(self, is_possible: bool) -> Self {
        if is_possible { self } else { Self::NONE }
    }

    /// Those of -f.
    pub(crate) fn neg(self) -> Self {
        let below = Self::NEGATIVE.only_if(self.allows(Self::POSITIVE));
        let above = Self::POSITIVE.only_if(self.allows(Self::NEGATIVE));
        self.meet(Self::ZERO.or(Self::UNDEFINED)).or(below).or(above)
    }

    /// Those of a sum of two functions that are defined.
    pub(super) fn of_sum(self, other: Self) -> Self {
        let both = self.or(other);
        let may_cancel = self.meet(other.neg()).allows(Self::NEGATIVE.or(Self::POSITIVE));
        if may_cancel {
            return Self::DEFINED;
        }
        both.meet(Self::NEGATIVE.or(Self::POSITIVE)).or(self.meet(other).meet(Self::ZERO))
    }

    /// Those of a function that is defined, with values in `bounds`. A bound that is NaN rules nothing out.
    pub(crate) fn of_bounds<E: Endpoint>(bounds: &Interval<E>) -> Self {
        let (is_never_below, is_never_above) = (bounds.lo >= E::zero(), bounds.hi <= E::zero());
        let is_never_zero = bounds.lo.above_zero() || bounds.hi.below_zero();
        let not_zero = Self::NEGATIVE.only_if(!is_never_below).or(Self::POSITIVE.only_if(!is_never_above));
        not_zero.or(Self::ZERO.only_if(!is_never_zero))
    }

    pub(crate) fn of_image<E: Endpoint>(bounds: &Interval<E>, regularity: Regularity) -> Self {
        match regularity {
            Regularity::Undefined => Self::UNDEFINED,
            Regularity::Partial => Self::of_bounds(bounds).or(Self::UNDEFINED),
            _ => Self::of_bounds(bounds),
        }
    }

    pub(super) fn of_lack(lack: Lack) -> Self {
        match lack {
            Lack::Undefined => Self::UNDEFINED,
            Lack::Unknown => Self::UNKNOWN,
        }
    }
}

/// What a series about a point shows of a function's signs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outlook {
    /// On the piece in question.
    pub(crate) signs: Signs,
    /// It guides the search, and proves nothing.
    pub(crate) lead: Lead,
}

/// The first coefficient of a series that is not known to be 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Lead {
    /// It has one sign, or the function is 0 or undefined throughout.
    Telling,
    /// It is one number, whose sign rounding hides.
    Blurred,
    /// It is a remainder, so more terms may help.
    Remainder,
    Oscillating,
    /// There is no such series.
    Missing,
}

impl Outlook {
    pub(super) fn of_lack(lack: Lack) -> Self {
        Self {
            signs: Signs::of_lack(lack),
            lead: if lack == Lack::Undefined { Lead::Telling } else { Lead::Missing },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SINGLE: [(Signs, f64); 3] = [(Signs::NEGATIVE, -1.0), (Signs::ZERO, 0.0), (Signs::POSITIVE, 1.0)];

    fn of_number(number: f64) -> Signs {
        SINGLE[usize::from(number >= 0.0) + usize::from(number > 0.0)].0
    }

    #[test]
    fn the_signs_of_a_sum_are_just_those_that_occur() {
        let members =
            |signs: Signs| SINGLE.iter().filter(move |(own, _)| signs.allows(*own)).map(|pair| pair.1);
        for (first, second) in
            (1..8).flat_map(|first| (1..8).map(move |second| (Signs(first), Signs(second))))
        {
            let pairs = members(first).flat_map(|a| members(second).map(move |b| (a, b)));
            let sums = pairs.flat_map(|(a, b)| [a + b, 2.0 * a + b, a + 2.0 * b]);
            assert_eq!(first.of_sum(second), sums.map(of_number).fold(Signs::NONE, Signs::or));
            assert_eq!(first.neg(), members(first).map(|a| of_number(-a)).fold(Signs::NONE, Signs::or));
        }
    }

    #[test]
    fn bounds_that_touch_zero_allow_it() {
        assert_eq!(Signs::of_bounds(&Interval::new(-0.0, 1.0)), Signs::NOT_NEGATIVE);
        assert_eq!(Signs::of_bounds(&Interval::new(-1.0, 0.0)), Signs::NOT_NEGATIVE.neg());
        assert_eq!(Signs::of_bounds(&Interval { lo: f64::NAN, hi: f64::NAN }), Signs::DEFINED);
    }
}

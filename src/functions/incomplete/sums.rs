//! The series and the continued fractions of both families. All their elements are positive, so nothing cancels, and
//! wherever one is cut, the rest has plain bounds.

use crate::interval::{Endpoint, Interval};

/// No sum has more terms, and no fraction more levels. Past that, the bounds are only wider.
pub(super) const MOST_TERMS: i32 = 1 << 22;

/// A continued fraction is first cut at this depth.
const FIRST_DEPTH: i32 = 16;

/// One that has lost no more than these many last places to rounding is as narrow as it gets.
const ROUNDING_BITS: i32 = 4;

pub(super) fn positive<E: Endpoint>() -> Interval<E> {
    Interval::new(E::zero(), E::infinity())
}

/// Bounds on 1 + r_1 (1 + r_2 (1 + ...)), if every r lies from 0 to `ratio`.
pub(super) fn geometric<E: Endpoint>(ratio: &Interval<E>) -> Interval<E> {
    let gap = E::one().sub_down(&ratio.hi.clone().greater(E::zero()));
    Interval::new(E::one(), if gap.above_zero() { E::one().div_up(&gap) } else { E::infinity() })
}

/// What a nested sum S_k = 1 + r S_(k+1) is at one level k.
pub(super) enum Level<E> {
    /// r, and bounds on S_k that come cheaply.
    Inner { ratio: Interval<E>, rest: Interval<E> },
    /// S_k itself.
    Last(Interval<E>),
}

/// S_0, to `bits` bits.
pub(super) fn nested_sum<E: Endpoint>(bits: u32, level: impl Fn(i32) -> Level<E>) -> Interval<E> {
    let (mut sum, mut term) = (Interval::int(0), Interval::int(1));
    sum.raise_to(bits);
    for k in 0..MOST_TERMS {
        let (ratio, rest) = match level(k) {
            Level::Inner { ratio, rest } => (ratio, term.mul_out(&rest)),
            Level::Last(rest) => return sum.add_out(&term.mul_out(&rest)),
        };
        if rest.hi <= sum.lo.scaled(-(bits as i32)) {
            return sum.add_out(&rest);
        }
        sum = sum.add_out(&term);
        term = term.mul_out(&ratio);
    }
    sum.add_out(&term.mul_out(&positive()))
}

/// 1/(1 + c_1/(1 + c_2/(1 + ...))), for elements c_k that are not negative. Every tail of it lies from 0 to 1. It is cut
/// ever deeper, until that no longer narrows it.
pub(super) fn continued_fraction<E: Endpoint>(
    bits: u32,
    element: impl Fn(i32) -> Interval<E>,
) -> Interval<E> {
    let one = Interval::int(1);
    let cut_at = |depth: i32| {
        let tail = Interval::new(E::zero(), E::one());
        (1..=depth).rev().fold(tail, |tail, k| element(k).mul_out(&tail).add_out(&one).recip_out())
    };
    let (mut depth, mut bounds) = (FIRST_DEPTH, cut_at(FIRST_DEPTH));
    while bounds.width() > bounds.lo.scaled(ROUNDING_BITS - bits as i32) && depth < MOST_TERMS {
        depth *= 2;
        let next = cut_at(depth);
        let has_stalled =
            next.width() > bounds.width().half() && next.width() < next.lo.scaled(-ROUNDING_BITS);
        bounds = next;
        if has_stalled {
            break;
        }
    }
    bounds
}

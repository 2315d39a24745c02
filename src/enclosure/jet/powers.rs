//! Enclosures of a power's first two derivatives over an interval of bases.

use crate::functions::{Extent, Outer};
use crate::interval::{Endpoint, Image, Interval};

#[inline(always)]
pub(super) fn small_power<E: Endpoint>(u: &Interval<E>, exponent: u8, extent: Extent) -> Outer<E> {
    let n = i32::from(exponent);
    let (first, second) = match (exponent, extent) {
        (2, _) => (u.double_loose(), Interval::int(2)),
        (_, Extent::Point) => (u.powi(exponent - 1).mul_loose(&Interval::int(n)), Interval::entire()),
        _ => (
            u.powi(exponent - 1).mul_loose(&Interval::int(n)),
            u.powi(exponent - 2).mul_loose(&Interval::int(n * (n - 1))),
        ),
    };
    Outer { image: Image::smooth(u.powi(exponent)), first, second }
}

/// u^c for a constant c.
pub(super) fn fixed_power<E: Endpoint>(u: &Interval<E>, c: &Interval<E>, extent: Extent) -> Outer<E> {
    let image = u.pow(c);
    let less_one = c.sub_out(&Interval::int(1));
    // Dividing by u is cheaper than another power, and as tight where u is narrow and nothing is extreme.
    let is_ordinary = image.range.is_bounded() && image.range.mignitude() > E::tiny();
    let (lower, lowest) = if extent != Extent::Box && is_ordinary && !u.has_zero() {
        let lower = image.range.div_out(u);
        (lower.clone(), lower.div_out(u))
    } else {
        (u.pow(&less_one).range, u.pow(&c.sub_out(&Interval::int(2))).range)
    };
    // A negative base with an exponent that is not known exactly is never more than `Partial`.
    Outer { image, first: lower.mul_loose(c), second: lowest.mul_loose(&c.mul_loose(&less_one)) }
}

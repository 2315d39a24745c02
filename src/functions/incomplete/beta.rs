//! The incomplete beta function I_x(a, b) at one x between 0 and 1.

use super::density::beta_factor;
use super::sums::{Level, continued_fraction, geometric, nested_sum};
use crate::functions::special::enclosed::bits_of;
use crate::interval::{Endpoint, Interval};

/// A difference from 1 that has lost more than these many bits is computed directly too.
const MOST_CANCELLED_BITS: i32 = 4;

/// That is not tried where (a + 1) (1 - x) is below 2 to the minus this power, since it would take too many levels.
const SLOW_FRACTION_BITS: i32 = 14;

/// F(1 - b, 1; a + 1; -z) for a b of at most 1, by Gauss's continued fraction: DLMF 15.7.
fn gauss_fraction<E: Endpoint>(a: &Interval<E>, b: &Interval<E>, z: &Interval<E>) -> Interval<E> {
    let plus = |shape: &Interval<E>, whole: i32| shape.add_out(&Interval::int(whole));
    let (total, minus_b) = (a.add_out(b), b.neg());
    continued_fraction(bits_of(z), |k| {
        let m = k / 2;
        let (first, second) = match k % 2 {
            _ if k == 1 => return plus(&minus_b, 1).div_out(&plus(a, 1)).mul_out(z),
            0 => (Interval::int(m), plus(&total, m - 1)),
            _ => (plus(&minus_b, m + 1), plus(a, m)),
        };
        first.div_out(&plus(a, k)).mul_out(&second.div_out(&plus(a, k - 1))).mul_out(z)
    })
}

/// I_x = x^a y^(b - 1)/(a B(a, b)) T(a, b), with y = 1 - x, z = x/y and T(a, b) = F(1 - b, 1; a + 1; -z): DLMF 8.17.9.
///
/// By its series, T(a, b) = 1 + (b - 1) z/(a + 1) T(a + 1, b - 1), whose ratios fall. Once b is at most 1, T is a
/// continued fraction, and so at most 1.
fn directly<E: Endpoint>([a, b]: [&Interval<E>; 2], [x, y]: [&Interval<E>; 2]) -> Interval<E> {
    let (z, one) = (x.div_out(y), Interval::int(1));
    let sum = nested_sum(bits_of(x), |k| {
        let (a, b) = (a.add_out(&Interval::int(k)), b.sub_out(&Interval::int(k)));
        if b.hi <= E::one() {
            return Level::Last(gauss_fraction(&a, &b, &z));
        }
        let ratio = b.sub_out(&one).div_out(&a.add_out(&one)).mul_out(&z);
        Level::Inner { rest: geometric(&ratio).hull(&Interval::int(0)), ratio }
    });
    beta_factor([a, b], [x, y]).div_out(a).div_out(y).mul_out(&sum)
}

/// The direct form converges fast up to x = (a + 1)/(a + b + 2). Past that, I_x(a, b) = 1 - I_y(b, a): DLMF 8.17.4.
pub(super) fn lower<E: Endpoint>([a, b]: [&Interval<E>; 2], x: &Interval<E>) -> Interval<E> {
    let one = Interval::int(1);
    let y = one.sub_out(x);
    let (room_above, room_below) = (a.add_out(&one).mul_out(&y), b.add_out(&one).mul_out(x));
    if room_below.lo <= room_above.lo {
        return directly([a, b], [x, &y]);
    }
    let mut value = one.sub_out(&directly([b, a], [&y, x]));
    let has_cancelled = E::FIXED_BITS.is_some() && value.hi < E::one().scaled(-MOST_CANCELLED_BITS);
    if has_cancelled && room_above.lo > E::one().scaled(-SLOW_FRACTION_BITS) {
        value.narrow_to(directly([a, b], [x, &y]));
    }
    value
}

//! Bounds at any precision on the functions that MPFR lacks: I, K and the spherical ones.

use rug::float::Constant;
use rug::ops::AssignRound;

use super::expansions::remainder_factor_of_i;
use super::recurrence::{Argument, Recurrent};
use crate::functions::special::enclosed::sharpened;
use crate::functions::special::field::Field;
use crate::interval::{Endpoint, Image, Interval, around_mpfr};
use crate::number::{BesselKind, BesselMember, Float, Function, Kernel, Mp};

type Bounds = Interval<Mp>;

/// e^(2x) is below 2 to this power times x. It is the least term of Hankel's expansion, and what K's series cancels.
const BITS_PER_UNIT: f64 = 3.0;

/// Bounds at a positive `x`, rounded outward to its precision.
pub(super) fn around(member: BesselMember, x: &Mp) -> Bounds {
    sharpened(x.bits(), |bits| Image::smooth(with_bits(member, x, bits))).range
}

fn with_bits(member: BesselMember, x: &Mp, bits: u32) -> Bounds {
    let argument = Argument { x: Interval::point(x.clone()).convert(bits), near: x.to_f64(), bits };
    let seeds = if member.kind.is_spherical() {
        let (sine, cosine) = argument.x.sin_cos();
        argument.spherical_seeds(member.kind, sine, cosine)
    } else {
        // Far enough out that the least term of Hankel's expansion is negligible, with room to spare.
        let is_far = argument.near > f64::from(bits) / (BITS_PER_UNIT - 1.0);
        let seed = if is_far { by_hankel } else { by_power_series };
        [0, 1].map(|order| seed(member.kind, order, &argument))
    };
    argument.value(member, seeds)
}

/// I over e^x or K times e^x, of order 0 or 1, from DLMF 10.40.1 and 10.40.2. The remainder of K is at most the first
/// term left out, DLMF 10.40(ii), and so within the bound for I too.
fn by_hankel(kind: BesselKind, order: i32, Argument { x, bits, .. }: &Argument<Bounds>) -> Bounds {
    let signed_x = if kind == BesselKind::I { x.neg() } else { x.clone() };
    let (step, mut term) = (signed_x.recip_out(), <Bounds as Field>::int(1, *bits));
    let (mut sum, mut count) = (Interval::int(0), 0);
    while term.size() > -f64::from(*bits) && count < *bits as i32 {
        (sum, count) = (sum.add_out(&term), count + 1);
        let [below, above] = [-1, 1].map(|sign| Interval::int(2 * order + sign * (2 * count - 1)));
        term = term.mul_out(&step).mul_out(&below).mul_out(&above).div_out(&Interval::int(8 * count));
    }
    let factor = Interval::int(remainder_factor_of_i(count));
    let sum = sum.add_out(&term.mul_out(&factor).mul_out(&Interval::unit()));
    let pi = Mp::enclose_pi(*bits);
    let weight = if kind == BesselKind::I { pi.recip_out() } else { pi };
    sum.mul_out(&weight.div_out(&x.add_out(x)).image(Function::Sqrt).range)
}

/// The same from the power series, DLMF 10.25.2 and 10.31.1. With t_k = (x/2)^(2k + n)/(k! (n + k)!) and h_k the mean
/// of the harmonic numbers H_k and H_(n+k),
///
/// I_n = Σ t_k, and K_n = n/x + (-1)^n (Σ t_k h_k - (ln(x/2) + γ) I_n) for n = 0 and 1.
fn by_power_series(kind: BesselKind, order: i32, argument: &Argument<Bounds>) -> Bounds {
    let cancelled = if kind == BesselKind::K { (BITS_PER_UNIT * argument.near) as u32 } else { 0 };
    let bits = argument.bits + cancelled;
    let (x, one): (Bounds, Bounds) = (argument.x.convert(bits), Field::int(1, bits));
    let half_x = x.div_out(&Interval::int(2));
    let quarter_square = half_x.square_out();

    let mut term = if order == 0 { one.clone() } else { half_x.clone() };
    let mut harmonic = one.mul_out(&Interval::int(order)).div_out(&Interval::int(2));
    let (mut plain, mut weighted) = (Interval::int(0), Interval::int(0));
    let add = |plain: &mut Bounds, weighted: &mut Bounds, term: &Bounds, harmonic: &Bounds| {
        *plain = plain.add_out(term);
        if kind == BesselKind::K {
            *weighted = weighted.add_out(&term.mul_out(harmonic));
        }
    };
    for k in 1.. {
        add(&mut plain, &mut weighted, &term, &harmonic);
        let (low, high) = (Interval::int(k), Interval::int(order + k));
        term = term.mul_out(&quarter_square).div_out(&low).div_out(&high);
        let increase = one.mul_out(&Interval::int(order + 2 * k)).div_out(&low).div_out(&high);
        harmonic = harmonic.add_out(&increase.div_out(&Interval::int(2)));
        let is_negligible = term.size() < plain.size() - f64::from(bits) || !term.lo.above_zero();
        if f64::from(k) > argument.near && is_negligible {
            break;
        }
    }
    // Past k = x each t_k is at most a quarter of the one before, and h_k at most twice. So the rest of either sum is at
    // most twice its first term.
    add(&mut plain, &mut weighted, &term.mul_out(&Interval::new(Mp::int(1), Mp::int(2))), &harmonic);
    if kind == BesselKind::I {
        return plain.mul_out(&x.neg().exp());
    }
    let euler = around_mpfr(&one.lo, |value, round| value.assign_round(Constant::Euler, round));
    let logarithm = half_x.image(Function::Ln).range.add_out(&euler);
    let sum = weighted.sub_out(&logarithm.mul_out(&plain));
    if order == 0 { sum } else { x.recip_out().sub_out(&sum) }.mul_out(&x.exp())
}

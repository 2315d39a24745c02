//! Values and bounds at one point. pxfm has the orders 0 and 1 in `f64`, and MPFR has J and Y of every order.

#[cfg(feature = "mp")]
use super::precise;
use super::recurrence::Argument;
use crate::functions::special::field::Nearest;
#[cfg(feature = "mp")]
use crate::functions::special::field::value_from_bounds;
#[cfg(feature = "mp")]
use crate::interval::around_mpfr;
use crate::interval::{Endpoint, Interval, SpecialBounds, around_pxfm};
#[cfg(feature = "mp")]
use crate::number::Mp;
use crate::number::{BesselKind, BesselMember, DOUBLE_BITS, Parity, SpecialValue};

#[derive(Clone, Copy)]
pub(crate) struct Bessel(pub(crate) BesselMember);

type Routine = fn(f64) -> f64;

/// pxfm's routines for the orders 0 and 1. Those for I and K leave out the exponential.
fn routines(kind: BesselKind) -> Option<[Routine; 2]> {
    match kind {
        BesselKind::J => Some([pxfm::f_j0, pxfm::f_j1]),
        BesselKind::Y => Some([pxfm::f_y0, pxfm::f_y1]),
        BesselKind::I => Some([pxfm::f_i0e, pxfm::f_i1e]),
        BesselKind::K => Some([pxfm::f_k0e, pxfm::f_k1e]),
        BesselKind::SphericalJ | BesselKind::SphericalY => None,
    }
}

/// The routine that is the whole of this function, if there is one.
fn own_routine(BesselMember { kind, order }: BesselMember) -> Option<fn(f64) -> f64> {
    routines(kind).filter(|_| !kind.is_modified())?.get(usize::from(order)).copied()
}

fn value_right_of_zero(member: BesselMember, x: f64) -> f64 {
    if x.is_infinite() {
        return if member.kind == BesselKind::I { x } else { 0.0 };
    }
    if let Some(routine) = own_routine(member) {
        return routine(x);
    }
    let argument = Argument { x: Nearest(x), near: x, bits: DOUBLE_BITS };
    let seeds = match routines(member.kind) {
        Some(routines) => routines.map(|routine| Nearest(routine(x))),
        None => {
            let (sine, cosine) = pxfm::f_sincos(x);
            argument.spherical_seeds(member.kind, Nearest(sine), Nearest(cosine))
        }
    };
    // Where even y_0 overflows, the seeds have no ratio.
    if seeds[0].0.is_infinite() { seeds[0].0 } else { argument.value(member, seeds).0 }
}

fn bounds_right_of_zero(member: BesselMember, x: f64) -> Interval<f64> {
    let usual_size = match member.kind {
        BesselKind::J => x.min(1.0),
        BesselKind::Y => 1.0,
        // I and K have no zeros, and pxfm lacks the others.
        _ => 0.0,
    };
    if let Some(routine) = own_routine(member) {
        return around_pxfm(routine(x), usual_size);
    }
    let argument = Argument { x: Interval::point(x), near: x, bits: DOUBLE_BITS };
    let seeds = match routines(member.kind) {
        Some(routines) => routines.map(|routine| around_pxfm(routine(x), usual_size)),
        None => {
            let (sine, cosine) = x.enclose_sin_cos();
            argument.spherical_seeds(member.kind, sine, cosine)
        }
    };
    argument.value(member, seeds)
}

/// Bounds at any finite point, from a rule for those right of zero. Where there is no value they say nothing.
fn bounds_anywhere<E: Endpoint>(
    member: BesselMember,
    x: &E,
    rule: impl Fn(&E) -> Interval<E>,
) -> Interval<E> {
    match member.parity() {
        _ if x.above_zero() => rule(x),
        _ if x.is_zero() && !member.kind.is_singular() => Interval::int((member.order == 0).into()),
        Parity::Even if x.below_zero() => rule(&x.negated()),
        Parity::Odd if x.below_zero() => rule(&x.negated()).neg(),
        _ => Interval::entire(),
    }
}

impl SpecialValue for Bessel {
    fn of_double(self, x: f64) -> f64 {
        let Self(member) = self;
        match member.parity() {
            _ if x > 0.0 => value_right_of_zero(member, x),
            _ if x == 0.0 && !member.kind.is_singular() => (member.order == 0).into(),
            Parity::Even if x < 0.0 => value_right_of_zero(member, -x),
            Parity::Odd if x < 0.0 => -value_right_of_zero(member, -x),
            _ => f64::NAN,
        }
    }

    #[cfg(feature = "mp")]
    fn of_mpfr(self, x: &rug::Float) -> rug::Float {
        let (BesselMember { kind, order }, bits) = (self.0, x.prec());
        match kind {
            _ if x.is_nan() => x.clone(),
            _ if x.is_infinite() => rug::Float::with_val(bits, self.of_double(x.to_f64())),
            BesselKind::J => x.clone().jn(order.into()),
            BesselKind::Y if *x > 0 => x.clone().yn(order.into()),
            _ => value_from_bounds(x, |x| self.around_mp(x)),
        }
    }
}

impl SpecialBounds for Bessel {
    fn around_double(self, x: f64) -> Interval<f64> {
        bounds_anywhere(self.0, &x, |&x| bounds_right_of_zero(self.0, x))
    }

    #[cfg(feature = "mp")]
    fn around_mp(self, x: &Mp) -> Interval<Mp> {
        let order = self.0.order.into();
        bounds_anywhere(self.0, x, |x| match self.0.kind {
            BesselKind::J => around_mpfr(x, |x, round| x.jn_round(order, round)),
            BesselKind::Y => around_mpfr(x, |x, round| x.yn_round(order, round)),
            _ => precise::around(self.0, x),
        })
    }
}

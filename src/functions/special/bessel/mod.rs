//! Bessel's functions J, Y, I and K and the spherical j and y, all of whole order: their names and their rules.
//!
//! Every derivative comes from the two neighbouring orders, which needs no division by the argument.

mod expansions;
mod points;
#[cfg(feature = "mp")]
mod precise;
mod range;
mod recurrence;

use std::cmp::Ordering;

pub(crate) use points::Bessel;

use crate::functions::calculus::{Asymptotics, Calculus, ExactForm, Lack, Limit, Maybe};
use crate::functions::notation::{MOST_ORDER, Meaning, Notation};
use crate::functions::outer::{Extent, Outer};
use crate::functions::rules::{Analytic, Bounded, Named, Rules, SpecialRules};
use crate::functions::series::{Family, PowerSeries, Term};
use crate::functions::symbols::{Built, Symbols};
use crate::interval::{Endpoint, Image, Interval};
use crate::number::BesselKind::{self, I, J, K, SphericalJ, SphericalY, Y};
use crate::number::{BesselMember, Breaks, Float, Kernel, Pair, Parity, Primitive, Special, chain};

pub(crate) const J0: Notation = Notation::unary("j0", Meaning::Special(of_order(J, 0).0));
pub(crate) const J1: Notation = Notation::unary("j1", Meaning::Special(of_order(J, 1).0));
pub(crate) const BESSEL_J: Notation =
    Notation::with_order("besselj", -MOST_ORDER..=MOST_ORDER, |n| of_order(J, n));
pub(crate) const BESSEL_Y: Notation =
    Notation::with_order("bessely", -MOST_ORDER..=MOST_ORDER, |n| of_order(Y, n));
pub(crate) const BESSEL_I: Notation =
    Notation::with_order("besseli", -MOST_ORDER..=MOST_ORDER, |n| of_order(I, n));
pub(crate) const BESSEL_K: Notation =
    Notation::with_order("besselk", -MOST_ORDER..=MOST_ORDER, |n| of_order(K, n));
pub(crate) const SPHERICAL_J: Notation =
    Notation::with_order("sphericalj", 0..=MOST_ORDER, |n| of_order(SphericalJ, n));
pub(crate) const SPHERICAL_Y: Notation =
    Notation::with_order("sphericaly", 0..=MOST_ORDER, |n| of_order(SphericalY, n));

/// A function of any whole order, and whether it must be negated. That of order -n is that of order n, times (-1)^n for
/// J and Y: DLMF 10.4.1, 10.27.1 and 10.27.3.
const fn of_order(kind: BesselKind, order: i32) -> (Special, bool) {
    let is_negated = matches!(kind, J | Y) && order < 0 && order % 2 != 0;
    (Special::Bessel(BesselMember { kind, order: order.unsigned_abs() as u16 }), is_negated)
}

/// C_n' = (below C_(n-1) + above C_(n+1))/divisor. For n = 0, `below` is 0.
#[derive(Clone, Copy)]
struct Slope {
    below: i32,
    above: i32,
    divisor: i32,
}

impl Slope {
    /// DLMF 10.6.1, 10.29.1 and 10.51.1.
    fn of(BesselMember { kind, order }: BesselMember) -> Self {
        let (below, above, divisor) = match (kind, i32::from(order)) {
            (I, 0) => (0, 1, 1),
            (_, 0) => (0, -1, 1),
            (J | Y, _) => (1, -1, 2),
            (I, _) => (1, 1, 2),
            (K, _) => (-1, -1, 2),
            (SphericalJ | SphericalY, n) => (n, -n - 1, 2 * n + 1),
        };
        Self { below, above, divisor }
    }
}

/// The first `count` derivatives, starting with the function itself. `of` gives each member that this needs, `share`
/// multiplies by a fraction that is not 0, and `add` adds.
fn derivatives_by_neighbours<T: Clone>(
    member: BesselMember,
    count: usize,
    of: impl FnMut(BesselMember) -> T,
    share: impl Fn(&T, i32, i32) -> T,
    add: impl Fn(&T, &T) -> T,
) -> Vec<T> {
    let orders = |reach: u16| member.order.saturating_sub(reach)..=member.order + reach;
    let most_reach = count as u16 - 1;
    // A row has one derivative of the orders around n. The next derivative has one order less at each end.
    let mut row: Vec<T> = orders(most_reach).map(|order| member.with_order(order)).map(of).collect();
    let mut derivatives = Vec::with_capacity(count);
    for reach in (0..=most_reach).rev() {
        let at = |order: u16| &row[usize::from(order - orders(reach).start())];
        derivatives.push(at(member.order).clone());
        let Some(next_reach) = reach.checked_sub(1) else { break };
        let slope_at = |order: u16| {
            let Slope { below, above, divisor } = Slope::of(member.with_order(order));
            let upper = share(at(order + 1), above, divisor);
            if order == 0 { upper } else { add(&share(at(order - 1), below, divisor), &upper) }
        };
        row = orders(next_reach).map(slope_at).collect();
    }
    derivatives
}

/// A function of one sign of its argument, from a `rule` for a positive one.
fn by_symmetry<C: Calculus>(
    with: C,
    member: BesselMember,
    u: &C::Value,
    rule: impl FnOnce(&C::Value) -> Maybe<C::Value>,
) -> Maybe<C::Value> {
    match (with.sign(u)?, member.parity()) {
        (Ordering::Greater, _) => rule(u),
        (Ordering::Less, Parity::Even) => rule(&with.neg(u)),
        (Ordering::Less, Parity::Odd) => Ok(with.neg(&rule(&with.neg(u))?)),
        _ if member.kind.is_singular() => Err(Lack::Undefined),
        _ => Err(Lack::Unknown),
    }
}

impl Named for Bessel {
    const NOTATIONS: &[&Notation] =
        &[&J0, &J1, &BESSEL_J, &BESSEL_Y, &BESSEL_I, &BESSEL_K, &SPHERICAL_J, &SPHERICAL_Y];
}

impl SpecialRules for Bessel {
    fn written(self) -> (&'static Notation, Option<u16>) {
        let notation = match (self.0.kind, self.0.order) {
            (J, 0) => return (&J0, None),
            (J, 1) => return (&J1, None),
            (J, _) => &BESSEL_J,
            (Y, _) => &BESSEL_Y,
            (I, _) => &BESSEL_I,
            (K, _) => &BESSEL_K,
            (SphericalJ, _) => &SPHERICAL_J,
            (SphericalY, _) => &SPHERICAL_Y,
        };
        (notation, Some(self.0.order))
    }

    fn breaks(self) -> Breaks {
        Breaks::Nowhere
    }
}

impl Bounded for Bessel {
    fn image<E: Endpoint>(self, u: &Interval<E>) -> Image<E> {
        range::image(self.0, u)
    }
}

impl Family for Bessel {
    fn member(self, step: u16) -> Primitive {
        Primitive::Bessel(self.0.with_order(self.0.order + step))
    }

    fn ranges<E: Endpoint>(self, u: &Interval<E>, count: usize) -> Option<Vec<Interval<E>>> {
        range::of_modified_orders(self.0, u, count)
    }
}

impl Rules for Bessel {
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        let (at, Slope { below, above, divisor }) =
            (|order| u.re.0.apply_special(Self(self.0.with_order(order))), Slope::of(self.0));
        let upper = at(self.0.order + 1) / F::int(divisor) * F::int(above);
        // Where the higher order overflows it rules, and the lower one might cancel it to NaN.
        let slope = match self.0.order.checked_sub(1).filter(|_| upper.is_finite()) {
            Some(lower) => at(lower) / F::int(divisor) * F::int(below) + upper,
            None => upper,
        };
        chain(u, at(self.0.order), slope)
    }

    fn derivatives<E: Endpoint>(self, u: &Interval<E>, extent: Extent) -> Outer<E> {
        let image = self.image(u);
        let of = |member| if member == self.0 { image.range.clone() } else { range::image(member, u).range };
        let share = |value: &Interval<E>, above, below| {
            value.div_out(&Interval::int(below)).mul_out(&Interval::int(above))
        };
        let count = if extent == Extent::Point { 2 } else { 3 };
        let derivatives = derivatives_by_neighbours(self.0, count, of, share, Interval::add_out);
        Outer { first: derivatives[1].clone(), second: extent.curvature(|| derivatives[2].clone()), image }
    }

    fn slope<S: Symbols>(self, with: &mut S, u: S::Id, _: S::Id) -> Built<S> {
        let Slope { below, above, divisor } = Slope::of(self.0);
        let mut multiple = |weight: i32, order| {
            let neighbour = with.special(Special::Bessel(self.0.with_order(order)), u)?;
            with.times(weight.abs().into(), neighbour)
        };
        let upper = multiple(above, self.0.order + 1)?;
        let Some(lower) = self.0.order.checked_sub(1) else {
            return with.signed(upper, above.signum().into());
        };
        let lower = multiple(below, lower)?;
        let sum = with.sum(lower, (below * above).signum().into(), upper)?;
        let divisor = with.int(divisor.into())?;
        let size = with.quotient(sum, divisor)?;
        with.signed(size, below.signum().into())
    }

    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        let itself = |u: &C::Value| with.apply(Primitive::Bessel(self.0), u);
        if !self.0.kind.is_singular() {
            return itself(u);
        }
        by_symmetry(with, self.0, u, |u| match itself(u) {
            Err(Lack::Unknown) if self.0.kind == SphericalY => {
                expansions::spherical_y_written_out(with, self.0.order, u)
            }
            result => result,
        })
    }
}

impl Analytic for Bessel {
    fn is_analytic_on<E: Endpoint>(self, u: &Interval<E>) -> bool {
        !self.0.kind.is_singular() || u.lo.above_zero()
    }

    fn is_costly(self) -> bool {
        true
    }

    fn exact<X: ExactForm>(self, u: &X) -> Option<X> {
        u.unevaluated(Primitive::Bessel(self.0))
    }

    fn series<S: PowerSeries>(self, u: &S, count: usize) -> S {
        let head = u.head();
        let lowest = self.0.order.saturating_sub(count as u16 - 1);
        let members =
            head.apply_each(Self(self.0.with_order(lowest)), usize::from(self.0.order - lowest) + count);
        let of = |member: BesselMember| members[usize::from(member.order - lowest)].clone();
        let share = |term: &S::Term, above, below| term.div(&head.int(below).div(&head.int(above)));
        u.composed(&derivatives_by_neighbours(self.0, count, of, share, Term::add))
    }

    /// At 0, a short Taylor series would have few terms that are not 0, and Y and K have none.
    fn expansion_at_level<A: Asymptotics>(self, with: A, u: &A::Value) -> Maybe<A::Value> {
        let degree = usize::from(self.0.order) + 2 * expansions::EVEN_TERMS as usize;
        let taylor = || with.taylor(Primitive::Bessel(self.0), u);
        match self.0.kind {
            Y | K => taylor().or_else(|_| expansions::logarithmic_near_zero(with, self.0, u)),
            J | I | SphericalJ if with.is_cut_before(degree, u)? => {
                expansions::entire_near_zero(with, self.0, u).or_else(|_| taylor())
            }
            _ => taylor(),
        }
    }

    fn expansion_at_infinity<A: Asymptotics>(self, with: A, u: &A::Value) -> Maybe<A::Value> {
        by_symmetry(with, self.0, u, |u| {
            if self.0.kind.is_modified() {
                return expansions::modified_far_out(with, self.0, u);
            }
            // The modulus is huge before the turn, where Landau's bound still serves J.
            if self.0.kind == J && with.range(u).lo <= A::End::int(self.0.order.max(1).into()) {
                let decay = with.positive_power(u, &with.fraction(-1, 3))?;
                return with.scaled(&decay, with.oscillation(range::LANDAU));
            }
            expansions::waves_far_out(with, self.0, u)
        })
    }

    fn limit(self, of: Limit) -> Option<Limit> {
        let by_parity = |sign| if self.0.parity() == Parity::Odd { sign } else { Ordering::Greater };
        match (self.0.kind, of) {
            (J | I | SphericalJ, Limit::Zero(sign)) if self.0.order > 0 => Some(Limit::Zero(by_parity(sign))),
            (Y | SphericalY, Limit::Zero(Ordering::Greater)) => Some(Limit::Infinity(Ordering::Less)),
            (K, Limit::Zero(Ordering::Greater)) => Some(Limit::Infinity(Ordering::Greater)),
            (K, Limit::Infinity(Ordering::Greater)) => Some(Limit::Zero(Ordering::Greater)),
            (I, Limit::Infinity(sign)) => Some(Limit::Infinity(by_parity(sign))),
            _ => None,
        }
    }
}

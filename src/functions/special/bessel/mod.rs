//! Bessel's functions J_n of the first kind and of whole order.
//!
//! Every derivative comes from J_n' = (J_(n-1) - J_(n+1))/2: DLMF 10.6.1.

use std::cmp::Ordering;

use super::field::{Field, Nearest};
use crate::functions::calculus::{Asymptotics, Calculus, Constant, ExactForm, Limit, Maybe};
use crate::functions::notation::{MOST_ORDER, Meaning, Notation};
use crate::functions::outer::{Extent, Outer};
use crate::functions::rules::{Analytic, Bounded, Named, Rules, SpecialRules};
use crate::functions::series::{PowerSeries, Term};
use crate::functions::symbols::{Built, Symbols};
#[cfg(feature = "mp")]
use crate::interval::around_mpfr;
use crate::interval::{Endpoint, Image, Interval, SpecialBounds, around_pxfm};
#[cfg(feature = "mp")]
use crate::number::Mp;
use crate::number::{
    Breaks, DOUBLE_BITS, Float, Function, Pair, Primitive, Round, Special, SpecialValue, chain,
};

pub(crate) const J0: Notation = Notation::unary("j0", Meaning::Special(Special::Bessel(0)));
pub(crate) const J1: Notation = Notation::unary("j1", Meaning::Special(Special::Bessel(1)));
pub(crate) const BESSEL_J: Notation = Notation::with_order("besselj", -MOST_ORDER..=MOST_ORDER, |order| {
    let (Bessel(size), is_negated) = Bessel::of_any(order);
    (Special::Bessel(size), is_negated)
});

/// |J_n(x)| is at most this times x^(-1/3), for every order. L. J. Landau, "Bessel functions: monotonicity and
/// bounds", J. London Math. Soc. 61 (2000).
const LANDAU: f64 = 0.7858;

/// J of an order above 1 at a positive `x`, from `first`, which is J_0 and J_1 there. `whole` is x rounded down.
///
/// The recurrence J_(k+1) = (2k/x) J_k - J_(k-1), DLMF 10.6.1, is stable upward while the order is below x. Above x it
/// gives the ratios of successive orders downward, each of which lies between 0 and 1.
fn by_recurrence<T: Field>(order: u16, x: &T, whole: f64, first: [T; 2], bits: u32) -> T {
    let (order, int) = (i32::from(order), |value| T::int(value, bits));
    let (turn, factor) = (order.min(whole as i32).max(1), |k: i32| int(2 * k).div(x));
    let [_, at_turn] =
        (1..turn).fold(first, |[before, last], k| [last.clone(), factor(k).mul(&last).sub(&before)]);
    if turn == order {
        return at_turn;
    }
    let (mut ratio, mut product) = (int(0).or(&int(1)), at_turn);
    for k in (turn + 1..=2 * order + bits as i32).rev() {
        ratio = int(1).div(&factor(k).sub(&ratio));
        if k <= order {
            product = product.mul(&ratio);
        }
    }
    product
}

/// J_n, with its order.
#[derive(Clone, Copy)]
pub(crate) struct Bessel(pub(crate) u16);

impl Bessel {
    /// J of any whole order, and whether it must be negated: J_-n is (-1)^n J_n.
    fn of_any(order: i32) -> (Self, bool) {
        (Self(order.unsigned_abs() as u16), order < 0 && order % 2 != 0)
    }

    /// J_n(-x) is (-1)^n J_n(x).
    fn is_negated_at(self, x: f64) -> bool {
        x < 0.0 && self.0 % 2 == 1
    }

    /// A bound on |J| of this order and every higher one: the least of 1, Landau's bound, and the first term of its
    /// series, |u/2|^n/n!. DLMF 10.14.1 and 10.14.4.
    fn envelope<E: Endpoint>(self, u: &Interval<E>) -> E {
        let landau = Interval::point(E::from_double(LANDAU, DOUBLE_BITS, Round::Up));
        let far = landau.div_out(&Interval::point(u.mignitude()).image(Function::Cbrt).range).hi;
        let half = u.magnitude().mul_up(&E::one().half());
        let near = (1..=i32::from(self.0)).fold(E::one(), |term, k| term.mul_up(&half).div_up(&E::int(k)));
        // That term falls with the order only from here on.
        let falls = half <= E::int(self.0.into());
        far.lesser(E::one()).lesser(if falls { near } else { E::one() })
    }

    /// J'' is a mean of three neighbouring orders, and a function is within max|f''| w^2/8 of its chord of width w.
    fn range<E: Endpoint>(self, u: &Interval<E>) -> Interval<E> {
        if u.is_point() {
            return u.lo.enclose_special(self);
        }
        let around_zero = |radius: E| Interval::new(radius.negated(), radius);
        let envelope = around_zero(self.envelope(u));
        if !u.is_bounded() {
            return envelope;
        }
        let (width, curvature) = (u.hi.sub_up(&u.lo), Self(self.0.saturating_sub(2)).envelope(u));
        let sag = curvature.mul_up(&width).mul_up(&width).div_up(&E::int(8));
        let chord = u.lo.enclose_special(self).hull(&u.hi.enclose_special(self));
        chord.add_out(&around_zero(sag)).meet(&envelope)
    }
}

impl Named for Bessel {
    const NOTATIONS: &[&Notation] = &[&J0, &J1, &BESSEL_J];
}

impl SpecialRules for Bessel {
    fn written(self) -> (&'static Notation, Option<u16>) {
        match self.0 {
            0 => (&J0, None),
            1 => (&J1, None),
            order => (&BESSEL_J, Some(order)),
        }
    }

    fn breaks(self) -> Breaks {
        Breaks::Nowhere
    }
}

impl SpecialValue for Bessel {
    fn of_double(self, x: f64) -> f64 {
        match self.0 {
            0 => pxfm::f_j0(x),
            1 => pxfm::f_j1(x),
            _ if x == 0.0 => 0.0,
            order => {
                let size = x.abs();
                let first = [pxfm::f_j0(size), pxfm::f_j1(size)].map(Nearest);
                let Nearest(value) = by_recurrence(order, &Nearest(size), size.floor(), first, DOUBLE_BITS);
                if self.is_negated_at(x) { -value } else { value }
            }
        }
    }

    #[cfg(feature = "mp")]
    fn of_mpfr(self, x: &rug::Float) -> rug::Float {
        x.clone().jn(self.0.into())
    }
}

impl SpecialBounds for Bessel {
    fn around_double(self, x: f64) -> Interval<f64> {
        let size = x.abs();
        match self.0 {
            order if x == 0.0 => Interval::int((order == 0).into()),
            0 | 1 => around_pxfm(self.of_double(x), size.min(1.0)),
            order => {
                let first = [Self(0), Self(1)].map(|function| function.around_double(size));
                let value = by_recurrence(order, &Interval::point(size), size.floor(), first, DOUBLE_BITS);
                (if self.is_negated_at(x) { value.neg() } else { value }).meet(&Interval::unit())
            }
        }
    }

    #[cfg(feature = "mp")]
    fn around_mp(self, x: &Mp) -> Interval<Mp> {
        around_mpfr(x, |x, round| x.jn_round(self.0.into(), round))
    }
}

impl Bounded for Bessel {
    fn image<E: Endpoint>(self, u: &Interval<E>) -> Image<E> {
        Image::smooth(self.range(u))
    }
}

impl Rules for Bessel {
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        let at = |order| u.re.0.apply_special(Self(order));
        let slope = match self.0 {
            0 => -at(1),
            order => (at(order - 1) - at(order + 1)).half(),
        };
        chain(u, at(self.0), slope)
    }

    fn derivatives<E: Endpoint>(self, u: &Interval<E>, extent: Extent) -> Outer<E> {
        let of = |order| match Self::of_any(order) {
            (function, true) => function.range(u).neg(),
            (function, false) => function.range(u),
        };
        let (n, image) = (i32::from(self.0), self.image(u));
        let first = of(n - 1).sub_out(&of(n + 1)).div_out(&Interval::int(2));
        let second = extent.curvature(|| {
            of(n - 2).add_out(&of(n + 2)).sub_out(&image.range.double_loose()).div_out(&Interval::int(4))
        });
        Outer { image, first, second }
    }

    fn slope<S: Symbols>(self, with: &mut S, u: S::Id, _: S::Id) -> Built<S> {
        let Some(lower) = self.0.checked_sub(1) else {
            let size = with.special(Special::Bessel(1), u)?;
            return with.negative(size);
        };
        let (below, above) =
            (with.special(Special::Bessel(lower), u)?, with.special(Special::Bessel(self.0 + 1), u)?);
        let (difference, two) = (with.sum(below, -1, above)?, with.int(2)?);
        with.quotient(difference, two)
    }

    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        with.apply(Primitive::Bessel(self.0), u)
    }
}

impl Analytic for Bessel {
    fn needs_positive(self) -> bool {
        false
    }

    fn is_costly(self) -> bool {
        true
    }

    fn exact<X: ExactForm>(self, u: &X) -> Option<X> {
        u.unevaluated(Primitive::Bessel(self.0))
    }

    fn series<S: PowerSeries>(self, u: &S, count: usize) -> S {
        let (head, n, reach) = (u.head(), i32::from(self.0), count as i32 - 1);
        let of = |order| match Self::of_any(order) {
            (Self(size), true) => head.apply(Primitive::Bessel(size)).neg(),
            (Self(size), false) => head.apply(Primitive::Bessel(size)),
        };
        // A row has one derivative of the orders around n. The next derivative has one order less at each end.
        let mut row: Vec<_> = (n - reach..=n + reach).map(of).collect();
        let mut derivatives = Vec::with_capacity(count);
        while let Some(middle) = row.get(row.len() / 2) {
            derivatives.push(middle.clone());
            row = row.windows(3).map(|three| three[0].add(&three[2].neg()).div(&head.int(2))).collect();
        }
        u.composed(&derivatives)
    }

    /// Near 0, a short Taylor series would have no term that is not 0. But for every real u,
    /// J_n(u) = (u/2)^n/n! (1 - θ u^2/(4(n + 1))) with θ from 0 to 1, by 1 - t^2/2 <= cos t <= 1 in Poisson's integral,
    /// DLMF 10.9.4.
    fn expansion_at_level<A: Asymptotics>(self, with: A, u: &A::Value) -> Maybe<A::Value> {
        if !with.is_cut_before(self.0.into(), u)? {
            return with.taylor(Primitive::Bessel(self.0), u);
        }
        let order = i32::from(self.0);
        let weight = (1..=order).fold(with.fraction(1, 1), |weight, k| weight.mul(&with.fraction(1, 2 * k)));
        let lead = with.scaled(&with.whole_power(u, order)?, weight)?;
        let next_over_lead = with.scaled(&with.square(u)?, with.fraction(1, 4 * (order + 1)))?;
        with.mul(&lead, &with.one_less_part_of(&next_over_lead)?)
    }

    /// By Landau's bound.
    fn expansion_at_infinity<A: Asymptotics>(self, with: A, u: &A::Value) -> Maybe<A::Value> {
        let size = if with.sign(u)? == Ordering::Less { with.neg(u) } else { u.clone() };
        let oscillation = with.oscillation(LANDAU);
        with.scaled(&with.positive_power(&size, &with.fraction(-1, 3))?, oscillation)
    }

    fn limit(self, _: Limit) -> Option<Limit> {
        None
    }
}

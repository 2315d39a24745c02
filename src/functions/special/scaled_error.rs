//! The scaled complementary error function, erfcx(x) = exp(x^2) erfc(x).
//!
//! Its derivative of order n is (-2)^n n! g_n, where g_n = exp(x^2) i^n erfc(x) is a repeated integral: DLMF 7.18.4. Each
//! g_n is positive and falls on the whole line.

use std::cmp::Ordering::{Greater, Less};

use super::enclosed::{
    Enclosed, FIRST_GUARD_BITS, between_ends, between_ends_of_each, bits_of, by_enclosure, range,
};
use crate::functions::calculus::{Asymptotics, Calculus, Constant, ExactForm, Lack, Limit, Maybe};
use crate::functions::notation::{Meaning, Notation};
use crate::functions::outer::{Extent, Outer};
use crate::functions::rules::{Analytic, Bounded, Named, Rules, SpecialRules};
use crate::functions::series::{Family, PowerSeries, Term};
use crate::functions::symbols::{Built, Symbols};
use crate::interval::{Endpoint, Image, Interval, with_endpoint};
use crate::number::{Breaks, Float, Function, Pair, Primitive, Round, Special, chain};

pub(crate) const SCALED_ERFC: Notation = Notation::unary("erfcx", Meaning::Special(Special::ScaledErfc));

/// The continued fraction serves where x^2 is above this share of the bits. It then takes about half as many levels as
/// there are bits.
const FRACTION_START: f64 = 1.0 / 8.0;

/// Where the precision is fixed, it also serves if the recurrence would lose more bits than this.
const MOST_LOST_BITS: f64 = 24.0;

/// g_(-1) = 2/sqrt(pi)
fn bell_height<E: Endpoint>(bits: u32) -> Interval<E> {
    Interval::int(2).div_out(&range(Function::Sqrt, &E::enclose_pi(bits)))
}

/// g_0 to g_n, from 2n g_n = g_(n-2) - 2x g_(n-1): DLMF 7.18.7. For a large positive x that cancels.
fn by_recurrence<E: Endpoint>(order: i32, x: &Interval<E>, bits: u32) -> Vec<Interval<E>> {
    let start = range(Function::Exp, &x.square_out()).mul_out(&range(Function::Erfc, x));
    let (doubled, mut all) = (x.mul_out(&Interval::int(2)), vec![bell_height(bits), start]);
    for n in 1..=order {
        let (before, last) = (&all[n as usize - 1], &all[n as usize]);
        all.push(before.sub_out(&doubled.mul_out(last)).div_out(&Interval::int(2 * n)));
    }
    all[1..].iter().map(|value| value.max(&Interval::int(0))).collect()
}

/// The bits that the recurrence loses up to this order. Its other solution is g_n(-x), whose ratio to g_n(x) is about
/// exp(x sqrt(8n)).
fn lost_bits(order: i32, x: f64) -> f64 {
    x.max(0.0) * (8.0 * f64::from(order)).sqrt() / std::f64::consts::LN_2
}

/// g_0 to g_n for a positive x, as products of the ratios r_n = g_n/g_(n-1). By the same recurrence,
/// r_n = 1/(2x + 2 (n + 1) r_(n+1)), and all that is known of the deepest ratio is that it is positive: Gautschi (1961).
fn by_continued_fraction<E: Endpoint>(order: i32, x: &Interval<E>, bits: u32) -> Vec<Interval<E>> {
    // Between the depths n and N, an error shrinks by about exp(-x sqrt(8) (sqrt(N) - sqrt(n))) while N is above x^2.
    let gain = f64::from(bits) * std::f64::consts::LN_2 / 8.0_f64.sqrt() / x.lo.to_f64();
    let while_deep = (f64::from(order + 1).sqrt() + gain).powi(2);
    // Below x^2 each level gains about 2 log2(x) bits, less those of its depth.
    let while_shallow = f64::from(bits) / x.lo.log2_size().max(1.0);
    let depth = (while_deep + while_shallow) as i32 + 2;

    let doubled = x.mul_out(&Interval::int(2));
    let (mut ratio, mut ratios) = (Interval::new(E::zero(), E::infinity()), Vec::new());
    for n in (0..=depth).rev() {
        ratio = ratio.mul_out(&Interval::int(2 * (n + 1))).add_out(&doubled).recip_out();
        if n <= order {
            ratios.push(ratio.clone());
        }
    }
    let product = |product: &mut Interval<E>, ratio| {
        *product = product.mul_out(ratio);
        Some(product.clone())
    };
    ratios.iter().rev().scan(bell_height(bits), product).collect()
}

/// g_0 to g_n at a finite number, computed at its precision.
fn up_to<E: Endpoint>(order: i32, x: &E) -> Vec<Interval<E>> {
    let (point, bits) = (Interval::point(x.clone()), x.bits());
    let is_far = x.to_f64() > (FRACTION_START * f64::from(bits)).sqrt();
    let is_lossy = E::FIXED_BITS.is_some() && lost_bits(order, x.to_f64()) > MOST_LOST_BITS;
    if is_far || is_lossy {
        by_continued_fraction(order, &point, bits)
    } else {
        by_recurrence(order, &point, bits)
    }
}

/// g_n, with its order.
#[derive(Clone, Copy)]
pub(crate) struct RepeatedErfc(pub(crate) u16);

impl Enclosed for RepeatedErfc {
    fn at<E: Endpoint>(self, x: &E) -> Image<E> {
        Image::smooth(match (x.is_finite(), x.above_zero()) {
            (true, _) => up_to(self.0.into(), x).swap_remove(self.0.into()),
            (false, true) => Interval::int(0),
            (false, false) => Interval::new(E::zero(), E::infinity()),
        })
    }
}

impl Family for RepeatedErfc {
    fn member(self, step: u16) -> Primitive {
        Primitive::RepeatedErfc(self.0 + step)
    }

    /// Each is monotone.
    fn ranges<E: Endpoint>(self, u: &Interval<E>, count: usize) -> Option<Vec<Interval<E>>> {
        let (last, bits) = (i32::from(self.0) + count as i32 - 1, bits_of(u));
        let at = |x: &E| {
            let spare = FIRST_GUARD_BITS + lost_bits(last, x.to_f64()).min(bits.into()) as u32;
            up_to(last, &x.convert::<E>(bits + spare, Round::Nearest)).split_off(self.0.into())
        };
        let ranges = u.is_bounded().then(|| between_ends_of_each(u, at))?;
        Some(ranges.iter().map(|range| range.convert(bits)).collect())
    }
}

impl Bounded for RepeatedErfc {
    fn image<E: Endpoint>(self, u: &Interval<E>) -> Image<E> {
        let mut values = between_ends(self, u);
        // The end without a bound must not loosen the bound from the other.
        if !u.lo.is_finite() {
            values.lo = between_ends(self, &Interval::point(u.hi.clone())).lo;
        }
        Image::smooth(values)
    }
}

impl Analytic for RepeatedErfc {
    fn is_analytic_on<E: Endpoint>(self, _: &Interval<E>) -> bool {
        true
    }

    fn is_costly(self) -> bool {
        true
    }

    fn exact<X: ExactForm>(self, u: &X) -> Option<X> {
        match (self.0, u.integer()) {
            (0, Some(0)) => Some(X::whole(1)),
            _ => u.unevaluated(Primitive::RepeatedErfc(self.0)),
        }
    }

    /// g_n' = -2 (n + 1) g_(n+1)
    fn series<S: PowerSeries>(self, u: &S, count: usize) -> S {
        let (head, mut factor) = (u.head(), u.head().int(1));
        let derivative = |(order, value): (u16, S::Term)| {
            let value = value.mul(&factor);
            factor = factor.mul(&head.int(-2 * (i32::from(order) + 1)));
            value
        };
        u.composed(&(self.0..).zip(head.apply_each(self, count)).map(derivative).collect::<Vec<_>>())
    }

    fn expansion_at_level<A: Asymptotics>(self, with: A, u: &A::Value) -> Maybe<A::Value> {
        with.taylor(Primitive::RepeatedErfc(self.0), u)
    }

    /// For a positive u, erfcx u = (1 - 1/(2u^2) + 3/(4u^4) - ...)/(u sqrt(pi)), as for erfc: DLMF 7.12(i). And
    /// erfcx(-u) = 2 exp(u^2) - erfcx u.
    fn expansion_at_infinity<A: Asymptotics>(self, with: A, u: &A::Value) -> Maybe<A::Value> {
        let half = with.fraction(1, 2);
        let of_positive = |u: &A::Value| {
            let lead = with.scaled(&with.inverse(u)?, with.pi().pow(&half.neg()))?;
            with.mul(&lead, &with.alternating(u, (1..).step_by(2).map(|odd| with.fraction(odd, 2)), 2)?)
        };
        match (self.0, with.sign(u)?) {
            (0, Greater) => of_positive(u),
            (0, Less) => {
                let growth = with.scaled(&with.exponential(&with.square(u)?)?, with.fraction(2, 1))?;
                with.sub(&growth, &of_positive(&with.neg(u))?)
            }
            _ => Err(Lack::Unknown),
        }
    }

    fn limit(self, of: Limit) -> Option<Limit> {
        match of {
            Limit::Infinity(Less) => Some(Limit::Infinity(Greater)),
            Limit::Infinity(_) => Some(Limit::Zero(Greater)),
            Limit::Zero(_) => None,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct ScaledErfc;

/// Above this, erfcx(x) is 1/(x sqrt(pi)) to the last place. pxfm's routine overflows near the end of the range.
const FIRST_TERM_START: f64 = 1e10;

by_enclosure!(ScaledErfc, |_, x: f64| match x > FIRST_TERM_START {
    true => std::f64::consts::FRAC_2_SQRT_PI / 2.0 / x,
    false => pxfm::f_erfcx(x),
});

impl Enclosed for ScaledErfc {
    fn at<E: Endpoint>(self, x: &E) -> Image<E> {
        RepeatedErfc(0).at(x)
    }
}

impl Named for ScaledErfc {
    const NOTATIONS: &[&Notation] = &[&SCALED_ERFC];
}

impl SpecialRules for ScaledErfc {
    fn written(self) -> (&'static Notation, Option<u16>) {
        (&SCALED_ERFC, None)
    }

    fn breaks(self) -> Breaks {
        Breaks::Nowhere
    }
}

impl Bounded for ScaledErfc {
    fn image<E: Endpoint>(self, u: &Interval<E>) -> Image<E> {
        RepeatedErfc(0).image(u)
    }
}

impl Rules for ScaledErfc {
    /// The slope 2x erfcx(x) - 2/sqrt(pi) cancels for a large x, where it is taken from g_1.
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        let (x, value, bits) = (&u.re.0, u.re.0.apply_special(self), u.re.0.bits());
        let half_slope = if *x > F::one() {
            let integral = with_endpoint!(F, E => {
                between_ends::<E>(RepeatedErfc(1), &Interval::point(x.clone()).convert(bits)).convert::<F>(bits)
            });
            -integral.typical()
        } else {
            x.mul_near(&value) - F::one() / F::pi(bits).apply(Function::Sqrt)
        };
        chain(u, value, half_slope.scaled(1))
    }

    fn derivatives<E: Endpoint>(self, u: &Interval<E>, extent: Extent) -> Outer<E> {
        let times = |order, factor| RepeatedErfc(order).image(u).range.mul_loose(&Interval::int(factor));
        Outer { image: self.image(u), first: times(1, -2), second: extent.curvature(|| times(2, 8)) }
    }

    fn slope<S: Symbols>(self, with: &mut S, u: S::Id, value: S::Id) -> Built<S> {
        let (product, pi) = (with.product(u, value)?, with.pi()?);
        let half_height = with.inverse_root(pi)?;
        let half_slope = with.sum(product, -1, half_height)?;
        with.times(2, half_slope)
    }

    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        with.apply(Primitive::RepeatedErfc(0), u)
    }
}

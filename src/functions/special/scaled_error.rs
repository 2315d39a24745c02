//! The scaled complementary error function, erfcx(x) = exp(x^2) erfc(x).
//!
//! Its derivative of order n is (-2)^n n! g_n, where g_n = exp(x^2) i^n erfc(x) is a repeated integral: DLMF 7.18.4. Each
//! g_n is positive and falls on the whole line.

use std::cmp::Ordering::{Greater, Less};

use super::enclosed::{Enclosed, between_ends, by_enclosure, range};
use crate::functions::calculus::{Asymptotics, Calculus, Constant, ExactForm, Lack, Limit, Maybe};
use crate::functions::notation::{Meaning, Notation};
use crate::functions::outer::{Extent, Outer};
use crate::functions::rules::{Analytic, Bounded, Named, Rules, SpecialRules};
use crate::functions::series::{PowerSeries, Term};
use crate::functions::symbols::{Built, Symbols};
use crate::interval::{Endpoint, Image, Interval, with_endpoint};
use crate::number::{Breaks, Float, Function, Pair, Primitive, Special, chain};

pub(crate) const SCALED_ERFC: Notation = Notation::unary("erfcx", Meaning::Special(Special::ScaledErfc));

/// The continued fraction serves where x^2 is above this share of the bits. It then takes about half as many levels as
/// there are bits.
const FRACTION_START: f64 = 1.0 / 8.0;

/// g_(-1) = 2/sqrt(pi)
fn bell_height<E: Endpoint>(bits: u32) -> Interval<E> {
    Interval::int(2).div_out(&range(Function::Sqrt, &E::enclose_pi(bits)))
}

/// g_n from 2n g_n = g_(n-2) - 2x g_(n-1): DLMF 7.18.7. For a large positive x that cancels.
fn by_recurrence<E: Endpoint>(order: i32, x: &Interval<E>, bits: u32) -> Interval<E> {
    let start = range(Function::Exp, &x.square_out()).mul_out(&range(Function::Erfc, x));
    let doubled = x.mul_out(&Interval::int(2));
    let next = |(before, last): (Interval<E>, Interval<E>), n: i32| {
        let new = before.sub_out(&doubled.mul_out(&last)).div_out(&Interval::int(2 * n));
        (last, new)
    };
    (1..=order).fold((bell_height(bits), start), next).1
}

/// g_n for a positive x, as a product of the ratios r_n = g_n/g_(n-1). By the same recurrence,
/// r_n = 1/(2x + 2 (n + 1) r_(n+1)), and all that is known of the deepest ratio is that it is positive: Gautschi (1961).
fn by_continued_fraction<E: Endpoint>(order: i32, x: &Interval<E>, bits: u32) -> Interval<E> {
    // Between the depths n and N, an error shrinks by about exp(-x sqrt(8) (sqrt(N) - sqrt(n))) while N is above x^2.
    let gain = f64::from(bits) * std::f64::consts::LN_2 / 8.0_f64.sqrt() / x.lo.to_f64();
    let while_deep = (f64::from(order + 1).sqrt() + gain).powi(2);
    // Below x^2 each level gains about 2 log2(x) bits, less those of its depth.
    let while_shallow = f64::from(bits) / x.lo.log2_size().max(1.0);
    let depth = (while_deep + while_shallow) as i32 + 2;

    let doubled = x.mul_out(&Interval::int(2));
    let (mut ratio, mut product) = (Interval::new(E::zero(), E::infinity()), bell_height(bits));
    for n in (0..=depth).rev() {
        ratio = ratio.mul_out(&Interval::int(2 * (n + 1))).add_out(&doubled).recip_out();
        if n <= order {
            product = product.mul_out(&ratio);
        }
    }
    product
}

/// g_n, with its order.
#[derive(Clone, Copy)]
pub(crate) struct RepeatedErfc(pub(crate) u16);

impl Enclosed for RepeatedErfc {
    fn at<E: Endpoint>(self, x: &E) -> Image<E> {
        let (order, point, bits) = (i32::from(self.0), Interval::point(x.clone()), x.bits());
        let is_far = x.to_f64() > (FRACTION_START * f64::from(bits)).sqrt();
        Image::smooth(match (x.is_finite(), is_far) {
            (false, true) => Interval::int(0),
            (false, false) => Interval::new(E::zero(), E::infinity()),
            (true, true) => by_continued_fraction(order, &point, bits),
            (true, false) => by_recurrence(order, &point, bits).max(&Interval::int(0)),
        })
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
        let derivative = |order: u16| {
            let value = head.apply(Primitive::RepeatedErfc(order)).mul(&factor);
            factor = factor.mul(&head.int(-2 * (i32::from(order) + 1)));
            value
        };
        u.composed(&(self.0..).take(count).map(derivative).collect::<Vec<_>>())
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

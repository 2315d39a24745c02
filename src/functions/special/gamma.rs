//! The gamma function Γ, the logarithm of its magnitude, and the derivatives ψ_n of that logarithm.
//!
//! All have their poles at 0 and the negative integers. Their series and expansions are taken right of zero, where the
//! recurrence Γ(u + 1) = u Γ(u) carries any other argument: DLMF 5.5.1.

use std::cmp::Ordering;

use super::bernoulli::stirling_ratios;
use super::enclosed::between_ends_of_each;
use super::field::{Field, Nearest};
#[cfg(feature = "mp")]
use super::gamma_precise::Routine;
use super::hurwitz::{hurwitz, hurwitz_from};
use crate::functions::calculus::{Asymptotics, Calculus, Constant, ExactForm, Lack, Limit, Maybe};
use crate::functions::elementary::{Abs, Ln};
use crate::functions::notation::{MOST_ORDER, Meaning, Notation};
use crate::functions::outer::{Extent, Outer};
use crate::functions::rules::{Analytic, Bounded, Named, Rules, SpecialRules};
use crate::functions::series::{Family, PowerSeries, Term};
use crate::functions::symbols::{Built, Symbols};
use crate::interval::{Endpoint, Image, Interval, Regularity, SpecialBounds, around_pxfm};
use crate::number::{Breaks, Float, Function, Pair, Primitive, Special, SpecialValue, chain};
#[cfg(feature = "mp")]
use crate::number::{Kernel, Mp};

pub(crate) const GAMMA: Notation = Notation::unary("gamma", Meaning::Special(Special::Gamma));
pub(crate) const LOG_GAMMA: Notation = Notation::unary("lgamma", Meaning::Special(Special::LogGamma));
pub(crate) const DIGAMMA: Notation = Notation::unary("digamma", Meaning::Special(Special::Polygamma(0)));
pub(crate) const POLYGAMMA: Notation =
    Notation::with_order("polygamma", 0..=MOST_ORDER, |order| (Special::Polygamma(order as u16), false));

/// An argument is carried at most this many steps to the right.
const MOST_SHIFT: f64 = 256.0;

/// The greatest whole argument at which ln Γ is written as the logarithm of a product.
const MOST_EXACT_ARGUMENT: i64 = 256;

fn is_pole<F: Float>(x: &F) -> bool {
    !x.above_zero() && x.is_integer()
}

#[cfg(feature = "mp")]
fn unless_pole(x: &rug::Float, routine: impl FnOnce(rug::Float) -> rug::Float) -> rug::Float {
    let x = Mp(x.clone());
    if is_pole(&x) { Mp::nan().0 } else { routine(x.0) }
}

/// The image of `u`, from a function's `range` on an interval that has no pole strictly inside.
fn across_poles<E: Endpoint>(
    function: impl SpecialBounds,
    u: &Interval<E>,
    range: impl Fn(&Interval<E>) -> Interval<E>,
) -> Image<E> {
    if u.is_point() && is_pole(&u.lo) {
        return Image::undefined();
    }
    let range =
        |part: &Interval<E>| if part.is_point() { part.lo.enclose_special(function) } else { range(part) };
    let has_pole = !u.lo.above_zero() && u.lo.apply(Function::Ceil) <= u.hi;
    // The first integer strictly right of the lower end.
    let cut = u.lo.apply(Function::Floor).add_down(&E::one());
    let range = if !u.lo.below_zero() || u.hi <= cut {
        range(u)
    } else if cut > u.lo && (cut.is_zero() || u.hi <= cut.add_down(&E::one())) {
        let left = range(&Interval::new(u.lo.clone(), cut.clone()));
        left.hull(&range(&Interval::new(cut, u.hi.clone())))
    } else {
        Interval::entire()
    };
    Image::new(range, if has_pole { Regularity::Partial } else { Regularity::Smooth })
}

/// Bounds on a function at the ends of `u`. At a pole or at infinity it has no value, and no bound comes from there.
fn at_ends<E: Endpoint>(function: impl SpecialBounds, u: &Interval<E>) -> [Interval<E>; 2] {
    let at =
        |x: &E| if x.is_finite() && !is_pole(x) { x.enclose_special(function) } else { Interval::entire() };
    [at(&u.lo), at(&u.hi)]
}

/// A convex function lies above its tangents at both ends, and is greatest at an end.
fn convex_range<E: Endpoint>(
    values: [Interval<E>; 2],
    slopes: [Interval<E>; 2],
    u: &Interval<E>,
) -> Interval<E> {
    let ([left, right], [left_slope, right_slope]) = (values, slopes);
    let width = u.hi.sub_up(&u.lo);
    let from_left = left.lo.add_down(&left_slope.lo.lesser(E::zero()).mul_down(&width));
    let from_right = right.lo.sub_down(&right_slope.hi.greater(E::zero()).mul_up(&width));
    Interval::new(from_left.greater(from_right), left.hi.greater(right.hi))
}

/// The range of ln |Γ| between two poles. It is convex there, since ψ_1 is a sum of squares: DLMF 5.15.1.
fn logarithm_between_poles<E: Endpoint>(u: &Interval<E>) -> Interval<E> {
    let range = convex_range(at_ends(LogGamma, u), at_ends(Polygamma(0), u), u);
    // Right of zero the least value is -0.1214..., which is above -1/8.
    let least = if u.lo.below_zero() { -E::infinity() } else { E::int(-1).scaled(-3) };
    Interval::new(range.lo.greater(least), range.hi)
}

/// ψ_n for n above 0, which is (-1)^(n + 1) n! times the sum of (x + k)^-(n + 1): DLMF 5.15. For a negative `x`,
/// `floor` must be given.
fn polygamma<T: Field>(order: u16, x: &T, floor: Option<&T>, bits: u32) -> T {
    let (s, one) = (i32::from(order) + 1, T::int(1, bits));
    let sum = match floor {
        None => hurwitz(s, x, bits),
        // The terms left of zero are those from 1 - fraction up to 1 - x, mirrored.
        Some(floor) => {
            let mirrored = hurwitz(s, &floor.add(&one).sub(x), bits).sub(&hurwitz(s, &one.sub(x), bits));
            let rest = hurwitz(s, &x.sub(floor), bits);
            if s % 2 == 0 { rest.add(&mirrored) } else { rest.sub(&mirrored) }
        }
    };
    (1..s).fold(T::int(0, bits).sub(&sum), |product, k| product.mul(&T::int(-k, bits)))
}

/// The same for a positive `x`, and each order from `first` on.
fn polygammas<T: Field>(first: u16, x: &T, bits: u32) -> impl Iterator<Item = T> {
    let first = i32::from(first);
    let mut factor = (1..first).fold(T::int(-1, bits), |product, k| product.mul(&T::int(-k, bits)));
    (first..).zip(hurwitz_from(first + 1, x, bits)).map(move |(order, sum)| {
        factor = factor.mul(&T::int(-order, bits));
        sum.mul(&factor)
    })
}

fn polygamma_near<F: Float>(order: u16, x: &F) -> F {
    let floor = x.below_zero().then(|| Nearest(x.apply(Function::Floor)));
    polygamma(order, &Nearest(x.clone()), floor.as_ref(), x.bits()).0
}

fn polygamma_out<E: Endpoint>(order: u16, x: &E) -> Interval<E> {
    let floor = x.below_zero().then(|| Interval::point(x.apply(Function::Floor)));
    polygamma(order, &Interval::point(x.clone()), floor.as_ref(), x.bits())
}

/// (-1)^n n!
fn signed_factorial<C: Calculus>(with: C, n: i32) -> C::Constant {
    (1..=n).fold(with.fraction(1, 1), |product, k| product.mul(&with.fraction(-k, 1)))
}

/// A function of u from its value at u + n, for an n that makes that positive. `step_back` is given the value so far
/// with each of u, u + 1, ..., u + n - 1.
fn from_the_right<C: Calculus>(
    with: C,
    u: &C::Value,
    of_positive: impl FnOnce(&C::Value) -> Maybe<C::Value>,
    step_back: impl Fn(&C::Value, &C::Value) -> Maybe<C::Value>,
) -> Maybe<C::Value> {
    let steps = (1.0 - with.range(u).lo.to_f64()).ceil().max(0.0);
    if steps > MOST_SHIFT {
        return Err(Lack::Unknown);
    }
    let shifted = with.plus(u, steps as i32)?;
    if with.sign(&shifted)? != Ordering::Greater {
        return Err(Lack::Unknown);
    }
    (0..steps as i32).try_fold(of_positive(&shifted)?, |value, step| step_back(&value, &with.plus(u, step)?))
}

#[derive(Clone, Copy)]
pub(crate) struct Gamma;

impl Named for Gamma {
    const NOTATIONS: &[&Notation] = &[&GAMMA];
}

impl SpecialRules for Gamma {
    fn written(self) -> (&'static Notation, Option<u16>) {
        (&GAMMA, None)
    }

    fn breaks(self) -> Breaks {
        Breaks::Nowhere
    }
}

impl SpecialValue for Gamma {
    fn of_double(self, x: f64) -> f64 {
        if is_pole(&x) { f64::NAN } else { pxfm::f_tgamma(x) }
    }

    #[cfg(feature = "mp")]
    fn of_mpfr(self, x: &rug::Float) -> rug::Float {
        unless_pole(x, |x| Routine::Gamma.value(x))
    }
}

impl SpecialBounds for Gamma {
    /// It has no zeros, so its error is relative to its value alone.
    fn around_double(self, x: f64) -> Interval<f64> {
        around_pxfm(self.of_double(x), 0.0)
    }

    #[cfg(feature = "mp")]
    fn around_mp(self, x: &Mp) -> Interval<Mp> {
        Routine::Gamma.bounds(x)
    }
}

impl Bounded for Gamma {
    fn image<E: Endpoint>(self, u: &Interval<E>) -> Image<E> {
        across_poles(self, u, |u| {
            let size = logarithm_between_poles(u).image(Function::Exp).range;
            let is_negative = u.lo.below_zero() && !u.lo.apply(Function::Floor).half().is_integer();
            if is_negative { size.neg() } else { size }
        })
    }
}

impl Rules for Gamma {
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        let value = u.re.0.apply_special(self);
        let slope = u.re.0.apply_special(Polygamma(0)) * &value;
        chain(u, value, slope)
    }

    /// Γ' = Γ ψ_0 and Γ'' = Γ (ψ_0^2 + ψ_1).
    fn derivatives<E: Endpoint>(self, u: &Interval<E>, extent: Extent) -> Outer<E> {
        let (image, rate) = (self.image(u), Polygamma(0).image(u).range);
        let second = extent.curvature(|| {
            image.range.mul_loose(&rate.square_loose().add_loose(&Polygamma(1).image(u).range))
        });
        Outer { first: image.range.mul_loose(&rate), second, image }
    }

    fn slope<S: Symbols>(self, with: &mut S, u: S::Id, value: S::Id) -> Built<S> {
        let rate = with.special(Special::Polygamma(0), u)?;
        with.product(value, rate)
    }

    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        let of_positive = |u: &C::Value| with.apply(Primitive::Exp, &with.apply(Primitive::LogGamma, u)?);
        from_the_right(with, u, of_positive, |value, factor| with.quotient(value, factor))
    }
}

/// ln |Γ|
#[derive(Clone, Copy)]
pub(crate) struct LogGamma;

impl Named for LogGamma {
    const NOTATIONS: &[&Notation] = &[&LOG_GAMMA];
}

impl SpecialRules for LogGamma {
    fn written(self) -> (&'static Notation, Option<u16>) {
        (&LOG_GAMMA, None)
    }

    fn breaks(self) -> Breaks {
        Breaks::Nowhere
    }
}

impl SpecialValue for LogGamma {
    fn of_double(self, x: f64) -> f64 {
        if is_pole(&x) { f64::NAN } else { pxfm::f_lgamma(x) }
    }

    #[cfg(feature = "mp")]
    fn of_mpfr(self, x: &rug::Float) -> rug::Float {
        unless_pole(x, |x| Routine::LogGamma.value(x))
    }
}

impl SpecialBounds for LogGamma {
    fn around_double(self, x: f64) -> Interval<f64> {
        if x == 1.0 || x == 2.0 { Interval::int(0) } else { around_pxfm(self.of_double(x), 1.0) }
    }

    #[cfg(feature = "mp")]
    fn around_mp(self, x: &Mp) -> Interval<Mp> {
        Routine::LogGamma.bounds(x)
    }
}

impl Bounded for LogGamma {
    fn image<E: Endpoint>(self, u: &Interval<E>) -> Image<E> {
        across_poles(self, u, logarithm_between_poles)
    }
}

impl Rules for LogGamma {
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        chain(u, u.re.0.apply_special(self), u.re.0.apply_special(Polygamma(0)))
    }

    fn derivatives<E: Endpoint>(self, u: &Interval<E>, extent: Extent) -> Outer<E> {
        let second = extent.curvature(|| Polygamma(1).image(u).range);
        Outer { image: self.image(u), first: Polygamma(0).image(u).range, second }
    }

    fn slope<S: Symbols>(self, with: &mut S, u: S::Id, _: S::Id) -> Built<S> {
        with.special(Special::Polygamma(0), u)
    }

    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        let step_back = |value: &C::Value, factor: &C::Value| {
            with.sub(value, &Ln.reduced(with, &Abs.reduced(with, factor)?)?)
        };
        from_the_right(with, u, |u| with.apply(Primitive::LogGamma, u), step_back)
    }
}

impl Analytic for LogGamma {
    fn is_analytic_on<E: Endpoint>(self, u: &Interval<E>) -> bool {
        u.lo.above_zero()
    }

    fn is_costly(self) -> bool {
        true
    }

    fn exact<X: ExactForm>(self, u: &X) -> Option<X> {
        match u.integer() {
            Some(n @ 1..=MOST_EXACT_ARGUMENT) => {
                (1..n).try_fold(X::whole(1), |factorial, k| factorial.product(&X::whole(k)))?.ln()
            }
            _ => u.unevaluated(Primitive::LogGamma),
        }
    }

    fn series<S: PowerSeries>(self, u: &S, count: usize) -> S {
        let mut derivatives = u.head().apply_each(Polygamma(0), count - 1);
        derivatives.insert(0, u.head().apply(Primitive::LogGamma));
        u.composed(&derivatives)
    }

    fn expansion_at_level<A: Asymptotics>(self, with: A, u: &A::Value) -> Maybe<A::Value> {
        with.taylor(Primitive::LogGamma, u)
    }

    /// Stirling's series, (u - 1/2) ln u - u + ln(2 pi)/2 + 1/(12u) - 1/(360u^3) + ...: DLMF 5.11.1
    /// and 5.11(ii).
    fn expansion_at_infinity<A: Asymptotics>(self, with: A, u: &A::Value) -> Maybe<A::Value> {
        if with.sign(u)? != Ordering::Greater {
            return Err(Lack::Unknown);
        }
        let half = with.fraction(1, 2);
        let lead = with.mul(&with.sub(u, &with.constant(half.clone()))?, &with.logarithm(u)?)?;
        let level = with.pi().mul(&with.fraction(2, 1)).apply(Primitive::Ln).mul(&half);
        let share = with.alternating(u, stirling_ratios(with, -1), 1)?;
        let correction = with.mul(&with.scaled(&with.inverse(u)?, with.fraction(1, 12))?, &share)?;
        with.sum(&with.sub(&lead, u)?, &with.sum(&with.constant(level), &correction)?)
    }

    fn limit(self, _: Limit) -> Option<Limit> {
        None
    }
}

/// ψ_n, with its order. ψ_0 is the digamma function, and the only one that pxfm and MPFR have.
#[derive(Clone, Copy)]
pub(crate) struct Polygamma(pub(crate) u16);

impl Named for Polygamma {
    const NOTATIONS: &[&Notation] = &[&DIGAMMA, &POLYGAMMA];
}

impl SpecialRules for Polygamma {
    fn written(self) -> (&'static Notation, Option<u16>) {
        if self.0 == 0 { (&DIGAMMA, None) } else { (&POLYGAMMA, Some(self.0)) }
    }

    fn breaks(self) -> Breaks {
        Breaks::Nowhere
    }
}

impl SpecialValue for Polygamma {
    fn of_double(self, x: f64) -> f64 {
        match self.0 {
            _ if is_pole(&x) => f64::NAN,
            0 => pxfm::f_digamma(x),
            order => polygamma_near(order, &x),
        }
    }

    #[cfg(feature = "mp")]
    fn of_mpfr(self, x: &rug::Float) -> rug::Float {
        unless_pole(
            x,
            |x| if self.0 == 0 { Routine::Digamma.value(x) } else { polygamma_near(self.0, &Mp(x)).0 },
        )
    }
}

impl SpecialBounds for Polygamma {
    fn around_double(self, x: f64) -> Interval<f64> {
        if self.0 == 0 { around_pxfm(self.of_double(x), 1.0) } else { polygamma_out(self.0, &x) }
    }

    #[cfg(feature = "mp")]
    fn around_mp(self, x: &Mp) -> Interval<Mp> {
        if self.0 == 0 { Routine::Digamma.bounds(x) } else { polygamma_out(self.0, x) }
    }
}

impl Bounded for Polygamma {
    /// Those of odd order are sums of even powers, and so positive. Between poles, those of even order therefore rise,
    /// and those of odd order are convex. Right of zero, ψ_n has the sign of (-1)^(n + 1) for n above 0.
    fn image<E: Endpoint>(self, u: &Interval<E>) -> Image<E> {
        let Self(order) = self;
        across_poles(self, u, |u| {
            let ([left, right], is_right_of_zero) = (at_ends(self, u), !u.lo.below_zero());
            if order % 2 == 0 {
                let is_negative = order > 0 && is_right_of_zero;
                return Interval::new(
                    left.lo,
                    if is_negative { right.hi.lesser(E::zero()) } else { right.hi },
                );
            }
            let range = match is_right_of_zero {
                true => Interval::new(right.lo, left.hi),
                false => convex_range([left, right], at_ends(Self(order + 1), u), u),
            };
            Interval::new(range.lo.greater(E::zero()), range.hi)
        })
    }
}

impl Family for Polygamma {
    fn member(self, step: u16) -> Primitive {
        Primitive::Polygamma(self.0 + step)
    }

    /// Right of zero each is monotone.
    fn ranges<E: Endpoint>(self, u: &Interval<E>, count: usize) -> Option<Vec<Interval<E>>> {
        let at = |x: &E| {
            let digamma = (self.0 == 0).then(|| x.enclose_special(self));
            digamma
                .into_iter()
                .chain(polygammas(self.0.max(1), &Interval::point(x.clone()), x.bits()))
                .take(count)
                .collect()
        };
        (u.lo.above_zero() && u.is_bounded()).then(|| between_ends_of_each(u, at))
    }
}

impl Rules for Polygamma {
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        chain(u, u.re.0.apply_special(self), u.re.0.apply_special(Self(self.0 + 1)))
    }

    fn derivatives<E: Endpoint>(self, u: &Interval<E>, extent: Extent) -> Outer<E> {
        let second = extent.curvature(|| Self(self.0 + 2).image(u).range);
        Outer { image: self.image(u), first: Self(self.0 + 1).image(u).range, second }
    }

    fn slope<S: Symbols>(self, with: &mut S, u: S::Id, _: S::Id) -> Built<S> {
        with.special(Special::Polygamma(self.0 + 1), u)
    }

    /// ψ_n(u) = ψ_n(u + 1) - (-1)^n n!/u^(n + 1): DLMF 5.15.
    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        let n = i32::from(self.0);
        let step_back = |value: &C::Value, factor: &C::Value| {
            with.sub(value, &with.scaled(&with.whole_power(factor, -n - 1)?, signed_factorial(with, n))?)
        };
        from_the_right(with, u, |u| with.apply(Primitive::Polygamma(self.0), u), step_back)
    }
}

impl Analytic for Polygamma {
    fn is_analytic_on<E: Endpoint>(self, u: &Interval<E>) -> bool {
        u.lo.above_zero()
    }

    fn is_costly(self) -> bool {
        true
    }

    fn exact<X: ExactForm>(self, u: &X) -> Option<X> {
        u.unevaluated(Primitive::Polygamma(self.0))
    }

    fn series<S: PowerSeries>(self, u: &S, count: usize) -> S {
        u.composed(&u.head().apply_each(self, count))
    }

    fn expansion_at_level<A: Asymptotics>(self, with: A, u: &A::Value) -> Maybe<A::Value> {
        with.taylor(Primitive::Polygamma(self.0), u)
    }

    fn expansion_at_infinity<A: Asymptotics>(self, with: A, u: &A::Value) -> Maybe<A::Value> {
        match (with.sign(u)?, self.0) {
            (Ordering::Greater, 0) => digamma_far_out(with, u),
            (Ordering::Greater, order) => polygamma_far_out(with, order.into(), u),
            _ => Err(Lack::Unknown),
        }
    }

    fn limit(self, _: Limit) -> Option<Limit> {
        None
    }
}

/// ψ_0(u) = ln u - 1/(2u) - 1/(12u^2) + 1/(120u^4) - ...: DLMF 5.11.2 and 5.11(ii).
fn digamma_far_out<A: Asymptotics>(with: A, u: &A::Value) -> Maybe<A::Value> {
    let lead = with.sub(&with.logarithm(u)?, &with.scaled(&with.inverse(u)?, with.fraction(1, 2))?)?;
    let series =
        with.alternating(u, [with.fraction(1, 12)].into_iter().chain(stirling_ratios(with, 0)), 2)?;
    with.sum(&lead, &with.plus(&series, -1)?)
}

/// ψ_n(u) = (-1)^(n - 1) (n - 1)!/u^n (1 + n/(2u) (1 + (n + 1)/(6u) (1 - ...))). These are the partial sums in
/// `hurwitz.rs`, between any two neighbours of which the whole lies.
fn polygamma_far_out<A: Asymptotics>(with: A, n: i32, u: &A::Value) -> Maybe<A::Value> {
    let over_u = |above, below| with.scaled(&with.inverse(u)?, with.fraction(above, below));
    let remainder = with.mul(&over_u(n + 1, 6)?, &with.alternating(u, stirling_ratios(with, n), 0)?)?;
    let series = with.plus(&with.mul(&over_u(n, 2)?, &with.plus(&remainder, 1)?)?, 1)?;
    let lead = with.scaled(&with.whole_power(&with.inverse(u)?, n)?, signed_factorial(with, n - 1))?;
    with.mul(&lead, &series)
}

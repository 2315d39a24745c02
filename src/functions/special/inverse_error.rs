//! The inverses of erf on (-1, 1) and of erfc on (0, 2): DLMF 7.17. Up to its sign, the slope of either at the value y is
//! sqrt(pi)/2 exp(y^2).

use std::cmp::Ordering::{Greater, Less};

use super::enclosed::{Enclosed, between_ends, bits_of, by_enclosure, range};
use super::inverse::{bracket, converged, refined};
use super::scaled_error::ScaledErfc;
use crate::functions::calculus::{Asymptotics, Calculus, Constant, ExactForm, Lack, Limit, Maybe};
use crate::functions::notation::{Meaning, Notation};
use crate::functions::outer::{Extent, Outer};
use crate::functions::rules::{Analytic, Bounded, Named, Rules, SpecialRules};
use crate::functions::series::{PowerSeries, Term};
use crate::functions::symbols::{Built, Symbols};
use crate::interval::{Endpoint, Image, Interval, Regularity};
use crate::number::{Breaks, Float, Function, Kernel, Pair, Primitive, Round, Special, chain};

pub(crate) const ERF_INVERSE: Notation = Notation::unary("erfinv", Meaning::Special(Special::InverseErf));
pub(crate) const ERFC_INVERSE: Notation = Notation::unary("erfcinv", Meaning::Special(Special::InverseErfc));

/// How often an expansion is put into its own equation. Each time gives one more term.
const REFINEMENTS: usize = 2;

fn half_root_pi<F: Float>(bits: u32) -> F {
    F::pi(bits).apply(Function::Sqrt).half()
}

fn slope_near<F: Float>(y: &F) -> F {
    y.mul_near(y).apply(Function::Exp) * half_root_pi::<F>(y.bits())
}

/// The y with erf y = x, for an x from 0 to 1/2.
fn central<E: Endpoint>(x: &E) -> Interval<E> {
    let point = Interval::point(x.clone());
    if x.is_zero() {
        return point;
    }
    let start = E::from_double(pxfm::f_erfinv(x.to_f64()), x.bits(), Round::Nearest);
    let guess = converged(start, |y| x.sub_near(&y.apply(Function::Erf)) * slope_near(y) + y);
    bracket(&guess, &Interval::new(E::zero(), E::one()), |y| range(Function::Erf, y).sub_out(&point))
}

/// The y with erfc y = x, for an x from 0 to 1/2. Newton's method works on ln erfc y = ln erfcx y - y^2, which is concave.
fn tail<E: Endpoint>(x: &E) -> Interval<E> {
    let (limits, bits) = (Interval::new(E::zero(), E::infinity()), x.bits());
    if x.is_zero() {
        return limits;
    }
    let (double, target) = (x.to_f64(), x.apply(Function::Ln));
    let start = match double.is_normal() {
        true => E::from_double(pxfm::f_erfcinv(double), bits, Round::Nearest),
        false => target.negated().apply(Function::Sqrt),
    };
    let guess = converged(start, |y| {
        let scaled = y.apply_special(ScaledErfc);
        let excess = scaled.apply(Function::Ln) - y.mul_near(y) - &target;
        excess * scaled * half_root_pi::<E>(bits) + y
    });
    bracket(&guess, &limits, |y| Interval::point(x.clone()).sub_out(&range(Function::Erfc, y)))
}

/// The image under a function that is monotone on an open `domain`, and unbounded at its ends.
fn image_within<E: Endpoint>(function: impl Enclosed, u: &Interval<E>, domain: [i32; 2]) -> Image<E> {
    let domain = Interval::new(E::int(domain[0]), E::int(domain[1]));
    if u.hi <= domain.lo || u.lo >= domain.hi {
        return Image::undefined();
    }
    let mut inside = u.meet(&domain);
    inside.raise_to(bits_of(u));
    let [first, last] = [&inside.lo, &inside.hi].map(|end| Interval::point(end.clone()));
    let values = match (inside.lo == domain.lo, inside.hi == domain.hi) {
        (false, false) => return Image::smooth(between_ends(function, &inside)),
        (true, true) => Interval::entire(),
        (true, false) => towards(between_ends(function, &first), between_ends(function, &last)),
        (false, true) => towards(between_ends(function, &last), between_ends(function, &first)),
    };
    Image::new(values, Regularity::Partial)
}

/// From the value at one end to the infinity that the bounds at the `open` end reach.
fn towards<E: Endpoint>(open: Interval<E>, value: Interval<E>) -> Interval<E> {
    if open.hi.is_finite() { Interval::new(open.lo, value.hi) } else { Interval::new(value.lo, open.hi) }
}

/// With the slope r of erfinv, and its curvature 2 y r^2.
fn outer<E: Endpoint>(image: Image<E>, bits: u32) -> Outer<E> {
    let mut y = image.range.clone();
    y.raise_to(bits);
    let factor = range(Function::Sqrt, &E::enclose_pi(bits)).div_out(&Interval::int(2));
    let first = range(Function::Exp, &y.square_out()).mul_loose(&factor);
    let ratio = y.double_loose().mul_loose(&first);
    Outer::with_ratio(image, first, &ratio)
}

fn slope_formula<S: Symbols>(with: &mut S, y: S::Id) -> Built<S> {
    let (square, pi, two) = (with.square(y)?, with.pi()?, with.int(2)?);
    let (growth, root) = (with.call(Function::Exp, square)?, with.call(Function::Sqrt, pi)?);
    let factor = with.quotient(root, two)?;
    with.product(factor, growth)
}

/// The series that starts with `head` and has the rate r = `sign` sqrt(pi)/2 exp(y^2), for which r' = r (y^2)'.
fn series_from<S: PowerSeries>(u: &S, head: S::Term, sign: i32, count: usize) -> S {
    let factor = u.pi().pow(&u.int(1).div(&u.int(2))).div(&u.int(2 * sign));
    let growth = S::cut(vec![head.clone()]).square(1).apply(Primitive::Exp, 1);
    let mut rate = vec![growth.mul(&S::constant(factor), 1).head().clone()];
    let (slopes, mut y, mut square_slopes) = (u.slopes(), vec![head], Vec::new());
    for k in 1..count {
        y.push(S::integrated(&slopes, &rate));
        square_slopes.push(S::convolved(&y, &y).mul(&y[0].int(k as i32)));
        rate.push(S::integrated(&square_slopes, &rate));
    }
    S::cut(y)
}

/// erfcinv for a positive u of at most exp(-2). With s = -ln u, the equation is y^2 = s + ln erfcx y. Since erfcx is at
/// most 1 there, y is at most sqrt(s), and by DLMF 7.8.2 it is more than half of that.
fn beside_zero<A: Asymptotics>(with: A, u: &A::Value) -> Maybe<A::Value> {
    if with.sign(u)? != Greater {
        return Err(Lack::Unknown);
    }
    let (s, half) = (with.neg(&with.logarithm(u)?), with.fraction(1, 2));
    if with.range(&s).lo < A::End::int(2) {
        return Err(Lack::Unknown);
    }
    let start =
        with.scaled(&with.mul(&with.positive_power(&s, &half)?, &with.between(1, 2))?, half.clone())?;
    Ok(refined(start, REFINEMENTS, |y| {
        let square = with.sum(&s, &with.logarithm(&with.apply(Primitive::RepeatedErfc(0), y)?)?)?;
        with.positive_power(&square, &half)
    }))
}

/// `Ok` if u is inside the open `domain`.
fn check_inside<C: Calculus>(with: C, u: &C::Value, [start, end]: [i32; 2]) -> Maybe<()> {
    let side_of = |edge: i32| with.sign(&with.plus(u, -edge)?);
    match (side_of(start), side_of(end)) {
        (Ok(Greater), Ok(Less)) => Ok(()),
        (Ok(side), _) if side != Greater => Err(Lack::Undefined),
        (_, Ok(side)) if side != Less => Err(Lack::Undefined),
        _ => Err(Lack::Unknown),
    }
}

#[derive(Clone, Copy)]
pub(crate) struct InverseErf;

impl InverseErf {
    const DOMAIN: [i32; 2] = [-1, 1];
}

by_enclosure!(InverseErf, |_, x: f64| if x.abs() < 1.0 { pxfm::f_erfinv(x) } else { f64::NAN });

impl Enclosed for InverseErf {
    /// The difference from 1 of a number from 1/2 to 2 is exact: Sterbenz's lemma.
    fn at<E: Endpoint>(self, x: &E) -> Image<E> {
        let (size, one) = (x.abs(), E::one());
        if size > one {
            return Image::undefined();
        }
        let y = if size <= one.half() { central(&size) } else { tail(&one.sub_near(&size)) };
        let regularity = if size == one { Regularity::Undefined } else { Regularity::Smooth };
        Image::new(if x.below_zero() { y.neg() } else { y }, regularity)
    }
}

impl Named for InverseErf {
    const NOTATIONS: &[&Notation] = &[&ERF_INVERSE];
}

impl SpecialRules for InverseErf {
    fn written(self) -> (&'static Notation, Option<u16>) {
        (&ERF_INVERSE, None)
    }

    fn breaks(self) -> Breaks {
        Breaks::Nowhere
    }
}

impl Bounded for InverseErf {
    fn image<E: Endpoint>(self, u: &Interval<E>) -> Image<E> {
        image_within(self, u, Self::DOMAIN)
    }
}

impl Rules for InverseErf {
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        let y = u.re.0.apply_special(self);
        let slope = slope_near(&y);
        chain(u, y, slope)
    }

    fn derivatives<E: Endpoint>(self, u: &Interval<E>, _: Extent) -> Outer<E> {
        outer(self.image(u), bits_of(u))
    }

    fn slope<S: Symbols>(self, with: &mut S, _: S::Id, value: S::Id) -> Built<S> {
        slope_formula(with, value)
    }

    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        check_inside(with, u, Self::DOMAIN)?;
        with.apply(Primitive::InverseErf, u)
    }
}

impl Analytic for InverseErf {
    fn is_analytic_on<E: Endpoint>(self, u: &Interval<E>) -> bool {
        u.magnitude() < E::one()
    }

    fn is_costly(self) -> bool {
        true
    }

    fn exact<X: ExactForm>(self, u: &X) -> Option<X> {
        if u.integer() == Some(0) { Some(X::whole(0)) } else { u.unevaluated(Primitive::InverseErf) }
    }

    fn series<S: PowerSeries>(self, u: &S, count: usize) -> S {
        series_from(u, u.head().apply(Primitive::InverseErf), 1, count)
    }

    fn expansion_at_level<A: Asymptotics>(self, with: A, u: &A::Value) -> Maybe<A::Value> {
        let beside_one = |size: &A::Value| beside_zero(with, &with.sub(&with.int(1), size)?);
        with.taylor(Primitive::InverseErf, u).or_else(|_| with.odd_of_one_sign(u, beside_one))
    }

    /// Its domain is bounded.
    fn expansion_at_infinity<A: Asymptotics>(self, _: A, _: &A::Value) -> Maybe<A::Value> {
        Err(Lack::Unknown)
    }

    fn limit(self, of: Limit) -> Option<Limit> {
        of.through_zero()
    }
}

#[derive(Clone, Copy)]
pub(crate) struct InverseErfc;

impl InverseErfc {
    const DOMAIN: [i32; 2] = [0, 2];
}

by_enclosure!(InverseErfc, |_, x: f64| if x > 0.0 && x < 2.0 { pxfm::f_erfcinv(x) } else { f64::NAN });

impl Enclosed for InverseErfc {
    fn at<E: Endpoint>(self, x: &E) -> Image<E> {
        if x.below_zero() || *x > E::int(2) {
            Image::undefined()
        } else if *x >= E::one().half() {
            InverseErf.at(&E::one().sub_near(x))
        } else {
            Image::new(tail(x), if x.is_zero() { Regularity::Undefined } else { Regularity::Smooth })
        }
    }
}

impl Named for InverseErfc {
    const NOTATIONS: &[&Notation] = &[&ERFC_INVERSE];
}

impl SpecialRules for InverseErfc {
    fn written(self) -> (&'static Notation, Option<u16>) {
        (&ERFC_INVERSE, None)
    }

    fn breaks(self) -> Breaks {
        Breaks::Nowhere
    }
}

impl Bounded for InverseErfc {
    fn image<E: Endpoint>(self, u: &Interval<E>) -> Image<E> {
        image_within(self, u, Self::DOMAIN)
    }
}

impl Rules for InverseErfc {
    /// For a positive y, exp(y^2) is erfcx(y)/u, which does not magnify the rounding of y.
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        let y = u.re.0.apply_special(self);
        let size = match y.above_zero() {
            true => y.apply_special(ScaledErfc) * half_root_pi::<F>(y.bits()) / &u.re.0,
            false => slope_near(&y),
        };
        chain(u, y, -size)
    }

    /// It is erfinv(1 - u), so only the slope changes its sign.
    fn derivatives<E: Endpoint>(self, u: &Interval<E>, _: Extent) -> Outer<E> {
        let outer = outer(self.image(u), bits_of(u));
        Outer { first: outer.first.neg(), ..outer }
    }

    fn slope<S: Symbols>(self, with: &mut S, _: S::Id, value: S::Id) -> Built<S> {
        let size = slope_formula(with, value)?;
        with.negative(size)
    }

    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        check_inside(with, u, Self::DOMAIN)?;
        with.apply(Primitive::InverseErfc, u)
    }
}

impl Analytic for InverseErfc {
    fn is_analytic_on<E: Endpoint>(self, u: &Interval<E>) -> bool {
        u.lo.above_zero() && u.hi < E::int(2)
    }

    fn is_costly(self) -> bool {
        true
    }

    fn exact<X: ExactForm>(self, u: &X) -> Option<X> {
        if u.integer() == Some(1) { Some(X::whole(0)) } else { u.unevaluated(Primitive::InverseErfc) }
    }

    fn series<S: PowerSeries>(self, u: &S, count: usize) -> S {
        series_from(u, u.head().apply(Primitive::InverseErfc), -1, count)
    }

    fn expansion_at_level<A: Asymptotics>(self, with: A, u: &A::Value) -> Maybe<A::Value> {
        let beside_two = |_| Ok(with.neg(&beside_zero(with, &with.sub(&with.int(2), u)?)?));
        with.taylor(Primitive::InverseErfc, u).or_else(|_| beside_zero(with, u)).or_else(beside_two)
    }

    /// Its domain is bounded.
    fn expansion_at_infinity<A: Asymptotics>(self, _: A, _: &A::Value) -> Maybe<A::Value> {
        Err(Lack::Unknown)
    }

    fn limit(self, of: Limit) -> Option<Limit> {
        matches!(of, Limit::Zero(Greater)).then_some(Limit::Infinity(Greater))
    }
}

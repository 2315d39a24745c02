//! Lambert's W, the solution of w exp(w) = u: Corless, Gonnet, Hare, Jeffrey and Knuth, *On the Lambert W function*
//! (1996), and DLMF 4.13.
//!
//! Its two real branches meet at the *branch point* u = -1/e, where both are -1 with an infinite slope. From there the
//! principal branch rises without bound, and the lower one falls without bound as u rises to 0.

use std::cmp::Ordering::{Equal, Greater, Less};

use super::enclosed::{Enclosed, between_ends, bits_of, by_enclosure, exactly, range};
use super::inverse::{bracket, converged, refined};
use crate::functions::calculus::{Asymptotics, Calculus, Constant, ExactForm, Lack, Limit, Maybe};
use crate::functions::notation::{Meaning, Notation};
use crate::functions::outer::{Extent, Outer};
use crate::functions::rules::{Analytic, Bounded, Named, Rules, SpecialRules};
use crate::functions::series::{PowerSeries, Term};
use crate::functions::symbols::{Built, Formulas, Symbols};
use crate::interval::{Endpoint, Image, Interval, Regularity};
use crate::number::{Branch, Breaks, Float, Function, Kernel, Pair, Primitive, Round, Special, chain};

pub(crate) const LAMBERT_W: Notation = Notation {
    name: "lambertw",
    arity: (&[1, 2], "an argument, and perhaps the branch 0 or -1"),
    meaning: Meaning::Lambert,
};

/// 1/e is the sum of these, to twice the precision of `f64`. The first is the `f64` just above it.
const INVERSE_E: [f64; 2] = [0.367_879_441_171_442_33, -1.242_875_367_278_836_3e-17];

/// How often an expansion is put into its own equation. Each time gives one more term.
pub(super) const REFINEMENTS: usize = 3;

/// W of u. Where u is c exp(t) with a positive c, the principal branch is ω(t + ln c), in which nothing overflows.
pub(crate) fn formula<S: Formulas>(with: &mut S, branch: Branch, u: S::Id) -> Built<S> {
    let direct = with.special(Special::Lambert(branch), u)?;
    let (Branch::Principal, Some([factor, exponent])) = (branch, with.as_exponential(u)?) else {
        return Ok(direct);
    };
    let (zero, logarithm) = (with.decimal("0"), with.call(Function::Ln, factor)?);
    let shifted = with.added(exponent, logarithm)?;
    let omega = with.special(Special::Omega, shifted)?;
    if with.is_positive_fraction(factor) {
        return Ok(omega);
    }
    let is_positive = with.below(zero, factor)?;
    with.splice(is_positive, omega, direct)
}

/// The two neighbouring numbers around -1/e.
fn branch_point<E: Endpoint>(bits: u32) -> Interval<E> {
    match E::FIXED_BITS {
        Some(_) => Interval::new(-INVERSE_E[0], -INVERSE_E[0].next_down()).convert(bits),
        None => range(Function::Exp, &exactly(-1.0, bits)).neg(),
    }
}

/// d = e x + 1, which is 0 at the branch point.
fn distance<F: Float>(x: &F) -> F {
    let number = |value: f64| F::from_double(value, x.bits(), Round::Nearest);
    let e = number(1.0).apply(Function::Exp);
    match F::FIXED_BITS {
        Some(_) => (x.add_near(&number(INVERSE_E[0])) + number(INVERSE_E[1])) * e,
        None => e * x + F::one(),
    }
}

/// q = 1 + W for a positive d below 1/2. Its equation is q exp(q) - expm1(q) = d, which loses no digits of W. Newton's method
/// starts from the series in p = ±sqrt(2d): DLMF 4.13.6.
fn near_branch_point<F: Float>(branch: Branch, d: &F) -> F {
    let size = d.scaled(1).apply(Function::Sqrt);
    let p = if branch == Branch::Principal { size } else { -size };
    let bend = p.mul_near(&F::int(11)) / F::int(72) - F::one() / F::int(3);
    let start = (bend * &p + F::one()) * p;
    converged(start, |q| {
        let slope = q.apply(Function::Exp) * q;
        q.sub_near(&((slope.sub_near(&q.apply(Function::Expm1)) - d) / slope))
    })
}

/// W at a finite x inside the domain, to about the precision of x. Away from the branch point, this is Newton's method on
/// w + ln(w/x) = 0: Iacono and Boyd (2017). The principal branch starts from Winitzki's approximation (2003).
pub(super) fn estimate<F: Float>(branch: Branch, x: &F) -> F {
    let (d, one) = (distance(x), F::one());
    if !d.above_zero() {
        return F::from_double(-1.0, x.bits(), Round::Nearest);
    }
    if d < one.half() {
        return near_branch_point(branch, &d) - one;
    }
    let step = |w: &F, log_ratio: F| w.div_near(&w.add_near(&one)) * (log_ratio + &one);
    match branch {
        Branch::Principal if x.is_zero() => x.clone(),
        Branch::Principal => {
            let log = x.apply(Function::Log1p);
            let start = one.sub_near(&(log.apply(Function::Log1p) / log.add_near(&F::int(2)))) * log;
            converged(start, |w| step(w, x.div_near(w).apply(Function::Ln)))
        }
        Branch::Lower => {
            let log_size = |y: &F| y.negated().apply(Function::Ln);
            let log = log_size(x);
            converged(log.sub_near(&log_size(&log)), |w| step(w, log.sub_near(&log_size(w))))
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Lambert(pub(crate) Branch);

// The `f64` that is nearest to the branch point stands for it.
by_enclosure!(Lambert, |Lambert(branch), x: f64| match branch {
    _ if x < -INVERSE_E[0] => f64::NAN,
    Branch::Lower if x >= 0.0 => f64::NAN,
    _ if x.is_infinite() => x,
    _ => estimate(branch, &x),
});

impl Enclosed for Lambert {
    /// Outside the domain, the bounds hold the limit at its nearer end.
    fn at<E: Endpoint>(self, x: &E) -> Image<E> {
        let (Self(branch), point) = (self, Interval::point(x.clone()));
        let (minus_one, zero) = (E::int(-1), E::zero());
        if *x <= branch_point::<E>(x.bits()).lo {
            return Image::new(Interval::point(minus_one), Regularity::Undefined);
        }
        Image::smooth(match branch {
            Branch::Lower if !x.below_zero() => {
                return Image::new(Interval::new(-E::infinity(), minus_one), Regularity::Undefined);
            }
            // w + ln(-w) rises up to w = -1, and does not underflow.
            Branch::Lower => {
                let target = range(Function::Ln, &point.neg());
                let excess = |w: &Interval<E>| w.add_out(&range(Function::Ln, &w.neg())).sub_out(&target);
                bracket(&estimate(branch, x), &Interval::new(-E::infinity(), minus_one), excess)
            }
            Branch::Principal if x.is_zero() => point,
            Branch::Principal if !x.is_finite() => Interval::new(E::one(), E::infinity()),
            // w exp(w) rises from w = -1 on, and has the sign of w.
            Branch::Principal => {
                let limits = if x.above_zero() {
                    Interval::new(zero, E::infinity())
                } else {
                    Interval::new(minus_one, zero)
                };
                bracket(&estimate(branch, x), &limits, |w| {
                    w.mul_out(&range(Function::Exp, w)).sub_out(&point)
                })
            }
        })
    }
}

impl Named for Lambert {
    const NOTATIONS: &[&Notation] = &[&LAMBERT_W];
}

impl SpecialRules for Lambert {
    fn written(self) -> (&'static Notation, Option<u16>) {
        (&LAMBERT_W, None)
    }

    fn breaks(self) -> Breaks {
        Breaks::VerticalAtBranchPoint
    }
}

impl Bounded for Lambert {
    fn image<E: Endpoint>(self, u: &Interval<E>) -> Image<E> {
        let (start, is_lower) = (branch_point::<E>(bits_of(u)), self.0 == Branch::Lower);
        if u.hi <= start.lo || (is_lower && !u.lo.below_zero()) {
            return Image::undefined();
        }
        let is_inside = u.lo >= start.hi && (!is_lower || u.hi.below_zero());
        let mut values = between_ends(self, u);
        // An end at which W has no bound must not loosen the bound from the other end.
        if is_lower && !u.hi.below_zero() {
            values.hi = between_ends(self, &Interval::point(u.lo.clone())).hi;
        } else if !u.hi.is_finite() {
            values.lo = between_ends(self, &Interval::point(u.lo.clone())).lo;
        }
        Image::new(values, if is_inside { Regularity::Smooth } else { Regularity::Partial })
    }
}

impl Rules for Lambert {
    /// W' = W/(u (1 + W)). Near the branch point that sum cancels, and is found by itself.
    fn dual<F: Float>(self, u: &Pair<F>) -> Pair<F> {
        let (x, w) = (&u.re.0, u.re.0.apply_special(self));
        let (d, one) = (distance(x), F::one());
        let is_near = d.above_zero() && d < one.half();
        let divisor = if is_near { near_branch_point(self.0, &d) } else { w.add_near(&one) };
        let slope = if w.is_zero() { one } else { w.div_near(&divisor) / x };
        chain(u, w, slope)
    }

    /// W' = exp(-W)/(1 + W) and W'' = -W'^2 (1 + 1/(1 + W)).
    fn derivatives<E: Endpoint>(self, u: &Interval<E>, _: Extent) -> Outer<E> {
        let (image, one) = (self.image(u), Interval::int(1));
        let mut w = image.range.clone();
        w.raise_to(bits_of(u));
        let inverse = w.add_out(&one).recip_out();
        let first = range(Function::Exp, &w.neg()).mul_loose(&inverse);
        let ratio = first.mul_loose(&inverse.add_out(&one)).neg();
        Outer::with_ratio(image, first, &ratio)
    }

    fn slope<S: Symbols>(self, with: &mut S, _: S::Id, value: S::Id) -> Built<S> {
        let (exponent, divisor) = (with.negative(value)?, with.plus(value, 1)?);
        let decay = with.call(Function::Exp, exponent)?;
        with.quotient(decay, divisor)
    }

    fn reduced<C: Calculus>(self, with: C, u: &C::Value) -> Maybe<C::Value> {
        match with.sign(&distance_of(with, u)?)? {
            Less => Err(Lack::Undefined),
            Equal => Ok(with.int(-1)),
            Greater if self.0 == Branch::Lower && with.sign(u)? != Less => Err(Lack::Undefined),
            Greater => with.apply(Primitive::Lambert(self.0), u),
        }
    }
}

fn distance_of<C: Calculus>(with: C, u: &C::Value) -> Maybe<C::Value> {
    with.plus(&with.scaled(u, with.fraction(1, 1).apply(Primitive::Exp))?, 1)
}

impl Analytic for Lambert {
    fn is_analytic_on<E: Endpoint>(self, u: &Interval<E>) -> bool {
        u.lo >= branch_point::<E>(bits_of(u)).hi && (self.0 == Branch::Principal || u.hi.below_zero())
    }

    fn is_costly(self) -> bool {
        false
    }

    /// W(n exp(n)) = n, for a small n on the branch's side of -1.
    fn exact<X: ExactForm>(self, u: &X) -> Option<X> {
        let is_value = |&n: &i64| X::whole(-n).exp().and_then(|decay| decay.product(u)?.integer()) == Some(n);
        let mut candidates = if self.0 == Branch::Principal { 0..=2 } else { -3..=-2 };
        candidates.find(is_value).map(X::whole).or_else(|| u.unevaluated(Primitive::Lambert(self.0)))
    }

    /// The rate r = W' obeys r (1 + W) = exp(-W).
    fn series<S: PowerSeries>(self, u: &S, count: usize) -> S {
        let (head, slopes) = (u.head().apply(Primitive::Lambert(self.0)), u.slopes());
        let divisor = head.add(&head.int(1));
        let mut decay = vec![head.neg().apply(Primitive::Exp)];
        let mut rate = vec![decay[0].div(&divisor)];
        let (mut w, mut w_slopes) = (vec![head], Vec::new());
        for k in 1..count {
            w.push(S::integrated(&slopes, &rate));
            w_slopes.push(w[k].mul(&w[k].int(k as i32)));
            decay.push(S::integrated(&w_slopes, &decay).neg());
            rate.push(decay[k].add(&S::convolved(&w[1..], &rate).neg()).div(&divisor));
        }
        S::cut(w)
    }

    fn expansion_at_level<A: Asymptotics>(self, with: A, u: &A::Value) -> Maybe<A::Value> {
        let at_branch_point = |_| beside_branch_point(with, self.0, &distance_of(with, u)?);
        let at_zero = |lack| if self.0 == Branch::Lower { lower_beside_zero(with, u) } else { Err(lack) };
        with.taylor(Primitive::Lambert(self.0), u).or_else(at_branch_point).or_else(at_zero)
    }

    fn expansion_at_infinity<A: Asymptotics>(self, with: A, u: &A::Value) -> Maybe<A::Value> {
        match (self.0, with.sign(u)?) {
            (Branch::Principal, Greater) => with.apply(Primitive::Omega, &with.logarithm(u)?),
            _ => Err(Lack::Unknown),
        }
    }

    fn limit(self, of: Limit) -> Option<Limit> {
        match (self.0, of) {
            (Branch::Principal, Limit::Zero(_) | Limit::Infinity(Greater)) => Some(of),
            (Branch::Lower, Limit::Zero(Less)) => Some(Limit::Infinity(Less)),
            _ => None,
        }
    }
}

/// W from a positive d of at most 1/4, for which q = 1 + W is at most 1 in size.
///
/// By the series of exp, 2d = q^2 h with h = 1 + 2q/3 + θ q^2, where θ lies from 0.19 to 0.34. So h lies from 1/2 to 2,
/// and q = ±sqrt(2d/h).
fn beside_branch_point<A: Asymptotics>(with: A, branch: Branch, d: &A::Value) -> Maybe<A::Value> {
    if with.sign(d)? != Greater || with.range(d).hi > A::End::int(1).scaled(-2) {
        return Err(Lack::Unknown);
    }
    let half = with.fraction(1, 2);
    let size = with.positive_power(&with.scaled(d, with.fraction(2, 1))?, &half)?;
    let p = if branch == Branch::Principal { size } else { with.neg(&size) };
    let theta = with.scaled(&with.between(19, 34), with.fraction(1, 100))?;
    let mut q = with.mul(&p, &with.scaled(&with.between(7, 15), with.fraction(1, 10))?)?;
    for _ in 0..REFINEMENTS {
        let bend = with.sum(&with.constant(with.fraction(2, 3)), &with.mul(&theta, &q)?)?;
        let h = with.plus(&with.mul(&bend, &q)?, 1)?;
        if with.sign(&h)? != Greater {
            return Err(Lack::Unknown);
        }
        q = with.mul(&p, &with.positive_power(&h, &half.neg())?)?;
    }
    with.plus(&q, -1)
}

/// The lower branch is -y, where y = s + ln y with s = -ln(-u). For y above 1, y/(y - ln y) lies from 1 to e/(e - 1), which
/// is below 2.
fn lower_beside_zero<A: Asymptotics>(with: A, u: &A::Value) -> Maybe<A::Value> {
    let s = with.neg(&with.logarithm(&with.neg(u))?);
    let start = with.mul(&s, &with.between(1, 2))?;
    let y = refined(start, REFINEMENTS, |y| with.sum(&s, &with.logarithm(y)?));
    Ok(with.neg(&y))
}

//! The incomplete functions at exact points, in Taylor series and on tails.
//!
//! Inside its domain, each is the integral of its density. Towards an end it is the start of one of the sums in
//! `gamma.rs` and `beta.rs`, with bounds on the rest.

use std::cmp::Ordering::{Equal, Greater, Less};

use super::bounds::Shaped;
use crate::functions::calculus::{Calculus, Constant, Lack, Maybe};
use crate::functions::series::{Integral, PowerSeries};
use crate::interval::{Endpoint, Image, Interval};
use crate::number::{Incomplete, Kernel, Primitive};

/// A function with what is known of its shapes.
pub(crate) struct Distribution<K, E> {
    function: Incomplete,
    shapes: [K; 2],
    bounds: [Interval<E>; 2],
    /// ln Γ(a) or ln B(a, b).
    log_scale: K,
}

impl<K: Constant, E: Endpoint> Integral<E, K> for Distribution<K, E> {
    fn image(&self, u: &Interval<E>) -> Image<E> {
        Shaped { function: self.function, shapes: self.bounds.each_ref() }.image(u)
    }

    fn rate<S: PowerSeries<Constant = K>>(&self, u: &S, count: usize) -> S {
        let [a, b] = self.shapes.clone().map(S::constant);
        let minus_one = S::constant(u.int(-1));
        let log_power =
            |base: &S, shape: S| base.apply(Primitive::Ln, count).mul(&shape.add(&minus_one), count);
        let fall =
            if self.function == Incomplete::Beta { log_power(&u.add(&minus_one).neg(), b) } else { u.neg() };
        let exponent = log_power(u, a).add(&fall).add(&S::constant(self.log_scale.neg()));
        let density = exponent.apply(Primitive::Exp, count);
        if self.function == Incomplete::UpperGamma { density.neg() } else { density }
    }
}

/// 1 + r_1 (1 + r_2 (... θ)), with θ from `least` to 2.
fn nested<C: Calculus>(with: C, ratios: &[C::Value], least: i32) -> Maybe<C::Value> {
    let rest = with.within(Interval::new(C::End::int(least), C::End::int(2)))?;
    ratios.iter().try_rfold(rest, |inner, ratio| with.plus(&with.mul(ratio, &inner)?, 1))
}

/// The ratios of a sum that are written out. Those beyond them must be at most 1/2, so that the rest is at most 2.
const WRITTEN_RATIOS: i32 = 3;

impl<K: Constant, E: Endpoint> Distribution<K, E> {
    /// u^a exp(`fall`) over Γ(a) or B(a, b).
    fn factor<C: Calculus<End = E, Constant = K>>(
        &self,
        with: C,
        a: &K,
        u: &C::Value,
        fall: &C::Value,
    ) -> Maybe<C::Value> {
        let exponent = with.sub(fall, &with.constant(self.log_scale.clone()))?;
        with.mul(&with.power_of(u, a)?, &with.apply(Primitive::Exp, &exponent)?)
    }

    /// P for a u of at most 1, where the ratios u/(a + k) are at most 1/2 from the second on.
    fn gamma_beside_zero<C: Calculus<End = E, Constant = K>>(
        &self,
        with: C,
        u: &C::Value,
    ) -> Maybe<C::Value> {
        let a = with.constant(self.shapes[0].clone());
        let ratios: Vec<_> =
            (1..=WRITTEN_RATIOS).map(|k| with.quotient(u, &with.plus(&a, k)?)).collect::<Maybe<_>>()?;
        let lead = with.quotient(&self.factor(with, &self.shapes[0], u, &with.neg(u))?, &a)?;
        with.mul(&lead, &nested(with, &ratios, 1)?)
    }

    /// Q for a u of at least 2a, where the ratios (a - k)/u are at most 1/2.
    fn gamma_far_out<C: Calculus<End = E, Constant = K>>(&self, with: C, u: &C::Value) -> Maybe<C::Value> {
        let a = with.constant(self.shapes[0].clone());
        let ratios: Vec<_> =
            (1..=WRITTEN_RATIOS).map(|k| with.quotient(&with.plus(&a, -k)?, u)).collect::<Maybe<_>>()?;
        let lead = with.quotient(&self.factor(with, &self.shapes[0], u, &with.neg(u))?, u)?;
        with.mul(&lead, &nested(with, &ratios, 0)?)
    }

    fn gamma_at_end<C: Calculus<End = E, Constant = K>>(&self, with: C, u: &C::Value) -> Maybe<C::Value> {
        let reach = with.range(u);
        let (computed, share) = if reach.hi <= E::one() {
            (Incomplete::LowerGamma, self.gamma_beside_zero(with, u)?)
        } else if reach.lo >= self.bounds[0].hi.mul_up(&E::int(2)) {
            (Incomplete::UpperGamma, self.gamma_far_out(with, u)?)
        } else {
            return Err(Lack::Unknown);
        };
        if computed == self.function { Ok(share) } else { with.sub(&with.int(1), &share) }
    }

    /// I_u with the shapes in this `order`, from u^a (1 - u)^b/(a B(a, b)) F(a + b, 1; a + 1; u): DLMF 8.17.8. Its ratios
    /// u (a + b + k)/(a + 1 + k) are at most u (1 + b).
    fn beta_beside_zero<C: Calculus<End = E, Constant = K>>(
        &self,
        with: C,
        order: [usize; 2],
        u: &C::Value,
    ) -> Maybe<C::Value> {
        let greatest_ratio = with.range(u).hi.mul_up(&self.bounds[order[1]].hi.add_up(&E::one()));
        if greatest_ratio > E::one().half() {
            return Err(Lack::Unknown);
        }
        let [a, b] = order.map(|place| with.constant(self.shapes[place].clone()));
        let total = with.sum(&a, &b)?;
        let ratio = |k| with.mul(u, &with.quotient(&with.plus(&total, k)?, &with.plus(&a, k + 1)?)?);
        let ratios: Vec<_> = (0..WRITTEN_RATIOS).map(ratio).collect::<Maybe<_>>()?;
        let fall = with.mul(&b, &with.apply(Primitive::Ln, &with.sub(&with.int(1), u)?)?)?;
        let lead = with.quotient(&self.factor(with, &self.shapes[order[0]], u, &fall)?, &a)?;
        with.mul(&lead, &nested(with, &ratios, 1)?)
    }
}

/// The function of `u`, for `shapes` that are positive. `integral` applies it where it is smooth.
pub(crate) fn reduced<C: Calculus>(
    with: C,
    function: Incomplete,
    shapes: [C::Constant; 2],
    u: &C::Value,
    integral: impl FnOnce(&Distribution<C::Constant, C::End>) -> Maybe<C::Value>,
) -> Maybe<C::Value> {
    let is_beta = function == Incomplete::Beta;
    let (one, complement) = (with.int(1), || with.sub(&with.int(1), u));
    let room = if is_beta { complement().and_then(|complement| with.sign(&complement)) } else { Ok(Greater) };
    match (with.sign(u), room) {
        (Ok(Less), _) | (_, Ok(Less)) => return Err(Lack::Undefined),
        (Ok(Equal), _) => return Ok(with.int((function == Incomplete::UpperGamma).into())),
        (_, Ok(Equal)) => return Ok(one),
        (Ok(Greater), Ok(Greater)) => {}
        _ => return Err(Lack::Unknown),
    }
    let [a, b] = &shapes;
    let mut log_scale = a.apply(Primitive::LogGamma);
    if is_beta {
        log_scale =
            log_scale.add(&b.apply(Primitive::LogGamma)).add(&a.add(b).apply(Primitive::LogGamma).neg());
    }
    let bounds = shapes.clone().map(|shape| with.range(&with.constant(shape)));
    let distribution = Distribution { function, shapes, bounds, log_scale };
    integral(&distribution).or_else(|_| {
        if !is_beta {
            return distribution.gamma_at_end(with, u);
        }
        let beside_one = |_| with.sub(&one, &distribution.beta_beside_zero(with, [1, 0], &complement()?)?);
        distribution.beta_beside_zero(with, [0, 1], u).or_else(beside_one)
    })
}

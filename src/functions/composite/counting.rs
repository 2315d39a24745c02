//! The remainder, the factorial and the binomial coefficient.

use super::beta::over_gamma;
use crate::functions::notation::{Meaning, Notation};
use crate::functions::rules::{Named, WrittenOut};
use crate::functions::symbols::{Built, Formulas};
use crate::number::{Composite, Function, Special};

pub(crate) const MOD: Notation = Notation::binary("mod", Meaning::Composite(Composite::Modulo));
pub(crate) const FACTORIAL: Notation = Notation::unary("factorial", Meaning::Composite(Composite::Factorial));
pub(crate) const CHOOSE: Notation = Notation::binary("choose", Meaning::Composite(Composite::Binomial));

/// Above this u, a binomial coefficient comes from its logarithm. Γ(u + 1) overflows `f64` above 170.
const LARGE_TOTAL: &str = "100";

/// Up to this v it is written as a product, which is quicker than gamma functions and has exact values.
const MOST_FACTORS: i64 = 30;

/// u - v floor(u/v), which has the sign of v.
#[derive(Clone, Copy)]
pub(crate) struct Modulo;

impl Named for Modulo {
    const NOTATIONS: &[&Notation] = &[&MOD];
}

impl WrittenOut for Modulo {
    fn formula<S: Formulas>(self, with: &mut S, arguments: &[S::Id]) -> Built<S> {
        let (u, v) = (arguments[0], arguments[1]);
        let quotient = with.divided(u, v)?;
        let periods = with.call(Function::Floor, quotient)?;
        let taken = with.multiplied(v, periods)?;
        with.subtracted(u, taken)
    }
}

/// Γ(u + 1)
#[derive(Clone, Copy)]
pub(crate) struct Factorial;

impl Named for Factorial {
    const NOTATIONS: &[&Notation] = &[&FACTORIAL];
}

impl WrittenOut for Factorial {
    fn formula<S: Formulas>(self, with: &mut S, arguments: &[S::Id]) -> Built<S> {
        let one = with.decimal("1");
        let next = with.added(arguments[0], one)?;
        with.special(Special::Gamma, next)
    }
}

/// Γ(u + 1)/(Γ(v + 1) Γ(u - v + 1)). For a constant v that is whole and not negative, that is a polynomial in u, which has
/// values at the poles of Γ(u + 1) too: DLMF 1.2.6.
#[derive(Clone, Copy)]
pub(crate) struct Binomial;

impl Named for Binomial {
    const NOTATIONS: &[&Notation] = &[&CHOOSE];
}

impl WrittenOut for Binomial {
    fn formula<S: Formulas>(self, with: &mut S, arguments: &[S::Id]) -> Built<S> {
        let (u, v) = (arguments[0], arguments[1]);
        if let Some(count @ 0..=MOST_FACTORS) = with.as_whole(v) {
            return as_product(with, u, count);
        }
        let plain = through_gamma(with, u, v)?;
        if with.varies(v) {
            return Ok(plain);
        }
        let (mirrored, half) = (mirrored(with, u, v)?, with.decimal("0.5"));
        let minus_half = with.negated(half)?;
        let is_negative = with.below(u, minus_half)?;
        let polynomial = with.splice(is_negative, mirrored, plain)?;
        let (size, whole_part) = (with.call(Function::Abs, v)?, with.call(Function::Floor, v)?);
        let is_no_count = with.below(whole_part, size)?;
        with.choice(is_no_count, plain, polynomial)
    }
}

/// u (u - 1)/2 (u - 2)/3 ..., with `count` factors.
fn as_product<S: Formulas>(with: &mut S, u: S::Id, count: i64) -> Built<S> {
    if count == 0 {
        // The empty product is 1, but only where u has a value.
        let [zero, one] = ["0", "1"].map(|digits| with.decimal(digits));
        let guard = with.multiplied(zero, u)?;
        return with.added(one, guard);
    }
    (1..count).try_fold(u, |product, k| {
        let (step, divisor) = (with.int(k)?, with.int(k + 1)?);
        let factor = with.subtracted(u, step)?;
        let product = with.multiplied(product, factor)?;
        with.divided(product, divisor)
    })
}

/// (-1)^v choose(v - u - 1, v), for a whole v.
fn mirrored<S: Formulas>(with: &mut S, u: S::Id, v: S::Id) -> Built<S> {
    let [one, two] = ["1", "2"].map(|digits| with.decimal(digits));
    let difference = with.subtracted(v, u)?;
    let total = with.subtracted(difference, one)?;
    let (size, parity) = (through_gamma(with, total, v)?, Modulo.formula(with, &[v, two])?);
    let opposite = with.negated(size)?;
    with.if_positive(parity, opposite, size)
}

/// Γ(u + 1)/(Γ(b) Γ(c)) with b = v + 1 and c = u - v + 1. It is 0 where only a divisor has a pole.
fn through_gamma<S: Formulas>(with: &mut S, u: S::Id, v: S::Id) -> Built<S> {
    let [zero, one, two, large] = ["0", "1", "2", LARGE_TOTAL].map(|digits| with.decimal(digits));
    let (next, others) = (with.added(u, one)?, with.subtracted(u, v)?);
    let (b, c, total) = (with.added(v, one)?, with.added(others, one)?, with.added(u, two)?);

    let factorial = with.special(Special::Gamma, next)?;
    let over_first = over_gamma(with, factorial, b)?;
    let direct = over_gamma(with, over_first, c)?;

    let inverse_beta = inverse_beta(with, [b, c], total)?;
    let from_logarithm = with.divided(inverse_beta, next)?;
    let (least, excess) = (with.least(b, c)?, with.subtracted(u, large)?);
    let margin = with.least(least, excess)?;
    let is_large = with.below(zero, margin)?;
    with.splice(is_large, from_logarithm, direct)
}

/// 1/B(b, c) for positive b and c with the sum n, and undefined for others. With Stirling's error μ, its logarithm is
/// b ln(1 + c/b) + c ln(1 + b/c) + ln(b c/(2 pi n))/2 + μ(n) - μ(b) - μ(c), in which no large terms cancel.
fn inverse_beta<S: Formulas>(with: &mut S, [b, c]: [S::Id; 2], n: S::Id) -> Built<S> {
    let mut exponent = with.special(Special::StirlingError, n)?;
    for (own, other) in [(b, c), (c, b)] {
        let ratio = with.divided(other, own)?;
        let logarithm = with.call(Function::Log1p, ratio)?;
        let (lead, error) = (with.multiplied(own, logarithm)?, with.special(Special::StirlingError, own)?);
        let share = with.subtracted(lead, error)?;
        exponent = with.added(exponent, share)?;
    }
    let (two, pi, product) = (with.decimal("2"), with.pi()?, with.multiplied(b, c)?);
    let turn = with.multiplied(two, pi)?;
    let divisor = with.multiplied(turn, n)?;
    let variance = with.divided(product, divisor)?;
    let (spread, growth) = (with.call(Function::Sqrt, variance)?, with.call(Function::Exp, exponent)?);
    with.multiplied(spread, growth)
}

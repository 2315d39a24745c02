//! A product with exponential factors, kept as exp(e) r for two series e and r.
//!
//! Over a piece, the coefficients of exp(c t) are known only as intervals. Dividing by them gives those of
//! 1/(2 - exp(|c| t)), which diverge from |t| = ln 2/|c| on. So the logarithm of erfc x, or its quotient by exp(-x^2),
//! would need pieces far narrower than 1/x. In e the exponents cancel as polynomials, and r varies slowly.

use std::cmp::Ordering;
use std::sync::Arc;

use super::series::Series;
use crate::functions::PowerSeries;
use crate::interval::{Endpoint, Interval};
use crate::number::Primitive;

/// A longer product is left to plain series.
const MOST_FACTORS: usize = 12;

/// What a factor is, as a function of its series u.
#[derive(Clone, Copy)]
pub(super) enum Role {
    Itself,
    /// u has no zero on the piece.
    Inverse,
    Exp,
    /// erfc u = exp(-u^2) erfcx u
    Erfc,
}

/// The factors of a value, of which one at least is exponential. There are none if it is not known as such a product.
/// They are only noted, since most products never meet a logarithm or a divisor.
#[derive(Clone)]
pub(super) struct Factors<E>(Vec<(Role, Arc<Series<E>>)>);

/// exp(`exponent`) times `rest`.
pub(super) struct Split<E> {
    pub(super) exponent: Series<E>,
    pub(super) rest: Series<E>,
}

impl<E: Endpoint> Split<E> {
    pub(super) fn plain(rest: &Series<E>) -> Self {
        Self { exponent: Series::constant(rest.int(0)), rest: rest.clone() }
    }

    pub(super) fn into_factors(self) -> Factors<E> {
        Factors(vec![(Role::Exp, Arc::new(self.exponent)), (Role::Itself, Arc::new(self.rest))])
    }
}

impl<E: Endpoint> Factors<E> {
    pub(super) const NONE: Self = Self(Vec::new());

    /// Those of a function of u. Left of 0, erfc is near a constant, and erfcx is the steep one.
    pub(super) fn of(function: Primitive, u: &Series<E>) -> Self {
        let role = match function {
            _ if u.is_constant() => return Self::NONE,
            Primitive::Exp => Role::Exp,
            Primitive::Erfc if u.head().over.lo.above_zero() => Role::Erfc,
            _ => return Self::NONE,
        };
        Self(vec![(role, Arc::new(u.clone()))])
    }

    pub(super) fn are_known(&self) -> bool {
        !self.0.is_empty()
    }

    /// With one more.
    pub(super) fn and(&self, role: Role, u: &Series<E>) -> Self {
        if !self.are_known() || self.0.len() >= MOST_FACTORS {
            return Self::NONE;
        }
        Self(self.0.iter().cloned().chain([(role, Arc::new(u.clone()))]).collect())
    }

    pub(super) fn squared(&self) -> Self {
        if 2 * self.0.len() > MOST_FACTORS { Self::NONE } else { Self([&self.0[..], &self.0[..]].concat()) }
    }

    /// The sign of the product, which shows even where its exponentials underflow.
    pub(super) fn sign(&self) -> Option<Ordering> {
        let start = self.are_known().then_some(Ordering::Greater)?;
        self.0.iter().try_fold(start, |sign, (role, u)| match role {
            Role::Exp | Role::Erfc => Some(sign),
            _ if u.head().over.lo.above_zero() => Some(sign),
            _ => u.head().over.hi.below_zero().then(|| sign.reverse()),
        })
    }

    /// `reaches` are the multiples of the range of t, and a series has `most` coefficients at most.
    pub(super) fn split(&self, reaches: &[Interval<E>], most: usize) -> Option<Split<E>> {
        let tight = |mut series: Series<E>| {
            series.tighten(reaches);
            series
        };
        let Split { mut exponent, mut rest } = Split::plain(&Series::constant(self.0.first()?.1.int(1)));
        for (role, u) in &self.0 {
            match role {
                Role::Itself => rest = tight(rest.mul(u, most)),
                Role::Inverse => rest = tight(rest.div(u, most)),
                Role::Exp => exponent = exponent.add(u),
                Role::Erfc => {
                    exponent = exponent.add(&u.square(most).neg());
                    rest = tight(rest.mul(&tight(u.apply(Primitive::RepeatedErfc(0), most)), most));
                }
            }
        }
        Some(Split { exponent: tight(exponent), rest })
    }
}

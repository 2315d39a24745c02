//! Rates of growth as z grows: products of powers of z, of its iterated logarithms, and of exponentials.
//!
//! Every one is the exponential of a sum of scales: z^a is exp(a ln z), and e^-z is exp(-exp(ln z)).

use std::cmp::Ordering;
use std::rc::Rc;

use crate::enclosure::exact::Tracked;
use crate::functions::Constant;
use crate::interval::{Endpoint, Interval};
use crate::number::Function;

/// The deepest nesting of exponentials, and of logarithms.
const MOST_DEPTH: u8 = 4;

/// A function that grows without bound.
#[derive(Clone)]
enum Scale<E> {
    /// The logarithm of z, taken this many times: at least once.
    Log(u8),
    /// Any other.
    Other(Rc<Monomial<E>>),
}

/// The exponential of a sum of scales times constants that are not 0, from the fastest scale down.
#[derive(Clone)]
pub(super) struct Monomial<E>(Vec<(Scale<E>, Tracked<E>)>);

impl<E: Endpoint> Scale<E> {
    fn monomial(&self, bits: u32) -> Monomial<E> {
        match self {
            Self::Log(depth) => Monomial::log(*depth, bits),
            Self::Other(monomial) => Monomial::clone(monomial),
        }
    }

    fn compare(&self, other: &Self, bits: u32) -> Option<Ordering> {
        match (self, other) {
            (Self::Log(a), Self::Log(b)) => Some(b.cmp(a)),
            (Self::Other(a), Self::Other(b)) if Rc::ptr_eq(a, b) => Some(Ordering::Equal),
            _ => self.monomial(bits).compare(&other.monomial(bits)),
        }
    }

    fn depth(&self) -> u8 {
        match self {
            Self::Log(_) => 0,
            Self::Other(monomial) => 1 + monomial.0.iter().map(|(scale, _)| scale.depth()).max().unwrap_or(0),
        }
    }

    fn range(&self, z: &Interval<E>) -> Interval<E> {
        match self {
            Self::Log(depth) => (0..*depth).fold(z.clone(), |inner, _| inner.image(Function::Ln).range),
            Self::Other(monomial) => monomial.range(z),
        }
    }

    /// Bounds on this scale over a faster one.
    fn share_of(&self, faster: &Self, z: &Interval<E>, bits: u32) -> Interval<E> {
        match (self, faster) {
            (Self::Log(slow), Self::Log(fast)) => (*fast..*slow).fold(Interval::int(1), |product, depth| {
                product.mul_out(&logarithm_share(&Self::Log(depth).range(z)))
            }),
            // A scale is a monomial only where it is positive.
            _ if !self.range(z).lo.above_zero() || !faster.range(z).lo.above_zero() => Interval::entire(),
            _ => self
                .monomial(bits)
                .over(&faster.monomial(bits))
                .map_or_else(Interval::entire, |ratio| ratio.range(z)),
        }
    }
}

/// Bounds on ln(y)/y, which rises to 1/e at y = e and then falls to 0.
fn logarithm_share<E: Endpoint>(y: &Interval<E>) -> Interval<E> {
    if !y.lo.above_zero() {
        return Interval::entire();
    }
    let at = |end: &E| match end.is_finite() {
        true => end.enclose(Function::Ln.entry()).div_out(&Interval::point(end.clone())),
        false => Interval::int(0),
    };
    let ends = at(&y.lo).hull(&at(&y.hi));
    // 3/8 is above 1/e, and 3 is past e.
    let above_peak = E::int(3).scaled(-3);
    if y.lo >= E::int(3) { ends } else { Interval::new(ends.lo, above_peak) }
}

impl<E: Endpoint> Monomial<E> {
    pub(super) const ONE: Self = Self(Vec::new());

    /// The logarithm of z, taken `depth` times: z itself for 0.
    pub(super) fn log(depth: u8, bits: u32) -> Self {
        Self(vec![(Scale::Log(depth + 1), Tracked::int(1, bits))])
    }

    /// The exponential of a constant times this monomial, which must grow.
    pub(super) fn exp(&self, factor: &Tracked<E>) -> Option<Self> {
        let scale = match &self.0[..] {
            [(Scale::Log(depth @ 2..), power)] if power.integer() == Some(1) => Scale::Log(depth - 1),
            _ => Scale::Other(Rc::new(self.clone())),
        };
        (scale.depth() <= MOST_DEPTH && !factor.is_varying()).then(|| Self(vec![(scale, factor.clone())]))
    }

    /// The logarithm, as constants times monomials. Each iterated logarithm must be positive on `z` to be one.
    pub(super) fn ln(&self, z: &Interval<E>) -> Option<Vec<(Tracked<E>, Self)>> {
        let term = |(scale, factor): &(Scale<E>, Tracked<E>)| match scale {
            Scale::Log(depth) if *depth > MOST_DEPTH || !scale.range(z).lo.above_zero() => None,
            _ => Some((factor.clone(), scale.monomial(factor.bits()))),
        };
        self.0.iter().map(term).collect()
    }

    /// `exponent` must be constant.
    pub(super) fn pow(&self, exponent: &Tracked<E>) -> Self {
        let powers = self.0.iter().map(|(scale, factor)| (scale.clone(), factor.mul(exponent)));
        Self(powers.filter(|(_, factor)| !factor.is_zero()).collect())
    }

    /// Merges the two sums of scales. `None` if the order of two scales cannot be told.
    pub(super) fn times(&self, other: &Self) -> Option<Self> {
        let (mut left, mut right, mut merged) = (&self.0[..], &other.0[..], Vec::new());
        while let (Some((scale, factor)), Some((other_scale, other_factor))) = (left.first(), right.first()) {
            let order = scale.compare(other_scale, factor.bits())?;
            let (fastest, total) = match order {
                Ordering::Greater => (scale, factor.clone()),
                Ordering::Less => (other_scale, other_factor.clone()),
                Ordering::Equal => (scale, factor.add(other_factor)),
            };
            if !total.is_zero() {
                merged.push((fastest.clone(), total));
            }
            if order.is_ge() {
                left = &left[1..];
            }
            if order.is_le() {
                right = &right[1..];
            }
        }
        merged.extend(left.iter().chain(right).cloned());
        Some(Self(merged))
    }

    pub(in crate::enclosure) fn over(&self, other: &Self) -> Option<Self> {
        self.times(&Self(other.0.iter().map(|(scale, factor)| (scale.clone(), factor.neg())).collect()))
    }

    /// Whether it grows without bound, is 1, or vanishes. The fastest scale decides.
    pub(super) fn trend(&self) -> Option<Ordering> {
        self.0.first().map_or(Some(Ordering::Equal), |(_, factor)| factor.sign())
    }

    /// The trend of their quotient. The fastest scale in which they differ decides.
    pub(super) fn compare(&self, other: &Self) -> Option<Ordering> {
        for ((scale, factor), (other_scale, other_factor)) in self.0.iter().zip(&other.0) {
            let order = match scale.compare(other_scale, factor.bits())? {
                Ordering::Greater => return factor.sign(),
                Ordering::Less => return other_factor.sign().map(Ordering::reverse),
                Ordering::Equal => factor.compare(other_factor)?,
            };
            if order.is_ne() {
                return Some(order);
            }
        }
        match (self.0.get(other.0.len()), other.0.get(self.0.len())) {
            (Some((_, factor)), _) => factor.sign(),
            (_, Some((_, factor))) => factor.sign().map(Ordering::reverse),
            _ => Some(Ordering::Equal),
        }
    }

    pub(super) fn range(&self, z: &Interval<E>) -> Interval<E> {
        let [(fastest, factor), rest @ ..] = &self.0[..] else { return Interval::int(1) };
        if let (Scale::Log(1), []) = (fastest, rest) {
            return z.pow(&factor.bounds).range;
        }
        // Term by term the exponent may be infinity less infinity. As shares of the fastest scale it is not.
        let lead = fastest.range(z);
        let (mut plain, mut relative) = (lead.mul_out(&factor.bounds), factor.bounds.clone());
        for (scale, factor) in rest {
            plain = plain.add_out(&scale.range(z).mul_out(&factor.bounds));
            relative = relative.add_out(&scale.share_of(fastest, z, factor.bits()).mul_out(&factor.bounds));
        }
        let mut exponent = plain.meet(&lead.mul_out(&relative));
        exponent.raise_to(factor.bits());
        exponent.image(Function::Exp).range
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_share_of_a_logarithm_holds_its_peak() {
        for (low, high) in [(1.5, 9.0), (2.0, f64::INFINITY), (3.0, 40.0)] {
            let bounds = logarithm_share(&Interval::new(low, high));
            for y in [2.0_f64, 2.7, 3.5, 8.0].into_iter().filter(|&y| low < y) {
                assert!(bounds.contains(&(y.ln() / y)), "{y} in [{low}, {high}]");
            }
        }
    }
}

//! Powers, logarithms and angles of exact numbers. Each identity brings two ways to write a number to one form.

use super::form::{Atom, Exact, Terms};
use crate::functions::ExactForm;
use crate::number::{Primitive, Rational};

/// The logarithm of a fraction is split over these, so that ln 100 is twice ln 10.
const SMALL_PRIMES: [i128; 4] = [2, 3, 5, 7];

impl Exact {
    /// A power of a positive number.
    pub(crate) fn pow(&self, exponent: &Self) -> Option<Self> {
        if let Some(fraction) = exponent.rational() {
            let (above, below) = (i64::try_from(fraction.numerator()).ok()?, fraction.denominator());
            let root = self.rational().and_then(|base| base.root(u32::try_from(below).ok()?));
            match (below, root) {
                (1, _) => return self.powi(above),
                (_, Some(root)) => return Self::from(root).powi(above),
                (2, None) => return Atom::Root(self.clone()).alone()?.powi(above),
                _ => {}
            }
        }
        self.ln()?.mul(exponent)?.exp()
    }
}

impl ExactForm for Exact {
    fn whole(value: i64) -> Self {
        Self::int(value)
    }

    fn angle(above: i64, below: i64) -> Option<Self> {
        Self::pi().mul(&Rational::new(above.into(), below.into())?.into())
    }

    fn integer(&self) -> Option<i64> {
        self.rational()?.to_integer()
    }

    fn sum(&self, other: &Self) -> Option<Self> {
        self.add(other)
    }

    fn product(&self, other: &Self) -> Option<Self> {
        self.mul(other)
    }

    fn unevaluated(&self, function: Primitive) -> Option<Self> {
        Atom::Of(function, self.clone()).alone()
    }

    /// exp(n ln a + m + r) is a^n e^m exp(r), for whole n and m.
    fn exp(&self) -> Option<Self> {
        let (mut factor, mut rest) = (Self::int(1), Vec::new());
        for (product, coefficient) in self.terms() {
            match (&product[..], coefficient.to_integer()) {
                ([(Atom::Of(Primitive::Ln, base), 1)], Some(power)) => {
                    factor = factor.mul(&base.powi(power)?)?
                }
                ([], Some(power)) => {
                    factor = factor.mul(&Atom::Of(Primitive::Exp, Self::int(1)).alone()?.powi(power)?)?
                }
                _ => rest.push((product, coefficient)),
            }
        }
        if rest.is_empty() {
            Some(factor)
        } else {
            factor.mul(&Atom::Of(Primitive::Exp, Self::of_terms(rest)?).alone()?)
        }
    }

    /// ln(q e^a) is ln q + a for a fraction q, whose logarithm is split over the small primes.
    fn ln(&self) -> Option<Self> {
        let logarithm = |whole: i128| Atom::Of(Primitive::Ln, Rational::new(whole, 1)?.into()).alone();
        let of_whole = |mut whole: i128| {
            let mut sum = Self::int(0);
            for prime in SMALL_PRIMES {
                while whole % prime == 0 {
                    (sum, whole) = (sum.add(&logarithm(prime)?)?, whole / prime);
                }
            }
            if whole == 1 { Some(sum) } else { sum.add(&logarithm(whole)?) }
        };
        match &self.terms()[..] {
            [(product, value)] if value.numerator() > 0 => {
                let of_value = of_whole(value.numerator())?.add(&of_whole(value.denominator())?.neg())?;
                match &product[..] {
                    [] => Some(of_value),
                    [(Atom::Of(Primitive::Exp, inner), power)] => {
                        of_value.add(&inner.mul(&Self::int((*power).into()))?)
                    }
                    _ => Atom::Of(Primitive::Ln, self.clone()).alone(),
                }
            }
            _ => Atom::Of(Primitive::Ln, self.clone()).alone(),
        }
    }

    /// Whole multiples of pi leave the angle as a sign, and the usual angles get their values.
    fn sin(&self) -> Option<Self> {
        let (turns, rest): (Terms, Terms) =
            self.terms().into_iter().partition(|term| term.0 == [(Atom::Pi, 1)]);
        let (whole, mut part) = turns.first().map_or(Rational::ZERO, |term| term.1).split();
        // sin(pi - a) = sin a
        if rest.is_empty() && Rational::HALF.add(part.neg())?.numerator() < 0 {
            part = Rational::ONE.add(part.neg())?;
        }
        let half_root = |square| Self::int(square).pow(&Rational::HALF.into())?.mul(&Rational::HALF.into());
        let value = match (rest.is_empty(), part.numerator(), part.denominator()) {
            (true, 0, _) => Self::int(0),
            (true, 1, 6) => half_root(1)?,
            (true, 1, 4) => half_root(2)?,
            (true, 1, 3) => half_root(3)?,
            (true, 1, 2) => Self::int(1),
            _ => Atom::Of(Primitive::Sin, Self::of_terms(rest)?.add(&Self::pi().mul(&part.into())?)?)
                .alone()?,
        };
        Some(if whole % 2 == 0 { value } else { value.neg() })
    }
}

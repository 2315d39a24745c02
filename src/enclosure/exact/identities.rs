//! Powers, logarithms and angles of exact numbers. Each identity brings two ways to write a number to one form.

use std::f64::consts::PI;

use super::form::{Atom, Exact, Product, Terms};
use crate::functions::ExactForm;
use crate::interval::Interval;
use crate::number::{DOUBLE_BITS, Function, Primitive, Rational};

/// Roots and logarithms of a fraction are split over these, so that ln 100 is twice ln 10.
const SMALL_PRIMES: [i128; 11] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31];

/// The tangent of a multiple of pi over this may be a sum of square roots that `sin` knows.
const HALF_TURN_PARTS: i64 = 24;

/// The highest multiple of an arctangent whose sine is written out.
const MOST_ARCTANGENTS: i64 = 8;

/// A factor in an exponent becomes a power of the exponential if it is no larger than this, with no larger a denominator.
const MOST_EXPONENT: i128 = 255;
const MOST_EXPONENT_PARTS: i128 = 64;

/// A positive fraction as powers of the small primes, and of what is left above and below.
fn factors(fraction: Rational) -> Vec<(i128, i64)> {
    let mut factors = Vec::new();
    for (mut rest, sign) in [(fraction.numerator(), 1), (fraction.denominator(), -1)] {
        for prime in SMALL_PRIMES {
            let mut power = 0;
            while rest % prime == 0 {
                (rest, power) = (rest / prime, power + sign);
            }
            factors.push((prime, power));
        }
        factors.push((rest, sign));
    }
    factors.retain(|&(base, power)| base != 1 && power != 0);
    factors
}

/// The product of what `of` makes of each item.
fn product_of<T>(items: impl IntoIterator<Item = T>, of: impl Fn(T) -> Option<Exact>) -> Option<Exact> {
    items.into_iter().try_fold(Exact::int(1), |product, item| product.mul(&of(item)?))
}

/// A power of a positive number, which is not looked into.
fn radical(base: Exact, exponent: Rational) -> Option<Exact> {
    Exact::of_product(vec![(Atom::Root(base, exponent), 1)], Rational::ONE)
}

fn cosine(angle: &Exact) -> Option<Exact> {
    angle.add(&Exact::angle(1, 2)?)?.sin()
}

/// The cosine and the sine of n atan t. By de Moivre's formula they are the parts of (1 + it)^n/(1 + t^2)^(n/2).
fn turned_by_arctangent(t: &Exact, n: i64) -> Option<[Exact; 2]> {
    let t = if n < 0 { t.neg() } else { t.clone() };
    let (mut real, mut imaginary) = (Exact::int(1), Exact::int(0));
    for _ in 0..n.abs() {
        (real, imaginary) = (real.add(&imaginary.mul(&t)?.neg())?, imaginary.add(&real.mul(&t)?)?);
    }
    let size = t.mul(&t)?.add(&Exact::int(1))?.fractional_power(Rational::new(n.abs().into(), 2)?)?;
    Some([real.div(&size)?, imaginary.div(&size)?])
}

/// sin(n atan t + shift), if `angle` is such a multiple.
fn sine_of_arctangent(angle: &Terms, shift: &Exact) -> Option<Exact> {
    let [(product, multiple)] = &angle[..] else { return None };
    let [(Atom::Of(Primitive::Atan, t), 1)] = &product[..] else { return None };
    let n = multiple.to_integer().filter(|n| n.unsigned_abs() <= MOST_ARCTANGENTS as u64)?;
    let [real, imaginary] = turned_by_arctangent(t, n)?;
    imaginary.mul(&cosine(shift)?)?.add(&real.mul(&shift.sin()?)?)
}

impl Atom {
    /// Whether its kind shows that it is not negative.
    fn has_no_sign(&self) -> bool {
        matches!(
            self,
            Self::Pi | Self::Literal(_) | Self::Double(_) | Self::Root(..) | Self::Of(Primitive::Exp, _)
        )
    }

    /// A power of one that is positive.
    fn power(&self, exponent: Rational) -> Option<Exact> {
        match self {
            Self::Root(base, share) => radical(base.clone(), share.mul(exponent)?),
            Self::Of(Primitive::Exp, inner) => inner.mul(&exponent.into())?.exp(),
            _ => radical(self.clone().alone()?, exponent),
        }
    }

    /// The logarithm of one that is positive.
    fn ln(&self) -> Option<Exact> {
        match self {
            Self::Root(base, share) => base.ln()?.mul(&(*share).into()),
            Self::Of(Primitive::Exp, inner) => Some(inner.clone()),
            _ => self.clone().alone()?.unevaluated(Primitive::Ln),
        }
    }
}

/// A positive number as a product of positive factors.
struct Factored {
    fraction: Rational,
    atoms: Product,
    /// What is left, unless that is 1. It is positive since the others are.
    rest: Option<Exact>,
}

impl Exact {
    fn factored(&self) -> Option<Factored> {
        let Ok([(product, coefficient)]) = <[_; 1]>::try_from(self.terms()) else {
            return Some(Factored { fraction: Rational::ONE, atoms: Vec::new(), rest: Some(self.clone()) });
        };
        let (atoms, others): (Product, Product) =
            product.into_iter().partition(|(atom, _)| atom.has_no_sign());
        let sign = Rational::new(coefficient.numerator().signum(), 1)?;
        let rest = Some(Self::of_terms(vec![(others, sign)])?).filter(|rest| *rest != Self::int(1));
        Some(Factored { fraction: coefficient.mul(sign)?, atoms, rest })
    }

    /// A power of a positive number, factor by factor. So sqrt(2 pi) is sqrt(2) sqrt(pi), and cbrt(2)^3 is 2.
    fn fractional_power(&self, exponent: Rational) -> Option<Self> {
        if let Some(whole) = exponent.to_integer() {
            return self.powi(whole);
        }
        let Factored { fraction, atoms, rest } = self.factored()?;
        let of_fraction = product_of(factors(fraction), |(base, power)| {
            let (base, exponent) = (Rational::new(base, 1)?, exponent.mul(Rational::int(power))?);
            match u32::try_from(exponent.denominator()).ok().and_then(|degree| base.root(degree)) {
                Some(root) => Self::from(root).powi(i64::try_from(exponent.numerator()).ok()?),
                None => radical(base.into(), exponent),
            }
        })?;
        let of_atoms =
            product_of(atoms, |(atom, power)| atom.power(exponent.mul(Rational::int(power.into()))?))?;
        of_fraction.mul(&of_atoms)?.mul(&product_of(rest, |rest| radical(rest, exponent))?)
    }

    /// A power of a positive number.
    pub(crate) fn pow(&self, exponent: &Self) -> Option<Self> {
        match exponent.rational() {
            Some(fraction) => self.fractional_power(fraction),
            None => self.ln()?.mul(exponent)?.exp(),
        }
    }

    /// The angles that may have this tangent: the nearest of the usual ones, and those whose sines it holds.
    fn likely_angles(&self) -> Vec<Self> {
        let angle = self.enclose::<f64>(DOUBLE_BITS).image(Function::Atan).range;
        let parts = (angle.middle() / PI * HALF_TURN_PARTS as f64).round() as i64;
        let of_sines = self.terms().into_iter().flat_map(|(product, _)| product).filter_map(|(atom, _)| {
            if let Atom::Of(Primitive::Sin, angle) = atom { Some(angle) } else { None }
        });
        let is_near = |guess: &Self| guess.enclose(DOUBLE_BITS).touches(&angle);
        Self::angle(parts, HALF_TURN_PARTS).into_iter().chain(of_sines).filter(is_near).collect()
    }

    /// Whether this is the arctangent of `t`. Within a right angle of 0, tan a = sin a/cos a = sin 2a/(1 + cos 2a).
    fn is_arctangent_of(&self, t: &Self) -> bool {
        let right_angle: Interval<f64> = Self::pi().enclose(DOUBLE_BITS).div_out(&Interval::int(2));
        let by_itself = || Some(t.mul(&cosine(self)?)? == self.sin()?);
        let by_its_double = || {
            let double = self.add(self)?;
            Some(t.mul(&cosine(&double)?.add(&Self::int(1))?)? == double.sin()?)
        };
        self.enclose::<f64>(DOUBLE_BITS).magnitude() < right_angle.lo
            && (by_itself() == Some(true) || by_its_double() == Some(true))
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

    /// exp(q ln a + p m + r) is a^q exp(m)^p exp(r), for fractions q and p. So exp(2m) and 1/exp(-2m) have one form.
    fn exp(&self) -> Option<Self> {
        let (mut factor, mut rest) = (Self::int(1), Vec::new());
        for (product, coefficient) in self.terms() {
            let is_simple = coefficient.denominator() <= MOST_EXPONENT_PARTS
                && coefficient.split().0.abs() <= MOST_EXPONENT;
            let power = match &product[..] {
                [(Atom::Of(Primitive::Ln, base), 1)] => base.fractional_power(coefficient),
                _ if is_simple => {
                    let unit = Self::of_terms(vec![(product.clone(), Rational::ONE)])?;
                    radical(Atom::Of(Primitive::Exp, unit).alone()?, coefficient)
                }
                _ => None,
            };
            match power {
                Some(power) => factor = factor.mul(&power)?,
                None => rest.push((product, coefficient)),
            }
        }
        if rest.is_empty() {
            Some(factor)
        } else {
            factor.mul(&Atom::Of(Primitive::Exp, Self::of_terms(rest)?).alone()?)
        }
    }

    /// The logarithm of a product is the sum of those of its factors.
    fn ln(&self) -> Option<Self> {
        let Factored { fraction, atoms, rest } = self.factored()?;
        let of_fraction = factors(fraction).into_iter().map(|(base, power)| {
            Self::from(Rational::new(base, 1)?).unevaluated(Primitive::Ln)?.mul(&Self::int(power))
        });
        let of_atoms = atoms.iter().map(|(atom, power)| atom.ln()?.mul(&Self::int((*power).into())));
        let of_rest = rest.map(|rest| rest.unevaluated(Primitive::Ln));
        of_fraction.chain(of_atoms).chain(of_rest).try_fold(Self::int(0), |sum, term| sum.add(&term?))
    }

    fn atan(&self) -> Option<Self> {
        let known = self.likely_angles().into_iter().find(|angle| angle.is_arctangent_of(self));
        known.or_else(|| self.unevaluated(Primitive::Atan))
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
            _ => {
                let shift = Self::pi().mul(&part.into())?;
                match sine_of_arctangent(&rest, &shift) {
                    Some(value) => value,
                    None => Self::of_terms(rest)?.add(&shift)?.unevaluated(Primitive::Sin)?,
                }
            }
        };
        Some(if whole % 2 == 0 { value } else { value.neg() })
    }
}

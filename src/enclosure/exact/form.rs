//! Exact real numbers: polynomials with rational coefficients in atoms such as pi, ln 2 or sin(3/10).
//!
//! Equal forms are equal numbers, which is all that a proof uses. Different forms may be equal too.
//! An operation gives `None` if its result would be too large. Its operands must lie in its domain.

use std::sync::Arc;

use crate::functions::Bounded;
use crate::interval::{Endpoint, Interval, Regularity};
use crate::number::{DOUBLE_BITS, Function, Primitive, Rational};

/// The most terms and atoms in one number, with those inside its atoms.
const MOST_WEIGHT: usize = 64;

/// The highest power that is multiplied out.
const MOST_POWER: i64 = 256;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Atom {
    Pi,
    /// A positive decimal that is too long for a `Rational`.
    Literal(Box<str>),
    /// The bits of such a float.
    Double(u64),
    /// The one place under study, where it is known only as the zero of a function.
    Place,
    /// Any one point of a piece, or its logarithm, for an identity that holds at each.
    Variable,
    /// A number that is not negative, to a power strictly between 0 and 1. A product has one for each base at most.
    Root(Exact, Rational),
    Of(Primitive, Exact),
    /// A sum of several terms, which has a negative power.
    Whole(Exact),
}

/// Sorted atoms, each with a power that is not 0.
pub(super) type Product = Vec<(Atom, i32)>;

/// Sorted products, each with a coefficient that is not 0.
pub(super) type Terms = Vec<(Product, Rational)>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Exact(Form);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Form {
    Rational(Rational),
    /// With its weight.
    Sum(Arc<Terms>, usize),
}

impl From<Rational> for Exact {
    fn from(value: Rational) -> Self {
        Self(Form::Rational(value))
    }
}

fn enclose_integer<E: Endpoint>(value: i128, bits: u32) -> Interval<E> {
    let size = E::enclose_literal(&value.unsigned_abs().to_string(), bits);
    if value < 0 { size.neg() } else { size }
}

/// The product of two products, where it takes no more than adding powers. `None` if two roots of one base meet.
fn merged(first: &Product, second: &Product) -> Option<Product> {
    let mut product = Vec::with_capacity(first.len() + second.len());
    product.extend_from_slice(first);
    for (atom, power) in second {
        let is_same_root = |(other, _): &(Atom, i32)| matches!((atom, other), (Atom::Root(a, _), Atom::Root(b, _)) if a == b);
        if first.iter().any(is_same_root) {
            return None;
        }
        match product.binary_search_by(|(other, _)| other.cmp(atom)) {
            Ok(place) => product[place].1 = product[place].1.checked_add(*power)?,
            Err(place) => product.insert(place, (atom.clone(), *power)),
        }
    }
    product.retain(|(_, power)| *power != 0);
    Some(product)
}

impl Atom {
    fn weight(&self) -> usize {
        match self {
            Self::Root(inner, _) | Self::Of(_, inner) | Self::Whole(inner) => 1 + inner.weight(),
            _ => 1,
        }
    }

    pub(super) fn alone(self) -> Option<Exact> {
        Exact::of_terms(vec![(vec![(self, 1)], Rational::ONE)])
    }

    /// Whether it is proven to stand for a real number.
    fn is_real<E: Endpoint>(&self, bits: u32) -> bool {
        match self {
            Self::Pi | Self::Double(_) | Self::Literal(_) => true,
            Self::Place | Self::Variable => false,
            Self::Root(inner, _) => inner.is_real::<E>(bits) && !inner.enclose::<E>(bits).lo.below_zero(),
            Self::Of(function, inner) => {
                inner.is_real::<E>(bits)
                    && function.image(&inner.enclose::<E>(bits)).regularity >= Regularity::Defined
            }
            Self::Whole(inner) => inner.is_real::<E>(bits),
        }
    }

    fn enclose<E: Endpoint>(&self, bits: u32) -> Interval<E> {
        let mut bounds = match self {
            Self::Pi => E::enclose_pi(bits),
            Self::Literal(text) => E::enclose_literal(text, bits),
            Self::Double(value) => Interval::point(f64::from_bits(*value)).convert(bits),
            Self::Place | Self::Variable => Interval::entire(),
            Self::Root(inner, Rational::HALF) => inner.enclose(bits).image(Function::Sqrt).range,
            Self::Root(inner, share) => inner.enclose(bits).pow(&Exact::from(*share).enclose(bits)).range,
            Self::Of(function, inner) => function.image(&inner.enclose(bits)).range,
            Self::Whole(inner) => inner.enclose(bits),
        };
        bounds.raise_to(bits);
        bounds
    }
}

impl Exact {
    pub(crate) fn int(value: i64) -> Self {
        Rational::int(value).into()
    }

    pub(crate) fn pi() -> Self {
        Atom::Pi.alone().expect("one atom is light")
    }

    pub(super) fn place() -> Self {
        Atom::Place.alone().expect("one atom is light")
    }

    pub(in crate::enclosure) fn variable() -> Self {
        Atom::Variable.alone().expect("one atom is light")
    }

    pub(crate) fn of_double(value: f64) -> Option<Self> {
        match Rational::of_double(value) {
            Some(value) => Some(value.into()),
            None if value < 0.0 => Some(Self::of_double(-value)?.neg()),
            None => Atom::Double(value.to_bits()).alone().filter(|_| value.is_finite()),
        }
    }

    pub(crate) fn of_literal(text: &str) -> Option<Self> {
        Rational::of_literal(text).map(Self::from).or_else(|| Atom::Literal(text.into()).alone())
    }

    pub(super) fn rational(&self) -> Option<Rational> {
        if let Form::Rational(value) = self.0 { Some(value) } else { None }
    }

    fn weight(&self) -> usize {
        if let Form::Sum(_, weight) = self.0 { weight } else { 0 }
    }

    pub(super) fn terms(&self) -> Terms {
        match &self.0 {
            Form::Rational(Rational::ZERO) => Vec::new(),
            Form::Rational(value) => vec![(Vec::new(), *value)],
            Form::Sum(terms, _) => terms.to_vec(),
        }
    }

    pub(super) fn of_terms(mut loose: Terms) -> Option<Self> {
        loose.sort_by(|a, b| a.0.cmp(&b.0));
        let mut terms: Terms = Vec::with_capacity(loose.len());
        for (product, coefficient) in loose {
            match terms.last_mut().filter(|last| last.0 == product) {
                Some(last) => last.1 = last.1.add(coefficient)?,
                None => terms.push((product, coefficient)),
            }
        }
        terms.retain(|term| term.1 != Rational::ZERO);
        let weight =
            terms.len() + terms.iter().flat_map(|term| &term.0).map(|(atom, _)| atom.weight()).sum::<usize>();
        match &terms[..] {
            [] => Some(Self::int(0)),
            [(product, value)] if product.is_empty() => Some((*value).into()),
            _ => (weight <= MOST_WEIGHT).then(|| Self(Form::Sum(Arc::new(terms), weight))),
        }
    }

    /// One term, from atoms in any order. Roots of one base are joined. Their whole powers, and a whole sum, are
    /// multiplied out.
    pub(super) fn of_product(mut atoms: Product, coefficient: Rational) -> Option<Self> {
        atoms.sort();
        let (mut product, mut opened) = (Vec::new(), Vec::new());
        let have_one_base = |a: &(Atom, i32), b: &(Atom, i32)| match (&a.0, &b.0) {
            (Atom::Root(first, _), Atom::Root(second, _)) => first == second,
            (first, second) => first == second,
        };
        for same in atoms.chunk_by(have_one_base) {
            let exponent = same.iter().try_fold(Rational::ZERO, |total, (atom, power)| {
                let share = if let Atom::Root(_, share) = atom { *share } else { Rational::ONE };
                total.add(share.mul(Rational::int((*power).into()))?)
            })?;
            let (whole, share) = exponent.split();
            let whole = i32::try_from(whole).ok()?;
            match &same[0].0 {
                Atom::Root(base, _) => {
                    opened.extend(if whole == 0 { None } else { Some(base.powi(whole.into())?) });
                    product.extend((share != Rational::ZERO).then(|| (Atom::Root(base.clone(), share), 1)));
                }
                Atom::Whole(inner) if whole > 0 => opened.push(inner.powi(whole.into())?),
                atom => product.extend((whole != 0).then(|| (atom.clone(), whole))),
            }
        }
        opened.iter().try_fold(Self::of_terms(vec![(product, coefficient)])?, |all, factor| all.mul(factor))
    }

    pub(crate) fn neg(&self) -> Self {
        match &self.0 {
            Form::Rational(value) => value.neg().into(),
            Form::Sum(terms, weight) => {
                let negated = terms.iter().map(|(product, coefficient)| (product.clone(), coefficient.neg()));
                Self(Form::Sum(Arc::new(negated.collect()), *weight))
            }
        }
    }

    pub(in crate::enclosure) fn add(&self, other: &Self) -> Option<Self> {
        match (self.rational(), other.rational()) {
            (Some(a), Some(b)) => a.add(b).map(Self::from),
            (Some(Rational::ZERO), _) => Some(other.clone()),
            (_, Some(Rational::ZERO)) => Some(self.clone()),
            _ => Self::of_terms(self.terms().into_iter().chain(other.terms()).collect()),
        }
    }

    fn scaled(&self, factor: Rational) -> Option<Self> {
        match (&self.0, factor) {
            (_, Rational::ZERO) => Some(factor.into()),
            (_, Rational::ONE) => Some(self.clone()),
            (Form::Rational(value), _) => value.mul(factor).map(Self::from),
            (Form::Sum(terms, weight), _) => {
                let scaled = terms.iter().map(|(product, value)| Some((product.clone(), value.mul(factor)?)));
                Some(Self(Form::Sum(Arc::new(scaled.collect::<Option<_>>()?), *weight)))
            }
        }
    }

    pub(crate) fn mul(&self, other: &Self) -> Option<Self> {
        let (left, right) = match (&self.0, &other.0) {
            (_, Form::Rational(factor)) => return self.scaled(*factor),
            (Form::Rational(factor), _) => return other.scaled(*factor),
            (Form::Sum(left, _), Form::Sum(right, _)) => (left, right),
        };
        if left.len() * right.len() > MOST_WEIGHT {
            return None;
        }
        let mut all = Vec::with_capacity(left.len() * right.len());
        for (a, b) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
            let coefficient = a.1.mul(b.1)?;
            match merged(&a.0, &b.0) {
                Some(product) => all.push((product, coefficient)),
                None => all.extend(Self::of_product([&a.0[..], &b.0[..]].concat(), coefficient)?.terms()),
            }
        }
        Self::of_terms(all)
    }

    /// For a sum of square roots of fractions, the same with one root negated, if that is proven not to be 0. The
    /// product of the two is free of that root.
    fn conjugate(&self) -> Option<Self> {
        let mut terms = self.terms();
        let is_surd =
            |atom: &Atom| matches!(atom, Atom::Root(base, Rational::HALF) if base.rational().is_some());
        let mut atoms = terms.iter().flat_map(|(product, _)| product);
        let root = atoms.clone().next().filter(|_| atoms.all(|(atom, _)| is_surd(atom)))?.clone();
        for (_, coefficient) in terms.iter_mut().filter(|(product, _)| product.contains(&root)) {
            *coefficient = coefficient.neg();
        }
        Self::of_terms(terms).filter(|conjugate| !conjugate.enclose::<f64>(DOUBLE_BITS).has_zero())
    }

    /// The quotient with no root left in the divisor.
    fn rationalised(&self, divisor: &Self) -> Option<Self> {
        let conjugate = divisor.conjugate()?;
        self.mul(&conjugate)?.div(&divisor.mul(&conjugate)?)
    }

    /// A divisor of one term is inverted atom by atom, and a sum of square roots is rationalised. Any other cancels if
    /// the dividend is a multiple of it, and else becomes an atom, scaled so that its first coefficient is 1.
    pub(in crate::enclosure) fn div(&self, other: &Self) -> Option<Self> {
        if let Some(divisor) = other.rational() {
            return self.scaled(divisor.recip()?);
        }
        match &other.terms()[..] {
            [] => None,
            [(product, coefficient)] => {
                let inverted = product.iter().map(|(atom, power)| (atom.clone(), -power));
                self.mul(&Self::of_product(inverted.collect(), coefficient.recip()?)?)
            }
            [(_, first), ..] => {
                if let Some(quotient) = self.rationalised(other) {
                    return Some(quotient);
                }
                let scale = Self::from(first.recip()?);
                let (dividend, divisor) = (self.mul(&scale)?, other.mul(&scale)?);
                let ratio = Self::from(dividend.terms().first().map_or(Rational::ZERO, |term| term.1));
                match divisor.mul(&ratio)? == dividend {
                    true => Some(ratio),
                    false => {
                        dividend.mul(&Self::of_product(vec![(Atom::Whole(divisor), -1)], Rational::ONE)?)
                    }
                }
            }
        }
    }

    pub(super) fn powi(&self, exponent: i64) -> Option<Self> {
        if exponent.abs() > MOST_POWER {
            return None;
        }
        let power = (0..exponent.abs()).try_fold(Self::int(1), |power, _| power.mul(self))?;
        if exponent < 0 { Self::int(1).div(&power) } else { Some(power) }
    }

    /// Whether every operand in it is proven to lie in its domain. The operations themselves do not check that.
    pub(crate) fn is_real<E: Endpoint>(&self, bits: u32) -> bool {
        let Form::Sum(terms, _) = &self.0 else { return true };
        let is_real = |(atom, power): &(Atom, i32)| {
            atom.is_real::<E>(bits) && (*power > 0 || !atom.enclose::<E>(bits).has_zero())
        };
        terms.iter().flat_map(|(product, _)| product).all(is_real)
    }

    pub(crate) fn enclose<E: Endpoint>(&self, bits: u32) -> Interval<E> {
        let term = |(product, coefficient): &(Product, Rational)| {
            let above = enclose_integer::<E>(coefficient.numerator(), bits);
            let start = above.div_out(&enclose_integer(coefficient.denominator(), bits));
            product.iter().fold(start, |value, (atom, power)| match *power {
                1 => value.mul_out(&atom.enclose(bits)),
                _ => value.mul_out(&atom.enclose(bits).pow(&Interval::int(*power)).range),
            })
        };
        self.terms().iter().fold(Interval::point(0.0).convert(bits), |sum, next| sum.add_out(&term(next)))
    }
}

//! Taylor series in t whose coefficients are known both at t = 0 and throughout a piece.
//!
//! Each recurrence holds at every point of the piece, so one pass gives the polynomial and its remainder.

use crate::enclosure::exact::{Exact, Tracked};
use crate::enclosure::primitive::Primitive;
use crate::interval::{Endpoint, Interval};
use crate::number::Special;

/// A special function's range needs only this precision, unless its argument is as narrow as the second.
const RANGE_BITS: u32 = 64;
const NARROW_BITS: i32 = 40;

/// A derivative over the factorial of its order.
#[derive(Clone)]
pub(crate) struct Coefficient<E> {
    pub(crate) at: Tracked<E>,
    pub(crate) over: Interval<E>,
}

impl<E: Endpoint> Coefficient<E> {
    pub(crate) fn constant(number: Tracked<E>) -> Self {
        Self { over: number.bounds.clone(), at: number }
    }

    fn int(&self, value: i32) -> Self {
        Self::constant(Tracked::int(value, self.at.bits()))
    }

    fn neg(&self) -> Self {
        Self { at: self.at.neg(), over: self.over.neg() }
    }

    fn add(&self, other: &Self) -> Self {
        Self { at: self.at.add(&other.at), over: self.over.add_out(&other.over) }
    }

    fn mul(&self, other: &Self) -> Self {
        Self { at: self.at.mul(&other.at), over: self.over.mul_out(&other.over) }
    }

    fn div(&self, other: &Self) -> Self {
        Self { at: self.at.div(&other.at), over: self.over.div_out(&other.over) }
    }

    fn apply(&self, function: Primitive) -> Self {
        let is_costly = matches!(function, Primitive::Special(_))
            && self.over.width() > self.over.magnitude().scaled(-NARROW_BITS);
        let mut over =
            function.image(&if is_costly { self.over.convert(RANGE_BITS) } else { self.over.clone() }).range;
        over.raise_to(self.at.bits());
        Self { at: self.at.apply(function), over }
    }

    fn pow(&self, exponent: &Tracked<E>) -> Self {
        let over = Tracked::varying(self.over.clone(), self.at.bits()).pow(exponent).bounds;
        Self { at: self.at.pow(exponent), over }
    }
}

/// The sum of the products of the pairs, starting from `zero`.
fn dot<'c, E: Endpoint>(
    zero: &Coefficient<E>,
    pairs: impl Iterator<Item = (&'c Coefficient<E>, &'c Coefficient<E>)>,
) -> Coefficient<E> {
    let mut pairs = pairs.filter(|(a, b)| !a.over.is_zero() && !b.over.is_zero());
    let Some(mut sum) = pairs.next().map(|(a, b)| a.mul(b)) else { return zero.clone() };
    sum.over.raise_to(sum.at.bits());
    for (a, b) in pairs {
        sum.at.add_product(&a.at, &b.at);
        sum.over.add_product_out(&a.over, &b.over);
    }
    sum
}

#[derive(Clone)]
pub(crate) struct Series<E> {
    /// Never empty.
    pub(crate) terms: Vec<Coefficient<E>>,
    /// Whether all further coefficients are 0 throughout, rather than unknown.
    pub(crate) is_whole: bool,
}

impl<E: Endpoint> Series<E> {
    pub(crate) fn constant(number: Tracked<E>) -> Self {
        Self { terms: vec![Coefficient::constant(number)], is_whole: true }
    }

    /// `start + slope * t`
    pub(crate) fn line(start: Coefficient<E>, slope: i32) -> Self {
        let slope = start.int(slope);
        Self { terms: vec![start, slope], is_whole: true }
    }

    fn cut(terms: Vec<Coefficient<E>>) -> Self {
        Self { terms, is_whole: false }
    }

    pub(crate) fn head(&self) -> &Coefficient<E> {
        &self.terms[0]
    }

    pub(crate) fn is_constant(&self) -> bool {
        self.is_whole && self.terms.len() == 1
    }

    /// How many coefficients are known, up to `most`.
    fn known(&self, most: usize) -> usize {
        if self.is_whole { most } else { self.terms.len().min(most) }
    }

    pub(crate) fn neg(&self) -> Self {
        Self { terms: self.terms.iter().map(Coefficient::neg).collect(), ..*self }
    }

    pub(crate) fn add(&self, other: &Self) -> Self {
        let count = self.known(other.known(self.terms.len().max(other.terms.len())));
        let term = |k| match (self.terms.get(k), other.terms.get(k)) {
            (Some(a), Some(b)) => Some(Coefficient::add(a, b)),
            (a, b) => a.or(b).cloned(),
        };
        Self { terms: (0..count).filter_map(term).collect(), is_whole: self.is_whole && other.is_whole }
    }

    pub(crate) fn mul(&self, other: &Self, most: usize) -> Self {
        let full = self.terms.len() + other.terms.len() - 1;
        let (count, zero) = (self.known(other.known(full.min(most))), self.head().int(0));
        let term =
            |k: usize| dot(&zero, (0..=k).filter_map(|j| self.terms.get(j).zip(other.terms.get(k - j))));
        Self {
            terms: (0..count).map(term).collect(),
            is_whole: self.is_whole && other.is_whole && count == full,
        }
    }

    /// From a = q b. The divisor must have no zero on the piece.
    pub(crate) fn div(&self, other: &Self, most: usize) -> Self {
        if other.is_constant() {
            return Self { terms: self.terms.iter().map(|term| term.div(other.head())).collect(), ..*self };
        }
        let (mut quotient, zero) = (Vec::new(), self.head().int(0));
        for k in 0..self.known(other.known(most)) {
            let taken = dot(&zero, other.terms[1..].iter().zip(quotient.iter().rev()));
            quotient.push(self.terms.get(k).unwrap_or(&zero).add(&taken.neg()).div(other.head()));
        }
        Self::cut(quotient)
    }

    /// The derivative's coefficients.
    fn slopes(&self) -> Vec<Coefficient<E>> {
        (1..).zip(&self.terms[1..]).map(|(k, term)| term.mul(&term.int(k))).collect()
    }

    /// The coefficient after `rate.len()` others of a function whose derivative is this one's times `rate`.
    fn integrated(slopes: &[Coefficient<E>], rate: &[Coefficient<E>]) -> Coefficient<E> {
        dot(&rate[0].int(0), slopes.iter().zip(rate.iter().rev())).div(&rate[0].int(rate.len() as i32))
    }

    /// g of this series, given g' of it.
    fn primitive_of(&self, function: Primitive, rate: &Self, count: usize) -> Self {
        let slopes = self.slopes();
        let rest = (1..count).map(|k| Self::integrated(&slopes, &rate.terms[..k]));
        Self::cut([self.head().apply(function)].into_iter().chain(rest).collect())
    }

    /// From u p' = c u' p. The series must be positive on the piece.
    pub(crate) fn pow(&self, exponent: &Tracked<E>, most: usize) -> Self {
        let (head, mut power) = (self.head(), vec![self.head().pow(exponent)]);
        if self.is_constant() {
            return Self { terms: power, is_whole: true };
        }
        let exponent = Coefficient::constant(exponent.clone());
        for k in 1..self.known(most) as i32 {
            let weight = |(j, term): (i32, &Coefficient<E>)| {
                exponent.mul(&head.int(j)).add(&head.int(j - k)).mul(term)
            };
            let weighted: Vec<_> = (1..=k).zip(&self.terms[1..]).map(weight).collect();
            let next =
                dot(&head.int(0), weighted.iter().zip(power.iter().rev())).div(&head.mul(&head.int(k)));
            power.push(next);
        }
        Self::cut(power)
    }

    /// The series must lie in the function's domain on the piece.
    pub(crate) fn apply(&self, function: Primitive, most: usize) -> Self {
        let (head, count) = (self.head(), self.known(most));
        if self.is_constant() {
            return Self { terms: vec![head.apply(function)], is_whole: true };
        }
        let (one, slopes) = (Self::constant(head.int(1).at), self.slopes());
        match function {
            Primitive::Exp => {
                let mut terms = vec![head.apply(function)];
                (1..count).for_each(|_| terms.push(Self::integrated(&slopes, &terms)));
                Self::cut(terms)
            }
            Primitive::Sin | Primitive::Cos => {
                let [mut sine, mut cosine] =
                    [Primitive::Sin, Primitive::Cos].map(|part| vec![head.apply(part)]);
                for _ in 1..count {
                    let next = Self::integrated(&slopes, &cosine);
                    cosine.push(Self::integrated(&slopes, &sine).neg());
                    sine.push(next);
                }
                Self::cut(if function == Primitive::Sin { sine } else { cosine })
            }
            Primitive::Ln => self.primitive_of(function, &one.div(self, count), count),
            Primitive::Atan => {
                self.primitive_of(function, &one.div(&one.add(&self.square(count)), count), count)
            }
            Primitive::Erf | Primitive::Erfc => {
                let (bits, sign) = (head.at.bits(), if function == Primitive::Erf { 2 } else { -2 });
                let half = Tracked::int(1, bits).div(&Tracked::int(2, bits));
                let height = Tracked::int(sign, bits).div(&Tracked::of_exact(Exact::pi(), bits).pow(&half));
                let bell = self.square(count).neg().apply(Primitive::Exp, count);
                self.primitive_of(function, &bell.mul(&Self::constant(height), count), count)
            }
            Primitive::Special(special) => self.composed(&special_terms(special, head, count)),
        }
    }

    pub(crate) fn square(&self, most: usize) -> Self {
        let mut square = self.mul(self, most);
        square.terms[0] = Coefficient { at: self.head().at.square(), over: self.head().over.square_out() };
        square
    }

    /// The function with the coefficients `outer` at this series' head, by Horner's rule.
    fn composed(&self, outer: &[Coefficient<E>]) -> Self {
        let mut step = self.clone();
        step.terms[0] = self.head().int(0);
        let lift = |term: &Coefficient<E>| Self { terms: vec![term.clone()], is_whole: true };
        let horner = outer.iter().rev().map(lift).reduce(|sum, term| sum.mul(&step, outer.len()).add(&term));
        Self::cut(horner.expect("a series is never empty").terms)
    }

    /// Exact forms cost much, and matter only in the leading coefficients, which a hole may cancel.
    pub(crate) fn forget_exact_forms(&mut self, kept: usize) {
        self.terms.iter_mut().skip(kept).for_each(|term| term.at.forget_exact_form());
    }

    /// By the mean value theorem, each coefficient moves by at most the next one times its order times t.
    /// `reaches` are the multiples of the range of t.
    pub(crate) fn tighten(&mut self, reaches: &[Interval<E>]) {
        if let Some(last) = self.terms.last_mut().filter(|_| self.is_whole) {
            last.over = last.over.meet(&last.at.bounds);
        }
        for k in (1..self.terms.len()).rev() {
            let mut moved = self.terms[k - 1].at.bounds.clone();
            moved.add_product_out(&self.terms[k].over, &reaches[k]);
            self.terms[k - 1].over.narrow_to(moved);
        }
    }
}

/// The first `count` Taylor coefficients of a special function at `head`.
fn special_terms<E: Endpoint>(function: Special, head: &Coefficient<E>, count: usize) -> Vec<Coefficient<E>> {
    let of = |function| head.apply(Primitive::Special(function));
    let derivatives: Vec<_> = match function {
        Special::Polygamma(order) => (0..count as u16).map(|k| of(Special::Polygamma(order + k))).collect(),
        Special::Bessel(order) => {
            let (order, reach) = (i32::from(order), count as i32 - 1);
            let signed = |(function, is_negated)| if is_negated { of(function).neg() } else { of(function) };
            let orders: Vec<_> = (order - reach..=order + reach).map(Special::bessel).map(signed).collect();
            // Each derivative is half the difference of the two neighbouring orders.
            let differences = |row: &Vec<Coefficient<E>>| {
                let half = |three: &[Coefficient<E>]| three[0].add(&three[2].neg()).div(&head.int(2));
                (row.len() > 1).then(|| row.windows(3).map(half).collect())
            };
            std::iter::successors(Some(orders), differences).map(|row| row[row.len() / 2].clone()).collect()
        }
        _ => [of(function)]
            .into_iter()
            .chain((1..count as u16).map(|k| of(Special::Polygamma(k - 1))))
            .collect(),
    };
    let factorials = (1..).scan(head.int(1), |factorial, k| {
        let next = factorial.mul(&head.int(k));
        Some(std::mem::replace(factorial, next))
    });
    derivatives.iter().zip(factorials).map(|(derivative, factorial)| derivative.div(&factorial)).collect()
}

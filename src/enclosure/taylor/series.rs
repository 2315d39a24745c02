//! Taylor series in t whose coefficients are known both at t = 0 and throughout a piece.
//!
//! Each recurrence holds at every point of the piece, so one pass gives the polynomial and its remainder.

use crate::enclosure::exact::{Exact, Tracked};
use crate::functions::{Analytic, Bounded, Constant, Family, Integral, PowerSeries, Term};
use crate::interval::{Endpoint, Interval};
use crate::number::Primitive;

/// A special function's range needs only this precision, unless its argument is as narrow as the second.
const RANGE_BITS: u32 = 64;
const NARROW_BITS: i32 = 40;

/// A derivative over the factorial of its order.
#[derive(Clone)]
pub(crate) struct Coefficient<E> {
    /// At t = 0.
    pub(crate) at: Tracked<E>,
    /// Over the whole piece.
    pub(crate) over: Interval<E>,
}

impl<E: Endpoint> Coefficient<E> {
    pub(crate) fn constant(number: Tracked<E>) -> Self {
        Self { over: number.bounds.clone(), at: number }
    }

    fn square(&self) -> Self {
        Self { at: self.at.square(), over: self.over.square_out() }
    }

    /// The range, at the precision that is worth while for an argument of `function`.
    fn range_for(&self, function: Primitive) -> Interval<E> {
        let is_costly =
            function.is_costly() && self.over.width() > self.over.magnitude().scaled(-NARROW_BITS);
        if is_costly { self.over.convert(RANGE_BITS) } else { self.over.clone() }
    }

    fn pow(&self, exponent: &Tracked<E>) -> Self {
        let over = Tracked::varying(self.over.clone(), self.at.bits()).pow(exponent).bounds;
        Self { at: self.at.pow(exponent), over }
    }
}

impl<E: Endpoint> Term for Coefficient<E> {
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
        let mut over = function.image(&self.range_for(function)).range;
        over.raise_to(self.at.bits());
        Self { at: self.at.apply(function), over }
    }

    fn apply_each(&self, family: impl Family, count: usize) -> Vec<Self> {
        let members = (0..count as u16).map(|step| family.member(step));
        let together = || {
            let over = family.ranges(&self.range_for(family.member(0)), count)?;
            Some(family.ranges(&self.at.bounds, count)?.into_iter().zip(over))
        };
        let Some(ranges) = together() else { return members.map(|member| self.apply(member)).collect() };
        let coefficient = |(member, (at, mut over)): (_, (_, Interval<E>))| {
            over.raise_to(self.at.bits());
            Self { at: self.at.applied(member, at), over }
        };
        members.zip(ranges).map(coefficient).collect()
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
    /// `start + slope * t`
    pub(crate) fn line(start: Coefficient<E>, slope: i32) -> Self {
        let slope = start.int(slope);
        Self { terms: vec![start, slope], is_whole: true }
    }

    pub(crate) fn is_constant(&self) -> bool {
        self.is_whole && self.terms.len() == 1
    }

    /// How many coefficients are known, up to `most`.
    fn known(&self, most: usize) -> usize {
        if self.is_whole { most } else { self.terms.len().min(most) }
    }

    /// The power p = u^c of this series u, which must be positive on the piece.
    ///
    /// From u p' = c u' p, the coefficients obey k u_0 p_k = the sum of (c j + j - k) u_j p_(k-j) over j from 1 to k.
    pub(crate) fn pow(&self, exponent: &Tracked<E>, most: usize) -> Self {
        let (head, mut power) = (self.head(), vec![self.head().pow(exponent)]);
        if self.is_constant() {
            return Self { terms: power, is_whole: true };
        }
        let step = Coefficient::constant(exponent.clone()).add(&head.int(1));
        let multiples: Vec<_> = (1..self.terms.len() as i32).map(|j| step.mul(&head.int(j))).collect();
        for k in 1..self.known(most) as i32 {
            let (lowering, terms) = (head.int(-k), multiples.iter().zip(&self.terms[1..]).take(k as usize));
            let weighted: Vec<_> = terms.map(|(multiple, term)| multiple.add(&lowering).mul(term)).collect();
            let sum = dot(&head.int(0), weighted.iter().zip(power.iter().rev()));
            power.push(sum.div(&head.mul(&head.int(k))));
        }
        Self::cut(power)
    }

    /// A function of this series, on whose range it must be smooth.
    pub(crate) fn through(&self, function: &impl Integral<E, Tracked<E>>, most: usize) -> Self {
        let Coefficient { at, over } = self.head();
        let head = Coefficient {
            at: at.mapped_to(function.image(&at.bounds).range),
            over: function.image(over).range,
        };
        if self.is_constant() {
            return Self { terms: vec![head], is_whole: true };
        }
        let count = self.known(most);
        self.continued(head, &function.rate(self, count), count)
    }

    /// The series that starts with `head`, and whose derivative is `rate` times that of this one.
    fn continued(&self, head: Coefficient<E>, rate: &Self, count: usize) -> Self {
        let slopes = self.slopes();
        let rest = (1..count).map(|k| Self::integrated(&slopes, &rate.terms[..k]));
        Self::cut([head].into_iter().chain(rest).collect())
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

impl<E: Endpoint> PowerSeries for Series<E> {
    type Term = Coefficient<E>;
    type Constant = Tracked<E>;

    fn int(&self, value: i32) -> Tracked<E> {
        Tracked::int(value, self.head().at.bits())
    }

    fn pi(&self) -> Tracked<E> {
        Tracked::of_exact(Exact::pi(), self.head().at.bits())
    }

    fn constant(number: Tracked<E>) -> Self {
        Self { terms: vec![Coefficient::constant(number)], is_whole: true }
    }

    fn cut(terms: Vec<Coefficient<E>>) -> Self {
        Self { terms, is_whole: false }
    }

    fn head(&self) -> &Coefficient<E> {
        &self.terms[0]
    }

    fn slopes(&self) -> Vec<Coefficient<E>> {
        (1..).zip(&self.terms[1..]).map(|(k, term)| term.mul(&term.int(k))).collect()
    }

    fn neg(&self) -> Self {
        Self { terms: self.terms.iter().map(Coefficient::neg).collect(), ..*self }
    }

    fn add(&self, other: &Self) -> Self {
        let count = self.known(other.known(self.terms.len().max(other.terms.len())));
        let term = |k| match (self.terms.get(k), other.terms.get(k)) {
            (Some(a), Some(b)) => Some(Coefficient::add(a, b)),
            (a, b) => a.or(b).cloned(),
        };
        Self { terms: (0..count).filter_map(term).collect(), is_whole: self.is_whole && other.is_whole }
    }

    fn mul(&self, other: &Self, most: usize) -> Self {
        let full = self.terms.len() + other.terms.len() - 1;
        let (count, zero) = (self.known(other.known(full.min(most))), self.head().int(0));
        let term =
            |k: usize| dot(&zero, (0..=k).filter_map(|j| self.terms.get(j).zip(other.terms.get(k - j))));
        Self {
            terms: (0..count).map(term).collect(),
            is_whole: self.is_whole && other.is_whole && count == full,
        }
    }

    fn square(&self, most: usize) -> Self {
        let full = 2 * self.terms.len() - 1;
        let (count, zero) = (self.known(full.min(most)), self.head().int(0));
        // Each product of two different coefficients occurs twice.
        let term = |k: usize| {
            let pairs = (0..k.div_ceil(2)).filter_map(|j| self.terms.get(j).zip(self.terms.get(k - j)));
            let half = dot(&zero, pairs);
            match self.terms.get(k / 2).filter(|_| k.is_multiple_of(2)) {
                Some(middle) if k == 0 => middle.square(),
                Some(middle) => half.add(&half).add(&middle.square()),
                None => half.add(&half),
            }
        };
        Self { terms: (0..count).map(term).collect(), is_whole: self.is_whole && count == full }
    }

    /// From a = q b.
    fn div(&self, other: &Self, most: usize) -> Self {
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

    fn integrated(slopes: &[Coefficient<E>], rate: &[Coefficient<E>]) -> Coefficient<E> {
        dot(&rate[0].int(0), slopes.iter().zip(rate.iter().rev())).div(&rate[0].int(rate.len() as i32))
    }

    fn convolved(first: &[Coefficient<E>], second: &[Coefficient<E>]) -> Coefficient<E> {
        dot(&first[0].int(0), first.iter().zip(second.iter().rev()))
    }

    fn apply(&self, function: Primitive, most: usize) -> Self {
        if self.is_constant() {
            return Self { terms: vec![self.head().apply(function)], is_whole: true };
        }
        function.series(self, self.known(most))
    }

    fn integral(&self, function: Primitive, rate: &Self, count: usize) -> Self {
        self.continued(self.head().apply(function), rate, count)
    }

    /// The Taylor polynomial of g in u less its head, which is t v. Its term of order k is t^k times a multiple of v^k.
    fn composed(&self, derivatives: &[Coefficient<E>]) -> Self {
        let (head, count) = (self.head(), self.known(derivatives.len()));
        let mut terms = vec![head.int(0); count];
        terms[0] = derivatives[0].clone();
        if self.terms.len() == 1 {
            return Self::cut(terms);
        }
        let v = Self { terms: self.terms[1..].to_vec(), ..*self };
        let (mut power, mut factorial) = (Self::constant(self.int(1)), head.int(1));
        for k in 1..count {
            (power, factorial) = (power.mul(&v, count - k), factorial.mul(&head.int(k as i32)));
            let weight = derivatives[k].div(&factorial);
            for (term, part) in terms[k..].iter_mut().zip(&power.terms) {
                *term = term.add(&weight.mul(part));
            }
        }
        Self::cut(terms)
    }
}

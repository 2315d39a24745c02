//! The algebra of expansions: what a function is like on a tail, as z grows.
//!
//! An expansion is a sum of monomials times coefficients. A coefficient may vary with z within its bounds, so a
//! remainder or an oscillation is a term like any other, and every expansion *equals* its function on the tail.

use std::cell::{Cell, RefCell};
use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::rc::Rc;

use super::monomial::Monomial;
use crate::enclosure::algebra::{Algebra, Lack, Maybe};
use crate::enclosure::exact::Tracked;
use crate::enclosure::lifted::Lifted;
use crate::enclosure::primitive::Primitive;
use crate::enclosure::taylor::{Coefficient, Series};
use crate::interval::{Endpoint, Interval, LANDAU};
use crate::number::Special;

type Term<E> = (Tracked<E>, Monomial<E>);

/// The terms that grow, the level, and the terms that vanish.
type Parts<'g, E> = (&'g [Term<E>], Tracked<E>, Expansion<E>);

/// From the largest monomial down. No coefficient is known to be 0.
#[derive(Clone)]
pub(super) struct Expansion<E>(Rc<[Term<E>]>);

/// Where an expansion goes in the end.
pub(super) enum LeadingPart<E> {
    /// Beyond every bound, with this sign.
    Infinite(Ordering),
    /// Ever closer to `level`, by `rest`.
    Level { level: Tracked<E>, rest: Expansion<E> },
}

pub(super) struct Expansions<E> {
    /// The tail. It starts above 1.
    z: Interval<E>,
    terms: usize,
    bits: u32,
    /// If given, only those z count at which the first angle that grows is this many eighths of a turn.
    phase: Option<i32>,
    first_angle: RefCell<Option<Expansion<E>>>,
    /// Whether a value was known only by its range, and so may jump.
    may_jump: Cell<bool>,
    pub(super) has_oscillated: Cell<bool>,
    /// The products of two terms so far, which are most of the work.
    pub(super) products: Cell<u64>,
}

fn known<T>(value: Option<T>) -> Maybe<T> {
    value.ok_or(Lack::Unknown)
}

impl<E: Endpoint> Expansion<E> {
    /// The sign of the leading term, which is that of the whole far enough out.
    pub(super) fn final_sign(&self) -> Option<Ordering> {
        self.0.first().map_or(Some(Equal), |(lead, _)| lead.sign())
    }

    pub(super) fn leading_part(&self) -> Option<LeadingPart<E>> {
        if !self.0.iter().all(|(coefficient, _)| coefficient.bounds.is_bounded()) {
            return None;
        }
        let rest = |from: usize| Self(self.0[from..].into());
        let Some((lead, monomial)) = self.0.first() else {
            return Some(LeadingPart::Level { level: Tracked::int(0, 1), rest: rest(0) });
        };
        Some(match monomial.trend()? {
            Greater => LeadingPart::Infinite(lead.sign()?),
            Equal => LeadingPart::Level { level: lead.clone(), rest: rest(1) },
            Less => LeadingPart::Level { level: Tracked::int(0, lead.bits()), rest: rest(0) },
        })
    }
}

impl<E: Endpoint> Expansions<E> {
    pub(super) fn new(z: Interval<E>, terms: usize, phase: Option<i32>, bits: u32) -> Self {
        let (may_jump, has_oscillated) = (Cell::new(false), Cell::new(false));
        Self {
            z,
            terms,
            bits,
            phase,
            first_angle: RefCell::new(None),
            may_jump,
            has_oscillated,
            products: Cell::new(0),
        }
    }

    /// `sign * z^power`
    pub(super) fn power_of_z(&self, sign: i32, power: i32) -> Expansion<E> {
        let monomial = Monomial::log(0, self.bits).pow(&Tracked::int(power, self.bits));
        Expansion([(Tracked::int(sign, self.bits), monomial)].into())
    }

    /// Bounds on a sum of terms over its first monomial, by Horner's rule.
    fn relative(&self, terms: &[Term<E>]) -> Interval<E> {
        let Some((last, _)) = terms.last() else { return Interval::int(0) };
        terms.windows(2).rev().fold(last.bounds.clone(), |sum, pair| {
            let ratio =
                pair[1].1.over(&pair[0].1).map_or_else(Interval::entire, |ratio| ratio.range(&self.z));
            pair[0].0.bounds.add_out(&ratio.mul_out(&sum))
        })
    }

    /// Several terms as one.
    fn collapsed(&self, terms: &[Term<E>]) -> Term<E> {
        match terms {
            [only] => only.clone(),
            _ => (Tracked::varying(self.relative(terms), self.bits), terms[0].1.clone()),
        }
    }

    fn sum(&self, loose: impl IntoIterator<Item = Maybe<Term<E>>>) -> Maybe<Expansion<E>> {
        let mut terms: Vec<Term<E>> = Vec::new();
        'next: for term in loose {
            let term = term?;
            // Terms mostly arrive in order, so the search starts at the end.
            for place in (0..terms.len()).rev() {
                match known(term.1.compare(&terms[place].1))? {
                    Greater => continue,
                    Equal => terms[place].0 = terms[place].0.add(&term.0),
                    Less => terms.insert(place + 1, term),
                }
                continue 'next;
            }
            terms.insert(0, term);
        }
        terms.retain(|(coefficient, _)| !coefficient.is_zero());
        if terms.len() > self.terms {
            let rest = terms.split_off(self.terms - 1);
            terms.push(self.collapsed(&rest));
        }
        Ok(Expansion(terms.into()))
    }

    /// An expansion without zeros as `c m (1 + d)`: the term `c m`, and `d`.
    fn factored(&self, a: &Expansion<E>) -> Maybe<(Term<E>, Expansion<E>)> {
        let (lead, monomial) = known(a.0.first())?;
        if !lead.bounds.has_zero() {
            let share = |(coefficient, smaller): &Term<E>| {
                Ok((coefficient.div(lead), known(smaller.over(monomial))?))
            };
            let rest = self.sum(a.0[1..].iter().map(share))?;
            if self.range(&rest).lo > E::int(-1) {
                return Ok((a.0[0].clone(), rest));
            }
        }
        known(
            Some((self.collapsed(&a.0), Expansion([].into()))).filter(|(term, _)| !term.0.bounds.has_zero()),
        )
    }

    /// g(centre + step) by Taylor's theorem, given what g does to a series.
    fn expanded(
        &self,
        centre: Tracked<E>,
        step: &Expansion<E>,
        outer: impl Fn(&Series<E>, usize) -> Series<E>,
    ) -> Maybe<Expansion<E>> {
        if step.0.is_empty() {
            return Ok(self.constant(outer(&Series::constant(centre), 1).head().at.clone()));
        }
        let over = centre.bounds.add_out(&self.range(step).hull(&Interval::int(0)));
        let mut terms = outer(&Series::line(Coefficient { at: centre, over }, 1), self.terms).terms;
        let remainder = self.constant(Tracked::varying(known(terms.pop())?.over, self.bits));
        terms
            .into_iter()
            .rev()
            .try_fold(remainder, |sum, term| self.add(&self.mul(&sum, step)?, &self.constant(term.at)))
    }

    fn parts<'g>(&self, a: &'g Expansion<E>) -> Maybe<Parts<'g, E>> {
        let trends: Vec<Ordering> = known(a.0.iter().map(|(_, monomial)| monomial.trend()).collect())?;
        let [growing, lasting] =
            [Greater, Equal].map(|least| trends.iter().filter(|&&trend| trend >= least).count());
        let level = if lasting > growing { a.0[growing].0.clone() } else { Tracked::int(0, self.bits) };
        Ok((&a.0[..growing], level, Expansion(a.0[lasting..].into())))
    }

    /// `a` raised to a constant. The lead's own power is given, since a negative one has only whole powers.
    fn raised(
        &self,
        a: &Expansion<E>,
        exponent: &Tracked<E>,
        of_lead: impl Fn(&Tracked<E>) -> Tracked<E>,
    ) -> Maybe<Expansion<E>> {
        let ((lead, monomial), step) = self.factored(a)?;
        let rest =
            self.expanded(Tracked::int(1, self.bits), &step, |series, terms| series.pow(exponent, terms))?;
        self.mul(&Expansion([(of_lead(&lead), monomial.pow(exponent))].into()), &rest)
    }

    fn ln(&self, a: &Expansion<E>) -> Maybe<Expansion<E>> {
        let ((lead, monomial), step) = self.factored(a)?;
        let rest = self.expanded(Tracked::int(1, self.bits), &step, |series, terms| {
            series.apply(Primitive::Ln, terms)
        })?;
        let terms =
            known(monomial.ln(&self.z))?.into_iter().chain([(lead.apply(Primitive::Ln), Monomial::ONE)]);
        self.sum(terms.chain(rest.0.iter().cloned()).map(Ok))
    }

    /// The exponential of terms that grow. A term whose coefficient varies is split at its upper bound.
    fn exp_of_growing(&self, terms: &[Term<E>]) -> Maybe<Expansion<E>> {
        let (mut factor, mut product) = (Tracked::int(1, self.bits), Monomial::ONE);
        for (coefficient, monomial) in terms {
            let mut rate = coefficient.clone();
            if rate.is_varying() {
                let most = known(Some(rate.bounds.hi).filter(E::is_finite))?;
                rate = Tracked::of_bounds(Interval::point(most), self.bits);
                factor = Tracked::varying(Interval::new(E::zero(), E::one()), self.bits);
            }
            if !rate.is_zero() {
                product = known(monomial.exp(&rate).and_then(|next| product.times(&next)))?;
            }
        }
        Ok(Expansion([(factor, product)].into()))
    }

    /// Something from `low` to `high` eighths.
    fn eighths(&self, low: i32, high: i32) -> Expansion<E> {
        self.constant(Tracked::varying(
            Interval::new(E::int(low).scaled(-3), E::int(high).scaled(-3)),
            self.bits,
        ))
    }

    /// A continuous angle that grows without bound takes each phase again and again.
    fn wave(&self, function: Primitive, angle: &Expansion<E>) -> Expansion<E> {
        self.has_oscillated.set(true);
        let is_sweeping =
            !self.may_jump.get() && matches!(angle.leading_part(), Some(LeadingPart::Infinite(_)));
        let mut first = self.first_angle.borrow_mut();
        match self
            .phase
            .filter(|_| is_sweeping && Rc::ptr_eq(&first.get_or_insert_with(|| angle.clone()).0, &angle.0))
        {
            Some(phase) => {
                self.constant(Lifted(self).pi().mul(&Lifted(self).fraction(phase, 4)).apply(function))
            }
            None => self.eighths(-8, 8),
        }
    }

    /// A function of an argument that grows, from the first terms of its asymptotic series. For a positive
    /// argument, each of these series errs by less than the first term left out, and in its direction.
    fn far_out(&self, function: Primitive, a: &Expansion<E>) -> Maybe<Expansion<E>> {
        let with = Lifted(self);
        let sign = known(self.sign(a))?;
        let size = &if sign == Less { self.neg(a) } else { a.clone() };
        let inverse = || self.div(&with.int(1), size);
        // 1 - c w (1 - d w [0, 1]), with w the inverse square.
        let correction = |c: Tracked<E>, d: Tracked<E>| {
            let square = self.square(&inverse()?)?;
            let inner = with.plus(&self.mul(&with.scaled(&square, d)?, &self.eighths(-8, 0))?, 1)?;
            with.plus(&self.mul(&with.scaled(&square, c.neg())?, &inner)?, 1)
        };
        let half = || with.fraction(1, 2);
        match (function, sign) {
            (Primitive::Atan | Primitive::Erf, Less) => Ok(self.neg(&self.far_out(function, size)?)),
            (Primitive::Atan, _) => {
                with.sub(&self.constant(with.pi().mul(&half())), &self.near(function, &inverse()?)?)
            }
            (Primitive::Erf, _) => with.sub(&with.int(1), &self.far_out(Primitive::Erfc, size)?),
            (Primitive::Erfc, Less) => with.sub(&with.int(2), &self.far_out(function, size)?),
            (Primitive::Erfc, _) => {
                let bell = self.apply(Primitive::Exp, &self.neg(&self.square(size)?))?;
                let lead = with.scaled(&self.mul(&bell, &inverse()?)?, with.pi().pow(&half().neg()))?;
                self.mul(&lead, &correction(half(), with.fraction(3, 2))?)
            }
            (Primitive::Special(Special::Bessel(_)), _) => {
                self.has_oscillated.set(true);
                let height = Tracked::varying(Interval::new(-LANDAU, LANDAU).convert(self.bits), self.bits);
                with.scaled(&self.pow(size, &with.fraction(-1, 3))?, height)
            }
            // (a - 1/2) ln a - a + ln(2 pi)/2 + 1/12a - 1/360a^3
            (Primitive::Special(Special::LogGamma), Greater) => {
                let main = self.mul(&with.sub(a, &self.constant(half()))?, &self.ln(a)?)?;
                let level = with.pi().mul(&with.fraction(2, 1)).apply(Primitive::Ln).mul(&half());
                let share = with.plus(
                    &self.mul(
                        &with.scaled(&self.square(&inverse()?)?, with.fraction(1, 30))?,
                        &self.eighths(-8, 0),
                    )?,
                    1,
                )?;
                let rest = self.mul(&with.scaled(&inverse()?, with.fraction(1, 12))?, &share)?;
                self.add(&with.sub(&main, a)?, &self.add(&self.constant(level), &rest)?)
            }
            // ln a - 1/2a - 1/12a^2 + 1/120a^4
            (Primitive::Special(Special::Polygamma(0)), Greater) => {
                let main = with.sub(&self.ln(a)?, &with.scaled(&inverse()?, half())?)?;
                self.add(&main, &with.plus(&correction(with.fraction(1, 12), with.fraction(1, 10))?, -1)?)
            }
            // ±(n - 1)!/a^n (1 + n/2a + n(n + 1)/12a^2)
            (Primitive::Special(Special::Polygamma(order)), Greater) => {
                let n = i32::from(order);
                let weight = (1..n).fold(with.fraction(1, 1), |weight, k| weight.mul(&with.fraction(-k, 1)));
                let last =
                    self.mul(&with.scaled(&inverse()?, with.fraction(n + 1, 6))?, &self.eighths(0, 8))?;
                let series = with.plus(
                    &self.mul(&with.scaled(&inverse()?, with.fraction(n, 2))?, &with.plus(&last, 1)?)?,
                    1,
                )?;
                self.mul(&with.scaled(&with.whole_power(&inverse()?, n)?, weight)?, &series)
            }
            _ => Err(Lack::Unknown),
        }
    }

    /// J_n(a) = (a/2)^n/n! (1 - a^2/4(n + 1) [0, 1]) for every real a, by 1 - t^2/2 <= cos t <= 1 in Poisson's
    /// integral.
    fn bessel_near_zero(&self, order: i32, a: &Expansion<E>) -> Maybe<Expansion<E>> {
        let with = Lifted(self);
        let weight = (1..=order).fold(with.fraction(1, 1), |weight, k| weight.mul(&with.fraction(1, 2 * k)));
        let lead = with.scaled(&with.whole_power(a, order)?, weight)?;
        let next = with.scaled(&self.square(a)?, with.fraction(1, 4 * (order + 1)))?;
        self.mul(&lead, &with.plus(&self.mul(&next, &self.eighths(-8, 0))?, 1)?)
    }

    /// A function of an argument that does not grow.
    fn near(&self, function: Primitive, a: &Expansion<E>) -> Maybe<Expansion<E>> {
        let (growing, level, step) = self.parts(a)?;
        // A Taylor series would end before its first term that is not 0.
        if let Primitive::Special(Special::Bessel(order)) = function
            && usize::from(order) + 1 >= self.terms
            && growing.is_empty()
            && level.is_zero()
        {
            return self.bessel_near_zero(order.into(), a);
        }
        let way = level.bounds.add_out(&self.range(&step).hull(&Interval::int(0)));
        if !growing.is_empty() || function.image(&way).regularity != crate::interval::Regularity::Smooth {
            return Err(Lack::Unknown);
        }
        self.expanded(level, &step, |series, terms| series.apply(function, terms))
    }
}

impl<E: Endpoint> Algebra for Expansions<E> {
    type End = E;
    type Value = Expansion<E>;

    fn bits(&self) -> u32 {
        self.bits
    }

    fn constant(&self, number: Tracked<E>) -> Expansion<E> {
        Expansion(Some((number, Monomial::ONE)).filter(|term| !term.0.is_zero()).into_iter().collect())
    }

    fn as_constant(&self, a: &Expansion<E>) -> Option<Tracked<E>> {
        let (growing, level, rest) = self.parts(a).ok()?;
        (growing.is_empty() && rest.0.is_empty() && !level.is_varying()).then_some(level)
    }

    fn within(&self, range: Interval<E>) -> Maybe<Expansion<E>> {
        self.may_jump.set(true);
        Ok(self.constant(Tracked::varying(range, self.bits)))
    }

    fn range(&self, a: &Expansion<E>) -> Interval<E> {
        (0..a.0.len()).rev().fold(Interval::int(0), |rest, first| {
            let (coefficient, size) = (&a.0[first].0.bounds, a.0[first].1.range(&self.z));
            size.mul_out(coefficient).add_out(&rest).meet(&size.mul_out(&self.relative(&a.0[first..])))
        })
    }

    /// A monomial is positive, even where its range reaches down to 0.
    fn sign(&self, a: &Expansion<E>) -> Option<Ordering> {
        self.relative(&a.0).sign().or_else(|| self.range(a).sign())
    }

    fn neg(&self, a: &Expansion<E>) -> Expansion<E> {
        Expansion(a.0.iter().map(|(coefficient, monomial)| (coefficient.neg(), monomial.clone())).collect())
    }

    fn add(&self, a: &Expansion<E>, b: &Expansion<E>) -> Maybe<Expansion<E>> {
        self.sum(a.0.iter().chain(b.0.iter()).cloned().map(Ok))
    }

    fn mul(&self, a: &Expansion<E>, b: &Expansion<E>) -> Maybe<Expansion<E>> {
        self.products.set(self.products.get() + (a.0.len() * b.0.len()) as u64);
        let pairs = a.0.iter().flat_map(|a| b.0.iter().map(move |b| (a, b)));
        self.sum(pairs.map(|(a, b)| Ok((a.0.mul(&b.0), known(a.1.times(&b.1))?))))
    }

    /// Where the lead may vanish, the cross terms would hide that a square is not negative.
    fn square(&self, a: &Expansion<E>) -> Maybe<Expansion<E>> {
        if !a.0.first().is_some_and(|(lead, _)| lead.is_varying() && lead.bounds.has_zero()) {
            return self.mul(a, a);
        }
        let (coefficient, monomial) = self.collapsed(&a.0);
        self.sum([Ok((coefficient.square(), monomial.pow(&Tracked::int(2, self.bits))))])
    }

    fn magnitude(&self, a: &Expansion<E>) -> Maybe<Expansion<E>> {
        let (coefficient, monomial) = self.collapsed(&a.0);
        self.sum([Ok((Tracked::varying(coefficient.bounds.abs(), self.bits), monomial))])
    }

    fn div(&self, a: &Expansion<E>, b: &Expansion<E>) -> Maybe<Expansion<E>> {
        let one = Tracked::int(1, self.bits);
        self.mul(a, &self.raised(b, &one.neg(), |lead| one.div(lead))?)
    }

    fn pow(&self, a: &Expansion<E>, exponent: &Tracked<E>) -> Maybe<Expansion<E>> {
        self.raised(a, exponent, |lead| lead.pow(exponent))
    }

    fn apply(&self, function: Primitive, a: &Expansion<E>) -> Maybe<Expansion<E>> {
        let (growing, level, step) = self.parts(a)?;
        match function {
            Primitive::Ln => self.ln(a),
            Primitive::Exp => {
                let rest = self.expanded(level, &step, |series, terms| series.apply(function, terms))?;
                self.mul(&self.exp_of_growing(growing)?, &rest)
            }
            _ if growing.is_empty() => self.near(function, a),
            Primitive::Sin | Primitive::Cos => Ok(self.wave(function, a)),
            _ => self.far_out(function, a),
        }
    }

    fn head(&self, a: &Expansion<E>) -> Option<Tracked<E>> {
        match a.leading_part()? {
            LeadingPart::Level { level, .. } if !level.is_varying() => Some(level),
            _ => None,
        }
    }

    fn pin(&self, a: &mut Expansion<E>, head: Tracked<E>) {
        if let Some(LeadingPart::Level { level, rest }) = a.leading_part()
            && !level.is_varying()
            && let Ok(pinned) = self.add(&self.constant(head), &rest)
        {
            *a = pinned;
        }
    }

    /// The points of one phase are no interval, and neither is a single z.
    fn is_constant_nearby(&self, a: &Expansion<E>) -> bool {
        self.phase.is_none() && !self.z.is_point() && self.as_constant(a).is_some()
    }
}

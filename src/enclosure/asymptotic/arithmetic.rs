//! Arithmetic on the asymptotic expansions of one tail.
//!
//! Sums and products are taken term by term. A power or a logarithm takes the leading term out, which leaves 1 plus
//! something small, and to that it applies Taylor's theorem.

use std::cell::{Cell, RefCell};
use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::expansion::{Expansion, LeadingPart, Parts, Term};
use super::monomial::Monomial;
use crate::enclosure::algebra::{Algebra, PartialSum};
use crate::enclosure::exact::Tracked;
use crate::enclosure::hulls;
use crate::enclosure::lifted::Lifted;
use crate::enclosure::taylor::{Coefficient, Series};
use crate::functions::{
    Analytic, Asymptotics, Bounded, Calculus, Constant, Integral, Lack, Maybe, PowerSeries,
};
use crate::interval::{Endpoint, Interval, Regularity};
use crate::number::Primitive;
use crate::tape::Folding;

/// Up to this many terms, a divergent series is kept as short as can be. A longer one serves only further out.
const SHORT_TERMS: usize = 10;

pub(super) struct Expansions<E> {
    /// The tail. It starts above 1.
    z: Interval<E>,
    /// The most terms of an expansion.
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
    /// Whether a sum over data is bounded by the hull of its rows.
    pub(super) takes_hulls: Cell<bool>,
}

fn known<T>(value: Option<T>) -> Maybe<T> {
    value.ok_or(Lack::Unknown)
}

/// Adds a term to others that are in order, and keeps them so.
fn insert<E: Endpoint>(terms: &mut Vec<Term<E>>, new: Term<E>) -> Maybe<()> {
    // Terms mostly arrive in order, so the search starts at the end.
    for place in (0..terms.len()).rev() {
        match known(new.monomial.compare(&terms[place].monomial))? {
            Greater => continue,
            Equal => terms[place].coefficient = terms[place].coefficient.add(&new.coefficient),
            Less => terms.insert(place + 1, new),
        }
        return Ok(());
    }
    terms.insert(0, new);
    Ok(())
}

impl<E: Endpoint> Expansions<E> {
    pub(super) fn new(z: Interval<E>, terms: usize, phase: Option<i32>, bits: u32) -> Self {
        let (first_angle, may_jump, has_oscillated, products, takes_hulls) = Default::default();
        Self { z, terms, bits, phase, first_angle, may_jump, has_oscillated, products, takes_hulls }
    }

    /// `sign * z^power`
    pub(super) fn power_of_z(&self, sign: i32, power: i32) -> Expansion<E> {
        let monomial = Monomial::log(0, self.bits).pow(&Tracked::int(power, self.bits));
        Expansion::new([Term { coefficient: Tracked::int(sign, self.bits), monomial }])
    }

    fn varying(&self, bounds: Interval<E>) -> Tracked<E> {
        Tracked::varying(bounds, self.bits)
    }

    fn parts<'a>(&self, a: &'a Expansion<E>) -> Maybe<Parts<'a, E>> {
        known(a.parts(self.bits))
    }

    /// Bounds on a sum of terms over its first monomial, by Horner's rule: c0 + (m1/m0) (c1 + (m2/m1) (c2 + ...)).
    pub(super) fn relative(&self, terms: &[Term<E>]) -> Interval<E> {
        let Some(last) = terms.last() else { return Interval::int(0) };
        let mut sum = last.coefficient.bounds.clone();
        for (larger, smaller) in terms.iter().zip(&terms[1..]).rev() {
            let ratio = smaller.monomial.over(&larger.monomial);
            let ratio = ratio.map_or_else(Interval::entire, |ratio| ratio.range(&self.z));
            sum = larger.coefficient.bounds.add_out(&ratio.mul_out(&sum));
        }
        sum
    }

    /// Several terms as one: the first monomial, with a coefficient that varies.
    fn collapsed(&self, terms: &[Term<E>]) -> Term<E> {
        match terms {
            [only] => only.clone(),
            _ => {
                Term { coefficient: self.varying(self.relative(terms)), monomial: terms[0].monomial.clone() }
            }
        }
    }

    /// The terms of `a` that its product with `other` needs. If `other` is one term that may be 0, as a wave is, then
    /// each of them would widen the product. But if the rest only shrinks the first term, as in (1 - 1/z) sin z, the
    /// product is within that of the first alone.
    fn against<'a>(&self, a: &'a Expansion<E>, other: &Expansion<E>) -> &'a [Term<E>] {
        let ([lead, _, ..], [wave]) = (a.terms(), other.terms()) else { return a.terms() };
        let is_shrunk = || {
            let (whole, first) = (self.relative(a.terms()), &lead.coefficient.bounds);
            let reach = first.hull(&Interval::int(0));
            reach.lo <= whole.lo && whole.hi <= reach.hi
        };
        let may_vanish = wave.coefficient.is_varying() && wave.coefficient.bounds.has_zero();
        if may_vanish && is_shrunk() { &a.terms()[..1] } else { a.terms() }
    }

    /// The sum of terms in any order. Those beyond the limit on their number become the remainder.
    fn sum(&self, unordered: impl IntoIterator<Item = Maybe<Term<E>>>) -> Maybe<Expansion<E>> {
        let mut terms = Vec::new();
        for term in unordered {
            insert(&mut terms, term?)?;
        }
        terms.retain(|term| !term.coefficient.is_zero());
        if terms.len() > self.terms {
            let rest = terms.split_off(self.terms - 1);
            terms.push(self.collapsed(&rest));
        }
        Ok(Expansion::new(terms))
    }

    /// An expansion without zeros as a term times 1 + d, where d stays above -1. Gives that term and d.
    fn factored(&self, a: &Expansion<E>) -> Maybe<(Term<E>, Expansion<E>)> {
        let (lead, others) = known(a.terms().split_first())?;
        if !lead.coefficient.bounds.has_zero() {
            let over_lead = |term: &Term<E>| {
                let monomial = known(term.monomial.over(&lead.monomial))?;
                Ok(Term { coefficient: term.coefficient.div(&lead.coefficient), monomial })
            };
            let deviation = self.sum(others.iter().map(over_lead))?;
            if self.range(&deviation).lo > E::int(-1) {
                return Ok((lead.clone(), deviation));
            }
        }
        // The leading term does not rule the whole tail, but the sum may still keep clear of 0.
        let whole = self.collapsed(a.terms());
        if whole.coefficient.bounds.has_zero() { Err(Lack::Unknown) } else { Ok((whole, Expansion::new([]))) }
    }

    /// Every number between `centre` and `centre + step`, on the whole tail.
    fn way(&self, centre: &Tracked<E>, step: &Expansion<E>) -> Interval<E> {
        centre.bounds.add_out(&self.range(step).hull(&Interval::int(0)))
    }

    /// g(centre + step) by Taylor's theorem. `series_of_g` applies g to a series, with so many coefficients.
    fn expanded(
        &self,
        centre: Tracked<E>,
        step: &Expansion<E>,
        series_of_g: impl Fn(&Series<E>, usize) -> Series<E>,
    ) -> Maybe<Expansion<E>> {
        if step.terms().is_empty() {
            let value = series_of_g(&Series::constant(centre), 1);
            return Ok(self.constant(value.head().at.clone()));
        }
        let argument = Series::line(Coefficient { over: self.way(&centre, step), at: centre }, 1);
        let mut coefficients = series_of_g(&argument, self.terms).terms;
        // In Lagrange's remainder, the last coefficient is taken somewhere on the way.
        let last = known(coefficients.pop())?;
        let mut sum = self.constant(self.varying(last.over));
        for coefficient in coefficients.into_iter().rev() {
            sum = self.add(&self.mul(&sum, step)?, &self.constant(coefficient.at))?;
        }
        Ok(sum)
    }

    /// `a` raised to a constant. The power of the leading coefficient is given, since a negative one has only whole
    /// powers.
    fn raised(
        &self,
        a: &Expansion<E>,
        exponent: &Tracked<E>,
        of_coefficient: impl Fn(&Tracked<E>) -> Tracked<E>,
    ) -> Maybe<Expansion<E>> {
        let (lead, deviation) = self.factored(a)?;
        let one = Tracked::int(1, self.bits);
        let of_rest = self.expanded(one, &deviation, |series, count| series.pow(exponent, count))?;
        let of_lead =
            Term { coefficient: of_coefficient(&lead.coefficient), monomial: lead.monomial.pow(exponent) };
        self.mul(&Expansion::new([of_lead]), &of_rest)
    }

    /// The exponential of terms that grow, as one term.
    fn exp_of_growing(&self, terms: &[Term<E>]) -> Maybe<Expansion<E>> {
        let mut product = Term { coefficient: Tracked::int(1, self.bits), monomial: Monomial::ONE };
        for term in terms {
            let mut rate = term.coefficient.clone();
            // A monomial needs a fixed rate. With the greatest, what is left over is a factor from 0 to 1.
            if rate.is_varying() {
                let greatest = known(Some(rate.bounds.hi).filter(E::is_finite))?;
                rate = Tracked::of_bounds(Interval::point(greatest), self.bits);
                product.coefficient = self.varying(Interval::new(E::zero(), E::one()));
            }
            if !rate.is_zero() {
                let factor = known(term.monomial.exp(&rate))?;
                product.monomial = known(product.monomial.times(&factor))?;
            }
        }
        Ok(Expansion::new([product]))
    }

    /// The phase that is chosen for this angle. A continuous angle that grows without bound takes each phase again and
    /// again. Only the first such angle has a chosen one, since a second may not take its own at the same points.
    fn phase_of(&self, angle: &Expansion<E>) -> Option<i32> {
        let phase = self.phase?;
        let is_sweeping =
            !self.may_jump.get() && matches!(angle.leading_part(), Some(LeadingPart::Infinite(_)));
        let is_first =
            || self.first_angle.borrow_mut().get_or_insert_with(|| angle.clone()).is_copy_of(angle);
        (is_sweeping && is_first()).then_some(phase)
    }
}

impl<E: Endpoint> Asymptotics for Lifted<'_, Expansions<E>> {
    fn between(self, low: i32, high: i32) -> Expansion<E> {
        self.constant(self.0.varying(Interval::new(E::int(low), E::int(high))))
    }

    fn spare_terms(self) -> usize {
        self.0.terms.saturating_sub(SHORT_TERMS)
    }

    fn oscillation(self, height: f64) -> Tracked<E> {
        self.0.has_oscillated.set(true);
        self.0.varying(Interval::new(-height, height).convert(self.0.bits))
    }

    fn inverse(self, u: &Expansion<E>) -> Maybe<Expansion<E>> {
        self.0.div(&self.int(1), u)
    }

    fn positive_power(self, u: &Expansion<E>, exponent: &Tracked<E>) -> Maybe<Expansion<E>> {
        self.0.pow(u, exponent)
    }

    fn taylor(self, function: Primitive, u: &Expansion<E>) -> Maybe<Expansion<E>> {
        let Parts { growing, level, vanishing } = self.0.parts(u)?;
        let is_smooth = || function.image(&self.0.way(&level, &vanishing)).regularity == Regularity::Smooth;
        if !growing.is_empty() || !is_smooth() {
            return Err(Lack::Unknown);
        }
        self.0.expanded(level, &vanishing, |series, count| series.apply(function, count))
    }

    fn is_cut_before(self, order: usize, u: &Expansion<E>) -> Maybe<bool> {
        let Parts { growing, level, .. } = self.0.parts(u)?;
        Ok(growing.is_empty() && level.is_zero() && order + 1 >= self.0.terms)
    }

    fn wave(self, function: Primitive, angle: &Expansion<E>) -> Expansion<E> {
        self.0.has_oscillated.set(true);
        match self.0.phase_of(angle) {
            Some(eighths) => self.constant(self.pi().mul(&self.fraction(eighths, 4)).apply(function)),
            None => self.between(-1, 1),
        }
    }

    /// The terms that grow become a monomial, and the others a Taylor series.
    fn exponential(self, u: &Expansion<E>) -> Maybe<Expansion<E>> {
        let Parts { growing, level, vanishing } = self.0.parts(u)?;
        let of_rest =
            self.0.expanded(level, &vanishing, |series, count| series.apply(Primitive::Exp, count))?;
        self.mul(&self.0.exp_of_growing(growing)?, &of_rest)
    }

    /// ln(c m (1 + d)) = ln m + ln c + ln(1 + d)
    fn logarithm(self, u: &Expansion<E>) -> Maybe<Expansion<E>> {
        let (lead, deviation) = self.0.factored(u)?;
        let one = Tracked::int(1, self.0.bits);
        let of_rest = self.0.expanded(one, &deviation, |series, count| series.apply(Primitive::Ln, count))?;
        let of_monomial = known(lead.monomial.ln(&self.0.z))?;
        let of_monomial =
            of_monomial.into_iter().map(|(coefficient, monomial)| Term { coefficient, monomial });
        let of_coefficient =
            Term { coefficient: lead.coefficient.apply(Primitive::Ln), monomial: Monomial::ONE };
        self.0.sum(of_monomial.chain([of_coefficient]).chain(of_rest.terms().iter().cloned()).map(Ok))
    }
}

impl<E: Endpoint> Algebra for Expansions<E> {
    type End = E;
    type Value = Expansion<E>;

    fn bits(&self) -> u32 {
        self.bits
    }

    fn constant(&self, number: Tracked<E>) -> Expansion<E> {
        if number.is_zero() {
            return Expansion::new([]);
        }
        Expansion::new([Term { coefficient: number, monomial: Monomial::ONE }])
    }

    fn as_constant(&self, a: &Expansion<E>) -> Option<Tracked<E>> {
        let Parts { growing, level, vanishing } = a.parts(self.bits)?;
        (growing.is_empty() && vanishing.terms().is_empty() && !level.is_varying()).then_some(level)
    }

    fn summed_at_once(
        &self,
        folding: &Folding<'_>,
        registers: &[Maybe<Expansion<E>>],
    ) -> Option<PartialSum<Expansion<E>>> {
        self.takes_hulls.get().then(|| (hulls::bounded(self, folding, registers), Vec::new()))
    }

    fn within(&self, range: Interval<E>) -> Maybe<Expansion<E>> {
        self.may_jump.set(true);
        Ok(self.constant(self.varying(range)))
    }

    /// From the last term up, each partial sum is bounded in two ways: as its first term plus the rest, and as its
    /// first monomial times what is left when that is taken out.
    fn range(&self, a: &Expansion<E>) -> Interval<E> {
        let (terms, mut sum) = (a.terms(), Interval::int(0));
        for (place, term) in terms.iter().enumerate().rev() {
            let size = term.monomial.range(&self.z);
            let added = size.mul_out(&term.coefficient.bounds).add_out(&sum);
            let factored = size.mul_out(&self.relative(&terms[place..]));
            sum = added.meet(&factored);
        }
        sum
    }

    /// A monomial is positive, even where its range reaches down to 0.
    fn sign(&self, a: &Expansion<E>) -> Option<Ordering> {
        self.relative(a.terms()).sign().or_else(|| self.range(a).sign())
    }

    fn neg(&self, a: &Expansion<E>) -> Expansion<E> {
        let negated =
            |term: &Term<E>| Term { coefficient: term.coefficient.neg(), monomial: term.monomial.clone() };
        Expansion::new(a.terms().iter().map(negated).collect::<Vec<_>>())
    }

    fn add(&self, a: &Expansion<E>, b: &Expansion<E>) -> Maybe<Expansion<E>> {
        self.sum(a.terms().iter().chain(b.terms()).cloned().map(Ok))
    }

    fn mul(&self, a: &Expansion<E>, b: &Expansion<E>) -> Maybe<Expansion<E>> {
        let (a, b) = (self.against(a, b), self.against(b, a));
        self.products.set(self.products.get() + (a.len() * b.len()) as u64);
        let product = |a: &Term<E>, b: &Term<E>| {
            let monomial = known(a.monomial.times(&b.monomial))?;
            Ok(Term { coefficient: a.coefficient.mul(&b.coefficient), monomial })
        };
        self.sum(a.iter().flat_map(|a| b.iter().map(move |b| product(a, b))))
    }

    /// Where the leading term may vanish, the cross terms would hide that a square is not negative.
    fn square(&self, a: &Expansion<E>) -> Maybe<Expansion<E>> {
        let may_vanish = |lead: &Term<E>| lead.coefficient.is_varying() && lead.coefficient.bounds.has_zero();
        if !a.terms().first().is_some_and(may_vanish) {
            return self.mul(a, a);
        }
        let whole = self.collapsed(a.terms());
        let monomial = whole.monomial.pow(&Tracked::int(2, self.bits));
        self.sum([Ok(Term { coefficient: whole.coefficient.square(), monomial })])
    }

    fn magnitude(&self, a: &Expansion<E>) -> Maybe<Expansion<E>> {
        let Term { coefficient, monomial } = self.collapsed(a.terms());
        self.sum([Ok(Term { coefficient: self.varying(coefficient.bounds.abs()), monomial })])
    }

    fn div(&self, a: &Expansion<E>, b: &Expansion<E>) -> Maybe<Expansion<E>> {
        let one = Tracked::int(1, self.bits);
        self.mul(a, &self.raised(b, &one.neg(), |coefficient| one.div(coefficient))?)
    }

    fn pow(&self, a: &Expansion<E>, exponent: &Tracked<E>) -> Maybe<Expansion<E>> {
        self.raised(a, exponent, |coefficient| coefficient.pow(exponent))
    }

    fn apply(&self, function: Primitive, a: &Expansion<E>) -> Maybe<Expansion<E>> {
        if self.parts(a)?.growing.is_empty() {
            function.expansion_at_level(Lifted(self), a)
        } else {
            function.expansion_at_infinity(Lifted(self), a)
        }
    }

    fn integral(&self, function: &impl Integral<E, Tracked<E>>, a: &Expansion<E>) -> Maybe<Expansion<E>> {
        let Parts { growing, level, vanishing } = self.parts(a)?;
        if !growing.is_empty()
            || function.image(&self.way(&level, &vanishing)).regularity != Regularity::Smooth
        {
            return Err(Lack::Unknown);
        }
        self.expanded(level, &vanishing, |series, count| series.through(function, count))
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

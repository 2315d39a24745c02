//! The algebra of Taylor forms on a piece.
//!
//! If u vanishes exactly at t = 0, then u = t v, and v's coefficient of order j is a mean of u's of order j + 1
//! between 0 and t. So dropping a leading zero divides by t. On a piece that leaves t = 0 out, that sees through
//! holes, and through poles that cancel.

use std::cmp::Ordering;

use super::factors::{Factors, Role, Split};
use super::series::{Coefficient, Series};
use super::sums::summed;
use crate::enclosure::algebra::{Algebra, PartialSum};
use crate::enclosure::exact::Tracked;
use crate::enclosure::sums::{BinnedLoops, is_long};
use crate::functions::{Analytic, Constant, Integral, Lack, Maybe, PowerSeries};
use crate::interval::{Endpoint, Interval, Regularity};
use crate::number::{DOUBLE_BITS, Primitive};
use crate::tape::Folding;

/// The highest order of a zero or a pole that is followed.
const MOST_SHIFT: i32 = 64;

/// The lanes keep no exact form but 0 and 1. They run if none is asked for, or on a long tape no more than this many.
pub(super) const MOST_EXACT_TERMS_IN_LANES: usize = 3;

/// The number of coefficients, how many of them are tracked exactly, and their precision.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub(crate) terms: usize,
    pub(crate) exact_terms: usize,
    pub(crate) bits: u32,
}

/// A series times a power of t that is never positive.
#[derive(Clone)]
pub(super) struct Form<E> {
    pub(super) shift: i32,
    pub(super) series: Series<E>,
    /// The same function as a product. Only a form whose shift is 0 has them.
    pub(super) factors: Factors<E>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Centre {
    /// The piece holds t = 0.
    Inside,
    /// The piece has t > 0.
    Excluded,
}

/// How the sums over data that depend on x get their series.
pub(super) enum Sums {
    AnyWay,
    /// By the lanes or not at all, perhaps with bins in place of the rows.
    InLanes(Option<BinnedLoops>),
}

pub(super) struct Forms<E> {
    /// The multiples of the closed range of t, from 0 to `terms` times.
    pub(super) reaches: Vec<Interval<E>>,
    pub(super) centre: Centre,
    /// The most coefficients of a series.
    pub(super) terms: usize,
    /// How many of them keep their exact forms.
    pub(super) exact_terms: usize,
    pub(super) bits: u32,
    pub(super) sums: Sums,
}

impl<E: Endpoint> Form<E> {
    pub(super) fn new(shift: i32, series: Series<E>) -> Self {
        Self { shift, series, factors: Factors::NONE }
    }

    /// Those of its product with `other`, in that role.
    fn factors_with(&self, role: Role, other: &Self) -> Factors<E> {
        if other.shift == 0 { self.factors.and(role, &other.series) } else { Factors::NONE }
    }

    /// Divides the series by t, if it vanishes at 0 and has a coefficient to spare.
    fn strip(&mut self) -> bool {
        let can = self.series.terms.len() > 1 && self.series.head().at.is_zero();
        if can {
            self.series.terms.remove(0);
            self.shift += 1;
            self.factors = Factors::NONE;
        }
        can
    }
}

impl<E: Endpoint> Forms<E> {
    /// On a piece on which t has the range `reach`.
    pub(super) fn new(reach: &Interval<E>, centre: Centre, effort: Effort) -> Self {
        let Effort { terms, exact_terms, bits } = effort;
        let reaches =
            (0..=terms as i32).map(|k| reach.convert::<E>(bits).mul_out(&Interval::int(k))).collect();
        Self { reaches, centre, terms, exact_terms, bits, sums: Sums::AnyWay }
    }

    /// `start + slope * t`
    pub(super) fn line(&self, start: Tracked<E>, slope: i32) -> Form<E> {
        let over = start.bounds.add_out(&self.reaches[1].mul_out(&Interval::int(slope)));
        Form::new(0, Series::line(Coefficient { at: start, over }, slope))
    }

    /// The same function with its leading zeros in the shift, which may then be positive.
    pub(super) fn factored(&self, a: &Form<E>) -> Form<E> {
        let mut form = a.clone();
        while self.centre == Centre::Excluded && form.strip() {}
        form
    }

    /// Both over the power of t that leaves the divisor without a zero on the piece.
    pub(super) fn reduced(&self, a: &Form<E>, b: &Form<E>) -> Maybe<[Form<E>; 2]> {
        let b = self.factored(b);
        if b.series.head().over.has_zero() {
            return Err(Lack::Unknown);
        }
        Ok([self.form(a.shift - b.shift, a.series.clone())?, Form::new(0, b.series)])
    }

    /// The series that goes with a lower shift.
    fn lowered(&self, a: &Form<E>, shift: i32) -> Series<E> {
        let t = self.line(Tracked::int(0, self.bits), 1).series;
        (shift..a.shift).fold(a.series.clone(), |series, _| series.mul(&t, self.terms))
    }

    /// `series` times t^shift in its normal form, with its bounds tightened. Leading zeros cancel a negative shift, a
    /// positive one is multiplied in, and a polynomial loses its trailing zeros.
    fn form(&self, shift: i32, series: Series<E>) -> Maybe<Form<E>> {
        if shift.abs() > MOST_SHIFT {
            return Err(Lack::Unknown);
        }
        let mut form = Form::new(shift, series);
        while form.shift < 0 && form.strip() {}
        if form.shift > 0 {
            form = Form::new(0, self.lowered(&form, 0));
        }
        form.series.tighten(&self.reaches);
        if !form.series.is_constant() {
            form.series.forget_exact_forms(self.exact_terms);
        }
        let Series { terms, is_whole } = &mut form.series;
        while *is_whole && terms.len() > 1 && terms[terms.len() - 1].over.is_zero() {
            terms.pop();
        }
        Ok(form)
    }

    fn split(&self, a: &Form<E>) -> Option<Split<E>> {
        a.factors.split(&self.reaches, self.terms)
    }

    fn positive_split(&self, a: &Form<E>) -> Option<Split<E>> {
        self.split(a).filter(|split| split.rest.head().over.lo.above_zero())
    }

    /// exp(`exponent`) times `rest`.
    fn joined(&self, exponent: Series<E>, rest: Series<E>) -> Maybe<Form<E>> {
        let (exponent, rest) = (self.form(0, exponent)?.series, self.form(0, rest)?.series);
        let scale = self.form(0, exponent.apply(Primitive::Exp, self.terms))?.series;
        let product = self.form(0, scale.mul(&rest, self.terms))?;
        Ok(Form { factors: Split { exponent, rest }.into_factors(), ..product })
    }

    /// Gives a result that came by way of factors the exact forms of its `plain` series, of so many coefficients. Those
    /// are the forms that cancel at a hole.
    fn with_exact_forms(&self, mut form: Form<E>, plain: impl FnOnce(usize) -> Series<E>) -> Form<E> {
        if self.exact_terms > 0 {
            for (term, plain) in form.series.terms.iter_mut().zip(plain(self.exact_terms).terms) {
                if let Some(exact) = plain.at.exact() {
                    term.at = Tracked::new(term.at.bounds.clone(), Some(exact.clone()), self.bits);
                }
            }
        }
        form
    }
}

impl<E: Endpoint> Algebra for Forms<E> {
    type End = E;
    type Value = Form<E>;

    fn bits(&self) -> u32 {
        self.bits
    }

    fn constant(&self, mut number: Tracked<E>) -> Form<E> {
        if self.exact_terms == 0 {
            number.forget_exact_form();
        }
        Form::new(0, Series::constant(number))
    }

    fn tracks_exactly(&self) -> bool {
        self.exact_terms > 0
    }

    fn as_constant(&self, a: &Form<E>) -> Option<Tracked<E>> {
        self.head(a).filter(|_| a.series.is_constant())
    }

    fn within(&self, range: Interval<E>) -> Maybe<Form<E>> {
        if range.is_point() {
            Ok(self.constant(Tracked::of_bounds(range, self.bits)))
        } else {
            Err(Lack::Unknown)
        }
    }

    fn range(&self, a: &Form<E>) -> Interval<E> {
        if a.shift == 0 { a.series.head().over.clone() } else { Interval::entire() }
    }

    fn sign(&self, a: &Form<E>) -> Option<Ordering> {
        a.series
            .head()
            .over
            .sign()
            .or_else(|| a.factors.sign())
            .or_else(|| self.factored(a).series.head().over.sign())
    }

    fn neg(&self, a: &Form<E>) -> Form<E> {
        let factors = a.factors.and(Role::Itself, &Series::constant(a.series.int(-1)));
        Form { shift: a.shift, series: a.series.neg(), factors }
    }

    fn add(&self, a: &Form<E>, b: &Form<E>) -> Maybe<Form<E>> {
        if a.shift == b.shift {
            return self.form(a.shift, a.series.add(&b.series));
        }
        let shift = a.shift.min(b.shift);
        self.form(shift, self.lowered(a, shift).add(&self.lowered(b, shift)))
    }

    fn mul(&self, a: &Form<E>, b: &Form<E>) -> Maybe<Form<E>> {
        let plain = |count| a.series.mul(&b.series, count);
        if b.factors.are_known()
            && let Some(a) = self.split(a)
            && let Some(b) = self.split(b)
        {
            let product = self.joined(a.exponent.add(&b.exponent), a.rest.mul(&b.rest, self.terms))?;
            return Ok(self.with_exact_forms(product, plain));
        }
        let factors = if a.factors.are_known() {
            a.factors_with(Role::Itself, b)
        } else {
            b.factors_with(Role::Itself, a)
        };
        Ok(Form { factors, ..self.form(a.shift + b.shift, plain(self.terms))? })
    }

    fn square(&self, a: &Form<E>) -> Maybe<Form<E>> {
        Ok(Form { factors: a.factors.squared(), ..self.form(2 * a.shift, a.series.square(self.terms))? })
    }

    fn div(&self, a: &Form<E>, b: &Form<E>) -> Maybe<Form<E>> {
        if a.shift == 0
            && let Some(below) = self.split(b).filter(|b| !b.rest.head().over.has_zero())
        {
            let above = self.split(a).unwrap_or_else(|| Split::plain(&a.series));
            let exponent = above.exponent.add(&below.exponent.neg());
            let quotient = self.joined(exponent, above.rest.div(&below.rest, self.terms))?;
            return Ok(self.with_exact_forms(quotient, |count| a.series.div(&b.series, count)));
        }
        let b = self.factored(b);
        if b.series.head().over.has_zero() {
            return Err(Lack::Unknown);
        }
        let a = if b.shift > 0 { &self.factored(a) } else { a };
        let quotient = self.form(a.shift - b.shift, a.series.div(&b.series, self.terms))?;
        Ok(Form { factors: a.factors_with(Role::Inverse, &b), ..quotient })
    }

    fn pow(&self, a: &Form<E>, exponent: &Tracked<E>) -> Maybe<Form<E>> {
        if let Some(base) = self.positive_split(a) {
            let multiple = base.exponent.mul(&Series::constant(exponent.clone()), self.terms);
            let power = self.joined(multiple, base.rest.pow(exponent, self.terms))?;
            return Ok(self.with_exact_forms(power, |count| a.series.pow(exponent, count)));
        }
        let a = self.factored(a);
        match exponent.mul(&Tracked::int(a.shift, self.bits)).integer() {
            Some(shift) if a.series.head().over.lo.above_zero() => {
                self.form(shift, a.series.pow(exponent, self.terms))
            }
            _ => Err(Lack::Unknown),
        }
    }

    fn apply(&self, function: Primitive, a: &Form<E>) -> Maybe<Form<E>> {
        let plain = |count| a.series.apply(function, count);
        if matches!(function, Primitive::Ln)
            && let Some(a) = self.positive_split(a)
        {
            let logarithm = self.form(0, a.exponent.add(&a.rest.apply(Primitive::Ln, self.terms)))?;
            return Ok(self.with_exact_forms(logarithm, plain));
        }
        if a.shift != 0 || !function.is_analytic_on(&a.series.head().over) {
            return Err(Lack::Unknown);
        }
        Ok(Form { factors: Factors::of(function, &a.series), ..self.form(0, plain(self.terms))? })
    }

    fn integral(&self, function: &impl Integral<E, Tracked<E>>, a: &Form<E>) -> Maybe<Form<E>> {
        if a.shift != 0 || function.image(&a.series.head().over).regularity != Regularity::Smooth {
            return Err(Lack::Unknown);
        }
        self.form(0, a.series.through(function, self.terms))
    }

    fn summed_at_once(
        &self,
        folding: &Folding<'_>,
        registers: &[Maybe<Form<E>>],
    ) -> Option<PartialSum<Form<E>>> {
        let most_exact_terms = if is_long(folding.tape) { MOST_EXACT_TERMS_IN_LANES } else { 0 };
        let (bins, otherwise) = match &self.sums {
            _ if E::FIXED_BITS != Some(DOUBLE_BITS) => return None,
            Sums::InLanes(bins) if !folding.is_constant() => {
                (bins.as_ref().and_then(|bins| bins.of_loop(folding)), Some((Err(Lack::Unknown), Vec::new())))
            }
            _ if self.exact_terms <= most_exact_terms => (None, None),
            _ => return None,
        };
        let reach = (self.centre == Centre::Excluded).then(|| &self.reaches[1]);
        let outside =
            |register: usize| registers[register].as_ref().ok().map(|form| (form.shift, &form.series));
        let Some(sum) = summed(folding, self.terms, reach, bins, outside) else { return otherwise };
        Some((self.form(sum.shift, sum.series), sum.left_out))
    }

    fn head(&self, a: &Form<E>) -> Option<Tracked<E>> {
        (a.shift == 0).then(|| a.series.head().at.clone())
    }

    fn pin(&self, a: &mut Form<E>, head: Tracked<E>) {
        if a.shift == 0 {
            a.series.terms[0].at = head;
            a.series.tighten(&self.reaches);
        }
    }

    fn is_constant_nearby(&self, a: &Form<E>) -> bool {
        self.as_constant(a).is_some()
    }
}

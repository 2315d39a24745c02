//! Asymptotic expansions: what a function is like on a tail, as z grows.
//!
//! An expansion is a sum of monomials times coefficients. A coefficient may vary with z within its bounds, so a
//! remainder or an oscillation is a term like any other, and every expansion *equals* its function on the tail.

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::rc::Rc;

use super::monomial::Monomial;
use crate::enclosure::exact::Tracked;
use crate::interval::Endpoint;

#[derive(Clone)]
pub(super) struct Term<E> {
    pub(super) coefficient: Tracked<E>,
    pub(super) monomial: Monomial<E>,
}

/// From the largest monomial down. No coefficient is known to be 0.
#[derive(Clone)]
pub(super) struct Expansion<E>(Rc<[Term<E>]>);

/// An expansion as the sum of three parts.
pub(super) struct Parts<'a, E> {
    pub(super) growing: &'a [Term<E>],
    /// The coefficient of the monomial 1.
    pub(super) level: Tracked<E>,
    pub(super) vanishing: Expansion<E>,
}

/// Where an expansion goes in the end.
pub(super) enum LeadingPart<E> {
    /// Beyond every bound, with this sign.
    Infinite(Ordering),
    /// Ever closer to `level`, by `rest`.
    Level { level: Tracked<E>, rest: Expansion<E> },
}

impl<E: Endpoint> Expansion<E> {
    /// The terms must be in order.
    pub(super) fn new(terms: impl Into<Rc<[Term<E>]>>) -> Self {
        Self(terms.into())
    }

    pub(super) fn terms(&self) -> &[Term<E>] {
        &self.0
    }

    /// Whether one is a copy of the other. Equal bounds would not show that two functions are the same.
    pub(super) fn is_copy_of(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    /// The sign of the leading term, which is that of the whole far enough out.
    pub(super) fn final_sign(&self) -> Option<Ordering> {
        self.0.first().map_or(Some(Equal), |lead| lead.coefficient.sign())
    }

    /// `None` if it cannot be told whether some monomial grows.
    pub(super) fn parts(&self, bits: u32) -> Option<Parts<'_, E>> {
        let trends: Vec<Ordering> = self.0.iter().map(|term| term.monomial.trend()).collect::<Option<_>>()?;
        let growing = trends.iter().filter(|trend| trend.is_gt()).count();
        let lasting = trends.iter().filter(|trend| trend.is_ge()).count();
        let level =
            if lasting > growing { self.0[growing].coefficient.clone() } else { Tracked::int(0, bits) };
        Some(Parts { growing: &self.0[..growing], level, vanishing: Self::new(&self.0[lasting..]) })
    }

    pub(super) fn leading_part(&self) -> Option<LeadingPart<E>> {
        if !self.0.iter().all(|term| term.coefficient.bounds.is_bounded()) {
            return None;
        }
        let Some((Term { coefficient, monomial }, others)) = self.0.split_first() else {
            return Some(LeadingPart::Level { level: Tracked::int(0, 1), rest: self.clone() });
        };
        Some(match monomial.trend()? {
            Greater => LeadingPart::Infinite(coefficient.sign()?),
            Equal => LeadingPart::Level { level: coefficient.clone(), rest: Self::new(others) },
            Less => LeadingPart::Level { level: Tracked::int(0, coefficient.bits()), rest: self.clone() },
        })
    }
}

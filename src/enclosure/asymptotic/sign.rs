//! The sign of f on a tail, where f may tend to 0. Each monomial is positive, so the coefficients decide.

use super::arithmetic::Expansions;
use super::expansion::Term;
use super::tail::LimitPoint;
use crate::enclosure::algebra::Algebra;
use crate::enclosure::formal::{self, Identities};
use crate::enclosure::signs::{Lead, Outlook, Signs};
use crate::interval::{Endpoint, Interval};
use crate::tape::Program;

/// From the last term up, each partial sum is judged in two ways: with its first monomial taken out, and as its first
/// term plus the rest. The second way shows that `1 + sin(z) + 1/z` is never 0.
fn signs_of<E: Endpoint>(terms: &[Term<E>], expansions: &Expansions<E>) -> Signs {
    (0..terms.len()).rev().fold(Signs::ZERO, |of_rest, first| {
        let added = Signs::of_bounds(&terms[first].coefficient.bounds).of_sum(of_rest);
        added.meet(Signs::of_bounds(&expansions.relative(&terms[first..])))
    })
}

impl<E: Endpoint> LimitPoint<E> {
    /// The signs of f where z is in `z`, which must start at 2 or above, from an expansion of so many terms.
    pub(crate) fn signs(
        &self,
        program: &Program,
        z: &Interval<E>,
        terms: usize,
        bits: u32,
        identities: Identities,
    ) -> Outlook {
        let exact_point = if let Self::Place(exact_point, _) = self { Some(exact_point) } else { None };
        let expansions = Expansions::new(z.convert(bits), terms, None, bits);
        let f = self
            .x(&expansions)
            .and_then(|x| formal::result(program, &expansions, x, exact_point, identities));
        let f = match f {
            Ok(f) => f,
            Err(lack) => return Outlook::of_lack(lack),
        };
        let sharpened = |term: &Term<E>| Term {
            coefficient: term.coefficient.sharpened(),
            monomial: term.monomial.clone(),
        };
        let terms: Vec<_> = f.terms().iter().map(sharpened).collect();
        let lead = match terms.first().map(|term| &term.coefficient).filter(|first| first.sign().is_none()) {
            None => Lead::Telling,
            Some(_) if expansions.has_oscillated.get() => Lead::Oscillating,
            Some(first) if first.is_varying() => Lead::Remainder,
            Some(_) => Lead::Blurred,
        };
        Outlook { signs: signs_of(&terms, &expansions).meet(Signs::of_bounds(&expansions.range(&f))), lead }
    }
}

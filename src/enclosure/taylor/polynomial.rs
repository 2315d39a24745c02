//! A polynomial with interval coefficients. Its bounds hold for every choice of coefficients within them.

use crate::interval::{Endpoint, Interval};
use crate::number::Round;
use crate::sizes;

/// Where its terms are this many bits larger than its values, it is also kept written about several centres, so
/// that they cancel at the higher precision. That only tightens its bounds: they hold about any centre.
const MOST_CANCELLED_BITS: f64 = 4.0;
const CENTRES: i32 = 8;

/// Its size is sampled at this many places beyond the first.
const SAMPLES: i32 = 4;

/// The value, the slope and half of the curvature.
const JET_TERMS: usize = 3;

pub(crate) struct Polynomial<E> {
    /// Centres, each with the coefficients about it.
    forms: Vec<(E, Vec<Interval<E>>)>,
}

/// Synthetic division, after which the first `rounds` coefficients are those about `centre`.
fn shift<E: Endpoint>(terms: &mut [Interval<E>], centre: &E, rounds: usize) {
    let centre = Interval::point(centre.clone());
    for first in 0..rounds {
        for k in (first + 1..terms.len()).rev() {
            let (lower, upper) = terms.split_at_mut(k);
            lower[k - 1].add_product_out(&upper[0], &centre);
        }
    }
}

impl<E: Endpoint> Polynomial<E> {
    /// From coefficients of `own_bits` bits. Gives the rough base-2 logarithm of its values on `reach` too.
    pub(crate) fn new<C: Endpoint>(
        mut terms: Vec<Interval<C>>,
        reach: &Interval<C>,
        own_bits: u32,
        bits: u32,
    ) -> (Self, f64) {
        terms.iter_mut().for_each(|term| term.raise_to(own_bits));
        // A centre must be the same number at both precisions.
        let place = |step: i32, steps: i32| {
            (reach.width() * C::int(step) / C::int(steps) + &reach.lo).convert::<E>(bits, Round::Nearest)
        };
        let about = |centre: &E, rounds: usize| {
            let mut shifted = terms.clone();
            shift(&mut shifted, &centre.convert(own_bits, Round::Nearest), rounds);
            shifted
        };
        let lowered = |terms: &[Interval<C>]| terms.iter().map(|term| term.convert(bits)).collect();

        let value_at = |step| about(&place(step, SAMPLES), 1).swap_remove(0);
        let size = sizes::greatest((0..=SAMPLES).map(value_at));
        let cancels = size.is_finite() && sizes::greatest_term(&terms, reach) > size + MOST_CANCELLED_BITS;

        let mut forms = vec![(E::zero(), lowered(&terms))];
        if cancels && own_bits > bits {
            for part in 0..CENTRES {
                let centre = place(2 * part + 1, 2 * CENTRES);
                let coefficients = lowered(&about(&centre, terms.len()));
                forms.push((centre, coefficients));
            }
        }
        (Self { forms }, size)
    }

    /// Its value and first two derivatives on `s`. Written about the middle of `s`, it overestimates little.
    pub(crate) fn derivatives(&self, s: &Interval<E>, wants_curvature: bool) -> [Interval<E>; 3] {
        let distance = |form: &&(E, _)| form.0.sub_near(&s.middle()).abs();
        let (centre, terms) =
            self.forms.iter().min_by(|a, b| distance(a).order(&distance(b))).expect("there is one about 0");
        let offset = s.sub_out(&Interval::point(centre.clone()));
        let (middle, mut terms) = (offset.middle(), terms.clone());
        let step = offset.sub_out(&Interval::point(middle.clone()));
        // At a point, the further coefficients do not matter.
        let rounds = if step.is_zero() { JET_TERMS } else { terms.len() };
        shift(&mut terms, &middle, rounds);
        terms.truncate(rounds);
        let of_order = |order| derivative(&terms, order, &step);
        [of_order(0), of_order(1), if wants_curvature { of_order(2) } else { Interval::entire() }]
    }
}

/// A derivative of the polynomial with these coefficients over `s`, by Horner's rule.
fn derivative<E: Endpoint>(terms: &[Interval<E>], order: usize, s: &Interval<E>) -> Interval<E> {
    let mut sum = None;
    for (power, term) in terms.iter().enumerate().skip(order).rev() {
        let falling_factorial: usize = (power + 1 - order..=power).product();
        let mut next = match falling_factorial {
            1 => term.clone(),
            weight => term.mul_out(&Interval::int(weight as i32)),
        };
        if let Some(higher) = &sum {
            next.add_product_out(higher, s);
        }
        sum = Some(next);
    }
    sum.unwrap_or_else(|| Interval::int(0))
}

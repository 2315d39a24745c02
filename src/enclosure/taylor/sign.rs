//! The sign of f beside an exact point, where f may be 0 to any order.
//!
//! If the first k coefficients vanish exactly, f is t^k times a polynomial whose last coefficient is Lagrange's
//! remainder. For t > 0, f has the sign of that polynomial.

use super::forms::{Centre, Effort, Forms};
use super::polynomial::Polynomial;
use crate::enclosure::exact::{ExactPoint, Side};
use crate::enclosure::formal::{self, Identities};
use crate::enclosure::signs::{Lead, Outlook, Signs};
use crate::interval::{Endpoint, Interval};
use crate::tape::Program;

/// A piece is halved this often at most in search of the polynomial's sign.
const MOST_HALVINGS: u32 = 5;

fn signs_of<E: Endpoint>(polynomial: &Polynomial<E>, t: &Interval<E>, halvings: u32) -> Signs {
    let over = |t: &Interval<E>| Signs::of_bounds(&polynomial.derivatives(t, false)[0]);
    let (signs, middle) = (over(t), t.clamp(t.middle()));
    if signs.is_single() || halvings == 0 || !over(&Interval::point(middle.clone())).is_single() {
        return signs;
    }
    let far = signs_of(polynomial, &Interval::new(middle.clone(), t.hi.clone()), halvings - 1);
    if !far.is_single() {
        return signs;
    }
    far.or(signs_of(polynomial, &Interval::new(t.lo.clone(), middle), halvings - 1))
}

impl<E: Endpoint> ExactPoint<E> {
    /// The signs of f on one side of this point, at each distance in `distance` that is above 0.
    pub(crate) fn signs_beside(
        &self,
        program: &Program,
        side: Side,
        distance: &Interval<E>,
        effort: Effort,
        identities: Identities,
    ) -> Outlook {
        let reach = Interval::new(E::zero(), distance.hi.clone());
        let forms = Forms::new(&reach, Centre::Excluded, effort);
        let variable = forms.line(self.tracked(effort.bits), side.sign());
        let series = match formal::result(program, &forms, variable, Some(self), identities) {
            Ok(form) => forms.factored(&form).series,
            Err(lack) => return Outlook::of_lack(lack),
        };
        let last = series.terms.len() - 1;
        let coefficient = |k: usize| match k == last && !series.is_whole {
            true => series.terms[k].over.clone(),
            false => series.terms[k].at.sharpened().bounds,
        };
        let coefficients: Vec<_> = (0..=last).map(coefficient).collect();
        let lead = match coefficients[0].sign() {
            Some(_) => Lead::Telling,
            None if last == 0 && !series.is_whole => Lead::Remainder,
            None => Lead::Blurred,
        };
        let mut signs = Signs::of_bounds(&series.terms[0].over);
        if !signs.is_single() {
            let (polynomial, _) = Polynomial::new(coefficients, &reach, effort.bits, effort.bits);
            signs = signs.meet(signs_of(&polynomial, &distance.meet(&reach), MOST_HALVINGS));
        }
        Outlook { signs, lead }
    }
}

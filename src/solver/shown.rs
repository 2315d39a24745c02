//! Where f may jump or end within the last digit of x, chooses an x at which f really has the value shown.

use crate::enclosure::{Encloser, Exact, ExactPoint, Extent};
use crate::interval::{Endpoint, Interval, Regularity, with_endpoint};
use crate::number::{Float, Round, bits_for_digits, digits_for_bits};
use crate::report::{Basis, Note, Solution, sure_digits};
use crate::tape::{Program, signed};

/// A value agrees with the optimum to this many bits, or lies in its enclosure.
const AGREEING_BITS: i32 = 33;

/// Where few digits were asked for, it need only agree to this many more.
const FURTHER_DIGITS: u32 = 2;

/// A float is moved by at most this many doublings of its last place.
const MOST_NUDGES: i32 = 6;

/// A longer tape is not worth the further evaluations.
const MOST_WORK: u64 = 20_000;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Terms {
    Plain,
    Cancelling,
}

struct Judge<'a, E> {
    program: &'a Program,
    /// The values that pass for the optimum.
    accepted: Interval<E>,
    bits: u32,
}

impl<E: Endpoint> Judge<'_, E> {
    fn value(&self, exact_point: &ExactPoint<E>) -> Option<Interval<E>> {
        exact_point
            .value(self.program, self.bits)
            .filter(|image| image.regularity >= Regularity::Defined)
            .map(|image| image.range)
    }

    fn accepts(&self, exact_point: &ExactPoint<E>) -> bool {
        self.value(exact_point).is_some_and(|value| {
            value.touches(&self.accepted)
                && value.width() <= self.accepted.width().greater(value.magnitude().scaled(-AGREEING_BITS))
        })
    }

    fn exact_point(&self, text: &str) -> Option<ExactPoint<E>> {
        signed(text, Exact::of_literal, |size| size.as_ref().map(Exact::neg))
            .map(|x| ExactPoint::of_exact(x, self.bits))
    }

    fn accepts_text(&self, text: &str) -> bool {
        self.exact_point(text).is_some_and(|exact_point| self.accepts(&exact_point))
    }

    /// Whether only rounding keeps `accepts_text` from passing a number that stands for `x`.
    fn is_blurred_at(&self, text: &str, x: &E, terms: Terms) -> bool {
        self.exact_point(text).is_some_and(|exact_point| {
            let mut encloser = Encloser::new(self.program, self.bits);
            let jet = encloser.over(exact_point.x(), Extent::Point);
            let drift = jet.slope.magnitude() * &exact_point.x().hull(&Interval::point(x.clone())).width();
            // Where terms cancel, the slope is blurred too, and only a jump or an edge is to be feared.
            let is_level = terms == Terms::Cancelling || drift <= self.accepted.width();
            jet.regularity >= Regularity::Continuous
                && jet.slope.is_bounded()
                && jet.value.touches(&self.accepted)
                && is_level
        })
    }
}

pub(super) fn choose_point<F: Float>(
    program: &Program,
    domain: &Interval<F>,
    terms: Terms,
    solution: &mut Solution<F>,
) {
    if program.tape.work() <= MOST_WORK && solution.x.is_finite() {
        with_endpoint!(F, E => choose::<F, E>(program, domain, terms, solution));
    }
}

/// The values that pass for the optimum.
fn accepted_values<E: Endpoint>(enclosure: &Interval<E>, digits: Option<u32>) -> Interval<E> {
    let asked_bits = digits.map_or(AGREEING_BITS, |digits| bits_for_digits(digits + FURTHER_DIGITS) as i32);
    // A value that may be 0 is measured against 1.
    let margin = match enclosure.has_zero() {
        true => E::one().scaled(-AGREEING_BITS),
        false => enclosure.magnitude().scaled(-asked_bits.min(AGREEING_BITS)),
    };
    enclosure.add_out(&Interval::new(margin.negated(), margin))
}

/// Moves x to the nearest float that is accepted, unless its box would then reach another.
fn move_inside<F: Float>(solution: &mut Solution<F>, is_accepted: impl Fn(&F) -> bool) {
    let Basis::Proof(proof) = &mut solution.basis else { return };
    let last_place = solution.x.abs().scaled(1 - solution.x.bits() as i32);
    let steps = (0..MOST_NUDGES)
        .flat_map(|doublings| [1, -1].map(|sign| last_place.scaled(doublings) * F::int(sign)));
    let Some(x) = steps.map(|step| step + &solution.x).find(is_accepted) else { return };
    let Some(own_box) = proof.minimizers().iter().find(|place| place.contains(&solution.x)) else { return };
    let wider = own_box.hull(&Interval::point(x.clone()));
    if proof.minimizers().iter().filter(|place| place.touches(&wider)).count() == 1 {
        proof.verdict.nudge_best(x, solution.f.clone());
        solution.x = proof.verdict.best().map_or_else(|| solution.x.clone(), |(x, _)| x.clone());
    }
}

/// Decimals for x, from the shortest to the longest. Each is the nearest of its length, or lies in x's box as printed.
fn candidates<F: Float>(solution: &Solution<F>) -> Vec<String> {
    let (x, place, resolution) = (&solution.x, solution.own_box(), &solution.resolution);
    let all = digits_for_bits(x.bits());
    // In a wide box any short number will do. In a narrow one it must keep the digits that are known.
    let is_wide = place.is_some_and(|place| resolution.is_wide(place));
    let known = match resolution.digits {
        _ if is_wide => crate::report::FEWEST_DIGITS,
        Some(digits) => digits as usize + 1,
        None => all - 2,
    };
    let most = place.filter(|_| !is_wide).and_then(sure_digits).unwrap_or(usize::MAX);
    let lengths = [known, known + 1, all.max(known), all.max(known) + 2];
    let roundings = lengths
        .map(|digits| digits.min(most))
        .into_iter()
        .chain(lengths)
        .flat_map(|digits| [Round::Nearest, Round::Up, Round::Down].map(|round| (digits, round)));
    let texts = roundings.map(|(digits, round)| (x.to_decimal(digits, round).text(), round));
    let stands_for_x = |(text, round): &(String, Round)| {
        *round == Round::Nearest || place.is_none_or(|place| resolution.shows_inside(text, place))
    };
    texts.filter(stands_for_x).map(|(text, _)| text).collect()
}

fn choose<F: Float, E: Endpoint>(
    program: &Program,
    domain: &Interval<F>,
    terms: Terms,
    solution: &mut Solution<F>,
) {
    let Some(proof) = solution.proof().filter(|proof| proof.verdict.approached().is_none()) else { return };
    let bits = E::FIXED_BITS.unwrap_or(solution.x.bits());
    let accepted = accepted_values(&proof.enclosure().convert::<E>(bits), solution.resolution.digits);
    let judge = Judge { program, accepted, bits };
    let as_point = |x: &F| ExactPoint::of_point(&x.convert::<E>(bits, Round::Nearest), bits);
    let (found, (usual_text, _)) = (solution.x.convert(bits, Round::Nearest), solution.to_texts());
    let is_usual_good = judge.accepts_text(&usual_text) || judge.is_blurred_at(&usual_text, &found, terms);

    // An edge of the domain need not be a float. The nearest one that is inside serves a program better.
    let is_defined = judge.value(&as_point(&solution.x)).is_some();
    let stands_for_good_text = is_usual_good && usual_text == solution.x.to_text();
    if !is_defined && !stands_for_good_text {
        move_inside(solution, |x| domain.contains(x) && judge.accepts(&as_point(x)));
    }
    if is_usual_good {
        solution.shown_x = Some(usual_text);
        return;
    }
    let texts = candidates(solution);
    let accepted = texts.iter().find(|text| judge.accepts_text(text));
    let blurred = || texts.iter().find(|text| judge.is_blurred_at(text, &found, Terms::Plain));
    solution.shown_x = accepted.or_else(blurred).cloned();
    if solution.shown_x.is_none() {
        solution.notes.push(Note::SteepAtPoint);
    }
}

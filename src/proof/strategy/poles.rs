//! Guesses the exact place of a pole in a cell that has no lower bound at any size. The ledger proves it or not.
//!
//! Values cannot tell a pole from a well that is narrower than the precision, so without a proof the cell is a gap.

use std::collections::BTreeSet;
use std::f64::consts::PI;

use super::crossing::{self, Sought};
use super::stage::Stage;
use crate::enclosure::Exact;
use crate::interval::{Endpoint, Interval, Regularity};
use crate::number::{DOUBLE_BITS, Kernel, Rational, Round, digits_for_bits};
use crate::proof::kernel::{CellId, Located, asymptotics};

/// Rounding blurs a pole, so it may lie this many doublings of the cell's width away from the cell.
const BLUR_DOUBLINGS: i32 = 4;

/// A part of the formula that vanishes at the pole should have clear signs this many doublings away.
const CLEAR_DOUBLINGS: i32 = 20;

/// Where terms cancel the blur is far wider, so simple numbers are sought within each of these doublings.
const GUESS_DOUBLINGS: [i32; 3] = [BLUR_DOUBLINGS, 12, CLEAR_DOUBLINGS];

fn widened<E: Endpoint>(place: &Interval<E>, doublings: i32) -> Interval<E> {
    let margin = place.width().scaled(doublings);
    Interval::new(place.lo.sub_near(&margin), place.hi.add_near(&margin))
}

/// Where a divisor touches 0 without a change of sign, rounding blurs half the digits of the place.
fn blur_of_touching<E: Endpoint>(place: &Interval<E>, bits: u32) -> Interval<E> {
    let blur = place.magnitude().scaled(-(bits as i32) / 2);
    widened(&Interval::new(place.lo.sub_near(&blur), place.hi.add_near(&blur)), BLUR_DOUBLINGS)
}

/// The numbers in `near` that a formula or its data are likeliest to name.
fn simple_numbers(near: &Interval<f64>) -> Vec<Exact> {
    let signed = |size: Exact| if near.hi < 0.0 { size.neg() } else { size };
    let decimal = (1..=digits_for_bits(DOUBLE_BITS))
        .map(|digits| near.middle().abs().to_decimal(digits, Round::Nearest).text())
        .find(|text| text.parse().is_ok_and(|size| near.abs().contains(&size)))
        .and_then(|text| Exact::of_literal(&text));
    let fraction_of = |unit: f64| Rational::simplest_between(near.lo / unit, near.hi / unit).map(Exact::from);
    let angle = fraction_of(PI).and_then(|turns| turns.mul(&Exact::pi()));
    let square = Rational::simplest_between(near.mignitude().powi(2), near.magnitude().powi(2));
    let root = square
        .filter(|_| !near.has_zero())
        .and_then(|square| Exact::from(square).pow(&Rational::HALF.into()));
    [decimal.map(signed), fraction_of(1.0), root.map(signed), angle].into_iter().flatten().collect()
}

/// The simple numbers in and around `place` at which f is not known to be defined.
fn undefined_numbers_near<E: Endpoint>(stage: &Stage<'_, E>, place: &Interval<E>) -> Vec<Located<E>> {
    let (program, bits) = (stage.ledger.problem().program, stage.bits());
    let windows = GUESS_DOUBLINGS.map(|doublings| widened(&place.convert::<f64>(DOUBLE_BITS), doublings));
    let numbers: BTreeSet<Exact> =
        windows.iter().filter(|near| near.is_bounded()).flat_map(simple_numbers).collect();
    let mut exact_points: Vec<_> = numbers.into_iter().filter_map(|x| Located::number(x, bits)).collect();
    let is_defined = |exact_point: &Located<E>| {
        exact_point.point().value(program, bits).is_some_and(|image| image.regularity >= Regularity::Defined)
    };
    exact_points.retain(|exact_point| !stage.must_stop() && !is_defined(exact_point));
    exact_points
}

pub(super) fn seek_pole<E: Endpoint>(stage: &mut Stage<'_, E>, id: CellId) {
    let place = stage.ledger.view(id).place();
    // The cells around one pole come here one after another, and the first has tried for its neighbours.
    let blur = widened(&place, BLUR_DOUBLINGS);
    if stage.must_stop() || stage.ledger.gap_at(&blur).is_some() {
        return;
    }
    let mut exact_points = undefined_numbers_near(stage, &place);
    let window = widened(&place, CLEAR_DOUBLINGS);
    let touching_window = blur_of_touching(&place, stage.bits());
    let searches = [
        (Sought::Singularity, &window),
        (Sought::SharedSingularity, &window),
        (Sought::Crest, &touching_window),
    ];
    for (sought, window) in searches {
        if stage.is_affordable && window.is_bounded() {
            let ends = [window.lo.clone(), window.hi.clone()].map(Interval::point);
            exact_points.extend(crossing::find(&mut stage.ledger, ends.each_ref(), sought));
        }
    }
    for exact_point in exact_points {
        if !stage.must_stop() && stage.afford_expansion() {
            asymptotics::look_for_pole(&mut stage.ledger, &exact_point);
        }
    }
    for window in [blur, window] {
        if !stage.must_stop() && stage.afford_expansion() {
            asymptotics::look_for_pole_within(&mut stage.ledger, &window);
        }
    }
}

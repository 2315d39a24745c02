//! Derives a proven Lipschitz constant of f or f' from the formula.

use std::collections::BinaryHeap;

use super::strategy::{simplest, simplest_in};
use crate::enclosure::{Encloser, Extent, Jet};
use crate::interval::{Endpoint, Interval, Regularity};
use crate::meter::Meter;
use crate::method::Scheme;
use crate::number::{Ordered, Round};
use crate::tape::Program;

/// The search ends when its bound is this close to a slope that it has seen.
const CLOSENESS: f64 = 1.035;

/// The twelve methods stall on a constant that f attains, so the result leaves this much room.
const MARGIN: f64 = 1.005;

/// After this many boxes a finite bound is taken as it is.
const MOST_BOXES: usize = 50_000;

/// Likewise for boxes times the formula's operations. No observer sees this search, so it must stay short.
const MOST_WORK: usize = 1 << 25;

/// The depth at which a dive toward zero stops.
const FLOOR_BITS: i32 = 128;

/// Why no constant could be shown, and where.
pub(crate) struct Obstacle<E> {
    pub(crate) place: E,
    pub(crate) cause: &'static str,
}

fn derivative<E>(jet: &Jet<E>, scheme: Scheme) -> Option<&Interval<E>> {
    match scheme {
        Scheme::Linear => (jet.regularity >= Regularity::Continuous).then_some(&jet.slope),
        Scheme::Smooth => (jet.regularity == Regularity::Smooth).then_some(&jet.curvature),
    }
}

fn obstacle<E: Endpoint>(place: E, regularity: Regularity, scheme: Scheme) -> Obstacle<E> {
    let cause = match (regularity, scheme) {
        (Regularity::Undefined, _) => "f is undefined",
        (Regularity::Partial, _) => "f may be undefined",
        (Regularity::Defined, _) => "f may jump",
        (Regularity::Continuous, Scheme::Linear) => "the slope may be infinite",
        (Regularity::Continuous, Scheme::Smooth) => "f may have a kink or an infinite slope",
        (Regularity::Smooth, _) => "the bound overflows",
    };
    Obstacle { place, cause }
}

/// An upper bound on |f'| or |f''| between the two ends. It is looser if the time or the boxes run out.
pub(crate) fn lipschitz<E: Endpoint>(
    program: &Program,
    ends: [Interval<E>; 2],
    scheme: Scheme,
    bits: u32,
    meter: &Meter,
) -> Result<E, Obstacle<E>> {
    let most_boxes = MOST_BOXES.min(MOST_WORK / program.tape.work() as usize);
    let mut encloser = Encloser::new(program, bits);
    let factor = |value| E::from_double(value, bits, Round::Up);
    let floor = ends[0].hull(&ends[1]).width().lesser(E::one()).scaled(-FLOOR_BITS);
    // The highest bound comes first, and the newest among equals.
    let (mut boxes, mut highest, mut seen) = (Vec::new(), BinaryHeap::new(), E::zero());
    let mut fresh = vec![ends];
    loop {
        for [left, right] in fresh.drain(..) {
            let jet = encloser.narrowed_by_ends(&left, &right);
            highest.push((
                Ordered(derivative(jet, scheme).map_or_else(E::infinity, Interval::magnitude)),
                boxes.len(),
            ));
            boxes.push(([left, right], jet.regularity));
        }
        let (Ordered(bound), id) = highest.pop().expect("every box that is taken out is replaced");
        let ([left, right], regularity) = boxes[id].clone();
        let is_worth_splitting = regularity > Regularity::Undefined
            && boxes.len() < most_boxes
            && !(bound.is_finite() && meter.is_late())
            && left.hull(&right).width() > floor;
        let middle = simplest(&left.hi, &right.lo, bits)
            .filter(|_| is_worth_splitting && bound > factor(CLOSENESS) * &seen);
        let Some(middle) = middle.map(Interval::point) else {
            let place = if regularity == Regularity::Undefined {
                left.lo
            } else {
                simplest_in(&left.hull(&right), bits)
            };
            return if bound.is_finite() {
                Ok(bound.mul_up(&factor(MARGIN)))
            } else {
                Err(obstacle(place, regularity, scheme))
            };
        };
        let jet = encloser.over(&middle, Extent::CurvedPoint);
        match derivative(jet, scheme) {
            Some(derivative) if jet.regularity == Regularity::Smooth => {
                seen = seen.greater(derivative.mignitude())
            }
            // Both halves could be smooth, with a kink exactly between them.
            _ if scheme == Scheme::Smooth && regularity < Regularity::Smooth => {
                return Err(obstacle(middle.lo, jet.regularity, scheme));
            }
            _ => {}
        }
        fresh.extend([[left, middle.clone()], [middle, right]]);
    }
}

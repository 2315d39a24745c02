//! The proof's view of the formula: counted evaluations of the function that is minimised.

use std::ops::ControlFlow;

use crate::enclosure::{Encloser, Extent, Jet};
use crate::formula::Formula;
use crate::interval::{Endpoint, Interval, Regularity};
use crate::meter::Meter;
use crate::method::Sense;
use crate::trial::{Step, Trial};

/// An evaluated point. An end of the domain may be known only to lie in a thin interval.
#[derive(Clone, Debug)]
pub(super) struct Node<E> {
    pub(super) x: Interval<E>,
    pub(super) value: Interval<E>,
    /// Holds f', or everything where f is not smooth.
    pub(super) slope: Interval<E>,
    /// About f'', or NaN. It guides steps and bounds nothing.
    pub(super) curvature: E,
    pub(super) regularity: Regularity,
}

/// A number that stands for an interval, even one without bounds.
pub(super) fn typical<E: Endpoint>(interval: &Interval<E>) -> E {
    match (interval.lo.is_finite(), interval.hi.is_finite()) {
        (true, true) => interval.middle(),
        (true, false) => interval.hi.clone(),
        (false, true) => interval.lo.clone(),
        (false, false) => E::nan(),
    }
}

impl<E: Endpoint> Node<E> {
    pub(super) fn is_defined(&self) -> bool {
        self.regularity >= Regularity::Defined
    }

    pub(super) fn to_trial(&self, step: Step) -> Trial<E> {
        let f = if self.is_defined() { typical(&self.value) } else { E::nan() };
        Trial::new(
            self.x.middle(),
            f,
            (self.regularity == Regularity::Smooth).then(|| typical(&self.slope)),
            step,
        )
    }
}

pub(super) type Listener<'a, E> = Option<&'a mut dyn FnMut(Trial<E>) -> ControlFlow<()>>;

pub(super) struct Probe<'a, E> {
    encloser: Encloser<'a, E>,
    sense: Sense,
    pub(super) bits: u32,
    pub(super) meter: &'a mut Meter,
    listener: Listener<'a, E>,
}

fn signed<E: Endpoint>(sense: Sense, interval: &Interval<E>) -> Interval<E> {
    if sense == Sense::Maximum { interval.neg() } else { interval.clone() }
}

impl<'a, E: Endpoint> Probe<'a, E> {
    pub(super) fn new(
        formula: &'a Formula,
        sense: Sense,
        bits: u32,
        meter: &'a mut Meter,
        listener: Listener<'a, E>,
    ) -> Self {
        Self { encloser: Encloser::new(&formula.program, bits), sense, bits, meter, listener }
    }

    pub(super) fn point(&mut self, x: Interval<E>, extent: Extent, step: Step) -> Node<E> {
        let jet = self.encloser.over(&x, extent);
        let is_smooth = jet.regularity == Regularity::Smooth;
        let has_curvature = is_smooth && extent == Extent::CurvedPoint;
        let node = Node {
            x,
            value: signed(self.sense, &jet.value),
            slope: if is_smooth { signed(self.sense, &jet.slope) } else { Interval::entire() },
            curvature: if has_curvature { self.sense.signed(typical(&jet.curvature)) } else { E::nan() },
            regularity: jet.regularity,
        };
        self.meter.count_trial();
        if self.listener.as_mut().is_some_and(|listener| listener(node.to_trial(step)).is_break()) {
            self.meter.stop();
        }
        node
    }

    /// The jet of the box between two points.
    pub(super) fn between(&mut self, left: &Interval<E>, right: &Interval<E>, care: Care) -> Jet<E> {
        let (jet, cost) = match care {
            Care::Plain => (self.encloser.over(&left.hull(right), Extent::Box), 1),
            Care::Anchored => (self.encloser.anchored(left, right), 3),
        };
        self.meter.boxes += cost;
        let [value, slope, curvature] =
            [&jet.value, &jet.slope, &jet.curvature].map(|part| signed(self.sense, part));
        Jet { value, slope, curvature, regularity: jet.regularity }
    }
}

/// How a box is evaluated: see `Encloser::anchored`.
#[derive(Clone, Copy)]
pub(super) enum Care {
    Plain,
    Anchored,
}

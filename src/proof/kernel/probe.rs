//! The proof's view of the formula: counted evaluations of the function that is minimised.

use std::cmp::Ordering;
use std::ops::ControlFlow;

use crate::enclosure::{
    Encloser, ExactPoint, Extent, Jet, Lack, LimitPoint, QuickEncloser, Side, Tail, TaylorModel, divergence,
};
use crate::interval::{Endpoint, Image, Interval, LEAST_STEP, Regularity};
use crate::meter::Meter;
use crate::method::Sense;
use crate::number::Kernel;
use crate::proof::crossing::{Crossing, Sought};
use crate::proof::rules::Node;
use crate::tape::Program;
use crate::trial::{Step, Trial};

/// Quick jets are left alone after they have failed this much more often than they have served.
const MOST_QUICK_FAILURES: u32 = 4;

/// Up to this many steps of the tape, a quick jet that leaves a sign in doubt is replaced by a tight one.
const MOST_TIGHTENED_WORK: u64 = 20_000;

/// A bound that is beyond 0 by no more than this share of the other, or this much, may be so only by rounding.
const DOUBTFUL_SHARE: f64 = 1e-12;
const DOUBTFUL_SIZE: f64 = 1e50 * LEAST_STEP;

#[inline(always)]
fn is_barely_two_signed<E: Endpoint>(bounds: &Interval<E>) -> bool {
    let (below, above) = (-bounds.lo.to_f64(), bounds.hi.to_f64());
    let overlap = below.lesser(above);
    overlap > 0.0 && overlap <= DOUBTFUL_SHARE * below.greater(above) + DOUBTFUL_SIZE
}

/// A number that stands for an interval, even one without bounds.
pub(crate) fn typical<E: Endpoint>(interval: &Interval<E>) -> E {
    match (interval.lo.is_finite(), interval.hi.is_finite()) {
        (true, true) => interval.middle(),
        (true, false) => interval.hi.clone(),
        (false, true) => interval.lo.clone(),
        _ if interval.is_point() => interval.lo.clone(),
        _ => E::nan(),
    }
}

impl<E: Endpoint> Node<E> {
    pub(crate) fn to_trial(&self, step: Step) -> Trial<E> {
        let f = if self.is_defined() { typical(&self.value) } else { E::nan() };
        Trial::new(
            typical(&self.x),
            f,
            (self.regularity == Regularity::Smooth).then(|| typical(&self.slope)),
            step,
        )
    }

    #[inline]
    pub(super) fn of_jet(x: Interval<E>, jet: Jet<E>, extent: Extent) -> Self {
        let is_smooth = jet.regularity == Regularity::Smooth;
        Self {
            x,
            value: jet.value,
            slope: if is_smooth { jet.slope } else { Interval::entire() },
            curvature: if is_smooth && extent == Extent::CurvedPoint {
                typical(&jet.curvature)
            } else {
                E::nan()
            },
            regularity: jet.regularity,
            limit: None,
            models_seen: 0,
            is_excluded: false,
        }
    }
}

pub(crate) type Listener<'a, E> = Option<&'a mut dyn FnMut(Trial<E>) -> ControlFlow<()>>;

/// How a box is evaluated: see `Encloser::narrowed_by_ends`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Care {
    Plain,
    ByEnds,
}

pub(crate) struct Probe<'a, E> {
    program: &'a Program,
    encloser: Encloser<'a, E>,
    quick: Option<QuickEncloser<'a>>,
    quick_failures: u32,
    sense: Sense,
    pub(super) bits: u32,
    pub(crate) meter: &'a mut Meter,
    listener: Listener<'a, E>,
    counts_trials: bool,
    may_raise_precision: bool,
    /// The products of terms in expansions that the strategy has not yet paid for.
    pub(crate) expansion_products: u64,
}

#[inline(always)]
fn signed<E: Endpoint>(sense: Sense, jet: &Jet<E>) -> Jet<E> {
    if sense == Sense::Maximum { jet.neg() } else { jet.clone() }
}

impl<'a, E: Endpoint> Probe<'a, E> {
    pub(crate) fn new(
        program: &'a Program,
        sense: Sense,
        bits: u32,
        meter: &'a mut Meter,
        listener: Listener<'a, E>,
    ) -> Self {
        let encloser = Encloser::new(program, bits);
        Self {
            program,
            quick: QuickEncloser::new(&encloser),
            quick_failures: 0,
            encloser,
            sense,
            bits,
            meter,
            listener,
            counts_trials: true,
            may_raise_precision: true,
            expansion_products: 0,
        }
    }

    #[inline]
    pub(crate) fn bits(&self) -> u32 {
        self.bits
    }

    pub(crate) fn program(&self) -> &'a Program {
        self.program
    }

    pub(crate) fn hold_precision(&mut self) {
        self.may_raise_precision = false;
    }

    pub(crate) fn may_raise_precision(&self) -> bool {
        self.may_raise_precision
    }

    /// From now on a point counts as a box, and no listener hears of it.
    pub(super) fn stop_counting_trials(&mut self) {
        self.counts_trials = false;
    }

    /// A quick jet where that serves, and otherwise a tight one. Both hold, so the choice is one of speed alone.
    #[inline(always)]
    fn jet(&mut self, x: &Interval<E>, extent: Extent) -> Jet<E> {
        let is_in_doubt = |jet: &Jet<E>| match extent {
            Extent::Box => [&jet.value, &jet.slope, &jet.curvature].into_iter().any(is_barely_two_signed),
            _ => jet.value.has_zero() || jet.slope.has_zero(),
        };
        let is_long = self.program.tape.work() > MOST_TIGHTENED_WORK;
        let quick = self.quick.as_mut().filter(|_| self.quick_failures < MOST_QUICK_FAILURES || is_long);
        match quick.and_then(|quick| quick.over(x, extent)).filter(|jet| is_long || !is_in_doubt(jet)) {
            Some(jet) => {
                self.quick_failures = self.quick_failures.saturating_sub(1);
                signed(self.sense, &jet)
            }
            None => {
                self.quick_failures = self.quick_failures.saturating_add(1);
                self.tight_jet(x, extent)
            }
        }
    }

    #[inline(never)]
    fn tight_jet(&mut self, x: &Interval<E>, extent: Extent) -> Jet<E> {
        signed(self.sense, self.encloser.over(x, extent))
    }

    /// A node again with the tightest bounds, if it may have had wider ones. That is no new trial.
    pub(super) fn tightened(&mut self, x: Interval<E>) -> Option<Node<E>> {
        let is_worthwhile = self.quick.is_some() && self.program.tape.work() <= MOST_TIGHTENED_WORK;
        is_worthwhile
            .then(|| self.tight_jet(&x, Extent::Point))
            .map(|jet| Node::of_jet(x, jet, Extent::Point))
    }

    /// An infinite `x` is no point of the domain, so f is undefined there.
    #[inline]
    pub(crate) fn point(&mut self, x: Interval<E>, extent: Extent, step: Step) -> Node<E> {
        if x.is_point() && !x.is_bounded() {
            return Node::of_jet(x, Jet::level(Interval::entire(), Regularity::Undefined), extent);
        }
        let jet = self.jet(&x, extent);
        let node = Node::of_jet(x, jet, extent);
        if !self.counts_trials {
            self.meter.boxes += 1;
            return node;
        }
        self.meter.count_trial();
        if self.listener.as_mut().is_some_and(|listener| listener(node.to_trial(step)).is_break()) {
            self.meter.stop();
        }
        node
    }

    pub(crate) fn over(&mut self, x: &Interval<E>) -> Jet<E> {
        self.meter.boxes += 1;
        self.jet(x, Extent::Box)
    }

    /// The jet of the box between two nodes.
    #[inline]
    pub(super) fn between(&mut self, left: &Node<E>, right: &Node<E>, care: Care) -> Jet<E> {
        let x = left.x.hull(&right.x);
        let mut jet = if care == Care::ByEnds && x.is_bounded() {
            self.meter.boxes += 3;
            signed(self.sense, self.encloser.narrowed_by_ends(&left.x, &right.x))
        } else {
            self.over(&x)
        };
        // The rules for a continuous cell lean on the values at its ends.
        if !x.is_bounded() || left.limit.is_some() || right.limit.is_some() {
            jet.regularity = jet.regularity.min(Regularity::Defined);
        }
        jet
    }

    pub(super) fn through(
        &mut self,
        model: &TaylorModel<E>,
        x: &Interval<E>,
        t: &Interval<E>,
        extent: Extent,
    ) -> Jet<E> {
        signed(self.sense, self.encloser.through(model, x, t, extent))
    }

    pub(super) fn at(&mut self, exact_point: &ExactPoint<E>) -> Option<Image<E>> {
        self.meter.boxes += 1;
        let image = exact_point.value(self.program, self.bits)?;
        Some(if self.sense == Sense::Maximum {
            Image::new(image.range.neg(), image.regularity)
        } else {
            image
        })
    }

    pub(super) fn tail(
        &mut self,
        limit_point: &LimitPoint<E>,
        z: &Interval<E>,
        phase: Option<i32>,
    ) -> Result<Tail<E>, Lack> {
        self.meter.boxes += 1;
        let tail = limit_point.tail(self.program, z, phase, self.bits, &mut self.expansion_products)?;
        Ok(if self.sense == Sense::Maximum { tail.neg() } else { tail })
    }

    /// Whether the function is proven to fall without bound from this side of some point inside the window.
    pub(super) fn falls_without_bound(&mut self, window: &Interval<E>, side: Side) -> bool {
        self.meter.boxes += 1;
        let downward = if self.sense == Sense::Maximum { Ordering::Greater } else { Ordering::Less };
        divergence(self.program, window, side, self.bits) == Some(downward)
    }

    pub(crate) fn crossing(&mut self, ends: [&Interval<E>; 2], sought: Sought) -> Option<ExactPoint<E>> {
        let (program, bits) = (self.program, self.bits);
        Crossing { encloser: &mut self.encloser, program, ends, bits, boxes: &mut self.meter.boxes }
            .find(sought)
    }
}

//! The kernel's view of the formula: counted evaluations of the function that is minimised.

use std::cmp::Ordering;
use std::ops::ControlFlow;

use super::cell::Node;
use super::problem::{Problem, ProblemId};
use crate::enclosure::{
    Adaptive, BinnedLoops, Encloser, Equation, Exact, ExactPoint, Extent, Jet, Lack, LimitPoint, Side, Tail,
    TaylorModel, divergence, far_out,
};
use crate::interval::{Endpoint, Image, Interval, Regularity};
use crate::meter::Meter;
use crate::method::Sense;
use crate::trial::Step;

/// It is shown each trial, and may stop the run.
pub(crate) type Listener<'a, E> = Option<&'a mut dyn FnMut(&Node<E>, Step) -> ControlFlow<()>>;

/// How a box is evaluated: see `Encloser::narrowed_by_ends`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Care {
    Plain,
    ByEnds,
}

/// What a model of the sums is made from.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Detail {
    Rows,
    /// The bins of the data, if there are any.
    Bins,
}

/// An exact point that the kernel has made: a number, or the proven solution of an equation in one problem.
pub(crate) struct Located<E> {
    point: ExactPoint<E>,
    problem: Option<ProblemId>,
}

impl<E: Endpoint> Located<E> {
    /// `None` unless it is proven to be real.
    pub(crate) fn number(number: Exact, bits: u32) -> Option<Self> {
        number.is_real::<E>(bits).then(|| Self { point: ExactPoint::of_exact(number, bits), problem: None })
    }

    pub(crate) fn point(&self) -> &ExactPoint<E> {
        &self.point
    }

    pub(super) fn point_in(&self, problem: &Problem<'_>) -> Option<&ExactPoint<E>> {
        self.problem.is_none_or(|id| id == problem.id).then_some(&self.point)
    }
}

pub(crate) struct Probe<'a, E> {
    pub(super) problem: &'a Problem<'a>,
    pub(super) bits: u32,
    pub(super) meter: &'a mut Meter,
    encloser: Adaptive<'a, E>,
    /// For the formula in logarithms, made when first needed.
    logarithmic: Option<Box<Encloser<'a, E>>>,
    is_negated: bool,
    listener: Listener<'a, E>,
    /// If not, a point counts as a box, and no listener hears of it.
    pub(super) counts_trials: bool,
    /// The products of terms in expansions since the strategy last asked.
    expansion_work: u64,
}

#[inline(always)]
fn signed<E: Endpoint>(is_negated: bool, jet: &Jet<E>) -> Jet<E> {
    if is_negated { jet.neg() } else { jet.clone() }
}

/// The jet of the box between two nodes as that of their cell.
#[inline(always)]
fn of_cell<E: Endpoint>(mut jet: Jet<E>, left: &Node<E>, right: &Node<E>) -> Jet<E> {
    // The rules for a continuous cell lean on the values at its ends.
    if !left.x.is_bounded() || !right.x.is_bounded() || left.limit.is_some() || right.limit.is_some() {
        jet.regularity = jet.regularity.min(Regularity::Defined);
    }
    jet
}

impl<'a, E: Endpoint> Probe<'a, E> {
    pub(crate) fn new(
        problem: &'a Problem<'a>,
        bits: u32,
        meter: &'a mut Meter,
        listener: Listener<'a, E>,
    ) -> Self {
        assert!(!problem.is_strict || E::FIXED_BITS.is_none(), "a strict proof takes no bound from f64");
        Self {
            problem,
            bits,
            meter,
            encloser: Adaptive::new(problem.program, bits),
            logarithmic: None,
            is_negated: problem.task.sense() == Sense::Maximum,
            listener,
            counts_trials: true,
            expansion_work: 0,
        }
    }

    /// An infinite `x` is no point of the domain, so f is undefined there.
    #[inline]
    pub(super) fn point(&mut self, x: Interval<E>, extent: Extent, step: Step) -> Node<E> {
        if x.is_point() && !x.is_bounded() {
            return Node::of_jet(x, Jet::level(Interval::entire(), Regularity::Undefined), extent);
        }
        // A box is smooth if f is so up to its edges. A point is smooth only if f is so around it.
        let extent = if extent == Extent::Box { Extent::Point } else { extent };
        let jet = signed(self.is_negated, &self.encloser.over(&x, extent));
        self.counted(Node::of_jet(x, jet, extent), step)
    }

    /// Counts a new node, and shows it to the listener.
    #[inline(always)]
    pub(super) fn counted(&mut self, node: Node<E>, step: Step) -> Node<E> {
        if !self.counts_trials {
            self.meter.boxes += 1;
            return node;
        }
        self.meter.count_trial();
        if self.listener.as_mut().is_some_and(|listener| listener(&node, step).is_break()) {
            self.meter.stop();
        }
        node
    }

    #[inline]
    pub(super) fn bins(&self) -> Option<&BinnedLoops> {
        self.encloser.bins()
    }

    /// The jet from the bins of the data, if there are any and it is defined throughout.
    pub(super) fn binned(&mut self, x: &Interval<E>, extent: Extent) -> Option<Jet<E>> {
        let jet = self.encloser.binned(Some(x).filter(|x| x.is_bounded())?, extent)?;
        Some(signed(self.is_negated, &jet))
    }

    /// A node again with the tightest bounds, if it may have had wider ones. That is no new trial.
    pub(super) fn tightened(&mut self, x: Interval<E>) -> Option<Node<E>> {
        let jet = signed(self.is_negated, self.encloser.tightened(&x)?);
        Some(Node::of_jet(x, jet, Extent::Point))
    }

    /// The jet of the box between two nodes.
    #[inline]
    pub(super) fn between(&mut self, left: &Node<E>, right: &Node<E>, care: Care) -> Jet<E> {
        let x = left.x.hull(&right.x);
        let jet = if care == Care::ByEnds && x.is_bounded() {
            self.meter.boxes += 3;
            signed(self.is_negated, self.encloser.tight().narrowed_by_ends(&left.x, &right.x))
        } else {
            self.over(&x)
        };
        of_cell(jet, left, right)
    }

    /// The same by the bins of the data, if they give a jet.
    pub(super) fn between_by_bins(&mut self, left: &Node<E>, right: &Node<E>) -> Option<Jet<E>> {
        let jet = self.binned(&left.x.hull(&right.x), Extent::Box)?;
        self.meter.boxes += 1;
        Some(of_cell(jet, left, right))
    }

    /// The same by the formula in logarithms, if there is one and it is defined throughout the box.
    pub(super) fn between_in_logarithms(&mut self, left: &Node<E>, right: &Node<E>) -> Option<Jet<E>> {
        let program = self.problem.logarithmic().filter(|_| left.x.is_bounded() && right.x.is_bounded())?;
        let encloser = self.logarithmic.get_or_insert_with(|| Box::new(Encloser::new(program, self.bits)));
        self.meter.boxes += 3;
        let jet = signed(self.is_negated, encloser.narrowed_by_ends(&left.x, &right.x));
        (jet.regularity >= Regularity::Defined).then(|| of_cell(jet, left, right))
    }

    /// The jet over `x` by a Taylor model, in whose own variable `x` is `t`.
    pub(super) fn through(
        &mut self,
        model: &TaylorModel<E>,
        x: &Interval<E>,
        t: &Interval<E>,
        extent: Extent,
    ) -> Jet<E> {
        signed(self.is_negated, self.encloser.tight().through(model, x, t, extent))
    }

    pub(super) fn at(&mut self, point: &ExactPoint<E>) -> Option<Image<E>> {
        self.meter.boxes += 1;
        let image = point.value(self.problem.program, self.bits)?;
        Some(if self.is_negated { Image::new(image.range.neg(), image.regularity) } else { image })
    }

    /// Whether the function is proven to fall without bound from this side of some point inside the window.
    pub(super) fn falls_without_bound(&mut self, window: &Interval<E>, side: Side) -> bool {
        self.meter.boxes += 1;
        let downward = if self.is_negated { Ordering::Greater } else { Ordering::Less };
        divergence(self.problem.program, window, side, self.bits) == Some(downward)
    }

    #[inline]
    fn over(&mut self, x: &Interval<E>) -> Jet<E> {
        self.meter.boxes += 1;
        signed(self.is_negated, &self.encloser.over(x, Extent::Box))
    }

    pub(super) fn tail(
        &mut self,
        way: &LimitPoint<E>,
        z: &Interval<E>,
        phase: Option<i32>,
    ) -> Result<Tail<E>, Lack> {
        self.meter.boxes += 1;
        let program = self.problem.program;
        let is_for_holes = !self.counts_trials && phase.is_none() && !program.tape.columns.is_empty();
        let tail = match is_for_holes.then(|| way.tail_by_hulls(program, z, self.bits)).flatten() {
            Some(tail) => tail,
            None => way.tail(program, z, phase, self.bits, &mut self.expansion_work)?,
        };
        Ok(if self.is_negated { tail.neg() } else { tail })
    }
}

/// The evaluations with which the strategy may guide itself. None of their results can come back as a bound.
pub(crate) struct Guide<'g, 'a, E>(pub(super) &'g mut Probe<'a, E>);

impl<'g, 'a, E: Endpoint> Guide<'g, 'a, E> {
    pub(crate) fn over(self, x: &Interval<E>) -> Jet<E> {
        self.0.over(x)
    }

    /// The jet at a point by the bins of the data, with its curvature.
    pub(crate) fn binned(self, x: &Interval<E>) -> Option<Jet<E>> {
        self.0.binned(x, Extent::CurvedPoint)
    }

    /// The jet of each part of the formula over `x`.
    pub(crate) fn registers_over(self, x: &Interval<E>) -> &'g Encloser<'a, E> {
        self.0.meter.boxes += 1;
        self.0.encloser.tight().over(x, Extent::Box);
        self.0.encloser.tight()
    }

    pub(crate) fn far_tail(self, way: &LimitPoint<E>, phase: Option<i32>) -> Option<Tail<E>> {
        self.0.tail(way, &far_out(), phase).ok()
    }

    pub(crate) fn solve(self, equation: &Equation, ends: [&Interval<E>; 2]) -> Option<Located<E>> {
        let Probe { problem, encloser, bits, meter, .. } = self.0;
        let point = equation.solve(problem.program, encloser.tight(), ends, *bits, &mut meter.boxes)?;
        Some(Located { point, problem: Some(problem.id) })
    }

    pub(crate) fn take_expansion_work(self) -> u64 {
        std::mem::take(&mut self.0.expansion_work)
    }

    pub(crate) fn meter(self) -> &'g mut Meter {
        self.0.meter
    }
}

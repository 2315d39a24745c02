//! The proof: branch and bound in `f64`, then again at higher precisions on what survives.

mod cell;
mod constant;
mod findings;
mod gaps;
mod goal;
mod holes;
#[cfg(feature = "mp")]
mod ladder;
mod probe;
mod split;
mod stage;

use std::ops::ControlFlow;

pub(crate) use constant::lipschitz;
pub(crate) use findings::Leaf;
use findings::{Findings, united};
pub(crate) use goal::Goal;
use goal::{Scales, Sharpness};
use probe::Probe;
use stage::Stage;

use crate::formula::{Formula, Number};
use crate::interval::{Endpoint, Interval};
use crate::meter::{Halt, Meter};
use crate::method::Sense;
use crate::number::{DOUBLE_BITS, Float, Round};
use crate::trial::Trial;

/// Who chose the precision.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Choice {
    /// The proof ends at that precision.
    User,
    /// The proof may go higher where rounding is in its way.
    Solver,
}

pub(crate) struct Prover<'a, F> {
    pub(crate) formula: &'a Formula,
    pub(crate) ends: [&'a Number; 2],
    pub(crate) sense: Sense,
    pub(crate) goal: Goal,
    pub(crate) bits: u32,
    #[cfg_attr(not(feature = "mp"), expect(dead_code, reason = "there is no higher precision"))]
    pub(crate) choice: Choice,
    pub(crate) meter: &'a mut Meter,
    /// Is told each trial of the function that is minimised.
    pub(crate) listener: Option<&'a mut dyn FnMut(Trial<F>) -> ControlFlow<()>>,
    /// Takes the first stage's lower bounds, if it is given.
    pub(crate) leaves: Option<&'a mut Vec<Leaf<F>>>,
}

/// How a proof ended.
pub(crate) enum Outcome<F> {
    Closed,
    Halted(Halt),
    TooWide,
    Pole(F),
    NothingDefined,
}

/// What is proven about the function that is minimised.
pub(crate) struct Proven<F> {
    pub(crate) outcome: Outcome<F>,
    pub(crate) best: Option<(F, F)>,
    pub(crate) enclosure: Interval<F>,
    pub(crate) minimizers: Vec<Interval<F>>,
    pub(crate) gaps: Vec<Interval<F>>,
    pub(crate) undefined: Vec<Interval<F>>,
    /// The highest precision that contributed.
    pub(crate) bits: u32,
}

impl<F: Float> Prover<'_, F> {
    pub(crate) fn prove(mut self) -> Proven<F> {
        #[cfg(feature = "mp")]
        if F::FIXED_BITS.is_none()
            && (self.bits < DOUBLE_BITS || !self.ends_at::<f64>(DOUBLE_BITS).iter().all(Interval::is_bounded))
        {
            let (findings, undefined) = self.stage(self.bits, self.goal, None);
            let findings = self.climb(findings);
            return self.report(&findings, &undefined);
        }
        #[cfg(feature = "mp")]
        let first_goal = if self.bits > DOUBLE_BITS { self.goal.capped(DOUBLE_BITS) } else { self.goal };
        #[cfg(not(feature = "mp"))]
        let first_goal = self.goal;
        let (findings, undefined) = self.stage::<f64>(DOUBLE_BITS, first_goal, None);
        #[cfg(feature = "mp")]
        if self.next_bits(&findings).is_some() {
            let findings = self.climb(findings.convert(DOUBLE_BITS));
            return self.report(&findings, &undefined);
        }
        self.report(&findings, &undefined)
    }

    fn ends_at<E: Endpoint>(&self, bits: u32) -> [Interval<E>; 2] {
        self.ends.map(|end| end.enclose(bits).range)
    }

    /// Searches the whole domain, and maps where f is undefined; or searches what `earlier` left.
    fn stage<E: Endpoint>(
        &mut self,
        bits: u32,
        goal: Goal,
        earlier: Option<&Findings<E>>,
    ) -> (Findings<E>, Vec<Interval<E>>) {
        let ends = self.ends_at::<E>(bits);
        let domain = ends[0].hull(&ends[1]);
        // Half of a width that overflows is as good a scale as the whole.
        let span =
            Some(domain.width()).filter(E::is_finite).unwrap_or_else(|| domain.hi.half() - domain.lo.half());
        let scales =
            Scales { span, value: earlier.map_or_else(E::zero, |earlier| earlier.scales.value.clone()) };
        let (result_bits, is_heard) = (self.bits, self.listener.is_some());
        let mut relay = |trial: Trial<E>| {
            self.listener
                .as_mut()
                .map_or(ControlFlow::Continue(()), |listener| listener(trial.convert(result_bits)))
        };
        let probe = Probe::new(
            self.formula,
            self.sense,
            bits,
            self.meter,
            if is_heard { Some(&mut relay) } else { None },
        );
        let mut stage = Stage::new(probe, goal, scales, ends);
        let leaves = self.leaves.take();
        stage.leaves = leaves.as_ref().map(|_| Vec::new());
        match earlier {
            #[cfg(feature = "mp")]
            Some(earlier) => stage.resume(earlier),
            _ => stage.cover(&domain),
        }
        stage.work(u64::MAX);
        if !stage.gaps.deferred.is_empty() && !stage.must_stop() {
            stage.narrow_gaps();
        }
        let findings = stage.conclude();
        if let Some(leaves) = leaves {
            *leaves = stage.leaves(result_bits);
        }
        let wants_map = earlier.is_none() && stage.has_doubt && findings.halt.is_none();
        let undefined =
            if wants_map { holes::undefined_parts(&mut stage.probe, &stage.ends) } else { Vec::new() };
        (findings, undefined)
    }

    fn report<E: Endpoint, U: Endpoint>(
        &self,
        findings: &Findings<E>,
        undefined: &[Interval<U>],
    ) -> Proven<F> {
        let bits = self.bits.max(findings.bits);
        let nearest = |number: &E| number.convert::<F>(bits, Round::Nearest);
        // Rounding into the result's type can lose what a higher precision had reached.
        let is_narrowed = F::FIXED_BITS.is_some() && findings.bits > DOUBLE_BITS;
        let sharpness = if is_narrowed {
            findings.convert::<f64>(DOUBLE_BITS).sharpness(self.goal)
        } else {
            findings.sharpness(self.goal)
        };
        let enclosure = findings.enclosure.convert::<F>(bits);
        let outcome = match (&findings.pole, findings.halt) {
            (Some(pole), _) => Outcome::Pole(nearest(&split::simplest_in(pole, findings.bits))),
            (_, Some(halt)) => Outcome::Halted(halt),
            _ if findings.best.is_none() => Outcome::NothingDefined,
            _ if sharpness == Sharpness::Missed || !enclosure.is_bounded() => Outcome::TooWide,
            _ => Outcome::Closed,
        };
        let minimizers: Vec<Interval<F>> =
            united(findings.boxes.iter().map(|(place, _)| place.convert(bits)).collect());
        // The best point may be an end, which is known only to lie in a thin interval.
        let ends = self.ends.map(|end| end.nearest::<F>(bits));
        let snapped = |x: F| {
            let is_end = |end: &&F| x.sub_near(end).abs() <= end.abs().scaled(2 - findings.bits as i32);
            ends.iter()
                .filter(is_end)
                .find(|end| minimizers.iter().any(|place| place.contains(end)))
                .cloned()
                .unwrap_or(x)
        };
        // The middle of an enclosure can be a last place off a value such as sin(pi/2), which plain `f64` gets right.
        let value_at = |x: &F, middle: F| {
            let is_plain = F::FIXED_BITS.is_some() && middle.is_finite();
            // `value` would first fuse the tape, which one evaluation does not repay.
            let plain =
                is_plain.then(|| self.sense.signed(self.formula.evaluator().value_and_derivative(x).0));
            plain.filter(|plain| enclosure.contains(plain)).unwrap_or(middle)
        };
        let best = findings.best.as_ref().map(|(x, f)| (snapped(nearest(x)), nearest(f)));
        Proven {
            outcome,
            best: best.map(|(x, f)| (x.clone(), value_at(&x, f))),
            enclosure,
            minimizers,
            gaps: united(findings.gaps.iter().map(|gap| gap.convert(bits)).collect()),
            undefined: united(undefined.iter().map(|part| part.convert(bits)).collect()),
            bits: findings.bits,
        }
    }
}

//! Gives a quick jet where that serves, and otherwise a tight one. Both hold, so the choice is one of speed alone.

use super::arithmetic::Jets;
use super::bounds::Jet;
use super::encloser::Encloser;
use super::quick::QuickEncloser;
use super::sums;
use crate::enclosure::sums::{BinnedLoops, Reach, is_long, reach_of_lanes};
use crate::functions::Extent;
use crate::interval::{Endpoint, Interval, LEAST_STEP, Regularity};
use crate::number::{DOUBLE_BITS, Kernel};
use crate::tape::{Folding, Machine, Program};

/// Quick jets are left alone after they have failed this much more often than they have served.
const MOST_QUICK_FAILURES: u32 = 4;

/// From this many rows on, a sum is quicker in lanes.
const FEWEST_ROWS_IN_LANES: usize = 150;

/// A bound that is beyond 0 by no more than this share of the other, or this much, may be so only by rounding.
const DOUBTFUL_SHARE: f64 = 1e-12;
const DOUBTFUL_SIZE: f64 = 1e50 * LEAST_STEP;

#[inline(always)]
fn is_barely_two_signed<E: Endpoint>(bounds: &Interval<E>) -> bool {
    let (below, above) = (-bounds.lo.to_f64(), bounds.hi.to_f64());
    let overlap = below.lesser(above);
    overlap > 0.0 && overlap <= DOUBTFUL_SHARE * below.greater(above) + DOUBTFUL_SIZE
}

enum Quick<'a, E> {
    Scalar(QuickEncloser<'a>),
    InLanes(Machine<'a, Jet<E>>),
}

impl<E: Endpoint> Quick<'_, E> {
    /// The jet, if it is smooth.
    #[inline(always)]
    fn over(&mut self, x: &Interval<E>, extent: Extent) -> Option<Jet<E>> {
        match self {
            Self::Scalar(encloser) => encloser.over(x, extent),
            Self::InLanes(machine) => in_lanes(machine, x, extent),
        }
    }
}

#[inline(never)]
fn in_lanes<E: Endpoint>(
    machine: &mut Machine<'_, Jet<E>>,
    x: &Interval<E>,
    extent: Extent,
) -> Option<Jet<E>> {
    machine.variable().value.clone_from(x);
    let jet = machine.run(Jets::in_lanes(extent), |_, _, _| {});
    (jet.regularity == Regularity::Smooth).then(|| jet.clone())
}

/// Runs a tape with bins in place of its rows.
struct Binned<'a> {
    machine: Machine<'a, Jet<f64>>,
    loops: BinnedLoops,
}

impl Binned<'_> {
    fn over(&mut self, x: Interval<f64>, extent: Extent) -> Option<&Jet<f64>> {
        let tape = self.machine.tape();
        self.machine.variable().value = x;
        let mut place = tape.variable + 1;
        while place < tape.instructions.len() {
            if let Some(folding) = Folding::at(tape, place) {
                let bins = self.loops.of_loop(&folding)?;
                let (total, _) = sums::in_lanes(&folding, self.machine.registers(), extent, Some(bins))?;
                place = folding.body.end;
                *self.machine.register_mut(place) = total;
            } else {
                self.machine.step(Jets::over(extent), place);
            }
            place += 1;
        }
        Some(self.machine.result())
    }
}

pub(crate) struct Adaptive<'a, E> {
    tight: Encloser<'a, E>,
    quick: Option<Quick<'a, E>>,
    binned: Option<Box<Binned<'a>>>,
    quick_failures: u32,
    /// On a long tape, a quick jet stands even if it leaves a sign in doubt.
    is_long: bool,
}

impl<'a, E: Endpoint> Adaptive<'a, E> {
    pub(crate) fn new(program: &'a Program, bits: u32) -> Self {
        let tight = Encloser::new(program, bits);
        let is_long = is_long(&program.tape);
        let suits_lanes = E::FIXED_BITS == Some(DOUBLE_BITS)
            && reach_of_lanes(&program.tape)
                .is_some_and(|(reach, rows)| reach >= Reach::Jets && rows >= FEWEST_ROWS_IN_LANES);
        let quick = match suits_lanes {
            // The tight jets of a long tape run in lanes themselves.
            true => (!is_long).then(|| Quick::InLanes(tight.machine().clone())),
            false => QuickEncloser::new(&tight).map(Quick::Scalar),
        };
        let loops = suits_lanes.then(|| BinnedLoops::of(&program.tape)).flatten();
        let binned =
            loops.map(|loops| Box::new(Binned { machine: tight.machine().map(sums::converted), loops }));
        Self { quick, binned, tight, quick_failures: 0, is_long }
    }

    #[inline(always)]
    pub(crate) fn over(&mut self, x: &Interval<E>, extent: Extent) -> Jet<E> {
        let is_in_doubt = |jet: &Jet<E>| match extent {
            Extent::Box => [&jet.value, &jet.slope, &jet.curvature].into_iter().any(is_barely_two_signed),
            _ => jet.value.has_zero() || jet.slope.has_zero(),
        };
        let quick = self.quick.as_mut().filter(|_| self.quick_failures < MOST_QUICK_FAILURES || self.is_long);
        match quick.and_then(|quick| quick.over(x, extent)).filter(|jet| self.is_long || !is_in_doubt(jet)) {
            Some(jet) => {
                self.quick_failures = self.quick_failures.saturating_sub(1);
                jet
            }
            None => {
                self.quick_failures = self.quick_failures.saturating_add(1);
                self.tight_jet(x, extent)
            }
        }
    }

    #[inline(never)]
    fn tight_jet(&mut self, x: &Interval<E>, extent: Extent) -> Jet<E> {
        self.tight.over(x, extent).clone()
    }

    /// The bins of the data, if every sum has some.
    #[inline]
    pub(crate) fn bins(&self) -> Option<&BinnedLoops> {
        self.binned.as_ref().map(|binned| &binned.loops)
    }

    /// A wider jet from those, if it is defined throughout.
    pub(crate) fn binned(&mut self, x: &Interval<E>, extent: Extent) -> Option<Jet<E>> {
        let jet = self.binned.as_mut()?.over(x.convert(DOUBLE_BITS), extent)?;
        (jet.regularity >= Regularity::Defined).then(|| sums::converted(jet))
    }

    /// The tight jet at a point, if bins may have given a wider one, or `over` may have and this is cheap.
    pub(crate) fn tightened(&mut self, x: &Interval<E>) -> Option<&Jet<E>> {
        (self.binned.is_some() || (self.quick.is_some() && !self.is_long))
            .then(|| self.tight.over(x, Extent::Point))
    }

    pub(crate) fn tight(&mut self) -> &mut Encloser<'a, E> {
        &mut self.tight
    }
}

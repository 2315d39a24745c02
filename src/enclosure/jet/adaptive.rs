//! Gives a quick jet where that serves, and otherwise a tight one. Both hold, so the choice is one of speed alone.

use super::bounds::Jet;
use super::encloser::Encloser;
use super::quick::QuickEncloser;
use crate::functions::Extent;
use crate::interval::{Endpoint, Interval, LEAST_STEP};
use crate::number::Kernel;
use crate::tape::Program;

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

pub(crate) struct Adaptive<'a, E> {
    tight: Encloser<'a, E>,
    quick: Option<QuickEncloser<'a>>,
    quick_failures: u32,
    is_long: bool,
}

impl<'a, E: Endpoint> Adaptive<'a, E> {
    pub(crate) fn new(program: &'a Program, bits: u32) -> Self {
        let tight = Encloser::new(program, bits);
        let is_long = program.tape.work() > MOST_TIGHTENED_WORK;
        Self { quick: QuickEncloser::new(&tight), tight, quick_failures: 0, is_long }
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

    /// The tight jet at a point, if `over` may have given a wider one and this is cheap.
    pub(crate) fn tightened(&mut self, x: &Interval<E>) -> Option<&Jet<E>> {
        (self.quick.is_some() && !self.is_long).then(|| self.tight.over(x, Extent::Point))
    }

    pub(crate) fn tight(&mut self) -> &mut Encloser<'a, E> {
        &mut self.tight
    }
}

//! What a proof is about. Each account names its problem, and gives a verdict on no other.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use super::goal::Goal;
use crate::enclosure::{ExactPoint, Side, enclose, in_logarithms};
use crate::interval::{Endpoint, Interval};
use crate::method::Sense;
use crate::tape::{Program, Scalar};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Task {
    Optimum(Sense),
    AllRoots,
    FirstRoot,
}

impl Task {
    /// The kernel minimises f, or -f for a maximum.
    pub(crate) fn sense(self) -> Sense {
        if let Self::Optimum(sense) = self { sense } else { Sense::Minimum }
    }
}

/// An end of the domain.
#[derive(Clone, Copy)]
pub(crate) enum End<'a> {
    Finite(&'a Scalar),
    Infinite,
}

pub(crate) struct Problem<'a> {
    pub(crate) program: &'a Program,
    /// In order.
    pub(crate) ends: [End<'a>; 2],
    pub(crate) task: Task,
    pub(crate) goal: Goal,
    /// Whether every bound must come from MPFR.
    pub(crate) is_strict: bool,
    pub(super) id: ProblemId,
    logarithmic: OnceLock<Option<Program>>,
}

/// No two problems of a process have the same.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct ProblemId(u64);

impl<'a> Problem<'a> {
    pub(crate) fn new(program: &'a Program, ends: [End<'a>; 2], task: Task, goal: Goal) -> Self {
        static POSED: AtomicU64 = AtomicU64::new(0);
        let id = ProblemId(POSED.fetch_add(1, Ordering::Relaxed));
        Self { program, ends, task, goal, is_strict: false, id, logarithmic: OnceLock::new() }
    }

    /// The formula with its large factors in logarithms, if it has such. The two are equal wherever this one is defined.
    pub(super) fn logarithmic(&self) -> Option<&Program> {
        self.logarithmic.get_or_init(|| in_logarithms(self.program)).as_ref()
    }

    /// Bounds on each end.
    pub(super) fn enclosed_ends<E: Endpoint>(&self, bits: u32) -> [Interval<E>; 2] {
        Side::BOTH.map(|side| match self.ends[side as usize] {
            End::Finite(scalar) => enclose(scalar, bits).range,
            End::Infinite => Interval::point(E::infinity() * E::int(side.sign())),
        })
    }

    /// A finite end as an exact point. `bounds` are those of `enclosed_ends`.
    pub(super) fn exact_end<E: Endpoint>(
        &self,
        side: Side,
        bounds: &[Interval<E>; 2],
        bits: u32,
    ) -> Option<ExactPoint<E>> {
        let End::Finite(scalar) = self.ends[side as usize] else { return None };
        Some(ExactPoint::of_scalar(scalar, bounds[side as usize].clone(), bits))
    }
}

//! Lets the strategy search a problem, and asks the kernel for its verdict.
//!
//! This file is trusted: the strategy hands back an account, and never gets to change or replace the verdict.

use super::kernel::claim::{ClaimProblem, Cover, Ruling};
use super::kernel::{Goal, Problem, Sweep, Swept, Task, Verdict};
use super::strategy::claim::{Covered, Obstacle, cover};
use super::strategy::{Findings, Guide, Leaf, Reached, Settings, polished_best, search, simplest_in};
use crate::interval::{Endpoint, Interval};
use crate::meter::Halt;
use crate::number::{Float, Round};
use crate::tape::Program;

/// What the strategy has to say beside a verdict. Nothing here is proven.
pub(crate) struct Remarks<F> {
    pub(crate) halt: Option<Halt>,
    /// A simple number at or next to the pole, if there is one.
    pub(crate) pole: Option<F>,
    /// Whether f was seen to be less than smooth anywhere.
    pub(crate) is_rough: bool,
    pub(crate) has_cancellation: bool,
    /// Whether the places where f may be undefined have been narrowed down enough to be worth showing.
    pub(crate) has_mapped_holes: bool,
    pub(crate) leaves: Vec<Leaf<F>>,
}

fn judged<F: Float, E: Endpoint>(
    problem: &Problem<'_>,
    findings: &Findings<E>,
    bits: u32,
) -> (Verdict<F>, Remarks<F>) {
    let account = &findings.account;
    let mut verdict = Verdict::new(problem, account, findings.halt, bits);
    if let Some((x, f)) = polished_best(problem, &verdict, bits) {
        verdict.nudge_best(x, f);
    }
    let named = |pole: &Interval<E>| {
        simplest_in(pole, account.bits()).convert(bits.max(account.bits()), Round::Nearest)
    };
    let remarks = Remarks {
        halt: findings.halt,
        pole: account.pole().map(named),
        is_rough: findings.is_rough,
        has_cancellation: findings.needs_models,
        has_mapped_holes: findings.has_mapped_holes,
        leaves: findings.leaves.iter().map(|leaf| leaf.convert(bits)).collect(),
    };
    (verdict, remarks)
}

pub(crate) fn prove<F: Float>(problem: &Problem<'_>, mut settings: Settings<'_>) -> (Verdict<F>, Remarks<F>) {
    let bits = settings.bits;
    match search(problem, settings.lent(), F::FIXED_BITS) {
        Reached::Double(findings) => judged(problem, &findings, bits),
        #[cfg(feature = "mp")]
        Reached::Multiple(findings) => judged(problem, &findings, bits),
    }
}

/// A ruling, why the search ended early if it did, and the strategy's reasons for what it left.
type Decided<F> = (Ruling<F>, Option<Halt>, Vec<(Interval<f64>, Obstacle)>);

fn ruled<F: Float, E: Endpoint>(
    problem: &ClaimProblem<'_>,
    mut cover: Cover<'_, E>,
    bits: u32,
) -> (Ruling<F>, Option<Halt>) {
    let halt = cover.meter().halt();
    (Ruling::new(problem, &cover, halt, bits), halt)
}

/// `None` if no number type can hold the ends.
pub(crate) fn decide<F: Float>(problem: &ClaimProblem<'_>, mut settings: Settings<'_>) -> Option<Decided<F>> {
    let bits = settings.bits;
    let (covered, obstacles) = cover(problem, settings.lent())?;
    let (ruling, halt) = match covered {
        Covered::Double(cover) => ruled(problem, cover, bits),
        #[cfg(feature = "mp")]
        Covered::Multiple(cover) => ruled(problem, cover, bits),
    };
    Some((ruling, halt, obstacles))
}

/// A sweep with its guide, for one problem after another.
pub(crate) struct ShortWay<'f> {
    sweep: Sweep<'f>,
    guide: Guide<'f>,
}

impl<'f> ShortWay<'f> {
    /// `slots` are as for [`Rebinding::new`](crate::tape::Rebinding::new).
    pub(crate) fn new(program: &'f Program, slots: &[Option<usize>], task: Task, goal: Goal) -> Self {
        Self { sweep: Sweep::new(program, slots, task, goal), guide: Guide::new(program, slots, task) }
    }

    /// The answer and the plain value of f at its point, or `None` if the problem needs the general proof.
    pub(crate) fn prove(&mut self, ends: [f64; 2], values: &[f64]) -> Option<(Swept, f64)> {
        let posed = self.sweep.pose(ends, values)?;
        let [x, f] = self.guide.run(&mut self.sweep, ends, values)?;
        Some((self.sweep.conclude(posed, x, f)?, f))
    }
}

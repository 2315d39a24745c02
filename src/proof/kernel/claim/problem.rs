//! What a claim is about, and what the signs of its margins say of it.

use std::sync::OnceLock;

use crate::enclosure::{ExactPoint, Signs};
use crate::formula::Number;
use crate::interval::Endpoint;
use crate::proof::kernel::goal::Goal;
use crate::proof::kernel::problem::{End, Problem, Task};
use crate::tape::{Margin, Margins, Program, Role};

/// How a claim stands on a point or a cell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Standing {
    /// A constraint fails at each point, or has an undefined side.
    Infeasible,
    /// A side of the claim is nowhere defined.
    Undefined,
    /// It holds at each point that it speaks of.
    Holds,
    /// It speaks of each point, and fails there.
    Fails,
    Open,
}

impl Standing {
    /// Whether no counterexample can lie there.
    pub(crate) fn is_settled(self) -> bool {
        !matches!(self, Self::Fails | Self::Open)
    }
}

pub(crate) struct ClaimProblem<'a> {
    margins: &'a Margins,
    /// In order.
    pub(super) ends: [&'a Number; 2],
    /// The same domain with the joint tape. A point that is solved for must be of this problem.
    joint: Problem<'a>,
    on_joint_tape: Vec<OnceLock<Program>>,
}

impl<'a> ClaimProblem<'a> {
    /// If it `is_strict`, every bound must come from MPFR.
    pub(crate) fn new(margins: &'a Margins, ends: [&'a Number; 2], is_strict: bool) -> Self {
        let as_end = |end: &'a Number| {
            if end.infinity().is_some() { End::Infinite } else { End::Finite(end.scalar()) }
        };
        let mut joint = Problem::new(&margins.joint, ends.map(as_end), Task::AllRoots, Goal::new(None, None));
        joint.is_strict = is_strict;
        Self { margins, ends, joint, on_joint_tape: margins.each.iter().map(|_| OnceLock::new()).collect() }
    }

    pub(crate) fn margins(&self) -> &'a [Margin] {
        &self.margins.each
    }

    pub(crate) fn joint(&self) -> &Problem<'a> {
        &self.joint
    }

    #[cfg(feature = "mp")]
    pub(crate) fn has_ends_in_double_range(&self) -> bool {
        let fits =
            |end: &&Number| end.bounded::<f64>(crate::method::Setting::Start, f64::MANTISSA_DIGITS).is_ok();
        self.ends.iter().filter(|end| end.infinity().is_none()).all(fits)
    }

    /// The program of a margin for exact arithmetic at this point. An equation names registers of the joint tape.
    pub(super) fn program_at<E: Endpoint>(&self, margin: usize, point: &ExactPoint<E>) -> &Program {
        match point.is_pinned() {
            true => self.on_joint_tape[margin].get_or_init(|| self.margins.on_joint_tape(margin)),
            false => &self.margins.each[margin].program,
        }
    }

    /// The signs of a margin at which its comparison holds.
    pub(crate) fn wanted(&self, margin: usize) -> Signs {
        if self.margins.each[margin].is_strict { Signs::POSITIVE } else { Signs::NOT_NEGATIVE }
    }

    /// For each margin in this role, the signs that it may have and those that are wanted.
    fn in_role<'s>(&'s self, role: Role, signs: &'s [Signs]) -> impl Iterator<Item = (Signs, Signs)> {
        let has_role = move |&margin: &usize| self.margins.each[margin].role == role;
        (0..signs.len()).filter(has_role).map(|margin| (signs[margin], self.wanted(margin)))
    }

    /// Whether the claim is sure to speak of each point at which the margins have such signs.
    pub(crate) fn speaks_of(&self, signs: &[Signs]) -> bool {
        self.in_role(Role::Premise, signs).all(|(signs, wanted)| signs.is_within(wanted))
            && self.in_role(Role::Link, signs).all(|(signs, _)| signs.is_within(Signs::DEFINED))
    }

    pub(crate) fn standing(&self, signs: &[Signs]) -> Standing {
        let is_excluded =
            |(signs, wanted): (Signs, Signs)| signs.is_within(Signs::UNKNOWN) && !signs.allows(wanted);
        if self.in_role(Role::Premise, signs).any(is_excluded) {
            Standing::Infeasible
        } else if self.in_role(Role::Link, signs).any(|(signs, _)| signs == Signs::UNDEFINED) {
            Standing::Undefined
        } else if self
            .in_role(Role::Link, signs)
            .all(|(signs, wanted)| signs.is_within(wanted.or(Signs::UNDEFINED)))
        {
            Standing::Holds
        } else if self.speaks_of(signs) && self.in_role(Role::Link, signs).any(is_excluded) {
            Standing::Fails
        } else {
            Standing::Open
        }
    }

    /// The signs of each link.
    pub(crate) fn links<'s>(&'s self, signs: &'s [Signs]) -> impl Iterator<Item = Signs> {
        self.in_role(Role::Link, signs).map(|(signs, _)| signs)
    }
}

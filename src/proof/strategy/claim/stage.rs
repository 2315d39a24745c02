//! What the parts of the search share at one precision.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::ops::ControlFlow;

use crate::enclosure::{Exact, Lead, Side, Signs};
use crate::interval::{Endpoint, Interval};
use crate::number::DOUBLE_BITS;
use crate::proof::kernel::Node;
use crate::proof::kernel::claim::{Cover, Expansion, Landmark, ModelId, Place, PointId, Standing};
use crate::proof::strategy::leaves::as_trial;
use crate::proof::strategy::prover::{Choice, Heard};
use crate::tape::Role;
use crate::trial::Step;

/// A value is clear of rounding if it is this many doublings above its own width: with a higher precision to come, and
/// without.
const CLEAR_DOUBLINGS: i32 = 10;
const LAST_CLEAR_DOUBLINGS: i32 = 2;

/// A series or a model costs about as much as this many plain cells.
pub(super) const SERIES_EFFORT: usize = 20;

/// The precisions beyond `f64`, each with the effort that it may take, in plain cells.
#[cfg(feature = "mp")]
pub(super) const RUNGS: [(u32, usize); 3] = [(128, 40_000), (384, 10_000), (1152, 4_000)];

/// Why a part of the domain was left undecided.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Obstacle {
    /// The sides cannot be told apart, and are not shown to be equal.
    Tie,
    /// No expansion settles it on the way to infinity.
    Tail,
    /// Neither bounds nor an expansion settle it near a singular point.
    Singularity,
    /// It needs more cells than a high precision is given.
    Work,
    /// The claim is periodic, and this repeats a part that is undecided.
    Repetition,
    /// The claim fails at a point that has no closed form.
    Unwritten,
    /// The claim holds, but it may speak of no point.
    NoSubject,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Aim {
    Verdict,
    /// Where the sides are equal or undefined, and whether the claim speaks of any point.
    Details,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rung {
    Early,
    Last,
}

/// A cell that waits, with what it has from its ancestors.
#[derive(Clone, Default)]
pub(super) struct Task {
    pub(super) cell: PointId,
    pub(super) depth: u32,
    /// For how many generations both ends have been lost in rounding.
    pub(super) faint_generations: u32,
    /// By side: how many splits in a row have kept this end.
    pub(super) approaches: [u32; 2],
    /// By side: the nearest point beside which a series has a sign.
    pub(super) landmarks: [Option<PointId>; 2],
    /// With their margins.
    pub(super) models: Vec<(usize, ModelId)>,
    /// No model is built above this depth.
    pub(super) next_model_depth: u32,
}

/// What lasts from one precision to the next.
pub(super) struct Context<'l> {
    pub(super) listener: Option<&'l mut dyn FnMut(Heard) -> ControlFlow<()>>,
    pub(super) choice: Choice,
    pub(super) most_bits: u32,
    /// Whether a minimum has shown that the claim fails, though at no point that could be named.
    pub(super) is_doomed: bool,
    /// Whether a lower precision has been at work already.
    pub(super) has_climbed: bool,
    /// The windows on which a minimum has been sought, with their margins.
    pub(super) minimised: Vec<(usize, Interval<f64>)>,
    /// How many of those settled nothing.
    pub(super) vain_minima: u32,
    /// Of the latest precision.
    pub(super) obstacles: Vec<(Interval<f64>, Obstacle)>,
}

pub(super) struct Stage<'s, 'a, 'l, E> {
    pub(super) cover: &'s mut Cover<'a, E>,
    pub(super) context: &'s mut Context<'l>,
    pub(super) aim: Aim,
    pub(super) rung: Rung,
    pub(super) queue: VecDeque<Task>,
    /// The series that has a sign on a side of a landmark, for each margin that has been asked.
    pub(super) plans: BTreeMap<(Landmark, usize, usize), Result<Expansion, Lead>>,
    /// The numbers that have been tried as ties, with their margins.
    pub(super) guessed: BTreeSet<(usize, Exact)>,
    pub(super) has_subject: bool,
    /// The landmarks, with their sides, close to which a link fails.
    pub(super) failing: BTreeSet<(Landmark, usize)>,
    /// About the cost so far, in plain cells.
    pub(super) effort: usize,
    /// How many searches for an identity have failed in a row.
    pub(super) vain_identities: u32,
    /// At how many landmarks every term has cancelled.
    pub(super) blank_series: u32,
    /// How many cells have been split although rounding hid an end.
    pub(super) faint_splits: u32,
    pub(super) failure: Option<PointId>,
}

impl<'s, 'a, 'l, E: Endpoint> Stage<'s, 'a, 'l, E> {
    pub(super) fn new(
        cover: &'s mut Cover<'a, E>,
        context: &'s mut Context<'l>,
        aim: Aim,
        rung: Rung,
    ) -> Self {
        Self {
            has_subject: cover.has_subject(),
            cover,
            context,
            aim,
            rung,
            queue: VecDeque::new(),
            plans: BTreeMap::new(),
            guessed: BTreeSet::new(),
            failing: BTreeSet::new(),
            blank_series: 0,
            faint_splits: 0,
            effort: 0,
            vain_identities: 0,
            failure: None,
        }
    }

    pub(super) fn role(&self, margin: usize) -> Role {
        self.cover.problem().margins()[margin].role
    }

    /// Whether more must be known of a margin that may have these signs.
    pub(super) fn is_in_doubt(&self, margin: usize, signs: Signs) -> bool {
        let wanted = self.cover.problem().wanted(margin);
        match (self.role(margin), self.aim) {
            (Role::Premise, _) => signs.allows(wanted) && !signs.is_within(wanted),
            (Role::Link, Aim::Details) => !signs.is_single(),
            (Role::Link, Aim::Verdict) => {
                !signs.is_within(wanted.or(Signs::UNDEFINED)) && signs.allows(wanted.or(Signs::UNDEFINED))
            }
        }
    }

    pub(super) fn needs_work(&self, place: Place) -> bool {
        let (standing, signs) = (self.cover.standing(place), self.cover.signs(place));
        if self.aim == Aim::Verdict || self.cover.repeats(place) {
            return !standing.is_settled() && !self.cover.repeats(place);
        }
        let has_doubt =
            |role| (0..signs.len()).any(|at| self.role(at) == role && self.is_in_doubt(at, signs[at]));
        let has_equality = self.cover.problem().links(signs).any(|signs| signs == Signs::ZERO);
        standing == Standing::Holds
            && (has_doubt(Role::Link) || (has_doubt(Role::Premise) && (has_equality || !self.has_subject)))
    }

    /// The margins that keep a place from being settled, with the premises first.
    pub(super) fn doubtful(&self, place: Place) -> Vec<usize> {
        if !self.needs_work(place) {
            return Vec::new();
        }
        let signs = self.cover.signs(place);
        let margins = (0..signs.len()).rev();
        let doubtful: Vec<_> =
            margins.clone().filter(|&margin| self.is_in_doubt(margin, signs[margin])).collect();
        // If a link fails, all that is left to ask is whether the other sides are defined.
        if doubtful.is_empty() {
            margins.filter(|&at| signs[at].allows(Signs::UNDEFINED)).collect()
        } else {
            doubtful
        }
    }

    /// Whether a margin still keeps a place from being settled.
    pub(super) fn hinges_on(&self, place: Place, margin: usize) -> bool {
        self.doubtful(place).contains(&margin)
    }

    pub(super) fn is_clear(&self, node: &Node<E>) -> bool {
        let doublings = if self.rung == Rung::Last { LAST_CLEAR_DOUBLINGS } else { CLEAR_DOUBLINGS };
        let is_huge = !node.value.has_zero() && !node.value.is_bounded();
        node.is_defined() && (is_huge || node.value.mignitude() > node.value.width().scaled(doublings))
    }

    pub(super) fn is_clear_at(&mut self, id: PointId, margin: usize) -> bool {
        self.cover.sample(id, margin);
        self.cover.sample_of(id, margin).is_some_and(|node| self.is_clear(node))
    }

    /// The samples of a margin at the ends of a finite cell.
    pub(super) fn at_ends(&mut self, cell: PointId, margin: usize) -> Option<[Node<E>; 2]> {
        let [left, right] = self.cover.ends(cell).map(|end| {
            self.cover.sample(end, margin);
            self.cover.sample_of(end, margin).cloned()
        });
        Some([left?, right?])
    }

    pub(super) fn end(&self, cell: PointId, side: Side) -> PointId {
        self.cover.ends(cell)[side as usize]
    }

    /// Evaluates the margins at a point: by intervals, and exactly where those leave a doubt.
    pub(super) fn evaluate(&mut self, id: PointId) {
        let place = Place::Point(id);
        for margin in (0..self.cover.signs(place).len()).rev() {
            let is_open = |stage: &Self| {
                let is_excluded = stage.cover.standing(place) == Standing::Infeasible;
                !is_excluded && !stage.cover.signs(place)[margin].is_single()
            };
            if is_open(self) {
                self.cover.sample(id, margin);
            }
            if is_open(self) {
                self.cover.evaluate_exactly(id, margin);
            }
        }
        self.note_standing(id);
    }

    /// Raises the precision for a point with a name alone, until the claim is decided there.
    pub(super) fn evaluate_finely(&mut self, id: PointId) {
        #[cfg(feature = "mp")]
        for (bits, _) in RUNGS {
            let may_raise = self.context.choice == Choice::Solver && bits <= self.context.most_bits;
            for margin in self.doubtful(Place::Point(id)).into_iter().filter(|_| may_raise) {
                self.cover.evaluate_finely(id, margin, bits);
            }
        }
        self.note_standing(id);
    }

    pub(super) fn note_standing(&mut self, id: PointId) {
        self.has_subject |= self.cover.problem().speaks_of(self.cover.signs(Place::Point(id)));
        if self.cover.standing(Place::Point(id)) == Standing::Fails {
            self.failure.get_or_insert(id);
        }
    }

    /// The same as a trial, of which the listener hears with the value of the first margin.
    pub(super) fn try_point(&mut self, id: PointId) {
        self.evaluate(id);
        self.cover.meter().count_trial();
        let Some(listener) = &mut self.context.listener else { return };
        self.cover.sample(id, 0);
        let heard = self
            .cover
            .sample_of(id, 0)
            .map(|node| Heard::of(&as_trial(node, Step::Global), self.cover.bits()));
        if heard.is_some_and(|heard| listener(heard).is_break()) {
            self.cover.meter().stop();
        }
    }

    pub(super) fn must_stop(&mut self) -> bool {
        let meter = self.cover.meter();
        meter.notice_deadline();
        meter.halt().is_some()
    }

    pub(super) fn give_up(&mut self, place: Place, obstacle: Obstacle) {
        if self.aim == Aim::Verdict {
            self.context.obstacles.push((self.cover.hull(place).convert(DOUBLE_BITS), obstacle));
        }
    }
}

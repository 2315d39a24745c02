//! Measures cells, and decides when to look for an exact place, a Taylor patch or a germ. It only asks the ledger.

use std::collections::BTreeMap;

use super::ledger::{Care, CellId, NodeId, Question};
use super::stage::{Hints, Stage};
use crate::enclosure::{Side, Sought};
use crate::interval::{Endpoint, Interval, Regularity};
use crate::tape::Program;

/// Easy problems end before this many cells are measured. After that, each gets more care.
const PLAIN_MEASUREMENTS: u32 = 120;

/// Series and germs cost hundreds of times what a jet does, so a longer tape gets germs alone, and those late.
const MOST_SYMBOLIC_WORK: u64 = 20_000;

/// The steps of the tape that one stage may run on germs for finite cells, which bounds that time at a few seconds.
const MOST_GERM_WORK: u64 = 60_000;

/// A step that multiplies more terms than this, as a gamma function does, counts as several.
const PRODUCTS_PER_STEP: u64 = 128;

/// However long the tape, a stage may run it on germs this often.
const FEWEST_GERMS: u64 = 16;

/// A long tape gets a germ at a singular end within this many halvings of the domain, or later still if plain jets
/// give a lower bound there.
const LATE_HALVINGS: i32 = 8;
const LATEST_HALVINGS: i32 = 24;

/// An exact place is sought in a cell within this many halvings of the domain.
const SINGULAR_HALVINGS: i32 = 4;
const JUMP_HALVINGS: i32 = 12;
const MULTIPLE_ROOT_HALVINGS: i32 = 10;

/// The wait between two searches for an exact place doubles at most this often.
const MOST_DOUBLINGS: u8 = 6;

/// Next to an undefined point, this many halvings of the cell tell a lone hole from an undefined range.
const NEIGHBOURHOOD_HALVINGS: i32 = 20;

/// How often a patch may fail to make f continuous up to its anchor before the germ is tried.
const PATCH_TRIES: u8 = 8;

/// How one side of a singular point is dealt with.
#[derive(Clone, Copy, PartialEq)]
enum Treatment {
    Patch { index: usize, tries: u8 },
    Germ,
    Nothing,
}

pub(super) struct Scout {
    measurements: u32,
    germ_work: u64,
    pub(super) is_affordable: bool,
    /// Whether any cell was less than smooth, so that f may change much within the last digit of x.
    pub(super) has_seen_rough: bool,
    treatments: BTreeMap<(NodeId, bool), Treatment>,
}

impl Scout {
    pub(super) fn new(program: &Program) -> Self {
        let is_affordable = program.tape.work() <= MOST_SYMBOLIC_WORK;
        Self {
            measurements: 0,
            germ_work: 0,
            is_affordable,
            has_seen_rough: false,
            treatments: BTreeMap::new(),
        }
    }
}

/// What became of a cell.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Progress {
    /// It has left, or its successors are in the queue.
    Handled,
    Open,
}

/// How much reason there is to take a cell for singular.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Urgency {
    Routine,
    /// Its bounds are poor, or it is narrow and may still jump.
    Persistent,
    /// It would otherwise be given up.
    LastChance,
}

impl Progress {
    pub(super) fn open_if(is_open: bool) -> Self {
        if is_open { Self::Open } else { Self::Handled }
    }
}

impl<E: Endpoint> Stage<'_, E> {
    /// Encloses f on a cell, by more than plain jets where those do not serve.
    #[inline]
    pub(super) fn measure(&mut self, id: CellId, hints: &mut Hints) -> Progress {
        self.scout.measurements += 1;
        let is_easy = self.scout.measurements <= PLAIN_MEASUREMENTS || self.ledger.patch_for(id).is_some();
        if !self.ledger.measure(id, if is_easy { Care::Plain } else { Care::Anchored }) {
            return Progress::Handled;
        }
        let is_smooth = self.ledger.view(id).is_smooth();
        self.scout.has_seen_rough |= !is_smooth;
        if !self.scout.is_affordable {
            return self.approach_late(id, *hints);
        }
        let is_overestimated =
            self.expansions.is_watching(self.scout.measurements) && self.is_overestimated(id);
        if is_smooth && !is_overestimated && self.ledger.question() != Question::Roots {
            return Progress::Open;
        }
        let seen = self.ledger.nodes().len();
        let view = self.ledger.view(id);
        let is_at_jump = !view.is_continuous() && self.scales.is_within(&view.place(), JUMP_HALVINGS);
        let urgency = if is_overestimated || is_at_jump { Urgency::Persistent } else { Urgency::Routine };
        // Where terms cancel, rounding alone can make a kink of `abs`. A patch shows that there is none.
        let (expands_first, patches) =
            (is_overestimated && view.is_continuous(), self.ledger.patches().len());
        let mut progress = if expands_first { self.expand(id) } else { Progress::Open };
        if progress == Progress::Open && self.ledger.patches().len() == patches {
            progress = self.inspect(id, hints, urgency);
        }
        if progress == Progress::Open && is_overestimated && !expands_first {
            progress = self.expand(id);
        }
        self.see_nodes(seen);
        progress
    }

    /// For a long tape: turns to the germ at an end once it is clear that plain jets will not do.
    #[inline(never)]
    fn approach_late(&mut self, id: CellId, hints: Hints) -> Progress {
        for end in Side::BOTH {
            let view = self.ledger.view(id);
            let (node, place) = (view.end(end), view.place());
            let halvings = if self.ledger.cell(id).low.is_finite() { LATEST_HALVINGS } else { LATE_HALVINGS };
            let is_due = match node.x.is_bounded() {
                _ if view.is_continuous() || self.must_stop() => false,
                _ if node.limit.is_some() => true,
                true => !node.is_defined() && self.scales.is_within(&place, halvings),
                false => self.is_futile(id, end, hints),
            };
            if is_due && self.approach(id, end, hints) == Progress::Handled {
                return Progress::Handled;
            }
        }
        Progress::Open
    }

    /// Deals with singular ends, and splits at a singular place inside.
    #[inline(never)]
    pub(super) fn inspect(&mut self, id: CellId, hints: &mut Hints, urgency: Urgency) -> Progress {
        if !self.scout.is_affordable || self.must_stop() {
            return Progress::Open;
        }
        for end in Side::BOTH {
            if self.is_singular_end(id, end, urgency) && self.approach(id, end, *hints) == Progress::Handled {
                return Progress::Handled;
            }
        }
        let (view, is_for_roots) = (self.ledger.view(id), self.ledger.question() == Question::Roots);
        let (sought, halvings): (&[Sought], _) = match view.jet.regularity {
            Regularity::Partial => (&[Sought::Singularity], SINGULAR_HALVINGS),
            Regularity::Defined if is_for_roots || urgency > Urgency::Routine => {
                (&[Sought::Singularity], SINGULAR_HALVINGS)
            }
            Regularity::Continuous if urgency > Urgency::Routine && !is_for_roots => {
                (&[Sought::Singularity], SINGULAR_HALVINGS)
            }
            _ if !is_for_roots || !view.jet.slope.has_zero() || view.jet.value.is_zero() => {
                return Progress::Open;
            }
            // The kink goes first: it may end a range of roots, of which any other point tells nothing.
            Regularity::Continuous => (&[Sought::Singularity, Sought::Root], MULTIPLE_ROOT_HALVINGS),
            Regularity::Smooth => (&[Sought::Root], MULTIPLE_ROOT_HALVINGS),
            _ => return Progress::Open,
        };
        let is_due = urgency == Urgency::LastChance
            || (hints.wait == 0 && self.scales.is_within(&view.place(), halvings));
        if !is_due || view.left.limit.is_some() || view.right.limit.is_some() || self.must_stop() {
            return Progress::Open;
        }
        let ends = [view.left.x.clone(), view.right.x.clone()];
        let found = sought.iter().find_map(|&sought| {
            let anchor = self.ledger.probe_mut().crossing(ends.each_ref(), sought)?;
            self.ledger.view(id).surrounds(anchor.x()).then_some(anchor)
        });
        match found {
            Some(anchor) => {
                let halves = self.ledger.split_at(id, anchor);
                self.queue_halves(halves, Hints { wait: 0, failures: 0, ..*hints }, [false; 2]);
                Progress::Handled
            }
            None => {
                hints.failures = (hints.failures + 1).min(MOST_DOUBLINGS);
                hints.wait = 1 << hints.failures;
                Progress::Open
            }
        }
    }

    fn is_singular_end(&self, id: CellId, end: Side, urgency: Urgency) -> bool {
        let view = self.ledger.view(id);
        let (node, is_for_roots) = (view.end(end), self.ledger.question() == Question::Roots);
        let is_blurred = node.value.has_zero() && !node.value.is_zero() && !is_for_roots;
        match node.regularity {
            _ if node.limit.is_some() => !view.is_continuous(),
            _ if !node.x.is_bounded() => true,
            _ if is_for_roots && view.is_continuous() => {
                // A germ at a smooth point sees nothing past a kink further on.
                let has_kink_elsewhere = node.regularity == Regularity::Smooth && !view.is_smooth();
                let may_be_multiple = node.value.has_zero() && view.jet.slope.has_zero();
                may_be_multiple && !has_kink_elsewhere && !view.jet.value.is_zero()
            }
            Regularity::Smooth => false,
            // Rounding may be all that makes this kink, and the singularity of a wide cell may lie elsewhere.
            Regularity::Continuous
                if is_blurred && !self.scales.is_within(&view.place(), SINGULAR_HALVINGS) =>
            {
                false
            }
            _ => is_for_roots || urgency > Urgency::Routine || view.jet.regularity <= Regularity::Partial,
        }
    }

    /// Whether f is undefined on a whole range next to an end, or rounding hides even its value there.
    fn is_inside_undefined_range(&mut self, id: CellId, end: Side) -> bool {
        let view = self.ledger.view(id);
        let node = view.end(end);
        if node.regularity != Regularity::Undefined {
            return !node.is_sharp();
        }
        let step = view.width().lesser(E::one()).scaled(-NEIGHBOURHOOD_HALVINGS) * E::int(-end.sign());
        let next = Interval::point(node.x.middle() + step);
        // A derivative stays in doubt up to the edge of its function's domain, and only a germ clears that cell.
        let is_edge_in_doubt = self.ledger.probe().program().tape.has_guarded_derivative();
        let range = if is_edge_in_doubt { next.hull(&node.x) } else { next };
        self.ledger.probe_mut().over(&range).regularity == Regularity::Undefined
    }

    fn first_treatment(&mut self, id: CellId, end: Side) -> Treatment {
        let point = self.ledger.point_at(id, end);
        if !self.ledger.node(point).x.is_bounded() {
            return Treatment::Germ;
        }
        let Some(anchor) = self.ledger.anchor(point).filter(|_| !self.is_inside_undefined_range(id, end))
        else {
            return Treatment::Nothing;
        };
        // A germ shows the sign beside a multiple root at once, and that f is defined.
        let view = self.ledger.view(id);
        let prefers_germ = match self.ledger.question() {
            _ if !self.scout.is_affordable => true,
            Question::Minimisers => false,
            Question::Roots if view.is_continuous() && !view.end(end).value.is_zero() => {
                return Treatment::Nothing;
            }
            Question::Roots => view.is_continuous(),
            Question::Holes => true,
        };
        match (!prefers_germ).then(|| self.expand_beside(id, point, anchor, end.opposite())).flatten() {
            Some(index) => Treatment::Patch { index, tries: 0 },
            None => Treatment::Germ,
        }
    }

    fn approach(&mut self, id: CellId, end: Side, hints: Hints) -> Progress {
        let key = (self.ledger.point_at(id, end), end == Side::Left);
        let mut treatment = match self.scout.treatments.get(&key) {
            Some(treatment) => *treatment,
            None => self.first_treatment(id, end),
        };
        let mut progress = Progress::Open;
        if let Treatment::Patch { index, tries } = treatment {
            let (view, patch) = (self.ledger.view(id), &self.ledger.patches()[index]);
            let edge =
                Interval::point(view.end(end).x.middle() - usable_part(patch.radius()) * E::int(end.sign()));
            if patch.up_to(&view.end(end.opposite()).x).is_none()
                && view.surrounds(&edge)
                && !self.must_stop()
            {
                self.bisect(id, edge.lo, hints);
                progress = Progress::Handled;
            } else if let Some(is_open) = self.ledger.continue_to(id, end) {
                progress = Progress::open_if(is_open);
            } else {
                treatment = if tries < PATCH_TRIES {
                    Treatment::Patch { index, tries: tries + 1 }
                } else {
                    Treatment::Germ
                };
            }
        }
        if treatment == Treatment::Germ {
            let is_free = self.scout.is_affordable && !self.ledger.view(id).place().is_bounded();
            match (is_free || self.afford_germ()) && self.ledger.look_ahead(id, end) {
                true => progress = Progress::open_if(self.ledger.follow_tail(id, end)),
                false => treatment = Treatment::Nothing,
            }
        }
        self.scout.treatments.insert(key, treatment);
        progress
    }

    pub(super) fn afford_germ(&mut self) -> bool {
        let probe = self.ledger.probe_mut();
        let unpaid = std::mem::take(&mut probe.germ_products) / PRODUCTS_PER_STEP;
        let work = probe.program().tape.work().max(unpaid);
        self.scout.germ_work += work.min(MOST_GERM_WORK / FEWEST_GERMS);
        self.scout.germ_work <= MOST_GERM_WORK
    }

    pub(super) fn forget_treatments(&mut self) {
        self.scout.treatments.clear();
    }
}

/// A patch holds only what lies strictly inside its piece.
fn usable_part<E: Endpoint>(radius: &E) -> E {
    radius.sub_near(&radius.scaled(-super::expansion::MARGIN_HALVINGS - 1))
}

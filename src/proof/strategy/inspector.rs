//! Measures cells, and decides when to look for an exact place, a Taylor model or an expansion. It only asks the ledger.

use std::collections::BTreeMap;

use super::crossing::Sought;
use super::ledger::{Care, CellId, NodeId, Question};
use super::stage::{Hints, Stage};
use crate::enclosure::Side;
use crate::interval::{Endpoint, Interval, Regularity};
use crate::tape::Program;

/// Easy problems end before this many cells are measured. After that, each gets more care.
const PLAIN_MEASUREMENTS: u32 = 120;

/// Series and expansions cost hundreds of times what a jet does, so a longer tape gets expansions alone, and those late.
const MOST_SYMBOLIC_WORK: u64 = 20_000;

/// The steps of the tape that one stage may run on expansions for finite cells, which bounds that time at a few seconds.
const MOST_EXPANSION_WORK: u64 = 60_000;

/// A step that multiplies more terms than this, as a gamma function does, counts as several.
const PRODUCTS_PER_STEP: u64 = 128;

/// However long the tape, a stage may run it on expansions this often.
const FEWEST_EXPANSIONS: u64 = 16;

/// A long tape gets an expansion at a singular end within this many halvings of the domain, or later still if plain jets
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

/// How often a model may fail to make f continuous up to its exact point before the expansion is tried.
const MODEL_TRIES: u8 = 8;

/// How one side of a singular point is dealt with.
#[derive(Clone, Copy, PartialEq)]
enum Treatment {
    TaylorModel { index: usize, tries: u8 },
    Expansion,
    Nothing,
}

pub(super) struct Scout {
    measurements: u32,
    expansion_work: u64,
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
            expansion_work: 0,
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
        let is_easy = self.scout.measurements <= PLAIN_MEASUREMENTS || self.ledger.model_for(id).is_some();
        if !self.ledger.measure(id, if is_easy { Care::Plain } else { Care::ByEnds }) {
            return Progress::Handled;
        }
        let is_smooth = self.ledger.view(id).is_smooth();
        self.scout.has_seen_rough |= !is_smooth;
        if !self.scout.is_affordable {
            return self.approach_late(id, *hints);
        }
        let is_overestimated =
            self.modelling.is_watching(self.scout.measurements) && self.is_overestimated(id);
        if is_smooth && !is_overestimated && self.ledger.question() != Question::Roots {
            return Progress::Open;
        }
        let seen = self.ledger.nodes().len();
        let view = self.ledger.view(id);
        let is_at_jump = !view.is_continuous() && self.scales.is_within(&view.place(), JUMP_HALVINGS);
        let urgency = if is_overestimated || is_at_jump { Urgency::Persistent } else { Urgency::Routine };
        // Where terms cancel, rounding alone can make a kink of `abs`. A model shows that there is none.
        let (expands_first, models) = (is_overestimated && view.is_continuous(), self.ledger.models().len());
        let mut progress = if expands_first { self.expand(id) } else { Progress::Open };
        if progress == Progress::Open && self.ledger.models().len() == models {
            progress = self.inspect(id, hints, urgency);
        }
        if progress == Progress::Open && is_overestimated && !expands_first {
            progress = self.expand(id);
        }
        self.see_nodes(seen);
        progress
    }

    /// For a long tape: turns to the expansion at an end once it is clear that plain jets will not do.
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
            let exact_point = self.ledger.probe_mut().crossing(ends.each_ref(), sought)?;
            self.ledger.view(id).surrounds(exact_point.x()).then_some(exact_point)
        });
        match found {
            Some(exact_point) => {
                let halves = self.ledger.split_at(id, exact_point);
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
                // An expansion at a smooth point sees nothing past a kink further on.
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
        // A derivative stays in doubt up to the edge of its function's domain, and only an expansion clears that cell.
        let is_edge_in_doubt = self.ledger.probe().program().tape.has_guarded_derivative();
        let range = if is_edge_in_doubt { next.hull(&node.x) } else { next };
        self.ledger.probe_mut().over(&range).regularity == Regularity::Undefined
    }

    fn first_treatment(&mut self, id: CellId, end: Side) -> Treatment {
        let point = self.ledger.point_at(id, end);
        if !self.ledger.node(point).x.is_bounded() {
            return Treatment::Expansion;
        }
        let Some(exact_point) =
            self.ledger.exact_point(point).filter(|_| !self.is_inside_undefined_range(id, end))
        else {
            return Treatment::Nothing;
        };
        // An expansion shows the sign beside a multiple root at once, and that f is defined.
        let view = self.ledger.view(id);
        let prefers_expansion = match self.ledger.question() {
            _ if !self.scout.is_affordable => true,
            Question::Minimisers => false,
            Question::Roots if view.is_continuous() && !view.end(end).value.is_zero() => {
                return Treatment::Nothing;
            }
            Question::Roots => view.is_continuous(),
            Question::Holes => true,
        };
        match (!prefers_expansion)
            .then(|| self.expand_beside(id, point, exact_point, end.opposite()))
            .flatten()
        {
            Some(index) => Treatment::TaylorModel { index, tries: 0 },
            None => Treatment::Expansion,
        }
    }

    fn approach(&mut self, id: CellId, end: Side, hints: Hints) -> Progress {
        let key = (self.ledger.point_at(id, end), end == Side::Left);
        let mut treatment = match self.scout.treatments.get(&key) {
            Some(treatment) => *treatment,
            None => self.first_treatment(id, end),
        };
        let mut progress = Progress::Open;
        if let Treatment::TaylorModel { index, tries } = treatment {
            let (view, model) = (self.ledger.view(id), &self.ledger.models()[index]);
            let edge =
                Interval::point(view.end(end).x.middle() - usable_part(model.radius()) * E::int(end.sign()));
            if model.up_to(&view.end(end.opposite()).x).is_none()
                && view.surrounds(&edge)
                && !self.must_stop()
            {
                self.bisect(id, edge.lo, hints);
                progress = Progress::Handled;
            } else if let Some(is_open) = self.ledger.continue_to(id, end) {
                progress = Progress::open_if(is_open);
            } else {
                treatment = if tries < MODEL_TRIES {
                    Treatment::TaylorModel { index, tries: tries + 1 }
                } else {
                    Treatment::Expansion
                };
            }
        }
        if treatment == Treatment::Expansion {
            let is_free = self.scout.is_affordable && !self.ledger.view(id).place().is_bounded();
            match (is_free || self.afford_expansion()) && self.ledger.look_ahead(id, end) {
                true => progress = Progress::open_if(self.ledger.follow_tail(id, end)),
                false => treatment = Treatment::Nothing,
            }
        }
        self.scout.treatments.insert(key, treatment);
        progress
    }

    pub(super) fn afford_expansion(&mut self) -> bool {
        let probe = self.ledger.probe_mut();
        let unpaid = std::mem::take(&mut probe.expansion_products) / PRODUCTS_PER_STEP;
        let work = probe.program().tape.work().max(unpaid);
        self.scout.expansion_work += work.min(MOST_EXPANSION_WORK / FEWEST_EXPANSIONS);
        self.scout.expansion_work <= MOST_EXPANSION_WORK
    }

    pub(super) fn forget_treatments(&mut self) {
        self.scout.treatments.clear();
    }
}

/// A model holds only what lies strictly inside its piece.
fn usable_part<E: Endpoint>(radius: &E) -> E {
    radius.sub_near(&radius.scaled(-super::modelling::MARGIN_HALVINGS - 1))
}

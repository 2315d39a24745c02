//! Measures cells, and decides when to look for an exact point, a Taylor model or an asymptotic expansion.

use std::collections::{BTreeMap, BTreeSet};

use super::crossing::{self, Sought};
use super::horizon::is_futile;
use super::modelling::{MARGIN_HALVINGS, Modeller};
use super::queue::Hints;
use super::split::is_sharp;
use super::stage::{Progress, Stage};
use super::{sums, waves};
use crate::enclosure::Side;
use crate::interval::{Endpoint, Interval, Regularity};
use crate::proof::kernel::Care;
use crate::proof::kernel::{CellId, NodeId, Question, limits};

/// Easy problems end before this many cells are measured. After that, each gets more care.
const PLAIN_MEASUREMENTS: u32 = 120;

/// Where the bins of the data have not ended a search after this many cells, it needs the care that passes get.
const MOST_BINNED_MEASUREMENTS: u32 = 4_000;

/// In MPFR a jet costs far more than rewriting the formula in logarithms, so that is done after this many.
const PLAIN_MP_MEASUREMENTS: u32 = 8;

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

/// How much reason there is to take a cell for singular.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Urgency {
    Routine,
    /// Its bounds are poor, or it is narrow and may still jump.
    Persistent,
    /// It would otherwise be given up.
    LastChance,
}

/// A model holds only what lies strictly inside its piece.
fn usable_part<E: Endpoint>(radius: &E) -> E {
    radius.sub_near(&radius.scaled(-MARGIN_HALVINGS - 1))
}

fn is_singular_end<E: Endpoint>(stage: &Stage<'_, E>, id: CellId, end: Side, urgency: Urgency) -> bool {
    let view = stage.ledger.view(id);
    let (node, is_for_roots) = (view.end(end), stage.ledger.question() == Question::Roots);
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
            if is_blurred && !stage.tolerances.is_within(&view.place(), SINGULAR_HALVINGS) =>
        {
            false
        }
        _ => is_for_roots || urgency > Urgency::Routine || view.jet.regularity <= Regularity::Partial,
    }
}

/// Whether f is undefined on a whole range next to an end, or rounding hides even its value there.
fn is_inside_undefined_range<E: Endpoint>(stage: &mut Stage<'_, E>, id: CellId, end: Side) -> bool {
    let view = stage.ledger.view(id);
    let node = view.end(end);
    if node.regularity != Regularity::Undefined {
        return !is_sharp(node);
    }
    let step = view.width().lesser(E::one()).scaled(-NEIGHBOURHOOD_HALVINGS) * E::int(-end.sign());
    let next = Interval::point(node.x.middle() + step);
    // A derivative stays in doubt up to the edge of its function's domain, and only an expansion clears that cell.
    let is_edge_in_doubt = stage.ledger.problem().program.tape.has_guarded_derivative();
    let range = if is_edge_in_doubt { next.hull(&node.x) } else { next };
    stage.ledger.guide().over(&range).regularity == Regularity::Undefined
}

/// Where f is 0 in disguise, an expansion cancels down to its remainder, and every point would get one in vain.
fn sign_beside_root<E: Endpoint>(stage: &mut Stage<'_, E>, id: CellId, end: Side) -> Treatment {
    let way = limits::way_to_end(&mut stage.ledger, id, end);
    let tail = way.and_then(|way| stage.ledger.guide().far_tail(&way, None));
    if tail.is_some_and(|tail| tail.sign.is_some()) { Treatment::Expansion } else { Treatment::Nothing }
}

pub(super) struct Inspector {
    pub(super) modeller: Modeller,
    measurements: u32,
    binned_measurements: u32,
    /// Whether any cell was less than smooth, so that f may change much within the last digit of x.
    pub(super) has_seen_rough: bool,
    /// By the node of a point, and whether that is the left end of its cell.
    treatments: BTreeMap<(NodeId, bool), Treatment>,
    /// Likewise, the sides on which a model of the sums has been tried.
    sides_tried: BTreeSet<(NodeId, bool)>,
}

impl Inspector {
    pub(super) fn new(modeller: Modeller) -> Self {
        Self {
            modeller,
            measurements: 0,
            binned_measurements: 0,
            has_seen_rough: false,
            treatments: BTreeMap::new(),
            sides_tried: BTreeSet::new(),
        }
    }

    /// Encloses f on a cell, by more than plain jets where those do not serve.
    #[inline]
    pub(super) fn measure<E: Endpoint>(
        &mut self,
        stage: &mut Stage<'_, E>,
        id: CellId,
        hints: &mut Hints,
    ) -> Progress {
        if stage.ledger.has_bins()
            && self.binned_measurements < MOST_BINNED_MEASUREMENTS
            && stage.ledger.model_for(id).is_none()
        {
            self.binned_measurements += 1;
            if let Some(progress) = sums::measure_binned(stage, id) {
                return progress;
            }
        }
        self.measurements += 1;
        let is_easy = self.measurements <= PLAIN_MEASUREMENTS || stage.ledger.model_for(id).is_some();
        if !stage.ledger.measure(id, if is_easy { Care::Plain } else { Care::ByEnds }) {
            return Progress::Handled;
        }
        let plain = if E::FIXED_BITS.is_some() { PLAIN_MEASUREMENTS } else { PLAIN_MP_MEASUREMENTS };
        if self.measurements > plain && stage.is_affordable && !stage.ledger.measure_in_logarithms(id) {
            return Progress::Handled;
        }
        let is_smooth = stage.ledger.view(id).is_smooth();
        self.has_seen_rough |= !is_smooth;
        if self.measurements > PLAIN_MEASUREMENTS && waves::measure_wide(stage, id) == Progress::Handled {
            return Progress::Handled;
        }
        let is_overestimated =
            self.modeller.is_watching(self.measurements) && self.modeller.is_overestimated(stage, id);
        if !stage.is_affordable {
            let seen = stage.ledger.nodes().len();
            let progress = self.inspect_long(stage, id, hints, is_overestimated);
            stage.see_nodes(seen);
            return progress;
        }
        if is_smooth && !is_overestimated && stage.ledger.question() != Question::Roots {
            return Progress::Open;
        }
        let seen = stage.ledger.nodes().len();
        let view = stage.ledger.view(id);
        let is_at_jump = !view.is_continuous() && stage.tolerances.is_within(&view.place(), JUMP_HALVINGS);
        let urgency = if is_overestimated || is_at_jump { Urgency::Persistent } else { Urgency::Routine };
        // Where terms cancel, rounding alone can make a kink of `abs`. A model shows that there is none.
        let (expands_first, models) = (is_overestimated && view.is_continuous(), self.modeller.count());
        let mut progress = if expands_first { self.modeller.expand(stage, id) } else { Progress::Open };
        let awaits_split = expands_first && self.modeller.awaits_split;
        if progress == Progress::Open && self.modeller.count() == models && !awaits_split {
            progress = self.inspect(stage, id, hints, urgency);
        }
        if progress == Progress::Open && is_overestimated && !expands_first {
            progress = self.modeller.expand(stage, id);
        }
        stage.see_nodes(seen);
        progress
    }

    /// For a long tape: turns to a model or an expansion only for a hole, or once it is clear that plain jets will not do.
    #[inline(never)]
    fn inspect_long<E: Endpoint>(
        &mut self,
        stage: &mut Stage<'_, E>,
        id: CellId,
        hints: &mut Hints,
        is_overestimated: bool,
    ) -> Progress {
        for end in Side::BOTH {
            let view = stage.ledger.view(id);
            let (node, place) = (view.end(end), view.place());
            let halvings =
                if stage.ledger.cell(id).low.is_finite() { LATEST_HALVINGS } else { LATE_HALVINGS };
            let is_late = !place.is_bounded() || stage.tolerances.is_within(&place, halvings);
            let is_due = match node.x.is_bounded() {
                _ if view.is_continuous() || stage.must_stop() => false,
                _ if node.limit.is_some() => true,
                true if node.regularity >= Regularity::Continuous => false,
                true if is_late && place.is_bounded() && !node.is_defined() => true,
                true => self.has_model_of_sums(stage, id, end),
                false => is_futile(stage, id, end, *hints),
            };
            if is_due && self.approach(stage, id, end, *hints) == Progress::Handled {
                return Progress::Handled;
            }
        }
        let view = stage.ledger.view(id);
        let may_hide_hole =
            view.jet.regularity == Regularity::Partial && view.left.is_defined() && view.right.is_defined();
        if stage.must_stop() {
            Progress::Open
        } else if may_hide_hole {
            self.split_at_exact_point(stage, id, hints, Urgency::Routine)
        } else if is_overestimated && view.is_smooth() {
            self.modeller.expand(stage, id)
        } else {
            Progress::Open
        }
    }

    /// Whether a model of the sums lies beside this end. The first call for that side of the point tries to build one.
    fn has_model_of_sums<E: Endpoint>(&mut self, stage: &mut Stage<'_, E>, id: CellId, end: Side) -> bool {
        let key = (stage.ledger.point_at(id, end), end == Side::Left);
        if self.sides_tried.insert(key)
            && !self.treatments.contains_key(&key)
            && let Some(index) = self.modeller.expand_sums_beside(stage, id, key.0, end.opposite())
        {
            self.treatments.insert(key, Treatment::TaylorModel { index, tries: 0 });
        }
        matches!(self.treatments.get(&key), Some(Treatment::TaylorModel { .. }))
    }

    /// Deals with singular ends, and splits at a singular place inside.
    #[inline(never)]
    pub(super) fn inspect<E: Endpoint>(
        &mut self,
        stage: &mut Stage<'_, E>,
        id: CellId,
        hints: &mut Hints,
        urgency: Urgency,
    ) -> Progress {
        if !stage.is_affordable || stage.must_stop() {
            return Progress::Open;
        }
        for end in Side::BOTH {
            if is_singular_end(stage, id, end, urgency)
                && self.approach(stage, id, end, *hints) == Progress::Handled
            {
                return Progress::Handled;
            }
        }
        self.split_at_exact_point(stage, id, hints, urgency)
    }

    fn split_at_exact_point<E: Endpoint>(
        &mut self,
        stage: &mut Stage<'_, E>,
        id: CellId,
        hints: &mut Hints,
        urgency: Urgency,
    ) -> Progress {
        let (view, is_for_roots) = (stage.ledger.view(id), stage.ledger.question() == Question::Roots);
        let (sought, halvings): (&[Sought], _) = match view.jet.regularity {
            Regularity::Partial => (&[Sought::Hole], SINGULAR_HALVINGS),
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
            || (hints.wait == 0 && stage.tolerances.is_within(&view.place(), halvings));
        if !is_due || view.left.limit.is_some() || view.right.limit.is_some() || stage.must_stop() {
            return Progress::Open;
        }
        let ends = [view.left.x.clone(), view.right.x.clone()];
        let found = sought.iter().find_map(|&sought| {
            let exact_point = crossing::find(&mut stage.ledger, ends.each_ref(), sought)?;
            stage.ledger.view(id).surrounds(exact_point.point().x()).then_some(exact_point)
        });
        match found {
            Some(exact_point) => {
                let halves = stage.ledger.split_at(id, &exact_point);
                stage.enqueue_halves(halves, Hints { wait: 0, failures: 0, ..*hints }, [false; 2]);
                Progress::Handled
            }
            None => {
                hints.failures = (hints.failures + 1).min(MOST_DOUBLINGS);
                hints.wait = 1 << hints.failures;
                Progress::Open
            }
        }
    }

    fn first_treatment<E: Endpoint>(&mut self, stage: &mut Stage<'_, E>, id: CellId, end: Side) -> Treatment {
        let point = stage.ledger.point_at(id, end);
        if !stage.ledger.node(point).x.is_bounded() {
            return Treatment::Expansion;
        }
        // Exact arithmetic on rows of data costs far more than the jet that may show it to be of no use.
        let has_rows = !stage.ledger.problem().program.tape.columns.is_empty();
        let is_undefined = stage.ledger.view(id).end(end).regularity == Regularity::Undefined;
        if has_rows && is_undefined && is_inside_undefined_range(stage, id, end) {
            return Treatment::Nothing;
        }
        let Some(exact_point) =
            stage.ledger.exact_point(point).filter(|_| !is_inside_undefined_range(stage, id, end))
        else {
            return Treatment::Nothing;
        };
        // An expansion shows the sign beside a multiple root at once, and that f is defined.
        let view = stage.ledger.view(id);
        let prefers_expansion = match stage.ledger.question() {
            Question::Roots if !stage.is_affordable => true,
            Question::Minimisers => false,
            Question::Roots if view.is_continuous() && !view.end(end).value.is_zero() => {
                return Treatment::Nothing;
            }
            Question::Roots if view.is_continuous() => return sign_beside_root(stage, id, end),
            Question::Roots => false,
            Question::Holes => true,
        };
        match (!prefers_expansion)
            .then(|| self.modeller.expand_beside(stage, id, point, exact_point.x().middle(), end.opposite()))
            .flatten()
        {
            Some(index) => Treatment::TaylorModel { index, tries: 0 },
            None => Treatment::Expansion,
        }
    }

    fn approach<E: Endpoint>(
        &mut self,
        stage: &mut Stage<'_, E>,
        id: CellId,
        end: Side,
        hints: Hints,
    ) -> Progress {
        let key = (stage.ledger.point_at(id, end), end == Side::Left);
        let mut treatment = match self.treatments.get(&key) {
            Some(treatment) => *treatment,
            None => self.first_treatment(stage, id, end),
        };
        let mut progress = Progress::Open;
        if let Treatment::TaylorModel { index, tries } = treatment {
            let (view, model) = (stage.ledger.view(id), stage.ledger.model(index));
            let edge =
                Interval::point(view.end(end).x.middle() - usable_part(model.radius()) * E::int(end.sign()));
            if model.up_to(&view.end(end.opposite()).x).is_none()
                && view.surrounds(&edge)
                && !stage.must_stop()
            {
                stage.bisect(id, edge.lo, hints);
                progress = Progress::Handled;
            } else if let Some(is_open) = limits::continue_to(&mut stage.ledger, id, end) {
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
            let is_free = stage.is_affordable && !stage.ledger.view(id).place().is_bounded();
            match (is_free || stage.afford_expansion()) && limits::look_ahead(&mut stage.ledger, id, end) {
                true => progress = Progress::open_if(limits::follow_tail(&mut stage.ledger, id, end)),
                false => treatment = Treatment::Nothing,
            }
        }
        self.treatments.insert(key, treatment);
        progress
    }

    pub(super) fn forget_treatments(&mut self) {
        self.treatments.clear();
        self.sides_tried.clear();
    }
}

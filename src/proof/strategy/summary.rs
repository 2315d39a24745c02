//! Ends a stage: settles its gaps, and tells the kernel how its account is best shown.

use std::cell::OnceCell;

use super::findings::Findings;
use super::inspector::Inspector;
use super::stage::Stage;
use super::tolerances::{NOISE_DOUBLINGS, is_polished};
use crate::interval::{Endpoint, Interval, Regularity};
use crate::proof::kernel::{Account, Node, Part, Presentation, RootKind, is_only_approached};
use crate::proof::kernel::{CellId, NodeId, Question};

/// Two parts are near each other within this many doublings of their own widths.
const NEAR_DOUBLINGS: i32 = 2;

/// Boxes that are this many doublings of the last place apart could overlap when they are printed.
const PRINTED_DOUBLINGS: i32 = 3;

/// Minimisers tie within this many halvings of the tolerance.
const TIE_HALVINGS: i32 = 6;

/// `f64` may hide a difference between minima if it resolves all that f varies by to fewer bits than this.
const RESOLVED_BITS: i32 = 33;

/// The sorted places that part two boxes: where f is undefined, or clearly not what is sought.
fn ridges<E: Endpoint>(stage: &Stage<'_, E>) -> Vec<E> {
    let best = stage.ledger.best().map_or_else(Interval::entire, |id| stage.ledger.node(id).value.clone());
    let margin = stage.tolerances.of_value(&best).greater(best.width().scaled(NOISE_DOUBLINGS));
    let level = margin + stage.ledger.ceiling();
    let is_ridge = |node: &&Node<E>| match stage.ledger.question() {
        _ if node.regularity == Regularity::Undefined => node.limit.is_none(),
        Question::Roots => node.value.mignitude() > node.value.width().scaled(NOISE_DOUBLINGS),
        _ => node.value.lo > level,
    };
    let ruled_out = stage.regions.windows(2).map(|pair| pair[0].hi.half() + pair[1].lo.half());
    // The stage that settled a box had the nodes beside it, and kept it apart.
    let settled =
        stage.ledger.inherited_parts().iter().flat_map(|part| [part.place.lo.clone(), part.place.hi.clone()]);
    let mut places: Vec<E> = stage
        .ledger
        .nodes()
        .iter()
        .filter(is_ridge)
        .map(|node| node.x.lo.clone())
        .chain(ruled_out)
        .chain(settled)
        .collect();
    places.sort_by(E::order);
    places
}

struct Wishes<'s, 'a, E> {
    stage: &'s Stage<'a, E>,
    is_halted: bool,
    ridges: OnceCell<Vec<E>>,
}

impl<E: Endpoint> Wishes<'_, '_, E> {
    /// The lowest point of the boxes that is no limit, if it is within the tolerance of the minimum.
    fn best_point(&self, parts: &[Part<E>], tolerance: &E) -> Option<NodeId> {
        let ledger = &self.stage.ledger;
        let is_in_box = |node: &Node<E>| {
            let next = parts.get(parts.partition_point(|part| part.place.hi < node.x.lo));
            next.is_some_and(|part| part.place.touches(&node.x))
        };
        let is_near_best = |node: &Node<E>| node.value.hi.sub_near(ledger.ceiling()) <= *tolerance;
        let points = (0..).zip(ledger.nodes()).filter(|(_, node)| node.limit.is_none() && node.is_defined());
        let candidates = points.filter(|(_, node)| is_near_best(node) && is_in_box(node));
        candidates.min_by(|(_, a), (_, b)| a.value.hi.order(&b.value.hi)).map(|(id, _)| id)
    }

    /// A point goes before a limit unless it merely comes close to it.
    fn beats_limit(&self, point: &Node<E>, limit: &Node<E>) -> bool {
        let is_plateau = limit.slope.is_zero() && limit.curvature.is_zero() && point.slope.is_zero();
        let oscillates = self.stage.ledger.approach_of(limit).is_some_and(|approach| approach.oscillates);
        let may_attain = is_plateau || point.x == limit.x || oscillates;
        if may_attain { point.value.lo <= limit.value.hi } else { point.value.hi <= limit.value.lo }
    }
}

impl<E: Endpoint> Presentation<E> for Wishes<'_, '_, E> {
    fn is_flat(&self, id: CellId) -> bool {
        self.stage.queue.flat.binary_search(&id).is_ok()
    }

    /// Parts belong together if they are near each other and have no ridge between them.
    fn belong_together(&self, first: &Part<E>, next: &Part<E>) -> bool {
        let (end, start) = (&first.place.hi, &next.place.lo);
        let distance = start.sub_near(end);
        let are_both_roots = first.kind != RootKind::Possible && next.kind != RootKind::Possible;
        if are_both_roots || !distance.is_finite() {
            return false;
        }
        let could_overlap_in_print =
            distance <= end.abs().scaled(PRINTED_DOUBLINGS - self.stage.bits() as i32);
        let own_size = (first.place.width() + next.place.width()).scaled(NEAR_DOUBLINGS);
        let are_near = distance <= own_size.greater(self.stage.tolerances.of_place(&first.place));
        let has_ridge = || {
            let ridges = self.ridges.get_or_init(|| ridges(self.stage));
            ridges.get(ridges.partition_point(|x| x < end)).is_some_and(|x| x <= start)
        };
        could_overlap_in_print || (are_near && !(first.is_flat && next.is_flat) && !has_ridge())
    }

    fn prefers(&self, first: NodeId, second: NodeId) -> bool {
        let (a, b) = (self.stage.ledger.node(first), self.stage.ledger.node(second));
        match (a.limit.is_some(), b.limit.is_some()) {
            (true, false) => !self.beats_limit(b, a),
            (false, true) => self.beats_limit(a, b),
            _ => a.value.hi <= b.value.hi,
        }
    }

    /// Among minimisers that tie, the leftmost is reported, and one that is attained goes first.
    fn best_node(&self, parts: &[Part<E>], enclosure: &Interval<E>) -> Option<NodeId> {
        let (ledger, tolerance) = (&self.stage.ledger, self.stage.tolerances.of_value(enclosure));
        let tie = tolerance.scaled(-TIE_HALVINGS);
        let ties =
            |&id: &NodeId| !self.is_halted && ledger.node(id).value.hi.sub_near(ledger.ceiling()) <= tie;
        let tied = parts.iter().filter_map(|part| part.witness).filter(ties);
        let chosen = tied.min_by_key(|&id| ledger.node(id).limit.is_some()).or(ledger.best())?;
        // A limit at a hole is the answer only if it is proven that no point does as well.
        let approach = ledger.approach_of(ledger.node(chosen));
        let is_at_hole =
            approach.is_some_and(|approach| ledger.node(approach.point).regularity == Regularity::Undefined);
        let is_unproven = is_at_hole && !is_only_approached(ledger);
        is_unproven.then(|| self.best_point(parts, &tolerance)).flatten().or(Some(chosen))
    }
}

fn wants_bits<E: Endpoint>(stage: &Stage<'_, E>, account: &Account<E>) -> bool {
    let (parts, enclosure) = (account.parts(), account.enclosure());
    let is_open_tail = |part: &Part<E>| !part.place.is_bounded() && !part.is_exact;
    let has_rivals = parts.len() > 1 || parts.iter().any(is_open_tail);
    // Newton's method needs f'', which is of the order of f over the square of x.
    let lacks_curvature = |part: &Part<E>| {
        let size = part.place.mignitude();
        let curvature = enclosure.mignitude() / &size / &size;
        let is_coarse = !part.is_flat && part.place.is_bounded() && !is_polished(&part.place);
        E::FIXED_BITS.is_some() && curvature < E::tiny() && !enclosure.has_zero() && is_coarse
    };
    (has_rivals && hides_differences(stage, enclosure)) || parts.iter().any(lacks_curvature)
}

/// Whether the minimum has underflowed, or is blurred by a fair part of all that f varies by.
fn hides_differences<E: Endpoint>(stage: &Stage<'_, E>, enclosure: &Interval<E>) -> bool {
    if E::FIXED_BITS.is_none() || enclosure.is_point() {
        return false;
    }
    let values =
        stage.ledger.nodes().iter().filter(|node| node.is_defined()).map(|node| node.value.lo.clone());
    let relief = values.fold(-E::infinity(), E::greater) - stage.ledger.ceiling();
    enclosure.magnitude() < E::tiny() || enclosure.width() > relief.scaled(-RESOLVED_BITS)
}

/// A gap that was declared before the best point was known may have turned out not to matter, and a point
/// that may be undefined needs one if its bounds are poor.
fn review_gaps<E: Endpoint>(stage: &mut Stage<'_, E>) {
    let is_vague = |low: &E| low <= stage.ledger.ceiling() && !stage.is_close(low);
    let doubtful =
        |(_, node): &(NodeId, &Node<E>)| node.regularity == Regularity::Partial && is_vague(&node.value.lo);
    let points: Vec<NodeId> = (0..).zip(stage.ledger.nodes()).filter(doubtful).map(|(id, _)| id).collect();
    if !stage.ledger.gaps().is_empty() {
        let cells = stage.ledger.open_cells().filter(|&id| is_vague(&stage.ledger.cell(id).low));
        let mut vague: Vec<E> = cells.map(|id| stage.ledger.view(id).left.x.lo.clone()).collect();
        vague.sort_by(E::order);
        stage.ledger.withdraw_gaps(|gap| {
            vague.get(vague.partition_point(|x| *x < gap.lo)).is_none_or(|x| *x > gap.hi)
        });
    }
    if stage.ledger.meter().halt().is_none() {
        let is_bare =
            |id: &NodeId| !stage.ledger.open_cells().any(|cell| stage.ledger.cell(cell).ends.contains(id));
        let bare: Vec<NodeId> = points
            .into_iter()
            .filter(|id| stage.ledger.gap_at(&stage.ledger.node(*id).x).is_none())
            .filter(is_bare)
            .collect();
        bare.into_iter().for_each(|id| stage.ledger.give_up([id, id], None));
    }
}

/// Ends the search. Cells that are still waiting stay open, so the account holds after a halt too.
pub(super) fn conclude<E: Endpoint>(stage: &mut Stage<'_, E>, inspector: &Inspector) -> Findings<E> {
    let (ledger, is_for_roots) = (&stage.ledger, stage.ledger.question() == Question::Roots);
    let unfinished: Vec<_> =
        stage.queue.drain().filter(|&id| ledger.cell(id).low <= *ledger.ceiling()).collect();
    let halt = ledger.meter().halt().filter(|_| !unfinished.is_empty());
    if is_for_roots {
        let mut ends: Vec<_> = unfinished.into_iter().map(|id| ledger.cell(id).ends).collect();
        // A gap that is added at the end of the list moves no other.
        ends.sort_by(|a, b| ledger.node(a[0]).x.lo.order(&ledger.node(b[0]).x.lo));
        ends.into_iter().for_each(|ends| stage.ledger.give_up(ends, None));
    } else if inspector.has_seen_rough {
        review_gaps(stage);
    }
    stage.queue.flat.sort_unstable();
    let wishes = Wishes { stage, is_halted: halt.is_some(), ridges: OnceCell::new() };
    let account = Account::of(&stage.ledger, stage.tolerances.scales.value.clone(), &wishes);
    Findings {
        wants_bits: !is_for_roots && wants_bits(stage, &account),
        account,
        halt,
        lacks_range: stage.lacks_range() && halt.is_none(),
        needs_models: inspector.modeller.is_needed,
        is_rough: inspector.has_seen_rough,
        has_mapped_holes: false,
        leaves: Vec::new(),
    }
}

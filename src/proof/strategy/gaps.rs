//! What becomes of a cell that is singular at every size: a bound after all, a pole, or a gap.

use super::inspector::{Inspector, Urgency};
use super::poles::seek_pole;
use super::queue::Hints;
use super::split::is_sharp;
use super::stage::{Progress, Stage};
use crate::interval::{Endpoint, Interval, Regularity};
use crate::proof::kernel::CellId;

/// A gap may take in the cells within this many halvings of the domain's width.
const FRINGE_HALVINGS: i32 = 16;

/// Numbers are dense near zero, so a dive there needs a floor. This many halvings, if it has no lower bound.
const UNBOUNDED_DIVE: i32 = 128;

/// With one, twice the precision and this, since the value may go with the root of the distance.
const BOUNDED_DIVE: i32 = 22;

/// This many more where an expansion has shown that there is no pole, so that the dive should end by itself.
const DIVE_TO_LIMIT: i32 = 430;

/// Between two points at which rounding hides f, splitting ends at this many halvings of the domain.
const UNDECIDED_HALVINGS: i32 = 10;

/// A cell's bounds are compared with those of one that is this many doublings wider.
const COMPARISON_DOUBLINGS: i32 = 16;

/// The gap nearest to `place`, and how far it would have to grow to take it in.
pub(super) fn nearest_gap<E: Endpoint>(stage: &Stage<'_, E>, place: &Interval<E>) -> Option<(usize, E)> {
    let gaps = stage.ledger.gaps();
    let next = gaps.partition_point(|gap| gap.hi < place.lo);
    let growth = |gap: &Interval<E>| gap.lo.sub_near(&place.lo).greater(place.hi.sub_near(&gap.hi));
    let neighbours = gaps.iter().enumerate().skip(next.saturating_sub(1)).take(2);
    neighbours.map(|(index, gap)| (index, growth(gap))).min_by(|a, b| a.1.order(&b.1))
}

#[inline]
pub(super) fn is_beside_gap<E: Endpoint>(stage: &Stage<'_, E>, id: CellId) -> bool {
    !stage.ledger.gaps().is_empty() && {
        let place = stage.ledger.view(id).place();
        let fringe = stage.tolerances.scales.span_at(&place).scaled(-FRINGE_HALVINGS);
        place.is_bounded() && nearest_gap(stage, &place).is_some_and(|(_, growth)| growth <= fringe)
    }
}

/// Whether a cell that is not continuous should be split no further, though it could be.
pub(super) fn is_beyond_reach<E: Endpoint>(stage: &Stage<'_, E>, id: CellId) -> bool {
    let (view, is_bounded) = (stage.ledger.view(id), stage.ledger.cell(id).low.is_finite());
    let floor = if is_bounded { 2 * stage.bits() as i32 + BOUNDED_DIVE } else { UNBOUNDED_DIVE };
    let has_limit = view.left.limit.is_some() || view.right.limit.is_some();
    let floor = if has_limit { floor + DIVE_TO_LIMIT } else { floor };
    let is_undecided =
        [view.left, view.right].iter().all(|node| node.regularity > Regularity::Undefined && !is_sharp(node));
    let is_below_floor = view.width() <= stage.tolerances.scales.span.clone().lesser(E::one()).scaled(-floor);
    // A tiny end of the domain is a floor of its own.
    (is_below_floor && stage.geometric_middle(&view.place()).is_none())
        || (is_undecided && stage.tolerances.is_within(&view.place(), UNDECIDED_HALVINGS))
}

/// Ends the work on a cell that is not continuous.
pub(super) fn give_up<E: Endpoint>(
    stage: &mut Stage<'_, E>,
    inspector: &mut Inspector,
    id: CellId,
    mut hints: Hints,
) {
    let is_bounded = stage.ledger.cell(id).low.is_finite();
    if is_bounded && improves_with_precision(stage, id) {
        return;
    }
    if inspector.inspect(stage, id, &mut hints, Urgency::LastChance) == Progress::Handled {
        return;
    }
    let view = stage.ledger.view(id);
    if view.is_continuous() {
        return stage.enqueue(id, hints);
    }
    if !stage.ledger.cell(id).low.is_finite() {
        seek_pole(stage, id);
    }
    stage.ledger.give_up(stage.ledger.cell(id).ends, None);
}

/// Whether the bounds are still closing in as the cell shrinks, as at the edge of a square root's domain.
fn improves_with_precision<E: Endpoint>(stage: &mut Stage<'_, E>, id: CellId) -> bool {
    let place = stage.ledger.view(id).place();
    let (reach, domain) = (place.width().scaled(COMPARISON_DOUBLINGS), stage.ledger.domain());
    let around = Interval::new(place.lo.sub_near(&reach), place.hi.add_near(&reach)).meet(&domain);
    let wider = stage.ledger.guide().over(&around).value;
    let shrinks = |now: E, before: E| before.is_finite() && now <= before.half();
    let (view, ceiling) = (stage.ledger.view(id), stage.ledger.ceiling());
    (view.left.is_defined() || view.right.is_defined())
        && (shrinks(view.jet.value.width(), wider.width())
            || shrinks(ceiling.sub_near(&stage.ledger.cell(id).low), ceiling.sub_near(&wider.lo)))
}

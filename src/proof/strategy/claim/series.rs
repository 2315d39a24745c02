//! Chooses the series that reads a margin's sign near a point where it is 0 or undefined, or near infinity.

use super::split::Pace;
use super::stage::{Stage, Task};
use crate::enclosure::{Identities, Jet, Side, Signs};
use crate::interval::Endpoint;
use crate::proof::kernel::claim::{Expansion, Landmark, Method, Place, PointId};
use crate::tape::Role;

const fn taylor(terms: usize, identities: Identities) -> Expansion {
    Expansion { method: Method::Taylor(terms), terms, identities }
}

const fn asymptotic(terms: usize, identities: Identities) -> Expansion {
    Expansion { method: Method::Asymptotic, terms, identities }
}

/// The series that are asked for a leading coefficient, cheapest first.
const TRIED: [Expansion; 9] = [
    taylor(6, Identities::Ignored),
    taylor(12, Identities::Ignored),
    asymptotic(4, Identities::Ignored),
    asymptotic(10, Identities::Ignored),
    FORMAL[0],
    FORMAL[1],
    taylor(24, Identities::Ignored),
    asymptotic(20, Identities::Ignored),
    taylor(48, Identities::Ignored),
];

/// These find that the sides are the same function.
const FORMAL: [Expansion; 2] = [taylor(6, Identities::Sought), asymptotic(4, Identities::Sought)];

/// With this many terms beyond those that show the leading one, a series reaches much further.
const SPARE_TAYLOR_TERMS: usize = 6;
const SPARE_ASYMPTOTIC_TERMS: usize = 2;

/// Series about 0 and about infinity are tried this many doublings from 1.
const FAR_DOUBLINGS: i32 = 3;

/// The series that settles a margin close enough to a landmark, which lies on this side of the cell.
fn plan<E: Endpoint>(
    stage: &mut Stage<'_, '_, '_, E>,
    cell: PointId,
    margin: usize,
    (landmark, side): (Landmark, Side),
    tried: &[Expansion],
) -> Option<Expansion> {
    let key = (landmark, side as usize, margin);
    if let Some(&known) = stage.plans.get(&key) {
        return known;
    }
    let is_telling = |series: &Expansion| {
        let outlook =
            (!stage.must_stop()).then(|| stage.cover.look_closely(cell, margin, landmark, *series)).flatten();
        outlook
            .is_some_and(|outlook| outlook.leading.is_single() || !stage.is_in_doubt(margin, outlook.signs))
    };
    let found = tried.iter().copied().find(is_telling).map(|series| {
        let spare =
            if series.method == Method::Asymptotic { SPARE_ASYMPTOTIC_TERMS } else { SPARE_TAYLOR_TERMS };
        Expansion { terms: series.terms + spare, ..series }
    });
    stage.plans.insert(key, found);
    found
}

/// The series about an end of a cell, if plain bounds are of no use there.
fn plan_at_end<E: Endpoint>(
    stage: &mut Stage<'_, '_, '_, E>,
    cell: PointId,
    margin: usize,
    side: Side,
) -> Option<(Landmark, Expansion)> {
    let end = stage.end(cell, side);
    if !stage.cover.x(end).is_bounded() {
        let is_tail = stage.cover.x(stage.end(cell, side.opposite())).is_bounded();
        let is_outward = stage.cover.hull(Place::Cell(cell)).mignitude().above_zero();
        let series =
            (is_tail && is_outward).then(|| plan(stage, cell, margin, (Landmark::Infinity, side), &TRIED))?;
        return Some((Landmark::Infinity, series?));
    }
    if stage.is_clear_at(end, margin) {
        return None;
    }
    // At a mere float that rounding hides, no number of terms will find the first.
    let signs = stage.cover.signs(Place::Point(end))[margin];
    let is_known = signs.is_single() || signs.allows(Signs::UNDEFINED) || stage.cover.name(end).is_some();
    let tried: &[_] = if is_known { &TRIED } else { &FORMAL[..1] };
    Some((Landmark::Point(end), plan(stage, cell, margin, (Landmark::Point(end), side), tried)?))
}

/// 0 or infinity, with its side, if the cell is close to it on a logarithmic scale.
fn extreme_landmark<E: Endpoint>(stage: &Stage<'_, '_, '_, E>, cell: PointId) -> Option<(Landmark, Side)> {
    let x = stage.cover.hull(Place::Cell(cell));
    let outward = if x.sign()?.is_gt() { Side::Right } else { Side::Left };
    if x.mignitude() >= E::one().scaled(FAR_DOUBLINGS) {
        Some((Landmark::Infinity, outward))
    } else {
        (x.magnitude() <= E::one().scaled(-FAR_DOUBLINGS)).then_some((Landmark::Zero, outward.opposite()))
    }
}

/// Tries the series about each end of the cell. Where jets lose too much, it tries those about points further off.
pub(super) fn apply<E: Endpoint>(
    stage: &mut Stage<'_, '_, '_, E>,
    task: &mut Task,
    margin: usize,
    is_cancelling: bool,
) {
    let (cell, mut is_hard, mut has_own) = (task.cell, is_cancelling, false);
    let expand = |stage: &mut Stage<'_, '_, '_, E>, landmark, series| {
        if stage.hinges_on(Place::Cell(cell), margin) {
            stage.cover.expand(cell, margin, landmark, series);
        }
    };
    for side in Side::BOTH {
        if !stage.hinges_on(Place::Cell(cell), margin) {
            return;
        }
        let end = stage.end(cell, side);
        match plan_at_end(stage, cell, margin, side) {
            Some((landmark, series)) => {
                (task.landmarks[side as usize], has_own) = (Some(end), true);
                expand(stage, landmark, series);
            }
            None => is_hard |= stage.cover.x(end).is_bounded() && !stage.is_clear_at(end, margin),
        }
    }
    if !is_hard || has_own {
        return;
    }
    let x = stage.cover.hull(Place::Cell(cell));
    let distance = |side: &Side| task.landmarks[*side as usize].map(|id| stage.cover.x(id).hull(&x).width());
    let is_near = |side: &Side| distance(side).is_some_and(|distance| distance.is_finite());
    let nearer = Side::BOTH
        .into_iter()
        .filter(is_near)
        .reduce(|a, b| if distance(&a) <= distance(&b) { a } else { b });
    if let Some((side, id)) = nearer.and_then(|side| Some((side, task.landmarks[side as usize]?)))
        && let Some(&Some(series)) = stage.plans.get(&(Landmark::Point(id), side as usize, margin))
    {
        expand(stage, Landmark::Point(id), series);
    }
    if let Some(extreme) =
        extreme_landmark(stage, cell).filter(|_| stage.hinges_on(Place::Cell(cell), margin))
        && let Some(series) = plan(stage, cell, margin, extreme, &TRIED[..4])
    {
        expand(stage, extreme.0, series);
    }
}

/// How to go towards an end of a cell. `jets` are those of the doubtful margins.
pub(super) fn pace_towards<E: Endpoint>(
    stage: &mut Stage<'_, '_, '_, E>,
    cell: PointId,
    side: Side,
    jets: &[(usize, Jet<E>)],
) -> Pace {
    let end = stage.end(cell, side);
    let has_link = jets.iter().any(|(margin, _)| stage.role(*margin) == Role::Link);
    let mut pace = Pace::Even;
    for &(margin, _) in jets {
        let is_undefined = stage.cover.signs(Place::Point(end))[margin] == Signs::UNDEFINED;
        let own = match plan_at_end(stage, cell, margin, side) {
            Some(_) => Pace::Closing,
            None if is_undefined => Pace::Blind,
            None if stage.is_clear_at(end, margin) => Pace::Even,
            None => Pace::Faint,
        };
        // A link may hold whether or not a constraint can be decided.
        if stage.role(margin) == Role::Link || !has_link || own == Pace::Closing {
            pace = pace.max(own);
        }
    }
    pace
}

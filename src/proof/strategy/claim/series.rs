//! Chooses the series that reads a margin's sign near a point where it is 0 or undefined, or near infinity.

use super::split::Pace;
use super::stage::{Rung, SERIES_EFFORT, Stage, Task};
use crate::enclosure::{Identities, Jet, Lead, Side, Signs};
use crate::interval::{Endpoint, Regularity};
use crate::proof::kernel::claim::{Expansion, Landmark, Method, Place, PointId};
use crate::tape::Role;

/// The numbers of terms with which a series is asked for its leading coefficient, for as long as all of them cancel.
const TAYLOR_TERMS: [usize; 4] = [6, 12, 24, 48];
const ASYMPTOTIC_TERMS: [usize; 3] = [4, 12, 20];

/// After this many landmarks at which even the longest series cancelled, only the first two of each kind are tried.
const MOST_BLANKS: u32 = 2;
const SHORT_LADDER: usize = 2;

/// After this many splits towards a point at which a margin is not smooth, a series is tried there.
const PATIENT_APPROACHES: u32 = 3;

/// An identity needs only the terms that choose each branch.
const FORMAL_TERMS: usize = 4;

/// After this many failures in a row, no identity is sought at a mere float.
const MOST_VAIN_IDENTITIES: u32 = 16;

/// How hard to look for a series.
#[derive(Clone, Copy, PartialEq)]
enum Hope {
    Any,
    /// At a mere float that rounding hides, no number of terms will find the first.
    IdentityAlone,
}

/// With this many terms beyond those that show the leading one, a series reaches much further.
const SPARE_TAYLOR_TERMS: usize = 6;
const SPARE_ASYMPTOTIC_TERMS: usize = 2;

/// Series about 0 and about infinity are tried this many doublings from 1.
const FAR_DOUBLINGS: i32 = 3;

fn taylor(terms: usize) -> Expansion {
    Expansion { method: Method::Taylor(terms), terms, identities: Identities::Ignored }
}

fn asymptotic(terms: usize) -> Expansion {
    Expansion { method: Method::Asymptotic, terms, identities: Identities::Ignored }
}

fn formal(series: Expansion) -> Expansion {
    Expansion { identities: Identities::Sought, ..series }
}

fn with_spare_terms(series: Expansion) -> Expansion {
    let spare = if series.method == Method::Asymptotic { SPARE_ASYMPTOTIC_TERMS } else { SPARE_TAYLOR_TERMS };
    Expansion { terms: series.terms + spare, ..series }
}

/// Goes through some series of one kind. `Err` has the last word of those that did not tell.
fn first_telling(
    mut ask: impl FnMut(Expansion) -> Lead,
    ladder: impl Iterator<Item = Expansion>,
) -> Result<Expansion, Lead> {
    let mut last = Lead::Missing;
    for (rung, series) in ladder.enumerate() {
        let lead = ask(series);
        if lead == Lead::Telling {
            return Ok(with_spare_terms(series));
        }
        if last == Lead::Missing && lead != Lead::Missing && ask(formal(series)) == Lead::Telling {
            return Ok(formal(series));
        }
        last = lead;
        // A short series may be missing only since a divisor has cancelled.
        if lead != Lead::Remainder && !(lead == Lead::Missing && rung == 0) {
            break;
        }
    }
    Err(last)
}

/// The series that settles a margin close enough to a landmark, which lies on this side of the cell.
fn plan<E: Endpoint>(
    stage: &mut Stage<'_, '_, '_, E>,
    cell: PointId,
    margin: usize,
    (landmark, side): (Landmark, Side),
    hope: Hope,
) -> Result<Expansion, Lead> {
    let key = (landmark, side as usize, margin);
    if let Some(&known) = stage.plans.get(&key) {
        return known;
    }
    if hope == Hope::IdentityAlone && stage.vain_identities >= MOST_VAIN_IDENTITIES {
        return Err(Lead::Blurred);
    }
    let most = if stage.blank_series < MOST_BLANKS { usize::MAX } else { SHORT_LADDER };
    let mut ask = |series: Expansion| match (!stage.must_stop())
        .then(|| stage.cover.look_closely(cell, margin, landmark, series))
        .flatten()
    {
        Some(outlook) if !stage.is_in_doubt(margin, outlook.signs) => {
            if stage.role(margin) == Role::Link && outlook.signs == Signs::NEGATIVE {
                stage.failing.insert((landmark, side as usize));
            }
            Lead::Telling
        }
        outlook => outlook.map_or(Lead::Missing, |outlook| outlook.lead),
    };
    let found = match hope {
        Hope::IdentityAlone => Some(formal(taylor(FORMAL_TERMS)))
            .filter(|&series| ask(series) == Lead::Telling)
            .ok_or(Lead::Blurred),
        Hope::Any => match first_telling(&mut ask, TAYLOR_TERMS.into_iter().take(most).map(taylor)) {
            Err(Lead::Missing) => {
                first_telling(&mut ask, ASYMPTOTIC_TERMS.into_iter().take(most).map(asymptotic))
            }
            found => found,
        },
    };
    if hope == Hope::IdentityAlone {
        stage.vain_identities = if found.is_ok() { 0 } else { stage.vain_identities + 1 };
    }
    stage.blank_series += u32::from(found == Err(Lead::Remainder));
    stage.plans.insert(key, found);
    found
}

/// The series about an end of a cell, if plain bounds are of no use there.
fn plan_at_end<E: Endpoint>(
    stage: &mut Stage<'_, '_, '_, E>,
    task: &Task,
    margin: usize,
    side: Side,
) -> Option<(Landmark, Expansion)> {
    let cell = task.cell;
    let end = stage.end(cell, side);
    if !stage.cover.x(end).is_bounded() {
        let is_tail = stage.cover.x(stage.end(cell, side.opposite())).is_bounded();
        let is_outward = stage.cover.hull(Place::Cell(cell)).mignitude().above_zero();
        let series = (is_tail && is_outward)
            .then(|| plan(stage, cell, margin, (Landmark::Infinity, side), Hope::Any).ok())?;
        return Some((Landmark::Infinity, series?));
    }
    // Where a margin is not smooth, a clear value says little: it may jump, or be undefined on one side.
    let on_cell = stage.cover.signs(Place::Cell(cell))[margin];
    let is_clear = stage.is_clear_at(end, margin);
    let is_rough =
        stage.cover.sample_of(end, margin).is_some_and(|node| node.regularity < Regularity::Smooth);
    let may_be_edge = on_cell.allows(Signs::UNDEFINED) && on_cell.meet(Signs::DEFINED).is_single();
    let may_break = is_rough && (may_be_edge || task.approaches[side as usize] >= PATIENT_APPROACHES);
    let at_end = stage.cover.signs(Place::Point(end))[margin];
    let is_known = at_end.is_single() || (at_end.allows(Signs::UNDEFINED) && stage.cover.name(end).is_some());
    let hope = match (is_clear && !may_break, is_known) {
        (true, _) => return None,
        (false, true) => Hope::Any,
        (false, false) if stage.is_clear_at(stage.end(cell, side.opposite()), margin) => return None,
        (false, false) => Hope::IdentityAlone,
    };
    Some((Landmark::Point(end), plan(stage, cell, margin, (Landmark::Point(end), side), hope).ok()?))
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
    let (cell, mut is_noisy, mut has_own) = (task.cell, false, false);
    let expand = |stage: &mut Stage<'_, '_, '_, E>, landmark, series: Expansion| {
        if stage.hinges_on(Place::Cell(cell), margin) {
            stage.effort += SERIES_EFFORT;
            stage.cover.expand(cell, margin, landmark, series);
        }
    };
    for side in Side::BOTH {
        if !stage.hinges_on(Place::Cell(cell), margin) {
            return;
        }
        let end = stage.end(cell, side);
        match plan_at_end(stage, task, margin, side) {
            Some((landmark, series)) => {
                (task.landmarks[side as usize], has_own) = (Some(end), true);
                expand(stage, landmark, series);
            }
            None => is_noisy |= stage.cover.x(end).is_bounded() && !stage.is_clear_at(end, margin),
        }
    }
    if !(is_noisy || is_cancelling) || has_own {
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
        && let Some(&Ok(series)) = stage.plans.get(&(Landmark::Point(id), side as usize, margin))
    {
        expand(stage, Landmark::Point(id), series);
    }
    // On a narrow cell with clear values, a Taylor model does more for less.
    let is_wide = x.magnitude() >= x.mignitude().scaled(1);
    let is_needed = (is_noisy || is_wide) && stage.hinges_on(Place::Cell(cell), margin);
    let Some(extreme) = extreme_landmark(stage, cell).filter(|_| is_needed) else { return };
    let series = match plan(stage, cell, margin, extreme, Hope::Any) {
        Ok(series) => series,
        // The later terms may outweigh a first one that is all but 0.
        Err(Lead::Blurred) => with_spare_terms(asymptotic(ASYMPTOTIC_TERMS[0])),
        Err(_) => return,
    };
    expand(stage, extreme.0, series);
    // The terms that show a tiny leading one may be too few to show those after it.
    let longer = asymptotic(ASYMPTOTIC_TERMS[1]);
    if is_noisy && series.method == longer.method && series.terms < longer.terms {
        expand(stage, extreme.0, longer);
    }
}

fn landmark_at<E: Endpoint>(stage: &Stage<'_, '_, '_, E>, end: PointId) -> Landmark {
    if stage.cover.x(end).is_bounded() { Landmark::Point(end) } else { Landmark::Infinity }
}

/// Whether a series has shown that a link fails close to this end of a cell.
pub(super) fn fails_towards<E: Endpoint>(stage: &Stage<'_, '_, '_, E>, cell: PointId, side: Side) -> bool {
    stage.failing.contains(&(landmark_at(stage, stage.end(cell, side)), side as usize))
}

/// Whether rounding hides the leading coefficient of a series about an end, so that more bits may show it.
fn has_blurred_lead<E: Endpoint>(
    stage: &Stage<'_, '_, '_, E>,
    end: PointId,
    side: Side,
    margin: usize,
) -> bool {
    stage.plans.get(&(landmark_at(stage, end), side as usize, margin)) == Some(&Err(Lead::Blurred))
}

/// How to go towards an end of a cell. `jets` are those of the doubtful margins.
pub(super) fn pace_towards<E: Endpoint>(
    stage: &mut Stage<'_, '_, '_, E>,
    task: &Task,
    side: Side,
    jets: &[(usize, Jet<E>)],
) -> Pace {
    let end = stage.end(task.cell, side);
    let has_link = jets.iter().any(|(margin, _)| stage.role(*margin) == Role::Link);
    let mut pace = Pace::Even;
    for &(margin, _) in jets {
        let is_undefined = stage.cover.signs(Place::Point(end))[margin] == Signs::UNDEFINED;
        let own = match plan_at_end(stage, task, margin, side) {
            Some(_) => Pace::Closing,
            None if is_undefined
                && stage.rung == Rung::Early
                && has_blurred_lead(stage, end, side, margin) =>
            {
                Pace::Deferred
            }
            None if is_undefined && stage.context.is_doomed => Pace::Closing,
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

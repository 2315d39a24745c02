//! Decides when the periodic parts of a formula are worth proofs of their own.

use super::stage::{Progress, Stage, Waves};
use crate::enclosure::{PeriodicParts, Side};
use crate::interval::Endpoint;
use crate::proof::kernel::{CellId, periods};

/// The trials that one extreme of a part may take. The bounds that they reach hold in any case.
const MOST_PART_TRIALS: u64 = 20_000;

/// The extremes of the parts tell more than plain jets do on a cell of this many periods.
const MANY_PERIODS: f64 = 4.0;

/// Looks for periodic parts, once in a stage.
fn waves<E: Endpoint>(stage: &mut Stage<'_, E>) -> Waves {
    if stage.waves == Waves::Unknown {
        let formula =
            stage.is_affordable.then(|| PeriodicParts::of(stage.ledger.problem().program)).flatten();
        stage.waves = match formula {
            None => Waves::Absent,
            Some(formula) if formula.are_single_waves() => Waves::Single,
            Some(formula) => {
                Waves::Compound { period: formula.parts.iter().map(|part| part.period).fold(0.0, f64::max) }
            }
        };
    }
    stage.waves
}

pub(super) fn has_waves<E: Endpoint>(stage: &mut Stage<'_, E>) -> bool {
    waves(stage) != Waves::Absent
}

/// Has the extremes of the parts proven, once in a stage. That work counts as boxes, since it tries no value of f.
pub(super) fn survey<E: Endpoint>(stage: &mut Stage<'_, E>) {
    if std::mem::replace(&mut stage.has_surveyed_waves, true) {
        return;
    }
    let (search_part, bits, mut boxes) = (stage.search_part, stage.bits(), 0);
    let fresh = stage.ledger.meter().renewed(MOST_PART_TRIALS.min(stage.ledger.meter().max_trials));
    periods::survey(&mut stage.ledger, |problem| {
        let mut meter = fresh.clone();
        let account = search_part(problem, &mut meter, bits);
        boxes += meter.trials + meter.boxes;
        account
    });
    stage.ledger.guide().meter().boxes += boxes;
}

/// Bounds a cell that holds many periods of waves which cancel or divide each other.
#[inline(never)]
pub(super) fn measure_wide<E: Endpoint>(stage: &mut Stage<'_, E>, id: CellId) -> Progress {
    let Waves::Compound { period } = waves(stage) else { return Progress::Open };
    if stage.ledger.view(id).width().to_f64() < MANY_PERIODS * period || stage.must_stop() {
        return Progress::Open;
    }
    survey(stage);
    Progress::open_if(periods::measure(&mut stage.ledger, id))
}

/// Applies what the survey has shown to a cell that reaches infinity at this end.
pub(super) fn measure_tail<E: Endpoint>(stage: &mut Stage<'_, E>, id: CellId, end: Side) -> Progress {
    let ledger = &mut stage.ledger;
    Progress::open_if(periods::measure(ledger, id) && periods::follow_tail(ledger, id, end))
}

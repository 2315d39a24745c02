//! Takes the cells of a stage widest first, so that no hard place keeps the search from a counterexample elsewhere.

use super::split::{self, Pace};
use super::stage::{Aim, Obstacle, Rung, Stage, Task};
use super::{minimum, models, series, ties, witness};
use crate::enclosure::{Jet, Side, Signs};
use crate::interval::{Endpoint, Regularity};
use crate::proof::kernel::claim::{Gauge, Place, Standing};

/// A cell is left after so many generations in which rounding hid both its ends. A later precision allows one, or the
/// cells would multiply with each.
const MOST_FAINT_GENERATIONS: u32 = 3;

/// After this many splits of cells with one such end, the next precision takes all others.
const MOST_FAINT_SPLITS: u32 = 500;

/// From this depth on, a cell is asked whether it merely repeats another.
const PERIOD_DEPTH: u32 = 2;

/// How a run over the queue ended.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Outcome {
    Done,
    Refuted,
    Halted,
    /// Its share of cells is used up.
    Paused,
}

/// Evaluates the points that need it, and queues the cells that do.
pub(super) fn start<E: Endpoint>(stage: &mut Stage<'_, '_, '_, E>) {
    let mut places: Vec<_> = stage.cover.places().collect();
    // A point with a name is the likelier counterexample, and the better one.
    places.sort_by_key(|place| !matches!(*place, Place::Point(id) if stage.cover.name(id).is_some()));
    for place in places {
        match place {
            _ if !stage.needs_work(place) => {}
            Place::Point(_) if stage.failure.is_some_and(|id| stage.cover.written(id).is_some()) => {}
            Place::Cell(cell) => stage.queue.push_back(Task { cell, ..Task::default() }),
            Place::Point(id) if stage.cover.meter().has_room_for(1) => {
                stage.try_point(id);
                stage.evaluate_finely(id);
            }
            Place::Point(_) => {}
        }
    }
}

/// Goes on until the stage's effort has reached `most_cells`.
pub(super) fn run<E: Endpoint>(stage: &mut Stage<'_, '_, '_, E>, most_cells: usize) -> Outcome {
    loop {
        if stage.failure.take().is_some_and(|failure| witness::can_show(stage, failure)) {
            return Outcome::Refuted;
        }
        if stage.effort >= most_cells {
            return Outcome::Paused;
        }
        let Some(task) = stage.queue.pop_front() else { return Outcome::Done };
        if stage.needs_work(Place::Cell(task.cell)) && stage.must_stop() {
            return Outcome::Halted;
        }
        stage.effort += 1;
        examine(stage, task);
    }
}

fn measure<E: Endpoint>(stage: &mut Stage<'_, '_, '_, E>, task: &mut Task, margin: usize) -> Jet<E> {
    if let Some(jet) = models::measure_by_inherited(stage, task, margin) {
        return jet;
    }
    let jet = stage.cover.measure(task.cell, margin, Gauge::Plain);
    match jet.regularity < Regularity::Smooth
        && task.depth > 0
        && stage.hinges_on(Place::Cell(task.cell), margin)
    {
        true => stage.cover.measure(task.cell, margin, Gauge::ByEnds),
        false => jet,
    }
}

fn examine<E: Endpoint>(stage: &mut Stage<'_, '_, '_, E>, mut task: Task) {
    let (place, mut jets) = (Place::Cell(task.cell), Vec::new());
    for margin in (0..stage.cover.signs(place).len()).rev() {
        let may_be_undefined = stage.cover.signs(place)[margin].allows(Signs::UNDEFINED);
        if (may_be_undefined && stage.needs_work(place)) || stage.hinges_on(place, margin) {
            jets.push((margin, measure(stage, &mut task, margin)));
        }
    }
    // The links come first now, since a constraint does not matter where they hold.
    jets.reverse();
    for (margin, jet) in &mut jets {
        if stage.hinges_on(place, *margin) {
            let is_cancelling = models::is_cancelling(stage, task.cell, *margin, jet);
            series::apply(stage, &mut task, *margin, is_cancelling);
            if is_cancelling && stage.hinges_on(place, *margin) {
                models::build(stage, &mut task, *margin, jet);
            }
        }
    }
    stage.cover.ends(task.cell).into_iter().for_each(|end| stage.note_standing(end));
    jets.retain(|(margin, _)| stage.hinges_on(place, *margin));
    if stage.needs_work(place) && !(task.depth >= PERIOD_DEPTH && stage.cover.mark_if_repeating(task.cell)) {
        divide(stage, task, &jets);
    }
}

/// Splits a cell that stays open, unless that is hopeless at this precision. `jets` are those of the doubtful margins.
fn divide<E: Endpoint>(stage: &mut Stage<'_, '_, '_, E>, mut task: Task, jets: &[(usize, Jet<E>)]) {
    let place = Place::Cell(task.cell);
    let paces = Side::BOTH.map(|side| series::pace_towards(stage, &task, side, jets));
    if minimum::is_called_for(stage, task.cell, paces) && minimum::bound(stage, &stage.cover.hull(place)) {
        return stage.queue.push_back(task);
    }
    let is_faint =
        paces.iter().all(|pace| matches!(pace, Pace::Faint | Pace::Blind)) && paces.contains(&Pace::Faint);
    task.faint_generations = if is_faint { task.faint_generations + 1 } else { 0 };
    let most_faint = if stage.context.has_climbed { 1 } else { MOST_FAINT_GENERATIONS };
    stage.faint_splits += u32::from(paces.contains(&Pace::Faint));
    let is_noisy =
        paces.contains(&Pace::Faint) && stage.faint_splits > MOST_FAINT_SPLITS && stage.rung == Rung::Early;
    if task.faint_generations > most_faint || is_noisy || paces.contains(&Pace::Deferred) {
        return stage.give_up(place, Obstacle::Tie);
    }
    let obstacle = if stage.cover.hull(place).is_bounded() { Obstacle::Singularity } else { Obstacle::Tail };
    let is_blind = paces.contains(&Pace::Blind);
    if is_blind && split::is_past_hope(stage, task.cell) {
        return stage.give_up(place, obstacle);
    }
    let exact =
        ties::split_at_break(stage, &task, jets).or_else(|| ties::split_at_dip(stage, &task, jets, paces));
    let Some(middle) = exact.or_else(|| split::split(stage, &task, paces, jets)) else {
        if paces.contains(&Pace::Closing) && stage.aim == Aim::Verdict && !stage.context.has_climbed {
            minimum::bound(stage, &stage.cover.hull(place));
        }
        return stage.give_up(place, if paces.contains(&Pace::Faint) { Obstacle::Tie } else { obstacle });
    };
    stage.try_point(middle);
    for (cell, kept) in [(task.cell, Side::Left), (middle, Side::Right)] {
        let mut approaches = [0; 2];
        approaches[kept as usize] = task.approaches[kept as usize] + 1;
        let part = Task { cell, depth: task.depth + 1, approaches, ..task.clone() };
        let is_urgent = stage.cover.standing(Place::Cell(cell)) == Standing::Fails
            || series::fails_towards(stage, cell, kept);
        if is_urgent { stage.queue.push_front(part) } else { stage.queue.push_back(part) }
    }
}

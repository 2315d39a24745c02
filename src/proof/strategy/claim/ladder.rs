//! Runs the search for a claim in `f64`, and then at higher precisions on what rounding has hidden.

use super::minimum;
use super::search::{self, Outcome};
use super::stage::{Aim, Context, Obstacle, Rung, Stage};
use crate::interval::{Endpoint, Interval};
use crate::number::DOUBLE_BITS;
use crate::proof::kernel::claim::{ClaimProblem, Cover, Place, Standing};
use crate::proof::strategy::prover::Settings;

/// After the effort of this many plain cells, the search for a minimum gets a turn.
const PATIENCE_CELLS: usize = 6_000;

/// The effort that may go into the map of where the sides are equal or undefined, and into finding any point to speak of.
const DETAIL_CELLS: usize = 1_000;
const SUBJECT_CELLS: usize = 20_000;

/// The cover at which the search ended, in the number type of its last stage.
pub(in crate::proof) enum Covered<'a> {
    Double(Cover<'a, f64>),
    #[cfg(feature = "mp")]
    Multiple(Cover<'a, crate::number::Mp>),
}

/// What is left undecided, with the reasons. Nothing here is proven.
type Obstacles = Vec<(Interval<f64>, Obstacle)>;

/// The least interval that holds each cell in the queue.
fn waiting<E: Endpoint>(stage: &Stage<'_, '_, '_, E>) -> Option<Interval<E>> {
    let places =
        stage.queue.iter().map(|task| Place::Cell(task.cell)).filter(|&place| stage.needs_work(place));
    places.map(|place| stage.cover.hull(place)).reduce(|all, next| all.hull(&next))
}

/// Searches at the cover's precision. Says whether a higher one is called for.
fn decide<E: Endpoint>(
    cover: &mut Cover<'_, E>,
    context: &mut Context<'_>,
    rung: Rung,
    most_cells: usize,
) -> bool {
    context.obstacles.clear();
    let stage = &mut Stage::new(cover, context, Aim::Verdict, rung);
    search::start(stage);
    let mut outcome = search::run(stage, most_cells.min(PATIENCE_CELLS));
    if outcome == Outcome::Paused {
        if let Some(window) = waiting(stage) {
            minimum::bound(stage, &window);
        }
        outcome = search::run(stage, most_cells);
    }
    if outcome == Outcome::Refuted {
        return false;
    }
    let open: Vec<_> = stage.cover.places().filter(|&place| stage.needs_work(place)).collect();
    for &place in &open {
        match place {
            Place::Point(_) if stage.cover.standing(place) == Standing::Fails => {
                stage.give_up(place, Obstacle::Unwritten)
            }
            Place::Point(_) => stage.give_up(place, Obstacle::Tie),
            Place::Cell(_) => stage.give_up(place, Obstacle::Work),
        }
    }
    let repeated: Vec<_> =
        stage.cover.places().filter(|&place| !open.is_empty() && stage.cover.repeats(place)).collect();
    repeated.into_iter().for_each(|place| stage.give_up(place, Obstacle::Repetition));
    stage.context.has_climbed = true;
    let needs_more = !open.is_empty() && outcome != Outcome::Halted;
    if outcome != Outcome::Halted && (!needs_more || rung == Rung::Last) {
        return map_details(cover, context, rung) && open.is_empty();
    }
    needs_more
}

/// Says whether the claim still may or may not speak of any point.
fn map_details<E: Endpoint>(cover: &mut Cover<'_, E>, context: &mut Context<'_>, rung: Rung) -> bool {
    let stage = &mut Stage::new(cover, context, Aim::Details, rung);
    search::start(stage);
    if search::run(stage, DETAIL_CELLS) == Outcome::Paused && !stage.has_subject {
        search::run(stage, SUBJECT_CELLS);
    }
    let is_relevant = |place| cover.standing(place) == Standing::Holds && !cover.repeats(place);
    let is_in_doubt = !cover.has_subject() && cover.places().any(is_relevant);
    context.obstacles.extend(is_in_doubt.then_some((Interval::entire(), Obstacle::NoSubject)));
    is_in_doubt && cover.meter().halt().is_none()
}

fn context_of<'l>(settings: &mut Settings<'l>) -> Context<'l> {
    let (minimised, obstacles, is_doomed, has_climbed, vain_minima) = Default::default();
    let Settings { choice, most_bits, .. } = *settings;
    Context {
        listener: settings.listener.take(),
        choice,
        most_bits,
        minimised,
        obstacles,
        is_doomed,
        has_climbed,
        vain_minima,
    }
}

/// `None` if no number type can hold the ends.
#[cfg(not(feature = "mp"))]
pub(in crate::proof) fn cover<'a>(
    problem: &'a ClaimProblem<'a>,
    mut settings: Settings<'a>,
) -> Option<(Covered<'a>, Obstacles)> {
    let mut context = context_of(&mut settings);
    let mut cover = Cover::whole(problem, DOUBLE_BITS, settings.meter)?;
    decide(&mut cover, &mut context, Rung::Last, usize::MAX);
    Some((Covered::Double(cover), context.obstacles))
}

/// `None` if no number type can hold the ends.
#[cfg(feature = "mp")]
pub(in crate::proof) fn cover<'a>(
    problem: &'a ClaimProblem<'a>,
    mut settings: Settings<'a>,
) -> Option<(Covered<'a>, Obstacles)> {
    use super::stage::RUNGS;
    use crate::number::Mp;
    use crate::proof::strategy::prover::Choice;
    let (mut context, asked) = (context_of(&mut settings), settings.bits.max(DOUBLE_BITS));
    let mut rungs: Vec<_> = match settings.choice {
        Choice::User => Vec::new(),
        Choice::Solver => {
            RUNGS.into_iter().filter(|&(bits, _)| asked < bits && bits <= settings.most_bits).collect()
        }
    };
    let suits_double = !problem.joint().is_strict && problem.has_ends_in_double_range();
    if asked > DOUBLE_BITS || !suits_double {
        rungs.insert(0, (asked, usize::MAX));
    }
    let rung_before = |later: &[_]| if later.is_empty() { Rung::Last } else { Rung::Early };
    let mut cover: Cover<'a, Mp> = if suits_double {
        let mut cover = Cover::whole(problem, DOUBLE_BITS, settings.meter)?;
        if !decide(&mut cover, &mut context, rung_before(&rungs), usize::MAX) || rungs.is_empty() {
            return Some((Covered::Double(cover), context.obstacles));
        }
        cover.refined(rungs[0].0)
    } else {
        Cover::whole(problem, rungs[0].0, settings.meter)?
    };
    for (place, &(_, most_cells)) in rungs.iter().enumerate() {
        let later = &rungs[place + 1..];
        match (decide(&mut cover, &mut context, rung_before(later), most_cells), later) {
            (true, [(bits, _), ..]) => cover = cover.refined(*bits),
            _ => break,
        }
    }
    Some((Covered::Multiple(cover), context.obstacles))
}

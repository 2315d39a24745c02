//! Decides whether a limit is the infimum, where the points next to it tie with it within the tolerance.

use super::branching::{Branching, Fringe, close_to};
use super::queue::Hints;
use super::stage::Stage;
use crate::enclosure::Side;
use crate::interval::Endpoint;
use crate::proof::kernel::{CellId, NodeId, limits, periods};
use crate::proof::kernel::{Node, is_only_approached};

/// Each limit takes a pass over all nodes, so only this many are tried.
const MOST_LIMITS: usize = 32;

/// The trials that the part which is cut off may take.
const TRIALS_PER_CUT: u64 = 100;

/// The cell beside a limit is cut short at most this often.
const MOST_CUTS: usize = 2;

pub(super) fn confirm_limits<E: Endpoint>(search: &mut Branching<'_, '_, E>) {
    let ledger = &search.stage.ledger;
    let is_candidate =
        |node: &Node<E>| node.limit.is_some() && node.is_defined() && node.value.lo <= *ledger.ceiling();
    let candidates = (0..).zip(ledger.nodes()).filter(|(_, node)| is_candidate(node));
    let limits: Vec<NodeId> = candidates.map(|(id, _)| id).take(MOST_LIMITS).collect();
    limits.into_iter().for_each(|limit| confirm(search, limit));
}

fn confirm<E: Endpoint>(search: &mut Branching<'_, '_, E>, limit: NodeId) {
    for cuts in 0..=MOST_CUTS {
        let stage = &mut *search.stage;
        let is_search_over = stage.queue.tails.is_empty() && stage.queue.deferred.is_empty();
        if !is_search_over
            || stage.must_stop()
            || is_only_approached(&stage.ledger)
            || !stage.afford_expansion()
        {
            return;
        }
        limits::clear_beside(&mut stage.ledger, limit);
        periods::clear_beside(&mut stage.ledger, limit);
        stage.queue.forget(|id| !stage.ledger.is_open(id));
        let Some((id, x)) = cut_beside(stage, limit).filter(|_| cuts < MOST_CUTS) else { return };
        stage.queue.forget(|other| other == id);
        stage.bisect(id, x, Hints::default());
        let most_trials = stage.trials() + TRIALS_PER_CUT;
        search.work(most_trials, Fringe::Searched);
    }
}

/// The open cell that continues f up to a limit, and a point of it close to the limit.
fn cut_beside<E: Endpoint>(stage: &Stage<'_, E>, limit: NodeId) -> Option<(CellId, E)> {
    let id = stage.ledger.open_cells().find(|&id| stage.ledger.cell(id).ends.contains(&limit))?;
    let view = stage.ledger.view(id);
    let is_wide_by_nature = stage.queue.flat.contains(&id) || !view.is_continuous();
    let x = close_to(&view, if stage.ledger.cell(id).ends[0] == limit { Side::Left } else { Side::Right })?;
    (!is_wide_by_nature).then_some((id, x))
}

//! The search for a minimum at one precision.

use super::attainment::confirm_limits;
use super::branching::{Branching, Fringe};
use super::fringe::narrow_gaps;
use super::inspector::Inspector;
use super::stage::Stage;
use super::tails::extend;
use crate::interval::Endpoint;
use crate::proof::kernel::NodeId;
use crate::proof::kernel::may_be_minimiser;

/// Searches until no waiting cell may hold a minimiser.
pub(super) fn minimise<E: Endpoint>(stage: &mut Stage<'_, E>, inspector: &mut Inspector) {
    let mut search = Branching { stage, inspector };
    loop {
        search.work(u64::MAX, Fringe::Deferred);
        match search.stage.queue.tails.pop() {
            Some(tail) if search.stage.must_stop() => return search.stage.queue.tails.push(tail),
            Some(tail) => extend(search.stage, tail),
            None => break,
        }
    }
    narrow_gaps(&mut search);
    // The first two nodes are the ends of the domain, where the value is often exact.
    let ledger = &mut search.stage.ledger;
    for id in 0..ledger.nodes().len().min(2) as NodeId {
        if may_be_minimiser(ledger, ledger.node(id)) {
            ledger.tighten(id);
        }
    }
    if search.inspector.has_seen_rough {
        confirm_limits(&mut search);
    }
}

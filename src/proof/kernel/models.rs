//! The Taylor models of one ledger. The strategy chooses their pieces and orders, and the kernel builds them.

use super::cell::NodeId;
use super::probe::{Detail, Probe};
use crate::enclosure::{Effort, Origin, Side, TaylorModel};
use crate::interval::{Endpoint, Interval};

/// A model bounds f, f' and f'', so it needs a coefficient for each.
const FEWEST_TERMS: usize = 3;

/// Where a model lies.
#[derive(Clone)]
pub(crate) enum Piece<E> {
    Around(E),
    /// On one side of a node's point, which it leaves out.
    Beside(NodeId, Side),
}

pub(super) struct Models<E> {
    pub(super) adopted: Vec<(TaylorModel<E>, Piece<E>)>,
    /// The last that was built, until it is adopted.
    draft: Option<(TaylorModel<E>, Piece<E>)>,
}

impl<E: Endpoint> Models<E> {
    pub(super) fn new() -> Self {
        Self { adopted: Vec::new(), draft: None }
    }

    /// `origin` is that of the piece.
    pub(super) fn draft(
        &mut self,
        probe: &mut Probe<'_, E>,
        (piece, origin): (Piece<E>, Origin<E>),
        radius: &E,
        effort: Effort,
    ) -> Option<&TaylorModel<E>> {
        let (program, bits) = (probe.problem.program, probe.bits);
        probe.meter.boxes += 1;
        let model = match effort.bits {
            _ if !radius.above_zero() || effort.terms < FEWEST_TERMS => None,
            #[cfg(feature = "mp")]
            more if more > bits => {
                TaylorModel::new::<crate::number::Mp>(program, origin, radius, effort, bits)
            }
            _ => TaylorModel::new::<E>(program, origin, radius, effort, bits),
        };
        self.draft = model.map(|model| (model, piece));
        self.draft.as_ref().map(|(model, _)| model)
    }

    /// The same for a model of the sums over data alone.
    pub(super) fn draft_of_sums(
        &mut self,
        probe: &mut Probe<'_, E>,
        (piece, origin): (Piece<E>, Origin<E>),
        radius: &E,
        terms: usize,
        detail: Detail,
    ) -> Option<&TaylorModel<E>> {
        probe.meter.boxes += 1;
        let bins = probe.bins().filter(|_| detail == Detail::Bins);
        let model = (radius.above_zero() && terms >= FEWEST_TERMS)
            .then(|| TaylorModel::of_sums(probe.problem.program, &origin, radius, terms, probe.bits, bins));
        self.draft = model.flatten().map(|model| (model, piece));
        self.draft.as_ref().map(|(model, _)| model)
    }

    pub(super) fn last_draft(&self) -> Option<&TaylorModel<E>> {
        self.draft.as_ref().map(|(model, _)| model)
    }

    pub(super) fn adopt_draft(&mut self) {
        self.adopted.extend(self.draft.take());
    }

    /// The newest that holds `x`, with the values of its variable there.
    pub(super) fn over(&self, x: &Interval<E>) -> Option<(usize, Interval<E>)> {
        self.adopted.iter().enumerate().rev().find_map(|(index, (model, _))| Some((index, model.within(x)?)))
    }

    /// The newest on this side of a node.
    pub(super) fn beside(&self, node: NodeId, side: Side) -> Option<usize> {
        self.adopted
            .iter()
            .rposition(|(_, piece)| matches!(*piece, Piece::Beside(id, own) if id == node && own == side))
    }
}

//! What is left of the domain, in parts that become the boxes of a verdict.

use super::cell::{CellId, NodeId};
use super::root::RootKind;
use crate::interval::{Endpoint, Interval};
use crate::number::Round;

/// A part of the domain that may hold what is sought.
#[derive(Clone)]
pub(crate) struct Part<E> {
    pub(crate) place: Interval<E>,
    /// It holds `place`, and what a later stage needs to find a limit again.
    pub(super) support: Interval<E>,
    /// No minimiser in it has a lower value.
    pub(super) low: E,
    pub(crate) kind: RootKind,
    /// One of its nodes, to be shown for it.
    pub(crate) witness: Option<NodeId>,
    /// Whether it is wide by nature, as a plateau or a gap is, and not for lack of precision.
    pub(crate) is_flat: bool,
    /// Whether it is one node and nothing else.
    pub(crate) is_exact: bool,
    /// Whether it has a cell that is too wide, although rounding hides nothing at its ends or f has no bounds on it yet.
    pub(super) is_unfinished: bool,
}

impl<E: Endpoint> Part<E> {
    pub(super) fn new(place: Interval<E>, low: E, witness: Option<NodeId>) -> Self {
        let (support, kind) = (place.clone(), RootKind::Possible);
        Self { place, support, low, kind, witness, is_flat: false, is_exact: false, is_unfinished: false }
    }

    /// The same, rounded outward into another type.
    pub(super) fn convert<T: Endpoint>(&self, bits: u32) -> Part<T> {
        Part {
            place: self.place.convert(bits),
            support: self.support.convert(bits),
            low: self.low.convert(bits, Round::Down),
            kind: self.kind,
            witness: None,
            is_flat: self.is_flat,
            is_exact: self.is_exact,
            is_unfinished: self.is_unfinished,
        }
    }

    /// A union only ever claims less.
    fn join(&mut self, other: &Self, witness: Option<NodeId>) {
        (self.place, self.support) = (self.place.hull(&other.place), self.support.hull(&other.support));
        self.low = self.low.clone().lesser(other.low.clone());
        (self.kind, self.witness, self.is_exact) = (self.kind.together(other.kind), witness, false);
        self.is_flat |= other.is_flat;
        self.is_unfinished |= other.is_unfinished;
    }
}

/// The strategy's wishes for how an account is shown. The account is true whatever they are.
pub(crate) trait Presentation<E> {
    /// Whether a cell is wide by nature. Its box is then printed as a range, and no accuracy is asked of it.
    fn is_flat(&self, _: CellId) -> bool {
        false
    }

    /// Whether two neighbouring parts should be one box.
    fn belong_together(&self, _: &Part<E>, _: &Part<E>) -> bool {
        false
    }

    /// Whether the first node is the better one to show.
    fn prefers(&self, _: NodeId, _: NodeId) -> bool {
        true
    }

    /// The node to report as the minimiser. It counts only if its value is close to the best.
    fn best_node(&self, _: &[Part<E>], _enclosure: &Interval<E>) -> Option<NodeId> {
        None
    }
}

/// No wishes.
impl<E> Presentation<E> for () {}

/// The preferred one of some nodes.
pub(super) fn preferred<E>(
    nodes: impl Iterator<Item = NodeId>,
    wishes: &impl Presentation<E>,
) -> Option<NodeId> {
    nodes.reduce(|first, second| if wishes.prefers(first, second) { first } else { second })
}

/// Sorts parts, and joins those that touch or that belong together.
pub(super) fn joined<E: Endpoint>(mut parts: Vec<Part<E>>, wishes: &impl Presentation<E>) -> Vec<Part<E>> {
    parts.sort_by(|a, b| a.place.lo.order(&b.place.lo));
    parts.dedup_by(|next, kept| {
        let is_one = next.place.lo <= kept.place.hi || wishes.belong_together(kept, next);
        if is_one {
            kept.join(next, preferred(kept.witness.into_iter().chain(next.witness), wishes));
        }
        is_one
    });
    parts
}

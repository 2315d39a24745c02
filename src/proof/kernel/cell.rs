//! The domain is held as nodes, and cells between them.

use crate::enclosure::{Extent, Jet, Side};
use crate::interval::{Endpoint, Interval, Regularity};

pub(crate) type NodeId = u32;
pub(crate) type CellId = u32;

/// What a cell must be free of to leave.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Question {
    Minimisers,
    Roots,
    /// Points at which f is undefined.
    Holes,
}

/// An evaluated point, or a one-sided limit at one.
#[derive(Clone, Debug)]
pub(crate) struct Node<E> {
    /// Holds the point, which need not be a float. The node says nothing of the other numbers in it, with one
    /// exception: see `Ledger::are_nodes_numbers`.
    pub(crate) x: Interval<E>,
    pub(crate) value: Interval<E>,
    /// Holds f', or everything where f is not smooth.
    pub(crate) slope: Interval<E>,
    /// About f'', or NaN. It guides steps and bounds nothing.
    pub(crate) curvature: E,
    pub(crate) regularity: Regularity,
    /// For a limit, its place in the ledger's list of approaches.
    pub(crate) limit: Option<u32>,
    pub(super) models_seen: u32,
    /// Whether an expansion has shown that the point is not what is sought, though its bounds cannot tell.
    pub(super) is_excluded: bool,
    /// Whether it came without a pass over the data. No rule reads this.
    pub(crate) is_rough: bool,
}

impl<E: Endpoint> Node<E> {
    #[inline]
    pub(super) fn of_jet(x: Interval<E>, jet: Jet<E>, extent: Extent) -> Self {
        let is_smooth = jet.regularity == Regularity::Smooth;
        let has_curvature = is_smooth && extent == Extent::CurvedPoint;
        Self {
            x,
            value: jet.value,
            slope: if is_smooth { jet.slope } else { Interval::entire() },
            curvature: if has_curvature { jet.curvature.typical() } else { E::nan() },
            regularity: jet.regularity,
            limit: None,
            models_seen: 0,
            is_excluded: false,
            is_rough: false,
        }
    }

    #[inline]
    pub(crate) fn is_defined(&self) -> bool {
        self.regularity >= Regularity::Defined
    }

    /// Whether it is a point at which f may be 0.
    pub(crate) fn may_be_root(&self) -> bool {
        let is_point = self.regularity > Regularity::Undefined && self.limit.is_none();
        is_point && self.value.has_zero() && !self.is_excluded
    }

    /// Takes in what is known of f on a set that holds this point, and says whether that was news.
    #[inline]
    pub(super) fn narrow(&mut self, range: &Interval<E>, regularity: Regularity) -> bool {
        let is_known = self.is_defined() && range.covers(&self.value);
        if is_known || self.limit.is_some() || self.regularity == Regularity::Undefined {
            return false;
        }
        if regularity == Regularity::Undefined || !range.touches(&self.value) {
            self.regularity = Regularity::Undefined;
        } else {
            self.value = self.value.meet(range);
            self.regularity = self.regularity.max(regularity.min(Regularity::Defined));
        }
        true
    }

    /// Takes in another evaluation at the same point.
    pub(super) fn meet(&mut self, other: Self) {
        self.narrow(&other.value, other.regularity);
        if other.regularity == Regularity::Smooth {
            (self.slope, self.curvature) = (self.slope.meet(&other.slope), other.curvature);
            self.regularity = Regularity::Smooth;
        }
    }

    /// That of -f.
    pub(super) fn neg(&self) -> Self {
        Self { value: self.value.neg(), slope: self.slope.neg(), ..self.clone() }
    }
}

/// What a limit node stands for. Its value is one that f approaches, so it bounds the infimum from above as a value
/// of f does. The point itself keeps its own node.
pub(crate) struct Approach<E> {
    /// The node of the point that is approached, and the side from which.
    pub(crate) point: NodeId,
    pub(crate) side: Side,
    /// The Taylor model that continues f up to the point, if there is one.
    pub(super) model: Option<usize>,
    /// A part of the domain from which a later stage can find this limit again.
    pub(super) support: Interval<E>,
    /// Bounds on f very close to the point.
    pub(crate) far_range: Interval<E>,
    pub(crate) oscillates: bool,
}

/// The part of the domain between two nodes. It holds them both, unless one is a limit.
#[derive(Clone, Debug)]
pub(crate) struct Cell<E> {
    pub(crate) ends: [NodeId; 2],
    /// No minimiser that the cell answers for has a lower value.
    pub(crate) low: E,
    /// The jet of this cell, or else of the last ancestor that was measured.
    pub(crate) jet: Jet<E>,
    pub(crate) is_measured: bool,
    /// Where the lower bound is least, measured from the left node.
    pub(crate) dip: E,
    /// The part of the cell that holds all that is sought in it, if that is known.
    pub(crate) focus: Option<Interval<E>>,
    /// Whether f takes no values on it but those that it takes on a finite part of the domain.
    pub(super) repeats: bool,
}

impl<E: Endpoint> Cell<E> {
    /// One of which nothing is known.
    pub(super) fn new(ends: [NodeId; 2]) -> Self {
        let (low, jet, dip) = (-E::infinity(), Jet::unknown(), E::nan());
        Self { ends, low, jet, is_measured: false, dip, focus: None, repeats: false }
    }

    /// A part of it, for which its bounds still hold.
    #[inline]
    pub(super) fn part(self, ends: [NodeId; 2]) -> Self {
        Self { ends, is_measured: false, focus: None, repeats: false, ..self }
    }
}

//! The proof's lower bound on f, piece by piece, for traces and pictures.

use crate::interval::{Endpoint, Regularity};
use crate::number::{Float, Round};
use crate::proof::kernel::{Ledger, Node, View};
use crate::trial::{Step, Trial};

/// The lower bound on f between two nodes.
pub(crate) struct Leaf<F> {
    pub(crate) ends: [Trial<F>; 2],
    pub(crate) floor: F,
    /// The least second derivative, if f is smooth there.
    pub(crate) curvature: Option<F>,
}

impl<E: Endpoint> Leaf<E> {
    fn of(view: &View<'_, E>) -> Self {
        let has_slopes =
            view.is_smooth() && view.left.regularity.min(view.right.regularity) == Regularity::Smooth;
        // A continuous f is least at an end or at a minimiser inside.
        let inside = view.lower_bound().map_or_else(|_| E::infinity(), |(low, _)| low);
        let least = inside.lesser(view.left.value.lo.clone()).lesser(view.right.value.lo.clone());
        let floor = view.jet.value.lo.clone();
        Self {
            ends: [view.left, view.right].map(|node| as_trial(node, Step::Global)),
            floor: if view.is_continuous() { floor.greater(least) } else { floor },
            curvature: has_slopes.then(|| view.jet.curvature.lo.clone()),
        }
    }

    pub(crate) fn convert<F: Float>(&self, bits: u32) -> Leaf<F> {
        Leaf {
            ends: self.ends.each_ref().map(|end| end.convert(bits)),
            floor: self.floor.convert(bits, Round::Down),
            curvature: self.curvature.as_ref().map(|least| least.convert(bits, Round::Down)),
        }
    }
}

pub(super) fn as_trial<E: Endpoint>(node: &Node<E>, step: Step) -> Trial<E> {
    let f = if node.is_defined() { node.value.typical() } else { E::nan() };
    Trial::new(
        node.x.typical(),
        f,
        (node.regularity == Regularity::Smooth).then(|| node.slope.typical()),
        step,
    )
}

pub(super) fn leaves<E: Endpoint>(ledger: &Ledger<'_, E>) -> Vec<Leaf<E>> {
    let views = ledger.all_cells().map(|cell| ledger.view_of(cell));
    views.filter(|view| view.jet.regularity > Regularity::Undefined).map(|view| Leaf::of(&view)).collect()
}

//! Decides when a margin's terms cancel so much that a Taylor model is worth its cost.

use super::stage::{SERIES_EFFORT, Stage, Task};
use crate::enclosure::Jet;
use crate::interval::{Endpoint, Regularity};
use crate::proof::kernel::Node;
use crate::proof::kernel::claim::{Gauge, ModelId, Place, PointId};

/// Terms cancel if a jet is this many doublings wider than the ends of its cell explain.
const CANCELLING_DOUBLINGS: i32 = 6;

/// A halving takes three doublings off what a smooth cell's bound loses. With this many to go, a model is cheaper.
const COSTLY_DOUBLINGS: i32 = 9;

/// A model serves if its own width is this many doublings below the margin, or no more than that above rounding.
const SHARP_DOUBLINGS: i32 = 4;

/// A model has this many coefficients, and one more for each so many bits, up to the third number.
const FEWEST_TERMS: usize = 8;
const BITS_PER_TERM: usize = 12;
const MOST_TERMS: usize = 32;

/// A model reaches this many halvings of the width beyond its cell.
const OVERLAP_HALVINGS: i32 = 6;

pub(super) fn is_cancelling<E: Endpoint>(
    stage: &mut Stage<'_, '_, '_, E>,
    cell: PointId,
    margin: usize,
    jet: &Jet<E>,
) -> bool {
    let Some(ends) = stage.at_ends(cell, margin).filter(|ends| ends.iter().all(Node::is_defined)) else {
        return false;
    };
    let width = stage.cover.hull(Place::Cell(cell)).width();
    let reach = |node: &Node<E>| match node.slope.is_bounded() {
        true => node.value.magnitude() + node.slope.magnitude() * &width,
        false => node.value.magnitude(),
    };
    let explained = reach(&ends[0]).greater(reach(&ends[1]));
    let room = ends[0].value.mignitude().lesser(ends[1].value.mignitude());
    let is_costly = jet.regularity < Regularity::Smooth
        || jet.curvature.width() * &width * &width > room.scaled(COSTLY_DOUBLINGS);
    is_costly && jet.value.width() > explained.scaled(CANCELLING_DOUBLINGS)
}

/// Whether the remainder of a model is small at the ends of a cell, where it is largest.
fn is_sharp<E: Endpoint>(
    stage: &mut Stage<'_, '_, '_, E>,
    cell: PointId,
    margin: usize,
    model: ModelId,
) -> bool {
    stage.at_ends(cell, margin).is_some_and(|ends| {
        ends.iter().all(|end| {
            let allowed = end
                .value
                .mignitude()
                .scaled(-SHARP_DOUBLINGS)
                .greater(end.value.width().scaled(SHARP_DOUBLINGS));
            stage.cover.estimate_by(model, margin, &end.x).is_some_and(|bounds| bounds.width() <= allowed)
        })
    })
}

/// Measures a cell by the model of an ancestor. `None` if there is none, or if it no longer serves.
pub(super) fn measure_by_inherited<E: Endpoint>(
    stage: &mut Stage<'_, '_, '_, E>,
    task: &mut Task,
    margin: usize,
) -> Option<Jet<E>> {
    let place = task.models.iter().position(|(own, _)| *own == margin)?;
    let (_, model) = task.models[place];
    let jet = stage.cover.measure(task.cell, margin, Gauge::Model(model));
    if stage.hinges_on(Place::Cell(task.cell), margin) && !is_sharp(stage, task.cell, margin, model) {
        task.models.swap_remove(place);
        return None;
    }
    Some(jet)
}

/// Builds a model on the cell. If it serves, it measures the cell into `jet`, and is handed down.
pub(super) fn build<E: Endpoint>(
    stage: &mut Stage<'_, '_, '_, E>,
    task: &mut Task,
    margin: usize,
    jet: &mut Jet<E>,
) {
    let is_clear = stage.cover.ends(task.cell).into_iter().any(|end| stage.is_clear_at(end, margin));
    if !is_clear || task.depth < task.next_model_depth || task.models.iter().any(|(own, _)| *own == margin) {
        return;
    }
    let x = stage.cover.hull(Place::Cell(task.cell));
    let radius = x.width().half() + x.width().scaled(-OVERLAP_HALVINGS);
    let terms = (FEWEST_TERMS + stage.cover.bits() as usize / BITS_PER_TERM).min(MOST_TERMS);
    stage.effort += SERIES_EFFORT;
    match stage.cover.build_model(margin, x.middle(), &radius, terms) {
        Some(model) if is_sharp(stage, task.cell, margin, model) => {
            task.models.push((margin, model));
            *jet = stage.cover.measure(task.cell, margin, Gauge::Model(model));
        }
        // The piece holds a singularity, or is too wide.
        _ => task.next_model_depth = task.depth + 2,
    }
}

//! Saves passes over the rows of a long sum. A model of the sums and the bins of the data both give true jets, so any
//! choice here is sound. They are only wider, and are taken where that does not matter.

use super::cell::Question;
use super::models::Models;
use super::probe::Probe;
use crate::enclosure::{Extent, Jet};
use crate::interval::{Endpoint, Interval, Regularity};

/// A rough value may be this many doublings wider than f changes across its cell. So as cells shrink, their nodes get
/// passes, and the last best point has one.
const BLUR_DOUBLINGS: i32 = 8;

/// Whether its sign is sure, and its size within a factor of 2.
fn is_clear<E: Endpoint>(part: &Interval<E>) -> bool {
    part.width() < part.mignitude()
}

/// Whether the jet shows that its point is no answer, and is good enough for a cell of this width.
fn will_do<E: Endpoint>(jet: &Jet<E>, question: Question, width: &E) -> bool {
    let is_sharp = || jet.value.width() <= (jet.slope.mignitude() * width).scaled(BLUR_DOUBLINGS);
    jet.regularity == Regularity::Smooth
        && match question {
            Question::Minimisers => is_clear(&jet.slope) && is_sharp(),
            Question::Roots => is_clear(&jet.value),
            Question::Holes => true,
        }
}

/// The jet at a point of a cell of this width, with its curvature, if it can be had without a pass.
#[inline(never)]
pub(super) fn rough_point<E: Endpoint>(
    probe: &mut Probe<'_, E>,
    models: &Models<E>,
    question: Question,
    x: &Interval<E>,
    width: &E,
) -> Option<Jet<E>> {
    let model = models.over(x).map(|(index, t)| (&models.adopted[index].0, t));
    let jet = match model.filter(|(model, _)| model.is_of_sums) {
        Some((model, t)) => probe.through(model, x, &t, Extent::CurvedPoint),
        None => probe.binned(x, Extent::CurvedPoint)?,
    };
    will_do(&jet, question, width).then_some(jet)
}

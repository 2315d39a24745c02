//! Local improvement: every second step takes a span next to the best trial (step 4.2).

use super::partition::{Id, Partition};
use crate::method::{LocalSide, LocalStop};
use crate::number::Float;

#[derive(Clone)]
pub(crate) struct Improvement<F> {
    side: LocalSide,
    stop: LocalStop,
    /// The paper's delta, in units of x.
    shortest: F,
    /// The paper's flag.
    is_due: bool,
    /// The best trial at the last local step, if that step went to its right.
    went_right_of: Option<Id>,
}

impl<F: Float> Improvement<F> {
    pub(crate) fn new(side: LocalSide, stop: LocalStop, shortest: F) -> Self {
        Self { side, stop, shortest, is_due: false, went_right_of: None }
    }

    /// The span for this step, unless the step belongs to the global rule.
    pub(super) fn select(&mut self, partition: &Partition<F>, best: Id, accuracy: &F) -> Option<Id> {
        self.is_due = !self.is_due;
        if self.is_due {
            return None;
        }
        let (left, right) = (partition.previous(best), partition.next(best).map(|_| best));
        let prefers_right = match (self.side, left, right) {
            (LocalSide::Lower, Some(left), Some(right)) => {
                let level = partition.level();
                partition.characteristic(right, &level) < partition.characteristic(left, &level)
            }
            _ => self.went_right_of != Some(best),
        };
        self.went_right_of = prefers_right.then_some(best);
        let sides = if prefers_right { [right, left] } else { [left, right] };
        sides.into_iter().flatten().find(|&span| {
            let width = partition.ends(span).width();
            width > self.shortest || (self.stop == LocalStop::Local && width <= *accuracy)
        })
    }
}

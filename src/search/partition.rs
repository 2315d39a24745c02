//! The trials in order of x, and the Lipschitz constant of each span between two of them (steps 1 and 2).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::support::Ends;
use crate::method::{Estimate, Scheme};
use crate::number::{Float, Ordered};
use crate::trial::Trial;

/// The number of a trial, and of the span to its right.
pub(super) type Id = u32;

/// The trial at b, which has no span.
pub(super) const LAST: Id = 1;

/// Up to this many trials, looking at every span is faster than keeping heaps.
pub(super) const FEW_TRIALS: usize = 64;

/// The paper's parameters for step 2.
#[derive(Clone)]
pub(crate) struct Tuning<F> {
    pub(crate) estimate: Estimate,
    /// The paper's r, or the constant itself where it is known.
    pub(crate) factor: F,
    /// The paper's xi.
    pub(crate) least_rate: F,
}

/// A trial with the span to its right. In `f64` it is the size of a cache line.
#[derive(Clone)]
#[repr(align(64))]
struct Link<F> {
    trial: Trial<F>,
    /// Counts the changes to the span.
    version: u32,
    /// A trial without a neighbour names itself.
    previous: Id,
    next: Id,
    /// The paper's H_i or v_i.
    rate: F,
    /// The greatest rate of this span and its neighbours: the paper's lambda_i.
    local_rate: F,
}

#[derive(Clone)]
pub(super) struct Partition<F> {
    pub(super) scheme: Scheme,
    pub(super) tuning: Tuning<F>,
    links: Vec<Link<F>>,
    /// The paper's H^k, and where it was seen. Splitting a span cannot lower it, so it is a running maximum.
    pub(super) top_rate: (F, Id),
    /// The paper's X^max.
    longest: F,
    /// Each span under a width that it once had, for finding X^max among many.
    widths: BinaryHeap<(Ordered<F>, Reverse<Id>)>,
}

impl<F: Float> Partition<F> {
    pub(super) fn new(scheme: Scheme, tuning: Tuning<F>) -> Self {
        Self {
            scheme,
            tuning,
            links: Vec::with_capacity(FEW_TRIALS),
            top_rate: (F::zero(), 0),
            longest: F::zero(),
            widths: BinaryHeap::new(),
        }
    }

    #[inline]
    pub(super) fn trial(&self, id: Id) -> &Trial<F> {
        &self.links[id as usize].trial
    }

    /// In the order in which they were made.
    pub(super) fn trials(&self) -> impl Iterator<Item = &Trial<F>> {
        self.links.iter().map(|link| &link.trial)
    }

    /// The number of trials.
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.links.len()
    }

    #[inline]
    pub(super) fn version(&self, span: Id) -> u32 {
        self.links[span as usize].version
    }

    pub(super) fn is_left_of(&self, one: Id, other: Id) -> bool {
        self.trial(one).x < self.trial(other).x
    }

    #[inline]
    pub(super) fn previous(&self, id: Id) -> Option<Id> {
        Some(self.links[id as usize].previous).filter(|&other| other != id)
    }

    #[inline]
    pub(super) fn next(&self, id: Id) -> Option<Id> {
        Some(self.links[id as usize].next).filter(|&other| other != id)
    }

    #[inline]
    pub(super) fn ends(&self, span: Id) -> Ends<'_, F> {
        Ends { left: self.trial(span), right: self.trial(self.links[span as usize].next) }
    }

    pub(super) fn rate(&self, span: Id) -> &F {
        &self.links[span as usize].rate
    }

    /// Every span, in no particular order.
    #[inline]
    pub(super) fn spans(&self) -> impl Iterator<Item = Id> + use<F> {
        let count = if self.links.len() < 2 { 0 } else { self.links.len() as Id };
        (0..count).filter(|&id| id != LAST)
    }

    /// Puts `trial` to the right of trial `after`, and returns the spans that this makes.
    #[inline]
    pub(super) fn insert(&mut self, after: Id, trial: Trial<F>) -> impl Iterator<Item = Id> + Clone + use<F> {
        let id = self.len() as Id;
        self.links.push(Link {
            trial,
            version: 0,
            previous: after,
            next: id,
            rate: F::zero(),
            local_rate: F::zero(),
        });
        if let Some(next) = self.next(after) {
            self.links[id as usize].next = next;
            self.links[next as usize].previous = id;
        }
        self.links[after as usize].next = id;
        self.links[after as usize].version += 1;
        [after, id].into_iter().take(id.min(2) as usize)
    }

    #[inline]
    pub(super) fn set_rate(&mut self, span: Id, rate: F) {
        if rate > self.top_rate.0 {
            self.top_rate = (rate.clone(), span);
        }
        self.links[span as usize].rate = rate;
    }

    /// Finishes the split of `span`, once both halves have their rates, and names every span that changed.
    #[inline]
    pub(super) fn retune(&mut self, span: Id, mut changed: impl FnMut(Id)) {
        let newest = self.len() as Id - 1;
        let halves = [span, newest];
        if self.tuning.estimate != Estimate::LocalTuning {
            return halves.into_iter().filter(|&id| id != LAST).for_each(changed);
        }
        for id in [self.links[span as usize].previous, span, newest, self.links[newest as usize].next] {
            let link = &self.links[id as usize];
            let local_rate = link
                .rate
                .clone()
                .greater(self.rate(link.previous).clone())
                .greater(self.rate(link.next).clone());
            if id != LAST && (halves.contains(&id) || local_rate != link.local_rate) {
                self.links[id as usize].local_rate = local_rate;
                self.links[id as usize].version += 1;
                changed(id);
            }
        }
        self.measure_longest(span, newest);
    }

    fn measure_longest(&mut self, span: Id, newest: Id) {
        if self.len() <= FEW_TRIALS {
            if newest == LAST || self.ends(newest).right.x.sub_near(&self.trial(span).x) >= self.longest {
                self.longest = self.spans().map(|id| self.ends(id).width()).fold(F::zero(), F::greater);
            }
            return;
        }
        let entry = |partition: &Self, id| (Ordered(partition.ends(id).width()), Reverse(id));
        if self.widths.is_empty() {
            self.widths = self.spans().map(|id| entry(self, id)).collect();
        } else {
            self.widths.push(entry(self, newest));
        }
        while let Some((Ordered(width), Reverse(id))) = self.widths.peek() {
            let current = entry(self, *id);
            if current.0.0 == *width {
                self.longest = current.0.0;
                return;
            }
            self.widths.pop();
            self.widths.push(current);
        }
    }

    /// The one number through which the whole run affects every span's constant. It never falls.
    #[inline]
    pub(super) fn level(&self) -> F {
        match self.tuning.estimate {
            Estimate::Known => F::zero(),
            Estimate::Global => self.top_rate.0.clone(),
            Estimate::LocalTuning => self.top_rate.0.div_near(&self.longest),
        }
    }

    /// The span's l_i or m_i at a level.
    #[inline]
    pub(super) fn constant(&self, span: Id, level: &F) -> F {
        let rate = match self.tuning.estimate {
            Estimate::Known => return self.tuning.factor.clone(),
            Estimate::Global => level.clone(),
            Estimate::LocalTuning => {
                (self.ends(span).width() * level).greater(self.links[span as usize].local_rate.clone())
            }
        };
        rate.greater(self.tuning.least_rate.clone()) * &self.tuning.factor
    }

    #[inline]
    pub(super) fn characteristic(&self, span: Id, level: &F) -> F {
        self.ends(span).characteristic(self.scheme, &self.constant(span, level))
    }
}

//! Finds the span with the lowest characteristic, the leftmost on a tie (step 4.1).
//!
//! A rise of the partition's level lowers every characteristic, so a plain heap would be rebuilt at almost
//! every trial of local tuning. Here each of a few heaps is keyed by the characteristic at a *horizon*, a level
//! still to come. Until the level passes it, those keys are lower bounds. A span moves to a heap with a nearer
//! horizon only when its bound is the lowest of all, and it is chosen only from the heap of exact keys.

use super::heap::{Entry, Heap};
use super::partition::{FEW_TRIALS, Id, Partition};
use crate::method::{Estimate, Scheme};
use crate::number::Float;

/// The horizon of each heap after the exact one is the level times 1 + 2^this.
const MARGINS: [i32; 5] = [-15, -10, -5, -3, -1];

const BATCH: usize = 16;

#[derive(Clone)]
struct Tier<F> {
    horizon: F,
    heap: Heap<F>,
}

#[derive(Clone)]
pub(super) struct Queue<F> {
    /// While the trials are few: the characteristic of each span, and the constant that it was computed with.
    characteristics: Vec<F>,
    constants: Vec<F>,
    /// From the exact heap to the farthest horizon. Empty while the trials are few.
    tiers: Vec<Tier<F>>,
    changed: Vec<Id>,
    /// The characteristic of the span that was chosen last.
    last_key: F,
    level: F,
}

impl<F: Float> Queue<F> {
    pub(super) fn new() -> Self {
        let (characteristics, constants) = (Vec::with_capacity(FEW_TRIALS), Vec::with_capacity(FEW_TRIALS));
        Self {
            characteristics,
            constants,
            tiers: Vec::new(),
            changed: Vec::with_capacity(8),
            last_key: -F::infinity(),
            level: F::nan(),
        }
    }

    /// Notes that a span is new, or has new ends or a new local rate.
    #[inline]
    pub(super) fn touch(&mut self, span: Id) {
        self.changed.push(span);
    }

    /// The span to split next. The caller splits it, or ends the search.
    #[inline]
    pub(super) fn lowest(&mut self, partition: &Partition<F>, level: F) -> Id {
        let has_risen = level != self.level;
        self.level = level;
        if partition.len() <= FEW_TRIALS { self.scan(partition, has_risen) } else { self.pull(partition) }
    }

    fn scan(&mut self, partition: &Partition<F>, has_risen: bool) -> Id {
        self.characteristics.resize_with(partition.len(), F::infinity);
        self.constants.resize_with(partition.len(), F::nan);
        let mut renew = |span: Id, is_stale: bool| {
            let (place, constant) = (span as usize, partition.constant(span, &self.level));
            if is_stale || constant != self.constants[place] {
                self.characteristics[place] =
                    partition.ends(span).characteristic(partition.scheme, &constant);
                self.constants[place] = constant;
            }
        };
        self.changed.drain(..).for_each(|span| renew(span, true));
        if has_risen {
            partition.spans().for_each(|span| renew(span, false));
        }
        let least = self
            .characteristics
            .iter()
            .fold(&self.characteristics[0], |least, other| if other < least { other } else { least });
        let ties = partition.spans().filter(|&span| self.characteristics[span as usize] == *least);
        ties.reduce(|a, b| if partition.is_left_of(b, a) { b } else { a }).unwrap_or(0)
    }

    /// A lower bound on the span's characteristic until the level passes the tier's horizon.
    #[inline(always)]
    fn entry(&self, partition: &Partition<F>, span: Id, tier: usize) -> Entry<F> {
        let (ends, constant) = (partition.ends(span), partition.constant(span, &self.tiers[tier].horizon));
        let mut key = ends.characteristic(partition.scheme, &constant);
        if tier > 0 && partition.scheme == Scheme::Smooth {
            // The rounded characteristic need not fall as the constant rises, so the bound leaves it room.
            let size = key.abs() + ends.right.f.abs() + constant * ends.width() * ends.width();
            key -= size.scaled(5 - size.bits() as i32);
        }
        Entry { key, span, version: partition.version(span) }
    }

    /// Puts an entry for `tier` into the farthest heap from which it would not be pulled again at once.
    #[inline]
    fn place(&mut self, partition: &Partition<F>, mut entry: Entry<F>, mut tier: usize) {
        while tier > 0 && entry.key <= self.last_key {
            tier -= 1;
            entry = self.entry(partition, entry.span, tier);
        }
        self.tiers[tier].heap.push(entry, partition);
    }

    fn place_changed(&mut self, partition: &Partition<F>, tier: usize) {
        let mut changed = std::mem::take(&mut self.changed);
        for spans in changed.chunks(BATCH) {
            // Keys first: their reads from memory overlap, which the branches of a heap would prevent.
            let entries: [_; BATCH] =
                std::array::from_fn(|place| Some(self.entry(partition, *spans.get(place)?, tier)));
            entries.into_iter().flatten().for_each(|entry| self.place(partition, entry, tier));
        }
        changed.clear();
        self.changed = changed;
    }

    /// Gives new horizons to the heaps that the level has passed, and marks their spans as changed.
    fn raise(&mut self, partition: &Partition<F>) {
        let passed = self.tiers.iter().take_while(|tier| tier.horizon < self.level).count();
        let has_passed_all = passed == self.tiers.len();
        for tier in (0..passed).rev() {
            let margin = if tier == 0 { F::zero() } else { self.level.scaled(MARGINS[tier - 1]) };
            let next = self.tiers.get(tier + 1).map_or_else(F::infinity, |next| next.horizon.clone());
            self.tiers[tier].horizon = (margin + &self.level).lesser(next);
            let entries =
                self.tiers[tier].heap.drain().filter(|entry| !has_passed_all && entry.is_current(partition));
            self.changed.extend(entries.map(|entry| entry.span));
        }
        if has_passed_all {
            self.changed = partition.spans().collect();
        } else {
            // In this order the spans lie in memory.
            self.changed.sort_unstable();
        }
    }

    fn pull(&mut self, partition: &Partition<F>) -> Id {
        if self.tiers.is_empty() {
            let count = if partition.tuning.estimate == Estimate::Known { 1 } else { MARGINS.len() + 1 };
            self.tiers.resize_with(count, || Tier { horizon: -F::infinity(), heap: Heap::new() });
        }
        self.raise(partition);
        self.place_changed(partition, self.tiers.len() - 1);
        if self.tiers.iter().map(|tier| tier.heap.len()).sum::<usize>() > 2 * partition.len() {
            self.tiers.iter_mut().for_each(|tier| tier.heap.drop_stale(partition));
        }
        loop {
            let firsts =
                self.tiers.iter().enumerate().filter_map(|(place, tier)| Some((tier.heap.first()?, place)));
            let first = firsts.reduce(|a, b| if b.0.precedes(a.0, partition) { b } else { a });
            let tier = first.expect("every span has an entry").1;
            let heap = &mut self.tiers[tier].heap;
            if tier == 0 {
                let entry = heap.remove_first(partition);
                if entry.is_current(partition) {
                    self.last_key = entry.key;
                    return entry.span;
                }
                continue;
            }
            // The next few would soon follow, and together they wait for memory only once.
            let lowest: [_; BATCH] =
                std::array::from_fn(|_| heap.first().is_some().then(|| heap.remove_first(partition)));
            self.changed.extend(
                lowest.iter().flatten().filter(|entry| entry.is_current(partition)).map(|entry| entry.span),
            );
            self.place_changed(partition, tier - 1);
        }
    }
}

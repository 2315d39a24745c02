//! Finds the span with the lowest characteristic, the leftmost on a tie (step 4.1).
//!
//! A rise of the partition's level lowers every characteristic, so a plain heap would be rebuilt at almost
//! every trial of local tuning. Here each of a few heaps is keyed by the characteristic at a *horizon*, a level
//! still to come. Until the level passes it, those keys are lower bounds. A span moves to a heap with a nearer
//! horizon only when its bound is the lowest of all, and it is chosen only from the heap of exact keys.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::partition::{FEW_TRIALS, Id, Partition};
use crate::method::Scheme;
use crate::number::{Float, Ordered};

/// The horizon of each heap after the exact one is the level times 1 + 2^this.
const MARGINS: [i32; 6] = [-18, -15, -12, -9, -6, -3];

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Entry<Key> {
    key: Key,
    left: Key,
    span: Id,
    version: u32,
}

struct Tier<F: Float> {
    horizon: F,
    heap: BinaryHeap<Reverse<Entry<Ordered<F>>>>,
}

/// While the trials are few: a characteristic, and the constant that it was computed with.
struct Memo<F> {
    constant: F,
    characteristic: F,
}

pub(super) struct Queue<F: Float> {
    memos: Vec<Option<Memo<F>>>,
    /// From the exact heap to the farthest horizon. Empty while the trials are few.
    tiers: Vec<Tier<F>>,
    /// An entry counts only while it has its span's version.
    versions: Vec<u32>,
    changed: Vec<Id>,
}

impl<F: Float> Queue<F> {
    pub(super) fn new() -> Self {
        Self {
            memos: Vec::with_capacity(FEW_TRIALS + 1),
            tiers: Vec::new(),
            versions: Vec::new(),
            changed: Vec::new(),
        }
    }

    /// Notes that a span is new, or has new ends or a new local rate.
    #[inline]
    pub(super) fn touch(&mut self, span: Id) {
        if !self.tiers.is_empty() {
            self.changed.push(span);
        } else if let Some(memo) = self.memos.get_mut(span as usize) {
            *memo = None;
        }
    }

    #[inline]
    pub(super) fn lowest(&mut self, partition: &Partition<F>) -> Id {
        if partition.trials.len() <= FEW_TRIALS { self.scan(partition) } else { self.pull(partition) }
    }

    fn scan(&mut self, partition: &Partition<F>) -> Id {
        self.memos.resize_with(partition.trials.len(), || None);
        let (level, mut lowest, mut least) = (partition.level(), 0, F::infinity());
        for span in partition.spans() {
            let constant = partition.constant(span, &level);
            let memo = match &mut self.memos[span as usize] {
                Some(memo) if memo.constant == constant => memo,
                stale => {
                    let characteristic = partition.ends(span).characteristic(partition.scheme, &constant);
                    stale.insert(Memo { constant, characteristic })
                }
            };
            if memo.characteristic <= least
                && (memo.characteristic < least || partition.trial(span).x < partition.trial(lowest).x)
            {
                least.clone_from(&memo.characteristic);
                lowest = span;
            }
        }
        lowest
    }

    fn push(&mut self, partition: &Partition<F>, span: Id, tier: usize) {
        let (ends, constant) = (partition.ends(span), partition.constant(span, &self.tiers[tier].horizon));
        let mut key = ends.characteristic(partition.scheme, &constant);
        if tier > 0 && partition.scheme == Scheme::Smooth {
            // The rounded characteristic need not fall as the constant rises, so the bound leaves it room.
            let size = key.abs() + ends.right.f.abs() + constant * ends.width() * ends.width();
            key -= size.scaled(5 - size.bits() as i32);
        }
        let entry = Entry {
            key: Ordered(key),
            left: Ordered(ends.left.x.clone()),
            span,
            version: self.versions[span as usize],
        };
        self.tiers[tier].heap.push(Reverse(entry));
    }

    /// Empties the heaps whose horizons the level has passed into the first that still holds.
    fn raise(&mut self, partition: &Partition<F>, level: &F) {
        let passed = self.tiers.iter().take_while(|tier| tier.horizon < *level).count();
        let mut spans = Vec::new();
        for tier in (0..passed).rev() {
            let horizon = if tier == 0 { level.clone() } else { level.scaled(MARGINS[tier - 1]) + level };
            let next = self.tiers.get(tier + 1).map_or_else(F::infinity, |next| next.horizon.clone());
            self.tiers[tier].horizon = horizon.lesser(next);
            let current = self.tiers[tier]
                .heap
                .drain()
                .filter(|entry| entry.0.version == self.versions[entry.0.span as usize]);
            spans.extend(current.map(|entry| entry.0.span));
        }
        spans.into_iter().for_each(|span| self.push(partition, span, passed.min(MARGINS.len())));
    }

    fn pull(&mut self, partition: &Partition<F>) -> Id {
        let level = partition.level();
        self.versions.resize(partition.trials.len(), 0);
        if self.tiers.is_empty() {
            self.tiers
                .resize_with(MARGINS.len() + 1, || Tier { horizon: level.clone(), heap: BinaryHeap::new() });
            self.changed.extend(partition.spans());
        }
        self.raise(partition, &level);
        while let Some(span) = self.changed.pop() {
            self.versions[span as usize] += 1;
            self.push(partition, span, 0);
        }
        if self.tiers.iter().map(|tier| tier.heap.len()).sum::<usize>() > self.versions.len() * 3 / 2 {
            for tier in &mut self.tiers {
                tier.heap.retain(|entry| entry.0.version == self.versions[entry.0.span as usize]);
            }
        }
        loop {
            let tops =
                self.tiers.iter().enumerate().filter_map(|(place, tier)| Some((&tier.heap.peek()?.0, place)));
            let (&Entry { span, version, .. }, tier) = tops.min().expect("every span has an entry");
            let is_current = version == self.versions[span as usize];
            if is_current && tier == 0 {
                return span;
            }
            self.tiers[tier].heap.pop();
            if is_current {
                self.push(partition, span, tier - 1);
            }
        }
    }
}

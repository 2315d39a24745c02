//! A heap of spans. It has four children to a node and small entries, since a long run waits mostly for memory.

use super::partition::{Id, Partition};
use crate::number::Float;

const CHILDREN: usize = 4;

#[derive(Clone)]
pub(super) struct Entry<F> {
    pub(super) key: F,
    pub(super) span: Id,
    pub(super) version: u32,
}

impl<F: Float> Entry<F> {
    #[inline]
    pub(super) fn is_current(&self, partition: &Partition<F>) -> bool {
        self.version == partition.version(self.span)
    }

    /// The lower key comes first, and the span further left on a tie.
    #[inline(always)]
    pub(super) fn precedes(&self, other: &Self, partition: &Partition<F>) -> bool {
        if self.key == other.key { partition.is_left_of(self.span, other.span) } else { self.key < other.key }
    }
}

#[derive(Clone)]
pub(super) struct Heap<F>(Vec<Entry<F>>);

impl<F: Float> Heap<F> {
    pub(super) fn new() -> Self {
        Self(Vec::new())
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn first(&self) -> Option<&Entry<F>> {
        self.0.first()
    }

    pub(super) fn drain(&mut self) -> impl Iterator<Item = Entry<F>> {
        self.0.drain(..)
    }

    #[inline]
    fn lift(&mut self, mut place: usize, partition: &Partition<F>) {
        while place > 0 && self.0[place].precedes(&self.0[(place - 1) / CHILDREN], partition) {
            self.0.swap(place, (place - 1) / CHILDREN);
            place = (place - 1) / CHILDREN;
        }
    }

    pub(super) fn push(&mut self, entry: Entry<F>, partition: &Partition<F>) {
        self.0.push(entry);
        self.lift(self.0.len() - 1, partition);
    }

    /// The last entry almost always belongs near the bottom, so it sinks all the way and is then lifted.
    pub(super) fn remove_first(&mut self, partition: &Partition<F>) -> Entry<F> {
        let (first, entries, mut place) = (self.0.swap_remove(0), &mut self.0, 0);
        while CHILDREN * place + 1 < entries.len() {
            let children = CHILDREN * place + 1..entries.len().min(CHILDREN * place + 1 + CHILDREN);
            let earlier = |a: usize, b: usize| {
                std::hint::select_unpredictable(entries[b].precedes(&entries[a], partition), b, a)
            };
            let child = children.reduce(earlier).unwrap_or(place);
            entries.swap(place, child);
            place = child;
        }
        self.lift(place, partition);
        first
    }

    pub(super) fn drop_stale(&mut self, partition: &Partition<F>) {
        self.0.retain(|entry| entry.is_current(partition));
        (0..self.0.len()).for_each(|place| self.lift(place, partition));
    }
}

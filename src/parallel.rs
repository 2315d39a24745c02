//! Shares jobs out among threads that live for one call. A pool would not survive a `fork`, which Python users rely on.

use std::cell::Cell;
use std::num::NonZero;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError, mpsc};
use std::thread::{self, Builder};

/// Enough for the deepest formula. Pages that are not touched cost nothing.
const STACK_BYTES: usize = 16 << 20;

/// More threads than this would only wait for each other.
const MOST_THREADS: usize = 1024;

thread_local! {
    /// Whether this thread is one of several that share jobs.
    static IS_SHARING: Cell<bool> = const { Cell::new(false) };
}

/// How many threads may work: as many as `RAYON_NUM_THREADS` says, or one for each core. Inside a shared job it is one.
pub(crate) fn threads() -> usize {
    static CORES: OnceLock<usize> = OnceLock::new();
    if IS_SHARING.get() {
        return 1;
    }
    let asked = std::env::var("RAYON_NUM_THREADS").ok().and_then(|count| count.parse().ok());
    let cores = || *CORES.get_or_init(|| thread::available_parallelism().map_or(1, NonZero::get));
    asked.map_or_else(cores, NonZero::get).min(MOST_THREADS)
}

/// Marks this thread as sharing, until it is dropped. It holds what the mark was before.
struct Sharing(bool);

impl Drop for Sharing {
    fn drop(&mut self) {
        IS_SHARING.set(self.0);
    }
}

/// Does every job once, on this thread and as many more as the system allows, up to `threads` in all. Each thread has
/// a workspace of its own from `start`. A thread starts in this one's floating-point mode, or in the default one.
pub(crate) fn share<Job, Workspace>(
    jobs: impl Iterator<Item = Job> + Send,
    threads: usize,
    start: impl Fn() -> Workspace + Sync,
    work: impl Fn(&mut Workspace, Job) + Sync,
) {
    let jobs = Mutex::new(jobs);
    let next = || jobs.lock().unwrap_or_else(PoisonError::into_inner).next();
    let work_through = || {
        let _sharing = Sharing(IS_SHARING.replace(IS_SHARING.get() || threads > 1));
        let mut workspace = None;
        while let Some(job) = next() {
            work(workspace.get_or_insert_with(&start), job);
        }
    };
    if threads <= 1 {
        return work_through();
    }
    thread::scope(|scope| {
        for _ in 1..threads {
            if Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work_through).is_err() {
                break;
            }
        }
        work_through();
    });
}

/// The results of `count` numbered jobs, in order. Unlike [`share`], this does not wait for a thread that has yet to
/// start, which on a busy machine takes longer than a short job.
pub(crate) fn map<Workspace, Done: Send + 'static>(
    count: usize,
    threads: usize,
    start: impl Fn() -> Workspace + Send + Sync + 'static,
    work: impl Fn(&mut Workspace, usize) -> Done + Send + Sync + 'static,
) -> Vec<Done> {
    let taken = AtomicUsize::new(0);
    let work_through = Arc::new(move || {
        let mut workspace = None;
        let jobs =
            std::iter::repeat_with(|| taken.fetch_add(1, Ordering::Relaxed)).take_while(|&job| job < count);
        jobs.map(|job| (job, work(workspace.get_or_insert_with(&start), job))).collect::<Vec<_>>()
    });
    let (sender, receiver) = mpsc::channel();
    for _ in 1..threads {
        let (work_through, sender) = (Arc::clone(&work_through), sender.clone());
        // A thread that comes too late has no jobs, and nobody to tell.
        if Builder::new().spawn(move || _ = sender.send(work_through())).is_err() {
            break;
        }
    }
    drop(sender);
    let mut done = work_through();
    while done.len() < count {
        done.extend(receiver.recv().expect("a thread has panicked in its job"));
    }
    done.sort_unstable_by_key(|&(job, _)| job);
    done.into_iter().map(|(_, result)| result).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_job_is_done_once_and_starts_no_more_threads() {
        for count in [1, 2, 5] {
            let (mut done, outside) = (vec![(0, 0); 1000], threads());
            share(done.iter_mut(), count, || (), |(), job| *job = (job.0 + 1, threads()));
            assert!(done.iter().all(|&job| job == (1, if count == 1 { outside } else { 1 })));
            assert_eq!(threads(), outside);
        }
    }

    #[test]
    fn results_come_in_the_order_of_their_jobs() {
        for (count, threads) in [(0, 2), (1, 3), (5_000, 1), (5_000, 4)] {
            assert_eq!(map(count, threads, || (), |(), job| job), (0..count).collect::<Vec<_>>());
        }
    }
}

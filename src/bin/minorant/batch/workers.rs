//! The threads that solve a batch: as many of those wanted as the system allows.

use std::io;
use std::num::NonZero;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex};
use std::thread::{self, Builder};

use crate::watch::{STACK_BYTES, locked};

/// The address space that a thread should find: its stack, the 64 MiB that glibc maps for its heap, and room to grow.
const BYTES_FOR_EACH: usize = STACK_BYTES + (128 << 20);

/// More threads than this would only wait for each other.
const MOST_THREADS: usize = 1024;

type Job = Box<dyn FnOnce() + Send>;

pub struct Workers(Sender<Job>);

/// How many threads to try. Under a cap on memory, stacks that just fit would leave nothing for the work.
pub fn affordable() -> usize {
    let asked = std::env::var("RAYON_NUM_THREADS").ok().and_then(|count| count.parse().ok());
    let wanted = asked.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZero::get);
    let reserve = |_| {
        let mut space = Vec::<u8>::new();
        space.try_reserve_exact(BYTES_FOR_EACH).ok().map(|()| std::hint::black_box(space))
    };
    let reserved: Vec<Vec<u8>> = (0..wanted.min(MOST_THREADS)).map_while(reserve).collect();
    reserved.len().max(1)
}

fn work(jobs: &Mutex<Receiver<Job>>) {
    let next = || locked(jobs).recv().ok();
    while let Some(job) = next() {
        job();
    }
}

impl Workers {
    /// Starts up to `count` threads, and fails only if there can be none.
    pub fn start(count: usize) -> io::Result<Self> {
        let (sender, receiver) = channel();
        let jobs = Arc::new(Mutex::new(receiver));
        let start_one = || {
            let jobs = Arc::clone(&jobs);
            Builder::new().stack_size(STACK_BYTES).spawn(move || work(&jobs))
        };
        start_one()?;
        let _ = (1..count).try_for_each(|_| start_one().map(drop));
        Ok(Self(sender))
    }

    /// Jobs start in the order in which they are given.
    pub fn give(&self, job: impl FnOnce() + Send + 'static) {
        // Should every thread have panicked, the job is dropped, which whoever waits for it sees.
        let _ = self.0.send(Box::new(job));
    }
}

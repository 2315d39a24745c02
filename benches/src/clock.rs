//! Timing. The two sides of a ratio take turns, and each keeps its best round, which drops most of the noise.

use std::hint::black_box;
use std::time::Instant;

const ROUNDS: usize = 15;
const ROUND_SECONDS: f64 = 0.002;

/// The seconds for one call, over a round of calls.
fn round<T>(work: &mut impl FnMut() -> T) -> f64 {
    let (start, mut calls) = (Instant::now(), 0_u32);
    loop {
        let more = calls / 2 + 1;
        (0..more).for_each(|_| drop(black_box(work())));
        calls += more;
        if start.elapsed().as_secs_f64() >= ROUND_SECONDS {
            return start.elapsed().as_secs_f64() / f64::from(calls);
        }
    }
}

pub fn seconds<T>(mut work: impl FnMut() -> T) -> f64 {
    (0..ROUNDS).map(|_| round(&mut work)).fold(f64::INFINITY, f64::min)
}

pub fn race<A, B>(mut first: impl FnMut() -> A, mut second: impl FnMut() -> B) -> [f64; 2] {
    (0..ROUNDS).fold([f64::INFINITY; 2], |[a, b], _| [a.min(round(&mut first)), b.min(round(&mut second))])
}

pub fn readable(seconds: f64) -> String {
    match seconds {
        ..1e-6 => format!("{:.1} ns", seconds * 1e9),
        ..1e-3 => format!("{:.1} us", seconds * 1e6),
        _ => format!("{:.1} ms", seconds * 1e3),
    }
}

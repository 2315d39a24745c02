//! `minorant batch --json` on one worker thread. `scripts/bench` names the binary in `MINORANT`.

use std::process::{Command, Stdio};
use std::time::Instant;

use minorant::problems::Problem;

/// Enough to make starting the process a small part.
const ROWS: u32 = 10_000;
const ROUNDS: usize = 5;

fn seconds_per_row(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64() / f64::from(ROWS)
}

/// The seconds for one row, and for one call of `library`. Both sides do all rows in each round, since the best
/// of many short rounds would escape noise that a long one cannot.
pub fn race(problem: &Problem, mut library: impl FnMut()) -> [f64; 2] {
    let path = std::env::temp_dir().join(format!("minorant-benchmark-{}.csv", std::process::id()));
    let (a, b) = problem.range().into_inner();
    let rows = format!("\"{}\",{a},{b}\n", problem.formula()).repeat(ROWS as usize);
    std::fs::write(&path, format!("formula,a,b\n{rows}")).unwrap();
    let mut command = Command::new(std::env::var_os("MINORANT").expect("scripts/bench sets MINORANT"));
    command.args(["batch", "--json"]).arg(&path).env("RAYON_NUM_THREADS", "1");
    command.stdout(Stdio::null()).stderr(Stdio::null());
    let best = (0..ROUNDS).fold([f64::INFINITY; 2], |[row, call], _| {
        let next_row = seconds_per_row(|| assert!(command.status().unwrap().success()));
        let next_call = seconds_per_row(|| (0..ROWS).for_each(|_| library()));
        [row.min(next_row), call.min(next_call)]
    });
    std::fs::remove_file(path).unwrap();
    best
}

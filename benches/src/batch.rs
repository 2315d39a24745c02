//! `minorant batch --json` on one worker thread. `scripts/bench` names the binary in `MINORANT`.

use std::process::{Command, Stdio};
use std::time::Instant;

use minorant::problems::Problem;

use crate::clock;

/// Enough to make starting the process a small part.
const ROWS: u32 = 10_000;
const ROUNDS: usize = 3;

/// The seconds for one row, and for one call of `library`.
pub fn race(problem: &Problem, mut library: impl FnMut()) -> [f64; 2] {
    let path = std::env::temp_dir().join(format!("minorant-benchmark-{}.csv", std::process::id()));
    let (a, b) = problem.range().into_inner();
    let rows = format!("\"{}\",{a},{b}\n", problem.formula()).repeat(ROWS as usize);
    std::fs::write(&path, format!("formula,a,b\n{rows}")).unwrap();
    let mut command = Command::new(std::env::var_os("MINORANT").expect("scripts/bench sets MINORANT"));
    command.args(["batch", "--json"]).arg(&path).env("RAYON_NUM_THREADS", "1");
    command.stdout(Stdio::null()).stderr(Stdio::null());
    let best = (0..ROUNDS).fold([f64::INFINITY; 2], |[row, call], _| {
        let start = Instant::now();
        assert!(command.status().unwrap().success());
        [row.min(start.elapsed().as_secs_f64() / f64::from(ROWS)), call.min(clock::seconds(&mut library))]
    });
    std::fs::remove_file(path).unwrap();
    best
}

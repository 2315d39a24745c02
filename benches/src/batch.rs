//! `minorant batch --json` on rows that share one formula. `scripts/bench` names the binary in `MINORANT`.

use std::process::{Command, Stdio};
use std::time::Instant;

use minorant::problems::Problem;
use minorant::{Element, Elementwise, Formula, Solver, Status};

/// Enough to make starting the process a small part.
const ROWS: u32 = 10_000;
const ROUNDS: usize = 5;

/// The problem times a factor `k`, which differs from row to row.
struct Family {
    text: String,
    ends: [&'static str; 2],
    factors: Vec<String>,
}

fn seconds_per_row(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64() / f64::from(ROWS)
}

impl Family {
    fn of(problem: &Problem) -> Self {
        let factors = (0..ROWS).map(|row| format!("1.{row:04}")).collect();
        Self {
            text: format!("k*({})", problem.formula()),
            ends: problem.range().into_inner().into(),
            factors,
        }
    }

    fn formula(&self) -> Formula {
        Formula::parse_with(&self.text, [("k", 1)]).unwrap()
    }

    /// The seconds for one row, and for one problem in `library`, which solves them all. Both sides do all rows in
    /// each round, since the best of many short rounds would escape noise that a long one cannot.
    fn race(&self, threads: Option<&str>, mut library: impl FnMut()) -> [f64; 2] {
        let path = std::env::temp_dir().join(format!("minorant-benchmark-{}.csv", std::process::id()));
        let Self { text, ends: [a, b], factors } = self;
        let rows: String = factors.iter().map(|k| format!("\"{text}\",{a},{b},{k}\n")).collect();
        std::fs::write(&path, format!("formula,a,b,k\n{rows}")).unwrap();
        let mut command = Command::new(std::env::var_os("MINORANT").expect("scripts/bench sets MINORANT"));
        command.args(["batch", "--json"]).arg(&path).envs(threads.map(|count| ("RAYON_NUM_THREADS", count)));
        command.stdout(Stdio::null()).stderr(Stdio::null());
        let best = (0..ROUNDS).fold([f64::INFINITY; 2], |[row, call], _| {
            let next_row = seconds_per_row(|| assert!(command.status().unwrap().success()));
            [row.min(next_row), call.min(seconds_per_row(&mut library))]
        });
        std::fs::remove_file(path).unwrap();
        best
    }
}

/// On one worker thread, beside `Formula::set` and `Solver::minimize` on one compiled formula, with the same decimals.
pub fn beside_loop(problem: &Problem) -> [f64; 2] {
    let (family, solver) = (Family::of(problem), Solver::new());
    let (mut formula, [a, b]) = (family.formula(), family.ends);
    family.race(Some("1"), || {
        for k in &family.factors {
            formula.set("k", k).unwrap();
            assert_eq!(solver.minimize(&formula, a..=b).unwrap().status(), Status::Proven);
        }
    })
}

/// On all cores, beside `Solver::minimize_each` on the nearest floats.
pub fn beside_array(problem: &Problem) -> [f64; 2] {
    let family = Family::of(problem);
    let (formula, [a, b]) = (family.formula(), family.ends.map(|end| end.parse::<f64>().unwrap()));
    let factors: Vec<f64> = family.factors.iter().map(|k| k.parse().unwrap()).collect();
    let problems = Elementwise::new(&formula, a, b).parameter("k", &factors);
    let mut elements = vec![Element::default(); factors.len()];
    family.race(None, || {
        Solver::new().minimize_each(&problems, &mut elements).unwrap();
        assert!(elements.iter().all(|element| element.status() == Ok(Status::Proven)));
    })
}

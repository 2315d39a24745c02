//! `prove` beside the `interval` tactic of Coq, which is timed by its own clock so that starting it does not count.

use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Duration;

use minorant::{Solver, Status};

use crate::clock;

pub const NAME: &str = "parse and prove a claim, beside Coq's interval";

/// What each side may take for one claim.
const MOST_SECONDS: u64 = 10;
const REPEATS: usize = 3;

/// Coq's clock shows no less.
const LEAST_SECONDS: f64 = 1e-3;

/// Coq prints this once it has loaded the library and compiled each tactic, which it does on first use.
const READY: &str = "The library is loaded";

/// The tactic wants a constant on one side. The rungs go from the cheapest up, with limited depths, since one that
/// fails costs time.
const PRELUDE: &str = r#"From Coq Require Import Reals.
From Interval Require Import Tactic.
Open Scope R_scope.
Ltac subtract := first [apply Rminus_le | apply Rminus_lt | apply Rminus_ge | apply Rminus_gt].
Ltac by_derivatives x := interval with (i_bisect x, i_autodiff x, i_depth 10).
Ltac by_series x := interval with (i_bisect x, i_taylor x, i_degree 8, i_prec 80, i_depth 40).
Ltac ladder x := subtract; first [time "rung" interval | time "rung" by_derivatives x | time "rung" by_series x].
Goal forall x, 1 <= x <= 2 -> let y := sin x + cos x + tan (x/2) + atan x + exp x + ln x + sqrt x in PI < y /\ 1 < y /\ 2 < y.
Proof. intros x ends y. unfold y. repeat split; [interval | by_derivatives x | by_series x]. Qed.
"#;

struct Claim {
    name: &'static str,
    kind: &'static str,
    ends: [&'static str; 2],
    text: &'static str,
}

/// Coq's seconds for all the rungs that it tried, and for the one that succeeded.
#[derive(Clone, Copy)]
struct Climb {
    ladder: f64,
    rung: f64,
}

fn claims() -> impl Iterator<Item = Claim> {
    let lines =
        include_str!("../claims.tsv").lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    lines.map(|line| {
        let [name, kind, a, b, text] = line.split('\t').collect::<Vec<_>>()[..] else { panic!("{line}") };
        Claim { name, kind, ends: [a, b], text }
    })
}

/// What Coq prints for these goals, unless it cannot start.
fn coq(goals: &str) -> Option<String> {
    let folder = std::env::temp_dir().join(format!("minorant-benchmark-{}", std::process::id()));
    std::fs::create_dir_all(&folder).unwrap();
    let mut file = std::fs::File::create(folder.join("contest.v")).unwrap();
    writeln!(file, "{PRELUDE}Goal True. idtac \"{READY}\". Abort.\n{goals}").unwrap();
    let output = Command::new("coqc").arg("contest.v").current_dir(&folder).stdin(Stdio::null()).output();
    std::fs::remove_dir_all(folder).unwrap();
    let output = output.ok()?;
    let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    Some(said.split_once(READY)?.1.to_owned())
}

impl Claim {
    fn our_seconds(&self) -> Option<f64> {
        let solver = Solver::new().timeout(Duration::from_secs(MOST_SECONDS));
        let status = || solver.prove(self.text, self.ends[0]..=self.ends[1]).unwrap().status();
        let first = status();
        assert_ne!(first, Status::Refuted, "{} is true", self.name);
        (first == Status::Proven).then(|| clock::seconds(status))
    }

    fn statement(&self) -> String {
        let [a, b] = self.ends;
        let premises =
            [(a != "-inf").then(|| format!("{a} <= x -> ")), (b != "inf").then(|| format!("x <= {b} -> "))];
        let premises: String = premises.into_iter().flatten().collect();
        format!("forall x : R, {premises}{}", self.text).replace("abs(", "Rabs(").replace("pi", "PI")
    }

    /// The check of the finished proof by `Qed` is left out, which favours Coq.
    fn climb(&self) -> Option<Climb> {
        let attempt = format!("intros x; intros; time \"ladder\" timeout {MOST_SECONDS} ladder x");
        let goal = format!("Goal {}.\nProof. {attempt}. Abort.\n", self.statement());
        let said = coq(&goal.repeat(REPEATS)).expect("Coq has started before");
        assert!(said.contains("Tactic call ladder"), "Coq could not read {}: {said}", self.name);
        let best = |label: &str| {
            let successes = said.lines().filter(|line| line.ends_with("(success)"));
            let start = format!("Tactic call {label} ran for ");
            let times =
                successes.filter_map(|line| line.strip_prefix(&start)?.split(' ').next()?.parse().ok());
            times.reduce(f64::min).map(|seconds| seconds.max(LEAST_SECONDS))
        };
        Some(Climb { ladder: best("ladder")?, rung: best("rung")? })
    }
}

/// The times on the claims that both decide, and how many each decides.
pub fn report(shows_each: bool, print_row: fn(&str, &[[f64; 2]])) {
    if coq("").is_none() {
        return println!("\nThe contest with Coq is skipped, since coqc or its Interval library is missing.");
    }
    let mut results = Vec::new();
    for claim in claims() {
        let (ours, theirs) = (claim.our_seconds(), claim.climb());
        if shows_each {
            let shown = |seconds: Option<f64>| seconds.map_or("not decided".to_owned(), clock::readable);
            match ours.zip(theirs) {
                Some((ours, theirs)) => print_row(claim.name, &[[ours, theirs.ladder]]),
                None => println!(
                    "| {} | 1 | {} | {} | | |",
                    claim.name,
                    shown(ours),
                    shown(theirs.map(|climb| climb.ladder))
                ),
            }
        }
        results.push((claim.kind, ours, theirs));
    }
    let both = || results.iter().filter_map(|&(_, ours, theirs)| ours.zip(theirs));
    print_row(NAME, &both().map(|(ours, theirs)| [ours, theirs.ladder]).collect::<Vec<_>>());
    print_row(
        "the same, without the rungs that fail",
        &both().map(|(ours, theirs)| [ours, theirs.rung]).collect::<Vec<_>>(),
    );
    println!("\n| claims | all | decided by minorant | by Coq's interval |\n|---|---|---|---|");
    for kind in ["slack", "tight"] {
        let own = || results.iter().filter(|result| result.0 == kind);
        let (ours, theirs) = (own().filter_map(|result| result.1), own().filter_map(|result| result.2));
        println!("| {kind} | {} | {} | {} |", own().count(), ours.count(), theirs.count());
    }
}

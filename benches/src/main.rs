//! Runs minorant and its peers side by side on the Hansen problems. `scripts/bench` installs the peers.
//!
//! With a word as its argument it runs only the contests whose names hold that word, problem by problem.

mod batch;
mod clock;
mod coq;
mod growth;
mod native;
mod nlopt;
mod python;
mod sollya;

use std::hint::black_box;

use exmex::{Differentiate, Express};
use minorant::problems::{Problem, hansen};
use minorant::{Formula, Method, Mp, Solver, Status};

use native::Native;
use sollya::Norm;

/// An evaluation is timed at this many points across the interval.
const POINTS: u32 = 256;

struct Contest {
    name: &'static str,
    /// Our seconds and the peer's, unless the peer cannot express the problem.
    times: fn(&Problem, &Native) -> Option<[f64; 2]>,
}

fn ends(problem: &Problem) -> [f64; 2] {
    <[&str; 2]>::from(problem.range().into_inner()).map(|end| end.parse().unwrap())
}

fn prove(problem: &Problem) -> impl FnMut() {
    let [a, b] = ends(problem);
    move || {
        assert_eq!(minorant::minimize(black_box(problem.formula()), a..=b).unwrap().status(), Status::Proven)
    }
}

fn direct_l(problem: &Problem, native: &Native) -> impl FnMut() -> f64 {
    let ends = ends(problem);
    move || nlopt::direct_l(native.value, ends)
}

/// Times two ways to evaluate, after checking that they agree.
fn race_evaluations(
    problem: &Problem,
    mut ours: impl FnMut(f64) -> f64,
    mut theirs: impl FnMut(f64) -> f64,
) -> [f64; 2] {
    let [a, b] = ends(problem);
    let points: Vec<f64> =
        (0..POINTS).map(|step| a + (b - a) * (f64::from(step) + 0.5) / f64::from(POINTS)).collect();
    for &x in &points {
        assert!(
            (ours(x) - theirs(x)).abs() <= 1e-9 * ours(x).abs().max(1.0),
            "problem {} at {x}",
            problem.number()
        );
    }
    let points = || black_box(&points).iter().copied();
    clock::race(|| points().map(&mut ours).sum::<f64>(), || points().map(&mut theirs).sum::<f64>())
        .map(|time| time / f64::from(POINTS))
}

fn beside_exmex(problem: &Problem, _: &Native) -> Option<[f64; 2]> {
    // exmex binds a sign tighter than a power, and has no `if` for floats.
    let value = exmex::parse::<f64>(
        &problem.formula().replace("pi", "PI").replace("-x^2", "-(x^2)").replace("-x^(2/3)", "-(x^(2/3))"),
    )
    .ok()?;
    let derivative = value.clone().partial(0).ok()?;
    let formula = Formula::parse(problem.formula()).unwrap();
    let mut evaluator = formula.evaluator::<f64>();
    let ours = |x| <[f64; 2]>::from(evaluator.value_and_derivative(&x)).iter().sum();
    Some(race_evaluations(problem, ours, |x| value.eval(&[x]).unwrap() + derivative.eval(&[x]).unwrap()))
}

const CONTESTS: [Contest; 7] = [
    Contest {
        name: "parse and prove, beside NLopt DIRECT-L",
        times: |problem, native| Some(clock::race(prove(problem), direct_l(problem, native))),
    },
    Contest {
        name: "a row of batch --json, beside a loop over one compiled formula",
        times: |problem, _| Some(batch::beside_loop(problem)),
    },
    Contest {
        name: "a row of batch --json, beside minimize_each",
        times: |problem, _| Some(batch::beside_array(problem)),
    },
    Contest {
        name: "parse and prove, beside Sollya infnorm",
        times: |problem, _| Some([clock::seconds(prove(problem)), sollya::seconds(problem, Norm::Proven)?]),
    },
    Contest {
        name: "prove 100 digits, beside Sollya dirtyinfnorm",
        times: |problem, _| {
            let solver = Solver::<Mp>::default().digits(100);
            let ours = || {
                assert_eq!(
                    solver.minimize(problem.formula(), problem.range()).unwrap().status(),
                    Status::Proven
                )
            };
            Some([clock::seconds(ours), sollya::seconds(problem, Norm::Dirty)?])
        },
    },
    Contest { name: "f and f' from the tape, beside exmex", times: beside_exmex },
    Contest {
        name: "dlt on closures, beside NLopt DIRECT-L",
        times: |problem, native| {
            let (solver, [a, b]) =
                (Solver::new().method(Method::Dlt).eps(1e-6).reliability(1.2), ends(problem));
            let ours = || *solver.minimize_fn(native.with_derivative, a..=b).unwrap().x();
            assert!(problem.miss(ours()) < 1e-5, "problem {}", problem.number());
            Some(clock::race(ours, direct_l(problem, native)))
        },
    },
];

/// Geometric means of both sides, their ratio, and the worst ratio on any one problem.
fn print_row(name: &str, all: &[[f64; 2]]) {
    let mean = |side: usize| (all.iter().map(|times| times[side].ln()).sum::<f64>() / all.len() as f64).exp();
    let worst = all.iter().map(|[ours, theirs]| theirs / ours).fold(f64::INFINITY, f64::min);
    let (speed, [ours, theirs]) = (mean(1) / mean(0), [mean(0), mean(1)].map(clock::readable));
    println!("| {name} | {} | {ours} | {theirs} | {speed:.2} | {worst:.2} |", all.len());
}

fn main() {
    let word = std::env::args().nth(1);
    let is_wanted = |name: &str| word.as_ref().is_none_or(|word| name.contains(word));
    if is_wanted("growth") {
        growth::report();
    }
    println!("\n| work | problems | minorant | peer | times faster | worst |\n|---|---|---|---|---|---|");
    for contest in CONTESTS.iter().filter(|contest| is_wanted(contest.name)) {
        let mut all = Vec::new();
        for (problem, native) in hansen().iter().zip(&native::HANSEN) {
            let Some(times) = (contest.times)(problem, native) else { continue };
            if word.is_some() {
                print_row(&format!("problem {}", problem.number()), &[times]);
            }
            all.push(times);
        }
        print_row(contest.name, &all);
    }
    python::report(word.as_deref());
    if is_wanted(coq::NAME) {
        coq::report(word.is_some(), print_row);
    }
}

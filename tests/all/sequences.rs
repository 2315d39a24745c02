//! Snapshots of trial sequences. They guard against change; `naive` shows that the sequences are right.

use std::fmt::Write;

use minorant::problems::hansen;
use minorant::{Float, Method, Setting, Solver};

/// So many trials of each run are listed. The count and the last trial stand for the rest.
const LISTED: usize = 12;

fn sequences<F: Float>(solver: &Solver<'_, F>, method: Method, problems: &[usize]) -> String {
    let mut text = String::new();
    for problem in hansen().iter().filter(|problem| problems.contains(&problem.number())) {
        let mut solver = solver.clone().method(method).trace(true);
        if method.uses(Setting::Lipschitz) {
            solver = solver.lipschitz(problem.lipschitz(method));
        }
        let solution = solver.minimize(problem.formula(), problem.range()).unwrap();
        let trace = solution.trace().unwrap().to_string();
        let lines: Vec<&str> = trace.lines().collect();
        let (start, last) = (lines[..LISTED.min(lines.len() - 1)].join("\n"), lines[lines.len() - 1]);
        writeln!(text, "{}: {}\n{start}\n...\n{last}\n", problem.formula(), solution.status()).unwrap();
    }
    text
}

#[test]
fn double() {
    for method in Method::PAPER {
        insta::assert_snapshot!(method.name(), sequences(&Solver::new(), method, &[2, 7, 15, 18]));
    }
}

#[test]
#[cfg(feature = "mp")]
fn at_256_bits() {
    let solver = Solver::<minorant::Mp>::default().bits(256).eps("1e-30").max_trials(1000);
    for method in Method::PAPER {
        insta::assert_snapshot!(format!("{method}_256"), sequences(&solver, method, &[7]));
    }
}

//! How time and memory grow with the number of trials and the length of a formula.

use minorant::{Formula, Method, Solver};

use crate::clock;

const RUGGED: &str = "sin(100000*x) + sin(173205*x)";

fn search(method: Method, trials: u64) {
    let solver = Solver::new().method(method).eps(1e-12).max_trials(trials);
    let solver = match method {
        Method::Pkc => solver.lipschitz(3e5),
        Method::Dkc => solver.lipschitz(5e10),
        _ => solver.reliability(3),
    };
    assert_eq!(solver.minimize(RUGGED, 0..=100).unwrap().trials(), trials);
}

fn peak_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.trim().trim_end_matches(" kB");
    Some(kilobytes.parse::<f64>().ok()? * 1024.0 / 1e6)
}

pub fn report() {
    search(Method::Dlt, 1_000_000);
    if let Some(peak) = peak_megabytes() {
        println!("A million trials of dlt: the process peaks at {peak:.0} MB.\n");
    }
    println!("| work | time | over a tenth of the work |\n|---|---|---|");
    for method in [Method::Pkc, Method::Ge, Method::Lt, Method::Dkc, Method::Dge, Method::Dlt] {
        let [few, many] = clock::race(|| search(method, 20_000), || search(method, 200_000));
        println!("| {method}, 200,000 trials | {} | {:.1} |", clock::readable(many), many / few);
    }
    let sums = [4_000, 40_000]
        .map(|terms| (1..=terms).map(|k| format!("sin({k}*x)/{k}")).collect::<Vec<_>>().join("+"));
    let [short, long] = clock::race(|| Formula::parse(&sums[0]), || Formula::parse(&sums[1]));
    println!("| parsing, 40,000 terms | {} | {:.1} |", clock::readable(long), long / short);
    let formulas = sums.map(|sum| Formula::parse(&sum).unwrap());
    let [mut first, mut second] = formulas.each_ref().map(Formula::evaluator::<f64>);
    let [short, long] = clock::race(|| first.value(&0.7), || second.value(&0.7));
    println!("| evaluation, 40,000 terms | {} | {:.1} |", clock::readable(long), long / short);
}

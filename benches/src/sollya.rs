//! Sollya, timed by its own clock so that starting it does not count.

use std::io::Write;
use std::process::{Command, Stdio};

use minorant::problems::Problem;

const REPEATS: usize = 3;

#[derive(Clone, Copy)]
pub enum Norm {
    /// `infnorm` at 53 bits: a proven enclosure.
    Proven,
    /// `dirtyinfnorm` at 350 bits: an estimate.
    Dirty,
}

/// The seconds that Sollya takes for the norm of a constant minus f, unless it cannot express f.
pub fn seconds(problem: &Problem, norm: Norm) -> Option<f64> {
    if problem.formula().contains("if(") {
        return None;
    }
    // Above f, so that the norm is attained at f's minimum.
    let ceiling = minorant::maximize(problem.formula(), problem.range()).unwrap().f().ceil() + 1.0;
    let minimum = *minorant::minimize(problem.formula(), problem.range()).unwrap().f();
    let (formula, (a, b)) = (problem.formula().replace("ln(", "log("), problem.range().into_inner());
    let (setup, call) = match norm {
        Norm::Proven => ("prec = 53!; diam = 1e-6!;", "infnorm"),
        Norm::Dirty => ("prec = 350!;", "dirtyinfnorm"),
    };
    let script = format!(
        "verbosity = 0!; {setup} f = {ceiling} - ({formula}); d = [{a}; {b}]; t = time(r = {call}(f, d)); print(t); print(sup(r)); quit;\n"
    );
    let once = || {
        let mut sollya = Command::new("sollya")
            .arg("--nocolor")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .expect("Sollya is installed");
        sollya.stdin.take().unwrap().write_all(script.as_bytes()).unwrap();
        let output = String::from_utf8(sollya.wait_with_output().unwrap().stdout).unwrap();
        let [time, norm] = output.lines().filter_map(|line| line.parse::<f64>().ok()).collect::<Vec<_>>()[..]
        else {
            panic!("Sollya said: {output}")
        };
        assert!((ceiling - norm - minimum).abs() <= 1e-3 * norm, "Sollya solved another problem: {output}");
        time
    };
    (0..REPEATS).map(|_| once()).reduce(f64::min)
}

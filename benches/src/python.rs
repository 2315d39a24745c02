//! Hands the Hansen problems to `peers.py`. `scripts/bench` names the interpreter in `PYTHON`.

use std::process::Command;

use minorant::problems::hansen;

pub fn report(word: Option<&str>) {
    let mut command = Command::new(std::env::var_os("PYTHON").expect("scripts/bench sets PYTHON"));
    command.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/peers.py")).arg(word.unwrap_or(""));
    for problem in hansen() {
        let (a, b) = problem.range().into_inner();
        command.args([problem.formula(), a, b]);
    }
    assert!(command.status().unwrap().success());
}

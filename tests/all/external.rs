//! `minorant run`, on shell scripts, and what Ctrl-C does.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use serde_json::Value;
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::program::{Ran, real, run, scratch, start};

const BOWL: &str = r#"awk "BEGIN { printf \"%.17g\n\", ($1 - 2)^2 + 1 }""#;

/// Runs a script that logs each of its points, and gives the number of those too.
fn minimize(name: &str, script: &str, options: &str) -> (Ran, usize) {
    let log = scratch(&format!("{name}.log"));
    std::fs::write(&log, "").unwrap();
    std::fs::write(scratch(name), format!("echo $1 >>{name}.log\n{script}\n")).unwrap();
    let ran = run(&format!("run 0 5 --json {options} -- sh {name} {{x}}"));
    (ran, std::fs::read_to_string(log).unwrap().lines().count())
}

fn found_the_minimum(ran: &Ran) -> Value {
    let answer = ran.json_lines().remove(0);
    assert!(ran.code == 0 && (real(&answer["x"]) - 2.0).abs() < 1e-4, "{}{}", ran.out, ran.err);
    answer
}

#[test]
fn trials_that_fail_hang_or_babble_are_worked_around() {
    let script = format!(
        "case $1 in 0) exit 3;; 5) sleep 100;; 4.7*) echo soon; exit;; 4.5*) yes;; esac\necho log\n{BOWL}"
    );
    let (ran, _) = minimize("moody.sh", &script, "--trial-timeout 1 --jobs 3");
    assert!(found_the_minimum(&ran)["failed"].as_u64().unwrap() >= 2);
}

#[test]
fn a_program_that_always_fails_has_its_error_shown() {
    let (ran, calls) = minimize("broken.sh", "echo no licence >&2; exit 1", "");
    assert!(ran.code != 0 && ran.err.contains("no licence") && calls < 20, "{}", ran.err);
}

#[test]
fn a_result_starts_by_saying_that_most_trials_failed() {
    std::fs::write(scratch("rare.sh"), "case $1 in 0) echo 1;; *) exit 1;; esac").unwrap();
    let ran = run("run 0 5 --max-trials 9 -- sh rare.sh {x}");
    assert!(ran.out.starts_with("failed     8 of 9 trials failed"), "{}", ran.out);
}

#[test]
fn a_journal_resumes_without_repeating_a_trial() {
    std::fs::write(scratch("kept.jsonl"), "").unwrap();
    let (unbroken, all) = minimize("kept.sh", BOWL, "");
    let (stopped, first) = minimize("kept.sh", BOWL, "--journal kept.jsonl --max-trials 9");
    let (resumed, rest) = minimize("kept.sh", BOWL, "--journal kept.jsonl");
    assert_eq!((stopped.code, first, first + rest), (3, 9, all));
    assert_eq!(found_the_minimum(&resumed), found_the_minimum(&unbroken));
    assert_eq!(minimize("kept.sh", BOWL, "--journal kept.jsonl --max").0.code, 2);
}

#[test]
fn failed_trials_are_tried_again_only_on_request() {
    std::fs::write(scratch("flaky.jsonl"), "").unwrap();
    let failing = format!("case $1 in 1*|2*) exit 1;; esac\n{BOWL}");
    let (first, _) = minimize("flaky.sh", &failing, "--journal flaky.jsonl --max-trials 21");
    let failed = first.json_lines()[0]["failed"].clone();
    let (kept, calls) = minimize("flaky.sh", BOWL, "--journal flaky.jsonl --max-trials 21");
    assert!(calls == 0 && kept.json_lines()[0]["failed"] == failed && kept.out.contains("--retry-failed"));
    let (retried, _) = minimize("flaky.sh", BOWL, "--journal flaky.jsonl --retry-failed --jobs 2");
    assert_eq!(found_the_minimum(&retried)["failed"], 0);
    assert_eq!(found_the_minimum(&minimize("flaky.sh", BOWL, "--journal flaky.jsonl").0)["failed"], 0);
}

fn signal(name: &str, process: &str) {
    assert!(Command::new("sh").args(["-c", &format!("kill -{name} {process}")]).status().unwrap().success());
}

/// Starts a run whose second trial hangs, after it has run `prelude`. Gives that trial's process too.
fn hanging(name: &str, prelude: &str) -> (Child, String) {
    let pid = scratch(&format!("{name}.pid"));
    let _ = std::fs::remove_file(&pid);
    std::fs::write(scratch(&format!("{name}.jsonl")), "").unwrap();
    let script = format!("[ $1 = 0 ] && echo 7 && exit\n{prelude}\necho $$ >{name}.pid\nsleep 60 & wait");
    std::fs::write(scratch(name), script).unwrap();
    let child = start(&format!("run 0 5 --journal {name}.jsonl -- sh {name} {{x}}"));
    (child, next_trial(name))
}

fn next_trial(name: &str) -> String {
    let pid = scratch(&format!("{name}.pid"));
    loop {
        match std::fs::read_to_string(&pid) {
            Ok(text) if text.ends_with('\n') => break std::fs::remove_file(pid).map(|()| text).unwrap(),
            _ => std::thread::sleep(std::time::Duration::from_millis(5)),
        }
    }
}

fn journalled(name: &str) -> usize {
    std::fs::read_to_string(scratch(&format!("{name}.jsonl"))).unwrap().lines().count() - 1
}

#[test]
fn a_signal_lets_the_trial_clean_up_and_keeps_it_out_of_the_journal() {
    let _ = std::fs::remove_file(scratch("tidied"));
    let (child, _) = hanging("tidy.sh", "trap 'touch tidied; echo -99; exit' TERM");
    signal("TERM", &child.id().to_string());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.signal(), journalled("tidy.sh")), (Some(SIGTERM), 1));
    assert!(scratch("tidied").exists() && output.stdout.starts_with(b"best f     7"));
}

#[test]
fn a_trial_that_gets_its_signal_just_before_the_run_is_not_journalled() {
    let (child, trial) = hanging("early.sh", "trap 'exit 1' TERM");
    signal("TERM", &trial);
    next_trial("early.sh");
    signal("TERM", &child.id().to_string());
    child.wait_with_output().unwrap();
    assert_eq!(journalled("early.sh"), 1);
}

#[test]
fn no_child_outlives_a_timeout() {
    // A survivor would keep the pipe open, and `cat` would wait for it.
    let _ = std::fs::remove_file(scratch("alive"));
    assert!(Command::new("mkfifo").arg(scratch("alive")).status().unwrap().success());
    let mut reader = Command::new("cat").arg(scratch("alive")).spawn().unwrap();
    let (ran, _) =
        minimize("spawner.sh", "(sleep 30; echo survived >survivor) >alive &\nwait", "--timeout 1");
    assert!(reader.wait().unwrap().success() && ran.code == 3, "{}", ran.err);
    assert!(std::fs::remove_file(scratch("survivor")).is_err());
}

#[test]
fn ctrl_c_ends_a_batch_by_the_signal_and_counts_the_rows_left() {
    // A background job ignores the signal, and so would its children. A handler is not inherited.
    let act_as_default = Arc::new(AtomicBool::new(true));
    signal_hook::flag::register_conditional_default(SIGINT, act_as_default).unwrap();
    let slow = "sin(1e7*x)+sin(1e7*pi*x),0,100\n".repeat(500);
    let mut child = start("batch - --json --max-trials 4e9");
    child.stdin.take().unwrap().write_all(format!("formula,a,b\nx,0,1\n{slow}").as_bytes()).unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    lines.next().unwrap().unwrap();
    signal("INT", &child.id().to_string());
    let (printed, output) = (lines.count(), child.wait_with_output().unwrap());
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(said.contains(&format!("{} rows were not run", 500 - printed)), "{printed}: {said}");
    assert_eq!(output.status.signal(), Some(SIGINT));
}

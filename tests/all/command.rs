//! The command line as its users see it.

use std::f64::consts::PI;

use crate::program::{feed, finish, real, run, scratch, start};

/// Each command with all that it prints. Every one must end with `code`.
fn transcript(lines: &[&str], code: i32) -> String {
    let told = lines.iter().map(|line| {
        let ran = run(line);
        assert_eq!(ran.code, code, "{line}\n{}{}", ran.out, ran.err);
        format!("$ minorant {line}\n{}{}\n", ran.out, ran.err)
    });
    told.collect()
}

#[test]
fn bad_input() {
    let lines = [
        "min sinn(x) 0 1",
        "min \"2 + √x² − 1\" 0 1",
        "min k*x 0 1",
        "min x 0 1,5",
        "min x 1 0",
        "min x 0 inf",
        "min x 0 1 --r 2",
        "min x 0 1 --method lt --r 1",
        "min x 0 1 --method newton",
        "min x 0 1 --eps -1",
        "min x 0 1 --bits 99999999",
        "min x 0 1 --param pi=3",
        "min x 0 1 --plot picture.png",
        "min floor(x) 0 2 --method pkc",
        "min 5x 0 1 --method pkc --lipschitz 1",
        "study x",
    ];
    insta::assert_snapshot!(transcript(&lines, 2));
}

#[test]
fn answers() {
    let lines = [
        "max -x^2+x -pi pi",
        "min sqrt(x-1) 0 2 --bits 53",
        "min x*ln(x) 0 1 --bits 53",
        "min cos(x) 0 6 --method DKC-LI --eps 1e-2 --trace",
        "min cos(x) 0 6 --method ge,dlt,prove --verify",
        "min cos(x) 0 6 --method dlt --verify --json",
        "eval k*x^2 -3 --param k=1/2",
        "eval sqrt(x) 0 --json",
    ];
    insta::assert_snapshot!(transcript(&lines, 0));
}

#[test]
fn early_stops() {
    let lines = [
        "min x*sin(x) 0 8 --max-trials 4",
        "min x*sin(x) 0 8 --method pkc --max-trials 20",
        "min 1/x -1 1 --bits 53",
        "min ln(x) -1 1 --method lt",
        "eval ln(x) -1",
    ];
    insta::assert_snapshot!(transcript(&lines, 3));
}

#[test]
fn tables() {
    insta::assert_snapshot!(transcript(&["bench"], 0));
}

#[test]
fn json_holds_the_answer_as_decimal_strings() {
    let answer = &feed("max - 0 3 --json", b"sin(x)\n").json_lines()[0];
    let place = &answer["minimizers"][0];
    assert_eq!((answer["status"].as_str(), real(&answer["f"])), (Some("proven"), 1.0));
    assert!(real(&place[0]) <= PI / 2.0 && PI / 2.0 <= real(&place[1]) && answer["trials"].is_u64());
}

#[test]
fn a_study_measures_true_errors() {
    let study = &run("study cos(x) 0 5 --method lt --eps 1e-2,1e-5 --json").json_lines()[0];
    for (row, eps) in [(0, "1e-2"), (1, "1e-5")] {
        let answer = &run(&format!("min cos(x) 0 5 --method lt --eps {eps} --json")).json_lines()[0];
        let (row, error) = (&study["rows"][row], (real(&answer["x"]) - PI).abs() / 5.0);
        assert_eq!(row["trials"], answer["trials"]);
        assert!((real(&row["x_error"]) / error - 1.0).abs() < 0.1, "{row} against {error}");
    }
}

#[test]
fn pictures_name_their_parts_and_keep_text_as_text() {
    let picture = |line: &str| {
        assert_eq!(run(&format!("{line} --plot picture.svg")).code, 0);
        std::fs::read_to_string(scratch("picture.svg")).unwrap()
    };
    let one = picture("min if(x<1,x^2,1) -1 2");
    assert!(
        ["if(x &lt; 1, x^2, 1)", "support function", "trials", "minimiser"]
            .iter()
            .all(|part| one.contains(part))
    );
    let all = picture("min x*sin(x) 0 8 --method all");
    assert!(minorant::Method::PAPER.iter().all(|method| all.contains(&format!("\n{method} ("))));
    assert!(picture("study x*sin(x) 0 8 --eps 1e-2,1e-4").contains("accuracy"));
}

#[test]
fn a_closed_pipe_is_no_fault() {
    let mut child = start("min x^2 -1 2 --method ge --trace");
    drop(child.stdout.take());
    let ran = finish(child);
    assert_eq!((ran.code, &ran.err[..]), (0, ""));
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(run(&format!("completions {shell}")).out.contains("li-side"), "{shell}");
    }
}

#[test]
fn a_timeout_gives_the_bounds_so_far() {
    let ran = run("min sin(1e7*x)+sin(1e7*pi*x) 0 100 --max-trials 4000000000 --timeout 0.05 --json");
    let answer = &ran.json_lines()[0];
    assert_eq!((ran.code, answer["status"].as_str()), (3, Some("budget")));
    assert!(real(&answer["enclosure"][0]) <= -2.0 && real(&answer["f"]) < -1.0);
}

#[test]
#[cfg(not(feature = "mp"))]
fn without_mp_the_message_says_how_to_get_it() {
    let ran = run("min x 0 1 --digits 50");
    assert!(ran.code == 2 && ran.err.contains("--features mp"), "{}", ran.err);
}

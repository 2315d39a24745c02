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
        "min x 0 inf --method lt",
        "min x 0 1 --tiemout 3",
        "min x --jsno 0 1",
        "min 1/zeta(x) 2 3",
        "min x 0 1 --where x",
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
        "min x^2 -1 1 --max-trials 1e6",
        "max atan(x) 0 inf --bits 53",
        "max x 0 9 --where sin(x)<=0 --bits 53",
        "roots x^2=2 -inf inf",
        "diff x^x",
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
        "min x 0 1 --where x^2>=2",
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

#[test]
#[cfg(feature = "mp")]
fn a_small_smooth_maximum_is_not_called_steep() {
    let sine = "x + x^3*(-1.6666654611e-1 + x^2*(8.3321608736e-3 - 1.9515295891e-4*x^2))";
    for digits in [3, 5, 8] {
        let ran = run(&format!("max \"abs(({sine})/sin(x) - 1)\" 0 pi/4 --digits {digits}"));
        assert!(ran.out.contains("proven") && !ran.out.contains("steep"), "{}", ran.out);
    }
}

#[test]
fn a_kink_is_printed_with_no_more_digits_than_its_box_fixes() {
    let text = run("min \"abs(min(x - 1/3, 1) - (x + pi)) - min(x, x) + min(x + 2, 0.1*x)\" -1 3").out;
    let x = text.lines().find_map(|line| line.strip_prefix("at x")).unwrap().trim();
    let last_place = 0.1_f64.powi(x.len() as i32 - 2);
    assert!((x.parse::<f64>().unwrap() - 4.0 / 3.0).abs() <= last_place.max(1e-15), "{text}");
}

#[test]
fn f_at_the_printed_x_is_the_printed_f() {
    for (formula, a, b) in
        [("floor(3x)+(x-0.4)^2", "0.34", "1"), ("if(x<1/3,5,x)", "0", "1"), ("sqrt(x^2-2)", "1", "2")]
    {
        let text = run(&format!("min {formula} {a} {b}")).out;
        let field = |name: &str| {
            text.lines().find_map(|line| line.strip_prefix(name)).unwrap().split_whitespace().next().unwrap()
        };
        let value = real(&run(&format!("eval {formula} {} --json", field("at x "))).json_lines()[0]["f"]);
        assert!(
            (value - field("minimum ").parse::<f64>().unwrap()).abs() < 1e-7 || text.contains("approached"),
            "{text}"
        );
    }
}

#[test]
fn a_study_keeps_the_methods_that_can_start() {
    let ran = run("study abs(x-1) 0 3 --method all --eps 1e-2");
    assert!(ran.out.contains("lt_li") && (ran.out + &ran.err).contains("kink"));
}

#[test]
fn pictures_show_verdicts_parameters_roots_and_what_is_infeasible() {
    let picture = |line: &str| {
        run(&format!("{line} --plot shown.svg"));
        std::fs::read_to_string(scratch("shown.svg")).unwrap()
    };
    let refuted = picture("min x^2-3*exp(-(k*(x-0.8))^2) -1 1 --param k=1000 --method dlt --verify");
    assert!(refuted.contains("refuted") && refuted.contains("k = 1000") && !refuted.contains("infeasible"));
    assert!(picture("min x 0 9 --where sin(x)<=-0.5").contains("infeasible"));
    assert!(picture("roots sin(x) 1 9").contains("root"));
}

#[test]
fn an_unwritable_picture_comes_after_the_result() {
    std::fs::create_dir_all(scratch("folder.svg")).unwrap();
    let ran = run("min x 0 1 --plot folder.svg");
    assert!(ran.code == 1 && ran.out.contains("proven"), "{}", ran.err);
}

#[test]
#[cfg(feature = "mp")]
fn a_timeout_ends_even_one_long_evaluation() {
    for line in
        ["eval erfc(x) 300.5 --digits 300000", "min erfc(x)*sin(x) 200 300 --digits 100000 --method dlt"]
    {
        assert_eq!(run(&format!("{line} --timeout 0.1")).code, 3, "{line}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_run_that_would_exhaust_memory_gives_its_best_point() {
    let line = "ulimit -v 400000; exec \"$0\" min 'sin(1e7*x)+sin(1e7*pi*x)' 0 100 --max-trials 1e9";
    let output =
        std::process::Command::new("sh").args(["-c", line, env!("CARGO_BIN_EXE_minorant")]).output().unwrap();
    assert!(
        output.status.code() == Some(3) && String::from_utf8_lossy(&output.stdout).contains("memory"),
        "{output:?}"
    );
}

#[test]
fn eval_is_not_carried_across_a_jump_by_rounding() {
    for (line, value, has_warning) in [
        ("eval floor(100*x) 0.57", "57", true),
        ("eval ceil((x+12)/(x-2/3)) 7/10", "381", true),
        ("eval floor(100*x) 0.5", "50", false),
        ("eval floor(100*x) 0.57 --bits 53", "56", false),
    ] {
        let ran = run(line);
        assert_eq!(ran.out, format!("f   {value}\ndf  0\n"), "{line}");
        assert_eq!(ran.err.contains("jumps"), has_warning, "{line}");
    }
}

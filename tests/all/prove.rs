//! Claims on the command line and in batches.

use serde_json::Value;

use crate::program::{feed, real, run, scratch};

fn json(line: &str) -> (i32, Value) {
    let ran = run(&format!("prove {line} --json"));
    assert!(!ran.out.is_empty(), "{line}: {}", ran.err);
    (ran.code, ran.json_lines().remove(0))
}

#[test]
fn only_a_proof_exits_with_0() {
    for (line, status, code) in [
        ("sin(x)<=x 0 inf", "proven", 0),
        ("-x<=-sin(x) -0 pi", "proven", 0),
        ("--x<1 -pi -1/2", "proven", 0),
        ("sin(x)<x 0 1 --where x>0", "proven", 0),
        ("x<=2*k 0 k+1 --param k=1", "proven", 0),
        ("sin(x)<x 0 1", "refuted", 3),
        ("sqrt(x)>=0 -2 -1", "undefined", 3),
        ("x>5 0 1 --where x^2>2", "infeasible", 3),
        ("sin(1e7*x)+sin(1e7*pi*x)>-2 0 100 --max-trials 5", "budget", 3),
        ("sin(1e7*x)+sin(1e7*pi*x)>-2 0 100 --max-trials 4e9 --timeout 0.05", "budget", 3),
    ] {
        let (given, answer) = json(line);
        assert_eq!((given, answer["status"].as_str()), (code, Some(status)), "{line}");
        assert_eq!(answer["gaps"].as_array().unwrap().is_empty(), status != "budget", "{line}");
    }
}

#[test]
fn a_claim_takes_data_and_shows_its_reading() {
    std::fs::write(scratch("claimed.csv"), "y\n1\n2\n6\n").unwrap();
    // The least sum of squares is 14, at the mean.
    assert_eq!(json("sum((y-m)^2)>13.9 0 9 --data claimed.csv").0, 0);
    assert!((real(&json("sum((y-m)^2)>14.03 0 9 --data claimed.csv").1["x"]) - 3.0).abs() <= 0.1);
    assert_eq!(json("np.cos(x)<x+2 0 1").1["read_as"], "cos(x) < x + 2");
    assert!(run("prove np.cos(x)<x+2 0 1").out.starts_with("read as    cos(x) < x + 2\n"));
    assert_eq!(feed("prove - 0 1", b"u = 2*x\nu <= 2\n").code, 0);
}

#[test]
#[cfg(unix)]
fn the_command_that_a_refusal_offers_works_in_a_shell() {
    for (line, input, offered, answer) in [
        ("prove \"-sin(x) + x\" -1 1 --where x>=0 --json", "", "min", "\"x\":\"0\""),
        ("prove --json \"x^2 = k\" 0 3 --param k=4 --certificate unwritten.v", "", "roots", "\"x\":\"2\""),
        ("min \"x^2 < 3\" 0 1 --digits 5 --method=prove --trace", "", "prove", "proven"),
        ("roots \"$\\sin x \\le x$\" 0 1 --first", "", "prove", "proven"),
        ("max - 0 1 --eps 1e-3", "u = x # it's a comment\nu < 2\n", "prove", "proven"),
    ] {
        let refusal = feed(line, input.as_bytes());
        let command = refusal.err.lines().find_map(|line| line.split_once("run: minorant "));
        let (_, command) = command.unwrap_or_else(|| panic!("{line}: {}", refusal.err));
        assert!(refusal.code == 2 && command.starts_with(offered), "{line}: {command}");
        let mut shell = std::process::Command::new("sh");
        let ran = shell
            .args(["-c", &format!("\"$0\" {command}"), env!("CARGO_BIN_EXE_minorant")])
            .output()
            .unwrap();
        assert!(
            ran.status.success() && String::from_utf8_lossy(&ran.stdout).contains(answer),
            "{command}: {ran:?}"
        );
    }
    assert!(!run("prove sinn(x) 0 1").err.contains("run:") && !run("eval x<1 0").err.contains("run:"));
    assert!(run("prove x<1 --wehre x>0 0 1").err.contains("'--where'"));
}

#[test]
fn a_picture_shows_the_sides_their_margins_and_the_findings() {
    let picture = |line: &str| {
        let ran = run(&format!("prove {line} --plot claim.svg"));
        assert!(matches!(ran.code, 0 | 3), "{line}: {}", ran.err);
        let svg = std::fs::read_to_string(scratch("claim.svg")).unwrap();
        assert!(!svg.contains("NaN"), "{line}");
        svg
    };
    for (line, shown, absent) in [
        ("sin(x)<=x 0 inf", &["sin(x) &lt;= x", "right side − left side", "\nequal\n"][..], "counterexample"),
        ("1/x>-9 -1 1", &["left side − right side", "counterexample", "refuted at x = "], "\nequal\n"),
        ("0<x<2*x -1 1 --where x>1/2", &["side 3 − side 2", "infeasible", "where x&gt;1/2"], "not decided"),
        ("sin(1e7*x)+sin(1e7*pi*x)>-2 0 inf --max-trials 5", &["not decided", "budget"], "counterexample"),
        ("1<ln(x) -2 -1", &["undefined"], "right side − left side"),
    ] {
        let svg = picture(line);
        assert!(shown.iter().all(|part| svg.contains(part)) && !svg.contains(absent), "{line}");
    }
}

#[test]
fn a_batch_proves_by_a_sense_or_by_a_column_of_claims() {
    let statuses = |options: &str, file: &str| {
        let ran = feed(&format!("batch - --json {options}"), file.as_bytes());
        let status = |row: &Value| row["status"].as_str().unwrap_or("error").to_owned();
        (ran.code, ran.json_lines().iter().map(status).collect::<Vec<_>>().join(" "))
    };
    let mixed = "formula,a,b,sense,k,where\nsin(x)<k*x,0,1,prove,1,x>0\nx^2,0,1,,,\n";
    assert_eq!(statuses("--digits 5", mixed), (0, "proven proven".to_owned()));
    assert_eq!(statuses("--method lt", mixed), (3, "error converged".to_owned()));
    let claims = "Claim,a,b,sense\nx<2,0,1,\nx<1,0,1,\nx,0,1,\nx,0,1,max\n";
    assert_eq!(statuses("", claims), (3, "proven refuted error proven".to_owned()));
    assert_eq!(statuses("", "formula,a,b,how,goal\nx,0,1,prove,max\n"), (3, "error".to_owned()));

    assert!(feed("batch -", b"formula,a,b\nx<2,0,1\n").out.contains("the sense prove"));
    assert!(feed("batch -", b"formula,a,b,claim\nx,0,1,x<2\n").err.contains("`claim` is ignored"));
    assert!(feed("batch -", b"claim,a,b,k\nk<2,0,1,5\n").err.contains("`k` is ignored"));
}

#[test]
fn a_report_has_the_counterexample_and_what_a_status_leaves_out() {
    let file = b"claim,a,b\n-x<pi,-pi,0\nsqrt(x)<2,-1,1\nsin(1e7*x)+sin(1e7*pi*x)>-2,0,100\n";
    let csv = feed("batch - --csv --max-trials 50", file).out;
    let rows: Vec<&str> = csv.lines().skip(1).collect();
    assert!(rows[0].starts_with("1,'-x<pi,'-pi,0,prove,refuted,'-pi,"), "{csv}");
    assert!(rows[1].contains(",proven,,") && rows[1].contains("undefined in [-1, "), "{csv}");
    assert!(rows[2].contains(",budget,,") && rows[2].contains("not decided in ["), "{csv}");
    let table = feed("batch - --max-trials 50", file).out;
    assert!(table.contains("prove  refuted  -pi") && table.contains("not decided in ["), "{table}");
}

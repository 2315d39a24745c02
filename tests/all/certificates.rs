//! What a certificate states, and what gets none. The tests that are ignored need Coq: they compile the files.

use std::process::Command;

use minorant::{Bindings, Claim, Error, Solver};

/// A claim or a formula, its ends, and its constraints.
type Problem<'a> = (&'a str, &'a str, &'a str, &'a [&'a str]);

fn solver(constraints: &[&str]) -> Solver<'static> {
    constraints.iter().fold(Solver::new(), |solver, &constraint| solver.constraint(constraint))
}

fn certificate_in((claim, a, b, constraints): Problem, bindings: &Bindings) -> Result<String, Error> {
    let (solver, claim) = (solver(constraints), Claim::parse_in(claim, bindings)?);
    Ok(solver.certify(&claim, a..=b, &solver.prove(&claim, a..=b)?)?.to_string())
}

fn certificate(problem: Problem) -> Result<String, Error> {
    certificate_in(problem, &Bindings::new())
}

fn of_minimum((formula, a, b, constraints): Problem) -> Result<String, Error> {
    let solver = solver(constraints);
    Ok(solver.certify_optimum(formula, a..=b, &solver.minimize(formula, a..=b)?)?.to_string())
}

/// What follows `x : R,` in a theorem, on one line.
fn statement(file: &str, theorem: &str) -> String {
    let (_, rest) = file.split_once(&format!("Theorem {theorem} : ")).unwrap();
    let text = rest.split_once("x : R, ").unwrap().1.split_once(".\nProof.").unwrap().0;
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn refusal(result: Result<String, Error>) -> String {
    match result {
        Err(Error::NoCertificate { cause, .. }) => cause,
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_term_means_what_the_formula_does() {
    for (formula, term) in [
        ("2*x - (1 - x) - x/(2*x)", "2 * x - (1 - x) - x / (2 * x)"),
        ("-x^2 + (-x)^3 - -2", "- x ^ 2 + (- x) ^ 3 - -2"),
        ("(-2)^2 + -2^2 + -(x + 1)", "(-2) ^ 2 + - 2 ^ 2 + - (x + 1)"),
        ("x^-2 + x^(0.1*20) + x^1.5 + x^-0.5", "1 / x ^ 2 + x ^ 2 + (sqrt x) ^ 3 + 1 / sqrt x"),
        ("x^x + x^(1/3) + e^x + e", "Rpower x x + Rpower x (1 / 3) + exp x + exp 1"),
        ("1.5e-3 + .5 + 12e1 + 2e-50*x", "0.0015 + 0.5 + 120 + 2 / 10 ^ 50 * x"),
        ("sin(x)^2 + sin(x^2) + abs(pi)", "(sin x) ^ 2 + sin (x ^ 2) + Rabs PI"),
        ("min(x, 1, 2) + max(x, -1)", "Rmin (Rmin x 1) 2 + Rmax x (-1)"),
        ("if(x > 1.5, 1, x)", "(if Rlt_dec 1.5 x then 1 else x)"),
        (
            "if(x <= 1.5, 1, x) + if(2 < 2, 5, 6) + if(2 <= 2, 7, 8)",
            "(if Rle_dec x 1.5 then 1 else x) + 6 + 7",
        ),
        ("sum(x/k, k, 1, 3)", "x / 1 + x / 2 + x / 3"),
        ("y = [1, -2.5]; prod(x - y)", "(x - 1) * (x - -2.5)"),
        ("u = x + 1; g(v) = v*v; g(u)", "(x + 1) * (x + 1)"),
        ("log2(x) + log10(x) + log1p(x) + expm1(x)", "ln x / ln 2 + ln x / ln 10 + ln (1 + x) + (exp x - 1)"),
        ("sec(x/2) + csc(x) + cot(x) + sech(x)", "1 / cos (x / 2) + 1 / sin x + cos x / sin x + 1 / cosh x"),
        ("asinh(x) + acosh(x)", "ln (x + sqrt (x ^ 2 + 1)) + ln (x + sqrt (x ^ 2 - 1))"),
        ("atanh(x/4) + exp2(x)", "ln ((1 + x / 4) / (1 - x / 4)) / 2 + Rpower 2 x"),
        (
            "cbrt(x) + sign(x)",
            "Rpower x (1 / 3) + (if Rlt_dec 0 x then 1 else (if Rlt_dec x 0 then -1 else 0))",
        ),
    ] {
        let file = certificate((&format!("{formula} < 1000"), "1", "2", &[])).unwrap();
        assert_eq!(statement(&file, "claim"), format!("1 <= x <= 2 -> {term} < 1000"));
    }
}

#[test]
fn ends_and_constraints_are_premises_and_a_chain_is_a_conjunction() {
    let cases: [(Problem, &str); 4] = [
        (("0 < t <= 2*t", "1/2", "pi", &[]), "1 / 2 <= x <= PI -> 0 < x <= 2 * x"),
        (("4 >= x > -1", "0", "inf", &["1 < x <= 3"]), r"0 <= x -> 1 < x -> x <= 3 -> 4 >= x /\ x > -1"),
        (("exp(x) < 2", "-inf", "-0.5", &["x^2 >= 1"]), "x <= -0.5 -> x ^ 2 >= 1 -> exp x < 2"),
        (("cos(x) < 2", "-inf", "inf", &[]), "cos x < 2"),
    ];
    for (problem, stated) in cases {
        assert_eq!(statement(&certificate(problem).unwrap(), "claim"), stated);
    }
}

#[test]
fn a_float_is_written_as_its_binary_value() {
    let bindings = Bindings::new().number("j", 0.1).number("k", "0.1").number("m", "2*k");
    let file = certificate_in(("j*x < k + m", "0", "m", &[]), &bindings).unwrap();
    let binary = "0.1000000000000000055511151231257827021181583404541015625";
    assert_eq!(statement(&file, "claim"), format!("0 <= x <= 2 * 0.1 -> {binary} * x < 0.1 + 2 * 0.1"));
}

#[test]
fn an_optimum_is_bounded_on_one_side_and_attained_on_the_other() {
    let file = of_minimum(("(x - 1)^2 + 2", "0", "3", &["x < 2"])).unwrap();
    assert_eq!(statement(&file, "claim"), "0 <= x <= 3 -> x < 2 -> 2 <= (x - 1) ^ 2 + 2");
    assert_eq!(statement(&file, "attained"), r"0 <= x <= 3 /\ x < 2 /\ (x - 1) ^ 2 + 2 <= 2");

    let solver = Solver::new();
    let file =
        solver.certify_optimum("2*x", 0..=3, &solver.maximize("2*x", 0..=3).unwrap()).unwrap().to_string();
    assert_eq!(statement(&file, "claim"), "0 <= x <= 3 -> 2 * x <= 6");
    assert_eq!(statement(&file, "attained"), r"0 <= x <= 3 /\ 6 <= 2 * x");
}

#[test]
fn no_name_or_comment_of_the_user_reaches_the_file() {
    let plain = certificate(("(x + 1)*2 > 1", "0", "1", &["x < 1"])).unwrap();
    let hostile = "Qed = Admitted + 1 # *) Axiom lie : False. (* \"\nQed*Axiom > PI_";
    let bindings = Bindings::new().number("Axiom", "2 # *) \"").number("PI_", 1);
    assert_eq!(certificate_in((hostile, "0", "1", &["Admitted < 1 # *)"]), &bindings).unwrap(), plain);
}

/// Each claim holds by the values that Coq gives its functions, so only the check of the domain refuses it.
#[test]
fn no_theorem_leans_on_a_value_outside_a_domain() {
    for (claim, a, b, cause, fix) in [
        ("sqrt(x) >= 0", "-1", "1", "root", "x >= 0"),
        ("sqrt(2 - x^2) < 2", "0", "2", "root", "2 - x^2 >= 0"),
        ("asin(x) < 2", "0", "2", "asin", "1 - x >= 0"),
        ("acos(x) < 4", "-2", "0", "acos", "1 + x >= 0"),
        ("if(x < 0, 1, sqrt(x - 1)) > -1", "-1", "2", "root", "x - 1 >= 0"),
        ("if(x < 0, sqrt(x + 1), 1) > -1", "-2", "2", "root", "x + 1 >= 0"),
        ("min(1, 2 + abs(1/x)) > 0", "-1", "1", "divisor", "abs(x) > 0"),
        ("sin(x)/x < 2", "0", "1", "divisor", "abs(x) > 0"),
        ("x*ln(x) < 1", "0", "1", "logarithm", "x > 0"),
        ("sqrt(x)/x > 0", "0", "1", "divisor", "abs(x) > 0"),
        ("x^0.3 < 2", "0", "1", "power", "x > 0"),
        ("atan(tan(x)) < 2", "0", "2", "tangent", "abs(cos(x)) > 0"),
    ] {
        let said = refusal(certificate((claim, a, b, &[])));
        assert!(said.contains(cause) && said.contains(&format!("--where \"{fix}\"")), "{claim}: {said}");
    }
    assert!(refusal(certificate(("x < 2", "-1", "1", &["sqrt(x) < 1"]))).contains("root"));
    assert!(refusal(certificate(("ln(x) < 2", "-1", "1", &["x >= 0"]))).contains("logarithm"));
}

#[test]
fn a_constraint_or_a_branch_keeps_an_operation_in_its_domain() {
    let problems: [Problem; 5] = [
        ("sqrt(x) >= 0", "-1", "1", &["x >= 0"]),
        ("sqrt(2 - x^2) < 2", "0", "2", &["2 - x^2 >= 0"]),
        ("sin(x)/x < 2", "0", "1", &["abs(x) > 0"]),
        ("x < 2", "-1", "1", &["sqrt(x) < 1", "x >= 0"]),
        ("if(x > 0.5, ln(x), 1) > -0.7", "-2", "2", &[]),
    ];
    for problem in problems {
        assert_eq!(certificate(problem).err(), None, "{problem:?}");
    }
}

#[test]
fn a_refusal_names_its_cause() {
    for (claim, a, b, cause) in [
        ("gamma(x) > 0.8", "1", "2", "`gamma`"),
        ("erf(x) < 2", "1", "2", "`erf`"),
        ("floor(x) < 3", "1", "2", "`floor`"),
        ("sin(x) < 0.5", "0", "1", "refuted"),
        ("sum(x/k, k, 1, 5000) > 0", "1", "2", "limit"),
        ("x <= sqrt(x)", "0", "1", "meet"),
        ("ln(1 + 1/x) < 1/x", "1", "inf", "infinite end"),
        ("exp(-(1e6*(x - 0.3))^2) < 2 + exp(-1e9*x)", "0", "1", "minutes"),
    ] {
        let said = refusal(certificate((claim, a, b, &[])));
        assert!(said.contains(cause), "{claim}: {said}");
    }
    assert!(refusal(of_minimum(("exp(-x)", "0", "inf", &[]))).contains("limit"));
}

#[test]
fn the_result_of_another_problem_gives_no_false_theorem() {
    let solver = Solver::new();
    let (decision, solution) = (solver.prove("x < 2", 0..=1).unwrap(), solver.minimize("x", 1..=2).unwrap());
    assert!(solver.certify("x < 0.5", 0..=1, &decision).is_err());
    assert!(solver.certify_optimum("x", 0..=2, &solution).is_err());
    assert!(solver.certify_optimum("x + 1", 1..=2, &solution).is_err());
}

#[cfg(feature = "cli")]
#[test]
fn the_command_prints_its_answer_and_writes_a_file_only_with_a_proof() {
    use crate::program::{run, scratch};

    for (line, name, code, answer, cause) in [
        ("prove \"sin(x) < 1\" 0 1", "holds.v", 0, "proven", ""),
        ("max 2*x 0 3", "greatest.v", 0, "maximum", ""),
        ("prove \"sin(x) < 0.5\" 0 1", "fails.v", 3, "refuted", "refuted"),
        ("min gamma(x) 1 2", "special.v", 3, "minimum", "`gamma`"),
        ("min x 1 2 --method lt", "estimate.v", 2, "", "the method prove"),
        ("min x 1 2", "no-module.v", 2, "", "letters"),
        ("min x 1 2", "text.txt", 2, "", ".v"),
        ("min x 1 2", "missing/folder.v", 1, "", "folder"),
    ] {
        _ = std::fs::remove_file(scratch(name));
        let ran = run(&format!("{line} --certificate {name}"));
        assert_eq!((ran.code, scratch(name).exists()), (code, code == 0), "{line}: {}", ran.err);
        assert!(ran.out.contains(answer) && ran.err.contains(cause), "{line}: {}{}", ran.out, ran.err);
    }
}

/// Each file becomes a module of one, so that Coq loads its libraries once.
fn compile(name: &str, files: &[String]) {
    let requirements = files[0].lines().filter(|line| line.starts_with("From "));
    let mut text = requirements.collect::<Vec<_>>().join("\n");
    for (number, file) in files.iter().enumerate() {
        let body: Vec<&str> = file.lines().filter(|line| !line.starts_with("From ")).collect();
        text += &format!("\nModule File{number}.\n{}\nEnd File{number}.\n", body.join("\n"));
    }
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, text).unwrap();
    let done = Command::new("coqc").arg(&path).output().expect("coqc is installed");
    assert!(done.status.success() && done.stderr.is_empty(), "{}", String::from_utf8_lossy(&done.stderr));
}

fn compile_all(name: &str, problems: &[Problem], write: fn(Problem) -> Result<String, Error>) {
    let written = |&problem| write(problem).unwrap_or_else(|error| panic!("{problem:?}: {error}"));
    compile(name, &problems.iter().map(written).collect::<Vec<_>>());
}

#[test]
#[ignore = "needs Coq"]
fn coq_accepts_claims_with_slack() {
    let problems: [Problem; 17] = [
        ("x^2 < x + 0.5", "0.5", "1.25", &[]),
        ("x*ln(x) > -0.4", "0", "1", &["x > 0"]),
        ("0.69 < x^x < 5", "0", "2", &["x > 0"]),
        ("1/(1 - x) <= exp(x)", "1", "inf", &["x > 1"]),
        ("x*exp(-x) < 0.4", "-inf", "inf", &[]),
        ("0.69 < x^x <= 5", "1/100", "2", &[]),
        ("abs(exp(x) - 1 - x - x^2/2 - x^3/6) < 4.2e-10", "-0.01", "0.01", &[]),
        ("abs(atan(x) - x/(1 + 0.28*x^2)) < 0.005", "-1", "1", &[]),
        ("sin(pi*x) + x > 0.2", "0.5", "3", &[]),
        ("tan(x) < 2", "2", "4", &[]),
        ("asin(x) + acos(x) < 1.6", "-1", "1", &[]),
        ("sinh(x) < cosh(x) + tanh(x)", "0", "3", &[]),
        ("min(x^2, sin(x), 0.3) + max(cos(x), 0) > 0.1", "0", "3", &[]),
        ("if(x > 0.5, ln(x), 1) > -0.7", "-2", "2", &[]),
        ("4 >= 2*x > 1", "0", "pi", &["x^2 >= 1/2", "x < 2"]),
        ("sqrt(2 - x^2) < 2", "0", "2", &["2 - x^2 >= 0"]),
        ("exp(x)*(x - 1) > -2 + 1e-60", "0", "inf", &[]),
    ];
    compile_all("slack.v", &problems, certificate);
}

#[test]
#[ignore = "needs Coq"]
fn coq_accepts_tight_claims() {
    let problems: [Problem; 17] = [
        ("min(x, 0.3) <= 0.3", "0", "2", &[]),
        ("max(x, pi) >= pi", "0", "4", &[]),
        ("if(x < 1, 0.1, x) >= 0.1", "0", "3", &[]),
        ("2^x <= 1 + x", "0", "1", &[]),
        ("cos(x) <= (x + pi)^2/2 - 1", "-5", "0", &[]),
        ("abs(x - 0.25) + abs(x - 0.75) >= 0.5", "0", "1", &[]),
        ("x - x^3/6 <= sin(x) <= x", "0", "inf", &[]),
        ("exp(x) >= 1 + x", "-inf", "inf", &[]),
        ("2*x/pi <= sin(x)", "0", "pi/2", &[]),
        ("2*x/(2 + x) <= ln(1 + x)", "0", "inf", &[]),
        ("x*(1 - x)^2 <= 4/27", "0", "1", &[]),
        ("ln(x) <= x/e", "1", "5", &[]),
        ("abs(sin(x)) <= 1.2*abs(x)", "-1", "1", &[]),
        ("sin(x)/x < 1", "-1", "1", &["abs(x) > 0"]),
        ("atan(x) > x/sqrt(1 + x^2)", "0", "1", &["x > 0"]),
        ("max(x, 1 - x) >= 1/2", "0", "1", &[]),
        ("x < 0.1", "0", "1/10", &["x < 0.1"]),
    ];
    compile_all("tight.v", &problems, certificate);
}

#[cfg(feature = "mp")]
#[test]
#[ignore = "needs Coq"]
fn coq_accepts_minima() {
    let problems: [Problem; 8] = [
        ("-sqrt(x) - cos(x)", "0", "pi", &[]),
        ("sin(x) + sin(10*x/3)", "2.7", "7.5", &[]),
        ("-abs(cos(x) - 1 + x^2/2 - 0.04*x^4)", "-pi/4", "pi/4", &[]),
        ("cos(x)", "0", "7", &[]),
        ("exp(x)", "0.1", "1", &[]),
        ("max(sin(x), cos(x))", "0", "6", &[]),
        ("x", "0", "8", &["x^2 >= 2"]),
        ("x^2 + exp(-x)", "-inf", "inf", &[]),
    ];
    compile_all("minima.v", &problems, of_minimum);
}

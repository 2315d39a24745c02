//! Inequalities whose truth is known from the literature or from calculus, and neighbours that just fail.

use std::ops::ControlFlow;

use minorant::syntax::{Comparison, ParseErrorKind};
use minorant::{Bindings, Claim, Decision, Error, Formula, Solver, Status, prove};
use proptest::prelude::*;

/// A row is the claim, its ends and its constraints, parted by `|`.
fn decided(row: &str) -> Decision {
    let parts: Vec<_> = row.split('|').map(str::trim).collect();
    let solver = parts[3..].iter().fold(Solver::new(), |solver, constraint| solver.constraint(*constraint));
    solver.prove(parts[0], parts[1]..=parts[2]).unwrap()
}

fn all_are(status: Status, rows: &[&str]) {
    for row in rows {
        let decision = decided(row);
        assert_eq!(decision.status(), status, "{row}: {decision}");
        assert_eq!(decision.gaps().is_empty(), status != Status::Undecided, "{row}: {decision}");
    }
}

fn counterexample(row: &str) -> String {
    let decision = decided(row);
    decision.counterexample().unwrap_or_else(|| panic!("{row}: {decision}")).to_string()
}

#[test]
fn sides_may_meet_to_any_order_at_an_exact_point() {
    all_are(
        Status::Proven,
        &[
            "x - x^3/6 <= sin(x) <= x - x^3/6 + x^5/120 | 0 | inf",
            "exp(x) >= 1 + sum(x^k/factorial(k), k, 1, 3) | -inf | inf",
            "sin(tan(x)) < tan(sin(x)) | 0 | 1.5 | x > 0",
            "2*x/pi <= sin(x) | 0 | pi/2",
            "sin(x)/x >= (pi^2 - x^2)/(pi^2 + x^2) | 0 | inf",
            "x*(1 - x)^2 <= 4/27 | 0 | 1",
            "x^(1/x) <= e^(1/e) | 0 | inf",
            "x*exp(-x^2) <= 1/sqrt(2*e) | -inf | inf",
            "3*sin(x) + 4*cos(x) <= 5 | -inf | inf",
            "u = x^3 + x; ln(u) <= u - 1 | 0 | 5",
            "sin(x) <= x | 1e-100 | 1",
        ],
    );
}

#[test]
fn sides_may_meet_in_a_limit() {
    all_are(
        Status::Proven,
        &[
            "(1 + 1/x)^x < e < (1 + 1/x)^(x + 1) | 0 | inf | x > 0",
            "sqrt(x) < (x - 1)/ln(x) < (x + 1)/2 | 0 | inf",
            "tan(x)/x < pi^2/(pi^2 - 4*x^2) | 0 | pi/2",
            "3*x/(2 + sqrt(1 - x^2)) <= asin(x) <= pi*x/(2 + sqrt(1 - x^2)) | 0 | 1",
            "1 + sin(x) + exp(-x) > 0 | 0 | inf",
            "x*sin(1/x) <= x | 0 | 1",
            "floor(x) <= x < floor(x) + 1 | -5 | 5",
        ],
    );
}

/// Each series of DLMF 5.11.1, 5.11.2, 5.15.8 and 7.12.1 errs towards the first term that is left out.
#[test]
fn the_classical_series_envelop_their_functions() {
    let sums = [
        ("stirlerr(x)", "1/(12x) - 1/(360x^3) + 1/(1260x^5) - 1/(1680x^7) + 1/(1188x^9)", "691/(360360x^11)"),
        ("ln(x) - digamma(x)", "1/(2x) + 1/(12x^2) - 1/(120x^4) + 1/(252x^6)", "1/(240x^8)"),
        ("polygamma(1, x)", "1/x + 1/(2x^2) + 1/(6x^3) - 1/(30x^5) + 1/(42x^7)", "1/(30x^9)"),
        ("sqrt(pi)*erfcx(x)", "1/x - 1/(2x^3) + 3/(4x^5)", "15/(8x^7)"),
        ("normcdf(-x)/normpdf(x)", "1/x - 1/x^3 + 3/x^5", "15/x^7"),
    ];
    for (f, sum, next) in sums {
        all_are(Status::Proven, &[&format!("{sum} - {next} < {f} < {sum} | 40 | inf")]);
        assert_ne!(decided(&format!("{sum} - 0.99*{next} < {f} | 40 | inf")).status(), Status::Proven, "{f}");
    }
}

#[test]
fn sides_may_be_the_same_function() {
    all_are(
        Status::Proven,
        &[
            "abs(ln(1 + x)) <= -ln(1 - abs(x)) | -1 | 1",
            "max(sin(x), 0) >= sin(x) | 0 | 10",
            "cosh(x)^2 - sinh(x)^2 >= 1 | 0 | 1",
            "sqrt(x)^2 <= x | 0 | 4",
            "sqrt(x^2) <= abs(x) <= cbrt(x^2)*cbrt(abs(x)) | -3 | 3",
        ],
    );
    all_are(Status::Refuted, &["sqrt(x^2) <= x | -1 | 1", "x*x > x^2 | 1 | 2"]);
}

#[test]
fn a_constraint_opens_or_closes_its_edge() {
    all_are(
        Status::Proven,
        &[
            "x^2 < 2 | 0 | 3 | x < sqrt(2)",
            "u = x^3 + x; sqrt(u) <= u | 0 | 5 | u >= 1",
            "x > 0.5 | 0 | 2 | (x - 1)^2 <= 0",
            "x^3 + x <= 1 | 0 | 2 | 1 >= x^3 + x",
            "0 < x + 2 < x^3 + x + 5 | 0 | 2 | cos(x) <= x",
        ],
    );
    assert_eq!(counterexample("x^2 < 2 | 0 | 3 | x <= sqrt(2)"), "sqrt(2)");
}

#[test]
fn a_claim_about_no_point_is_not_called_proven() {
    all_are(Status::Infeasible, &["x > -1 | 0 | 1 | x^2 > 2", "x > -1 | 0 | 1 | x - x^2 > 1/4"]);
    all_are(Status::Undefined, &["sqrt(x - x^2 - 0.3) >= 0 | 0 | 1", "sqrt(x) >= 0 | -1 | 1 | x < 0"]);
    all_are(Status::Proven, &["sqrt(1e-6 - (x - 0.3)^2) >= 0 | 0 | 1"]);
}

#[test]
fn a_failure_at_one_point_is_named_exactly() {
    for (row, x) in [
        ("exp(x) > 1 + x | -1 | 2", "0"),
        ("x*(1 - x)^2 < 4/27 | 0 | 1", "1/3"),
        ("sin(x) < 1 | 0 | 2", "pi/2"),
        ("x < 0.1 | 0 | 1/10", "0.1"),
        ("x < pi | 0 | 2*np.arcsin(1)", "pi"),
        ("ln(x) < x/e | 1 | 5", "exp(1)"),
    ] {
        assert_eq!(counterexample(row), x, "{row}");
    }
    let at_float = prove("x <= 0.1", 0.0..=0.1).unwrap();
    assert_eq!(
        at_float.counterexample().unwrap().to_string(),
        "0.1000000000000000055511151231257827021181583404541015625"
    );
}

/// The ranges on which each fails follow from the first terms of its series.
#[cfg(feature = "mp")]
#[test]
fn no_tolerance_hides_a_failure() {
    use std::f64::consts::FRAC_PI_2;
    for (row, least, most) in [
        ("sin(x) <= (1 - 1e-20)*x | 0 | 1", 1e-300, 2.44e-10),
        ("0.63661977236758135*x <= sin(x) | 0 | pi/2 | x > 1", FRAC_PI_2 - 1e-15, FRAC_PI_2 + 1e-15),
        ("(1 + 1/x)^x < 2.718281828459045 | 1 | inf", 5.7e15, f64::MAX),
        ("cos(x^3 + x - 1) < 1 - 1e-60 | -1 | 1", 0.682_327_803_8, 0.682_327_803_9),
        ("1 - 2*exp(-(1e6*(t - 0.3141))^2) > 0 | 0 | 1", 0.314_099, 0.314_101),
        ("3*sin(x) + 4*cos(x) - 100/x < 4.99 | 1 | inf", 1e4, f64::MAX),
    ] {
        let x = Formula::parse(&counterexample(row)).unwrap().evaluator::<f64>().value(&0.0);
        assert!((least..=most).contains(&x), "{row}: {x}");
    }
    all_are(Status::Refuted, &["x <= 1 | 1 | 1 + 1e-30"]);
    all_are(Status::Proven, &["cos(x - 0.1234567) < 1 + 1e-200 | -1 | 1"]);
}

#[test]
fn what_is_left_open_has_its_reason() {
    for (row, at, word) in [
        ("x^6 - 2*x^4 - 2*x^3 + x^2 + 2*x + 1 >= 0 | -3 | 3", 1.324_717_957_244_746, "told apart"),
        ("sin(x) + sin(pi*x) < 2 | 0 | inf", 1e9, "infinity"),
        ("x > 0 | 0 | 1 | sin(x)^2 + cos(x)^2 < 1 - 0*x | x >= 1/2", 0.7, "no point is proven"),
    ] {
        let decision = decided(row);
        assert_eq!(decision.status(), Status::Undecided, "{row}");
        assert!(matches!(decision.gaps(), [gap] if gap.contains(&at)), "{row}: {decision}");
        assert!(decision.reasons()[0].contains(word), "{row}: {decision}");
    }
}

#[test]
fn it_says_where_the_sides_are_equal_or_undefined() {
    let decision = decided("sqrt(x)*sin(x)^2/(x - 1)^2 >= 0 | -2 | 4");
    let equal =
        decision.equalities().iter().map(|equality| equality.exact().filter(|_| equality.is_proven()));
    assert_eq!(equal.map(|x| x.unwrap().to_string()).collect::<Vec<_>>(), ["0", "pi"]);
    let undefined: Vec<_> = decision.undefined().iter().map(|place| (*place.low(), *place.high())).collect();
    assert_eq!(undefined, [(-2.0, 0.0), (1.0, 1.0)]);
    let periodic = decided("sin(x) <= 1 | 0 | inf");
    let is_listed = |x: f64| periodic.equalities().iter().any(|equality| equality.bounds().contains(&x));
    assert!(is_listed(2000.5 * std::f64::consts::PI), "{periodic}");
}

#[test]
fn slack_costs_less_than_a_minimum() {
    let (claim, minimum) = (
        decided("sin(x) + sin(10*x/3) > -1.95 | 2.7 | 7.5"),
        minorant::minimize("sin(x) + sin(10*x/3)", 2.7..=7.5),
    );
    assert!(claim.status() == Status::Proven && claim.trials() < minimum.unwrap().trials(), "{claim}");
}

#[test]
fn a_run_that_stops_early_leaves_gaps() {
    for solver in [Solver::new().max_trials(5), Solver::new().observer(|_| ControlFlow::Break(()))] {
        let decision = solver.prove("sin(40*x) + sin(41*x) + x/1000 > -1.9999", 0..=100).unwrap();
        assert!(decision.status() == Status::Budget && decision.trials() <= 5, "{decision}");
        assert!(!decision.gaps().is_empty());
    }
}

#[test]
fn a_text_that_is_no_claim_is_refused() {
    let kind = |text| match Claim::parse(text) {
        Err(Error::Formula(error)) => error.kind().clone(),
        other => panic!("{text}: {other:?}"),
    };
    for text in ["sin(x) = x", "x^2 == 2", "u = x^2; u = 2"] {
        assert_eq!(kind(text), ParseErrorKind::EquationAsClaim, "{text}");
    }
    for text in ["sin(x) - x", "if(x < 1, 0, 1)"] {
        assert_eq!(kind(text), ParseErrorKind::FormulaAsClaim, "{text}");
    }
    assert!(
        Claim::parse("x < y").is_err() && Claim::parse("1i*x < 1").is_err() && Claim::parse("x <").is_err()
    );
    assert!(matches!(Solver::new().digits(5).prove("x < 2", 0..=1), Err(Error::UnusedByClaim("digits"))));
}

#[test]
fn two_inequalities_are_never_read_as_one_chain() {
    let texts =
        ["x >= 0\nsin(x) >= 0", "x >= 0\n-x <= 1", r"e^x \ge 2 \quad x \ge 0", r"x > 2 \qquad x >= 0"];
    for text in texts.into_iter().chain(["x <= 1 x <= 5", r"x \le 1 \; x \le 5", r"x \le 1 ~ x \le 5"]) {
        assert!(Claim::parse(text).unwrap_err().to_string().contains("two inequalities"), "{text}");
    }
    assert!(Solver::new().constraint("x > 0\nx < 1").minimize("x", 0..=1).is_err());
    assert!(Solver::new().constraint(r"1 \le 2\,x \le 3").minimize("x", 0..=1).is_ok());
    assert!(Claim::parse("x => 1 >= 0").is_err());
    for text in [
        "0 <= x\n<= 2*x",
        "0 <= x +\nx <= 2",
        r"0 \quad \leqslant \quad 2 x \quad \le \quad 2",
        "0 <= 2x <= 2 x",
        "0 <= (2 x) <= sqrt (4)",
    ] {
        assert_eq!(prove(text, 0..=1).unwrap().status(), Status::Proven, "{text}");
    }
    assert!(
        decided("0 <= x >= -1 | 0 | 1").notes().iter().any(|note| note.to_string().contains("direction"))
    );
}

#[test]
fn a_claim_prints_as_it_was_read_or_built() {
    let read = Claim::parse_in("u = k x; (0 < np.sin(u) <= u)", &Bindings::new().number("k", 2)).unwrap();
    assert_eq!(read.read_as().as_deref(), Some("u = k*x; 0 < sin(u) <= u"));
    let built =
        Claim::chain_in("t", |t| (t.sin(), vec![(Comparison::Less, t), (Comparison::LessOrEqual, t.tan())]))
            .unwrap();
    assert_eq!(built, Claim::parse("sin(t) < t <= tan(t)").unwrap());
    assert_eq!(prove(&built, 0.5..=1.5).unwrap().status(), Status::Proven);
    assert_eq!(prove(&built, 0.5..=2.0).unwrap().status(), Status::Refuted);
}

proptest! {
    #![proptest_config(crate::seeded(150))]

    /// The polynomial (q x - p)^order (1 + x^2), multiplied out, touches 0 at p/q alone.
    #[test]
    fn a_planted_tangency_decides_between_weak_and_strict(p in -20_i64..20, q in 1_i64..12, order in prop::sample::select(vec![2, 4, 6])) {
        let mut coefficients = vec![1, 0, 1];
        for _ in 0..order {
            let shifted = std::iter::once(&0).chain(&coefficients);
            coefficients = shifted.zip(coefficients.iter().chain([&0])).map(|(lower, own)| q * lower - p * own).collect();
        }
        let terms: Vec<_> = coefficients.iter().enumerate().skip(1).map(|(power, factor)| format!("{factor}*x^{power}")).collect();
        let sum = format!("{} + {}", coefficients[0], terms.join(" + "));
        all_are(Status::Proven, &[&format!("{sum} >= 0 | -inf | inf")]);
        let x = Formula::parse(&counterexample(&format!("{sum} > 0 | -30 | 30"))).unwrap();
        prop_assert!((x.evaluator::<f64>().value(&0.0) - p as f64 / q as f64).abs() < 1e-14);
    }
}

//! The proof on problems whose answers follow from calculus, derived constants, and verdicts.

use std::f64::consts::{E, PI};
use std::time::Duration;

use minorant::problems::{hansen, pinter};
use minorant::{Error, Formula, Interval, Method, Solver, Status, Verdict, maximize, minimize};

const NEEDLE: &str = "x^2 - 3*exp(-(1000*(x - 0.8))^2)";

/// Whether `bounds` holds a number that `x` is the rounding of.
fn holds(bounds: &Interval<f64>, x: f64) -> bool {
    *bounds.low() <= x.next_up() && x.next_down() <= *bounds.high()
}

#[test]
fn awkward_minima_are_proven() {
    let cases: [(&str, [&str; 2], f64, &[f64]); 17] = [
        ("exp(x)", ["1", "2"], E, &[1.0]),
        ("x^2", ["3", "3"], 9.0, &[3.0]),
        ("-cos(x)", ["-2pi", "2pi"], -1.0, &[-2.0 * PI, 0.0, 2.0 * PI]),
        ("(x^2 - 1)^2 + 1e-12*x", ["-2", "2"], -1e-12 - 1e-24 / 16.0, &[-1.0 - 1e-12 / 8.0]),
        ("abs(x - 0.3) + 1", ["0", "1"], 1.0, &[0.3]),
        ("sqrt(abs(x))", ["-1", "2"], 0.0, &[0.0]),
        ("(x - 1)^4", ["0", "3"], 0.0, &[1.0]),
        ("if(x < 1, 2 - x, x - 1)", ["0", "3"], 0.0, &[1.0]),
        ("sqrt(x - 1) + 2", ["-5", "5"], 2.0, &[1.0]),
        ("exp(x^2)", ["-100", "50"], 1.0, &[0.0]),
        ("1/x^2 + x^2", ["-3", "3"], 2.0, &[-1.0, 1.0]),
        ("tan(x)^2", ["0", "3"], 0.0, &[0.0]),
        ("abs(sec(x))", ["1", "4"], 1.0, &[PI]),
        ("(x - 0.1 + 1/(x - 0.1))^2", ["-3", "3"], 4.0, &[-0.9, 1.1]),
        ("1e-200*(x - 1)^2 + 1e-200", ["0", "3"], 1e-200, &[1.0]),
        ("(x/1e200 - 1)^2 + 1", ["0", "3e200"], 1.0, &[1e200]),
        ("1 - exp(-(1e6*(x - 0.123))^2)/2", ["0", "1"], 0.5, &[0.123]),
    ];
    for (formula, [a, b], minimum, minimizers) in cases {
        let solution = minimize(formula, a..=b).unwrap();
        let proof = solution.proof().unwrap();
        let (enclosure, boxes) = (proof.enclosure(), proof.minimizers());
        assert_eq!(solution.status(), Status::Proven, "{formula}");
        assert!(holds(enclosure, minimum), "{formula}: {solution}");
        // Without a higher precision to turn to, a zero is known only to the last place of x.
        let near_zero = if cfg!(feature = "mp") { 1e-19 } else { 1e-15 };
        let allowed = if minimum == 0.0 { near_zero } else { 1e-10 * minimum.abs() };
        assert!(enclosure.high() - enclosure.low() <= allowed, "{formula}: {solution}");
        assert_eq!(boxes.len(), minimizers.len(), "{formula}: {solution}");
        assert!(boxes.iter().zip(minimizers).all(|(place, &x)| holds(place, x)), "{formula}: {solution}");
    }
}

#[test]
fn no_derivative_is_claimed_at_a_kink_or_a_jump() {
    let pieces = ["abs(x - 1)", "min(x, 1)", "max(x, 1)", "if(x < 1, 1, x)", "if(x <= 1, 0, x)"];
    let others = ["floor(x)", "ceil(x)", "sign(x - 1)", "cbrt(x - 1)", "sqrt(x - 1)", "(x - 1)^0.5"];
    for text in pieces.into_iter().chain(others) {
        let formula = Formula::parse(text).unwrap();
        let mut f = formula.evaluator::<f64>();
        for (a, b, is_smooth) in [(1.0, 1.0, false), (0.75, 1.25, false), (1.25, 1.5, true)] {
            let bounds = f.enclose(a, b).unwrap().unwrap();
            assert_eq!(bounds.derivative().is_some(), is_smooth, "{text} on [{a}, {b}]");
        }
    }
}

#[test]
fn a_plateau_is_one_box() {
    let solution = minimize("max(abs(x) - 1, 0)", -3..=4).unwrap();
    let [place] = solution.proof().unwrap().minimizers() else { panic!("{solution}") };
    assert!(place.contains(&-1.0) && place.contains(&1.0) && place.high() - place.low() < 2.001);
}

#[test]
fn without_a_minimum_the_status_says_why() {
    for (formula, pole) in [("1/(x - 0.3)", 0.3), ("ln(x)", 0.0), ("tan(x)", PI / 2.0)] {
        let solution = minimize(formula, 0..=2).unwrap();
        assert_eq!(solution.status(), Status::Unbounded, "{formula}");
        assert!((solution.place().unwrap() - pole).abs() < 1e-9, "{solution}");
    }
    assert_eq!(minimize("sqrt(-1 - x^2)", 0..=2).unwrap().status(), Status::Undefined);
}

#[test]
fn the_bounds_hold_after_any_number_of_trials() {
    for trials in 2..20 {
        let solution = Solver::new().max_trials(trials).minimize("sin(x)^3 + cos(x)^3", 0..=6).unwrap();
        let proof = solution.proof().unwrap();
        assert!(solution.trials() <= trials && proof.enclosure().contains(&-1.0), "{solution}");
        for x in [PI, 1.5 * PI] {
            assert!(proof.minimizers().iter().any(|place| holds(place, x)), "{solution}");
        }
    }
}

#[test]
fn the_families_take_few_evaluations() {
    for (family, most) in [(hansen(), 45), (pinter(), 50)] {
        let mut evaluations = 0;
        for problem in &family {
            let solution = minimize(problem.formula(), problem.range()).unwrap();
            assert!(solution.status() == Status::Proven && problem.miss(*solution.x()) < 1e-9);
            evaluations += solution.trials() + solution.proof().unwrap().boxes();
        }
        assert!(evaluations <= most * family.len() as u64);
    }
}

#[test]
fn derived_constants_are_valid_and_within_five_percent() {
    for (method, formula, truth) in [
        (Method::Pkc, "sin(3x)", 3.0),
        (Method::Pkc, "2abs(x - 0.3)", 2.0),
        (Method::Pkc, "x^3 - x", 11.0),
        (Method::Dkc, "sin(3x)", 9.0),
        (Method::Dkc, "exp(-x^2)", 2.0),
    ] {
        let solution = Solver::new().method(method).eps(1e-3).minimize(formula, -1..=2).unwrap();
        assert!((truth..=1.05 * truth).contains(solution.lipschitz().unwrap()), "{formula}: {solution}");
    }
}

#[test]
fn a_timeout_cuts_the_derivation_short_with_a_constant_that_holds() {
    // The sum is 2 cos(1.5) sin(x + 1.5), but the first box does not show that.
    let solver = Solver::new().method(Method::Pkc).timeout(Duration::ZERO);
    let solution = solver.minimize("sin(x) + sin(x + 3)", 0..=9).unwrap();
    assert_eq!(solution.status(), Status::Budget);
    assert!(*solution.lipschitz().unwrap() > 1.05 * 2.0 * 1.5_f64.cos());
}

#[test]
fn where_no_constant_exists_the_error_names_the_place() {
    for (method, formula) in
        [(Method::Pkc, "sign(x - 0.5)"), (Method::Pkc, "cbrt(x - 0.5)"), (Method::Dkc, "abs(x - 0.5)")]
    {
        let result = Solver::new().method(method).minimize(formula, 0..=2);
        assert!(matches!(&result, Err(Error::NoConstant { place, .. }) if place == "0.5"), "{result:?}");
    }
}

#[test]
fn an_audit_tells_a_hit_from_a_miss() {
    let solver = Solver::new().method(Method::Dlt).verify(true);
    assert_eq!(solver.minimize("x^2", -1..=2).unwrap().verdict(), Some(Verdict::Confirmed));
    let missed = solver.minimize(NEEDLE, -1..=1).unwrap();
    assert_eq!(missed.verdict(), Some(Verdict::Refuted));
    assert!((missed.audit().unwrap().x() - 0.8).abs() < 1e-6);
}

#[test]
fn an_end_that_rounding_leaves_in_doubt_is_not_lost() {
    // sin(0.1) is 0.09983341664682815231, so the root is of 5.23e-17.
    let least = minimize("sqrt(sin(x) - 0.0998334166468281)", "0.1"..="1").unwrap();
    assert!(least.proof().unwrap().enclosure().contains(&7.232344999957526e-9), "{least}");
    let greatest = maximize("x + sqrt(1 - exp(-1e-19*x))", 0..=10).unwrap();
    assert!(holds(greatest.proof().unwrap().enclosure(), 10.000000001), "{greatest}");
}

#[test]
fn a_short_minimiser_is_found_exactly() {
    for (formula, x, f) in [("x^2 - x", 0.5, -0.25), ("x^2 - 3x", 1.5, -2.25), ("(x - 4)^2/3 + 1", 4.0, 1.0)]
    {
        let solution = minimize(formula, 0..=5).unwrap();
        assert_eq!((*solution.x(), *solution.f()), (x, f));
    }
}

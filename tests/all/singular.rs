//! Holes, limits, infinite ends and cancellation, with answers from calculus.

use std::f64::consts::{E, FRAC_PI_2, LN_2, PI};

use minorant::{Note, Sense, Solution, Solver, Status, maximize, minimize};

const INFINITY: f64 = f64::INFINITY;

fn assert_proves(solution: &Solution, optimum: f64, x: f64) {
    let (proof, near) =
        (solution.proof().unwrap(), |a: f64, b: f64| a == b || (a - b).abs() <= 1e-14 * b.abs());
    let holds = |bounds: &minorant::Interval<f64>, value: f64| {
        near(value.clamp(*bounds.low(), *bounds.high()), value)
    };
    assert_eq!(solution.status(), Status::Proven, "{solution}");
    assert!(holds(proof.enclosure(), optimum), "{optimum}\n{solution}");
    assert!(proof.enclosure().width() <= 1e-10 * optimum.abs().max(1e-4), "{solution}");
    assert!(proof.minimizers().iter().any(|place| holds(place, x)), "{x}\n{solution}");
}

#[test]
fn an_optimum_at_a_hole_or_at_infinity_is_only_approached() {
    for (sense, formula, [a, b], optimum, x) in [
        (Sense::Maximum, "sin(x)/x", ["-1", "2"], 1.0, 0.0),
        (Sense::Maximum, "(1 - cos(x - 0.3))/(x - 0.3)^2", ["-1", "2"], 0.5, 0.3),
        (Sense::Maximum, "sin(x)/(pi - x)", ["2", "4"], 1.0, PI),
        (Sense::Minimum, "1/sin(x)^2 - 1/x^2", ["-1", "1"], 1.0 / 3.0, 0.0),
        (Sense::Maximum, "x*ln(x)", ["0", "0.5"], 0.0, 0.0),
        (Sense::Maximum, "atan(x)", ["-inf", "inf"], FRAC_PI_2, INFINITY),
        (Sense::Maximum, "(1 + 1/x)^x", ["1", "oo"], E, INFINITY),
        (Sense::Minimum, "logistic(x)", ["-∞", "3"], 0.0, -INFINITY),
    ] {
        let solution = Solver::new().solve(sense, formula, a..=b).unwrap();
        assert_proves(&solution, optimum, x);
        assert!(
            solution.proof().unwrap().is_limit() && solution.to_string().contains("approached"),
            "{solution}"
        );
    }
}

#[test]
fn singular_ends_do_not_hide_an_optimum_inside() {
    for (formula, [a, b], minimum, x) in [
        ("x^x", ["0", "inf"], (-1.0 / E).exp(), 1.0 / E),
        ("x*ln(x) + (1 - x)*ln(1 - x)", ["0", "1"], -LN_2, 0.5),
        ("4*(x^-12 - x^-6)", ["0", "inf"], -1.0, 2.0_f64.powf(1.0 / 6.0)),
        ("-x^2*exp(-x/1e6)", ["0", "inf"], -4e12 / (E * E), 2e6),
        ("(x - 1e9)^2/(1 + x^2)", ["-inf", "inf"], 0.0, 1e9),
        ("exp(-x)*sin(x)", ["0", "inf"], -(-1.25 * PI).exp() / 2.0_f64.sqrt(), 1.25 * PI),
    ] {
        let solution = minimize(formula, a..=b).unwrap();
        assert_proves(&solution, minimum, x);
        assert!(!solution.proof().unwrap().is_limit());
    }
}

#[test]
fn endless_minimisers_end_in_a_box_that_reaches_infinity() {
    for (formula, minimum) in [("cos(x)", -1.0), ("sin(x) + cos(x)", -(2.0_f64.sqrt()))] {
        let solution = minimize(formula, 0.0..=INFINITY).unwrap();
        assert_proves(&solution, minimum, INFINITY);
        assert!(solution.trials() < 500);
    }
}

#[test]
fn a_pole_is_never_taken_for_a_hole() {
    for formula in ["(sin(x) + 1e-30)/x", "sin(x)/(x - 1e-25)", "1/x - (1 + 1e-22)/sin(x)", "sin(x)/x^2"] {
        let solution = minimize(formula, -1..=1).unwrap();
        assert_ne!(solution.status(), Status::Proven, "{formula}: {solution}");
    }
}

#[test]
fn asymptotics_prove_that_there_is_no_bound() {
    for (formula, [a, b]) in [("ln(x)", ["0", "1"]), ("x*sin(x)", ["0", "inf"]), ("-ln(ln(x))", ["2", "inf"])]
    {
        let solution = minimize(formula, a..=b).unwrap();
        assert!(
            solution.status() == Status::Unbounded && solution.notes().contains(&Note::PoleIsProven),
            "{solution}"
        );
    }
}

#[test]
fn a_deep_value_or_an_overflow_is_no_pole() {
    for (formula, b) in [("-1/(x^2 + 1e-200)", 1), ("ln(x^2 + 1e-250)", 1), ("-exp(x)", 1000)] {
        assert_ne!(minimize(formula, -1..=b).unwrap().status(), Status::Unbounded, "{formula}");
    }
}

#[test]
fn what_cannot_be_bounded_stays_a_gap() {
    let solution = minimize("sin(x) + sin(pi*x)", 0.0..=INFINITY).unwrap();
    assert_eq!(solution.status(), Status::Partial);
    assert_eq!(*solution.proof().unwrap().gaps()[0].high(), INFINITY);
}

#[test]
fn a_lone_hole_is_named_as_a_point_and_costs_little() {
    let solution = minimize("sin(x)/x", -1..=6).unwrap();
    let proof = solution.proof().unwrap();
    assert!(matches!(proof.undefined(), [hole] if hole.width() == 0.0 && hole.contains(&0.0)), "{solution}");
    assert!(proof.boxes() < 50, "{solution}");
}

#[test]
fn an_exponent_is_an_integer_if_its_exact_value_is() {
    assert_proves(&maximize("x^(0.1*20)", -3..=1).unwrap(), 9.0, -3.0);
}

#[test]
#[cfg(feature = "mp")]
fn cancellation_takes_few_evaluations() {
    // The error of a Taylor polynomial of exp is greatest at the end, where it is the rest of the series.
    let rest: f64 = (6..20).map(|n| 0.01_f64.powi(n) / (1..=n).map(f64::from).product::<f64>()).sum();
    for (formula, [a, b], maximum, x) in [
        ("abs(exp(x) - (1 + x + x^2/2 + x^3/6 + x^4/24 + x^5/120))", ["-0.01", "0.01"], rest, 0.01),
        ("sin(x)^2 + cos(x)^2", ["-9", "9"], 1.0, 1.0),
        ("2*x - x - x", ["1", "3"], 0.0, 2.0),
        ("min(sin(3*x^2), 1)", ["0.5", "0.8"], 1.0, (PI / 6.0).sqrt()),
        ("-abs(cos(3*x) - 1) - 1e-30*x", ["1", "5"], -2e-30 * PI / 3.0, 2.0 * PI / 3.0),
        ("cosh(x)^2 - sinh(x)^2 - 1e-9*(x - 2)^2", ["0", "5"], 1.0, 2.0),
        ("exp(x)/(1 + exp(x))", ["-1000", "1000"], 1.0, 1000.0),
    ] {
        for solver in [Solver::new(), Solver::new().strict(true)] {
            let solution = solver.maximize(formula, a..=b).unwrap();
            assert_proves(&solution, maximum, x);
            assert_eq!(solution.notes(), []);
            assert!(solution.trials() + solution.proof().unwrap().boxes() < 4000, "{formula}: {solution}");
        }
    }
}

#[test]
#[cfg(feature = "mp")]
fn the_precision_asked_for_is_tried_where_f64_sees_a_pole_or_no_point() {
    for (formula, minimum) in
        [("-1/((1e20 + x^2 + 1) - 1e20)", -1.0), ("sqrt(1e20 + 1 + x^2 - 1e20 - 1) + 1", 1.0)]
    {
        let solution = Solver::<minorant::Mp>::default().bits(200).minimize(formula, -1..=1).unwrap();
        assert_eq!(
            (solution.status(), minorant::Float::to_f64(solution.f())),
            (Status::Proven, minimum),
            "{solution}"
        );
    }
}

#[test]
fn a_periodic_function_is_searched_over_one_whole_period() {
    // With c = cos(u), this is 2c^2 + c - 1, which is least at c = -1/4.
    for scale in [1e-3, 1.0, 1e4, 1e9] {
        for (a, b, side) in [("1e-6", "inf", 1.0), ("-inf", "0", -1.0), ("-inf", "inf", 1.0)] {
            let solution = minimize(format!("u = x/{scale}; cos(u) + cos(2u)"), a..=b).unwrap();
            assert_proves(&solution, -1.125, side * scale * (-0.25_f64).acos());
        }
    }
}

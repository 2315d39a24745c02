//! `diff` has a value just where the derivative exists, and what is not known of it is a gap.
//!
//! Every reference is a closed form, worked out from the definition of the derivative.

use std::f64::consts::{FRAC_PI_2, LN_2, PI};

use minorant::{Formula, Interval, Method, RootKind, Solver, Status, maximize, minimize, roots};

fn is_close(found: f64, right: f64) -> bool {
    (found - right).abs() <= 1e-13 * right.abs().max(1.0)
}

fn holds(bounds: &Interval<f64>, right: f64) -> bool {
    is_close(right.clamp(*bounds.low(), *bounds.high()), right)
}

/// Checks floats, dual numbers and intervals at a point. `None` stands for no value.
fn assert_value(text: &str, x: f64, right: Option<f64>) {
    let formula = Formula::parse(text).unwrap();
    let mut f = formula.evaluator::<f64>();
    for found in [f.value(&x), f.value(&x), f.value_and_derivative(&x).0] {
        assert!(right.map_or(found.is_nan(), |right| is_close(found, right)), "{text} at {x} is {found}");
    }
    let bounds = f.enclose(x, x).unwrap();
    let Some(right) = right else { return assert_eq!(bounds, None, "{text} at {x}") };
    assert!(
        bounds.is_some_and(|bounds| bounds.is_defined() && holds(bounds.value(), right)),
        "{text} at {x}"
    );
    for (a, b) in [(x - 0.25, x), (x, x + 0.25)] {
        assert!(
            f.enclose(a, b).unwrap().is_some_and(|bounds| holds(bounds.value(), right)),
            "{text} on {a}, {b}"
        );
    }
}

fn assert_roots(text: &str, a: f64, b: f64, right: &[f64]) {
    let found = roots(text, a..=b).unwrap();
    assert_eq!((found.status(), found.roots().len()), (Status::Proven, right.len()), "{text}: {found}");
    for (root, &right) in found.roots().iter().zip(right) {
        assert!(holds(root.bounds(), right) && root.kind() != RootKind::Possible, "{text}: {found}");
    }
}

fn assert_minimum(text: &str, a: f64, b: f64, right: f64) {
    let best = minimize(text, a..=b).unwrap();
    assert_eq!(best.status(), Status::Proven, "{text}: {best}");
    assert!(holds(best.proof().unwrap().enclosure(), right) && is_close(*best.f(), right), "{text}: {best}");
}

#[test]
fn a_function_of_a_constant_stretch_has_slope_zero() {
    let flat_below_zero = [
        "sqrt(max(x, 0))",
        "cbrt(max(x, 0))",
        "max(x, 0)^0.3",
        "max(x, 0)^(x + 3)",
        "sqrt(abs(x) + x)",
        "abs(max(x, 0))",
        "sign(max(x, 0))",
        "floor(max(x, 0))",
        "asin(min(1 - x, 1))",
        "acosh(max(x + 1, 1))",
        "max(x, -abs(x)) - x",
        "if(abs(x) > -x, x, 0)",
    ];
    for flat in flat_below_zero {
        assert_value(&format!("diff({flat} + x^2)"), -1.5, Some(-3.0));
        assert_value(&format!("diff({flat} + x^3, x, 2)"), -1.5, Some(-9.0));
        assert_roots(&format!("diff({flat} + (x + 1)^2)"), -2.0, -0.5, &[-1.0]);
    }
    assert_minimum("diff(sqrt(max(x, 0)) + x^2)", -2.0, 2.0, -4.0);
    assert_minimum("diff(abs(floor(x)) + x^2)", 0.25, 2.5, 0.5);
    assert_roots("t = [0, 2]; diff(sum(t^x)) - 4*ln(2)", 0.5, 4.0, &[2.0]);
}

#[test]
fn bounds_across_the_end_of_a_stretch_hold_its_slope() {
    // Where the chain rule applies, the slope is at least 1/2.
    let formula = Formula::parse("diff(sqrt(max(x, 0)))").unwrap();
    assert!(formula.evaluator::<f64>().enclose(-1, 1).unwrap().unwrap().value().contains(&0.0));
    // No arithmetic here can tell that the argument is 0, so the root must be left in a gap.
    let hidden = "diff(sqrt(sin(x)^2 + cos(x)^2 - 1) + (x - 0.3)^2)";
    let found = Solver::new().max_trials(50).roots(hidden, -1..=1).unwrap();
    let mut places = found.gaps().iter().chain(found.roots().iter().map(|root| root.bounds()));
    assert!(places.any(|place| place.contains(&0.3)), "{found}");
    let hidden = Formula::parse("diff(sqrt(-abs(sin(x)^2 + cos(x)^2 - 1)))").unwrap();
    assert!(
        hidden.evaluator::<f64>().enclose(1, 2).unwrap().is_some_and(|bounds| bounds.value().contains(&0.0))
    );
}

#[test]
fn a_smooth_join_and_an_edge_have_a_derivative() {
    for (text, right) in [
        ("diff(x*abs(x))", 0.0),
        ("diff(max(x, 0)^2 + x)", 1.0),
        ("diff(abs(x) - abs(-x) + 3x)", 3.0),
        ("diff(if(x < 0, sin(x), x))", 1.0),
        ("diff(x*(floor(x) + ceil(x))^2)", 1.0),
        ("diff(cbrt(x^3))", 1.0),
        ("diff(x^1.5)", 0.0),
        ("diff(x*sqrt(x) + x)", 1.0),
        ("diff(sqrt(x)^2)", 1.0),
        ("diff(x^0)", 0.0),
        ("diff(abs(x^2) + sqrt(x^2) - abs(x))", 0.0),
        ("diff(x^2/max(abs(x), 1) + sqrt(max(x, 0)^4))", 0.0),
        ("diff(if(x < 0, x, 0) + if(x <= 0, 0, ln(-1)))", 1.0),
        ("diff(if(abs(x) > 0, expm1(x)/x, 1))", 0.5),
        ("diff(if(abs(x) > 0, x^2*sin(1/x), 0))", 0.0),
        ("diff(abs(x)^3, x, 2)", 0.0),
        ("diff(diff(np.sinc(x)))", -PI * PI / 3.0),
        ("diff(x*hypot(x, 0))", 0.0),
    ] {
        assert_value(text, 0.0, Some(right));
    }
    assert_roots("diff(x*abs(x))", -1.0, 2.0, &[0.0]);
    assert_roots("diff((x - 0.1)*sqrt(x - 0.1))", 0.0, 2.0, &[0.1]);
    assert_roots("diff(np.sinc(x))", -1.0, 1.0, &[0.0]);
}

#[test]
fn a_kink_a_jump_and_a_lone_point_have_none() {
    for u in [
        "abs(x)",
        "abs(x) + j0(x + 1)",
        "hypot(x, 0)",
        "sqrt(x)",
        "cbrt(x)",
        "asin(1 - x^2)",
        "acosh(1 + x^2)",
        "floor(x)",
        "sign(x)^2",
        "sign(floor(x) + 0.5)",
        "max(-floor(x), 0.5)",
        "if(floor(x) < -0.5, 1, 2)",
        "if(x < 0, x, x + 1)",
        "0^abs(x)",
        "0^(x^2)",
        "0*ln(x)",
        "x/x",
        "0*sqrt(-x^2)",
        "0*acos(1 + x^2)",
        "0*acosh(1 - x^2)",
        "x^1.5 + (-x)^1.5",
        "(x - 1)^x",
        "diff(x*abs(x))",
        "diff(if(x < 0, 0, x^2))",
    ] {
        assert_value(&format!("diff({u})"), 0.0, None);
    }
    assert_roots("diff(abs(x))", -1.0, 2.0, &[]);
    assert_roots("diff(abs(cos(x) - x))", -1.0, 2.0, &[]);
    assert_roots("diff(max(sin(x), cos(x)))", -1.0, 3.0, &[0.0, FRAC_PI_2]);
    assert_roots("y = [0.1, 0.7, 2.3]; diff(sum(abs(x - y)))", 0.0, 3.0, &[]);
    assert_roots("y = [0.1, 1, 2.3]; sum(diff(abs(x - y)))", 0.0, 3.0, &[]);
}

#[test]
fn the_outside_of_an_edge_is_no_gap() {
    assert_roots("diff(if(x < 0.5, sqrt(x), x))", -1.0, 1.0, &[]);
    assert_roots("diff(x^x)", -3.0, 1.0, &[(-1.0_f64).exp()]);
}

#[test]
fn a_derivative_that_cannot_be_settled_is_not_dropped() {
    // Each step is level, but the steps follow the line y = x down to 0.
    let stairs = Formula::parse("diff(if(x > 0, 1/floor(1/x), 0*sqrt(x)))").unwrap();
    assert!(stairs.evaluator::<f64>().enclose(0, 1).unwrap().unwrap().value().contains(&1.0));
}

#[test]
fn rounding_settles_nothing() {
    // A jump and a kink that are far below rounding, a join whose two slopes have no exact form, and an
    // exponent that is 2 in disguise.
    for (text, exists) in [
        ("diff(if(x < 0, j0(x + 1), j0(x + 1) + 1e-30) + x)", false),
        ("diff(x + if(x < 0, 1, 1 + 1e-400))", false),
        ("diff(x + 1e-400*abs(x))", false),
        ("diff(if(x < 0, 0, x*(sin(1)^2 + cos(1)^2 - 1)))", true),
        ("diff((x - 1)^(sin(x)^2 + cos(x)^2 + 1))", true),
    ] {
        let bounds = Formula::parse(text).unwrap().evaluator::<f64>().enclose(0, 0).unwrap();
        let is_sound =
            if exists { bounds.is_some() } else { bounds.is_none_or(|bounds| !bounds.is_defined()) };
        assert!(is_sound, "{text}");
    }
}

#[test]
fn the_zeros_of_a_wave_are_no_constant_stretch() {
    // This is 1 wherever the sine is not 0, and has no value elsewhere.
    let best = Solver::new().max_trials(300).minimize("diff(abs(sin(x)))^2 + sin(x)^2", "1"..="inf").unwrap();
    assert!(best.proof().unwrap().enclosure().contains(&1.0), "{best}");
}

#[test]
fn a_power_may_have_a_negative_base_while_its_exponent_stays() {
    assert_value("diff(x^floor(x))", -1.5, Some(16.0 / 27.0));
    assert_value("diff(x^max(x, 2))", -1.5, Some(-3.0));
    assert_value("diff(0*(-2)^x)", 2.0, None);
    assert_value("diff(x^x)", 2.0, Some(4.0 * (LN_2 + 1.0)));
    assert_roots("diff(x^x)", 0.0, 1.0, &[(-1.0_f64).exp()]);
    assert_roots("diff(x^x)", -3.0, -0.5, &[]);
    for (n, right) in [("0", 0.0), ("1", 1.0), ("2", 0.0), ("1.5", 0.0)] {
        assert_value(&format!("n = sqrt({n}^2); diff(x^n)"), 0.0, Some(right));
    }
}

#[test]
fn a_negative_base_keeps_its_whole_powers_on_a_tail() {
    // On every second step the values rise towards 1.
    let best = Solver::new().max_trials(300).maximize("(-1)^floor(x)*(1 - 1/x)", "1"..="inf").unwrap();
    let proof = best.proof().unwrap();
    let is_tail_open = proof.gaps().iter().any(|gap| gap.high().is_infinite());
    assert!(proof.enclosure().contains(&1.0) || is_tail_open, "{best}");
}

#[test]
fn a_product_has_a_derivative_where_a_factor_is_zero() {
    assert_roots("y = [1, 1, 3]; diff(prod(x - y))", 0.0, 4.0, &[1.0, 7.0 / 3.0]);
    assert_roots("y = [0.1, 0.1, 3]; diff(prod(x - y))", 0.0, 4.0, &[0.1, 6.1 / 3.0]);
    assert_value("y = [1, 1, 3]; diff(prod(x - y), x, 2)", 1.0, Some(-4.0));
    // The other factors telescope to 1/n.
    assert_value("diff(prod(1 - x/k, k, 1, 300))", 1.0, Some(-1.0 / 300.0));
    let long = Formula::parse("diff(prod(1 - x/k, k, 1, 10000))").unwrap();
    assert!(long.evaluator::<f64>().enclose(1, 1).unwrap().unwrap().value().contains(&-1e-4));
}

#[test]
fn constraints_and_sampling_see_a_constant_stretch() {
    let slope = "diff(sqrt(max(x, 0)) + x^2)";
    let best = Solver::new().constraint(format!("{slope} <= -1")).maximize("x", -2..=2).unwrap();
    assert!(best.status() == Status::Proven && (best.f() + 0.5).abs() < 1e-9, "{best}");
    for method in [Method::Dlt, Method::Pkc] {
        let best = Solver::new().method(method).minimize(slope, -2..=-1).unwrap();
        assert_eq!((best.status(), *best.f()), (Status::Converged, -4.0));
    }
    assert!(is_close(*maximize("abs(diff(abs(sin(x))))", 1..=4).unwrap().f(), 1.0));
}

#[test]
fn the_written_derivative_is_right_on_stretches_and_at_zero_factors() {
    let written = |text| Formula::parse(text).unwrap().derivative().unwrap();
    for (text, x, right) in [
        ("sqrt(max(x, 0)) + x^2", -1.5, -3.0),
        ("max(x, 0)^(x + 3)", -1.5, 0.0),
        ("x^floor(x)", -1.5, 16.0 / 27.0),
        ("y = [1, 1, 3]; prod(x - y)", 3.0, 4.0),
        ("y = [1, 1, 3]; diff(prod(x - y))", 1.0, -4.0),
        ("beta(x, 0.5)", -0.5, -2.0 * PI),
    ] {
        let slope = written(text);
        assert!(is_close(slope.evaluator::<f64>().value(&x), right), "{slope}");
    }
    assert_eq!(written("sqrt(x) + x^x").to_string(), "1/(2*sqrt(x)) + x^x*(ln(x) + 1)");
}

#[test]
fn beta_is_zero_where_only_the_gamma_function_of_the_sum_has_a_pole() {
    assert_roots("beta(x, 0.5)", -2.9, 3.0, &[-2.5, -1.5, -0.5]);
    assert_roots("beta(1/3, x)", -1.9, 3.0, &[-4.0 / 3.0, -1.0 / 3.0]);
    assert_value("beta(x, -1.5)", 0.5, Some(0.0));
    // Γ(-1/2) Γ(1/2) = -2π, and 1/Γ has slope 1 at 0. At -1 that slope is -1, and Γ(-3/2) Γ(1/2) = 4π/3.
    assert_value("diff(beta(x, 0.5))", -0.5, Some(-2.0 * PI));
    assert_value("diff(beta(x, 0.5))", -1.5, Some(-4.0 * PI / 3.0));
    // B(x, 2) = 1/(x (x + 1)), on both sides of each change of formula.
    for x in [-3.1, -2.8, -2.75, -2.5, -2.2, -1.9, -1.75, -1.3, -0.5] {
        let formula = Formula::parse("beta(x, 2)").unwrap();
        assert!(is_close(formula.evaluator::<f64>().value(&x), 1.0 / (x * (x + 1.0))), "{x}");
        assert_value("beta(x, 2)*x*(x + 1)", x, Some(1.0));
    }
}

#[test]
fn beta_is_smooth_at_and_around_its_zeros() {
    let formula = Formula::parse("beta(x, 0.5)").unwrap();
    for x in [-1.6, -1.5, -0.6, -0.5, -0.4, -0.125] {
        assert!(formula.evaluator::<f64>().enclose(x, x).unwrap().unwrap().derivative().is_some(), "{x}");
    }
}

#[test]
fn other_poles_of_the_gamma_function_stay_holes() {
    assert_roots("1/gamma(x)", -2.5, 0.5, &[]);
    assert_roots("exp(lbeta(x, 0.5))", -0.9, -0.1, &[]);
    assert_roots("1/beta(x, 0.5)", -2.2, -0.1, &[]);
}

#[test]
fn a_written_derivative_reaches_a_function_whose_name_is_taken() {
    // Gamma'(1) is minus Euler's constant.
    const SLOPE: f64 = -0.577_215_664_901_532_9;
    for text in ["Gamma(gamma)", "digamma -> gamma(digamma)"] {
        let derivative = Formula::parse(text).unwrap().derivative().unwrap();
        assert!(is_close(derivative.evaluator::<f64>().value(&1.0), SLOPE), "{derivative}");
    }
}

#[test]
fn a_power_whose_exponent_comes_to_zero_has_a_derivative_at_zero() {
    for text in ["diff(x^-(1 - 1) + x^2)", "diff(sum(x^-(k - 2), k, 0, 2)) - 1", "diff(x^-sin(0) + x^2)"] {
        assert_roots(text, -1.0, 1.0, &[0.0]);
    }
}

#[test]
fn a_derivative_is_the_formula_that_it_prints() {
    for text in [
        "sum(sin(k*x)/(k + 4), k, -3, 400) + prod(1 + x/j^2, j, 1, 300)",
        "y = [1, 2.5, -pi]; mean(abs(y - x)^3)",
        "f(u) = u^2*exp(-u) + lgamma(2 + cos(u)); f(f(f(x)))",
        "max(x, 0.5, x^2)*if(x <= 0, -x, besselj(3, x))",
        "e -> E^e*sin(e)",
        "gamma -> Gamma(gamma)",
        "2*x",
    ] {
        let built = Formula::parse(text).unwrap().derivative().unwrap();
        let read = Formula::parse(&built.to_string()).unwrap();
        assert_eq!((&built, built.variable()), (&read, read.variable()));
        let at = |formula: &Formula| formula.evaluator::<f64>().value_and_derivative(&0.7);
        assert_eq!(at(&built), at(&read), "{text}");
    }
}

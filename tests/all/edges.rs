//! The edges of a proof: the ends of the range of `f64`, domains of one point, close roots and tiny optima.
//!
//! The answers come from calculus, or from mpmath where a comment says so.

use std::f64::consts::{E, FRAC_PI_2, LN_2, PI, SQRT_2};

use minorant::{Interval, Note, RootKind, Roots, Sense, Solution, Solver, Status, maximize, minimize, roots};

/// Whether a box holds a number, which is itself rounded, and fixes 12 digits of it.
fn pins(bounds: &Interval<f64>, x: f64) -> bool {
    let miss = (x.clamp(*bounds.low(), *bounds.high()) - x).abs();
    miss <= 1e-14 * x.abs() && bounds.width() <= 1e-12 * x.abs()
}

fn assert_attains(solution: &Solution, optimum: f64, x: f64) {
    let proof = solution.proof().unwrap();
    assert!(solution.status() == Status::Proven && !proof.is_limit(), "{solution}");
    assert!((solution.f() - optimum).abs() <= 1e-10 * optimum.abs(), "{optimum}\n{solution}");
    assert!(proof.minimizers().iter().any(|place| pins(place, x)), "{x}\n{solution}");
    assert!((solution.x() - x).abs() <= 1e-12 * x.abs(), "{x}\n{solution}");
}

fn assert_finds(found: &Roots, expected: &[(f64, RootKind)]) {
    assert_eq!((found.status(), found.roots().len()), (Status::Proven, expected.len()), "{found}");
    for (root, &(x, kind)) in found.roots().iter().zip(expected) {
        assert!(root.kind() == kind && pins(root.bounds(), x), "{x}\n{found}");
    }
}

#[test]
fn an_end_next_to_overflow_hides_no_optimum() {
    let solver = Solver::new().bits(53);
    assert_attains(&solver.minimize("x^2*(x - 1)/x", 0.0..=1e308).unwrap(), -0.25, 0.5);
    assert_attains(&solver.maximize("x/x*x", 0.0..=1e308).unwrap(), 1e308, 1e308);
    assert_attains(&solver.minimize("x/x*x", -1.7e308..=0.0).unwrap(), -1.7e308, -1.7e308);
}

#[test]
fn a_domain_of_one_point_has_no_limits() {
    // The gamma function is below 1e-500 there, and leaves f without a Taylor series.
    for (sense, formula, x, value) in [
        (Sense::Minimum, "acos(0.1*x) + floor(x) + gamma(x - 300.5)", "10", 10.0),
        (Sense::Maximum, "sqrt(0.1*x - 1) + ceil(x) + gamma(x - 300.5)", "10", 10.0),
        (Sense::Minimum, "sqrt(1 - x/0.3) + floor(x/0.3)", "0.3", 1.0),
    ] {
        assert_attains(&Solver::new().solve(sense, formula, x..=x).unwrap(), value, x.parse().unwrap());
    }
}

#[test]
fn a_hole_that_is_the_whole_domain_leaves_f_undefined() {
    // Left of 10, outside the domain, f tends to 19.
    let formula = "acos(0.1*x) + floor(x) + (x - 10)/(0.1*x - 1) + gamma(x - 300.5)";
    let solution = Solver::new().bits(53).minimize(formula, 10..=10).unwrap();
    assert_eq!(solution.status(), Status::Undefined, "{solution}");
}

#[test]
fn a_box_that_rounding_widens_over_a_second_root_is_not_unique() {
    let solver = Solver::new();
    for formula in ["(x - 0.1)*(x - 0.1 - 1e-20)", "sqrt(x - 0.1)*sqrt(0.1 + 1e-20 - x)"] {
        for found in [solver.first_root(formula, 0..=1).unwrap(), solver.roots(formula, 0..=1).unwrap()] {
            assert!(found.roots().iter().all(|root| root.kind() != RootKind::Unique), "{found}");
            let mut places = found.roots().iter().map(|root| root.bounds()).chain(found.gaps());
            assert!(places.any(|place| place.contains(&0.1)), "{found}");
        }
    }
    assert_finds(&solver.first_root("(x - 0.1)*(x - 0.101)", 0..=1).unwrap(), &[(0.1, RootKind::Unique)]);
}

#[test]
#[cfg(feature = "mp")]
fn a_root_within_rounding_of_an_end_outlasts_a_second_stage() {
    let solver = Solver::new().strict(true);
    for (formula, start, end) in
        [("if(x > 1 - 1e-60, x - 1, 5)", "1 - 1e-60", "2"), ("if(x < 1 + 1e-60, x - 1, 5)", "0", "1 + 1e-60")]
    {
        let found = solver.roots(formula, start..=end).unwrap();
        assert!(found.roots().iter().any(|root| root.bounds().contains(&1.0)), "{found}");
    }
    // Both the start and 1 are roots.
    let found = solver.roots("if(x > 1 - 1e-60, x - 1, 0)", "1 - 1e-60"..="2").unwrap();
    assert_eq!(found.roots().iter().map(|root| root.kind()).collect::<Vec<_>>(), [RootKind::Exists]);
}

#[test]
fn a_plateau_thinner_than_rounding_is_not_one_root() {
    let solver = Solver::new().bits(53);
    let thin = solver.roots("floor(x) - 1", "1"..="1.00000000000000000001").unwrap();
    assert_finds(&thin, &[(1.0, RootKind::Exists)]);
    assert_finds(&solver.roots("x - 0.3", "0.3"..="3/10").unwrap(), &[(0.3, RootKind::Unique)]);
}

#[test]
#[cfg(feature = "mp")]
fn printed_boxes_have_the_digits_that_keep_roots_apart() {
    let solver = Solver::<minorant::Mp>::default().digits(25);
    let text = solver.roots("(x - 1)*(x - 1 - 1e-80)", 0..=10).unwrap().to_string();
    let boxes: Vec<_> = text.lines().filter_map(|line| line.split_once("the only root in ")).collect();
    let [(_, first), (_, second)] = boxes[..] else { panic!("{text}") };
    let has_parted = second.starts_with(&format!("[1.{}", "0".repeat(79)));
    assert!(first == "[1, 1]" && has_parted, "{text}");
}

#[test]
fn a_tiny_optimum_is_found_on_a_tail_and_in_a_wide_domain() {
    // In `f64` alone, an exponential that has underflowed is too coarse a factor for a huge x.
    let huge = if cfg!(feature = "mp") { 1e300 } else { 1e50 };
    for end in [f64::INFINITY, 1e6, huge] {
        assert_attains(&minimize("exp(-x)*(100 - x)", 0.0..=end).unwrap(), -(-101.0_f64).exp(), 101.0);
        assert_attains(&maximize("exp(x)*(-x - 500)", -end..=0.0).unwrap(), (-501.0_f64).exp(), -501.0);
        assert_attains(&minimize("(9 - ln(x))/x", 1.0..=end).unwrap(), -E.powi(-10), E.powi(10));
    }
    assert_attains(&minimize("x*(ln(x) + 200)", 0..=1).unwrap(), -(-201.0_f64).exp(), (-201.0_f64).exp());
    // The well is far below the last place of the limit.
    assert_attains(&minimize("1 + exp(-x)*(100 - x)", 0.0..=f64::INFINITY).unwrap(), 1.0, 101.0);
}

#[test]
#[cfg(feature = "mp")]
fn a_well_that_underflows_is_found_at_a_higher_precision() {
    let solution = minimize("exp(-x)*(3000 - x)", 0.0..=f64::INFINITY).unwrap();
    assert!(!solution.proof().unwrap().is_limit() && (solution.x() - 3001.0).abs() < 1e-8, "{solution}");
    assert_attains(
        &minimize("(300 - ln(x))/x", 1.0..=f64::INFINITY).unwrap(),
        -(-301.0_f64).exp(),
        301.0_f64.exp(),
    );
}

#[test]
fn a_limit_is_reported_only_where_no_point_attains_the_infimum() {
    for (formula, [a, b], is_limit) in [
        ("exp(-x)*(100 + x)", ["0", "inf"], true),
        ("exp(-x)*(x^2 - 200*x + 10001)", ["0", "inf"], true),
        ("x/tanh(x)", ["-inf", "inf"], true),
        ("1 + x^5/sin(x)", ["-1", "1"], true),
        // This attains its limit at 2.
        ("1 + x^5*(x - 2)^2/sin(x)", ["-1", "3"], false),
        // These dip below their limits: at e^701, from 200 on, and 3e-30 left of the hole.
        ("1 + (700 - ln(x))/x", ["1", "inf"], false),
        ("exp(-x)*(1 + x*sin(x)/200)", ["0", "inf"], false),
        ("1e-30*x - sin(x)/x", ["-1", "1"], false),
        // This falls below its limit only from 1e400 on.
        ("1 + (1 - x/1e200/1e200)/x^2", ["1", "inf"], false),
    ] {
        let solution = minimize(formula, a..=b).unwrap();
        assert_eq!(solution.proof().unwrap().is_limit(), is_limit, "{formula}: {solution}");
    }
}

#[test]
fn a_steep_function_with_a_bound_is_never_called_unbounded() {
    for (formula, [a, b]) in [
        ("x^0.0001*ln(x)", ["0", "1"]),
        ("-1e-300/((x - 0.1)^2 + 1e-300^2)", ["-1", "1"]),
        ("-1/(abs(x^2 - 2) + 1e-300^9)", ["0", "2"]),
        ("y = [2]; sum(-abs(x^2 - y)/((x^2 - y)^2 + 1e-300^9))", ["0", "2"]),
        // A zero cancels the first of these poles, and f ends just short of the second.
        ("y = [2]; sum(-sin(exp(x) - y)/(exp(x) - y))", ["0", "1"]),
        ("y = [2]; sum(-1/(exp(x) - y) - sqrt(exp(x) - (y + 1e-30)))", ["0", "1"]),
        // These poles lie just outside.
        ("1/(x - 0.3)", ["0.3 + 1e-30", "1"]),
        ("1/(x - 0.3)", ["0.3", "1"]),
        ("y = [2]; sum(1/(x^2 - y))", ["sqrt(2)", "2"]),
    ] {
        for solver in [Solver::new(), Solver::new().bits(53)] {
            let solution = solver.minimize(formula, a..=b).unwrap();
            assert_ne!(solution.status(), Status::Unbounded, "{formula}: {solution}");
        }
    }
}

#[test]
fn a_true_pole_is_proven_wherever_it_lies() {
    for (formula, [a, b], pole) in [
        ("atanh(x - pi)", [0, 7], PI - 1.0),
        ("-1/(x^4 - 4*x^2 + 4)", [0, 4], SQRT_2),
        ("-1/(1 + sin(x - 1))", [0, 6], 1.0 + 3.0 * FRAC_PI_2),
        ("ln(1 + cos(x^2))", [1, 2], PI.sqrt()),
        ("-1/(exp(x) - 2) - 1/(2 - exp(x))^2", [0, 1], LN_2),
        ("y = [0.3, 7]; sum(-1/(x - y)^2)", [0, 1], 0.3),
        ("y = [1, 0.1]; sum(tan(x*y))", [0, 2], FRAC_PI_2),
        ("y = [2, 9]; sum(1/(exp(x) - y))", [0, 1], LN_2),
        ("y = [2, 9]; sum(-1/(exp(x) - y)^2)", [0, 1], LN_2),
        ("y = [2, 9]; sum(ln(y - exp(x)))", [0, 1], LN_2),
    ] {
        let solution = Solver::new().bits(53).minimize(formula, a..=b).unwrap();
        assert!(solution.notes().contains(&Note::PoleIsProven), "{formula}: {solution}");
        assert!((solution.place().unwrap() - pole).abs() < 1e-9, "{formula}: {solution}");
    }
}

#[test]
fn a_simple_root_has_its_own_digits_however_wide_the_domain() {
    // The first two are from mpmath.
    for (formula, [a, b], x) in [
        ("x^3 - 2*x - 5", [-1e10, 1e10], 2.094_551_481_542_326_5),
        ("300/(1 + r) + 400/(1 + r)^2 + 500/(1 + r)^3 - 1000", [-0.99, 1e6], 0.088_963_394_693_349_94),
        ("x^2 - 2", [0.0, 1e100], SQRT_2),
        ("atan(x) - 1", [-1e20, 1e20], 1.0_f64.tan()),
        ("x^2 - 1e-200", [0.0, 1.0], 1e-100),
        ("ln(x) + 600", [1e-300, 1e300], (-600.0_f64).exp()),
    ] {
        assert_finds(&roots(formula, a..=b).unwrap(), &[(x, RootKind::Unique)]);
    }
}

#[test]
fn a_tail_that_underflows_does_not_swallow_a_root() {
    for (formula, [a, b]) in [("exp(-x)*(x - 5)", [0.0, 1e10]), ("exp(-x^2)*(x - 5)", [0.0, 1e5])] {
        let found = roots(formula, a..=b).unwrap();
        let first = &found.roots()[0];
        assert_eq!((*first.x(), first.kind()), (5.0, RootKind::Unique), "{found}");
    }
}

#[test]
fn a_simple_minimiser_has_its_own_digits_however_wide_the_domain() {
    let x = 0.75_f64.cbrt();
    assert_attains(&minimize("x^4 - 3*x + 1", -1e10..=1e10).unwrap(), 1.0 - 2.25 * x, x);
    assert_attains(&minimize("cosh(x - 1e-20)", -100..=1).unwrap(), 1.0, 1e-20);
    assert_attains(&minimize("x^4 - 2e-60*x^2", 0..=1).unwrap(), -1e-120, 1e-30);
}

#[test]
fn no_root_is_suspected_at_a_tiny_or_a_huge_end() {
    for formula in ["x^2", "1 - cos(x)", "x - sin(x)", "ln(1 + x)", "exp(x) - 1 - x", "exp(-1/x)"] {
        assert_finds(&roots(formula, "1e-200"..="1").unwrap(), &[]);
    }
    assert_finds(&roots("exp(-x)", "0"..="1e100").unwrap(), &[]);
    // An expansion has no sign where there is a root.
    let found = Solver::new().bits(53).roots("(1 - cos(x))*(x - 1e-100)^2", "1e-200"..="1").unwrap();
    let mut places = found.roots().iter().map(|root| root.bounds()).chain(found.gaps());
    assert!(places.any(|place| place.contains(&1e-100)), "{found}");
}

#[test]
fn a_root_of_high_order_is_proven() {
    // The simple roots are from mpmath.
    let at_zero = (0.0, RootKind::Exists);
    assert_finds(
        &roots("cos(x)*cosh(x) - 1", 0..=5).unwrap(),
        &[at_zero, (4.730_040_744_862_704, RootKind::Unique)],
    );
    assert_finds(
        &roots("besselj(5, x)", 0..=10).unwrap(),
        &[at_zero, (8.771_483_815_959_954, RootKind::Unique)],
    );
    assert_finds(&roots("besselj(40, x)", -1..=10).unwrap(), &[at_zero]);
}

#[test]
fn the_leading_term_of_a_bessel_function_hides_no_root() {
    // J_3(x) = x^3/48 (1 - x^2/16 + ...), which falls below x^3/48 (1 - 1/160) at about 0.316.
    let found = roots("besselj(3, x) - x^3/48*(1 - 1/160)", 0.0..=0.5).unwrap();
    assert!(matches!(found.roots(), [_, root] if (root.x() - 0.316).abs() < 1e-3), "{found}");
}

#[test]
fn a_range_of_roots_ends_at_its_kink() {
    // cos(x) = x at 0.739085133215, by mpmath.
    for (formula, [low, high]) in [
        ("max(x - 0.3, 0)", [0.0, 0.3]),
        ("abs(x - 0.1) - x + 0.1", [0.1, 1.0]),
        ("max(cos(x) - x, 0)^2", [0.739_085_133_215, 1.0]),
    ] {
        let found = roots(formula, 0..=1).unwrap();
        let [root] = found.roots() else { panic!("{found}") };
        assert_eq!((found.status(), root.kind()), (Status::Proven, RootKind::Exists), "{found}");
        assert!(
            (root.bounds().low() - low).abs() < 1e-9 && (root.bounds().high() - high).abs() < 1e-9,
            "{found}"
        );
    }
}

#[test]
fn digits_that_underflow_in_f32_are_not_proven() {
    let solver = Solver::<f32>::default().digits(6);
    assert_eq!(solver.minimize("x + 1e-44", 0..=1).unwrap().status(), Status::Precision);
    assert_eq!(solver.minimize("x + 1e-30", 0..=1).unwrap().status(), Status::Proven);
}

#[test]
fn a_point_that_is_rounded_into_the_domain_stays_in_its_box() {
    let solution = Solver::new().constraint("x > 1/7").minimize("(exp(x) - 1 - x)/x^2", -1..=1).unwrap();
    let shown: f64 = solution.to_texts().0.parse().unwrap();
    assert!(
        shown > 1.0 / 7.0 && shown <= solution.proof().unwrap().minimizers()[0].high() + 2e-16,
        "{solution}"
    );
}

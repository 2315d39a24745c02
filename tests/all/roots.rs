//! Roots that were planted, and constraints whose answers are plain.

use std::f64::consts::PI;

use minorant::{RootKind, Solver, Status, roots};
use proptest::prelude::*;

fn kinds(formula: &str, a: &str, b: &str) -> Vec<(f64, RootKind)> {
    let found = roots(formula, a..=b).unwrap();
    assert_eq!(found.status(), Status::Proven, "{formula}: {found}");
    found.roots().iter().map(|root| ((root.x() * 1e6).round() / 1e6, root.kind())).collect()
}

#[test]
fn poles_jumps_and_holes_are_no_roots() {
    for formula in
        ["1/(x - 0.3)", "floor(x) + 0.5", "x^2/x", "x*ln(abs(x))/(x^2 - 1)", "x^2 + 1e-40", "exp(-1/x^2)"]
    {
        assert_eq!(kinds(formula, "-2", "2"), [], "{formula}");
    }
    assert_eq!(kinds("exp(-x)", "0", "inf"), []);
}

#[test]
fn only_a_simple_root_is_called_unique() {
    assert_eq!(kinds("x^2 = 4", "-inf", "inf"), [(-2.0, RootKind::Unique), (2.0, RootKind::Unique)]);
    assert_eq!(kinds("(x - 1)^2*exp(x)", "0", "3"), [(1.0, RootKind::Exists)]);
    assert!(matches!(kinds("(x^2 - 2)^2", "0", "3")[..], [(_, kind)] if kind != RootKind::Unique));
    let flat = roots("max(abs(x) - 1, 0)", -3..=4).unwrap();
    assert!(
        matches!(flat.roots(), [root] if root.kind() == RootKind::Exists && root.bounds().width() >= 2.0)
    );
}

#[cfg(feature = "mp")]
#[test]
fn an_identity_that_is_exact_at_every_point_is_one_box_of_roots() {
    for (formula, start) in [("sqrt(x) - x^0.5", 0.0), ("exp(ln(x)) - x", 1.0), ("cbrt(x) - x^(1/3)", 1.0)] {
        let found = Solver::new().max_trials(3000).roots(formula, start..=4.0).unwrap();
        assert_eq!((found.status(), found.roots().len()), (Status::Proven, 1), "{formula}: {found}");
    }
}

#[test]
fn a_tangency_that_misses_is_not_said_to_be_a_root() {
    let found = roots("sin(x) - 1 - 1e-200", 0..=3).unwrap();
    assert!(found.roots().iter().all(|root| root.kind() == RootKind::Possible), "{found}");
}

#[test]
fn roots_too_close_to_part_are_not_called_one() {
    let found = Solver::new().bits(53).roots("(x - 0.3)^3 - 1e-36*(x - 0.3)", 0..=1).unwrap();
    assert!(
        found.roots().len() == 3 || found.roots().iter().all(|root| root.kind() != RootKind::Unique),
        "{found}"
    );
}

#[test]
fn a_cluster_with_a_change_of_sign_is_not_called_unique() {
    let found = Solver::new().bits(53).roots("u = cos(x) - x; u^3 - 1e-200*u", 0..=1).unwrap();
    assert!(matches!(found.roots(), [root] if root.kind() == RootKind::Exists), "{found}");
}

#[test]
fn endless_roots_end_at_the_budget_with_the_finished_part() {
    let found = Solver::new().max_trials(300).roots("sin(x)", "1"..="inf").unwrap();
    assert!(found.status() == Status::Budget && found.roots().len() > 5, "{found}");
    let is_claimed = |x: f64| {
        found
            .roots()
            .iter()
            .map(|root| root.bounds())
            .chain(found.gaps())
            .any(|place| (x.clamp(*place.low(), *place.high()) - x).abs() < 1e-9)
    };
    assert!((1..1000).all(|k| is_claimed(f64::from(k) * PI)), "{found}");
}

proptest! {
    #![proptest_config(crate::seeded(150))]

    #[test]
    fn planted_roots_are_found_and_no_others(
        planted in prop::collection::btree_set(-999..999_i32, 1..7),
        factor in prop::sample::select(&["1", "exp(5x)", "(1.001 + sin(40x))", "1/(x - 0.0005)", "1e-200", "(1 + floor(abs(x)))"]),
    ) {
        let formula: String = planted.iter().map(|root| format!("*atan(x - {root}/1000)")).collect();
        let (formula, solver) = (format!("{factor}{formula}"), Solver::new());
        let (all, first) = (solver.roots(&formula, -1..=1).unwrap(), solver.first_root(&formula, -1..=1).unwrap());
        prop_assert_eq!((all.status(), all.roots().len(), first.roots().len()), (Status::Proven, planted.len(), 1));
        for (root, &x) in all.roots().iter().zip(&planted).chain(first.roots().iter().zip(&planted)) {
            prop_assert!(root.kind() == RootKind::Unique && root.bounds().contains(&(f64::from(x) / 1000.0)), "{}", all);
        }
    }
}

#[test]
fn an_optimum_on_the_edge_names_its_constraint() {
    let solver = Solver::new().constraint("1 <= x^2 <= 2").constraint("sin(x) < 5");
    let best = solver.minimize("x", -3..=3).unwrap();
    assert!(best.status() == Status::Proven && (best.f() + 2.0_f64.sqrt()).abs() < 1e-12, "{best}");
    assert_eq!(best.proof().unwrap().active_constraints(), ["x^2 <= 2"]);
}

#[test]
fn a_thin_feasible_set_is_found_and_an_empty_one_is_proven() {
    let best = |constraint| Solver::new().constraint(constraint).maximize("ln(x)", -5..=5).unwrap();
    assert!((best("(x - 0.3)^2 <= 1e-20").x() - 0.3000000001).abs() < 1e-11);
    assert_eq!(best("x^2 + cos(x) <= 0.999").status(), Status::Infeasible);
    assert_eq!(best("x <= -1").status(), Status::Undefined);
    // The one feasible point has no exact form.
    assert!(matches!(best("(x - cos(x))^2 <= 0").status(), Status::Undecided | Status::Proven));
}

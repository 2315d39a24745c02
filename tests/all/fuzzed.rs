//! One case of each kind of fault that fuzzing has found.

use minorant::{Method, Sense};

use crate::laws::{self, Case, Ends};

#[test]
fn rounding_in_f_does_not_contradict_a_proven_constant() {
    laws::solving(&Case { method: Method::Pkc, ..Case::new("x*x", 1e15, 1e15 + 0.125) });
}

#[test]
fn an_overflow_does_not_contradict_a_proven_constant() {
    let case =
        Case { method: Method::DkcLi, sense: Sense::Maximum, ..Case::new("8x + x*sin(x)", -1e300, 1e300) };
    laws::solving(&case);
}

#[test]
fn a_kink_at_an_end_takes_the_slope_from_inside() {
    for case in [
        Case::new("abs(x) + x", -3.0, 0.0),
        Case::new("max(1, x) - x", 1.0, 2.0),
        Case::new("if(if(x > x, 1, 2) < 3, sin(x), x)", 1e15, 1e15 + 1.0),
    ] {
        laws::solving(&Case { method: Method::DkcLi, ..case });
    }
}

#[test]
fn the_reported_point_does_not_leave_the_interval_for_an_edge_beside_it() {
    let case = Case::new("abs(x - x)*sqrt(-(atan(x) + 1.2490457723982544))", -3.0, -2.999999999);
    laws::solving(&Case { ends: Ends::Decimal, sense: Sense::Maximum, ..case });
}

#[test]
fn a_late_error_in_a_translated_formula_points_nowhere_outside_it() {
    laws::parsing("1-1-eprod$\nreprod$\nr");
}

#[test]
fn a_derivative_may_round_a_constant_that_its_bounds_know() {
    laws::differentiation(&Case::new("atanh(x)*sin(pi)", -1.0, 1.0));
}

//! The rules that rest on a rewritten formula: its periodic parts, and its factors in logarithms.

use std::f64::consts::TAU;

use super::{meter, problem, status_after};
use crate::enclosure::{Encloser, Extent, Extremes, Jet, PeriodicParts, Steady, in_logarithms, period};
use crate::formula::{Formula, Number};
use crate::interval::{Interval, Regularity};
use crate::number::DOUBLE_BITS;
use crate::proof::kernel::{Account, Care, Ledger, Probe, Task, periods};
use crate::tape::Program;

fn program(text: &str) -> Program {
    Formula::parse(text).unwrap().program.clone()
}

fn jet_at(program: &Program, x: f64) -> Jet<f64> {
    Encloser::new(program, DOUBLE_BITS).over(&Interval::point(x), Extent::Point).clone()
}

fn are_close(a: &Interval<f64>, b: &Interval<f64>) -> bool {
    a.touches(b) && a.hull(b).width() <= 1e-10 * b.magnitude()
}

fn steady(text: &str, extremes_of: impl Fn(&Program) -> Extremes<f64>) -> Steady<f64> {
    let formula = PeriodicParts::of(&program(text)).expect(text);
    let extremes = formula.parts.iter().map(|part| extremes_of(&part.program)).collect();
    Steady { formula, extremes, is_negated: false, bits: DOUBLE_BITS }
}

/// The lower limit at infinity of a formula whose parts all range over [-1, 1], and whether f stays above it from 10 on.
fn lower_limit(text: &str, regularity: Regularity) -> Option<(f64, bool)> {
    let steady = steady(text, |_| Extremes { bounds: [-1, 1].map(Interval::int), regularity });
    let lower = steady.lower_limit(&Interval::new(10.0, f64::INFINITY))?;
    assert!(lower.level.is_point(), "{text}");
    Some((lower.level.lo, lower.is_strict_bound))
}

#[test]
fn a_period_is_a_whole_number_of_turns_of_each_wave() {
    for (text, expected) in [
        ("sin(2*x) + cos(3*x)", Some(TAU)),
        ("x - floor(x)", Some(1.0)),
        ("mod(2*x + 1, 3)", Some(1.5)),
        ("mod(x, 2)*sin(2*pi*x/3)", Some(6.0)),
        ("mod(x, 2)*sin(x)", None),
        ("x - floor(2*x)", None),
        ("x - 3*floor(x/2)", None),
        ("x - round(x)", None),
        ("mod(x^2, 2) + sin(pi*x)", None),
        ("x + sin(x)", None),
    ] {
        match (period::<f64>(&program(text), DOUBLE_BITS), expected) {
            (Some(found), Some(least)) => assert!(least <= found && found < least + 1e-12, "{text}: {found}"),
            (found, _) => assert_eq!(found, expected, "{text}"),
        }
    }
}

#[test]
fn a_regrouped_formula_keeps_its_values() {
    for text in [
        "sin(x) + exp(-x) - cos(x)",
        "exp(-x) - (sin(x) + 1/x) - 3*(cos(2*x) - x)/7",
        "-(sin(x)*x)/(cos(x)/exp(x))*2",
        "x/sin(x)/(x + 1)*cos(x)",
        "3/(sin(x)*x) + abs(cos(x)*(1 - x))",
        "(sin(5*x)*exp(-x)/sin(x))^2 + (sin(x) + x)^2",
        "mod(x, 0.4) - ln(x) + sin(5*pi*x)",
    ] {
        for x in [0.7, 2.3] {
            let at_x = |part: &Program| Extremes {
                bounds: [0, 1].map(|_| jet_at(part, x).value),
                regularity: Regularity::Defined,
            };
            let regrouped = steady(text, at_x).over(&Interval::point(x)).range;
            assert!(are_close(&regrouped, &jet_at(&program(text), x).value), "{text} at {x}");
        }
    }
}

#[test]
fn a_lower_limit_is_that_of_the_lower_envelope() {
    for (text, expected) in [
        ("sin(x) + 1/x", (-1.0, true)),
        ("sin(x) - 1/x", (-1.0, false)),
        ("3 - sin(x)*(1 - 1/x)", (2.0, true)),
        ("sin(x) + cos(pi*x)/x", (-1.0, false)),
        // The upper envelope starts below the limit of the lower one.
        ("sin(x)*(1 - 40/x)", (-1.0, false)),
    ] {
        assert_eq!(lower_limit(text, Regularity::Defined), Some(expected), "{text}");
    }
}

#[test]
fn envelopes_give_no_lower_limit_where_they_need_not_be_reached() {
    for text in [
        "(sin(x) + 1/x)^2",
        "(sin(x) + 1/x)*(sin(x) + 2/x)",
        "1/x + (1 + 1/x)/(sin(x) + 1/x)",
        "sin(x) + 1/x + cos(pi*x)",
        "x*sin(x)",
    ] {
        assert_eq!(lower_limit(text, Regularity::Defined), None, "{text}");
    }
    assert_eq!(lower_limit("sin(x) + cos(pi*x)/x", Regularity::Partial), None);
}

/// What is known of [1, inf) after a survey whose searches make only these calls. `None` if it is cleared of roots.
fn regularity_after_survey(text: &str, calls: impl Fn(&mut Ledger<'_, f64>)) -> Option<Regularity> {
    let (formula, ends) = (Formula::parse(text).unwrap(), ["1", "inf"].map(Number::from));
    let (problem, mut own_meter) = (problem(&formula, &ends, Task::AllRoots, None), meter());
    let mut ledger = Ledger::<f64>::whole(Probe::new(&problem, DOUBLE_BITS, &mut own_meter, None));
    periods::survey(&mut ledger, |part| {
        let mut meter = meter();
        let mut ledger = Ledger::whole(Probe::new(part, DOUBLE_BITS, &mut meter, None));
        calls(&mut ledger);
        Account::of(&ledger, 1.0, &())
    });
    periods::measure(&mut ledger, 0).then(|| ledger.cell(0).jet.regularity)
}

#[test]
fn a_survey_claims_no_more_than_its_searches_prove() {
    let measure = |ledger: &mut Ledger<'_, f64>| _ = ledger.measure(0, Care::Plain);
    let give_up = |ledger: &mut Ledger<'_, f64>| ledger.give_up([0, 1], None);
    assert_eq!(regularity_after_survey("sin(x) + cos(x) + 2.1", measure), None);
    // It is positive at both ends of the survey, but has roots.
    assert!(regularity_after_survey("sin(x) + cos(x) + 1.3", give_up).is_some());
    assert_eq!(regularity_after_survey("sin(x) - 1/x", measure), Some(Regularity::Defined));
    assert_eq!(regularity_after_survey("sqrt(sin(x)) - 1/x", measure), Some(Regularity::Partial));
}

#[test]
fn a_formula_in_logarithms_keeps_its_values() {
    for text in [
        "10^x*exp(-10)/gamma(x + 1)",
        "-x^2.5*(x - 3)*exp(-x) + 1",
        "gamma(7.5)/(gamma(x)*gamma(9 - x))/3*cos(x)*sin(x)",
        "(2*exp(x)/gamma(x))^3 - 2/(x^x*exp(x))",
        "(3*x*exp(-x))^x*gamma(x)",
        "choose(40, x)*0.3^x",
    ] {
        let (plain, logarithmic) = (program(text), in_logarithms(&program(text)).expect(text));
        for x in [0.7, 2.3] {
            let [new, old] = [&logarithmic, &plain].map(|program| jet_at(program, x));
            assert_eq!(new.regularity, Regularity::Smooth, "{text} at {x}");
            assert!(are_close(&new.value, &old.value) && are_close(&new.slope, &old.slope), "{text} at {x}");
        }
    }
}

#[test]
fn logarithms_say_nothing_of_a_negative_factor() {
    for text in ["gamma(x - 2.5)*exp(x)", "gamma(-0.5)*exp(x)", "(x - 5)^-3*exp(x)"] {
        let logarithmic = in_logarithms(&program(text)).expect(text);
        assert_eq!(jet_at(&logarithmic, 1.9).regularity, Regularity::Undefined, "{text}");
        status_after(text, Task::AllRoots, |ledger| assert!(ledger.measure_in_logarithms(0), "{text}"));
    }
    assert!(in_logarithms(&program("diff(sqrt(x))*exp(x)/gamma(x)")).is_none());
}

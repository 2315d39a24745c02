//! Arrays of problems: each element is what the general proof, or calculus, says of its problem.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use minorant::{Element, Elementwise, Error, Formula, Method, Note, RootKind, Sense, Solver, Status};
use proptest::prelude::*;

fn formula(text: &str) -> Formula {
    Formula::parse_with(text, [("a", 0), ("b", 0)]).unwrap()
}

/// The first roots, or else the optima of that sense.
fn solved(solver: &Solver, sense: Option<Sense>, problems: &Elementwise, count: usize) -> Vec<Element> {
    let mut elements = vec![Element::default(); count];
    match sense {
        None => solver.first_root_each(problems, &mut elements),
        Some(Sense::Minimum) => solver.minimize_each(problems, &mut elements),
        Some(Sense::Maximum) => solver.maximize_each(problems, &mut elements),
    }
    .unwrap();
    elements
}

fn over(text: &str, sense: Option<Sense>, [start, end]: [f64; 2], values: &[f64]) -> Vec<Element> {
    let formula = formula(text);
    let problems = Elementwise::new(&formula, start, end).parameter("a", values);
    solved(&Solver::new(), sense, &problems, values.len())
}

fn is_near(found: f64, right: f64) -> bool {
    found == right || (found - right).abs() <= 2e-12 * right.abs() || (found.is_nan() && right.is_nan())
}

#[test]
fn answers_are_those_of_calculus() {
    let sizes = [1e-200, 1e-20, 0.3, 1.0, 7.0, 40.0, 1e20, 1e200];
    type Case = (&'static str, Option<Sense>, [f64; 2], fn(f64) -> f64);
    let cases: [Case; 11] = [
        ("x^2 - a", None, [0.0, 1e101], f64::sqrt),
        ("x^2 - a", None, [f64::NEG_INFINITY, f64::INFINITY], |a| -a.sqrt()),
        ("x^2 + a", None, [-3.0, 3.0], |_| f64::NAN),
        ("a*x*(x - 1)", None, [0.0, 3.0], |_| 0.0),
        ("a*(x - 3)", None, [0.0, 3.0], |_| 3.0),
        ("a*(x - 1)^2*(x - 2)", None, [0.0, 4.0], |_| 1.0),
        ("a*(x - 2)/(x - 1)", None, [0.0, 4.0], |_| 2.0),
        ("a*(x - 1)*(x - 2)/(x - 1)", None, [0.0, 4.0], |_| 2.0),
        ("a/x + x", Some(Sense::Minimum), [1e-3, 1e3], |a| a.sqrt().clamp(1e-3, 1e3)),
        ("a*(x^2 - 1)^2", Some(Sense::Minimum), [-2.0, 3.0], |_| -1.0),
        ("a*x*exp(-x)", Some(Sense::Maximum), [0.0, 30.0], |_| 1.0),
    ];
    // Without `mp`, the extreme sizes underflow.
    let sizes = if cfg!(feature = "mp") { &sizes[..] } else { &sizes[2..6] };
    for (text, sense, ends, answer) in cases {
        for (&a, found) in sizes.iter().zip(over(text, sense, ends, sizes)) {
            // A tangency and a flat minimum fix fewer digits.
            let is_flat = text.contains(")^2") || a > 1e100;
            let is_right = is_near(found.x(), answer(a)) || (is_flat && (found.x() - answer(a)).abs() < 1e-3);
            assert!(found.status() == Ok(Status::Proven) && is_right, "{text} with {a}: {found:?}");
        }
    }
    let rates: Vec<f64> = (1..200).map(|k| f64::from(k) / 4.0).collect();
    for (rate, found) in rates.iter().zip(over("cos(a*x)", None, [0.0, 10.0], &rates)) {
        assert!(
            is_near(found.x(), FRAC_PI_2 / rate) && found.root_kind() == Some(RootKind::Unique),
            "{rate}"
        );
    }
    let wells: Vec<f64> = (-9..=9).map(|k| f64::from(k) / 10.0).collect();
    let needle = "x^2 - 3*exp(-(1000*(x - a))^2)";
    for (well, found) in wells.iter().zip(over(needle, Some(Sense::Minimum), [-1.0, 1.0], &wells)) {
        assert!((found.x() - well).abs() < 1e-5, "{well}: {found:?}");
    }
}

const FAMILIES: [&str; 14] = [
    "x - b/4*sin(x) - a",
    "(x - a)^2 + sin(3*b*x)",
    "(x - a)*(x - b)*(x + 1)",
    "(x - a)^2*(x - b)",
    "a/x + b*x + sqrt(x)",
    "normcdf(a/x + x/2) - exp(-a)*normcdf(a/x - x/2) - b/8",
    "erf(a*x) + x^2/9 - b/3",
    "tan(x - a) - b",
    "abs(x - a) - b + x^2/8",
    "if(x < a, x - b, 1 + sin(x))",
    "sin(x - a)/(x - a) - b/4",
    "ln(x^2 + a) - sqrt(b)*x",
    "x^a - b*x + sum(sin(k*b)/k, k, 1, 300)",
    "cos(x*a) + exp(b*x)/50",
];

proptest! {
    #![proptest_config(super::seeded(300))]

    #[test]
    fn each_element_agrees_with_the_general_proof(
        text in proptest::sample::select(&FAMILIES[..]),
        sense in proptest::sample::select(&[None, None, Some(Sense::Minimum), Some(Sense::Maximum)][..]),
        rows in proptest::collection::vec((-3.0..3.0, -3.0..3.0, -3.0..2.0, 0.0..6.0, any::<bool>()), 6),
    ) {
        let column = |pick: fn(&(f64, f64, f64, f64, bool)) -> f64| -> Vec<f64> {
            // Round numbers put roots at ends, and make ties.
            rows.iter().map(|row| if row.4 { pick(row).round() } else { pick(row) }).collect()
        };
        let [a, b, starts, ends] = [column(|r| r.0), column(|r| r.1), column(|r| r.2), column(|r| r.2 + r.3)];
        let (mut formula, solver) = (formula(text), Solver::new().max_trials(20_000));
        let problems = Elementwise::new(&formula, &starts, &ends).parameter("b", &b).parameter("a", &a);
        let elements = solved(&solver, sense, &problems, rows.len());
        drop(problems);
        for (index, found) in elements.into_iter().enumerate() {
            formula.set("a", a[index]).unwrap();
            formula.set("b", b[index]).unwrap();
            let range = starts[index]..=ends[index];
            let context = format!("{formula:?} on {range:?}, {sense:?}: {found:?}");
            let (status, x, bounds) = if let Some(sense) = sense {
                let best = solver.solve(sense, &formula, range).unwrap();
                (best.status(), *best.x(), Some(best.proof().unwrap().enclosure().clone()))
            } else {
                let roots = solver.first_root(&formula, range).unwrap();
                let first = roots.roots().first();
                (roots.status(), first.map_or(f64::NAN, |root| *root.x()), first.map(|root| root.bounds().clone()))
            };
            prop_assert_eq!(found.status(), Ok(status), "{}", context);
            prop_assert!(is_near(found.x(), x), "{context}, not {x}");
            let is_consistent = |bounds: minorant::Interval<f64>| found.low() <= *bounds.high() && *bounds.low() <= found.high();
            prop_assert!(bounds.map_or(found.low().is_nan(), is_consistent), "{context}");
        }
    }
}

/// The count is that of the calling thread, which takes its share of the problems.
#[test]
fn a_smooth_problem_allocates_nothing() {
    // The audit allocates, so the count is taken in a process without it.
    const AUDIT: &str = "MINORANT_AUDIT";
    if std::env::var_os(AUDIT).is_some() {
        let mut again = std::process::Command::new(std::env::current_exe().unwrap());
        let ran = again.arg("a_smooth_problem_allocates_nothing").env_remove(AUDIT).output().unwrap();
        let said = String::from_utf8_lossy(&ran.stdout);
        return assert!(said.contains("1 passed"), "{said}");
    }
    let allocations = |text: &str, sense, ends: [f64; 2], count: usize| {
        let (formula, guard) = (formula(text), formula("if(abs(x*a + 1) <= 0, 0/0, 0)"));
        let values: Vec<f64> = (0..count).map(|k| 0.1 + 0.8 * k as f64 / count as f64).collect();
        let problems = Elementwise::new(&formula, ends[0], ends[1]).parameter("a", &values).guard(&guard);
        let is_done = |element: &Element| element.status() == Ok(Status::Proven) && element.is_guarded();
        let solve = || assert!(solved(&Solver::new(), sense, &problems, count).iter().all(is_done));
        allocation_counter::measure(solve).count_total
    };
    for (text, sense, ends) in [
        ("x - a*sin(x) - 2", None, [0.0, TAU]),
        ("normcdf(0.1/x + x/2) - exp(-0.1)*normcdf(0.1/x - x/2) - a/2 - 0.1", None, [0.01, 3.0]),
        ("x^2 + a", None, [0.0, 3.0]),
        ("cos(20*a*x)", None, [0.0, 10.0]),
        ("100*a/x + x + sqrt(x)", Some(Sense::Minimum), [0.01, 1000.0]),
        ("exp(a*x)", Some(Sense::Maximum), [0.0, 1.0]),
    ] {
        // Starting the threads takes a few for each core, however many problems there are.
        let [few, many] = [1024, 8192].map(|count| allocations(text, sense, ends, count));
        assert!(many < few + 100, "{text}: {few} allocations, and then {many}");
    }
}

#[test]
fn a_bad_element_fails_alone() {
    let square = formula("x^2 - a");
    let problems = Elementwise::new(&square, &[0.0, 0.0, 4.0, f64::NAN, 0.0], 3.0)
        .parameter("a", &[4.0, f64::NAN, 1.0, 1.0, 1.0]);
    let found = solved(&Solver::new(), None, &problems, 5);
    assert_eq!([found[0].x(), found[4].x()], [2.0, 1.0]);
    let causes: Vec<String> = found[1..4].iter().map(|bad| bad.status().unwrap_err().to_string()).collect();
    for (cause, words) in causes.iter().zip(["a = NaN", "reversed", "left end"]) {
        assert!(cause.contains(words), "{cause}");
    }
}

#[test]
fn what_is_wrong_with_all_is_an_error() {
    let line = formula("x - a");
    let refusal = |solver: Solver, problems: Elementwise| {
        solver.minimize_each(&problems, &mut [Element::default()]).unwrap_err()
    };
    let plain = || Elementwise::new(&line, 0.0, 1.0);
    assert_eq!(refusal(Solver::new(), plain().parameter("c", 1.0)), Error::UnknownParameter("c".into()));
    let twice = plain().parameter("a", 1.0).parameter("a", 2.0);
    assert_eq!(refusal(Solver::new(), twice), Error::ParameterName("a".into()));
    let long = refusal(Solver::new(), plain().parameter("a", &[1.0, 2.0]));
    assert_eq!(long.to_string(), "`a` has 2 values, but the number of problems is 1");
    assert_eq!(refusal(Solver::new().method(Method::Dlt), plain()), Error::UnusedByArray("method"));
    assert_eq!(refusal(Solver::new().trace(true), plain()), Error::UnusedByArray("trace"));
    assert!(matches!(refusal(Solver::new().verify(true), plain()), Error::Unused { .. }));
    assert!(matches!(refusal(Solver::new().digits(40), plain()), Error::FixedPrecision { .. }));
    assert_eq!(Solver::new().minimize_each(&plain(), &mut []), Ok(vec![Note::UnusedParameter("b".into())]));
}

#[test]
fn settings_apply_to_each_element() {
    let wave = formula("sin(x) + a");
    let problems = Elementwise::new(&wave, 1.0, 7.0).parameter("a", &[0.0]);
    let first = |solver: Solver| solved(&solver, None, &problems, 1).remove(0);
    assert!(is_near(first(Solver::new().constraint("x >= 4 + a")).x(), TAU));
    assert_eq!(first(Solver::new().max_trials(2)).status(), Ok(Status::Budget));
    assert_eq!(first(Solver::new().observer(|_| ControlFlow::Break(()))).status(), Ok(Status::Budget));
    assert_eq!(first(Solver::new().eps(1e-30)).status(), Ok(Status::Precision));
}

#[test]
fn a_parameter_may_shape_the_tape() {
    let found = over("x - sum(k, k, 1, a)", None, [0.0, 99.0], &[3.0, 2.5, 10.0]);
    assert!(found[0].x() == 6.0 && found[1].status().is_err() && found[2].x() == 55.0, "{found:?}");
}

#[test]
fn a_guard_counts_as_far_as_the_answer_rests_on_f() {
    let (line, guard) = (formula("x - a"), formula("1/(x^2 - x + 1) + sqrt(2 - x)"));
    let problems = Elementwise::new(&line, 0.0, 3.0).parameter("a", &[1.5, 2.5, 4.0]).guard(&guard);
    let guarded = |sense| {
        solved(&Solver::new(), sense, &problems, 3).iter().map(Element::is_guarded).collect::<Vec<_>>()
    };
    assert_eq!(guarded(None), [true, false, false]);
    assert_eq!(guarded(Some(Sense::Minimum)), [false; 3]);
}

#[test]
fn a_watcher_sees_progress_and_can_stop_a_long_proof() {
    let (line, most) = (formula("x - a"), AtomicUsize::new(0));
    let watched = Elementwise::new(&line, -1.0, 1.0).watcher(|done| {
        most.fetch_max(done, Relaxed);
        ControlFlow::Continue(())
    });
    solved(&Solver::new(), None, &watched, 1000);
    assert_eq!(most.load(Relaxed), 1000);

    let (waves, calls) = (formula("sin(1000*x)"), AtomicUsize::new(0));
    let stop_soon = |_| {
        if calls.fetch_add(1, Relaxed) < 3000 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    let stopped = Elementwise::new(&waves, 0.0, 1000.0).watcher(stop_soon);
    let found = solved(&Solver::new(), Some(Sense::Minimum), &stopped, 2000);
    assert!(found.iter().all(|element| element.status() == Ok(Status::Budget)));
    assert!(found[0].f() < 0.0 && found[1999].x().is_nan());
}

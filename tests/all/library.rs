//! Closures, steppers, observers, parameters and bad settings.

use std::f64::consts::PI;
use std::ops::ControlFlow;
use std::time::Duration;

use minorant::{Error, Failure, Formula, Halt, Method, Note, Sense, Solution, Solver, Status};

fn wave(x: f64) -> (f64, f64) {
    (x.cos(), -x.sin())
}

#[test]
fn a_closure_a_stepper_and_a_formula_make_the_same_trials() {
    let cubic = |x: f64| (x * x * x - 3.0 * x, 3.0 * (x * x) - 3.0);
    let solver = Solver::new().method(Method::LtLi).trace(true);
    let mut stepper = solver.stepper(Sense::Minimum, 0..=3).unwrap();
    while let Some(&x) = stepper.ask() {
        stepper.tell(cubic(x).0).unwrap();
    }
    let stepped = stepper.solution().unwrap();
    assert!((stepped.x() - 1.0).abs() < 1e-5);
    assert_eq!(stepper.tell(0.0), Err(Error::Finished));
    assert_eq!(solver.minimize_fn(cubic, 0..=3).unwrap(), stepped);
    assert_eq!(solver.minimize("x*x*x - 3*x", 0..=3).unwrap(), stepped);
}

#[test]
fn a_failing_closure_returns_its_error_and_the_best_point() {
    let objective = |x: f64| if (2.0..4.0).contains(&x) { Err("out of order") } else { Ok(x.cos()) };
    let Err(Failure::Objective { error, x, so_far, .. }) = Solver::new().try_minimize_fn(objective, 0..=5)
    else {
        panic!("the closure should have failed")
    };
    assert!(error == "out of order" && (2.0..4.0).contains(&x));
    assert_eq!((so_far.status(), *so_far.x()), (Status::Budget, 5.0));
}

#[test]
fn an_observer_sees_each_trial_and_can_stop_the_run() {
    for method in [Method::Dlt, Method::Prove] {
        let mut seen = Vec::new();
        let solution = Solver::new()
            .method(method)
            .trace(true)
            .observer(|trial| {
                seen.push(trial.clone());
                if seen.len() < 4 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            })
            .maximize("x*sin(x)", 0..=10)
            .unwrap();
        assert_eq!(solution.notes(), [Note::Halted(Halt::Stopped)]);
        assert_eq!((seen.len(), &seen[..]), (4, solution.trace().unwrap().trials()));
        assert_eq!(solution.x(), seen.iter().max_by(|a, b| a.f().total_cmp(b.f())).unwrap().x());
    }
}

#[test]
fn budgets_give_the_best_point_so_far() {
    let solver = Solver::new().method(Method::Ge).eps(1e-7);
    let short = solver.clone().max_trials(50).minimize_fn(wave, 0..=6).unwrap();
    assert_eq!((short.status(), short.trials()), (Status::Budget, 50));
    assert_eq!(short.notes(), [Note::Halted(Halt::Trials), Note::TryMethod(Method::Lt)]);
    assert!((short.x() - PI).abs() < 0.1);
    let late = solver.timeout(Duration::ZERO).minimize_fn(wave, 0..=6).unwrap();
    assert_eq!((&late.notes()[0], *late.f()), (&Note::Halted(Halt::Timeout), 1.0));
}

#[test]
fn a_value_that_is_not_finite_ends_an_estimate() {
    let solution = Solver::new().method(Method::Lt).minimize("sqrt(x^2 - 1)", -2..=3).unwrap();
    assert_eq!(solution.status(), Status::Undefined);
    assert!(solution.place().unwrap().abs() < 1.0 && solution.f().is_finite());
}

#[test]
fn a_contradicted_constant_warns_or_fails() {
    let solver = |constant: f64| Solver::new().method(Method::Pkc).lipschitz(constant).eps(1e-3);
    assert!(matches!(solver(0.1).minimize_fn(wave, 0..=3), Err(Error::ConstantTooSmall { .. })));
    // A trial lands on this wall, whose sides are then too high to be split.
    let walled = |x: f64| if (2.4..2.6).contains(&x) { 50.0 } else { x.cos() };
    let warned = solver(1.0).minimize_fn(walled, 0..=6).unwrap();
    assert!(warned.status() == Status::Converged && warned.notes().iter().any(Note::is_warning));
    assert!(solver(1.0).minimize_fn(wave, 0..=6).unwrap().notes().is_empty());
}

#[test]
fn threads_share_a_formula_and_set_their_own_parameters() {
    fn is_shareable<T: Send + Sync>() {}
    is_shareable::<(Formula, Solver, Solution, Error)>();
    let formula = Formula::parse_with("x*exp(-k*x)", [("k", 1)]).unwrap();
    std::thread::scope(|scope| {
        for k in [0.5, 2.0, 8.0] {
            let mut formula = formula.clone();
            scope.spawn(move || {
                formula.set("k", k).unwrap();
                assert!((minorant::maximize(&formula, 0..=10).unwrap().x() - 1.0 / k).abs() < 1e-9);
            });
        }
    });
}

#[test]
fn evaluation_in_f64_allocates_nothing() {
    let formula = Formula::parse("if(x < 1, sin(x)^2, x^x) + max(ln(x), cbrt(x))/erf(x)").unwrap();
    let mut evaluator = formula.evaluator::<f64>();
    let mut evaluate = |x: f64| evaluator.value(&x) + evaluator.value_and_derivative(&x).1;
    assert!(allocation_counter::measure(|| assert!(evaluate(1.0).is_finite())).count_total > 0);
    assert_eq!(
        allocation_counter::measure(|| assert!((evaluate(0.5) + evaluate(2.0)).is_finite())).count_total,
        0
    );
}

#[test]
fn bad_settings_name_their_cause() {
    let of = |method| Solver::new().method(method);
    let errors = [
        minorant::minimize("x", f64::NAN..=1.0),
        of(Method::Lt).minimize("x", 0.0..=f64::INFINITY),
        minorant::minimize("x", "pi"..="3"),
        of(Method::Prove).eps(0).minimize("x", 0..=1),
        of(Method::Prove).digits(30).minimize("x", 0..=1),
        of(Method::Prove).minimize_fn(wave, 0..=1),
        of(Method::Lt).reliability(1).minimize("x", 0..=1),
        of(Method::Lt).delta(0.1).minimize("x", 0..=1),
        of(Method::Lt).max_trials(1).minimize("x", 0..=1),
        of(Method::Dlt).minimize_fn(f64::cos, 0..=1),
        of(Method::Pkc).minimize_fn(wave, 0..=1),
    ];
    insta::assert_snapshot!(errors.map(|result| result.unwrap_err().to_string()).join("\n"));
}

#[test]
fn equal_values_at_the_ends_are_not_taken_for_noise() {
    let solution = Solver::new().method(Method::Lt).eps(1e-3).minimize("1e9*x^2", -1..=1).unwrap();
    assert_eq!((solution.status(), *solution.x()), (Status::Converged, 0.0));
}

#[test]
fn advice_fits_the_caller() {
    let of_closure = Solver::new().minimize_fn(|x: f64| x.ln(), -1..=1).unwrap();
    let of_formula = Solver::new().method(Method::Lt).minimize("ln(x)", -1..=1).unwrap();
    assert!(!of_closure.to_string().contains("prove") && of_formula.to_string().contains("prove"));
}

#[test]
fn a_boxed_error_passes_through_the_question_mark() {
    fn fit() -> Result<f64, Box<dyn std::error::Error>> {
        let objective = |_| -> Result<f64, Box<dyn std::error::Error>> { Ok("no number".parse()?) };
        Ok(Solver::new().try_minimize_fn(objective, 0..=1).map_err(Failure::into_error)?.to_x())
    }
    assert!(fit().unwrap_err().is::<std::num::ParseFloatError>());
}

#[test]
fn results_and_integers_serve_as_parameters() {
    let mut formula = Formula::parse_with("(x - k)^2", [("k", 1_usize)]).unwrap();
    let best = minorant::minimize("(x - 3)^2", 0_i64..=5_i64).unwrap();
    formula.set("k", best.x()).unwrap();
    assert_eq!(formula, Formula::parse_with("(x - k)^2", [("k", 3.0)]).unwrap());
    assert_eq!(
        (formula.parameters().collect::<Vec<_>>(), minorant::minimize(&formula, 0..=5).unwrap().to_x()),
        (vec!["k"], 3.0)
    );
}

#[test]
fn a_cloned_stepper_goes_its_own_way() {
    let mut stepper = Solver::new().stepper(Sense::Minimum, 0..=1).unwrap();
    let copy = stepper.clone();
    stepper.tell(1.0).unwrap();
    assert_eq!((copy.ask(), stepper.ask()), (Some(&0.0), Some(&1.0)));
    assert_eq!(std::collections::HashSet::from([(Method::Lt, Status::Proven, Sense::Minimum); 2]).len(), 1);
}

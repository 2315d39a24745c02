//! `Mp`, against `f64`, against itself at twice the precision, and against MPFR's constants.

use minorant::problems::hansen;
use minorant::rug::Float as Real;
use minorant::rug::float::Constant;
use minorant::{
    Enclosure, Error, Float, Formula, Function, Interval, MAX_BITS, Method, Mp, Setting, Solver, Status,
};
use proptest::prelude::*;

use crate::laws::oracle;

fn points<F: Float>(
    solver: Solver<'_, F>,
    formula: &str,
    range: std::ops::RangeInclusive<&str>,
) -> Vec<[f64; 2]> {
    let solution = solver.trace(true).minimize(formula, range).unwrap();
    solution.trace().unwrap().trials().iter().map(|trial| [trial.x().to_f64(), trial.f().to_f64()]).collect()
}

#[test]
fn at_53_bits_the_trials_are_those_of_f64() {
    for (problem, method) in hansen().iter().flat_map(|problem| Method::PAPER.map(|method| (problem, method)))
    {
        let (mut double, mut multiple) = (Solver::new(), Solver::<Mp>::default().bits(53));
        if method.uses(Setting::Lipschitz) {
            let constant = problem.lipschitz(method);
            (double, multiple) = (double.lipschitz(constant), multiple.lipschitz(constant));
        }
        assert_eq!(
            points(double.method(method).eps("1e-4"), problem.formula(), problem.range()),
            points(multiple.method(method).eps("1e-4"), problem.formula(), problem.range()),
            "{method} on problem {}",
            problem.number()
        );
    }
}

#[test]
fn every_function_agrees_with_itself_at_twice_the_precision() {
    let calls = Function::ALL.iter().map(|function| format!("{function}(x)"));
    for text in calls.chain(["x^0.3", "0.3^x", "x^x", "x^-7", "pi/x + e"].map(String::from)) {
        let formula = Formula::parse(&text).unwrap();
        for bits in [64, 256, 2000] {
            let [rough, fine] = [bits, 2 * bits].map(|bits| {
                let mut evaluator = formula.evaluator_with_bits::<Mp>(bits).unwrap();
                let x = evaluator.number(if text.starts_with("acosh") { "1.7" } else { "0.7" }).unwrap();
                <[Mp; 2]>::from(evaluator.value_and_derivative(&x)).map(Real::from)
            });
            for (rough, fine) in rough.iter().zip(fine) {
                assert_eq!(rough.prec(), bits);
                assert!((fine.clone() - rough).abs() <= fine.abs() >> (bits - 5), "{text} at {bits} bits");
            }
        }
    }
}

#[test]
fn threads_at_different_precisions_do_not_affect_each_other() {
    let formula = Formula::parse("sin(x) + sin(10*x/3) + ln(x) - pi*x/4").unwrap();
    let solve = |bits: u32| {
        let solver = Solver::<Mp>::default().method(Method::Dlt).bits(bits).eps("1e-10").trace(true);
        solver.minimize(&formula, "2.7"..="7.5").unwrap().trace().unwrap().to_string()
    };
    let alone = [100, 900].map(|bits| (bits, solve(bits)));
    assert_ne!(alone[0].1, alone[1].1);
    std::thread::scope(|scope| {
        for (bits, expected) in &alone {
            scope.spawn(move || (0..30).for_each(|_| assert_eq!(&solve(*bits), expected)));
        }
    });
}

#[test]
fn an_accuracy_below_the_range_of_f64_is_reached() {
    let solution =
        Solver::<Mp>::default().method(Method::Dlt).eps("1e-400").minimize("cos(x)", 1..=5).unwrap();
    let error = (Real::with_val(4000, Constant::Pi) - solution.x().as_rug()).abs();
    assert_eq!(solution.status(), Status::Converged);
    assert!(error.log10() < -399);
}

#[test]
fn a_run_that_stops_early_does_not_print_the_digits_that_were_asked_for() {
    let solver = Solver::<Mp>::default().method(Method::Dlt).digits(300).max_trials(12);
    let (x, f) = solver.minimize("cos(x)", 0..=6).unwrap().to_texts();
    assert!(x.starts_with("3.1") && x.len() < 15 && f.len() < 30, "{x} {f}");
}

#[test]
fn digits_are_proven() {
    for digits in [30, 1000, 10_000] {
        let solution = Solver::<Mp>::default().digits(digits).minimize("x*ln(x)", "0.1"..="1").unwrap();
        let (proof, best) = (solution.proof().unwrap(), Real::with_val(40_000, -1).exp());
        assert_eq!(solution.status(), Status::Proven);
        for (bounds, exact) in [(&proof.minimizers()[0], best.clone()), (proof.enclosure(), -best)] {
            assert!(bounds.contains(&exact.into()));
            assert!(Real::from(bounds.high().clone() - bounds.low()).log10() < -f64::from(digits));
        }
    }
}

#[test]
fn exact_small_bounds_do_not_lower_the_precision() {
    let width = |text: &str, part: fn(&Enclosure<Mp>) -> &Interval<Mp>| {
        let enclosure = Formula::parse(text).unwrap().evaluator().enclose(1, 2).unwrap().unwrap();
        (part(&enclosure).high().clone() - part(&enclosure).low()).to_f64()
    };
    assert_eq!(width("x + x + x", |enclosure| enclosure.derivative().unwrap()), 0.0);
    assert!(width("exp(sign(x)) + asin(2 - 1/sign(x)) + acos(-x)", Enclosure::value) < 1e-30);
    let solution = Solver::<Mp>::default().digits(30).maximize("acos(cos(x))", 0..=6).unwrap();
    assert_eq!(solution.status(), Status::Proven);
}

#[test]
fn rug_values_pass_in_and_out_whole() {
    let third = Real::with_val(300, 1) / 3_u8;
    let solver = Solver::<Mp>::default().method(Method::Lt).bits(300);
    let solution = solver.minimize_fn(|x| x, third.clone()..=Real::with_val(300, 1)).unwrap();
    assert_eq!(Real::from(solution.f().clone()), third);
}

#[test]
fn a_precision_past_the_limit_is_refused() {
    for solver in [Solver::<Mp>::default().bits(MAX_BITS + 1), Solver::default().digits(400_000)] {
        assert!(matches!(solver.minimize("x", 0..=1), Err(Error::TooManyBits(_))));
    }
}

#[test]
fn cancellation_raises_the_precision_of_a_proof() {
    let solution = minorant::minimize("(1e20 + (x - 0.25)^2 + 1) - 1e20", 0..=1).unwrap();
    assert_eq!((solution.status(), *solution.f()), (Status::Proven, 1.0));
    assert!(solution.bits() > 53 && (solution.x() - 0.25).abs() < 1e-15);
}

proptest! {
    #![proptest_config(crate::seeded(3000))]

    /// Proofs in `f64` assume that the elementary functions are off by less than an ulp.
    #[test]
    fn f64_functions_are_within_their_bounds_of_mpfr(
        x in prop_oneof![-1.0..1.0_f64, -40.0..40.0, -750.0..750.0, prop::num::f64::NORMAL, prop::num::f64::SUBNORMAL],
    ) {
        for &function in Function::ALL {
            let formula = Formula::parse(&format!("{function}(x)")).unwrap();
            let exact = oracle::call(function, Real::with_val(120, x));
            if let Some(bounds) = formula.evaluator::<f64>().enclose(x, x).unwrap() {
                prop_assert!(*bounds.value().low() <= exact && exact <= *bounds.value().high(), "{}", function);
            }
            let is_rounded_twice = ["sec", "csc", "cot", "sech"].contains(&function.name());
            let (ours, nearest) = (x.apply(function), exact.to_f64());
            prop_assert!(is_rounded_twice || ours == nearest || (ours.is_nan() && nearest.is_nan()), "{}", function);
        }
    }
}

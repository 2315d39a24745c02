//! One suite for every number type.

use minorant::problems::hansen;
use minorant::{Float, Formula, Function, Method, Sense, Setting, Solver, Status};

fn evaluates_exactly_where_it_can<F: Float>() {
    for (text, x, f, df) in [
        ("x^3 - 2x", 2, 4.0, 10.0),
        ("x/49*49 + 49/x", 49, 50.0, 48.0 / 49.0),
        ("x^1.5 + sqrt(0)*x", 0, 0.0, 0.0),
        ("pow(x, 2)", -2, 4.0, -4.0),
        ("tanh(x)", 800, 1.0, 0.0),
        ("if(x < 0, ln(-x), max(x, 1))", 3, 3.0, 1.0),
    ] {
        let formula = Formula::parse(text).unwrap();
        let mut evaluator = formula.evaluator::<F>();
        let (value, derivative) = evaluator.value_and_derivative(&evaluator.number(x).unwrap());
        assert_eq!(value.to_f64(), f, "{text}");
        assert!((derivative.to_f64() - df).abs() < 1e-6, "{text}: {derivative}");
    }
}

fn derivatives_match_difference_quotients<F: Float>() {
    for function in Function::ALL {
        let formula = Formula::parse(&format!("{function}(x)")).unwrap();
        let (x, step) = (if *function == Function::Acosh { 1.625 } else { 0.625 }, 1e-6);
        let (mut double, mut evaluator) = (formula.evaluator::<f64>(), formula.evaluator::<F>());
        let quotient = (double.value(&(x + step)) - double.value(&(x - step))) / (2.0 * step);
        let (value, derivative) = evaluator.value_and_derivative(&evaluator.number(x).unwrap());
        assert!((value.to_f64() - double.value(&x)).abs() < 1e-6, "{function}");
        assert!((derivative.to_f64() - quotient).abs() < 1e-5, "{function}");
    }
}

fn every_method_finds_the_hansen_minimisers<F: Float>() {
    for (problem, method) in hansen().iter().flat_map(|problem| Method::PAPER.map(|method| (problem, method)))
    {
        let mut solver = Solver::<F>::default().method(method).eps(1e-3);
        if method.uses(Setting::Stop) {
            solver = solver.local_stop(minorant::LocalStop::Global);
        }
        if method.uses(Setting::Lipschitz) {
            solver = solver.lipschitz(problem.lipschitz(method));
        }
        let solution = solver.minimize(problem.formula(), problem.range()).unwrap();
        let is_found = solution.status() == Status::Converged && problem.miss(solution.x().to_f64()) < 1e-2;
        assert!(is_found, "{method} on problem {}: {solution}", problem.number());
    }
}

fn the_proof_boxes_each_hansen_minimiser<F: Float>() {
    for problem in hansen() {
        let solution = Solver::<F>::default().minimize(problem.formula(), problem.range()).unwrap();
        assert_eq!(solution.status(), Status::Proven, "{}", problem.number());
        let boxes = solution.proof().unwrap().minimizers();
        assert_eq!(boxes.len(), problem.minimizers().len(), "{}", problem.number());
        for (place, x) in boxes.iter().zip(problem.minimizers()) {
            assert!((place.low().to_f64()..=place.high().to_f64()).contains(x), "{x} is not in {place}");
        }
    }
}

fn a_maximum_mirrors_a_minimum<F: Float>() {
    for method in Method::PAPER.into_iter().chain([Method::Prove]) {
        let solve =
            |sense, text| Solver::<F>::default().method(method).eps(1e-3).solve(sense, text, 0..=8).unwrap();
        let (low, high) = (solve(Sense::Minimum, "x*sin(x)"), solve(Sense::Maximum, "-(x*sin(x))"));
        assert_eq!((low.x(), low.f().clone(), low.trials()), (high.x(), -high.f().clone(), high.trials()));
    }
}

fn rounding_is_noticed_promptly<F: Float>() {
    let bits = Formula::parse("x").unwrap().evaluator::<F>().bits();
    for method in [Method::Lt, Method::LtLi, Method::Dkc, Method::Dge, Method::Dlt, Method::DltLi] {
        let solver = Solver::<F>::default().method(method).bits(bits).eps(0.5_f64.powi(bits as i32 * 7 / 8));
        let solution = solver.minimize("sin(x) + sin(10*x/3)", "2.7"..="7.5").unwrap();
        assert_eq!(solution.status(), Status::Precision, "{method}");
        assert!(solution.trials() < 1000 && solution.bits_needed().unwrap() > bits, "{solution}");
        assert!((solution.x().to_f64() - 5.145735).abs() < 1e-2, "{solution}");
    }
}

macro_rules! suite {
    ($module:ident: $Type:ty, $($test:ident)*) => {
        mod $module {
            $(#[test]
            fn $test() {
                super::$test::<$Type>();
            })*
        }
    };
    ($module:ident: $Type:ty) => {
        suite!($module: $Type,
            evaluates_exactly_where_it_can
            derivatives_match_difference_quotients
            every_method_finds_the_hansen_minimisers
            the_proof_boxes_each_hansen_minimiser
            a_maximum_mirrors_a_minimum
            rounding_is_noticed_promptly
        );
    };
}

suite!(single: f32);
suite!(double: f64);
#[cfg(feature = "mp")]
suite!(multiple: minorant::Mp);

//! What must hold for every input. The property tests and the fuzz targets share this folder.

mod case;
#[cfg(feature = "mp")]
pub mod oracle;

use minorant::{Error, Float, Formula, Interval, Method, Sense, Solution, Solver, Status};

pub use case::Case;

/// Enough for most proofs, and few enough to keep a case quick.
const BUDGET: u64 = 600;

/// The type in which a sample is enclosed to test a proof.
#[cfg(feature = "mp")]
type Judge = minorant::Mp;
#[cfg(not(feature = "mp"))]
type Judge = f64;

/// Text either parses and prints as an equal tree, or gets an error that points into it.
pub fn parsing(text: &str) {
    match Formula::parse(text) {
        Ok(formula) => {
            let printed = formula.to_string();
            let again = Formula::parse(&printed).unwrap_or_else(|error| panic!("{printed}: {error}"));
            assert_eq!(again.expression(), formula.expression(), "{text:?}");
        }
        Err(Error::Formula(error)) => assert!(text.get(error.span()).is_some(), "{text:?}: {error:?}"),
        Err(error) => panic!("{text:?}: {error}"),
    }
}

/// The value is the same with and without the derivative, and lies in the enclosure.
pub fn evaluation(case: &Case) {
    let formula = Formula::parse(&case.formula).unwrap();
    let mut evaluator = formula.evaluator::<f64>();
    let enclosure = evaluator.enclose(case.a, case.b).unwrap();
    for x in case.points() {
        let (value, (paired, _)) = (evaluator.value(&x), evaluator.value_and_derivative(&x));
        assert!(value.to_bits() == paired.to_bits() || (value.is_nan() && paired.is_nan()), "{case} at {x}");
        // An overflow can make NaN of a value that exists.
        for bounds in [&enclosure, &evaluator.enclose(x, x).unwrap()].into_iter().flatten() {
            let holds = !bounds.is_defined() || value.is_nan() || bounds.value().contains(&value);
            assert!(holds, "{case} at {x}: {value:e} is outside {bounds:?}");
        }
    }
    #[cfg(feature = "mp")]
    {
        oracle::check::<f64>(case, &formula, 53);
        oracle::check::<minorant::Mp>(case, &formula, 80);
    }
}

/// Every run ends within its budget and stays in the interval, and no sample contradicts the proof.
pub fn solving(case: &Case) {
    let formula = Formula::parse(&case.formula).unwrap();
    let solver = Solver::new().max_trials(BUDGET).trace(true);
    let solve = |method, a: f64, b: f64| solver.clone().method(method).solve(case.sense, &formula, a..=b);
    let (proven, mut samples) = (solve(Method::Prove, case.a, case.b).unwrap(), case.points());
    let estimate = match solve(case.method, case.a, case.b) {
        Err(Error::NoConstant { .. }) => None,
        result => Some(result.unwrap_or_else(|error| panic!("{case}: {error}"))),
    };
    for solution in estimate.iter().chain([&proven]) {
        let trials = solution.trace().unwrap().trials();
        assert!(trials.len() as u64 == solution.trials() && solution.trials() <= BUDGET, "{case}");
        let places = trials.iter().map(|trial| *trial.x()).chain([*solution.x()]);
        places.for_each(|x| assert!((case.a..=case.b).contains(&x), "{case}: a trial at {x}"));
        samples.extend(trials.iter().rev().take(8).map(|trial| *trial.x()).chain([*solution.x()]));
    }
    // A search of one part finds the best points there, which the whole proof may have skipped.
    let cut = case.points()[2];
    samples.extend([(case.a, cut), (cut, case.b)].map(|(a, b)| *solve(Method::Prove, a, b).unwrap().x()));
    proof_withstands(case, &formula, &proven, &samples);
}

fn proof_withstands(case: &Case, formula: &Formula, solution: &Solution, samples: &[f64]) {
    let proof = solution.proof().unwrap();
    let is_in = |parts: &[Interval<f64>], x: f64| parts.iter().any(|part| part.contains(&x));
    assert!(proof.minimizers().windows(2).all(|pair| pair[0].high() < pair[1].low()), "{case}");
    assert!(solution.f().is_nan() || proof.enclosure().contains(solution.f()), "{case}: {solution}");
    if solution.status() == Status::Proven {
        assert!(proof.gaps().is_empty() && !proof.minimizers().is_empty(), "{case}: {solution}");
    }
    let mut judge = formula.evaluator::<Judge>();
    let bound = match case.sense {
        Sense::Minimum => *proof.enclosure().low(),
        Sense::Maximum => *proof.enclosure().high(),
    };
    let bound = judge.number(bound).ok();
    for &x in samples.iter().filter(|&&x| !is_in(proof.gaps(), x)) {
        let Some(sample) = judge.enclose(x, x).unwrap() else {
            let has_looked = solution.status() != Status::Budget;
            assert!(!has_looked || is_in(proof.undefined(), x), "{case}: undefined at {x}\n{solution}");
            continue;
        };
        let Some(bound) = bound.as_ref().filter(|_| sample.is_defined()) else { continue };
        let (beats, ties) = match case.sense {
            Sense::Minimum => (sample.value().high() < bound, sample.value().high() <= bound),
            Sense::Maximum => (sample.value().low() > bound, sample.value().low() >= bound),
        };
        assert!(!beats, "{case}: f({x}) = {} beats the proof\n{solution}", sample.value().low().to_text());
        assert!(!ties || is_in(proof.minimizers(), x), "{case}: {x} is an optimiser\n{solution}");
    }
}

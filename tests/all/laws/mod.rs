//! What must hold for every input. The property tests and the fuzz targets share this folder.

mod case;
#[cfg(feature = "mp")]
pub mod oracle;
mod runs;

use minorant::{Error, Formula, Interval};

pub use case::{Case, Ends};
pub use runs::{claims, constraints, roots, solving};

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

/// The value is the same with and without the derivative, and the true one lies in each enclosure.
pub fn evaluation(case: &Case) {
    let formula = Formula::parse(&case.formula).unwrap();
    let mut evaluator = formula.evaluator::<f64>();
    let whole = evaluator.enclose(case.a, case.b).unwrap();
    for x in case.points() {
        let (value, (paired, _)) = (evaluator.value(&x), evaluator.value_and_derivative(&x));
        assert!(value.to_bits() == paired.to_bits() || (value.is_nan() && paired.is_nan()), "{case} at {x}");
        // A float can miss the bounds where they know a constant such as tan(pi) exactly, so two bounds are compared.
        if let Some(own) = evaluator.enclose(x, x).unwrap().filter(|own| own.is_defined()) {
            let meets =
                |all: &Interval<f64>| all.low() <= own.value().high() && own.value().low() <= all.high();
            assert!(
                whole.as_ref().is_some_and(|whole| meets(whole.value())),
                "{case} at {x}: {own:?}, {whole:?}"
            );
        }
    }
    #[cfg(feature = "mp")]
    {
        oracle::check::<f64>(case, &formula, 53);
        oracle::check::<minorant::Mp>(case, &formula, 80);
    }
}

/// The symbolic derivative parses back, and its enclosure meets that of f' and holds num-dual's value.
pub fn differentiation(case: &Case) {
    let formula = Formula::parse(&case.formula).unwrap();
    let derivative = formula.derivative().unwrap_or_else(|error| panic!("{case}: {error}"));
    parsing(&derivative.to_string());
    let (mut f, mut slope) = (formula.evaluator::<f64>(), derivative.evaluator::<f64>());
    for x in case.points() {
        let Some(expected) = f.enclose(x, x).unwrap().and_then(|bounds| bounds.derivative().cloned()) else {
            continue;
        };
        let found = slope
            .enclose(x, x)
            .unwrap()
            .unwrap_or_else(|| panic!("{case}: {derivative} is undefined at {x}"));
        let (found, dual) = (found.value(), f.value_and_derivative(&x).1);
        assert!(
            found.low() <= expected.high() && expected.low() <= found.high(),
            "{case}: {derivative} at {x}"
        );
        // num-dual rounds in its own way, and may overflow.
        let margin = 64.0 * (found.width() + expected.width()) + 1e-9 * dual.abs() + 1e-150;
        // Bounds know a constant such as sin(pi) exactly, where plain floats on both sides round it.
        let plain = slope.value(&x);
        let is_apart = |low: f64, high: f64| dual < low - margin || dual > high + margin;
        let is_apart = is_apart(*found.low(), *found.high()) && is_apart(plain, plain);
        assert!(!is_apart, "{case}: {derivative} at {x} is {found}, not {dual}");
    }
}

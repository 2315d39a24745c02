//! Tries the laws on generated input.

use proptest::prelude::*;

use crate::laws::{self, Case};

const PIECES: [&str; 44] = [
    "x", "2", "1e-3", ".", "pi", "e", "sin", "min", "if", "(", "(", ")", ")", ",", "+", "-", "*", "/", "^",
    "<", "=", " ", "√", "²", "np.", "π", ";", "\n", "#", "u", "sum", "k", "[", "]", "diff", "?", ":", "->",
    "\\frac", "{", "}", "Sin[", "0x1.8p", "gamma",
];

fn cases() -> impl Strategy<Value = Case> {
    prop::collection::vec(any::<u8>(), 8..60).prop_map(|bytes| Case::from_bytes(&bytes))
}

/// Random cases reach each of these only now and then.
#[test]
fn every_further_function_obeys_every_law() {
    for (argument, a, b) in
        [("x", -2.0, 3.0), ("x", 0.0, 1.0), ("(x^2 - 0.3)", 0.1, 5.0), ("(1/x)", 0.5, 20.0)]
    {
        for formula in Case::further_functions(argument) {
            let case = Case::new(&formula, a, b);
            laws::evaluation(&case);
            laws::differentiation(&case);
            laws::solving(&case);
            laws::roots(&Case { formula: format!("{formula} - 0.3"), ..case });
        }
    }
}

proptest! {
    #![proptest_config(crate::seeded(1000))]

    #[test]
    fn printing_then_parsing_is_the_identity(case in cases()) {
        laws::parsing(&case.formula);
    }

    #[test]
    fn any_text_parses_or_gets_an_error(pieces in prop::collection::vec(prop::sample::select(&PIECES), 0..9)) {
        laws::parsing(&pieces.concat());
    }

    #[test]
    fn values_and_derivatives_lie_in_their_enclosures(case in cases()) {
        laws::evaluation(&case);
    }

    #[test]
    fn symbolic_derivatives_agree_with_num_dual(case in cases()) {
        laws::differentiation(&case);
    }
}

proptest! {
    #![proptest_config(crate::seeded(400))]

    #[test]
    fn no_sample_beats_a_proven_bound(case in cases()) {
        laws::solving(&case);
    }

    #[test]
    fn no_feasible_sample_beats_a_constrained_bound(case in cases()) {
        laws::constraints(&case);
    }

    #[test]
    fn no_sign_change_lies_outside_the_boxes(case in cases()) {
        laws::roots(&case);
    }

    #[test]
    fn no_sample_refutes_a_proven_claim(case in cases()) {
        laws::claims(&case);
    }
}

//! Runs the examples in `grammar/`, and the limits of the language.

use minorant::syntax::{MAX_FORMULA_BYTES, MAX_NESTING, ParseError, ParseErrorKind};
use minorant::{Error, Formula, Function};

fn examples(text: &str) -> Vec<[&str; 3]> {
    let lines = text.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    let rows: Vec<[&str; 3]> =
        lines.map(|line| line.split("=>").map(str::trim).collect::<Vec<_>>().try_into().unwrap()).collect();
    assert!(!rows.is_empty());
    rows
}

fn refusal(text: &str) -> ParseError {
    match Formula::parse(text) {
        Err(Error::Formula(error)) => error,
        other => panic!("{text}: {other:?}"),
    }
}

#[test]
fn accepted_examples_print_and_evaluate_as_listed() {
    for [typed, printed, value] in examples(include_str!("../../grammar/accepted.txt")) {
        let formula = Formula::parse(typed).unwrap_or_else(|error| panic!("{typed}: {error}"));
        assert_eq!(formula.to_string(), printed);
        let computed = formula.evaluator::<f64>().value(&2.0);
        assert!((computed - value.parse::<f64>().unwrap()).abs() < 1e-15, "{typed} is {computed}");
    }
}

#[test]
fn refused_examples_mark_the_place_and_name_the_cause() {
    for [typed, place, words] in examples(include_str!("../../grammar/refused.txt")) {
        let error = refusal(typed);
        assert_eq!(&typed[error.span()], place, "{typed}");
        assert!(error.to_string().contains(words), "{typed}: {error}");
    }
}

#[test]
fn the_grammar_lists_the_functions_that_the_parser_knows() {
    let grammar = include_str!("../../grammar/formula.ebnf");
    let rule = grammar.split("\nfunction").nth(1).unwrap().split(';').next().unwrap();
    let names = rule.split('"').skip(1).step_by(2);
    let mut listed: Vec<String> =
        names.map(|name| Formula::parse(&format!("{name}(x)")).unwrap().to_string()).collect();
    listed.dedup();
    assert_eq!(listed, Function::ALL.iter().map(|function| format!("{function}(x)")).collect::<Vec<_>>());
}

#[test]
fn the_further_functions_of_the_grammar_are_known_and_in_the_manual() {
    let grammar = include_str!("../../grammar/formula.ebnf");
    let rule = grammar.split("\nfurther").nth(1).unwrap().split(';').next().unwrap();
    let words: Vec<&str> =
        include_str!("../../docs/formulas.md").split(|c: char| !c.is_alphanumeric()).collect();
    for name in rule.split('"').skip(1).step_by(2) {
        let error = refusal(&format!("{name}(x, 1, 2, 3, 4)"));
        assert!(error.to_string().contains("but has 5"), "{name}: {error}");
        assert!(words.contains(&name), "{name}");
    }
}

#[test]
fn nesting_is_limited() {
    for (open, close) in [("(", ")"), ("sin(", ")"), ("1^", ""), ("if(x<1,2,", ")")] {
        let nested = |depth| format!("{}x{}", open.repeat(depth), close.repeat(depth));
        crate::laws::parsing(&nested(MAX_NESTING));
        assert!(Formula::parse(&nested(MAX_NESTING)).is_ok());
        assert_eq!(*refusal(&nested(MAX_NESTING + 1)).kind(), ParseErrorKind::TooDeep);
    }
}

#[test]
fn flat_formulas_may_fill_the_limit() {
    let terms = MAX_FORMULA_BYTES / 2;
    let sum = Formula::parse(&"+x".repeat(terms)).unwrap();
    assert_eq!(sum.evaluator::<f64>().value_and_derivative(&2.0), (2.0 * terms as f64, terms as f64));
    assert_eq!(sum.to_string().matches('x').count(), terms);
    assert_eq!(*refusal(&"+x".repeat(terms + 1)).kind(), ParseErrorKind::TooLong);
}

#[test]
fn formulas_of_every_length_evaluate_alike() {
    let (mut text, mut expected) = ("x".to_owned(), 0.5);
    for k in 1..140 {
        text += &format!(" - {k}*(x + {k})^4");
        expected -= f64::from(k) * (0.5 + f64::from(k)).powi(4);
        let formula = Formula::parse(&text).unwrap();
        let mut evaluator = formula.evaluator::<f64>();
        assert_eq!([(); 2].map(|()| evaluator.value(&0.5)), [expected; 2], "{k} terms");
    }
}

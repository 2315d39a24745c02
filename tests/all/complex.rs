//! Complex terms have their principal values, keep their domains, and are proven.

use std::f64::consts::PI;

use minorant::syntax::Names;
use minorant::{Bindings, Formula, Solver, Status, maximize, roots};
use num_complex::Complex64;
use proptest::prelude::*;

fn parsed(text: &str) -> Formula {
    Formula::parse(text).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn value(text: &str, x: f64) -> f64 {
    parsed(text).evaluator::<f64>().value(&x)
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64, text: &str) {
    assert!((found - expected).abs() <= tolerance, "{text} is {found}, not {expected}");
}

#[track_caller]
fn assert_values(cases: &[(&str, f64, f64)]) {
    for &(text, x, expected) in cases {
        assert_near(value(text, x), expected, 1e-13 * expected.abs(), text);
    }
}

const X: f64 = 0.7;

/// A term with its value at `X`, in the arithmetic of num-complex.
type Term = (String, Complex64);

type Rule = (&'static str, fn(Complex64) -> Complex64);

const RULES: [Rule; 17] = [
    ("-(U)", |z| -z),
    ("conj(U)", |z| z.conj()),
    ("exp(U)", Complex64::exp),
    ("sqrt(U)", Complex64::sqrt),
    ("ln(U)", Complex64::ln),
    ("log10(U)", Complex64::log10),
    ("sin(U)", Complex64::sin),
    ("cos(U)", Complex64::cos),
    ("tan(U)", Complex64::tan),
    ("sinh(U)", Complex64::sinh),
    ("cosh(U)", Complex64::cosh),
    ("tanh(U)", Complex64::tanh),
    ("(U)^2", |z| z * z),
    ("(U)^7", |z| z.powi(7)),
    ("(U)^-3", |z| z.powi(-3)),
    ("(U)^0.8", |z| z.powf(0.8)),
    ("(U)^(1 - 0.5i)", |z| z.powc(Complex64::new(1.0, -0.5))),
];

/// Rounding could carry a value across the cut or a pole, and the signed zero has a side of its own.
fn is_tame((_, z): &Term) -> bool {
    (1e-2..1e2).contains(&z.norm()) && (z.re > 0.0 || z.im.abs() > 1e-3)
}

fn terms() -> impl Strategy<Value = Term> {
    let leaves = [("2i", 0.0, 2.0), ("-1j*x", 0.0, -X), ("x + 0i", X, 0.0), ("x - 1 + 0.5i", X - 1.0, 0.5)];
    let leaves = leaves.map(|(text, re, im)| (text.to_owned(), Complex64::new(re, im)));
    proptest::sample::select(leaves.to_vec()).prop_recursive(4, 12, 2, |inner| {
        let unary = (inner.clone(), proptest::sample::select(&RULES[..]))
            .prop_map(|((text, z), (form, rule))| (form.replace('U', &text), rule(z)));
        let binary = (inner.clone(), inner, 0..4_usize).prop_map(|((first, a), (second, b), operator)| {
            let (sign, value) = [('+', a + b), ('-', a - b), ('*', a * b), ('/', a / b)][operator];
            (format!("({first}){sign}({second})"), value)
        });
        prop_oneof![unary, binary].prop_filter("it is near a singular place", is_tame)
    })
}

proptest! {
    #![proptest_config(crate::seeded(400))]

    #[test]
    fn terms_have_the_values_of_complex_arithmetic((term, z) in terms()) {
        for (function, expected) in [("re", z.re), ("im", z.im), ("abs", z.norm()), ("arg", z.arg())] {
            let text = format!("x + {function}({term})");
            assert_near(value(&text, X) - X, expected, 1e-9, &text);
            let formula = parsed(&text);
            prop_assert_eq!(&parsed(&formula.to_string()), &formula);
        }
    }
}

#[test]
fn the_cut_belongs_to_the_upper_side_and_nothing_cancels_beside_it() {
    assert_values(&[
        ("arg(x + 0i)", -2.0, PI),
        ("arg(conj(x + 0i))", -2.0, PI),
        ("im(ln(x + 0i))", -2.0, PI),
        ("im(sqrt(x + 0i))", -4.0, 2.0),
        ("im(sqrt(-4 + 1i*x))", 0.0, 2.0),
        ("im(sqrt(-4 + 1i*x))", -1e-30, -2.0),
        ("re(sqrt(x + 1e-9i))", -4.0, 2.5e-10),
        ("im(sqrt(x - 1e-9i))", 4.0, -2.5e-10),
        ("im(sqrt(x + 2i))", 0.0, 1.0),
        ("re(sqrt(x + 1i*x)) + im(sqrt(x + 1i*x)) + re((x + 1i*x)^0.3)", 0.0, 0.0),
        ("re(tanh(x + 1i))", 1000.0, 1.0),
    ]);
}

#[test]
fn a_part_is_undefined_wherever_the_term_is() {
    for text in [
        "re(1 + 1i/x)",
        "re(1/(1i*x))",
        "im(1i + ln(x))",
        "im(ln(x))",
        "abs(exp(1i/x))",
        "abs((1i*x)/(1i*x))",
        "abs((1i/x)^0)",
        "im(ln(1i*x))",
        "arg(exp(1i*x)/x)",
        "z = 1 + 1i/x; z + conj(z)",
        "re(if(x < 2, 1i/x, 1i))",
        "re(if(1/x < 2, 1i, 2i))",
        "re(sum(1 + 1i/(x*[1, 2])))",
    ] {
        assert_eq!(maximize(text, 0..=0).unwrap().status(), Status::Undefined, "{text}");
    }
    assert!(value("abs(sqrt(x))", -4.0).is_nan());
    assert_eq!(value("re(if(x < 1, 3 + 1i, 1i/x))", 0.0), 3.0);
}

#[test]
fn sums_lists_and_derivatives_take_complex_terms() {
    let dirichlet = |terms: f64| ((terms * X / 2.0).sin() / (X / 2.0).sin()).abs();
    let long_product = format!("p = [{}]; abs(prod(x - p)) + im(prod(x - p))", ["1i, -1i"; 400].join(", "));
    assert_values(&[
        ("abs(sum(exp(1i*k*x), k, 0, 7))", X, dirichlet(8.0)),
        ("abs(sum(exp(1i*k*x), k, 1, 300))", X, dirichlet(300.0)),
        ("z = exp(1i*x); abs(sum(z^k, k, 1, 300))", X, dirichlet(300.0)),
        ("y = [1, 2, 6]; sum(re(x + 1i*y)) + im(mean(x + 1i*y))", 2.0, 9.0),
        ("p = [-1 + 2i, -1 - 2i]; im(prod(1i*x - p))", 3.0, 6.0),
        (&long_product, 0.0, 1.0),
        ("g(s) = 1/(s + 1); im(g(1i*x)) + re(g(x))", 1.0, 0.0),
        ("im(diff(exp(2i*x)))", X, 2.0 * (2.0 * X).cos()),
        ("diff(arg(1 + 1i*x))", 2.0, 0.2),
    ]);
    let slope = parsed("p = [-1 + 2i, -1 - 2i]; re(prod(1i*x - p))").derivative().unwrap();
    assert_near(slope.evaluator::<f64>().value(&3.0), -6.0, 1e-13, "the slope of 5 - x^2");
}

#[test]
fn a_parameter_may_be_complex_or_an_exponent() {
    let bindings = Bindings::new().number("z", "3 + 4i").number("n", 2);
    let mut formula = Formula::parse_in("re((z*x)^n)", &bindings).unwrap();
    let mut slope = formula.derivative().unwrap();
    assert_eq!(formula.evaluator::<f64>().value(&1.0), -7.0);
    for each in [&mut formula, &mut slope] {
        each.set("n", 0.5).unwrap();
    }
    // The root of 3 + 4i is 2 + i.
    assert_near(formula.evaluator::<f64>().value(&1.0), 2.0, 1e-15, "the root");
    assert_near(slope.evaluator::<f64>().value(&1.0), 1.0, 1e-15, "its slope");
}

#[test]
fn a_letter_is_imaginary_only_without_a_value_and_beside_another_variable() {
    assert_values(&[
        ("2i + i^2", 3.0, 15.0),
        ("abs(1 - 3j)", 2.0, 5.0),
        ("2im^2", 3.0, 18.0),
        ("abs(3 + 4j*i)", 1.0, 5.0),
        ("i = 3; abs(1 + 2i*x)", 1.0, 7.0),
        ("sum(2i*x^i, i, 1, 3) + abs(3 + 4i)", 1.0, 17.0),
        ("g(i) = 2i; abs(g(x) + 3i)", 2.0, 5.0),
        ("im(x/2i)", 1.0, -0.5),
    ]);
    assert_eq!(
        Formula::parse_with("abs(2j + 1i*x)", [("j", 2)]).unwrap().evaluator::<f64>().value(&3.0),
        5.0
    );
    assert!(parsed("abs(1 + 1i)").warnings()[0].contains("is the variable"));
    assert_eq!(Names::of("abs(y + 2i*x)", &[]).unwrap().imaginary, ["i"]);
}

#[test]
fn an_imaginary_number_prints_with_a_letter_that_is_free() {
    for (text, printed) in [
        ("re((2j)^3 + x/1j)", "re((2i)^3 + x/1i)"),
        ("abs(i + 2j)", "abs(i + 2j)"),
        ("i = 1; abs(j + complex(0, 2))", "i = 1; abs(j + complex(0, 2))"),
        ("abs(complex(0, 2))", "abs(complex(0, 2))"),
    ] {
        assert_eq!(parsed(text).to_string(), printed);
    }
    let built = Formula::from_fn(|w| (1.0 + w.constant(0.0).complex(2.0) * w).conj().arg()).unwrap();
    assert_eq!(built.to_string(), "arg(conj(1 + 2i*x))");
}

#[test]
fn only_a_real_term_is_a_result_or_is_compared() {
    for text in ["exp(2j*x)", "if(1i*x < 1, x, 2)", "max(1i*x, 0)", "re(erf(1i*x))", "abs(gamma(x + 0i))"] {
        assert!(Formula::parse(text).unwrap_err().to_string().contains("complex"), "{text}");
    }
    assert_values(&[
        ("(1i*x)^2", 3.0, -9.0),
        ("z = x + 2i; z*conj(z)", 3.0, 13.0),
        ("exp(1i*x) + exp(-1i*x)", 0.0, 2.0),
    ]);
}

#[test]
fn a_resonance_peak_is_proven() {
    let damping: f64 = 0.001;
    let peak = maximize("s = 1i*w; abs(exp(-s)/(s^2 + 0.002*s + 1))", 0.0..=f64::INFINITY).unwrap();
    assert_eq!(peak.status(), Status::Proven);
    assert_near(*peak.f(), 0.5 / (damping * (1.0 - damping * damping).sqrt()), 1e-9, "the peak");
    assert_near(*peak.x(), (1.0 - 2.0 * damping * damping).sqrt(), 1e-12, "its place");
}

#[test]
fn the_phase_crossovers_of_a_delay_are_proven() {
    // The phase of this loop is -w - pi/2.
    let found =
        Solver::new().constraint("re(L) < 0").roots("s = 1i*w; L = exp(-s)/s; im(L)", 0..=15).unwrap();
    assert_eq!((found.status(), found.roots().len()), (Status::Proven, 3));
    for (root, turns) in found.roots().iter().zip([0.25, 1.25, 2.25]) {
        assert_near(*root.x(), 2.0 * PI * turns, 1e-13, "a crossover");
    }
    let at_cut = roots("arg(1/(1 + 1i*w)^3) = -pi", 0..=9).unwrap();
    assert!(at_cut.roots().is_empty() && at_cut.notes()[0].to_string().contains("im(L)"), "{at_cut}");
}

#[test]
fn a_letter_that_may_be_meant_otherwise_gets_a_warning_or_a_refusal() {
    for text in ["x*2i^2", "im(x + 1/2i)", "im(x^2i)"] {
        assert!(parsed(text).warnings()[0].contains("as a whole"), "{text}");
    }
    assert!(Formula::parse("im(x + √3i)").unwrap_err().to_string().contains("`(3i)` or `3*1i`"));
    assert_values(&[("im(x + √3*1i)", 0.0, 3_f64.sqrt()), ("sympy.im(x + 2*I)", 0.0, 2.0)]);
    assert!(Formula::parse("lambda R: I**2*R").unwrap_err().to_string().contains("give `I` a value"));
    let with = |text, bindings| Formula::parse_in(text, &bindings).unwrap().warnings();
    assert!(with("abs(1 + 1i*x)", Bindings::new().number("i", 2))[0].contains("is a product"));
    assert_eq!(with("abs(x - z)", Bindings::new().number("z", "2 + 1i")), [""; 0]);
}

#[test]
fn a_part_of_a_defined_term_is_a_side_of_an_equation_or_a_constraint() {
    // The phase of 1/(1 + iw) is -atan(w).
    for side in ["arg(L) = -pi/4", "re(L) = -im(L)", "angle(L) = -pi/4", "imag(L) = -real(L)"] {
        let found = roots(format!("L = 1/(1 + 1i*w); {side}"), 0..=9).unwrap();
        assert_near(*found.roots()[0].x(), 1.0, 1e-12, side);
    }
    let best = Solver::new().constraint("abs(z + 3i) <= 5").maximize("z = x + 1; z", 0..=9).unwrap();
    assert_near(*best.x(), 3.0, 1e-9, "the edge");
}

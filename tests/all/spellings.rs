//! A text is read as its language means it, or refused with a fix that works.
//!
//! The expected values are written in Rust's own arithmetic, from each language's manual.

use std::f64::consts::{E, PI};

use minorant::syntax::{ParseError, ParseErrorKind};
use minorant::{Bindings, Error, Formula, Note, Solver, Status, minimize, roots};

const X: f64 = 0.7;

/// From Abramowitz and Stegun's table, as the gamma function at 1.7 divided by 0.7.
const GAMMA_AT_X: f64 = 0.908_638_732_9 / X;

fn bindings() -> Bindings {
    Bindings::new().number("k", 2).list("w", &[1.0, 5.0])
}

fn parsed(text: &str) -> Formula {
    Formula::parse_in(text, &bindings()).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn refusal(text: &str) -> ParseError {
    match Formula::parse_equation(text, &bindings()) {
        Err(Error::Formula(error)) => error,
        other => panic!("{text}: {other:?}"),
    }
}

#[track_caller]
fn assert_value(formula: &Formula, expected: f64) {
    let found = formula.evaluator::<f64>().value(&X);
    assert!((found - expected).abs() < 1e-9, "{formula} is {found}, not {expected}");
}

/// The text has this value without a warning, and so has its reading.
#[track_caller]
fn assert_read(text: &str, expected: f64) {
    let formula = parsed(text);
    assert_value(&formula, expected);
    assert_eq!(formula.warnings(), [""; 0], "{text}");
    if let Some(own) = formula.read_as() {
        assert_value(&parsed(&own), expected);
    }
}

#[test]
fn what_languages_agree_on_is_read() {
    let cases = [
        ("x -> 2 .^ x .^ 2", 2.0_f64.powf(X * X)),
        ("@(x) 2^(x^2) + (2^x)^2", 2.0_f64.powf(X * X) + 4.0_f64.powf(X)),
        ("M_PI*1/2*x + 1.0/2*fabs(x) + 4/2", PI / 2.0 * X + X / 2.0 + 2.0),
        ("fabs(1)/2*M_E*x", E / 2.0 * X),
        ("x**(1/2) + np.sin(x)^2 + 1/2", X.sqrt() + X.sin().powi(2) + 0.5),
        ("fmax(x, 0.5) + fmin(x, 0.5)", X + 0.5),
        ("y = [1 - 2, 3]; sum(x.^y)", 1.0 / X + X.powi(3)),
        ("sum(max(w - 2x, 0))", 5.0 - 2.0 * X),
        ("function(x) sum(pmax(w - 2*x, 0)) + max(x, mean(w))", 8.0 - 2.0 * X),
        ("sum(diff(w*x^2))", 12.0 * X),
        ("@(x) (x(1) - 2)^2", 1.69),
        ("exp(-T1^2)", (-X * X).exp()),
        ("tgamma(gamma)", GAMMA_AT_X),
        ("np.sinc(x)", (PI * X).sin() / (PI * X)),
        ("lambda E: E*np.e", X * E),
        ("e = 1; E = 2; M_E*x", E * X),
        ("gamma Log[2, 8] + Sin[0]", 3.0 * X),
        ("Sum[n x, {n, 3}]", 6.0 * X),
    ];
    cases.into_iter().for_each(|(text, expected)| assert_read(text, expected));
}

#[test]
fn latex_is_read_as_it_prints() {
    let cases = [
        (r"\left|2\left|x-1\right|-3\right|", 2.4),
        (r"\bigl|1 - 2|x|\bigr|", 0.4),
        (r"$|x-1||x+2| + ||x|-1|$", 1.11),
        (r"$|x| - 2|x-1| + 2|-x+1|$", X),
        (r"\Gamma(\gamma)", GAMMA_AT_X),
        (r"\frac12 \log_{10} x", X.log10() / 2.0),
        (r"$\sin x cos x$", X.sin() * X.cos()),
        (r"\sin 2\pi k x \cos x", (4.0 * PI * X).sin() * X.cos()),
        (r"\sin k\sqrt{x} \cdot x", (2.0 * X.sqrt()).sin() * X),
        (r"\sin k^2 x + \cos 3^{k} \pi x", (4.0 * X).sin() + (9.0 * PI * X).cos()),
        (r"\frac{[S]}{k + [S]}", X / (2.0 + X)),
        (r"\frac{d + 1}{d k}", (X + 1.0) / (2.0 * X)),
        (r"\ln 2\,\sin x + \ln{2}x", 2.0_f64.ln() * (X.sin() + X)),
        (r"\ln 2 \cdot x", 2.0_f64.ln() * X),
        (r"\log{\left(x \right)}^{2}", X.ln().powi(2)),
        (r"\prod_{n=1}^{3} n|x|", 6.0 * X.powi(3)),
        (r"\sum_{n=1}^{2} |x - n| + 1", 2.6),
    ];
    cases.into_iter().for_each(|(text, expected)| assert_read(text, expected));
}

#[test]
fn both_fixes_of_a_refusal_work_when_pasted() {
    let cases = [
        ("x.^2.^3", [X.powi(6), X.powi(8)]),
        ("a = 2; @(x) a^x^(2)", [4.0_f64.powf(X), 2.0_f64.powf(X * X)]),
        ("@(x) 2^-x^2", [4.0_f64.powf(-X), 2.0_f64.powf(-X * X)]),
        ("y = [1 -2]; sum(x.^y)", [X + X.powi(-2), 1.0 / X]),
        ("y = [2 3 +1]; sum(x*y)", [6.0 * X, 7.0 * X]),
        ("x + 1/2*M_E", [X, X + E / 2.0]),
        ("-3/2*std::exp(x)", [-X.exp(), -1.5 * X.exp()]),
        ("(1 + 2)/2*M_PI*x", [PI * X, 1.5 * PI * X]),
        ("(x > 0 ? 3 : 1)/2*M_PI", [PI, 1.5 * PI]),
        ("tgamma(x) + 1/2", [GAMMA_AT_X, GAMMA_AT_X + 0.5]),
        ("Math.Pow(x, 1/2)", [1.0, X.sqrt()]),
        ("010*M_PI*x", [8.0 * PI * X, 10.0 * PI * X]),
        ("function(gamma) gamma(gamma)", [GAMMA_AT_X, X * X]),
        (r"$|3|x|-4|$", [1.9, 12.0 * X]),
        (r"$|x^2 - 3|x| + 2|$", [0.39, 2.51 * 2.0 * X]),
        (r"\sin x \, e^{-x}", [X.sin() * (-X).exp(), (X * (-X).exp()).sin()]),
        (r"\sin x \sqrt{x}", [X.sin() * X.sqrt(), X.powf(1.5).sin()]),
        (r"\sin x/2", [X.sin() / 2.0, (X / 2.0).sin()]),
        (r"\ln 2|x|", [2.0_f64.ln() * X, (2.0 * X).ln()]),
        (r"\ln 2\cosh x", [2.0_f64.ln() * X.cosh(), (2.0 * X.cosh()).ln()]),
        (r"\sin x^2 / 2", [(X * X).sin() / 2.0, (X * X / 2.0).sin()]),
        (r"\ln 2\frac{x}{k}", [2.0_f64.ln() * X / 2.0, X.ln()]),
        (r"\ln 2\,k\,x", [2.0_f64.ln() * 2.0 * X, (4.0 * X).ln()]),
        (r"\sin{2k}x", [4.0_f64.sin() * X, (4.0 * X).sin()]),
        (r"\ln|x|^2", [X.ln().powi(2), (X * X).ln()]),
        (r"\sin(2k+1)x", [5.0_f64.sin() * X, (5.0 * X).sin()]),
        (r"\sin^{-1}x", [X.asin(), 1.0 / X.sin()]),
        (r"\prod_{n=1}^{2} (x-n) \cdot 3", [0.39 * 3.0, 0.39 * 9.0]),
        (r"2\tfrac12 x", [2.5 * X, X]),
        (r"x \cdot 1e-3", [X / 1000.0, X * E - 3.0]),
    ];
    for (text, values) in cases {
        let error = refusal(text);
        let ParseErrorKind::Ambiguous(one, other) = error.kind() else { panic!("{text}: {error}") };
        for (fix, expected) in [one, other].into_iter().zip(values) {
            let mut mended = text.to_owned();
            mended.replace_range(error.span(), fix);
            assert_read(&mended, expected);
        }
    }
}

#[test]
fn another_meaning_is_refused_with_its_cause() {
    let cases = [
        ("np.max(x, 0)", "write np.maximum"),
        ("torch.min(x, 0)", "axis"),
        ("np.maximum(x, 0, 1)", "third argument"),
        ("special.ndtr(x, 1)", "one argument"),
        ("sympy.jn(1, x)", "sphericalj"),
        ("sympy.sin(x) + jn(1, x)", "sphericalj"),
        ("stats.gamma(x)", "distributions"),
        ("jnp.diff(x)", "differences"),
        ("sum(diff(w)*x)", "differences"),
        ("@(x) sum(diff(w*x))", "differences"),
        ("@(x) sum((w - w(1)*x).^2)", "`w(1)` picks an element"),
        ("@(x) x(1)^2", "picks an element"),
        ("@(x) sum(w/(w + x))", "write ./"),
        ("function(x) sum(max(w - x, 0))", "write pmax"),
        ("relu = function(v) max(v, 0); function(x) sum(relu(w - x))", "write pmax"),
        ("function(x) sum(ifelse(x > 0, w, 0))", "first row"),
        ("function(x) sum(x^2, x, 1, 5)", "four arguments"),
        ("2.0f*M_PI*f", "`2.0f` is one number"),
        ("=LOG(A1)", "LOG10"),
        ("2 #^2 - 1 &", "slot"),
        ("Sin[x] + k[x]", "no function `k`"),
        (r"\log_10 x", "write {10}"),
        (r"\sum_{n=1}^10 n x", "write {10}"),
        (r"x \cdot t_{1/2}", "no name"),
        (r"\frac{d}{dx} x^2", "Leibniz"),
        (r"x - \{x\}", "fractional part"),
    ];
    for (text, words) in cases {
        let message = refusal(text).to_string();
        assert!(message.contains(words), "{text}: {message}");
    }
}

#[test]
fn where_two_languages_remain_a_warning_shows_the_other() {
    let cases = [
        ("x + 1/2*fabs(x)", 1.5 * X, "C means `0`"),
        ("Math.pow(x, 1/2)", X.sqrt(), "Java means `0`"),
        ("2^x^2 .* x", 2.0_f64.powf(X * X) * X, "MATLAB means `(2^x)^2`"),
        ("LOG(A1)", X.ln(), "a spreadsheet means `LOG10`"),
        ("EXP(-A1^2)", (-X * X).exp(), "a spreadsheet means `(-A1)^2`"),
        ("SIN(X)**(1/2)", X.sin().sqrt(), "Fortran means `0`"),
        ("lambda x: x*(2^3)", 8.0 * X, "Python means `1`"),
        ("x -> x ÷ 2", X / 2.0, "Julia means"),
        ("x -> normcdf(0, 0, x)", 0.5, "Julia means `norm.cdf(x, 0, 0)`"),
        ("loggamma(x)", GAMMA_AT_X.ln(), "no value below 0"),
        ("sp.cbrt(x)", X.cbrt(), "no real value below 0"),
        (r"\cos 2\,\pi\,x", (2.0 * PI * X).cos(), r"could mean `(\cos(2))\,\pi\,x`"),
        (r"e^{-\ln 2 t}", 1.0 / (2.0 * X), r"could mean `(\ln(2)) t`"),
        (r"$|x-1|e^{x}|x+1|$", 0.51 * X.exp(), r"\left|x-1\left|e^{x}\right|x+1\right|"),
    ];
    for (text, expected, words) in cases {
        let formula = parsed(text);
        assert_value(&formula, expected);
        let notes = minimize(&formula, 0.5..=1.0).unwrap().notes().to_vec();
        let shows_other =
            |note: &Note| matches!(note, Note::OtherReading(sentence) if sentence.contains(words));
        assert!(notes.iter().any(|note| note.is_warning() && shows_other(note)), "{text}: {notes:?}");
    }
}

#[test]
fn parameters_ends_and_constraints_get_warnings_too() {
    let is_warned = |notes: &[Note]| notes.iter().any(|note| matches!(note, Note::OtherReading(_)));
    assert!(is_warned(
        minimize(Formula::parse_with("a*x", [("a", "LOG(2)")]).unwrap(), 0..=1).unwrap().notes()
    ));
    assert!(is_warned(minimize("x", "0"..="LOG(2)").unwrap().notes()));
    assert!(is_warned(minimize("e = 0.3; e*x", "0"..="e").unwrap().notes()));
    assert!(is_warned(Solver::new().constraint("LOG(x) > 1").minimize("x", 1..=20).unwrap().notes()));
    assert!(!is_warned(minimize("x", "0"..="2*pi").unwrap().notes()));
}

#[test]
fn a_value_beyond_the_real_domain_is_refused_only_where_it_matters() {
    let texts = [
        "fmax(sqrt(x), 1)",
        "g(v) = fmin(v, 1); g(sqrt(x))",
        "lambda x: max(0.0, np.sqrt(x)) + x",
        "std::max(0.0, std::sqrt(x))",
        "np.where(np.sqrt(x) > 1, 1, x)",
        "Abs[Sqrt[x]]",
        "Abs[x^(1/3)]",
        "lambda x: abs(x**(1/3))",
        "lambda x: abs(np.exp(x)*x**0.5)",
    ];
    for text in texts {
        let best = minimize(text, 0..=4).unwrap();
        assert!(best.status() == Status::Proven && best.notes().is_empty(), "{text}: {best}");
        let Err(Error::Formula(error)) = minimize(text, -1..=4) else { panic!("{text} is solved") };
        let fix = error.hint().unwrap().split('`').nth(1).unwrap();
        assert_eq!(minimize(fix, -1..=4).unwrap().f(), best.f(), "{fix}");
        assert!(roots(text, -1..=4).is_err(), "{text}");
    }
    // C skips 0/0 at one point, whereas a logarithm's lone pole is no complex number.
    assert!(minimize("fmax(sin(x)/x, 0.5)", -1..=1).is_err());
    assert_eq!(*minimize("Abs[Log[x]]", 0..=4).unwrap().x(), 1.0);
    let within = |constraint| Solver::new().constraint(constraint);
    assert_eq!(*within("x >= 0").minimize("fmax(sqrt(x), 1)", -1..=4).unwrap().f(), 1.0);
    assert!(within("fmax(sqrt(x), 1) <= 1.5").minimize("x", -1..=4).is_err());
    assert!(minimize("y = [1, 2]; sum(fmax(sqrt(x - y), 1))", 0..=4).is_err());
    assert!(minimize("sum(fmax(sqrt(x - n), 1), n, 1, 2)", 0..=4).is_err());
    // Another part is undefined; the branch is not taken; Python raises an exception; NumPy passes the NaN on.
    for text in [
        "Abs[Log[x + 3]] + Sqrt[x]",
        "x < 0 ? 2 : fmax(sqrt(x), 1)",
        "lambda x: max(0.0, math.sqrt(x))",
        "np.maximum(0.0, np.sqrt(x))",
        "np.abs(np.power(x, 1.5) - 1)",
    ] {
        assert_eq!(minimize(text, -1..=4).unwrap().status(), Status::Proven);
    }
}

#[test]
fn the_logarithm_of_gamma_has_the_domain_that_its_language_gives_it() {
    let at = |text, x| parsed(text).evaluator::<f64>().value(&x);
    // The gamma function is -2 sqrt(pi) at -1/2, and 4 sqrt(pi)/3 at -3/2.
    assert!((at("lgamma(x)", -0.5) - (2.0 * PI.sqrt()).ln()).abs() < 1e-14);
    assert!((at("SpecialFunctions.loggamma(x)", -1.5) - (4.0 * PI.sqrt() / 3.0).ln()).abs() < 1e-14);
    assert!(at("SpecialFunctions.loggamma(x)", -0.5).is_nan());
    assert!(at("scipy.special.loggamma(x)", -1.5).is_nan() && at("LogGamma[x]", -1.5).is_nan());
    assert_eq!(*refusal(&("loggamma(".repeat(99) + "x" + &")".repeat(99))).kind(), ParseErrorKind::TooDeep);
}

#[test]
fn a_name_is_not_used_before_the_text_defines_it() {
    for text in ["s = E*x; E = 200; s", "e = e + 1; e*x", "u = beta(x, 1); beta(a, b) = a*b; u"] {
        assert!(refusal(text).to_string().contains("before its definition"), "{text}");
    }
    assert_read("e = 0.3; x - e*sin(x)", X - 0.3 * X.sin());
}

#[test]
fn a_call_on_the_left_is_no_header() {
    for (text, name) in [
        ("erfi(x) = 0.5", "erfi"),
        ("erfi(x) = x/2", "erfi"),
        ("sinn(x) = x/2", "sinn"),
        ("f(x) = 0.5", "f"),
        ("Coth[x] == x", "Coth"),
        ("u = x^2; f(x) = 0.5", "f"),
    ] {
        assert_eq!(*refusal(text).kind(), ParseErrorKind::UnknownFunction(name.to_owned()), "{text}");
    }
    for text in ["sin(x) = x/2", "x = cos(x)", "g(t) = t^2; g(x) = x"] {
        assert!(Formula::parse(text).unwrap_err().to_string().contains("equation"), "{text}");
    }
    assert_read("u = x^2; f(x) = u", X * X);
    let found = roots("cost(x) = x - 1", 0..=2).unwrap();
    assert!(*found.roots()[0].x() == 1.0 && found.notes()[0].to_string().contains("header"), "{found}");
    assert!(roots("k0(x) = x", 0..=2).unwrap().notes()[0].is_warning());
    assert_eq!(roots("f(x) = x - 1", 0..=2).unwrap().notes(), []);
}

#[test]
fn an_unknown_function_is_named_and_no_other_is_offered() {
    for name in ["hyp2f1", "J", "scipy.special.struve", "mpmath.besselj"] {
        for arguments in ["1, x", "5,2", "x, k=2", ""] {
            let error = refusal(&format!("x + {name}({arguments})"));
            assert_eq!(*error.kind(), ParseErrorKind::UnknownFunction(name.to_owned()));
        }
    }
    for name in
        ["qgamma", "qlogis", "logit", "coth", "acot", "erfi", "sind", "j2", "y0", "log3", "log100", "expi"]
    {
        assert!(!refusal(&format!("{name}(x)")).to_string().contains("did you mean"), "{name}");
    }
    for (typed, meant) in [("sinn", "sin"), ("sqtr", "sqrt"), ("gama", "gamma"), ("tg", "tan")] {
        assert!(refusal(&format!("{typed}(x)")).to_string().contains(&format!("did you mean `{meant}`")));
    }
    for (name, expected) in
        [("coth", 1.0 / X.tanh()), ("logit", (7.0_f64 / 3.0).ln()), ("sind", X.to_radians().sin())]
    {
        let error = refusal(&format!("{name}(x)"));
        assert_read(&format!("{} {name}(x)", error.hint().unwrap().split_once(": ").unwrap().1), expected);
    }
}

#[test]
fn only_another_languages_text_has_a_reading() {
    assert_eq!(Formula::parse("lambda E: np.sinc(E)").unwrap().read_as().unwrap(), "f(E) = sincpi(E)");
    // A table with a column `w` may have a column `x` too.
    assert_eq!(parsed("@(x) sum(w*x)").read_as().unwrap(), "f(x) = sum(w*x)");
    for own in ["2x**2 + log(x)", "f(t) = t^2", "A1^2", "sigmoid(v) = v; sigmoid(x)", "psi*(1 - psi)"] {
        assert_eq!(parsed(own).read_as(), None, "{own}");
    }
}

#[test]
fn the_cube_root_of_sympy_is_the_principal_one() {
    assert_read("sympy.cbrt(x)", X.cbrt());
    for (text, least) in [("sympy.cbrt(x)", 0.0), ("cbrt(x)*sympy.exp(0)", 0.0), ("np.cbrt(x)", -2.0)] {
        assert_eq!(*minimize(text, -8..=1).unwrap().f(), least, "{text}");
    }
    assert!(minimize("sympy.Abs(sympy.cbrt(x))", -8..=1).is_err());
}

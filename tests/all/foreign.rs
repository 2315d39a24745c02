//! Other languages' functions have their own order of arguments, and their own values at ties and edges.
//!
//! The expected values are from mpmath and SciPy, or by hand from each language's manual.

use minorant::syntax::{ParseError, ParseErrorKind};
use minorant::{Bindings, Error, Formula, Status, maximize, roots};

fn value(text: &str, x: f64) -> f64 {
    Formula::parse(text).unwrap_or_else(|error| panic!("{text}: {error}")).evaluator::<f64>().value(&x)
}

fn refusal(text: &str) -> ParseError {
    match Formula::parse_equation(text, &Bindings::new()) {
        Err(Error::Formula(error)) => error,
        other => panic!("{text}: {other:?}"),
    }
}

/// Each text has the value at its point without a warning, and so has its reading.
#[track_caller]
fn assert_values(cases: &[(&str, f64, f64)]) {
    for &(text, x, expected) in cases {
        let found = value(text, x);
        assert!((found - expected).abs() <= 1e-11 * expected.abs(), "{text} is {found}, not {expected}");
        let formula = Formula::parse(text).unwrap();
        assert_eq!(formula.warnings(), [""; 0], "{text}");
        assert!(formula.read_as().is_none_or(|own| value(&own, x) == found), "{text}");
    }
}

#[test]
fn halves_are_rounded_as_each_language_does() {
    assert_values(&[
        ("round(x)", -2.5, -3.0),
        ("@(x) round(x)", 2.5, 3.0),
        ("@(x) round(x, 1)", 0.25, 0.3),
        ("std::round(x)", 2.5, 3.0),
        ("np.round(x)", 2.5, 2.0),
        ("np.round(x)", -1.5, -2.0),
        ("np.round(x)", 2.625, 3.0),
        ("np.around(x, 1)", 0.25, 0.2),
        ("lambda x: round(x)", -0.5, 0.0),
        ("function(x) round(x)", 4.5, 4.0),
        ("Base.round(x)", 0.5, 0.0),
        ("rint(x)", 3.5, 4.0),
        ("Round[x]", 6.5, 6.0),
        ("Round[x, 2]", 5.0, 4.0),
        ("Math.round(x)", -2.5, -2.0),
        ("trunc(x)", -1.75, -1.0),
        ("@(x) fix(x)", 1.75, 1.0),
        ("IntegerPart[x]", -0.5, 0.0),
    ]);
}

#[test]
fn a_remainder_has_the_sign_that_its_language_gives_it() {
    assert_values(&[
        ("np.mod(x, 3)", -7.25, 1.75),
        ("np.remainder(x, -3)", 7.25, -1.75),
        ("fmod(x, 3)", -7.25, -1.25),
        ("math.fmod(x, -3)", 7.25, 1.25),
        ("@(x) rem(x, -3)", -7.25, -1.25),
        ("math.Mod(x, 3)", -7.25, -1.25),
        ("math.remainder(x, 3)", 5.25, -0.75),
        ("std::remainder(x, 2)", 5.0, 1.0),
        ("@(x) mod(5, x)", 0.0, 5.0),
        ("Mod[x, 3, 1]", 3.5, 3.5),
        ("lambda x: 2*x % 3", -2.0, 2.0),
        ("function(x) 2*x %% 3", -1.0, 4.0),
        ("function(x) -x^2 %% 3", 2.0, 2.0),
        ("Math.abs(x) + x % 3", -4.0, 3.0),
    ]);
}

#[test]
fn an_angle_takes_its_coordinates_in_the_order_of_its_language() {
    assert_values(&[
        ("np.arctan2(x, -2)", 0.75, 2.782821983319),
        ("math.atan2(x, x)", 0.0, 0.0),
        ("ArcTan[x, 2]", -0.75, 1.929566997065),
        ("x -> atan(1, x)", -3.0, 2.819842099193),
        ("np.angle(1 - 2j*x)", 0.75, -0.9827937232473),
        ("np.angle(1j*x)", 0.0, 0.0),
        ("function(w) Arg(w - 1i)", -1.0, -2.356194490192),
    ]);
}

#[test]
fn complex_numbers_are_read_in_each_language() {
    assert_values(&[
        ("function(w) Mod(3 + 2i*w)", 2.0, 5.0),
        ("Abs[3 + 2 I w] + Im[Conjugate[I w]]", 2.0, 3.0),
        ("x -> abs(3 + 2im*x)", 2.0, 5.0),
        ("sympy.Abs(3 + sympy.I*x)", 4.0, 5.0),
        ("lambda w: (1/(1 + 1j*w)).imag**2", 2.0, 0.16),
        ("lambda w: 2**(w + 1J).real", 3.0, 8.0),
        ("@(w) real((2i*w)^2) + imag(2i^3)", 1.0, -12.0),
        ("cmath.sqrt(x).imag", -4.0, 2.0),
        ("cmath.phase(cmath.rect(2, x))", 4.0, -2.28318530718),
        (r"\operatorname{Re}(e^{2i\omega}) + \Im(3j)", 0.75, 3.070737201668),
    ]);
}

#[test]
fn counting_functions_keep_their_own_values_at_the_edges() {
    assert_values(&[
        ("special.factorial(x)", -2.25, 0.0),
        ("special.factorial(x)", 3.5, 11.63172839657),
        ("sympy.factorial(x)", -0.5, 1.772453850906),
        ("special.comb(3, x)", 3.5, 0.0),
        ("special.binom(3, x)", 3.5, 0.2910261816538),
        ("nchoosek(x, 3)", 7.0, 35.0),
        ("Binomial[x, 2]", 5.5, 12.375),
        ("function(k) choose(5, k)", 2.25, 10.0),
        (r"\binom{x}{2}", 5.0, 10.0),
    ]);
}

#[test]
fn inverses_and_distributions_keep_their_order_and_their_support() {
    assert_values(&[
        ("ndtri(x)", 0.25, -0.6744897501961),
        ("qnorm(x, 10, 2)", 0.25, 8.651020499608),
        ("norm.isf(x, 10, 2)", 0.25, 11.34897950039),
        ("stats.norm.sf(x, 10, 2)", 13.0, 0.06680720126886),
        ("InverseErfc[x]", 0.25, 0.8134198475976),
        ("ProductLog[-1, x]", -0.25, -2.15329236411),
        ("@(x) lambertw(-1, x)", -0.25, -2.15329236411),
        ("x.*lambertw(0, x)", 2.0, 1.705211004027),
        ("special.lambertw(x, -1).real", -0.25, -2.15329236411),
        ("special.gammainc(2.5, x)", 1.5, 0.3000141641214),
        ("@(x) gammainc(x, 2.5)", 1.5, 0.3000141641214),
        ("special.betainc(2, 3, x)", 0.25, 0.26171875),
        ("special.betaincc(2, 3, x)", 0.25, 0.73828125),
        ("@(x) betainc(x, 2, 3)", 0.25, 0.26171875),
        ("pgamma(x, 2.5, 3)", 0.5, 0.3000141641214),
        ("gamcdf(x, 2.5, 3)", 4.5, 0.3000141641214),
        ("pgamma(x, 2.5)", -1.0, 0.0),
        ("pchisq(x, 5)", 3.0, 0.3000141641214),
        ("pbeta(x, 2, 3)", 1.5, 1.0),
        ("pbeta(x, 2, 3)", -1.0, 0.0),
        ("Gamma[2.5, x]", 1.5, 0.9305194427868),
        ("GammaRegularized[2.5, 0, x]", 1.5, 0.3000141641214),
        ("Beta[x, 2, 3]", 0.25, 0.02180989583333),
        ("sympy.lowergamma(2.5, x)", 1.5, 0.3988209453923),
    ]);
}

#[test]
fn bessel_functions_keep_their_order_and_their_scale() {
    assert_values(&[
        ("besselI(x, 1)", 2.5, 2.516716245289),
        ("besselK(x, 2) + besselY(x, 0)", 3.0, 0.4383604684845),
        ("BesselI[2, x]", 3.0, 2.24521244093),
        ("special.yv(2, x) + iv(1, x)/kn(3, x)", 1.5, -0.3968766877922),
        ("lambda x: y1(x) + i0(x) + k1(x)", 1.5, 1.511802363256),
        ("special.i1e(x)", -1.5, -0.2190393874209),
        ("special.kve(2, x)", 1.5, 2.615764551365),
        ("@(x) besseli(2, x, 1)", -1.5, 0.07538109249292),
        ("special.yn(1, x)", 1.5, -0.4123086269739),
        ("sympy.yn(1, x)", 1.5, -0.6964354140328),
        ("std::sph_bessel(2, x)", 1.5, 0.1273492836884),
    ]);
}

#[test]
fn curves_keep_their_order_and_their_ends() {
    assert_values(&[
        ("np.interp(x, [0, 1, 3], [5, 3, 4])", 7.0, 4.0),
        ("lambda x: interp(x, [0, 1, 3], [5, 3, 4])", -1.0, 5.0),
        ("interp1([0, 1, 3], [5, 3, 4], x)", 2.0, 3.5),
        ("@(x) spline([0, 1, 3, 4], [0, 1, 27, 64], x)", 2.0, 8.0),
        ("x.*spline([0, 1, 3, 4], [0, 1, 27, 64], x)", 2.0, 16.0),
    ]);
}

#[test]
fn matlabs_spline_is_solved_only_inside_its_data() {
    let text = "@(x) spline([0, 1, 3, 4], [0, 1, 27, 64], x)";
    assert_eq!(maximize(text, 0..=4).unwrap().status(), Status::Proven);
    assert!(maximize(text, 0..=5).unwrap_err().to_string().contains("outside its data"));
}

#[test]
fn a_part_of_a_value_that_is_complex_only_in_its_language_is_refused_where_that_matters() {
    for text in ["Re[Sqrt[x]]", "@(x) imag(log(x + 0.25))", "special.lambertw(x).real"] {
        assert_eq!(maximize(text, 0..=4).unwrap().status(), Status::Proven, "{text}");
        assert!(maximize(text, -1..=4).unwrap_err().to_string().contains("complex"), "{text}");
    }
}

#[test]
fn where_languages_differ_both_fixes_work_when_pasted() {
    let quarter_turn = std::f64::consts::FRAC_PI_2;
    let cases = [
        ("ATAN2(A1, 0)", 1.0, [0.0, quarter_turn]),
        ("MOD(X, 3)*ABS(X)", -1.0, [-1.0, 2.0]),
        ("fabs(x) % -3", 4.0, [1.0, -2.0]),
    ];
    for (text, x, values) in cases {
        let error = refusal(text);
        let ParseErrorKind::Ambiguous(one, other) = error.kind() else { panic!("{text}: {error}") };
        for (fix, expected) in [one, other].into_iter().zip(values) {
            let mut mended = text.to_owned();
            mended.replace_range(error.span(), fix);
            assert_eq!(value(&mended, x), expected, "{mended}");
        }
    }
}

#[test]
fn an_own_name_keeps_its_meaning_with_a_warning_where_the_language_is_open() {
    let formula = Formula::parse("x -> round(x)").unwrap();
    assert_eq!(formula.evaluator::<f64>().value(&2.5), 3.0);
    assert!(formula.warnings()[0].contains("Julia means"));
}

#[test]
fn a_name_with_several_meanings_is_refused() {
    let cases = [
        ("gammainc(2.5, x^2)", "write gammap(a, u)"),
        ("lambda x: gammainc(2.5, x)", "write gammap(a, u)"),
        ("betainc(2, 3, x)", "write betareg(a, b, u)"),
        ("remainder(x, 3)", "math.remainder"),
        ("Math.Round(x)", "halves to even"),
        ("TRUNC(x) = x/2", "no function `TRUNC`"),
        ("np.choose(x, 2)", "write special.binom"),
        ("k1(1 - x)", "give it a value"),
        ("cmath.asin(x)", "real arguments"),
        ("x % 3", "write mod(a, b)"),
        ("@(x) x % 3", "write mod(a, b)"),
        ("lambda x: x % 2pi", "ambiguous"),
        ("pbeta(x, 2, 3, 1)", "three arguments"),
        ("Math.round(x)/2 + Math.Sin(x)", "Java means"),
    ];
    for (text, words) in cases {
        let message = refusal(text).to_string();
        assert!(message.contains(words), "{text}: {message}");
    }
}

#[test]
fn repeated_arguments_are_limited() {
    let nested = "np.round(".repeat(40) + "x" + &")".repeat(40);
    assert_eq!(*refusal(&nested).kind(), ParseErrorKind::TooLong);
}

#[test]
fn a_new_name_leaves_a_variable_or_a_header_as_it_was() {
    let root = |text| *roots(text, 0..=4).unwrap_or_else(|error| panic!("{text}: {error}")).roots()[0].x();
    for text in [
        "y = Re^2 - 9",
        "arg = x - 3",
        "y1(x) = x - 3",
        "angle(t) = t - 3",
        "hermite(x) = x - 3",
        "rem(rem - 3)/rem",
        "ndtri(x/6) = 0",
        "trunc(x) + x = 6",
    ] {
        assert!((root(text) - 3.0).abs() < 1e-12, "{text}");
    }
    assert!((root("erfinv(x) = 0.5") - 0.520_499_877_813_046_5).abs() < 1e-12);
    let with_r = Formula::parse_with(r"$re^{x}$", [("r", 2)]).unwrap();
    assert_eq!(with_r.evaluator::<f64>().value(&0.0), 2.0);
    assert_eq!(value(r"\mathrm{Re}^{2}", 3.0), 9.0);
}

#[test]
fn a_call_on_names_alone_is_a_side_of_an_equation() {
    for (text, expected) in [
        ("hypot(a, x) = 5", 3.0),
        ("atan2(a, x) = pi/4", 4.0),
        ("fmod(x, a) = x/2 + 1", 2.0),
        ("xs = [0, 4]; ys = [1, 9]; interp(x, xs, ys) = 2", 0.5),
    ] {
        let equation = Formula::parse_equation(text, &Bindings::new().number("a", 4)).unwrap();
        assert!(equation.evaluator::<f64>().value(&expected).abs() < 1e-15, "{text}");
    }
}

#[test]
fn an_elementary_function_points_to_no_language() {
    assert_eq!(Formula::parse("atan(x)").unwrap().read_as(), None);
    assert_values(&[("atan(0*x) + round(x)", 2.5, 3.0), ("atan(0*x) + normcdf(x, 1, 2)", 1.0, 0.5)]);
}

#[test]
fn a_module_has_only_its_own_functions() {
    assert_values(&[
        ("torch.igamma(2.5, x)", 1.5, 0.3000141641214),
        ("@(x) igamma(2.5, x)", 1.5, 0.9305194427868),
    ]);
    for text in ["sympy.rem(x**2, x - 1)", "np.pgamma(x, 2)"] {
        assert!(matches!(refusal(text).kind(), ParseErrorKind::UnknownFunction(_)), "{text}");
    }
}

#[test]
fn a_binomial_coefficient_is_a_polynomial_where_its_language_makes_it_one() {
    for text in ["Binomial[x, 2] - 3", "function(x) choose(x, 2) - 3", "k = 2; sympy.binomial(x, k) - 3"] {
        let found = roots(text, -5..=5).unwrap();
        let places: Vec<f64> = found.roots().iter().map(|root| root.x().round()).collect();
        assert_eq!(places, [-2.0, 3.0], "{text}");
    }
    assert_values(&[("Binomial[x, 3]", -2.0, -4.0), ("function(n) choose(n, 2.75)", -2.0, -4.0)]);
}

#[test]
fn an_incomplete_function_is_solved_only_where_its_language_does_not_continue_it() {
    // Γ(2, x) is (1 + x) exp(-x), which has a root at -1.
    for text in ["Gamma[2, x]", "sympy.uppergamma(2, x)", "BetaRegularized[x, 2, 3]"] {
        assert_eq!(maximize(text, 0..=1).unwrap().status(), Status::Proven, "{text}");
        assert!(roots(text, -2..=1).unwrap_err().to_string().contains("has a value even outside"), "{text}");
    }
}

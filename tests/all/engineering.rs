//! Waves with transients, tails that cancel, and factors that overflow. Decimals are from mpmath at 40 digits.

use std::f64::consts::SQRT_2;

use minorant::{Solution, Solver, Status, maximize, minimize};

fn is_near(found: f64, expected: f64) -> bool {
    found == expected || (found - expected).abs() <= 1e-10 * expected.abs()
}

fn assert_proves(solution: &Solution, optimum: f64, x: f64) {
    let proof = solution.proof().unwrap();
    assert_eq!(solution.status(), Status::Proven, "{solution}");
    assert!(is_near(*proof.enclosure().low(), optimum), "{optimum}\n{solution}");
    assert!(is_near(*proof.enclosure().high(), optimum), "{optimum}\n{solution}");
    let holds = |place: &minorant::Interval<f64>| is_near(x.clamp(*place.low(), *place.high()), x);
    assert!(proof.minimizers().iter().any(holds), "{x}\n{solution}");
}

fn all_roots(formula: &str, [a, b]: [&str; 2]) -> Vec<f64> {
    let found = Solver::new().max_trials(3000).roots(formula, a..=b).unwrap();
    assert_eq!(found.status(), Status::Proven, "{formula}: {found}");
    found.roots().iter().map(|root| *root.x()).collect()
}

fn assert_has_roots(formula: &str, ends: [&str; 2], expected: &[f64]) {
    let found = all_roots(formula, ends);
    let are_near = found.iter().zip(expected).all(|(&found, &expected)| is_near(found, expected));
    assert!(found.len() == expected.len() && are_near, "{formula}: {found:?}");
}

#[test]
fn a_transient_or_an_envelope_picks_one_of_endless_peaks() {
    for (formula, start, maximum, x) in [
        ("3*sin(2*t) + 4*cos(2*t) + 2*exp(-t/5)", "0", 6.878883928662453, 0.30292181735495614),
        ("2*sin(1.5*t) + t*exp(-t/10) + cos(t/2)", "0", 6.367765655023604, 13.541077146190783),
        ("(sin(t) + cos(t))*t*exp(-t/100)", "0", 52.02154173997644, 101.31623316491772),
        ("(sin(10*x)/sin(x))^2*exp(-x/10)", "1", 73.0458026254179, 3.1400775254946835),
        ("(1 - cos(6*x))/(1 - cos(x))*x*exp(-x/10)", "0", 128.75892206903363, 12.562873433398287),
        ("sqrt(x)*besselj(2, x)", "0", 0.8684206806848049, 3.310753892095259),
    ] {
        assert_proves(&maximize(formula, start..="inf").unwrap(), maximum, x);
    }
}

#[test]
fn a_steady_state_is_approached_only_if_the_transient_holds_f_back() {
    for (formula, [a, b], minimum, x) in [
        ("3*sin(2*t) + 4*cos(2*t) + 4*exp(-t)", ["0", "inf"], -5.0, f64::INFINITY),
        ("(1 - exp(t))*(sin(t) + cos(t))", ["-inf", "0"], -SQRT_2, f64::NEG_INFINITY),
        ("sin(x)*x/(1 + x)", ["0", "inf"], -1.0, f64::INFINITY),
    ] {
        let solution = minimize(formula, a..=b).unwrap();
        assert_proves(&solution, minimum, x);
        assert!(solution.proof().unwrap().is_limit(), "{solution}");
    }
    // A dip of depth 1 meets the trough at 405 pi/4.
    let late = minimize("sin(x) + cos(x) - exp(-(x - 405*pi/4)^2)", "0"..="inf").unwrap();
    assert_proves(&late, -SQRT_2 - 1.0, 405.0 * std::f64::consts::FRAC_PI_4);
}

/// x J_0(x)^2 stays below 2/pi, and its peaks tend to that: Watson, *A Treatise on the Theory of Bessel Functions*, 13.74.
#[test]
fn peaks_that_rise_slowly_to_a_limit_are_not_searched_one_by_one() {
    let solution = Solver::new().max_trials(3000).maximize("x*j0(x)^2", "0"..="inf").unwrap();
    assert_proves(&solution, std::f64::consts::FRAC_2_PI, f64::INFINITY);
}

/// Each is the error of an asymptotic series of the normal tail, over the power of its first term left out.
#[cfg(feature = "mp")]
#[test]
fn logarithms_and_quotients_of_the_normal_tail_take_few_trials() {
    for (formula, end, maximum) in [
        ("-x^6*(ln(x*erfc(x)) + x^2 + ln(pi)/2 + 1/(2x^2) - 5/(8x^4))", 28.0, 1.5346726316534428),
        ("x^5*(normcdf(-x)/normpdf(x) - 1/x + 1/x^3)", 30.0, 2.9834616822851794),
        ("x^5*(sqrt(pi)*exp(x^2)*erfc(x) - 1/x + 1/(2x^3))", 25.0, 0.7470166800935088),
    ] {
        assert_proves(&Solver::new().max_trials(300).maximize(formula, 3.0..=end).unwrap(), maximum, end);
    }
}

#[test]
fn a_sawtooth_has_a_period() {
    assert_proves(&maximize("mod(t, 2)*(2 - mod(t, 2))", "0"..="inf").unwrap(), 1.0, 1001.0);
}

#[test]
fn waves_that_stay_clear_of_zero_have_roots_only_in_their_transient() {
    assert_has_roots("sin(x) + cos(x) + 1.4143", ["-inf", "inf"], &[]);
    assert_has_roots("sin(x) + cos(x) + 1.5 - 3*exp(-x)", ["0", "inf"], &[0.1337516782589032]);
    // The count is that of the changes of sign on a grid with steps of 1e-4.
    let many = all_roots("sin(x) + cos(x) + 1.5 - 30/(1 + x)", ["0", "inf"]);
    assert!(many.len() == 107 && is_near(many[106], 343.2627968785413), "{many:?}");
    let endless = Solver::new().max_trials(3000).roots("sin(x) + cos(x) + 1.4142", "0"..="inf").unwrap();
    assert_eq!(endless.status(), Status::Budget);
}

#[test]
fn normal_tails_keep_their_sign_where_they_cancel() {
    // A call is worth more than its intrinsic value, and the distribution function rises.
    assert_has_roots("d = ln(3)/v; 3*normcdf(d + v/2) - normcdf(d - v/2) = 2", ["0.001", "2"], &[]);
    assert_has_roots("normcdf(x) - normcdf(x - 1)", ["-inf", "inf"], &[]);
    assert_has_roots("normpdf(x)/(1 - normcdf(x)) = 20", ["0", "30"], &[19.950123770622744]);
    assert_has_roots("1 - erf(x) = erfc(20)", ["0", "25"], &[20.0]);
}

#[test]
fn a_hole_at_a_quadratic_surd_is_divided_out() {
    // The quotient is x^2 + x + 1, and the hole is the golden ratio.
    assert_has_roots("(x^4 - x^2 - 2*x - 1)/(x^2 - x - 1) = 3", ["0", "3"], &[1.0]);
}

#[test]
#[cfg(feature = "mp")]
fn factors_that_overflow_cost_few_trials() {
    for (formula, end, maximum, x) in [
        ("1000^k*exp(-1000)/gamma(k + 1)", "inf", 0.01261618827364109, 999.499958333338),
        ("choose(2000, k)*0.3^k*0.7^(2000 - k)", "2000", 0.019464265680365845, 599.7999603373083),
    ] {
        assert_proves(&Solver::new().max_trials(500).maximize(formula, "0"..=end).unwrap(), maximum, x);
    }
    let levels = [929.146399519406, 1071.5436947375775];
    assert_has_roots("1000^k*exp(-1000)/gamma(k + 1) = 0.001", ["0", "inf"], &levels);
}

#[test]
#[cfg(feature = "mp")]
fn a_constant_that_overflows_is_noticed_at_once() {
    // Past k = 201 this is gamma(201) over two other gamma functions. It is 0 at their poles.
    let found = Solver::new().max_trials(200).roots("choose(200, k)", 199..=204).unwrap();
    assert_eq!(found.status(), Status::Proven, "{found}");
    let roots: Vec<f64> = found.roots().iter().map(|root| *root.x()).collect();
    assert_eq!(roots, [201.0, 202.0, 203.0, 204.0]);
}

#[test]
#[cfg(feature = "mp")]
fn a_minimiser_below_the_range_of_f64_is_found() {
    // x^a ln x is least at e^(-1/a), where it is -1/(a e).
    assert_proves(&minimize("x^0.0001*ln(x)", 0..=1).unwrap(), -1e4 / std::f64::consts::E, 0.0);
}

/// Near the ends of their domains, the first term of an expansion is enough to bound these.
#[test]
fn a_quantile_times_a_vanishing_factor_takes_few_trials() {
    let least = minimize("p*norminv(p)", 0.0..=1.0).unwrap();
    assert_eq!(least.status(), Status::Proven);
    assert!(is_near(*least.f(), -0.169_971_207_479_903_66) && least.trials() < 30, "{least}");
}

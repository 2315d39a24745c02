//! Fits to long columns, whose answers have closed forms or come from plain sums in this file.

use minorant::{Bindings, Formula, Solution, Solver, Status};

const ROWS: usize = 4_001;

/// Evenly spread over (0, 1), in no order.
fn shares() -> impl Iterator<Item = f64> {
    const STRIDE: usize = 7_417;
    (0..ROWS).map(|row| ((row * STRIDE % ROWS) as f64 + 0.5) / ROWS as f64)
}

/// A sample of an exponential distribution.
fn waits() -> Vec<f64> {
    shares().map(|share| -2.0 * (-share).ln_1p()).collect()
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    values.sum::<f64>() / ROWS as f64
}

fn formula(text: &str, column: &[f64]) -> Formula {
    Formula::parse_in(text, &Bindings::new().list("y", column)).unwrap()
}

fn proven(text: &str, column: &[f64], [a, b]: [&str; 2]) -> Solution {
    let solution = minorant::minimize(formula(text, column), a..=b).unwrap();
    assert_eq!(solution.status(), Status::Proven, "{text}");
    solution
}

#[track_caller]
fn assert_close(got: f64, right: f64) {
    assert!((got - right).abs() <= 1e-10 * right.abs(), "{got} is not {right}");
}

/// The zero of a rising function, by bisection.
fn zero(rising: impl Fn(f64) -> f64, mut ends: [f64; 2]) -> f64 {
    for _ in 0..f64::MANTISSA_DIGITS {
        let middle = ends[0].midpoint(ends[1]);
        ends[usize::from(rising(middle) > 0.0)] = middle;
    }
    ends[0]
}

#[test]
fn a_rate_is_one_over_the_mean_and_its_singular_end_is_mapped() {
    let waits = waits();
    let (fit, average) = (proven("-mean(ln(x*exp(-x*y)))", &waits, ["0", "9"]), mean(waits.iter().copied()));
    assert_close(*fit.x(), average.recip());
    assert_close(*fit.f(), 1.0 + average.ln());
    let undefined = fit.proof().unwrap().undefined();
    assert!(undefined.len() == 1 && *undefined[0].high() == 0.0, "{undefined:?}");
}

#[test]
fn the_least_absolute_deviation_is_at_the_median() {
    let fit = proven("sum(abs(y - x))", &waits(), ["-50", "50"]);
    assert!(
        fit.proof().unwrap().minimizers().iter().any(|place| place.contains(&(2.0 * std::f64::consts::LN_2)))
    );
}

#[test]
fn a_weibull_shape_solves_its_likelihood_equation() {
    let lives: Vec<f64> = waits().iter().map(|wait| 30.0 * wait.powf(0.6)).collect();
    let of = |weight: &dyn Fn(f64) -> f64| mean(lives.iter().map(|&life| weight(life)));
    let shape =
        zero(|k| of(&|y| y.powf(k) * y.ln()) / of(&|y| y.powf(k)) - k.recip() - of(&f64::ln), [1.0, 3.0]);
    assert_close(*proven("ln(mean(y^k)/k) - (k - 1)*mean(ln(y))", &lives, ["0.2", "10"]).x(), shape);
    let score = formula("sum(y^k*ln(y))/sum(y^k) - 1/k - mean(ln(y))", &lives);
    let roots = Solver::<f64>::new().roots(score, 0.2..=10.0).unwrap();
    assert_eq!((roots.status(), roots.roots().len()), (Status::Proven, 1));
    assert_close(*roots.roots()[0].x(), shape);
}

#[test]
fn an_optimum_at_an_end_or_an_edge_is_as_tight_as_any() {
    let waits = waits();
    let misfit = |x: f64| mean(waits.iter().map(|y| (y - x).powi(2).ln_1p()));
    let at_end = proven("mean(log1p((y - x)^2))", &waits, ["7", "20"]);
    let at_edge = proven("mean(log1p((y - x)^2)) + 0*sqrt(x^3 - 343)", &waits, ["-5", "20"]);
    for fit in [at_end, at_edge] {
        let enclosure = fit.proof().unwrap().enclosure();
        assert_close(*enclosure.low(), misfit(7.0));
        assert_close(*enclosure.high(), misfit(7.0));
    }
}

#[test]
fn a_hole_in_every_row_has_its_limit() {
    let waits = waits();
    let of = |weight: fn(f64) -> f64| mean(waits.iter().copied().map(weight));
    let cases = [
        ("mean((y^x - 1)/x)", ["0", "2"], of(f64::ln)),
        ("mean((y^x - y)/(x - 1))", ["1", "2"], of(|y| y * y.ln())),
        ("if(abs(x) <= 0, 9, mean((y^x - 1)/x))", ["0", "2"], of(f64::ln)),
        ("-mean(sin(x*y)/x)", ["-1", "1.5"], -of(|y| y)),
        ("-mean((1 - cos((x - 1/3)*y))/(x - 1/3)^2)", ["0", "1"], -of(|y| y * y / 2.0)),
        ("-mean(ln(1 + x*y)/x)", ["0", "1"], -of(|y| y)),
    ];
    for (text, ends, limit) in cases {
        let fit = proven(text, &waits, ends);
        assert_close(*fit.f(), limit);
        // A branch makes a jump of the hole.
        assert_eq!(fit.proof().unwrap().is_limit(), !text.starts_with("if"), "{text}");
    }
}

#[test]
fn box_cox_finds_the_logarithm_for_data_that_are_symmetric_in_it() {
    // By symmetry the likelihood is even in the power.
    let sizes: Vec<f64> = shares().map(|share| (share / (1.0 - share)).powf(0.3)).collect();
    let text = "z = (y^p - 1)/p; ln(mean((z - mean(z))^2))/2 - (p - 1)*mean(ln(y))";
    let spread = mean(sizes.iter().map(|size| size.ln().powi(2)));
    let fit = proven(text, &sizes, ["-2", "2.5"]);
    assert!(fit.x().abs() < 1e-9, "{fit}");
    assert_close(*fit.f(), spread.ln() / 2.0);
}

#[test]
fn one_far_row_can_hold_the_optimum_or_leave_no_domain() {
    let mut waits = waits();
    waits[3_000] = 400.0;
    let fit = proven("-sum(y^4*exp(-(1000*(x - y))^2))", &waits, ["0", "1000"]);
    assert_close(*fit.x(), 400.0);
    let nowhere = minorant::minimize(formula("sum(ln(x - y))", &waits), 100..=399).unwrap();
    assert_eq!(nowhere.status(), Status::Undefined);
}

#[test]
fn tiny_densities_keep_their_digits() {
    let waits = waits();
    let average = mean(waits.iter().copied());
    assert_close(*proven("-sum(ln(normpdf(y - x)))", &waits, ["-18", "25"]).x(), average);
    let tilted = proven("ln(mean(exp(x*y - 600))) - 2*x", &waits, ["-0.2", "0.2"]);
    let weighted = |x: f64| mean(waits.iter().map(|y| (y - 2.0) * (x * y).exp()));
    assert!((tilted.x() - zero(weighted, [-0.2, 0.2])).abs() < 1e-7, "{tilted}");
}

#[test]
fn a_value_alone_is_enclosed_where_it_exists() {
    let waits = waits();
    let misfit = formula("mean(ln(x + y)^2 + y*x)", &waits);
    let mut f = misfit.evaluator::<f64>();
    let enclosure = f.enclose_value(0.3).unwrap().unwrap();
    let plain = mean(waits.iter().map(|y| (0.3 + y).ln().powi(2) + y * 0.3));
    assert_close(*enclosure.value().low(), plain);
    assert_close(*enclosure.value().high(), plain);
    assert!(f.enclose_value(-0.3).unwrap().is_none());
}

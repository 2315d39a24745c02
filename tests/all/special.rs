//! The special functions against the oracle, over their whole ranges. Their `f64` bounds rest on a measured error.

use minorant::rug::Float as Real;
use minorant::{Formula, Interval, Mp, Solver, Status};
use proptest::prelude::*;

use crate::laws::oracle;

const BITS: u32 = 160;

/// What a value or its bounds may lose of a high precision.
const LOST_BITS: u32 = 12;

/// Those whose bounds next to a zero or a pole lean on pxfm or on a recurrence.
const WITH_ZEROS: [&str; 14] = [
    "gamma(x)",
    "lgamma(x)",
    "digamma(x)",
    "polygamma(1, x)",
    "j0(x)",
    "j1(x)",
    "besselj(2, x)",
    "besselj(7, x)",
    "besselj(40, x)",
    "bessely(0, x)",
    "bessely(1, x)",
    "bessely(40, x)",
    "sphericalj(30, x)",
    "sphericaly(30, x)",
];

const BESSEL: [&str; 6] = ["besselj", "bessely", "besseli", "besselk", "sphericalj", "sphericaly"];

/// The others that have routines of their own.
const OTHERS: &[&str] = &[
    "stirlerr(x)",
    "round(x)",
    "atan2(x, -0.75)",
    "atan2(0.75, x)",
    "lambertw(x)",
    "lambertw(x, -1)",
    "wrightomega(x)",
    "erfinv(x)",
    "erfcinv(x)",
    "norminv(x)",
    "erfcx(x)",
];

/// A call whose arguments are x and numbers, at the precision of `x`.
fn exact_at(call: &str, x: &Real) -> Real {
    let (name, arguments) = call.trim_end_matches(')').split_once('(').unwrap();
    let read = |text| Real::parse(text).map_or_else(|_| x.clone(), |number| Real::with_val(x.prec(), number));
    oracle::apply(name, &arguments.split(", ").map(read).collect::<Vec<_>>())
}

fn exact(call: &str, x: f64) -> Real {
    exact_at(call, &Real::with_val(BITS, x))
}

/// Gives the bounds, if the function is defined.
fn check(call: &str, x: f64) -> Option<Interval<f64>> {
    let (formula, exact) = (Formula::parse(call).unwrap(), exact(call, x));
    let enclosure = formula.evaluator::<f64>().enclose(x, x).unwrap();
    assert_eq!(
        enclosure.as_ref().is_none_or(|bounds| !bounds.is_defined()),
        exact.is_nan(),
        "{call} at {x:e}"
    );
    let bounds = enclosure.filter(|_| !exact.is_nan())?.value().clone();
    assert!(*bounds.low() <= exact && exact <= *bounds.high(), "{call} at {x:e}: {bounds} misses {exact}");
    Some(bounds)
}

/// The bounds hold, and they and the value are close to the function: relative to it, or near a zero to its slope.
fn check_digits(call: &str, x: f64) {
    let Some(bounds) = check(call, x) else { return };
    let (formula, exact) = (Formula::parse(call).unwrap(), exact(call, x).to_f64());
    let (value, slope) = formula.evaluator::<f64>().value_and_derivative(&x);
    let near_zero = if slope.is_finite() { slope.abs() * x.abs().min(1.0) } else { 0.0 };
    let scale = exact.abs() + near_zero + f64::MIN_POSITIVE / f64::EPSILON;
    assert!(
        value == exact || (value - exact).abs() < 1e-13 * scale,
        "{call} at {x:e} is {exact:e}, not {value:e}"
    );
    // Far out, what is allowed for pxfm's waves is large beside their height.
    let is_tight = bounds.width() < 1e-11 * scale || (x.abs() > 1e3 && bounds.width() < 1e-13);
    assert!(is_tight || exact.is_infinite(), "{call} at {x:e}: {bounds}");
}

/// The same at a precision of MPFR's, where both are good to the last few bits.
fn check_precisely(call: &str, x: f64, bits: u32) {
    let (formula, exact) = (Formula::parse(call).unwrap(), exact_at(call, &Real::with_val(bits + BITS, x)));
    let mut evaluator = formula.evaluator_with_bits::<Mp>(bits).unwrap();
    let value = Real::from(evaluator.value(&Real::with_val(bits, x).into()));
    assert_eq!(value.is_nan(), exact.is_nan(), "{call} at {x:e}");
    if !exact.is_normal() {
        return;
    }
    let bounds = evaluator.enclose(x, x).unwrap().unwrap().value().clone();
    let [low, high] = [bounds.low(), bounds.high()].map(Mp::as_rug);
    assert!(*low <= exact && exact <= *high, "{call} at {x:e}: {bounds} misses {exact}");
    let allowed = exact.clone().abs() >> (bits - LOST_BITS);
    assert!(high.clone() - low < allowed && (value - &exact).abs() < allowed, "{call} at {x:e}: {bounds}");
}

#[test]
fn bounds_hold_next_to_each_zero_and_pole() {
    let mut places = 0;
    for function in WITH_ZEROS {
        let is_negative = |x: f64| exact(function, x) < 0;
        for (mut low, mut high) in
            (-400..1200).map(|step| (f64::from(step) / 20.0 + 1e-3, f64::from(step + 1) / 20.0 + 1e-3))
        {
            if is_negative(low) == is_negative(high) {
                continue;
            }
            while high - low > f64::EPSILON * high.abs().max(1e-9) {
                let middle = low.midpoint(high);
                *(if is_negative(middle) == is_negative(low) { &mut low } else { &mut high }) = middle;
            }
            places += 1;
            let offsets =
                (0..52).flat_map(|doublings| [-1.0, 1.0].map(|sign| sign * 2.0_f64.powi(-doublings)));
            offsets.chain([0.0]).for_each(|share| _ = check(function, low + low * share));
        }
    }
    assert!(places > 150, "{places}");
}

#[test]
fn bounds_at_a_zero_leave_room_for_an_error_that_no_sample_met() {
    for (name, zero) in
        [("j0", 62.04846919022718), ("j1", 16.47063005087763), ("digamma", 1.4616321449683622)]
    {
        let formula = Formula::parse(&format!("{name}(x)")).unwrap();
        let bounds = formula.evaluator::<f64>().enclose(zero, zero).unwrap().unwrap();
        let (bounds, exact) = (bounds.value(), exact(&format!("{name}(x)"), zero).to_f64());
        assert!(
            bounds.contains(&(exact - f64::EPSILON)) && bounds.contains(&(exact + f64::EPSILON)),
            "{name}"
        );
    }
}

#[test]
fn the_gamma_functions_hold_where_they_leave_mpfr() {
    for call in ["gamma(x)", "lgamma(x)", "digamma(x)"] {
        for x in
            [1.4616321449683622, 1e-300, 1.0, 2.0, 7.0, 400.0, 12345.678, -0.5, -3.0 - 1e-13, -20.25, -4.0]
        {
            check_precisely(call, x, 2100);
        }
    }
    check_precisely("polygamma(1, x)", 0.3, 300);
}

#[test]
fn the_inverses_hold_up_to_the_ends_of_their_domains() {
    let branch_point = -(-1.0_f64).exp();
    for (call, end, inward) in [
        ("lambertw(x)", branch_point, 1.0),
        ("lambertw(x, -1)", branch_point, 1.0),
        ("lambertw(x, -1)", 0.0, -1.0),
        ("erfinv(x)", 1.0, -1.0),
        ("erfinv(x)", -1.0, 1.0),
        ("erfcinv(x)", 0.0, 1.0),
        ("erfcinv(x)", 2.0, -1.0),
        ("norminv(x)", 1.0, -1.0),
    ] {
        for distance in (2..53).map(|halvings| inward * 0.5_f64.powi(halvings)) {
            check(call, end - distance);
            check(call, end + distance).unwrap();
            check_precisely(call, end + distance, 100);
        }
    }
}

#[test]
fn a_slope_has_its_digits_where_the_value_is_zero() {
    let root_pi = Real::with_val(BITS, minorant::rug::float::Constant::Pi).sqrt();
    for (text, x, times_root_pi) in [("erfinv(x)", 0, 0.5_f64), ("erfcinv(x)", 1, -0.5)] {
        let formula = Formula::parse(text).unwrap();
        let mut evaluator = formula.evaluator_with_bits::<Mp>(BITS).unwrap();
        let slope = Real::from(evaluator.value_and_derivative(&Real::with_val(BITS, x).into()).1);
        assert!((slope / &root_pi - times_root_pi).abs() < 1e-45_f64, "{text}");
    }
}

#[test]
fn a_binomial_coefficient_of_a_whole_constant_is_a_polynomial() {
    for (count, x, expected) in
        [(2, -2.0, 3.0), (3, -2.0, -4.0), (0, -3.0, 1.0), (41, -2.0, -42.0), (40, -1.0, 1.0)]
    {
        for text in [format!("choose(x, {count})"), format!("k = [{count}]; sum(choose(x, k))")] {
            let formula = Formula::parse(&text).unwrap();
            let bounds = formula.evaluator::<f64>().enclose(x, x).unwrap().unwrap();
            assert!(bounds.is_defined() && bounds.value().contains(&expected), "{text}");
            assert!(bounds.value().width() < 1e-11, "{text}");
        }
    }
    for text in ["choose(x, 1.5)", "choose(x, -1)", "special.binom(x, 2)"] {
        assert!(Formula::parse(text).unwrap().evaluator::<f64>().value(&-2.0).is_nan(), "{text}");
    }
}

/// A call of an incomplete function and a point, most often in the bulk of its distribution.
fn incomplete_calls() -> impl Strategy<Value = (String, f64)> {
    let shapes =
        || (1..2000, -12..2).prop_map(|(whole, doublings)| f64::from(whole) * 2.0_f64.powi(doublings));
    let shares = || prop_oneof![0.0..1.0_f64, (-40.0..0.0_f64).prop_map(f64::exp2)];
    let gamma =
        (prop::sample::select(&["gammap", "gammaq"]), shapes(), shares(), -6.0..12.0_f64, any::<bool>())
            .prop_map(|(name, a, share, deviations, is_in_bulk)| {
                (format!("{name}({a}, x)"), if is_in_bulk { a + deviations * a.sqrt() } else { 20.0 * share })
            });
    let beta = (shapes(), shapes(), shares(), any::<bool>()).prop_map(|(a, b, share, is_mirrored)| {
        (format!("betareg({a}, {b}, x)"), if is_mirrored { 1.0 - share } else { share })
    });
    prop_oneof![gamma, beta]
}

fn points() -> impl Strategy<Value = f64> {
    let of_any_size = (-30.0..30.0_f64).prop_map(f64::exp2);
    prop_oneof![-3.0..3.0_f64, -40.0..40.0, -200.0..200.0, 0.0..800.0, of_any_size, prop::num::f64::NORMAL]
}

fn bessel_calls() -> impl Strategy<Value = String> {
    let orders = prop_oneof![0..2, 0..12, 0..=100];
    (prop::sample::select(&BESSEL), orders).prop_map(|(name, order)| format!("{name}({order}, x)"))
}

proptest! {
    #![proptest_config(crate::seeded(3000))]

    #[test]
    fn bounds_hold_at_every_size(x in prop_oneof![points(), -1e6..1e6]) {
        WITH_ZEROS.into_iter().for_each(|call| _ = check(call, x));
    }

    #[test]
    fn bessel_functions_keep_their_digits(call in bessel_calls(), x in points()) {
        check_digits(&call, x);
    }

    #[test]
    fn the_others_keep_their_digits(call in prop::sample::select(OTHERS), x in points()) {
        check_digits(call, x);
    }
}

proptest! {
    #![proptest_config(crate::seeded(400))]

    #[test]
    fn bessel_functions_hold_at_any_precision(call in bessel_calls(), x in points(), bits in 60..400_u32) {
        check_precisely(&call, x, bits);
    }

    #[test]
    fn the_others_hold_at_any_precision(call in prop::sample::select(OTHERS), x in points(), bits in 60..400_u32) {
        check_precisely(call, x, bits);
    }

    #[test]
    fn incomplete_functions_keep_their_digits((call, x) in incomplete_calls(), bits in 60..200_u32) {
        check_precisely(&call, x, bits);
        if let Some(bounds) = check(&call, x) {
            prop_assert!(bounds.width() <= 1e-10 * bounds.high() + f64::MIN_POSITIVE / f64::EPSILON, "{call} at {x:e}: {bounds}");
        }
    }

    #[test]
    fn the_range_of_a_bessel_function_holds_its_values(call in bessel_calls(), a in points(), width in 0.0..6.0_f64) {
        let b = a + width;
        let enclosure = Formula::parse(&call).unwrap().evaluator::<f64>().enclose(a, b).unwrap();
        for x in (0..=8).map(|eighths| (a + width * f64::from(eighths) / 8.0).min(b)) {
            let exact = exact(&call, x);
            let holds = |bounds: &Interval<f64>| *bounds.low() <= exact && exact <= *bounds.high();
            let is_sound = enclosure.as_ref().map_or(exact.is_nan(), |bounds| match exact.is_nan() {
                true => !bounds.is_defined(),
                false => holds(bounds.value()),
            });
            prop_assert!(is_sound, "{call} at {x:e} is {exact}: {enclosure:?}");
        }
    }
}

#[test]
fn choosing_nothing_gives_one_wherever_the_total_has_a_value() {
    let solver = Solver::new().max_trials(50);
    let constant = solver.minimize("choose(x, 0)", -5..=5).unwrap();
    assert_eq!(constant.status(), Status::Proven, "{constant}");
    let enclosure = constant.proof().unwrap().enclosure();
    assert_eq!([*enclosure.low(), *enclosure.high()], [1.0, 1.0]);
    let nowhere = solver.minimize("choose(sqrt(x), 0)", -5..=-1).unwrap();
    assert_eq!(nowhere.status(), Status::Undefined, "{nowhere}");
}

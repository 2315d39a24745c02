//! Every series and every asymptotic form, against MPFR at sample points.

mod bessel;
mod oracle;
mod reference;
mod sums;

use super::{
    Behaviour, Effort, Encloser, Exact, ExactPoint, Extent, Lack, LimitPoint, Origin, Side, TaylorModel,
    period,
};
use crate::formula::Formula;
use crate::interval::{Interval, Regularity};
use crate::number::{DOUBLE_BITS, Function, Mp};
use crate::rug;

const SPECIAL: &[&str] = &[
    "gamma(@)",
    "lgamma(@)",
    "digamma(@)",
    "polygamma(1, @)",
    "polygamma(2, @)",
    "j0(@)",
    "besselj(3, @)",
    "bessely(0, @)",
    "bessely(3, @)",
    "besseli(0, @)",
    "besseli(1, @)",
    "besselk(0, @)",
    "besselk(1, @)",
    "besselk(2, @)",
    "sphericalj(0, @)",
    "sphericalj(3, @)",
    "sphericaly(0, @)",
    "sphericaly(3, @)",
    "atan2(@, 0.3)",
    "atan2(-0.3, @)",
    "atan2(@, -x)",
    "round(@)",
    "mod(@, 0.7)",
    "mod(@, -0.7)",
    "factorial(@)",
    "choose(@, 1.5)",
    "choose(120, @)",
    "stirlerr(@)",
    "lambertw(@)",
    "lambertw(@, -1)",
    "wrightomega(@)",
    "erfinv(@)",
    "erfcinv(@)",
    "norminv(@)",
    "erfcx(@)",
    "gammap(2.5, @)",
    "gammaq(0.5, @)",
    "gammap(1, @)",
    "betareg(2, 3.5, @)",
    "betareg(0.5, 1, @)",
    "(@)^0.3",
    "(@)^(@)",
];

/// Each function of the language, with `@` for its argument.
fn functions() -> impl Iterator<Item = String> {
    Function::ALL
        .iter()
        .map(|function| format!("{function}(@)"))
        .chain(SPECIAL.iter().map(ToString::to_string))
}

/// Whether there is a model. Few terms leave a large remainder, which is what must be right.
fn check_model(text: &str, origin: Origin<f64>, radius: f64, points: &[f64]) -> bool {
    let formula = Formula::parse(text).unwrap();
    let tree = formula.expression();
    let samples: Vec<_> =
        points.iter().map(|&x| (x, oracle::value_at(tree, x), oracle::derivatives_at(tree, x))).collect();
    let efforts = [(4, DOUBLE_BITS), (7, DOUBLE_BITS), (18, 128)];
    let checked = efforts.into_iter().filter_map(|(terms, bits)| {
        let (program, effort) = (&formula.program, Effort { terms, exact_terms: terms, bits });
        let model = match bits {
            DOUBLE_BITS => TaylorModel::new::<f64>(program, origin.clone(), &radius, effort, DOUBLE_BITS),
            _ => TaylorModel::new::<Mp>(program, origin.clone(), &radius, effort, DOUBLE_BITS),
        }?;
        let mut encloser = Encloser::new(program, DOUBLE_BITS);
        for (x, value, derivatives) in &samples {
            let at = Interval::point(*x);
            for (place, extent) in
                [(at.hull(&Interval::point(points[0])), Extent::Box), (at, Extent::CurvedPoint)]
            {
                let jet = encloser.through(&model, &place, &model.within(&place).unwrap(), extent);
                let is_sound = match (jet.regularity, value, derivatives) {
                    (claimed, None, _) => claimed <= Regularity::Partial,
                    (Regularity::Undefined, ..) => false,
                    (Regularity::Smooth, Some(value), Some([slope, curvature])) => {
                        value.lies_in(&jet.value)
                            && slope.lies_in(&jet.slope)
                            && curvature.lies_in(&jet.curvature)
                    }
                    (_, Some(value), _) => value.lies_in(&jet.value),
                };
                assert!(is_sound, "{text} with {terms} terms at {x}: {jet:?}");
            }
        }
        Some(())
    });
    checked.count() > 0
}

#[test]
fn the_series_of_every_function_holds_its_values_and_derivatives() {
    let (centre, radius) = (0.5, 0.125);
    let points = [-0.97, -0.4, 0.0, 0.01, 0.7, 0.99].map(|share| centre + share * radius);
    assert!(check_model("(1 + x)/exp(x) + 3", Origin::Centre(centre), radius, &points));
    for function in functions() {
        let arguments = ["x", "x^2 - 0.7", "1.5 + sin(2x)/3", "-1/x - 0.4"];
        let texts = arguments.map(|argument| function.replace('@', argument));
        let count =
            texts.iter().filter(|text| check_model(text, Origin::Centre(centre), radius, &points)).count();
        assert!(count >= 2, "{function} has too few series");
    }
}

#[test]
fn exponential_factors_keep_their_values_when_they_are_taken_apart() {
    let (centre, radius) = (1.5, 0.125);
    let points = [-0.97, -0.4, 0.0, 0.7, 0.99].map(|share| centre + share * radius);
    for text in [
        "ln(x*erfc(x)) + x",
        "ln(-exp(x)/(x - 3))",
        "exp(x^2)*erfc(x^2/2)*x",
        "erfc(x/sqrt(2))/(exp(-x^2/2)/3)",
        "sin(x)/(x*exp(2x))^2 + x",
        "(exp(x)/x)^0.3",
        "abs(exp(x)*(x - 3)/(-gamma(x))) + x",
        "ln(erfc(x - 1.5)*exp(-x))",
    ] {
        assert!(check_model(text, Origin::Centre(centre), radius, &points), "{text} has no series");
    }
}

/// Both functions underflow in `f64` here, and fall by a factor of exp(120) across the piece.
#[test]
fn a_logarithm_or_a_quotient_of_steep_factors_has_a_small_remainder() {
    for text in
        ["ln(x*erfc(x)) + x^2", "erfc(x)/exp(-x^2)", "1/sqrt(x*erfc(x)*exp(x^2))", "exp(-x^2)/(-(x*erfc(x)))"]
    {
        let formula = Formula::parse(text).unwrap();
        let (program, effort) = (&formula.program, Effort { terms: 16, exact_terms: 0, bits: 128 });
        let model = TaylorModel::new::<Mp>(program, Origin::Centre(30.0), &1.0, effort, DOUBLE_BITS).unwrap();
        let (x, mut encloser) = (Interval::point(30.875), Encloser::new(program, DOUBLE_BITS));
        let bounds = &encloser.through(&model, &x, &model.within(&x).unwrap(), Extent::Point).value;
        assert!(oracle::value_at(formula.expression(), x.lo).unwrap().lies_in(bounds), "{text}: {bounds}");
        assert!(bounds.width() < 1e-14, "{text}: {bounds}");
    }
}

/// Formulas in u that have a hole at u = 0.
const HOLES: [&str; 17] = [
    "sin(u)/u",
    "abs((u - u^3/6)/sin(u) - 1)",
    "2*(1 - u^2/tan(u))^3",
    "(1 - cos(u))/u^2",
    "(expm1(u) - u - u^2/2)/u^3",
    "1/u - 1/tan(u)",
    "1/log1p(u) - 1/u",
    "(tan(u) - asin(u))/erf(u)^3",
    "sqrt(u^2*exp(u))/u",
    "gamma(u) - 1/u",
    "j1(u)/atanh(u)",
    "besseli(2, u)/sphericalj(2, u)",
    "u^2*sphericaly(1, u)",
    "(cosh(u) - 1)^1.5/abs(u)^3",
    "(ln(erfc(1 + u)) - ln(erfc(1)))/u",
    "(u*exp(u))^2/(exp(-u)*sin(u)^2)",
    "exp(u)/u^2*(u*exp(2u))*u",
];

const POLES: [&str; 4] =
    ["(sin(u) + 1e-30)/u", "(1 - cos(u))/u^3", "1/u - (1 + 1e-25)/sin(u)", "(exp(u) - 1 - 1e-40)/u"];

#[test]
fn a_series_sees_through_a_hole_but_not_through_a_pole() {
    let places = [("0", Exact::int(0), 0.0), ("0.3", Exact::of_literal("0.3").unwrap(), 0.3)];
    for (name, exact, near) in places.into_iter().chain([("pi", Exact::pi(), std::f64::consts::PI)]) {
        for side in Side::BOTH {
            let origin = Origin::Beside(ExactPoint::of_exact(exact.clone(), DOUBLE_BITS), side);
            let points = [1e-12, 1e-3, 0.05, 0.12].map(|distance| near + distance * f64::from(side.sign()));
            for hole in HOLES {
                let text = format!("u = x - {name}; {hole}");
                assert!(check_model(&text, origin.clone(), 0.125, &points), "{text} has no series");
            }
            for pole in POLES {
                let text = format!("u = x - {name}; {pole}");
                assert!(!check_model(&text, origin.clone(), 0.125, &points), "{text} has a series");
            }
        }
    }
}

/// Whether there is an expansion. Its range, its sign and the side of its limit must fit every sample.
fn check_tail(text: &str, limit_point: &LimitPoint<f64>) -> bool {
    let formula = Formula::parse(text).unwrap();
    let x_of = |z: f64| match limit_point {
        LimitPoint::Infinity(side) => z * f64::from(side.sign()),
        LimitPoint::Place(_, side) => f64::from(side.sign()) / z,
    };
    let zs = [2.0, 4.0, 8.0, 32.0, 128.0];
    let samples = zs.map(|z| (z, oracle::value_at(formula.expression(), x_of(z))));
    let far = [2.0, 8.0].map(|start| Interval::new(start, f64::INFINITY));
    let checked = far.into_iter().chain(zs.map(Interval::point)).filter(|z| {
        let tail = limit_point.tail(&formula.program, z, None, DOUBLE_BITS, &mut 0);
        for (at, exact) in samples.iter().filter(|(at, _)| z.contains(at)) {
            let is_sound = match (&tail, exact) {
                (Err(Lack::Unknown), _) | (Err(Lack::Undefined), None) => true,
                (Err(Lack::Undefined), Some(_)) | (Ok(_), None) => false,
                (Ok(tail), Some(exact)) => {
                    let is_on = |side, level| exact.side_of(level).is_none_or(|found| found == side);
                    let is_on_its_side = match &tail.behaviour {
                        Behaviour::Limit { level, side: Some(side) } if !z.is_bounded() => {
                            is_on(*side, level)
                        }
                        _ => true,
                    };
                    let zero = Interval::int(0);
                    exact.lies_in(&tail.range)
                        && tail.sign.is_none_or(|sign| is_on(sign, &zero))
                        && is_on_its_side
                }
            };
            assert!(is_sound, "{text} on {z:?} at {at}: {tail:?}");
        }
        !matches!(tail, Err(Lack::Unknown))
    });
    checked.count() > 0
}

#[test]
fn the_expansion_of_every_function_holds_its_values() {
    let zero = || ExactPoint::of_exact(Exact::int(0), DOUBLE_BITS);
    let limit_points = Side::BOTH.map(|side| [LimitPoint::Infinity(side), LimitPoint::Place(zero(), side)]);
    let arguments =
        ["x", "1/x", "0.3 + 1/x", "1 + exp(-x^2)", "x*ln(abs(x))", "sin(x)/x", "sqrt(x^2 + 1) - abs(x)"];
    for function in functions() {
        let texts = arguments.map(|argument| function.replace('@', argument));
        let cases = texts
            .iter()
            .flat_map(|text| limit_points.iter().flatten().map(move |limit_point| (text, limit_point)));
        let count = cases.filter(|(text, limit_point)| check_tail(text, limit_point)).count();
        assert!(count >= arguments.len(), "{function} has too few expansions");
    }
}

#[test]
fn a_wave_is_bounded_by_the_limit_of_its_envelope_only_if_that_stays_below() {
    for text in ["(1 - 1/x)*sin(x)", "sin(x)*(1 + 1/x)", "sin(x)*(1 - 5/x)", "(2 + sin(x))*(1 - 1/x)"] {
        assert!(check_tail(text, &LimitPoint::Infinity(Side::Right)), "{text}");
    }
}

/// With the first terms of DLMF 4.13.6 taken away, only the remainder is left to hold the function.
#[test]
fn the_remainder_of_lamberts_w_holds_beside_its_branch_point() {
    let zero = LimitPoint::Place(ExactPoint::of_exact(Exact::int(0), DOUBLE_BITS), Side::Right);
    for (branch, p) in [(0, "x"), (-1, "-x")] {
        let text = format!("p = {p}; (lambertw((p^2/2 - 1)*exp(-1), {branch}) + 1 - p + p^2/3)/p^3");
        assert!(check_tail(&text, &zero), "{text}");
    }
}

fn behaviour(text: &str) -> Behaviour<f64> {
    let (formula, far) = (Formula::parse(text).unwrap(), Interval::new(1e100, f64::INFINITY));
    LimitPoint::Infinity(Side::Right)
        .tail(&formula.program, &far, None, DOUBLE_BITS, &mut 0)
        .unwrap()
        .behaviour
}

#[test]
fn limits_at_infinity_are_those_of_the_textbooks() {
    use std::f64::consts::{E, PI};
    for (text, limit) in [
        ("(1 + 1/x)^x", E),
        ("x*(sqrt(x^2 + 1) - x)", 0.5),
        ("x*(pi/2 - atan(x))", 1.0),
        ("x*exp(x^2)*erfc(x)", 1.0 / PI.sqrt()),
        ("lgamma(x + 1) - (x + 1/2)*ln(x) + x", (2.0 * PI).ln() / 2.0),
        ("x*(ln(x) - digamma(x))", 0.5),
        ("x^2*polygamma(2, x)", -1.0),
        ("ln(ln(x))/ln(x) + x^100*exp(-sqrt(x))", 0.0),
        ("(x + sin(x))/x", 1.0),
    ] {
        let Behaviour::Limit { level, .. } = behaviour(text) else { panic!("{text} has no limit") };
        assert!((level.middle() - limit).abs() < 1e-14 && level.width() < 1e-14, "{text}: {level}");
    }
    assert!(matches!(behaviour("ln(ln(x)) - 1e9"), Behaviour::Infinite(sign) if sign.is_gt()));
    assert!(matches!(behaviour("1 - 1e-30*x^1e-30"), Behaviour::Infinite(sign) if sign.is_lt()));
    assert!(matches!(behaviour("sin(x) + 1/x"), Behaviour::Wanders(_)));
    assert!(matches!(behaviour("x*sin(x)"), Behaviour::Unknown));
}

#[test]
fn a_phase_is_chosen_only_for_one_angle_that_takes_them_all() {
    let reaches_below = |text: &str, level: f64| {
        let (formula, far) = (Formula::parse(text).unwrap(), Interval::new(1e100, f64::INFINITY));
        let tail = |phase| {
            LimitPoint::Infinity(Side::Right).tail(&formula.program, &far, Some(phase), DOUBLE_BITS, &mut 0)
        };
        (0..8).any(|phase| tail(phase).is_ok_and(|tail| tail.range.hi < level))
    };
    assert!(reaches_below("sin(x) + 1/x", -0.99));
    // The least values are 0 and -1.7602.
    assert!(!reaches_below("sin(pi*floor(x))", -0.5) && !reaches_below("sin(x) + sin(2x)", -1.77));
}

#[test]
fn a_period_is_claimed_only_where_there_is_one() {
    let of = |text| period::<f64>(&Formula::parse(text).unwrap().program, DOUBLE_BITS);
    let turns = of("sin(x/2) + cos(x/3)").unwrap() / std::f64::consts::TAU;
    assert!((6.0..6.001).contains(&turns));
    for text in ["sin(x) + sin(pi*x)", "sin(x^2)", "sin(x) + 1e-30*x", "sin(x + abs(x))"] {
        assert_eq!(of(text), None, "{text}");
    }
}

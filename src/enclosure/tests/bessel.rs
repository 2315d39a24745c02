//! The remainders of the Bessel functions' series at 0 and at infinity, where they are largest.

use super::{behaviour, check_tail};
use crate::enclosure::{Behaviour, Exact, ExactPoint, LimitPoint, Side};
use crate::number::DOUBLE_BITS;

const NAMES: [&str; 6] = ["besselj", "bessely", "besseli", "besselk", "sphericalj", "sphericaly"];

/// The first terms, times and less what makes the rest small. Only a remainder is then left to hold the function.
#[test]
fn a_remainder_holds_what_the_terms_before_it_leave() {
    let zero = LimitPoint::Place(ExactPoint::of_exact(Exact::int(0), DOUBLE_BITS), Side::Right);
    let first_five = |sign| format!("q = {sign}(6x)^2; (1 + q + q^2/4 + q^3/36 + q^4/576)");
    for text in [
        format!("{} - j0(12x)", first_five("-")),
        format!("{} - besseli(0, 12x)", first_five("")),
        "bessely(0, 12x) - 2/pi*(ln(6x) - digamma(1))*j0(12x)".to_owned(),
        "besselk(0, 12x) + (ln(6x) - digamma(1))*besseli(0, 12x)".to_owned(),
    ] {
        assert!(check_tail(&text, &zero), "{text}");
    }
    for text in [
        "besseli(0, x)*sqrt(2*pi*x)*exp(-x) - (1 + 1/(8x) + 9/(128x^2) + 75/(1024x^3) + 3675/(32768x^4))",
        "besselk(0, x)*sqrt(2x/pi)*exp(x) - (1 - 1/(8x) + 9/(128x^2) - 75/(1024x^3) + 3675/(32768x^4))",
    ] {
        assert!(check_tail(text, &LimitPoint::Infinity(Side::Right)), "{text}");
    }
}

#[test]
fn the_expansions_of_each_order_hold_its_values() {
    let zero = LimitPoint::Place(ExactPoint::of_exact(Exact::int(0), DOUBLE_BITS), Side::Right);
    for name in NAMES {
        for order in [0, 1, 2, 5, 11] {
            for factor in ["0.6", "1.3", "11"] {
                let text = format!("{name}({order}, {factor}*x)");
                let count = [&zero, &LimitPoint::Infinity(Side::Right)].map(|way| check_tail(&text, way));
                assert_eq!(count, [true; 2], "{text}");
            }
        }
    }
}

#[test]
fn limits_are_those_of_the_textbooks() {
    use std::f64::consts::PI;
    for (text, limit) in [
        ("x*(1 - besseli(1, x)/besseli(0, x))", 0.5),
        ("x*besseli(3, x)*besselk(3, x)", 0.5),
        ("x^20*besselj(20, 1/x)*2^20*gamma(21)/1e3", 1e-3),
        ("besselk(0, 1/x) - ln(2x)", -0.577_215_664_901_532_9),
        ("bessely(2, 1/x)/x^2", -4.0 / PI),
        ("x^2*sphericalj(2, 1/x)", 1.0 / 15.0),
        ("sphericaly(2, 1/x)/x^3", -3.0),
    ] {
        let Behaviour::Limit { level, .. } = behaviour(text) else { panic!("{text} has no limit") };
        assert!((level.middle() - limit).abs() < 1e-14 && level.width() < 1e-14, "{text}: {level}");
    }
    let Behaviour::Wanders(range) = behaviour("sqrt(x)*bessely(7, x)") else { panic!("no waves") };
    assert!((range.hi - (2.0 / PI).sqrt()).abs() < 1e-14 && range.lo == -range.hi, "{range}");
}

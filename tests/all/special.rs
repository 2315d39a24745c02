//! The `f64` bounds on the special functions rest on a measured error, so they are held against MPFR.

use minorant::Formula;
use minorant::rug::Float as Real;
use proptest::prelude::*;

use crate::laws::oracle;

const BITS: u32 = 160;

/// Each with its order, if it takes one.
const FUNCTIONS: [(&str, Option<u8>); 9] = [
    ("gamma", None),
    ("lgamma", None),
    ("digamma", None),
    ("polygamma", Some(1)),
    ("j0", None),
    ("j1", None),
    ("besselj", Some(2)),
    ("besselj", Some(7)),
    ("besselj", Some(40)),
];

fn exact((name, order): (&str, Option<u8>), x: f64) -> Real {
    oracle::apply(name, Real::with_val(BITS, order.unwrap_or(0)), Real::with_val(BITS, x))
}

fn check(function: (&str, Option<u8>), x: f64) {
    let order = function.1.map_or(String::new(), |order| format!("{order}, "));
    let (formula, exact) =
        (Formula::parse(&format!("{}({order}x)", function.0)).unwrap(), exact(function, x));
    match formula.evaluator::<f64>().enclose(x, x).unwrap() {
        None => assert!(exact.is_nan(), "{formula} at {x:e}"),
        Some(bounds) => {
            let bounds = bounds.value();
            assert!(
                *bounds.low() <= exact && exact <= *bounds.high(),
                "{formula} at {x:e}: {bounds} misses {exact}"
            );
        }
    }
}

#[test]
fn bounds_hold_next_to_each_zero_and_pole() {
    let mut places = 0;
    for function in FUNCTIONS {
        let is_negative = |x: f64| exact(function, x).is_sign_negative();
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
            offsets.chain([0.0]).for_each(|share| check(function, low + low * share));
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
        let (bounds, exact) = (bounds.value(), exact((name, None), zero).to_f64());
        assert!(
            bounds.contains(&(exact - f64::EPSILON)) && bounds.contains(&(exact + f64::EPSILON)),
            "{name}"
        );
    }
}

proptest! {
    #![proptest_config(crate::seeded(3000))]

    #[test]
    fn bounds_hold_at_every_size(
        x in prop_oneof![-3.0..3.0_f64, -40.0..40.0, -200.0..200.0, -1e6..1e6, prop::num::f64::NORMAL],
    ) {
        FUNCTIONS.into_iter().for_each(|function| check(function, x));
    }
}

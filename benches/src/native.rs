//! The Hansen problems and their derivatives as a Rust programmer would write them.

use std::f64::consts::TAU;

pub struct Native {
    pub value: fn(f64) -> f64,
    pub with_derivative: fn(f64) -> (f64, f64),
}

/// The sum over k = 1..5 of `term(k, (k + 1) x + k)`.
fn series(x: f64, term: impl Fn(f64, f64) -> f64) -> f64 {
    [1.0, 2.0, 3.0, 4.0, 5.0].into_iter().map(|k| term(k, (k + 1.0) * x + k)).sum()
}

macro_rules! natives {
    ($x:ident: $($value:expr, $derivative:expr;)*) => {
        [$(Native { value: |$x| $value, with_derivative: |$x| ($value, $derivative) }),*]
    };
}

pub const HANSEN: [Native; 20] = natives! { x:
    x.powi(6) / 6.0 - 2.08 * x.powi(5) + 0.4875 * x.powi(4) + 7.1 * x.powi(3) - 3.95 * x * x - x + 0.1,
        x.powi(5) - 10.4 * x.powi(4) + 1.95 * x.powi(3) + 21.3 * x * x - 7.9 * x - 1.0;
    f64::sin(x) + f64::sin(10.0 * x / 3.0), f64::cos(x) + 10.0 / 3.0 * f64::cos(10.0 * x / 3.0);
    -series(x, |k, angle| k * f64::sin(angle)), -series(x, |k, angle| k * (k + 1.0) * f64::cos(angle));
    -(16.0 * x * x - 24.0 * x + 5.0) * f64::exp(-x), (16.0 * x * x - 56.0 * x + 29.0) * f64::exp(-x);
    (3.0 * x - 1.4) * f64::sin(18.0 * x), 3.0 * f64::sin(18.0 * x) + 18.0 * (3.0 * x - 1.4) * f64::cos(18.0 * x);
    -(x + f64::sin(x)) * f64::exp(-x * x), (2.0 * x * (x + f64::sin(x)) - 1.0 - f64::cos(x)) * f64::exp(-x * x);
    f64::sin(x) + f64::sin(10.0 * x / 3.0) + f64::ln(x) - 0.84 * x + 3.0,
        f64::cos(x) + 10.0 / 3.0 * f64::cos(10.0 * x / 3.0) + 1.0 / x - 0.84;
    -series(x, |k, angle| k * f64::cos(angle)), series(x, |k, angle| k * (k + 1.0) * f64::sin(angle));
    f64::sin(x) + f64::sin(2.0 * x / 3.0), f64::cos(x) + 2.0 / 3.0 * f64::cos(2.0 * x / 3.0);
    -x * f64::sin(x), -f64::sin(x) - x * f64::cos(x);
    2.0 * f64::cos(x) + f64::cos(2.0 * x), -2.0 * f64::sin(x) - 2.0 * f64::sin(2.0 * x);
    f64::sin(x).powi(3) + f64::cos(x).powi(3), 3.0 * f64::sin(x) * f64::cos(x) * (f64::sin(x) - f64::cos(x));
    -f64::powf(x, 2.0 / 3.0) - f64::powf(1.0 - x * x, 1.0 / 3.0),
        2.0 / 3.0 * (x * f64::powf(1.0 - x * x, 1.0 / 3.0) / (1.0 - x * x) - f64::powf(x, 2.0 / 3.0) / x);
    -f64::exp(-x) * f64::sin(TAU * x), f64::exp(-x) * (f64::sin(TAU * x) - TAU * f64::cos(TAU * x));
    (x * x - 5.0 * x + 6.0) / (x * x + 1.0), (5.0 * x * x - 10.0 * x - 5.0) / (x * x + 1.0).powi(2);
    2.0 * (x - 3.0).powi(2) + f64::exp(x * x / 2.0), 4.0 * (x - 3.0) + x * f64::exp(x * x / 2.0);
    x.powi(6) - 15.0 * x.powi(4) + 27.0 * x * x + 250.0, 6.0 * x.powi(5) - 60.0 * x.powi(3) + 54.0 * x;
    if x <= 3.0 { (x - 2.0).powi(2) } else { 2.0 * f64::ln(x - 2.0) + 1.0 },
        if x <= 3.0 { 2.0 * (x - 2.0) } else { 2.0 / (x - 2.0) };
    -x + f64::sin(3.0 * x) - 1.0, 3.0 * f64::cos(3.0 * x) - 1.0;
    (f64::sin(x) - x) * f64::exp(-x * x), (f64::cos(x) - 1.0 - 2.0 * x * (f64::sin(x) - x)) * f64::exp(-x * x);
};

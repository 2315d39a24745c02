//! The Hansen problems and their derivatives as a Rust programmer would write them.

use std::f64::consts::TAU;

pub struct Native {
    pub value: fn(f64) -> f64,
    pub with_derivative: fn(f64) -> (f64, f64),
}

macro_rules! natives {
    ($x:ident: $($value:expr, $derivative:expr;)*) => {
        [$(Native { value: |$x| $value, with_derivative: |$x| ($value, $derivative) }),*]
    };
}

/// The sum over k = 1..5 of `term(k, (k + 1) x + k)`.
fn series(x: f64, term: impl Fn(f64, f64) -> f64) -> f64 {
    [1.0, 2.0, 3.0, 4.0, 5.0].into_iter().map(|k| term(k, (k + 1.0) * x + k)).sum()
}

pub const HANSEN: [Native; 20] = natives! { x:
    x.powi(6) / 6.0 - 2.08 * x.powi(5) + 0.4875 * x.powi(4) + 7.1 * x.powi(3) - 3.95 * x * x - x + 0.1,
        x.powi(5) - 10.4 * x.powi(4) + 1.95 * x.powi(3) + 21.3 * x * x - 7.9 * x - 1.0;
    x.sin() + (10.0 * x / 3.0).sin(), x.cos() + 10.0 / 3.0 * (10.0 * x / 3.0).cos();
    -series(x, |k, angle| k * angle.sin()), -series(x, |k, angle| k * (k + 1.0) * angle.cos());
    -(16.0 * x * x - 24.0 * x + 5.0) * (-x).exp(), (16.0 * x * x - 56.0 * x + 29.0) * (-x).exp();
    (3.0 * x - 1.4) * (18.0 * x).sin(), 3.0 * (18.0 * x).sin() + 18.0 * (3.0 * x - 1.4) * (18.0 * x).cos();
    -(x + x.sin()) * (-x * x).exp(), (2.0 * x * (x + x.sin()) - 1.0 - x.cos()) * (-x * x).exp();
    x.sin() + (10.0 * x / 3.0).sin() + x.ln() - 0.84 * x + 3.0,
        x.cos() + 10.0 / 3.0 * (10.0 * x / 3.0).cos() + 1.0 / x - 0.84;
    -series(x, |k, angle| k * angle.cos()), series(x, |k, angle| k * (k + 1.0) * angle.sin());
    x.sin() + (2.0 * x / 3.0).sin(), x.cos() + 2.0 / 3.0 * (2.0 * x / 3.0).cos();
    -x * x.sin(), -x.sin() - x * x.cos();
    2.0 * x.cos() + (2.0 * x).cos(), -2.0 * x.sin() - 2.0 * (2.0 * x).sin();
    x.sin().powi(3) + x.cos().powi(3), 3.0 * x.sin() * x.cos() * (x.sin() - x.cos());
    -x.powf(2.0 / 3.0) - (1.0 - x * x).powf(1.0 / 3.0),
        2.0 / 3.0 * (x * (1.0 - x * x).powf(1.0 / 3.0) / (1.0 - x * x) - x.powf(2.0 / 3.0) / x);
    -(-x).exp() * (TAU * x).sin(), (-x).exp() * ((TAU * x).sin() - TAU * (TAU * x).cos());
    (x * x - 5.0 * x + 6.0) / (x * x + 1.0), (5.0 * x * x - 10.0 * x - 5.0) / (x * x + 1.0).powi(2);
    2.0 * (x - 3.0).powi(2) + (x * x / 2.0).exp(), 4.0 * (x - 3.0) + x * (x * x / 2.0).exp();
    x.powi(6) - 15.0 * x.powi(4) + 27.0 * x * x + 250.0, 6.0 * x.powi(5) - 60.0 * x.powi(3) + 54.0 * x;
    if x <= 3.0 { (x - 2.0).powi(2) } else { 2.0 * (x - 2.0).ln() + 1.0 },
        if x <= 3.0 { 2.0 * (x - 2.0) } else { 2.0 / (x - 2.0) };
    -x + (3.0 * x).sin() - 1.0, 3.0 * (3.0 * x).cos() - 1.0;
    (x.sin() - x) * (-x * x).exp(), (x.cos() - 1.0 - 2.0 * x * (x.sin() - x)) * (-x * x).exp();
};

//! The Hansen problems and their derivatives as a Rust programmer would write them.

use std::f64::consts::TAU;

use minorant::{Float, Function};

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

/// The problems on a library of elementary functions.
macro_rules! hansen {
    ($sin:expr, $cos:expr, $exp:expr, $ln:expr, $pow:expr) => {{
        const SIN: fn(f64) -> f64 = $sin;
        const COS: fn(f64) -> f64 = $cos;
        const EXP: fn(f64) -> f64 = $exp;
        const LN: fn(f64) -> f64 = $ln;
        const POW: fn(f64, f64) -> f64 = $pow;
        natives! { x:
            x.powi(6) / 6.0 - 2.08 * x.powi(5) + 0.4875 * x.powi(4) + 7.1 * x.powi(3) - 3.95 * x * x - x + 0.1,
                x.powi(5) - 10.4 * x.powi(4) + 1.95 * x.powi(3) + 21.3 * x * x - 7.9 * x - 1.0;
            SIN(x) + SIN(10.0 * x / 3.0), COS(x) + 10.0 / 3.0 * COS(10.0 * x / 3.0);
            -series(x, |k, angle| k * SIN(angle)), -series(x, |k, angle| k * (k + 1.0) * COS(angle));
            -(16.0 * x * x - 24.0 * x + 5.0) * EXP(-x), (16.0 * x * x - 56.0 * x + 29.0) * EXP(-x);
            (3.0 * x - 1.4) * SIN(18.0 * x), 3.0 * SIN(18.0 * x) + 18.0 * (3.0 * x - 1.4) * COS(18.0 * x);
            -(x + SIN(x)) * EXP(-x * x), (2.0 * x * (x + SIN(x)) - 1.0 - COS(x)) * EXP(-x * x);
            SIN(x) + SIN(10.0 * x / 3.0) + LN(x) - 0.84 * x + 3.0,
                COS(x) + 10.0 / 3.0 * COS(10.0 * x / 3.0) + 1.0 / x - 0.84;
            -series(x, |k, angle| k * COS(angle)), series(x, |k, angle| k * (k + 1.0) * SIN(angle));
            SIN(x) + SIN(2.0 * x / 3.0), COS(x) + 2.0 / 3.0 * COS(2.0 * x / 3.0);
            -x * SIN(x), -SIN(x) - x * COS(x);
            2.0 * COS(x) + COS(2.0 * x), -2.0 * SIN(x) - 2.0 * SIN(2.0 * x);
            SIN(x).powi(3) + COS(x).powi(3), 3.0 * SIN(x) * COS(x) * (SIN(x) - COS(x));
            -POW(x, 2.0 / 3.0) - POW(1.0 - x * x, 1.0 / 3.0),
                2.0 / 3.0 * (x * POW(1.0 - x * x, 1.0 / 3.0) / (1.0 - x * x) - POW(x, 2.0 / 3.0) / x);
            -EXP(-x) * SIN(TAU * x), EXP(-x) * (SIN(TAU * x) - TAU * COS(TAU * x));
            (x * x - 5.0 * x + 6.0) / (x * x + 1.0), (5.0 * x * x - 10.0 * x - 5.0) / (x * x + 1.0).powi(2);
            2.0 * (x - 3.0).powi(2) + EXP(x * x / 2.0), 4.0 * (x - 3.0) + x * EXP(x * x / 2.0);
            x.powi(6) - 15.0 * x.powi(4) + 27.0 * x * x + 250.0, 6.0 * x.powi(5) - 60.0 * x.powi(3) + 54.0 * x;
            if x <= 3.0 { (x - 2.0).powi(2) } else { 2.0 * LN(x - 2.0) + 1.0 },
                if x <= 3.0 { 2.0 * (x - 2.0) } else { 2.0 / (x - 2.0) };
            -x + SIN(3.0 * x) - 1.0, 3.0 * COS(3.0 * x) - 1.0;
            (SIN(x) - x) * EXP(-x * x), (COS(x) - 1.0 - 2.0 * x * (SIN(x) - x)) * EXP(-x * x);
        }
    }};
}

/// On the system's library.
pub const HANSEN: [Native; 20] = hansen!(f64::sin, f64::cos, f64::exp, f64::ln, f64::powf);

/// On minorant's portable functions: what the tape would take if interpreting it were free.
pub const PORTABLE_HANSEN: [Native; 20] = hansen!(
    |x| x.apply(Function::Sin),
    |x| x.apply(Function::Cos),
    |x| x.apply(Function::Exp),
    |x| x.apply(Function::Ln),
    |x, y| Float::pow(&x, &y)
);

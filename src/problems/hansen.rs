//! The 20 problems of Hansen, Jaumard and Lu, "Global optimization of univariate Lipschitz functions: II. New
//! algorithms and computational comparison", Mathematical Programming 55 (1992).

use super::Problem;

/// The formula, the ends, L and M, and the minimisers.
type Row = (&'static str, [&'static str; 2], [&'static str; 2], &'static [f64]);

#[rustfmt::skip]
#[expect(clippy::approx_constant, reason = "a minimiser is data, even where it is pi")]
const ROWS: [Row; 20] = [
    ("x^6/6 - 52/25*x^5 + 39/80*x^4 + 71/10*x^3 - 79/20*x^2 - x + 1/10", ["-1.5", "11"], ["13870", "19004.1"],
        &[10.0]),
    ("sin(x) + sin(10*x/3)", ["2.7", "7.5"], ["4.29", "12.0031"],
        &[5.145735290256128]),
    ("-(1*sin(2*x + 1) + 2*sin(3*x + 2) + 3*sin(4*x + 3) + 4*sin(5*x + 4) + 5*sin(6*x + 5))", ["-10", "10"], ["67", "348.196"],
        &[-6.774576143438901, -0.49139083625931457, 5.791794470920272]),
    ("-(16*x^2 - 24*x + 5)*exp(-x)", ["1.9", "3.9"], ["3", "3.66505"],
        &[2.868033988749895]),
    ("(3*x - 1.4)*sin(18*x)", ["0", "1.2"], ["36", "668.762"],
        &[0.9660858038268509]),
    ("-(x + sin(x))*exp(-x^2)", ["-10", "10"], ["2.5", "4.06098"],
        &[0.6795786600198815]),
    ("sin(x) + sin(10*x/3) + ln(x) - 0.84*x + 3", ["2.7", "7.5"], ["6", "11.9658"],
        &[5.199778371061006]),
    ("-(1*cos(2*x + 1) + 2*cos(3*x + 2) + 3*cos(4*x + 3) + 4*cos(5*x + 4) + 5*cos(6*x + 5))", ["-10", "10"], ["67", "344.501"],
        &[-7.0835064076515595, -0.8003211004719731, 5.482864206707613]),
    ("sin(x) + sin(2*x/3)", ["3.1", "20.4"], ["1.7", "1.39427"],
        &[17.03919894760176]),
    ("-x*sin(x)", ["0", "10"], ["11", "8.39248"],
        &[7.978665712413241]),
    ("2*cos(x) + cos(2*x)", ["-1.57", "6.28"], ["3", "6.00006"],
        &[2.0943951023931957, 4.188790204786391]),
    ("sin(x)^3 + cos(x)^3", ["0", "6.28"], ["2.2", "3.72682"],
        &[3.141592653589793, 4.71238898038469]),
    ("-x^(2/3) - (1 - x^2)^(1/3)", ["0.001", "0.99"], ["8.5", "2222.91"],
        &[0.7071067811865476]),
    ("-exp(-x)*sin(2*pi*x)", ["0", "4"], ["6.5", "33.5699"],
        &[0.22488038589156198]),
    ("(x^2 - 5*x + 6)/(x^2 + 1)", ["-5", "5"], ["6.5", "13.0862"],
        &[2.414213562373095]),
    ("2*(x - 3)^2 + exp(x^2/2)", ["-3", "3"], ["85", "904.18"],
        &[1.590717095770945]),
    ("x^6 - 15*x^4 + 27*x^2 + 250", ["-4", "4"], ["2520", "4854.05"],
        &[-3.0, 3.0]),
    ("if(x <= 3, (x - 2)^2, 2*ln(x - 2) + 1)", ["0", "6"], ["4", "2.00002"],
        &[2.0]),
    ("-x + sin(3*x) - 1", ["0", "6.5"], ["4", "9.00009"],
        &[5.872865501399328]),
    ("(sin(x) - x)*exp(-x^2)", ["-10", "10"], ["1.3", "0.275121"],
        &[1.1951366417566607]),
];

/// The 20 problems of Hansen, Jaumard and Lu (1992).
///
/// Each L reproduces the paper's PKC column; those of problems 3, 8, 11 and 16 are below the true constant.
/// The paper prints no M, so each is the computed maximum of |f''|, rounded up.
pub fn hansen() -> Vec<Problem> {
    let problem = |(number, (formula, ends, constants, minimizers)): (usize, Row)| Problem {
        number,
        formula: formula.to_owned(),
        ends,
        constants,
        minimizers: minimizers.to_vec(),
    };
    (1..).zip(ROWS).map(problem).collect()
}

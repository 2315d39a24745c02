//! Tables 1 to 6 of Lera and Sergeyev, "Acceleration of univariate global optimization algorithms working with
//! Lipschitz functions and Lipschitz first derivatives", SIAM Journal on Optimization 23 (2013).

use minorant::Method;

/// What the paper prints for a method: the trials for each problem, or only their mean.
pub enum Printed {
    Counts([u64; 20]),
    Mean(f64),
}

pub struct Table {
    pub number: u32,
    pub eps: &'static str,
    /// Each method, with the paper's r.
    pub columns: [(Method, &'static str, Printed); 6],
}

#[rustfmt::skip]
pub const HANSEN: [Table; 4] = [
    Table { number: 1, eps: "1e-4", columns: [
        (Method::Pkc, "1.1", Printed::Counts(
            [149, 155, 195, 413, 151, 129, 153, 185, 119, 203, 373, 327, 993, 145, 629, 497, 549, 303, 131, 493])),
        (Method::Ge, "1.1", Printed::Counts(
            [158, 127, 203, 322, 142, 90, 140, 184, 132, 180, 428, 99, 536, 108, 550, 588, 422, 257, 117, 70])),
        (Method::Lt, "1.1", Printed::Counts(
            [37, 36, 145, 45, 46, 84, 41, 126, 44, 43, 74, 71, 73, 43, 62, 79, 100, 44, 39, 70])),
        (Method::PkcLi, "1.1", Printed::Counts(
            [37, 33, 67, 39, 151, 39, 41, 55, 37, 43, 47, 45, 993, 39, 41, 41, 43, 41, 39, 41])),
        (Method::GeLi, "1.1", Printed::Counts(
            [35, 35, 25, 39, 145, 41, 33, 41, 37, 37, 43, 33, 536, 25, 37, 43, 79, 39, 31, 37])),
        (Method::LtLi, "1.1", Printed::Counts(
            [35, 35, 41, 37, 53, 41, 35, 29, 35, 39, 37, 35, 75, 27, 37, 41, 81, 37, 33, 33])),
    ] },
    Table { number: 2, eps: "1e-6", columns: [
        (Method::Pkc, "1.1", Printed::Counts(
            [1681, 1285, 1515, 4711, 1065, 1129, 1599, 1641, 1315, 1625, 4105, 3351, 8057, 1023, 7115, 4003, 5877, 3389, 1417, 2483])),
        (Method::Ge, "1.1", Printed::Counts(
            [1242, 1439, 1496, 3708, 1028, 761, 1362, 1444, 1386, 1384, 3438, 1167, 6146, 1045, 4961, 6894, 4466, 2085, 1329, 654])),
        (Method::Lt, "1.1", Printed::Counts(
            [60, 58, 213, 66, 67, 81, 64, 194, 64, 65, 122, 114, 116, 66, 103, 129, 143, 67, 60, 66])),
        (Method::PkcLi, "1.1", Printed::Counts(
            [55, 53, 89, 63, 59, 63, 65, 81, 61, 59, 71, 67, 8057, 57, 65, 63, 69, 65, 61, 61])),
        (Method::GeLi, "1.1", Printed::Counts(
            [55, 61, 51, 63, 65, 65, 55, 67, 59, 63, 63, 57, 6146, 49, 61, 65, 103, 61, 57, 61])),
        (Method::LtLi, "1.1", Printed::Counts(
            [57, 57, 61, 59, 74, 61, 59, 49, 57, 57, 61, 55, 119, 49, 59, 63, 103, 57, 53, 53])),
    ] },
    Table { number: 3, eps: "1e-4", columns: [
        (Method::Dkc, "1.2", Printed::Counts(
            [15, 10, 48, 14, 17, 22, 10, 44, 10, 9, 24, 19, 197, 13, 55, 66, 51, 5, 11, 22])),
        (Method::Dge, "1.2", Printed::Counts(
            [16, 12, 58, 14, 16, 24, 12, 52, 13, 12, 26, 21, 63, 17, 43, 54, 45, 9, 11, 24])),
        (Method::Dlt, "1.2", Printed::Counts(
            [14, 12, 56, 11, 15, 22, 11, 50, 12, 12, 22, 21, 25, 17, 17, 26, 32, 9, 11, 25])),
        (Method::DkcLi, "1.2", Printed::Counts(
            [15, 10, 57, 14, 17, 21, 11, 45, 10, 9, 26, 19, 37, 14, 43, 49, 33, 5, 11, 19])),
        (Method::DgeLi, "1.2", Printed::Counts(
            [16, 13, 27, 14, 20, 25, 13, 25, 13, 12, 25, 23, 45, 20, 33, 45, 39, 9, 11, 23])),
        (Method::DltLi, "1.2", Printed::Counts(
            [15, 13, 25, 11, 18, 21, 11, 25, 13, 12, 21, 21, 26, 20, 18, 26, 27, 9, 11, 25])),
    ] },
    Table { number: 4, eps: "1e-6", columns: [
        (Method::Dkc, "1.2", Printed::Counts(
            [22, 12, 57, 19, 21, 26, 12, 48, 12, 11, 37, 27, 308, 16, 87, 101, 73, 5, 13, 24])),
        (Method::Dge, "1.2", Printed::Counts(
            [22, 16, 69, 19, 19, 27, 16, 61, 16, 16, 37, 31, 93, 21, 66, 81, 66, 14, 15, 27])),
        (Method::Dlt, "1.2", Printed::Counts(
            [16, 16, 66, 16, 18, 26, 15, 60, 15, 16, 29, 28, 29, 21, 21, 28, 38, 14, 15, 27])),
        (Method::DkcLi, "1.2", Printed::Counts(
            [22, 12, 63, 19, 21, 27, 13, 49, 12, 11, 37, 29, 55, 17, 67, 65, 51, 5, 13, 25])),
        (Method::DgeLi, "1.2", Printed::Counts(
            [22, 17, 37, 20, 24, 28, 18, 33, 16, 17, 35, 31, 61, 25, 51, 63, 61, 14, 15, 28])),
        (Method::DltLi, "1.2", Printed::Counts(
            [17, 17, 35, 17, 22, 28, 16, 33, 16, 17, 29, 27, 30, 25, 22, 28, 39, 14, 15, 28])),
    ] },
];

#[rustfmt::skip]
pub const PINTER: [Table; 4] = [
    Table { number: 5, eps: "1e-4", columns: [
        (Method::Pkc, "1.1", Printed::Mean(400.54)),
        (Method::Ge, "1.1", Printed::Mean(167.63)),
        (Method::Lt, "1.1", Printed::Mean(47.28)),
        (Method::PkcLi, "1.1", Printed::Mean(44.82)),
        (Method::GeLi, "1.1", Printed::Mean(40.22)),
        (Method::LtLi, "1.3", Printed::Mean(38.88)),
    ] },
    Table { number: 5, eps: "1e-6", columns: [
        (Method::Pkc, "1.1", Printed::Mean(2928.48)),
        (Method::Ge, "1.1", Printed::Mean(1562.27)),
        (Method::Lt, "1.1", Printed::Mean(70.21)),
        (Method::PkcLi, "1.1", Printed::Mean(65.7)),
        (Method::GeLi, "1.2", Printed::Mean(62.96)),
        (Method::LtLi, "1.2", Printed::Mean(60.04)),
    ] },
    Table { number: 6, eps: "1e-4", columns: [
        (Method::Dkc, "1.1", Printed::Mean(125.85)),
        (Method::Dge, "1.1", Printed::Mean(87.53)),
        (Method::Dlt, "1.1", Printed::Mean(49.0)),
        (Method::DkcLi, "1.1", Printed::Mean(43.72)),
        (Method::DgeLi, "1.1", Printed::Mean(38.46)),
        (Method::DltLi, "1.1", Printed::Mean(28.5)),
    ] },
    Table { number: 6, eps: "1e-6", columns: [
        (Method::Dkc, "1.1", Printed::Mean(170.65)),
        (Method::Dge, "1.1", Printed::Mean(121.01)),
        (Method::Dlt, "1.1", Printed::Mean(53.53)),
        (Method::DkcLi, "1.1", Printed::Mean(62.88)),
        (Method::DgeLi, "1.1", Printed::Mean(58.61)),
        (Method::DltLi, "1.1", Printed::Mean(40.57)),
    ] },
];

//! The functions in lanes against MPFR, and the bits of a pass on any hardware.

use fearless_simd::Level;
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::block::{Block, ROWS};
use super::body::{Outside, Request, plan};
use super::elementary as near;
use super::pass::{Hardware, run};
use crate::formula::{Bindings, Formula};
use crate::functions::Extent;
use crate::interval::{Interval, Regularity};
use crate::rug::Float as Real;
use crate::tape::{Column, Folding};

const BITS: u32 = 160;
const UNIT: f64 = f64::EPSILON / 2.0;
const SAMPLES: usize = 20_000;

struct Draws(TestRng);

impl Draws {
    fn new() -> Self {
        Self(TestRng::deterministic_rng(RngAlgorithm::ChaCha))
    }

    fn between(&mut self, lo: f64, hi: f64) -> f64 {
        lo + (hi - lo) * (self.0.next_u64() >> 11) as f64 * UNIT
    }

    /// A number of either sign whose size is 2 to a power in this range.
    fn of_size(&mut self, least: f64, most: f64) -> f64 {
        self.between(least, most).exp2().copysign(self.between(-1.0, 1.0))
    }
}

fn real(x: f64) -> Real {
    Real::with_val(BITS, x)
}

/// The greatest error in units of u, relative to the `size` of the true value at each argument.
fn worst_error(
    arguments: &[f64],
    near: impl Fn(f64) -> f64,
    exact: fn(Real) -> Real,
    size: fn(f64, f64) -> f64,
) -> f64 {
    let error = |&x: &f64| {
        let exact = exact(real(x));
        let miss = (real(near(x)) - &exact).abs().to_f64();
        if miss == 0.0 { 0.0 } else { miss / size(x, exact.to_f64()) / UNIT }
    };
    arguments.iter().map(error).max_by(f64::total_cmp).unwrap()
}

/// Random arguments, and those at and around the places where the reduction changes or cancels.
fn arguments(
    anywhere: impl Fn(&mut Draws) -> f64,
    seams: impl Iterator<Item = f64>,
    allows: fn(f64) -> bool,
) -> Vec<f64> {
    let mut draws = Draws::new();
    let mut all: Vec<f64> = (0..SAMPLES).map(|_| anywhere(&mut draws)).collect();
    all.extend((0..SAMPLES).map(|_| draws.between(-2.0, 2.0)));
    all.extend((0..SAMPLES / 10).map(|_| draws.of_size(-400.0, 0.0)));
    for seam in seams {
        all.extend([seam.next_down(), seam, seam.next_up(), seam * (1.0 + draws.of_size(-50.0, -5.0))]);
    }
    all.retain(|&x| allows(x));
    all
}

#[test]
fn each_function_keeps_to_its_derived_error() {
    use std::f64::consts::{FRAC_PI_4, LN_2, SQRT_2};
    let relative = |_, value: f64| value.abs();
    let exponents = arguments(
        |draws| draws.between(near::LEAST_EXPONENT, near::MOST_EXPONENT),
        (-2100..2100).map(|halves| f64::from(halves) * LN_2 / 2.0).chain([near::MOST_EXPONENT]),
        |x| (near::LEAST_EXPONENT..=near::MOST_EXPONENT).contains(&x),
    );
    let seams =
        || (-2044..2048).map(|halves| 2_f64.powi(halves >> 1) * if halves & 1 == 0 { 1.0 } else { SQRT_2 });
    let positive = arguments(
        |draws| draws.of_size(-1022.0, 1023.9).abs(),
        seams().chain((1..53).map(|bit| 1.0 - 0.5_f64.powi(bit))).chain([f64::MAX]),
        f64::is_normal,
    );
    let positive: Vec<f64> = positive.into_iter().map(f64::abs).collect();
    let above_minus_one = arguments(
        |draws| draws.of_size(-60.0, 60.0),
        seams().flat_map(|seam| [seam, -seam, seam - 1.0]),
        |x| x > -1.0 && x.abs() > 1e-140 && x.is_finite(),
    );
    let angles = arguments(
        |draws| draws.of_size(-2.0, 26.6),
        (0..2000)
            .flat_map(|eighths| [eighths, 127_000_000 - eighths])
            .map(|eighths| f64::from(eighths) * FRAC_PI_4),
        |x| x.abs() <= near::MOST_ANGLE,
    );
    let measured = [
        ("exp", worst_error(&exponents, near::exp, Real::exp, relative), near::EXP_ERROR),
        (
            "expm1",
            worst_error(&exponents, near::expm1, Real::exp_m1, |_, value| value.abs().max(1e-140)),
            near::EXPM1_ERROR,
        ),
        ("ln", worst_error(&positive, near::ln, Real::ln, relative), near::LN_ERROR),
        ("ln_1p", worst_error(&above_minus_one, near::ln_1p, Real::ln_1p, relative), near::LN_1P_ERROR),
        (
            "sin",
            worst_error(&angles, |x| near::sin_cos(x).0, Real::sin, |x, _| x.abs().min(1.0)),
            near::WAVE_ERROR,
        ),
        ("cos", worst_error(&angles, |x| near::sin_cos(x).1, Real::cos, |_, _| 1.0), near::WAVE_ERROR),
    ];
    for (name, error, bound) in measured {
        eprintln!("{name} errs by {error:.2} of {bound}");
        assert!(error <= bound, "{name} errs by {error} units, over {bound}");
    }
}

/// Intervals from points to wide ones, at each of which `place` puts the middle.
fn block_around(draws: &mut Draws, place: &impl Fn(&mut Draws) -> f64, widest: f64) -> Block {
    let middles: Vec<f64> = (0..ROWS).map(|_| place(draws)).collect();
    let radii: Vec<f64> =
        middles.iter().map(|middle| (middle * draws.of_size(-70.0, 0.0) * widest).abs()).collect();
    let column = |values: Vec<f64>| {
        let mut block = Block::filled(&Interval::int(0));
        block.load(&Column::Doubles(values), 0);
        block
    };
    let (middles, radii, mut unit) =
        (column(middles), column(radii), Block::filled(&Interval::new(-1.0, 1.0)));
    let mut reach = unit.clone();
    reach.multiply(&radii, &unit);
    unit.add(&middles, &reach);
    if widest == 0.0 { middles } else { unit }
}

fn samples(bounds: &Interval<f64>) -> [f64; 4] {
    [bounds.lo, bounds.hi, bounds.middle(), bounds.clamp(0.0)]
}

#[test]
fn each_operation_holds_its_true_values() {
    type Operation = fn(&mut Block, &Block, &Block) -> Regularity;
    type Case = (&'static str, Operation, fn(Real, Real) -> Real, fn(&mut Draws) -> f64);
    let (any, modest) =
        (|draws: &mut Draws| draws.of_size(-600.0, 400.0), |draws: &mut Draws| draws.of_size(-8.0, 7.0));
    let positive = |draws: &mut Draws| draws.of_size(-60.0, 60.0).abs();
    let cases: [Case; 16] = [
        ("add", Block::add, |a, b| a + b, modest),
        ("subtract", Block::subtract, |a, b| a - b, modest),
        ("multiply", Block::multiply, |a, b| a * b, any),
        ("min", Block::min, |a, b| a.min(&b), modest),
        ("max", Block::max, |a, b| a.max(&b), modest),
        ("negate", |out, a, _| out.negate(a), |a, _| -a, any),
        ("abs", |out, a, _| out.abs(a), |a, _| a.abs(), any),
        ("square", |out, a, _| out.square(a), |a, _| a.square(), any),
        ("reciprocal", |out, a, _| out.reciprocal(a), |a, _| a.recip(), modest),
        ("exp", |out, a, _| out.exp(a), |a, _| a.exp(), |draws| draws.between(-900.0, 300.0)),
        ("expm1", |out, a, _| out.expm1(a), |a, _| a.exp_m1(), modest),
        ("ln", |out, a, _| out.ln(a), |a, _| a.ln(), positive),
        ("ln_1p", |out, a, _| out.ln_1p(a), |a, _| a.ln_1p(), positive),
        ("sqrt", |out, a, _| out.sqrt(a), |a, _| a.sqrt(), positive),
        ("sin", |out, a, b| out.sin_cos(&mut b.clone(), a), |a, _| a.sin(), modest),
        ("cos", |out, a, b| b.clone().sin_cos(out, a), |a, _| a.cos(), modest),
    ];
    let mut draws = Draws::new();
    for (name, operation, exact, place) in cases {
        let mut successes = 0;
        for widest in [0.0, 0.9, 20.0].repeat(12) {
            let (a, b) = (block_around(&mut draws, &place, widest), block_around(&mut draws, &place, widest));
            let mut out = a.clone();
            if operation(&mut out, &a, &b) != Regularity::Smooth {
                continue;
            }
            successes += 1;
            for row in 0..ROWS {
                let bounds = out.row(row);
                for (x, y) in
                    samples(&a.row(row)).into_iter().flat_map(|x| samples(&b.row(row)).map(|y| (x, y)))
                {
                    let value = exact(real(x), real(y));
                    assert!(
                        bounds.lo <= value && value <= bounds.hi,
                        "{name} of {x:e} and {y:e} is not in {bounds:?}"
                    );
                }
            }
        }
        assert!(successes >= 24, "{name} succeeded {successes} times");
    }
}

#[test]
fn an_operation_fails_outside_its_domain_and_range() {
    type Case = (fn(&mut Block, &Block) -> Regularity, f64, f64);
    let cases: [Case; 9] = [
        (Block::ln, 0.0, 1.0),
        (Block::ln, 1e-310, 1.0),
        (Block::ln_1p, -1.0, 0.0),
        (Block::sqrt, -1e-300, 1.0),
        (Block::reciprocal, -1.0, 1.0),
        (Block::exp, 0.0, 3000.0),
        (Block::expm1, 0.0, 3000.0),
        (Block::square, 1.0, 1e200),
        (|out, a| out.sin_cos(&mut a.clone(), a), 1e12, 1e12),
    ];
    for (operation, lo, hi) in cases {
        let operand = Block::filled(&Interval::new(lo, hi));
        assert_eq!(operation(&mut operand.clone(), &operand), Regularity::Partial, "on [{lo}, {hi}]");
    }
}

#[test]
fn the_bits_are_the_same_for_any_lanes_and_threads() {
    let mut draws = Draws::new();
    let mut data: Vec<f64> = (0..9_001).map(|_| draws.between(0.1, 9.0)).collect();
    // Its block fails.
    data[5_000] = -1.0;
    let term =
        "ln(y)*sin(x*y) + log1p(exp(x/y)) + sqrt(y^2 + x) + abs(y - x) + expm1(x*y)/(x + y^2) + erf(x*y)";
    let formula = Formula::parse_in(&format!("sum({term})"), &Bindings::new().list("y", data)).unwrap();
    let tape = &*formula.program.tape;
    let folding = (0..tape.instructions.len()).find_map(|place| Folding::at(tape, place)).unwrap();
    let outside = |register| {
        let [value, slope] = match register == tape.variable {
            true => [Interval::new(0.5, 0.6), Interval::int(1)],
            false => [Interval::int(2), Interval::int(0)],
        };
        Some(Outside { shift: 0, views: vec![vec![value, slope, Interval::int(0)]] })
    };
    let request =
        Request { terms: 3, views: 1, extent: Extent::Box, offset: None, bins: None, outside: &outside };
    let (plan, ..) = plan(&folding, &request).unwrap();
    let on = |lanes, threads| {
        let totals = run(&plan, &tape.columns, folding.rows, Hardware { lanes, threads });
        let bits: Vec<_> = totals.sums.iter().map(|sum| [sum.lo, sum.hi].map(f64::to_bits)).collect();
        assert!(totals.sums.iter().all(Interval::is_bounded));
        (bits, totals.regularity, totals.left_out)
    };
    let plainest = on(Level::baseline(), 1);
    assert_eq!((plainest.1, plainest.2.len()), (Regularity::Continuous, 1));
    for (lanes, threads) in [(Level::new(), 1), (Level::new(), 2), (Level::new(), 7), (Level::baseline(), 3)]
    {
        assert_eq!(on(lanes, threads), plainest, "{lanes:?} on {threads} threads");
    }
}

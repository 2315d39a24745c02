//! The functions that MPFR lacks, for both of the tests' oracles: `tests/all/laws/oracle.rs` includes this file too.
//!
//! They share no code with the crate, and where they can, no method either. Each is a plain series or Newton's method,
//! with enough spare bits to outrun its cancellation.

use super::rug::Float as Real;
use super::rug::float::Constant;
use super::rug::ops::Pow;

const SPARE_BITS: u32 = 64;
const MOST_NEWTON_STEPS: usize = 200;

/// The function of this name, at the precision of its arguments. It is NaN where it is undefined.
pub fn apply(name: &str, arguments: &[Real]) -> Real {
    let bits = arguments[0].prec();
    let arguments: Vec<_> = arguments.iter().map(|argument| widened(argument, SPARE_BITS)).collect();
    Real::with_val(bits, value(name, &arguments).unwrap_or_else(|| Real::with_val(bits, f64::NAN)))
}

fn value(name: &str, arguments: &[Real]) -> Option<Real> {
    let order = arguments[0].to_f64() as i32;
    Some(match (name, arguments) {
        ("bessely", [_, x]) => (*x > 0).then(|| x.clone().yn(order))?,
        ("besseli", [_, x]) => mirrored(x, order, |x| bessel_i(order.abs(), x)),
        ("besselk", [_, x]) => (*x > 0).then(|| bessel_k(order.abs(), x))?,
        ("sphericalj", [_, x]) => mirrored(x, order, |x| spherical_j(order, x)),
        ("sphericaly", [_, x]) => (*x != 0).then(|| mirrored(x, order + 1, |x| spherical(order, x, 1)))?,
        ("lambertw", [x]) => lambert(x, 0)?,
        ("lambertw", [x, branch]) => lambert(x, branch.to_f64() as i32)?,
        ("wrightomega", [x]) => product_log(x, if *x > 1 { x.clone() } else { x.clone().exp() }),
        ("erfinv", [p]) => (p.clone().abs() < 1).then(|| mirrored(p, 1, inverse_erf))?,
        ("erfcinv", [q]) => inverse_erfc(q)?,
        ("norminv", [p]) => -inverse_erfc(&(p.clone() * 2_u8))? * like(p, 2.0).sqrt(),
        ("norminv", [_, mean, spread]) if *spread > 0 => value(name, &arguments[..1])? * spread + mean,
        ("norminv", [_, _, _]) => return None,
        ("erfcx", [x]) => scaled_erfc(x),
        ("gammap", [a, x]) => (*x >= 0).then(|| incomplete_gamma(a, x).0)?,
        ("gammaq", [a, x]) => (*x >= 0).then(|| incomplete_gamma(a, x).1)?,
        ("betareg", [a, b, x]) => (*x >= 0 && *x <= 1).then(|| incomplete_beta(a, b, x))?,
        ("stirlerr", [x]) => (*x > 0).then(|| stirling_error(x))?,
        ("atan2", [v, u]) if v.is_zero() => (*u != 0).then(|| pi(u) * u8::from(*u < 0))?,
        ("atan2", [v, u]) => v.clone().atan2(u),
        ("round", [x]) => x.clone().round(),
        ("mod", [u, v]) => match u.clone() % v {
            rest if !rest.is_zero() && (rest < 0) != (*v < 0) => rest + v,
            rest => rest,
        },
        ("factorial", [x]) => gamma(widened(x, size(x).unsigned_abs()) + 1_u8)?,
        ("choose", [u, v]) => binomial(u, v)?,
        _ => panic!("the oracle lacks {name}"),
    })
}

fn widened(x: &Real, more_bits: u32) -> Real {
    Real::with_val(x.prec() + more_bits, x)
}

fn like(x: &Real, value: f64) -> Real {
    Real::with_val(x.prec(), value)
}

fn pi(x: &Real) -> Real {
    Real::with_val(x.prec(), Constant::Pi)
}

/// The binary exponent.
fn size(x: &Real) -> i32 {
    x.get_exp().unwrap_or(0)
}

fn is_negligible(term: &Real, whole: &Real) -> bool {
    term.is_zero() || i64::from(size(term)) < i64::from(size(whole)) - i64::from(whole.prec())
}

/// An even or an odd function, as `parity` is, from a `rule` for an argument that is not negative.
fn mirrored(x: &Real, parity: i32, rule: impl Fn(&Real) -> Real) -> Real {
    let value = rule(&x.clone().abs());
    if *x < 0 && parity % 2 != 0 { -value } else { value }
}

/// 1 + r_1 + r_1 r_2 + ..., with at least `least` terms and up to the first that is negligible.
fn series(x: &Real, least: i32, ratio: impl Fn(i32) -> Real) -> Real {
    let (mut term, mut sum) = (like(x, 1.0), like(x, 1.0));
    for k in 1.. {
        term *= ratio(k);
        sum += &term;
        if k >= least && is_negligible(&term, &sum) {
            break;
        }
    }
    sum
}

fn newton(mut x: Real, step: impl Fn(&Real) -> Real) -> Real {
    for _ in 0..MOST_NEWTON_STEPS {
        let change = step(&x);
        x -= &change;
        // The next step would be about the square of this one.
        if is_negligible(&(change >> (x.prec() / 4)), &x) {
            return x;
        }
    }
    panic!("Newton's method does not settle near {x}")
}

/// I_ν over its first term. For a negative ν the terms may rise again, up to the one of order -ν.
fn bessel_series(nu: &Real, x: &Real) -> Real {
    let quarter_square = x.clone().square() / 4_u8;
    series(x, 2 - nu.to_f64() as i32, |k| quarter_square.clone() / k / (nu.clone() + k))
}

/// e^(sign x)/sqrt(2x) times Hankel's series, if x is so large that its terms become negligible.
fn hankel(order: i32, x: &Real, sign: i32) -> Option<Real> {
    let ratio = |k: i32| like(x, f64::from(sign * ((2 * k - 1).pow(2) - 4 * order * order))) / x / (8 * k);
    let is_large = *x > x.prec() + 10 * order as u32;
    is_large.then(|| series(x, 1, ratio) * (x.clone() * sign).exp() / (x.clone() * 2_u8).sqrt())
}

fn bessel_i(order: i32, x: &Real) -> Real {
    match hankel(order, x, 1) {
        Some(far) => far / pi(x).sqrt(),
        None => {
            (1..=order).fold(bessel_series(&like(x, order.into()), x), |product, k| product * x / (2 * k))
        }
    }
}

/// pi (I_-ν - I_ν)/(2 sin(pi ν)), for a ν next to the order.
fn bessel_k(order: i32, x: &Real) -> Real {
    if let Some(far) = hankel(order, x, -1) {
        return far * pi(x).sqrt();
    }
    let bits = x.prec();
    let x = widened(x, bits + 3 * x.to_f64() as u32);
    let nu = (like(&x, 1.0) >> bits) + order;
    // Γ(1 - ν) comes from Γ(1 + ν) by reflection, and that from its Taylor series at 1, since MPFR's own is slow here.
    let offset = nu.clone() - order;
    let mut logarithm = -offset.clone() * Real::with_val(x.prec(), Constant::Euler);
    for k in 2..=x.prec() / bits {
        logarithm += (-offset.clone()).pow(k) / k * Real::with_val(x.prec(), Real::zeta_u(k));
    }
    let factorial = (1..=order).fold(logarithm.exp(), |product, k| product * (offset.clone() + k));
    let lead = (x.clone() / 2_u8).pow(&nu) / factorial;
    let sine = (pi(&x) * offset).sin() * (1 - 2 * (order % 2));
    let regular = lead.clone() * bessel_series(&nu, &x) * pi(&x) / sine;
    (bessel_series(&-nu.clone(), &x) / lead / nu - regular) / 2_u8
}

/// j_n for no `quarter_turns`, and y_n for one, as a finite sum of waves: DLMF 10.49.2 and 10.49.4.
fn spherical(order: i32, x: &Real, quarter_turns: i32) -> Real {
    let x = widened(x, 4 * order as u32);
    let (sine, cosine) = (x.clone().sin(), x.clone().cos());
    let waves = [sine.clone(), cosine.clone(), -sine, -cosine];
    let (mut weight, mut sum) = (x.clone().recip(), like(&x, 0.0));
    for k in 0..=order {
        sum += weight.clone() * &waves[(k - order - quarter_turns).rem_euclid(4) as usize];
        weight = weight * ((order + k + 1) * (order - k)) / (2 * k + 2) / &x;
    }
    sum
}

fn spherical_j(order: i32, x: &Real) -> Real {
    if *x > order + 1 {
        return spherical(order, x, 0);
    }
    let x = widened(x, 2 * order as u32);
    let sum = series(&x, 1, |k| -x.clone().square() / (2 * k * (2 * (order + k) + 1)));
    (1..=order).fold(sum, |product, k| product * &x / (2 * k + 1))
}

/// The w near `start` with w + ln |w| = `logarithm`. That is concave, so Newton's steps soon keep one direction.
fn product_log(logarithm: &Real, start: Real) -> Real {
    if start.is_zero() {
        return start;
    }
    newton(start, |w| (w.clone().abs().ln() + w - logarithm) * w / (w.clone() + 1_u8))
}

fn lambert(x: &Real, branch: i32) -> Option<Real> {
    // Half of the bits are lost next to the branch point.
    let x = widened(x, x.prec());
    let (logarithm, excess) = (x.clone().abs().ln(), like(&x, 1.0).exp() * &x + 1_u8);
    if excess < 0 || (branch == -1 && x >= 0) {
        return None;
    }
    let start = match branch {
        _ if x < -0.25 => (excess * 2_u8).sqrt() * (2 * branch + 1) - 1_u8,
        0 => x.clone().ln_1p(),
        _ => logarithm.clone() - (-logarithm.clone()).ln(),
    };
    Some(product_log(&logarithm, start))
}

/// For a `p` from 0 up to 1.
fn inverse_erf(p: &Real) -> Real {
    if *p > 0.5 {
        return inverse_tail(&(1_u8 - p.clone()));
    }
    newton(p.clone(), |y| (y.clone().erf() - p) * y.clone().square().exp() * pi(p).sqrt() / 2_u8)
}

/// The inverse of erfc below 1/2. The logarithm of erfc is concave.
fn inverse_tail(q: &Real) -> Real {
    let level = q.clone().ln();
    newton((-level.clone()).sqrt(), |y| {
        let scaled = scaled_erfc(y);
        (y.clone().square() - scaled.clone().ln() + &level) * scaled * pi(q).sqrt() / 2_u8
    })
}

fn inverse_erfc(q: &Real) -> Option<Real> {
    (*q > 0 && *q < 2)
        .then(|| if *q < 0.5 { inverse_tail(q) } else { mirrored(&(1_u8 - q.clone()), 1, inverse_erf) })
}

fn scaled_erfc(x: &Real) -> Real {
    let square = x.clone().square();
    if *x < 0 || square < x.prec() {
        return square.exp() * x.clone().erfc();
    }
    series(x, 1, |k| like(x, 0.5 - f64::from(k)) / &square) / x / pi(x).sqrt()
}

/// P and Q. Far out Q comes from its asymptotic series, and elsewhere P from its power series.
fn incomplete_gamma(a: &Real, x: &Real) -> (Real, Real) {
    let weight = |a: &Real, x: &Real| (x.clone().ln() * a - x).exp() / a.clone().gamma();
    if *x > 2.0 * (a.to_f64() + f64::from(x.prec())) {
        let upper = weight(a, x) / x * series(x, 1, |k| (a.clone() - k) / x);
        return (1_u8 - upper.clone(), upper);
    }
    let cancelled = 2 * x.to_f64() as u32;
    let (a, x) = (widened(a, cancelled), widened(x, cancelled));
    let lower = weight(&a, &x) / &a * series(&x, 1, |k| x.clone() / (a.clone() + k));
    (lower.clone(), 1_u8 - lower)
}

/// The hypergeometric series of DLMF 8.17.8, from whichever end is nearer.
fn incomplete_beta(a: &Real, b: &Real, x: &Real) -> Real {
    let total = a.clone() + b;
    if *x > 0.5 {
        let [a, b, x] = [a, b, x].map(|number| widened(number, total.to_f64() as u32));
        return 1_u8 - incomplete_beta(&b, &a, &(1_u8 - x));
    }
    let beta = a.clone().gamma() * b.clone().gamma() / total.clone().gamma();
    let weight = x.clone().pow(a) * (1_u8 - x.clone()).pow(b) / a / beta;
    weight * series(x, 1, |k| (total.clone() + (k - 1)) * x / (a.clone() + k))
}

fn stirling_error(x: &Real) -> Real {
    let x = widened(x, 2 * size(x).max(0) as u32);
    x.clone().ln_gamma() - (x.clone() - 0.5_f64) * x.clone().ln() + &x - (pi(&x) * 2_u8).ln() / 2_u8
}

fn gamma(x: Real) -> Option<Real> {
    (x > 0 || !x.is_integer()).then(|| x.gamma())
}

/// It is 0 where only a divisor has a pole. The tests have a negative u only with a constant v.
fn binomial(u: &Real, v: &Real) -> Option<Real> {
    let more_bits = size(u).unsigned_abs() + size(v).unsigned_abs();
    let (u, v) = (widened(u, more_bits), widened(v, more_bits));
    if u < 0 && v >= 0 && v.is_integer() {
        let factors = (0..v.to_f64() as i32).map(|k| (u.clone() - k) / (k + 1));
        return Some(factors.fold(like(&u, 1.0), |product, factor| product * factor));
    }
    let logarithm = |x: Real| (x > -1 || !x.is_integer()).then(|| (x + 1_u8).ln_abs_gamma());
    let (mut total, mut sign) = logarithm(u.clone())?;
    for divisor in [u.clone() - &v, v] {
        let Some((size, own_sign)) = logarithm(divisor) else { return Some(like(&u, 0.0)) };
        (total, sign) = (total - size, if own_sign.is_lt() { sign.reverse() } else { sign });
    }
    Some(total.exp() * sign as i32)
}

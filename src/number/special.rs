//! The gamma and Bessel families.
//!
//! What pxfm or MPFR lacks is computed here, once for values and for bounds: a [`Field`] is either.

use super::{Float, Function, Round};

/// A special function of one argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Special {
    Gamma,
    /// The logarithm of the gamma function's magnitude.
    LogGamma,
    /// The derivatives of `LogGamma`, of which order 0 is the digamma function.
    Polygamma(u16),
    /// Of the first kind.
    Bessel(u16),
}

impl Special {
    /// J of any whole order, and whether it must be negated: J of order -n is (-1)^n times J of order n.
    pub(crate) fn bessel(order: i32) -> (Self, bool) {
        (Self::Bessel(order.unsigned_abs() as u16), order < 0 && order % 2 != 0)
    }
}

/// Numbers, or intervals around them.
pub(crate) trait Field: Clone {
    fn int(value: i32, bits: u32) -> Self;
    fn add(&self, other: &Self) -> Self;
    fn sub(&self, other: &Self) -> Self;
    fn mul(&self, other: &Self) -> Self;
    fn div(&self, other: &Self) -> Self;
    /// Something between this and `other`.
    fn or(&self, other: &Self) -> Self;
    /// The base-2 logarithm of the magnitude. It only decides how many terms to take.
    fn size(&self) -> f64;

    fn powi(&self, exponent: u32) -> Self {
        if exponent <= 1 {
            return self.clone();
        }
        let half = self.powi(exponent / 2);
        if exponent.is_multiple_of(2) { half.mul(&half) } else { half.mul(&half).mul(self) }
    }
}

#[derive(Clone)]
struct Nearest<F>(F);

impl<F: Float> Field for Nearest<F> {
    fn int(value: i32, bits: u32) -> Self {
        Self(F::from_double(value.into(), bits, Round::Nearest))
    }

    fn add(&self, other: &Self) -> Self {
        Self(self.0.add_near(&other.0))
    }

    fn sub(&self, other: &Self) -> Self {
        Self(self.0.sub_near(&other.0))
    }

    fn mul(&self, other: &Self) -> Self {
        Self(self.0.mul_near(&other.0))
    }

    fn div(&self, other: &Self) -> Self {
        Self(self.0.div_near(&other.0))
    }

    fn or(&self, _: &Self) -> Self {
        self.clone()
    }

    fn size(&self) -> f64 {
        self.0.log2_size()
    }
}

/// The sum of (x + k)^-s over k from 0 up, for x > 0 and s > 1, by the formula of Euler and Maclaurin.
/// Every derivative of the summand keeps its sign, so the sum lies between any two successive partial sums.
fn hurwitz<T: Field>(s: i32, x: &T, bits: u32) -> T {
    let int = |value| T::int(value, bits);
    // From here on the correction terms fall below 2^-bits before they grow again.
    let settled = f64::from(s + bits as i32 / 3);
    // For a high order, the terms themselves are that small much sooner.
    let start = settled.min((x.size() + f64::from(bits) / f64::from(s)).exp2() + 1.0);
    let skipped = (start - x.size().exp2()).max(0.0).ceil() as i32;
    let term = |k: i32| int(1).div(&x.add(&int(k))).powi(s as u32);
    let (y, last) = (x.add(&int(skipped)), term(skipped));
    let integral = int(1).div(&y).powi(s as u32 - 1).div(&int(s - 1));
    let mut sum = integral.add(&last.div(&int(2)));
    // ratios[j - 1] is |B(2j)| / (2j)!, and (2j + 1) times each is the convolution of those before it.
    let mut ratios = vec![int(1).div(&int(12))];
    let mut derivative = last.mul(&int(s)).div(&y);
    let negligible = sum.size().max(-f64::from(s) * x.size()) - f64::from(bits);
    for j in 1_i32.. {
        let correction = derivative.mul(&ratios[j as usize - 1]);
        let next = sum.add(&correction);
        let is_wanted = correction.size() > negligible && j < bits as i32;
        if !is_wanted {
            sum = sum.or(&next);
            break;
        }
        let pairs = ratios.iter().zip(ratios.iter().rev());
        ratios.push(pairs.fold(int(0), |total, (a, b)| total.add(&a.mul(b))).div(&int(2 * j + 3)));
        derivative = derivative.mul(&int(1 - s - 2 * j)).div(&y).mul(&int(s + 2 * j)).div(&y);
        sum = next;
    }
    (0..skipped).rev().fold(sum, |sum, k| sum.add(&term(k)))
}

/// The polygamma function of an order above 0. For a negative `x`, `floor` must be given.
pub(crate) fn polygamma<T: Field>(order: u16, x: &T, floor: Option<&T>, bits: u32) -> T {
    let (s, one) = (i32::from(order) + 1, T::int(1, bits));
    let sum = match floor {
        None => hurwitz(s, x, bits),
        // The terms left of zero are those from 1 - fraction up to 1 - x, mirrored.
        Some(floor) => {
            let mirrored = hurwitz(s, &floor.add(&one).sub(x), bits).sub(&hurwitz(s, &one.sub(x), bits));
            let rest = hurwitz(s, &x.sub(floor), bits);
            if s % 2 == 0 { rest.add(&mirrored) } else { rest.sub(&mirrored) }
        }
    };
    (1..s).fold(T::int(0, bits).sub(&sum), |product, k| product.mul(&T::int(-k, bits)))
}

/// J of an order above 1 at a positive `x`, from `first`, which is J0 and J1 there. `whole` is x rounded down.
///
/// The recurrence is stable upward while the order is below x. Above x it gives the ratios of successive
/// orders downward, each of which lies between 0 and 1.
pub(crate) fn bessel<T: Field>(order: u16, x: &T, whole: f64, first: [T; 2], bits: u32) -> T {
    let (order, int) = (i32::from(order), |value| T::int(value, bits));
    let (turn, factor) = (order.min(whole as i32).max(1), |k: i32| int(2 * k).div(x));
    let [_, at_turn] =
        (1..turn).fold(first, |[before, last], k| [last.clone(), factor(k).mul(&last).sub(&before)]);
    if turn == order {
        return at_turn;
    }
    let (mut ratio, mut product) = (int(0).or(&int(1)), at_turn);
    for k in (turn + 1..=2 * order + bits as i32).rev() {
        ratio = int(1).div(&factor(k).sub(&ratio));
        if k <= order {
            product = product.mul(&ratio);
        }
    }
    product
}

/// Whether `x` is 0 or a negative integer, where the gamma family has its poles.
pub(crate) fn is_gamma_pole<F: Float>(x: &F) -> bool {
    !x.above_zero() && x.is_integer()
}

pub(super) fn polygamma_near<F: Float>(order: u16, x: &F) -> F {
    let floor = x.below_zero().then(|| Nearest(x.apply(Function::Floor)));
    polygamma(order, &Nearest(x.clone()), floor.as_ref(), x.bits()).0
}

pub(super) fn of_double(special: Special, x: f64) -> f64 {
    match special {
        _ if x.is_nan() => x,
        Special::Bessel(0) => pxfm::f_j0(x),
        Special::Bessel(1) => pxfm::f_j1(x),
        Special::Bessel(_) if x == 0.0 => 0.0,
        Special::Bessel(order) => {
            let first = [pxfm::f_j0(x.abs()), pxfm::f_j1(x.abs())].map(Nearest);
            let value = bessel(order, &Nearest(x.abs()), x.abs().floor(), first, x.bits()).0;
            if x < 0.0 && order % 2 == 1 { -value } else { value }
        }
        _ if is_gamma_pole(&x) => f64::NAN,
        Special::Gamma => pxfm::f_tgamma(x),
        Special::LogGamma => pxfm::f_lgamma(x),
        Special::Polygamma(0) => pxfm::f_digamma(x),
        Special::Polygamma(order) => polygamma_near(order, &x),
    }
}

/// Replaces `x` by the function's value and says on which side of the exact value that lies, if MPFR has it.
#[cfg(feature = "mp")]
pub(crate) fn of_mpfr(
    special: Special,
    x: &mut rug::Float,
    round: rug::float::Round,
) -> Option<std::cmp::Ordering> {
    super::caches::free_with_thread();
    match special {
        Special::Gamma => Some(x.gamma_round(round)),
        Special::LogGamma => Some(x.ln_abs_gamma_round(round).1),
        Special::Polygamma(0) => Some(x.digamma_round(round)),
        Special::Polygamma(_) => None,
        Special::Bessel(order) => Some(x.jn_round(order.into(), round)),
    }
}

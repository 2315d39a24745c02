//! Exact fractions of machine integers. An operation that would overflow gives `None`.

use super::Decimal;

/// In lowest terms, with a positive denominator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Rational {
    above: i128,
    below: i128,
}

fn gcd(a: i128, b: i128) -> i128 {
    let (mut a, mut b) = (a.unsigned_abs(), b.unsigned_abs());
    if a == 0 || b == 0 {
        return (a | b) as i128;
    }
    // Stein's method, since division is slow at this width.
    let twos = (a | b).trailing_zeros();
    a >>= a.trailing_zeros();
    while b != 0 && a != 1 {
        if let (Ok(a), Ok(b)) = (u64::try_from(a), u64::try_from(b)) {
            return i128::from(short_gcd(a, b)) << twos;
        }
        b >>= b.trailing_zeros();
        (a, b) = (a.min(b), a.abs_diff(b));
    }
    (a << twos) as i128
}

/// Euclid's method. It takes few steps if one number is small, as most are.
fn short_gcd(mut a: u64, mut b: u64) -> u64 {
    while a != 0 {
        (a, b) = (b % a, a);
    }
    b
}

impl Rational {
    pub(crate) const ZERO: Self = Self::int(0);
    pub(crate) const ONE: Self = Self::int(1);
    pub(crate) const HALF: Self = Self { above: 1, below: 2 };

    pub(crate) const fn int(value: i64) -> Self {
        Self { above: value as i128, below: 1 }
    }

    pub(crate) fn new(above: i128, below: i128) -> Option<Self> {
        if below == 0 || above == i128::MIN || below == i128::MIN {
            return None;
        }
        let common = if below == 1 { 1 } else { gcd(above, below) * below.signum() };
        if common == 1 {
            return Some(Self { above, below });
        }
        Some(Self { above: above / common, below: below / common })
    }

    pub(crate) fn of_double(value: f64) -> Option<Self> {
        let mut whole = value;
        let mut below = 1_i128;
        while whole.fract() != 0.0 {
            (whole, below) = (whole * 2.0, below.checked_mul(2)?);
        }
        (whole.abs() < i128::MAX as f64).then_some(Self { above: whole as i128, below })
    }

    pub(crate) fn of_literal(text: &str) -> Option<Self> {
        if let Ok(whole) = text.parse() {
            return Some(Self::int(whole));
        }
        match Decimal::parse(text) {
            Decimal::Zero => Some(Self::ZERO),
            Decimal::Finite { negative, digits, exponent } => {
                let size: i128 = digits.parse().ok()?;
                let power = i32::try_from(exponent + 1 - digits.len() as i64).ok()?;
                Self::new(if negative { -size } else { size }, 1)?.mul(Self::int(10).powi(power)?)
            }
            _ => None,
        }
    }

    /// The fraction with the least denominator from `low` to `high`, as far as `f64` can tell: a guess.
    pub(crate) fn simplest_between(mut low: f64, mut high: f64) -> Option<Self> {
        if low <= 0.0 {
            return if high >= 0.0 {
                Some(Self::ZERO)
            } else {
                Self::simplest_between(-high, -low).map(Self::neg)
            };
        }
        // The last two convergents of the continued fraction that both ends share.
        let (mut last, mut before) = ((1_i64, 0_i64), (0_i64, 1_i64));
        loop {
            let is_final = low.ceil() <= high;
            let term = Self::of_double(if is_final { low.ceil() } else { low.floor() })?.to_integer()?;
            let next = |last: i64, before: i64| term.checked_mul(last)?.checked_add(before);
            (last, before) = ((next(last.0, before.0)?, next(last.1, before.1)?), last);
            if is_final {
                return Self::new(last.0.into(), last.1.into());
            }
            (low, high) = (1.0 / (high - low.floor()), 1.0 / (low - low.floor()));
        }
    }

    pub(crate) fn numerator(self) -> i128 {
        self.above
    }

    pub(crate) fn denominator(self) -> i128 {
        self.below
    }

    pub(crate) fn to_integer(self) -> Option<i64> {
        i64::try_from(self.above).ok().filter(|_| self.below == 1)
    }

    pub(crate) fn neg(self) -> Self {
        Self { above: -self.above, ..self }
    }

    pub(crate) fn add(self, other: Self) -> Option<Self> {
        if self.below == other.below {
            return Self::new(self.above.checked_add(other.above)?, self.below);
        }
        let common = gcd(self.below, other.below);
        let first = self.above.checked_mul(other.below / common)?;
        let second = other.above.checked_mul(self.below / common)?;
        Self::new(first.checked_add(second)?, (self.below / common).checked_mul(other.below)?)
    }

    pub(crate) fn mul(self, other: Self) -> Option<Self> {
        if self.below == 1 && other.below == 1 {
            return Self::new(self.above.checked_mul(other.above)?, 1);
        }
        let (first, second) = (gcd(self.above, other.below), gcd(other.above, self.below));
        let over = |whole: i128, common: i128| if common == 1 { whole } else { whole / common };
        // Both were in lowest terms, so no other factor cancels.
        let above = over(self.above, first).checked_mul(over(other.above, second))?;
        let below = over(self.below, second).checked_mul(over(other.below, first))?;
        (above != i128::MIN).then_some(Self { above, below })
    }

    pub(crate) fn recip(self) -> Option<Self> {
        Self::new(self.below, self.above)
    }

    pub(crate) fn powi(self, exponent: i32) -> Option<Self> {
        let size = exponent.unsigned_abs();
        let power = Self::new(self.above.checked_pow(size)?, self.below.checked_pow(size)?)?;
        if exponent < 0 { power.recip() } else { Some(power) }
    }

    /// The root of a positive fraction, if that is a fraction too.
    pub(crate) fn root(self, degree: u32) -> Option<Self> {
        let of = |whole: i128| {
            let guess = (whole as f64).powf(1.0 / f64::from(degree)).round() as i128;
            (guess.checked_pow(degree) == Some(whole)).then_some(guess)
        };
        Self::new(of(self.above)?, of(self.below)?)
    }

    /// The whole part, rounded down, and the rest.
    pub(crate) fn split(self) -> (i128, Self) {
        (self.above.div_euclid(self.below), Self { above: self.above.rem_euclid(self.below), ..self })
    }
}

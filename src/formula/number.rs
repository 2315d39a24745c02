//! Numbers that keep their exact meaning until a precision is chosen.

use std::fmt;
use std::sync::Arc;

use super::constant::{computed, constant_tree};
use crate::enclosure;
use crate::error::Error;
use crate::interval::{Endpoint, Image, Interval, Regularity};
use crate::method::Setting;
#[cfg(feature = "mp")]
use crate::number::Mp;
use crate::number::{DOUBLE_BITS, Float, Kernel};
use crate::syntax::ParseError;
use crate::tape::Scalar;

/// A bound, a tolerance or a parameter value. It is rounded only when a run has chosen its precision.
///
/// Text is a constant formula such as `"0.1"`, `"1e-400"` or `"-pi/2"`, and stands for that exact real number.
/// A float stands for its own binary value, so `0.1_f64` is a little more than one tenth. Text that does not
/// parse is reported by the call that first uses it. An end of a proof's interval may be infinite: `"inf"`, `"-oo"`,
/// `"∞"` or `f64::INFINITY`.
#[derive(Clone)]
pub struct Number {
    /// NaN if the text does not parse.
    scalar: Scalar,
    text: Option<Arc<str>>,
    error: Option<ParseError>,
}

impl Number {
    fn of(scalar: Scalar) -> Self {
        Self { scalar, text: None, error: None }
    }

    pub(crate) fn scalar(&self) -> &Scalar {
        &self.scalar
    }

    pub(crate) fn text(&self) -> Option<&str> {
        self.text.as_deref()
    }

    /// Its text, if that is no constant by itself.
    pub(super) fn unresolved_text(&self) -> Option<&str> {
        self.text().filter(|_| self.error.is_some())
    }

    /// The same text with the meaning that a formula's parameters give it.
    pub(super) fn with_scalar(&self, scalar: Scalar) -> Self {
        Self { scalar, text: self.text.clone(), error: None }
    }

    pub(super) fn is_same(&self, other: &Self) -> bool {
        let is_exact = |number: &Self| matches!(number.scalar, Scalar::Computed(_) | Scalar::Decimal(_));
        is_exact(self) == is_exact(other) && self.to_string() == other.to_string()
    }

    /// The infinity that the number is, if it is one.
    pub(crate) fn infinity(&self) -> Option<f64> {
        let is_infinite = match &self.scalar {
            Scalar::Double(value) => value.is_infinite(),
            #[cfg(feature = "mp")]
            Scalar::Mp(value) => value.as_rug().is_infinite(),
            Scalar::Computed(_) | Scalar::Decimal(_) => false,
        };
        is_infinite.then(|| self.nearest(DOUBLE_BITS))
    }

    /// Why this number, which is not finite, cannot serve as `setting`.
    fn refusal(&self, setting: Setting) -> Error {
        match &self.error {
            Some(error) => Error::Constant { setting, text: self.to_string(), error: error.clone() },
            None => Error::out_of_range(setting, "finite", self),
        }
    }

    /// The number, if it is a real number at all, in the range of any number type.
    pub(crate) fn checked(self, setting: Setting) -> Result<Self, Error> {
        self.log2_size(setting).map(|_| self)
    }

    /// The base-2 logarithm of the magnitude, even of a number that is beyond the range of `f64`.
    pub(crate) fn log2_size(&self, setting: Setting) -> Result<f64, Error> {
        let double = self.finite::<f64>(setting, DOUBLE_BITS);
        #[cfg(feature = "mp")]
        if !double.as_ref().is_ok_and(|double| double.is_normal())
            && !matches!(self.scalar, Scalar::Double(_))
        {
            return Ok(self.finite::<Mp>(setting, DOUBLE_BITS)?.log2_size());
        }
        Ok(double?.log2_size())
    }

    /// The nearest `F`, which must be finite.
    pub(crate) fn finite<F: Float>(&self, setting: Setting, bits: u32) -> Result<F, Error> {
        Some(self.nearest(bits)).filter(F::is_finite).ok_or_else(|| self.refusal(setting))
    }

    /// Bounds on the number, which must be proven finite.
    pub(crate) fn bounded<E: Endpoint>(&self, setting: Setting, bits: u32) -> Result<Interval<E>, Error> {
        let image = self.enclose(bits);
        let is_finite = image.regularity >= Regularity::Defined && image.range.is_bounded();
        if is_finite { Ok(image.range) } else { Err(self.refusal(setting)) }
    }

    pub(crate) fn nearest<F: Float>(&self, bits: u32) -> F {
        self.scalar.nearest(bits)
    }

    pub(crate) fn enclose<E: Endpoint>(&self, bits: u32) -> Image<E> {
        enclosure::enclose(&self.scalar, bits)
    }
}

/// The sign of the infinity that `text` names, if it names one.
fn named_infinity(text: &str) -> Option<f64> {
    let (sign, name) =
        text.strip_prefix(['-', '−']).map_or((1.0, text.trim_start_matches('+')), |rest| (-1.0, rest));
    let name = name.trim_start();
    let names = ["inf", "infinity", "oo", "∞", "np.inf", "math.inf", "\\infty"];
    names.iter().any(|known| known.eq_ignore_ascii_case(name)).then_some(sign * f64::INFINITY)
}

/// Whether `text` is digits around a point, which need no parser.
fn is_plain_decimal(text: &str) -> bool {
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let parts = text.strip_prefix('-').unwrap_or(text).split_once('.');
    parts.is_some_and(|(whole, fraction)| is_digits(whole) && is_digits(fraction))
}

impl From<&str> for Number {
    fn from(text: &str) -> Self {
        let text = text.trim();
        // A whole number of a few digits is its own float.
        let plain = text.parse::<i32>().ok().map(f64::from).or_else(|| named_infinity(text));
        let parsed = match plain {
            Some(value) => Ok(Scalar::Double(value)),
            None if is_plain_decimal(text) => Ok(Scalar::Decimal(text.into())),
            None => constant_tree(text, &[]).and_then(|tree| computed(&tree, &[])),
        };
        let (scalar, error) =
            parsed.map_or_else(|error| (Scalar::Double(f64::NAN), Some(error)), |scalar| (scalar, None));
        Self { scalar, text: Some(text.into()), error }
    }
}

impl From<&String> for Number {
    fn from(text: &String) -> Self {
        text.as_str().into()
    }
}

impl From<String> for Number {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}

impl From<&Number> for Number {
    fn from(number: &Number) -> Self {
        number.clone()
    }
}

macro_rules! from_primitives {
    ($($type:ty),*) => {$(
        impl From<$type> for Number {
            fn from(value: $type) -> Self {
                Self::of(Scalar::Double(value.into()))
            }
        }
    )*};
}

from_primitives!(f64, f32, i32, u32, i16, u16, i8, u8);

/// These may have more bits than a float.
macro_rules! from_wide_integers {
    ($($type:ty),*) => {$(
        impl From<$type> for Number {
            fn from(value: $type) -> Self {
                value.to_string().into()
            }
        }
    )*};
}

from_wide_integers!(i64, u64, isize, usize, i128, u128);

macro_rules! from_references {
    ($($type:ty),*) => {$(
        impl From<&$type> for Number {
            fn from(value: &$type) -> Self {
                value.to_owned().into()
            }
        }
    )*};
}

from_references!(f64, f32, i32, u32, i64, u64, usize);
#[cfg(feature = "mp")]
from_references!(Mp);

#[cfg(feature = "mp")]
impl From<Mp> for Number {
    fn from(value: Mp) -> Self {
        Self::of(Scalar::Mp(value))
    }
}

#[cfg(feature = "mp")]
impl From<rug::Float> for Number {
    fn from(value: rug::Float) -> Self {
        Mp::from(value).into()
    }
}

impl fmt::Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.text, &self.scalar) {
            (Some(text), _) => out.pad(text),
            #[cfg(feature = "mp")]
            (_, Scalar::Mp(value)) => value.to_round_trip().fmt(out),
            _ => self.nearest::<f64>(DOUBLE_BITS).to_round_trip().fmt(out),
        }
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Number({self})")
    }
}

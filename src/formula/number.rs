//! Numbers that keep their exact meaning until a precision is chosen.

use std::fmt;

use super::Formula;
use crate::enclosure;
use crate::error::Error;
use crate::interval::{Endpoint, Image, Interval, Regularity};
use crate::method::Setting;
#[cfg(feature = "mp")]
use crate::number::Mp;
use crate::number::{DOUBLE_BITS, Float, Kernel};
use crate::syntax::{ParseError, ParseErrorKind};
use crate::tape::Scalar;

/// A bound, a tolerance or a parameter value. It is rounded only when a run has chosen its precision.
///
/// Text is a constant formula such as `"0.1"`, `"1e-400"` or `"-pi/2"`, and stands for that exact real number.
/// A float stands for its own binary value, so `0.1_f64` is a little more than one tenth. Text that does not
/// parse is reported by the call that first uses it.
#[derive(Clone)]
pub struct Number {
    /// NaN if the text does not parse.
    scalar: Scalar,
    text: Option<Box<str>>,
    error: Option<ParseError>,
}

impl Number {
    fn of(scalar: Scalar) -> Self {
        Self { scalar, text: None, error: None }
    }

    pub(crate) fn scalar(&self) -> &Scalar {
        &self.scalar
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

fn constant(text: &str) -> Result<Formula, ParseError> {
    let formula = Formula::compile(text, Vec::new(), Vec::new())?;
    let Some((name, span)) = formula.code.variable.clone() else { return Ok(formula) };
    let is_infinity = ["inf", "infinity", "nan"].contains(&name.to_lowercase().as_str());
    let error = ParseError::new(ParseErrorKind::NotConstant(name), span);
    Err(if is_infinity { error.with_hint("numbers must be finite") } else { error })
}

impl From<&str> for Number {
    fn from(text: &str) -> Self {
        let (scalar, error) = match constant(text.trim()) {
            Ok(formula) => (Scalar::Computed(formula.program), None),
            Err(error) => (Scalar::Double(f64::NAN), Some(error)),
        };
        Self { scalar, text: Some(text.trim().into()), error }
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

from_primitives!(f64, f32, i32, u32);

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

//! Numbers that keep their exact meaning until a precision is chosen.

use std::fmt;

use super::Formula;
use super::encloser::Encloser;
use super::error::{ParseError, ParseErrorKind};
use super::machine::Machine;
use super::values::Values;
use crate::error::Error;
use crate::method::Setting;
#[cfg(feature = "mp")]
use crate::number::Mp;
use crate::number::{DOUBLE_BITS, Endpoint, Float, Image, Interval, Kernel, Regularity, Round};

/// A bound, a tolerance or a parameter value. It is rounded only when a run has chosen its precision.
///
/// Text is a constant formula such as `"0.1"`, `"1e-400"` or `"-pi/2"`, and stands for that exact real number.
/// A float stands for its own binary value, so `0.1_f64` is a little more than one tenth. Text that does not
/// parse is reported by the call that first uses it.
#[derive(Clone)]
pub struct Number(Exact);

#[derive(Clone)]
enum Exact {
    Double(f64),
    #[cfg(feature = "mp")]
    Mp(Mp),
    Text(Box<str>, Result<Formula, ParseError>),
}

impl Number {
    /// Why this number, which is not finite, cannot serve as `setting`.
    fn refusal(&self, setting: Setting) -> Error {
        match &self.0 {
            Exact::Text(text, Err(error)) => {
                Error::Constant { setting, text: text.to_string(), error: error.clone() }
            }
            _ => Error::out_of_range(setting, "finite", self),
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
        if !double.as_ref().is_ok_and(|double| double.is_normal()) && !matches!(self.0, Exact::Double(_)) {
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
        match &self.0 {
            Exact::Double(value) => value.convert(bits, Round::Nearest),
            #[cfg(feature = "mp")]
            Exact::Mp(value) => value.convert(bits, Round::Nearest),
            Exact::Text(_, Ok(formula)) => {
                Machine::new(formula, Values::NEW, bits, F::zero()).result().clone()
            }
            Exact::Text(_, Err(_)) => F::nan(),
        }
    }

    pub(crate) fn enclose<E: Endpoint>(&self, bits: u32) -> Image<E> {
        fn of_float<F: Float, E: Endpoint>(value: &F, bits: u32) -> Image<E> {
            if value.is_finite() {
                Image::smooth(Interval::point(value.clone()).convert(bits))
            } else {
                Image::undefined()
            }
        }
        match &self.0 {
            Exact::Double(value) => of_float(value, bits),
            #[cfg(feature = "mp")]
            Exact::Mp(value) => of_float(value, bits),
            Exact::Text(_, Ok(formula)) => {
                let jet = Encloser::new(formula, bits).constant().clone();
                Image::new(jet.value, jet.regularity)
            }
            Exact::Text(_, Err(_)) => Image::undefined(),
        }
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
        Self(Exact::Text(text.trim().into(), constant(text.trim())))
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
                Self(Exact::Double(value.into()))
            }
        }
    )*};
}

from_primitives!(f64, f32, i32, u32);

#[cfg(feature = "mp")]
impl From<Mp> for Number {
    fn from(value: Mp) -> Self {
        Self(Exact::Mp(value))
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
        match &self.0 {
            Exact::Double(value) => value.to_round_trip().fmt(out),
            #[cfg(feature = "mp")]
            Exact::Mp(value) => value.to_round_trip().fmt(out),
            Exact::Text(text, _) => out.pad(text),
        }
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Number({self})")
    }
}

//! Bounds on a number that is given as a float or as a constant formula.

use super::algebra::{Lack, Lifted, Maybe};
use super::exact::{Exact, Points, Tracked};
use super::jet::Encloser;
use crate::interval::{Endpoint, Image, Interval};
use crate::number::Float;
use crate::tape::{Machine, Scalar, signed};

fn of_float<F: Float, E: Endpoint>(value: &F, bits: u32) -> Image<E> {
    if value.is_finite() {
        Image::smooth(Interval::point(value.clone()).convert(bits))
    } else {
        Image::undefined()
    }
}

pub(crate) fn enclose<E: Endpoint>(scalar: &Scalar, bits: u32) -> Image<E> {
    match scalar {
        Scalar::Double(value) => of_float(value, bits),
        #[cfg(feature = "mp")]
        Scalar::Mp(value) => of_float(value, bits),
        Scalar::Decimal(text) => {
            Image::smooth(signed(text, |size| E::enclose_literal(size, bits), |size| size.neg()))
        }
        Scalar::Computed(program) => {
            let jet = Encloser::new(program, bits).constant().clone();
            Image::new(jet.value, jet.regularity)
        }
    }
}

/// The same with its exact form.
pub(super) fn track<E: Endpoint>(scalar: &Scalar, bits: u32) -> Maybe<Tracked<E>> {
    match scalar {
        Scalar::Double(value) => {
            Ok(Tracked::new(of_float(value, bits).range, Exact::of_double(*value), bits))
        }
        #[cfg(feature = "mp")]
        Scalar::Mp(value) => Ok(Tracked::of_bounds(of_float(value, bits).range, bits)),
        Scalar::Decimal(text) => {
            let read =
                |size: &str| Tracked::new(E::enclose_literal(size, bits), Exact::of_literal(size), bits);
            Ok(signed(text, read, |size| size.neg()))
        }
        Scalar::Computed(program) => {
            Machine::new(program, Lifted(&Points::new(bits)), bits, Err(Lack::Unknown)).result().clone()
        }
    }
}

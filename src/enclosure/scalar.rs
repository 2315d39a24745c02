//! Bounds on a number that is given as a float or as a constant formula.

use super::Encloser;
use crate::interval::{Endpoint, Image, Interval};
use crate::number::Float;
use crate::tape::Scalar;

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
        Scalar::Computed(program) => {
            let jet = Encloser::new(program, bits).constant().clone();
            Image::new(jet.value, jet.regularity)
        }
    }
}

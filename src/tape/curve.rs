//! What the tape needs of a curve through data. Its pieces take enclosures to build, so `enclosure/curve/` has them.

use crate::functions::CurveKind;
use crate::number::Float;

/// What an instruction takes from a curve.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum CurvePart {
    /// The derivative of this order, from 0 on. At a knot it is that of the piece that starts there, if one does.
    Derivative(u8),
    /// 0 where the derivative of this order has a continuous slope on both sides, whatever the data. Else undefined.
    Guard(u8),
}

impl CurvePart {
    /// The part that is its slope, unless that is 0.
    pub(super) fn slope(self) -> Option<Self> {
        match self {
            // Orders past that of a cubic are all alike.
            Self::Derivative(order) => Some(Self::Derivative(order.min(3) + 1)),
            Self::Guard(_) => None,
        }
    }
}

pub(crate) trait Interpolant {
    fn piece_count(&self) -> usize;

    /// NaN where the part is undefined.
    fn value<F: Float>(&self, part: CurvePart, u: &F, bits: u32) -> F;
}

/// Names the type that holds a curve's pieces.
pub(crate) trait Interpolation {
    type Curve: Interpolant + Send + Sync;
}

pub(crate) type Curve = <CurveKind as Interpolation>::Curve;

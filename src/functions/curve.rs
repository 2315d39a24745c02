//! The names of the curves through data. `enclosure/curve/` has their pieces.

use super::notation::{CurveKind, Meaning, Notation};

const fn through_points(name: &'static str, kind: CurveKind) -> Notation {
    Notation { name, arity: (&[3], "an argument and the lists xs and ys"), meaning: Meaning::Curve(kind) }
}

pub(crate) const INTERP: Notation = through_points("interp", CurveKind::Linear);
pub(crate) const INTERP_HELD: Notation = through_points("interpheld", CurveKind::LinearHeld);
pub(crate) const SPLINE: Notation = through_points("spline", CurveKind::Spline);
pub(crate) const PCHIP: Notation = through_points("pchip", CurveKind::Pchip);
pub(crate) const HERMITE: Notation = Notation {
    name: "hermite",
    arity: (&[4], "an argument and the lists xs, ys and slopes"),
    meaning: Meaning::Curve(CurveKind::Hermite),
};

pub(super) const NOTATIONS: &[&Notation] = &[&INTERP, &INTERP_HELD, &SPLINE, &PCHIP, &HERMITE];

impl CurveKind {
    pub(crate) fn notation(self) -> &'static Notation {
        match self {
            Self::Linear => &INTERP,
            Self::LinearHeld => &INTERP_HELD,
            Self::Spline => &SPLINE,
            Self::Pchip => &PCHIP,
            Self::Hermite => &HERMITE,
        }
    }

    /// Whether the derivative of this order is continuous at the knots, whatever the data.
    pub(crate) fn is_continuous(self, order: u8) -> bool {
        match self {
            Self::Linear | Self::LinearHeld => order == 0,
            Self::Pchip | Self::Hermite => order <= 1,
            Self::Spline => order <= 2,
        }
    }

    pub(crate) fn is_held(self) -> bool {
        self == Self::LinearHeld
    }
}

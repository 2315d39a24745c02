//! Which of Bessel's functions is meant. `functions/special/bessel/` has their rules.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum BesselKind {
    J,
    Y,
    I,
    K,
    /// j_n(x) = sqrt(pi/(2x)) J_ν(x), where ν is n + 1/2.
    SphericalJ,
    /// y_n, likewise from Y_ν.
    SphericalY,
}

impl BesselKind {
    /// Whether it is infinite at 0. The others are entire.
    pub(crate) fn is_singular(self) -> bool {
        matches!(self, Self::Y | Self::K | Self::SphericalY)
    }

    /// Whether it grows or decays exponentially. The others oscillate.
    pub(crate) fn is_modified(self) -> bool {
        matches!(self, Self::I | Self::K)
    }

    pub(crate) fn is_spherical(self) -> bool {
        matches!(self, Self::SphericalJ | Self::SphericalY)
    }
}

/// A function of the family, with its order n.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct BesselMember {
    pub(crate) kind: BesselKind,
    pub(crate) order: u16,
}

/// What a function does left of zero.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Parity {
    Even,
    Odd,
    /// It has no real values there.
    Neither,
}

impl BesselMember {
    pub(crate) fn with_order(self, order: u16) -> Self {
        Self { order, ..self }
    }

    /// 2ν, where ν is the order in Bessel's equation.
    pub(crate) fn twice_nu(self) -> i32 {
        2 * i32::from(self.order) + i32::from(self.kind.is_spherical())
    }

    /// DLMF 10.11.1, 10.34.1 and 10.47.14.
    pub(crate) fn parity(self) -> Parity {
        match (self.kind, self.order.is_multiple_of(2)) {
            (BesselKind::Y | BesselKind::K, _) => Parity::Neither,
            (BesselKind::SphericalY, true) => Parity::Odd,
            (BesselKind::SphericalY, false) | (_, true) => Parity::Even,
            (_, false) => Parity::Odd,
        }
    }
}

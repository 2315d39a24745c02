//! The direction of a rounding.

/// Which neighbour stands in for a number that cannot be represented.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Round {
    Down,
    Nearest,
    Up,
}

#[cfg(feature = "mp")]
impl Round {
    pub(crate) fn for_mpfr(self) -> rug::float::Round {
        match self {
            Self::Down => rug::float::Round::Down,
            Self::Nearest => rug::float::Round::Nearest,
            Self::Up => rug::float::Round::Up,
        }
    }
}

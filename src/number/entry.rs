//! What the number types and the intervals need to know of a function. `functions/` has the entries themselves.

/// The facts about one elementary function.
pub struct Entry {
    /// The name that is printed, then the others that are read.
    pub(crate) names: &'static [&'static str],
    pub(crate) domain: Domain,
    pub(crate) shape: Shape,
    /// Bounds on the values.
    pub(crate) range: (f64, f64),
    pub(crate) breaks: Breaks,
    pub(crate) routines: Routines,
    pub(crate) accuracy: Accuracy,
}

/// Finds a function's entry. The rules in `functions/` are written in numbers and intervals, which in turn apply
/// functions. So this is declared here and implemented there.
pub(crate) trait Table: Copy {
    fn look_up(self) -> &'static Entry;
    /// Runs the entry's routine for `f64`.
    fn of_double(self, x: f64) -> f64;
}

/// Where a function is defined.
#[derive(Clone, Copy)]
pub(crate) enum Domain {
    Reals,
    /// Between two ends that belong to it, and at which the slope is infinite.
    Closed(f64, f64),
    /// Between two ends that do not belong to it.
    Open(f64, f64),
}

/// How a function's range follows from its values at the ends of an interval.
#[derive(Clone, Copy)]
pub(crate) enum Shape {
    /// It never falls.
    Rising,
    Falling,
    /// Even, and rising to the right of zero.
    Valley,
    /// One over this function, which is a positive valley.
    Hill(&'static Entry),
    /// The first wave over the second.
    Periodic(Wave, Wave),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Wave {
    One,
    Sine,
    Cosine,
}

/// The points of its domain at which a function is not analytic.
#[derive(Clone, Copy)]
pub(crate) enum Breaks {
    Nowhere,
    KinkAtZero,
    JumpAtZero,
    /// It equals its argument there, and nowhere else.
    JumpsAtIntegers,
    /// It is half a unit from its argument there, and nowhere else.
    JumpsAtHalves,
    /// It is continuous there, with an infinite slope.
    VerticalAtZero,
    VerticalAtOne,
    /// At -1 and at 1.
    VerticalAtUnits,
    /// At -1/e.
    VerticalAtBranchPoint,
}

impl Breaks {
    /// Whether the function is constant between jumps.
    #[inline]
    pub(crate) const fn are_steps(self) -> bool {
        match self {
            Self::JumpAtZero | Self::JumpsAtIntegers | Self::JumpsAtHalves => true,
            Self::Nowhere | Self::KinkAtZero => false,
            Self::VerticalAtZero
            | Self::VerticalAtOne
            | Self::VerticalAtUnits
            | Self::VerticalAtBranchPoint => false,
        }
    }

    pub(crate) const fn are_vertical(self) -> bool {
        match self {
            Self::VerticalAtZero
            | Self::VerticalAtOne
            | Self::VerticalAtUnits
            | Self::VerticalAtBranchPoint => true,
            Self::Nowhere
            | Self::KinkAtZero
            | Self::JumpAtZero
            | Self::JumpsAtIntegers
            | Self::JumpsAtHalves => false,
        }
    }

    /// Whether the function is made of analytic pieces.
    pub(crate) const fn make_pieces(self) -> bool {
        !matches!(self, Self::Nowhere) && !self.are_vertical()
    }
}

/// How a value is computed.
pub(crate) struct Routines {
    /// It must give the same on every platform.
    pub(crate) double: fn(f64) -> f64,
    /// Replaces a number by the function's value, and says on which side of the exact value that lies.
    #[cfg(feature = "mp")]
    pub(crate) mpfr: fn(&mut rug::Float, rug::float::Round) -> std::cmp::Ordering,
}

/// How far the routine for `f64` may be from the function. That of MPFR rounds correctly, unless it `RoundsTwice`.
#[derive(Clone, Copy)]
pub(crate) enum Accuracy {
    Exact,
    /// Well within a unit in the last place, and exact at this argument.
    ExactAt(f64),
    /// Likewise, and exact where this holds of an argument and its finite value.
    ExactIf(fn(f64, f64) -> bool),
    /// This gives a lower and an upper bound, from an argument and its value.
    Checked(fn(f64, f64) -> [f64; 2]),
    /// Both routines divide one value by another, so that `Mp` at 53 bits matches `f64`. They bound nothing.
    RoundsTwice,
}

/// The value of a special function, or NaN where it has none.
pub trait SpecialValue: Copy {
    /// `x` is not NaN.
    fn of_double(self, x: f64) -> f64;
    /// At the precision of `x`.
    #[cfg(feature = "mp")]
    fn of_mpfr(self, x: &rug::Float) -> rug::Float;
}

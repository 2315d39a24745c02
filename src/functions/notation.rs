//! The names of the functions beyond the elementary ones. Other languages' names are in `syntax/spelling/table.rs`.

use std::hash::{Hash, Hasher};
use std::ops::RangeInclusive;

use crate::number::{Composite, Incomplete, Special};

/// The highest order that a formula may give a special function.
pub(super) const MOST_ORDER: i64 = 100;

/// A name with what it stands for. It gives way to a variable or a parameter of that name.
#[derive(Debug)]
pub(crate) struct Notation {
    pub(crate) name: &'static str,
    /// The numbers of arguments that it takes, and that in words.
    pub(crate) arity: (&'static [usize], &'static str),
    pub(crate) meaning: Meaning,
}

#[derive(Debug)]
pub(crate) enum Meaning {
    Special(Special),
    /// The first argument is a constant among the `orders`. `member` gives the function, and whether to negate it.
    OfOrder {
        orders: RangeInclusive<i64>,
        member: fn(i32) -> (Special, bool),
    },
    /// The arguments before the last are positive constants.
    Incomplete(Incomplete),
    /// Lambert's W, whose second argument is the constant 0 or -1.
    Lambert,
    Composite(Composite),
    /// The arguments after the first are lists.
    Curve(CurveKind),
}

/// How a curve joins its knots.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum CurveKind {
    Linear,
    /// The same, and level beyond the data.
    LinearHeld,
    /// The cubic spline with not-a-knot ends.
    Spline,
    /// Cubics that are monotone from knot to knot.
    Pchip,
    /// Cubics with given slopes at the knots.
    Hermite,
}

impl Notation {
    pub(crate) fn is_curve(&self) -> bool {
        matches!(self.meaning, Meaning::Curve(_))
    }

    pub(super) const fn unary(name: &'static str, meaning: Meaning) -> Self {
        Self { name, arity: (&[1], "one argument"), meaning }
    }

    pub(super) const fn binary(name: &'static str, meaning: Meaning) -> Self {
        Self { name, arity: (&[2], "two arguments"), meaning }
    }

    pub(super) const fn with_order(
        name: &'static str,
        orders: RangeInclusive<i64>,
        member: fn(i32) -> (Special, bool),
    ) -> Self {
        Self { name, arity: (&[2], "an order and an argument"), meaning: Meaning::OfOrder { orders, member } }
    }
}

/// No two have the same name.
impl PartialEq for Notation {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Notation {}

impl Hash for Notation {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

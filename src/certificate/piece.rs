//! Points that Coq can name exactly, and the pieces of the interval between them.

use std::f64::consts::PI;

use super::term::Term;
use crate::interval::Interval;
use crate::number::{Decimal, Float, Kernel, Rational, Round, digits_for_bits};

/// The number type in which a plan tells places apart.
#[cfg(feature = "mp")]
pub(super) type Real = crate::number::Mp;
#[cfg(not(feature = "mp"))]
pub(super) type Real = f64;

/// The digits of a place in a message.
const SHOWN_DIGITS: usize = 7;

#[derive(Clone, Debug)]
pub(super) struct Point {
    pub(super) term: Term,
    pub(super) bounds: Interval<Real>,
}

#[derive(Clone, Debug)]
pub(super) enum End {
    Closed(Point),
    Open(Point),
    Infinite,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Side {
    Left,
    Right,
}

#[derive(Clone, Debug)]
pub(super) struct Piece {
    pub(super) from: End,
    pub(super) to: End,
}

pub(super) const SIDES: [Side; 2] = [Side::Left, Side::Right];

impl Side {
    pub(super) fn opposite(self) -> Self {
        if self == Self::Left { Self::Right } else { Self::Left }
    }

    /// The place at this distance from `start`, toward this side.
    pub(super) fn step(self, start: &Real, distance: &Real) -> Real {
        if self == Self::Left { start.sub_near(distance) } else { start.add_near(distance) }
    }
}

impl Point {
    pub(super) fn place(&self) -> Real {
        self.bounds.middle()
    }
}

impl End {
    pub(super) fn point(&self) -> Option<&Point> {
        match self {
            Self::Closed(point) | Self::Open(point) => Some(point),
            Self::Infinite => None,
        }
    }
}

impl Piece {
    pub(super) fn at(point: &Point) -> Self {
        Self { from: End::Closed(point.clone()), to: End::Closed(point.clone()) }
    }

    pub(super) fn end(&self, side: Side) -> &End {
        if side == Side::Left { &self.from } else { &self.to }
    }

    pub(super) fn is_open(&self, side: Side) -> bool {
        matches!(self.end(side), End::Open(_))
    }

    /// With its end on this side.
    pub(super) fn closed(&self, side: Side) -> Self {
        self.end(side).point().map_or_else(|| self.clone(), |end| self.cut(end, side.opposite())[0].clone())
    }

    pub(super) fn as_point(&self) -> Option<&Point> {
        self.from.point().filter(|from| self.to.point().is_some_and(|to| to.term == from.term))
    }

    pub(super) fn is_bounded(&self) -> bool {
        self.from.point().is_some() && self.to.point().is_some()
    }

    /// A range that holds the piece.
    pub(super) fn hull(&self) -> Interval<Real> {
        let low = self.from.point().map_or(-Real::infinity(), |from| from.bounds.lo.to_owned());
        Interval::new(low, self.to.point().map_or(Real::infinity(), |to| to.bounds.hi.to_owned()))
    }

    /// The places that are surely between the ends, if there are any.
    pub(super) fn interior(&self) -> Option<Interval<Real>> {
        let low = self.from.point().map_or(-Real::infinity(), |from| from.bounds.hi.to_owned());
        let high = self.to.point().map_or(Real::infinity(), |to| to.bounds.lo.to_owned());
        (low < high).then(|| Interval::new(low, high))
    }

    pub(super) fn surrounds(&self, point: &Point) -> bool {
        self.interior().is_some_and(|inside| inside.lo < point.bounds.lo && point.bounds.hi < inside.hi)
    }

    /// The part on this side of the point, which gets the point, and then the other part.
    pub(super) fn cut(&self, point: &Point, side: Side) -> [Self; 2] {
        let (closed, open) = (End::Closed(point.clone()), End::Open(point.clone()));
        let (from, to) = (self.from.clone(), self.to.clone());
        match side {
            Side::Left => [Self { from, to: closed }, Self { from: open, to }],
            Side::Right => [Self { from: closed, to }, Self { from, to: open }],
        }
    }
}

/// The decimal with the fewest digits inside a bounded range.
pub(super) fn shortest_decimal(range: &Interval<Real>) -> Option<Term> {
    if range.has_zero() {
        return Some(Term::int(0));
    }
    let (middle, bits) = (range.middle(), range.lo.bits().max(range.hi.bits()));
    let is_inside = |decimal: &Decimal| {
        let size = Real::from_literal(decimal.clone().text().trim_start_matches('-'), bits);
        range.abs().contains(&size)
    };
    let mut roundings = (1..=digits_for_bits(bits)).map(|digits| middle.to_decimal(digits, Round::Nearest));
    Term::decimal(&roundings.find(is_inside)?)
}

/// Guesses at an exact point in a range: its simplest fraction, and its simplest multiple of pi.
pub(super) fn simple_points(range: &Interval<Real>) -> Vec<Term> {
    // The slack makes up for rounding in `f64`.
    let slack = 4.0 * f64::EPSILON * range.magnitude().to_f64();
    let (low, high) = (range.lo.to_f64() - slack, range.hi.to_f64() + slack);
    let fraction = Rational::simplest_between(low, high).map(Term::fraction);
    let multiple =
        Rational::simplest_between(low / PI, high / PI).filter(|&multiple| multiple != Rational::ZERO);
    let angle =
        |multiple| if multiple == Rational::ONE { Term::Pi } else { Term::fraction(multiple) * Term::Pi };
    fraction.into_iter().chain(multiple.map(angle)).collect()
}

pub(super) fn shown(place: &Real) -> String {
    place.to_digits(SHOWN_DIGITS)
}

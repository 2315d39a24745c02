//! The image of an interval under an elementary function, from the domain and the shape in its entry.

use std::f64::consts::{PI, TAU};

use super::{Endpoint, Interval};
use crate::number::{Breaks, DOUBLE_BITS, Domain, Entry, Float, Function, Round, Shape, Table, Wave};

/// What is known of a function on an interval, from least to most. It plays the part of a decoration
/// in IEEE 1788.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Regularity {
    /// Defined nowhere.
    Undefined,
    /// Perhaps not defined everywhere.
    Partial,
    /// Defined everywhere, but it may jump.
    Defined,
    /// Continuous, but it may have a kink or an infinite slope.
    Continuous,
    /// Twice continuously differentiable.
    Smooth,
}

/// Bounds on a function's values where it is defined, and how regular it is.
#[derive(Clone, Debug)]
pub(crate) struct Image<F> {
    pub(crate) range: Interval<F>,
    pub(crate) regularity: Regularity,
}

impl<F: Endpoint> Image<F> {
    #[inline]
    pub(crate) fn new(range: Interval<F>, regularity: Regularity) -> Self {
        Self { range, regularity }
    }

    #[inline]
    pub(crate) fn smooth(range: Interval<F>) -> Self {
        Self::new(range, Regularity::Smooth)
    }

    /// A float as a constant, which is undefined unless it is finite.
    pub(crate) fn of_float<T: Float>(value: &T, bits: u32) -> Self {
        if value.is_finite() {
            Self::smooth(Interval::point(value.clone()).convert(bits))
        } else {
            Self::undefined()
        }
    }

    pub(crate) fn undefined() -> Self {
        Self::new(Interval::entire(), Regularity::Undefined)
    }
}

#[inline]
fn exactly<F: Endpoint>(value: f64) -> F {
    F::from_double(value, DOUBLE_BITS, Round::Nearest)
}

impl<F: Endpoint> Interval<F> {
    /// The image under `function`. `Smooth` is about this closed interval alone: `abs` is smooth on [0, 1].
    #[inline(always)]
    pub(crate) fn image(&self, function: Function) -> Image<F> {
        self.image_under(function.look_up())
    }

    #[inline(always)]
    pub(crate) fn image_under(&self, function: &Entry) -> Image<F> {
        let Some((inside, regularity)) = self.within(function.domain) else { return Image::undefined() };
        let range = match function.shape {
            Shape::Periodic(above, below) => return self.periodic_image(function, above, below),
            Shape::Rising => inside.between_ends(function, &inside.lo, &inside.hi),
            Shape::Falling => inside.between_ends(function, &inside.hi, &inside.lo),
            Shape::Valley => inside.between_ends(function, &inside.mignitude(), &inside.magnitude()),
            Shape::Hill(valley) => {
                inside.between_ends(valley, &inside.mignitude(), &inside.magnitude()).recip_out()
            }
        };
        let (is_broken, if_broken) = match function.breaks {
            Breaks::Nowhere => return Image::new(range, regularity),
            Breaks::JumpAtZero | Breaks::JumpsAtIntegers | Breaks::JumpsAtHalves => {
                (!range.is_point(), Regularity::Defined)
            }
            Breaks::KinkAtZero => (self.lo.below_zero() && self.hi.above_zero(), Regularity::Continuous),
            Breaks::VerticalAtZero => (self.has_zero(), Regularity::Continuous),
            Breaks::VerticalAtOne => (self.contains(&F::one()), Regularity::Continuous),
            Breaks::VerticalAtBranchPoint => (self.lo.below_zero(), Regularity::Continuous),
            Breaks::VerticalAtUnits => (self.abs().contains(&F::one()), Regularity::Continuous),
        };
        Image::new(range, if is_broken { regularity.min(if_broken) } else { regularity })
    }

    /// The image of the quotient by `divisor`.
    #[inline(always)]
    pub(crate) fn quotient(&self, divisor: &Self) -> Image<F> {
        let regularity = match divisor.has_zero() {
            false => Regularity::Smooth,
            true if divisor.is_zero() => Regularity::Undefined,
            true => Regularity::Partial,
        };
        Image::new(self.div_out(divisor), regularity)
    }

    /// The part inside `domain`, and what the domain's ends do to regularity.
    #[inline(always)]
    fn within(&self, domain: Domain) -> Option<(Self, Regularity)> {
        let (Domain::Closed(start, end) | Domain::Open(start, end)) = domain else {
            return Some((self.clone(), Regularity::Smooth));
        };
        let whole = Self::new(exactly(start), exactly(end));
        if self.lo > whole.lo && (self.hi < whole.hi || end.is_infinite()) {
            return Some((self.clone(), Regularity::Smooth));
        }
        let mut inside = self.meet(&whole);
        inside.raise_to(self.lo.bits().max(self.hi.bits()));
        match domain {
            Domain::Closed(..) if inside == *self => Some((inside, Regularity::Continuous)),
            Domain::Closed(..) if self.touches(&whole) => Some((inside, Regularity::Partial)),
            Domain::Open(..) if self.hi > whole.lo && self.lo < whole.hi => {
                Some((inside, Regularity::Partial))
            }
            _ => None,
        }
    }

    /// The range of a function that is least at `least_at` and greatest at `greatest_at`.
    #[inline(always)]
    fn between_ends(&self, function: &Entry, least_at: &F, greatest_at: &F) -> Self {
        let low = least_at.enclose(function);
        if least_at == greatest_at { low } else { Self::new(low.lo, greatest_at.enclose(function).hi) }
    }

    fn periodic_image(&self, function: &Entry, above: Wave, below: Wave) -> Image<F> {
        let [dividend, divisor] = self.waves([above, below]);
        match (above, below) {
            (_, Wave::One) => Image::smooth(dividend),
            // The tangent has a routine of its own, and rises between its poles.
            (Wave::Sine, Wave::Cosine) if divisor.has_zero() => {
                Image::new(Self::entire(), Regularity::Partial)
            }
            (Wave::Sine, Wave::Cosine) => Image::smooth(self.between_ends(function, &self.lo, &self.hi)),
            _ => dividend.quotient(&divisor),
        }
    }

    /// The ranges of two waves.
    pub(crate) fn waves(&self, waves: [Wave; 2]) -> [Self; 2] {
        let (sine, cosine) = self.sin_cos();
        waves.map(|wave| match wave {
            Wave::One => Self::int(1),
            Wave::Sine => sine.clone(),
            Wave::Cosine => cosine.clone(),
        })
    }

    /// The ranges of the sine and the cosine.
    #[inline(always)]
    pub(crate) fn sin_cos(&self) -> (Self, Self) {
        if self.is_point() {
            return self.lo.enclose_sin_cos();
        }
        // `PI` and `TAU` are below the true values.
        let width = self.hi.sub_up(&self.lo);
        if width > exactly(TAU) {
            return (Self::unit(), Self::unit());
        }
        let may_turn_twice = width > exactly(PI);
        let (first_sine, first_cosine) = self.lo.enclose_sin_cos();
        let (last_sine, last_cosine) = self.hi.enclose_sin_cos();
        (
            wave([&first_sine, &last_sine], [&first_cosine, &last_cosine], may_turn_twice),
            wave([&first_cosine, &last_cosine], [&first_sine.neg(), &last_sine.neg()], may_turn_twice),
        )
    }

    /// The same for an interval that is only as wide as rounding made it, from one evaluation: by the mean
    /// value theorem, each function moves by at most the width times the size of the other.
    #[inline(always)]
    pub(crate) fn narrow_sin_cos(&self) -> (Self, Self) {
        let reach = self.add_loose(&Self::point(self.lo.negated()));
        if self.is_point() || !self.is_bounded() || reach.hi > F::int(1).scaled(-30) {
            return self.sin_cos();
        }
        let (sine, cosine) = self.lo.enclose_sin_cos();
        let either_way = Self::new(reach.hi.negated(), reach.hi);
        let moved = |value: &Self, slope: &Self| {
            value.add_loose(&slope.add_loose(&either_way).mul_loose(&either_way)).meet(&Self::unit())
        };
        (moved(&sine, &cosine), moved(&cosine, &sine))
    }
}

/// The range of a sine wave over less than a period, from its values and slopes at the two ends.
#[inline(always)]
fn wave<F: Endpoint>(
    values: [&Interval<F>; 2],
    slopes: [&Interval<F>; 2],
    may_turn_twice: bool,
) -> Interval<F> {
    let [first, last] = slopes;
    let may_peak = first.hi.above_zero() && last.lo.below_zero();
    let may_dip = first.lo.below_zero() && last.hi.above_zero();
    // Slopes of strictly opposite signs mean exactly one turn. Otherwise a long interval may hold two.
    let turns_once =
        (first.lo.above_zero() && last.hi.below_zero()) || (first.hi.below_zero() && last.lo.above_zero());
    if may_turn_twice && !turns_once {
        return Interval::unit();
    }
    let ends = values[0].hull(values[1]);
    Interval::new(if may_dip { F::int(-1) } else { ends.lo }, if may_peak { F::int(1) } else { ends.hi })
}

//! The support function of quadratic local tuning on one span, and its last steps at the best trial.
//!
//! A failed trial has the value NaN. So has every difference that needs it, and `greater` passes over those.

use crate::number::{Float, Round};

/// The factor on the slopes, in halves: as in `lt`, and where f is rough.
const SLOPE_HALVES: i32 = 4;
const ROUGH_SLOPE_HALVES: i32 = 6;

/// A basin is within this many halvings of the interval, or this many where f is rough.
const BASIN_HALVINGS: i32 = 7;
const ROUGH_BASIN_HALVINGS: i32 = 11;

/// Outside a basin, a trial keeps one of this many parts of its span from either end.
const EDGE_PARTS: i32 = 10;

/// A parabola through the best trial is trusted if its bend is within this factor of a neighbour's.
const TRUSTED_FACTOR: i32 = 3;

/// Otherwise the step is this share of the longer side.
const GOLDEN_SECTION: f64 = 0.382;

/// What the whole run says of each span: rates for each unit of its width.
#[derive(Clone, PartialEq)]
pub(super) struct Levels<F> {
    pub(super) slope: F,
    pub(super) bend: F,
    /// Whether second differences cannot be trusted.
    pub(super) is_rough: bool,
}

/// The higher of a cone with this slope from either end, and the parabola through both with this bend.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Support<F> {
    slope: F,
    bend: Option<F>,
    is_basin: bool,
}

#[derive(Clone)]
pub(super) struct Offer<F> {
    pub(super) characteristic: F,
    pub(super) x: F,
}

type Sampled<'a, F> = Option<&'a (F, F)>;

fn slope<F: Float>(from: Sampled<'_, F>, to: Sampled<'_, F>) -> F {
    from.zip(to).map_or_else(F::nan, |(from, to)| to.1.sub_near(&from.1) / to.0.sub_near(&from.0))
}

/// The second derivative of the parabola through three points, and the distance that they cover.
fn bend<F: Float>([first, middle, last]: [Sampled<'_, F>; 3]) -> (F, F) {
    let reach = first.zip(last).map_or_else(F::nan, |(first, last)| last.0.sub_near(&first.0));
    ((slope(middle, last) - slope(first, middle)).scaled(1) / &reach, reach)
}

fn largest<F: Float>(numbers: impl IntoIterator<Item = F>) -> F {
    numbers.into_iter().fold(F::zero(), |most, number| most.greater(number.abs()))
}

/// A span, with the differences that reach one point beyond either end.
pub(super) struct Neighbourhood<F> {
    pub(super) ends: [(F, F); 2],
    pub(super) width: F,
    slopes: [F; 3],
    bends: [(F, F); 2],
}

impl<F: Float> Neighbourhood<F> {
    pub(super) fn new([before, left, right, after]: [Sampled<'_, F>; 4]) -> Self {
        let ends = [left, right].map(|end| end.cloned().expect("a span has two ends"));
        let slopes = [slope(before, left), slope(left, right), slope(right, after)];
        Self {
            width: ends[1].0.sub_near(&ends[0].0),
            ends,
            slopes,
            bends: [bend([before, left, right]), bend([left, right, after])],
        }
    }

    /// The slope and the bend, as they would look over a distance of at least `finest`.
    pub(super) fn coarse_rates(&self, finest: &F) -> [F; 2] {
        let share = |reach: &F| reach.div_near(finest).lesser(F::one());
        let bends = self.bends.iter().map(|(bend, reach)| share(reach) * share(reach) * bend);
        [largest([share(&self.width) * &self.slopes[1]]), largest(bends)]
    }

    pub(super) fn support(&self, levels: &Levels<F>, reliability: &F, half_span: &F) -> Support<F> {
        let [first, last] = self.bends.clone().map(|(bend, _)| bend);
        let (first, last) = (
            if first.is_nan() { last.clone() } else { first.clone() },
            if last.is_nan() { first } else { last },
        );
        let (least, most) = (first.clone().lesser(last.clone()), first.greater(last));
        let (halves, halvings) = if levels.is_rough {
            (ROUGH_SLOPE_HALVES, ROUGH_BASIN_HALVINGS)
        } else {
            (SLOPE_HALVES, BASIN_HALVINGS)
        };
        let is_basin = least.above_zero()
            && most <= least.half() + &least
            && self.width <= half_span.scaled(1 - halvings);
        let bend = match (is_basin, levels.is_rough || most.is_nan()) {
            (true, _) => Some(most),
            (false, true) => None,
            (false, false) => Some(largest([least, most, levels.bend.mul_near(&self.width)]) * reliability),
        };
        let slope = largest(self.slopes.iter().cloned().chain([levels.slope.mul_near(&self.width)])).half()
            * F::int(halves);
        Support { slope, bend, is_basin }
    }

    /// The least value of the support function and the point to try, unless it is least at an end.
    pub(super) fn offer(&self, support: &Support<F>, accuracy: &F) -> Option<Offer<F>> {
        let ([(start, left), (_, right)], width, chord) = (&self.ends, &self.width, &self.slopes[1]);
        let cone = match (left.is_nan(), right.is_nan()) {
            (true, true) => return None,
            (false, false) => (
                left.half() + right.half() - support.slope.mul_near(width).half(),
                (F::one() - chord.div_near(&support.slope)).half() * width,
            ),
            // Towards a failed trial f may fall as fast as it does nearby.
            (has_left_failed, _) => (
                (if has_left_failed { right } else { left }).sub_near(&support.slope.mul_near(width).half()),
                width.half(),
            ),
        };
        let parabola = support.bend.as_ref().map(|bend| {
            let offset = width.half() - chord.div_near(bend);
            (left.sub_near(&(bend.mul_near(&offset).half() * &offset)), offset)
        });
        if parabola.as_ref().is_some_and(|(_, offset)| !(offset.above_zero() && offset < width)) {
            return None;
        }
        let ((characteristic, offset), is_basin) = match parabola.filter(|parabola| parabola.0 >= cone.0) {
            Some(parabola) => (parabola, support.is_basin),
            None => (cone, false),
        };
        let edge = if is_basin { accuracy.half() } else { width.div_near(&F::int(EDGE_PARTS)) };
        let x = offset.greater(edge.clone()).lesser(width.sub_near(&edge)) + start;
        (x.is_finite() && !characteristic.is_nan()).then_some(Offer { characteristic, x })
    }
}

impl<F: Float> Support<F> {
    /// Its value at `x`, between the two trials `(x, f)`.
    pub(crate) fn at(&self, [left, right]: [(&F, &F); 2], x: &F) -> F {
        let (from_left, from_right) = (x.sub_near(left.0), right.0.sub_near(x));
        let cone = left
            .1
            .sub_near(&self.slope.mul_near(&from_left))
            .greater(right.1.sub_near(&self.slope.mul_near(&from_right)));
        let chord = (left.1.mul_near(&from_right) + right.1.mul_near(&from_left)) / right.0.sub_near(left.0);
        self.bend
            .iter()
            .fold(cone, |cone, bend| cone.greater(chord.sub_near(&(bend.half() * &from_left * &from_right))))
    }
}

/// The steps from the middle one of five points, which is the best, in the order of their use. There are none once
/// both neighbours are within twice the accuracy.
pub(super) fn polishing_steps<F: Float>(points: [Sampled<'_, F>; 5], accuracy: &F) -> Vec<F> {
    let [_, left, best, right, _] = points;
    let distance = |from: Sampled<'_, F>, to: Sampled<'_, F>| {
        from.zip(to).map_or_else(F::zero, |(from, to)| to.0.sub_near(&from.0))
    };
    let (behind, ahead) = (distance(left, best), distance(best, right));
    let mut sides = [(ahead.clone(), F::one()), (behind.clone(), -F::one())];
    sides.sort_by(|a, b| b.0.order(&a.0));
    let open: Vec<_> = sides.into_iter().filter(|(room, _)| *room > accuracy.scaled(1)).collect();
    let [before, own, after] =
        [0, 1, 2].map(|first| bend([points[first], points[first + 1], points[first + 2]]).0);
    let is_near =
        |other: &F| own <= F::int(TRUSTED_FACTOR) * other && *other <= F::int(TRUSTED_FACTOR) * &own;
    if own.above_zero() && !is_near(&before) && !is_near(&after) {
        let share = F::from_double(GOLDEN_SECTION, accuracy.bits(), Round::Nearest);
        return open.into_iter().map(|(room, sign)| room * sign * &share).collect();
    }
    let vertex =
        -(slope(left, best) * &ahead + slope(best, right) * &behind) / behind.add_near(&ahead) / &own;
    let is_open = open.iter().any(|(_, sign)| sign.above_zero() == vertex.above_zero());
    if own.above_zero() && is_open && vertex.abs() >= *accuracy {
        vec![vertex]
    } else {
        open.into_iter().map(|(_, sign)| sign * accuracy).collect()
    }
}

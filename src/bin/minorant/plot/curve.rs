//! Samples a formula for drawing, so that a well narrower than a pixel still shows.

use minorant::Evaluator;

use crate::watch;

/// About one for each pixel.
pub const COLUMNS: usize = 800;

/// The halvings that follow a hidden well or spike within one column.
const DEPTH: usize = 40;

/// Follows the half whose enclosure reaches further, down for `sign` 1 and up for -1, and returns the most
/// extreme point on the way.
fn hunt(
    f: &mut Evaluator<'_>,
    [mut left, mut right]: [f64; 2],
    sign: f64,
    mut record: f64,
    margin: f64,
) -> Option<(f64, f64)> {
    let mut found = None;
    for _ in (0..DEPTH).take_while(|_| !watch::picture_must_stop()) {
        let middle = left.midpoint(right);
        let value = f.value(&middle);
        if sign * value < record && value.is_finite() {
            (record, found) = (sign * value, Some((middle, value)));
        }
        let [first, second] = [[left, middle], [middle, right]].map(|[from, to]| match f.enclose(from, to) {
            Ok(Some(bounds)) => (sign * bounds.value().low()).min(sign * bounds.value().high()),
            _ => f64::INFINITY,
        });
        if first.min(second) >= record - margin {
            break;
        }
        *(if first <= second { &mut right } else { &mut left }) = middle;
    }
    found
}

/// Evenly spaced points from `a` to `b`.
pub fn grid([a, b]: [f64; 2]) -> impl Iterator<Item = f64> {
    (0..=COLUMNS).map(|step| step as f64 / COLUMNS as f64).map(move |part| a * (1.0 - part) + b * part)
}

/// f on the grid. The points come coarse to fine, so that running out of time leaves an even curve.
pub fn sampled(f: &mut Evaluator<'_>, ends: [f64; 2]) -> Vec<(f64, f64)> {
    let mut places: Vec<(usize, f64)> = grid(ends).enumerate().collect();
    places.sort_by_key(|(step, _)| std::cmp::Reverse(step.trailing_zeros()));
    let mut points: Vec<_> = places
        .into_iter()
        .take_while(|_| !watch::picture_must_stop())
        .map(|(_, x)| (x, f.value(&x)))
        .collect();
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    points
}

/// The extremes that lie hidden between the points of `even` by more than `margin`.
pub fn hidden_extremes(f: &mut Evaluator<'_>, even: &[(f64, f64)], margin: f64) -> Vec<(f64, f64)> {
    let searches = even.windows(2).flat_map(|pair| [(pair, 1.0), (pair, -1.0)]);
    let hunts = searches.map(|(pair, sign): (_, f64)| {
        hunt(f, [pair[0].0, pair[1].0], sign, (sign * pair[0].1).min(sign * pair[1].1), margin)
    });
    hunts.flatten().collect()
}

//! Chooses the boxes by which a sweep clears one side, as a solver of differential equations chooses its steps.

use super::local::is_wide;
use crate::enclosure::Side;
use crate::proof::kernel::{Miss, Parabola, Reach, Sweep};

/// After a box that its own jet has cleared, the next is this many times as long. After one that a parabola has, it is
/// the second, and after one that took both its ends it stays as it is.
const PLAIN_GROWTH: f64 = 2.0;
const CURVED_GROWTH: f64 = 1.3;

/// After a success, a box is stretched by up to this factor to reach the end.
const MOST_STRETCH: f64 = 2.0;

/// A box that has failed is cut to a share between these, or to the last if nothing says how far it was off.
const LEAST_CUT: f64 = 0.1;
const MOST_CUT: f64 = 0.75;
const BLIND_CUT: f64 = 0.5;

/// If a whole side of a wide domain fails, the next box spans at most this many doublings.
const FIRST_DOUBLINGS: f64 = 1.5;

/// The far end of a box is worth a look if the parabola from its edge covers this share of it.
const PROMISING: f64 = 0.45;

/// The parabolas are to meet this close to the zero of the first.
const SHY: f64 = 0.99;

/// Why a side was not cleared.
pub(super) enum Stop {
    /// f seems to be below the level at the second point, and is not up to the first.
    Below([f64; 2]),
    OutOfBoxes,
}

/// How lengths are measured.
#[derive(Clone, Copy)]
enum Scale {
    Linear,
    /// The bits of a positive float are nearly its logarithm.
    Logarithmic,
}

impl Scale {
    fn of(self, x: f64) -> f64 {
        match self {
            Self::Linear => x,
            Self::Logarithmic => x.to_bits() as i64 as f64,
        }
    }

    fn back(self, position: f64) -> f64 {
        match self {
            Self::Linear => position,
            Self::Logarithmic => f64::from_bits(position as i64 as u64),
        }
    }
}

/// The distance at which it first falls to 0.
fn first_zero(Parabola { height, slope, curvature }: Parabola) -> f64 {
    let fall = (-curvature).max(0.0);
    let root = (slope * slope + 2.0 * fall * height).sqrt();
    if slope > 0.0 { (slope + root) / fall } else { (2.0 * height / (root - slope)).max(0.0) }
}

/// Clears one side of the `domain`, and takes what that costs from `boxes_left`.
pub(super) fn march(
    sweep: &mut Sweep<'_>,
    side: Side,
    domain: [f64; 2],
    boxes_left: &mut u32,
) -> Result<(), Stop> {
    let scale = if is_wide(domain) { Scale::Logarithmic } else { Scale::Linear };
    let (seat, end) = (sweep.edge(side), domain[side as usize]);
    let (mut length, mut stretch) = (f64::INFINITY, 1.0);
    while let Some(edge) = sweep.edge(side).filter(|&edge| edge != end) {
        *boxes_left = boxes_left.checked_sub(1).ok_or(Stop::OutOfBoxes)?;
        let rest = scale.of(end) - scale.of(edge);
        let to = if stretch * length >= rest.abs() {
            length = rest.abs();
            end
        } else {
            scale.back(scale.of(edge) + length.copysign(rest))
        };
        let growth = attempt(sweep, side, edge, to)?;
        (length, stretch) = (growth * length, if growth < 1.0 { 1.0 } else { MOST_STRETCH });
        if seat == Some(edge) && matches!(scale, Scale::Logarithmic) {
            length = length.min(FIRST_DOUBLINGS * (scale.of(2.0) - scale.of(1.0)));
        }
    }
    Ok(())
}

/// Tries one box. Returns the factor for the length of the next, which is below 1 after a failure.
fn attempt(sweep: &mut Sweep<'_>, side: Side, edge: f64, to: f64) -> Result<f64, Stop> {
    let reach = match sweep.reach(side, to) {
        Reach::Plain => return Ok(PLAIN_GROWTH),
        Reach::Curved => return Ok(CURVED_GROWTH),
        Reach::Failed => return Ok(BLIND_CUT),
        Reach::Short(parabola) => first_zero(parabola),
    };
    let share = reach / (to - edge).abs();
    match if share >= PROMISING { sweep.bridge(SHY * reach) } else { Err(Miss::Apart) } {
        Ok(()) => Ok(1.0),
        Err(Miss::Below) => Err(Stop::Below([edge, to])),
        // The bound on the curvature improves too as a box shrinks, so a mild cut will do.
        Err(Miss::Apart) if share > 0.0 => Ok(share.sqrt().sqrt().clamp(LEAST_CUT, MOST_CUT)),
        Err(Miss::Apart) => Ok(BLIND_CUT),
    }
}

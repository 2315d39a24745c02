//! Chooses the boxes by which a sweep clears one side, as a solver of differential equations chooses its steps.

use super::local::is_wide;
use crate::enclosure::Side;
use crate::proof::kernel::{Miss, Parabola, Reach, Sweep};

/// The next box is this many times as long, after one that its own jet has cleared and after any other.
const PLAIN_GROWTH: f64 = 3.0;
const CURVED_GROWTH: f64 = 1.3;

/// A box that has failed is cut to a share between these, or to the last if nothing says how far it was off.
const LEAST_CUT: f64 = 0.2;
const MOST_CUT: f64 = 0.6;
const BLIND_CUT: f64 = 0.5;

/// The far end of a box is worth a look if the parabola from its edge covers this share of it.
const PROMISING: f64 = 0.3;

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
    let (end, mut length) = (domain[side as usize], f64::INFINITY);
    while let Some(edge) = sweep.edge(side).filter(|&edge| edge != end) {
        *boxes_left = boxes_left.checked_sub(1).ok_or(Stop::OutOfBoxes)?;
        let rest = scale.of(end) - scale.of(edge);
        length = length.min(rest.abs());
        let to = if length == rest.abs() { end } else { scale.back(scale.of(edge) + length.copysign(rest)) };
        length *= match sweep.reach(side, to) {
            Reach::Plain => PLAIN_GROWTH,
            Reach::Curved => CURVED_GROWTH,
            Reach::Failed => BLIND_CUT,
            Reach::Short(parabola) => {
                let reach = first_zero(parabola);
                let share = reach / (to - edge).abs();
                match if share >= PROMISING { sweep.bridge(SHY * reach) } else { Err(Miss::Apart) } {
                    Ok(()) => CURVED_GROWTH,
                    Err(Miss::Below) => return Err(Stop::Below([edge, to])),
                    Err(Miss::Apart) if share > 0.0 => share.sqrt().clamp(LEAST_CUT, MOST_CUT),
                    Err(Miss::Apart) => BLIND_CUT,
                }
            }
        };
    }
    Ok(())
}

//! Sorts the floats of an interval by whether a formula is defined at them.
//!
//! A traced proof rests on this: it shows that a callable meets no NaN or infinity that its formula knows nothing of.
//! Every float is in one stretch, and only an enclosure of the whole stretch makes that `Defined` or `Undefined`.

use std::collections::VecDeque;
use std::ops::ControlFlow;

use minorant::{Enclosure, Error, Evaluator, Float, Formula, Mp};

/// An enclosure in multiple precision counts as this many in `f64`.
const BOXES_IN_MULTIPLE_PRECISION: usize = 20;

#[derive(Clone, Copy, PartialEq)]
pub enum Finding {
    /// With its value, if that is the same throughout.
    Defined(Option<f64>),
    Undefined,
    Unknown,
}

pub struct Stretch {
    pub low: f64,
    pub high: f64,
    pub finding: Finding,
}

/// What a stretch must be known to be before it is left alone.
#[derive(Clone, Copy, PartialEq)]
pub enum Aim {
    Domain,
    /// The formula takes few values, and each stretch should have one.
    Levels,
}

/// The rank of a float among all floats. Both zeros have rank 0.
fn rank(x: f64) -> i64 {
    let size = x.abs().to_bits() as i64;
    if x < 0.0 { -size } else { size }
}

fn of_rank(rank: i64) -> f64 {
    f64::from_bits(rank.unsigned_abs()).copysign(rank as f64)
}

/// Two runs of floats that make up the one given. Zero gets a run of its own soon, since it is so often singular.
fn halves(low: f64, high: f64) -> [(f64, f64); 2] {
    let last_of_first = match (rank(low), rank(high)) {
        (..0, 0..) => -1,
        (0, _) => 0,
        (low, high) => low + (high - low) / 2,
    };
    [(low, of_rank(last_of_first)), (of_rank(last_of_first + 1), high)]
}

fn finding<F: Float>(enclosure: Option<Enclosure<F>>) -> Finding {
    match enclosure {
        None => Finding::Undefined,
        Some(bounds) if !bounds.is_defined() => Finding::Unknown,
        Some(bounds) => {
            let (low, high) = (bounds.value().low(), bounds.value().high());
            Finding::Defined((low == high).then(|| low.to_f64()))
        }
    }
}

struct Surveyor<'f> {
    formula: &'f Formula,
    double: Evaluator<'f, f64>,
    /// Few surveys need it.
    multiple: Option<Evaluator<'f, Mp>>,
    aim: Aim,
    boxes_left: usize,
}

impl Surveyor<'_> {
    fn is_settled(&self, finding: Finding) -> bool {
        finding != Finding::Unknown && (self.aim == Aim::Domain || finding != Finding::Defined(None))
    }

    fn examine(&mut self, low: f64, high: f64) -> Result<Finding, Error> {
        self.boxes_left -= 1;
        let whole = finding(self.double.enclose(low, high)?);
        if self.is_settled(whole) {
            return Ok(whole);
        }
        // Where not even one point is settled, underflow or cancellation is to blame, and splitting cannot help.
        let middle = halves(low, high)[0].1.clamp(low, high);
        let at_middle = finding(self.double.enclose(middle, middle)?);
        if self.is_settled(at_middle) || self.boxes_left < BOXES_IN_MULTIPLE_PRECISION {
            return Ok(whole);
        }
        self.boxes_left -= BOXES_IN_MULTIPLE_PRECISION;
        Ok(finding(self.multiple.get_or_insert_with(|| self.formula.evaluator()).enclose(low, high)?))
    }
}

/// The sorted stretches that make up the floats between two ends. Those that `most_boxes` do not reach are `Unknown`,
/// as are all that are left when `go_on` breaks.
pub fn survey(
    formula: &Formula,
    ends: [f64; 2],
    aim: Aim,
    most_boxes: usize,
    mut go_on: impl FnMut() -> ControlFlow<()>,
) -> Result<Vec<Stretch>, Error> {
    let mut surveyor =
        Surveyor { formula, double: formula.evaluator(), multiple: None, aim, boxes_left: most_boxes };
    let [low, high] = ends.map(|end| end.clamp(f64::MIN, f64::MAX));
    let (mut pending, mut stretches) = (VecDeque::from([(low, high)]), Vec::new());
    while surveyor.boxes_left > 0 && go_on().is_continue() {
        let Some((low, high)) = pending.pop_front() else { break };
        let finding = surveyor.examine(low, high)?;
        if surveyor.is_settled(finding) || low >= high {
            let is_bare = aim == Aim::Domain && matches!(finding, Finding::Defined(_));
            stretches.push(Stretch {
                low,
                high,
                finding: if is_bare { Finding::Defined(None) } else { finding },
            });
        } else {
            pending.extend(halves(low, high));
        }
    }
    stretches.extend(pending.into_iter().map(|(low, high)| Stretch { low, high, finding: Finding::Unknown }));
    stretches.sort_by_key(|stretch| rank(stretch.low));
    stretches.dedup_by(|next, kept| {
        let is_alike = next.finding == kept.finding;
        if is_alike {
            kept.high = next.high;
        }
        is_alike
    });
    Ok(stretches)
}

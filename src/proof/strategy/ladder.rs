//! Chooses the precision at which a proof starts, and whether it goes on to higher ones.

#[cfg(feature = "mp")]
use super::climb::{capped, climb, next_bits};
use super::findings::Findings;
use super::prover::{Prover, Settings};
use crate::number::DOUBLE_BITS;
use crate::proof::kernel::Problem;

/// Where `f64` lacks only range, the search starts again at one word of precision.
#[cfg(feature = "mp")]
const WIDE_RANGE_BITS: u32 = 64;

/// What the stages found, in the number type of the last.
#[cfg_attr(
    feature = "mp",
    expect(clippy::large_enum_variant, reason = "it is returned once, and not stored")
)]
pub(in crate::proof) enum Reached {
    Double(Findings<f64>),
    #[cfg(feature = "mp")]
    Multiple(Findings<crate::number::Mp>),
}

#[cfg(not(feature = "mp"))]
pub(in crate::proof) fn search<'a>(
    problem: &'a Problem<'a>,
    settings: Settings<'a>,
    _: Option<u32>,
) -> Reached {
    Reached::Double(Prover { problem, settings }.begin(DOUBLE_BITS, problem.goal))
}

/// `result_bits` is the precision of the caller's number type, if that is fixed.
#[cfg(feature = "mp")]
pub(in crate::proof) fn search<'a>(
    problem: &'a Problem<'a>,
    settings: Settings<'a>,
    result_bits: Option<u32>,
) -> Reached {
    use crate::proof::kernel::End;
    let (asked_bits, mut prover) = (settings.bits, Prover { problem, settings });
    let goal_at = |bits| if bits < asked_bits { capped(problem.goal, bits) } else { problem.goal };
    let fits_double = |end: &End<'_>| match end {
        End::Finite(scalar) => crate::enclosure::enclose::<f64>(scalar, DOUBLE_BITS).range.is_bounded(),
        End::Infinite => true,
    };
    let suits_double =
        || result_bits.is_some() || (asked_bits >= DOUBLE_BITS && problem.ends.iter().all(fits_double));
    if problem.is_strict || !suits_double() {
        let bits = match result_bits {
            Some(_) => DOUBLE_BITS,
            None if problem.is_strict => asked_bits.min(crate::number::DEFAULT_MP_BITS),
            None => asked_bits,
        };
        let findings = prover.begin(bits, goal_at(bits));
        return Reached::Multiple(climb(&mut prover, findings));
    }
    let findings = prover.begin::<f64>(DOUBLE_BITS, goal_at(DOUBLE_BITS));
    if findings.lacks_range && prover.settings.meter.has_room_for(2) {
        let bits = if asked_bits > DOUBLE_BITS {
            asked_bits.min(crate::number::DEFAULT_MP_BITS)
        } else {
            WIDE_RANGE_BITS
        };
        let findings = prover.begin(bits, goal_at(bits));
        return Reached::Multiple(climb(&mut prover, findings));
    }
    if next_bits(&prover, &findings).is_none() {
        return Reached::Double(findings);
    }
    Reached::Multiple(climb(&mut prover, findings.convert(DOUBLE_BITS)))
}

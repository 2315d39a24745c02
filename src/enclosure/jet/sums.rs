//! The jet of a long sum: in lanes where they serve, and row by row on threads elsewhere.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use super::bounds::Jet;
use crate::enclosure::sums::{self, Outside, Request, paired_up};
use crate::functions::Extent;
use crate::interval::{Endpoint, Interval, Regularity};
use crate::number::DOUBLE_BITS;
use crate::parallel;
use crate::tape::{Arithmetic, Bins, Fold, Folding, fold_rows};

/// A thread pays for its start if it has this many steps of the tape to run on jets.
const STEPS_FOR_A_THREAD: usize = 5_000;

pub(super) fn converted<E: Endpoint, T: Endpoint>(jet: &Jet<E>) -> Jet<T> {
    let [value, slope, curvature] =
        [&jet.value, &jet.slope, &jet.curvature].map(|part| part.convert(DOUBLE_BITS));
    Jet { value, slope, curvature, regularity: jet.regularity }
}

/// The jet of the rows that the lanes take, and the rows that they leave out.
pub(super) fn in_lanes(
    folding: &Folding<'_>,
    registers: &[Jet<f64>],
    extent: Extent,
    bins: Option<&Bins>,
) -> Option<(Jet<f64>, Vec<Range<usize>>)> {
    let terms = if extent == Extent::Point { 2 } else { 3 };
    let outside = |register: usize| {
        let jet = Some(&registers[register]).filter(|jet| jet.regularity == Regularity::Smooth)?;
        let mut series = vec![jet.value.clone(), jet.slope.clone()];
        series.extend((extent != Extent::Point).then(|| jet.curvature.mul_out(&Interval::point(0.5))));
        Some(Outside { shift: 0, views: vec![series] })
    };
    let expanded =
        sums::expand(folding, &Request { terms, views: 1, extent, offset: None, bins, outside: &outside })?;
    let series = &expanded.sum.views[0];
    let curvature = series.get(2).map_or_else(Interval::entire, |half| half.add_out(half));
    let jet = Jet {
        value: series[0].clone(),
        slope: series[1].clone(),
        curvature,
        regularity: expanded.regularity,
    };
    Some((jet, expanded.left_out))
}

/// The total of a loop. `jets` is the arithmetic of one row. `None` if it may be a whole number that the lanes would blur.
pub(super) fn total<A>(
    jets: A,
    folding: &Folding<'_>,
    registers: &[Jet<f64>],
    extent: Extent,
) -> Option<Jet<f64>>
where
    A: Arithmetic<Value = Jet<f64>> + Sync,
{
    let undefined = || Jet::level(Interval::entire(), Regularity::Undefined);
    let by_rows = |scratch: &mut Vec<Jet<f64>>, rows: Range<usize>| {
        fold_rows(jets, folding, scratch, rows, DOUBLE_BITS)
    };
    let (first, left_out) = match in_lanes(folding, registers, extent, None) {
        Some((jet, _)) if folding.is_constant() && sums::may_be_whole(&jet.value) => return None,
        Some(parts) => parts,
        None => {
            let mut chunks = sums::chunks(folding.rows);
            let first = by_rows(&mut registers.to_vec(), chunks.next()?);
            // A cause that is common to all rows has made the jet useless, and a narrower box will be rid of it.
            let is_useless = first.regularity == Regularity::Partial
                && [first.value.lo, first.value.hi].iter().all(|end| end.is_infinite() || *end == 0.0);
            if is_useless && sums::is_supported(folding) {
                return Some(Jet::unknown());
            }
            (first, chunks.collect())
        }
    };

    // One row that is nowhere defined decides.
    let is_undefined = AtomicBool::new(first.regularity == Regularity::Undefined);
    let steps = left_out.iter().map(Range::len).sum::<usize>() * folding.body.len();
    let threads =
        if steps > STEPS_FOR_A_THREAD { parallel::threads().min(steps / STEPS_FOR_A_THREAD) } else { 1 };
    let mut parts = vec![first; 1 + left_out.len()];
    let jobs =
        left_out.into_iter().zip(&mut parts[1..]).take_while(|_| !is_undefined.load(Ordering::Relaxed));
    let work = |scratch: &mut Vec<Jet<f64>>, (rows, part): (Range<usize>, &mut Jet<f64>)| {
        *part = by_rows(scratch, rows);
        is_undefined.fetch_or(part.regularity == Regularity::Undefined, Ordering::Relaxed);
    };
    parallel::share(jobs, threads, || registers.to_vec(), work);
    if is_undefined.into_inner() {
        return Some(undefined());
    }
    paired_up(parts, |a, b| {
        let mut both = Jet::unknown();
        match folding.fold {
            Fold::Sum => jets.add(&mut both, &a, &b),
            Fold::Product => jets.multiply(&mut both, &a, &b),
        }
        both
    })
}

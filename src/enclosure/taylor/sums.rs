//! The series of a sum over data, from the lanes.

use std::ops::Range;

use super::series::{Coefficient, Series};
use crate::enclosure::exact::Tracked;
use crate::enclosure::sums::{self, Outside, Request};
use crate::functions::{Extent, PowerSeries};
use crate::interval::{Endpoint, Interval, Regularity};
use crate::number::DOUBLE_BITS;
use crate::tape::{Bins, Folding};

/// t^shift times the series is the sum of all rows but those that are left out.
pub(super) struct Summed<E> {
    pub(super) shift: i32,
    pub(super) series: Series<E>,
    pub(super) left_out: Vec<Range<usize>>,
}

/// The coefficients at t = 0 and over the piece, up to `terms` of them.
fn views<E: Endpoint>(series: &Series<E>, terms: usize) -> Vec<Vec<Interval<f64>>> {
    let known = if series.is_whole { terms } else { series.terms.len().min(terms) };
    let view = |part: fn(&Coefficient<E>) -> &Interval<E>| {
        let given = series.terms.iter().map(|term| part(term).convert(DOUBLE_BITS));
        given.chain(std::iter::repeat(Interval::int(0))).take(known).collect()
    };
    vec![view(|term| &term.at.bounds), view(|term| &term.over)]
}

/// `reach` is the range of t, if the piece leaves t = 0 out. `outside` gives the shift and the series of a register.
/// `None` where only the rows' exact forms can tell more.
pub(super) fn summed<'s, E: Endpoint>(
    folding: &Folding<'_>,
    terms: usize,
    reach: Option<&Interval<E>>,
    bins: Option<&Bins>,
    outside: impl Fn(usize) -> Option<(i32, &'s Series<E>)>,
) -> Option<Summed<E>> {
    let outside =
        |register| outside(register).map(|(shift, series)| Outside { shift, views: views(series, terms) });
    let offset = reach.map(|reach| vec![Interval::int(0), reach.convert(DOUBLE_BITS)]);
    // As at a point, no branch may change at the edge of the piece.
    let request = Request { terms, views: 2, extent: Extent::CurvedPoint, offset, bins, outside: &outside };
    let expanded =
        sums::expand(folding, &request).filter(|expanded| expanded.regularity == Regularity::Smooth)?;
    let Outside { shift, views } = expanded.sum;
    let (at, over) = (&views[0], &views[1]);
    let may_be_hole = shift < 0 && at[0].has_zero();
    if may_be_hole || (!expanded.varies && sums::may_be_whole(&at[0])) {
        return None;
    }
    let number = |bounds: &Interval<f64>| Tracked::of_bounds(bounds.convert(DOUBLE_BITS), DOUBLE_BITS);
    let coefficient =
        |(at, over): (_, &Interval<f64>)| Coefficient { at: number(at), over: over.convert(DOUBLE_BITS) };
    let series = match expanded.varies {
        true => Series::cut(at.iter().zip(over).map(coefficient).collect()),
        false => Series::constant(number(&at[0])),
    };
    Some(Summed { shift, series, left_out: expanded.left_out })
}

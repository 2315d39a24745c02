//! The jet of a derivative on a box where the rules of calculus may not apply: at a kink, a jump or an edge.
//!
//! Such a derivative is `Partial`, and its bounds hold wherever it exists. It is never `Undefined` on these grounds,
//! since `x*abs(x)` has a derivative at 0. Single points are settled in `one_sided.rs`.

use super::bounds::Jet;
use crate::interval::Regularity::{Continuous, Defined, Partial, Smooth, Undefined};
use crate::interval::{Endpoint, Interval};
use crate::tape::Jumps;

/// The margin of a neighbourhood of 0 is this many halvings of 1, and one more for each bit of precision.
const MARGIN_HALVINGS: i32 = 1000;

/// What the box of a run is to the place for which its result is used.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cover {
    Place,
    /// It reaches past the place on both sides.
    Neighbourhood,
}

/// A box that is barely wider than `x`, on both sides.
pub(super) fn neighbourhood<E: Endpoint>(x: &Interval<E>, bits: u32) -> Interval<E> {
    let margin = E::one().scaled(-MARGIN_HALVINGS - bits as i32).greater(E::tiny());
    let mut x = x.clone();
    x.raise_to(bits);
    let mut wider = x.add_out(&Interval::new(margin.negated(), margin));
    wider.raise_to(bits);
    wider
}

/// `term`, or 0 where that is undefined and `inner` is constant nearby.
pub(super) fn unless_constant<E: Endpoint>(inner: &Jet<E>, term: &Jet<E>, cover: Cover) -> Jet<E> {
    let zero = Interval::int(0);
    let is_continuous = inner.regularity >= Continuous;
    let is_constant =
        (inner.regularity >= Defined && inner.value.is_point()) || (is_continuous && inner.slope.is_zero());
    let is_nowhere_constant = inner.regularity == Undefined || (is_continuous && !inner.slope.has_zero());
    match term.regularity {
        _ if is_constant && cover == Cover::Neighbourhood => Jet::level(zero, Smooth),
        Undefined if !is_nowhere_constant => Jet::level(zero, Partial),
        Partial if !is_nowhere_constant => Jet::level(term.value.hull(&zero), Partial),
        _ => term.clone(),
    }
}

/// The derivative of `of`, from the jets of the operands of its instruction.
pub(super) fn derivative<E: Endpoint>(
    [of, slope, guard]: [&Jet<E>; 3],
    jumps: Jumps,
    cover: Cover,
) -> Jet<E> {
    let do_rules_apply = slope.regularity.min(guard.regularity) >= Defined;
    match of.regularity {
        Undefined => of.clone(),
        Partial if do_rules_apply => Jet::level(slope.value.clone(), Partial),
        _ if do_rules_apply => slope.clone(),
        // A one-sided derivative at an end of the box may come from outside it.
        _ if cover == Cover::Place => Jet::unknown(),
        // Both are continuous, and they agree except at single points. So they agree there too.
        Smooth if slope.regularity == Smooth => slope.clone(),
        Smooth => Jet { slope: of.curvature.clone(), ..Jet::level(of.slope.clone(), Continuous) },
        // A derivative needs an interval on which the function is defined, and the rules apply in some part of that.
        _ if slope.regularity == Undefined => slope.clone(),
        // Jumps can gather only where a part is undefined. `if(x > 0, 1/floor(1/x), 0)` has slope 0 on each of its
        // steps, but derivative 1 at 0.
        Partial if jumps == Jumps::Possibly => Jet::unknown(),
        // Otherwise the rules fail at finitely many points, and `slope` holds between them. By the mean value
        // theorem, a derivative at such a point is a limit of those beside it.
        _ => Jet::level(slope.value.clone(), Partial),
    }
}

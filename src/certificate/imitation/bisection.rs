//! Interval's `i_bisect`: a cell on which the margin's sign does not show is halved.

use super::arithmetic::Arithmetic;
use super::program::{Naive, Program};
use super::{autodiff, taylor};
use crate::certificate::piece::{End, Piece, Real};
use crate::certificate::statement::Inequality;
use crate::certificate::term::Strictness;
use crate::interval::{Endpoint, Interval};
use crate::number::Round;

/// A value that is known to this many bits is not in need of more precision.
const CLEAR_BITS: i32 = 20;

/// How a cell is evaluated.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::certificate) enum Method {
    Naive,
    Autodiff,
    Taylor { degree: usize },
}

/// Why a piece was not proven.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::certificate) enum Cause {
    /// The margin is negative or undefined.
    False,
    /// It cannot be told from 0.
    Tight,
    /// Coq would take too long.
    Costly,
    /// No proof reaches an infinite end.
    Unbounded,
}

#[derive(Clone, Debug)]
pub(in crate::certificate) struct Failure {
    pub(in crate::certificate) cause: Cause,
    pub(in crate::certificate) place: Real,
}

/// How far one run may go.
#[derive(Clone, Copy)]
pub(in crate::certificate) struct Limits {
    pub(in crate::certificate) seconds: f64,
    pub(in crate::certificate) depth: u32,
}

/// Coq's time for a run, and the depth that it needs.
pub(super) struct Run {
    pub(super) seconds: f64,
    pub(super) depth: Result<u32, Failure>,
}

/// The range that Coq gives x on a piece.
fn range_of<E: Endpoint>(piece: &Piece, with: &Arithmetic<E>) -> Option<Interval<E>> {
    let whole = Interval::entire();
    let bounds = |end: &End| match end.point() {
        Some(point) => Program::new(&point.term, with)?.run(&Naive { with, cell: &whole }),
        None => Some(whole.clone()),
    };
    Some(Interval::new(bounds(&piece.from)?.lo, bounds(&piece.to)?.hi))
}

pub(super) fn run<E: Endpoint>(
    wanted: &Inequality,
    piece: &Piece,
    method: Method,
    bits: u32,
    limits: Limits,
) -> Run {
    let with = &Arithmetic::<E>::new(bits);
    let failure = |cause, place: &E| Err(Failure { cause, place: place.convert(bits, Round::Nearest) });
    let (Some(program), Some(range)) = (Program::new(&wanted.margin, with), range_of(piece, with)) else {
        return Run { seconds: with.take_cost(), depth: failure(Cause::Tight, &E::zero()) };
    };
    // Only plain evaluation can be relied on to give Coq the same exact zero.
    let allows_zero = wanted.strictness == Strictness::Weak && !matches!(method, Method::Taylor { .. });
    let suffices = |bound: &E| bound.above_zero() || (allows_zero && bound.is_zero());
    let (mut pending, mut seconds, mut deepest) = (vec![(range, 0)], 0.0, 0);
    while let Some((cell, depth)) = pending.pop() {
        let bound = match method {
            Method::Naive => program.run(&Naive { with, cell: &cell }).map(|range| range.lo),
            Method::Autodiff => autodiff::lower_bound(&program, with, &cell),
            Method::Taylor { degree } => taylor::lower_bound(&program, with, &cell, degree),
        };
        (seconds, deepest) = (seconds + with.take_cost(), deepest.max(depth));
        let middle = if cell.is_bounded() { cell.middle() } else { E::zero() };
        if seconds > limits.seconds {
            return Run { seconds, depth: failure(Cause::Costly, &middle) };
        } else if bound.is_some_and(|bound| suffices(&bound)) {
            continue;
        }
        // Coq does not take this look, which shows early that halving is in vain.
        let value = program.run(&Naive { with, cell: &Interval::point(middle.clone()) });
        with.take_cost();
        let cause = match value {
            Some(value) if value.hi.below_zero() => Cause::False,
            Some(value) if value.lo.above_zero() && cell.lo < middle && middle < cell.hi && depth < bits => {
                if depth < limits.depth && cell.is_bounded() {
                    pending.push((Interval::new(middle.clone(), cell.hi), depth + 1));
                    pending.push((Interval::new(cell.lo, middle), depth + 1));
                    continue;
                }
                Cause::Costly
            }
            // The method is at fault, as a Taylor model is where a root has a vertical tangent.
            Some(value) if value.lo > value.width().scaled(CLEAR_BITS) => Cause::Costly,
            _ => Cause::Tight,
        };
        return Run { seconds, depth: failure(cause, &middle) };
    }
    Run { seconds, depth: Ok(deepest) }
}

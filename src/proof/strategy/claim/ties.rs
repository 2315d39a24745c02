//! Guesses the exact points at which the sides touch, or a part of the claim breaks. Exact arithmetic tests each guess.

use std::f64::consts::PI;

use super::split::Pace;
use super::stage::{Stage, Task};
use crate::enclosure::{Equation, Exact, Extent, Jet, Level, exact_constants};
use crate::functions::ExactForm;
use crate::interval::{Endpoint, Interval, Regularity};
use crate::number::{DOUBLE_BITS, Rational};
use crate::proof::kernel::claim::{Place, PointId};
use crate::proof::kernel::{Ledger, Located, Node, Probe};
use crate::proof::strategy::crossing::{self, Sought};
use crate::proof::strategy::guesses::{closed_form, with_arctangent, with_euler};
use crate::tape::Role;

/// Above these depths, round numbers find most breaks and ties at no cost.
const BREAK_DEPTH: u32 = 3;
const TIE_DEPTH: u32 = 2;

/// A simple number is not sought in this share of a cell at either end, since the ends are points already.
const EDGE_SHARE: f64 = 1.0 / 64.0;

/// Any cell holds a fraction. With a greater denominator than this, it is left to the search for closed forms.
const MOST_DENOMINATOR: i128 = 1000;

/// This many of the claim's own constants are tried in one cell.
const MOST_CONSTANTS: usize = 4;

/// Closed forms other than fractions are sought in a cell that is at most this share of x wide.
const NARROW_SHARE: f64 = 1e-3;

/// Enough Newton steps for the highest precision.
const MOST_NEWTON_STEPS: usize = 16;

/// Runs a search that the other strategies have for a ledger, on the joint tape.
fn solved<E: Endpoint>(
    stage: &mut Stage<'_, '_, '_, E>,
    cell: PointId,
    find: impl FnOnce(&mut Ledger<'_, E>, [&Interval<E>; 2]) -> Option<Located<E>>,
) -> Option<PointId> {
    let (ends, bits) = (stage.cover.ends(cell).map(|end| stage.cover.x(end).clone()), stage.cover.bits());
    let mut meter = stage.cover.meter().renewed(u64::MAX);
    let found = find(
        &mut Ledger::whole(Probe::new(stage.cover.problem().joint(), bits, &mut meter, None)),
        ends.each_ref(),
    );
    stage.cover.meter().boxes += meter.boxes;
    let found = found?;
    match found.point().form().and_then(Exact::written) {
        Some(text) => stage.cover.split_at_number(cell, text.into()),
        None => stage.cover.split_at_solution(cell, &found),
    }
}

/// Splits at the edge of a constraint, or at a kink, a jump or a pole. `jets` are those of the doubtful margins.
pub(super) fn split_at_break<E: Endpoint>(
    stage: &mut Stage<'_, '_, '_, E>,
    task: &Task,
    jets: &[(usize, Jet<E>)],
) -> Option<PointId> {
    let may_break = |(margin, jet): &(usize, Jet<E>)| {
        jet.regularity < Regularity::Smooth || stage.role(*margin) == Role::Premise
    };
    if task.depth < BREAK_DEPTH
        || !jets.iter().any(may_break)
        || !stage.cover.hull(Place::Cell(task.cell)).is_bounded()
    {
        return None;
    }
    solved(stage, task.cell, |ledger, ends| {
        crossing::find(ledger, ends, Sought::Hole).or_else(|| {
            crossing::find(ledger, ends, Sought::Crest)
                .filter(|_| jets.iter().any(|(_, jet)| jet.regularity == Regularity::Partial))
        })
    })
}

/// Splits at the first of some numbers at which the margin may be 0.
fn split_at_guess<E: Endpoint>(
    stage: &mut Stage<'_, '_, '_, E>,
    cell: PointId,
    margin: usize,
    guesses: impl IntoIterator<Item = Exact>,
) -> Option<PointId> {
    guesses.into_iter().find_map(|guess| {
        let x = guess.enclose::<E>(stage.cover.bits());
        let is_new = stage.cover.surrounds(cell, &x) && stage.guessed.insert((margin, guess.clone()));
        let may_vanish = is_new && stage.cover.estimate(margin, x, Extent::Point).value.has_zero();
        stage.cover.split_at_number(cell, may_vanish.then(|| guess.written())??.into())
    })
}

/// The numbers in a cell that a claim is likeliest to be tight at.
fn simple_numbers<E: Endpoint>(stage: &Stage<'_, '_, '_, E>, cell: PointId, margin: usize) -> Vec<Exact> {
    let x = stage.cover.hull(Place::Cell(cell));
    let near = x.convert::<f64>(DOUBLE_BITS);
    let inset = EDGE_SHARE * near.width();
    let simplest = |unit: f64| {
        let fraction = Rational::simplest_between((near.lo + inset) / unit, (near.hi - inset) / unit);
        fraction.filter(|fraction| fraction.denominator() <= MOST_DENOMINATOR).map(Exact::from)
    };
    let mut numbers: Vec<_> = [simplest(1.0), simplest(PI).and_then(|turns| turns.mul(&Exact::pi()))]
        .into_iter()
        .flatten()
        .collect();
    if near.width() <= NARROW_SHARE * near.magnitude() {
        let program = &stage.cover.problem().margins()[margin].program;
        numbers.extend(exact_constants(program, &x, stage.cover.bits()).into_iter().take(MOST_CONSTANTS));
        numbers.extend(closed_form(&near).into_iter().chain(with_euler(&near)));
    }
    numbers
}

/// Goes down a margin that is convex on the cell by Newton's method, until its sign at the bottom is plain or rounding
/// has the last word. Gives the last point, with the distance from it within which the bottom should lie.
fn descend<E: Endpoint>(
    stage: &mut Stage<'_, '_, '_, E>,
    cell: PointId,
    margin: usize,
    ends: &[Node<E>; 2],
) -> Option<(Node<E>, E)> {
    let [left, right] = ends.each_ref().map(|end| end.slope.typical());
    let mut bracket = Interval::new(ends[0].x.hi.clone(), ends[1].x.lo.clone());
    let mut x = bracket.width() * left.div_near(&left.sub_near(&right)) + &bracket.lo;
    let mut last = None;
    for _ in 0..MOST_NEWTON_STEPS {
        if !(bracket.lo < x && x < bracket.hi && stage.cover.surrounds(cell, &Interval::point(x.clone()))) {
            break;
        }
        let node = stage.cover.estimate(margin, Interval::point(x.clone()), Extent::CurvedPoint);
        let (step, reach) =
            (node.slope.typical() / &node.curvature, node.slope.magnitude() / &node.curvature);
        let is_plain = node.value.hi.below_zero()
            || (stage.is_clear(&node) && node.value.lo > reach.mul_near(&node.slope.magnitude()).scaled(1));
        let is_done = is_plain || node.slope.has_zero();
        *if step.above_zero() { &mut bracket.hi } else { &mut bracket.lo } = x.clone();
        x -= step;
        last = Some((node, reach));
        if is_done {
            break;
        }
    }
    last
}

/// Splits a convex cell at the bottom of a margin, which is given its exact place if the sides may touch there.
fn split_at_bottom<E: Endpoint>(
    stage: &mut Stage<'_, '_, '_, E>,
    cell: PointId,
    margin: usize,
    ends: &[Node<E>; 2],
) -> Option<PointId> {
    let (bottom, reach) = descend(stage, cell, margin, ends)?;
    if bottom.value.has_zero() && reach.is_finite() {
        let blur = reach.scaled(1) + bottom.x.magnitude().scaled(2 - stage.cover.bits() as i32);
        let around = bottom.x.add_out(&Interval::new(blur.negated(), blur));
        let (near, own) = (around.convert::<f64>(DOUBLE_BITS), &stage.cover.problem().margins()[margin]);
        let constants =
            exact_constants(&own.program, &around, stage.cover.bits()).into_iter().take(MOST_CONSTANTS);
        let guesses =
            constants.chain(with_euler(&near)).chain(with_arctangent(&near)).chain(closed_form(&near));
        let vanishes = Equation { register: own.register(), level: Level::Number(Exact::whole(0)) };
        let exact = split_at_guess(stage, cell, margin, guesses).or_else(|| {
            solved(stage, cell, |ledger, ends| crossing::known_further_in(ledger, &vanishes, &around, ends))
        });
        if exact.is_some() {
            return exact;
        }
    }
    stage.cover.split(cell, bottom.x.lo)
}

/// Splits where a margin turns from falling to rising. `jets` are those of the doubtful margins.
pub(super) fn split_at_dip<E: Endpoint>(
    stage: &mut Stage<'_, '_, '_, E>,
    task: &Task,
    jets: &[(usize, Jet<E>)],
    paces: [Pace; 2],
) -> Option<PointId> {
    jets.iter().find_map(|(margin, jet)| {
        let ends = stage.at_ends(task.cell, *margin)?;
        let [left, right] = ends.each_ref().map(|end| end.slope.sign());
        let has_dip = left.is_some_and(|sign| sign.is_lt()) && right.is_some_and(|sign| sign.is_gt());
        // A constraint such as u^2 <= 0 may hold at a peak of its margin alone.
        let has_peak =
            stage.role(*margin) == Role::Premise && left.is_some_and(|sign| sign.is_gt()) && right != left;
        let may_turn =
            has_dip || has_peak || paces.contains(&Pace::Faint) || left.is_none() || right.is_none();
        let guesses = if may_turn && task.depth >= TIE_DEPTH {
            simple_numbers(stage, task.cell, *margin)
        } else {
            Vec::new()
        };
        let is_convex = jet.regularity == Regularity::Smooth && jet.curvature.lo.above_zero();
        split_at_guess(stage, task.cell, *margin, guesses)
            .or_else(|| (has_dip && is_convex).then(|| split_at_bottom(stage, task.cell, *margin, &ends))?)
    })
}

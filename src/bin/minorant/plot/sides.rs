//! The picture of a claim: its sides above, and below them the margin by which each comparison holds.

use minorant::syntax::Comparison;
use minorant::{Evaluator, Sense};

use super::curve;
use super::graph::{Graph, Point};
use super::scene::{DEEPEST_WELL, Subject, VISIBLE_SHARE, including, shown_values};
use crate::answer::Decided;
use crate::args::{Parameters, Settings};
use crate::fault::Fault;
use crate::solve::{Assertion, Problem};
use crate::watch;

/// A place beyond this does not widen the window, whose width would overflow.
const FARTHEST: f64 = 1e300;

type Line = (String, Vec<Point>);

fn side_name(place: usize, count: usize) -> String {
    match (count, place) {
        (2, 0) => "left side".to_owned(),
        (2, _) => "right side".to_owned(),
        _ => format!("side {}", place + 1),
    }
}

/// The grid, the places at which a side has a narrow well or spike, and the marked ones, in order.
fn places(sides: &mut [Evaluator<'_>], ends: [f64; 2], marked: &[f64]) -> Vec<f64> {
    let mut places: Vec<f64> = marked.iter().copied().filter(|x| (ends[0]..=ends[1]).contains(x)).collect();
    for side in sides {
        let even = curve::sampled(side, ends);
        let [low, high] = shown_values(&even, None);
        let hidden = curve::hidden_extremes(side, &even, (high - low) * VISIBLE_SHARE);
        places.extend(even.iter().chain(&hidden).map(|point| point.0));
    }
    places.sort_by(f64::total_cmp);
    places.dedup();
    places
}

/// For each comparison, the side that is to be the greater, less the other.
fn margins(sides: &[Line], comparisons: &[Comparison]) -> Vec<Line> {
    let margin = |(pair, comparison): (&[Line], &Comparison)| {
        let is_rising = matches!(comparison, Comparison::Less | Comparison::LessOrEqual);
        let (lesser, greater) = if is_rising { (&pair[0], &pair[1]) } else { (&pair[1], &pair[0]) };
        let points = greater.1.iter().zip(&lesser.1).map(|(&(x, v), &(_, u))| (x, v - u));
        (format!("{} − {}", greater.0, lesser.0), points.collect())
    };
    sides.windows(2).zip(comparisons).map(margin).collect()
}

fn values_at(lines: &[Line], x: f64) -> impl Iterator<Item = Point> {
    lines.iter().filter_map(move |(_, points)| points.iter().find(|point| point.0 == x).copied())
}

/// What each line mostly takes, and the marks unless they lie far up a pole.
fn values(lines: &[Line], marks: &[Point]) -> [f64; 2] {
    let ranges = lines.iter().map(|(_, points)| shown_values(points, None));
    let [low, high] = ranges.reduce(|all, own| including(all, own.into_iter())).unwrap_or_default();
    let reach = DEEPEST_WELL * (high - low).max(low.abs());
    including([low, high], marks.iter().map(|mark| mark.1).filter(|value| (value - low).abs() <= reach))
}

pub fn graphs(
    assertion: &Assertion,
    parameters: &Parameters,
    settings: &Settings,
    decided: &Decided,
) -> Result<[Graph; 2], Fault> {
    let formulas = assertion.claim.sides()?;
    let mut evaluators: Vec<Evaluator<'_>> = formulas.iter().map(minorant::Formula::evaluator).collect();
    let counterexample = decided.counterexample();
    let failure = counterexample.and_then(|x| evaluators[0].number(x).ok());
    let (equalities, gaps) = (decided.equalities(), decided.gaps());
    let marked: Vec<f64> = failure.into_iter().chain(equalities.iter().copied()).collect();
    let landmarks: Vec<Point> =
        marked.iter().chain(gaps.as_flattened()).filter(|x| x.abs() < FARTHEST).map(|&x| (x, 0.0)).collect();

    // Any side has the claim's variable, parameters and definitions.
    let (formula, ends) = (formulas[0].clone(), assertion.ends.clone());
    let problem = Problem { formula, ends, sense: Sense::Minimum, notes: Vec::new() };
    let subject = Subject::new(&problem, parameters, settings);
    let mut frame = subject.frame(&landmarks)?;
    let places = places(&mut evaluators, frame.ends, &marked);
    let mut sides: Vec<Line> =
        (0..formulas.len()).map(|k| (side_name(k, formulas.len()), Vec::new())).collect();
    for &x in places.iter().take_while(|_| !watch::picture_must_stop()) {
        sides
            .iter_mut()
            .zip(&mut evaluators)
            .for_each(|((_, points), side)| points.push((x, side.value(&x))));
    }
    let margins = margins(&sides, assertion.claim.comparisons());
    (frame.infeasible, frame.gaps, frame.failure) = (subject.infeasible(frame.ends), gaps, failure);

    // In a chain, the sides that meet are the neighbours with the least margin.
    let meeting = |&x: &f64| {
        let sizes = values_at(&margins, x).map(|point| point.1.abs()).enumerate();
        values_at(&sides, x).nth(sizes.min_by(|a, b| a.1.total_cmp(&b.1))?.0)
    };
    let meetings: Vec<Point> = equalities.iter().filter_map(meeting).collect();
    let at_failure = |lines| failure.into_iter().flat_map(|x| values_at(lines, x)).collect::<Vec<_>>();
    let side_values = values(&sides, &[at_failure(&sides), meetings.clone()].concat());
    let margin_values = including(values(&margins, &at_failure(&margins)), [0.0].into_iter());
    let verdict = match counterexample {
        Some(x) => format!("refuted at {} = {x}", frame.variable),
        None => decided.status().to_string(),
    };
    let below = Graph {
        title: "The claim needs each margin above 0, or at 0 if it allows equality".to_owned(),
        remarks: Vec::new(),
        quantity: "margin",
        curves: margins,
        has_zero_line: true,
        found: (equalities.iter().map(|&x| (x, 0.0)).collect(), "equal"),
        values: margin_values,
        ..frame.clone()
    };
    frame.remarks.insert(0, verdict);
    let above = Graph {
        title: assertion.claim.to_string(),
        quantity: "sides",
        curves: sides,
        found: (meetings, "equal"),
        values: side_values,
        ..frame
    };
    Ok([above, below])
}

//! Decides what the picture of a run shows, and over which ranges.

use minorant::{Method, Number, Sense, Status, Verdict};

use super::curve;
use super::graph::{Graph, Point};
use crate::answer::{Answer, Found};
use crate::args::{Parameters, Settings};
use crate::fault::Fault;
use crate::solve::{self, Problem};
use crate::watch;

/// An extreme is cut off if it lies this many times the usual spread beyond it, and this many spreads are kept.
const OUTLIER: f64 = 10.0;
const KEPT_SPREADS: f64 = 2.0;

/// A wall is cut off if it is this many times as high as the median stands above the optimum, at this multiple.
const WALL: f64 = 50.0;
const KEPT_DEPTHS: f64 = 3.0;

/// A hidden extreme counts if it is this share of the height, and a well is shown up to this multiple of it.
pub(super) const VISIBLE_SHARE: f64 = 1.0 / 300.0;
pub(super) const DEEPEST_WELL: f64 = 1e3;

/// The free share of the height, and that on the side of a support function.
const PADDING: f64 = 0.06;
const SUPPORT_PADDING: f64 = 0.25;

/// An infinite interval is shown to this many times the reach of what was found, and at least this far.
const WINDOW_FACTOR: f64 = 3.0;
const LEAST_WINDOW: f64 = 8.0;

/// Endless optimisers and roots do not widen the window beyond the first few.
const WINDOW_POINTS: usize = 12;

/// A problem as it was given.
pub struct Subject<'a> {
    problem: &'a Problem,
    parameters: &'a Parameters,
    settings: &'a Settings,
}

/// The values to show: all of them, unless a pole, a wall or an overflow would flatten the rest.
pub(super) fn shown_values(points: &[Point], optimum: Option<f64>) -> [f64; 2] {
    let mut values: Vec<f64> = points.iter().map(|point| point.1).filter(|value| value.is_finite()).collect();
    values.sort_by(f64::total_cmp);
    let at =
        |percent: usize| values.get(values.len().saturating_sub(1) * percent / 100).copied().unwrap_or(0.0);
    let (usual, median) = (at(90) - at(10), at(50));
    let limited = |extreme: f64, near: f64| match optimum
        .map(|optimum| (median - optimum).abs())
        .filter(|depth| *depth > 0.0)
    {
        Some(depth) if (extreme - median).abs() > WALL * depth => {
            median + (extreme - median).signum() * KEPT_DEPTHS * depth
        }
        _ if usual > 0.0 && (extreme - near).abs() > OUTLIER * usual => {
            near + (extreme - near).signum() * KEPT_SPREADS * usual
        }
        _ => extreme,
    };
    [limited(at(0), at(10)), limited(at(100), at(90))]
}

pub(super) fn including([low, high]: [f64; 2], values: impl Iterator<Item = f64>) -> [f64; 2] {
    values
        .filter(|value| value.is_finite())
        .fold([low, high], |[low, high], value| [low.min(value), high.max(value)])
}

fn optimiser(sense: Sense) -> &'static str {
    if sense == Sense::Maximum { "maximiser" } else { "minimiser" }
}

impl<'a> Subject<'a> {
    pub fn new(problem: &'a Problem, parameters: &'a Parameters, settings: &'a Settings) -> Self {
        Self { problem, parameters, settings }
    }

    /// The ends, with an infinite one cut off beyond the points that matter.
    fn window(&self, points: &[Point]) -> Result<([f64; 2], bool), Fault> {
        let f = self.problem.formula.evaluator::<f64>();
        let is_infinite = |end: &Number, range| {
            f.number(end).is_err() && minorant::Solver::new().bits_for(range) == Ok(solve::DOUBLE_BITS)
        };
        let ([a, b], zero) = (&self.problem.ends, &Number::from(0));
        let read = |end, is_infinite: bool| (!is_infinite).then(|| f.number(end)).transpose();
        let beyond = |_| Fault::Input("cannot draw an interval that is beyond the range of f64".to_owned());
        let (start, end) = (
            read(a, is_infinite(a, a..=zero)).map_err(beyond)?,
            read(b, is_infinite(b, zero..=b)).map_err(beyond)?,
        );
        let centre = start.or(end).unwrap_or(0.0);
        let mut distances: Vec<f64> = points
            .iter()
            .map(|point| (point.0 - centre).abs())
            .filter(|distance| distance.is_finite())
            .collect();
        distances.sort_by(f64::total_cmp);
        let farthest = distances.iter().take(WINDOW_POINTS).next_back().filter(|distance| **distance > 0.0);
        let reach = farthest
            .map_or(LEAST_WINDOW.max(centre.abs()), |distance| (WINDOW_FACTOR * distance).max(LEAST_WINDOW));
        Ok(([start.unwrap_or(centre - reach), end.unwrap_or(centre + reach)], start.and(end).is_none()))
    }

    /// The stretches of the grid on which a constraint fails.
    pub(super) fn infeasible(&self, ends: [f64; 2]) -> Vec<[f64; 2]> {
        let settings = Settings { proof: self.settings.proof.clone(), ..Settings::default() };
        let solver = solve::configure::<f64>(Method::Prove, &settings);
        let fails = |x: f64| {
            solver.minimize(&self.problem.formula, x..=x).is_ok_and(|run| run.status() == Status::Infeasible)
        };
        let is_wanted = |_: &f64| !settings.proof.constraints.is_empty() && !watch::picture_must_stop();
        let marks: Vec<(f64, bool)> =
            curve::grid(ends).take_while(is_wanted).map(|x| (x, fails(x))).collect();
        marks
            .chunk_by(|a, b| a.1 == b.1)
            .filter(|run| run[0].1)
            .map(|run| [run[0].0, run[run.len() - 1].0])
            .collect()
    }

    /// An empty graph over a window that holds these points, with remarks on what was given.
    pub(super) fn frame(&self, points: &[Point]) -> Result<Graph, Fault> {
        let (ends, is_cut) = self.window(points)?;
        let given = self.parameters.bindings.iter().map(|(name, value)| format!("{name} = {}", value.trim()));
        let data = self
            .parameters
            .data
            .iter()
            .filter_map(|path| path.file_name())
            .map(|name| format!("data from {}", name.display()));
        let constraints =
            self.settings.proof.constraints.iter().map(|constraint| format!("where {constraint}"));
        let cut = is_cut.then(|| {
            format!("part of the interval from {} to {}", self.problem.ends[0], self.problem.ends[1])
        });
        Ok(Graph {
            remarks: given.chain(data).chain(constraints).chain(cut).collect(),
            variable: self.problem.formula.variable().unwrap_or("x").to_owned(),
            ends,
            padding: [PADDING; 2],
            ..Graph::default()
        })
    }

    /// The curve with the points that must show on it. `optimum` is the value that they share, if they are optimisers.
    fn graph(&self, points: &[Point], optimum: Option<f64>) -> Result<Graph, Fault> {
        let (formula, frame) = (&self.problem.formula, self.frame(points)?);
        let (mut f, ends) = (formula.evaluator::<f64>(), frame.ends);
        let mut line = curve::sampled(&mut f, ends);
        let [low, high] = shown_values(&line, optimum);
        let hidden = curve::hidden_extremes(&mut f, &line, (high - low) * VISIBLE_SHARE);
        // A well must show whole, but not the foot of a pole.
        let sign = if self.problem.sense == Sense::Maximum { -1.0 } else { 1.0 };
        let is_well = |value: &f64| {
            sign * value < (sign * low).min(sign * high)
                && (value - low).abs() <= DEEPEST_WELL * (high - low).max(low.abs())
        };
        let wells = hidden.iter().map(|point| point.1).filter(|value| optimum.is_some() && is_well(value));
        let values = including([low, high], points.iter().map(|point| point.1).chain(wells));
        let inside = points
            .iter()
            .filter(|point| (ends[0]..=ends[1]).contains(&point.0))
            .take_while(|_| !watch::picture_must_stop());
        line.extend(
            hidden
                .into_iter()
                .chain(inside.map(|point| (point.0, f.value(&point.0))).filter(|point| !point.1.is_nan())),
        );
        line.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(Graph {
            title: format!("f({}) = {formula}", frame.variable),
            quantity: "f",
            curves: vec![("f".to_owned(), line)],
            infeasible: self.infeasible(ends),
            values,
            ..frame
        })
    }

    pub(super) fn of_roots(&self, found: &Found) -> Result<Graph, Fault> {
        let roots: Vec<Point> = found.places().into_iter().map(|x| (x, 0.0)).collect();
        let graph = self.graph(&roots, None)?;
        Ok(Graph { values: including(graph.values, [0.0].into_iter()), found: (roots, "root"), ..graph })
    }

    pub(super) fn of_runs(&self, answers: &[&Answer]) -> Result<Graph, Fault> {
        // A proof knows the optimisers. Otherwise the best estimate stands in.
        let sign = if self.problem.sense == Sense::Maximum { -1.0 } else { 1.0 };
        let value =
            |answer: &Answer| answer.optimizers().first().map_or(f64::INFINITY, |point| sign * point.1);
        let proof =
            answers.iter().find(|answer| answer.summary().boxes.is_some() && answer.summary().is_success());
        let leader = proof.or_else(|| answers.iter().min_by(|a, b| value(a).total_cmp(&value(b))));
        let (optimizers, better) =
            leader.map_or_else(Default::default, |answer| (answer.optimizers(), answer.better_points()));
        let points = [&better[..], &optimizers[..]].concat();
        let mut graph = self.graph(&points, points.first().map(|point| point.1))?;
        let verdict = leader.and_then(|answer| answer.summary().verdict);
        let remark = verdict.map(|verdict| match better.first() {
            Some((x, f)) => {
                format!("{verdict}: f = {} at {} = {} is better", short(*f), graph.variable, short(*x))
            }
            None => verdict.to_string(),
        });
        graph.remarks.splice(0..0, remark);
        graph.found = (
            optimizers,
            if verdict == Some(Verdict::Refuted) { "answer" } else { optimiser(self.problem.sense) },
        );
        graph.better = better;
        Ok(with_runs(graph, answers, self.problem.sense))
    }
}

fn short(number: f64) -> String {
    const DIGITS: usize = 7;
    minorant::Float::to_digits(&number, DIGITS)
}

/// Adds a row for each run, and the trials and the support function of a single one.
fn with_runs(mut graph: Graph, answers: &[&Answer], sense: Sense) -> Graph {
    let row = |answer: &&Answer| {
        let run = answer.summary();
        (format!("{} ({})", run.method, run.trials), answer.trials().iter().map(|trial| trial.0).collect())
    };
    graph.rows = answers.iter().map(row).collect();
    if let [answer] = answers {
        graph.trials = answer.trials();
        let step = graph.trials.len() / curve::COLUMNS + 1;
        let mut places: Vec<f64> =
            curve::grid(graph.ends).chain(graph.trials.iter().step_by(step).map(|trial| trial.0)).collect();
        places.retain(|x| (graph.ends[0]..=graph.ends[1]).contains(x));
        places.sort_by(f64::total_cmp);
        graph.support = places.into_iter().map(|x| (x, answer.support_at(x).unwrap_or(f64::NAN))).collect();
        graph.padding[usize::from(sense == Sense::Maximum)] = SUPPORT_PADDING;
    }
    graph
}

/// A run on a program, of which only the trials are known.
pub(super) fn of_program(title: String, ends: [f64; 2], answer: &Answer, sense: Sense) -> Graph {
    let optimizers = answer.optimizers();
    let values = shown_values(&answer.trials(), None);
    let values = including(values, optimizers.iter().map(|point| point.1));
    let graph = Graph {
        title,
        variable: "x".to_owned(),
        quantity: "f",
        found: (optimizers, "best trial"),
        ends,
        values,
        padding: [PADDING; 2],
        ..Graph::default()
    };
    with_runs(graph, &[answer], sense)
}

//! The graph of f with a run's support function and trials, and a row of trial marks for each method.

use std::collections::BTreeSet;

use minorant::Sense;
use plotters::prelude::*;

use super::axis::{Axis, tick};
use super::{Area, BLUE, Drawn, FONT, GREEN, GRID, Mark, ORANGE, VERMILION, WIDTH, curve, legend};
use crate::answer::{Answer, Marks};
use crate::fault::Fault;
use crate::run::Problem;

const GRAPH_HEIGHT: u32 = 470;
const ROW_HEIGHT: u32 = 22;
const LABEL_WIDTH: u32 = 110;
const MARGIN: u32 = 20;
const TITLE_LETTERS: usize = 95;

/// With more trials than this, only some are drawn.
const MOST_DOTS: usize = 4000;

type Point = (f64, f64);

pub struct Graph<'a> {
    problem: &'a Problem,
    runs: Vec<(&'a Answer, Marks)>,
    curve: Vec<Point>,
    optimizers: Vec<Point>,
    across: Axis,
    up: Axis,
}

/// The values to show: all of them, unless a pole or an overflow would flatten the rest.
fn shown_values(points: &[Point]) -> [f64; 2] {
    let mut values: Vec<f64> = points.iter().map(|point| point.1).filter(|value| value.is_finite()).collect();
    values.sort_by(f64::total_cmp);
    let at =
        |percent: usize| values.get(values.len().saturating_sub(1) * percent / 100).copied().unwrap_or(0.0);
    let usual = at(90) - at(10);
    let limited = |extreme: f64, near: f64| {
        if usual > 0.0 && (extreme - near).abs() > 10.0 * usual {
            near + (extreme - near).signum() * 2.0 * usual
        } else {
            extreme
        }
    };
    [limited(at(0), at(10)), limited(at(100), at(90))]
}

impl<'a> Graph<'a> {
    pub fn new(problem: &'a Problem, answers: &[&'a Answer]) -> Result<Self, Fault> {
        let mut f = problem.formula.evaluator::<f64>();
        let beyond = |_| Fault::Input("cannot draw an interval that is beyond the range of f64".to_owned());
        let ends = [f.number(&problem.ends[0]).map_err(beyond)?, f.number(&problem.ends[1]).map_err(beyond)?];
        let runs: Vec<_> = answers.iter().map(|&answer| (answer, answer.marks())).collect();
        // A proof knows the optimisers. Otherwise the best estimate stands in.
        let sign = if problem.sense == Sense::Maximum { -1.0 } else { 1.0 };
        let value = |marks: &Marks| marks.optimizers.first().map_or(f64::INFINITY, |point| sign * point.1);
        let proof =
            runs.iter().find(|(answer, _)| answer.summary().boxes.is_some() && answer.summary().is_success());
        let leader = proof.or_else(|| runs.iter().min_by(|a, b| value(&a.1).total_cmp(&value(&b.1))));
        let optimizers = leader.map_or_else(Vec::new, |(_, marks)| marks.optimizers.clone());

        let mut curve: Vec<Point> = curve::grid(ends).map(|x| (x, f.value(&x))).collect();
        let [low, high] = shown_values(&curve);
        let hidden = curve::hidden_extremes(&mut f, &curve, (high - low) / 300.0);
        // A well must show whole, but not the foot of a pole.
        let wells = hidden.iter().filter(|point| {
            sign * point.1 < (sign * low).min(sign * high)
                && (point.1 - low).abs() <= 1e3 * (high - low).max(low.abs())
        });
        let is_bounded = !optimizers.is_empty();
        let wanted = optimizers
            .iter()
            .chain(wells.filter(|_| is_bounded))
            .map(|point| point.1)
            .filter(|value| value.is_finite());
        let values = wanted.fold([low, high], |[low, high], value| [low.min(value), high.max(value)]);
        curve.extend(hidden.into_iter().chain(optimizers.iter().map(|point| (point.0, f.value(&point.0)))));
        curve.sort_by(|a, b| a.0.total_cmp(&b.0));
        let room = if runs.len() == 1 { 0.25 } else { 0.06 };
        let padding = if problem.sense == Sense::Maximum { [0.06, room] } else { [room, 0.06] };
        Ok(Self {
            problem,
            runs,
            curve,
            optimizers,
            across: Axis::new(ends, [0.0; 2]),
            up: Axis::new(values, padding),
        })
    }

    pub fn height(&self) -> u32 {
        GRAPH_HEIGHT + ROW_HEIGHT * self.runs.len() as u32 + MARGIN
    }

    fn place(&self, point: Point) -> Point {
        (self.across.place(point.0), self.up.place(point.1).clamp(self.up.range.start, self.up.range.end))
    }

    /// The visible stretches of a line.
    fn stretches(&self, points: &[Point]) -> Vec<Vec<Point>> {
        let is_drawn = |a: &Point, b: &Point| {
            !a.1.is_nan() && !b.1.is_nan() && (self.up.holds(a.1) || self.up.holds(b.1))
        };
        points
            .chunk_by(is_drawn)
            .filter(|part| part.len() > 1)
            .map(|part| part.iter().map(|&point| self.place(point)).collect())
            .collect()
    }

    fn title(&self) -> String {
        let title =
            format!("f({}) = {}", self.problem.formula.variable().unwrap_or("x"), self.problem.formula);
        title
            .char_indices()
            .nth(TITLE_LETTERS)
            .map_or(title.clone(), |(cut, _)| format!("{}…", &title[..cut]))
    }

    pub fn draw(&self, area: &Area<'_>) -> Drawn {
        let (top, bottom) = area.split_vertically(GRAPH_HEIGHT);
        top.draw(&Text::new(self.title(), ((MARGIN + LABEL_WIDTH) as i32, 12), (FONT.0, 18)))?;
        let mut chart = ChartBuilder::on(&top)
            .margin(MARGIN)
            .margin_top(70)
            .margin_bottom(4)
            .x_label_area_size(44)
            .y_label_area_size(LABEL_WIDTH)
            .build_cartesian_2d(self.across.range.clone(), self.up.range.clone())?;
        let mut mesh = chart.configure_mesh();
        mesh.max_light_lines(0)
            .bold_line_style(GRID)
            .label_style(FONT)
            .x_label_formatter(&tick)
            .y_label_formatter(&tick);
        mesh.x_desc(self.across.label(self.problem.formula.variable().unwrap_or("x")))
            .y_desc(self.up.label("f"))
            .draw()?;

        let mut entries = vec![("f".to_owned(), BLUE, Mark::Line)];
        let mut dots = Vec::new();
        if let [(answer, marks)] = &self.runs[..] {
            dots.extend(marks.trials.iter().step_by(marks.trials.len() / MOST_DOTS + 1).copied());
            let mut places: Vec<f64> = self.curve.iter().chain(&dots).map(|point| point.0).collect();
            places.sort_by(f64::total_cmp);
            let support: Vec<Point> =
                places.into_iter().map(|x| (x, answer.support_at(x).unwrap_or(f64::NAN))).collect();
            chart.draw_series(
                self.stretches(&support)
                    .into_iter()
                    .map(|line| PathElement::new(line, ORANGE.stroke_width(2))),
            )?;
            entries.extend([
                ("support function".to_owned(), ORANGE, Mark::Line),
                ("trials".to_owned(), GREEN, Mark::Dot),
            ]);
        }
        chart.draw_series(
            self.stretches(&self.curve).into_iter().map(|line| PathElement::new(line, BLUE.stroke_width(2))),
        )?;
        let visible = |points: &[Point]| {
            points
                .iter()
                .filter(|point| self.up.holds(point.1))
                .map(|&point| self.place(point))
                .collect::<Vec<_>>()
        };
        chart.draw_series(visible(&dots).into_iter().map(|point| Circle::new(point, 3, GREEN.filled())))?;
        chart.draw_series(
            visible(&self.optimizers)
                .into_iter()
                .map(|point| Circle::new(point, 7, VERMILION.stroke_width(2))),
        )?;
        let optimiser = if self.problem.sense == Sense::Maximum { "maximiser" } else { "minimiser" };
        entries.push((optimiser.to_owned(), VERMILION, Mark::Ring));
        legend(&top, ((MARGIN + LABEL_WIDTH) as i32, 52), (170, 0), &entries)?;
        self.draw_rows(&bottom)
    }

    fn draw_rows(&self, area: &Area<'_>) -> Drawn {
        let (left, right, range) =
            ((MARGIN + LABEL_WIDTH) as i32, (WIDTH - MARGIN) as i32, &self.across.range);
        let pixel = |x: f64| {
            left + ((self.across.place(x) - range.start) / (range.end - range.start)
                * f64::from(right - left - 1)) as i32
        };
        for (row, (answer, marks)) in (0..).zip(&self.runs) {
            let (y, run) = (row * ROW_HEIGHT as i32 + 12, answer.summary());
            area.draw(&Text::new(format!("{} ({})", run.method, run.trials), (MARGIN as i32, y - 6), FONT))?;
            area.draw(&PathElement::new([(left, y), (right, y)], GRID))?;
            for x in marks.trials.iter().map(|trial| pixel(trial.0)).collect::<BTreeSet<_>>() {
                area.draw(&PathElement::new([(x, y - 6), (x, y + 6)], GREEN))?;
            }
        }
        Ok(())
    }
}

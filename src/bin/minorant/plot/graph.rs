//! The graph of f with a run's support function, trials and optimisers, and a row of trial marks for each method.

use std::collections::BTreeSet;

use plotters::prelude::*;

use super::axis::{Axis, tick};
use super::style::{
    Area, BLUE, Drawn, FONT, GREEN, GRID, Mark, ORANGE, PALE_ORANGE, PURPLE, SHADE, VERMILION, WIDTH, legend,
    text_width,
};

const GRAPH_HEIGHT: u32 = 490;
const ROW_HEIGHT: u32 = 22;
const LABEL_WIDTH: u32 = 110;
const MARGIN: u32 = 20;
const FAILURE_WIDTH: u32 = 6;
const TITLE_SIZE: u32 = 18;

/// The heights of the title, the line below it and the legend, and where the chart starts.
const HEAD_LINES: [i32; 3] = [12, 38, 72];
const HEAD_HEIGHT: u32 = 90;

/// With more trials than this, only some are drawn.
const MOST_DOTS: usize = 4000;

/// The colours of the curves in turn. They differ from those of the marks that go with several.
const CURVE_COLOURS: [RGBColor; 4] = [BLUE, GREEN, ORANGE, BLACK];

/// A gap is drawn at least this share of the interval to each side, so that a point shows.
const LEAST_GAP_SHARE: f64 = 0.003;

pub type Point = (f64, f64);

/// Everything that a picture shows. What is empty is left out, of the legend too.
#[derive(Clone, Default)]
pub struct Graph {
    pub title: String,
    /// The parameters, the constraints and the verdict.
    pub remarks: Vec<String>,
    pub variable: String,
    /// What the other axis shows.
    pub quantity: &'static str,
    /// Each with its name.
    pub curves: Vec<(String, Vec<Point>)>,
    pub has_zero_line: bool,
    pub support: Vec<Point>,
    pub trials: Vec<Point>,
    /// The optimisers or the roots, and what they are called.
    pub found: (Vec<Point>, &'static str),
    pub better: Vec<Point>,
    pub infeasible: Vec<[f64; 2]>,
    /// Where a claim is not decided, and where it fails.
    pub gaps: Vec<[f64; 2]>,
    pub failure: Option<f64>,
    /// A label and the places of trials.
    pub rows: Vec<(String, Vec<f64>)>,
    pub ends: [f64; 2],
    pub values: [f64; 2],
    /// The shares of the height that are left free below and above.
    pub padding: [f64; 2],
}

/// As much of `text` as fits across the picture.
fn fitted(text: &str, size: u32) -> String {
    let room = (WIDTH - 2 * MARGIN - LABEL_WIDTH) as i32;
    let mut cuts = text.char_indices().map(|(place, _)| place);
    cuts.find(|&cut| text_width(&text[..cut], size) > room)
        .map_or(text.to_owned(), |cut| format!("{}…", &text[..cut]))
        .replace(char::is_control, " ")
}

impl Graph {
    pub fn height(&self) -> u32 {
        GRAPH_HEIGHT + self.foot_height()
    }

    fn foot_height(&self) -> u32 {
        ROW_HEIGHT * self.rows.len() as u32 + MARGIN
    }

    pub fn draw(&self, area: &Area<'_>) -> Drawn {
        let (across, up) = (Axis::new(self.ends, [0.0; 2]), Axis::new(self.values, self.padding));
        let place =
            |point: &Point| (across.place(point.0), up.place(point.1).clamp(up.range.start, up.range.end));
        let stretches = |points: &[Point]| -> Vec<Vec<Point>> {
            let is_drawn =
                |a: &Point, b: &Point| !a.1.is_nan() && !b.1.is_nan() && (up.holds(a.1) || up.holds(b.1));
            points
                .chunk_by(is_drawn)
                .filter(|part| part.len() > 1)
                .map(|part| part.iter().map(place).collect())
                .collect()
        };
        let visible = |points: &[Point]| -> Vec<Point> {
            let shown = points.iter().step_by(points.len() / MOST_DOTS + 1);
            shown.filter(|point| up.holds(point.1) && across.holds(point.0)).map(place).collect()
        };
        let (top, bottom) = area.split_vertically(area.dim_in_pixel().1 - self.foot_height());
        let left = (MARGIN + LABEL_WIDTH) as i32;
        top.draw(&Text::new(fitted(&self.title, TITLE_SIZE), (left, HEAD_LINES[0]), (FONT.0, TITLE_SIZE)))?;
        if !self.remarks.is_empty() {
            top.draw(&Text::new(fitted(&self.remarks.join("; "), FONT.1), (left, HEAD_LINES[1]), FONT))?;
        }
        let mut chart = ChartBuilder::on(&top)
            .margin(MARGIN)
            .margin_top(HEAD_HEIGHT)
            .margin_bottom(4)
            .x_label_area_size(44)
            .y_label_area_size(LABEL_WIDTH)
            .build_cartesian_2d(across.range.clone(), up.range.clone())?;
        let band = |[from, to]: &[f64; 2]| {
            Rectangle::new(
                [(across.place(*from), up.range.start), (across.place(*to), up.range.end)],
                SHADE.filled(),
            )
        };
        chart.draw_series(self.infeasible.iter().map(band))?;
        let (start, end) = (across.range.start, across.range.end);
        let gap = |[from, to]: &[f64; 2]| {
            let least = LEAST_GAP_SHARE * (end - start);
            let (from, to) = ((across.place(*from) - least).max(start), (across.place(*to) + least).min(end));
            (from < to)
                .then(|| Rectangle::new([(from, up.range.start), (to, up.range.end)], PALE_ORANGE.filled()))
        };
        let gaps: Vec<_> = self.gaps.iter().take(MOST_DOTS).filter_map(gap).collect();
        let gap_entry = (!gaps.is_empty()).then(|| ("not decided".to_owned(), PALE_ORANGE, Mark::Band));
        chart.draw_series(gaps)?;
        let mut mesh = chart.configure_mesh();
        mesh.max_light_lines(0)
            .bold_line_style(GRID)
            .label_style(FONT)
            .x_label_formatter(&tick)
            .y_label_formatter(&tick);
        mesh.x_desc(across.label(&self.variable)).y_desc(up.label(self.quantity)).draw()?;

        let zero = self.has_zero_line.then(|| [(start, up.place(0.0)), (end, up.place(0.0))]);
        chart.draw_series(zero.map(|line| PathElement::new(line, BLACK)))?;
        // It lies behind the curves, since a narrow well is often just there.
        let failure = self.failure.filter(|x| across.holds(*x)).map(|x| across.place(x));
        let upright = |x| {
            PathElement::new([(x, up.range.start), (x, up.range.end)], PURPLE.stroke_width(FAILURE_WIDTH))
        };
        chart.draw_series(failure.map(upright))?;
        let curves = self.curves.iter().enumerate();
        let curves =
            curves.map(|(k, (name, points))| (points, name.as_str(), CURVE_COLOURS[k % CURVE_COLOURS.len()]));
        let mut entries = Vec::new();
        for (points, name, colour) in
            [(&self.support, "support function", ORANGE)].into_iter().chain(curves.rev())
        {
            let lines = stretches(points);
            entries.splice(0..0, (!lines.is_empty()).then(|| (name.to_owned(), colour, Mark::Line)));
            chart
                .draw_series(lines.into_iter().map(|line| PathElement::new(line, colour.stroke_width(2))))?;
        }
        let marked = [
            (&self.trials, "trials", GREEN, Mark::Dot),
            (&self.found.0, self.found.1, VERMILION, Mark::Ring),
            (&self.better, "better point", PURPLE, Mark::Ring),
        ];
        for (points, name, colour, mark) in marked {
            let points = visible(points);
            entries.extend((!points.is_empty()).then(|| (name.to_owned(), colour, mark)));
            chart.draw_series(points.into_iter().map(|point| mark.circle(point, colour)))?;
        }
        entries.extend(failure.map(|_| ("counterexample".to_owned(), PURPLE, Mark::Line)));
        entries.extend(gap_entry);
        entries.extend((!self.infeasible.is_empty()).then(|| ("infeasible".to_owned(), SHADE, Mark::Band)));
        legend(&top, (left, HEAD_LINES[2]), None, &entries)?;
        self.draw_rows(&bottom, &across)
    }

    fn draw_rows(&self, area: &Area<'_>, across: &Axis) -> Drawn {
        const HALF_MARK: i32 = 6;
        let (left, right, range) = ((MARGIN + LABEL_WIDTH) as i32, (WIDTH - MARGIN) as i32, &across.range);
        let pixel = |x: &f64| {
            left + ((across.place(*x) - range.start) / (range.end - range.start)
                * f64::from(right - left - 1)) as i32
        };
        for (row, (label, places)) in (0..).zip(&self.rows) {
            let y = row * ROW_HEIGHT as i32 + 2 * HALF_MARK;
            area.draw(&Text::new(label.as_str(), (MARGIN as i32, y - HALF_MARK), FONT))?;
            area.draw(&PathElement::new([(left, y), (right, y)], GRID))?;
            for x in places.iter().filter(|x| across.holds(**x)).map(pixel).collect::<BTreeSet<_>>() {
                area.draw(&PathElement::new([(x, y - HALF_MARK), (x, y + HALF_MARK)], GREEN))?;
            }
        }
        Ok(())
    }
}

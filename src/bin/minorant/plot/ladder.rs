//! Trials against accuracy, with a line for each method and precision.

use minorant::{Method, Status};
use plotters::prelude::*;

use super::axis::{Axis, tick};
use super::style::{Area, Drawn, FONT, GRID, Mark, PALETTE, WIDTH, legend};

const LEAST_HEIGHT: u32 = 520;
const LEGEND_TOP: u32 = 30;
const LEGEND_LINE: u32 = 18;
const LEGEND_WIDTH: u32 = 190;

/// One method at one accuracy and precision.
pub struct Measurement {
    pub method: Method,
    pub chosen_bits: Option<u32>,
    /// The accuracy, as a number of decimals.
    pub decimals: f64,
    pub trials: f64,
    pub status: Status,
}

fn is_same_line(a: &Measurement, b: &Measurement) -> bool {
    (a.method, a.chosen_bits) == (b.method, b.chosen_bits)
}

/// Enough for the legend, which has a line for each method and precision and one to spare.
pub fn height(rows: &[Measurement]) -> u32 {
    LEAST_HEIGHT.max(2 * LEGEND_TOP + LEGEND_LINE * (rows.chunk_by(is_same_line).count() as u32 + 1))
}

pub fn draw(area: &Area<'_>, rows: &[Measurement]) -> Drawn {
    let bounds = |of: fn(&Measurement) -> f64| {
        rows.iter().map(of).fold(None, |all: Option<[f64; 2]>, value| {
            Some(all.map_or([value; 2], |[low, high]| [low.min(value), high.max(value)]))
        })
    };
    let across = Axis::new(bounds(|row| row.decimals).unwrap_or_default(), [0.04; 2]);
    let [fewest, most] = bounds(|row| row.trials).unwrap_or([1.0; 2]);
    let decade = |count: f64, round: fn(f64) -> f64| 10_f64.powf(round(count.log10()));
    let mut chart = ChartBuilder::on(area)
        .margin(20)
        .margin_right(LEGEND_WIDTH)
        .x_label_area_size(48)
        .y_label_area_size(80)
        .build_cartesian_2d(
            across.range.clone(),
            (decade(fewest, f64::floor)..decade(most * 1.1, f64::ceil)).log_scale(),
        )?;
    let mut mesh = chart.configure_mesh();
    mesh.light_line_style(GRID.mix(0.5)).x_max_light_lines(0).bold_line_style(GRID).label_style(FONT);
    mesh.x_label_formatter(&tick)
        .y_label_formatter(&tick)
        .x_desc(across.label("accuracy: −log10(eps)"))
        .y_desc("trials")
        .draw()?;

    let mut entries = Vec::new();
    let lines = rows.chunk_by(is_same_line);
    for (number, line) in lines.enumerate() {
        // A second round of the palette is paler.
        let (RGBColor(red, green, blue), is_pale) =
            (PALETTE[number % PALETTE.len()], number / PALETTE.len() % 2 == 1);
        let shade = |part: u8| if is_pale { part.midpoint(255) } else { part };
        let (colour, point) = (RGBColor(shade(red), shade(green), shade(blue)), |row: &Measurement| {
            (across.place(row.decimals), row.trials)
        });
        chart.draw_series(LineSeries::new(line.iter().map(point), colour.stroke_width(2)))?;
        chart.draw_series(line.iter().map(|row| match row.status.is_success() {
            true => Circle::new(point(row), 3, colour.filled()),
            false => Circle::new(point(row), 7, colour.stroke_width(2)),
        }))?;
        let bits = line[0].chosen_bits.map_or_else(String::new, |bits| format!(", {bits} bits"));
        entries.push((format!("{}{bits}", line[0].method), colour, Mark::Line));
    }
    if rows.iter().any(|row| !row.status.is_success()) {
        entries.push(("stopped early".to_owned(), BLACK, Mark::Ring));
    }
    legend(area, ((WIDTH - LEGEND_WIDTH) as i32 + 16, LEGEND_TOP as i32), Some(LEGEND_LINE as i32), &entries)
}

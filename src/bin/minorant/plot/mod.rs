//! SVG pictures of a run and of a study.

mod axis;
mod curve;
mod graph;
mod ladder;

use std::path::Path;

pub use ladder::Measurement;
use plotters::coord::Shift;
use plotters::prelude::*;

use crate::answer::Answer;
use crate::fault::Fault;
use crate::run::Problem;

const WIDTH: u32 = 900;
const FONT: (&str, u32) = ("sans-serif", 16);

/// Okabe and Ito's colours, which stay apart for readers who are colour-blind.
const BLUE: RGBColor = RGBColor(0, 114, 178);
const ORANGE: RGBColor = RGBColor(230, 159, 0);
const VERMILION: RGBColor = RGBColor(213, 94, 0);
const GREEN: RGBColor = RGBColor(0, 158, 115);
const PALETTE: [RGBColor; 7] =
    [BLUE, VERMILION, GREEN, ORANGE, RGBColor(204, 121, 167), RGBColor(86, 180, 233), BLACK];
const GRID: RGBColor = RGBColor(232, 232, 232);

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// Finds a bad path before a long run, not after it.
pub fn check_path(path: &Path) -> Result<(), Fault> {
    let cause = match path.parent().filter(|folder| !folder.as_os_str().is_empty()) {
        _ if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg")) => {
            "its name must end in .svg"
        }
        Some(folder) if !folder.is_dir() => "its folder does not exist",
        _ => return Ok(()),
    };
    Err(Fault::Input(format!("cannot write the picture {}: {cause}", path.display())))
}

fn save(path: &Path, height: u32, draw: impl FnOnce(&Area<'_>) -> Drawn) -> Result<(), Fault> {
    let unwritable = |cause: &dyn std::fmt::Display| {
        Fault::Input(format!("cannot write the picture {}: {cause}", path.display()))
    };
    let mut svg = String::new();
    {
        let area = SVGBackend::with_string(&mut svg, (WIDTH, height)).into_drawing_area();
        area.fill(&WHITE)
            .and_then(|()| draw(&area))
            .and_then(|()| area.present())
            .map_err(|error| unwritable(&error))?;
    }
    std::fs::write(path, svg).map_err(|error| unwritable(&error))
}

pub fn run(path: &Path, problem: &Problem, answers: &[&Answer]) -> Result<(), Fault> {
    let graph = graph::Graph::new(problem, answers)?;
    save(path, graph.height(), |area| graph.draw(area))
}

pub fn study(path: &Path, rows: &[Measurement]) -> Result<(), Fault> {
    save(path, ladder::HEIGHT, |area| ladder::draw(area, rows))
}

/// Lists names with their marks in a row or a column, from `start` in steps of `step` pixels.
fn legend(
    area: &Area<'_>,
    start: (i32, i32),
    step: (i32, i32),
    entries: &[(String, RGBColor, Mark)],
) -> Drawn {
    for (place, (name, colour, mark)) in (0..).zip(entries) {
        let (x, y) = (start.0 + place * step.0, start.1 + place * step.1);
        match mark {
            Mark::Line => area.draw(&PathElement::new([(x, y), (x + 20, y)], colour.stroke_width(2)))?,
            Mark::Dot => area.draw(&Circle::new((x + 10, y), 3, colour.filled()))?,
            Mark::Ring => area.draw(&Circle::new((x + 10, y), 7, colour.stroke_width(2)))?,
        }
        area.draw(&Text::new(name.as_str(), (x + 26, y - 6), FONT))?;
    }
    Ok(())
}

enum Mark {
    Line,
    Dot,
    Ring,
}

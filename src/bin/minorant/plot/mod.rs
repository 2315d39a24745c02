//! SVG pictures of a run and of a study.

mod axis;
mod curve;
mod graph;
mod ladder;
mod scene;

use std::path::Path;

pub use ladder::Measurement;
use plotters::coord::Shift;
use plotters::prelude::*;
pub use scene::Subject;

use crate::answer::{Answer, Found};
use crate::fault::Fault;

pub const UNFINISHED: &str = "the time was up before the picture was drawn";

const WIDTH: u32 = 900;
const FONT: (&str, u32) = ("sans-serif", 16);

/// Okabe and Ito's colours, which stay apart for readers who are colour-blind.
const BLUE: RGBColor = RGBColor(0, 114, 178);
const ORANGE: RGBColor = RGBColor(230, 159, 0);
const VERMILION: RGBColor = RGBColor(213, 94, 0);
const GREEN: RGBColor = RGBColor(0, 158, 115);
const PURPLE: RGBColor = RGBColor(204, 121, 167);
const PALETTE: [RGBColor; 7] = [BLUE, VERMILION, GREEN, ORANGE, PURPLE, RGBColor(86, 180, 233), BLACK];
const GRID: RGBColor = RGBColor(232, 232, 232);
const SHADE: RGBColor = RGBColor(214, 214, 214);

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// Finds a bad path before a long run, not after it.
pub fn check_path(path: &Path) -> Result<(), Fault> {
    let refusal = |cause| format!("cannot write the picture {}: {cause}", path.display());
    match path.parent().filter(|folder| !folder.as_os_str().is_empty()) {
        _ if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg")) => {
            Err(Fault::Input(refusal("its name must end in .svg")))
        }
        Some(folder) if !folder.is_dir() => Err(Fault::Unwritable(refusal("its folder does not exist"))),
        _ => Ok(()),
    }
}

fn save(path: &Path, height: u32, draw: impl FnOnce(&Area<'_>) -> Drawn) -> Result<(), Fault> {
    let unwritable = |cause: &dyn std::fmt::Display| {
        Fault::Unwritable(format!("cannot write the picture {}: {cause}", path.display()))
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

fn save_graph(path: &Path, graph: &graph::Graph) -> Result<(), Fault> {
    save(path, graph.height(), |area| graph.draw(area))
}

pub fn run(path: &Path, subject: &Subject<'_>, answers: &[&Answer]) -> Result<(), Fault> {
    save_graph(path, &subject.of_runs(answers)?)
}

pub fn roots(path: &Path, subject: &Subject<'_>, found: &Found) -> Result<(), Fault> {
    save_graph(path, &subject.of_roots(found)?)
}

pub fn program(
    path: &Path,
    title: String,
    ends: [f64; 2],
    answer: &Answer,
    sense: minorant::Sense,
) -> Result<(), Fault> {
    save_graph(path, &scene::of_program(title, ends, answer, sense))
}

pub fn study(path: &Path, rows: &[Measurement]) -> Result<(), Fault> {
    save(path, ladder::height(rows), |area| ladder::draw(area, rows))
}

/// About how many pixels wide a text is. A letter takes a little under half of the font's size.
fn text_width(text: &str, size: u32) -> i32 {
    (crate::output::width(text) as f64 * f64::from(size) * 0.46) as i32
}

/// Lists names with their marks from `start`: in a column with lines this far apart, or else in a row.
fn legend(
    area: &Area<'_>,
    start: (i32, i32),
    line_height: Option<i32>,
    entries: &[(String, RGBColor, Mark)],
) -> Drawn {
    const MARK_WIDTH: i32 = 20;
    const SPACE: i32 = 6;
    let (mut x, mut y) = start;
    for (name, colour, mark) in entries {
        match mark {
            Mark::Line => {
                area.draw(&PathElement::new([(x, y), (x + MARK_WIDTH, y)], colour.stroke_width(2)))?
            }
            Mark::Band => {
                area.draw(&Rectangle::new([(x, y - SPACE), (x + MARK_WIDTH, y + SPACE)], colour.filled()))?
            }
            Mark::Dot | Mark::Ring => area.draw(&mark.circle((x + MARK_WIDTH / 2, y), *colour))?,
        }
        area.draw(&Text::new(name.as_str(), (x + MARK_WIDTH + SPACE, y - SPACE), FONT))?;
        match line_height {
            Some(height) => y += height,
            None => x += 2 * MARK_WIDTH + SPACE + text_width(name, FONT.1),
        }
    }
    Ok(())
}

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Line,
    Dot,
    Ring,
    Band,
}

impl Mark {
    fn circle<P>(self, centre: P, colour: RGBColor) -> Circle<P, i32> {
        if self == Self::Ring {
            Circle::new(centre, 7, colour.stroke_width(2))
        } else {
            Circle::new(centre, 3, colour.filled())
        }
    }
}

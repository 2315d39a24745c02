//! SVG pictures of a run, of a claim and of a study.

mod axis;
mod curve;
mod graph;
mod ladder;
mod scene;
mod sides;
mod style;

use std::path::Path;

pub use ladder::Measurement;
use plotters::prelude::*;
pub use scene::Subject;
use style::{Area, Drawn, WIDTH};

use crate::answer::{Answer, Decided, Found};
use crate::args::{Parameters, Settings};
use crate::fault::Fault;
use crate::solve::Assertion;

pub const UNFINISHED: &str = "the time was up before the picture was drawn";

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

pub fn claim(
    path: &Path,
    assertion: &Assertion,
    parameters: &Parameters,
    settings: &Settings,
    decided: &Decided,
) -> Result<(), Fault> {
    const PANEL_HEIGHT: u32 = 420;
    let [sides, margins] = sides::graphs(assertion, parameters, settings, decided)?;
    save(path, 2 * PANEL_HEIGHT, |area| {
        let (top, bottom) = area.split_vertically(PANEL_HEIGHT);
        sides.draw(&top).and_then(|()| margins.draw(&bottom))
    })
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

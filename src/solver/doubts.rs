//! Checks that a formula is what its author meant: warnings, and a refusal where that depends on the interval.

use super::Solver;
use super::domain::Domain;
use super::options::{Options, Setup};
use super::proving::Purpose;
use crate::enclosure::{Encloser, Extent};
use crate::error::Error;
use crate::formula::{Constrained, Formula, Number};
use crate::interval::{Interval, Regularity, with_endpoint};
use crate::method::Sense;
use crate::number::{DOUBLE_BITS, Float};
use crate::proof::Task;
use crate::report::Note;
use crate::status::Status;
use crate::syntax::{self, Reach};
use crate::tape::Program;

/// The place of a lone point is this many doublings of the last place of an `f64` wide at most.
const ROUNDING_DOUBLINGS: i32 = 8;

/// The digits of the place that a refusal names.
const PLACE_DIGITS: usize = 7;

/// Whether a formula is undefined somewhere, from the best news to the worst.
#[derive(PartialEq, PartialOrd)]
enum Lapse<F> {
    None,
    Possible,
    At(F),
}

/// For a part of the interval in which a formula is or may be undefined.
fn lapse<F: Float>(program: &Program, place: &Interval<F>, reach: Reach, bits: u32) -> Lapse<F> {
    let inner = match (place.lo.is_finite(), place.hi.is_finite()) {
        (true, true) => place.middle(),
        (true, false) => place.lo.abs().scaled(1) + F::one(),
        (false, true) => -place.hi.abs().scaled(1) - F::one(),
        (false, false) => F::zero(),
    };
    if place.is_bounded()
        && place.width() <= place.magnitude().scaled(ROUNDING_DOUBLINGS - DOUBLE_BITS as i32)
    {
        return if reach == Reach::Points { Lapse::At(inner) } else { Lapse::None };
    }
    let regularity = with_endpoint!(F, E => {
        let x = Interval::point(inner.clone()).convert(bits);
        Encloser::<E>::new(program, bits).over(&x, Extent::Point).regularity
    });
    if regularity == Regularity::Undefined { Lapse::At(inner) } else { Lapse::Possible }
}

impl<F: Float> Solver<'_, F> {
    /// Warnings that the formula may not be what was meant.
    pub(super) fn doubts(
        &self,
        formula: &Formula,
        domain: &Domain,
        constrained: Option<&Constrained<'_>>,
    ) -> Vec<Note<F>> {
        let mut notes = Vec::new();
        match formula.variable() {
            Some(name) if syntax::is_placeholder(name) => notes.push(Note::Placeholder(name.to_owned())),
            None if constrained.is_none_or(|constrained| constrained.variable.is_none()) => {
                notes.push(Note::NoVariable)
            }
            _ => {}
        }
        notes.extend(formula.has_joined_lines().then_some(Note::LinesJoined));
        let ends = [&domain.start, &domain.end];
        let mut readings = formula.warnings();
        readings.extend(ends.into_iter().flat_map(|end| formula.warnings_about(end)));
        readings.extend(constrained.into_iter().flat_map(|constrained| constrained.doubts.warnings.clone()));
        notes.extend(readings.into_iter().map(Note::OtherReading));
        if formula.parameters().len() > 0 {
            let constraints = self.options.constraints.iter().map(String::as_str);
            let texts: Vec<&str> = ends.into_iter().filter_map(Number::text).chain(constraints).collect();
            notes
                .extend(formula.unused_parameters(&texts).map(|name| Note::UnusedParameter(name.to_owned())));
        }
        notes
    }

    /// Maps where a program is undefined, by a proof of its own.
    fn worst_lapse(&self, program: &Program, reach: Reach, setup: &Setup) -> Result<Lapse<F>, Error> {
        let mut meter = self.options.meter(setup.bits).renewed(Options::default().max_trials(setup.bits));
        let task = Task::Optimum(Sense::Minimum);
        let run = Solver::<F>::default().run_proof(program, setup, task, &mut meter, Purpose::Audit)?;
        // Where there is no value at all, a lone point is no limit of others.
        let reach = if run.verdict.best().is_none() { Reach::Points } else { reach };
        let unmapped = if run.verdict.status() == Status::Budget { Lapse::Possible } else { Lapse::None };
        let undefined = if run.remarks.has_mapped_holes { run.verdict.undefined() } else { &[] };
        let lapses = undefined.iter().map(|place| lapse(program, place, reach, setup.bits));
        Ok(lapses.fold(unmapped, |worst, next| if next > worst { next } else { worst }))
    }

    /// Some languages give a formula a value where a part of it is undefined, as C does to `fmax(sqrt(x), 1)`.
    /// Such a text is read rightly on an interval without such places, and is refused on any other.
    pub(super) fn check_extensions(&self, formula: &Formula, setup: &Setup) -> Result<Vec<Note<F>>, Error> {
        if self.options.constraints.is_empty() && !formula.has_extensions() {
            return Ok(Vec::new());
        }
        let (constrained, mut notes) = (self.constrained(formula)?, Vec::new());
        for suspect in formula.suspects(constrained.as_ref())? {
            let extension = suspect.extension;
            let lapses = suspect.probes.iter().map(|probe| self.worst_lapse(probe, extension.reach, setup));
            let mildest =
                lapses.collect::<Result<Vec<_>, _>>()?.into_iter().reduce(|a, b| if a < b { a } else { b });
            match mildest {
                Some(Lapse::At(x)) if extension.is_certain => {
                    return Err(suspect.refusal_at(&x.to_digits(PLACE_DIGITS)));
                }
                Some(Lapse::At(_) | Lapse::Possible) => {
                    notes.push(Note::OtherReading(extension.as_warning()))
                }
                Some(Lapse::None) | None => {}
            }
        }
        Ok(notes)
    }
}

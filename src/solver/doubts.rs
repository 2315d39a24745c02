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
use crate::proof::{Outcome, Task};
use crate::report::Note;
use crate::syntax::{self, Reach};

/// The place of a lone point is this many doublings of the last place of an `f64` wide at most.
const ROUNDING_DOUBLINGS: i32 = 8;

/// The digits of the place that a refusal names.
const PLACE_DIGITS: usize = 7;

/// What is known of a part of the interval in which a formula is or may be undefined.
enum Lapse<F> {
    Point(F),
    /// With a point at which it is proven to be undefined.
    Stretch(F),
    Unknown,
}

fn lapse<F: Float>(formula: &Formula, place: &Interval<F>, bits: u32) -> Lapse<F> {
    let inner = match (place.lo.is_finite(), place.hi.is_finite()) {
        (true, true) => place.middle(),
        (true, false) => place.lo.abs().scaled(1) + F::one(),
        (false, true) => -place.hi.abs().scaled(1) - F::one(),
        (false, false) => F::zero(),
    };
    if place.is_bounded()
        && place.width() <= place.magnitude().scaled(ROUNDING_DOUBLINGS - DOUBLE_BITS as i32)
    {
        return Lapse::Point(inner);
    }
    let regularity = with_endpoint!(F, E => {
        let x = Interval::point(inner.clone()).convert(bits);
        Encloser::<E>::new(&formula.program, bits).over(&x, Extent::Point).regularity
    });
    if regularity == Regularity::Undefined { Lapse::Stretch(inner) } else { Lapse::Unknown }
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
            None if !constrained.is_some_and(|constrained| constrained.has_variable) => {
                notes.push(Note::NoVariable)
            }
            _ => {}
        }
        notes.extend(formula.has_joined_lines().then_some(Note::LinesJoined));
        let ends = [&domain.start, &domain.end];
        let mut readings = formula.warnings();
        readings.extend(ends.into_iter().flat_map(|end| formula.warnings_about(end)));
        readings.extend(constrained.into_iter().flat_map(|constrained| constrained.warnings.clone()));
        notes.extend(readings.into_iter().map(Note::OtherReading));
        if formula.parameters().len() > 0 {
            let constraints = self.options.constraints.iter().map(String::as_str);
            let texts: Vec<&str> = ends.into_iter().filter_map(Number::text).chain(constraints).collect();
            notes
                .extend(formula.unused_parameters(&texts).map(|name| Note::UnusedParameter(name.to_owned())));
        }
        notes
    }

    /// Some languages give a formula a value where a part of it is undefined, as C does to `fmax(sqrt(x), 1)`.
    /// Such a text is read rightly on an interval without such places, and is refused on any other.
    pub(super) fn check_extensions(&self, formula: &Formula, setup: &Setup) -> Result<Vec<Note<F>>, Error> {
        if formula.extensions().is_empty() {
            return Ok(Vec::new());
        }
        let mut meter = self.options.meter(setup.bits).renewed(Options::default().max_trials(setup.bits));
        let task = Task::Optimum(Sense::Minimum);
        let (proven, _) =
            Solver::<F>::default().run_proof(&formula.program, setup, task, &mut meter, Purpose::Audit)?;
        let mut lapses: Vec<_> =
            proven.undefined.iter().map(|place| lapse(formula, place, setup.bits)).collect();
        lapses.extend(matches!(proven.outcome, Outcome::Halted(_)).then_some(Lapse::Unknown));
        // Where the formula has no value at all, a lone point is no limit of others.
        let points_count = |reach| reach == Reach::Points || proven.best.is_none();
        let mut notes = Vec::new();
        for extension in formula.extensions() {
            let witness = lapses.iter().find_map(|lapse| match lapse {
                Lapse::Stretch(x) => Some(x),
                Lapse::Point(x) => points_count(extension.reach).then_some(x),
                Lapse::Unknown => None,
            });
            if let Some(x) = witness.filter(|_| extension.is_certain) {
                return Err(formula.refusal_at(extension, &x.to_digits(PLACE_DIGITS)));
            }
            if witness.is_some() || lapses.iter().any(|lapse| matches!(lapse, Lapse::Unknown)) {
                notes.push(Note::OtherReading(extension.as_warning()));
            }
        }
        Ok(notes)
    }
}

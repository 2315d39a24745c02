//! The record of a run: its trials, and the function that it built under f.

use std::fmt;

use crate::method::{Scheme, Sense};
use crate::number::Float;
use crate::proof::Leaf;
use crate::search::{Ends, Quadratic, Search, Support};
use crate::trial::Trial;

#[derive(Clone, Debug, PartialEq)]
enum Shape<F> {
    /// The support function of one of the twelve, with its constant.
    Estimated(Scheme, F),
    Quadratic(Support<F>),
    /// The least value and the least second derivative that the proof found.
    Proven(F, Option<F>),
}

/// The support function between two trials of the function that is minimised.
#[derive(Clone, Debug, PartialEq)]
struct Segment<F> {
    ends: [Trial<F>; 2],
    shape: Shape<F>,
}

/// Every trial of a run, in order.
///
/// It prints in a stable form for snapshot tests: a line for each trial with its number, its step, x, f and,
/// where it was used, f'. Numbers have all the digits that identify them, or as many as a precision such as
/// `{:.6}` asks for. The trials of the twelve methods are the same on every platform.
///
/// ```
/// use minorant::{Method, Solver};
///
/// let solution = Solver::new().method(Method::Ge).max_trials(3).trace(true).minimize("x^2", -1..=3)?;
/// assert_eq!(
///     solution.trace().expect("asked for").to_string(),
///     "1 global x=-1 f=1\n2 global x=3 f=9\n3 global x=0 f=0\n"
/// );
/// # Ok::<(), minorant::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Trace<F = f64> {
    trials: Vec<Trial<F>>,
    /// From left to right.
    segments: Vec<Segment<F>>,
    sense: Sense,
}

impl<F: Float> Trace<F> {
    fn new(trials: Vec<Trial<F>>, segments: impl Iterator<Item = Segment<F>>, sense: Sense) -> Self {
        let mut segments: Vec<_> = segments.collect();
        segments.sort_by(|a, b| a.ends[0].x.order(&b.ends[0].x));
        Self { trials, segments, sense }
    }

    pub(crate) fn of_search(search: &Search<F>, scheme: Scheme, sense: Sense) -> Self {
        let segments = search.spans().map(|(ends, constant)| Segment {
            ends: [ends.left.clone(), ends.right.clone()],
            shape: Shape::Estimated(scheme, constant),
        });
        Self::new(search.trials().map(|trial| trial.clone().signed(sense)).collect(), segments, sense)
    }

    pub(crate) fn of_quadratic(search: &Quadratic<F>, sense: Sense) -> Self {
        let segments =
            search.spans().map(|(ends, support)| Segment { ends, shape: Shape::Quadratic(support) });
        Self::new(search.trials().iter().map(|trial| trial.clone().signed(sense)).collect(), segments, sense)
    }

    /// Shows the trials at these points as failed, in place of what stood in for them.
    pub(crate) fn with_failures(mut self, has_failed: impl Fn(&F) -> bool) -> Self {
        for trial in self.trials.iter_mut().filter(|trial| has_failed(&trial.x)) {
            *trial = Trial::new(trial.x.clone(), F::nan(), None, trial.step);
        }
        self
    }

    pub(crate) fn of_proof(trials: Vec<Trial<F>>, leaves: Vec<Leaf<F>>, sense: Sense) -> Self {
        let segments = leaves
            .into_iter()
            .map(|leaf| Segment { ends: leaf.ends, shape: Shape::Proven(leaf.floor, leaf.curvature) });
        Self::new(trials, segments, sense)
    }

    /// The trials, in the order in which they were made.
    pub fn trials(&self) -> &[Trial<F>] {
        &self.trials
    }

    /// The final support function at `x`, if the run has one there: the function that it built under f, or
    /// over f for a maximum. It is rounded to nearest, so it serves pictures, not proofs.
    pub fn support_at(&self, x: &F) -> Option<F> {
        let segment =
            self.segments[..self.segments.partition_point(|segment| segment.ends[0].x <= *x)].last()?;
        let ends = Ends { left: &segment.ends[0], right: &segment.ends[1] };
        let value = match &segment.shape {
            Shape::Estimated(scheme, constant) => ends.support(*scheme, constant, x),
            Shape::Quadratic(support) => support.at(segment.ends.each_ref().map(|end| (&end.x, &end.f)), x),
            Shape::Proven(floor, curvature) => {
                let parabolas = curvature.iter().flat_map(|curvature| ends.tangent_parabolas(curvature, x));
                parabolas.fold(floor.clone(), F::greater)
            }
        };
        (*x <= ends.right.x && value.is_finite()).then(|| self.sense.signed(value))
    }
}

impl<F: Float> fmt::Display for Trace<F> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = out.precision();
        let text = |number: &F| digits.map_or_else(|| number.to_text(), |digits| number.to_digits(digits));
        for (number, trial) in (1_u64..).zip(&self.trials) {
            write!(out, "{number} {} x={} f={}", trial.step, text(&trial.x), text(&trial.f))?;
            trial.df().map(|df| write!(out, " df={}", text(df))).transpose()?;
            writeln!(out)?;
        }
        Ok(())
    }
}

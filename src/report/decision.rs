//! The result of an attempt to prove a claim.

use std::fmt;

use super::text::{counted, line};
use super::{Note, Resolution};
use crate::formula::Number;
use crate::interval::Interval;
use crate::meter::Halt;
use crate::number::Float;
use crate::proof::{Equality, Obstacle, Ruling};
use crate::status::Status;

/// A longer list of places is cut short.
const MOST_LISTED: usize = 6;

/// A point is shown by its exact text if that has this many characters at most.
const MOST_SHOWN_CHARACTERS: usize = 24;

/// The digits of a point that is shown roughly.
const ROUGH_DIGITS: usize = 12;

/// An interval is shown as a point if it is this many halvings narrower than that point is large.
const THIN_HALVINGS: i32 = 44;

/// Whether a claim holds on an interval. No tolerance is involved.
#[derive(Clone, Debug)]
pub struct Decision<F = f64> {
    pub(crate) ruling: Ruling<F>,
    pub(crate) variable: String,
    /// Each side at the counterexample, roughly.
    pub(crate) values: Vec<String>,
    /// For each gap, why it was left.
    pub(crate) obstacles: Vec<Option<Obstacle>>,
    pub(crate) halt: Option<Halt>,
    pub(crate) is_constrained: bool,
    pub(crate) trials: u64,
    pub(crate) boxes: u64,
    pub(crate) notes: Vec<Note<F>>,
    pub(crate) resolution: Resolution,
}

impl<F: Float> Decision<F> {
    /// `Proven` or `Refuted`. After `Undecided` or `Budget`, the claim holds outside the gaps. After `Undefined` or
    /// `Infeasible`, it is proven to speak of no point.
    pub fn status(&self) -> Status {
        self.ruling.status()
    }

    /// A point at which the claim is proven to fail. It prints as an exact decimal, or else as a constant formula such
    /// as `pi/2`.
    pub fn counterexample(&self) -> Option<&Number> {
        self.ruling.counterexample()
    }

    /// The parts of the interval that could not be decided, or that the budget did not reach.
    pub fn gaps(&self) -> &[Interval<F>] {
        self.ruling.gaps()
    }

    /// Outside these, the sides are defined wherever the constraints hold. There are none for a claim that is refuted.
    pub fn undefined(&self) -> &[Interval<F>] {
        self.ruling.undefined()
    }

    /// Outside these and the gaps, each comparison holds strictly. There are none for a claim that is refuted.
    pub fn equalities(&self) -> &[Equality<F>] {
        self.ruling.equalities()
    }

    /// The number of evaluations at a point.
    pub fn trials(&self) -> u64 {
        self.trials
    }

    /// The number of evaluations over an interval.
    pub fn boxes(&self) -> u64 {
        self.boxes
    }

    /// The highest precision that the proof used.
    pub fn bits(&self) -> u32 {
        self.ruling.bits()
    }

    /// Warnings that the claim may not be what was meant, and advice.
    pub fn notes(&self) -> &[Note<F>] {
        &self.notes
    }

    /// For each gap, a sentence that says why it was left.
    pub fn reasons(&self) -> Vec<String> {
        let reason = |obstacle: &Option<Obstacle>| match obstacle.filter(|_| self.halt.is_none()) {
            None => "the search ended before it was decided".to_owned(),
            Some(Obstacle::Tie) => {
                format!(
                    "the sides cannot be told apart in {} bits, and are not shown to be equal",
                    self.bits()
                )
            }
            Some(Obstacle::Tail) => "no expansion or period settles it on the way to infinity".to_owned(),
            Some(Obstacle::Singularity) => {
                "no bound or expansion settles it this close to a singular point".to_owned()
            }
            Some(Obstacle::Work) => format!("it needs too many boxes in {} bits", self.bits()),
            Some(Obstacle::Repetition) => "it repeats another gap, since the claim is periodic".to_owned(),
            Some(Obstacle::Unwritten) => {
                "it fails at a point in here, for which no closed form was found".to_owned()
            }
            Some(Obstacle::NoSubject) => {
                "no point is proven to meet the constraints with all sides defined, but one may lie here"
                    .to_owned()
            }
        };
        self.obstacles.iter().map(reason).collect()
    }

    #[cfg(feature = "serde")]
    pub(super) fn bounds_text(&self, place: &Interval<F>) -> [String; 2] {
        self.resolution.bounds_text(place, super::digits::Audience::Programs)
    }

    /// A point where the interval stands for one, and else the interval.
    fn shown(&self, place: &Interval<F>, exact: Option<&Number>) -> String {
        let is_thin = place.is_bounded() && place.width() <= place.magnitude().scaled(-THIN_HALVINGS);
        match exact.map(Number::to_string).filter(|text| text.len() <= MOST_SHOWN_CHARACTERS) {
            Some(text) => text,
            None if is_thin => place.middle().to_digits(ROUGH_DIGITS),
            None => self.resolution.bracketed(place),
        }
    }

    fn headline(&self) -> String {
        let of_gaps = match self.halt {
            Some(Halt::Trials) => "the budget of trials is used up; ",
            Some(Halt::Timeout) => "the time is up; ",
            Some(Halt::Stopped) => "the run was stopped; ",
            Some(Halt::Memory) => "more trials would not fit in memory; ",
            None => "",
        };
        match (self.status(), self.counterexample()) {
            (_, Some(x)) => format!("the claim fails at {} = {x}", self.variable),
            (Status::Proven, _) => {
                let scope = match (self.is_constrained, self.undefined().is_empty()) {
                    (false, true) => "on the whole interval",
                    (true, true) => "wherever the constraints do",
                    (false, false) => "wherever its sides are defined",
                    (true, false) => "wherever the constraints do and its sides are defined",
                };
                format!("the claim holds {scope}")
            }
            (Status::Infeasible, _) => "it is proven that no point meets the constraints".to_owned(),
            (Status::Undefined, _) if self.is_constrained => {
                "it is proven that a side is undefined wherever the constraints hold".to_owned()
            }
            (Status::Undefined, _) => "it is proven that a side is undefined at every point".to_owned(),
            _ => format!("{of_gaps}the claim holds outside the gaps"),
        }
    }
}

fn listed(places: impl ExactSizeIterator<Item = String>) -> String {
    let more = places.len().saturating_sub(MOST_LISTED);
    let shown = places.take(MOST_LISTED).collect::<Vec<_>>().join(", ");
    if more == 0 { shown } else { format!("{shown} and {more} more") }
}

impl<F: Float> fmt::Display for Decision<F> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        line(out, self.status().to_string(), self.headline())?;
        if !self.values.is_empty() {
            line(out, "", format_args!("there the sides are about {}", self.values.join(" and ")))?;
        }
        let reasons = self.reasons();
        for (place, (gap, reason)) in self.gaps().iter().zip(&reasons).take(MOST_LISTED).enumerate() {
            let why = if self.halt.is_none() { format!(": {reason}") } else { String::new() };
            line(
                out,
                if place == 0 { "gaps" } else { "" },
                format_args!("{}{why}", self.resolution.bracketed(gap)),
            )?;
        }
        if self.gaps().len() > MOST_LISTED {
            line(out, "", format_args!("and {} more", self.gaps().len() - MOST_LISTED))?;
        }
        let mut label = "equal";
        for (is_proven, verb) in [(true, "are"), (false, "may be")] {
            let own = self.equalities().iter().filter(|equality| equality.is_proven() == is_proven);
            let places: Vec<_> =
                own.map(|equality| self.shown(equality.bounds(), equality.exact())).collect();
            if !places.is_empty() {
                line(
                    out,
                    std::mem::take(&mut label),
                    format_args!("sides {verb} equal at {}", listed(places.into_iter())),
                )?;
            }
        }
        if matches!(self.status(), Status::Proven | Status::Undecided) && !self.undefined().is_empty() {
            let places = self.undefined().iter().map(|place| self.shown(place, None));
            line(out, "domain", format_args!("a side is or may be undefined at {}", listed(places)))?;
        }
        for note in self.notes.iter().filter(|note| !note.is_warning()) {
            line(out, "", note)?;
        }
        let (trials, boxes) = (counted(self.trials, "trial", "trials"), counted(self.boxes, "box", "boxes"));
        write!(out, "{:<11}{trials} and {boxes}, in {} bits", "cost", self.bits())
    }
}

//! The result of a search for roots.

use std::fmt;

use super::digits::Audience;
use super::text::{counted, line};
use super::{Note, Resolution};
use crate::interval::Interval;
use crate::number::Float;
use crate::proof::{Root, RootKind, Verdict};
use crate::status::Status;

/// The text lists at most this many roots, and this many gaps.
const MOST_ROOTS_LISTED: usize = 1000;
const MOST_GAPS_LISTED: usize = 6;

/// The roots in an interval. Outside their boxes and the gaps there is none, whatever the status.
/// After [`Solver::first_root`](crate::Solver::first_root), that holds left of the one box.
#[derive(Clone, Debug, PartialEq)]
pub struct Roots<F = f64> {
    pub(crate) verdict: Verdict<F>,
    pub(crate) is_first_only: bool,
    pub(crate) trials: u64,
    pub(crate) boxes: u64,
    pub(crate) notes: Vec<Note<F>>,
    pub(crate) resolution: Resolution,
}

impl<F: Float> Roots<F> {
    /// `Proven` if there are no gaps; else `Partial`, `Budget` or `Precision`.
    pub fn status(&self) -> Status {
        self.verdict.status()
    }

    /// Sorted, with disjoint boxes.
    pub fn roots(&self) -> &[Root<F>] {
        self.verdict.roots()
    }

    /// The parts of the interval that could not be decided, or that the budget did not reach.
    pub fn gaps(&self) -> &[Interval<F>] {
        self.verdict.gaps()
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
        self.verdict.bits()
    }

    /// Why the run stopped early, what to try next, and warnings.
    pub fn notes(&self) -> &[Note<F>] {
        &self.notes
    }

    /// Each root with only the digits that mean something.
    pub fn to_texts(&self) -> Vec<String> {
        self.roots()
            .iter()
            .map(|root| self.resolution.place_text(root.x(), root.bounds(), Audience::People))
            .collect()
    }
}

impl<F: Float> fmt::Display for Roots<F> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bracketed = |bounds| self.resolution.bracketed(bounds);
        let listed = &self.roots()[..self.roots().len().min(MOST_ROOTS_LISTED)];
        let texts: Vec<_> = listed
            .iter()
            .map(|root| self.resolution.place_text(root.x(), root.bounds(), Audience::People))
            .collect();
        let width = texts.iter().map(String::len).max().unwrap_or(0);
        for (root, x) in listed.iter().zip(&texts) {
            let claim = match root.kind() {
                RootKind::Unique => "the only root in",
                RootKind::Exists if self.resolution.is_wide(root.bounds()) => "among the roots in",
                RootKind::Exists => "perhaps multiple, or one of several in",
                RootKind::Possible => "f cannot be told from 0 in",
            };
            line(out, root.kind(), format_args!("{x:<width$}  {claim} {}", bracketed(root.bounds())))?;
        }
        if listed.len() < self.roots().len() {
            line(out, "", format_args!("and {} more", self.roots().len() - listed.len()))?;
        }
        for (place, note) in self.notes.iter().filter(|note| !note.is_warning()).enumerate() {
            line(out, if place == 0 { self.status().to_string() } else { String::new() }, note)?;
        }
        let claim = match (self.roots().is_empty(), self.is_first_only) {
            (true, _) => "there is no root",
            (false, true) => "there is no root left of this box",
            (false, false) => "there is no other root",
        };
        let label = if self.status().is_success() { self.status().to_string() } else { String::new() };
        line(
            out,
            label,
            format_args!("{claim}{}", if self.gaps().is_empty() { "" } else { " outside the gaps" }),
        )?;
        for (place, gap) in self.gaps().iter().take(MOST_GAPS_LISTED).enumerate() {
            line(out, if place == 0 { "gaps" } else { "" }, bracketed(gap))?;
        }
        if self.gaps().len() > MOST_GAPS_LISTED {
            line(out, "", format_args!("and {} more", self.gaps().len() - MOST_GAPS_LISTED))?;
        }
        let (trials, boxes) = (counted(self.trials, "trial", "trials"), counted(self.boxes, "box", "boxes"));
        write!(out, "{:<11}{trials} and {boxes}, in {} bits", "cost", self.bits())
    }
}

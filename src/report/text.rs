//! A solution as a few plain lines.

use std::fmt;

use super::digits::Audience::People;
use super::digits::range_texts;
use super::{Note, Proof, Solution, Verdict};
use crate::enclosure::Side;
use crate::interval::Interval;
use crate::method::Sense;
use crate::number::{DOUBLE_BITS, Float};
use crate::status::Status;

/// A longer list of intervals is cut short.
const MOST_LISTED: usize = 6;

pub(super) fn line(
    out: &mut fmt::Formatter<'_>,
    label: impl fmt::Display,
    text: impl fmt::Display,
) -> fmt::Result {
    writeln!(out, "{label:<11}{text}")
}

pub(super) fn counted(count: u64, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// Whether an interval is only as wide as rounding makes that of one number.
fn is_thin<F: Float>(place: &Interval<F>) -> bool {
    const ROUNDING_BITS: i32 = 5;
    place.width() <= place.magnitude().scaled(ROUNDING_BITS - DOUBLE_BITS.min(place.lo.bits()) as i32)
}

impl<F: Float> Solution<F> {
    /// The words for the optimum and for a point that attains it.
    fn words(&self) -> (&'static str, &'static str) {
        match self.sense {
            Sense::Minimum => ("minimum", "minimiser"),
            Sense::Maximum => ("maximum", "maximiser"),
        }
    }

    fn bracketed(&self, bounds: &Interval<F>) -> String {
        self.resolution.bracketed(bounds)
    }

    /// The best point, with the range that it stands for if its box is wide.
    fn write_place(&self, out: &mut fmt::Formatter<'_>, x: &str) -> fmt::Result {
        let approached = self.proof().and_then(|proof| proof.verdict.approached());
        match self.own_box().filter(|place| self.status().is_success() && self.resolution.is_wide(place)) {
            Some(place) if self.x.is_finite() => {
                let [low, high] = range_texts(place);
                line(out, "at x", format_args!("{x} or elsewhere from {low} to {high}"))?
            }
            _ => line(out, "at x", x)?,
        }
        let (Some(approached), (optimum, _)) = (approached, self.words()) else { return Ok(()) };
        let way = match (self.x.is_finite(), approached.side) {
            (false, Side::Left) => "grows".to_owned(),
            (false, Side::Right) => "falls without bound".to_owned(),
            (true, Side::Left) => format!("rises to {x}"),
            (true, Side::Right) => format!("falls to {x}"),
        };
        let cause = match (self.x.is_finite(), approached.is_hole) {
            (false, _) => "",
            (true, true) => ", where f is undefined",
            (true, false) => ", where f may jump",
        };
        line(out, "limit", format_args!("the {optimum} is approached as x {way}{cause}"))
    }

    fn list(
        &self,
        out: &mut fmt::Formatter<'_>,
        label: &str,
        lead: &str,
        places: &[Interval<F>],
    ) -> fmt::Result {
        let [first, rest @ ..] = places else { return Ok(()) };
        // A lone hole is named as a point.
        let shown = |place: &Interval<F>| match label == "domain"
            && !self.resolution.is_wide(place)
            && is_thin(place)
        {
            true => self.resolution.place_text(&place.middle(), place, People),
            false => self.bracketed(place),
        };
        let lead = &if label == "domain" && !shown(first).starts_with('[') {
            lead.replace(" in", " at")
        } else {
            lead.to_owned()
        };
        line(out, label, format_args!("{lead} {}", shown(first)))?;
        let mut more =
            |text: String| line(out, "", format_args!("{:>width$} {text}", "or", width = lead.len()));
        rest.iter().take(MOST_LISTED - 1).try_for_each(|place| more(shown(place)))?;
        if places.len() > MOST_LISTED {
            more(format!("one of {} more", places.len() - MOST_LISTED))
        } else {
            Ok(())
        }
    }

    fn write_proof(&self, out: &mut fmt::Formatter<'_>, proof: &Proof<F>) -> fmt::Result {
        let (optimum, optimiser) = self.words();
        if !matches!(
            self.status(),
            Status::Unbounded | Status::Undefined | Status::Infeasible | Status::Undecided
        ) {
            let label = if self.status() == Status::Partial {
                "partial"
            } else if self.status().is_success() {
                "proven"
            } else {
                "bounds"
            };
            let proviso = if proof.gaps().is_empty() { "" } else { "unless a gap hides a better point, " };
            line(
                out,
                label,
                format_args!("{proviso}the {optimum} lies in {}", self.bracketed(proof.enclosure())),
            )?;
            self.list(out, "", &format!("every {optimiser} lies in"), proof.minimizers())?;
        }
        for (place, constraint) in proof.active.iter().enumerate() {
            line(out, if place == 0 { "active" } else { "" }, constraint.replace(char::is_control, " "))?;
        }
        if self.status() != Status::Unbounded {
            self.list(out, "gaps", "f could not be bounded on", proof.gaps())?;
            self.list(out, "domain", "f is or may be undefined in", proof.undefined())?;
        }
        Ok(())
    }

    fn write_audit(&self, out: &mut fmt::Formatter<'_>, verdict: Verdict, audit: &Self) -> fmt::Result {
        let ((x, f), (optimum, _)) = (audit.to_texts(), self.words());
        match (verdict, audit.place()) {
            (_, Some(pole)) => line(
                out,
                verdict,
                format_args!("there is no {optimum}: f has a pole near x = {}", pole.to_digits(12)),
            ),
            (Verdict::Confirmed, _) => line(out, verdict, format_args!("the proven {optimum} is {f}")),
            (Verdict::Refuted, _) => {
                line(out, verdict, format_args!("there is a better point: f = {f} at x = {x}"))
            }
            (Verdict::Undecided, _) => {
                line(out, verdict, format_args!("the proof ended with status {}, at f = {f}", audit.status()))
            }
        }
    }
}

impl<F: Float> fmt::Display for Solution<F> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (optimum, _) = self.words();
        let mostly_failed = self.notes.iter().find(|note| matches!(note, Note::MostTrialsFailed { .. }));
        if let Some(note) = mostly_failed {
            line(out, "failed", note)?;
        }
        if !self.f.is_nan() && self.status() != Status::Unbounded {
            let (x, f) = self.to_texts();
            line(out, if self.status().is_success() { optimum } else { "best f" }, f)?;
            self.write_place(out, &x)?;
        }
        if self.status() == Status::Converged {
            line(
                out,
                self.status(),
                format_args!("this is an estimate: a narrow well or another {optimum} may be missed"),
            )?;
        }
        for (place, note) in self.notes.iter().filter(|note| !note.is_warning()).enumerate() {
            let label =
                if *note == Note::SteepAtPoint { "note".to_owned() } else { self.status().to_string() };
            line(out, if place == 0 { label } else { String::new() }, note)?;
        }
        if let Some(proof) = self.proof() {
            self.write_proof(out, proof)?;
        }
        if let Some(constant) = &self.lipschitz {
            line(out, "lipschitz", constant.to_digits(7))?;
        }
        if let Some((verdict, audit)) = self.audit.as_deref() {
            self.write_audit(out, *verdict, audit)?;
        }
        if self.failed() > 0 && mostly_failed.is_none() {
            line(out, "failed", format_args!("{} gave no value", counted(self.failed(), "trial", "trials")))?;
        }
        let boxes = self
            .proof()
            .map_or_else(String::new, |proof| format!(" and {}", counted(proof.boxes, "box", "boxes")));
        write!(
            out,
            "{:<11}{}{boxes}, by {} in {} bits",
            "cost",
            counted(self.trials, "trial", "trials"),
            self.method,
            self.bits
        )
    }
}

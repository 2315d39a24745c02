//! A solution as a few plain lines.

use std::fmt;

use super::digits::Audience::People;
use super::{Proof, Solution, Status, Verdict};
use crate::interval::Interval;
use crate::method::Sense;
use crate::number::Float;

/// A longer list of intervals is cut short.
const MOST_LISTED: usize = 6;

fn line(out: &mut fmt::Formatter<'_>, label: impl fmt::Display, text: impl fmt::Display) -> fmt::Result {
    writeln!(out, "{label:<11}{text}")
}

fn counted(count: u64, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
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
        let [low, high] = self.bounds_text(bounds, People);
        format!("[{low}, {high}]")
    }

    fn list(
        &self,
        out: &mut fmt::Formatter<'_>,
        label: &str,
        lead: &str,
        places: &[Interval<F>],
    ) -> fmt::Result {
        let [first, rest @ ..] = places else { return Ok(()) };
        line(out, label, format_args!("{lead} {}", self.bracketed(first)))?;
        let mut more =
            |text: String| line(out, "", format_args!("{:>width$} {text}", "or", width = lead.len()));
        rest.iter().take(MOST_LISTED - 1).try_for_each(|place| more(self.bracketed(place)))?;
        if places.len() > MOST_LISTED {
            more(format!("one of {} more", places.len() - MOST_LISTED))
        } else {
            Ok(())
        }
    }

    fn write_proof(&self, out: &mut fmt::Formatter<'_>, proof: &Proof<F>) -> fmt::Result {
        let (optimum, optimiser) = self.words();
        if !matches!(self.status, Status::Unbounded | Status::Undefined) {
            let label = if self.status == Status::Partial {
                "partial"
            } else if self.status.is_success() {
                "proven"
            } else {
                "bounds"
            };
            let proviso = if proof.gaps.is_empty() { "" } else { "unless a gap hides a better point, " };
            line(
                out,
                label,
                format_args!("{proviso}the {optimum} lies in {}", self.bracketed(&proof.enclosure)),
            )?;
            self.list(out, "", &format!("every {optimiser} lies in"), &proof.minimizers)?;
        }
        if self.status != Status::Unbounded {
            self.list(out, "gaps", "f could not be bounded on", &proof.gaps)?;
            self.list(out, "domain", "f is or may be undefined in", &proof.undefined)?;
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
                line(out, verdict, format_args!("the proof ended with status {}, at f = {f}", audit.status))
            }
        }
    }
}

impl<F: Float> fmt::Display for Solution<F> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (optimum, _) = self.words();
        if !self.f.is_nan() && self.status != Status::Unbounded {
            let (x, f) = self.to_texts();
            line(out, if self.status.is_success() { optimum } else { "best f" }, f)?;
            line(out, "at x", x)?;
        }
        if self.status == Status::Converged {
            line(
                out,
                self.status,
                format_args!("this is an estimate: a narrow well or another {optimum} may be missed"),
            )?;
        }
        for (place, note) in self.notes.iter().filter(|note| !note.is_warning()).enumerate() {
            line(out, if place == 0 { self.status.to_string() } else { String::new() }, note)?;
        }
        if let Some(proof) = &self.proof {
            self.write_proof(out, proof)?;
        }
        if let Some(constant) = &self.lipschitz {
            line(out, "lipschitz", constant.to_digits(7))?;
        }
        if let Some((verdict, audit)) = self.audit.as_deref() {
            self.write_audit(out, *verdict, audit)?;
        }
        let boxes = self
            .proof
            .as_ref()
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

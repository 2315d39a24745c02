//! Writes the best point of a solution, and its value, with the digits that mean something.

use super::Solution;
use super::digits::{Audience, digits_above, is_whole};
use crate::interval::Interval;
use crate::number::{Float, digits_for_bits};

/// The best point of an unfinished proof has this many digits.
const UNPROVEN_DIGITS: usize = 12;

impl<F: Float> Solution<F> {
    /// The box that holds the best point.
    pub(crate) fn own_box(&self) -> Option<&Interval<F>> {
        self.proof().into_iter().flat_map(|proof| proof.minimizers()).find(|place| place.contains(&self.x))
    }

    /// A number that no bounds vouch for, since the proof did not finish.
    fn unproven_text(&self, number: &F, audience: Audience) -> Option<String> {
        (audience == Audience::People && !self.status().is_success())
            .then(|| number.to_digits(digits_for_bits(number.bits()).min(UNPROVEN_DIGITS)))
    }

    /// A number that one of the twelve has resolved to about `digits` digits.
    fn estimate_text(&self, number: &F, digits: usize, audience: Audience) -> String {
        if is_whole(self.x.bits(), audience) {
            return number.to_text();
        }
        let digits = self.resolution.digits.map_or(digits, |asked| asked as usize);
        let spare = if audience == Audience::Programs { 3 } else { 0 };
        number.to_digits((digits + spare).clamp(1, digits_for_bits(number.bits()) - 1))
    }

    pub(super) fn x_text(&self, audience: Audience) -> String {
        if let Some(shown) = self.shown_x.clone().filter(|_| audience == Audience::People) {
            return shown;
        }
        match self.own_box() {
            Some(place) => self
                .unproven_text(&self.x, audience)
                .unwrap_or_else(|| self.resolution.place_text(&self.x, place, audience)),
            None => self.estimate_text(
                &self.x,
                digits_above(self.x.log2_size(), self.resolution.accuracy).saturating_add(1),
                audience,
            ),
        }
    }

    pub(super) fn f_text(&self, audience: Audience) -> String {
        match self.proof() {
            Some(proof) => self
                .unproven_text(&self.f, audience)
                .unwrap_or_else(|| self.resolution.enclosed_text(&self.f, proof.enclosure(), audience)),
            // Near a smooth minimum the error in f is the square of that in x.
            None => {
                self.estimate_text(&self.f, digits_above(0.0, 2.0 * self.resolution.eps).max(4), audience)
            }
        }
    }

    /// The best point and its value, with only the digits that mean something.
    pub fn to_texts(&self) -> (String, String) {
        (self.x_text(Audience::People), self.f_text(Audience::People))
    }
}

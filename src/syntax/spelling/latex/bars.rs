//! Absolute values. The same bar opens and closes one, so `|a|b|c|` is `|a|` times `b` times `|c|`, or `|b|` inside
//! another. The first is the convention, unless it leaves bars around something that nobody would put in them.

use std::ops::Range;

use super::pairs::{Bar, Pair};
use super::symbols::{CLOSING_SIZES, OPENING_SIZES};
use super::{Close, Latex, Plain, command, could_mean, is_number};
use crate::syntax::spelling::translation::Nesting;

/// The bar with which `text` starts, and its length.
fn unsized_bar(text: &str) -> Option<(Bar, usize)> {
    match command(text) {
        Some("lvert") => Some((Bar::Opening, "\\lvert".len())),
        Some("rvert") => Some((Bar::Closing, "\\rvert".len())),
        Some("vert") => Some((Bar::Bare, "\\vert".len())),
        _ => text.starts_with('|').then_some((Bar::Bare, 1)),
    }
}

impl Latex<'_> {
    /// The bar that comes next, and its length with the command that sizes it.
    pub(super) fn bar(&self) -> Option<(Bar, usize)> {
        let rest = self.source.rest();
        let (bar, size) = match command(rest) {
            Some(size) if OPENING_SIZES.contains(&size) => (Bar::Opening, size),
            Some(size) if CLOSING_SIZES.contains(&size) => (Bar::Closing, size),
            _ => return unsized_bar(rest),
        };
        let after = rest["\\".len() + size.len()..].trim_start();
        unsized_bar(after).map(|(_, length)| (bar, rest.len() - after.len() + length))
    }

    pub(super) fn take_bar(&mut self, wanted: Bar) -> bool {
        let length = self.bar().filter(|(bar, _)| *bar == wanted).map(|(_, length)| length);
        self.source.place += length.unwrap_or(0);
        length.is_some()
    }

    /// Whether the bar that comes next, after an operand, opens an absolute value.
    pub(super) fn starts_absolute_value(&self) -> bool {
        self.bar().is_some_and(|(bar, _)| bar == Bar::Opening || (bar == Bar::Bare && !self.bars.are_open))
    }

    /// A factor that follows another without an operator.
    pub(super) fn further_factor(&mut self) -> Plain {
        self.bars.factor_start = Some(self.source.place);
        self.nested(Self::factor)
    }

    pub(super) fn absolute_value(&mut self) -> Option<Plain> {
        let start = self.source.place;
        let inside = if self.take_bar(Bar::Opening) {
            self.enclosed(Close::Bar(Bar::Closing))
        } else if self.take_bar(Bar::Bare) {
            self.between_bare_bars(start..self.source.place)
        } else {
            return None;
        };
        Some(inside.map(|inside| format!("abs({inside})")))
    }

    fn between_bare_bars(&mut self, opening: Range<usize>) -> Plain {
        let could_close = self.bars.factor_start == Some(opening.start);
        let inside = self.enclosed(Close::Bar(Bar::Bare))?;
        let pair =
            Pair { opening, closing: self.layout.end..self.source.place, holds_number: is_number(&inside) };
        if let Some(earlier) = self.bars.doubtful.take_if(|_| could_close) {
            let [side_by_side, nested] =
                [["left", "right", "left", "right"], ["left", "left", "right", "right"]]
                    .map(|sizes| self.with_sizes([&earlier, &pair], sizes));
            if earlier.holds_number || pair.holds_number || inside.starts_with(['+', '-', '−']) {
                return Err(self.ambiguous(earlier.opening.start, [nested, side_by_side]));
            }
            let written = self.since(earlier.opening.start);
            self.doubts.warn(|| could_mean(written, &side_by_side, &nested));
        }
        self.skip_layout();
        if pair.holds_number || (self.starts_factor() && self.bar().is_none()) {
            self.bars.doubtful = Some(pair);
        }
        Ok(inside)
    }

    /// The source of two pairs, with bars that say what they do.
    fn with_sizes(&self, [first, second]: [&Pair; 2], sizes: [&str; 4]) -> String {
        let (mut written, mut done) = (String::new(), first.opening.start);
        for (bar, size) in
            [&first.opening, &first.closing, &second.opening, &second.closing].into_iter().zip(sizes)
        {
            written.extend([&self.source.text[done..bar.start], "\\", size, "|"]);
            done = bar.end;
        }
        written
    }
}

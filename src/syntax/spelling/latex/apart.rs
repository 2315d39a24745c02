//! Refuses two inequalities side by side, as in `u \le v \quad x \ge 0`. In plain form they would be one chain.

use std::ops::Range;

use crate::syntax::diagnosis::two_inequalities;
use crate::syntax::error::ParseError;

/// Where a text has its comparisons and its stretches of layout.
#[derive(Default)]
pub(super) struct Marks {
    pub(super) comparisons: Vec<Range<usize>>,
    pub(super) layouts: Vec<Range<usize>>,
}

impl Marks {
    pub(super) fn check(&self, text: &str) -> Result<(), ParseError> {
        let is_wide =
            |layout: &&Range<usize>| ["quad", "\n"].iter().any(|mark| text[(*layout).clone()].contains(mark));
        let parts_operands = |layout: &&Range<usize>| {
            !text[..layout.start].ends_with(['+', '-', '*', '/'])
                && !text[layout.end..].starts_with(['+', '*', '/'])
        };
        let is_inside_middle_side = |layout: &&Range<usize>| {
            let next = self.comparisons.partition_point(|comparison| comparison.start < layout.start);
            let (before, after) = (self.comparisons[..next].last(), self.comparisons.get(next));
            before
                .zip(after)
                .is_some_and(|(before, after)| before.end < layout.start && layout.end < after.start)
        };
        match self.layouts.iter().filter(is_inside_middle_side).filter(is_wide).find(parts_operands) {
            Some(layout) => Err(two_inequalities(layout.clone())),
            None => Ok(()),
        }
    }
}

//! Refuses two inequalities side by side, as in `u \le v \quad x \ge 0`. In plain form they would be one chain.

use std::ops::Range;

use super::symbols::SPACES;
use crate::syntax::diagnosis::two_inequalities;
use crate::syntax::error::ParseError;

/// Where a text has its comparisons and its stretches of layout.
#[derive(Default)]
pub(super) struct Marks {
    pub(super) comparisons: Vec<Range<usize>>,
    pub(super) layouts: Vec<Range<usize>>,
}

impl Marks {
    /// Refuses a wide gap between two operands in a middle side. Says whether there is a thin one, such as `\,`.
    pub(super) fn check(&self, text: &str) -> Result<bool, ParseError> {
        let has_any = |layout: &Range<usize>, marks: &[&str]| {
            marks.iter().any(|mark| text[layout.clone()].contains(mark))
        };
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
        let mut gaps = self.layouts.iter().filter(is_inside_middle_side).filter(parts_operands);
        match gaps.clone().find(|gap| has_any(gap, &["quad", "\n"])) {
            Some(wide) => Err(two_inequalities(wide.clone())),
            None => Ok(gaps.any(|gap| has_any(gap, &SPACES))),
        }
    }
}

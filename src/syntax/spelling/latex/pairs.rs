//! The bars of absolute values, and what is known of how they pair up.

use std::ops::Range;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Bar {
    Opening,
    Closing,
    /// It does not say which it does.
    Bare,
}

/// The two bare bars of an absolute value.
#[derive(Clone)]
pub(super) struct Pair {
    pub(super) opening: Range<usize>,
    pub(super) closing: Range<usize>,
    /// Whether they hold a number and nothing else.
    pub(super) holds_number: bool,
}

/// What is known of the bare bars between the innermost brackets.
#[derive(Default)]
pub(super) struct Bars {
    /// Whether those brackets are bare bars themselves, so that the next one after an operand closes them.
    pub(super) are_open: bool,
    /// The last pair whose second bar could as well have opened an inner pair.
    pub(super) doubtful: Option<Pair>,
    /// The place of the last factor that follows another without an operator.
    pub(super) factor_start: Option<usize>,
}

impl Bars {
    pub(super) fn inside(are_open: bool) -> Self {
        Self { are_open, ..Self::default() }
    }
}

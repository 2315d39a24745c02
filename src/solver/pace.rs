//! Tells whether a run can be relied on to look at its timeout and its observer often.

use crate::formula::Formula;
use crate::tape::{Instruction, Interpolant};

/// This many elementary steps take about a millisecond in `f64`, and seconds at the most bits that a proof takes unasked.
const MOST_QUICK_WORK: u64 = 10_000;

/// This many take a fraction of a second at those bits.
const MOST_TINY_WORK: u64 = 200;

impl Formula {
    /// An enclosure may look at every piece of a curve.
    fn most_steps(&self) -> u64 {
        let tape = &self.program.tape;
        tape.work() + tape.curves.iter().map(|curve| curve.piece_count() as u64).sum::<u64>()
    }

    /// Whether it is short and has no special function, so that no evaluation takes long at an ordinary precision.
    ///
    /// A [timeout](crate::Solver::timeout) and an [observer](crate::Solver::observer) act between evaluations. A program
    /// that must answer in time runs any other formula on a thread of its own.
    ///
    /// ```
    /// use minorant::Formula;
    ///
    /// assert!(Formula::parse("sin(x) + x^2")?.is_quick_to_evaluate());
    /// assert!(!Formula::parse("besselj(100, x)")?.is_quick_to_evaluate());
    /// # Ok::<(), minorant::Error>(())
    /// ```
    #[must_use]
    pub fn is_quick_to_evaluate(&self) -> bool {
        let tape = &self.program.tape;
        let is_special = |instruction: &Instruction| {
            matches!(instruction, Instruction::Special(..) | Instruction::Incomplete(..))
        };
        self.most_steps() <= MOST_QUICK_WORK && !tape.instructions.iter().any(is_special)
    }

    /// Whether it is [quick](Self::is_quick_to_evaluate) even at the most bits that a proof takes on its own account.
    #[must_use]
    pub fn is_tiny(&self) -> bool {
        self.most_steps() <= MOST_TINY_WORK && self.is_quick_to_evaluate()
    }
}

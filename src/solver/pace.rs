//! Tells whether a run can be relied on to look at its timeout and its observer often.

use crate::formula::Formula;
use crate::tape::Instruction;

/// This many elementary steps take about a millisecond in `f64`, and seconds at the most bits that a proof takes unasked.
const MOST_QUICK_WORK: u64 = 10_000;

impl Formula {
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
        tape.work() <= MOST_QUICK_WORK && !tape.instructions.iter().any(is_special)
    }
}

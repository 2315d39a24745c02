//! Notices when the range of `f64`, and not its precision, hides the values of f.
//!
//! In 1000^k/gamma(k + 1) both parts overflow long before their quotient does. No split and no series mends that, but
//! MPFR's exponents have room.

use crate::interval::{Endpoint, Interval, Regularity};
use crate::proof::kernel::Ledger;

/// A value with fewer bits is blurred. It may have some from the bounds of its cell, but those will not end a search.
const CLEAR_BITS: i32 = 30;

/// One in this many blurred points is examined for the cause.
const EXAMINED_EVERY: u32 = 32;

/// A search that only passes through such a region is done with it before this many have shown that cause.
const MOST_LOST: u32 = 6;

#[derive(Default)]
pub(super) struct RangeWatch {
    blurred: u32,
    lost: u32,
    has_examined_constants: bool,
}

fn is_out_of_range<E: Endpoint>(value: &Interval<E>) -> bool {
    !value.is_bounded() || (value.magnitude() < E::tiny() && !value.is_point())
}

/// Whether one of the first `count` registers is out of range at the ledger's newest node.
fn is_any_out_of_range<E: Endpoint>(ledger: &mut Ledger<'_, E>, count: usize) -> bool {
    let (x, tape) = (ledger.nodes()[ledger.nodes().len() - 1].x.clone(), &ledger.problem().program.tape);
    let jets = ledger.guide().registers_over(&x);
    let mut parts =
        tape.outside_loops().filter(|&(place, _)| place < count).map(|(place, _)| jets.register(place));
    parts.any(|jet| jet.regularity >= Regularity::Defined && is_out_of_range(&jet.value))
}

impl RangeWatch {
    /// Looks at the ledger's newest node.
    #[inline]
    pub(super) fn see<E: Endpoint>(&mut self, ledger: &mut Ledger<'_, E>) {
        let node = &ledger.nodes()[ledger.nodes().len() - 1];
        let is_clear = node.value.width() <= node.value.mignitude().scaled(-CLEAR_BITS);
        if is_clear || node.regularity == Regularity::Undefined {
            return;
        }
        let has_overflowed = node.is_defined() && !node.value.is_bounded();
        // A constant is out of range at every point, so the search does not merely pass through.
        if has_overflowed
            && !std::mem::replace(&mut self.has_examined_constants, true)
            && is_any_out_of_range(ledger, ledger.problem().program.tape.variable)
        {
            self.lost = MOST_LOST;
        }
        self.blurred += 1;
        if self.blurred.is_multiple_of(EXAMINED_EVERY) {
            let registers = ledger.problem().program.tape.instructions.len();
            self.lost += u32::from(is_any_out_of_range(ledger, registers));
        }
    }

    /// Whether the search should start again with wider exponents.
    #[inline]
    pub(super) fn has_had_enough(&self) -> bool {
        self.lost >= MOST_LOST
    }
}

//! The data of a run of knots at one precision, with their differences.

use std::ops::Range;

use crate::enclosure::exact::Tracked;
use crate::functions::Maybe;
use crate::interval::Endpoint;
use crate::tape::{Data, Flaw};

/// A list may be a program, which may use a curve. So `lifted.rs`, which runs both, implements this.
pub(in crate::enclosure) trait Tracks {
    fn tracked<E: Endpoint>(&self, rows: Range<usize>, bits: u32) -> Vec<Maybe<Tracked<E>>>;
}

pub(super) struct Stretch<E> {
    pub(super) knots: Vec<Tracked<E>>,
    pub(super) values: Vec<Tracked<E>>,
    /// Empty unless the data have them.
    pub(super) given_slopes: Vec<Tracked<E>>,
    /// From each knot to the next.
    pub(super) widths: Vec<Tracked<E>>,
    pub(super) rises: Vec<Tracked<E>>,
}

/// Exact forms undo the cancellation between close numbers, and show that equal ones differ by 0.
fn differences<E: Endpoint>(numbers: &[Tracked<E>], bits: u32) -> Vec<Tracked<E>> {
    let difference = |pair: &[Tracked<E>]| {
        let mut difference = pair[1].sub(&pair[0]);
        if let Some(exact) = difference.exact().filter(|_| !difference.bounds.is_point()) {
            difference.bounds.narrow_to(exact.enclose(bits));
        }
        difference
    };
    numbers.windows(2).map(difference).collect()
}

impl<E: Endpoint> Stretch<E> {
    pub(super) fn read(lists: &[Data], rows: Range<usize>, bits: u32) -> Result<Self, Flaw> {
        let read = |list: usize| -> Result<Vec<_>, Flaw> {
            let numbers = lists.get(list).map_or_else(Vec::new, |data| data.tracked(rows.clone(), bits));
            let numbered = numbers.into_iter().zip(rows.clone());
            numbered.map(|(number, row)| number.map_err(|_| Flaw::NotFinite { list, row })).collect()
        };
        let (knots, values, given_slopes) = (read(0)?, read(1)?, read(2)?);
        let (widths, rises) = (differences(&knots, bits), differences(&values, bits));
        Ok(Self { knots, values, given_slopes, widths, rises })
    }

    #[cfg(feature = "mp")]
    pub(super) fn convert<T: Endpoint>(self, bits: u32) -> Stretch<T> {
        let convert =
            |number: Tracked<E>| Tracked::new(number.bounds.convert(bits), number.exact().cloned(), bits);
        let [knots, values, given_slopes, widths, rises] =
            [self.knots, self.values, self.given_slopes, self.widths, self.rises]
                .map(|list| list.into_iter().map(convert).collect());
        Stretch { knots, values, given_slopes, widths, rises }
    }

    /// Spares all that follows the cost of exact arithmetic.
    pub(super) fn forget_exact_differences(&mut self) {
        self.widths.iter_mut().chain(&mut self.rises).for_each(Tracked::forget_exact_form);
    }
}

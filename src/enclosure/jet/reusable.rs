//! Jets in `f64` of one formula for many values of its parameters. Nothing is allocated for new values.

use super::bounds::Jet;
use super::encloser::Encloser;
use super::quick::QuickEncloser;
use crate::functions::Extent;
use crate::interval::Interval;
use crate::number::DOUBLE_BITS;
use crate::tape::{Program, Rebinding};

pub(crate) struct Reusable<'f> {
    rebinding: Rebinding,
    tight: Encloser<'f, f64>,
    /// Made when the constants are first of the common case.
    quick: Option<QuickEncloser<'f>>,
    /// Whether it has the present constants.
    is_quick: bool,
}

impl<'f> Reusable<'f> {
    /// `slots` are as for [`Rebinding::new`].
    pub(crate) fn new(program: &'f Program, slots: &[Option<usize>]) -> Self {
        let (rebinding, tight) = (Rebinding::new(&program.tape, slots), Encloser::new(program, DOUBLE_BITS));
        Self { rebinding, tight, quick: None, is_quick: false }
    }

    /// The values must be finite. Only tight jets are given until [`quicken`](Self::quicken).
    pub(crate) fn bind(&mut self, values: &[f64]) {
        self.tight.rebind(&self.rebinding, values);
        self.is_quick = false;
    }

    pub(crate) fn quicken(&mut self) {
        self.is_quick = match &mut self.quick {
            Some(quick) => quick.reload(&self.tight),
            None => {
                self.quick = QuickEncloser::new(&self.tight);
                self.quick.is_some()
            }
        };
    }

    #[inline]
    pub(crate) fn over(&mut self, x: &Interval<f64>, extent: Extent) -> Jet<f64> {
        let quick = self.quick.as_mut().filter(|_| self.is_quick);
        quick.and_then(|quick| quick.over(x, extent)).unwrap_or_else(|| self.tightly_over(x, extent))
    }

    #[inline(never)]
    pub(crate) fn tightly_over(&mut self, x: &Interval<f64>, extent: Extent) -> Jet<f64> {
        self.tight.plainly_over(x, extent).clone()
    }
}

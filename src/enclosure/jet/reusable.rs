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
                self.quick = QuickEncloser::new(&self.tight).map(QuickEncloser::with_tables);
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formula::Formula;

    /// Tight jets have rules of their own, which other tests hold against MPFR.
    #[test]
    fn quick_jets_hold_the_tight_ones_of_a_formula_compiled_afresh() {
        for text in ["sqrt(k*x)", "erf(x - k^2)", "erfc(x*x/k)", "x*sum(sin(j*k)/j, j, 1, 300)"] {
            let compiled = |k: f64| Formula::parse_with(text, [("k", k)]).unwrap();
            let first = compiled(0.0);
            let mut jets = Reusable::new(&first.program, &[Some(0)]);
            for (k, x, width) in [(0.5, 0.3, 0.0), (1.25, 2.0, 1e-8), (3.0, 0.7, 1e-5), (0.1, 0.2, 1.0)] {
                jets.bind(&[k]);
                jets.quicken();
                assert!(jets.is_quick);
                let afresh = compiled(k);
                let mut tight = Encloser::new(&afresh.program, DOUBLE_BITS);
                for (extent, point) in [Extent::Box, Extent::CurvedPoint].into_iter().zip([x, x + width]) {
                    let quick = jets.over(&Interval::new(x, x + width), extent);
                    let right = tight.over(&Interval::point(point), Extent::CurvedPoint);
                    assert!(quick.value.touches(&right.value), "{text} at {point}");
                    assert!(quick.slope.touches(&right.slope), "{text} at {point}");
                    assert!(quick.curvature.touches(&right.curvature), "{text} at {point}");
                }
            }
        }
    }
}

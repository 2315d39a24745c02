//! Evaluates a formula at points and over intervals.

use std::fmt;

use super::{Formula, Number, allowed_bits};
use crate::enclosure::{Encloser, ExactPoint, Extent, Jet, Reach, is_long, reach_of_lanes, value_and_slope};
use crate::error::Error;
use crate::interval::{Interval, Regularity, with_endpoint};
use crate::method::Setting;
use crate::number::{DEFAULT_MP_BITS, DOUBLE_BITS, Float, Kernel, Pair, Round, pair};
use crate::tape::{Duals, Fused, Machine, Values};

/// Exact arithmetic costs hundreds of times what floats do, so a longer tape goes without it.
const MOST_EXACT_WORK: u64 = 20_000;

/// The scratch memory for evaluating one [`Formula`] in one number type.
///
/// Its constants are computed once. After the first call of each kind, `f32` and `f64` allocate nothing, except
/// where a `diff` meets a kink, a jump or an edge.
///
/// ```
/// let formula = minorant::Formula::parse("x^3 - 2x")?;
/// let mut f = formula.evaluator::<f64>();
/// assert_eq!(f.value(&2.0), 4.0);
/// assert_eq!(f.value_and_derivative(&2.0), (4.0, 10.0));
/// let bounds = f.enclose(1, 2)?.expect("defined there");
/// assert!(bounds.value().contains(&-1.0) && bounds.value().contains(&4.0));
/// # Ok::<(), minorant::Error>(())
/// ```
pub struct Evaluator<'f, F: Float = f64> {
    formula: &'f Formula,
    bits: u32,
    values: Option<Machine<'f, F>>,
    fused: Option<Fused<'f, F>>,
    duals: Option<Machine<'f, Pair<F>>>,
    jets: Option<AnyEncloser<'f>>,
    /// Whether the constants of `jets` are known to have been enclosed in the default floating-point mode.
    are_jets_sound: bool,
}

/// Intervals around `f32` are computed in `f64`.
enum AnyEncloser<'f> {
    Double(Encloser<'f, f64>),
    #[cfg(feature = "mp")]
    Multiple(Encloser<'f, crate::number::Mp>),
}

/// Runs `$body` with the evaluator's encloser, which is made when first needed.
macro_rules! with_encloser {
    ($evaluator:expr, $encloser:ident => $body:expr) => {
        match $evaluator.encloser() {
            AnyEncloser::Double($encloser) => $body,
            #[cfg(feature = "mp")]
            AnyEncloser::Multiple($encloser) => $body,
        }
    };
}

/// Proven bounds on a formula over an interval.
#[derive(Clone, Debug, PartialEq)]
pub struct Enclosure<F> {
    value: Interval<F>,
    derivatives: Option<[Interval<F>; 2]>,
    is_defined: bool,
}

impl<F> Enclosure<F> {
    /// Bounds on f, wherever it is defined.
    pub fn value(&self) -> &Interval<F> {
        &self.value
    }

    /// Bounds on f', if f is proven smooth on the interval. At its ends they are one-sided.
    pub fn derivative(&self) -> Option<&Interval<F>> {
        self.derivatives.as_ref().map(|[first, _]| first)
    }

    /// Bounds on f'', likewise.
    pub fn second_derivative(&self) -> Option<&Interval<F>> {
        self.derivatives.as_ref().map(|[_, second]| second)
    }

    /// Whether f is proven to be defined on the whole interval.
    pub fn is_defined(&self) -> bool {
        self.is_defined
    }
}

impl Formula {
    /// An evaluator at the precision of `F`, or at 128 bits for `Mp`.
    pub fn evaluator<F: Float>(&self) -> Evaluator<'_, F> {
        Evaluator::new(self, F::FIXED_BITS.unwrap_or(DEFAULT_MP_BITS))
    }

    /// An evaluator at a chosen precision.
    ///
    /// # Errors
    /// If `F` cannot have that precision, or it is past the limit.
    pub fn evaluator_with_bits<F: Float>(&self, bits: u32) -> Result<Evaluator<'_, F>, Error> {
        Ok(Evaluator::new(self, self.fitting(allowed_bits::<F>(bits.into())?)?))
    }
}

impl<'f, F: Float> Evaluator<'f, F> {
    pub(crate) fn new(formula: &'f Formula, bits: u32) -> Self {
        Self { formula, bits, values: None, fused: None, duals: None, jets: None, are_jets_sound: false }
    }

    /// The working precision.
    pub fn bits(&self) -> u32 {
        self.bits
    }

    /// `number`, rounded to the working precision.
    ///
    /// # Errors
    /// If it is not a finite constant.
    pub fn number(&self, number: impl Into<Number>) -> Result<F, Error> {
        number.into().finite(Setting::Point, self.bits)
    }

    /// f at `x`, or NaN where it is undefined. `x` is first rounded to the working precision.
    #[inline]
    pub fn value(&mut self, x: &F) -> F {
        match &mut self.fused {
            Some(fused) => fused.value(x),
            None => self.interpreted(x),
        }
    }

    #[inline(never)]
    fn interpreted(&mut self, x: &F) -> F {
        let tape = &self.formula.program.tape;
        let machine = self.values.get_or_insert_with(|| {
            let zero = F::from_double(0.0, self.bits, Round::Nearest);
            let machine = Machine::new(&self.formula.program, Values::NEW, self.bits, zero);
            self.fused = Fused::new(tape, &machine).filter(|_| !tape.has_guarded_derivative());
            machine
        });
        machine.variable().set(x);
        let value = machine.run(Values::NEW, |_, _, _| {}).clone();
        if value.is_nan() && tape.has_guarded_derivative() { self.in_doubt(x).0 } else { value }
    }

    /// f and f' at a point where floats gave no value, perhaps only because a `diff` is in doubt there.
    #[cold]
    fn in_doubt(&mut self, x: &F) -> (F, F) {
        let (program, bits) = (&self.formula.program, self.bits);
        let number = |bounds: Option<Interval<F>>| {
            let middle = bounds.filter(Interval::is_bounded).map_or_else(F::nan, |bounds| bounds.middle());
            middle.convert::<F>(bits, Round::Nearest)
        };
        if !x.is_finite() {
            return (number(None), number(None));
        }
        let x: F = x.convert(bits, Round::Nearest);
        let (regularity, value, slope) = with_encloser!(self, encloser => {
            let jet = encloser.over(&Interval::point(x.clone()).convert(bits), Extent::Point);
            (jet.regularity, jet.value.convert(bits), jet.slope.convert(bits))
        });
        let by_jet = [
            (regularity >= Regularity::Defined).then_some(value),
            (regularity == Regularity::Smooth).then_some(slope),
        ];
        let exact = if regularity > Regularity::Undefined && program.tape.work() <= MOST_EXACT_WORK {
            with_endpoint!(F, E => {
                value_and_slope::<E>(program, &x.to_text(), bits).map(|part| part.map(|bounds| bounds.convert(bits)))
            })
        } else {
            [None, None]
        };
        let ([exact_value, exact_slope], [value, slope]) = (exact, by_jet);
        let value = number(exact_value.or(value));
        let slope = number(exact_slope.or(slope).filter(|_| !value.is_nan()));
        (value, slope)
    }

    /// f and f' at `x`. The value is the same to the bit as that of [`value`](Self::value).
    #[inline]
    pub fn value_and_derivative(&mut self, x: &F) -> (F, F) {
        let (formula, bits) = (self.formula, self.bits);
        let at = |value| F::from_double(value, bits, Round::Nearest);
        let machine = self
            .duals
            .get_or_insert_with(|| Machine::new(&formula.program, Duals::NEW, bits, pair(at(0.0), at(1.0))));
        machine.variable().re.0.set(x);
        let result = machine.run(Duals::NEW, |_, _, _| {});
        if result.re.0.is_nan() && formula.program.tape.has_guarded_derivative() {
            return self.in_doubt(x);
        }
        let derivative = if result.re.0.is_nan() { &result.re.0 } else { &result.eps.0 };
        (result.re.0.clone(), derivative.convert(bits, Round::Nearest))
    }

    /// Proven bounds on f, f' and f'' between `a` and `b`, or `None` if f is defined nowhere there.
    ///
    /// # Errors
    /// If an end is not a finite constant, or the thread's floating-point mode is not the default one.
    pub fn enclose(
        &mut self,
        a: impl Into<Number>,
        b: impl Into<Number>,
    ) -> Result<Option<Enclosure<F>>, Error> {
        let (bits, a, b) = (self.bits, a.into(), b.into());
        Error::check_float_mode()?;
        if !self.are_jets_sound {
            (self.jets, self.are_jets_sound) = (None, true);
        }
        let program = &self.formula.program;
        let can_settle = program.tape.has_guarded_derivative() && program.tape.work() <= MOST_EXACT_WORK;
        with_encloser!(self, encloser => {
            let x = a.bounded(Setting::Start, bits)?.hull(&b.bounded(Setting::End, bits)?);
            let extent = if x.is_point() { Extent::CurvedPoint } else { Extent::Box };
            let mut jet = encloser.over(&x, extent).clone();
            if can_settle
                && x.is_point()
                && jet.regularity == Regularity::Partial
                && let Some(image) = ExactPoint::of_point(&x.lo, bits).value(program, bits)
            {
                jet.meet(Jet::level(image.range, image.regularity));
            }
            Ok((jet.regularity > Regularity::Undefined).then(|| Enclosure {
                value: jet.value.convert(bits),
                derivatives: (jet.regularity == Regularity::Smooth)
                    .then(|| [jet.slope.convert(bits), jet.curvature.convert(bits)]),
                is_defined: jet.regularity >= Regularity::Defined,
            }))
        })
    }

    /// For the Python package: as [`enclose`](Self::enclose) at one point, but perhaps without derivatives, which are
    /// most of the work in a long sum.
    #[doc(hidden)]
    pub fn enclose_value(&mut self, x: f64) -> Result<Option<Enclosure<F>>, Error> {
        let program = &self.formula.program;
        // At a short number a sum is often whole, and exact arithmetic would then take it row by row.
        let is_short = x.to_bits().trailing_zeros() >= f64::MANTISSA_DIGITS / 2;
        let runs_in_lanes = reach_of_lanes(&program.tape).is_some_and(|(reach, _)| reach > Reach::Nothing);
        if F::FIXED_BITS.is_some() && is_long(&program.tape) && runs_in_lanes && x.is_finite() && !is_short {
            Error::check_float_mode()?;
            let image = ExactPoint::of_point(&x, DOUBLE_BITS).value(program, DOUBLE_BITS);
            if let Some(image) = image.filter(|image| image.regularity >= Regularity::Defined) {
                return Ok(Some(Enclosure {
                    value: image.range.convert(self.bits),
                    derivatives: None,
                    is_defined: true,
                }));
            }
        }
        self.enclose(x, x)
    }

    fn encloser(&mut self) -> &mut AnyEncloser<'f> {
        let (program, bits) = (&self.formula.program, self.bits);
        self.jets.get_or_insert_with(|| match F::FIXED_BITS {
            #[cfg(feature = "mp")]
            None => AnyEncloser::Multiple(Encloser::new(program, bits)),
            _ => AnyEncloser::Double(Encloser::new(program, bits)),
        })
    }

    /// Bounds on f' over `x`, if f is smooth there.
    fn smooth_slope(&mut self, x: &Interval<F>, extent: Extent) -> Option<Interval<F>> {
        let bits = self.bits;
        with_encloser!(self, encloser => {
            let jet = encloser.over(&x.convert(bits), extent);
            (jet.regularity == Regularity::Smooth).then(|| jet.slope.convert(bits))
        })
    }

    /// f' at an end of an interval, given its value there by the usual rules. At a kink those take the mean or
    /// either side, but only the side towards `other_end` belongs to the problem.
    pub(crate) fn inward_derivative(&mut self, end: &F, other_end: &F, derivative: F) -> F {
        let (at_end, span) = (Interval::point(end.clone()), other_end.half() - end.half());
        if self.smooth_slope(&at_end, Extent::Point).is_some() || !derivative.is_finite() {
            return derivative;
        }
        let step = span.abs().greater(end.abs()).scaled(1 - self.bits as i32) * span.signum();
        match self.smooth_slope(&at_end.hull(&Interval::point(step + end)), Extent::Box) {
            Some(slope) => slope.clamp(derivative),
            None => derivative,
        }
    }

    /// About how far rounding moves the computed value at `x`.
    pub(crate) fn noise(&mut self, x: &F) -> F {
        let bits = self.bits;
        with_encloser!(self, encloser => {
            let width = encloser.over(&Interval::point(x.clone()).convert(bits), Extent::Point).value.width();
            // The enclosure is a worst case, and for `f32` it is computed with more bits than the value.
            let spare_bits = width.bits().saturating_sub(bits);
            width.convert::<F>(bits, Round::Nearest).scaled(spare_bits as i32 - 2)
        })
    }
}

impl<F: Float> fmt::Debug for Evaluator<'_, F> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Evaluator")
            .field("formula", self.formula)
            .field("bits", &self.bits)
            .finish_non_exhaustive()
    }
}

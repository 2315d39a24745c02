//! Polynomials that stand in for the formula on a piece, after the cancellation has happened in their coefficients.
//!
//! With the remainder as its last coefficient, such a polynomial holds f. By Taylor's theorem for f' and f'', its
//! derivatives hold theirs. What has no series on the piece, such as an outer `abs`, still runs on jets.

use super::algebra::Lack;
use super::anchor::{self, Anchor, Side};
use super::forms::{Centre, Form, Forms};
use super::jet::{Extent, Jet};
use super::polynomial::Polynomial;
use super::tracked::Tracked;
use crate::interval::{Endpoint, Interval, Regularity};
use crate::number::Function;
use crate::tape::{Instruction, Program};

/// A remainder serves f'' only from this many coefficients on.
const FEWEST_TERMS: usize = 3;

/// The decay of the coefficients is measured over this many of them.
const DECAY_TERMS: usize = 4;

/// Where t is 0.
#[derive(Clone)]
pub(crate) enum Origin<E> {
    /// The middle of the piece.
    Centre(E),
    /// The piece lies on this side of the anchor, and leaves it out.
    Beside(Anchor<E>, Side),
}

/// The number of coefficients, how many of them are tracked exactly, and their precision.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub(crate) terms: usize,
    pub(crate) exact_terms: usize,
    pub(crate) bits: u32,
}

/// How good a polynomial is on its piece, in base-2 logarithms. It bounds nothing.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Quality {
    /// Of its values, and of the largest term after the first that is surely there.
    pub(crate) size: f64,
    pub(crate) variation: f64,
    pub(crate) rounding: f64,
    pub(crate) remainder: f64,
    /// By how much one more coefficient would change the remainder.
    pub(crate) decay: f64,
}

pub(super) enum Step<E> {
    /// In t over 2 to the patch's scale.
    Polynomial(Polynomial<E>),
    Undefined,
    Run,
}

pub(crate) struct Patch<E> {
    origin: Origin<E>,
    /// The range of t.
    reach: Interval<E>,
    scale: i32,
    /// By place on the tape, in order.
    pub(super) steps: Vec<(usize, Step<E>)>,
    pub(crate) qualities: Vec<Quality>,
}

fn is_piecewise(instruction: Instruction) -> bool {
    use Instruction::*;
    matches!(
        instruction,
        Min(..)
            | Max(..)
            | Below(..)
            | Call(Function::Abs | Function::Sign | Function::Floor | Function::Ceil, _)
    )
}

impl<E: Endpoint> Patch<E> {
    /// Computes the coefficients in `C`. `None` if an analytic part of the formula has no series on the piece.
    pub(crate) fn new<C: Endpoint>(
        program: &Program,
        origin: Origin<E>,
        radius: &E,
        effort: Effort,
        bits: u32,
    ) -> Option<Self> {
        let (reach, centre, start, anchor) = match &origin {
            Origin::Centre(x) => {
                let start =
                    Tracked::<C>::new(Interval::point(x.clone()).convert(effort.bits), None, effort.bits);
                (Interval::new(radius.negated(), radius.clone()), Centre::Inside, start, None)
            }
            Origin::Beside(anchor, _) => (
                Interval::new(E::zero(), radius.clone()),
                Centre::Excluded,
                anchor.tracked(effort.bits),
                Some(anchor),
            ),
        };
        let multiple = |k: i32| reach.convert::<C>(effort.bits).mul_out(&Interval::int(k));
        let forms = Forms {
            reaches: (0..=effort.terms as i32).map(multiple).collect(),
            centre,
            terms: effort.terms,
            exact_terms: effort.exact_terms,
            bits: effort.bits,
        };
        let scale = radius.log2_size().ceil() as i32;
        let mut patch =
            Self { origin: origin.clone(), reach, scale, steps: Vec::new(), qualities: Vec::new() };
        let machine = anchor::run(program, &forms, forms.line(start, patch.direction()), anchor);
        let tape = machine.tape();
        let usable = |place: usize| {
            let form = machine.register(place).as_ref().ok()?;
            (form.shift == 0 && (form.series.is_whole || form.series.terms.len() >= FEWEST_TERMS))
                .then_some(form)
        };
        let mut is_needed = vec![false; tape.instructions.len()];
        is_needed[tape.result] = true;
        let varying: Vec<_> = tape.outside_loops().filter(|(place, _)| *place > tape.variable).collect();
        for &(place, &instruction) in varying.iter().rev() {
            let step = match (usable(place), machine.register(place)) {
                _ if !is_needed[place] => continue,
                (Some(form), _) => Step::Polynomial(patch.scaled(form, bits)),
                (_, Err(Lack::Undefined)) => Step::Undefined,
                _ => {
                    let mut has_cause = is_piecewise(instruction);
                    instruction.for_each_operand(|operand| {
                        is_needed[operand as usize] = true;
                        has_cause |= usable(operand as usize).is_none();
                    });
                    if instruction == Instruction::Cosine {
                        (is_needed[place - 1], has_cause) = (true, true);
                    }
                    if !has_cause || matches!(instruction, Instruction::Total(..)) {
                        return None;
                    }
                    Step::Run
                }
            };
            patch.steps.push((place, step));
        }
        patch.steps.reverse();
        Some(patch)
    }

    fn scaled<C: Endpoint>(&mut self, form: &Form<C>, bits: u32) -> Polynomial<E> {
        let (terms, is_whole) = (&form.series.terms, form.series.is_whole);
        let last = terms.len() - 1;
        let unit = Interval::point(C::one().scaled(self.scale));
        let powers =
            std::iter::successors(Some(Interval::int(1)), |power: &Interval<C>| Some(power.mul_out(&unit)));
        let coefficient = |k: usize| if k == last { &terms[k].over } else { &terms[k].at.bounds };
        let scaled = (0..=last).zip(powers).map(|(k, power)| coefficient(k).mul_out(&power)).collect();
        let own_bits = terms[0].at.bits();
        let reach = self.reach.convert::<C>(own_bits).div_out(&unit);
        let (polynomial, size) = Polynomial::new(scaled, &reach, own_bits, bits);
        let radius = self.reach.hi.log2_size();
        let weight = |k: usize, size: C| size.log2_size() + k as f64 * radius;
        let largest = |from: usize, of: fn(&Interval<C>) -> C| {
            (from..=last).map(|k| weight(k, of(&terms[k].at.bounds))).fold(f64::NEG_INFINITY, f64::max)
        };
        let over = |k: usize| weight(k, terms[k].over.magnitude());
        // Where the remainder swamps the values, the terms tell the size.
        let size = if size.is_finite() { size } else { largest(0, Interval::mignitude) };
        self.qualities.push(Quality {
            size,
            variation: largest(1, Interval::mignitude),
            rounding: largest(0, Interval::width),
            remainder: if is_whole { f64::NEG_INFINITY } else { weight(last, terms[last].over.width()) },
            decay: last
                .checked_sub(DECAY_TERMS)
                .map_or(-1.0, |k| (over(last) - over(k)) / DECAY_TERMS as f64),
        });
        polynomial
    }

    fn direction(&self) -> i32 {
        if let Origin::Beside(_, side) = &self.origin { side.sign() } else { 1 }
    }

    pub(crate) fn origin(&self) -> &Origin<E> {
        &self.origin
    }

    pub(crate) fn radius(&self) -> &E {
        &self.reach.hi
    }

    fn offset(&self, x: &Interval<E>) -> Interval<E> {
        match &self.origin {
            Origin::Centre(centre) => x.sub_out(&Interval::point(centre.clone())),
            Origin::Beside(anchor, Side::Right) => x.sub_out(anchor.x()),
            Origin::Beside(anchor, Side::Left) => anchor.x().sub_out(x),
        }
    }

    /// The values of t, if all of `x` lies strictly inside the piece, so that f is known around it too.
    pub(crate) fn within(&self, x: &Interval<E>) -> Option<Interval<E>> {
        let t = self.offset(x);
        (self.reach.lo < t.lo && t.hi < self.reach.hi).then_some(t)
    }

    /// The values of t from the anchor up to `x`.
    pub(crate) fn up_to(&self, x: &Interval<E>) -> Option<Interval<E>> {
        Some(Interval::new(E::zero(), self.within(x)?.hi))
    }

    pub(super) fn jet(
        &self,
        polynomial: &Polynomial<E>,
        t: &Interval<E>,
        extent: Extent,
        bits: u32,
    ) -> Jet<E> {
        let mut unit = Interval::point(E::one().scaled(self.scale));
        unit.raise_to(bits);
        let [value, slope, curvature] = polynomial.derivatives(&t.div_out(&unit), extent != Extent::Point);
        let slope = if self.direction() < 0 { slope.neg() } else { slope }.div_out(&unit);
        let mut jet = Jet {
            value,
            slope,
            curvature: curvature.div_out(&unit).div_out(&unit),
            regularity: Regularity::Smooth,
        };
        jet.raise_to(bits);
        jet
    }
}

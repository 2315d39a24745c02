//! Polynomials that stand in for the formula on a piece, after the cancellation has happened in their coefficients.
//!
//! With the remainder as its last coefficient, such a polynomial holds f. By Taylor's theorem for f' and f'', its
//! derivatives hold theirs. What has no series on the piece, such as an outer `abs`, still runs on jets.

use super::algebra::Lack;
use super::anchor::{self, Anchor, Side};
use super::forms::{Centre, Form, Forms};
use super::jet::{Extent, Jet};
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
    /// Of the largest term that is surely there, and the same without the constant one.
    pub(crate) size: f64,
    pub(crate) variation: f64,
    pub(crate) rounding: f64,
    pub(crate) remainder: f64,
    /// By how much one more coefficient would change the remainder.
    pub(crate) decay: f64,
}

pub(super) enum Step<E> {
    /// In t over 2 to the patch's scale.
    Polynomial(Vec<Interval<E>>),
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
        let forms = Forms {
            reach: reach.convert(effort.bits),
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

    fn scaled<C: Endpoint>(&mut self, form: &Form<C>, bits: u32) -> Vec<Interval<E>> {
        let (terms, is_whole) = (&form.series.terms, form.series.is_whole);
        let last = terms.len() - 1;
        let coefficient = |k: usize| if k == last { &terms[k].over } else { &terms[k].at.bounds };
        let radius = self.reach.hi.log2_size();
        let weight = |k: usize, size: C| size.log2_size() + k as f64 * radius;
        let largest = |from: usize, to: usize, of: fn(&Interval<C>) -> C| {
            (from..to).map(|k| weight(k, of(&terms[k].at.bounds))).fold(f64::NEG_INFINITY, f64::max)
        };
        let over = |k: usize| weight(k, terms[k].over.magnitude());
        self.qualities.push(Quality {
            size: largest(0, terms.len(), Interval::mignitude),
            variation: largest(1, terms.len(), Interval::mignitude),
            rounding: largest(0, terms.len(), Interval::width),
            remainder: if is_whole { f64::NEG_INFINITY } else { weight(last, terms[last].over.width()) },
            decay: last
                .checked_sub(DECAY_TERMS)
                .map_or(-1.0, |k| (over(last) - over(k)) / DECAY_TERMS as f64),
        });
        let unit = Interval::point(C::one().scaled(self.scale));
        let powers =
            std::iter::successors(Some(Interval::int(1)), |power: &Interval<C>| Some(power.mul_out(&unit)));
        (0..=last).zip(powers).map(|(k, power)| coefficient(k).mul_out(&power).convert(bits)).collect()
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

    /// Written about the middle of `t`, the polynomial overestimates little.
    pub(super) fn jet(
        &self,
        polynomial: &[Interval<E>],
        t: &Interval<E>,
        extent: Extent,
        bits: u32,
    ) -> Jet<E> {
        let mut unit = Interval::point(E::one().scaled(self.scale));
        unit.raise_to(bits);
        let s = t.div_out(&unit);
        let middle = Interval::point(s.middle());
        let (step, mut terms) = (s.sub_out(&middle), polynomial.to_vec());
        // Synthetic division. Around a point, the terms beyond the curvature's may stay as they are.
        let rounds = if step.is_zero() { FEWEST_TERMS } else { terms.len() };
        for first in 0..rounds {
            for k in (first + 1..terms.len()).rev() {
                terms[k - 1] = terms[k - 1].add_out(&terms[k].mul_loose(&middle));
            }
        }
        terms.truncate(rounds);
        let derivative = |order: usize| {
            let weighted = |(k, term): (usize, &Interval<E>)| {
                term.mul_loose(&Interval::int((k + 1 - order..=k).product::<usize>() as i32))
            };
            let horner = terms
                .iter()
                .enumerate()
                .skip(order)
                .rev()
                .map(weighted)
                .reduce(|sum, term| sum.mul_loose(&step).add_out(&term));
            (0..order).fold(horner.unwrap_or_else(|| Interval::int(0)), |value, _| value.div_out(&unit))
        };
        let slope = if self.direction() < 0 { derivative(1).neg() } else { derivative(1) };
        let curvature = if extent == Extent::Point { Interval::entire() } else { derivative(2) };
        let mut jet = Jet { value: derivative(0), slope, curvature, regularity: Regularity::Smooth };
        jet.raise_to(bits);
        jet
    }
}

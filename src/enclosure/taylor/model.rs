//! Polynomials that stand in for the formula on a piece, after the cancellation has happened in their coefficients.
//!
//! With the remainder as its last coefficient, such a polynomial holds f. By Taylor's theorem for f' and f'', its
//! derivatives hold theirs. What has no series on the piece, such as an outer `abs`, still runs on jets.

use super::forms::{Centre, Effort, Form, Forms, MOST_EXACT_TERMS_IN_LANES, Sums};
use super::polynomial::Polynomial;
use super::ratio::{Ending, Ratio};
use crate::enclosure::exact::{self, ExactPoint, Side, Tracked};
use crate::enclosure::jet::{Jet, Jets};
use crate::enclosure::sums::BinnedLoops;
use crate::functions::{Extent, Lack, Maybe};
use crate::interval::{Endpoint, Interval, Regularity};
use crate::sizes::{Profile, Sizes};
use crate::tape::{Arithmetic, Instruction, Machine, Program};

/// A remainder serves f'' only from this many coefficients on.
const FEWEST_TERMS: usize = 3;

/// Where the model's own variable t is 0.
#[derive(Clone)]
pub(crate) enum Origin<E> {
    /// The middle of the piece.
    Centre(E),
    /// The piece lies on this side of the exact point, and leaves it out.
    Beside(ExactPoint<E>, Side),
}

impl<E> Origin<E> {
    fn exact_point(&self) -> Option<&ExactPoint<E>> {
        if let Self::Beside(exact_point, _) = self { Some(exact_point) } else { None }
    }
}

/// How one register of the tape gets its jet.
pub(in crate::enclosure) enum Step<E> {
    /// In t over 2 to the model's scale.
    Polynomial(Polynomial<E>),
    /// A level plus the quotient of two.
    Ratio(Interval<E>, [Polynomial<E>; 2]),
    Undefined,
    /// Its own instruction is run on the jets of its operands.
    Run,
}

pub(crate) struct TaylorModel<E> {
    origin: Origin<E>,
    /// The range of t.
    reach: Interval<E>,
    /// The polynomials measure t in units of 2 to this power.
    scale: i32,
    /// By place on the tape, in order.
    pub(in crate::enclosure) steps: Vec<(usize, Step<E>)>,
    /// Whether it has a polynomial for each sum over data, and for nothing else.
    pub(crate) is_of_sums: bool,
    /// For the strategy. Nothing here reads them.
    pub(crate) profiles: Vec<Profile>,
}

fn is_usable<E>(form: &Form<E>) -> bool {
    form.shift == 0 && (form.series.is_whole || form.series.terms.len() >= FEWEST_TERMS)
}

/// The exponent of the power of 2 that t is measured in: about `radius`, and a number that both types hold exactly.
/// The coefficients are multiplied by it and t is divided by it, so an overflow would lose both.
fn scale_for<E: Endpoint, C: Endpoint>(radius: &E) -> Option<i32> {
    let has_fixed_range = E::FIXED_BITS.or(C::FIXED_BITS).is_some();
    let exponent = radius.log2_size().ceil() as i32;
    let scale = if has_fixed_range { exponent.clamp(f64::MIN_EXP, f64::MAX_EXP - 1) } else { exponent };
    let unit = E::one().scaled(scale);
    (radius.is_finite() && unit.is_finite() && unit.above_zero()).then_some(scale)
}

impl<E: Endpoint> TaylorModel<E> {
    /// A model without steps, with its algebra and the variable in that.
    fn begun<C: Endpoint>(
        origin: &Origin<E>,
        radius: &E,
        effort: Effort,
    ) -> Option<(Self, Forms<C>, Form<C>)> {
        let scale = scale_for::<E, C>(radius)?;
        let (reach, centre, start) = match origin {
            Origin::Centre(x) => {
                let start =
                    Tracked::<C>::new(Interval::point(x.clone()).convert(effort.bits), None, effort.bits);
                (Interval::new(radius.negated(), radius.clone()), Centre::Inside, start)
            }
            Origin::Beside(exact_point, _) => {
                (Interval::new(E::zero(), radius.clone()), Centre::Excluded, exact_point.tracked(effort.bits))
            }
        };
        let forms = Forms::new(&reach.convert::<C>(effort.bits), centre, effort);
        let model = Self {
            origin: origin.clone(),
            reach,
            scale,
            steps: Vec::new(),
            is_of_sums: false,
            profiles: Vec::new(),
        };
        let variable = forms.line(start, model.direction());
        Some((model, forms, variable))
    }

    /// Has a polynomial for each sum over data, and leaves the rest to jets. A sum often has a series on a far wider
    /// piece than its logarithm has. `None` if one has none. Any `bins` must be those of this program.
    pub(crate) fn of_sums(
        program: &Program,
        origin: &Origin<E>,
        radius: &E,
        terms: usize,
        bits: u32,
        bins: Option<&BinnedLoops>,
    ) -> Option<Self> {
        // What lies outside the loops may vanish exactly at a point that is no float.
        let is_at_float = origin.exact_point().is_none_or(|point| point.x().is_point());
        let exact_terms = if is_at_float { 0 } else { MOST_EXACT_TERMS_IN_LANES };
        let (mut model, forms, variable) =
            Self::begun::<E>(origin, radius, Effort { terms, exact_terms, bits })?;
        let forms = Forms { sums: Sums::InLanes(bins.cloned()), ..forms };
        let machine = exact::run(program, &forms, variable, origin.exact_point());
        for (place, instruction) in
            program.tape.outside_loops().filter(|(place, _)| *place > program.tape.variable)
        {
            let step = match (instruction, machine.register(place)) {
                (Instruction::Total(..), Err(Lack::Undefined)) => Step::Undefined,
                (Instruction::Total(..), form) => {
                    model.polynomial_step(form.as_ref().ok().filter(|form| is_usable(form))?, bits)
                }
                // Jets cannot tell that a comparison such as x <= 0 fails on a piece that leaves 0 out.
                (Instruction::Below(..), Ok(form)) if is_usable(form) && form.series.is_constant() => {
                    Step::Polynomial(model.scaled(form, bits).0)
                }
                _ => Step::Run,
            };
            model.steps.push((place, step));
        }
        Some(Self { is_of_sums: true, ..model })
    }

    /// Computes the coefficients in `C`. `None` if an analytic part of the formula has no series on the piece.
    pub(crate) fn new<C: Endpoint>(
        program: &Program,
        origin: Origin<E>,
        radius: &E,
        effort: Effort,
        bits: u32,
    ) -> Option<Self> {
        let (mut model, forms, variable) = Self::begun::<C>(&origin, radius, effort)?;
        let exact_point = origin.exact_point();
        // A quotient that is left to jets cannot take what the exact point's equation says of it.
        let is_free =
            |ending: &Ending| exact_point.is_none_or(|point| !point.is_pinned_from(ending.division));
        if let Some(ending) = Ending::of(&program.tape).filter(is_free) {
            let machine = exact::run_until(ending.division, program, &forms, variable.clone(), exact_point);
            if let Some(ratio) = ending.ratio(&forms, &machine) {
                let step = model.ratio_step(&ratio.ok()?, bits)?;
                let rest = (ending.place + 1..=program.tape.result).map(|place| (place, Step::Run));
                model.steps = [(ending.place, step)].into_iter().chain(rest).collect();
                return Some(model);
            }
        }
        model.add_steps(&exact::run(program, &forms, variable, exact_point), bits)?;
        Some(model)
    }

    fn polynomial_step<C: Endpoint>(&mut self, form: &Form<C>, bits: u32) -> Step<E> {
        let (polynomial, sizes) = self.scaled(form, bits);
        self.profiles.push(Profile::Polynomial(sizes));
        Step::Polynomial(polynomial)
    }

    fn ratio_step<C: Endpoint>(&mut self, ratio: &Ratio<C>, bits: u32) -> Option<Step<E>> {
        let [above, below] =
            [&ratio.above, &ratio.below].map(|form| is_usable(form).then(|| self.scaled(form, bits)));
        let ((above, of_above), (below, of_below)) = above.zip(below)?;
        self.profiles.push(Profile::of_ratio(&ratio.level.bounds, of_above, of_below));
        Some(Step::Ratio(ratio.level.bounds.convert(bits), [above, below]))
    }

    /// Walks back from the result. A register with a series becomes a polynomial. One without is run on jets, and
    /// its operands are then needed too.
    fn add_steps<C: Endpoint>(&mut self, machine: &Machine<'_, Maybe<Form<C>>>, bits: u32) -> Option<()> {
        let tape = machine.tape();
        let usable = |place: usize| machine.register(place).as_ref().ok().filter(|form| is_usable(form));
        let mut is_needed = vec![false; tape.instructions.len()];
        is_needed[tape.result] = true;
        let varying: Vec<_> = tape.outside_loops().filter(|(place, _)| *place > tape.variable).collect();
        for &(place, &instruction) in varying.iter().rev() {
            let step = match (usable(place), machine.register(place)) {
                _ if !is_needed[place] => continue,
                (Some(form), _) => self.polynomial_step(form, bits),
                (_, Err(Lack::Undefined)) => Step::Undefined,
                _ => {
                    // It may lack a series because it has pieces, or because an operand lacks one. Otherwise the
                    // piece is too wide or holds a pole, and a model would gain nothing.
                    let mut has_cause = instruction.is_piecewise();
                    instruction.for_each_operand(|operand| {
                        is_needed[operand as usize] = true;
                        has_cause |= usable(operand as usize).is_none();
                    });
                    // A cosine is computed with the sine before it.
                    if instruction == Instruction::Cosine {
                        (is_needed[place - 1], has_cause) = (true, true);
                    }
                    if !has_cause || matches!(instruction, Instruction::Total(..)) {
                        return None;
                    }
                    Step::Run
                }
            };
            self.steps.push((place, step));
        }
        self.steps.reverse();
        Some(())
    }

    /// The polynomial in t over its unit. Its last coefficient is the remainder, and so is taken over the whole piece.
    fn scaled<C: Endpoint>(&self, form: &Form<C>, bits: u32) -> (Polynomial<E>, Sizes) {
        let terms = &form.series.terms;
        let last = terms.len() - 1;
        let unit = Interval::point(C::one().scaled(self.scale));
        let powers =
            std::iter::successors(Some(Interval::int(1)), |power: &Interval<C>| Some(power.mul_out(&unit)));
        let coefficient = |k: usize| if k == last { &terms[k].over } else { &terms[k].at.bounds };
        let scaled = (0..=last).zip(powers).map(|(k, power)| coefficient(k).mul_out(&power)).collect();
        let own_bits = terms[0].at.bits();
        let reach = self.reach.convert::<C>(own_bits).div_out(&unit);
        let (polynomial, size) = Polynomial::new(scaled, &reach, own_bits, bits);
        let coefficients: Vec<_> = terms.iter().map(|term| [&term.at.bounds, &term.over]).collect();
        (polynomial, Sizes::new(&coefficients, size, self.radius(), form.series.is_whole))
    }

    /// The slope of x as a function of t.
    fn direction(&self) -> i32 {
        if let Origin::Beside(_, side) = &self.origin { side.sign() } else { 1 }
    }

    pub(crate) fn radius(&self) -> &E {
        &self.reach.hi
    }

    /// The values of t over `x`.
    fn offset(&self, x: &Interval<E>) -> Interval<E> {
        match &self.origin {
            Origin::Centre(centre) => x.sub_out(&Interval::point(centre.clone())),
            Origin::Beside(exact_point, Side::Right) => x.sub_out(exact_point.x()),
            Origin::Beside(exact_point, Side::Left) => exact_point.x().sub_out(x),
        }
    }

    /// The values of t, if all of `x` lies strictly inside the piece, so that f is known around it too.
    pub(crate) fn within(&self, x: &Interval<E>) -> Option<Interval<E>> {
        let t = self.offset(x);
        (self.reach.lo < t.lo && t.hi < self.reach.hi).then_some(t)
    }

    /// The values of t from the exact point up to `x`.
    pub(crate) fn up_to(&self, x: &Interval<E>) -> Option<Interval<E>> {
        Some(Interval::new(E::zero(), self.within(x)?.hi))
    }

    pub(in crate::enclosure) fn jet(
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

    pub(in crate::enclosure) fn jet_of_ratio(
        &self,
        level: &Interval<E>,
        parts: &[Polynomial<E>; 2],
        t: &Interval<E>,
        extent: Extent,
        bits: u32,
    ) -> Jet<E> {
        let ([above, below], mut jet) =
            (parts.each_ref().map(|part| self.jet(part, t, extent, bits)), Jet::unknown());
        Jets::over(extent).divide(&mut jet, &above, &below);
        jet.value = jet.value.add_out(level);
        jet.raise_to(bits);
        jet
    }
}

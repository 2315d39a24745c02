//! Finds the exact place at which a part of the formula meets a level that makes f singular.
//!
//! Any exact number is a sound place, and an equation proves its own solution, so this only guesses.

use std::f64::consts::{FRAC_PI_2, PI};

use super::guesses::closed_form;
use crate::enclosure::{Encloser, Equation, Exact, Level, exact_constants};
use crate::functions::ExactForm;
use crate::interval::{Endpoint, Interval, Regularity};
use crate::number::{Domain, Function, Rational, Special};
use crate::proof::kernel::{Ledger, Located};
use crate::tape::{Folding, Instruction, Tape};

/// How many parts of a formula are examined in one box.
const MOST_SUSPECTS: usize = 4;

/// A simple number is not sought in this share of a cell at either end, since the ends are nodes already.
const EDGE_SHARE: f64 = 1.0 / 64.0;

/// It is sought this share of x beyond a proven solution, for the rounding of the search itself.
const ROUNDING_SHARE: f64 = 4.0 * f64::EPSILON;

/// A closed form is sought for this many of the parts that lead up to a divisor.
const MOST_INNER_PARTS: usize = 12;

/// What makes a place worth finding.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sought {
    /// f is not smooth there.
    Singularity,
    /// The same where f is undefined. To see through a hole, as many parts as possible must be known exactly there.
    Hole,
    /// f is 0 there.
    Root,
    /// A sine or a cosine is 1 or -1 there, so that a divisor can touch 0 without a change of sign.
    Crest,
    /// A singularity at `u - c = 0`, recorded as `u = c`. Every other term in u, such as `c - u` or the constraint
    /// `u > c`, is then known exactly there too.
    SharedSingularity,
}

/// The level in `range` at which an instruction on that operand is not smooth.
fn critical_level<E: Endpoint>(instruction: Instruction, range: &Interval<E>) -> Option<Exact> {
    let range: Interval<f64> = range.convert(f64::MANTISSA_DIGITS);
    let whole = |value: f64| Exact::of_double(value).filter(|_| range.contains(&value));
    match instruction {
        Instruction::Call(function @ (Function::Tan | Function::Sec | Function::Cot | Function::Csc), _) => {
            let offset = if matches!(function, Function::Tan | Function::Sec) { 1.0 } else { 0.0 };
            let quarters = 2.0 * ((range.middle() - offset * FRAC_PI_2) / PI).round() + offset;
            Exact::pi().mul(&Exact::of_double(quarters / 2.0)?)
        }
        Instruction::Special(Special::Lambert(_), _)
            if range.lo < -1.0 / std::f64::consts::E + f64::EPSILON =>
        {
            Some(Exact::int(-1).exp()?.neg())
        }
        Instruction::Incomplete(..) => whole(0.0).or_else(|| whole(1.0)),
        Instruction::Special(Special::Round, _) => whole(range.middle().floor() + 0.5),
        Instruction::Call(Function::Floor | Function::Ceil, _) | Instruction::Special(..) => {
            whole(range.middle().round())
        }
        Instruction::Call(function, _) => match function.entry().domain {
            Domain::Closed(start, end) | Domain::Open(start, end) => whole(start).or_else(|| whole(end)),
            Domain::Reals => whole(0.0),
        },
        _ => whole(0.0),
    }
}

/// The parts of a formula, with their jets on one box.
struct Parts<'p, 'f, E> {
    tape: &'p Tape,
    jets: &'p Encloser<'f, E>,
}

impl<E: Endpoint> Parts<'_, '_, E> {
    /// The factor of a register that makes it vanish.
    fn vanishing(&self, mut register: usize) -> usize {
        use Instruction::*;
        let vanishes = |operand: &u32| self.jets.register(*operand as usize).value.has_zero();
        loop {
            let factor = match self.tape.instructions[register] {
                Multiply(a, b) => [a, b].into_iter().find(vanishes),
                Negate(a)
                | TimesConstant(a, _)
                | OverConstant(a, _)
                | Divide(a, _)
                | SmallPower(a, _)
                | ToConstant(a, _) => Some(a),
                Call(Function::Abs | Function::Sqrt | Function::Cbrt, a) => Some(a),
                _ => None,
            };
            match factor.filter(vanishes) {
                Some(factor) => register = factor as usize,
                None => return register,
            }
        }
    }

    fn equation(&self, register: usize, level: Exact) -> Equation {
        let register = if level == Exact::int(0) { self.vanishing(register) } else { register };
        Equation { register, level: Level::Number(level) }
    }

    /// The operands that may make an instruction lose regularity.
    fn suspects(&self) -> Vec<Equation> {
        use Instruction::*;
        let (tape, jet) = (self.tape, |register: u32| self.jets.register(register as usize));
        let suspect = |(place, &instruction): (usize, &Instruction)| {
            let operand = match instruction {
                _ if self.jets.register(place).regularity == Regularity::Smooth => return None,
                Below(a, b, _) | Min(a, b) | Max(a, b) => {
                    let equation =
                        Equation { register: a.max(b) as usize, level: Level::Register(a.min(b) as usize) };
                    return jet(a).value.touches(&jet(b).value).then_some(equation);
                }
                Curve(curve, _, a) if jet(a).regularity >= Regularity::Continuous => {
                    let knot = tape.curves[curve as usize]
                        .knot_within(&jet(a).value.convert(f64::MANTISSA_DIGITS))?;
                    return Some(self.equation(a as usize, knot));
                }
                Angle(v, u) if jet(v).value.is_zero() => u,
                Incomplete(.., u) => u,
                Angle(v, _) => v,
                Divide(_, a)
                | UnderConstant(a, _)
                | Power(a, _)
                | ToConstant(a, _)
                | Call(_, a)
                | Special(_, a) => a,
                _ => return None,
            };
            let is_new = jet(operand).regularity >= Regularity::Continuous;
            let level = critical_level(instruction, &jet(operand).value).filter(|_| is_new)?;
            Some(self.equation(operand as usize, level))
        };
        let varying = tape.outside_loops().skip_while(|(place, _)| *place <= tape.variable);
        varying.filter_map(suspect).chain(self.common_divisors()).take(MOST_SUSPECTS).collect()
    }

    /// The divisors in loops that are the same in every row, and may be 0.
    fn common_divisors(&self) -> Vec<Equation> {
        let (tape, mut equations) = (self.tape, Vec::new());
        for folding in (tape.variable..tape.instructions.len()).filter_map(|place| Folding::at(tape, place)) {
            for instruction in &tape.instructions[folding.body.clone()] {
                if let Instruction::Divide(_, divisor) | Instruction::UnderConstant(divisor, _) = *instruction
                    && (tape.variable..folding.body.start).contains(&(divisor as usize))
                    && self.jets.register(divisor as usize).value.has_zero()
                {
                    equations.push(self.equation(divisor as usize, Exact::int(0)));
                }
            }
        }
        equations
    }

    /// The angles that may be a multiple of pi/2.
    fn crests(&self) -> Vec<Equation> {
        use Instruction::{Call, SinCos};
        let crest = |(_, &instruction): (usize, &Instruction)| {
            let (Call(Function::Sin | Function::Cos, angle) | SinCos(angle)) = instruction else {
                return None;
            };
            let range: Interval<f64> = self.jets.register(angle as usize).value.convert(f64::MANTISSA_DIGITS);
            let quarter_turns = (range.middle() / FRAC_PI_2).round();
            let level = Exact::pi().mul(&Exact::of_double(quarter_turns / 2.0)?)?;
            range.touches(&level.enclose(f64::MANTISSA_DIGITS)).then(|| self.equation(angle as usize, level))
        };
        let tape = self.tape;
        let varying = tape.outside_loops().skip_while(|(place, _)| *place <= tape.variable);
        varying.filter_map(crest).take(MOST_SUSPECTS).collect()
    }

    /// `u - c = 0` as `u = c`, and `c - u = 0` likewise.
    fn with_sides(&self, equation: Equation) -> Option<Equation> {
        use Instruction::{MinusConstant, Subtract};
        let (MinusConstant(a, b) | Subtract(a, b)) = self.tape.instructions[equation.register] else {
            return None;
        };
        let is_zero = matches!(&equation.level, Level::Number(level) if *level == Exact::int(0));
        is_zero.then_some(Equation { register: a.max(b) as usize, level: Level::Register(a.min(b) as usize) })
    }

    fn equations(&self, sought: Sought) -> Vec<Equation> {
        match sought {
            Sought::Singularity | Sought::Hole => self.suspects(),
            Sought::Crest => self.crests(),
            Sought::SharedSingularity => {
                self.suspects().into_iter().filter_map(|found| self.with_sides(found)).collect()
            }
            Sought::Root => vec![self.equation(self.tape.result, Exact::int(0))],
        }
    }
}

/// A simple number in `range`, and strictly between the ends, at which the equation holds exactly.
fn recognised<E: Endpoint>(
    ledger: &mut Ledger<'_, E>,
    equation: &Equation,
    range: &Interval<E>,
    ends: [&Interval<E>; 2],
) -> Option<Located<E>> {
    let (program, bits) = (ledger.problem().program, ledger.bits());
    let near: Interval<f64> = range.convert(f64::MANTISSA_DIGITS);
    let is_whole_cell = *range == ends[0].hull(ends[1]);
    let inset = if is_whole_cell { EDGE_SHARE * near.width() } else { -ROUNDING_SHARE * near.magnitude() };
    let simplest = |unit: f64| {
        Rational::simplest_between((near.lo + inset) / unit, (near.hi - inset) / unit).map(Exact::from)
    };
    let fractions = [simplest(1.0), simplest(PI).and_then(|turns| turns.mul(&Exact::pi()))];
    let constants = exact_constants(program, range, bits).into_iter().take(MOST_SUSPECTS);
    let guesses =
        fractions.into_iter().flatten().chain(constants).filter_map(|guess| Located::number(guess, bits));
    let is_inside =
        |guess: &Located<E>| ends[0].hi < guess.point().x().lo && guess.point().x().hi < ends[1].lo;
    guesses.filter(is_inside).find(|guess| {
        // Exact arithmetic on many rows costs far more than the jet that rules most guesses out.
        if !program.tape.columns.is_empty() {
            let excess = equation.excess(ledger.guide().registers_over(guess.point().x()), bits);
            if excess.is_some_and(|[value, _]| !value.has_zero()) {
                return false;
            }
        }
        ledger.guide().meter().boxes += 1;
        equation.holds_at(guess.point(), program, bits)
    })
}

/// The varying parts that a register is computed from, the innermost first.
fn inner_parts(tape: &Tape, register: usize) -> Vec<usize> {
    let mut is_inner = vec![false; register + 1];
    is_inner[register] = true;
    for place in (tape.variable..=register).rev() {
        if is_inner[place] {
            tape.instructions[place].for_each_operand(|operand| is_inner[operand as usize] = true);
            // A cosine is computed with the sine before it.
            if tape.instructions[place] == Instruction::Cosine {
                is_inner[place - 1] = true;
            }
        }
    }
    (tape.variable..register).filter(|&place| is_inner[place]).collect()
}

/// The solution of an equation that lies in `near`, known by an earlier part of the formula if that implies the equation. Where
/// `u^2 - 4` vanishes, `u - 2` is known to do so too only once the place is known as `u = 2`.
pub(super) fn known_further_in<E: Endpoint>(
    ledger: &mut Ledger<'_, E>,
    equation: &Equation,
    near: &Interval<E>,
    ends: [&Interval<E>; 2],
) -> Option<Located<E>> {
    let (program, bits) = (ledger.problem().program, ledger.bits());
    let parts = Parts { tape: &program.tape, jets: ledger.guide().registers_over(near) };
    let mut candidates = Vec::new();
    for register in inner_parts(parts.tape, equation.register).into_iter().take(MOST_INNER_PARTS) {
        let level = closed_form(&parts.jets.register(register).value.convert(f64::MANTISSA_DIGITS));
        candidates.extend(level.map(|level| Equation { register, level: Level::Number(level) }));
    }
    candidates.extend(parts.with_sides(equation.clone()));
    candidates.into_iter().find_map(|candidate| {
        let place = match &candidate.level {
            Level::Number(x) if candidate.register == program.tape.variable => {
                Located::number(x.clone(), bits)
            }
            _ => ledger.guide().solve(&candidate, ends),
        };
        place.filter(|place| equation.holds_at(place.point(), program, bits))
    })
}

/// An exact point of the kind that is sought, between two others.
pub(super) fn find<E: Endpoint>(
    ledger: &mut Ledger<'_, E>,
    ends: [&Interval<E>; 2],
    sought: Sought,
) -> Option<Located<E>> {
    let (whole, program, bits) = (ends[0].hull(ends[1]), ledger.problem().program, ledger.bits());
    let jets = ledger.guide().registers_over(&whole);
    let equations = Parts { tape: &program.tape, jets }.equations(sought);
    let is_monotone =
        |equation: &Equation| equation.excess(jets, bits).is_some_and(|[_, slope]| !slope.has_zero());
    let are_monotone: Vec<bool> = equations.iter().map(is_monotone).collect();
    equations.iter().zip(are_monotone).find_map(|(equation, is_monotone)| {
        if !is_monotone {
            return recognised(ledger, equation, &whole, ends);
        }
        let solution = ledger.guide().solve(equation, ends)?;
        let better = recognised(ledger, equation, solution.point().x(), ends).or_else(|| {
            (sought != Sought::Singularity)
                .then(|| known_further_in(ledger, equation, solution.point().x(), ends))?
        });
        Some(better.unwrap_or(solution))
    })
}

//! Writes products of exponentials, powers and gamma functions as the exponential of one sum.
//!
//! Over a box of width w, intervals overestimate 1000^k/gamma(k + 1) by a factor of about e^(14 w). They overestimate its
//! logarithm only by 14 w, and bounds on the slope of that remove even this.
//!
//! The new formula takes logarithms, so its domain may be smaller. *Wherever it is defined*, it equals the old one.

use std::sync::Arc;

use super::rewriting::{cut_out, prelude, separate_steps};
use crate::number::{self, Function};
use crate::tape::{Instruction, Program, Register};

type Binary = fn(Register, Register) -> Instruction;

/// A value as exp(`exponent`) times `rest`.
#[derive(Clone, Copy)]
struct Scaled {
    exponent: Register,
    rest: Register,
    /// How many factors have gone into the exponent.
    factors: u8,
}

/// The new tape so far.
struct Rewriting {
    instructions: Vec<Instruction>,
    /// The scaled form of each register that has one.
    forms: Vec<Option<Scaled>>,
    /// The registers of those numbers.
    zero: Register,
    one: Register,
}

impl Rewriting {
    fn push(&mut self, instruction: Instruction) -> Register {
        self.instructions.push(instruction);
        self.forms.push(None);
        self.instructions.len() as Register - 1
    }

    fn form(&self, register: Register) -> Scaled {
        self.forms[register as usize].unwrap_or(Scaled { exponent: self.zero, rest: register, factors: 0 })
    }

    fn one_factor(&mut self, exponent: Instruction) -> Scaled {
        Scaled { exponent: self.push(exponent), rest: self.one, factors: 1 }
    }

    /// `of_exponents` adds if `of_rests` multiplies, and subtracts if it divides.
    fn joined(&mut self, [a, b]: [Scaled; 2], [of_exponents, of_rests]: [Binary; 2]) -> Scaled {
        Scaled {
            exponent: self.push(of_exponents(a.exponent, b.exponent)),
            rest: self.push(of_rests(a.rest, b.rest)),
            factors: a.factors.saturating_add(b.factors),
        }
    }

    /// It adds no instruction that is named after a constant, since those do not ask whether the constant is defined.
    fn scaled(&mut self, instruction: Instruction) -> Option<Scaled> {
        use Instruction::*;
        let form = match instruction {
            Call(Function::Exp, exponent) => Scaled { exponent, rest: self.one, factors: 1 },
            Power(base, power) | ToConstant(base, power) => {
                let Scaled { exponent, rest, factors } = self.form(base);
                let of_rest = self.push(Call(Function::Ln, rest));
                let logarithm = self.push(Add(exponent, of_rest));
                Scaled { factors: factors.max(1), ..self.one_factor(Multiply(power, logarithm)) }
            }
            Special(number::Special::Gamma, u) => {
                // Below 0 the sign of gamma would be lost. The term 0 ln u leaves the form undefined there.
                let logarithm = self.push(Call(Function::Ln, u));
                let guard = self.push(Multiply(self.zero, logarithm));
                let size = self.push(Special(number::Special::LogGamma, u));
                self.one_factor(Add(size, guard))
            }
            Multiply(a, b) | TimesConstant(a, b) => {
                self.joined([self.form(a), self.form(b)], [Add, Multiply])
            }
            Divide(a, b) | OverConstant(a, b) | UnderConstant(b, a) => {
                self.joined([self.form(a), self.form(b)], [Subtract, Divide])
            }
            SmallPower(base, power) => {
                let base = self.forms[base as usize]?;
                let exponent = (1..power).fold(base.exponent, |sum, _| self.push(Add(sum, base.exponent)));
                Scaled { exponent, rest: self.push(SmallPower(base.rest, power)), ..base }
            }
            Negate(a) => {
                let form = self.forms[a as usize]?;
                Scaled { rest: self.push(Negate(form.rest)), ..form }
            }
            // Either formula is the function wherever it is defined.
            Splice(_, first, _) => self.forms[first as usize]?,
            _ => return None,
        };
        (form.factors > 0).then_some(form)
    }
}

/// `None` if no two such factors meet, or x occurs in a loop or a derivative.
pub(crate) fn in_logarithms(program: &Program) -> Option<Program> {
    use Instruction::*;
    let (tape, (instructions, parameters)) = (&*program.tape, prelude(program, &[0.0, 1.0]));
    let (zero, variable) = (tape.variable as Register, instructions.len() - 1);
    let mut new = Rewriting { forms: vec![None; instructions.len()], instructions, zero, one: zero + 1 };
    for place in 0..tape.variable {
        new.forms[place] = new.scaled(tape.instructions[place]);
    }
    // The new place of each old register.
    let mut places: Vec<Register> = (0..zero).chain([variable as Register]).collect();
    let mut has_merged = false;
    for instruction in separate_steps(tape)? {
        // These can have a value because an operand has none.
        if matches!(instruction, Derivative { .. } | UnlessConstant(..)) {
            return None;
        }
        let instruction = instruction.map(|operand| places[operand as usize]);
        let form = new.scaled(instruction);
        let place = match form.filter(|form| form.factors > 1) {
            Some(Scaled { exponent, rest, .. }) => {
                has_merged = true;
                let scale = new.push(Call(Function::Exp, exponent));
                new.push(Multiply(scale, rest))
            }
            None => new.push(instruction),
        };
        new.forms[place as usize] = form;
        places.push(place);
    }
    let result = has_merged.then_some(places[tape.result] as usize)?;
    let tape = Arc::new(tape.with_instructions(new.instructions, variable, result));
    Some(cut_out(&Program { tape, parameters }, result))
}

//! Writes a compiled formula as a term of Coq, with its parameters, its data and its sums written out.
//!
//! Wherever the term meets the conditions in `domain.rs`, the formula is defined, and both have the same value.

use super::obstacle::{MOST_PARTS, Obstacle};
use super::polynomial::Polynomial;
use super::statement::unfolded;
use super::term::{Binary, MOST_EXPONENT, Strictness, Term, Test, Unary};
use crate::functions::SpecialRules;
use crate::number::{Decimal, Function, Rational};
use crate::syntax::Constant;
use crate::tape::{Cell, Fold, Instruction, Program, Register, Scalar, Source, Tie};

/// How deep operations may nest. The terms of a sum count.
const MOST_DEPTH: usize = 250;

/// Unfolding repeats arguments, and a test that is decided is read without being kept.
const MOST_UNFOLDED_PARTS: usize = 2 * MOST_PARTS;
const MOST_VISITS: usize = 10 * MOST_PARTS;

type Written<T = Term> = Result<T, Obstacle>;

pub(super) fn of_program(program: &Program) -> Written {
    let term = Reader { program, row: 0, depth: 0, visits: &Default::default() }
        .term(program.tape.result as Register)?;
    if unfolded(&term).is_larger_than(MOST_UNFOLDED_PARTS) { Err(Obstacle::TooLarge) } else { Ok(term) }
}

/// A float stands for its own binary value.
pub(super) fn of_scalar(scalar: &Scalar) -> Written {
    match scalar {
        Scalar::Double(value) => of_decimal(&Decimal::exact(*value)),
        #[cfg(feature = "mp")]
        Scalar::Mp(value) => {
            use crate::number::{Float, Kernel, Round};
            // Each binary place adds at most one decimal digit.
            let places = value.as_rug().get_exp().unwrap_or(0).unsigned_abs();
            if f64::from(places) * std::f64::consts::LOG10_2 > f64::from(MOST_EXPONENT) {
                return Err(Obstacle::OutOfRange);
            }
            of_decimal(&value.to_decimal((value.bits() + places) as usize, Round::Nearest))
        }
        Scalar::Decimal(text) => of_literal(text),
        Scalar::Computed(program) => of_program(program),
    }
}

pub(super) fn of_literal(text: &str) -> Written {
    of_decimal(&Decimal::parse(text))
}

fn of_decimal(decimal: &Decimal) -> Written {
    Term::decimal(decimal).ok_or(Obstacle::OutOfRange)
}

#[derive(Clone, Copy)]
struct Reader<'a> {
    program: &'a Program,
    /// The row of the sum that is being written out.
    row: usize,
    depth: usize,
    visits: &'a std::cell::Cell<usize>,
}

impl Reader<'_> {
    fn term(self, register: Register) -> Written {
        self.visits.set(self.visits.get() + 1);
        if self.depth > MOST_DEPTH || self.visits.get() > MOST_VISITS {
            return Err(Obstacle::TooLarge);
        }
        let term = Self { depth: self.depth + 1, ..self }.operation(register)?;
        if term.is_larger_than(MOST_PARTS) { Err(Obstacle::TooLarge) } else { Ok(term) }
    }

    fn operation(self, register: Register) -> Written {
        use Instruction::*;
        let instructions = &self.program.tape.instructions;
        let binary = |operator: Binary, left, right| Ok(operator.of(self.term(left)?, self.term(right)?));
        match instructions[register as usize] {
            Load(source) => self.loaded(source),
            Negate(a) => self.term(a).map(negated),
            Add(a, b) | PlusConstant(a, b) => binary(Binary::Add, a, b),
            Subtract(a, b) | MinusConstant(a, b) => binary(Binary::Subtract, a, b),
            Multiply(a, b) | TimesConstant(a, b) => binary(Binary::Multiply, a, b),
            Divide(a, b) | OverConstant(a, b) | UnderConstant(b, a) => binary(Binary::Divide, a, b),
            Min(a, b) => binary(Binary::Min, a, b),
            Max(a, b) => binary(Binary::Max, a, b),
            SmallPower(a, exponent) => Ok(self.term(a)?.power(exponent.into())),
            Power(a, b) | ToConstant(a, b) => Ok(power(self.term(a)?, self.term(b)?)),
            Call(function, a) => call(function, self.term(a)?),
            SinCos(a) => self.term(a).map(|angle| Unary::Sin.of(angle)),
            Cosine => match instructions[register as usize - 1] {
                SinCos(a) => self.term(a).map(|angle| Unary::Cos.of(angle)),
                _ => unreachable!("a cosine follows its sine"),
            },
            Choose(condition, then, otherwise) => self.choice(condition, then, otherwise),
            // Each of its formulas is right wherever it is defined.
            Splice(.., direct) => self.term(direct),
            Total(fold, term) => self.total(fold, term, register),
            Special(function, _) => Err(Obstacle::Lacking(function.written().0.name)),
            Incomplete(function, ..) => Err(Obstacle::Lacking(function.notation().name)),
            Curve(..) => Err(Obstacle::Lacking("interp`, `spline` or `pchip")),
            Angle(..) => Err(Obstacle::Lacking("atan2")),
            Derivative { .. } | UnlessConstant(..) => Err(Obstacle::Lacking("diff")),
            Below(..) | Loop { .. } => unreachable!("a condition or a loop is no operand"),
        }
    }

    fn loaded(self, source: Source) -> Written {
        let Program { tape, parameters } = self.program;
        let cell = |column: u32, row: usize| match tape.columns[column as usize].cell(row) {
            Cell::Double(value) => of_decimal(&Decimal::exact(value)),
            Cell::Decimal(text, _) => of_literal(text),
            Cell::Scalar(scalar) => of_scalar(scalar),
        };
        match source {
            Source::Variable => Ok(Term::X),
            Source::Constant(Constant::Pi) => Ok(Term::Pi),
            Source::Constant(Constant::E) => Ok(Unary::Exp.of(Term::int(1))),
            Source::Literal(word) => of_literal(tape.text(word)),
            Source::Parameter(index) => of_scalar(&parameters[index as usize]),
            Source::Column(column) => cell(column, self.row),
            Source::Cell { column, row } => cell(column, row as usize),
        }
    }

    /// A test between fractions is decided here.
    fn choice(self, condition: Register, then: Register, otherwise: Register) -> Written {
        let Instruction::Below(lesser, greater, tie) = self.program.tape.instructions[condition as usize]
        else {
            return Err(Obstacle::Lacking("diff"));
        };
        let strictness = if tie == Tie::Holds { Strictness::Weak } else { Strictness::Strict };
        let test = Test { lesser: self.term(lesser)?, strictness, greater: self.term(greater)? };
        match fraction(&(test.greater.clone() - test.lesser.clone())).map(Rational::numerator) {
            Some(0) if tie == Tie::Holds => self.term(then),
            Some(margin) => self.term(if margin > 0 { then } else { otherwise }),
            None => Ok(test.choose(self.term(then)?, self.term(otherwise)?)),
        }
    }

    fn total(self, fold: Fold, term: Register, register: Register) -> Written {
        let rows = self.program.tape.instructions.iter().find_map(|instruction| match *instruction {
            Instruction::Loop { end, rows } if end == register => Some(rows as usize),
            _ => None,
        });
        let rows = rows.expect("a total ends a loop");
        if self.depth + rows > MOST_DEPTH {
            return Err(Obstacle::TooLarge);
        }
        let operator = if fold == Fold::Sum { Binary::Add } else { Binary::Multiply };
        let in_row = |row| Self { row, depth: self.depth + rows, ..self }.term(term);
        (1..rows).try_fold(in_row(0)?, |total, row| Ok(operator.of(total, in_row(row)?)))
    }
}

/// Its value, if it is arithmetic on short numbers alone.
fn fraction(term: &Term) -> Option<Rational> {
    let is_arithmetic = |part: &&Term| match part {
        Term::Number(_) | Term::Power(..) | Term::Unary(Unary::Negate, _) => true,
        Term::Binary(operator, ..) => *operator <= Binary::Divide,
        _ => false,
    };
    term.parts().iter().all(is_arithmetic).then(|| Polynomial::of(term)?.as_fraction())?
}

fn negated(term: Term) -> Term {
    match &term {
        Term::Number(digits) if !digits.starts_with('-') && **digits != *"0" => {
            Term::Number(format!("-{digits}").into())
        }
        _ => -term,
    }
}

/// `Rpower` is right for a positive base alone, so whole and half exponents do without it.
fn power(base: Term, exponent: Term) -> Term {
    let is_plain =
        |value: &Rational| value.denominator() <= 2 && value.numerator().abs() <= i128::from(MOST_EXPONENT);
    let Some(value) = fraction(&exponent).filter(is_plain) else { return Binary::Rpower.of(base, exponent) };
    let root = if value.denominator() == 2 { Unary::Sqrt.of(base) } else { base };
    let size = match value.numerator().unsigned_abs() as u32 {
        1 => root,
        count => root.power(count),
    };
    if value.numerator() < 0 { Term::int(1) / size } else { size }
}

/// A function that Coq lacks is written as a formula with the same domain, or for `cbrt` a smaller one.
fn call(function: Function, u: Term) -> Written {
    use Unary::*;
    let [zero, one, two] = [0, 1, 2].map(Term::int);
    let below = |lesser, greater| Test { lesser, strictness: Strictness::Strict, greater };
    Ok(match function {
        Function::Sin => Sin.of(u),
        Function::Cos => Cos.of(u),
        Function::Tan => Tan.of(u),
        Function::Sec => one / Cos.of(u),
        Function::Csc => one / Sin.of(u),
        Function::Cot => Cos.of(u.clone()) / Sin.of(u),
        Function::Asin => Asin.of(u),
        Function::Acos => Acos.of(u),
        Function::Atan => Atan.of(u),
        Function::Sinh => Sinh.of(u),
        Function::Cosh => Cosh.of(u),
        Function::Tanh => Tanh.of(u),
        Function::Sech => one / Cosh.of(u),
        Function::Asinh => Ln.of(u.clone() + Sqrt.of(u.power(2) + one)),
        Function::Acosh => Ln.of(u.clone() + Sqrt.of(u.power(2) - one)),
        Function::Atanh => Ln.of((one.clone() + u.clone()) / (one - u)) / two,
        Function::Exp => Exp.of(u),
        Function::Exp2 => Binary::Rpower.of(two, u),
        Function::Expm1 => Exp.of(u) - one,
        Function::Ln => Ln.of(u),
        Function::Log2 => Ln.of(u) / Ln.of(two),
        Function::Log10 => Ln.of(u) / Ln.of(Term::int(10)),
        Function::Log1p => Ln.of(one + u),
        Function::Sqrt => Sqrt.of(u),
        Function::Cbrt => Binary::Rpower.of(u, one / Term::int(3)),
        Function::Abs => Abs.of(u),
        Function::Sign => {
            below(zero.clone(), u.clone()).choose(one, below(u, zero.clone()).choose(Term::int(-1), zero))
        }
        Function::Erf | Function::Erfc | Function::Floor | Function::Ceil => {
            return Err(Obstacle::Lacking(function.name()));
        }
    })
}

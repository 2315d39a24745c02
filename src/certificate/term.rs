//! A term of Coq's `Reals`. It prints as text that Coq parses to the same tree, and holds no text of the user's.

use std::fmt;
use std::ops;
use std::rc::Rc;

use crate::number::{Decimal, Rational};
use crate::syntax::Comparison;

/// The highest exponent of `pow`, which Coq counts in unary.
pub(super) const MOST_EXPONENT: u32 = 1000;

/// A decimal is written without a power of ten up to this exponent.
const MOST_PLAIN_EXPONENT: u64 = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Unary {
    Negate,
    Inverse,
    Abs,
    Sqrt,
    Exp,
    Ln,
    Sin,
    Cos,
    Atan,
    // The rest are for statements. A proof unfolds them first.
    Tan,
    Asin,
    Acos,
    Sinh,
    Cosh,
    Tanh,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    // The rest are for statements.
    Rpower,
    Min,
    Max,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Strictness {
    Strict,
    Weak,
}

/// The condition `lesser < greater` or `lesser <= greater` of an `if`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Test {
    pub(super) lesser: Term,
    pub(super) strictness: Strictness,
    pub(super) greater: Term,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Term {
    X,
    /// Any real number. Only proofs have it.
    Y,
    Pi,
    /// Digits, perhaps with a minus sign and a point. To Coq, `-1` is not the same tree as `- (1)`.
    Number(Rc<str>),
    Unary(Unary, Rc<Term>),
    Binary(Binary, Rc<Term>, Rc<Term>),
    Power(Rc<Term>, u32),
    If(Rc<Test>, Rc<Term>, Rc<Term>),
}

/// How tightly Coq's notations bind, from least to most.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Sum,
    Product,
    Sign,
    Power,
    Call,
    Atom,
}

impl Unary {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Negate => "-",
            Self::Inverse => "/",
            Self::Abs => "Rabs",
            Self::Sqrt => "sqrt",
            Self::Exp => "exp",
            Self::Ln => "ln",
            Self::Sin => "sin",
            Self::Cos => "cos",
            Self::Atan => "atan",
            Self::Tan => "tan",
            Self::Asin => "asin",
            Self::Acos => "acos",
            Self::Sinh => "sinh",
            Self::Cosh => "cosh",
            Self::Tanh => "tanh",
        }
    }

    pub(super) fn of(self, argument: Term) -> Term {
        Term::Unary(self, argument.into())
    }
}

impl Binary {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Rpower => "Rpower",
            Self::Min => "Rmin",
            Self::Max => "Rmax",
        }
    }

    pub(super) fn of(self, left: Term, right: Term) -> Term {
        Term::Binary(self, left.into(), right.into())
    }
}

impl Strictness {
    pub(super) fn ascending(self) -> Comparison {
        if self == Self::Strict { Comparison::Less } else { Comparison::LessOrEqual }
    }
}

impl Test {
    pub(super) fn choose(self, then: Term, otherwise: Term) -> Term {
        Term::If(self.into(), then.into(), otherwise.into())
    }
}

impl Term {
    pub(super) fn int(value: i128) -> Self {
        Self::Number(value.to_string().into())
    }

    pub(super) fn fraction(value: Rational) -> Self {
        match value.denominator() {
            1 => Self::int(value.numerator()),
            below => Self::int(value.numerator()) / Self::int(below),
        }
    }

    /// Exactly this number, unless it is not finite or its exponent is out of reach.
    pub(super) fn decimal(decimal: &Decimal) -> Option<Self> {
        let (negative, digits, exponent) = match decimal {
            Decimal::Zero => return Some(Self::int(0)),
            Decimal::Finite { negative, digits, exponent } => (*negative, digits, *exponent),
            Decimal::Nan | Decimal::Infinite { .. } => return None,
        };
        let shifted = |exponent: i64| {
            let whole_digits = (exponent + 1).max(1) as usize;
            let padded = "0".repeat((-exponent).max(0) as usize) + digits;
            let padded = format!("{padded:0<whole_digits$}");
            let (whole, fraction) = padded.split_at(whole_digits);
            let (sign, point) = (if negative { "-" } else { "" }, if fraction.is_empty() { "" } else { "." });
            Self::Number(format!("{sign}{whole}{point}{fraction}").into())
        };
        if exponent.unsigned_abs() <= MOST_PLAIN_EXPONENT {
            return Some(shifted(exponent));
        }
        let places = u32::try_from(exponent.unsigned_abs()).ok().filter(|&places| places <= MOST_EXPONENT)?;
        let scaling = if exponent < 0 { Binary::Divide } else { Binary::Multiply };
        Some(scaling.of(shifted(0), Self::int(10).power(places)))
    }

    pub(super) fn power(self, exponent: u32) -> Self {
        Self::Power(self.into(), exponent)
    }

    pub(super) fn operands(&self) -> Vec<&Self> {
        match self {
            Self::X | Self::Y | Self::Pi | Self::Number(_) => Vec::new(),
            Self::Unary(_, operand) | Self::Power(operand, _) => vec![operand],
            Self::Binary(_, left, right) => vec![left, right],
            Self::If(test, then, otherwise) => vec![&test.lesser, &test.greater, then, otherwise],
        }
    }

    /// The same operation on new operands.
    pub(super) fn with_operands(&self, mut new: impl FnMut(&Self) -> Self) -> Self {
        match self {
            Self::X | Self::Y | Self::Pi | Self::Number(_) => self.clone(),
            Self::Unary(function, operand) => function.of(new(operand)),
            Self::Power(base, exponent) => new(base).power(*exponent),
            Self::Binary(operator, left, right) => operator.of(new(left), new(right)),
            Self::If(test, then, otherwise) => {
                Test { lesser: new(&test.lesser), strictness: test.strictness, greater: new(&test.greater) }
                    .choose(new(then), new(otherwise))
            }
        }
    }

    /// The term and all its parts, each after its operands.
    pub(super) fn parts(&self) -> Vec<&Self> {
        let (mut pending, mut parts) = (vec![self], Vec::new());
        while let Some(part) = pending.pop() {
            pending.extend(part.operands());
            parts.push(part);
        }
        parts.reverse();
        parts
    }

    /// Whether it has more parts than this. It does not look further, since shared parts can make the count huge.
    pub(super) fn is_larger_than(&self, limit: usize) -> bool {
        let mut pending = vec![self];
        (0..=limit).all(|_| pending.pop().map(|part| pending.extend(part.operands())).is_some())
    }

    pub(super) fn varies(&self) -> bool {
        *self == Self::X || self.operands().into_iter().any(Self::varies)
    }

    /// Whether it is a constant that a proof may use as it stands, with nothing to unfold.
    pub(super) fn is_plain_constant(&self) -> bool {
        self.parts().iter().all(|part| match part {
            Self::X | Self::Y | Self::If(..) => false,
            Self::Unary(function, _) => *function <= Unary::Atan,
            Self::Binary(operator, ..) => *operator <= Binary::Divide,
            Self::Pi | Self::Number(_) | Self::Power(..) => true,
        })
    }

    /// A test that lies in no branch, and has no `if` in its own sides.
    pub(super) fn first_test(&self) -> Option<&Test> {
        match self {
            Self::If(test, ..) => {
                test.lesser.first_test().or_else(|| test.greater.first_test()).or(Some(test))
            }
            _ => self.operands().into_iter().find_map(Self::first_test),
        }
    }

    /// The term where the test is known to hold, or known to fail.
    pub(super) fn given(&self, known: &Test, holds: bool) -> Self {
        match self {
            Self::If(test, then, otherwise) if **test == *known => {
                if holds { then } else { otherwise }.given(known, holds)
            }
            _ => self.with_operands(|operand| operand.given(known, holds)),
        }
    }

    pub(super) fn replacing(&self, old: &Self, new: &Self) -> Self {
        if self == old { new.clone() } else { self.with_operands(|operand| operand.replacing(old, new)) }
    }

    /// The term as the argument of a function or a tactic.
    pub(super) fn as_argument(&self) -> String {
        self.at_least(Level::Atom)
    }

    /// The term in minorant's own syntax, for a message.
    pub(super) fn as_formula(&self) -> String {
        let at_least = |term: &Self, level| {
            if term.level() >= level { term.as_formula() } else { format!("({})", term.as_formula()) }
        };
        match self {
            Self::X | Self::Y | Self::Number(_) => self.to_string(),
            Self::Pi => "pi".to_owned(),
            Self::Unary(Unary::Negate, u) => format!("-{}", at_least(u, Level::Power)),
            Self::Unary(Unary::Inverse, u) => format!("(1/{})", at_least(u, Level::Power)),
            Self::Unary(function, u) => {
                format!("{}({})", function.name().trim_start_matches('R'), u.as_formula())
            }
            Self::Power(base, exponent) => format!("{}^{exponent}", at_least(base, Level::Call)),
            Self::Binary(operator, a, b) => match (self.level(), operator.name()) {
                (Level::Sum, sign) => format!("{} {sign} {}", a.as_formula(), at_least(b, Level::Product)),
                (Level::Product, sign) => {
                    format!("{}{sign}{}", at_least(a, Level::Product), at_least(b, Level::Power))
                }
                _ if *operator == Binary::Rpower => format!("pow({}, {})", a.as_formula(), b.as_formula()),
                (_, name) => {
                    format!("{}({}, {})", name.trim_start_matches('R'), a.as_formula(), b.as_formula())
                }
            },
            Self::If(test, then, otherwise) => {
                let [lesser, greater, then, otherwise] =
                    [&test.lesser, &test.greater, then, otherwise].map(Self::as_formula);
                format!("if({lesser}{}{greater}, {then}, {otherwise})", test.strictness.ascending().spaced())
            }
        }
    }

    fn level(&self) -> Level {
        match self {
            Self::Number(digits) if digits.starts_with('-') => Level::Sign,
            Self::X | Self::Y | Self::Pi | Self::Number(_) | Self::If(..) => Level::Atom,
            Self::Unary(Unary::Negate | Unary::Inverse, _) => Level::Sign,
            Self::Binary(Binary::Add | Binary::Subtract, ..) => Level::Sum,
            Self::Binary(Binary::Multiply | Binary::Divide, ..) => Level::Product,
            Self::Unary(..) | Self::Binary(..) => Level::Call,
            Self::Power(..) => Level::Power,
        }
    }

    fn at_least(&self, level: Level) -> String {
        if self.level() >= level { self.to_string() } else { format!("({self})") }
    }
}

macro_rules! operators {
    ($($Trait:ident $method:ident $Operator:ident),*) => {$(
        impl ops::$Trait for Term {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                Binary::$Operator.of(self, other)
            }
        }
    )*};
}

operators!(Add add Add, Sub sub Subtract, Mul mul Multiply, Div div Divide);

impl ops::Neg for Term {
    type Output = Self;

    fn neg(self) -> Self {
        Unary::Negate.of(self)
    }
}

/// The decision procedure of the test.
impl fmt::Display for Test {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = if self.strictness == Strictness::Strict { "Rlt_dec" } else { "Rle_dec" };
        write!(out, "{name} {} {}", self.lesser.as_argument(), self.greater.as_argument())
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::X => out.write_str("x"),
            Self::Y => out.write_str("y"),
            Self::Pi => out.write_str("PI"),
            Self::Number(digits) => out.write_str(digits),
            Self::Unary(Unary::Negate, operand) if matches!(**operand, Self::Number(_)) => {
                write!(out, "- ({operand})")
            }
            Self::Unary(sign @ (Unary::Negate | Unary::Inverse), operand) => {
                write!(out, "{} {}", sign.name(), operand.at_least(Level::Power))
            }
            Self::Unary(function, argument) => write!(out, "{} {}", function.name(), argument.as_argument()),
            Self::Power(base, exponent) => write!(out, "{} ^ {exponent}", base.as_argument()),
            Self::Binary(operator, left, right) => {
                let [before, after] = match self.level() {
                    Level::Sum => [left.at_least(Level::Sum), right.at_least(Level::Product)],
                    Level::Product => [left.at_least(Level::Product), right.at_least(Level::Sign)],
                    _ => {
                        return write!(
                            out,
                            "{} {} {}",
                            operator.name(),
                            left.as_argument(),
                            right.as_argument()
                        );
                    }
                };
                write!(out, "{before} {} {after}", operator.name())
            }
            Self::If(test, then, otherwise) => write!(out, "(if {test} then {then} else {otherwise})"),
        }
    }
}

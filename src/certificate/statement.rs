//! What a theorem says, and the margins whose signs decide it.

use std::fmt;

use super::term::{Binary, Strictness, Term, Test, Unary};
use crate::syntax::Comparison;

/// A comparison as the user wrote it.
#[derive(Clone, Debug)]
pub(super) struct Relation {
    pub(super) left: Term,
    pub(super) comparison: Comparison,
    pub(super) right: Term,
}

/// `0 < margin` or `0 <= margin`.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Inequality {
    pub(super) margin: Term,
    pub(super) strictness: Strictness,
}

/// The interval and the constraints. An end is `None` where it is infinite.
pub(super) struct Premises {
    pub(super) ends: [Option<Term>; 2],
    pub(super) constraints: Vec<Relation>,
}

impl Premises {
    /// A relation for each finite end.
    pub(super) fn interval(&self) -> Vec<Relation> {
        let [from, to] = self.ends.clone();
        from.map(|a| Relation::at_most(a, Term::X))
            .into_iter()
            .chain(to.map(|b| Relation::at_most(Term::X, b)))
            .collect()
    }
}

impl Relation {
    pub(super) fn at_most(left: Term, right: Term) -> Self {
        Self { left, comparison: Comparison::LessOrEqual, right }
    }

    pub(super) fn is_ascending(&self) -> bool {
        matches!(self.comparison, Comparison::Less | Comparison::LessOrEqual)
    }

    /// The relation as a proof sees it.
    pub(super) fn test(&self) -> Test {
        let [left, right] = [&self.left, &self.right].map(unfolded);
        let (lesser, greater) = if self.is_ascending() { (left, right) } else { (right, left) };
        let is_strict = matches!(self.comparison, Comparison::Less | Comparison::Greater);
        Test { lesser, strictness: if is_strict { Strictness::Strict } else { Strictness::Weak }, greater }
    }
}

impl Inequality {
    pub(super) fn positive(margin: Term) -> Self {
        Self { margin, strictness: Strictness::Strict }
    }

    pub(super) fn not_negative(margin: Term) -> Self {
        Self { margin, strictness: Strictness::Weak }
    }

    /// The test holds.
    pub(super) fn confirming(test: &Test) -> Self {
        Self { margin: test.greater.clone() - test.lesser.clone(), strictness: test.strictness }
    }

    /// The test fails.
    pub(super) fn denying(test: &Test) -> Self {
        let margin = test.lesser.clone() - test.greater.clone();
        if test.strictness == Strictness::Strict {
            Self::not_negative(margin)
        } else {
            Self::positive(margin)
        }
    }

    pub(super) fn replacing(&self, old: &Term, new: &Term) -> Self {
        self.with_margin(self.margin.replacing(old, new))
    }

    pub(super) fn with_margin(&self, margin: Term) -> Self {
        Self { margin, strictness: self.strictness }
    }
}

/// The term in Interval's own functions and `if`. The lemmas and definitions that `script.rs` applies give exactly
/// these trees. The tangent goes too, since Interval has it between its first two poles alone.
pub(super) fn unfolded(term: &Term) -> Term {
    use Unary::*;
    let [one, two] = [1, 2].map(Term::int);
    let at_most = |lesser: &Term, greater: &Term| Test {
        lesser: lesser.clone(),
        strictness: Strictness::Weak,
        greater: greater.clone(),
    };
    let right_angle = Term::Pi / two.clone();
    let arcsine = |u: Term| {
        let half_angle = Atan.of(u.clone() / (one.clone() + Sqrt.of(one.clone() - u.clone().power(2))));
        let from_zero = at_most(&one, &u).choose(right_angle.clone(), two.clone() * half_angle);
        at_most(&u, &Term::int(-1)).choose(-right_angle.clone(), from_zero)
    };
    let term = term.with_operands(unfolded);
    match (&term, &term.operands()[..]) {
        (Term::Unary(function, _), &[u]) => match (function, u.clone()) {
            (Tan, u) => Sin.of(u.clone()) / Cos.of(u),
            (Asin, u) => arcsine(u),
            (Acos, u) => right_angle.clone() - arcsine(u),
            (Sinh, u) => (Exp.of(u.clone()) - Exp.of(-u)) / two,
            (Cosh, u) => (Exp.of(u.clone()) + Exp.of(-u)) / two,
            (Tanh, u) => one.clone() - two.clone() / (Exp.of(two * u) + one),
            _ => term.clone(),
        },
        (Term::Binary(Binary::Rpower, ..), &[base, exponent]) => {
            Exp.of(exponent.clone() * Ln.of(base.clone()))
        }
        (Term::Binary(Binary::Min, ..), &[a, b]) => at_most(a, b).choose(a.clone(), b.clone()),
        (Term::Binary(Binary::Max, ..), &[a, b]) => at_most(a, b).choose(b.clone(), a.clone()),
        _ => term.clone(),
    }
}

impl fmt::Display for Relation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}{}{}", self.left, self.comparison.spaced(), self.right)
    }
}

impl fmt::Display for Inequality {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "0{}{}", self.strictness.ascending().spaced(), self.margin)
    }
}

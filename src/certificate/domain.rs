//! Checks that a theorem does not lean on the values that Coq gives its functions outside their domains.
//!
//! In Coq, 1/0, sqrt (-1), ln 0 and asin 2 are real numbers. So each operation must be shown to be inside its domain
//! wherever the premises hold and its branch is taken. That is proven as a margin is, but is not written down.

use super::cover::Gap;
use super::imitation::Cause;
use super::obstacle::Obstacle;
use super::piece::shown;
use super::planner::Planner;
use super::polynomial::Polynomial;
use super::statement::{Inequality, Relation, unfolded};
use super::term::{Binary, Term, Test, Unary};
use crate::syntax::Comparison;

/// What an operation needs, as the constraint that would ensure it.
struct Condition {
    /// What may happen without it, in words.
    danger: &'static str,
    constraint: Relation,
}

/// The constraints may come in any order, since each only has to be defined where the others hold.
pub(super) fn check(planner: &Planner, constraints: &[Relation], sides: &[&Term]) -> Result<(), Obstacle> {
    let (mut excuses, mut pending) = (Vec::new(), constraints.iter().collect::<Vec<_>>());
    while !pending.is_empty() {
        let is_defined = |constraint: &Relation| {
            [&constraint.left, &constraint.right]
                .into_iter()
                .try_for_each(|side| check_term(planner, side, &excuses))
        };
        match pending.iter().position(|constraint| is_defined(constraint).is_ok()) {
            Some(place) => excuses.push(Inequality::denying(&pending.remove(place).test())),
            None => return is_defined(pending[0]),
        }
    }
    sides.iter().try_for_each(|side| check_term(planner, side, &excuses))
}

/// Where one of the `excuses` holds, the term is not looked at.
fn check_term(planner: &Planner, term: &Term, excuses: &[Inequality]) -> Result<(), Obstacle> {
    if let Term::If(test, then, otherwise) = term {
        [&test.lesser, &test.greater].into_iter().try_for_each(|side| check_term(planner, side, excuses))?;
        let test = Test {
            lesser: unfolded(&test.lesser),
            strictness: test.strictness,
            greater: unfolded(&test.greater),
        };
        check_term(planner, then, &[excuses, &[Inequality::denying(&test)]].concat())?;
        return check_term(planner, otherwise, &[excuses, &[Inequality::confirming(&test)]].concat());
    }
    term.operands().into_iter().try_for_each(|operand| check_term(planner, operand, excuses))?;
    conditions(term).iter().try_for_each(|condition| check_condition(planner, condition, excuses))
}

fn check_condition(planner: &Planner, condition: &Condition, excuses: &[Inequality]) -> Result<(), Obstacle> {
    let test = condition.constraint.test();
    let violation = Inequality::denying(&test);
    let polynomial = Polynomial::of(&violation.margin);
    let is_violation = |excuse: &Inequality| {
        let has_same_margin = excuse.margin == violation.margin
            || (polynomial.is_some() && Polynomial::of(&excuse.margin) == polynomial);
        has_same_margin && excuse.strictness == violation.strictness
    };
    if excuses.iter().any(is_violation) {
        return Ok(());
    }
    // Either sign is easier to show than a positive size, which has a kink.
    let ways = match &test.greater {
        Term::Unary(Unary::Abs, u) => vec![Term::clone(u), -Term::clone(u)],
        margin => vec![margin.clone()],
    };
    let ways = ways.into_iter().map(|margin| Inequality { margin, strictness: test.strictness });
    planner.check_any(ways.chain(excuses.iter().cloned()).collect()).map_err(|gap| match gap {
        Gap::Budget(obstacle) => obstacle,
        Gap::At(failure) if failure.cause == Cause::Unbounded => Obstacle::InfiniteEnd,
        Gap::At(failure) => {
            let Relation { left, comparison, .. } = &condition.constraint;
            let constraint = format!("{}{}0", left.as_formula(), comparison.spaced());
            Obstacle::Undefined { place: shown(&failure.place), danger: condition.danger, constraint }
        }
    })
}

/// Each compares a term with 0.
fn conditions(term: &Term) -> Vec<Condition> {
    let compared = |comparison| {
        move |danger, left| Condition {
            danger,
            constraint: Relation { left, comparison, right: Term::int(0) },
        }
    };
    let [positive, not_negative] = [Comparison::Greater, Comparison::GreaterOrEqual].map(compared);
    match term {
        Term::Binary(Binary::Divide, _, divisor) | Term::Unary(Unary::Inverse, divisor) => {
            vec![positive("a divisor may be 0", Unary::Abs.of(Term::clone(divisor)))]
        }
        Term::Binary(Binary::Rpower, base, _) => {
            vec![positive("the base of a real power or a cube root may not be positive", Term::clone(base))]
        }
        Term::Unary(function, argument) => match (function, Term::clone(argument)) {
            (Unary::Ln, u) => vec![positive("the argument of a logarithm may not be positive", u)],
            (Unary::Sqrt, u) => vec![not_negative("the argument of a root may be negative", u)],
            (Unary::Tan, u) => vec![positive("a tangent may have a pole", Unary::Abs.of(Unary::Cos.of(u)))],
            (Unary::Asin | Unary::Acos, u) => [Term::int(1) - u.clone(), Term::int(1) + u]
                .map(|margin| not_negative("the argument of asin or acos may be past 1 in size", margin))
                .into(),
            _ => Vec::new(),
        },
        _ => Vec::new(),
    }
}

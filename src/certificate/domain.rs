//! Checks that a theorem does not lean on the values that Coq gives its functions outside their domains.
//!
//! In Coq, 1/0, sqrt (-1), ln 0 and asin 2 are real numbers. So each operation must be shown to be inside its domain
//! wherever the premises hold and its branch is taken. That is proven as a margin is, but is not written down.

use super::cover::Gap;
use super::imitation::Cause;
use super::obstacle::Obstacle;
use super::piece::shown;
use super::planner::Planner;
use super::statement::{Inequality, Relation, unfolded};
use super::term::{Binary, Term, Test, Unary};

/// What an operation needs of its operand.
struct Condition {
    need: &'static str,
    /// One of these must hold.
    any_of: Vec<Inequality>,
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
    conditions(term).into_iter().try_for_each(|Condition { need, any_of }| {
        planner.check_any([&any_of, excuses].concat()).map_err(|gap| match gap {
            Gap::Budget(obstacle) => obstacle,
            Gap::At(failure) if failure.cause == Cause::Unbounded => Obstacle::InfiniteEnd,
            Gap::At(failure) => Obstacle::Undefined { place: shown(&failure.place), need },
        })
    })
}

fn conditions(term: &Term) -> Vec<Condition> {
    let nonzero =
        |need, u: Term| vec![Condition { need, any_of: [u.clone(), -u].map(Inequality::positive).into() }];
    let only = |need, wanted| Condition { need, any_of: vec![wanted] };
    match term {
        Term::Binary(Binary::Divide, _, divisor) | Term::Unary(Unary::Inverse, divisor) => {
            nonzero("a divisor may be 0", unfolded(divisor))
        }
        Term::Binary(Binary::Rpower, base, _) => {
            vec![only("the base of a real power may not be positive", Inequality::positive(unfolded(base)))]
        }
        Term::Unary(function, argument) => match (function, unfolded(argument)) {
            (Unary::Ln, u) => {
                vec![only("the argument of a logarithm may not be positive", Inequality::positive(u))]
            }
            (Unary::Sqrt, u) => {
                vec![only("the argument of a root may be negative", Inequality::not_negative(u))]
            }
            (Unary::Tan, u) => nonzero("a tangent may have a pole", Unary::Cos.of(u)),
            (Unary::Asin | Unary::Acos, u) => [Term::int(1) - u.clone(), Term::int(1) + u]
                .map(|margin| {
                    only(
                        "the argument of asin or acos may be past 1 in size",
                        Inequality::not_negative(margin),
                    )
                })
                .into(),
            _ => Vec::new(),
        },
        _ => Vec::new(),
    }
}

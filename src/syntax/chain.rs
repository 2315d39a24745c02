//! The last statement of a claim: a chain of comparisons, such as `u <= v < w`.

use super::ast::{Comparison, Expression, Node, NodeId, Operator};
use super::error::{ParseError, ParseErrorKind};
use super::lexer::{Symbol, Token};
use super::parser::{Parsed, Reader, Tokens, fail};

impl Expression {
    /// Makes this tree a claim. Its root becomes the sum of the sides, which is defined just where they all are.
    pub(super) fn set_chain(&mut self, sides: Vec<NodeId>, comparisons: Vec<Comparison>) {
        let add = |total, side| self.push(Node::Binary(Operator::Add, total, side));
        self.root = sides.iter().copied().reduce(add).expect("a chain has sides");
        (self.sides, self.comparisons) = (sides, comparisons);
    }

    /// The claim whose sides are the items of the list at this tree's root.
    pub(crate) fn into_chain(mut self, comparisons: &[Comparison]) -> Self {
        self.nodes.pop();
        let list = self.applications.pop().expect("the root is a list");
        self.set_chain(list.arguments, comparisons.to_vec());
        self
    }

    /// One side of a claim as a formula of its own.
    pub(crate) fn with_root(&self, side: NodeId) -> Self {
        let mut tree = self.clone();
        (tree.root, tree.sides, tree.comparisons) = (side, Vec::new(), Vec::new());
        tree
    }
}

/// The tokens that no bracket encloses.
fn outermost(tokens: Tokens<'_>) -> impl Iterator<Item = &Token> {
    let mut depth = 0_usize;
    tokens.iter().filter(move |token| {
        match token.symbol {
            Symbol::Open | Symbol::OpenList => depth += 1,
            Symbol::Close | Symbol::CloseList => depth = depth.saturating_sub(1),
            _ => return depth == 0,
        }
        false
    })
}

fn is_comparison(token: &Token) -> bool {
    matches!(token.symbol, Symbol::Compare(_))
}

/// Whether the statement is a chain in parentheses, as in `(u <= v)`.
fn is_enclosed(statement: Tokens<'_>) -> bool {
    statement[0].symbol == Symbol::Open
        && outermost(statement).all(|token| token.symbol == Symbol::End)
        && outermost(&statement[1..]).any(is_comparison)
}

/// Refuses an equation before its left side can pass for a header.
pub(super) fn check_is_no_equation(statement: Tokens<'_>) -> Result<(), ParseError> {
    let equals = outermost(statement).find(|token| token.symbol == Symbol::Equals);
    match equals.filter(|_| !outermost(statement).any(is_comparison)) {
        Some(equals) => Err(ParseError::new(ParseErrorKind::EquationAsClaim, equals.span())
            .with_hint("`roots` solves an equation; a claim has <, <=, > or >=")),
        None => Ok(()),
    }
}

impl<'t> Reader<'t> {
    pub(super) fn chain(&mut self, input: Tokens<'t>) -> Parsed<'t, ()> {
        let is_enclosed = is_enclosed(input);
        let (mut rest, first) = self.sum(&input[usize::from(is_enclosed)..])?;
        let (mut sides, mut comparisons) = (vec![first], Vec::new());
        while let Symbol::Compare(comparison) = rest[0].symbol {
            let (after, side) = self.sum(&rest[1..])?;
            sides.push(side);
            comparisons.push(comparison);
            rest = after;
        }
        if comparisons.is_empty() && rest[0].symbol == Symbol::End {
            let hint = "add one such as `>= 0`, or let `min` or `max` bound the formula";
            return fail(ParseError::new(ParseErrorKind::FormulaAsClaim, rest[0].span()).with_hint(hint));
        }
        if is_enclosed {
            rest = self.expect(rest, Symbol::Close, "`)`")?.0;
        }
        self.tree.set_chain(sides, comparisons);
        Ok((rest, ()))
    }
}
